"""Intervals of one column, and their simplest members."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, Row


class End(NamedTuple):
    value: fmpq
    is_open: bool


class Interval(NamedTuple):
    """A missing end is infinite."""

    lower: End | None = None
    upper: End | None = None

    def contains(self, value: fmpq) -> bool:
        lower, upper = self
        if lower and (value < lower.value or (lower.is_open and value == lower.value)):
            return False
        return not (upper and (value > upper.value or (upper.is_open and value == upper.value)))


def interval_of(rows: Iterable[Row], column: int, point: Mapping[int, fmpq]) -> Interval:
    """The values that the rows with `column` allow it, when the others are as in `point`."""
    lowers, uppers = [], []
    for row in rows:
        if coefficient := row.coefficient(column):
            end = End(row.slack(point) / coefficient + point.get(column, ZERO), row.is_strict)
            if coefficient > 0 or row.is_equation:
                uppers.append(end)
            if coefficient < 0 or row.is_equation:
                lowers.append(end)
    upper = min(uppers, key=lambda end: (end.value, not end.is_open), default=None)
    return Interval(max(lowers, default=None), upper)


def simplest(interval: Interval) -> fmpq:
    """The member of a nonempty interval with the least denominator, then the least size.

    It is found by following the continued fractions of the ends until they differ.
    """
    if interval.contains(ZERO):
        return ZERO
    lower, upper = interval
    if lower is None or lower.value < 0:
        return -simplest(Interval(_negated(upper), _negated(lower)))
    if lower == upper:
        return lower.value
    wholes = []
    while True:
        whole = fmpq(lower.value.floor())
        first = whole if whole == lower.value and not lower.is_open else whole + 1
        if upper is None or Interval(lower, upper).contains(first):
            break
        wholes.append(whole)
        beyond = End(1 / (lower.value - whole), lower.is_open) if lower.value != whole else None
        lower, upper = End(1 / (upper.value - whole), upper.is_open), beyond
    for whole in reversed(wholes):
        first = whole + 1 / first
    return first


def _negated(end: End | None) -> End | None:
    return end and End(-end.value, end.is_open)


def back_substitute(bounds: Mapping[int, Iterable[Row]], start: Mapping[int, fmpq]) -> Point:
    """Extend `start` by the simplest value that its rows leave to each column in turn."""
    point = dict(start)
    for column, rows in bounds.items():
        point[column] = simplest(interval_of(rows, column, point))
    return point
