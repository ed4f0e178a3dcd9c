"""The exact sign of an irrational constant: by rigorous intervals, or a proof that it is zero."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cmp_to_key, lru_cache
from math import prod

import sympy as sp
from flint import arb, ctx, fmpq, fmpz_poly
from sympy.logic.boolalg import Boolean

from symineq._parametric.signs.univariate import enclosure, real_root
from symineq._runtime.limits import checkpoint, interruptible
from symineq._sympy.compat import unevaluated
from symineq._sympy.functions import CONSTANTS, function_of
from symineq._sympy.kinds import Kind, is_constant, kind_of, opaque_terms, pieces_of, walk
from symineq.errors import Undecided

# In bits. A proof that the constant is zero is looked for before the last.
_PRECISIONS = (96, 512, 4096)
_LAST_PRECISION = 40_000


@lru_cache(maxsize=4096)
def sign_of_constant(constant: sp.Expr) -> int:
    """-1, 0 or 1. Raises `Undecided` rather than guess."""
    if constant.is_Rational:
        return int(constant.p > 0) - int(constant.p < 0)
    constant = resolved(constant)
    may_be_zero = True
    for precision in (*_PRECISIONS, _LAST_PRECISION):
        ball = _ball_at(constant, precision)
        if ball > 0 or ball < 0 or ball.is_zero():
            return (ball > 0) - (ball < 0)
        # SymPy would stall on a number such as exp(10**5000), whose ball stays wide.
        is_wide = not ball.mid().is_nan() and ball.rad() > 1
        if may_be_zero and precision >= _PRECISIONS[-1] and not is_wide:
            with interruptible(), suppress(OverflowError):
                if _is_provably_zero(constant):
                    return 0
            may_be_zero = False
    if is_wide:
        raise Undecided("cannot tell the sign of a number that is too large to evaluate")
    raise Undecided(f"cannot tell the sign of {constant}, which is zero or very nearly so")


@lru_cache(maxsize=4096)
def bounds_of(constant: sp.Expr) -> tuple[fmpq, fmpq] | None:
    """Rationals close below and above the constant, or None if intervals cannot find any."""
    with suppress(Undecided):
        for precision in _PRECISIONS:
            ball = _ball_at(resolved(constant), precision)
            if _is_moderate(ball):
                return enclosure(ball)
    return None


def compared(first: sp.Expr, second: sp.Expr) -> int:
    """The sign of ``first - second``, where either may be infinite."""
    if first == second:
        return 0
    if first is sp.oo or second is -sp.oo:
        return 1
    return -1 if first is -sp.oo or second is sp.oo else sign_of_constant(first - second)


def floor_of(constant: sp.Expr) -> int:
    if constant.is_Rational:
        return int(constant.p // constant.q)
    for precision in (*_PRECISIONS, _LAST_PRECISION):
        ball = _ball_at(resolved(constant), precision)
        if ball.is_finite() and ball.rad() < 0.25:
            nearest = 0 if abs(ball) < 0.5 else int((enclosure(ball.mid())[0] + fmpq(1, 2)).floor())
            return nearest if sign_of_constant(constant - nearest) >= 0 else nearest - 1
    raise Undecided(f"there is no rigorous way to round {constant}")


def value_of(node: sp.Expr) -> sp.Expr:
    """A piecewise or rounding node whose operands are constants, without that node."""
    if (pieces := pieces_of(node)) is not None:
        return next(value for value, condition in pieces if truth(condition))
    first = node.args[0]
    if isinstance(node, sp.Max | sp.Min):
        order = cmp_to_key(compared)
        return (max if isinstance(node, sp.Max) else min)(node.args, key=order)
    if isinstance(node, sp.Abs):
        return sign_of_constant(first) * first
    if isinstance(node, sp.floor | sp.ceiling):
        return sp.Integer(floor_of(first) if isinstance(node, sp.floor) else -floor_of(-first))
    modulus = node.args[1] if isinstance(node, sp.Mod) else 1
    return first - modulus * floor_of(first / modulus)


def truth(boolean: Boolean) -> bool:
    """For a Boolean that compares constants. Raises `Undecided` if a doubtful part matters."""
    if boolean is sp.true or boolean is sp.false:
        return bool(boolean)
    if isinstance(boolean, sp.And | sp.Or):
        wanted = isinstance(boolean, sp.Or)
        return _any(boolean.args, lambda part: truth(part) == wanted) == wanted
    if not boolean.is_Relational or not all(isinstance(side, sp.Expr) for side in boolean.args):
        if not boolean.args:
            raise Undecided(f"{boolean} has no truth value yet")
        return bool(boolean.func(*[sp.true & truth(part) for part in boolean.args]))
    return bool(boolean.func(compared(*boolean.args), 0))


def _any(parts: Iterable[Boolean], test: Callable[[Boolean], bool]) -> bool:
    doubt = None
    for part in parts:
        try:
            if test(part):
                return True
        except Undecided as error:
            doubt = error
    if doubt is not None:
        raise doubt
    return False


def resolved(constant: sp.Expr) -> sp.Expr:
    """With no maximum or floor left in it, since SymPy would settle those by floats."""
    if not is_constant(constant):
        culprit = [*opaque_terms(constant), constant][0]
        raise Undecided(f"there is no rigorous way to evaluate {culprit}")
    if kind_of(constant) in (Kind.PIECEWISE, Kind.ROUNDING):
        return resolved(value_of(constant))
    if not any(kind_of(node) in (Kind.PIECEWISE, Kind.ROUNDING) for node in walk(constant)):
        return constant
    return unevaluated(constant.func, [resolved(part) for part in constant.args])


def _is_moderate(ball: arb) -> bool:
    """Whether its ends can be written out as fractions."""
    exponents = [int(part.man_exp()[1]) for part in (ball.mid(), ball.rad()) if ball.is_finite()]
    return bool(exponents) and max(map(abs, exponents)) < 1 << 20


def _ball_at(constant: sp.Expr, precision: int) -> arb:
    checkpoint()
    with ctx.workprec(precision):
        return ball_of(constant)


def ball_of(constant: sp.Expr) -> arb:
    """At the current precision, for a constant that is `resolved`."""
    if constant.is_Rational:
        return arb(fmpq(int(constant.p), int(constant.q)))
    if isinstance(constant, sp.CRootOf):
        polynomial = fmpz_poly([int(c) for c in reversed(constant.poly.all_coeffs())])
        return real_root(polynomial, constant.index)
    parts = [ball_of(part) for part in constant.args]
    if constant.is_Add:
        return sum(parts, arb(0))
    if constant.is_Mul:
        return prod(parts, start=arb(1))
    if constant.is_Pow:
        return parts[0] ** (int(constant.exp) if constant.exp.is_Integer else parts[1])
    named = function_of(constant)
    return named.ball(*parts) if named and named.ball else CONSTANTS[constant]()


def _is_provably_zero(constant: sp.Expr) -> bool:
    numerator = sp.numer(sp.together(sp.expand_log(constant, force=False, factor=True)))
    if sp.expand(numerator) == 0:
        return True
    # SymPy 1.13 does not know that a root of a polynomial is algebraic.
    roots = {root: sp.Dummy(algebraic=True, nonzero=True) for root in constant.atoms(sp.CRootOf)}
    if constant.is_algebraic or (roots and constant.xreplace(roots).is_algebraic):
        with suppress(NotImplementedError, sp.polys.polyerrors.BasePolynomialError):
            return bool(sp.minimal_polynomial(constant).is_Symbol)
    return bool(sp.simplify(constant) == 0)
