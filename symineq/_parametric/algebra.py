"""Terms as quotients of polynomials, and polynomials as terms again."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import comb
from typing import Any

from flint import fmpq

from symineq._linalg.intervals import End, Interval, simplest
from symineq._linalg.rows import Rational, Relation
from symineq._model import formulas as f
from symineq._model.linear import Form, Linear, added, comparison, multiplied, product, scaled
from symineq._model.terms import (
    MAX_DEGREE,
    UNIT,
    Indeterminate,
    Sum,
    Term,
    arithmetic_of,
    is_constant,
)
from symineq._parametric.polynomials import MPoly, Polynomial, Ring, terms_of
from symineq._parametric.signs import conditions as s
from symineq._parametric.signs.oracle import SignOracle
from symineq._runtime.limits import count_rows
from symineq.errors import InputError

Quotient = tuple[MPoly, MPoly]
SignsOf = Callable[[Polynomial], s.Signs]

_ENCLOSURE = fmpq(1, 1 << 40)


class Algebra:
    """A ring with a variable for each leaf of `terms`. The `variables` come first."""

    def __init__(self, terms: Iterable[Term], variables: Sequence[Indeterminate] = ()) -> None:
        found = {leaf for term in terms for leaf in term.leaves}.difference(variables)
        self.leaves = (*variables, *sorted(found, key=lambda leaf: (is_constant(leaf), leaf.rank)))
        self.index = {leaf: index for index, leaf in enumerate(self.leaves)}
        self._constants = {k: leaf.constant for k, leaf in enumerate(self.leaves) if leaf.constant}
        self.ring = ring = Ring(len(self.leaves), frozenset(self._constants), self._constant_sign)
        self._quotients: dict[Term | Sum, Quotient] = {}
        for index, (_, radical) in self._constants.items():
            if radical is not None:
                ring.relations.append(ring.variable(index) ** radical[0] - radical[1])

    def oracle(self, facts: s.Cube, deciding: bool = False) -> SignOracle:
        """An oracle that knows `facts`, and close bounds on the constants."""
        known: list[s.Cube] = [facts]
        guesses = {}
        for index, (arithmetic, _) in self._constants.items():
            if (enclosure := arithmetic.enclosure({self.leaves[index]: 1})) is None:
                continue
            low, high = enclosure
            margin = _ENCLOSURE * (abs(low) + abs(high) or 1)
            low = simplest(Interval(End(low - margin, True), End(low, True)))
            high = simplest(Interval(End(high, True), End(high + margin, True)))
            guesses[index] = simplest(Interval(End(low, True), End(high, True)))
            for end, sign in ((low, s.POSITIVE), (high, s.NEGATIVE)):
                known.append({self.ring.normal(self.ring.variable(index) - end)[1]: sign})
        return SignOracle(self.ring, s.meet(*known) or facts, guesses, deciding)

    def quotient(self, form: Mapping[Any, Rational]) -> Quotient:
        """The form as a numerator and a denominator with no common factor."""
        top, bottom = self.ring.number(0), self.ring.number(1)
        for term, value in form.items():
            numerator, denominator = self._quotient(term)
            common = bottom.gcd(denominator)
            top = top * (denominator / common) + numerator * fmpq(value) * (bottom / common)
            bottom *= denominator / common
        common = top.gcd(bottom)
        return self.ring.reduced(top / common), self.ring.reduced(bottom / common)

    def cleared(self, linear: Linear, oracle: SignOracle | None = None) -> tuple[MPoly, MPoly]:
        """``(raw, factor)``: the row's excess times a factor that is positive where it is defined.

        A denominator's factor of unknown sign is squared for that. An equation needs no sign.
        """
        top, bottom = self.quotient(linear.excess)
        sign = s.fixed_sign(self.ring, bottom)
        if sign == s.VANISHING:
            raise InputError(f"one of the terms {list(linear.terms)} divides by zero")
        if sign is not None or linear.relation == "==":
            return (-top, -bottom) if sign == s.NEGATIVE else (top, bottom)
        orientation, polynomial = self.ring.normal(bottom)
        extra = self.ring.number(orientation)
        for factor, exponent in polynomial.factors:
            signs = s.power(oracle.signs({}, factor) if oracle else s.ANY, exponent) & s.NONZERO
            extra *= factor.raw if signs == s.NONZERO else -1 if signs == s.NEGATIVE else 1
        return self.ring.reduced(top * extra), bottom * extra

    def cube(self, rows: Iterable[Linear], disequalities: Iterable[Linear] = ()) -> s.Cube | None:
        """The cube in which the rows hold and the equations `disequalities` do not."""
        signed = [(row, s.OF_RELATION[row.relation]) for row in rows]
        signed += [(equation, s.NONZERO) for equation in disequalities]
        return s.meet(*[s.cube_of(self.ring, self.cleared(r)[0], sign) for r, sign in signed])

    def form(self, raw: MPoly) -> Form:
        monomials = [
            scaled(product(({self.leaves[j]: 1}, k) for j, k in enumerate(powers) if k), value)
            for powers, value in terms_of(raw)
        ]
        return added(*monomials)

    def over(self, top: MPoly, bottom: MPoly) -> Form:
        """Each term of `top` by itself over `bottom`, so that a variable stays a factor."""
        if bottom.is_constant():
            return self.form(top / bottom)
        return multiplied(self.form(top), self.fraction(self.ring.number(1), bottom))

    def fraction(self, top: MPoly, bottom: MPoly, signs: SignsOf | None = None) -> Form:
        """In lowest terms, and factored unless it is a polynomial.

        A difference that `signs` shows to be negative is turned round, and no minus is left in
        front that one of the sums could absorb: ``e/(1 - p)``, and not ``-e/(p - 1)``.
        """
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
        if bottom.is_constant():
            return self.form(top / bottom)
        factors = [
            (factor, power * side)
            for raw, side in ((top, 1), (bottom, -1))
            for factor, power in ([] if raw.is_constant() else self.ring.normal(raw)[1].factors)
        ]
        known = {p: signs(p) & s.NONZERO if signs else s.NONZERO for p, _ in factors}
        turned = [p for p in known if known[p] == s.NEGATIVE and min(p.raw.coeffs()) < 0]
        raws = {p: -p.raw if p in turned else p.raw for p in known}
        number = top.leading_coefficient() / bottom.leading_coefficient()
        for polynomial, power in factors:
            number /= raws[polynomial].leading_coefficient() ** power
        for polynomial, power in factors:
            values = raws[polynomial].coeffs()
            is_free = known[polynomial] == s.NONZERO and min(values) < 0 < max(values)
            if number < 0 and power % 2 and is_free:
                number, raws[polynomial] = -number, -raws[polynomial]
        return product([({UNIT: number}, 1), *[(self.form(raws[p]), k) for p, k in factors]])

    def atom(self, polynomial: Polynomial, signs: s.Signs) -> f.Formula:
        """``a*b >= 1``; or a product against 0, if it has several factors with several terms."""
        if signs == s.NONZERO:
            return f.Not(self.atom(polynomial, s.VANISHING))
        relation: Relation = "==" if signs == s.VANISHING else "<=" if signs & s.VANISHING else "<"
        if sum(k for _, k in polynomial.factors) > 1 and len(polynomial.raw) > 1:
            form = product((self.form(factor.raw), k) for factor, k in polynomial.factors)
        else:
            form = self.form(polynomial.raw)
        return f.Atom(comparison(scaled(form, -1 if signs & s.POSITIVE else 1), relation))

    def atoms(self, cube: s.Cube) -> list[f.Formula]:
        """Equations first, then the simpler atoms."""
        order = sorted(
            cube, key=lambda p: (cube[p] != s.VANISHING, p.size[:2], sorted(p.variables), str(p))
        )
        return [self.atom(polynomial, cube[polynomial]) for polynomial in order]

    def conjunction(self, cube: s.Cube) -> f.Formula:
        return f.conjunction(self.atoms(cube))

    def _constant_sign(self, raw: MPoly) -> int:
        arithmetic = arithmetic_of(form := self.form(raw))
        assert arithmetic is not None
        return arithmetic.sign(form)

    def _quotient(self, term: Term | Sum) -> Quotient:
        if term not in self._quotients:
            self._quotients[term] = self._multiplied_out(term)
        return self._quotients[term]

    def _multiplied_out(self, term: Term | Sum) -> Quotient:
        top = bottom = self.ring.number(1)
        if isinstance(term, Indeterminate):
            return self.ring.variable(self.index[term]), bottom
        if isinstance(term, Sum):
            return self.quotient(dict(term.terms))
        for base, exponent in term.factors:
            above, below = self._quotient(base)[:: 1 if exponent > 0 else -1]
            if below.is_zero():
                raise InputError(f"{term} divides by zero")
            top = _times(top, _power(above, abs(exponent), term))
            bottom = _times(bottom, _power(below, abs(exponent), term))
        return top, bottom


def _times(first: MPoly, second: MPoly) -> MPoly:
    if min(len(first), len(second)) > 1:
        degree = int(first.total_degree() + second.total_degree())
        width = sum(map(any, zip(first.degrees(), second.degrees(), strict=True)))
        count_rows(min(comb(degree + width, width), len(first) * len(second)))
    return first * second


def _power(raw: MPoly, exponent: int, term: Term) -> MPoly:
    """FLINT cannot be interrupted, so the size of the result is bounded beforehand."""
    if exponent > 1 and not raw.is_constant():
        degree, width = int(raw.total_degree()) * exponent, sum(map(bool, raw.degrees()))
        if degree > MAX_DEGREE:
            raise InputError(f"the degree of {term} is beyond the limit of {MAX_DEGREE:,}")
        count_rows(min(comb(degree + width, width), comb(len(raw) + exponent - 1, exponent)))
    return raw**exponent
