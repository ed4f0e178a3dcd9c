"""Redundancy in a large sparse system, decided where possible from the rows nearby."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from symineq._linalg.rows import ZERO, Point, Row, substitute
from symineq._lp.program import LinearProgram
from symineq._polyhedra.redundancy.exact import Implication
from symineq._runtime import tuning
from symineq._runtime.limits import report


def settle_nearby(
    rows: Sequence[Row], candidates: Iterable[int], interior: Point
) -> tuple[dict[int, Implication], list[int]]:
    """The candidates that are implied, and those that are still in doubt. The rest are facets.

    A row is implied if the rows that share its columns imply it. It is a facet if it can be
    crossed by moving those columns alone, with the others left at `interior`. If neither is
    shown, the set of columns is widened, until it is too large a part of the system to help.
    """
    users: dict[int, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        for column, _ in row.terms:
            users[column].append(index)
    implied, doubtful = {}, []
    candidates = list(candidates)
    for done, index in enumerate(candidates):
        report("pruning", done, len(candidates), len(rows))
        row = rows[index]
        columns = {column for column, _ in row.terms}
        for radius in (4**k for k in count()):
            nearby = sorted({other for column in columns for other in users[column]} - {index})
            if max(len(nearby), len(columns)) * tuning.NEIGHBOURHOOD_RATIO > len(rows):
                doubtful.append(index)
                break
            reached = {column for other in nearby for column, _ in rows[other].terms}
            outcome = LinearProgram([rows[other] for other in nearby]).maximize(row.terms)
            if outcome.status == "optimal" and outcome.value <= row.bound:
                support = [nearby[position] for position in outcome.multipliers]
                implied[index] = Implication(support, outcome.value < row.bound)
                break
            fixed = {column: interior.get(column, ZERO) for column in reached - columns}
            outcome = LinearProgram([substitute(rows[k], fixed) for k in nearby]).maximize(
                row.terms
            )
            if outcome.status == "unbounded" or outcome.value > row.bound:
                break
            for _ in range(2 * radius):
                if len(columns) * tuning.NEIGHBOURHOOD_RATIO <= len(rows):
                    columns |= {
                        c for column in columns for k in users[column] for c, _ in rows[k].terms
                    }
    return implied, doubtful
