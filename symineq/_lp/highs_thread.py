"""A thread for our runs of HiGHS, which keeps them apart from the calling program's.

HiGHS has one task scheduler for each thread. The first run on a thread fixes its size, and any
later run there that asks for another size fails. So a run on the caller's thread would fail, or
make the caller's next run fail. Resetting the scheduler is no cure: we may have been called from
a callback of a run that is still using it.

Each calling thread gets one partner, which waits between runs: starting one for every program
made the smallest programs 30% slower.
"""

import atexit
import os
import threading
import weakref
from queue import SimpleQueue
from typing import Any

import highspy

_local = threading.local()


class _Partner:
    """A thread that ends on the job None, which is sent when this object is dropped."""

    def __init__(self) -> None:
        self.jobs: SimpleQueue[Any] = SimpleQueue()
        self.thread = threading.Thread(target=_serve, args=[self.jobs], name="symineq", daemon=True)
        self.thread.start()
        weakref.finalize(self, self.jobs.put, None)


def run_apart(highs: Any) -> Any:
    """The status of ``highs.run()``, or None if no thread can be started.

    After Ctrl-C the run may still be going, so `highs` must be left alone.
    """
    if not hasattr(_local, "partner"):
        try:
            _local.partner = _Partner()
        except RuntimeError:
            return None
    reply: SimpleQueue[Any] = SimpleQueue()
    _local.partner.jobs.put((highs, reply))
    if isinstance(status := reply.get(), Exception):
        raise status
    return status


def dismiss_partner() -> None:
    if partner := vars(_local).pop("partner", None):
        partner.jobs.put(None)
        partner.thread.join()


def _serve(jobs: SimpleQueue[Any]) -> None:
    for highs, reply in iter(jobs.get, None):
        try:
            reply.put(highs.run())
        except Exception as error:
            reply.put(error)
        del highs
    # Despite its name, this frees the scheduler of this thread only.
    highspy.Highs.resetGlobalScheduler(False)


atexit.register(dismiss_partner)
# A thread does not survive a fork, and Python warns of forking a process that has several.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=dismiss_partner)
