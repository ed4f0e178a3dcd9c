"""The double description method: Fourier's step read in the dual space.

Cutting a cone by a half-space adds up its rays in pairs, as eliminating a variable adds up rows.
A ray's history is the set of half-spaces that it lies strictly inside.
"""

from collections.abc import Sequence
from math import inf

import numpy as np
from flint import fmpq_mat

from symineq._linalg.adjacency import adjacent_pairs
from symineq._linalg.algebra import Dense
from symineq._linalg.bitsets import (
    histories_after_step,
    singletons,
    sizes,
)
from symineq._linalg.dense import (
    Indices,
    Matrix,
    ProductSigns,
    approximate,
    cancel,
    independent_rows,
    magnitude,
    primitive_rows,
    product,
    whole_matrix,
)
from symineq._linalg.rows import Rational
from symineq._linalg.whitening import whitened
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report


class Cone:
    """The extreme rays of a pointed cone ``{y: normal.y <= 0}``, updated one normal at a time."""

    def __init__(self, independent: Dense) -> None:
        """Start from as many independent normals as there are coordinates."""
        self._dimension = self._cuts = len(independent)
        inverse = fmpq_mat([list(row) for row in independent]).inv()
        self.rays = primitive_rows(-whole_matrix(inverse).T)
        self.work = 0.0
        self._signs = ProductSigns(self.rays)
        self._histories = singletons(self._dimension)

    @property
    def is_mostly_simple(self) -> bool:
        """Whether most rays lie on no more cuts than they must."""
        is_simple = sizes(self._histories) == self._cuts - self._dimension + 1
        return bool(2 * is_simple.sum() > len(is_simple))

    def cut(self, normal: Matrix) -> Indices:
        """Add a normal. Returns the old rays that remain, which come first in `rays`."""
        (signs,) = self._signs.signs(normal[None])
        outside, inside = np.flatnonzero(signs > 0), np.flatnonzero(signs < 0)
        remaining = np.flatnonzero(signs <= 0)
        if not len(outside):
            return remaining
        histories = self._histories
        first, second = adjacent_pairs(histories, outside, inside, self._cuts, self._dimension)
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
        pairs = min(len(outside), len(inside)) * len(signs) * len(histories)
        self.work += tuning.WORK_OF_A_CUT + pairs / 1000 + _work_of_a_sum(sums) * len(first)
        return remaining


def _work_of_a_sum(sums: Matrix) -> float:
    """Python's integers cost a microsecond an entry, and more with the square of their length."""
    if sums.dtype != object:
        return 1
    return sums.shape[1] * (1 + (magnitude(sums[:1]).bit_length() / 300) ** 2)


class Insertion:
    """The method on normals of full rank, which can be paused between cuts.

    `work` is counted in units of about a microsecond, but from sizes alone.
    """

    def __init__(self, normals: Matrix, heights: Sequence[Rational] | None = None) -> None:
        normals = normals[_order(normals, heights)]
        first = independent_rows(normals)
        self.cone = Cone(normals[first].tolist())
        self._waiting = list(np.delete(normals, first, axis=0)[::-1])
        self._total, self._last_work = len(normals), 0.0

    @property
    def cuts_left(self) -> int:
        return len(self._waiting)

    @property
    def work_ahead(self) -> float:
        """If each cut to come costs what the last few did."""
        return self._last_work * len(self._waiting)

    def advance(self, most_work: float = inf) -> bool:
        """Cut until the cone's `work` is above `most_work`. True if no cut is left."""
        cone, waiting = self.cone, self._waiting
        while waiting and (before := cone.work) <= most_work:
            report("double description", self._total - len(waiting), self._total, len(cone.rays))
            cone.cut(waiting[-1])
            waiting.pop()
            self._last_work = (self._last_work + cone.work - before) / 2
        return not waiting

    def finish_within(self, most_work: float) -> bool:
        """As `advance`, but it stops as soon as the cuts to come look too dear."""
        while self._waiting and self.cone.work + self.work_ahead <= most_work:
            self.advance(self.cone.work)
        return not self._waiting


def _order(normals: Matrix, heights: Sequence[Rational] | None) -> Indices:
    """The order of the cuts. As sorted, degenerate input passes through small cones.

    But each of many scattered points would then be a vertex when it came. So they go outermost
    first, and most are inside the hull by their turn.
    """
    count, width = normals.shape
    if heights is not None and count > tuning.SCATTERED_ABOVE * width:
        floats = approximate(np.column_stack([normals, np.array(heights, dtype=object)]))
        with np.errstate(all="ignore"):
            points = floats[:, :-1] / floats[:, -1:]
            is_scattered = any(2 * len(np.unique(column)) > count for column in points.T)
            if is_scattered and (spread := whitened(points)) is not None:
                return np.argsort(-np.einsum("ij,ij->i", spread, spread), kind="stable")
    return np.arange(count)
