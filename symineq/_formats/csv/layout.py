"""A table cut to its rows, with the columns that hold labels, coefficients and right sides."""

from typing import NamedTuple

from symineq._formats.csv.cells import SENSES, cells_of, content, is_number, relation_in
from symineq._formats.csv.header import Header, find_header
from symineq._formats.csv.headings import Role, is_blank, report_in, role_of
from symineq._formats.csv.labels import label_and_coefficients
from symineq._formats.csv.records import is_comment, records_of
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._runtime.limits import checkpoint

_OWN_RELATIONS = ("<=", "<", "eq", *SENSES)


class Layout(NamedTuple):
    """Every row is as long as `header`, and ends in the right side."""

    separator: str
    header: list[Word]
    rows: list[list[Word]]
    relations: list[str]
    label: int | None
    coefficients: list[int]
    is_own: bool
    """Whether the table is as symineq writes one, in which case no column is bookkeeping."""


def read_layout(text: str) -> Layout:
    lines = list(records_of(text))
    found = find_header(lines)
    header = cells_of(lines[found.position], found.separator)
    body = [line for line in lines[found.position + 1 :] if not is_comment(line)]
    rows = [row for line in body if (row := cells_of(line, found.separator))]
    is_own = _is_own(header, rows)
    if not is_own:
        _require_no_stray_relations(header, rows, found)
    _require_only_notes(header, rows, found)
    width = found.right_side + 1
    rows = [_fitted(row, found) for row in rows]
    header = _padded(header, width)
    relations = [found.relation or _relation(row[-2]) for row in rows]
    used = [
        column
        for column in range(width - (1 if found.relation else 2))
        if not is_blank(header[column]) or any(row[column].text for row in rows)
    ]
    label, coefficients = (
        (0, list(range(1, width - 2))) if is_own else label_and_coefficients(used, header, rows)
    )
    return Layout(found.separator, header, rows, relations, label, coefficients, is_own)


def _is_own(header: list[Word], rows: list[list[Word]]) -> bool:
    return [cell.text for cell in header[:1] + header[-2:]] == ["label", "relation", "rhs"] and all(
        len(row) == len(header) and row[-2].text in _OWN_RELATIONS and all(c.text for c in row[1:])
        for row in rows
    )


def _padded(cells: list[Word], width: int) -> list[Word]:
    blank = Word("", cells[-1].line, len(cells[-1].line.text))
    return cells[:width] + [blank] * (width - len(cells))


def _fitted(row: list[Word], header: Header) -> list[Word]:
    """Only an objective may leave its right side out."""
    checkpoint()
    width = header.right_side + 1
    cells = _padded(row, width)
    if cells[-1].text or (header.relation is None and relation_in(cells[-2]) in SENSES):
        return cells
    if header.relation is None and not cells[-2].text:
        if relation_in(row[0]) in SENSES and any(map(is_number, row)):
            return [*cells[:-2], row[0], cells[-1]]
        raise row[-1].error(
            f"this row has no relation and no right side, which belong in cells {width - 1} and "
            f"{width}: an objective needs max or min as its relation, and a comment starts with #"
        )
    last = next((cell for cell in reversed(cells) if cell.text), row[-1])
    raise last.error(
        f"this row ends at {shown(last.text)}, but its right side belongs in cell {width}; "
        "a comment starts with #"
    )


def _relation(cell: Word) -> str:
    relation = relation_in(cell)
    if not cell.text:
        raise cell.error(
            "this row has no relation: write <=, >=, =, <, >, max or min here, or delete the row "
            "if it holds units or totals"
        )
    if relation is None:
        raise cell.error(f"expected <=, >=, =, <, >, max or min, not {shown(cell.text)}")
    return relation


def _require_no_stray_relations(header: list[Word], rows: list[list[Word]], found: Header) -> None:
    """A column of relations in another place would pass for labels or notes, and be lost."""
    columns: dict[int, list[Word]] = {}
    for row in rows:
        for column, cell in enumerate(row):
            if cell.text and (found.relation or column != found.right_side - 1):
                columns.setdefault(column, []).append(cell)
    for column, cells in columns.items():
        if not all(map(relation_in, cells)):
            continue
        heading = header[column] if column < len(header) else cells[0]._replace(text="")
        has_signs = any(not content(cell).isalpha() for cell in cells)
        are_words = role_of(heading) is Role.LABEL or heading.text.lower() in ("unit", "units")
        if has_signs or (found.relation and not are_words):
            raise cells[0].error(
                "a row has one relation, in the cell before its right side: move this column "
                "there, and give the other side of a range a row of its own"
            )


def _require_only_notes(header: list[Word], rows: list[list[Word]], found: Header) -> None:
    """What follows the right side is left out, so it must not be a part of the constraint."""
    width = found.right_side + 1
    for row in rows:
        for column, cell in enumerate(row[width:], width):
            heading = header[column] if column < len(header) else cell._replace(text="")
            # A stray separator, as in 1,5, pushes a number into the next column.
            is_safe = column > width or found.separator != ","
            is_note = is_safe and role_of(heading) in (Role.NOTE, Role.NUMBER)
            if not is_number(cell) or report_in(heading) or is_note:
                continue
            if is_blank(heading):
                raise cell.error(
                    f"this row has {len(row)} cells, but its right side belongs in cell {width}: "
                    "a cell with a separator or a decimal comma in it needs quotes"
                )
            raise cell.error(
                f"a number follows the right side, under {shown(heading.text)}: move a variable's "
                "column before the right side, delete any other, and put a decimal comma in quotes"
            )
