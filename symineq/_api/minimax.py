"""`minimax`: the Chebyshev solution of equations that have no exact one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.arguments import require_linear, require_real
from symineq._api.optimize import minimize
from symineq._model.constraints import Label
from symineq._model.linear import Linear, comparison, difference, scaled
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constants import compared
from symineq._sympy.constraints import SympyConstraint, declared_constraints, symbols_of
from symineq._sympy.expressions import expression_of
from symineq._sympy.matrices import flat_list, nested_lists
from symineq._sympy.statement import statement_of
from symineq._sympy.substitution import plug
from symineq._sympy.symbols import name_of, numbered_symbols, symbol_list, symbols_in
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
    error : Expr
        The largest ``|lhs - rhs|`` at `x`. No point has a smaller one.
    unique : bool
        Whether `x` is the only point with that error.
    active : tuple
        The labels of the equations that are off by exactly `error` at `x`.
    certificate : Certificate

    Notes
    -----
    With parameters, `x` and `error` are formulas in them, and `unique`, `active` and `certificate`
    are None.
    """

    symbols: tuple[sp.Expr, ...]
    x: tuple[sp.Expr, ...]
    error: sp.Expr
    unique: bool | None
    active: tuple[Label, ...] | None
    certificate: Certificate | None = field(repr=False)

    @property
    def point(self) -> dict[sp.Expr, sp.Expr]:
        """The values in `x`, as a mapping from each unknown to its value."""
        return dict(zip(self.symbols, self.x, strict=True))

    def _sheet(self, style: "Style") -> "Sheet":
        facts = {name: getattr(self, name) for name in ("symbols", "x", "error", "unique")}
        return style.facts(**facts, active=self.active and tuple(map(str, self.active)))


def minimax(
    A: Any,
    b: Any = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Minimax:
    """Minimise the largest ``|A x - b|``.

    `A` may instead be SymPy equations, and `b` then their unknowns in the order wanted. Declared
    signs of the unknowns are kept to. Any other symbol is a parameter, of which `assume` may
    state facts.

    Examples
    --------
    The best line through four points of a parabola is ``3 t - 1``:

    >>> fit = minimax([[t, 1] for t in range(4)], [t**2 for t in range(4)])
    >>> fit.x, fit.error, fit.unique, fit.active
    ((3, -1), 1, True, (0, 1, 2, 3))
    """
    with limited(timeout, max_rows, progress):
        equations, symbols = _equations(A, b, read_statement(assume).symbols)
        error = sp.Dummy("error")
        entries = [SympyConstraint(("error",), (Linear({error: -1}, 0),))]
        for entry in equations:
            (row,) = entry.parts
            gaps = [difference(scaled(row.excess, sign), {error: 1}) for sign in (1, -1)]
            parts = tuple(comparison(gap, "<=") for gap in gaps)
            entries.append(SympyConstraint(entry.label, parts, None, (), entry.domain))
        others = [s for s in symbols_of(equations) if s not in symbols]
        system = system_of(statement_of(entries, [*symbols, error, *others]))
        best = minimize(error, system, [*symbols, error], assume=assume)
        if (point := best.point) is None:
            raise InputError(
                "no point attains the least error while the unknowns keep their declared signs"
            )
        x = tuple(point[symbol] for symbol in symbols)
        if best.unique is None:
            return Minimax(symbols, x, best.value, None, None, None)
        sizes = {
            entry.label: plug(expression_of(entry.parts[0].excess), point) for entry in equations
        }
        active = tuple(
            k for k, v in sizes.items() if 0 in (compared(v, best.value), compared(-v, best.value))
        )
        return Minimax(symbols, x, best.value, best.unique, active, best.certificate)


def _equations(
    A: Any, b: Any, assumed: Sequence[sp.Expr]
) -> tuple[list[SympyConstraint], tuple[sp.Expr, ...]]:
    if isinstance(A, Iterator):
        A = list(A)
    if b is not None and not isinstance(b, sp.Basic) and not hasattr(b, "shape"):
        b = list(b) if hasattr(b, "__iter__") else b
    is_matrix = hasattr(A, "shape") or (
        isinstance(A, list | tuple)
        and any(isinstance(row, list | tuple) or hasattr(row, "shape") for row in A)
    )
    names_unknowns = not is_matrix and (
        isinstance(b, sp.Symbol)
        or (isinstance(b, list) and bool(b) and all(isinstance(item, sp.Symbol) for item in b))
    )
    if b is None or names_unknowns:
        system = System(A)
        free = [symbol for symbol in system.symbols if symbol not in assumed]
        symbols = symbol_list(b if names_unknowns else free, "the unknowns")
    else:
        rows, right = nested_lists(A, "A"), flat_list(b, "b")
        symbols = numbered_symbols(len(rows[0]) if rows else getattr(A, "shape", [0])[-1])
        entries = [entry for row in (*rows, right) for entry in row if isinstance(entry, sp.Expr)]
        if {s.name for s in symbols} & {name_of(s) for entry in entries for s in symbols_in(entry)}:
            symbols = tuple(sp.Dummy(symbol.name) for symbol in symbols)
        system = System.from_matrix(None, None, rows, right, symbols)
    require_real(symbols)
    signs = {entry.label for entry in declared_constraints(system.symbols)}
    equations = [entry for entry in system._statement.constraints if entry.label not in signs]
    for entry in equations:
        if entry.formulas or [part.relation for part in entry.parts] != ["=="]:
            raise InputError(f"{entry} is not an equation")
    require_linear(statement_of(equations).posed(symbols))
    return equations, symbols
