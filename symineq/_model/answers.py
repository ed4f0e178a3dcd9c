"""The options that go down to an engine, and the cases and bounds that come back."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from flint import fmpq

from symineq._model.formulas import ALWAYS, Formula
from symineq._model.linear import Form, Linear, difference, scaled
from symineq._model.terms import Indeterminate

RedundancyLevel = Literal["minimal", "chernikov", "none"]


class Options(NamedTuple):
    """As the public calls take them, with their defaults."""

    method: Any = "auto"
    order: tuple[Any, ...] = ()
    redundancy: RedundancyLevel = "minimal"
    trace: bool = False
    generic: bool = False


class Guarded(NamedTuple):
    """One case of a projection: the `members` that describe it where `condition` holds."""

    condition: Formula
    members: Sequence[Formula] = ()


class Endpoint(NamedTuple):
    value: Form
    strict: bool


class VariableBounds(NamedTuple):
    """An equation is a lower and an upper bound. `conditions`, such as congruences, are neither."""

    lower: tuple[Endpoint, ...]
    upper: tuple[Endpoint, ...]
    conditions: Sequence[Formula] = ()


def bounds_on(
    variable: Indeterminate, rows: Iterable[Linear], conditions: Sequence[Formula] = ()
) -> VariableBounds:
    """Each row solved for the variable, whose coefficient in it is a number."""
    lower, upper = [], []
    for row in rows:
        pivot = fmpq(row.terms[variable])
        value = scaled(difference({variable: pivot}, row.excess), 1 / pivot)
        end = Endpoint(value, row.relation == "<")
        lower += [end] if pivot < 0 or row.relation == "==" else []
        upper += [end] if pivot > 0 or row.relation == "==" else []
    return VariableBounds(tuple(lower), tuple(upper), conditions)


class Cell(NamedTuple):
    """Where `condition` holds, each variable's bounds in the parameters and earlier variables."""

    condition: Formula
    bounds: dict[Indeterminate, VariableBounds]


class NestedBounds(NamedTuple):
    """Every solution, cell by cell. There is one wherever `condition` and `assumed` hold."""

    condition: Formula
    cells: Sequence[Cell]
    assumed: Formula = ALWAYS
