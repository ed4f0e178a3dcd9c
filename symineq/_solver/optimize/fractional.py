"""A ratio of linear forms as objective (Charnes and Cooper, 1962).

With ``t = 1/|D(x)|`` and ``y = t*x``, a row ``a.x <= b`` is ``a.y <= b*t``, the denominator is 1 or
-1, and the ratio is the numerator or its opposite. The variables keep their names, and stand for y.
"""

from collections.abc import Sequence
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, Linear, added, comparison, difference, product, scaled
from symineq._model.query import Query, variable_in
from symineq._model.terms import UNIT, Indeterminate, helper, unknowns_of
from symineq._solver.ratios import has_ratio, ratio_of
from symineq.errors import NonlinearError


def homogenised(query: Query, objective: Form) -> tuple[Query, Form, Indeterminate | None]:
    """The problem in y and t, and t: None if the denominator cancels."""
    from symineq._smt.entailment import Entailment

    nodes = query.logical_nodes()
    scaled_variables = _scaled_variables(query, nodes)
    terms = f.terms_in(objective)
    culprit = next(term for term in terms if has_ratio(term, scaled_variables))
    if any(isinstance(term, f.Piecewise) for term in objective):
        variable_in(culprit, scaled_variables)
    numerator, factors = ratio_of(objective, scaled_variables)
    if not factors:
        return query, numerator, None
    denominator = factors[0][0]
    try:
        for term in (
            *numerator,
            *denominator,
            *([culprit] if factors != [(denominator, 1)] else []),
        ):
            variable_in(term, scaled_variables)
    except NonlinearError:
        variable_in(culprit, scaled_variables)
    if any(v.is_integer for v in scaled_variables) or any(
        isinstance(node, f.Floor) for node in nodes
    ):
        raise NonlinearError(
            f"contains the ratio {culprit}. A ratio cannot be optimised in a problem with a floor "
            "or an unbounded integer variable: bound each integer variable by numbers"
        )
    scale = helper("_scale")

    def form(given: Form) -> Form:
        constant_terms = [
            t
            for t in given
            if not isinstance(t, f.Piecewise) and scaled_variables.isdisjoint(unknowns_of(t))
        ]
        moved = [product([({term: given[term]}, 1), ({scale: 1}, 1)]) for term in constant_terms]
        return added(
            {term: value for term, value in given.items() if term not in constant_terms}, *moved
        )

    def atom(row: Linear) -> f.Formula:
        is_on_parameters = f.plain_row(f.Atom(row)) and scaled_variables.isdisjoint(
            f.unknowns_in([f.Atom(row)])
        )
        return f.Atom(row if is_on_parameters else comparison(form(row.excess), row.relation))

    def node(given: f.Piecewise) -> Form:
        forms = [form(member) for member in f.forms_of(given)]
        return {
            f.Choice(given.condition, *forms)
            if isinstance(given, f.Choice)
            else f.Maximum((*forms,)): 1
        }

    rows = [constraint._replace(formulas=()) for constraint in query.constraints]
    signs = [sign for sign in Entailment([*query.facts, *rows]).signs(denominator) if sign] or [1]
    sides = [f.signed(difference(form(denominator), {UNIT: sign}), 0) for sign in signs]
    unit = LabelledConstraint.of(
        "denominator", f.And((f.signed({scale: 1}, 1), f.disjunction(sides)))
    )
    values = [scaled(form(numerator), sign) for sign in signs]
    changed = query.translated(f.Translation(atom=atom, node=node))
    changed = replace(
        changed,
        constraints=(*changed.constraints, unit),
        symbols=(*query.symbols, scale),
        variables=(*query.variables, scale),
    )
    return changed, values[0] if len(signs) == 1 else {f.Choice(sides[0], *values): 1}, scale


def _scaled_variables(query: Query, nodes: Sequence[f.Formula | f.Piecewise]) -> set[Indeterminate]:
    """Bound variables are scaled too, which keeps their rows linear, if each term has at most one.

    Otherwise they count as parameters, since ``x*y`` would take the scale twice.
    """
    bound = [variable for n in nodes if isinstance(n, f.Exists) for variable in n.variables]
    every = {*query.variables, *bound}
    try:
        for term in f.plain_terms(nodes):
            variable_in(term, every)
    except NonlinearError:
        return set(query.variables)
    return every
