"""Exact numbers on their way in and out."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import sympy as sp
from flint import fmpq

from symineq._linalg.rows import Rational
from symineq._sympy.compat import fraction, precision
from symineq.errors import InputError

MAX_EXPONENT = 100_000
_DOUBLE_BITS = 53


def exact(value: object) -> Rational:
    """Any finite real number as a rational. A float is its shortest decimal: 0.1 is 1/10."""
    if type(value) is int or isinstance(value, fmpq):
        return value
    if type(value) is Fraction:
        return value.numerator if value.denominator == 1 else fmpq(*value.as_integer_ratio())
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
        return fraction(value)
    return fraction(int(value.numerator), int(value.denominator))


def _float_digits(value: sp.Float) -> str:
    """A SymPy float has no limit on its exponent, so it may be no double even at 53 bits."""
    double = float(value)
    is_double = precision(value) == _DOUBLE_BITS and sp.Float(double) == value
    return repr(double) if is_double else str(value)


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
