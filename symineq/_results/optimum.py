"""`Optimum`: the result of `maximize` and `minimize`."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.query import Query
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed, brief
from symineq._runtime.limits import limited
from symineq._sympy.constraints import Label
from symineq._sympy.symbols import Symbols

Values = dict[sp.Expr, sp.Expr]


class Goal(NamedTuple):
    """Maximise ``sign * expression``."""

    expression: sp.Expr
    sign: int


class Piece(NamedTuple):
    """Within `region` the optimum is `value`, attained at `point` unless that is None."""

    region: Boolean
    value: sp.Expr
    point: Values | None


class Details(Protocol):
    """The parts of a result that are worked out only when asked for."""

    def point(self) -> Values | None: ...
    def pieces(self) -> tuple[Piece, ...]: ...
    def unique(self) -> bool | None: ...


class ConstantDetails(NamedTuple):
    """Those of a problem with no parameter. Only a linear program has a test for `is_unique`."""

    value: sp.Expr
    found: Values | None
    is_unique: Callable[[], bool] | None = None

    def point(self) -> Values | None:
        return self.found

    def pieces(self) -> tuple[Piece, ...]:
        return (Piece(sp.true, self.value, self.found if self.value.is_finite else None),)

    def unique(self) -> bool | None:
        if self.is_unique is None:
            return None
        return self.found is not None and bool(self.value.is_finite) and self.is_unique()


@dataclass(frozen=True, repr=False)
class Optimum(Displayed):
    """The best value of an objective, and the evidence.

    Attributes
    ----------
    status : {"optimal", "unbounded", "infeasible"}
        With parameters, "optimal" says that the value is finite somewhere.
    value : Expr or None
        The supremum or infimum: infinite where unbounded, None if infeasible.
    attained : bool or Boolean
        Whether some solution has that value; a condition if that depends on the parameters.
    condition : Boolean
        Where the constraints have a solution. The other attributes hold there.
    assumed : Boolean
        What ``generic=True`` took for granted.
    duals : dict or None
        By label, the change in the value per unit by which the constraint is relaxed: at least 0
        for a maximum, at most 0 for a minimum. For an equation, per unit added to its right side.
    ray : dict or None
        A direction in which the objective improves for ever.
    core : tuple or None
        If infeasible, the labels of an irreducible conflict.
    certificate : Certificate or None

    `duals`, `ray`, `core`, `certificate` and `unique` are for linear programs with rational data
    and real variables, and are otherwise None.
    """

    _goal: Goal
    _question: Query
    status: str
    value: sp.Expr | None = None
    attained: bool | Boolean = False
    _details: Details | None = field(default=None, compare=False)
    _: KW_ONLY
    condition: Boolean = sp.true
    assumed: Boolean = sp.true
    duals: dict[Label, sp.Expr] | None = field(default=None, hash=False)
    ray: Values | None = field(default=None, hash=False)
    core: tuple[Label, ...] | None = None
    certificate: Certificate | None = field(default=None, hash=False)

    @cached_property
    def point(self) -> Values | None:
        """A solution that attains the value; if unbounded, one from which `ray` starts."""
        with limited():
            return self._details.point() if self._details else None

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """Disjoint regions of the parameters that cover `condition`, each with one formula."""
        with limited():
            return self._details.pieces() if self._details else ()

    @cached_property
    def unique(self) -> bool | None:
        """Whether exactly one point attains the value."""
        with limited():
            return self._details.unique() if self._details else False

    def subs(self, *args: Any) -> "Optimum":
        """The optimum with parameters replaced. Takes what `System.subs` takes."""
        from symineq._api.optimize import optimum_with

        with limited():
            return optimum_with(self._goal, self._question, args)

    def plot(
        self,
        symbols: Symbols | None = None,
        *,
        limits: Mapping[Any, tuple[Any, Any]] | None = None,
        ax: Any = None,
    ) -> Any:
        """Map the `pieces` over the parameters, which `symbols` may reorder. See `System.plot`."""
        from symineq._results.pictures import plot_optimum

        return plot_optimum(self, symbols, limits, ax)

    def __repr__(self) -> str:
        if self.status == "infeasible":
            return "infeasible"
        value = brief(self.value)
        if self._question.parameters:
            text = value + ("" if self.attained is not False else ", not attained")
            return text + ("" if self.condition is sp.true else f" when {brief(self.condition)}")
        if self.status == "unbounded":
            path = f" from {brief(self.point)} along {brief(self.ray)}" if self.ray else ""
            return "unbounded" + path
        return f"{value} at {brief(self.point)}" if self.attained else f"{value}, not attained"
