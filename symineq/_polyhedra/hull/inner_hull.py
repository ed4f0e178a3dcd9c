"""The convex hull method (Lassez and Lassez): projection with no intermediate systems.

Points of the projection span an inner hull. A linear program tests each facet of that hull: either
its duals derive the facet, which is then one of the projection, or its point lies beyond it.
"""

from collections.abc import Sequence, Set

import numpy as np

from symineq._linalg.algebra import echelon, primitive, transposed
from symineq._linalg.dense import Indices, Matrix, integer_matrix, matrix_of
from symineq._linalg.rows import ZERO, Point, Row, columns_of, whole_numbers
from symineq._lp.separation import Homogeneous, SeparationOracle
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.double_description import Cone
from symineq._polyhedra.redundancy.pruning import prune
from symineq._runtime import tuning
from symineq._runtime.limits import report


def with_margin(
    rows: list[Row], targets: Set[int]
) -> tuple[list[Row], list[int], list[int], int | None]:
    """The rows made weak, the columns to keep, the others, and the margin's column if it has one.

    If some row is strict, a new last column to keep is the margin by which those hold.
    """
    columns, margin = columns_of(rows), None
    kept = [column for column in columns if column not in targets]
    if any(row.is_strict for row in rows):
        kept.append(margin := columns[-1] + 1)
        rows = [Row(r.terms + ((margin, 1),) * r.is_strict, r.bound) for r in rows]
    return rows, kept, [column for column in columns if column in targets], margin


class InnerHull:
    """The projection of inequalities that are all slack at `interior`, grown a round at a time.

    Everything is homogeneous: a point x is the vector ``(x, -1)`` and a ray ``(x, 0)``, so that a
    row ``(a, b)`` holds where its product with the vector is at most 0. Strict rows get a margin,
    which is kept as one more column; a facet that involves it is strict.
    """

    def __init__(
        self, derivation: Derivation, nodes: Sequence[Node], targets: Set[int], interior: Point
    ) -> None:
        self.work = 0
        self._derivation = derivation
        self._nodes = nodes
        self._interior = interior
        rows, self._kept, hidden, self._margin = with_margin([node.row for node in nodes], targets)
        columns = [*self._kept, *hidden]
        point = [interior.get(column, ZERO) for column in columns]
        self._oracle = SeparationOracle(matrix_of(rows, columns), point, len(self._kept))
        self._cone = self._first_cone(whole_numbers([*point, -1])[0], rows)
        self._beyond: list[Matrix] = []
        self._facets: dict[Homogeneous, Node | None] = {}
        self._is_settled = np.zeros(len(self._cone.rays), dtype=bool)

    def grow(self, most_work: float) -> list[Node] | None:
        """The minimal projection; or None once `work`, roughly the facets tried, is too much."""
        while len(waiting := np.flatnonzero(~self._is_settled)):
            if self.work > most_work:
                return None
            if self._beyond:
                self._add_vector(self._beyond.pop())
                continue
            rays = len(self._cone.rays)
            report("growing the hull", rays - len(waiting), rays, rays)
            self._test_facets(waiting[: max(tuning.FIRST_HULL_BATCH, rays // 2)])
        derivation = self._derivation
        derivation.counts["hulls"] += 1
        facets = [node for node in self._facets.values() if node is not None]
        derivation.step += 1
        for node in set(facets).difference(self._nodes):
            node.step = derivation.step
        derivation.record([node for node in facets if node.step == derivation.step])
        return prune(derivation, facets, self._interior) if self._margin is not None else facets

    def _first_cone(self, inside: list[int], rows: list[Row]) -> Cone:
        """The hull of the extreme points along the axes, the lines, and a seed simplex."""
        width = len(self._kept)
        axes = [[sign * (j == k) for j in range(width)] for k in range(width) for sign in (1, -1)]
        centre = [*inside[:width], inside[-1]]
        planes = [
            [*[-centre[-1] * v for v in axis], sum(map(int.__mul__, axis, centre))] for axis in axes
        ]
        points = [*self._oracle.lines, *self._oracle.guesses(integer_matrix(planes, width + 1))]
        # Each row has slack 1 or more at `inside`, so steps this fine stay within them all.
        fine = 1 + max(abs(value) for row in rows for _, value in row.terms)
        seed_simplex = [
            [fine * v + (j == k) for j, v in enumerate(centre)] for k in range(-1, width)
        ]
        vectors = [*points, *seed_simplex]
        first = echelon(transposed(vectors)).pivots
        cone = Cone([vectors[index] for index in first])
        for vector in integer_matrix(
            [v for k, v in enumerate(points) if k not in first], width + 1
        ):
            cone.cut(vector)
        return cone

    def _test_facets(self, waiting: Indices) -> None:
        cone = self._cone
        candidates = cone.rays[waiting]
        beyond: dict[Homogeneous, None] = {}
        self.work += len(waiting) // 2
        for index, row, answer in zip(
            waiting.tolist(), candidates.tolist(), self._oracle.answers(candidates), strict=True
        ):
            if isinstance(answer, tuple):
                beyond[answer] = None
            else:
                self._facets[tuple(row)] = self._node(row, answer)
                self._is_settled[index] = True
        self._beyond = list(integer_matrix(list(beyond), cone.rays.shape[1]))

    def _add_vector(self, vector: Matrix) -> None:
        remaining = self._cone.cut(vector)
        added = np.zeros(len(self._cone.rays) - len(remaining), dtype=bool)
        self._is_settled = np.concatenate([self._is_settled[remaining], added])
        self.work += len(added) // 2 + len(remaining) // 400
        self._derivation.counts["hull_facets_tried"] += len(added)

    def _node(self, facet: list[int], weights: dict[int, int]) -> Node | None:
        """None for the row ``0 <= 1``, which is a facet at infinity."""
        terms = [(column, value) for column, value in zip(self._kept, facet, strict=False) if value]
        is_strict = bool(terms) and terms[-1][0] == self._margin
        if len(terms) == is_strict:
            return None
        parents = tuple((self._nodes[index], weight) for index, weight in weights.items())
        if len(parents) == 1:
            return parents[0][0]
        *values, bound = primitive(
            [*[value for _, value in terms[: len(terms) - is_strict]], facet[-1]]
        )
        columns = [column for column, _ in terms]
        row = Row(tuple(zip(columns, values, strict=False)), bound, "<" if is_strict else "<=")
        size = sum(weight * node.row.coefficient(columns[0]) for node, weight in parents)
        return Node(row, parents, size // values[0], "combination")
