"""The exact value of a SymPy expression at a point, with none of SymPy's own evaluation."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import sympy as sp

from .surds import Number, Surd, Unsupported, inverse, root

Point: TypeAlias = Mapping[sp.Symbol, "Number | bool"]

COMPARISONS = {
    sp.Le: operator.le,
    sp.Lt: operator.lt,
    sp.Ge: operator.ge,
    sp.Gt: operator.gt,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
}
_CONSTANTS = {sp.true: True, sp.false: False, sp.oo: math.inf, -sp.oo: -math.inf}
# Operations that need the value of every argument.
_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda first, *rest: sum(rest, first),
    sp.Mul: lambda first, *rest: math.prod(rest, start=first),
    sp.Abs: abs,
    sp.Max: lambda *values: max(values),
    sp.Min: lambda *values: min(values),
    sp.sign: lambda a: (a > 0) - (a < 0),
    sp.floor: math.floor,
    sp.ceiling: math.ceil,
    sp.frac: lambda a: a - math.floor(a),
    sp.Mod: lambda a, b: a - b * math.floor(a * inverse(b)),
    sp.Not: operator.not_,
    sp.Implies: lambda a, b: b or not a,
    sp.Xor: lambda *values: sum(values) % 2 == 1,
    sp.Equivalent: lambda *values: len(set(values)) == 1,
    sp.ITE: lambda a, b, c: b if a else c,
}


class NoValue(Exception):
    """A denominator is zero, or no piece of a `Piecewise` applies."""


class Evaluator:
    """Call it with a term or a formula. A comparison is false where a term in it has no value."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self._known: dict[sp.Basic, Any] = {**_CONSTANTS, **point}

    def __call__(self, expression: sp.Basic) -> Any:
        value = self._known.get(expression)
        if value is None:
            value = self._known[expression] = self._compute(expression)
        return value

    def _compute(self, expression: sp.Basic) -> Any:
        kind, arguments = type(expression), expression.args
        if kind in _OPERATIONS:
            return _OPERATIONS[kind](*map(self, arguments))
        if kind in COMPARISONS:
            try:
                return COMPARISONS[kind](*map(self, arguments))
            except NoValue:
                return False
        if expression.is_Rational:
            return expression.p if expression.q == 1 else Fraction(expression.p, expression.q)
        if kind in (sp.And, sp.Or):
            return (all if kind is sp.And else any)(map(self, arguments))
        if kind is sp.Pow and expression.exp.is_Rational:
            return _power(self(expression.base), expression.exp)
        if isinstance(expression, sp.Piecewise):
            for value, condition in (piece.args for piece in arguments):
                if self(condition):
                    return self(value)
            raise NoValue
        if expression in (sp.nan, sp.zoo):
            raise NoValue
        if expression.is_Symbol:
            raise KeyError(f"the answer holds the symbol {expression}, which it should not")
        raise Unsupported(kind.__name__)


def _power(base: Number, exponent: sp.Rational) -> Number:
    if exponent.q > 1:
        base = root(base, exponent.q)
    if exponent.p < 0 and base == 0:
        raise NoValue
    return (inverse(base) if exponent.p < 0 else base) ** abs(exponent.p)


def as_sympy(value: "Number | bool") -> sp.Basic:
    if isinstance(value, Surd):
        return sp.Add(*[sp.Rational(w) * sp.root(m, 6) for m, w in value.terms.items()])
    return sp.S(value)
