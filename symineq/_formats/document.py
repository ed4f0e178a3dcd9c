"""What a file says, whatever its format."""

from typing import Literal, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.generators import Generators
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.symbols import natural_key, symbols_in

Sense = Literal["max", "min"]


class Document(NamedTuple):
    """Constraints, and the task that the file sets.

    `symbols`, if given, are all that the file mentions, in column order. A file of vertices and
    rays has `generators` in place of `entries`, since finding its facets is real work.
    """

    entries: list[SympyConstraint]
    symbols: tuple[sp.Expr, ...] | None = None
    eliminate: tuple[sp.Expr, ...] = ()
    objective: sp.Expr | None = None
    sense: Sense | None = None
    goal: Boolean | None = None
    generators: Generators | None = None

    def used_symbols(self) -> tuple[sp.Expr, ...]:
        """The symbols of the constraints, the objective and the goal, by name."""
        used = set().union(*[entry.symbols() for entry in self.entries])
        used.update(*[symbols_in(task) for task in (self.objective, self.goal) if task is not None])
        return tuple(sorted(used, key=natural_key))

    def columns(self) -> tuple[sp.Expr, ...]:
        return self.used_symbols() if self.symbols is None else self.symbols
