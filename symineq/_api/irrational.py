"""The geometry of a polyhedron whose coefficients are algebraic numbers."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import sympy as sp

from symineq._algebraic.cones import Vector, dot, echelon, extreme_rays
from symineq._algebraic.field import NumberField
from symineq._algebraic.program import FieldRow, solution, tight_rows
from symineq._api.arguments import require_linear
from symineq._linalg.rows import Relation, whole_numbers
from symineq._model.constraints import Label
from symineq._model.field_encoding import FieldEncoding
from symineq._model.linear import FALSE, added, comparison, scaled
from symineq._results.system import System, system_of
from symineq._sympy.algebraic import expression_of_element, in_one_field, shortened_row
from symineq._sympy.collecting import collected
from symineq._sympy.constraints import read_constraints
from symineq._sympy.expressions import relational_of, unit_scaled
from symineq._sympy.forms import multiplied_out
from symineq._sympy.kinds import is_constant
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import admitted
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._linalg.dense import Mask

Vectors = tuple[tuple[sp.Expr, ...], ...]
_ONLY_ALGEBRAIC = "this call takes rational numbers and algebraic numbers of low degree only"


class Polyhedron:
    """In the space of all the statement's symbols."""

    def __init__(self, statement: Statement, encoding: FieldEncoding) -> None:
        self.statement, self._encoding = statement, encoding
        self.field, self.rows, self._width = encoding.field, encoding.rows, encoding.width

    @staticmethod
    def of(statement: Statement) -> "Polyhedron | None":
        """None if its numbers are all rational, or if it is no polyhedron of real symbols."""
        rows = [(each, row) for each in statement.constraints for row in each.parts]
        plain = set(statement.symbols)
        others = [(each, t) for each, row in rows for t in row.terms if t not in plain]
        if not others or any(symbol.is_integer for symbol in statement.symbols):
            return None
        for each in statement.constraints:
            each.rows()
        query = require_linear(statement.posed(statement.symbols))
        if (encoding := FieldEncoding.of(query)) is not None:
            return Polyhedron(statement, encoding)
        for each, term in others:
            factors = [part for part in sp.Mul.make_args(term) if part not in plain]
            if not (all(map(is_constant, factors)) and in_one_field(factors)):
                raise InputError(f"{each} involves {term}, but {_ONLY_ALGEBRAIC}")
        raise InputError(f"the constants together are of too high a degree: {_ONLY_ALGEBRAIC}")

    @cached_property
    def _cone(self) -> list[Vector]:
        """The rows as normals of the cone in which a point x is ``(1, x)``."""
        return [(-row.bound, *row.normal) for row in self.rows]

    @cached_property
    def cone_rays(self) -> tuple[list[Vector], list[Vector], list[Vector]]:
        """The vertices, rays and lines, in that cone."""
        above = (self.field.number(-1), *[self.field.number(0)] * self._width)
        pairs = list(zip(self._cone, self.rows, strict=True))
        inequalities, equations = (
            [normal for normal, row in pairs if (row.relation == "==") == side]
            for side in (False, True)
        )
        rays, lines = extreme_rays(self.field, [above, *inequalities], equations, self._width + 1)
        vertices = [ray for ray in rays if ray[0]]
        return (vertices, [ray for ray in rays if not ray[0]], lines) if vertices else ([], [], [])

    def generators(self) -> tuple[Vectors, Vectors, Vectors]:
        vertices, rays, lines = (tuple(_written(v[1:]) for v in group) for group in self.cone_rays)
        return vertices, rays, lines

    def tight_at_generators(self) -> "Mask":
        import numpy as np

        vectors = [vector for group in self.cone_rays for vector in group]
        is_tight = [[not dot(normal, vector) for normal in self._cone] for vector in vectors]
        return np.array(is_tight, dtype=bool).reshape(len(vectors), len(self.rows))

    def implicit_equalities(self) -> tuple[Label, ...]:
        tight = tight_rows(self.field, self.rows, self._width)
        pairs = enumerate(zip(self._encoding.labels, self.rows, strict=True))
        return tuple(
            name
            for k, (name, row) in pairs
            if row.relation != "==" and (tight is None or k in tight)
        )

    def equations(self) -> list[Vector] | None:
        """Those of the affine hull, each as its bound and then its normal. None if it is empty."""
        tight = tight_rows(self.field, self.rows, self._width)
        rows = [self.rows[index] for index in sorted(tight or ())]
        return (
            None if tight is None else list(echelon([(r.bound, *r.normal) for r in rows]).values())
        )

    def affine_hull(self) -> System:
        equations = self.equations()
        return _system(
            None if equations is None else [(e, "==") for e in equations], self.statement.symbols
        )

    def is_strongly_solvable(self) -> bool:
        zero = self.field.number(0)
        normals = [row.normal for row in self.rows if row.relation == "=="]
        entering = [
            FieldRow(normal, zero, "==" if kind == "==" else "<") for normal, _, kind in self.rows
        ]
        return (
            len(echelon(normals)) == len(normals)
            and solution(self.field, entering, self._width) is not None
        )


def hull_of(groups: Sequence[Sequence[Sequence[sp.Expr]]], symbols: Sequence[sp.Expr]) -> System:
    """Of points, of which there is one at least, rays and lines."""
    entries = list({entry: None for group in groups for vector in group for entry in vector})
    numbers = [admitted(entry) for entry in entries]
    for number in numbers:
        if not (is_constant(number) and in_one_field([number])):
            raise InputError(f"a coordinate is {number}, but {_ONLY_ALGEBRAIC}")
    if (found := in_one_field(numbers)) is None:
        raise InputError(f"the coordinates together are of too high a degree: {_ONLY_ALGEBRAIC}")
    field: NumberField = found[0]
    images = dict(zip(entries, found[1], strict=True))
    points, rays, lines = (
        [(field.number(first), *map(images.__getitem__, vector)) for vector in group]
        for first, group in zip((-1, 0, 0), groups, strict=True)
    )
    facets, equations = extreme_rays(field, [*points, *rays], lines, len(symbols) + 1)
    facets.sort(key=lambda row: (sum(map(bool, row[1:])), [not value for value in row[1:]]))
    rows: list[tuple[Vector, Relation]] = [(equation, "==") for equation in equations]
    return _system([*rows, *[(facet, "<=") for facet in facets if any(facet[1:])]], symbols)


def _written(vector: Vector) -> tuple[sp.Expr, ...]:
    return tuple(map(expression_of_element, vector))


def _system(rows: Iterable[tuple[Vector, Relation]] | None, symbols: Sequence[sp.Expr]) -> System:
    """None stands for the empty set."""
    written = [FALSE] if rows is None else []
    for vector, relation in rows or ():
        size = abs(next(filter(None, vector[1:])))
        bound, *normal = _written(tuple(value / size for value in vector))
        parts = [multiplied_out(sp.expand_mul(a * x)) for a, x in zip(normal, symbols, strict=True)]
        row = shortened_row(comparison(added(*parts, scaled(multiplied_out(bound), -1)), relation))
        whole = scaled(row.excess, whole_numbers(row.excess.values())[1])
        written.append(unit_scaled(comparison(collected(whole), relation))[0])
    return system_of(
        Statement(tuple(read_constraints(map(relational_of, written))), tuple(symbols))
    )
