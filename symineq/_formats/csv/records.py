"""The records of a table. One takes several lines if a quoted cell holds a line break."""

import re
from collections.abc import Iterator

from symineq._formats.csv.cells import SEPARATORS, is_number, loose_cells, relation_in
from symineq._formats.lines import Line, lines_of

_INSIDE = r'(?:[^"]|"")*+'
_CLOSING = rf'{_INSIDE}" *+(?=[{SEPARATORS}]|$)'
_CELL = rf' *+(?:"{_CLOSING}|(?!")[^{SEPARATORS}]*+)'
_ENDS_OPEN = re.compile(rf'(?:{_CELL}[{SEPARATORS}])*+ *+"(?P<piece>{_INSIDE})')
_CLOSES = re.compile(_CLOSING)
_STAYS_OPEN = re.compile(_INSIDE)
# A table that is copied from Markdown comes with these lines around it.
_FENCE = re.compile(r"```\w*\s*")


def records_of(text: str) -> Iterator[Line]:
    """The records that are not empty, each as one line with a blank for each break in a cell."""
    lines = list(lines_of(text))
    start = 0
    while start < len(lines):
        stop = _end_of_record(lines, start)
        record = lines[start]
        if stop > start + 1:
            pieces = [line.text.strip(" ") for line in lines[start:stop]]
            record = record._replace(text=" ".join(filter(None, pieces)))
        if re.search(r'[^\s,;"]', record.text) and not _FENCE.fullmatch(record.text):
            yield record
        start = stop


def looks_like_row(line: Line) -> bool:
    readings = [loose_cells(line, separator) for separator in SEPARATORS]
    return any(
        sum(map(is_number, cells)) > 1 or (len(cells) > 2 and relation_in(cells[-2]))
        for cells in readings
    )


def is_comment(line: Line) -> bool:
    if not line.text.lstrip().startswith("#"):
        return False
    if looks_like_row(line):
        raise line.error("this may be a comment or a row: delete it, or put its label in quotes")
    return True


def _end_of_record(lines: list[Line], start: int) -> int:
    """A quote that never closes properly, as in a title, joins nothing."""
    last, rest = start, lines[start].text
    while '"' in rest and (opening := _ENDS_OPEN.fullmatch(rest)):
        end = last + 1
        while end < len(lines) and _STAYS_OPEN.fullmatch(lines[end].text):
            end += 1
        closing = _CLOSES.match(lines[end].text) if end < len(lines) else None
        if closing is None:
            break
        pieces = [opening["piece"], *[line.text for line in lines[last + 1 : end]], closing[0][:-1]]
        if any(looks_like_row(Line(0, piece)) for piece in pieces):
            raise lines[last].error(
                f"this quote closes on line {lines[end].number}, so a row would be part of a "
                "cell: close the quote on this line, or delete it",
                len(lines[last].text) - len(opening["piece"]) - 1,
            )
        last, rest = end, lines[end].text[closing.end() :]
    return last + 1
