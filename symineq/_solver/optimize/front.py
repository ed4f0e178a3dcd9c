"""The front of `maximize` and `minimize`."""

from dataclasses import replace
from typing import TYPE_CHECKING

from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.convexity import Epigraph, is_convex
from symineq._model.linear import Form, Linear, comparison, difference, scaled
from symineq._model.query import CONTRADICTORY, Query
from symineq._model.terms import helper
from symineq._solver.classify import Fragment, fragment_of, route
from symineq._solver.optimize.linear import Best, linear_optimum
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._solver.optimize.value_function import ValueFunction


def optimize(
    query: Query, objective: Form, domain: list[f.Formula], sign: int, options: Options
) -> "tuple[Best | ValueFunction, str]":
    """The supremum of `objective` where `domain` holds, and the engine's name.

    The caller's own objective is ``sign * objective``, which a certificate has to state.
    """
    if domain:
        guard = LabelledConstraint("objective", (), None, (), tuple(domain))
        query = replace(query, constraints=(*query.constraints, guard))
    plain, top = _without_maxima(query, objective)
    level = helper("_level")
    lifted = reaching(plain, top, {level: 1})
    lifted = replace(lifted, symbols=(*plain.symbols, level), variables=(*plain.variables, level))
    engine, options = route("maximize", lifted, options)
    if engine == "value_function":
        from symineq._solver.optimize.value_function import ValueFunction

        return ValueFunction(query, objective, lifted, options.generic), engine
    if query.assumptions:
        _require_possible(query)
    is_relaxable = fragment_of("maximize", replace(lifted, over_reals=True)) is Fragment.LINEAR
    if is_relaxable:
        best = linear_optimum(plain, top, sign, query.variables, options.method)
        if engine == "lp" or best.suits_integers:
            return best, "lp"
    from symineq._solver.optimize.mixed import mixed_optimum

    return mixed_optimum(query, objective), engine


def reaching(query: Query, objective: Form, value: Form) -> Query:
    """The query with ``value <= objective`` added."""
    row = f.Atom(comparison(difference(value, objective), "<="))
    return replace(query, constraints=(*query.constraints, LabelledConstraint.of("objective", row)))


def _without_maxima(query: Query, objective: Form) -> tuple[Query, Form]:
    """The same problem with a new variable for each maximum, if that leaves nothing but rows."""
    epigraph = Epigraph()
    others = [other for constraint in query.constraints for other in constraint.formulas]
    rows = {o: o.linear for o in others if isinstance(o, f.Atom) and o.linear.relation != "=="}
    forms = [scaled(objective, -1), *[row.excess for row in rows.values()]]
    if not rows.keys() >= set(others) or not all(map(is_convex, forms)):
        return query, objective
    above: dict[f.Formula, Linear] = {
        o: comparison(epigraph.above(row.excess), row.relation) for o, row in rows.items()
    }
    constraints = [
        each._replace(parts=(*each.parts, *[above[other] for other in each.formulas]), formulas=())
        for each in query.constraints
    ]
    top = scaled(epigraph.above(forms[0]), -1)
    if not epigraph.variables:
        return query, objective
    more = tuple(epigraph.variables.values())
    constraints.append(LabelledConstraint("epigraph", tuple(epigraph.rows)))
    symbols, variables = (*query.symbols, *more), (*query.variables, *more)
    return replace(query, constraints=tuple(constraints), symbols=symbols, variables=variables), top


def _require_possible(query: Query) -> None:
    from symineq._solver.project import simplified

    if simplified([fact.as_formula() for fact in query.assumptions], ()) is f.NEVER:
        raise InputError(CONTRADICTORY)
