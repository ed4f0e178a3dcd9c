"""The functions that text may call, under their names in SymPy, Mathematica and LaTeX."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from symineq._formats.ineq import arithmetic
from symineq.errors import InputError

TRANSCENDENTAL = (
    *(sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc),
    *(sp.asin, sp.acos, sp.atan, sp.acot, sp.asec, sp.acsc),
    *(sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch),
    *(sp.asinh, sp.acosh, sp.atanh, sp.acoth, sp.erf, sp.erfc),
)


def _quotient(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    return arithmetic.product([above, arithmetic.power(below, sp.S.NegativeOne)])


def _logarithm(value: sp.Expr, base: sp.Expr) -> sp.Expr:
    return _quotient(arithmetic.logarithm(value), arithmetic.logarithm(base))


def _sign(value: sp.Expr) -> sp.Expr:
    if value.is_Number:
        return sp.sign(value)
    return sp.sign(value, evaluate=False)


_OF_ONE: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    "sqrt": lambda value: arithmetic.power(value, sp.S.Half),
    "exp": lambda value: arithmetic.power(sp.E, value),
    "log": arithmetic.logarithm,
    "ln": arithmetic.logarithm,
    "log2": lambda value: _logarithm(value, sp.Integer(2)),
    "log10": lambda value: _logarithm(value, sp.Integer(10)),
    "sign": _sign,
    "sgn": _sign,
    "frac": lambda value: arithmetic.piecewise_linear("mod", value, sp.S.One),
    "ceiling": partial(arithmetic.piecewise_linear, "ceil"),
    **{
        name: partial(arithmetic.transcendental, function)
        for function in TRANSCENDENTAL
        for name in (function.__name__, function.__name__.replace("a", "arc", 1))
        if name in (function.__name__, f"arc{function.__name__[1:]}")
    },
}
_OF_TWO = {"log": _logarithm, "rational": _quotient}


def is_known(name: str) -> bool:
    folded = name.lower()
    return folded in _OF_ONE or folded in _OF_TWO or folded in arithmetic.PIECEWISE_LINEAR


def applied(name: str, *arguments: sp.Expr) -> sp.Expr:
    folded = name.lower()
    if folded in arithmetic.PIECEWISE_LINEAR:
        return arithmetic.piecewise_linear(folded, *arguments)
    if len(arguments) == 1 and folded in _OF_ONE:
        return _OF_ONE[folded](*arguments)
    if len(arguments) == 2 and folded in _OF_TWO:
        return _OF_TWO[folded](*arguments)
    raise InputError(f"{name} takes {'one argument' if folded in _OF_ONE else 'two arguments'}")
