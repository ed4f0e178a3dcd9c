"""`solve_game`: two-person zero-sum matrix games."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.optimize import maximize
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.system import System
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.matrices import exact_entries, nested_lists
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Game(Displayed):
    """The value of a game, and a mixed strategy for each player that secures it."""

    value: sp.Rational
    row_strategy: tuple[sp.Rational, ...]
    column_strategy: tuple[sp.Rational, ...]
    certificate: Certificate | None = field(repr=False)

    def _sheet(self, style: "Style") -> "Sheet":
        strategies = {"row_strategy": self.row_strategy, "column_strategy": self.column_strategy}
        return style.facts(value=self.value, **strategies)


def solve_game(
    payoff: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Game:
    """Solve the game in which the column player pays the row player ``payoff[row][column]``.

    Examples
    --------
    >>> solve_game([[2, -1], [-1, 1]])
    Game(value=1/5, row_strategy=(2/5, 3/5), column_strategy=(2/5, 3/5))
    """
    with limited(timeout, max_rows, progress):
        given = enumerate(nested_lists(payoff, "payoff"))
        rows = [exact_entries(row, f"row {index} of payoff") for index, row in given]
        if not rows or not rows[0]:
            raise InputError("payoff needs at least one row and one column")
        *weights, value = symbols = (*numbered_symbols(len(rows)), sp.Symbol("value"))
        # The row player secures the value against each column; the duals are the other's mix.
        replies = [[*[-entry for entry in column], 1] for column in zip(*rows, strict=True)]
        signs = [[-int(symbol == weight) for symbol in symbols] for weight in weights]
        A = replies + signs
        system = System.from_matrix(A, [0] * len(A), [[1] * len(rows) + [0]], [1], symbols)
        best = maximize(value, system)
        assert best.point is not None and best.duals is not None
        return Game(
            best.value,
            tuple(best.point[weight] for weight in weights),
            tuple(best.duals[column] for column in range(len(replies))),
            best.certificate,
        )
