"""Numbered lines of text, and errors that point into them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symineq._formats.limits import MAX_BYTES, MAX_LINES
from symineq._runtime.limits import checkpoint
from symineq.errors import ParseError

# Byte-order marks of joined files, zero-width spaces from web pages, and DOS's end-of-file mark.
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f\x1a]")
_DASHES = re.compile("[\u2212\u2013\u2010\u2011]")
_BREAKS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"


class Line(NamedTuple):
    number: int
    text: str

    def error(self, reason: str, offset: int = 0) -> ParseError:
        """An error with its caret under ``text[offset]``."""
        return ParseError(reason, self.number, offset + 1, self.text)


def lines_of(text: str) -> Iterator[Line]:
    """The lines, with any line ending, and with invisible marks turned into spaces."""
    if len(text) > MAX_BYTES:
        raise ParseError(f"the text is beyond the limit of {MAX_BYTES:,} characters")
    # A small gzip file can hold more lines than memory has room to list.
    if len(text) > MAX_LINES and sum(map(text.count, _BREAKS)) - text.count("\r\n") > MAX_LINES:
        raise ParseError(f"the text is beyond the limit of {MAX_LINES:,} lines")
    for number, line in enumerate(_INVISIBLE.sub(" ", text).splitlines(), 1):
        checkpoint()
        yield Line(number, line)


def has_line(text: str, pattern: str) -> bool:
    """Whether some line is `pattern`, in any letter case, apart from blanks and separators."""
    blank = r"[^\S\r\n]"
    line = rf"(?i)(?<![^\r\n]){blank}*+(?:{pattern})(?:{blank}|[,;])*+(?![^\r\n])"
    return re.search(line, text) is not None


def without_separator(text: str) -> str:
    """A line without the commas or semicolons that were typed at its end."""
    return text.rstrip().rstrip(",;").rstrip()


def with_plain_minus(text: str) -> str:
    return text if text.isascii() else _DASHES.sub("-", text)


def shown(text: str) -> str:
    """A piece of the input, quoted and short enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
