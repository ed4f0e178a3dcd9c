"""The geometry of a polyhedron whose coefficients are algebraic numbers."""

from collections.abc import Iterable, Sequence

import sympy as sp

from symineq._algebraic.cones import Vector, echelon, extreme_rays
from symineq._algebraic.field import NumberField
from symineq._algebraic.program import FieldRow, solution, tight_rows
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
from symineq._sympy.symbols import is_symbol
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

Vectors = tuple[tuple[sp.Expr, ...], ...]
_IN_REACH = "this call takes rational numbers, and algebraic ones of modest degree, only"


class Polyhedron:
    """In the space of all the statement's symbols."""

    def __init__(self, statement: Statement, encoding: FieldEncoding) -> None:
        self.statement, self._encoding = statement, encoding
        self._field, self._rows, self._width = encoding.field, encoding.rows, encoding.width

    @staticmethod
    def of(statement: Statement) -> "Polyhedron | None":
        """None if its numbers are all rational, or if it is no polyhedron of real symbols."""
        rows = [(each, row) for each in statement.constraints for row in each.parts]
        odd = [
            (each, t) for each, row in rows for t in row.terms if not (t.is_Symbol or is_symbol(t))
        ]
        if not odd or any(symbol.is_integer for symbol in statement.symbols):
            return None
        for each in statement.constraints:
            each.rows()
        query = SymbolTable(statement.posed(statement.symbols)).query()
        query.nonlinear_terms  # noqa: B018 (raises if it is not even linear)
        if (encoding := FieldEncoding.of(query)) is not None:
            return Polyhedron(statement, encoding)
        for each, term in odd:
            factors = [part for part in sp.Mul.make_args(term) if not is_symbol(part)]
            if not (all(map(is_constant, factors)) and in_one_field(factors)):
                raise InputError(f"{each} holds {term}, and {_IN_REACH}")
        raise InputError(f"the constants together are of too high a degree: {_IN_REACH}")

    def generators(self) -> tuple[Vectors, Vectors, Vectors]:
        field = self._field
        cone = [((-row.bound, *row.normal), row.relation == "==") for row in self._rows]
        above = (field.number(-1), *[field.number(0)] * self._width)
        inequalities, equations = (
            [v for v, is_so in cone if is_so == side] for side in (False, True)
        )
        rays, lines = extreme_rays(field, [above, *inequalities], equations, self._width + 1)
        groups = [r for r in rays if r[0]], [r for r in rays if not r[0]], lines
        vertices, directions, spans = (tuple(_written(v[1:]) for v in group) for group in groups)
        return (vertices, directions, spans) if vertices else ((), (), ())

    def implicit_equalities(self) -> tuple[Label, ...]:
        tight = tight_rows(self._field, self._rows, self._width)
        pairs = enumerate(zip(self._encoding.labels, self._rows, strict=True))
        return tuple(
            name
            for k, (name, row) in pairs
            if row.relation != "==" and (tight is None or k in tight)
        )

    def equations(self) -> list[Vector] | None:
        """Those of the affine hull, each as its bound and then its normal. None if it is empty."""
        tight = tight_rows(self._field, self._rows, self._width)
        rows = [self._rows[index] for index in sorted(tight or ())]
        return (
            None if tight is None else list(echelon([(r.bound, *r.normal) for r in rows]).values())
        )

    def affine_hull(self) -> System:
        equations = self.equations()
        return _system(
            None if equations is None else [(e, "==") for e in equations], self.statement.symbols
        )

    def is_strongly_solvable(self) -> bool:
        zero = self._field.number(0)
        normals = [row.normal for row in self._rows if row.relation == "=="]
        entering = [
            FieldRow(normal, zero, "==" if kind == "==" else "<") for normal, _, kind in self._rows
        ]
        return (
            len(echelon(normals)) == len(normals)
            and solution(self._field, entering, self._width) is not None
        )


def hull_of(groups: Sequence[Sequence[Sequence[sp.Expr]]], symbols: Sequence[sp.Expr]) -> System:
    """Of points, of which there is one at least, rays and lines."""
    entries = list({entry: None for group in groups for vector in group for entry in vector})
    numbers = [admitted(entry) for entry in entries]
    for number in numbers:
        if not (is_constant(number) and in_one_field([number])):
            raise InputError(f"a coordinate is {number}, and {_IN_REACH}")
    if (found := in_one_field(numbers)) is None:
        raise InputError(f"the coordinates together are of too high a degree: {_IN_REACH}")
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
