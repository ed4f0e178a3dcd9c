"""Formulas as SymPy Booleans, built only when they are asked for."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import Rational
from symineq._model import formulas as f
from symineq._model.linear import Form, Linear, added, comparison, difference, scaled
from symineq._model.terms import UNIT
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import value_of
from symineq._sympy.expressions import (
    all_of,
    any_of,
    expression_of,
    extremum,
    negated,
    piecewise,
    relational_of,
)
from symineq._sympy.forms import linear_form, multiplied_out
from symineq._sympy.kinds import is_constant
from symineq._sympy.quantifiers import Exists, ForAll
from symineq._sympy.substitution import calculated
from symineq._sympy.symbols import is_symbol
from symineq.errors import Undecided


def boolean_of(formula: f.Formula, write: Callable[[Linear], Boolean] = relational_of) -> Boolean:
    return _built(formula, write)


def expression_of_form(form: Mapping[Any, Rational]) -> sp.Expr:
    """`expression_of`, for a form that may hold piecewise nodes."""
    return _built(f.Maximum((dict(form),)), relational_of)


def floor_of_form(inside: Form) -> sp.Expr:
    """Over one denominator, and as minus a ceiling if every term inside is subtracted."""
    is_ceiling = all(value < 0 for term, value in inside.items() if term is not UNIT)
    inside = scaled(inside, -1 if is_ceiling else 1)
    node = unevaluated(sp.ceiling if is_ceiling else sp.floor, [_as_one_fraction(inside)])
    return expression_of({node: -1 if is_ceiling else 1})


def without_leading_minus(form: Form) -> Form:
    """``(b - a)/c`` for ``-(a - b)/c``."""
    (term, value), *rest = form.items() or [(UNIT, 0)]
    factors = (
        list(sp.Mul.make_args(term)) if value < 0 and not rest and isinstance(term, sp.Mul) else []
    )
    for index, factor in enumerate(factors):
        if factor.is_Add and min((parts := multiplied_out(factor)).values()) < 0:
            factors[index] = expression_of(scaled(parts, -1))
            return {calculated(sp.Mul, factors): -value}
    return form


def _as_one_fraction(form: Form) -> sp.Expr:
    split = [
        (sp.fraction(sp.S.One if term is UNIT else term), value) for term, value in form.items()
    ]
    below = {bottom for (_, bottom), _ in split}
    if len(below) > 1 or len(form) < 2 or sp.S.One in below:
        return expression_of(form)
    top = added(*[scaled(multiplied_out(above), value) for (above, _), value in split])
    return calculated(sp.Mul, [expression_of(top), calculated(sp.Pow, [*below, sp.S.NegativeOne])])


def rounded(expression: sp.Expr, upwards: bool) -> sp.Expr:
    """Its floor or ceiling, with whole terms outside. SymPy's own would round by floats."""

    def is_whole(term: Any) -> bool:
        factors = () if term is UNIT else sp.Mul.make_args(term)
        return all(
            isinstance(u, sp.floor | sp.ceiling) or (is_symbol(u) and u.is_integer) for u in factors
        )

    form = multiplied_out(expression)
    outside = {t: value for t, value in form.items() if value.denominator == 1 and is_whole(t)}
    inside = expression_of(difference(form, outside))
    node = unevaluated(sp.ceiling if upwards else sp.floor, [inside])
    with suppress(Undecided):
        node = value_of(node) if is_constant(inside) else node
    return expression_of(added(outside, multiplied_out(node)))


def _built(root: f.Formula | f.Piecewise, write: Callable[[Linear], Boolean]) -> sp.Basic:
    built: dict[Any, Any] = {}
    denied: dict[Any, Boolean] = {}

    def form(terms: Mapping[Any, Rational]) -> Form:
        parts = [(linear_form(built[t]) if t in built else {t: 1}, v) for t, v in terms.items()]
        return added(*[scaled(part, value) for part, value in parts])

    def expression(terms: Form) -> sp.Expr:
        return expression_of(form(terms))

    for node in f.nodes_of([root]):
        if isinstance(node, f.Atom):
            built[node] = write(comparison(form(node.linear.excess), node.linear.relation))
            denied[node] = negated(built[node])
        elif isinstance(node, f.Proposition):
            built[node], denied[node] = node.symbol, sp.Not(node.symbol)
        elif isinstance(node, f.Not):
            built[node], denied[node] = denied[node.part], built[node.part]
        elif isinstance(node, f.And):
            built[node] = all_of(built[part] for part in node.parts)
            denied[node] = any_of(denied[part] for part in node.parts)
        elif isinstance(node, f.Exists):
            built[node] = Exists(node.variables, built[node.body])
            denied[node] = ForAll(node.variables, denied[node.body])
        elif isinstance(node, f.Choice):
            pieces = [(node.then, built[node.condition]), (node.otherwise, sp.true)]
            built[node] = piecewise([(expression(value), when) for value, when in pieces])
        elif isinstance(node, f.Maximum):
            built[node] = extremum(sp.Max, map(expression, node.forms))
        else:
            built[node] = floor_of_form(form(node.form))
    return built[root]
