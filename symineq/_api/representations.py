"""`convex_hull`: from vertices, rays and lines, or from a union, to constraints."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.arguments import encode_whole
from symineq._api.checkpoints import journal_of, warn_of_no_checkpoint
from symineq._api.convex_pieces import convex_pieces, parametric_hull, weakened
from symineq._api.files import FilePath
from symineq._api.irrational import Polyhedron, Vectors, hull_of
from symineq._linalg import generators as exact
from symineq._linalg.rows import Row
from symineq._model.encoding import Encoding
from symineq._results.certificate import Certifiable, Certificate
from symineq._results.projection import Projection
from symineq._results.set_operations import union
from symineq._results.system import Constraints, System, read_operands, system_of
from symineq._runtime.limits import ProgressOption, limited, without_collection
from symineq._runtime.parallel import parallel
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import unit_scaled
from symineq._sympy.matrices import Matrices, exact_or_symbolic, nested_lists
from symineq._sympy.numbers import to_sympy
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import Symbols, numbered_symbols, symbol_list
from symineq._sympy.unknowns import flattened
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._polyhedra.conversion import FacetMatrices


class Hull(System, Certifiable):
    """The `System` that `convex_hull` returns. It keeps its vertices, rays and lines."""

    _generators: Sequence[Sequence[Sequence[Any]]]
    _columns: tuple[sp.Expr, ...] = ()
    _matrices: "FacetMatrices | None" = None

    @cached_property
    def _statement(self) -> Statement:  # type: ignore[override]
        """Rational facets stay in arrays until something needs them as rows."""
        with limited(), without_collection():
            return _statement_of(self._matrices.rows() if self._matrices else [], self._columns)

    @property
    def symbols(self) -> tuple[sp.Expr, ...]:
        """The coordinates, in order."""
        return self._columns if self._matrices else super().symbols

    def __len__(self) -> int:
        return sum(map(len, self._matrices)) if self._matrices else super().__len__()

    def to_matrix(self, symbols: Symbols | None = None) -> Matrices:
        """``(A, b, A_eq, b_eq)`` as lists of exact numbers. See `System.to_matrix`."""
        from symineq._sympy.arrays import integers_of

        with limited():
            columns = (
                self.symbols if symbols is None else symbol_list(symbols, "symbols", self.symbols)
            )
            if self._matrices is None or set(columns) != set(self._columns):
                return super().to_matrix(columns)
            # The rows with one term come first, and are written with the coefficient 1.
            facets = self._matrices.inequalities
            short = int(((facets[:, :-1] != 0).sum(axis=1) <= 1).sum())
            first = self._matrices._replace(inequalities=facets[:short]).rows()
            A, b, A_eq, b_eq = system_of(_statement_of(first, self._columns)).to_matrix(columns)
            A += integers_of(facets[short:, [self._columns.index(each) for each in columns]])
            return A, b + integers_of(facets[None, short:, -1])[0], A_eq, b_eq

    def _whole_certificate(self) -> Certificate:
        from symineq._results.certifying import of_hull

        groups = ([[*map(_as_sympy, vector)] for vector in group] for group in self._generators)
        return of_hull(self._statement, *groups)

    def __repr__(self) -> str:
        return repr(system_of(self._statement))


def convex_hull(
    points: Any,
    rays: Any = (),
    lines: Any = (),
    symbols: Symbols | None = None,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: FilePath | None = None,
) -> Hull | Projection:
    """The minimal system for ``conv(points) + cone(rays) + span(lines)``.

    Rays or lines with no point start at the origin. The symbols default to ``x1, x2, ...``.

    In place of `points` there may be constraints, such as a union, or a list of `System` objects.
    The answer is their closed convex hull. Symbols that are not in `symbols` are parameters.

    Examples
    --------
    >>> from sympy.abc import x
    >>> convex_hull((abs(x) < 1) | (abs(x - 5) < 1))
    System([x >= -1, x <= 6])
    >>> convex_hull([(0, 0), (2, 0), (0, 1), (1, 0.25)])
    System([x1 >= 0, x2 >= 0, x1 + 2*x2 <= 2])
    """
    from symineq._polyhedra.conversion import facet_matrices

    with limited(timeout, max_rows, progress), parallel(workers, executor):
        if (operands := _sets_in(points)) is not None:
            statements, facts = read_operands(operands, ())
            whole = statements[0] if len(statements) == 1 else union(*statements)
            whole, symbols = whole.split_space(symbols, facts)
            if len(whole.coordinates) > len(symbols):
                if checkpoint is not None or any(nested_lists(v, "rays") for v in (rays, lines)):
                    raise InputError(
                        "a hull with parameters cannot take `rays`, `lines` or `checkpoint`"
                    )
                return parametric_hull(whole, symbols, facts)
            parts = [each.with_symbols(whole.symbols) for each in statements]
            points, rays, lines = _generators_of_pieces(parts, symbols, rays, lines)
        groups, columns = given_generators(points, rays, lines, symbols)
        if any(isinstance(x, sp.Expr) for group in groups for vector in group for x in vector):
            numbers = [
                [list(map(exact_expression, vector)) for vector in group] for group in groups
            ]
            warn_of_no_checkpoint(checkpoint)
            return _hull(hull_of(numbers, columns)._statement, numbers)
        journal = journal_of(checkpoint, generators=groups, width=len(columns))
        hull = Hull.__new__(Hull)
        hull._matrices = facet_matrices(groups, len(columns), journal)
        hull._columns, hull._generators = columns, list(groups)
        return hull


def _sets_in(given: Any) -> list[Constraints] | None:
    """The sets whose hull is wanted, or None if these are points."""
    if isinstance(given, System | Boolean | Mapping):
        return [given]
    if not isinstance(given, list | tuple | set | frozenset) or not given:
        return None
    if all(isinstance(each, System) for each in given):
        return list(given)
    first = next(flattened(given), None)
    return [given] if isinstance(first, Boolean) and not isinstance(first, sp.Expr) else None


def _generators_of_pieces(
    statements: Sequence[Statement], columns: tuple[sp.Expr, ...], rays: Any, lines: Any
) -> list[list[Any]]:
    """Those of each piece's closure, after the rays and lines that were given."""
    from symineq._polyhedra.conversion import generators_of

    groups: list[list[Any]] = [[], nested_lists(rays, "rays"), nested_lists(lines, "lines")]
    for piece in [piece for each in statements for piece in convex_pieces(each, columns)]:
        closed = weakened(piece)._replace(symbols=columns)
        if irrational := Polyhedron.of(closed):
            found: Sequence[Any] = irrational.generators()
        else:
            rational = generators_of(encode_whole(closed).rows, len(columns))
            found = [_sympy_vectors(group) for group in rational]
        for group, vectors in zip(groups, found, strict=True):
            group += vectors
    return groups if groups[0] else [[], [], []]


def given_generators(
    points: Any, rays: Any, lines: Any, symbols: Symbols | None
) -> tuple[exact.Generators, tuple[sp.Expr, ...]]:
    """A coordinate that is not rational is left as a SymPy expression."""
    named = {"points": points, "rays": rays, "lines": lines}
    given = {name: _exact_vectors(matrix, name) for name, matrix in named.items()}
    widths = [len(vectors[0]) for vectors in given.values() if vectors]
    if symbols is None:
        symbols = numbered_symbols(widths[0] if widths else 0)
    columns = tuple(symbol_list(symbols, "symbols"))
    for name, vectors in given.items():
        if vectors and len(vectors[0]) != len(columns):
            raise InputError(f"{name} have {len(vectors[0])} coordinates, not {len(columns)}")
    vertices = given["points"] or ([(0,) * len(columns)] if widths else [])
    return exact.Generators(vertices, given["rays"], given["lines"]), columns


def _hull(statement: Statement, groups: Sequence[Sequence[Sequence[Any]]]) -> Hull:
    hull = Hull.__new__(Hull)
    hull._statement, hull._generators = statement, groups
    return hull


def _statement_of(rows: list[Row], symbols: tuple[sp.Expr, ...]) -> Statement:
    """For equations, followed by inequalities that are in reading order."""
    from symineq._polyhedra.project import reading_order

    equations = sorted([row for row in rows if row.is_equation], key=reading_order)
    encoding = Encoding((), symbols)
    shown = [unit_scaled(encoding.linear(row))[0] for row in equations + rows[len(equations) :]]
    return Statement(tuple(SympyConstraint(k, (row,)) for k, row in enumerate(shown)), symbols)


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
