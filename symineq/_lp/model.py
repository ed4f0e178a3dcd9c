"""Rows as bounds on variables, which is the form that the simplex method and HiGHS take."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, Row, Terms, direction


class RowBound(NamedTuple):
    """A bound, from the row numbered `row`, whose terms are `factor` times the variable."""

    value: fmpq
    row: int
    factor: int


def signed_direction(terms: Terms) -> tuple[Terms, int]:
    """``(form, factor)`` with ``terms = factor * form``, the same form for all parallel terms."""
    form, size = direction(terms)
    if form[0][1] > 0:
        return form, size
    return tuple([(column, -value) for column, value in form]), -size


class Model:
    """The closure of `rows`, as lower and upper bounds on numbered variables.

    A column keeps its number, and each linear form of several columns gets a negative number.
    Parallel rows share a variable, and a row with one term bounds its column directly.
    """

    def __init__(self, rows: Sequence[Row]) -> None:
        self.forms: dict[int, Terms] = {}
        self.lower: dict[int, RowBound] = {}
        self.upper: dict[int, RowBound] = {}
        self.variable_of: dict[int, int] = {}
        self._rows = rows
        self._row_bounds: dict[int, list[RowBound]] = defaultdict(list)
        numbers: dict[Terms, int] = {}
        for index, row in enumerate(rows):
            if not row.terms:
                continue
            form, factor = signed_direction(row.terms)
            variable = form[0][0]
            if len(form) > 1:
                variable = numbers.setdefault(form, -1 - len(numbers))
                self.forms[variable] = form
            self.variable_of[index] = variable
            self._row_bounds[variable].append(RowBound(fmpq(row.bound, factor), index, factor))
        self.variables = list(self._row_bounds)
        self.columns = sorted({column for row in rows for column, _ in row.terms})
        for variable in self.variables:
            self.choose_bounds(variable)

    def choose_bounds(self, variable: int, without: int | None = None) -> None:
        """Take the tightest rows on `variable`, leaving out the row numbered `without`."""
        self.lower.pop(variable, None)
        self.upper.pop(variable, None)
        for bound in self._row_bounds[variable]:
            if bound.row == without:
                continue
            is_equation = self._rows[bound.row].is_equation
            if is_equation or bound.factor > 0:
                self.upper[variable] = min(bound, self.upper.get(variable, bound))
            if is_equation or bound.factor < 0:
                self.lower[variable] = max(bound, self.lower.get(variable, bound))

    def bounds(self, variable: int) -> tuple[fmpq | None, fmpq | None]:
        lower, upper = self.lower.get(variable), self.upper.get(variable)
        return (lower.value if lower else None), (upper.value if upper else None)

    def plain_conflict(self) -> dict[int, fmpq] | None:
        """Multipliers for a false constant row, or for two bounds that cross."""
        for index, row in enumerate(self._rows):
            if not row.terms and (row.bound < 0 or (row.is_equation and row.bound)):
                return {index: ONE if row.bound < 0 else -ONE}
        for variable, upper in self.upper.items():
            lower = self.lower.get(variable)
            if lower and lower.value > upper.value:
                return {upper.row: ONE / upper.factor, lower.row: -ONE / lower.factor}
        return None

    def multipliers(self, weights: Mapping[int, fmpq]) -> dict[int, fmpq]:
        """Weights on bounds, upper if positive and lower if negative, as weights on rows."""
        result = {}
        for variable, weight in weights.items():
            if weight:
                bound = self.upper[variable] if weight > 0 else self.lower[variable]
                result[bound.row] = weight / bound.factor
        return result
