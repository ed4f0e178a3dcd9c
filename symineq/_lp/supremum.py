"""From the optimum over the closure to the supremum over a system with strict rows."""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._linalg.rows import ZERO, Point, Row, Terms, integer_row
from symineq._lp.feasibility import find_point
from symineq._lp.program import Multipliers, Outcome


class Supremum(NamedTuple):
    """An `outcome` whose point satisfies the strict rows too.

    If the value is not attained, `limit` is a point of the closure that attains it, and
    `strict_bound` adds the rows up to ``objective < value``.
    """

    outcome: Outcome
    limit: Point | None = None
    strict_bound: Multipliers | None = None


def supremum(
    rows: Sequence[Row], objective: Terms, closed: Outcome, guided: bool | None = None
) -> Supremum:
    """`closed` is the outcome over the closure of the rows."""
    if closed.status == "infeasible" or all(r.holds_at(closed.point) for r in rows if r.is_strict):
        return Supremum(closed)
    point, conflict = find_point(rows, guided)
    if point is None:
        return Supremum(Outcome("infeasible", {}, ZERO, conflict, {}))
    if closed.status == "unbounded":
        return Supremum(closed._replace(point=point))
    reaching, scale = integer_row({column: -value for column, value in objective}, -closed.value)
    best, conflict = find_point([*rows, reaching], guided)
    if best is not None:
        return Supremum(closed._replace(point=best))
    size = conflict.pop(len(rows)) * scale
    strict_bound = {index: weight / size for index, weight in conflict.items()}
    return Supremum(closed._replace(point=point), closed.point, strict_bound)
