"""Gaussian elimination for ``A Y = B``, as Gale's replacement algorithm (1967, section 2).

The slack of equation i stands for his unit vector i, and must be zero. Each pivot replaces one by a
column of A. Column k of B multiplies the constant ``CONSTANT - k``.
"""

from collections.abc import Sequence

from symineq._linalg.rows import Point, Rational
from symineq._lp.classical.dictionary import (
    CONSTANT,
    Form,
    Pivot,
    Problem,
    Watcher,
    basic_point,
    coefficient,
    define,
    identity,
    negated,
)
from symineq._lp.feasibility import Feasibility
from symineq._lp.program import Multipliers
from symineq._lp.tableau import Tableau
from symineq._runtime.limits import count_rows, report


class Replacement:
    """The last tableau, and what can be read from it. `sides` are the columns of B."""

    def __init__(
        self,
        forms: Sequence[Form],
        width: int,
        sides: Sequence[Sequence[Rational]],
        watch: Watcher | None = None,
    ) -> None:
        count_rows(len(forms))
        self._homogeneous = Problem(forms, [0] * len(forms), width)
        self._width = width
        self._tableau = tableau = Tableau()
        for index, form in enumerate(forms):
            constants = {CONSTANT - k: side[index] for k, side in enumerate(sides)}
            define(tableau, width + index, negated(form) | constants)
        for column in range(width):
            report("replacing", column, width, len(forms))
            if slacks := [basic for basic in tableau.users(column) if basic >= width]:
                if watch:
                    watch(tableau, Pivot(min(slacks), column))
                tableau.pivot(min(slacks), column)
        if watch:
            watch(tableau, None)

    @property
    def basis(self) -> list[int]:
        """The first columns of A that span the rest."""
        return [column for column in range(self._width) if column in self._tableau.rows]

    def solve(self, side: int = 0) -> Feasibility:
        """The basic solution for a column of B, or weights that give ``0 = -c``."""
        tableau, constant = self._tableau, CONSTANT - side
        for slack in self._unreplaced():
            if value := tableau.entry(slack, constant):
                weights = identity(tableau, slack, self._homogeneous)
                return Feasibility(None, {i: -w if value > 0 else w for i, w in weights.items()})
        return Feasibility(basic_point(tableau, self._width, constant), {})

    def dependencies(self) -> list[Multipliers]:
        """A basis of the y with ``y A = 0``. The rows of each are a minimal dependent set."""
        return [identity(self._tableau, slack, self._homogeneous) for slack in self._unreplaced()]

    def null_space(self) -> list[Point]:
        """A basis of the x with ``A x = 0``."""
        columns = range(self._width)
        return [
            {column: coefficient(self._tableau, column, free) for column in columns}
            for free in columns
            if free not in self._tableau.rows
        ]

    def inverse(self) -> list[Point] | None:
        """The rows of the inverse: ``x = inverse (b - slacks)``."""
        width = self._width
        if not width == len(self.basis) == len(self._tableau.rows):
            return None
        entry = self._tableau.entry
        return [{i: -entry(j, width + i) for i in range(width)} for j in range(width)]

    def _unreplaced(self) -> list[int]:
        return sorted(basic for basic in self._tableau.rows if basic >= self._width)


def solve_equations(problem: Problem) -> Feasibility:
    return Replacement(problem.forms, problem.width, [problem.bounds]).solve()
