"""Conditions in two symbols as signs of factors, so that they can be tested on a curve.

No float lies exactly on ``a*b = 1``. But a factor can be declared zero along its own curve, while
the others are evaluated there.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from symineq._runtime.limits import checkpoint
from symineq.errors import InputError

Cubes = Sequence[Sequence[sp.Rel]]
Signs = Mapping[sp.Expr, Any]
"""By factor, an array or a number: -1, 0, 1, or NaN where it has no real value."""

_ALLOWED = {"<": [-1], "<=": [-1, 0], "==": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1]}
_DIGITS = 60
_ZERO = 1e-35


def require_known_functions(expression: sp.Basic) -> None:
    for call in expression.atoms(AppliedUndef):
        raise InputError(f"{call} has no values to draw: substitute for it first")


class Factors:
    """The distinct factors of ``lhs - rhs`` over some relations."""

    def __init__(self, relations: Iterable[sp.Rel], symbols: Sequence[sp.Expr]) -> None:
        self._symbols = [sp.Dummy(real=True) for _ in symbols]
        # Stand-ins keep users' names out of the code that `lambdify` writes.
        stand_ins = dict(zip(symbols, self._symbols, strict=True))
        self._products: dict[sp.Rel, list[tuple[sp.Expr, int]]] = {}
        for relation in relations:
            require_known_functions(relation)
            quotient = sp.together((relation.lhs - relation.rhs).xreplace(stand_ins))
            self._products[relation] = [
                (factor, side * power)
                for part, side in zip(sp.fraction(quotient), (1, -1), strict=True)
                for factor, power in _factored(part)
            ]
        self.all = list(dict.fromkeys(f for pairs in self._products.values() for f, _ in pairs))
        self._functions = {f: sp.lambdify(self._symbols, f, "numpy") for f in self.all}

    def values(self, factor: sp.Expr, xs: Any, ys: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                return np.zeros_like(xs) + self._functions[factor](xs, ys)
        except (NameError, TypeError, OverflowError) as error:
            raise InputError(f"a condition cannot be evaluated for drawing: {error}") from None

    def signs(self, xs: Any, ys: Any) -> dict[sp.Expr, Any]:
        return {factor: np.sign(self.values(factor, xs, ys)) for factor in self.all}

    def signs_at(self, point: Sequence[sp.Expr]) -> Signs:
        """At a landmark, whose many digits tell a zero from a small value."""
        rule = dict(zip(self._symbols, point, strict=True))
        values = {factor: factor.xreplace(rule).evalf(_DIGITS) for factor in self.all}
        return {
            factor: (0 if abs(value) < _ZERO else np.sign(float(value)))
            if value.is_real
            else np.nan
            for factor, value in values.items()
        }

    def hold(self, cubes: Cubes, signs: Signs) -> Any:
        anywhere: Any = False
        for cube in cubes:
            everywhere: Any = True
            for relation in cube:
                sign: Any = 1.0
                for factor, power in self._products[relation]:
                    undefined = (signs[factor] == 0) & (power < 0)
                    sign = np.where(undefined, np.nan, sign * signs[factor] ** abs(power))
                everywhere = everywhere & np.isin(sign, _ALLOWED[relation.rel_op])
            anywhere = anywhere | everywhere
        return anywhere

    def landmarks(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """Where polynomial curves meet, and where one turns back or is an isolated point."""
        x, y = self._symbols
        curves = [
            sp.Poly(factor, x, y)
            for factor in self.all
            if factor.free_symbols and factor.is_polynomial(x, y)
        ]
        curves = [curve for curve in curves if curve.domain in (sp.ZZ, sp.QQ)]
        pairs = [*combinations(curves, 2), *[(c, c.diff(s)) for c in curves for s in (x, y)]]
        found = {}
        for pair in pairs:
            checkpoint()
            first, second = (curve.as_expr() for curve in pair)
            if second.free_symbols:
                xs, ys = (_roots(first, second, *order) for order in ((x, y), (y, x)))
                for u, v in [(u, v) for u in xs for v in ys]:
                    if all(abs(f.xreplace({x: u, y: v})) < _ZERO for f in (first, second)):
                        found[float(u), float(v)] = u, v
        return list(found.values())


def _factored(expression: sp.Expr) -> list[tuple[sp.Expr, int]]:
    try:
        constant, factors = sp.factor_list(expression)
    except sp.PolynomialError:
        return [(expression, 1)]
    if not all(sp.S(power).is_Integer for _, power in factors):
        return [(expression, 1)]
    return [(sp.sign(constant), 1), *[(factor, int(power)) for factor, power in factors]]


def _roots(first: sp.Expr, second: sp.Expr, kept: sp.Expr, other: sp.Expr) -> list[sp.Expr]:
    """Values of `kept` among which are those of the common zeros."""
    alone = [curve for curve in (first, second) if not curve.has(other)]
    polynomial = sp.Poly(alone[0] if alone else sp.resultant(first, second, other), kept)
    roots = polynomial.sqf_part().real_roots() if polynomial.degree() > 0 else []
    return [root if root.is_Rational else root.evalf(_DIGITS) for root in roots]
