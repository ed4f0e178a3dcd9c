"""A table of coefficients as a document."""

import re
import unicodedata

import sympy as sp

from symineq._formats.csv.cells import content, is_marked
from symineq._formats.csv.decimals import Decimals
from symineq._formats.csv.headings import REPORTS, Role, is_blank, role_of
from symineq._formats.csv.layout import Layout, read_layout
from symineq._formats.csv.reports import Sheet, variable_columns, warn_of_variable
from symineq._formats.document import Document
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._linalg.rows import Rational, Relation
from symineq._model.constraints import Label
from symineq._model.linear import Linear
from symineq._runtime.limits import checkpoint
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import expression_of

WHOLE_LABEL = re.compile(r"0|-?[1-9][0-9]{0,17}")
_ORIENTED: dict[str, tuple[int, Relation]] = {
    "<=": (1, "<="),
    "<": (1, "<"),
    "==": (1, "=="),
    ">=": (-1, "<="),
    ">": (-1, "<"),
}


def parse(text: str) -> Document:
    layout = read_layout(text)
    sheet = _sheet(layout)
    symbols = _symbols(layout, _variables(layout, sheet))
    document = Document([], tuple(symbols.values()))
    parts: dict[Label, list[Linear]] = {}
    for index, (row, relation) in enumerate(zip(layout.rows, layout.relations, strict=True)):
        checkpoint()
        values = {symbol: sheet.columns[column][index] for column, symbol in symbols.items()}
        right_side = sheet.right_sides[index]
        if relation in _ORIENTED:
            sign, oriented = _ORIENTED[relation]
            terms = {symbol: sign * value for symbol, value in values.items() if value}
            label = _label(None if layout.label is None else row[layout.label], parts)
            parts.setdefault(label, []).append(Linear(terms, sign * right_side, oriented))
        elif document.objective is not None:
            raise row[-2].error("a table can hold only one objective")
        else:
            document = document._replace(
                objective=expression_of(values, right_side),
                sense="max" if relation == "max" else "min",
            )
    return document._replace(
        entries=[SympyConstraint(label, tuple(rows)) for label, rows in parts.items()]
    )


def _sheet(layout: Layout) -> Sheet:
    numeric = [*layout.coefficients, -1]
    decimals = Decimals((row[c] for row in layout.rows for c in numeric), layout.separator)
    columns: dict[int, list[Rational]] = {column: [] for column in numeric}
    for row in layout.rows:
        checkpoint()
        for column, values in columns.items():
            values.append(decimals.value(row[column]))
    right_sides = columns.pop(-1)
    return Sheet(layout.header, columns, layout.relations, right_sides)


def _variables(layout: Layout, sheet: Sheet) -> list[int]:
    if not layout.is_own:
        return variable_columns(sheet)
    # The writer marks such a name, so an unmarked one may be a column that a person added.
    for column in layout.coefficients:
        if role_of(layout.header[column]) in (*REPORTS, Role.NUMBER):
            warn_of_variable(layout.header[column])
    return layout.coefficients


def _symbols(layout: Layout, variables: list[int]) -> dict[int, sp.Expr]:
    columns: dict[str, int] = {}
    for column in variables:
        cell = layout.header[column]
        # NumPy's `savetxt` starts its header as a comment.
        name = _text(cell._replace(text=cell.text.removeprefix("# ")) if column == 0 else cell)
        if not name or (is_blank(cell) and not layout.is_own):
            raise cell.error("this column has numbers but no name: name its variable, or delete it")
        if columns.setdefault(name, column) != column:
            raise cell.error(f"there is already a column {shown(name)}")
    return {column: sp.Symbol(name) for name, column in columns.items()}


def _label(cell: Word | None, taken: dict[Label, list[Linear]]) -> Label:
    if cell is not None and cell.text:
        return int(cell.text) if WHOLE_LABEL.fullmatch(cell.text) else _text(cell)
    position = len(taken)
    while position in taken:
        position += 1
    return position


def _text(cell: Word) -> str:
    """Text that looks the same is the same, unless it is marked to be taken as it is."""
    if is_marked(cell):
        return content(cell)
    return unicodedata.normalize("NFC", cell.text.replace("\xa0", " "))
