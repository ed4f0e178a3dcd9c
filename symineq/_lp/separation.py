"""For many rows on the kept columns of a polyhedron: a proof of each, or a point beyond it."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from flint import fmpq

from symineq._linalg.algebra import null_space, primitive
from symineq._linalg.dense import (
    Floats,
    Indices,
    Mask,
    Matrix,
    ProductSigns,
    independent_rows,
    integer_matrix,
    rows_of,
)
from symineq._linalg.positivity import PositiveSums, most_independent_first
from symineq._linalg.rows import ZERO, Rational, Row, whole_numbers
from symineq._lp.dikin import DikinCoordinates
from symineq._lp.exact_basis import UNUSED, combinations_of, vertices_of
from symineq._lp.float_simplex import Proposals, candidate_bases, pseudorandom
from symineq._lp.program import LinearProgram
from symineq._lp.vertex_pool import VertexPool
from symineq._runtime import tuning
from symineq._runtime.limits import report

Homogeneous = tuple[int, ...]
"""A point x as a positive multiple of ``(x, -1)``, or a ray as one of ``(x, 0)``."""
Separation = Homogeneous | dict[int, int]
"""A vector that violates a row, or the weights by row that add up to it."""

# Objectives are tilted by this much, so that the point found is a vertex of the projection.
_TILT = 1e-7
_BEYOND = 1e-10
_NEARLY = 1 - 1e-7


class SeparationOracle:
    """The cone of vectors ``(x, -t)``, ``t >= 0``, on which no row of `matrix` is positive.

    Its lines are factored out and it is cut by a plane, so that every program has an optimum.
    Vectors are returned with only their first `kept` coordinates and the last. `lines` lists each
    line in both directions.
    """

    def __init__(self, matrix: Matrix, interior: Sequence[Rational], kept: int) -> None:
        width = matrix.shape[1] - 1
        lines = null_space(matrix[:, :-1].tolist(), width)
        self.lines = [(*[s * v for v in line[:kept]], 0) for line in lines for s in (1, -1)]
        # No other line involves the last coordinate of a line, so moving along it makes that 0.
        ends = [max(j for j, value in enumerate(line) if value) for line in lines]
        point = list(interior)
        for line, end in zip(lines, ends, strict=True):
            point = [x - point[end] * fmpq(v, line[end]) for x, v in zip(point, line, strict=True)]
        self._columns = [j for j in range(width) if j not in ends]
        self._kept = kept
        self._kept_columns = [j for j in self._columns if j < kept]
        reduced = matrix[:, [*self._columns, width]]
        self._matrix = np.concatenate(
            [reduced, integer_matrix([[0] * len(self._columns) + [1]], len(self._columns) + 1)]
        )
        self._rows: list[list[int]] = self._matrix.tolist()
        self._coordinates = DikinCoordinates(self._matrix, [point[j] for j in self._columns])
        # A projective transformation makes the normals add up to zero, and so the set bounded.
        self._shift = -self._coordinates.normals.mean(axis=0)
        self._normals = self._coordinates.normals + self._shift
        self._signs = ProductSigns(self._matrix)
        self._pool = VertexPool(self._normals)

    def guesses(self, planes: Matrix) -> list[Homogeneous]:
        """Some vectors of the cone that lie far beyond these planes."""
        if len(self._columns) > tuning.MOST_BATCHED_COLUMNS or not len(planes):
            return []
        bases = self._propose(self._padded(planes))[0].bases.tolist()
        return list(dict.fromkeys(vector for vector in self._vertices(bases) if vector))

    def answers(self, rows: Matrix) -> list[Separation]:
        """For rows that meet the projection: weights that add up to each, or a vector past it."""
        padded = self._padded(rows)
        targets, asked = padded.tolist(), rows.tolist()
        found: dict[int, Separation] = {
            k: {} for k, row in enumerate(asked) if not any(row[:-1]) and row[-1] > 0
        }
        if len(self._columns) <= tuning.MOST_BATCHED_COLUMNS:
            proposals, is_beyond = self._propose(padded)
            inside = np.flatnonzero(~is_beyond)
            bases = np.where(proposals.bases == len(self._rows) - 1, UNUSED, proposals.bases)
            candidates = candidate_bases(bases[inside], proposals.multipliers[inside])
            proofs = combinations_of(self._rows, [targets[k] for k in inside], candidates)
            for k, proof in zip(inside.tolist(), proofs, strict=True):
                if proof:
                    found[k] = proof.weights
            rest = [k for k in range(len(targets)) if k not in found]
            for k, vector in zip(rest, self._vertices(proposals.bases[rest].tolist()), strict=True):
                if vector and sum(map(int.__mul__, vector, asked[k])) > 0:
                    found[k] = vector
        return [found[k] if k in found else self._solve(target) for k, target in enumerate(targets)]

    def are_slack(self, rows: Matrix) -> Mask:
        """For rows that hold on the cone: true where one is proved to be tight on no vector of it.

        A row that comes within rounding error of the cone is not settled, and counts as tight.
        """
        padded = self._padded(rows)
        objectives, offsets, sizes = self._objectives(padded)
        is_slack = np.zeros(len(rows), dtype=bool)
        for batch in self._batches(len(rows)):
            choices, values = self._pool.best(objectives[batch])
            is_open = values < offsets[batch] * _NEARLY
            batch = batch[is_open]
            proposals = self._pool.maximize(objectives[batch], choices[is_open])
            if len(batch):
                with np.errstate(all="ignore"):
                    weights = self._weights(proposals, offsets[batch]) * sizes[batch, None]
                targets = self._coordinates.translated(padded[batch])
                is_slack[batch] = self._sums.are_positive(targets, weights)
        return is_slack

    def points_on(self, rows: Matrix) -> Floats:
        """For rows that touch the polyhedron: a guess at a point well inside the face of each.

        It is given as an offset from the interior point, up to lines.
        """
        objectives, offsets, _ = self._objectives(self._padded(rows))
        found = np.zeros((len(rows), self._kept))
        with np.errstate(all="ignore"):
            for batch in self._batches(len(rows)):
                aims = objectives[batch]
                choices, values = self._pool.best(aims)
                if (is_open := values < offsets[batch] * _NEARLY).any():
                    self._pool.maximize(aims[is_open], choices[is_open])
                    choices, values = self._pool.best(aims)
                if len(self._pool):
                    points = self._pool.inside_faces(aims, choices)
                    points /= (1 - points @ self._shift)[:, None]
                    away = self._coordinates.to_offsets(points)[:, : len(self._kept_columns)]
                    found[batch[:, None], self._kept_columns] = away
        return found

    def _batches(self, count: int) -> Iterator[Indices]:
        """A vertex lies on many rows, so small batches spare programs while the pool is small."""
        order, done = np.argsort(pseudorandom(count)), 0
        while done < count:
            report("pruning", done, count, count)
            size = max(tuning.FIRST_SLACK_BATCH, len(self._pool), done // 2)
            size = min(size, tuning.MOST_POOLED_VERTICES)
            yield order[done : (done := done + size)]

    def _weights(self, proposals: Proposals, offsets: Floats) -> Floats:
        """Weights on all the rows. The normals add up to zero, so each can take a share of the gap.

        They are for the exact rows, each divided by its slack at the interior point.
        """
        multipliers = np.where(proposals.bases == UNUSED, 0, proposals.multipliers)
        weights = np.zeros((len(offsets), len(self._rows) + 1))
        np.put_along_axis(weights, proposals.bases, multipliers, axis=1)
        shares = (offsets - multipliers.sum(axis=1)) / len(self._rows)
        return (weights[:, :-1] + shares[:, None]) / self._coordinates.slacks

    @cached_property
    def _sums(self) -> PositiveSums:
        """Its basis is of rows far from dependent, so that errors in the weights stay small."""
        matrix = self._coordinates.matrix
        order = most_independent_first(np.column_stack([self._normals, np.ones(len(matrix))]))
        return PositiveSums(matrix, order[independent_rows(matrix[order])])

    def _padded(self, rows: Matrix) -> Matrix:
        padded = np.zeros((len(rows), self._matrix.shape[1]), dtype=rows.dtype)
        padded[:, : len(self._kept_columns)], padded[:, -1] = (
            rows[:, self._kept_columns],
            rows[:, -1],
        )
        return padded

    def _objectives(self, rows: Matrix) -> tuple[Floats, Floats, Floats]:
        """The rows as ``objectives @ u <= offsets``, and the sizes that they were divided by."""
        with np.errstate(all="ignore"):
            directions, offsets = self._coordinates.transformed(rows)
            objectives = directions + offsets[:, None] * self._shift
            sizes = np.abs(objectives).max(axis=1, initial=0)
            return objectives / sizes[:, None], offsets / sizes, sizes

    def _propose(self, rows: Matrix) -> tuple[Proposals, Mask]:
        objectives, offsets, _ = self._objectives(rows)
        with np.errstate(all="ignore"):
            tilt = self._coordinates.objective(pseudorandom(len(self._kept_columns)) - 0.5)
            tilted = objectives + _TILT * tilt
            proposals = self._pool.maximize(tilted, self._pool.best(tilted)[0])
            values = np.einsum("ki,ki->k", proposals.points, objectives) - offsets
            return proposals, values > _BEYOND + 2e-9 * np.abs(offsets)

    def _vertices(self, bases: list[list[int]]) -> list[Homogeneous | None]:
        """Where each basis's rows meet, if that is in the cone."""
        keys = [tuple(sorted(basis)) for basis in bases]
        distinct = [key for key in dict.fromkeys(keys) if UNUSED not in key]
        solved = zip(distinct, vertices_of(self._rows, distinct), strict=True)
        vectors = {key: vector for key, vector in solved if vector}
        signs = self._signs.signs(integer_matrix(list(vectors.values()), self._matrix.shape[1]))
        found = {}
        for (key, vector), high, low in zip(
            vectors.items(), signs.max(1, initial=0), signs.min(1, initial=0), strict=True
        ):
            if high + low:
                found[key] = self._projected([-value for value in vector] if high else vector)
        return [found.get(key) for key in keys]

    def _projected(self, vector: Sequence[int]) -> Homogeneous:
        values = dict(zip(self._kept_columns, vector, strict=False))
        return tuple(primitive([*[values.get(j, 0) for j in range(self._kept)], vector[-1]]))

    @cached_property
    def _program(self) -> LinearProgram:
        """The exact fallback: the cone, cut by the plane on which the slacks add up to 1."""
        total = -self._matrix.astype(object).sum(axis=0)
        bounds = integer_matrix([[0]] * len(self._rows) + [[1]], 1)
        matrix = np.concatenate([np.concatenate([self._matrix, total[None]]), bounds], axis=1)
        *rows, plane = rows_of(matrix, range(len(total)), np.zeros(len(matrix), dtype=bool))
        return LinearProgram([*rows, Row(plane.terms, plane.bound, "==")])

    def _solve(self, target: list[int]) -> Separation:
        outcome = self._program.maximize(tuple((j, v) for j, v in enumerate(target) if v))
        if outcome.value > 0:
            return self._projected(
                whole_numbers(outcome.point.get(j, ZERO) for j in range(len(target)))[0]
            )
        weights = {
            k: weight for k, weight in outcome.multipliers.items() if k < len(self._rows) - 1
        }
        return dict(zip(weights, whole_numbers(weights.values())[0], strict=True))
