"""The exact sign of an irrational constant: by rigorous intervals, or a proof that it is zero."""

from collections.abc import Callable
from functools import lru_cache, reduce
from math import prod

import sympy as sp
from flint import arb, ctx, fmpq, fmpz_poly

from symineq._parametric.signs.univariate import enclosure, real_roots
from symineq._runtime.limits import checkpoint
from symineq.errors import InputError, Undecided

_FIRST_PRECISIONS = (96, 512)
_LAST_PRECISIONS = (4096, 40_000)
_NAMED: dict[sp.Expr, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}
_FUNCTIONS = {
    getattr(sp, name): getattr(arb, name.lower())
    for name in [
        "exp",
        "log",
        "sin",
        "cos",
        "tan",
        "cot",
        "sec",
        "csc",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "asinh",
        "acosh",
        "atanh",
        "gamma",
        "zeta",
        "erf",
        "erfc",
        "floor",
        "LambertW",
    ]
} | {sp.Abs: arb.__abs__, sp.ceiling: arb.ceil}


@lru_cache(maxsize=4096)
def sign_of_constant(constant: sp.Expr) -> int:
    """-1, 0 or 1. Raises `Undecided` rather than guess."""
    for precisions in (_FIRST_PRECISIONS, _LAST_PRECISIONS):
        for precision in precisions:
            checkpoint()
            with ctx.workprec(precision):
                ball = _ball(constant)
                if ball > 0 or ball < 0 or ball.is_zero():
                    return (ball > 0) - (ball < 0)
        if any(power.is_extended_real is False for power in constant.atoms(sp.Pow)):
            raise Undecided(f"{constant} holds a power that is not real")
        if precisions is _FIRST_PRECISIONS and _is_provably_zero(constant):
            return 0
    raise Undecided(f"cannot tell the sign of {constant}, which is zero or very nearly so")


def bounds_of(constant: sp.Expr) -> tuple[fmpq, fmpq] | None:
    """Rationals close below and above the constant, or None if intervals cannot find any."""
    if constant.is_extended_real is False:
        raise InputError(f"{constant} is not a real number")
    for precision in _FIRST_PRECISIONS:
        with ctx.workprec(precision):
            try:
                ball = _ball(constant)
            except Undecided:
                return None
            if ball.is_finite():
                return enclosure(ball)
    return None


def floor_of(constant: sp.Expr) -> int:
    if (bounds := bounds_of(constant)) is None or bounds[1] - bounds[0] >= 1:
        raise Undecided(f"there is no rigorous way to round {constant}")
    low, high = (int(end.floor()) for end in bounds)
    return high if low == high or sign_of_constant(constant - high) >= 0 else low


def _ball(constant: sp.Expr) -> arb:
    if constant.is_Rational:
        return arb(fmpq(int(constant.p), int(constant.q)))
    if constant in _NAMED:
        return _NAMED[constant]()
    if isinstance(constant, sp.CRootOf) and constant.is_real:
        polynomial = fmpz_poly([int(c) for c in reversed(constant.poly.all_coeffs())])
        return real_roots(polynomial)[constant.index]
    parts = [_ball(part) for part in constant.args if isinstance(part, sp.Expr)]
    if constant.is_Add:
        return sum(parts, arb(0))
    if constant.is_Mul:
        return prod(parts, start=arb(1))
    if constant.is_Pow:
        return parts[0] ** (int(constant.exp) if constant.exp.is_Integer else parts[1])
    if isinstance(constant, sp.Max | sp.Min):
        return reduce(arb.max if isinstance(constant, sp.Max) else arb.min, parts)
    if constant.func in _FUNCTIONS and len(parts) == 1:
        return _FUNCTIONS[constant.func](parts[0])
    raise Undecided(f"there is no rigorous way to evaluate {constant}")


def _is_provably_zero(constant: sp.Expr) -> bool:
    numerator = sp.numer(sp.together(sp.expand_log(constant, force=False, factor=True)))
    if sp.expand(numerator) == 0:
        return True
    if constant.is_algebraic:
        try:
            return bool(sp.minimal_polynomial(constant).is_Symbol)
        except (NotImplementedError, sp.polys.polyerrors.BasePolynomialError):
            pass
    return bool(sp.simplify(constant) == 0)
