"""One call's numbering of terms as columns, with its constraints as integer rows."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, Row, integer_row
from symineq._model.constraints import Label, LabelledConstraint
from symineq._model.linear import Linear


class Encoding:
    """Row i is ``scales[i] * parts[i]``, called ``labels[i]``, from ``constraints[owners[i]]``."""

    def __init__(self, constraints: Sequence[LabelledConstraint], columns: Iterable[Any]) -> None:
        self.constraints = constraints
        self.columns = tuple(columns)
        self.position = {term: index for index, term in enumerate(self.columns)}
        found = [(k, *row) for k, each in enumerate(constraints) for row in each.labelled_rows()]
        self.owners = [owner for owner, _, _ in found]
        self.labels: list[Label] = [label for _, label, _ in found]
        self.parts = [part for _, _, part in found]
        scaled = [self.row(part) for part in self.parts]
        self.rows = [row for row, _ in scaled]
        self.scales = [scale for _, scale in scaled]

    def row(self, linear: Linear) -> tuple[Row, fmpq]:
        terms = {self.position[term]: value for term, value in linear.terms.items()}
        return integer_row(terms, linear.bound, linear.relation)

    def linear(self, row: Row) -> Linear:
        columns = self.columns
        return Linear({columns[k]: value for k, value in row.terms}, row.bound, row.relation)

    def values(self, point: Point) -> dict[Any, fmpq]:
        return {term: point.get(index, ZERO) for index, term in enumerate(self.columns)}

    def as_written(self, multipliers: Mapping[int, fmpq]) -> dict[int, fmpq]:
        """Weights on the integer rows as weights on the constraints that they came from."""
        return {index: multipliers[index] * self.scales[index] for index in sorted(multipliers)}

    @cached_property
    def names(self) -> dict[Any, str]:
        return unique_names(self.columns)


def unique_names(terms: Iterable[Any]) -> dict[Any, str]:
    names: dict[str, Any] = {}
    for term in terms:
        name = str(term)
        while name in names:
            name += "'"
        names[name] = term
    return {term: name for name, term in names.items()}
