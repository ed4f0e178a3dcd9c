"""SymPy expressions and relationals as sums of terms with rational coefficients."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from symineq._linalg.rows import Rational, Relation, holds
from symineq._runtime.limits import checkpoint
from symineq._sympy.numbers import exact, with_exact_numbers
from symineq.errors import InputError

Form = dict[sp.Expr, Rational]
"""Coefficients by term. The constant stands under the term 1."""

UNIT = sp.S.One
_RELATIONS: dict[str, Relation] = {
    "<=": "<=",
    "<": "<",
    ">=": "<=",
    ">": "<",
    "==": "==",
    "!=": "==",
}
_INFINITIES = (sp.oo, -sp.oo)


class Linear(NamedTuple):
    """``sum(coefficient * term) relation bound``, at the scale that it was written.

    A term is a symbol, or any product or function that is not a sum.
    """

    terms: Mapping[sp.Expr, Rational]
    bound: Rational
    relation: Relation = "<="

    @property
    def is_contradiction(self) -> bool:
        return not self.terms and not holds(self.bound, self.relation)


TRUE = Linear({}, 0)
FALSE = Linear({}, -1)


def from_relational(relational: Relational) -> Linear:
    """``lesser - greater <= 0``, or ``lhs - rhs == 0``, with the constant moved to the right.

    `Ne` gives the equation that it denies.
    """
    lesser, greater = relational.args
    if relational.rel_op in (">=", ">"):
        lesser, greater = greater, lesser
    relation = _RELATIONS[relational.rel_op]
    if lesser in _INFINITIES or greater in _INFINITIES:
        return _with_infinity(lesser, greater, relation)
    form: Form = {}
    _accumulate(form, lesser, 1)
    _accumulate(form, greater, -1)
    return comparison(form, relation)


def comparison(form: Form, relation: Relation) -> Linear:
    """``form relation 0``."""
    terms = {term: value for term, value in form.items() if value and term is not UNIT}
    return Linear(terms, -form.get(UNIT, 0), relation)


def added(*forms: Form) -> Form:
    total: Form = {}
    for form in forms:
        for term, value in form.items():
            total[term] = total.get(term, 0) + value
    return {term: value for term, value in total.items() if value}


def scaled(form: Mapping[sp.Expr, Rational], factor: Rational) -> Form:
    return {term: value * factor for term, value in form.items()} if factor else {}


def linear_form(expression: sp.Expr) -> Form:
    """The expression multiplied out, with floats read exactly before any arithmetic."""
    form: Form = {}
    _accumulate(form, expression, 1)
    return {term: value for term, value in form.items() if value}


def _with_infinity(lesser: sp.Expr, greater: sp.Expr, relation: Relation) -> Linear:
    if lesser == greater:
        return FALSE if relation == "<" else TRUE
    for side in (lesser, greater):
        if side not in _INFINITIES:
            linear_form(side)
    return TRUE if relation != "==" and (lesser == -sp.oo or greater == sp.oo) else FALSE


def _accumulate(form: Form, expression: sp.Expr, factor: Rational) -> None:
    pending = [(expression, factor)]
    while pending:
        expression, factor = pending.pop()
        if not isinstance(expression, sp.Expr) or expression.is_Matrix:
            raise InputError(f"{expression} is not a real-valued expression")
        if expression.is_Add:
            pending.extend([(part, factor) for part in reversed(expression.args)])
        elif expression.is_Number:
            form[UNIT] = form.get(UNIT, 0) + factor * exact(expression)
        elif expression.is_Mul and len(expression.args) == 2 and expression.args[0].is_Number:
            pending.append((expression.args[1], factor * exact(expression.args[0])))
        elif expression.is_Symbol:
            form[expression] = form.get(expression, 0) + factor
        else:
            for term, value in _multiplied_out(expression).items():
                form[term] = form.get(term, 0) + factor * value


def _multiplied_out(expression: sp.Expr) -> Form:
    if expression.is_Mul:
        product: Form = {UNIT: 1}
        for part in expression.args:
            product = _product(product, linear_form(part))
        return product
    if expression.is_Pow and expression.base.is_Number and expression.exp.is_Integer:
        value = sp.Rational(str(exact(expression.base))) ** expression.exp
        if not value.is_Rational:
            raise InputError(f"{expression} divides by zero")
        return {UNIT: exact(value)}
    is_sum = isinstance(expression, sp.Sum | sp.Integral | sp.Product | sp.Limit)
    if expression.has(sp.I, sp.zoo, sp.nan) or (not is_sum and expression.has(*_INFINITIES)):
        raise InputError(f"{expression} is not a finite real quantity")
    if expression.has(sp.Float):
        return linear_form(with_exact_numbers(expression))
    return {expression: 1}


def _product(left: Form, right: Form) -> Form:
    product: Form = {}
    for first, first_value in left.items():
        checkpoint()
        for second, second_value in right.items():
            number, term = (first * second).as_coeff_Mul()
            value = first_value * second_value * exact(number)
            for part, factor in (linear_form(term) if term.is_Add else {term: 1}).items():
                product[part] = product.get(part, 0) + value * factor
    return product
