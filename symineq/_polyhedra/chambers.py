"""The vertices of ``A x <= c(p)`` as affine functions of the parameters p, chamber by chamber.

At a generic p, the rows that are tight at a vertex fix it as a function of p. The *chamber* of p is
where all those functions still satisfy every row, and there they are all the vertices. Chambers
meet face to face and fill the set of feasible p, so all are reached by stepping across facets.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from symineq._linalg.dense import independent_rows, matrix_of, whole_matrix
from symineq._linalg.generators import Generators
from symineq._linalg.rows import ZERO, Point, Row, integer_row
from symineq._lp.feasibility import find_interior, is_feasible
from symineq._polyhedra.conversion import generators_of
from symineq._polyhedra.derivation import Contradiction, Derivation
from symineq._polyhedra.equalities import separate_equalities
from symineq._polyhedra.redundancy.pruning import prune
from symineq._runtime.limits import checkpoint, count_rows, report


class Vertex(NamedTuple):
    """A coordinate is a coefficient for each parameter, and then a constant."""

    coordinates: list[list[fmpq]]
    tight: frozenset[int]


class Chamber(NamedTuple):
    """`rows` are on the parameters. On a wall of the chamber, some of the `vertices` may meet."""

    rows: list[Row]
    vertices: list[Vertex]


def chambers_of(
    rows: Sequence[Row], width: int, parameters: int
) -> tuple[list[Chamber], Generators]:
    """Disjoint chambers; and generators whose rays and lines are the same for every p.

    The first `width` columns are variables, and no row is strict.
    """
    derivation = Derivation(rows)
    try:
        hull = separate_equalities(derivation, derivation.inputs, range(width))
    except Contradiction:
        return [], Generators([], [], [])
    equations = [node.row for node in hull.equations]
    walk = _Walk(rows, width, parameters, equations)
    first = walk.first_point(hull.interior)
    found = walk.all_from(first)
    halves = [[_half_open(row, first) for row in each.rows] for each in found]
    pairs = zip(halves, found, strict=True)
    return [Chamber(equations + half, each.vertices) for half, each in pairs], walk.generators


def _half_open(row: Row, origin: Point) -> Row:
    """A point on a wall goes to the chamber that it enters on its way to `origin`.

    Where `origin` lies on the plane of a wall, it is taken to be nudged along the axes in turn.
    """
    return row.with_relation("<") if (row.slack(origin) or -row.terms[0][1]) < 0 else row


class _Walk:
    """Parameters that the `equations` fix are substituted, so that chambers have an interior."""

    def __init__(
        self, rows: Sequence[Row], width: int, parameters: int, equations: Sequence[Row]
    ) -> None:
        self._rows, self._width = rows, width
        self._columns = range(width, width + parameters)
        table = matrix_of(rows, range(width + parameters)).tolist()
        normals = [row[:width] for row in table]
        bounds = [[*[fmpq(-value) for value in row[width:-1]], fmpq(row[-1])] for row in table]
        for equation in matrix_of(equations, self._columns).tolist():
            zero = [*equation[:-1], -equation[-1]]
            pivot = max(k for k, value in enumerate(zero[:-1]) if value)
            bounds = [
                [v - row[pivot] * w / zero[pivot] for v, w in zip(row, zero, strict=True)]
                for row in bounds
            ]
        self._free = sorted(set(self._columns) - {equation.terms[-1][0] for equation in equations})
        self._relations = [row.relation for row in rows]
        cone = [Row(tuple(t for t in row.terms if t[0] < width), 0, row.relation) for row in rows]
        self.generators = generators_of(cone, width)
        # Moving along a line can make its last coordinate 0, and then the set has vertices.
        for line in self.generators.lines:
            end = max(k for k, value in enumerate(line) if value)
            normals.append([int(k == end) for k in range(width)])
            bounds.append([ZERO] * (parameters + 1))
            self._relations.append("==")
        self._normals, self._bounds = normals, bounds
        self._matrices = _matrix(normals, width), _matrix(bounds, parameters + 1)
        self._vertices: dict[frozenset[int], tuple[Vertex, list[Row]] | None] = {}

    def first_point(self, interior: Point) -> Point:
        """A generic point near one inside. No plane contains the curve that it is sought on."""
        step = ZERO
        while True:
            point = {c: interior.get(c, ZERO) + step**k for k, c in enumerate(self._free, 1)}
            if self._chamber_at(point):
                return point
            step = step / 8 or fmpq(1, 2)

    def all_from(self, point: Point) -> list[Chamber]:
        found: list[Chamber] = []
        behind: dict[Row, list[Chamber]] = defaultdict(list)
        has_beyond: dict[Row, bool] = {}

        def add(chamber: Chamber) -> None:
            found.append(chamber)
            count_rows(len(found) * len(chamber.vertices))
            for row in chamber.rows:
                behind[row.opposite("<=")].append(chamber)

        add(self._chamber_at(point) or Chamber([], []))
        for done, chamber in enumerate(found):
            report("finding chambers", done, len(found), len(found))
            for wall in chamber.rows:
                if wall not in has_beyond:
                    has_beyond[wall] = is_feasible([*self._rows, wall.opposite("<")])
                if not has_beyond[wall]:
                    continue
                face = [row.with_relation("==") if row == wall else row for row in chamber.rows]
                middle = find_interior(face).point or {}
                if not any(_contains(other, middle) for other in behind[wall]):
                    add(self._beyond(wall, middle))
        return found

    def _beyond(self, wall: Row, middle: Point) -> Chamber:
        """The chamber on the other side, from shorter and shorter steps through the wall."""
        step = fmpq(1, max(abs(value) for _, value in wall.terms))
        while True:
            point = middle | {c: middle.get(c, ZERO) + step * value for c, value in wall.terms}
            if (chamber := self._chamber_at(point)) and _contains(chamber, middle):
                return chamber
            step /= 16

    def _chamber_at(self, point: Point) -> Chamber | None:
        """None if the point is infeasible, or on a wall."""
        values = _matrix([[point.get(column, ZERO)] for column in self._columns] + [[1]], 1)
        bounds = self._matrices[1] * values
        rows = [
            integer_row(dict(enumerate(normal)), bound, relation)[0]
            for normal, bound, relation in zip(
                self._normals, bounds.entries(), self._relations, strict=True
            )
        ]
        vertices, walls = [], dict[Row, None]()
        for corner in generators_of(rows, self._width).vertices:
            slacks = bounds - self._matrices[0] * _matrix([[value] for value in corner], 1)
            tight = frozenset(k for k, slack in enumerate(slacks.entries()) if not slack)
            if tight not in self._vertices:
                self._vertices[tight] = self._vertex(tight)
            if (vertex := self._vertices[tight]) is None:
                return None
            vertices.append(vertex[0])
            walls |= dict.fromkeys(vertex[1])
        if not vertices:
            return None
        derivation = Derivation(list(walls))
        return Chamber([node.row for node in prune(derivation, derivation.inputs, point)], vertices)

    def _vertex(self, tight: frozenset[int]) -> tuple[Vertex, list[Row]] | None:
        """With the rows that say where it is one. None unless its rows meet for every p."""
        checkpoint()
        order, size = sorted(tight), len(self._columns) + 1
        normals = _matrix([self._normals[k] for k in order], self._width)
        basis = [order[k] for k in independent_rows(whole_matrix(normals))]
        square = _matrix([self._normals[k] for k in basis], self._width)
        coordinates = square.solve(_matrix([self._bounds[k] for k in basis], size))
        slacks = (self._matrices[1] - self._matrices[0] * coordinates).tolist()
        if any(any(slacks[k]) for k in tight):
            return None
        rows = [
            integer_row(
                {c: -v for c, v in zip(self._columns, slack, strict=False)}, slack[-1], "<="
            )
            for slack in slacks
            if any(slack[:-1])
        ]
        return Vertex(coordinates.tolist(), tight), [row for row, _ in rows]


def _contains(chamber: Chamber, point: Point) -> bool:
    return all(row.holds_at(point) for row in chamber.rows)


def _matrix(rows: Sequence[Sequence[fmpq | int]], width: int) -> fmpq_mat:
    return fmpq_mat(len(rows), width, [value for row in rows for value in row])
