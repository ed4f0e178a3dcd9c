"""The ``.ineq`` format: constraints as a person writes them. Text is never run as code.

- arithmetic: SymPy arithmetic that stays within the limits and never cancels a condition away
- comparisons: the grammar between expressions and formulas
- declarations: sorts: ``int i, j`` as a statement, and after a quantifier
- expressions: the grammar below comparisons, one method to a level
- formulas: the grammar above comparisons, one method to a level
- names: the symbols of a file, and the spellings that could be taken for one another
- printer: formulas as text, with the declarations that they need
- reader: lines of labelled constraints and directives, gathered into a document
- terms: expressions as text
- tokens: text to tokens, a line at a time
- writer: documents as text that reads back the same
"""

from symineq._formats.ineq.names import Names
from symineq._formats.ineq.printer import Printer
from symineq._formats.ineq.reader import parse, parse_expression, parse_names
from symineq._formats.ineq.writer import label_text, render

__all__ = ["Names", "Printer", "label_text", "parse", "parse_expression", "parse_names", "render"]
