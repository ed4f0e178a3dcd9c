"""The parts into which a projection falls."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.answers import Guarded
from symineq._model.constraints import Label
from symineq._sympy.table import SymbolTable


class Case(NamedTuple):
    """The `constraints` that describe the projection where `condition` holds.

    Attributes
    ----------
    condition : Boolean
    constraints : tuple of Boolean
    """

    condition: Boolean
    constraints: tuple[Boolean, ...]


class Branch(NamedTuple):
    """One path of an elimination, before any tidying.

    Where `condition` and the equations among `constraints` hold, each constraint is the sum that
    its `multipliers` give, and those on inequalities are positive.

    Attributes
    ----------
    condition : Boolean
        The signs of the coefficients on this path.
    constraints : tuple of Boolean
        The rows that are left at its end.
    multipliers : tuple of dict
        For each of those rows, the weight of each input by its label.
    """

    condition: Boolean
    constraints: tuple[Boolean, ...]
    multipliers: tuple[dict[Label, sp.Expr], ...]


def cases_of(table: SymbolTable, cases: Iterable[Guarded]) -> tuple[Case, ...]:
    return tuple(Case(table.boolean(when), tuple(map(table.boolean, rest))) for when, rest in cases)
