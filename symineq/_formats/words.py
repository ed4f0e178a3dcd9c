"""A word of a line, able to point at itself."""

import re
from typing import NamedTuple

from symineq._formats.lines import Line, shown
from symineq._formats.numerals import number_of
from symineq._linalg.rows import Rational
from symineq.errors import InputError, ParseError

_NUMERIC = re.compile(r"[-+]?\.?[0-9]")


class Word(NamedTuple):
    text: str
    line: Line
    offset: int

    def error(self, reason: str) -> ParseError:
        return self.line.error(reason, self.offset)

    @property
    def is_numeric(self) -> bool:
        return _NUMERIC.match(self.text) is not None

    def number(self) -> Rational:
        try:
            return number_of(self.text)
        except InputError as error:
            raise self.error(str(error)) from None

    def whole_number(self, role: str, least: int, most: int) -> int:
        value = self.number()
        if not isinstance(value, int) or not least <= value <= most:
            raise self.error(
                f"{role} must be a whole number from {least} to {most:,}, not {shown(self.text)}"
            )
        return value


def split_words(code: str, line: Line) -> list[Word]:
    """The words of `code`, which is `line` without whatever the format passes over."""
    return [Word(match.group(), line, match.start()) for match in re.finditer(r"\S+", code)]
