"""Which rows of a full-dimensional system are facets, by exact means on sparse rows."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import Point, Row
from symineq._lp.program import LinearProgram
from symineq._runtime import tuning
from symineq._runtime.limits import report
from symineq._runtime.parallel import spread


class Redundancy(IntEnum):
    """Whether a row is needed, and if not, how close it comes to the polyhedron."""

    FACET = 0
    EXCLUDES_FACE = 1
    """Strict, no facet, and perhaps the only row to exclude some face."""
    WEAK = 2
    """Implied, but perhaps tight somewhere."""
    STRONG = 3
    """Implied, and tight nowhere."""


class Implication(NamedTuple):
    """A sum of the rows in `support` implies a row's closure; if `has_slack`, strictly."""

    support: Sequence[int]
    has_slack: bool


def redundancies(strict: Sequence[bool], implied: Mapping[int, Implication]) -> list[Redundancy]:
    """The rows outside `implied` are the facets."""
    result = [Redundancy.FACET] * len(strict)
    for index, (support, has_slack) in implied.items():
        if has_slack:
            result[index] = Redundancy.STRONG
        elif not strict[index] or any(strict[i] and i not in implied for i in support):
            result[index] = Redundancy.WEAK
        else:
            result[index] = Redundancy.EXCLUDES_FACE
    return result


def implied_rows(rows: Sequence[Row], candidates: Iterable[int]) -> dict[int, Implication]:
    """Maximise each candidate over the other rows.

    With no two rows alike and an interior, the facets are unique, so the tests are independent.
    """
    candidates = list(candidates)
    tasks = [
        (rows, candidates[k : k + tuning.PROGRAMS_A_TASK])
        for k in range(0, len(candidates), tuning.PROGRAMS_A_TASK)
    ]
    return {index: proof for part in spread(_implied, tasks) for index, proof in part.items()}


def _implied(rows: Sequence[Row], candidates: list[int]) -> dict[int, Implication]:
    implied = {}
    program = LinearProgram(rows)
    for done, index in enumerate(candidates):
        report("pruning", done, len(candidates), len(rows))
        with program.without(index):
            outcome = program.maximize(rows[index].terms)
        if outcome.status == "optimal" and outcome.value <= rows[index].bound:
            has_slack = outcome.value < rows[index].bound
            implied[index] = Implication(list(outcome.multipliers), has_slack)
    return implied


def facets_on_axes(rows: Sequence[Row], interior: Point) -> set[int]:
    """The rows that a ray from `interior` along an axis meets first and alone: all are facets."""
    nearest: dict[tuple[int, bool], tuple[fmpq, int | None]] = {}
    for index, row in enumerate(rows):
        slack = row.slack(interior)
        for column, value in row.terms:
            ray, distance = (column, value > 0), slack / abs(value)
            if ray not in nearest or distance < nearest[ray][0]:
                nearest[ray] = distance, index
            elif distance == nearest[ray][0]:
                nearest[ray] = distance, None
    return {index for _, index in nearest.values() if index is not None}
