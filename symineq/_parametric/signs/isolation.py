"""Exact real root isolation by Descartes' rule of signs, with bisection (Collins and Akritas).

The sign variations among the coefficients of ``(x + 1)**n * f(1 / (x + 1))`` exceed the number of
roots of `f` in (0, 1) by an even number. For a squarefree `f`, halving the interval brings them
down to 0 or 1. The rest of the line is mapped to (0, 1) by ``-x`` and ``1 / x``.

Large arithmetic is done in pieces, with a `checkpoint` between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from flint import fmpq, fmpz, fmpz_poly

from symineq._parametric.polynomials import scaled_value
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

_X_PLUS_ONE = fmpz_poly([1, 1])


@dataclass
class IsolatedRoot:
    """The only root of `polynomial` strictly between `low` and `high`, or their common value.

    The polynomial is positive between the root and `high` iff `is_rising`. An end of the interval
    may be another root.
    """

    polynomial: fmpz_poly
    low: fmpq
    high: fmpq
    is_rising: bool

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def cut(self, point: fmpq) -> None:
        """Keep the side of `point` that has the root."""
        if self.low < point < self.high:
            value = scaled_value(self.polynomial, point)
            if value == 0:
                self.low = self.high = point
            elif (value > 0) == self.is_rising:
                self.high = point
            else:
                self.low = point

    def bisect(self) -> None:
        checkpoint()
        self.cut((self.low + self.high) / 2)

    def __lt__(self, other: "IsolatedRoot") -> bool:
        """Narrows both intervals until they are apart, so the roots must be different numbers."""
        while self.low < other.high and other.low < self.high:
            max(self, other, key=lambda root: root.high - root.low).bisect()
        return (self.low, self.high) < (other.low, other.high)


class _OutOfEffort(Exception):
    pass


def isolate(squarefree: fmpz_poly, effort: float = inf) -> list[IsolatedRoot] | None:
    """The real roots, ascending. None if the Taylor shifts would write over `effort` bits."""
    coefficients = squarefree.coeffs()
    if len(coefficients) < 2:
        return []
    if len(coefficients) == 2:
        intervals = [(fmpq(-coefficients[0], coefficients[1]),) * 2]
    else:
        intervals = [(fmpq(0), fmpq(0))] if coefficients[0] == 0 else []
        coefficients = coefficients[len(intervals) :]
        mirrored = [-value if k % 2 else value for k, value in enumerate(coefficients)]
        search = _Bisection(effort)
        try:
            intervals += search.positive_roots(coefficients)
            intervals += [(-high, -low) for low, high in search.positive_roots(mirrored)]
        except _OutOfEffort:
            return None
    # The sign changes at each root, and after the last is that of the leading coefficient.
    ends_positive = squarefree.leading_coefficient() > 0
    return [
        IsolatedRoot(squarefree, low, high, ends_positive == ((len(intervals) - k) % 2 == 1))
        for k, (low, high) in enumerate(sorted(intervals))
    ]


class _Bisection:
    """Finds isolating intervals. Coefficients are ascending, and the first is not zero."""

    def __init__(self, effort: float) -> None:
        self._effort = effort

    def positive_roots(self, coefficients: list[fmpz]) -> list[tuple[fmpq, fmpq]]:
        variations = _variations(coefficients)
        if variations == 0:
            return []
        bound = _root_bound(coefficients)
        if variations == 1:
            return [(fmpq(0), bound)]
        intervals = list(self._unit_roots(coefficients))
        if sum(coefficients) == 0:
            intervals.append((fmpq(1), fmpq(1)))
        for low, high in self._unit_roots(coefficients[::-1]):
            intervals.append((1 / high, 1 / low if low else bound))
        return intervals

    def _unit_roots(self, coefficients: list[fmpz]) -> Iterator[tuple[fmpq, fmpq]]:
        """Those in (0, 1). Each pending polynomial has there the roots of its own interval."""
        pending = [(coefficients, fmpq(0), fmpq(1))]
        while pending:
            coefficients, low, high = pending.pop()
            variations = _variations(self._shifted(coefficients[::-1]))
            if variations == 1:
                yield low, high
            elif variations > 1:
                middle, degree = (low + high) / 2, len(coefficients) - 1
                left = [value << (degree - k) for k, value in enumerate(coefficients)]
                right = self._shifted(left)
                if right[0] == 0:
                    yield middle, middle
                    right = right[1:]
                pending += [(left, low, middle), (right, middle, high)]

    def _shifted(self, coefficients: list[fmpz]) -> list[fmpz]:
        polynomial = fmpz_poly(coefficients)
        self._effort -= len(polynomial) * (polynomial.height_bits() + len(polynomial))
        if self._effort < 0:
            raise _OutOfEffort
        return _taylor_shift(polynomial).coeffs()


def _variations(coefficients: list[fmpz]) -> int:
    return sum(a != b for a, b in pairwise(value > 0 for value in coefficients if value))


def _root_bound(coefficients: list[fmpz]) -> fmpq:
    """A power of two above the size of every root, by Fujiwara's bound."""
    leading, *rest = (value.bit_length() for value in reversed(coefficients))
    exponent = max(-((leading - 1 - bits) // k) for k, bits in enumerate(rest, 1) if bits)
    return fmpq(2) ** (exponent + 1)


def _taylor_shift(polynomial: fmpz_poly) -> fmpz_poly:
    """``polynomial(x + 1)``."""
    checkpoint()
    length = len(polynomial)
    if length < 2 or length * (polynomial.height_bits() + length) <= tuning.BITS_AT_ONCE:
        return polynomial(_X_PLUS_ONE)
    half = length // 2
    upper = _product(_taylor_shift(polynomial.right_shift(half)), _X_PLUS_ONE**half)
    return _taylor_shift(polynomial.truncate(half)) + upper


def _product(first: fmpz_poly, second: fmpz_poly) -> fmpz_poly:
    checkpoint()
    first, second = sorted((first, second), key=len)
    bits = len(second) * (first.height_bits() + second.height_bits())
    if len(second) < 2 or bits <= tuning.BITS_AT_ONCE:
        return first * second
    half = len(second) // 2
    upper = _product(first, second.right_shift(half)).left_shift(half)
    return _product(first, second.truncate(half)) + upper
