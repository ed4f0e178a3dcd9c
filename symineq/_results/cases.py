"""The parts into which a projection falls."""

from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._sympy.constraints import Label


class Case(NamedTuple):
    """The `constraints` that describe the shadow where `condition` holds."""

    condition: Boolean
    constraints: tuple[Boolean, ...]


class Branch(NamedTuple):
    """One path of an elimination, before any tidying.

    Where `condition` and the equations among `constraints` hold, each constraint is the sum that
    its `multipliers` give, and those on inequalities are positive.
    """

    condition: Boolean
    constraints: tuple[Boolean, ...]
    multipliers: tuple[dict[Label, sp.Expr], ...]
