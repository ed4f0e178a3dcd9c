"""`Range`: the bounds on one variable."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._model.linear import Linear
from symineq._results.displayed import Displayed, brief
from symineq._results.wording import constraint_text
from symineq._sympy.expressions import all_of, expression_of, extremum


class Bound(NamedTuple):
    """One bound on a variable. A `strict` bound is not itself allowed."""

    value: sp.Expr
    strict: bool


@dataclass(frozen=True, repr=False)
class Range(Displayed):
    """The values that `variable` may take, given the parameters and the earlier variables.

    No bound is redundant. A variable fixed by an equation has the same one bound on each side.
    `conditions` are those on the variable that are no bounds, such as congruences.
    """

    variable: sp.Expr
    lower_bounds: tuple[Bound, ...]
    upper_bounds: tuple[Bound, ...]
    conditions: tuple[Boolean, ...] = ()

    def _restricted(self, conditions: tuple[Boolean, ...]) -> "Range":
        """With more conditions; and with its bounds rounded inwards, if it is an integer."""
        lowers, uppers = self.lower_bounds, self.upper_bounds
        if self.variable.is_integer and not self._is_fixed:
            lowers = tuple(
                _whole(b, sp.floor, 1) if b.strict else _whole(b, sp.ceiling, 0) for b in lowers
            )
            uppers = tuple(
                _whole(b, sp.ceiling, -1) if b.strict else _whole(b, sp.floor, 0) for b in uppers
            )
        return Range(self.variable, lowers, uppers, conditions)

    @staticmethod
    def _between(variable: sp.Expr, bounds: Iterable[tuple[Bound, int]]) -> "Range":
        """From bounds marked -1 for lower, 1 for upper and 0 for both."""
        marked = list(bounds)
        lowers, uppers = (tuple(b for b, side in marked if side != other) for other in (1, -1))
        return Range(variable, lowers, uppers)

    @staticmethod
    def _of_rows(variable: sp.Expr, rows: Iterable[Linear]) -> "Range":
        bounds = []
        for terms, bound, relation in rows:
            pivot = fmpq(terms[variable])
            others = {term: -value / pivot for term, value in terms.items() if term != variable}
            side = 0 if relation == "==" else 1 if pivot > 0 else -1
            bounds.append((Bound(expression_of(others, bound / pivot), relation == "<"), side))
        return Range._between(variable, bounds)

    @property
    def lower(self) -> sp.Expr:
        """The `Max` of the lower bounds, or ``-oo``."""
        return extremum(sp.Max, [bound.value for bound in self.lower_bounds])

    @property
    def upper(self) -> sp.Expr:
        """The `Min` of the upper bounds, or ``oo``."""
        return extremum(sp.Min, [bound.value for bound in self.upper_bounds])

    def as_expr(self) -> Boolean:
        """The range as a conjunction, one relational for each bound."""
        return all_of([self._bounds_as_expr(), *self.conditions])

    def _bounds_as_expr(self) -> Boolean:
        if self._is_fixed:
            return sp.Eq(self.variable, self.lower, evaluate=False)
        sides = ((self.lower_bounds, ">"), (self.upper_bounds, "<"))
        return all_of(
            sp.Rel(self.variable, value, sign if strict else sign + "=", evaluate=False)
            for bounds, sign in sides
            for value, strict in bounds
        )

    @property
    def _is_fixed(self) -> bool:
        return len(self.lower_bounds) == 1 and self.lower_bounds == self.upper_bounds

    def __str__(self) -> str:
        return self._text(brief)

    def _text(self, show: Callable[[sp.Basic], str]) -> str:
        conditions = [constraint_text(condition, show) for condition in self.conditions]
        return " and ".join([self._bounds_text(show), *conditions])

    def _bounds_text(self, show: Callable[[sp.Basic], str]) -> str:
        if self._is_fixed:
            return f"{self.variable} = {show(self.lower)}"
        lowers = by_strictness(sp.Max, self.lower_bounds)
        uppers = by_strictness(sp.Min, self.upper_bounds)
        parts = [f"{self.variable} {'>' if s else '>='} {show(value)}" for value, s in lowers]
        parts += [f"{self.variable} {'<' if s else '<='} {show(value)}" for value, s in uppers]
        if lowers and uppers:
            value, is_strict = lowers[0]
            parts[0] = f"{show(value)} {'<' if is_strict else '<='} {parts.pop(len(lowers))}"
        return " and ".join(parts) or f"{self.variable} is free"

    __repr__ = __str__


class SolutionCase(NamedTuple):
    """The `ranges`, by variable, that hold where the parameters meet `condition`."""

    condition: Boolean
    ranges: dict[sp.Expr, Range]


def _whole(bound: Bound, rounding: type[sp.Expr], shift: int) -> Bound:
    return Bound(rounding(bound.value) + shift, False)


def by_strictness(function: type[sp.Expr], bounds: Iterable[Bound]) -> list[Bound]:
    groups = {s: [value for value, strict in bounds if strict == s] for s in (False, True)}
    return [
        Bound(extremum(function, values), strict) for strict, values in groups.items() if values
    ]
