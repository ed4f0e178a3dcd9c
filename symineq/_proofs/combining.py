"""Fourier's step on polynomials, with the signs that they have at one point.

Each method returns literals, and leaves in `lemmas` what ties them to those that it was given. The
`conditions` of a result are signs of irreducible polynomials, all true at the point.
"""

from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import NamedTuple

from symineq._parametric.polynomials import MPoly, Polynomial
from symineq._proofs.signs import RealAlgebra, Values
from symineq._proofs.steps import Lemma
from symineq._proofs.sums import Product, consequence, implied


class Sign(NamedTuple):
    """`factors` has the literal that states the sign, unless the polynomial is a number."""

    value: int
    factors: Product
    conditions: frozenset[int]


class Derived(NamedTuple):
    literal: int
    conditions: frozenset[int]


class Combiner:
    def __init__(self, algebra: RealAlgebra, values: Values) -> None:
        self.algebra, self.lemmas = algebra, list[Lemma]()
        self._nodes, self._values = algebra.nodes, values
        self._signs: dict[tuple[int, Polynomial], Sign] = {}

    def is_true(self, literal: int) -> bool:
        sign = self.algebra.sign(self.algebra.slack(literal), self._values)
        return sign in {"<": (1,), "<=": (0, 1), "==": (0,)}[self._nodes.comparison(literal)[1]]

    def sign(self, raw: MPoly) -> Sign:
        if raw.is_constant():
            return Sign(self.algebra.sign(raw, {}), (), frozenset())
        if (key := self.algebra.ring.normal(raw)) not in self._signs:
            self._signs[key] = self._sign(raw, key[1])
        return self._signs[key]

    def without(self, literal: int, coefficient: MPoly, monomial: MPoly) -> Derived:
        """The row less a term whose coefficient vanishes. The two are equivalent."""
        algebra, sign = self.algebra, self.sign(coefficient)
        relation = self._nodes.comparison(literal).relation
        rest = algebra.atom(algebra.slack(literal) - coefficient * monomial, relation)
        self._equivalent(literal, rest, (), (), [(*sign.factors, algebra.term(monomial))])
        return Derived(rest, sign.conditions)

    def substituted(self, literal: int, coefficient: MPoly, equation: int, pivot: MPoly) -> Derived:
        """The row less a multiple of an equation. Beside that equation the two are equivalent."""
        algebra = self.algebra
        common = pivot.gcd(coefficient)
        pivot, coefficient = pivot / common, coefficient / common
        sign = self.sign(pivot)
        total = sign.value * (
            pivot * algebra.slack(literal) - coefficient * algebra.slack(equation)
        )
        result = algebra.atom(total, self._nodes.comparison(literal).relation)
        self._equivalent(literal, result, sign.factors, (), [(equation, algebra.term(coefficient))])
        return Derived(result, sign.conditions)

    def added(self, lower: int, rising: MPoly, upper: int, falling: MPoly) -> Derived:
        """The sum of two bounds, in which a term has a positive and a negative coefficient."""
        algebra, first, second = self.algebra, self.sign(rising), self.sign(falling)
        total = rising * algebra.slack(upper) - falling * algebra.slack(lower)
        is_strict = any(self._nodes.comparison(k).relation == "<" for k in (lower, upper))
        result = algebra.atom(total, "<" if is_strict else "<=")
        parts = [(lower, *second.factors), (upper, *first.factors)]
        self.lemmas += implied(self._nodes, result, parts)
        return Derived(result, first.conditions | second.conditions)

    def reduced(self, literal: int, is_spare: Callable[[Polynomial], bool]) -> Derived:
        """An equivalent row, without the factors that are spare."""
        algebra, raw = self.algebra, self.algebra.slack(literal)
        factors = [] if raw.is_constant() else algebra.ring.normal(raw)[1].factors
        if not (spare := [factor.raw**k for factor, k in factors if is_spare(factor)]):
            return Derived(literal, frozenset())
        sign = self.sign(divisor := reduce(mul, spare))
        result = algebra.atom(raw / divisor * sign.value, self._nodes.comparison(literal).relation)
        if sign.value:
            self._equivalent(literal, result, (), sign.factors, [])
        else:
            self._equivalent(
                literal, result, (), (), [(*sign.factors, algebra.term(raw / divisor))]
            )
        return Derived(result, sign.conditions)

    def _equivalent(
        self,
        first: int,
        second: int,
        times_first: Product,
        times_second: Product,
        zeros: list[Product],
    ) -> None:
        """For rows that differ by `zeros`, once each is multiplied by its positive factors."""
        if first != second:
            self.lemmas += consequence(
                self._nodes, second, lambda k: [(first, *times_first), (k, *times_second), *zeros]
            )
            self.lemmas += consequence(
                self._nodes, first, lambda k: [(k, *times_first), (second, *times_second), *zeros]
            )

    def _sign(self, raw: MPoly, polynomial: Polynomial) -> Sign:
        algebra, value = self.algebra, self.algebra.sign(raw, self._values)
        literal = algebra.atom(raw * value, "<") if value else algebra.atom(polynomial.raw, "==")
        if polynomial.factors == [(polynomial, 1)]:
            return Sign(value, (literal,), frozenset([literal]))
        parts = [(factor, k, self.sign(factor.raw)) for factor, k in polynomial.factors]
        if value:
            signs = [sign for _, k, sign in parts for _ in range(k)]
            factors = tuple(factor for sign in signs for factor in sign.factors)
        else:
            vanishing, _, sign = next(part for part in parts if not part[2].value)
            signs, factors = [sign], (*sign.factors, algebra.term(raw / vanishing.raw))
        self.lemmas += implied(self._nodes, literal, [factors])
        return Sign(value, (literal,), frozenset().union(*[sign.conditions for sign in signs]))
