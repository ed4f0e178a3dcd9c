"""`volume`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx
from sympy.logic.boolalg import Boolean

from symineq._api.arguments import encode_whole
from symineq._api.convex_pieces import (
    convex_pieces,
    eliminated,
    has_curved_gap,
    weakened,
    with_plain_parameters,
)
from symineq._api.irrational import Polyhedron
from symineq._api.parametric_generators import RightSides
from symineq._linalg.rows import ONE, whole_numbers
from symineq._model.constraints import rows_of
from symineq._results.set_operations import condition_of
from symineq._results.system import Constraints, read_operands
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import read_constraints
from symineq._sympy.expressions import all_of, piecewise, relational_of
from symineq._sympy.kinds import Kind
from symineq._sympy.numbers import to_sympy
from symineq._sympy.points import number_of
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import plug
from symineq._sympy.symbols import Symbols
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._linalg.dense import Mask
    from symineq._polyhedra.volume import Wall


def volume(
    constraints: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> sp.Expr:
    """The exact volume of a polyhedron or a union of them: 0 if flat, else `oo` if unbounded.

    The coordinates are `variables`, by default all the symbols that are not in `assume`. With
    parameters, which must not multiply a variable, it is a polynomial in each chamber.

    Examples
    --------
    >>> from sympy.abc import a, x, y
    >>> volume([x >= 0, y >= 0, 2*x + y < 3])
    9/4
    >>> volume([x >= 0, y >= 0, 2*x + y < a], [x, y], assume=a > 0)
    a**2/4
    """
    with limited(timeout, max_rows, progress):
        (statement,), facts = read_operands([constraints], assume)
        if variables is None and not facts.constraints and (points := _points_of(constraints)):
            return _numeric(statement, points)
        statement, variables = statement.split_space(variables, facts)
        # Other piecewise terms are split into their pieces, which gives plainer polynomials.
        statement, terms = with_plain_parameters(statement, variables, Kind.ROUNDING)
        pieces = convex_pieces(statement, variables)
        if len(statement.coordinates) == len(variables):
            closed = [weakened(piece)._replace(symbols=variables) for piece in pieces]
            return sp.Add(*map(_numeric, closed))
        total = sp.Add(*[_parametric(piece, variables, facts) for piece in pieces])
        return plug(total, terms) if terms else total


def _points_of(constraints: Constraints) -> list[list[int]]:
    """If it was made as the hull of rational points: those, each after its denominator.

    Finding a polytope's vertices again from its facets can be far harder than the way there.
    """
    points, rays, lines = getattr(constraints, "_generators", None) or ((), (), ())
    if rays or lines or any(isinstance(x, sp.Expr) for point in points for x in point):
        return []
    return [whole_numbers([1, *point])[0] for point in dict.fromkeys(map(tuple, points))]


def _numeric(statement: Statement, known: Sequence[Sequence[int]] = ()) -> sp.Expr:
    """The `known` points, if there are any, lie in the polytope and include all its vertices."""
    from symineq._linalg.dense import integer_matrix, matrix_of
    from symineq._polyhedra.conversion import GeneratorMatrices, generator_matrices, tight_at

    if irrational := Polyhedron.of(statement):
        table: list[list[Any]] = [[*row.normal, row.bound] for row in irrational.rows]
        is_tight, one = irrational.tight_at_generators(), irrational.field.number(1)
        return _measured(table, irrational.cone_rays[0], is_tight, one)
    rows, width = encode_whole(statement).rows, len(statement.symbols)
    given = integer_matrix(known, width + 1)
    found = (
        GeneratorMatrices(given, given[:0], given[:0]) if known else generator_matrices(rows, width)
    )
    table, points = (
        [list(map(fmpq, row)) for row in matrix.tolist()]
        for matrix in (matrix_of(rows, range(width)), found.vertices)
    )
    return _measured(table, points, tight_at(rows, found), ONE)


def _measured(
    table: Sequence[Sequence[Any]], points: Sequence[Sequence[Any]], is_tight: "Mask", one: Any
) -> sp.Expr:
    """`points` are the vertices, each after its denominator. Any further generator is unbounded."""
    from symineq._polyhedra.volume import volume_of

    on = [column.nonzero()[0].tolist() for column in is_tight.T]
    if (walls := _walls(table, on, len(is_tight))) is None:
        return sp.S.Zero
    if len(is_tight) > len(points):
        return sp.oo
    return number_of(volume_of([[x / p[0] for x in p[1:]] for p in points], walls, one))


def _walls(
    table: Sequence[Sequence[Any]], on: Sequence[Sequence[int]], count: int
) -> "list[Wall] | None":
    """From rows with their bounds last, and the generators on each. None if the set is flat."""
    from symineq._polyhedra.volume import Wall

    rows = [(row, tight) for row, tight in zip(table, on, strict=True) if any(row[:-1])]
    if any(len(tight) == count for _, tight in rows):
        return None
    return [Wall(row[:-1], row[-1], sum(1 << k for k in tight)) for row, tight in rows]


def _parametric(piece: Statement, variables: Sequence[sp.Expr], facts: Statement) -> sp.Expr:
    from symineq._linalg.dense import matrix_of
    from symineq._polyhedra.volume import volume_of

    if (problem := RightSides.of(piece, variables, facts)) is None:
        raise InputError(
            "for a volume with parameters, the coefficients of the variables must be rational "
            "numbers"
        )
    if problem.recession.rays or problem.recession.lines:
        return _by_cases(
            [(sp.oo, eliminated(_interior(piece, variables), variables, facts).as_expr())]
        )
    width, terms = len(variables), problem.terms
    ring = fmpq_mpoly_ctx.get(("p", len(terms)), "lex")
    one = ring.constant(1)

    def polynomial(affine: Sequence[Any]) -> Any:
        return sum(
            (p * value for p, value in zip(ring.gens(), affine, strict=False)), one * affine[-1]
        )

    table = [
        [*map(fmpq, row[:width]), polynomial([*[-value for value in row[width:-1]], row[-1]])]
        for row in matrix_of(problem.rows, range(width + len(terms))).tolist()
    ]
    cases = []
    for condition, vertices in problem.cases:
        on = [[k for k, v in enumerate(vertices) if row in v.tight] for row in range(len(table))]
        if (walls := _walls(table, on, len(vertices))) is not None:
            corners = [list(map(polynomial, vertex.coordinates)) for vertex in vertices]
            monomials = volume_of(corners, walls, one).terms()
            parts = [to_sympy(v) * sp.Mul(*map(sp.Pow, terms, map(int, e))) for e, v in monomials]
            cases.append((sp.Add(*parts), condition))
    if has_curved_gap(piece, variables):
        is_left = eliminated(piece, variables, facts).as_expr()
        cases = [(value, all_of([condition, is_left])) for value, condition in cases]
    return _by_cases(cases)


def _interior(piece: Statement, variables: Sequence[sp.Expr]) -> Statement:
    """Each row with a variable is made strict. An equation with one leaves nothing."""
    rows = [row for row in rows_of(piece.constraints) if not set(row.terms).isdisjoint(variables)]
    strict = [
        sp.false if r.relation == "==" else relational_of(r._replace(relation="<")) for r in rows
    ]
    return statement_of(read_constraints([condition_of(piece), *strict]), piece.symbols)


def _by_cases(cases: Sequence[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """It is 0 where none of them applies."""
    if not (cases := [case for case in cases if case[1] is not sp.false]):
        return sp.S.Zero
    if cases[0][1] is sp.true:
        return cases[0][0]
    return piecewise([*cases, (sp.S.Zero, sp.true)])
