"""An optimum that depends on the parameters, as SymPy expressions."""

from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.answers import Endpoint
from symineq._model.linear import scaled
from symineq._results.members import witness_of
from symineq._results.ranges import solution_cases
from symineq._sympy.expressions import any_of, extremum, piecewise
from symineq._sympy.kinds import is_constant
from symineq._sympy.points import require_solution
from symineq._sympy.table import SymbolTable

if TYPE_CHECKING:
    from symineq._solver.optimize.value_function import ValueFunction

Values = dict[sp.Expr, sp.Expr]


class Piece(NamedTuple):
    """Within `region` the optimum is `value`, attained at `point` unless that is None."""

    region: Boolean
    value: sp.Expr
    point: Values | None


def value_of(table: SymbolTable, function: "ValueFunction") -> sp.Expr:
    """A `Min` or a `Max` where it has that form, and else a `Piecewise`."""
    least, most = (sp.Min, sp.Max)[:: table.statement.sign]
    values = [extremum(least, [_value(table, b) for b in bounds]) for _, bounds in function.regions]
    if len(set(values)) > 1 and (direction := function.envelope()):
        members = [_value(table, bounds[0]) for _, bounds in function.pieces]
        return extremum(least if direction > 0 else most, members)
    return piecewise(
        zip(values, [table.boolean(where) for where, _ in function.regions], strict=True)
    )


def attained_where(table: SymbolTable, function: "ValueFunction") -> bool | Boolean:
    if all(bounds and not any(b.strict for b in bounds) for _, bounds in function.regions):
        return True
    reached = [where for where, bounds in function.pieces if bounds and not bounds[0].strict]
    if len(reached) in (0, len(function.pieces)):
        return bool(reached)
    return any_of(map(table.boolean, reached))


def pieces_of(table: SymbolTable, function: "ValueFunction") -> tuple[Piece, ...]:
    statement, pieces = table.statement, []
    for piece in function.pieces:
        region, bounds, point = table.boolean(piece.condition), piece.bounds, None
        if bounds and not bounds[0].strict:
            found, engine = function.optimal_points(piece)
            point = witness_of(solution_cases(table, found.cells), may_overlap=engine == "smt")
        if (
            point
            and region is sp.true
            and function.is_constant
            and all(map(is_constant, point.values()))
        ):
            require_solution(statement.constraints, point)
        value = _value(table, bounds[0]) if bounds else statement.sign * sp.oo
        pieces.append(Piece(region, value, point))
    return tuple(pieces)


def _value(table: SymbolTable, bound: Endpoint) -> sp.Expr:
    """The engine maximises, so for a minimum its bounds are negated."""
    return table.expression(scaled(bound.value, table.statement.sign))
