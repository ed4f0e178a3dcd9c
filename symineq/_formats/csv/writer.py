"""Documents as tables that a spreadsheet opens without running or rounding anything."""

import re
import unicodedata

from symineq._formats.csv.cells import TEXT_MARK
from symineq._formats.csv.headings import is_blank, report_in, role_of
from symineq._formats.csv.reader import WHOLE_LABEL
from symineq._formats.document import Document
from symineq._formats.lines import Line
from symineq._formats.numerals import decimal_factor, decimal_text
from symineq._formats.polyhedra import Polyhedron
from symineq._formats.words import Word
from symineq._linalg.rows import Rational, to_text
from symineq._model.constraints import Label
from symineq._sympy.symbols import name_of

# A spreadsheet keeps 15 digits.
_SAFE_LENGTH = 15


def render_commas(document: Document) -> str:
    return _render(document, ",")


def render_tabs(document: Document) -> str:
    return _render(document, "\t")


def _render(document: Document, separator: str) -> str:
    polyhedron = Polyhedron(document, "a table")
    names = [_heading(name_of(symbol), polyhedron) for symbol in polyhedron.columns]
    table = [["label", *names, "relation", "rhs"]]
    if document.objective is not None:
        costs, constant = polyhedron.costs(document.objective)
        table.append(["", *map(_number_cell, costs), str(document.sense), _number_cell(constant)])
    for entry in document.entries:
        label = _label_cell(entry.label, polyhedron)
        for terms, bound, relation in polyhedron.rows(entry):
            numbers = map(_number_cell, polyhedron.coefficients(terms))
            # An equals sign would start a formula.
            table.append([label, *numbers, relation.replace("==", "eq"), _number_cell(bound)])
    return "".join(separator.join(row) + "\n" for row in table)


def _number_cell(value: Rational) -> str:
    """Unmarked, 1/3 would become a date and -1/3 a formula."""
    if decimal_factor(value) != 1:
        return TEXT_MARK + to_text(value)
    text = decimal_text(value)
    return text if len(text) <= _SAFE_LENGTH else TEXT_MARK + text


def _label_cell(label: Label, polyhedron: Polyhedron) -> str:
    if type(label) is int and WHOLE_LABEL.fullmatch(to_text(label)):
        return str(label)
    if not isinstance(label, str):
        raise polyhedron.refusal("a label is neither text nor a whole number of up to 18 digits")
    return _text_cell(label, polyhedron)


def _heading(name: str, polyhedron: Polyhedron) -> str:
    """Unmarked, a variable such as Total could pass for bookkeeping once the table is edited."""
    cell = Word(name, Line(1, name), 0)
    return _text_cell(name, polyhedron, bool(role_of(cell) or report_in(cell) or is_blank(cell)))


def _text_cell(text: str, polyhedron: Polyhedron, needs_mark: bool = False) -> str:
    if not text.isprintable() or text != text.rstrip():
        raise polyhedron.refusal(f"{text!r} has an unprintable character or ends in a blank")
    if needs_mark or not (text[:1].isalpha() and unicodedata.is_normalized("NFC", text)):
        text = TEXT_MARK + text
    return '"{}"'.format(text.replace('"', '""')) if re.search('[",;]', text) else text
