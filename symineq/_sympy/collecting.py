"""Sums with their common factors taken out, as a reader would have them."""

from collections import Counter
from typing import Any

import sympy as sp

from symineq._model.linear import Form, added, scaled
from symineq._model.terms import UNIT
from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import expression_of
from symineq._sympy.kinds import is_constant
from symineq._sympy.numbers import exact
from symineq._sympy.substitution import calculated


def collected(form: Form) -> Form:
    """Greedily, the commonest factor first: ``mu*(X + Y)`` for ``X*mu + Y*mu``."""
    counts = Counter(u for term in form for u in factors_of(term) if not is_constant(u))
    common = min(counts, key=lambda u: (-counts[u], sp.default_sort_key(u)), default=None)
    if common is None or counts[common] < 2:
        return form
    inner = {
        product_of([u for u in factors_of(term) if u != common]): value
        for term, value in form.items()
        if common in factors_of(term)
    }
    rest = {term: value for term, value in form.items() if common not in factors_of(term)}
    return added(times(collected(inner), common), collected(rest))


def times(form: Form, term: Any) -> Form:
    """The product as one term, with a minus outside the sum if all its terms have one."""
    if term is UNIT:
        return form
    if len(form) == 1:
        ((only, value),) = form.items()
        return {product_of([*factors_of(only), *factors_of(term)]): value}
    sign = -1 if max(form.values()) < 0 else 1
    return {product_of([expression_of(scaled(form, sign)), *factors_of(term)]): sign}


def collected_expression(expression: sp.Expr) -> sp.Expr:
    """For showing only: each sum that stands alone, or in a `Min` or `Max`, is collected."""
    if isinstance(expression, sp.Min | sp.Max):
        return unevaluated(expression.func, [collected_expression(u) for u in expression.args])
    if not getattr(expression, "is_Add", False):
        return expression
    pairs = [part.as_coeff_Mul(rational=True) for part in expression.args]
    form = added(*[{UNIT if term == 1 else term: exact(value)} for value, term in pairs])
    short = collected(form)
    return expression if short == form else expression_of(short)


def factors_of(term: Any) -> list[sp.Expr]:
    return [] if term is UNIT else list(sp.Mul.make_args(term))


def product_of(factors: list[sp.Expr]) -> Any:
    if len(factors) < 2:
        return factors[0] if factors else UNIT
    # Evaluation gives SymPy's order, but must not cancel or merge any factor.
    product = calculated(sp.Mul, factors)
    return (
        product
        if set(product.args) == set(factors) and len(product.args) == len(factors)
        else unevaluated(sp.Mul, factors)
    )
