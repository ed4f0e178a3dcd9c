"""Rows as SymPy objects, written the way a person would write them."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE, Rational
from symineq._model.linear import Linear, added, scaled
from symineq._model.terms import UNIT
from symineq._sympy.compat import canonical_order, lattice, unevaluated
from symineq._sympy.constants import value_of
from symineq._sympy.kinds import is_constant
from symineq._sympy.numbers import to_sympy
from symineq.errors import Undecided

_FORWARD = {"<=": sp.Le, "<": sp.Lt, "==": sp.Eq}
_BACKWARD = {"<=": sp.Ge, "<": sp.Gt}
_OPPOSITE = {"<=": sp.Gt, "<": sp.Ge, ">=": sp.Lt, ">": sp.Le, "==": sp.Ne, "!=": sp.Eq}


def expression_of(terms: Mapping[sp.Expr, Rational], constant: Rational = 0) -> sp.Expr:
    """``sum(coefficient * term) + constant``, equal to what SymPy's own arithmetic builds."""
    parts = [_scaled(term, value) for term, value in terms.items() if value and term is not UNIT]
    parts.sort(key=canonical_order)
    constant += terms.get(UNIT, 0)
    return unevaluated(sp.Add, [to_sympy(constant), *parts] if constant else parts)


def _scaled(term: sp.Expr, value: Rational) -> sp.Expr:
    if value == 1:
        return term
    return unevaluated(sp.Mul, (to_sympy(value), *sp.Mul.make_args(term)))


def unit_scaled(linear: Linear) -> tuple[Linear, Rational]:
    """A bound on one term rescaled to coefficient 1 (``z <= 38/3``), and the factor used."""
    varying = (
        value for term, value in linear.terms.items() if term.is_Symbol or not term.is_number
    )
    values = list(islice(varying, 2))
    if len(values) != 1 or values[0] in (1, -1):
        return linear, 1
    factor = abs(ONE / values[0])
    return Linear(scaled(linear.terms, factor), linear.bound * factor, linear.relation), factor


def relational_of(linear: Linear) -> Boolean:
    """The constraint at its own scale: ``lesser - greater`` (``lhs - rhs``) is the row.

    With a constant the terms stand together, as in ``x - y <= 2``. Without one they part by
    sign, as in ``3*z <= 7*b1 + 8*b2``.
    """
    if not linear.terms:
        return sp.false if linear.is_contradiction else sp.true
    terms = {t: v for t, v in linear.terms.items() if t.is_Symbol or not t.is_number}
    terms = terms or dict(linear.terms)
    constant = added(
        {t: -v for t, v in linear.terms.items() if t not in terms}, {UNIT: linear.bound}
    )
    positive = {term: value for term, value in terms.items() if value > 0}
    if constant:
        is_backward = next(iter(terms)) not in positive and linear.relation != "=="
        left, right = (scaled(side, -1 if is_backward else 1) for side in (terms, constant))
    else:
        negative = {term: -value for term, value in terms.items() if value < 0}
        is_backward = not positive or (len(positive) > 1 and len(negative) == 1)
        is_backward &= linear.relation != "=="
        left, right = (negative, positive) if is_backward else (positive, negative)
    kind = (_BACKWARD if is_backward else _FORWARD)[linear.relation]
    return kind(expression_of(left), expression_of(right), evaluate=False)


def comparison_of(linear: Linear) -> Boolean:
    """`relational_of`, but a row with no term stays a comparison, such as ``0 <= -1``."""
    if linear.terms:
        return relational_of(linear)
    return sp.Rel(0, to_sympy(linear.bound), linear.relation, evaluate=False)


def negated(boolean: Boolean) -> Boolean:
    if isinstance(boolean, Relational):
        return _OPPOSITE[boolean.rel_op](*boolean.args, evaluate=False)
    return sp.Not(boolean)


class Piecewise(sp.Piecewise):  # type: ignore[misc]
    """SymPy's merges neighbours of equal value through a normal form, which takes exponential time.

    This one, for many pieces, only drops those that a substitution rules out.
    """

    @classmethod
    def eval(cls, *pieces: ExprCondPair) -> sp.Expr | None:
        value = first_of(piece.args for piece in pieces)
        return None if isinstance(value, cls) and value.args == pieces else value


def piecewise(pieces: Iterable[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """Pieces with disjoint conditions, or two that end in `true`. A lone value needs none."""
    conditions: dict[sp.Expr, list[Boolean]] = {}
    for value, condition in pieces:
        conditions.setdefault(value, []).append(condition)
    if len(conditions) == 1:
        return next(iter(conditions))
    pairs = [unevaluated(ExprCondPair, [v, any_of(where)]) for v, where in conditions.items()]
    is_small = sum(map(len, conditions.values())) <= 4
    return unevaluated(sp.Piecewise if is_small else Piecewise, pairs)


def in_turn(pieces: Sequence[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """`first_of`, but as SymPy's own class where there are too few pieces for that to be slow."""
    found = first_of(pieces)
    return (
        unevaluated(sp.Piecewise, found.args)
        if isinstance(found, Piecewise) and len(found.args) <= 4
        else found
    )


def first_of(pieces: Iterable[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """The value of the first piece whose condition holds."""
    # SymPy's constructor would rewrite a condition that has a `Piecewise` in it, and can fail to.
    pairs = [unevaluated(ExprCondPair, piece) for piece in pieces]
    possible = [pair for pair in pairs if pair.cond is not sp.false]
    if not possible or possible[0].cond is sp.true:
        return possible[0].expr if possible else sp.nan
    return unevaluated(Piecewise, possible)


def all_of(parts: Iterable[Boolean]) -> Boolean:
    return lattice(sp.And, parts)


def any_of(parts: Iterable[Boolean]) -> Boolean:
    return lattice(sp.Or, parts)


def extremum(function: type[sp.Expr], values: Iterable[sp.Expr]) -> sp.Expr:
    """`Max` or `Min` without SymPy's quadratic search for arguments to drop.

    Of its constants one is kept, which SymPy would choose by floats.
    """
    whole = lattice(function, values)
    members = whole.args if type(whole) is function else [whole]
    if len(constants := [member for member in members if is_constant(member)]) > 1:
        with suppress(Undecided):
            best = value_of(lattice(function, constants))
            return lattice(function, [best, *set(members).difference(constants)])
    return whole
