"""Sparse polynomials whose variables are the numbers of terms, and comparisons of them with 0."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from symineq._linalg.rows import ONE, Rational, Relation, Row, integer_row, whole_numbers
from symineq._model.linear import added, difference, scaled
from symineq._runtime.limits import checkpoint

Monomial = tuple[int, ...]
"""Ascending, with a term as often as its exponent says."""
Poly = dict[Monomial, Rational]


class Comparison(NamedTuple):
    """``0 relation slack``."""

    slack: Poly
    relation: Relation

    def denied(self) -> "Comparison":
        """For an inequality."""
        return Comparison(scaled(self.slack, -1), "<" if self.relation == "<=" else "<=")


def product(factors: Iterable[Poly]) -> Poly:
    total, *others = [*factors] or [{(): 1}]
    for factor in others:
        total = added(
            *[{tuple(sorted(m + n)): u * v for n, v in factor.items()} for m, u in total.items()]
        )
    return total


def primitive(poly: Poly) -> Poly:
    """Its positive multiple with coprime integer coefficients."""
    return dict(zip(poly, whole_numbers(poly.values())[0], strict=True))


def terms_in(poly: Poly) -> set[int]:
    return {term for monomial in poly for term in monomial}


def substituted(poly: Poly, rule: Mapping[int, Poly]) -> Poly:
    if not any(term in rule for monomial in poly for term in monomial):
        return poly
    return added(
        *[
            product([{tuple(t for t in m if t not in rule): v}, *[rule[t] for t in m if t in rule]])
            for m, v in poly.items()
        ]
    )


def divided(poly: Poly, divisor: Poly, head: Monomial) -> tuple[Poly, Poly]:
    """The quotient, and a remainder with no multiple of `head`, the divisor's leading monomial."""
    quotient: Poly = {}
    while multiples := [m for m in poly if all(m.count(t) >= head.count(t) for t in head)]:
        checkpoint()
        part: Poly = {
            tuple((Counter(m) - Counter(head)).elements()): ONE * poly[m] / divisor[head]
            for m in multiples
        }
        quotient, poly = added(quotient, part), difference(poly, product([part, divisor]))
    return quotient, poly


def constant(value: Rational) -> Poly:
    return {(): value} if value else {}


class MonomialColumns:
    """Numbers monomials as they come, so that the linear engines can take comparisons as rows."""

    def __init__(self, first: Iterable[Monomial] = ()) -> None:
        self.monomials = list(first)
        self.position = {monomial: index for index, monomial in enumerate(self.monomials)}

    def column(self, monomial: Monomial) -> int:
        if monomial not in self.position:
            self.position[monomial] = len(self.monomials)
            self.monomials.append(monomial)
        return self.position[monomial]

    def row(self, comparison: Comparison) -> Row:
        slack, relation = comparison
        terms = {self.column(monomial): -value for monomial, value in slack.items() if monomial}
        return integer_row(terms, slack.get((), 0), relation)[0]

    def comparison(self, row: Row) -> Comparison:
        slack: Poly = {self.monomials[column]: -value for column, value in row.terms}
        return Comparison(slack | constant(row.bound), row.relation)
