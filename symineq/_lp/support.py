"""For rows on a few columns of a large sparse system: a proof of each, or a point beyond it."""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._linalg.rows import ZERO, Point, Row, evaluate
from symineq._lp.exact_basis import dual_side, primal_side
from symineq._lp.model import Model
from symineq._lp.program import LinearProgram, Outcome
from symineq._runtime import tuning
from symineq._runtime.parallel import spread_over

# A float optimum that exceeds a bound by less than this share is taken to meet it.
_CLOSE = 1e-9


class _Proposal(NamedTuple):
    """The basis that HiGHS proposes for a row, and whether its vertex seems to violate the row."""

    row: Row
    nonbasic: Point
    is_beyond: bool


def separations(program: LinearProgram, rows: Sequence[Row]) -> list[Outcome | None]:
    """An outcome with a point or ray past the row, or with multipliers that imply it.

    Only one side of a basis is needed for either, so only that one is solved exactly. Rows that
    seem to lead to the same point as an earlier one get None, since that point cuts them off too.
    """
    columns = sorted({column for row in rows for column, _ in row.terms})
    proposals: dict[int, _Proposal] = {}
    repeated, seen = set(), set()
    for index, row in enumerate(rows):
        if (proposal := program.proposal(row.terms, columns)) is None:
            continue
        nonbasic, point = proposal
        size = max(abs(value) for _, value in (*row.terms, (0, row.bound)))
        parts = [value / size * point[column] for column, value in row.terms]
        is_beyond = sum(parts) - row.bound / size > _CLOSE * sum(map(abs, parts))
        key = tuple(float(f"{value:.11g}") for value in point.values())
        if is_beyond and key in seen:
            repeated.add(index)
        else:
            proposals[index] = _Proposal(row, nonbasic, is_beyond)
            seen |= {key} if is_beyond else set()
    # At this cost an item, the rows fill `TASKS_A_BATCH` tasks.
    cost = tuning.COST_OF_A_TASK * tuning.TASKS_A_BATCH // max(1, len(rows))
    answers = spread_over(_checked, list(proposals.values()), program.model, cost=cost)
    found = dict(zip(proposals, answers, strict=True))
    return [
        None if index in repeated else found.get(index) or program.maximize(row.terms)
        for index, row in enumerate(rows)
    ]


def _checked(proposals: Sequence[_Proposal], model: Model) -> list[Outcome | None]:
    return [(_beyond if p.is_beyond else _implied)(model, p.row, p.nonbasic) for p in proposals]


def _beyond(model: Model, row: Row, nonbasic: Point) -> Outcome | None:
    side = primal_side(model, nonbasic)
    if side is None or side[1] or row.holds_at(side[0]):
        return None
    return Outcome("optimal", side[0], evaluate(row.terms, side[0]), {}, {})


def _implied(model: Model, row: Row, nonbasic: Point) -> Outcome | None:
    side = dual_side(model, nonbasic, row.terms)
    if side is None or side[1]:
        return None
    value = sum((weight * nonbasic[variable] for variable, weight in side[0].items()), ZERO)
    if value > row.bound:
        return None
    return Outcome("optimal", {}, value, model.multipliers(side[0]), {})
