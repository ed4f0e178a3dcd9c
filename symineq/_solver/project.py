"""The front of `eliminate`, `project` and `simplify`."""

from collections.abc import Sequence
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import Query, query_of
from symineq._model.terms import helper
from symineq._solver.classify import has_side_conditions, route
from symineq._solver.conjunctions import Projected, project_conjunction
from symineq._solver.enumeration import enumerated, renaming
from symineq._solver.known_functions import with_known_facts
from symineq._solver.ratios import Cleared, without_ratios
from symineq._solver.side_conditions import SideConditions
from symineq.errors import NoClosedForm


def project(query: Query, options: Options) -> Projected:
    query, options = _named_apart(without_ratios(query), options)
    engine, options = route("eliminate", query, options)
    informed, open_facts = with_known_facts(query)
    if engine == "smt":
        answer = _project_union(informed, options.generic)
    else:
        # Rational rows are projected without the facts about functions, which could send them to an
        # engine that gives no multipliers. Those facts shorten the answer afterwards.
        answer = project_conjunction(query if engine == "polyhedra" else informed, options)
    is_informed = bool(open_facts) or (engine == "polyhedra" and informed is not query)
    if is_informed or (engine != "smt" and has_side_conditions(query)):
        answer = SideConditions([*informed.facts, *open_facts]).applied(answer, options)
    answer.stats["engine"] = engine
    return answer


def simplified(formulas: Sequence[f.Formula], facts: Sequence[LabelledConstraint]) -> f.Formula:
    """Their conjunction in short form, under the facts; `NEVER` if it is shown to be empty."""
    members = project(query_of(map(f.with_domains, formulas), (), facts), Options()).members
    return f.NEVER if any(map(f.is_false, members)) else f.conjunction(members)


def _named_apart(cleared: Cleared, options: Options) -> tuple[Query, Options]:
    """A variable that now stands for its reciprocal must not go by its own name in a derivation."""
    query = cleared.query
    names = {v: helper(f"reciprocal_of_{v}") for v in query.variables if v in cleared.inverted}
    if not names:
        return query, options
    symbols, variables, order = (
        tuple(names.get(v, v) for v in group)
        for group in (query.symbols, query.variables, options.order)
    )
    query = query.translated(renaming(names))
    return replace(query, symbols=symbols, variables=variables), options._replace(order=order)


def _project_union(query: Query, generic: bool) -> Projected:
    from symineq._solver.unions import project_union

    try:
        return project_union(query, generic)
    except NoClosedForm:
        if (listed := enumerated(query, query.variables)) is None:
            raise
    return project_union(listed.query, generic)
