"""One question for symineq, and the Python that asks it again."""

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter


@dataclass(frozen=True)
class Case:
    """A call with its arguments, and how it is to be run and checked."""

    call: str
    constraints: list[sp.Basic]
    variables: list[sp.Symbol]
    assume: list[sp.Basic]
    generic: bool = False
    target: sp.Basic | None = None  # The objective, or the goal to prove.
    flags: tuple[sp.Symbol, ...] = ()  # The symbols that are truth values.
    tuning: str = "default"  # A key of `hooks.TUNINGS`.
    reads_details: bool = True  # Whether attributes that cost a further search are read.
    has_irrational_points: bool = False
    is_rewritten: bool = False  # Whether the answer is arranged and closed as well.

    @property
    def expressions(self) -> list[sp.Basic]:
        return [*self.constraints, *self.assume, *([] if self.target is None else [self.target])]

    @property
    def symbols(self) -> list[sp.Symbol]:
        return sorted(set().union(*[e.free_symbols for e in self.expressions]), key=str)

    @property
    def parameters(self) -> list[sp.Symbol]:
        return [symbol for symbol in self.symbols if symbol not in self.variables]

    def arguments(self) -> tuple[list[Any], dict[str, Any]]:
        """The positional and keyword arguments of the call."""
        leading = [self.constraints] if self.target is None else [self.target, self.constraints]
        if self.call in ("check", "prove"):
            return leading, {}
        options = {"assume": self.assume, "generic": self.generic}
        return [*leading, self.variables], {key: value for key, value in options.items() if value}

    def reproduction(self, thresholds: dict[str, int]) -> str:
        """Python that sets symineq's private `thresholds` and leaves the answer in ``result``."""
        show = _Source({"sympy_integers": True}).doprint
        symbols = set(self.variables).union(*[e.atoms(sp.Symbol) for e in self.expressions])
        positional, options = self.arguments()
        written = [*map(show, positional), *[f"{k}={show(v)}" for k, v in options.items()]]
        return "\n".join(
            [
                "from sympy import *; import symineq as si; from symineq import Exists, ForAll",
                "; ".join(f"{s} = {sp.srepr(s)}" for s in sorted(symbols, key=str)),
                *[
                    f"import symineq.{name.rpartition('.')[0]}; symineq.{name} = {value}"
                    for name, value in thresholds.items()
                ],
                f"result = si.{self.call}({', '.join(written)})",
            ]
        )


class _Source(StrPrinter):
    """Prints as a call whatever SymPy would evaluate if it were read back from operators."""

    def _print(self, expression: Any, **options: Any) -> str:
        if isinstance(expression, sp.Rel):
            left, right = map(self._print, expression.args)
            return f"Rel({left}, {right}, {expression.rel_op!r}, evaluate=False)"
        name = type(expression).__name__
        if isinstance(expression, sp.Abs | sp.Max | sp.Min | sp.Mod):
            return f"{name}({self.stringify(expression.args, ', ')}, evaluate=False)"
        if isinstance(expression, sp.Mul) and any(factor.is_Add for factor in expression.args):
            return f"Mul({self.stringify(expression.args, ', ')})"
        if isinstance(expression, sp.And | sp.Or | sp.Not | sp.Xor):
            return f"{name}({self.stringify(expression.args, ', ')})"
        return super()._print(expression, **options)
