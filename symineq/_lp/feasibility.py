"""Feasibility and implication, with strict rows taken exactly."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, Point, Row, columns_of
from symineq._lp.program import LinearProgram, Multipliers

_SHORT_BITS = 20


class Feasibility(NamedTuple):
    """A `point` that satisfies the rows, or else `conflict`: multipliers that refute them.

    The rows of a conflict are irreducible: their normals are a minimal dependent set.
    """

    point: Point | None
    conflict: Multipliers


def find_point(rows: Sequence[Row], guided: bool | None = None) -> Feasibility:
    """Strict rows hold somewhere exactly when they can all be given some margin t > 0."""
    for index, row in enumerate(rows):
        if row.is_contradiction:
            return Feasibility(None, {index: -ONE if row.bound > 0 else ONE})
    if all(row.holds_at({}) for row in rows):
        return Feasibility({}, {})
    if not any(row.is_strict and row.terms for row in rows):
        outcome = LinearProgram(rows, guided).maximize()
        is_feasible = outcome.status == "optimal"
        return Feasibility(outcome.point if is_feasible else None, outcome.multipliers)
    margin = columns_of(rows)[-1] + 1
    widened = [_with_margin(row, margin) if row.is_strict and row.terms else row for row in rows]
    outcome = LinearProgram([*widened, Row(((margin, 1),), 1)], guided).maximize(((margin, 1),))
    if outcome.status == "optimal" and outcome.value > 0:
        del outcome.point[margin]
        return Feasibility(outcome.point, {})
    return Feasibility(None, outcome.multipliers)


def _with_margin(row: Row, margin: int) -> Row:
    return Row((*row.terms, (margin, max(abs(value) for _, value in row.terms))), row.bound)


def is_feasible(rows: Sequence[Row]) -> bool:
    return find_point(rows).point is not None


def implies(rows: Sequence[Row], conclusion: Row) -> bool:
    return not any(is_feasible([*rows, violation]) for violation in conclusion.violations())


def find_interior(rows: Sequence[Row]) -> Feasibility:
    """A point where no inequality is tight, or multipliers for ``0 <= c`` with ``c <= 0``."""
    return find_point([r.with_relation("<") if r.terms and not r.is_equation else r for r in rows])


def rounded_interior(rows: Sequence[Row], point: Point) -> Point:
    """From a point where no row is tight, one with short numbers that keeps half of each slack.

    A vertex of a linear program can have thousands of digits. Rows that are written about such a
    point leave the range of floats, which then cannot guide.
    """
    longest = max((value.q.bit_length() for value in point.values()), default=0)
    if longest <= _SHORT_BITS:
        return point
    steepness = [sum(abs(value) for _, value in row.terms) / row.slack(point) for row in rows]
    if (bits := max(int(each.ceil()).bit_length() for each in steepness) + 1) >= longest:
        return point
    return {column: fmpq((value * 2**bits).floor(), 2**bits) for column, value in point.items()}
