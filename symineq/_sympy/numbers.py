"""Exact numbers on their way in and out."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import sympy as sp
from flint import fmpq, fmpz

from symineq._linalg.rows import Rational
from symineq.errors import InputError

MAX_EXPONENT = 100_000
_DOUBLE_BITS = 53


def exact(value: object) -> Rational:
    """Any finite real number as a rational. A float is its shortest decimal: 0.1 is 1/10."""
    if type(value) is int or isinstance(value, fmpq):
        return value
    if isinstance(value, sp.Rational):
        return int(value.p) if value.q == 1 else fmpq(int(value.p), int(value.q))
    if isinstance(value, sp.Float):
        return _from_decimal(_float_digits(value), value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal):
        return _from_decimal(str(value), value)
    raise InputError(f"{value!r} is not a rational number")


def to_sympy(value: Rational) -> sp.Rational:
    if type(value) is int:
        return sp.Integer(value)
    return sp.Rational(int(value.numerator), int(value.denominator))


def to_text(value: Rational) -> str:
    """``p/q`` at any length; `str` refuses integers of over 4300 digits."""
    return str(fmpz(value) if isinstance(value, int) else value)


def _float_digits(value: sp.Float) -> str:
    if value._prec == _DOUBLE_BITS and 1e-307 < abs(float(value)) < 1e308:
        return repr(float(value))
    return str(value)


def _from_decimal(digits: str, original: object) -> Rational:
    try:
        decimal = Decimal(digits)
    except InvalidOperation:
        decimal = Decimal("nan")
    if not decimal.is_finite():
        raise InputError(f"{original} is not a finite number")
    if abs(decimal.adjusted()) > MAX_EXPONENT:
        raise InputError(f"the exponent of {original} is beyond the limit of {MAX_EXPONENT}")
    fraction = Fraction(decimal)
    if fraction.denominator == 1:
        return fraction.numerator
    return fmpq(fraction.numerator, fraction.denominator)


def with_exact_numbers(expression: sp.Basic) -> sp.Basic:
    return expression.xreplace(
        {value: to_sympy(exact(value)) for value in expression.atoms(sp.Float)}
    )
