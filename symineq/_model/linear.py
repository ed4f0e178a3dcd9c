"""Linear forms with rational coefficients, and comparisons of them.

The arithmetic of forms never looks inside a key. In a `Query` the keys are terms; in a `System`,
which has yet to pass the symbol table, they are SymPy's. Either may stand beside piecewise nodes.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, Rational, Relation, holds
from symineq._model.terms import UNIT, Indeterminate, Product, Sum, Term, arithmetic_of, by_rank

Form = dict[Any, Rational]
"""Coefficients by term. The constant stands under `UNIT`."""


class Linear(NamedTuple):
    """``sum(coefficient * term) relation bound``, at the scale that it was written."""

    terms: Mapping[Any, Rational]
    bound: Rational
    relation: Relation = "<="

    @property
    def is_contradiction(self) -> bool:
        return not self.terms and not holds(self.bound, self.relation)

    @property
    def excess(self) -> Form:
        """The form that the row compares with 0."""
        return {**self.terms, UNIT: -self.bound} if self.bound else dict(self.terms)


TRUE = Linear({}, 0)
FALSE = Linear({}, -1)


def comparison(form: Mapping[Any, Rational], relation: Relation) -> Linear:
    """``form relation 0``."""
    terms = {term: value for term, value in form.items() if value and term is not UNIT}
    return Linear(terms, -form.get(UNIT, 0), relation)


def added(*forms: Mapping[Any, Rational]) -> Form:
    total: Form = {}
    for form in forms:
        for term, value in form.items():
            total[term] = total.get(term, 0) + value
    return {term: value for term, value in total.items() if value}


def scaled(form: Mapping[Any, Rational], factor: Rational) -> Form:
    return {term: value * factor for term, value in form.items()} if factor else {}


def difference(first: Mapping[Any, Rational], second: Mapping[Any, Rational]) -> Form:
    return added(first, scaled(second, -1))


def product(powers: Iterable[tuple[Mapping[Any, Rational], int]], name: str = "") -> Form:
    """A product of powers of forms in terms, with no sum multiplied out.

    Raises `ZeroDivisionError` for a negative power of the form 0.
    """
    number = ONE
    exponents: dict[Indeterminate | Sum, int] = {}
    for form, exponent in powers:
        factors: Iterable[tuple[Indeterminate | Sum, int]]
        if len(form) > 1:
            factors = [(Sum(tuple((t, form[t]) for t in sorted(form, key=by_rank))), 1)]
        else:
            term, value = next(iter(form.items()), (UNIT, 0))
            number *= fmpq(value) ** exponent if exponent >= 0 else ONE / fmpq(value) ** -exponent
            factors = term.factors if isinstance(term, Product) else [(term, 1)]
        for base, k in factors:
            exponents[base] = exponents.get(base, 0) + k * exponent
    kept = tuple((b, exponents[b]) for b in sorted(exponents, key=by_rank) if exponents[b])
    if len(kept) == 1 and kept[0][1] == 1:
        return scaled(form_of(kept[0][0]), number)
    return scaled({Product(kept, name) if kept else UNIT: 1}, number)


def multiplied(first: Mapping[Any, Rational], second: Mapping[Any, Rational]) -> Form:
    """The product of two forms in terms, term by term."""
    pairs = [({s: u}, {t: v}) for s, u in first.items() for t, v in second.items()]
    return added(*[product([(left, 1), (right, 1)]) for left, right in pairs])


def expanded(term: Term) -> Form:
    """With each sum among its factors multiplied out. A power of a sum stays as it is."""
    factors = term.factors if isinstance(term, Product) else ()
    for index, (base, exponent) in enumerate(factors):
        if isinstance(base, Sum) and exponent == 1:
            rest = [(form_of(other), k) for other, k in (*factors[:index], *factors[index + 1 :])]
            parts = multiplied(dict(base.terms), product(rest))
            return added(*[scaled(expanded(part), value) for part, value in parts.items()])
    return {term: 1}


def form_of(base: Indeterminate | Sum) -> Form:
    return dict(base.terms) if isinstance(base, Sum) else {base: 1}


def substituted(form: Mapping[Any, Rational], rule: Mapping[Indeterminate, Form]) -> Form:
    """With forms put for some leaves. Raises `ZeroDivisionError` at a pole."""
    parts = []
    for term, value in form.items():
        if isinstance(term, Product) and not rule.keys().isdisjoint(term.leaves):
            image = product((substituted(form_of(base), rule), k) for base, k in term.factors)
        else:
            image = rule.get(term, {term: 1})
        parts.append(scaled(image, value))
    return added(*parts)


def is_true(linear: Linear) -> bool:
    """For a row whose terms, if it has any, are constants."""
    arithmetic = arithmetic_of(linear.terms)
    return holds(-arithmetic.sign(linear.excess) if arithmetic else linear.bound, linear.relation)
