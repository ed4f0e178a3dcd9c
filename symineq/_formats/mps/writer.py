"""Documents as MPS files: free layout, and fixed as well where names and numbers are short."""

import re
from collections.abc import Iterator
from itertools import groupby

from symineq._formats.document import Document
from symineq._formats.mps.cards import FIELDS
from symineq._formats.numerals import decimal_text, magnitude
from symineq._formats.program import Column, Program
from symineq._formats.tabulation import OBJECTIVE_NAMES, tabulate
from symineq._linalg.rows import Rational

_ROW_TYPES = {"<=": "L", ">=": "G", "=": "E"}
# Some readers take these for comments, markers or headings, wherever they stand.
_MISLEADING = re.compile(r"(?i)[$*']|(NAME|OBJSENSE?|OBJNAME|RHS|RNG|BND|[QC]SECTION|QCMATRIX)?$")
_OWN_START = re.compile(
    rf"(?m)^NAME {{10}}PROBLEM\r?\n(?:OBJSENSE\s+MAX\s+)?ROWS\r?\n N  {OBJECTIVE_NAMES}\r?$"
)


def has_own_layout(text: str) -> bool:
    """Whether `render` may have written this."""
    return _OWN_START.search(text) is not None


def render(document: Document) -> str:
    program, remarks = tabulate(document, _spell, has_ranges=True)
    rows = program.rows.items()
    right_sides = [(program.objective_name, -program.constant)]
    right_sides += [(str(name), row.right_side or 0) for name, row in rows]
    sections = {
        "OBJSENSE": ["    MAX"] if program.sense == "max" else [],
        "ROWS": [
            _card("N", program.objective_name),
            *[_card(_ROW_TYPES[row.comparison], str(name)) for name, row in rows],
        ],
        "COLUMNS": list(_columns(program)),
        "RHS": [_card("", "RHS", name, decimal_text(side)) for name, side in right_sides if side],
        "RANGES": [
            _card("", "RNG", str(name), decimal_text(magnitude(row.limit - (row.right_side or 0))))
            for name, row in rows
            if row.limit is not None
        ],
        "BOUNDS": [card for item in program.columns.items() for card in _bounds(*item)],
    }
    lines = [*[f"* {remark}" for remark in remarks], "NAME          PROBLEM"]
    for heading, cards in sections.items():
        if cards or heading in ("COLUMNS", "RHS"):
            lines += [heading, *cards]
    return "\n".join([*lines, "ENDATA\n"])


def _spell(name: str) -> str:
    word = "".join(c if c.isprintable() and c != " " else "_" for c in name)
    return f"_{word}" if _MISLEADING.match(word) else word


def _card(*fields: str) -> str:
    text = ""
    for content, (start, _) in zip(fields, FIELDS, strict=False):
        text = f"{text} ".ljust(start) + content
    return text


def _columns(program: Program) -> Iterator[str]:
    entries: dict[str, list[tuple[str, Rational]]] = {name: [] for name in program.columns}
    for column, cost in program.costs.items():
        entries[column].append((program.objective_name, cost))
    for name, row in program.rows.items():
        for column, value in row.terms.items():
            entries[column].append((str(name), value))
    for is_integer, names in groupby(entries, lambda name: program.columns[name].is_integer):
        if is_integer:
            yield _card("", "MARKER", "'MARKER'", "", "'INTORG'")
        for column in names:
            # A column exists only if it has an entry.
            for row_name, value in entries[column] or [(program.objective_name, 0)]:
                yield _card("", column, row_name, decimal_text(value))
        if is_integer:
            yield _card("", "MARKER", "'MARKER'", "", "'INTEND'")


def _bounds(name: str, column: Column) -> Iterator[str]:
    """Both sides are stated wherever readers differ on the default."""
    lower, upper = column.lower, column.upper
    if lower == upper:
        yield _card("FR", "BND", name) if lower is None else _valued("FX", name, lower)
        return
    if lower is None:
        yield _card("MI", "BND", name)
    elif lower or (upper is not None and upper < 0):
        yield _valued("LO", name, lower)
    if upper is not None:
        yield _valued("UP", name, upper)
    elif column.is_integer:
        yield _card("PL", "BND", name)


def _valued(kind: str, name: str, value: Rational) -> str:
    return _card(kind, "BND", name, decimal_text(value))
