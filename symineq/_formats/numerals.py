"""Numerals read and written exactly: 0.1 is 1/10."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from flint import fmpq, fmpz

from symineq._formats.limits import MAX_DIGITS
from symineq._formats.lines import shown
from symineq._linalg.rows import Rational, to_text
from symineq._sympy.numbers import MAX_EXPONENT
from symineq.errors import InputError

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
DECIMAL_COMMA = "a comma between digits is ambiguous: write 1.5 for a decimal, 1500 for thousands"

_SIGNED = re.compile(rf"([-+]?)({UNSIGNED})(?:/({UNSIGNED}))?")
# The width of a number's field in fixed MPS.
_PLAIN_WIDTH = 12


def number_of(text: str) -> Rational:
    """An integer, decimal or fraction, with an optional sign."""
    match = _SIGNED.fullmatch(text)
    if match is None:
        has_comma = re.search("[0-9],[0-9]", text)
        raise InputError(DECIMAL_COMMA if has_comma else f"{shown(text)} is not a number")
    sign, numerator, denominator = match.groups()
    value = _decimal(numerator)
    if denominator:
        divisor = _decimal(denominator)
        if not divisor:
            raise InputError(f"{shown(text)} divides by zero")
        value /= divisor
    if sign == "-":
        value = -value
    return int(value.p) if value.q == 1 else value


def _decimal(text: str) -> fmpq:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(whole) + len(fraction) > MAX_DIGITS:
        raise InputError(f"a number is beyond the limit of {MAX_DIGITS:,} digits")
    # FLINT reads digits at any length; `int` stops at 4300.
    power = fmpz(exponent.lstrip("+") or "0")
    if abs(power) > MAX_EXPONENT:
        raise InputError(f"the exponent of {shown(text)} is beyond the limit of {MAX_EXPONENT:,}")
    return fmpz(whole + fraction) * fmpq(10) ** (int(power) - len(fraction))


@contextmanager
def long_numbers_explained() -> Iterator[None]:
    """A message that quotes an expression fails if Python refuses to print a number in it."""
    try:
        yield
    except ValueError as error:
        if isinstance(error, InputError) or "set_int_max_str_digits" not in str(error):
            raise
        raise InputError(
            f"an expression with a number of over {sys.get_int_max_str_digits()} digits cannot be "
            "used here, nor printed: call sys.set_int_max_str_digits(0) to see why"
        ) from None


def magnitude(value: Rational) -> Rational:
    """`abs`, whose type is lost on a union."""
    return -value if value < 0 else value


def decimal_factor(value: Rational) -> int:
    """The least whole multiplier that makes `value` a finite decimal."""
    denominator = fmpz(value.denominator)
    return int(denominator // denominator.gcd(fmpz(10) ** denominator.bit_length()))


def decimal_text(value: Rational) -> str:
    """All the digits of a finite decimal, with an exponent only if that saves a long numeral."""
    places = fmpz(value.denominator).bit_length()
    padded = to_text(int(magnitude(value) * fmpz(10) ** places))
    digits = padded.rstrip("0")
    if not digits:
        return "0"
    exponent = len(padded) - len(digits) - places
    if exponent >= 0:
        text = digits + "0" * exponent
    else:
        text = f"{digits[:exponent] or 0}.{digits[exponent:].zfill(-exponent)}"
    if len(text) > _PLAIN_WIDTH:
        text = min(text, f"{digits}e{exponent}", key=len)
    return "-" + text if value < 0 else text
