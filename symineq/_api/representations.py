"""Vertices, rays and lines, and the way back from them to constraints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.arguments import encode_whole, posed
from symineq._api.irrational import Polyhedron, Vectors, hull_of
from symineq._linalg import generators as exact
from symineq._linalg.rows import whole_numbers
from symineq._model.encoding import Encoding
from symineq._results.certificate import Certifiable, Certificate
from symineq._results.displayed import Displayed
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import unit_scaled
from symineq._sympy.matrices import exact_or_symbolic, nested_lists
from symineq._sympy.numbers import to_sympy
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import Symbols, numbered_symbols, symbol_list
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Generators(Displayed, Certifiable):
    """The set ``conv(vertices) + cone(rays) + span(lines)``, in the coordinates `symbols`.

    None can be left out. A set with lines has no true vertex; `vertices` then holds one point of
    each minimal face. An empty set has no generators.
    """

    symbols: tuple[sp.Expr, ...]
    vertices: Vectors
    rays: Vectors
    lines: Vectors

    def _whole_certificate(self) -> Certificate:
        from symineq._results.certifying import of_hull

        if (given := vars(self).get("_statement")) is None:
            raise InputError("these generators do not know their constraints: call `generators`")
        return of_hull(given, self.vertices, self.rays, self.lines)

    def _sheet(self, style: "Style") -> "Sheet":
        if not self.vertices:
            return [style.words("empty")]
        groups = {"vertex": self.vertices, "ray": self.rays, "line": self.lines}
        kinds = [kind for kind, vectors in groups.items() for _ in vectors]
        return style.table(kinds, self.symbols, self.vertices + self.rays + self.lines)


class Hull(System, Certifiable):
    """The `System` that `convex_hull` returns. It keeps its vertices, rays and lines."""

    _generators: Sequence[Sequence[Sequence[Any]]]

    def _whole_certificate(self) -> Certificate:
        from symineq._results.certifying import of_hull

        groups = ([[*map(_as_sympy, vector)] for vector in group] for group in self._generators)
        return of_hull(self._statement, *groups)

    def __repr__(self) -> str:
        return repr(system_of(self._statement))


def generators(
    constraints: Constraints,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Generators:
    """All the vertices, extreme rays and lines of a closed polyhedron.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> generators([x >= 0, y >= x, y >= 1])
    Generators(symbols=(x, y), vertices=((0, 1), (1, 1)), rays=((0, 1), (1, 1)), lines=())
    """
    from symineq._polyhedra.double_description import generators_of

    with limited(timeout, max_rows, progress):
        irrational = Polyhedron.of(statement := read_statement(constraints))
        for each in statement.constraints:
            if any(row.relation == "<" for row in each.rows()):
                raise InputError(
                    f"{each} is strict, and generators describe closed sets only: "
                    "take the system's `.closure()`, or write it with <="
                )
        if irrational:
            result = Generators(statement.symbols, *irrational.generators())
        else:
            encoding = encode_whole(statement)
            found = generators_of(encoding.rows, len(encoding.columns))
            result = Generators(encoding.columns, *map(_sympy_vectors, found))
        vars(result)["_statement"] = statement._replace(symbols=result.symbols)
        return result


def convex_hull(
    points: Any,
    rays: Any = (),
    lines: Any = (),
    symbols: Symbols | None = None,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Hull:
    """The minimal system for ``conv(points) + cone(rays) + span(lines)``.

    Rays or lines with no point start at the origin. The symbols default to ``x1, x2, ...``.

    Examples
    --------
    >>> convex_hull([(0, 0), (2, 0), (0, 1), (1, 0.25)])
    System([x1 >= 0, x2 >= 0, x1 + 2*x2 <= 2])
    """
    from symineq._polyhedra.double_description import facets_of
    from symineq._polyhedra.project import reading_order

    with limited(timeout, max_rows, progress):
        named = {"points": points, "rays": rays, "lines": lines}
        given = {name: _exact_vectors(matrix, name) for name, matrix in named.items()}
        widths = [len(vectors[0]) for vectors in given.values() if vectors]
        if symbols is None:
            symbols = numbered_symbols(widths[0] if widths else 0)
        encoding = Encoding((), symbol_list(symbols, "symbols"))
        width = len(encoding.columns)
        for name, vectors in given.items():
            if vectors and len(vectors[0]) != width:
                raise InputError(f"{name} have {len(vectors[0])} coordinates, not {width}")
        vertices = given["points"] or ([(0,) * width] if widths else [])
        groups = [vertices, given["rays"], given["lines"]]
        if any(isinstance(x, sp.Expr) for group in groups for vector in group for x in vector):
            numbers = [
                [list(map(exact_expression, vector)) for vector in group] for group in groups
            ]
            return _hull(hull_of(numbers, encoding.columns)._statement, numbers)
        rows = facets_of(exact.Generators(*groups), width)
        shown = [unit_scaled(encoding.linear(row))[0] for row in sorted(rows, key=reading_order)]
        constraints = tuple(SympyConstraint(index, (row,)) for index, row in enumerate(shown))
        return _hull(Statement(constraints, encoding.columns), groups)


def projection_cone(
    constraints: Constraints,
    variables: Symbols,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Vectors:
    """The extreme ways to add up the constraints so that `variables` cancel.

    Each vector holds a whole multiplier for each row, in the order of the constraints. The sums
    that they give describe the projection. A dependence among equations comes with both signs.

    Examples
    --------
    >>> from sympy.abc import a, b, x
    >>> projection_cone([x >= 0, 2*x <= a, x <= b], x)
    ((1, 0, 1), (2, 1, 0))
    """
    from symineq._polyhedra.double_description import extreme_rays

    with limited(timeout, max_rows, progress):
        statement = posed(constraints, variables)
        parts = [part for constraint in statement.constraints for part in constraint.rows()]
        for term, variable in SymbolTable(statement).query().nonlinear_terms.items():
            if variable is not None:
                raise InputError(
                    f"the coefficients of the variables must be rational, unlike {term}"
                )
        signs = [
            [-int(other == index) for other in range(len(parts))]
            for index, part in enumerate(parts)
            if part.relation != "=="
        ]
        cancelling = [
            whole_numbers(part.terms.get(variable, 0) for part in parts)[0]
            for variable in statement.variables
        ]
        rays, lines = extreme_rays(signs, cancelling, len(parts))
        return _sympy_vectors([*rays, *lines, *[[-value for value in line] for line in lines]])


def _hull(statement: Statement, groups: Sequence[Sequence[Sequence[Any]]]) -> Hull:
    hull = Hull.__new__(Hull)
    hull._statement, hull._generators = statement, groups
    return hull


def _as_sympy(number: Any) -> sp.Expr:
    return number if isinstance(number, sp.Expr) else to_sympy(number)


def _exact_vectors(matrix: Any, name: str) -> list[exact.Vector]:
    rows = nested_lists(matrix, name)
    return [
        tuple(exact_or_symbolic(row, f"row {index} of {name}")) for index, row in enumerate(rows)
    ]


def _sympy_vectors(vectors: Iterable[Iterable[Any]]) -> Vectors:
    number = cache(to_sympy)
    return tuple(tuple(map(number, vector)) for vector in vectors)
