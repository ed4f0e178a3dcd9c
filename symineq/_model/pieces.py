"""Piecewise nodes inside products, and rows taken piece by piece."""

from symineq._linalg.rows import Rational
from symineq._model import formulas as f
from symineq._model.linear import (
    Form,
    Linear,
    added,
    comparison,
    difference,
    scaled,
    substituted,
)
from symineq._model.terms import UNIT, Indeterminate, Term, helper

Leaves = dict[f.Piecewise, Indeterminate]


def leaf_for(node: f.Piecewise) -> Indeterminate:
    """A piecewise node as an indeterminate, which may stand in a product or in a row of reals."""
    arguments = f.unknowns_in([node])
    return helper(
        f"{type(node).__name__.lower()}({', '.join(sorted(map(str, arguments)))})",
        "function",
        is_integer=isinstance(node, f.Floor),
        arguments=frozenset(arguments),
        domain=tuple(f.domain_of_form(node.form)) if isinstance(node, f.Floor) else (),
        meaning={node: 1},
    )


def with_leaves(form: Form, leaves: Leaves) -> Form:
    """The form with an indeterminate for each node. `leaves` has those made so far."""
    for node in form:
        if isinstance(node, f.Piecewise) and node not in leaves:
            leaves[node] = leaf_for(node)
    return {leaves.get(term, term): value for term, value in form.items()}


def opened(term: Term, leaves: Leaves) -> Form | None:
    """A term with a maximum or a choice among its leaves, as a choice of terms without it."""
    if isinstance(term, Indeterminate):
        return None if term.meaning is None else dict(term.meaning)

    def put(leaf: Indeterminate, form: Form, factor: Rational) -> Form:
        try:
            return substituted({term: 1}, {leaf: scaled(with_leaves(form, leaves), factor)})
        except ZeroDivisionError:
            # The comparison that contains the term is false here, whatever value stands in for it.
            return {}

    for leaf in term.leaves:
        (node, factor), *rest = (leaf.meaning or {UNIT: 1}).items()
        if not rest and isinstance(node, f.Maximum | f.Choice):
            forms = f.forms_of(node)
            values = [put(leaf, form, factor) for form in forms]
            if isinstance(node, f.Maximum):
                return f.choice_of_largest(forms, values)
            return {f.Choice(node.condition, *values): 1}
    return None


def by_pieces(row: Linear, node: f.Maximum | f.Choice) -> f.Formula:
    """The row, in which the node is a term, as a formula of rows that have its pieces instead."""
    weight = row.terms[node]
    rest = difference(row.excess, {node: weight})

    def members(relation: str) -> list[f.Formula]:
        forms = [added(rest, scaled(form, weight)) for form in f.forms_of(node)]
        if relation == ">=":
            return [f.Not(f.Atom(comparison(form, "<"))) for form in forms]
        return [
            f.Atom(comparison(form, row.relation if relation == "" else "<=")) for form in forms
        ]

    if isinstance(node, f.Choice):
        return f.conditional(node.condition, *members(""))
    if row.relation != "==":
        return (f.conjunction if weight > 0 else f.disjunction)(members(""))
    return f.conjunction([*members("<=" if weight > 0 else ">="), f.disjunction(members(""))])
