"""Tableaux as Gale prints them."""

from dataclasses import dataclass

import sympy as sp

from symineq._display.style import Sheet, Style
from symineq._results.displayed import Displayed
from symineq.methods._conversion import Vector


@dataclass(frozen=True, repr=False)
class TableauStep(Displayed):
    """Each column's vector, written in the basis that labels the rows.

    Attributes
    ----------
    basis, columns : tuple of str
        The labels of the rows and of the columns.
    entries : tuple of tuples
        The numbers of the tableau, row by row.
    pivot : tuple or None
        The row and column of the next pivot, which prints in brackets. None in the last tableau.
    point : tuple
        The basic solution.
    """

    basis: tuple[str, ...]
    columns: tuple[str, ...]
    entries: tuple[Vector, ...]
    pivot: tuple[int, int] | None
    point: Vector

    def _sheet(self, style: Style) -> Sheet:
        return style.table(
            sp.symbols(self.basis), sp.symbols(self.columns), self.entries, self.pivot
        )


def labels(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]
