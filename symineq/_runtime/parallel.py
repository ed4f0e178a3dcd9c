"""Independent pieces of work, spread over the executor that the running call was given.

Work is cut up the same way with or without one, so the answer is the same.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral
from typing import Any, TypeVar

from symineq._runtime.limits import checkpoint, limited, seconds_left
from symineq.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

# A task should outweigh its round trip: this is some tens of milliseconds of exact solving.
_COST_OF_A_TASK = 30_000
_SECONDS_BETWEEN_LOOKS = 0.05

_current: ContextVar[Any] = ContextVar("executor", default=None)


@contextmanager
def parallel(workers: int | None, executor: Any) -> Iterator[None]:
    """Run a block with `workers` local processes, or with an executor or a Dask client."""
    is_count = isinstance(workers, Integral) and not isinstance(workers, bool)
    if workers is not None and (not is_count or workers < 1):
        raise InputError(f"workers must be a positive integer, not {workers!r}")
    if workers is not None and executor is not None:
        raise InputError("give workers or executor, not both")
    if isinstance(executor, type):
        raise InputError(f"executor must be an instance, not the class {executor.__name__}")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {executor!r}")
    own = None
    if workers is not None and workers > 1:
        from concurrent.futures import ProcessPoolExecutor

        own = executor = ProcessPoolExecutor(int(workers))
    token = _current.set(executor or _current.get())
    try:
        yield
    finally:
        _current.reset(token)
        if own is not None:
            own.shutdown(cancel_futures=True)


def spread(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]) -> list[Result]:
    """``[function(*task) for task in tasks]``. A task whose worker is lost is done here."""
    executor = _current.get()
    futures: list[Any] = []
    try:
        if executor is not None and len(tasks) > 1:
            futures.extend(_submitted(executor, function, tasks))
        results = [_await(future) for future in futures]
    finally:
        for future in futures:
            future.cancel()
    results += [None] * (len(tasks) - len(futures))
    return [
        function(*task) if done is None else done[0]
        for task, done in zip(tasks, results, strict=True)
    ]


def spread_over(
    function: Callable[..., list[Result]], items: Sequence[Item], *shared: Any, cost: int
) -> list[Result]:
    """``function(items, *shared)``, for a function that treats each item on its own."""
    size = max(1, _COST_OF_A_TASK // max(1, cost))
    tasks = [(items[start : start + size], *shared) for start in range(0, len(items), size)]
    return [result for part in spread(function, tasks) for result in part]


def _submitted(
    executor: Any, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
) -> Iterator[Any]:
    """A future for each task, until the executor breaks."""
    from concurrent.futures import BrokenExecutor

    try:
        for task in tasks:
            yield executor.submit(_run, function, task, seconds_left())
    except BrokenExecutor:
        return
    except RuntimeError as error:
        raise InputError(f"the executor takes no tasks: {error}") from error


def _run(function: Callable[..., Result], task: tuple[Any, ...], seconds: float) -> tuple[Result]:
    token = _current.set(None)
    try:
        with limited(seconds, progress=False):
            return (function(*task),)
    finally:
        _current.reset(token)


def _await(future: Any) -> Any:
    """The result, or None if the worker was lost."""
    from concurrent.futures import BrokenExecutor, CancelledError

    while not future.done():
        checkpoint()
        with suppress(TimeoutError, CancelledError):
            future.exception(_SECONDS_BETWEEN_LOOKS)
    # A task that ran out of time knows only its own share of the timeout.
    checkpoint()
    # Dask retries a task on other workers first, and raises this when it gives up.
    given_up = getattr(sys.modules.get("distributed"), "KilledWorker", BrokenExecutor)
    with suppress(BrokenExecutor, CancelledError, given_up):
        return future.result()
    return None
