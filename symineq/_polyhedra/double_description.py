"""The double description method: Fourier's step read in the dual space.

Cutting a cone by a half-space adds up its rays in pairs, as eliminating a variable adds up rows.
A ray's history is the set of half-spaces that it lies strictly inside.
"""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from symineq._linalg.algebra import Dense, echelon, null_space, primitive
from symineq._linalg.bitsets import histories_after_step, minimal_pairs, singletons
from symineq._linalg.dense import (
    Indices,
    Matrix,
    ProductSigns,
    cancel,
    integer_matrix,
    matrix_of,
    on_one_thread,
    product,
)
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Row, whole_numbers
from symineq._runtime.limits import count_rows, report


class Cone:
    """The extreme rays of a pointed cone ``{y: normal.y <= 0}``, updated one normal at a time."""

    def __init__(self, independent: Dense) -> None:
        """Start from as many independent normals as there are coordinates."""
        self._dimension = self._cuts = len(independent)
        inverse, denominator = fmpq_mat([list(row) for row in independent]).inv().numer_denom()
        sign = -1 if denominator > 0 else 1
        rays = [primitive([sign * int(v) for v in ray]) for ray in inverse.transpose().tolist()]
        self.rays = integer_matrix(rays, self._dimension)
        self._signs = ProductSigns(self.rays)
        self._histories = singletons(self._dimension)

    def cut(self, normal: Matrix) -> Indices:
        """Add a normal. Returns the old rays that remain, which come first in `rays`."""
        (signs,) = self._signs.signs(normal[None])
        outside, inside = np.flatnonzero(signs > 0), np.flatnonzero(signs < 0)
        remaining = np.flatnonzero(signs <= 0)
        if not len(outside):
            return remaining
        histories = self._histories
        first, second = minimal_pairs(histories, outside, inside, self._cuts - self._dimension + 2)
        count_rows(len(remaining) + len(first))
        word, bit = divmod(self._cuts, 64)
        if word == len(histories):
            histories = np.concatenate([histories, np.zeros_like(histories[:1])])
        self._histories = histories_after_step(histories, remaining, first, second)
        # The new rays lie on the cut, so only old ones gain its bit.
        self._histories[word, np.flatnonzero(signs[remaining])] |= np.uint64(1 << bit)
        ends, each = self.rays[np.concatenate([first, second])], np.arange(len(first))
        sums, _ = cancel(ends, product(ends, normal[:, None])[:, 0], each, each + len(first))
        self.rays = self._signs.updated(remaining, sums)
        self._cuts += 1
        return remaining


def extreme_rays(
    inequalities: Dense, equations: Dense, width: int
) -> tuple[list[list[int]], list[list[int]]]:
    """``(rays, lines)`` of the cone ``{y: inequalities @ y <= 0, equations @ y = 0}``.

    Both are canonical: they depend on the cone, not on how it is written.
    """
    lines = null_space([*inequalities, *equations], width)
    # Setting the last coordinate of each line to zero leaves a pointed cone.
    ends = [max(index for index, value in enumerate(line) if value) for line in lines]
    pins = [[int(index == end) for index in range(width)] for end in ends]
    basis = integer_matrix(null_space([*equations, *pins], width), width)
    if not len(basis):
        return [], lines
    ordered = integer_matrix(sorted({tuple(row) for row in inequalities}), width)
    rays = pointed_rays(product(ordered, basis.T).tolist(), len(basis), is_ordered=True)
    return sorted(primitive(ray) for ray in product(rays, basis).tolist()), lines


def pointed_rays(normals: Dense, width: int, is_ordered: bool = False) -> Matrix:
    """The extreme rays, for normals of full rank. Sorting keeps the intermediate cones small."""
    matrix = integer_matrix(normals if is_ordered else sorted(map(tuple, normals)), width)
    first = echelon(matrix.T.tolist()).pivots
    cone = Cone(matrix[first].tolist())
    with on_one_thread():
        for done, normal in enumerate(np.delete(matrix, first, axis=0), len(first)):
            report("double description", done, len(matrix), len(cone.rays))
            cone.cut(normal)
    return cone.rays


def generators_of(rows: Sequence[Row], width: int) -> Generators:
    """The vertices, extreme rays and lines of the closed polyhedron in columns ``range(width)``."""
    cone = [[-row[-1], *row[:-1]] for row in matrix_of(rows, range(width)).tolist()]
    inequalities = [normal for normal, row in zip(cone, rows, strict=True) if not row.is_equation]
    equations = [normal for normal, row in zip(cone, rows, strict=True) if row.is_equation]
    rays, lines = extreme_rays([[-1] + [0] * width, *inequalities], equations, width + 1)
    vertices = sorted(tuple(fmpq(value, ray[0]) for value in ray[1:]) for ray in rays if ray[0])
    if not vertices:
        return Generators([], [], [])
    directions = [tuple(ray[1:]) for ray in rays if not ray[0]]
    return Generators(list(vertices), list(directions), [tuple(line[1:]) for line in lines])


def facets_of(generators: Generators, width: int) -> list[Row]:
    """The minimal rows of the generated set: the extreme rays of its cone of valid rows."""
    if not generators.vertices:
        return [Row((), -1)]
    inequalities = [whole_numbers([-1, *vertex])[0] for vertex in generators.vertices]
    inequalities += [whole_numbers([0, *ray])[0] for ray in generators.rays]
    equations = [whole_numbers([0, *line])[0] for line in generators.lines]
    rays, lines = extreme_rays(inequalities, equations, width + 1)

    def terms(vector: list[int]) -> tuple[tuple[int, int], ...]:
        return tuple((column, value) for column, value in enumerate(vector[1:]) if value)

    rows = [Row(terms(line), line[0], "==") for line in lines]
    return rows + [Row(terms(ray), ray[0]) for ray in rays if any(ray[1:])]
