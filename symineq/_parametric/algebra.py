"""SymPy terms as rational functions of atoms, and polynomials as SymPy expressions.

An atom is a symbol, or a term that arithmetic does not take apart: ``log(1 + p)``, ``sqrt(2)``.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._linalg.intervals import End, Interval, simplest
from symineq._linalg.rows import Rational, Relation
from symineq._model.linear import UNIT, Form, Linear, comparison, scaled
from symineq._parametric.polynomials import MPoly, Polynomial, Ring, terms_of
from symineq._parametric.signs import conditions as s
from symineq._parametric.signs.oracle import SignOracle
from symineq._parametric.signs.univariate import Root, Value
from symineq._sympy.constants import bounds_of, sign_of_constant
from symineq._sympy.expressions import all_of, negated, relational_of, unit_scaled
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.symbols import is_symbol, natural_key
from symineq.errors import InputError

Quotient = tuple[MPoly, MPoly]
_ENCLOSURE = fmpq(1, 1 << 40)


def atoms_of(term: sp.Expr) -> Iterator[sp.Expr]:
    if term.is_Add or term.is_Mul:
        for part in term.args:
            yield from atoms_of(part)
    elif term.is_Pow and term.exp.is_Integer:
        yield from atoms_of(term.base)
    elif term.is_Pow and term.exp.is_Rational and term.exp.p != 1:
        yield from atoms_of(term.base ** sp.Rational(1, term.exp.q))
    elif not term.is_Number:
        yield term


def is_independent(term: sp.Expr) -> bool:
    """Whether the term is an atom and no constant, so that it can serve as a column."""
    return is_symbol(term) or (list(atoms_of(term)) == [term] and not term.is_number)


class Algebra:
    """A ring with a variable for each atom of `terms`. The `variables` come first."""

    def __init__(self, terms: Iterable[sp.Expr], variables: Sequence[sp.Expr] = ()) -> None:
        found = {atom for term in terms for atom in atoms_of(term)}.difference(variables)
        self.atoms = (*variables, *sorted(found, key=lambda a: (a.is_number, natural_key(a))))
        self.index = {atom: index for index, atom in enumerate(self.atoms)}
        constants = frozenset(index for atom, index in self.index.items() if atom.is_number)
        self.ring = ring = Ring(len(self.atoms), constants, self._constant_sign)
        self._quotients: dict[sp.Expr, Quotient] = {}
        for index in constants:
            base, exponent = self.atoms[index].as_base_exp()
            if base.is_Rational and exponent.is_Rational:
                ring.relations.append(ring.variable(index) ** int(exponent.q) - exact(base))

    def reals(self, facts: s.Cube, deciding: bool = False) -> SignOracle:
        """An oracle that knows `facts`, and close bounds on the constants."""
        known: list[s.Cube] = [facts]
        guesses = {}
        for index in self.ring.constants:
            if (bounds := bounds_of(self.atoms[index])) is None:
                continue
            low, high = bounds
            margin = _ENCLOSURE * (abs(low) + abs(high) or 1)
            low = simplest(Interval(End(low - margin, True), End(low, True)))
            high = simplest(Interval(End(high, True), End(high + margin, True)))
            guesses[index] = simplest(Interval(End(low, True), End(high, True)))
            for end, sign in ((low, s.POSITIVE), (high, s.NEGATIVE)):
                known.append({self.ring.normal(self.ring.variable(index) - end)[1]: sign})
        for index, atom in enumerate(self.atoms):
            if atom.is_Pow and atom.exp.is_Rational and index not in self.ring.constants:
                known.append(
                    {self.ring.normal(self.ring.variable(index))[1]: s.VANISHING | s.POSITIVE}
                )
        return SignOracle(self.ring, s.meet(*known) or facts, guesses, deciding)

    def quotient(self, form: Mapping[sp.Expr, Rational]) -> Quotient:
        """The sum as a numerator and a denominator with no common factor."""
        top, bottom = self.ring.number(0), self.ring.number(1)
        for term, value in form.items():
            numerator, denominator = self._quotient(term)
            common = bottom.gcd(denominator)
            top = top * (denominator / common) + numerator * fmpq(value) * (bottom / common)
            bottom *= denominator / common
        common = top.gcd(bottom)
        return self.ring.reduced(top / common), self.ring.reduced(bottom / common)

    def cleared(self, linear: Linear, reals: SignOracle | None = None) -> tuple[MPoly, MPoly]:
        """``(raw, factor)``: the row's excess times a factor that is positive where it is defined.

        A denominator's factor of unknown sign is squared for that. An equation needs no sign.
        """
        top, bottom = self.quotient({**linear.terms, UNIT: -linear.bound})
        sign = s.fixed_sign(self.ring, bottom)
        if sign == s.VANISHING:
            raise InputError(f"{relational_of(linear)} divides by zero")
        if sign is not None or linear.relation == "==":
            return (-top, -bottom) if sign == s.NEGATIVE else (top, bottom)
        orientation, polynomial = self.ring.normal(bottom)
        extra = self.ring.number(orientation)
        for factor, exponent in polynomial.factors:
            signs = s.power(reals.signs({}, factor) if reals else s.ANY, exponent) & s.NONZERO
            extra *= factor.raw if signs == s.NONZERO else -1 if signs == s.NEGATIVE else 1
        return self.ring.reduced(top * extra), bottom * extra

    def cube(self, rows: Iterable[Linear], planes: Iterable[Linear] = ()) -> s.Cube | None:
        """The cube in which the rows hold and the equations `planes` do not."""
        signed = [(row, s.OF_RELATION[row.relation]) for row in rows]
        signed += [(plane, s.NONZERO) for plane in planes]
        return s.meet(*[s.cube_of(self.ring, self.cleared(r)[0], sign) for r, sign in signed])

    def form(self, raw: MPoly) -> Form:
        form: Form = {}
        for powers, value in terms_of(raw):
            monomial = sp.Mul(*[self.atoms[index] ** k for index, k in enumerate(powers) if k])
            number, term = monomial.as_coeff_Mul()
            if term.is_Add:
                number, term = UNIT, monomial
            form[term] = form.get(term, 0) + value * exact(number)
        return {term: value for term, value in form.items() if value}

    def expression(self, raw: MPoly) -> sp.Expr:
        return sp.Add(*[to_sympy(value) * term for term, value in self.form(raw).items()])

    def factored(self, raw: MPoly) -> sp.Expr:
        if raw.is_constant():
            return self.expression(raw)
        polynomial = self.ring.normal(raw)[1]
        number = to_sympy(raw.leading_coefficient() / polynomial.raw.leading_coefficient())
        product = sp.Mul(*[self.expression(factor.raw) ** k for factor, k in polynomial.factors])
        return number * product

    def fraction(self, top: MPoly, bottom: MPoly) -> sp.Expr:
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
        if bottom.is_constant():
            return self.expression(top / bottom)
        unit = self.ring.normal(bottom)[1].raw
        top = top * (unit.leading_coefficient() / bottom.leading_coefficient())
        return self.factored(top) / self.factored(unit)

    def relational(self, polynomial: Polynomial, signs: s.Signs) -> Boolean:
        """``a*b >= 1``; or a product against 0, if it has several factors with several terms."""
        if signs == s.NONZERO:
            return negated(self.relational(polynomial, s.VANISHING))
        relation: Relation = "==" if signs == s.VANISHING else "<=" if signs & s.VANISHING else "<"
        direction = -1 if signs & s.POSITIVE else 1
        if sum(k for _, k in polynomial.factors) > 1 and len(polynomial.raw) > 1:
            return relational_of(Linear({self.factored(polynomial.raw): direction}, 0, relation))
        return self.comparison(comparison(scaled(self.form(polynomial.raw), direction), relation))

    @staticmethod
    def comparison(linear: Linear) -> Boolean:
        return relational_of(unit_scaled(linear)[0])

    def conjunction(self, cube: s.Cube) -> Boolean:
        return all_of(self.relationals(cube))

    def relationals(self, cube: s.Cube) -> list[Boolean]:
        """Equations first, then the simpler atoms."""
        order = sorted(
            cube, key=lambda p: (cube[p] != s.VANISHING, p.size[:2], sorted(p.variables), str(p))
        )
        return [self.relational(polynomial, cube[polynomial]) for polynomial in order]

    def _constant_sign(self, raw: MPoly) -> int:
        return sign_of_constant(self.expression(raw))

    def _quotient(self, term: sp.Expr) -> Quotient:
        if term not in self._quotients:
            self._quotients[term] = self._taken_apart(term)
        return self._quotients[term]

    def _taken_apart(self, term: sp.Expr) -> Quotient:
        one = self.ring.number(1)
        if term in self.index:
            return self.ring.variable(self.index[term]), one
        if term.is_Number:
            return self.ring.number(exact(term)), one
        if term.is_Add:
            return self.quotient({part: term.args.count(part) for part in term.args})
        if term.is_Mul:
            top, bottom = one, one
            for numerator, denominator in map(self._quotient, term.args):
                top, bottom = top * numerator, bottom * denominator
            return top, bottom
        top, bottom = self._quotient(term.base ** sp.Rational(1, term.exp.q))
        exponent = int(term.exp.p)
        if exponent < 0 and top.is_zero():
            raise InputError(f"{term} divides by zero")
        return (
            (top**exponent, bottom**exponent)
            if exponent >= 0
            else (bottom**-exponent, top**-exponent)
        )


def number_of(value: Value) -> sp.Expr:
    if not isinstance(value, Root):
        return to_sympy(value)
    polynomial = sp.Poly(reversed(value.coefficients), sp.Symbol("x")).sqf_part()
    return sp.rootof(polynomial, value.place, radicals=True)
