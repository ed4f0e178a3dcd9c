"""Algebraic constants as elements of one number field, and elements as short expressions."""

from collections.abc import Iterable, Mapping
from functools import lru_cache, partial
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz_poly

from symineq._algebraic.field import Algebraic, NumberField, vanishing_factor
from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational
from symineq._model.linear import Form, Linear, added, comparison, scaled
from symineq._model.terms import UNIT
from symineq._runtime import tuning
from symineq._runtime.limits import interruptible
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import ball_of, resolved, sign_of_constant
from symineq._sympy.expressions import expression_of
from symineq._sympy.forms import multiplied_out
from symineq._sympy.kinds import Kind, is_constant, kind_of, walk
from symineq._sympy.numbers import exact
from symineq._sympy.substitution import is_void
from symineq._sympy.to_sympy import without_leading_minus

# Each as a quotient of a sine and a cosine, to these powers.
_CIRCULAR = {sp.tan: (1, -1), sp.cot: (-1, 1), sp.sec: (0, -1), sp.csc: (-1, 0)}
# SymPy takes long to factor an expression with more nodes, times its highest power.
_MOST_CANCELLED = 80


class _NotInReach(Exception):
    """A constant is transcendental, as far as is known, or of too high a degree."""


def in_one_field(constants: Iterable[sp.Expr]) -> tuple[NumberField, list[Algebraic]] | None:
    """None unless all are made of radicals, `CRootOf` and circular functions of rational angles."""
    try:
        plain = [resolved(constant) for constant in constants]
        # Simple roots come first, so that nested ones are written in terms of them if they can be.
        roots = {_generator(node) for node in postorder(plain, _parts)} - {None}
        field = _field_of(tuple(sorted(roots, key=_simplicity)))
        return field, [_element(field, constant) for constant in plain]
    except _NotInReach:
        return None


def expression_of_element(number: Algebraic) -> sp.Expr:
    coordinates = number.field.coordinates(number).items()
    products = [(sp.Mul(*[base**k for base, k in powers]), value) for powers, value in coordinates]  # type: ignore[operator]
    return expression_of(added(*[scaled(multiplied_out(term), value) for term, value in products]))


@lru_cache(maxsize=4096)
def shortened_constant(constant: sp.Expr) -> sp.Expr:
    """In its number field's normal form, if it has one and that is shorter or has no fraction."""
    found = None if constant.is_Atom else in_one_field([constant])
    if found is None:
        return constant
    return min(expression_of_element(found[1][0]), constant, key=_size)


def shortened_expression(expression: sp.Expr) -> sp.Expr:
    """With its constants worked out, or as one fraction, if either is shorter."""
    nodes, choices = list(walk(expression)), [expression]
    if any(not node.is_Rational and is_constant(node) for node in nodes) and not is_void(
        expression
    ):
        choices.append(expression_of(shortened_form(multiplied_out(expression))))
    powers = [node.exp for node in nodes if node.is_Pow]
    is_rational = all(
        kind_of(node) in (Kind.NUMBER, Kind.SYMBOL, Kind.ARITHMETIC) for node in nodes
    )
    if (
        is_rational
        and min(powers, default=0) < 0
        and len(nodes) * max(map(abs, powers)) <= _MOST_CANCELLED
    ):
        with interruptible():
            choices.append(expression_of(without_leading_minus(_as_term(sp.factor(expression)))))
    return min(
        choices,
        key=lambda choice: (
            sum(1 for _ in sp.preorder_traversal(choice)) if is_rational else _size(choice)
        ),
    )


def _as_term(product: sp.Expr) -> Form:
    number, rest = product.as_coeff_Mul()
    return multiplied_out(product) if rest.is_Add or rest.is_Number else {rest: exact(number)}


def shortened_form(form: Mapping[Any, Rational]) -> Form:
    """For SymPy's terms: with the constant factor of each of the others worked out."""
    return added(*[_times(shortened_constant(c), rest) for rest, c in _coefficients(form).items()])


def shortened_row(row: Linear) -> Linear:
    """The same, divided by the size of one of its coefficients if that shortens it."""
    form = shortened_form(row.excess)
    coefficients = _coefficients(form)
    choices = [form]
    for divisor in [
        c for rest, c in coefficients.items() if rest is not UNIT and not c.is_Rational
    ]:
        if in_one_field([divisor]) and (sign := sign_of_constant(divisor)):
            quotients = {
                rest: shortened_constant(sign * c / divisor) for rest, c in coefficients.items()
            }
            choices.append(added(*[_times(c, rest) for rest, c in quotients.items()]))
    is_bound = len(coefficients.keys() - {UNIT}) == 1
    best = choices[-1] if is_bound else min(choices, key=lambda each: _size(expression_of(each)))
    return comparison(best, row.relation)


def _coefficients(form: Mapping[Any, Rational]) -> dict[Any, sp.Expr]:
    groups: dict[Any, Form] = {}
    for term, value in form.items():
        factors = sp.Mul.make_args(term) if isinstance(term, sp.Expr) else ()
        constant, rest = ([u for u in factors if is_constant(u) == side] for side in (True, False))
        key = term if not constant else unevaluated(sp.Mul, rest) if rest else UNIT
        groups.setdefault(key, {})[unevaluated(sp.Mul, constant) if constant else UNIT] = value
    return {key: expression_of(group) for key, group in groups.items()}


def _times(constant: sp.Expr, term: Any) -> Form:
    if not isinstance(term, sp.Expr) or constant.is_Rational:
        return multiplied_out(constant) if term is UNIT else {term: exact(constant)}
    return {term if c is UNIT else c * term: v for c, v in multiplied_out(constant).items()}


def _size(expression: sp.Expr) -> int:
    """Its nodes and digits. An irrational denominator counts for several."""
    nodes = list(sp.preorder_traversal(expression))
    digits = sum((abs(u.p) * u.q).bit_length() // 8 for u in nodes if u.is_Rational)
    return (
        len(nodes)
        + digits
        + 8 * sum(bool(u.is_Pow and u.exp.is_Integer and u.exp < 0) for u in nodes)
    )


def _simplicity(root: sp.Expr) -> tuple[Any, ...]:
    """The cosine of an angle often has half the degree of its sine."""
    return isinstance(root, sp.sin), _size(root), sp.default_sort_key(root)


def _parts(node: sp.Expr) -> list[sp.Expr]:
    if type(node) in _CIRCULAR:
        return [unevaluated(function, node.args) for function in (sp.sin, sp.cos)]
    return [node.base] if node.is_Pow else list(node.args) if node.is_Add or node.is_Mul else []


def _generator(node: sp.Expr) -> sp.Expr | None:
    if node.is_Rational or node.is_Add or node.is_Mul or type(node) in _CIRCULAR:
        return None
    if node.is_Pow and node.exp.is_Rational:
        return (
            None
            if node.exp.is_Integer
            else unevaluated(sp.Pow, [node.base, sp.Rational(1, node.exp.q)])
        )
    is_circular = isinstance(node, sp.sin | sp.cos) and (node.args[0] / sp.pi).is_Rational
    if is_circular or isinstance(node, sp.CRootOf) or node is sp.GoldenRatio:
        return node
    raise _NotInReach


@lru_cache(maxsize=256)
def _field_of(generators: tuple[sp.Expr, ...]) -> NumberField:
    if not generators:
        return NumberField()
    field, root = _field_of(generators[:-1]), generators[-1]
    ball = partial(ball_of, root)
    if not root.is_Pow:
        lower = [field.number(c) for c in vanishing_factor(_polynomial(root), ball).coeffs()[:-1]]
    elif root.exp.q > tuning.MOST_FIELD_DEGREE:
        raise _NotInReach
    elif base := _element(field, root.base):
        lower = [-base, *[field.number(0)] * (root.exp.q - 1)]
    else:
        lower, ball = [base], partial(ball_of, sp.S.Zero)
    if field.degree * len(lower) > tuning.MOST_ALGEBRA_DIMENSION:
        raise _NotInReach
    if (larger := field.adjoined(root, lower, ball)).degree > tuning.MOST_FIELD_DEGREE:
        raise _NotInReach
    return larger


def _polynomial(root: sp.Expr) -> fmpq_poly:
    if root is sp.GoldenRatio:
        return fmpq_poly([-1, -1, 1])
    if isinstance(root, sp.CRootOf):
        return fmpq_poly([exact(value) for value in reversed(root.poly.all_coeffs())])
    turns = root.args[0] / sp.pi / 2 - (sp.Rational(1, 4) if isinstance(root, sp.sin) else 0)
    if turns.q > 8 * tuning.MOST_FIELD_DEGREE:
        raise _NotInReach
    # FLINT has the minimal polynomial of twice the cosine.
    return fmpq_poly(fmpz_poly.cos_minpoly(int(turns.q)))(fmpq_poly([0, 2]))


def _element(field: NumberField, node: sp.Expr) -> Algebraic:
    if node.is_Rational:
        return field.number(fmpq(exact(node)))
    if (root := _generator(node)) is not None:
        if root not in field.generators:
            raise _NotInReach
        return field.generator(root) ** (int(node.exp.p) if node.is_Pow else 1)
    parts = [_element(field, part) for part in _parts(node)]
    if node.is_Add:
        return sum(parts, field.number(0))
    powers = [int(node.exp)] if node.is_Pow else _CIRCULAR.get(type(node), [1] * len(parts))
    return prod((part**k for part, k in zip(parts, powers, strict=True)), start=field.number(1))
