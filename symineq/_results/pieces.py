"""An optimum that depends on the parameters, as SymPy expressions."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.linear import Form, scaled
from symineq._results.members import witness_of
from symineq._results.ranges import solution_cases
from symineq._solver.optimize.front import Stage, level_of
from symineq._solver.optimize.linear import Best
from symineq._sympy.expressions import extremum, in_turn
from symineq._sympy.kinds import is_constant
from symineq._sympy.points import number_of, require_solution
from symineq._sympy.table import SymbolTable

if TYPE_CHECKING:
    from symineq._solver.optimize.closed_form import Lattice
    from symineq._solver.optimize.value_function import Ceilings, ValueFunction

Values = dict[sp.Expr, sp.Expr]


class Piece(NamedTuple):
    """Within `region` the optimum is `value`, attained at `point` unless that is None.

    Attributes
    ----------
    region : Boolean
        A condition on the parameters.
    value : Expr
        For several objectives it is a tuple.
    point : dict or None
        The value of each variable, in terms of the parameters.
    """

    region: Boolean
    value: sp.Expr
    point: Values | None


def value_of(table: SymbolTable, function: "ValueFunction") -> sp.Expr:
    """Minima and maxima where it has that form, and else a `Piecewise`."""
    from symineq._solver.optimize.closed_form import closed_form

    def expression(lattice: "Lattice") -> sp.Expr:
        outer, inner = (sp.Max, sp.Min)[:: lattice.outer * table.statement.sign]
        groups = [[level(table, value) for value in group] for group in lattice.groups]
        return extremum(outer, [extremum(inner, group) for group in groups])

    return in_turn([(expression(v), table.boolean(where)) for v, where in closed_form(function)])


def level(table: SymbolTable, value: Form) -> sp.Expr:
    """The engine maximises, so for a minimum its values are negated."""
    return table.expression(scaled(value, table.statement.sign))


def attained_where(table: SymbolTable, function: "ValueFunction") -> bool | Boolean:
    if all(cell.bounds and not any(b.strict for b in cell.bounds) for cell in function.cells):
        return True
    reached = [piece.condition for piece in function.pieces if _is_attained(piece)]
    if len(reached) in (0, len(function.pieces)):
        return bool(reached)
    return table.boolean(function.shortest(reached))


def pieces_of(table: SymbolTable, stages: Sequence[Stage]) -> Iterator[Piece]:
    """A piece ends at the first objective that is not attained there."""
    statement = table.statement
    count, unbounded = len(statement.objectives), statement.sign * sp.oo

    def values(earlier: Sequence[Form], last: Form | None) -> sp.Expr:
        found = [
            *[level(table, v) for v in earlier],
            unbounded if last is None else level(table, last),
        ]
        is_tuple = isinstance(statement.objective, sp.Tuple)
        return (*found, *[-unbounded] * (count - len(found))) if is_tuple else found[0]

    for number, (answer, _, parts) in enumerate(stages, 1):
        if isinstance(answer, Best):
            if number == len(stages):
                last = None if answer.value is None else level_of(stages[-1])
                known = answer.point.items() if answer.point and answer.status == "optimal" else ()
                point = {table.source(variable): number_of(value) for variable, value in known}
                yield Piece(sp.true, values(parts[0].earlier, last), point or None)
            continue
        for piece in answer.pieces:
            if number == count or not _is_attained(piece):
                last = piece.bounds[0].value if piece.bounds else None
                found = _optimal_point(table, answer, piece) if _is_attained(piece) else None
                yield Piece(table.boolean(piece.condition), values(piece.part.earlier, last), found)


def _is_attained(piece: "Ceilings") -> bool:
    return bool(piece.bounds) and not piece.bounds[0].strict


def _optimal_point(
    table: SymbolTable, function: "ValueFunction", piece: "Ceilings"
) -> Values | None:
    found, engine = function.optimal_points(piece)
    point = witness_of(solution_cases(table, found.cells), may_overlap=engine == "smt")
    if point and function.is_constant and all(map(is_constant, point.values())):
        require_solution(table.statement.constraints, point)
    return point
