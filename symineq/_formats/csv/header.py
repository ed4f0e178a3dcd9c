"""Where a table's header is, what separates its cells, and which column is the right side."""

import re
from itertools import islice, takewhile
from typing import NamedTuple

from symineq._formats.csv.cells import (
    SENSES,
    SEPARATORS,
    content,
    is_marked,
    is_number,
    loose_cells,
    relation_in,
)
from symineq._formats.csv.headings import is_relation, is_right_side
from symineq._formats.csv.records import looks_like_row, records_of
from symineq._formats.lines import Line
from symineq._formats.words import Word
from symineq.errors import ParseError

_TITLE_LINES = 100
_SAMPLED_ROWS = 8
_SNIFFED_CHARACTERS = 20_000
_NO_HEADER = (
    "expected a header of names above the rows, such as `x,y,relation,rhs`: the right side follows "
    "the coefficients, and with no relation before it, its heading is rhs, b or a comparison such "
    "as >="
)


class Header(NamedTuple):
    position: int
    separator: str
    right_side: int
    relation: str | None
    """That of every row, or None if each has its own before the right side."""


def recognizes(text: str) -> bool:
    try:
        lines = list(records_of(text[:_SNIFFED_CHARACTERS]))
        header = find_header(lines)
    except ParseError:
        return False
    start = lines[header.position :][:2]
    return any(sum(map(is_number, loose_cells(line, header.separator))) > 1 for line in start)


def find_header(lines: list[Line]) -> Header:
    """What comes before it is a title, and must not hold a row."""
    for index, line in enumerate(lines[:_TITLE_LINES]):
        later = (later for later in islice(lines, index + 1, None) if later.text[0] != "#")
        below = list(islice(later, _SAMPLED_ROWS))
        readings = [_as_header(index, line, below, separator) for separator in SEPARATORS]
        if found := [header for header in readings if header]:
            return max(found, key=lambda header: header.right_side)
        if looks_like_row(line):
            raise line.error(_NO_HEADER)
    raise ParseError(_NO_HEADER)


def _as_header(index: int, line: Line, below: list[Line], separator: str) -> Header | None:
    cells = loose_cells(line, separator)
    if not cells or separator not in line.text:
        return None
    if any(is_number(cell) and not is_marked(cell) for cell in cells):
        return None
    # Under a title comes the header, whose name `e` or `max` is no relation. It has no number.
    split = (loose_cells(row, separator) for row in below)
    rows = list(takewhile(lambda row: any(map(is_number, row)), split))
    column = _relation_column(cells, rows)
    if column is not None:
        return Header(index, separator, column + 1, None)
    column = _right_side_column(cells, rows)
    if column is not None:
        return Header(index, separator, column, _sign_in(cells[column]) or "<=")
    return None


def _relation_column(header: list[Word], rows: list[list[Word]]) -> int | None:
    """A label such as E and a unit such as g look like relations, so the likeliest column wins."""
    last = len(header) - 2
    ranks = {}
    for column in range(max(map(len, [header, *rows]))):
        found = [row[column:][:2] for row in rows if column < len(row) and relation_in(row[column])]
        is_named = column <= last and is_relation(header[column])
        has_signs = any(not content(pair[0]).isalpha() for pair in found)
        has_sides = any(is_number(pair[-1]) or relation_in(pair[0]) in SENSES for pair in found)
        is_full = len(found) == len(rows) and column > 0
        is_in_place = column == last and (is_named or (found and (is_full or column == 0)))
        if is_in_place or (column > 0 and has_sides and (is_named or has_signs or is_full)):
            ranks[column] = (has_signs, is_named, len(found), column == last, -column)
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is None or any(ranks[best][:2]):
        return best
    # Mere letters yield to a heading that puts the right side elsewhere, as in `x,rhs,unit,slack`.
    named = [
        column
        for column, cell in enumerate(header)
        if column and is_right_side(cell) and cell.text.lower() != "b"
    ]
    return best if not named or best + 1 in named else None


def _right_side_column(header: list[Word], rows: list[list[Word]]) -> int | None:
    for column in range(len(header) - 1, 0, -1):
        cell = header[column]
        if _sign_in(cell) or is_right_side(cell):
            # In `a,b,c` over three numbers, b is a variable.
            has_more = any(is_number(later) for row in rows for later in row[column + 1 :])
            is_last = column == len(header) - 1
            return (
                column if is_last or (rows and (cell.text.lower() != "b" or not has_more)) else None
            )
    return None


def _sign_in(heading: Word) -> str | None:
    """The comparison in a heading such as ``>=`` or ``>= b``."""
    sign = re.match(r"[^\w\s]+", content(heading))
    return relation_in(heading._replace(text=sign.group())) if sign else None
