"""SymPy expressions and relationals as sums of terms with rational coefficients."""

import sympy as sp
from sympy.core.relational import Relational

from symineq._linalg.rows import Rational, Relation
from symineq._model.linear import FALSE, TRUE, Form, Linear, comparison
from symineq._model.terms import UNIT
from symineq._runtime.limits import count_rows
from symineq._sympy.numbers import exact
from symineq._sympy.substitution import admitted, calculated

_RELATIONS: dict[str, Relation] = {">=": "<=", ">": "<", "!=": "=="}
_LOW_POWERS = frozenset(map(sp.Integer, range(2, 10)))
INFINITIES = (sp.oo, -sp.oo)


def is_affine(expression: sp.Basic) -> bool:
    """Whether it is plainly a sum of numbers times symbols, as nearly every row is."""
    for part in expression.args if type(expression) is sp.Add else [expression]:
        if type(part) is sp.Mul and len(part.args) == 2 and part.args[0].is_Number:
            part = part.args[1]
        if not (part.is_Symbol or part.is_Rational or part.is_Float):
            return False
    return True


def is_polynomial(expression: sp.Basic) -> bool:
    """Whether it is plainly a sum of rationals times low powers of symbols."""
    parts = sp.Add.make_args(expression) if isinstance(expression, sp.Expr) else [expression]
    return all(
        factor.is_Symbol
        or factor.is_Rational
        or (type(factor) is sp.Pow and factor.base.is_Symbol and factor.exp in _LOW_POWERS)
        for part in parts
        for factor in (part.args if type(part) is sp.Mul else [part])
    )


def from_relational(relational: Relational) -> Linear:
    """``lesser - greater <= 0``, or ``lhs - rhs == 0``, with the constant moved to the right.

    `Ne` gives the equation that it denies. The sides must have been admitted.
    """
    lesser, greater = relational.args[:: -1 if relational.rel_op in (">=", ">") else 1]
    relation = _RELATIONS.get(relational.rel_op, relational.rel_op)
    if lesser in INFINITIES or greater in INFINITIES:
        if lesser == greater:
            return FALSE if relation == "<" else TRUE
        return TRUE if relation != "==" and (lesser == -sp.oo or greater == sp.oo) else FALSE
    form: Form = {}
    _accumulate(form, lesser, 1)
    _accumulate(form, greater, -1)
    return comparison(form, relation)


def linear_form(expression: sp.Expr) -> Form:
    """The expression multiplied out, with floats read exactly before any arithmetic."""
    return multiplied_out(expression if is_affine(expression) else admitted(expression))


def multiplied_out(expression: sp.Expr) -> Form:
    """For an expression that has been admitted. A power of a sum stays one term."""
    form: Form = {}
    _accumulate(form, expression, 1)
    return {term: value for term, value in form.items() if value}


def _accumulate(form: Form, expression: sp.Expr, factor: Rational) -> None:
    pending = [(expression, factor)]
    while pending:
        expression, factor = pending.pop()
        if expression.is_Add:
            pending.extend([(part, factor) for part in reversed(expression.args)])
        elif expression.is_Number:
            form[UNIT] = form.get(UNIT, 0) + factor * exact(expression)
        elif expression.is_Mul and len(expression.args) == 2 and expression.args[0].is_Number:
            pending.append((expression.args[1], factor * exact(expression.args[0])))
        elif expression.is_Mul:
            product: Form = {UNIT: factor}
            for part in expression.args:
                product = _product(product, multiplied_out(part))
            for term, value in product.items():
                form[term] = form.get(term, 0) + value
        elif expression.is_Pow and expression.base.is_Number and expression.exp.is_Integer:
            pending.append((expression.base**expression.exp, factor))
        else:
            form[expression] = form.get(expression, 0) + factor


def _product(left: Form, right: Form) -> Form:
    product: Form = {}
    for first, first_value in left.items():
        count_rows(len(product))
        for second, second_value in right.items():
            if first is UNIT or second is UNIT:
                parts: Form = {second if first is UNIT else first: 1}
            else:
                number, term = calculated(sp.Mul, [first, second]).as_coeff_Mul()
                rest = multiplied_out(term) if term.is_Add or term.is_Number else {term: 1}
                parts = {part: exact(number) * value for part, value in rest.items()}
            for part, value in parts.items():
                product[part] = product.get(part, 0) + first_value * second_value * value
    return product
