"""The exact tableau, and the pivot that every rational simplex method shares."""

from collections.abc import Iterable
from math import gcd

from flint import fmpq

from symineq._runtime.limits import checkpoint


class Tableau:
    """Basic variables as linear forms in the others, sparse and in whole numbers.

    ``denominators[basic] * basic = sum(coefficient * variable)`` over ``rows[basic]``, with the
    denominator positive.
    """

    def __init__(self) -> None:
        self.rows: dict[int, dict[int, int]] = {}
        self.denominators: dict[int, int] = {}
        self.pivots = 0

    def define(self, basic: int, terms: Iterable[tuple[int, int]], denominator: int = 1) -> None:
        """Add the variable ``sum(terms) / denominator``. The terms may name basic variables."""
        self.rows[basic] = row = dict(terms)
        self.denominators[basic] = denominator
        for variable in [variable for variable in row if variable in self.rows]:
            self._substitute(basic, variable)

    def remove(self, basic: int) -> None:
        del self.rows[basic], self.denominators[basic]

    def entry(self, basic: int, variable: int) -> fmpq:
        return fmpq(self.rows[basic].get(variable, 0), self.denominators[basic])

    def users(self, variable: int) -> list[int]:
        """The basic variables that depend on `variable`."""
        return [basic for basic, row in self.rows.items() if variable in row]

    def pivot(self, leaving: int, entering: int) -> None:
        """Solve the row of `leaving` for `entering`, and substitute that in every other row."""
        checkpoint()
        row = self.rows.pop(leaving)
        element = row.pop(entering)
        row[leaving] = -self.denominators.pop(leaving)
        users = self.users(entering)
        self.rows[entering] = {v: -value for v, value in row.items()} if element > 0 else row
        self.denominators[entering] = abs(element)
        for basic in users:
            self._substitute(basic, entering)
        self.pivots += 1

    def _substitute(self, basic: int, variable: int) -> None:
        row = self.rows[basic]
        weight, scale = row.pop(variable), self.denominators[variable]
        if scale != 1:
            common = gcd(weight, scale)
            weight, scale = weight // common, scale // common
            if scale != 1:
                row = {other: value * scale for other, value in row.items()}
        for other, value in self.rows[variable].items():
            if total := row.get(other, 0) + weight * value:
                row[other] = total
            else:
                del row[other]
        denominator = self.denominators[basic] * scale
        if denominator != 1 and (common := gcd(denominator, *row.values())) != 1:
            row = {other: value // common for other, value in row.items()}
            denominator //= common
        self.rows[basic], self.denominators[basic] = row, denominator
