"""The front of `solve`."""

from collections.abc import Sequence

from symineq._lp.feasibility import is_feasible
from symineq._lp.sampling import column_range
from symineq._model import formulas as f
from symineq._model.answers import Cell, Endpoint, NestedBounds, Options, VariableBounds
from symineq._model.linear import expanded
from symineq._model.query import Query, query_of
from symineq._model.terms import UNIT, Indeterminate
from symineq._solver.classify import Fragment, fragment_of, route
from symineq._solver.conjunctions import bound_conjunction
from symineq._solver.enumeration import enumerated, renaming
from symineq._solver.known_functions import with_known_facts
from symineq._solver.ratios import without_ratios
from symineq._solver.reciprocals import restored
from symineq.errors import NoClosedForm, NonlinearError


def nested_bounds(
    query: Query, shown: Sequence[Indeterminate], options: Options
) -> tuple[NestedBounds, str]:
    """Bounds on the variables in `shown`, once the others are eliminated; and the engine's name."""
    query, inverted, _ = without_ratios(query, shown=shown)
    query, _ = with_known_facts(query)
    engine, options = route("solve", query, options)
    if engine == "smt":
        found = _bound_union(query, shown, options.generic)
    else:
        found = bound_conjunction(query, shown, options.generic)
    if inverted.isdisjoint(shown):
        return found, engine
    facts = query.given(found.assumed).assumptions

    def solve(formulas: list[f.Formula], variables: Sequence[Indeterminate]) -> Sequence[Cell]:
        # A bound comes factored, and may have an earlier variable inside a factor.
        formulas = [*map(f.Translation(expanded).formula, formulas)]
        return nested_bounds(query_of(formulas, variables, facts), variables, Options())[0].cells

    # A variable's sign is no condition on the parameters, so the cells may overlap in those.
    cells = [part for cell in found.cells for part in restored(cell, inverted, solve)]
    return found._replace(cells=cells), "smt"


def range_cells(query: Query, variable: Indeterminate) -> Sequence[Cell]:
    """The values of one variable where there is no parameter. Rows need just two programs."""
    if query.compound_terms or fragment_of("solve", query) is not Fragment.LINEAR:
        return nested_bounds(query, [variable], Options())[0].cells
    encoding = query.encoding()
    if not is_feasible(encoding.rows):
        return []
    ends = column_range(encoding.rows, encoding.position[variable])
    lower, upper = ((Endpoint({UNIT: end.value}, end.is_open),) if end else () for end in ends)
    return [Cell(f.ALWAYS, {variable: VariableBounds(lower, upper)})]


def _bound_union(query: Query, shown: Sequence[Indeterminate], generic: bool) -> NestedBounds:
    from symineq._solver.union_bounds import bound_union

    try:
        return bound_union(query, shown, generic)
    except (NoClosedForm, NonlinearError):
        if (listed := enumerated(query, query.variables)) is None:
            raise
    found = bound_union(listed.query, listed.renamed(shown), generic)
    back = renaming({twin: variable for variable, twin in listed.twins.items()})

    def original(bounds: VariableBounds) -> VariableBounds:
        lower, upper = (tuple(Endpoint(back.form(v), s) for v, s in side) for side in bounds[:2])
        return VariableBounds(lower, upper, tuple(map(back.formula, bounds.conditions)))

    cells = [
        Cell(condition, dict(zip(shown, map(original, bounds.values()), strict=True)))
        for condition, bounds in found.cells
    ]
    return found._replace(cells=cells)
