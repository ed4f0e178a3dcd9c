"""`minimax`: the Chebyshev solution of equations that have no exact one."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.arguments import require_plain
from symineq._api.optimize import minimize
from symineq._model.constraints import Label
from symineq._model.linear import Linear
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.system import System, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import SympyConstraint, declared_constraints
from symineq._sympy.expressions import expression_of
from symineq._sympy.statement import statement_of
from symineq._sympy.symbols import symbol_list
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Minimax(Displayed):
    """The result of `minimax`.

    Attributes
    ----------
    symbols, x : tuple
        The unknowns, and their values in that order.
    error : Rational
        The largest ``|lhs - rhs|`` at `x`. No point has a smaller one.
    unique : bool
        Whether `x` is the only point with that error.
    active : tuple
        The labels of the equations that are off by exactly `error` at `x`.
    certificate : Certificate
    """

    symbols: tuple[sp.Expr, ...]
    x: tuple[sp.Rational, ...]
    error: sp.Rational
    unique: bool
    active: tuple[Label, ...]
    certificate: Certificate | None = field(repr=False)

    @property
    def point(self) -> dict[sp.Expr, sp.Rational]:
        """`x` by symbol."""
        return dict(zip(self.symbols, self.x, strict=True))

    def _sheet(self, style: "Style") -> "Sheet":
        facts = {name: getattr(self, name) for name in ("symbols", "x", "error", "unique")}
        return style.facts(**facts, active=tuple(map(str, self.active)))


def minimax(
    A: Any,
    b: Any = None,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Minimax:
    """Minimise the largest ``|A x - b|``.

    `A` may instead be SymPy equations, and `b` then their unknowns in the order wanted. Declared
    signs of the unknowns are kept to.

    Examples
    --------
    The best line through four points of a parabola is ``3 t - 1``:

    >>> fit = minimax([[t, 1] for t in range(4)], [t**2 for t in range(4)])
    >>> fit.x, fit.error, fit.unique, fit.active
    ((3, -1), 1, True, (0, 1, 2, 3))
    """
    with limited(timeout, max_rows, progress):
        equations, symbols = _equations(A, b)
        error = sp.Dummy("error")
        entries = [SympyConstraint(("error",), (Linear({error: -1}, 0),))]
        for entry in equations:
            ((terms, bound, _),) = entry.parts
            above = Linear({**terms, error: -1}, bound)
            below = Linear({**{term: -value for term, value in terms.items()}, error: -1}, -bound)
            entries.append(SympyConstraint(entry.label, (above, below)))
        best = minimize(error, system_of(statement_of(entries, [*symbols, error])))
        if best.point is None:
            raise InputError("the declared signs of the unknowns leave no best point")
        active = tuple(
            entry.label
            for entry in equations
            for terms, bound, _ in entry.parts
            if abs(expression_of(terms, -bound).xreplace(best.point)) == best.value
        )
        x = tuple(best.point[symbol] for symbol in symbols)
        return Minimax(symbols, x, best.value, bool(best.unique), active, best.certificate)


def _equations(A: Any, b: Any) -> tuple[list[SympyConstraint], tuple[sp.Expr, ...]]:
    if b is not None and not isinstance(b, sp.Basic) and not hasattr(b, "shape"):
        b = list(b) if hasattr(b, "__iter__") else b
    names_unknowns = isinstance(b, sp.Symbol) or (
        isinstance(b, list) and bool(b) and all(isinstance(item, sp.Symbol) for item in b)
    )
    if b is None or names_unknowns:
        system = System(A)
    else:
        system = System.from_matrix(None, None, A, b)
        for entry in system._statement.constraints:
            if entry.written is not None:
                raise InputError(f"minimax takes rational numbers only, unlike {entry}")
    symbols = symbol_list(b, "the unknowns") if names_unknowns else system.symbols
    for symbol in set(system.symbols).difference(symbols):
        raise InputError(f"{symbol} is not one of the unknowns, and minimax takes no parameter")
    signs = {entry.label for entry in declared_constraints(symbols)}
    equations = [entry for entry in system._statement.constraints if entry.label not in signs]
    require_plain(equations, symbols)
    for entry in equations:
        if [part.relation for part in entry.parts] != ["=="]:
            raise InputError(f"{entry} is not an equation")
    return equations, symbols
