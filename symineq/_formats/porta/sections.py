"""The lines of a PORTA file, sorted under their keywords."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symineq._formats.limits import MAX_COLUMNS
from symineq._formats.lines import (
    Line,
    has_line,
    lines_of,
    shown,
    with_plain_minus,
    without_separator,
)
from symineq._formats.words import Word
from symineq._runtime.notices import warn
from symineq.errors import ParseError

_KEYWORDS = (
    *("VALID", "LOWER_BOUNDS", "UPPER_BOUNDS", "ELIMINATION_ORDER"),
    *("INEQUALITIES_SECTION", "CONV_SECTION", "CONE_SECTION", "END"),
)
_DIMENSION = re.compile(r"(?i)\s*DIM\s*=\s*(\S+)")
_COMMENT = re.compile(r"(?i)\s*COMMENTS?\b:?")
# PORTA passes over anything in these brackets, but `(1/2)` and `(x1 + x2)` are no labels.
_ROW_LABEL = re.compile(r"\s*+\(\s*+(?:[0-9]+|(?![xX][0-9])[^\W\d][\w .]*+)\s*+\)")
_ROW = re.compile(r"[-+/.0-9\s]++|(?=[^=]*+=)(?=[^xX]*+[xX][0-9])[-+/.*0-9\sxX<>=]++")
_ROW_START = re.compile(r"\s*(?:[-+(0-9]|[xX][0-9])")


class Code(NamedTuple):
    """A line with its comment cut and its row label blanked, so that offsets still fit."""

    text: str
    line: Line

    def error(self, reason: str) -> ParseError:
        return self.line.error(reason, len(self.text) - len(self.text.lstrip()))


class Section(NamedTuple):
    heading: Code
    body: list[Code]


def recognizes(text: str) -> bool:
    return has_line(text, "(?:INEQUALITIES|CONV|CONE)_SECTION")


def read_sections(text: str) -> tuple[int, dict[str, Section]]:
    """The dimension, and the sections by keyword."""
    codes = _without_comments(_codes(text))
    dimension = _dimension(codes)
    sections: dict[str, Section] = {}
    current = None
    for code in codes:
        keyword = _keyword(code)
        if keyword == "END":
            _require_no_more(codes)
            return dimension, sections
        if keyword:
            current = sections.setdefault(keyword, Section(code, []))
        elif current is None:
            raise code.error(
                "expected a keyword such as INEQUALITIES_SECTION or CONV_SECTION, "
                f"not {shown(code.text.strip())}"
            )
        else:
            current.body.append(code)
    raise ParseError("the file ends without END: is it cut short?")


def _codes(text: str) -> Iterator[Code]:
    for line in lines_of(text):
        if code := without_separator(with_plain_minus(line.text.partition("#")[0])):
            start = label.end() if (label := _ROW_LABEL.match(code)) else 0
            yield Code(" " * start + code[start:], line)


def _without_comments(codes: Iterator[Code]) -> Iterator[Code]:
    """A comment runs from COMMENT to the next keyword, so rows that it interrupts are lost."""
    comment, is_after_rows, has_dimension = None, False, False
    for code in codes:
        keyword = _keyword(code)
        if keyword or (not has_dimension and _DIMENSION.fullmatch(code.text)):
            comment, has_dimension = None, True
            is_after_rows = keyword is not None and keyword.endswith("_SECTION")
        elif _COMMENT.match(code.text):
            comment = code
        if comment is None:
            yield code
        elif re.fullmatch(r"(?i)\s*+\w+_SECTION", code.text):
            # Otherwise a slip in a heading would make its rows part of the comment.
            raise code.error(f"{shown(code.text.strip())} is not a section of a PORTA file")
        elif is_after_rows and _ROW.fullmatch(code.text):
            reason = "PORTA takes this row for a part of the COMMENT above it"
            advice = "start a comment of one line with #"
            if not _COMMENT.fullmatch(comment.text):
                raise code.error(f"{reason}: {advice}")
            warn(f"line {code.line.number}: {reason}, so it is left out: {advice}")
            is_after_rows = False


def _keyword(code: Code) -> str | None:
    keyword = "_".join(code.text.upper().removesuffix(":").split())
    return keyword if keyword in _KEYWORDS else None


def _dimension(codes: Iterator[Code]) -> int:
    for code in codes:
        if match := _DIMENSION.fullmatch(code.text):
            return Word(match[1], code.line, match.start(1)).whole_number("DIM", 1, MAX_COLUMNS)
        raise code.error("expected the dimension, as in `DIM = 3`; a comment starts with #")
    raise ParseError("no line gives DIM, so this is not a PORTA file")


def _require_no_more(codes: Iterator[Code]) -> None:
    """PORTA appends reports after END, each under a title. Anything else there is a slip."""
    for index, code in enumerate(codes):
        is_stray = index == 0 and (_ROW_START.match(code.text) or _keyword(code))
        if is_stray or _DIMENSION.fullmatch(code.text):
            raise code.error("the file goes on after END")
