"""What the results of all the methods share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from symineq._display.abridging import listed
from symineq._display.style import Sheet, Style
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed, brief
from symineq._runtime.limits import current_limits, limited
from symineq.methods._conversion import Vector


class Steps(Displayed, tuple[Any, ...]):
    """A tuple of steps that prints them one below the other."""

    def __repr__(self) -> str:
        return brief(tuple(self))

    def _sheet(self, style: Style) -> Sheet:
        blocks = listed(self, lambda step: style.render(step._sheet(style)), style.words)
        return [line for block in blocks for line in ("", block)][1:]


class Replay:
    """A run to be made again, this time recorded, under the limits of the first."""

    _max_rows: int | None = None  # A pickle of release 0.1.0 has none of its own.

    def __init__(self, record: Callable[..., Iterable[object]], *arguments: object) -> None:
        self._record, self._arguments = record, arguments
        self._timeout, self._max_rows = current_limits()

    def run(self) -> Steps:
        with limited(self._timeout, self._max_rows):
            return Steps(self._record(*self._arguments))


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """The answer of a classical method. Its truth value is `feasible`.

    Attributes
    ----------
    feasible : bool
        Whether there is a solution.
    point : tuple or None
        An exact solution.
    multipliers : tuple or None
        If there is no solution, a weight for each row of `A`: their sum is a contradiction.
    certificate : Certificate
        The solution or the multipliers. It has passed `verify`.
    """

    feasible: bool
    point: Vector | None
    multipliers: Vector | None
    certificate: Certificate = field(repr=False)
    _replay: Replay = field(repr=False, compare=False)

    @cached_property
    def steps(self) -> Steps:
        """Every stage, the first and last included. The first access runs the method again."""
        return self._replay.run()

    def __bool__(self) -> bool:
        return self.feasible

    def _sheet(self, style: Style) -> Sheet:
        return style.facts(**{f.name: getattr(self, f.name) for f in fields(self) if f.repr})
