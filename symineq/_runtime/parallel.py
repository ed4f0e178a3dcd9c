"""Independent pieces of work, spread over the executor that the running call was given.

Work is cut up the same way with or without one, so the answer is the same.
"""

import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral
from typing import Any, TypeVar

from symineq._runtime import tuning
from symineq._runtime.limits import (
    TooManyRows,
    checkpoint,
    count_rows,
    limited,
    row_limit,
    seconds_left,
)
from symineq._runtime.notices import warn
from symineq.errors import InputError, LimitExceeded, SymineqError

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_BETWEEN_LOOKS = 0.05


class _Workers:
    """The caller's executor, or the executor of the caller's Dask client."""

    def __init__(self, executor: Any) -> None:
        if isinstance(executor, type):
            raise InputError(f"executor must be an instance, not the class {executor.__name__}")
        self._client = executor if hasattr(executor, "get_executor") else None
        self._executor = executor
        self._has_warned = False
        self._check_open()
        if self._client is not None:
            self._executor = executor.get_executor(pure=False)
        if not hasattr(self._executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures executor, not {executor!r}")

    def submit(self, *call: Any) -> Any:
        """A future, or None if the task has to be done in this process."""
        from concurrent.futures import BrokenExecutor

        try:
            return self._executor.submit(*call)
        except (BrokenExecutor, OSError) as error:
            return self._fall_back(error)
        except Exception as error:
            self._check_open()
            raise InputError(f"the executor takes no tasks: {error}") from error

    def result(self, future: Any) -> Any:
        """What the task returned, or None if it has to be done in this process.

        Any error but ours may be the executor's. If it is the task's own, it comes again here.
        """
        try:
            while not future.done():
                checkpoint()
                self._check_open()
                with suppress(Exception):
                    future.exception(_SECONDS_BETWEEN_LOOKS)
            # A task that ran out of time knows only its own share of the timeout.
            checkpoint()
            return future.result()
        except TooManyRows:
            # The message should say how far the whole call got, which only this process knows.
            count_rows(row_limit() + 1)
            raise
        except SymineqError:
            raise
        except Exception as error:
            return self._fall_back(error)

    def _check_open(self) -> None:
        if getattr(self._client, "status", None) in ("closing", "closed"):
            raise InputError("the executor takes no tasks: the Dask client is closed")
        # Executors have no public way to ask. One that lacks these flags is found out by `submit`.
        flags = vars(self._executor) if hasattr(self._executor, "__dict__") else {}
        if (flags.get("_shutdown") or flags.get("_shutdown_thread")) and not flags.get("_broken"):
            raise InputError("the executor takes no tasks: it has been shut down")

    def _fall_back(self, error: Exception) -> None:
        if not self._has_warned:
            self._has_warned = True
            _warn_of_serial_run(f"a worker failed with {error!r}")


class _Processes(_Workers):
    """Our own pool. Its processes ignore Ctrl-C, and stop when this one tells them to."""

    def __init__(self, count: int) -> None:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # A fork server would hand the blocked signal of `submit` on to the caller's processes.
        method = multiprocessing.get_start_method()
        context = multiprocessing.get_context("spawn" if method == "forkserver" else method)
        self._stop_flag = context.RawValue("b", False)
        super().__init__(ProcessPoolExecutor(count, context, _start_worker, (self._stop_flag,)))

    def submit(self, *call: Any) -> Any:
        if self._has_warned:
            return None
        try:
            with _interrupts_blocked():
                return self._executor.submit(*call)
        except (OSError, RuntimeError) as error:
            # This is a spawned worker that is running an unguarded script again. It must not go on.
            if "bootstrapping" in str(error):
                raise InputError(
                    'to use `workers`, put the call under an `if __name__ == "__main__":` guard'
                ) from error
            return self._fall_back(error)

    def result(self, future: Any) -> Any:
        # A pool that has failed once may never finish the tasks that it took.
        return None if self._has_warned else super().result(future)

    def close(self) -> None:
        self._stop_flag.value = True
        processes = list((getattr(self._executor, "_processes", None) or {}).values())
        try:
            with suppress(RuntimeError):  # The pool's thread never started.
                self._executor.shutdown(cancel_futures=True)
        finally:
            # A pool that started only some of its processes does not end them.
            for process in processes:
                process.kill()
                process.join()

    def _check_open(self) -> None:
        """Only `close` shuts this pool down."""


_current: ContextVar[_Workers | None] = ContextVar("workers", default=None)
_stop_flag: Any = None
"""In a process of our own pool: shared memory that is set when the call has ended."""


@contextmanager
def parallel(workers: int | None, executor: Any) -> Iterator[None]:
    """Run a block with `workers` local processes, or with an executor or a Dask client."""
    is_count = isinstance(workers, Integral) and not isinstance(workers, bool)
    if workers is not None and (not is_count or workers < 1):
        raise InputError(f"workers must be a positive integer, not {workers!r}")
    if workers is not None and executor is not None:
        raise InputError("give workers or executor, not both")
    with ExitStack() as stack:
        chosen = _current.get() if executor is None else _Workers(executor)
        if workers is not None and workers > 1 and (pool := _new_pool(int(workers))):
            stack.callback(pool.close)
            chosen = pool
        stack.callback(_current.reset, _current.set(chosen))
        yield


def spread(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]) -> list[Result]:
    """``[function(*task) for task in tasks]``. A task that its worker fails to do is done here."""
    workers = _current.get()
    futures, results = [], []
    try:
        if workers is not None and len(tasks) > 1:
            for task in tasks:
                future = workers.submit(_run, function, task, seconds_left(), row_limit())
                if future is None:
                    break
                futures.append(future)
            results = [workers.result(future) for future in futures]
    finally:
        for future in futures:
            with suppress(Exception):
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
    size = max(1, tuning.COST_OF_A_TASK // max(1, cost))
    tasks = [(items[start : start + size], *shared) for start in range(0, len(items), size)]
    return [result for part in spread(function, tasks) for result in part]


def _new_pool(count: int) -> _Processes | None:
    from multiprocessing import current_process

    if current_process().daemon:
        _warn_of_serial_run("a daemonic process, such as one of a Pool, cannot start workers")
        return None
    try:
        return _Processes(count)
    except (ImportError, NotImplementedError, OSError, OverflowError, ValueError) as error:
        _warn_of_serial_run(f"workers cannot be started ({error})")
        return None


def _warn_of_serial_run(cause: str) -> None:
    warn(f"{cause}, so the work is done in the calling process")


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A process started in this block is deaf to Ctrl-C even before `_start_worker` has run."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _start_worker(stop_flag: Any) -> None:
    global _stop_flag
    _stop_flag = stop_flag
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _stop_if_told(_: object = None) -> None:
    if _stop_flag is not None and _stop_flag.value:
        raise LimitExceeded("the call that wanted this task has ended")


def _run(
    function: Callable[..., Result], task: tuple[Any, ...], seconds: float, max_rows: int
) -> tuple[Result]:
    """One task, in a worker. The result is wrapped to tell it from None, a task not done."""
    _stop_if_told()
    token = _current.set(None)
    try:
        with limited(seconds, max_rows, progress=_stop_if_told):
            return (function(*task),)
    finally:
        _current.reset(token)
