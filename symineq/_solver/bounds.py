"""The front of `solve`."""

from collections.abc import Sequence

from symineq._lp.feasibility import is_feasible
from symineq._lp.sampling import column_range
from symineq._model.answers import Cell, Endpoint, NestedBounds, Options, VariableBounds
from symineq._model.formulas import ALWAYS
from symineq._model.query import Query
from symineq._model.terms import UNIT, Indeterminate
from symineq._solver.classify import Fragment, fragment_of, route
from symineq._solver.conjunctions import bound_conjunction


def nested_bounds(
    query: Query, shown: Sequence[Indeterminate], options: Options
) -> tuple[NestedBounds, str]:
    """Bounds on the variables in `shown`, once the others are eliminated; and the engine's name."""
    engine, options = route("solve", query, options)
    if engine != "smt":
        return bound_conjunction(query, shown, options.generic), engine
    from symineq._solver.unions import bound_union

    return bound_union(query, shown, options.generic), engine


def range_cells(query: Query, variable: Indeterminate) -> Sequence[Cell]:
    """The values of one variable where there is no parameter. Rows need just two programs."""
    if query.nonlinear_terms or fragment_of("solve", query) is not Fragment.LINEAR:
        return nested_bounds(query, [variable], Options())[0].cells
    encoding = query.encoding()
    if not is_feasible(encoding.rows):
        return []
    ends = column_range(encoding.rows, encoding.position[variable])
    lower, upper = ((Endpoint({UNIT: end.value}, end.is_open),) if end else () for end in ends)
    return [Cell(ALWAYS, {variable: VariableBounds(lower, upper)})]
