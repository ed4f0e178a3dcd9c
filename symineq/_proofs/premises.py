"""Multipliers that derive many rows from the same premises."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from symineq._linalg.dense import matrix_of, on_one_thread
from symineq._linalg.rows import ZERO, Rational, Row, Terms, columns_of, direction
from symineq._lp.dikin import DikinCoordinates
from symineq._lp.exact_basis import combinations_of
from symineq._lp.feasibility import find_interior, find_point
from symineq._lp.float_simplex import candidate_bases, propose
from symineq._lp.program import LinearProgram
from symineq._polyhedra.equalities import is_tighter
from symineq._runtime import tuning
from symineq._runtime.limits import report
from symineq.errors import InternalError

Weights = Mapping[int, Rational]


class Premises:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self._origins = {
            half: {index: sign}
            for index, row in enumerate(rows)
            for half, sign in zip(row.halves(), (1, -1), strict=False)
        }
        self._parallel = tightest(self._origins)

    def multipliers(self, wanted: Sequence[Row]) -> list[Weights]:
        """For each inequality, by premise, the weights of a parallel row that is as tight."""
        found: dict[Row, Weights] = {row: {} for row in wanted if not row.terms}
        for row in wanted:
            parallel = self._parallel.get(direction(row.terms)[0])
            if parallel and not is_tighter(row, parallel):
                found[row] = self._origins[parallel]
        rest = [row for row in wanted if row not in found]
        for start in range(0, len(rest), tuning.SUMS_A_BATCH):
            report("deriving the sums of bounds", start, len(rest), len(rest))
            batch = rest[start : start + tuning.SUMS_A_BATCH]
            found |= self._in_one_batch(batch) if len(batch) >= tuning.FEWEST_BATCHED_SUMS else {}
            found |= {row: self._by_program(row) for row in batch if row not in found}
        return [found[row] for row in wanted]

    def _in_one_batch(self, wanted: Sequence[Row]) -> dict[Row, Weights]:
        """Those weak rows for which a basis that floats propose is an exact proof."""
        columns = columns_of(self.rows)
        weak = [row for row in wanted if not row.is_strict]
        coordinates = self._coordinates if weak else None
        if coordinates is None or not {*columns_of(weak)} <= {*columns}:
            return {}
        targets = matrix_of(weak, columns)
        with on_one_thread(), np.errstate(all="ignore"):
            directions, _ = coordinates.transformed(targets)
            sizes = np.abs(directions).max(axis=1, initial=0)[:, None]
            proposals = propose(coordinates.normals, np.nan_to_num(directions / sizes))
        candidates = candidate_bases(proposals.bases, proposals.multipliers)
        given = matrix_of(self.rows, columns).tolist()
        proofs = combinations_of(given, targets.tolist(), candidates)
        return {row: proof.weights for row, proof in zip(weak, proofs, strict=True) if proof}

    def _by_program(self, row: Row) -> Weights:
        outcome = self._program.maximize(row.terms)
        if outcome.status == "optimal" and outcome.value <= row.bound:
            is_strict = any(self.rows[index].is_strict for index in outcome.multipliers)
            if outcome.value < row.bound or is_strict or not row.is_strict:
                return outcome.multipliers
            weights = find_point([*self.rows, *row.violations()]).conflict
            if weights.pop(len(self.rows), None):
                return weights
        raise InternalError("a row that the constraints imply is missing from their projection")

    @cached_property
    def _program(self) -> LinearProgram:
        return LinearProgram(self.rows)

    @cached_property
    def _coordinates(self) -> DikinCoordinates | None:
        columns = columns_of(self.rows)
        is_flat = any(row.is_equation for row in self.rows)
        if is_flat or not 0 < len(columns) <= tuning.MOST_BATCHED_COLUMNS:
            return None
        if (inside := find_interior(self.rows).point) is None:
            return None
        point = [inside.get(column, ZERO) for column in columns]
        return DikinCoordinates(matrix_of(self.rows, columns), point)


def tightest(rows: Iterable[Row]) -> dict[Terms, Row]:
    """For each direction, the inequality that implies the others."""
    found: dict[Terms, Row] = {}
    for row in rows:
        key = direction(row.terms)[0]
        if row.terms and (key not in found or is_tighter(row, found[key])):
            found[key] = row
    return found
