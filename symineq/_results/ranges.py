"""`Range`: the bounds on one variable."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.answers import Cell, VariableBounds
from symineq._results.displayed import Displayed
from symineq._sympy.expressions import all_of, extremum
from symineq._sympy.table import SymbolTable
from symineq._sympy.to_sympy import rounded

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


class Bound(NamedTuple):
    """One bound on a variable. A `strict` bound is not itself allowed.

    Attributes
    ----------
    value : Expr
        In terms of the parameters and the earlier variables.
    strict : bool
        Whether the variable must differ from `value`.
    """

    value: sp.Expr
    strict: bool


@dataclass(frozen=True, repr=False)
class Range(Displayed):
    """The values that `variable` may take, given the parameters and the earlier variables.

    No bound is redundant. A variable fixed by an equation has the same one bound on each side.

    Attributes
    ----------
    variable : Expr
    lower_bounds, upper_bounds : tuple of Bound
        There are none on a side where the variable is unbounded.
    conditions : tuple of Boolean
        What else the variable must satisfy, such as congruences.
    """

    variable: sp.Expr
    lower_bounds: tuple[Bound, ...]
    upper_bounds: tuple[Bound, ...]
    conditions: tuple[Boolean, ...] = ()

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

    def __repr__(self) -> str:
        from symineq._display.sheets import range_text
        from symineq._display.text import BRIEF

        return range_text(BRIEF, self)

    __str__ = __repr__

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import range_lines

        return range_lines(style, self)


class SolutionCase(NamedTuple):
    """The `ranges`, by variable, that hold where the parameters meet `condition`.

    Attributes
    ----------
    condition : Boolean
    ranges : dict
        The `Range` of each variable, in the order of the variables.
    """

    condition: Boolean
    ranges: dict[sp.Expr, Range]


def solution_cases(table: SymbolTable, cells: Iterable[Cell]) -> tuple[SolutionCase, ...]:
    return tuple(
        SolutionCase(
            table.boolean(condition),
            {table.source(v): _range_of(table, table.source(v), bounds[v]) for v in bounds},
        )
        for condition, bounds in cells
    )


def _range_of(table: SymbolTable, variable: sp.Expr, bounds: VariableBounds) -> Range:
    """An integer's bounds are rounded inwards, unless an equation fixes it."""
    lower, upper = (
        tuple(Bound(table.expression(value), strict) for value, strict in side)
        for side in bounds[:2]
    )
    found = Range(variable, lower, upper, tuple(map(table.boolean, bounds.conditions)))
    if not variable.is_integer or found._is_fixed:
        return found
    lower = tuple(Bound(rounded(value, not strict) + int(strict), False) for value, strict in lower)
    upper = tuple(Bound(rounded(value, strict) - int(strict), False) for value, strict in upper)
    return Range(variable, lower, upper, found.conditions)
