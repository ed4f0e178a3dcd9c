"""Feasible points made of simple numbers."""

from collections import defaultdict
from collections.abc import Sequence

from symineq._linalg.intervals import End, Interval, interval_of, simplest
from symineq._linalg.rows import ZERO, Point, Row, columns_of, substitute
from symineq._lp.feasibility import find_point, is_feasible
from symineq._lp.program import LinearProgram
from symineq._runtime import tuning


def column_range(rows: Sequence[Row], column: int) -> Interval:
    """The values that `column` takes over a feasible system."""
    program = LinearProgram(rows)
    has_strict = any(row.is_strict for row in rows)
    ends: list[End | None] = []
    for sign in (-1, 1):
        outcome = program.maximize(((column, sign),))
        value = sign * outcome.value
        if outcome.status != "optimal":
            ends.append(None)
        elif has_strict:
            ends.append(End(value, not is_feasible([substitute(r, {column: value}) for r in rows])))
        else:
            ends.append(End(value, False))
    return Interval(*ends)


def simple_point(rows: Sequence[Row]) -> Point | None:
    """A solution in which each column in turn takes the simplest value left open to it."""
    point = find_point(rows).point
    columns = columns_of(rows)
    if point is None or len(rows) * len(columns) > tuning.MOST_ENTRIES_FOR_RANGES:
        return point and tidied(rows, point)
    point = {}
    for column in columns:
        point[column] = simplest(column_range(rows, column))
        rows = [substitute(row, point) for row in rows]
    return point


def tidied(rows: Sequence[Row], point: Point) -> Point:
    """A solution with each fraction in turn made as simple as the other values allow."""
    users = defaultdict(list)
    for row in rows:
        for column, _ in row.terms:
            users[column].append(row)
    point = dict(point)
    for column in sorted(point):
        if point[column].q != 1 and not any(row.is_equation for row in users[column]):
            point[column] = simplest(interval_of(users[column], column, point))
    return point


def avoiding(rows: Sequence[Row], planes: Sequence[Row], point: Point) -> Point | None:
    """From one solution, another that is on none of the hyperplanes; None if there is none.

    Finitely many hyperplanes cover a convex set only if one of them contains it. So for each plane
    in turn, move towards a solution off it, by a fraction that lands on no earlier plane.
    """
    for done, plane in enumerate(planes, 1):
        if plane.slack(point):
            continue
        sides = (find_point([*rows, side]).point for side in plane.with_relation("==").violations())
        target = next((other for other in sides if other is not None), None)
        if target is None:
            return None
        for parts in range(1, done + 2):
            between = {
                column: (point.get(column, ZERO) * (parts - 1) + target.get(column, ZERO)) / parts
                for column in point.keys() | target.keys()
            }
            if all(other.slack(between) for other in planes[:done]):
                break
        point = between
    return point
