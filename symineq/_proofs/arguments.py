"""The steps that bring in symbols, and the data of the arguments that take several at once."""

from collections.abc import Sequence, Set
from functools import cached_property
from typing import Any

from symineq._linalg.dense import Matrix, integer_matrix, matrix_of, product
from symineq._linalg.rows import ZERO, Row, columns_of, combine, whole_numbers
from symineq._lp.feasibility import find_point
from symineq._lp.program import LinearProgram
from symineq._polyhedra.rays import extreme_rays
from symineq._proofs.nodes import Nodes
from symineq._proofs.steps import Lemma, Step, proved
from symineq._runtime.limits import report
from symineq.errors import InternalError

Vector = list[int]


def let(
    nodes: Nodes,
    symbols: Sequence[int],
    premises: Sequence[int],
    rows: Sequence[int],
    rank: tuple[int, ...],
    **argument: Any,
) -> Lemma:
    """That where the premises hold, the new symbols have values which satisfy the rows."""
    premise, result = (nodes.all_of(dict.fromkeys(part)) for part in (premises, rows))
    fields = {"let": symbols, "if": premise, "then": result, **argument}
    return proved(Step((-premise, result), fields, rank=rank))


def extreme_sums(rows: Sequence[Row], targets: Set[int]) -> list[Row]:
    """The sums of inequalities that cancel the targets, by extreme rays of the multipliers."""
    signs = [[-int(j == k) for j in range(len(rows))] for k in range(len(rows))]
    cancelling = [[row.coefficient(column) for row in rows] for column in sorted(targets)]
    rays, _ = extreme_rays(signs, cancelling, len(rows))
    return [combine((r, w) for r, w in zip(rows, ray, strict=True) if w)[0] for ray in rays]


class Lifts:
    """The generators of a projection, each extended to a solution of the rows.

    A vector is a margin for strict rows, a scale, the `kept` columns and then the `targets`.
    """

    def __init__(self, rows: Sequence[Row], projection: Sequence[Row], targets: Set[int]) -> None:
        self._rows, self._projection, self.targets = rows, projection, sorted(targets)
        self.kept = [column for column in columns_of([*rows, *projection]) if column not in targets]
        blank = [0] * len(self.kept)
        inequalities, equations = [[1, -1, *blank]], list[Vector]()
        (inequalities if any(row.is_strict for row in rows) else equations).append([-1, 0, *blank])
        for row in projection:
            normal = [int(row.is_strict), -row.bound, *map(row.coefficient, self.kept)]
            (equations if row.is_equation else inequalities).append(normal)
        rays, self.lines = extreme_rays(inequalities, equations, len(self.kept) + 2)
        self._rays = [*rays, *self.lines, *[[-x for x in line] for line in self.lines]]

    def vectors(self) -> list[Vector]:
        found: list[Vector] = []
        for ray in self._rays:
            report("lifting the generators", len(found), len(self._rays), len(self._rays))
            found.append(self._furthest(ray) or self._extended(ray))
        return found

    def _furthest(self, vector: Vector) -> Vector | None:
        """A vertex is the one furthest point along the sum of its facets' normals.

        So one linear program, warm from the last vertex, finds most of them.
        """
        margin, scale, *values = vector
        if margin or not scale or self.lines:
            return None
        slacks = product(self._facets, integer_matrix([[*values, -scale]], len(values) + 1).T)
        normal = self._facets[slacks[:, 0] == 0, :-1].astype(object).sum(axis=0)
        objective = tuple((c, int(v)) for c, v in zip(self.kept, normal, strict=True) if v)
        point = self._program.maximize(objective).point
        found = [point.get(column, ZERO) * scale for column in (*self.kept, *self.targets)]
        return whole_numbers([0, scale, *found])[0] if found[: len(values)] == values else None

    @cached_property
    def _facets(self) -> Matrix:
        return matrix_of(self._projection, self.kept)

    @cached_property
    def _program(self) -> LinearProgram:
        return LinearProgram(self._rows)

    def _extended(self, vector: Vector) -> Vector:
        margin, scale, *values = vector
        given = dict(zip(self.kept, values, strict=True))
        rows = [
            Row(
                tuple(term for term in row.terms if term[0] not in given),
                row.bound * scale - sum(v * given[c] for c, v in row.terms if c in given),
                "<=" if row.is_strict and not margin else row.relation,
            )
            for row in self._rows
        ]
        point = find_point(rows).point
        if point is None:
            raise InternalError("a point of the projection extends to no solution")
        return whole_numbers([*vector, *[point.get(column, ZERO) for column in self.targets]])[0]
