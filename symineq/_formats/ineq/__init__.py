"""The ``.ineq`` format: constraints as a person writes them. Text is never run as code.

- arithmetic: SymPy arithmetic that stays within the limits and never cancels a condition away
- calls: the calls and lists that SymPy and Mathematica print
- comparisons: the grammar between expressions and formulas
- connectives: SymPy's connectives, built as they were written
- declarations: sorts: ``int i, j`` as a statement, and after a quantifier
- expressions: the grammar below comparisons, one method to a level
- formulas: the grammar above comparisons, one method to a level
- functions: the functions that text may call
- latex/: LaTeX to the same tokens as plain text
- layout: headings and cases, which give whole rows their meaning
- mathematica: which names are Mathematica's functions, and what else changes in its notation
- names: the symbols of a file, and the spellings that could be taken for one another
- printer: formulas as text, with the declarations that they need
- reader: lines of labelled constraints and directives, gathered into a document
- scanner: plain text to tokens, a line at a time
- signs: the bars and carets that are connectives
- tags: the numbers that stand before or after rows
- terms: expressions as text
- tokens: tokens, their kinds, and a position among them
- writer: documents as text that reads back the same
"""

from symineq._formats.ineq.names import Names
from symineq._formats.ineq.printer import Printer
from symineq._formats.ineq.reader import parse, parse_expression, parse_latex, parse_names
from symineq._formats.ineq.writer import label_text, render

__all__ = [
    "Names",
    "Printer",
    "label_text",
    "parse",
    "parse_expression",
    "parse_latex",
    "parse_names",
    "render",
]
