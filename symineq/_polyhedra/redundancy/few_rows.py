"""Exact redundancy tests on a few rows of a tall block, with more brought in only as needed."""

from collections.abc import Mapping, Sequence

import numpy as np

from symineq._linalg.dense import Matrix, ProductSigns, integer_matrix, rows_of
from symineq._linalg.rows import ZERO, Row, whole_numbers
from symineq._lp.program import LinearProgram
from symineq._polyhedra.redundancy.exact import Implication
from symineq._runtime import tuning
from symineq._runtime.limits import report
from symineq._runtime.parallel import spread_over

_Candidate = tuple[int, Sequence[int]]
"""The number of a row to test, and the numbers of the rows to test it against at first."""


def implied_by_few(matrix: Matrix, starts: Mapping[int, Sequence[int]]) -> dict[int, Implication]:
    """Test each key of `starts`, beginning with the rows that it lists. All bounds are positive."""
    cost = tuning.COST_OF_A_TASK // tuning.PROGRAMS_A_TASK
    found = spread_over(_implications, list(starts.items()), matrix, cost=cost)
    return {index: proof for index, proof in zip(starts, found, strict=True) if proof}


def _implications(candidates: Sequence[_Candidate], matrix: Matrix) -> list[Implication | None]:
    rows = rows_of(matrix, range(matrix.shape[1] - 1), np.zeros(len(matrix), dtype=bool))
    products, found = ProductSigns(matrix), []
    for done, candidate in enumerate(candidates):
        report("pruning", done, len(candidates), len(rows))
        found.append(_implication(rows, products, matrix.shape[1] - 1, *candidate))
    return found


def _implication(
    rows: list[Row], products: ProductSigns, width: int, index: int, start: Sequence[int]
) -> Implication | None:
    """If the few rows let a point pass the row, it violates that alone or shows which to add."""
    row, chosen = rows[index], [other for other in start if other != index]
    cap = Row(row.terms, 2 * row.bound)
    while True:
        outcome = LinearProgram([*[rows[k] for k in chosen], cap]).maximize(row.terms)
        if outcome.value <= row.bound:
            return Implication([chosen[k] for k in outcome.multipliers], outcome.value < row.bound)
        point = [outcome.point.get(column, ZERO) for column in range(width)]
        (signs,) = products.signs(integer_matrix([whole_numbers([*point, -1])[0]], width + 1))
        if not (violated := [k for k in np.flatnonzero(signs > 0).tolist() if k != index]):
            return None
        # These are the rows that a ray from the origin to the point meets first.
        violated.sort(key=lambda k: rows[k].slack(outcome.point) / rows[k].bound)
        chosen += violated[:width]
