"""Integers beside symbolic coefficients.

Where ``c > 0``, the row ``c*v <= r`` says of an integer that ``v <= floor(r/c)``. There is an
integer between two bounds exactly when one of them, rounded inwards, is within the other. So
Fourier's step is exact, provided that the floor involves no variable that has yet to go.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import whole_numbers
from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint, disequalities, rows_of
from symineq._model.linear import Form, Linear, added, comparison, difference, multiplied, scaled
from symineq._model.pieces import leaf_for, with_leaves
from symineq._model.terms import (
    UNIT,
    Indeterminate,
    arithmetic_of,
    is_constant,
    is_whole,
    unknowns_of,
)
from symineq._parametric.algebra import Algebra
from symineq._parametric.polynomials import MPoly, terms_of
from symineq._parametric.signs import conditions as s
from symineq._runtime.limits import count_rows

Floors = dict[frozenset[object], Indeterminate]


class Limit(NamedTuple):
    """``side * pivot * v <= rest``, where the pivot is positive."""

    side: int
    pivot: MPoly
    rest: MPoly
    strict: bool


class SignCase(NamedTuple):
    """Where `signs` hold, the rows are `limits` on the variable and `others` without it."""

    signs: s.Cube
    limits: list[Limit]
    others: list[Linear]


class Division:
    """Rows, solved for one variable. `floors` keeps those made so far, to be used again."""

    def __init__(
        self,
        rows: Sequence[Linear],
        variable: Indeterminate,
        facts: Sequence[LabelledConstraint],
        floors: Floors,
    ) -> None:
        self._variable, self._floors = variable, floors
        self._rows = [row for row in rows if any(variable in term.leaves for term in row.terms)]
        self._idle = [row for row in rows if row not in self._rows]
        known = [*rows_of(facts), *self._idle]
        terms = [t for row in (*known, *rows, *disequalities(facts)) for t in row.terms]
        self._algebra = algebra = Algebra(terms, [variable])
        self._known = algebra.cube(known, disequalities(facts))
        self._oracle = algebra.oracle(self._known or {})

    def cases(self) -> Iterator[SignCase]:
        """One for each way that the coefficients can have signs."""
        ring, cases = self._algebra.ring, [] if self._known is None else [SignCase({}, [], [])]
        for row in self._rows:
            raw = self._algebra.cleared(row)[0]
            coefficient = raw.derivative(0)
            rest = coefficient * ring.variable(0) - raw
            split = []
            for known, limits, others in cases:
                possible = self._oracle.signs_of(known, coefficient)
                for sign, side in ((s.POSITIVE, 1), (s.NEGATIVE, -1), (s.VANISHING, 0)):
                    if not sign & possible:
                        continue
                    signs = s.meet(known, s.cube_of(ring, coefficient, sign))
                    more = [Limit(side, side * coefficient, rest, row.relation == "<")]
                    if row.relation == "==":
                        more.append(Limit(-side, side * coefficient, -rest, False))
                    if signs is not None and side:
                        split.append(SignCase(signs, [*limits, *more], others))
                    elif signs is not None:
                        idle = comparison(self._algebra.form(-rest), row.relation)
                        split.append(SignCase(signs, limits, [*others, idle]))
            cases = split
            count_rows(len(cases))
        return iter(cases)

    def condition(self, case: SignCase) -> f.Formula:
        """What the case says of the other symbols, its limits aside."""
        rows = map(f.stated, [*self._idle, *case.others])
        return f.folded([*self._algebra.atoms(case.signs), *rows])

    def bound(self, case: SignCase, limit: Limit) -> Linear:
        """The limit with 1 or -1 for its coefficient."""
        own = {self._variable: limit.side}
        if self._variable.is_integer:
            return comparison(difference(own, self._rounded(case, limit)), "<=")
        value = self._algebra.over(limit.rest, limit.pivot)
        return comparison(difference(own, value), "<" if limit.strict else "<=")

    def eliminated(
        self, pending: Collection[Indeterminate], avoided: Collection[Indeterminate]
    ) -> f.Formula | None:
        """None if that takes a floor of a `pending` variable. It spares `avoided` if it can."""
        parts = []
        for case in self.cases():
            lower, upper = ([k for k in case.limits if k.side == side] for side in (-1, 1))
            count_rows(len(lower) * len(upper))
            sums = [self._sum(case, a, b, pending, avoided) for a in lower for b in upper]
            if None in sums:
                return None
            parts.append(f.folded([self.condition(case), *[f.stated(row) for row in sums if row]]))
        return f.disjunction(parts)

    def _sum(
        self,
        case: SignCase,
        first: Limit,
        second: Limit,
        pending: Collection[Indeterminate],
        avoided: Collection[Indeterminate],
    ) -> Linear | None:
        def cost(whole: Form) -> tuple[bool, bool, int]:
            floors = [term for term in whole if term in self._floors.values()]
            inside = set().union(*map(unknowns_of, floors))
            return not inside.isdisjoint(pending), not inside.isdisjoint(avoided), len(floors)

        choices = [(self._rounded(case, a), b) for a, b in ((first, second), (second, first))]
        (whole, other), (opposite, _) = sorted(choices, key=lambda choice: cost(choice[0]))
        if cost(whole)[0]:
            return None
        if cost(whole)[2] and cost(opposite) == cost(whole):
            return comparison(scaled(added(whole, opposite), -1), "<=")
        # The other limit must hold at the last integer that the first one allows.
        pivot, rest = self._algebra.form(other.pivot), self._algebra.form(other.rest)
        excess = added(multiplied(pivot, whole), rest)
        return comparison(scaled(excess, -1), "<" if other.strict else "<=")

    def _rounded(self, case: SignCase, limit: Limit) -> Form:
        """The greatest whole value of ``side * v``."""
        _, pivot, rest, strict = limit
        algebra = self._algebra
        scale = whole_numbers([*pivot.coeffs(), *rest.coeffs()])[1]
        pivot, rest = pivot * scale, rest * scale
        is_integral = all(is_whole(t) for raw in (pivot, rest) for t in algebra.form(raw))
        if not strict:
            return self._floor(case, rest, pivot, is_integral)
        if is_integral:
            return self._floor(case, rest - 1, pivot, is_integral)
        return difference({UNIT: -1}, self._floor(case, -rest, pivot, is_integral))

    def _floor(self, case: SignCase, top: MPoly, bottom: MPoly, is_integral: bool) -> Form:
        algebra, ring = self._algebra, self._algebra.ring
        monomials = [ring.context.from_dict({k: v}) for k, v in terms_of(top // bottom)]
        whole = [
            m
            for m in monomials
            if all(v.denominator == 1 and is_whole(t) for t, v in algebra.form(m).items())
        ]
        outside = sum(whole, ring.number(0))
        top -= outside * bottom
        inside = algebra.over(top, bottom)
        if all(map(is_constant, inside)):
            exact = arithmetic_of(inside)
            value = exact.floor(inside) if exact else fmpq(inside.get(UNIT, 0)).floor()
            return algebra.form(outside + value)
        # A positive whole number is at least 1.
        known = s.meet(
            case.signs, s.cube_of(ring, bottom - 1, s.ANY ^ s.NEGATIVE) if is_integral else {}
        )
        for value in (0, -1):
            above = s.cube_of(ring, top - value * bottom, s.ANY ^ s.NEGATIVE)
            within = s.meet(above, s.cube_of(ring, top - (value + 1) * bottom, s.NEGATIVE))
            if within is not None and self._oracle.implies(known, within):
                return algebra.form(outside + value)
        if (key := frozenset(inside.items())) not in self._floors:
            self._floors[key] = leaf_for(f.Floor(inside))
        return added(algebra.form(outside), {self._floors[key]: 1})


def out_of_floors(row: Linear, variable: Indeterminate) -> list[Linear]:
    """Where the variable is inside one floor and nowhere else, the rows that bound that inside."""
    involved = [term for term in row.terms if variable in unknowns_of(term)]
    node = (
        next(iter(getattr(involved[0], "meaning", None) or [None])) if len(involved) == 1 else None
    )
    if not isinstance(node, f.Floor) or involved[0].meaning != {node: 1}:
        return [row]
    weight = fmpq(row.terms[involved[0]])
    limit = scaled(difference({involved[0]: weight}, row.excess), 1 / weight)
    below = {leaf_for(f.Floor(limit)): 1}
    above = {leaf_for(f.Floor(scaled(limit, -1))): -1}
    inside, rows = with_leaves(node.form, {}), []
    if weight > 0 or row.relation == "==":
        end = above if row.relation == "<" else added(below, {UNIT: 1})
        rows.append(comparison(difference(inside, end), "<"))
    if weight < 0 or row.relation == "==":
        end = added(below, {UNIT: 1}) if row.relation == "<" else above
        rows.append(comparison(difference(end, inside), "<="))
    return [inner for outer in rows for inner in out_of_floors(outer, variable)]
