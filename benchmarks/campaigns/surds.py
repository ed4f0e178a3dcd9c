"""Exact arithmetic on sums of rational multiples of square and cube roots.

Every product of such roots is a rational times ``m ** (1/6)``, for one whole number ``m`` that no
sixth power divides. Those radicals are linearly independent over the rationals (Besicovitch), so
a sum is zero only if it has no terms, and any other sum gets its sign from a fine enough enclosure.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, total_ordering
from typing import TypeAlias

from flint import fmpz

Rational: TypeAlias = int | Fraction
Number: TypeAlias = "Rational | Surd"


class Unsupported(Exception):
    """An expression or number that the oracle cannot represent."""


@total_ordering
class Surd:
    """An irrational sum of ``weight * m ** (1/6)``, with `terms` as ``{m: weight}``."""

    def __init__(self, terms: dict[int, Rational]) -> None:
        self.terms = terms

    def __add__(self, other: Number) -> Number:
        return _sum([*self.terms.items(), *_terms(other).items()])

    def __mul__(self, other: Number) -> Number:
        return _sum(
            _reduced(m * n, v * w) for m, v in self.terms.items() for n, w in _terms(other).items()
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __abs__(self) -> Number:
        return -self if self < 0 else self

    def __pow__(self, exponent: int) -> Number:
        """For an exponent of 0 or more."""
        return math.prod([self] * exponent)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surd) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __lt__(self, other: "Number | float") -> bool:
        if isinstance(other, float):  # The only floats are the two infinities.
            return other > 0
        return math.floor(self - other) < 0

    def __floor__(self) -> int:
        bits = 32
        while True:
            middle = sum(w * _scaled_radical(m, bits) for m, w in self.terms.items())
            error = sum(map(abs, self.terms.values()))
            if (below := (middle - error) // 2**bits) == (middle + error) // 2**bits:
                return below
            bits *= 2

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    def __repr__(self) -> str:
        return " + ".join(f"{w}*{m}**(1/6)" for m, w in self.terms.items())


def inverse(number: Number) -> Number:
    """One over a number. Multiplying by conjugates takes one root at a time from a denominator."""
    if not isinstance(number, Surd):
        return Fraction(1, number)
    prime, exponent = next(iter(prime_factors(max(number.terms)).items()))
    degree = 2 if exponent % 2 else 3
    a, b, c = (
        _sum(t for t in number.terms.items() if prime_factors(t[0]).get(prime, 0) % degree == k)
        for k in range(3)
    )
    conjugate = a - b if degree == 2 else a * a + b * b + c * c - a * b - b * c - c * a
    return conjugate * inverse(number * conjugate)


def root(number: Number, degree: int) -> Number:
    """A root of a rational that is not negative, or a square root that can be denested."""
    if number < 0 or 6 % degree:
        raise Unsupported(f"a root of degree {degree}")
    if not isinstance(number, Surd):
        radicand = (number.numerator * number.denominator ** (degree - 1)) ** (6 // degree)
        return _sum([_reduced(radicand, Fraction(1, number.denominator))]) if number else 0
    whole = number.terms.get(1, 0)
    rest = number - whole
    is_quadratic = degree == 2 and whole > 0 and not isinstance(rest**2, Surd)
    if is_quadratic and not isinstance(gap := root(whole**2 - rest**2, 2), Surd):
        larger, smaller = (root(Fraction(whole + side, 2), 2) for side in (gap, -gap))
        return larger + smaller if rest > 0 else larger - smaller
    raise Unsupported("a nested root")


@cache
def prime_factors(number: int) -> dict[int, int]:
    return {int(prime): int(exponent) for prime, exponent in fmpz(number).factor()}


@cache
def _scaled_radical(radicand: int, bits: int) -> int:
    """The floor of ``2**bits * radicand ** (1/6)``."""
    return int(fmpz(radicand << 6 * bits).root(6))


def _reduced(radicand: int, weight: Rational) -> tuple[int, Rational]:
    outside = math.prod(p ** (exponent // 6) for p, exponent in prime_factors(radicand).items())
    return radicand // outside**6, weight * outside


def _terms(number: Number) -> dict[int, Rational]:
    return number.terms if isinstance(number, Surd) else {1: number}


def _sum(terms: Iterable[tuple[int, Rational]]) -> Number:
    total: dict[int, Rational] = {}
    for radicand, weight in terms:
        total[radicand] = total.get(radicand, 0) + weight
    total = {radicand: weight for radicand, weight in total.items() if weight}
    return Surd(total) if total.keys() - {1} else total.get(1, 0)
