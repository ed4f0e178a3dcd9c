"""What an engine hands to `Projection`: the answer, and the record of its derivation."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._results.cases import Branch, Case
from symineq._results.certificate import Certificate
from symineq._sympy.constraints import Label, SympyConstraint


class Origin(Protocol):
    """The record of how an answer was derived."""

    def output_multipliers(self, index: int, sign: int) -> dict[Label, sp.Expr]: ...
    def branches(self) -> tuple[Branch, ...]: ...
    def graph(self) -> Any: ...
    def explain(self) -> str: ...
    def certificate(self) -> Certificate | None: ...


class Shadow(NamedTuple):
    """An engine's answer: one case, unless `cases`. If `is_settled`, only `false` is empty."""

    entries: Iterable[SympyConstraint]
    origin: Origin
    stats: dict[str, Any]
    is_settled: bool
    cases: Callable[[], tuple[Case, ...]] | None = None
    assumed: Boolean = sp.true
