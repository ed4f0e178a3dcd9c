"""The convex hull method on a large sparse model as it is given, equations included.

Substituting hundreds of equations would make its rows dense and their numbers huge. Here one warm
linear program answers every question, and the only dense objects are in the few kept columns.
"""

from collections.abc import Sequence, Set

import numpy as np

from symineq._linalg.algebra import echelon, null_space
from symineq._linalg.dense import integer_matrix
from symineq._linalg.rows import ZERO, Row, columns_of, whole_numbers
from symineq._lp.program import LinearProgram, Outcome
from symineq._lp.support import separations
from symineq._polyhedra.derivation import Contradiction, Derivation, Node
from symineq._polyhedra.double_description import Cone
from symineq._runtime import tuning
from symineq._runtime.limits import report


class SparseHull:
    """For rows none of which is strict. A point x is ``(x, -1)`` and a ray ``(x, 0)``."""

    def __init__(self, derivation: Derivation, nodes: Sequence[Node], targets: Set[int]) -> None:
        self._derivation, self._nodes = derivation, nodes
        rows = [node.row for node in nodes]
        self._kept = [column for column in columns_of(rows) if column not in targets]
        self._program = LinearProgram(rows)

    def rows(self) -> list[Node]:
        """The facets, and each equation as two inequalities. Raises `Contradiction` if empty."""
        self._derivation.step += 1
        self._derivation.counts["hulls"] += 1
        outcome = self._program.maximize()
        if outcome.status == "infeasible":
            raise Contradiction(self._sum(outcome))
        vectors, sides = self._span(outcome)
        # Within the affine hull, these coordinates fix the others.
        free = [k - 1 for k in echelon([[v[-1], *v[:-1]] for v in vectors]).pivots[1:]]
        self._kept = [self._kept[k] for k in free]
        return sides + self._facets([[v[k] for k in (*free, -1)] for v in vectors])

    def _span(self, first: Outcome) -> tuple[list[list[int]], list[Node]]:
        """Independent vectors that span the projection, and the rows that keep it in their span."""
        width = len(self._kept) + 1
        vectors, sides = [self._vector(first)], list[Node]()
        normals: list[list[int]] = []
        while len(vectors) + len(normals) < width:
            report("finding the affine hull", len(vectors) + len(normals), width, len(self._nodes))
            plane = null_space([*vectors, *normals], width)[0]
            bounds = []
            for row in (self._row(plane), self._row(plane).opposite("<=")):
                outcome = self._program.maximize(row.terms)
                if outcome.status == "unbounded" or outcome.value > row.bound:
                    vectors.append(self._vector(outcome))
                    break
                bounds.append(outcome)
            else:
                sides += map(self._sum, bounds)
                normals.append(plane)
        return vectors, sides

    def _facets(self, vectors: list[list[int]]) -> list[Node]:
        cone, facets = Cone(vectors), list[Node]()
        is_settled = np.zeros(len(vectors), dtype=bool)
        while len(waiting := np.flatnonzero(~is_settled & (cone.rays[:, :-1] != 0).any(axis=1))):
            report("growing the hull", len(cone.rays) - len(waiting), len(cone.rays), len(facets))
            waiting = waiting[: tuning.SPARSE_HULL_BATCH]
            rows, beyond = list(map(self._row, cone.rays[waiting].tolist())), []
            self._derivation.counts["hull_facets_tried"] += len(rows)
            for index, row, outcome in zip(
                waiting, rows, separations(self._program, rows), strict=True
            ):
                if outcome and (outcome.status == "unbounded" or outcome.value > row.bound):
                    beyond.append(self._vector(outcome))
                elif outcome:
                    facets.append(self._sum(outcome))
                    is_settled[index] = True
            for vector in integer_matrix(beyond, len(vectors)):
                remaining = cone.cut(vector)
                added = np.zeros(len(cone.rays) - len(remaining), dtype=bool)
                is_settled = np.concatenate([is_settled[remaining], added])
        return facets

    def _vector(self, outcome: Outcome) -> list[int]:
        values, last = (outcome.ray, 0) if outcome.status == "unbounded" else (outcome.point, -1)
        return whole_numbers([*[values.get(column, ZERO) for column in self._kept], last])[0]

    def _row(self, vector: list[int]) -> Row:
        return Row(tuple((c, v) for c, v in zip(self._kept, vector, strict=False) if v), vector[-1])

    def _sum(self, outcome: Outcome) -> Node:
        weights = sorted(outcome.multipliers.items())
        return self._derivation.add_sum((self._nodes[index], weight) for index, weight in weights)
