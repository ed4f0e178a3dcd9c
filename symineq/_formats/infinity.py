"""Infinity in MPS and LP files, which solvers write as a word or as a huge number."""

from symineq._formats.lines import shown
from symineq._formats.numerals import decimal_text
from symineq._formats.program import Comparison
from symineq._formats.words import Word
from symineq._linalg.rows import Rational
from symineq._runtime.notices import warn

INFINITY_WORDS = ("inf", "infinity", "∞")
# CPLEX and HiGHS draw the line here.
NO_BOUND = 10**20
# The comment by which a file says that its huge right sides are finite.
EXACT_REMARK = "Right sides are exact, however large"


def bound_value(word: Word, comparison: Comparison) -> Rational | None:
    """The number in ``column comparison word``, or None for an infinity that says nothing."""
    value = _value(word, comparison)
    return None if value is None or _is_no_bound(value, comparison) else value


class RightSides:
    """Reads the right sides of one file.

    A solver's 1e+30 is infinite, but a number with all its digits written out is meant exactly.
    So is a huge number that symineq wrote. Its files have `EXACT_REMARK`, except for those of
    version 0.1.0, which show only by their layout and by how the number is spelled.
    """

    def __init__(self, text: str, has_own_layout: bool) -> None:
        self._are_exact = EXACT_REMARK in text
        self._has_own_layout = has_own_layout
        self._first_huge: dict[bool, Word] = {}

    def value(self, word: Word, comparison: Comparison) -> Rational | None:
        value = _value(word, comparison)
        if value is None or self._are_exact or "e" not in word.text.lower():
            return value
        if not _is_no_bound(value, comparison):
            return value
        is_exact = (
            self._has_own_layout and "/" not in word.text and word.text == decimal_text(value)
        )
        self._first_huge.setdefault(is_exact, word)
        return value if is_exact else None

    def report(self) -> None:
        """Warn of each reading once, since either may surprise."""
        for is_exact, word in self._first_huge.items():
            reading = (
                "exactly, since the file looks like one that symineq wrote: write inf for no limit"
                if is_exact
                else "as infinite, as solvers read it: write out all its digits to keep the limit"
            )
            warn(f"line {word.line.number}: the right side {shown(word.text)} is read {reading}")


def _value(word: Word, comparison: Comparison) -> Rational | None:
    if word.text.lower().lstrip("+-") not in INFINITY_WORDS:
        return word.number()
    if comparison != (">=" if word.text.startswith("-") else "<="):
        raise word.error(f"no number is {comparison} {shown(word.text)}")
    return None


def _is_no_bound(value: Rational, comparison: Comparison) -> bool:
    return comparison != "=" and (value if comparison == "<=" else -value) >= NO_BOUND
