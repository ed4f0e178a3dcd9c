"""`solve_game`: two-person zero-sum matrix games."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.optimize import maximize
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.optimum import Optimum
from symineq._results.system import Constraints, System
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.matrices import exact_or_symbolic, nested_lists
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Game(Displayed):
    """The value of a game, and a mixed strategy for each player that secures it.

    With symbolic payoffs these are formulas. Only rational payoffs give a `certificate`.

    Attributes
    ----------
    value : Expr
        What the column player pays the row player on average, when both play best.
    row_strategy, column_strategy : tuple of Expr
        The probability of each row, and of each column.
    certificate : Certificate or None
    """

    value: sp.Expr
    row_strategy: tuple[sp.Expr, ...]
    column_strategy: tuple[sp.Expr, ...]
    certificate: Certificate | None = field(repr=False)

    def _sheet(self, style: "Style") -> "Sheet":
        strategies = {"row_strategy": self.row_strategy, "column_strategy": self.column_strategy}
        return style.facts(value=self.value, **strategies)


def solve_game(
    payoff: Any,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Game:
    """Solve the game in which the column player pays the row player ``payoff[row][column]``.

    Examples
    --------
    >>> solve_game([[2, -1], [-1, 1]])
    Game(value=1/5, row_strategy=(2/5, 3/5), column_strategy=(2/5, 3/5))
    >>> from sympy.abc import a, b
    >>> solve_game([[a, 0], [0, b]], assume=[a > 0, b > 0]).value
    a*b/(a + b)
    """
    with limited(timeout, max_rows, progress):
        given = enumerate(nested_lists(payoff, "payoff"))
        rows = [exact_or_symbolic(row, f"row {index} of payoff") for index, row in given]
        if not rows or not rows[0]:
            raise InputError("payoff needs at least one row and one column")
        best, strategy = _secured(rows, assume)
        if best.duals is not None:
            reply = tuple(best.duals[column] for column in range(len(rows[0])))
        else:
            opposite = [[-entry for entry in column] for column in zip(*rows, strict=True)]
            _, reply = _secured(opposite, assume)
        return Game(best.value, strategy, reply, best.certificate)


def _secured(rows: list[list[Any]], assume: Constraints) -> tuple[Optimum, tuple[sp.Expr, ...]]:
    """The most that the row player can secure, and how. The duals are the other's mix."""
    *weights, value = symbols = (*numbered_symbols(len(rows)), sp.Symbol("value"))
    if any(isinstance(entry, sp.Expr) for row in rows for entry in row):
        *weights, value = symbols = tuple(sp.Dummy(symbol.name) for symbol in symbols)
    replies = [[*[-entry for entry in column], 1] for column in zip(*rows, strict=True)]
    A = replies + [[-int(symbol == weight) for symbol in symbols] for weight in weights]
    system = System.from_matrix(A, [0] * len(A), [[1] * len(rows) + [0]], [1], symbols)
    best = maximize(value, system, symbols, assume=assume)
    if best.point is None:
        raise InputError("the payoffs have no real values where the assumptions hold")
    return best, tuple(best.point[weight] for weight in weights)
