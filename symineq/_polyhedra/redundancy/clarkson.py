"""Facets of a dense block: ray shooting and Clarkson's method, in batches.

Floats choose what to try. A row is kept on an exact point that violates it alone, and dropped on
exact multipliers; whatever they leave open goes to the exact linear program.
"""

from collections.abc import Sequence

import numpy as np

from symineq._linalg.dense import (
    Floats,
    Indices,
    Mask,
    Matrix,
    ProductSigns,
    chunks,
    on_one_thread,
    row_divisors,
    rows_of,
)
from symineq._linalg.rows import Rational
from symineq._lp.dikin import DikinCoordinates
from symineq._lp.exact_basis import UNUSED, combinations_of
from symineq._lp.float_simplex import Proposals, candidate_bases, propose, pseudorandom
from symineq._polyhedra.redundancy.exact import Implication, Redundancy, implied_rows, redundancies
from symineq._polyhedra.redundancy.few_rows import implied_by_few
from symineq._runtime import tuning
from symineq._runtime.limits import report

_OUTSIDE = 1 + 1e-7
_CLEARLY_OUTSIDE = 1 + 1e-5


def classify(
    matrix: Matrix,
    strict: Mask,
    interior: Sequence[Rational],
    is_facet: Mask,
    hints: Floats | None = None,
) -> Indices:
    """The `Redundancy` of each row. `is_facet` marks rows already known to be facets.

    `hints` are directions from the interior point that are likely to meet different facets.
    """
    result = np.full(len(matrix), Redundancy.STRONG, dtype=np.intp)
    distinct = _distinct(matrix, strict, is_facet, result)
    if len(distinct):
        with on_one_thread():
            implied = _FacetSearch(
                DikinCoordinates(matrix[distinct], interior), is_facet[distinct]
            ).run(hints)
        result[distinct] = redundancies(strict[distinct].tolist(), implied)
    return result


def share_implied(matrix: Matrix, interior: Sequence[Rational]) -> float:
    """An estimate, by floats alone, of the share of the rows that are no facets."""
    with on_one_thread():
        normals = DikinCoordinates(matrix, interior).normals
        return 1 - _share_of_facets(normals, _shuffled(np.arange(len(matrix))))


def _share_of_facets(normals: Floats, rows: Indices) -> float:
    """Among the first few of these rows."""
    sample = rows[: tuning.FACET_PROBES]
    points = propose(normals, normals[sample], _CLEARLY_OUTSIDE, sample).points
    values = np.einsum("ki,ki->k", points, normals[sample])
    return float(np.sum(values > _OUTSIDE) / max(1, len(sample)))


def _distinct(matrix: Matrix, strict: Mask, is_facet: Mask, result: Indices) -> Indices:
    """The tightest row of each direction. Its duplicates are marked `WEAK` in `result`."""
    sizes = row_divisors(matrix[:, :-1]) * (matrix[:, :-1] != 0).any(axis=1)
    keys = map(tuple, (matrix[:, :-1] // np.maximum(sizes, 1)[:, None]).tolist())
    bounds, scales = matrix[:, -1].tolist(), sizes.tolist()
    ranks = (2 * strict + is_facet).tolist()
    groups: dict[tuple[int, ...], list[int]] = {}
    for index, key in enumerate(keys):
        if not scales[index]:
            continue
        group = groups.setdefault(key, [])
        excess = group and bounds[index] * scales[group[0]] - bounds[group[0]] * scales[index]
        if not excess:
            group.append(index)
        elif excess < 0:
            group[:] = [index]
    result[[index for group in groups.values() for index in group]] = Redundancy.WEAK
    best = [max(group, key=ranks.__getitem__) for group in groups.values()]
    return np.array(sorted(best), dtype=np.intp)


def _shuffled(indices: Indices) -> Indices:
    return indices[np.argsort(pseudorandom(len(indices)))]


class _FacetSearch:
    """Finds the implied rows among rows of distinct directions.

    A row is *alive* until it is proved implied, and *proved* once it is known to be a facet. The
    *working* rows are the likely facets, which the others are tested against. A *witness* is a
    float point that seems to violate one row alone.
    """

    def __init__(self, coordinates: DikinCoordinates, is_facet: Mask) -> None:
        self._coordinates = coordinates
        self._rows: list[list[int]] = coordinates.matrix.tolist()
        self._is_proved = is_facet.copy()
        self._is_working = is_facet.copy()
        self._is_alive = np.ones(len(is_facet), dtype=bool)
        self._has_witness = np.zeros(len(is_facet), dtype=bool)
        self._witnesses = np.zeros_like(coordinates.normals)
        self._implied: dict[int, Implication] = {}

    def run(self, hints: Floats | None) -> dict[int, Implication]:
        if self._coordinates.normals.shape[1] <= tuning.MOST_BATCHED_COLUMNS:
            if hints is not None:
                self._shoot(self._coordinates.from_offsets(hints), takes_ties=False)
            self._filter()
            self._test_working_rows()
            self._check_witnesses()
        alive = np.flatnonzero(self._is_alive)
        if len(doubtful := np.flatnonzero(~self._is_proved[alive])):
            for index, (support, has_slack) in self._exactly(alive, doubtful).items():
                self._implied[int(alive[index])] = Implication(
                    alive[list(support)].tolist(), has_slack
                )
        return self._implied

    def _exactly(self, alive: Indices, doubtful: Indices) -> dict[int, Implication]:
        """For what floats left open, such as rows that differ only beyond their precision."""
        matrix, normals = self._coordinates.matrix[alive], self._coordinates.normals[alive]
        width = normals.shape[1]
        if (
            width > tuning.MOST_BATCHED_COLUMNS
            or len(alive) < tuning.LOCAL_PROGRAM_RATIO * width**2
        ):
            rows = rows_of(matrix, range(width), np.zeros(len(alive), dtype=bool))
            return implied_rows(rows, doubtful.tolist())
        nearest = [
            np.argsort(-(normals @ point), kind="stable")[: 2 * width + 1].tolist()
            for point in self._witnesses[alive[doubtful]]
        ]
        return implied_by_few(matrix, dict(zip(doubtful.tolist(), nearest, strict=True)))

    def _filter(self) -> None:
        """Clarkson: test rows against the working set only, which grows by the facets missed."""
        normals = self._coordinates.normals
        waiting = np.flatnonzero(~self._is_working)
        waiting = _shuffled(waiting)
        for start in range(0, len(waiting), tuning.RAYS_A_BATCH):
            if (
                self._shoot(normals[waiting[start : start + tuning.RAYS_A_BATCH]]) * 8
                < tuning.RAYS_A_BATCH
            ):
                break
        size = tuning.FIRST_CLARKSON_SAMPLE
        if (
            min(len(normals) - tuning.CLARKSON_ABOVE, len(waiting) - tuning.FACET_PROBES) > 0
            and _share_of_facets(normals, waiting) > tuning.MOSTLY_FACETS
        ):
            return
        while True:
            working = np.flatnonzero(self._is_working)
            waiting = np.flatnonzero(self._is_alive & ~self._is_working)
            self._report()
            if (
                len(waiting) <= len(working) // 2
                or len(waiting) + len(working) <= tuning.CLARKSON_ABOVE
            ):
                break
            sample = _shuffled(waiting)[:size]
            size *= 2
            proposals = propose(normals[working], normals[sample], _OUTSIDE)
            is_outside = self._settle(sample, working, proposals) > _OUTSIDE
            # A row with neither a proof nor a point outside must not be tried for ever.
            self._is_working[sample[~is_outside]] = self._is_alive[sample[~is_outside]]
            found = self._shoot(proposals.points[is_outside])
            if found * 16 < is_outside.sum() and size > 4 * len(waiting):
                break

    def _shoot(self, headings: Floats, takes_ties: bool = True) -> int:
        """Add the rows that these rays meet first to the working set, and count the new ones."""
        hits, points = self._coordinates.first_hits(headings, np.flatnonzero(self._is_alive))
        is_alone = points.any(axis=1)
        self._witnesses[hits[is_alone]] = points[is_alone]
        self._has_witness[hits[is_alone]] = True
        before = self._is_working.sum()
        self._is_working[hits[is_alone | takes_ties]] = True
        return int(self._is_working.sum() - before)

    def _test_working_rows(self) -> None:
        """Test each row that still lacks a witness against all the other live rows."""
        normals = self._coordinates.normals
        alive = np.flatnonzero(self._is_alive)
        untested = np.flatnonzero(~(self._is_proved | self._has_witness)[alive])
        proposals = propose(normals[alive], normals[alive[untested]], _CLEARLY_OUTSIDE, untested)
        values = self._settle(alive[untested], alive, proposals)
        is_outside = values > _OUTSIDE
        # Where a program stopped tells an exact one which rows matter.
        self._witnesses[alive[untested]] = proposals.points
        rows = alive[untested[is_outside]]
        self._witnesses[rows] = proposals.points[is_outside] * 2 / (1 + values[is_outside, None])
        self._has_witness[rows] = True

    def _settle(self, tested: Indices, against: Indices, proposals: Proposals) -> Floats:
        """Drop the rows whose proposed basis is an exact proof. Returns the float optima."""
        values: Floats = np.einsum("ki,ki->k", proposals.points, self._coordinates.normals[tested])
        inside = np.flatnonzero(values <= _OUTSIDE)
        bases = np.where(proposals.bases == UNUSED, UNUSED, against[proposals.bases])[inside]
        # An unbounded program's last pivot is meaningless, and may name the row that it ignores.
        bases[bases == tested[inside, None]] = UNUSED
        indices = tested[inside].tolist()
        targets = [self._rows[index] for index in indices]
        candidates = candidate_bases(bases, proposals.multipliers[inside])
        proofs = combinations_of(self._rows, targets, candidates)
        for index, proof in zip(indices, proofs, strict=True):
            if proof is not None:
                self._implied[index] = Implication(list(proof.weights), proof.has_slack)
                self._is_alive[index] = False
        return values

    def _check_witnesses(self) -> None:
        """Mark as proved each row whose witness, in exact arithmetic, violates it alone."""
        alive = np.flatnonzero(self._is_alive)
        claimed = np.flatnonzero((self._has_witness & ~self._is_proved)[alive])
        products = ProductSigns(self._coordinates.matrix[alive])
        for part in chunks(len(claimed), len(alive)):
            own = claimed[part]
            is_violated = (
                products.signs(self._coordinates.exact_points(self._witnesses[alive[own]])) > 0
            )
            is_alone = is_violated[np.arange(len(own)), own] & (is_violated.sum(axis=1) == 1)
            self._is_proved[alive[own]] = is_alone

    def _report(self) -> None:
        done = int((self._is_working | ~self._is_alive).sum())
        report("pruning", done, len(self._rows), int(self._is_alive.sum()))
