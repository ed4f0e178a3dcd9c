"""The numbers between ``begin`` and ``end``."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symineq._formats.cdd.words import code_of, words_of
from symineq._formats.limits import MAX_COLUMNS, MAX_ROWS
from symineq._formats.lines import Line, shown
from symineq._formats.words import Word
from symineq._linalg.rows import Rational
from symineq.errors import ParseError

_NUMBER_TYPES = ("integer", "rational", "real")
# lrs prints its rows as it finds them, so it has stars where their number belongs.
_STARS = re.compile(r"\s*\*{3,}(?=\s+[0-9]+\s+(?:integer|rational|real)\b)", re.IGNORECASE)
_LRS_REMARK = re.compile(r"\s*(?:[VF]#[0-9]|slack ineq)")
_SHORT_INTEGERS = re.compile(r"(?:\s*+[-+]?[0-9]{1,18}+(?!\S))*+")


class Matrix(NamedTuple):
    rows: list[list[Rational]]
    width: int
    lines: list[Line]
    """The line on which each row starts."""


def read_matrix(begin: Word, lines: Iterator[Line]) -> tuple[Matrix, list[Word]]:
    """The matrix, and the words that follow ``end`` on its line."""
    height, width = _header(begin, lines)
    filled: list[tuple[Line, list[Rational]]] = []
    for line in lines:
        if _LRS_REMARK.match(line.text):
            continue
        code = code_of(line)
        end = None
        if _SHORT_INTEGERS.fullmatch(code):
            numbers: list[Rational] = list(map(int, code.split()))
        else:
            words = words_of(line)
            end = next((i for i, word in enumerate(words) if word.text.lower() == "end"), None)
            numbers = [word.number() for word in words[:end]]
        if numbers:
            filled.append((line, numbers))
        if end is not None:
            return _shaped(filled, height, width, words[end]), words[end + 1 :]
    raise begin.error("this matrix has no `end`: the file may be cut short")


def _header(begin: Word, lines: Iterator[Line]) -> tuple[int | None, int]:
    """The numbers of rows, if given, and of columns."""
    line: Line | None = _blanked(begin.line, begin.offset + len(begin.text))
    while line is not None:
        if stars := _STARS.match(line.text):
            return None, _width(words_of(_blanked(line, stars.end())))
        if words := words_of(line):
            if len(words) < 2 or not words[0].is_numeric:
                raise words[0].error("expected the size of the matrix, such as `6 4 rational`")
            return words[0].whole_number("the number of rows", 0, MAX_ROWS), _width(words[1:])
        line = next(lines, None)
    raise begin.error("no matrix follows `begin`")


def _blanked(line: Line, length: int) -> Line:
    return line._replace(text=" " * length + line.text[length:])


def _width(words: list[Word]) -> int:
    if len(words) > 1 and words[1].text.lower() not in _NUMBER_TYPES:
        raise words[1].error(
            f"expected integer, rational or real after the size, not {shown(words[1].text)}"
        )
    if len(words) > 2:
        raise words[2].error("the first row must start on a new line")
    return words[0].whole_number("the number of columns", 1, MAX_COLUMNS)


def _shaped(
    filled: list[tuple[Line, list[Rational]]], height: int | None, width: int, end: Word
) -> Matrix:
    """Rows may wrap freely. With one line for each row, though, an odd length is a slip."""
    numbers = [number for _, part in filled for number in part]
    found, left_over = divmod(len(numbers), width)
    if left_over or found == len(filled) or height == len(filled):
        for line, part in filled:
            if len(part) != width:
                raise _ragged(line, len(part), width)
    starts = [line for line, part in filled for _ in part][::width]
    if height is not None and found != height:
        reason = f"the header declares {height} rows, but there are {found}"
        raise starts[height].error(reason) if found > height else end.error(reason)
    rows = [numbers[start : start + width] for start in range(0, len(numbers), width)]
    return Matrix(rows, width, starts)


def _ragged(line: Line, length: int, width: int) -> ParseError:
    reason = f"this line has {length} numbers, but the header declares {width} columns"
    return words_of(line)[min(length - 1, width)].error(reason)
