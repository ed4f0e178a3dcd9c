"""The exact test that a permutation of a cone's normals is a symmetry."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from symineq._linalg.dense import Matrix, independent_rows, primitive_rows, product, whole_matrix
from symineq._linalg.rows import ONE, Rational
from symineq._polyhedra.symmetry.group import Permutation


class LinearMaps:
    """For `normals` of full column rank.

    If the normals are points and directions, `heights` says how far each is from the hyperplane
    at infinity, and only maps that keep heights count. Those are the affine ones.
    """

    def __init__(self, normals: Matrix, heights: Sequence[Rational] | None = None) -> None:
        self.normals, self._heights = normals, heights
        self._directions = primitive_rows(normals)
        self._basis = independent_rows(normals)
        self._inverse = fmpq_mat(normals[self._basis].tolist()).inv()
        self.coordinates = product(normals, whole_matrix(self._inverse))
        self._links = self._spanning_forest()

    def of(self, permutation: Permutation) -> Matrix | None:
        """C such that each row of ``normals @ C`` points the way of ``normals[permutation]``.

        C takes each basis row to a multiple of its image. A row with two nonzero coordinates in
        that basis fixes the ratio of their multiples, so there is one candidate to try.
        """
        targets = permutation[self._basis]
        images = fmpq_mat(self.normals[targets].tolist())
        try:
            inverse = images.inv()
        except ZeroDivisionError:
            return None
        linking = permutation[[row for _, _, row in self._links]]
        new = fmpq_mat(self.normals[linking].tolist()) * inverse
        factors = [ONE] * len(targets)
        forced = self._forced_factors(targets.tolist())
        for position, (column, parent, row) in enumerate(self._links):
            if parent == column:
                factors[column] = forced.get(column, ONE)
            elif new[position, parent]:
                ratio = fmpq(int(self.coordinates[row, parent]), int(self.coordinates[row, column]))
                factors[column] = factors[parent] * ratio * new[position, column]
                factors[column] /= new[position, parent]
        if min(factors) <= 0 or any(factors[column] != f for column, f in forced.items()):
            return None
        diagonal = fmpq_mat(len(factors), len(factors))
        for column, factor in enumerate(factors):
            diagonal[column, column] = factor
        matrix = whole_matrix(self._inverse * diagonal * images)
        moved = primitive_rows(product(self.normals, matrix))
        return matrix if np.array_equal(moved, self._directions[permutation]) else None

    def _forced_factors(self, targets: list[int]) -> dict[int, fmpq]:
        """The multiples that keep heights. A point that would become a direction gets 0."""
        if (heights := self._heights) is None:
            return {}
        return {
            column: fmpq(heights[source]) / heights[target] if heights[target] else fmpq(0)
            for column, (source, target) in enumerate(zip(self._basis, targets, strict=True))
            if heights[source] or heights[target]
        }

    def _spanning_forest(self) -> list[tuple[int, int, int]]:
        """``(column, parent, row with both)``, parents first. A root is its own parent."""
        is_used, heights = self.coordinates != 0, self._heights
        waiting = list(range(len(self._basis)))
        if heights is not None:
            waiting.sort(key=lambda column: not heights[self._basis[column]])
        links: list[tuple[int, int, int]] = []
        while waiting:
            root = waiting.pop(0)
            tree = [(root, root, 0)]
            for parent, _, _ in tree:
                shared = is_used[:, waiting] & is_used[:, parent, None]
                found = zip(waiting, shared.argmax(0).tolist(), shared.any(0), strict=True)
                tree += [(column, parent, row) for column, row, is_linked in found if is_linked]
                waiting = [column for column in waiting if all(column != c for c, _, _ in tree)]
            links += tree
        return links
