"""A linear program as MPS and LP files hold it: named rows over columns with bounds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import sympy as sp

from symineq._formats.document import Document, Sense
from symineq._formats.limits import MAX_COLUMNS
from symineq._formats.words import Word
from symineq._linalg.rows import Rational
from symineq._model.constraints import Label
from symineq._model.linear import Linear
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import expression_of
from symineq.errors import ParseError

Comparison = Literal["<=", ">=", "="]

REVERSED: dict[Comparison, Comparison] = {"<=": ">=", ">=": "<=", "=": "="}
# Both formats need an objective. An empty one of this name stands for none.
NO_OBJECTIVE = "no_goal"
# No name in a file can equal a label that ends in one of these: a name with a space in it has
# at most eight characters.
BOUND_LABELS: dict[Comparison, str] = {
    ">=": "{} lower bound",
    "<=": "{} upper bound",
    "=": "{} fixed value",
}
RANGE_LABEL = "{} range limit"


@dataclass
class Column:
    """A bound of None is infinite."""

    lower: Rational | None = 0
    upper: Rational | None = None
    is_integer: bool = False

    def bounds(self) -> list[tuple[Comparison, Rational]]:
        if self.lower is not None and self.lower == self.upper:
            return [("=", self.lower)]
        sides: list[tuple[Comparison, Rational | None]] = [(">=", self.lower), ("<=", self.upper)]
        return [(comparison, value) for comparison, value in sides if value is not None]


@dataclass
class Constraint:
    """``terms comparison right_side``. A ranged row is held by `limit` on its other side."""

    comparison: Comparison
    terms: dict[str, Rational] = field(default_factory=dict)
    right_side: Rational | None = 0
    limit: Rational | None = None


@dataclass
class Program:
    rows: dict[Label, Constraint] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    objective_name: str = NO_OBJECTIVE
    costs: dict[str, Rational] = field(default_factory=dict)
    constant: Rational = 0
    sense: Sense = "min"

    def column(self, name: Word) -> Column:
        """The column of this name, which is added if it is new."""
        if name.text not in self.columns:
            if len(self.columns) == MAX_COLUMNS:
                raise name.error(f"the file is beyond the limit of {MAX_COLUMNS:,} columns")
            self.columns[name.text] = Column()
        return self.columns[name.text]

    def document(self) -> Document:
        symbols = {
            name: sp.Symbol(name, integer=True) if column.is_integer else sp.Symbol(name)
            for name, column in self.columns.items()
        }
        entries = []
        for label, terms, comparison, value in self._comparisons():
            sign = -1 if comparison == ">=" else 1
            form = {symbols[name]: sign * factor for name, factor in terms.items() if factor}
            linear = Linear(form, sign * value, "==" if comparison == "=" else "<=")
            entries.append(SympyConstraint(label, (linear,)))
        costs = {symbols[name]: cost for name, cost in self.costs.items()}
        objective = expression_of(costs, self.constant)
        if self.objective_name.startswith(NO_OBJECTIVE) and objective == 0:
            return Document(entries, tuple(symbols.values()))
        return Document(entries, tuple(symbols.values()), (), objective, self.sense)

    def _comparisons(self) -> Iterator[tuple[Label, dict[str, Rational], Comparison, Rational]]:
        for label, row in self.rows.items():
            if row.right_side is not None:
                yield label, row.terms, row.comparison, row.right_side
            if row.limit is not None:
                yield RANGE_LABEL.format(label), row.terms, REVERSED[row.comparison], row.limit
        for name, column in self.columns.items():
            for comparison, value in column.bounds():
                yield BOUND_LABELS[comparison].format(name), {name: 1}, comparison, value


def unsupported(word: Word, feature: str) -> ParseError:
    return word.error(f"{feature} are not supported, only linear constraints and objectives")
