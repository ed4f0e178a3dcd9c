"""The exact simplex method on variables with bounds.

Nonbasic variables always lie within their bounds. Feasibility is restored one violated basic
variable at a time (Dutertre and de Moura, 2006), so bounds may change between calls. Greedy
choices give way to Bland's least-index rule, which cannot cycle.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, evaluate
from symineq._lp.tableau import Tableau
from symineq._runtime import tuning

Weights = dict[int, fmpq]
"""A sum of bounds by variable: a positive weight takes the upper bound, a negative the lower."""


class Simplex:
    """A tableau, with bounds and a current value for each variable."""

    def __init__(self) -> None:
        self.tableau = Tableau()
        self.lower: dict[int, fmpq] = {}
        self.upper: dict[int, fmpq] = {}
        self.values: dict[int, fmpq] = defaultdict(fmpq)
        # The basic variables that may be outside their bounds.
        self._suspects: set[int] = set()

    def define(self, variable: int, terms: Iterable[tuple[int, int]]) -> None:
        terms = list(terms)
        self.tableau.define(variable, terms)
        self.values[variable] = evaluate(terms, self.values)

    def remove(self, basic: int) -> None:
        self.tableau.remove(basic)
        self._suspects.discard(basic)

    def set_bounds(self, variable: int, lower: fmpq | None, upper: fmpq | None) -> None:
        """Replace both bounds. They must not cross."""
        for bounds, bound in ((self.lower, lower), (self.upper, upper)):
            if bound is None:
                bounds.pop(variable, None)
            else:
                bounds[variable] = bound
        if variable in self.tableau.rows:
            self._suspects.add(variable)
        elif (bound := self._violated_bound(variable)) is not None:
            self.move(variable, bound - self.values[variable])

    def move(self, variable: int, step: fmpq) -> None:
        """Add `step` to a nonbasic variable; the basic ones follow."""
        if not step:
            return
        values, rows, denominators = self.values, self.tableau.rows, self.tableau.denominators
        values[variable] += step
        users = self.tableau.users(variable)
        for basic in users:
            values[basic] += step * rows[basic][variable] / denominators[basic]
        self._suspects.update(users)

    def start_from(self, nonbasic: Mapping[int, fmpq]) -> None:
        """Pivot as near as possible to the basis in which these variables have these values."""
        rows = self.tableau.rows
        leaving = {variable for variable in nonbasic if variable in rows}
        while leaving:
            variable = min(leaving, key=lambda basic: (len(rows[basic]), basic))
            leaving.remove(variable)
            if choices := [other for other in rows[variable] if other not in nonbasic]:
                self.tableau.pivot(variable, min(choices, key=self._fill))
        for variable, value in nonbasic.items():
            if variable not in rows:
                self.move(variable, value - self.values[variable])
        self._suspects.update(rows)

    def restore(self) -> Weights | None:
        """Bring every variable within its bounds, or return bounds that add up to ``0 <= -c``.

        Those bounds are a basic variable's and its row's, so no proper subset conflicts.
        """
        rows = self.tableau.rows
        greedy_until = self.tableau.pivots + 4 * len(rows) + tuning.STALLS_BEFORE_BLAND
        while True:
            self._suspects = {
                v for v in self._suspects if v in rows and self._violated_bound(v) is not None
            }
            if not self._suspects:
                return None
            is_greedy = self.tableau.pivots < greedy_until
            if is_greedy:
                basic = min(self._suspects, key=lambda variable: (len(rows[variable]), variable))
            else:
                basic = min(self._suspects)
            bound = self._violated_bound(basic)
            assert bound is not None
            sign = 1 if bound > self.values[basic] else -1
            choices = self._improving(basic, sign)
            if not choices:
                conflict = {v: sign * self.tableau.entry(basic, v) for v in rows[basic]}
                return conflict | {basic: -sign * ONE}
            entering = min(choices, key=self._cost if is_greedy else None)
            self.move(entering, (bound - self.values[basic]) / self.tableau.entry(basic, entering))
            self.tableau.pivot(basic, entering)
            self._suspects.add(entering)

    def maximize(self, objective: int) -> Weights | None:
        """From a feasible point, raise a free basic variable. Returns a ray if it has no limit.

        At the optimum the row of `objective` gives the dual weights.
        """
        stalls = 0
        while choices := self._improving(objective, 1):
            row = self.tableau.rows[objective]
            if stalls < tuning.STALLS_BEFORE_BLAND:
                entering = max(choices, key=lambda v: (not self._is_bounded(v), abs(row[v])))
            else:
                entering = min(choices)
            sign = 1 if row[entering] > 0 else -1
            rates = {
                v: sign * self.tableau.entry(v, entering) for v in self.tableau.users(entering)
            }
            rates[entering] = sign * ONE
            limits = [
                ((bounds[variable] - self.values[variable]) / rate, variable)
                for variable, rate in rates.items()
                if variable in (bounds := self.upper if rate > 0 else self.lower)
            ]
            if not limits:
                return rates
            step, leaving = min(limits)
            self.move(entering, sign * step)
            if leaving != entering:
                self.tableau.pivot(leaving, entering)
            stalls = 0 if step > ZERO else stalls + 1
        return None

    def _violated_bound(self, variable: int) -> fmpq | None:
        value = self.values[variable]
        if variable in self.lower and value < self.lower[variable]:
            return self.lower[variable]
        if variable in self.upper and value > self.upper[variable]:
            return self.upper[variable]
        return None

    def _improving(self, basic: int, sign: int) -> list[int]:
        """The nonbasic variables with room to move `basic` in the direction `sign`."""
        rising, falling = (self.upper, self.lower) if sign > 0 else (self.lower, self.upper)
        return [
            variable
            for variable, coefficient in self.tableau.rows[basic].items()
            if variable not in (bounds := rising if coefficient > 0 else falling)
            or bounds[variable] != self.values[variable]
        ]

    def _is_bounded(self, variable: int) -> bool:
        return variable in self.lower or variable in self.upper

    def _fill(self, variable: int) -> tuple[int, int]:
        """A variable in few rows enters first, since that keeps the tableau sparse."""
        return len(self.tableau.users(variable)), variable

    def _cost(self, variable: int) -> tuple[bool, int]:
        """A free variable enters first, since it never has to leave again."""
        return self._is_bounded(variable), variable
