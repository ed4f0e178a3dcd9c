"""The LP format of CPLEX, which Gurobi, HiGHS, GLPK and SCIP also use.

- keywords: whether a word such as ``bin`` is a heading, or a column of that name
- names: names that hold brackets or commas
- reader: LP files as documents
- tokens: the tokens of an LP file
- writer: documents as LP files
"""

from symineq._formats.lp.reader import parse
from symineq._formats.lp.tokens import recognizes
from symineq._formats.lp.writer import render

__all__ = ["parse", "recognizes", "render"]
