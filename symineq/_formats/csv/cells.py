"""The cells of a line. The `csv` module cannot say where one starts, which a caret needs."""

import re

from symineq._formats.limits import MAX_COLUMNS
from symineq._formats.lines import Line, with_plain_minus, without_separator
from symineq._formats.words import Word
from symineq.errors import ParseError

SEPARATORS = ",;\t"
# A spreadsheet takes a cell that starts with this as text, never as a formula or a date.
TEXT_MARK = "'"
NAME_HINT = "to mark it as a variable, start its heading with an apostrophe"
SENSES = ("max", "min")
RELATIONS = {
    spelling: relation
    for relation, spellings in {
        "<=": "<= =< ≤ ≦ ⩽ le leq l",
        ">=": ">= => ≥ ≧ ⩾ ge geq g",
        "==": "= == eq e",
        "<": "< lt",
        ">": "> gt",
        "max": "max maximize maximise",
        "min": "min minimize minimise",
    }.items()
    for spelling in spellings.split()
}

_CELLS = {
    separator: re.compile(
        rf'[^\S{separator}]*+(?:"(?P<quoted>(?:[^"]|"")*+)"[^\S{separator}]*+'
        rf'|(?P<bare>(?!")[^{separator}]*+))(?P<separator>{separator}|\Z)'
    )
    for separator in SEPARATORS
}
_NUMBER = re.compile(r"[-+]?[.,]?[0-9][0-9.,/]*+(?:[eE][-+]?[0-9]+)?")


class _UnclosedQuote(ParseError):
    """A fault in a row, but not in a title."""


def cells_of(line: Line, separator: str) -> list[Word]:
    """The cells up to the last filled one, without their quotes or the blanks around them."""
    cells = []
    position = 0
    while match := _CELLS[separator].match(line.text, position):
        group = "bare" if match["quoted"] is None else "quoted"
        text = match[group].replace('""', '"') if group == "quoted" else match[group]
        cells.append(Word(text.strip(), line, match.start(group)))
        if len(cells) > MAX_COLUMNS:
            raise cells[-1].error(f"the file is beyond the limit of {MAX_COLUMNS:,} columns")
        position = match.end()
        if not match["separator"]:
            break
    else:
        reason = "a quoted cell must close just before a separator or the end of a line"
        raise _UnclosedQuote(*line.error(reason, position).args)
    # The other separators, too, may be left at the end of a typed line.
    if group == "bare":
        cells[-1] = cells[-1]._replace(text=without_separator(cells[-1].text))
    while cells and not cells[-1].text:
        cells.pop()
    return cells


def loose_cells(line: Line, separator: str) -> list[Word]:
    """A title need not be valid CSV."""
    try:
        return cells_of(line, separator)
    except _UnclosedQuote:
        return []


def is_marked(cell: Word) -> bool:
    return cell.text.startswith(TEXT_MARK)


def content(cell: Word) -> str:
    return cell.text.removeprefix(TEXT_MARK)


def numeral(cell: Word) -> str:
    return with_plain_minus(content(cell))


def is_number(cell: Word) -> bool:
    return _NUMBER.fullmatch(numeral(cell)) is not None


def relation_in(cell: Word) -> str | None:
    return RELATIONS.get(content(cell).lower())
