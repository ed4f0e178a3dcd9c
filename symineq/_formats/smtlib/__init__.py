"""SMT-LIB 2 scripts in real and integer arithmetic.

- arithmetic: forms and piecewise terms as text, with every sort as the standard has it
- assertions: the stack of assertions, and the document that it amounts to
- divisors: the check that nothing depends on a division by zero
- names: names that are safe to write, each given out once
- nodes: formula and term nodes, built so that equal ones are one object and constants fold away
- nonlinear: quotients by a variable, and products with a piecewise factor
- operators: the functions of the theories Core, Ints and Reals
- reader: scripts as documents: the commands, and the questions that they ask
- sharing: where to name the nodes that are used more than once
- signature: the sorts, constants and functions that a script has declared
- sums: arithmetic terms, added up only when their coefficients are needed
- syntax: S-expressions of any depth, and errors that point into them
- terms: the value of a term: binders, names and applications
- writer: documents as scripts, in text that is no larger than their graph of formulas
"""

from symineq._formats.smtlib.reader import parse, parse_checks
from symineq._formats.smtlib.syntax import recognizes
from symineq._formats.smtlib.writer import render

__all__ = ["parse", "parse_checks", "recognizes", "render"]
