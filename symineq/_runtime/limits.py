"""Time and size limits, Ctrl-C and progress for the call that is running.

The public call opens `limited`; loops at any depth call `checkpoint`, `count_rows` and `report`.
`limited` also sees to it that whatever goes wrong inside leaves as a `SymineqError`.
"""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from time import monotonic
from typing import Any, NamedTuple

from symineq.errors import (
    InputError,
    InternalError,
    Interrupted,
    LimitExceeded,
    OutOfMemory,
    SymineqError,
)

# A row with its history and derivation takes about 1 kB, so this stops a blow-up near 1 GB.
DEFAULT_MAX_ROWS = 1_000_000
_SECONDS_BEFORE_BAR = 1.0
# A loop that catches `LimitExceeded` would swallow every Ctrl-C, unless a second one got through.
_SECONDS_FOR_SECOND_INTERRUPT = 2.0
_last_interrupt = -inf


class Progress(NamedTuple):
    """Where a run is: `done` of `total` units of `stage`, holding `rows` rows.

    Attributes
    ----------
    stage : str
        What the run is doing, such as ``"eliminating"`` or ``"pruning"``.
    done, total : int
        The total can change while a stage runs.
    rows : int
    """

    stage: str
    done: int
    total: int
    rows: int

    def __str__(self) -> str:
        return f"{self.stage}: {self.done} of {self.total} done, {self.rows} rows"


ProgressOption = bool | Callable[[Progress], object] | None


class Limits(NamedTuple):
    """The first two arguments of `limited`. A result keeps them for what it works out later."""

    timeout: float | None = None
    max_rows: int | None = None


class TooManyRows(LimitExceeded):
    """Raised for the row limit alone, so that a method with a fallback can catch it."""


@dataclass
class _Budget:
    timeout: float = inf
    deadline: float = inf
    max_rows: int = DEFAULT_MAX_ROWS
    listener: Callable[[Progress], object] | None = None
    latest: Progress | None = None
    is_nested: bool = False

    def explain(self, cause: str) -> str:
        return f"{cause} ({self.latest or 'before the first step was done'})"


_current: ContextVar[_Budget | None] = ContextVar("budget", default=None)


def checkpoint() -> None:
    budget = _current.get()
    if budget is not None and monotonic() >= budget.deadline:
        raise LimitExceeded(budget.explain(f"the timeout of {budget.timeout:g} s ran out"))


def seconds_left() -> float:
    """For a library that keeps its own clock."""
    budget = _current.get()
    return max(0.0, budget.deadline - monotonic()) if budget else inf


def current_limits() -> Limits:
    budget = _current.get() or _Budget()
    return Limits(None if budget.timeout == inf else budget.timeout, budget.max_rows)


def row_limit() -> int:
    budget = _current.get()
    return budget.max_rows if budget else DEFAULT_MAX_ROWS


def count_rows(rows: int) -> None:
    """Stop the run if it would have to hold `rows` rows."""
    if rows > row_limit():
        budget = _current.get() or _Budget()
        cause = f"the next step needs more than max_rows={budget.max_rows} rows"
        raise TooManyRows(budget.explain(cause))
    checkpoint()


def report(stage: str, done: int, total: int, rows: int) -> None:
    budget = _current.get()
    if budget is not None:
        if not budget.is_nested or budget.latest is None:
            budget.latest = Progress(stage, done, total, rows)
        if budget.listener is not None:
            with callers_code():
                budget.listener(budget.latest)
    checkpoint()


@contextmanager
def unreported() -> Iterator[None]:
    """For a part of a longer stage: the listener goes on hearing of that stage alone."""
    budget = _current.get()
    if budget is None:
        yield
        return
    was_nested, budget.is_nested = budget.is_nested, True
    try:
        yield
    finally:
        budget.is_nested = was_nested


@contextmanager
def limited(
    timeout: float | None = None, max_rows: int | None = None, progress: ProgressOption = False
) -> Iterator[None]:
    """Run a block under limits. A block inside another keeps the tighter of each."""
    _validate(timeout, max_rows, progress)
    outer = _current.get()
    budget = _Budget(**vars(outer)) if outer else _Budget()
    if timeout is not None and monotonic() + float(timeout) < budget.deadline:
        budget.timeout, budget.deadline = float(timeout), monotonic() + float(timeout)
    if max_rows is not None:
        budget.max_rows = min(max_rows, outer.max_rows) if outer else max_rows
    wants_bar = progress is True or (progress is None and outer is None and _on_terminal())
    bar = _Bar(0.0 if progress else _SECONDS_BEFORE_BAR) if wants_bar else None
    budget.listener = progress if callable(progress) else bar or budget.listener
    token = _current.set(budget)
    try:
        yield
    except (SymineqError, Warning):
        raise
    except KeyboardInterrupt as interrupt:
        if _is_second_interrupt():
            raise
        raise Interrupted(budget.explain("interrupted")) from interrupt
    except Exception as error:
        if outer is not None or getattr(error, "_is_callers", False):
            raise
        raise _explained(error, budget) from error
    finally:
        _current.reset(token)
        if bar is not None:
            bar.close()


def _is_second_interrupt() -> bool:
    global _last_interrupt
    previous, _last_interrupt = _last_interrupt, monotonic()
    return _last_interrupt - previous < _SECONDS_FOR_SECOND_INTERRUPT


def _explained(error: Exception, budget: _Budget) -> SymineqError:
    if isinstance(error, MemoryError):
        return OutOfMemory(budget.explain("out of memory: a lower max_rows stops a run sooner"))
    if isinstance(error, RecursionError):
        return InputError("the input is nested too deeply")
    if isinstance(error, ValueError) and "set_int_max_str_digits" in str(error):
        return InputError(f"a term has a number that is too long for Python to print: {error}")
    return InternalError(f"{type(error).__name__}: {error}")


@contextmanager
def callers_code() -> Iterator[None]:
    """An error from the caller's own function or iterator goes back to the caller unchanged."""
    try:
        yield
    except Exception as error:
        vars(error)["_is_callers"] = True
        raise


@contextmanager
def interruptible() -> Iterator[None]:
    """For Python code that has no checkpoints, such as SymPy's: look at the clock on each call."""
    if seconds_left() == inf or sys.getprofile() is not None:
        yield
        return
    sys.setprofile(lambda _frame, event, _value: checkpoint() if event == "call" else None)
    try:
        yield
    finally:
        sys.setprofile(None)
    checkpoint()


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause the cycle collector while many rows, which form no cycles, are made.

    Each of its full passes goes through all of SymPy, and takes longer than a small projection.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _validate(timeout: object, max_rows: object, progress: object) -> None:
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) >= 0):
        raise InputError(f"timeout must be a number of seconds, 0 or more, not {timeout!r}")
    if max_rows is not None and not (isinstance(max_rows, Integral) and int(max_rows) > 0):
        raise InputError(f"max_rows must be a positive integer, not {max_rows!r}")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")


def _on_terminal() -> bool:
    return sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()


class _Bar:
    """A tqdm bar on standard error that appears once the run has lasted `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._visible_from = monotonic() + delay
        self._bar: Any = None

    def __call__(self, progress: Progress) -> None:
        if self._bar is None:
            if monotonic() < self._visible_from:
                return
            from tqdm.auto import tqdm

            self._bar = tqdm(desc=progress.stage, total=progress.total, leave=False, miniters=0)
        self._bar.total = progress.total
        self._bar.set_description_str(progress.stage, refresh=False)
        self._bar.set_postfix_str(f"{progress.rows} rows", refresh=False)
        self._bar.update(progress.done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
