"""Polynomials with exact coefficients. All the work on them is paid for from a budget."""

import json
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import Self

from symineq.errors import CertificateError

Number = int | Fraction
Monomial = tuple[int, ...]
"""The numbers of the nodes that it is a product of, ascending."""
Polynomial = dict[Monomial, Number]
"""No coefficient is zero."""

ONE: Polynomial = {(): 1}

# The budget grows with the certificate, so that a short one cannot take long.
_WORK_FOR_ANY, _WORK_A_CHARACTER = 3_000_000, 60
_WORK_BETWEEN_LOOKS = 50_000
_MOST_DEGREE = 1000


class OverBudget(CertificateError):
    """The proof may be right, but it is not followed to its end."""


class Arithmetic:
    """A unit of work is about one operation on small numbers."""

    def __init__(self, budget: int, watch: Callable[[], None] = lambda: None) -> None:
        self._left, self._watch, self._next_look = budget, watch, budget

    @classmethod
    def for_document(cls, document: object, watch: Callable[[], None], share: int = 1) -> Self:
        try:
            size = len(json.dumps(document))
        except (TypeError, ValueError, RecursionError) as error:
            raise CertificateError(f"the certificate is not valid JSON: {error}") from None
        return cls(_WORK_FOR_ANY + share * _WORK_A_CHARACTER * size, watch)

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise OverBudget("the certificate takes more work to check than its size allows")
        if self._left < self._next_look:
            self._next_look = self._left - _WORK_BETWEEN_LOOKS
            self._watch()

    def pay_for(self, number: Number, times: int = 1) -> None:
        """A product or a common divisor costs up to the square of the number's length."""
        bits = number.numerator.bit_length() + number.denominator.bit_length()
        self.spend(times * (1 + (bits >> 9)) ** 2)

    def pay_for_reading(self, polynomial: Polynomial) -> None:
        self.spend(len(polynomial) + sum(map(len, polynomial)) // 4)

    def sum(self, parts: Iterable[tuple[Number, Polynomial]]) -> Polynomial:
        """The sum of the polynomials, each times its weight."""
        total: Polynomial = {}
        for weight, polynomial in parts:
            for monomial, value in polynomial.items():
                self._add(total, monomial, weight * value)
        return total

    def product(self, factors: Iterable[Polynomial]) -> Polynomial:
        total, *others = [*factors] or [ONE]
        for factor in others:
            before, total = total, {}
            for first, u in before.items():
                self.spend(1)
                for second, v in factor.items():
                    self._add(total, tuple(sorted(first + second)), u * v)
        return total

    def difference(self, first: Polynomial, second: Polynomial) -> Polynomial:
        return self.sum([(1, first), (-1, second)])

    def primitive(self, polynomial: Polynomial) -> Polynomial:
        """Its positive multiple whose coefficients are coprime integers."""
        self.pay_for_reading(polynomial)
        scale = 1
        for value in polynomial.values():
            scale = lcm(scale, value.denominator)
            self.pay_for(scale * value.numerator)
        whole = {m: v.numerator * (scale // v.denominator) for m, v in polynomial.items()}
        self.pay_for(scale, len(whole))
        divisor = gcd(*whole.values())
        return {monomial: value // divisor for monomial, value in whole.items()}

    def _add(self, total: Polynomial, monomial: Monomial, value: Number) -> None:
        if len(monomial) > _MOST_DEGREE:
            raise OverBudget(f"a polynomial has a degree above {_MOST_DEGREE}")
        self.pay_for(value, 1 + len(monomial) // 4)
        if monomial in total:
            self.pay_for(total[monomial])
            value += total.pop(monomial)
        if value:
            total[monomial] = value
