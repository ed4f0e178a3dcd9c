"""Coordinates, centred inside a full-dimensional polyhedron, in which floats work well."""

from collections.abc import Sequence
from math import lcm

import numpy as np

from symineq._linalg.dense import (
    Floats,
    Indices,
    Matrix,
    approximate,
    chunks,
    integer_matrix,
    narrowed,
    product,
)
from symineq._linalg.rows import Rational
from symineq._runtime import tuning

_POINT_BITS = 44
_SPARE_BITS = 14


class DikinCoordinates:
    """Rows ``a.x <= b`` around an exact interior point, and in well-conditioned coordinates.

    Attributes
    ----------
    matrix
        Exact. Row ``(a, s)`` says ``a.v <= s``, with ``s > 0``, of the scaled offset v from the
        point. Multipliers carry over to the rows as given.
    normals
        Approximate. Row ``g`` says ``g.u <= 1`` in coordinates u where the origin is near the
        analytic centre and Dikin's ellipsoid is a ball. Rays shot from there find most facets.
    slacks
        Approximate. Each row's slack at that origin, as a multiple of its slack at the point.
    """

    def __init__(self, matrix: Matrix, interior: Sequence[Rational]) -> None:
        denominator = lcm(*[int(value.denominator) for value in interior])
        offset = [[-int(value * denominator)] for value in interior] + [[denominator]]
        self._denominator = denominator
        self._offset = integer_matrix(offset, 1)
        self.matrix = self.translated(matrix)
        width = len(interior)
        self._centre, self._axes = np.zeros(width), np.eye(width)
        self.slacks = np.ones(len(matrix))
        with np.errstate(all="ignore"):
            floats = approximate(self.matrix)
            self.normals = np.nan_to_num(floats[:, :-1] / floats[:, -1:], posinf=0, neginf=0)
            for _ in range(tuning.CENTRING_STEPS):
                if not self._recentre():
                    break

    def transformed(self, rows: Matrix) -> tuple[Floats, Floats]:
        """Other rows in these coordinates, as ``directions @ u <= offsets``."""
        floats = approximate(self.translated(rows))
        return floats[:, :-1] @ self._axes, floats[:, -1] - floats[:, :-1] @ self._centre

    def objective(self, weights: Floats) -> Floats:
        """An objective in u, of size about 1, that depends only on the first columns of x."""
        axes = self._axes[: len(weights)]
        return weights @ (axes / np.abs(axes).max(axis=1, keepdims=True))

    def translated(self, rows: Matrix) -> Matrix:
        """Other rows about the interior point, exactly, as in `matrix`."""
        return narrowed(np.concatenate([rows[:, :-1], product(rows, self._offset)], axis=1))

    def _recentre(self) -> bool:
        """Make the ellipsoid a ball and step towards the centre. False once near it."""
        sizes = np.abs(self.normals).max(axis=0)
        sizes[sizes == 0] = 1
        scaled = self.normals / sizes
        values, vectors = np.linalg.eigh(scaled.T @ scaled)
        # A direction in which no row changes is a line of the polyhedron: leave its scale alone.
        values[values < 1e-14 * values[-1]] = max(values[-1], 1e-300)
        change = vectors / np.sqrt(values) / sizes[:, None]
        normals = self.normals @ change
        descent = -normals.sum(axis=0)
        rates = normals @ descent
        step = descent / max(1.0, 2 * np.abs(rates).max())
        slacks = 1 - normals @ step
        normals /= slacks[:, None]
        if not np.isfinite(normals).all():
            return False
        self._axes = self._axes @ change
        self._centre = self._centre + self._axes @ step
        self.normals, self.slacks = normals, self.slacks * slacks
        return bool(descent @ descent > 0.25)

    def exact_points(self, points: Floats) -> Matrix:
        """Points near these, as integer vectors whose product with a violated row is positive."""
        with np.errstate(all="ignore"):
            offsets = np.nan_to_num(self._centre + points @ self._axes.T, posinf=0, neginf=0)
        vectors = np.concatenate([offsets, np.full((len(points), 1), -1.0)], axis=1)
        exponents = np.frexp(np.abs(vectors).max(axis=1))[1]
        # Rounding must be fine beside the polyhedron's width along each axis, the narrowest too.
        narrowest = int(np.frexp(np.abs(self._axes).max(axis=1).min())[1])
        if exponents.max(initial=0) < min(_POINT_BITS, narrowest + _SPARE_BITS):
            return np.rint(np.ldexp(vectors, (_POINT_BITS - exponents)[:, None])).astype(np.int64)
        shift = max(0, _POINT_BITS + _SPARE_BITS - narrowest)
        ratios = (map(float.as_integer_ratio, row) for row in vectors.tolist())
        return integer_matrix(
            [[(p << shift) // q for p, q in row] for row in ratios], vectors.shape[1]
        )

    def to_offsets(self, points: Floats) -> Floats:
        """Where these points lie from the interior point, in the given coordinates."""
        return (self._centre + points @ self._axes.T) * (1 / self._denominator)

    def from_offsets(self, offsets: Floats) -> Floats:
        with np.errstate(all="ignore"):
            scaled = offsets / np.float64(1 / self._denominator) - self._centre
            sizes = np.abs(self._axes).max(axis=1, keepdims=True)
            inverse = np.linalg.pinv(np.nan_to_num(self._axes / sizes), rcond=0)
            return np.nan_to_num(scaled / sizes.T @ inverse.T, posinf=0, neginf=0)

    def first_hits(self, headings: Floats, among: Indices) -> tuple[Indices, Floats]:
        """The row that each ray from the centre meets first, and a point just beyond that row.

        The point is before any second row; it is the centre if the ray meets two rows at once.
        """
        transposed = np.ascontiguousarray(self.normals[among].T)
        hits = np.zeros(len(headings), dtype=np.intp)
        distances = np.zeros(len(headings))
        with np.errstate(all="ignore"):
            for part in chunks(len(headings), len(among)):
                rates = headings[part] @ transposed
                each = np.arange(len(rates))
                hits[part] = rates.argmax(axis=1)
                first = rates[each, hits[part]]
                rates[each, hits[part]] = 0
                second = rates.max(axis=1)
                is_alone = first - second > 1e-9 * first
                distances[part] = np.where(is_alone, 2 / (first + second), 0)
            return among[hits], headings * distances[:, None]
