"""A table of coefficients as a document."""

import re
import unicodedata

import sympy as sp

from symineq._formats.csv.cells import content, relation_in
from symineq._formats.csv.decimals import Decimals
from symineq._formats.csv.layout import Layout, read_layout
from symineq._formats.document import Document
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._linalg.rows import Relation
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
    symbols = _symbols(layout)
    numeric = [*layout.variables, -1]
    decimals = Decimals((row[c] for row in layout.rows for c in numeric), layout.separator)
    document = Document([], tuple(symbols.values()))
    parts: dict[Label, list[Linear]] = {}
    for row in layout.rows:
        checkpoint()
        relation = layout.relation or _relation(row[-2])
        values = {symbol: decimals.value(row[column]) for column, symbol in symbols.items()}
        right_side = decimals.value(row[-1])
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


def _symbols(layout: Layout) -> dict[int, sp.Expr]:
    columns: dict[str, int] = {}
    for column in layout.variables:
        cell = layout.header[column]
        # NumPy's `savetxt` starts its header as a comment.
        name = _text(cell._replace(text=cell.text.removeprefix("# ")) if column == 0 else cell)
        if not name:
            raise cell.error("this column has numbers but no name")
        if columns.setdefault(name, column) != column:
            raise cell.error(f"there is already a column {shown(name)}")
    return {column: sp.Symbol(name) for name, column in columns.items()}


def _relation(cell: Word) -> str:
    relation = relation_in(cell)
    if relation is None:
        raise cell.error(f"expected <=, >=, =, <, >, max or min, not {shown(cell.text)}")
    return relation


def _label(cell: Word | None, taken: dict[Label, list[Linear]]) -> Label:
    if cell is not None and cell.text:
        return int(cell.text) if WHOLE_LABEL.fullmatch(cell.text) else _text(cell)
    position = len(taken)
    while position in taken:
        position += 1
    return position


def _text(cell: Word) -> str:
    """Text that looks the same is the same, unless it is marked to be taken as it is."""
    if cell.text != content(cell):
        return content(cell)
    return unicodedata.normalize("NFC", cell.text.replace("\xa0", " "))
