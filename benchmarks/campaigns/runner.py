"""Running the seeds of a campaign, and the report."""

import signal
import sys
import time
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import symineq as si

from . import hooks
from .case import Case
from .checks import Checker, Disagreement
from .generators import GENERATORS
from .oracle import Oracle
from .smtlib import GaveUp

# The campaigns whose oracle is no satisfiability question, each a function of tests/properties.py.
PROPERTIES = {
    "numeric": "check_random_projection",
    "functions": "check_known_functions",
    "fields": "check_algebraic_image",
    "information": "check_shannon",
}
CAMPAIGNS = (*GENERATORS, *PROPERTIES)
_SEEDS_IN_BATCH = 100

# The refusals that are answers and no failures: an error, words in its message, and the cause.
_REFUSALS = (
    (
        si.InputError,
        "beside a symbolic coefficient",
        "several integers beside a symbolic coefficient",
    ),
    (si.InputError, "no closed form", "an integer optimum with no closed form"),
    (si.Undecided, "in integers", "undecided: nonlinear, in integers"),
    (si.Undecided, "the sign of", "undecided: the sign of a constant"),
    (si.Undecided, "", "undecided: other"),
)
_NO_PROOF = (
    ("no proof was found", "undecided: a polynomial fact"),
    ("integers", "undecided: integers"),
    ("than a certificate can state", "undecided: a function or constant"),
    ("unknown number", "undecided: a function of a variable"),
)


class Settings(NamedTuple):
    campaign: str
    timeout: float | None = None
    fault: str | None = None  # A key of `hooks.FAULTS`.
    self_check: bool = True
    certify: bool = False


class Failure(NamedTuple):
    seed: int
    kind: str  # "wrong answer", "self-check" (symineq caught itself out) or "exception".
    details: str

    def __str__(self) -> str:
        return f"seed {self.seed}: {self.kind}: {self.details}\n"


@dataclass
class Report:
    """`counts` has keys of the form "heading: item"."""

    cases: int = 0
    cpu_seconds: float = 0
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)

    def add(self, other: "Report") -> None:
        self.cases += other.cases
        self.cpu_seconds += other.cpu_seconds
        self.counts += other.counts
        self.failures += other.failures

    def __str__(self) -> str:
        lines = [
            f"{self.cases} cases, {len(self.failures)} disagreements, "
            f"{1000 * self.cpu_seconds / max(self.cases, 1):.0f} ms of CPU a case"
        ]
        rows = [(*key.split(": ", 1), count) for key, count in sorted(self.counts.items()) if count]
        for heading, group in groupby(rows, key=lambda row: row[0]):
            lines += [heading, *[f"{count:9}  {item}" for _, item, count in group]]
        return "\n".join(lines)


class _Overrun(BaseException):
    """A case has gone on for too long. It is no `Exception`, so that nothing swallows it."""


def run(settings: Settings, seeds: Sequence[int]) -> Report:
    """Run the seeds in this process."""
    report, calls = Report(cases=len(seeds)), Counter[str]()
    with hooks.instrumented(calls, settings.fault, settings.self_check):
        start = time.process_time()
        for seed in seeds:
            calls.clear()
            if settings.campaign in PROPERTIES:
                failure = _run_property(PROPERTIES[settings.campaign], seed, report.counts)
            else:
                failure = _run_case(settings, seed, report.counts)
            report.counts.update(f"cases by path: {path}" for path in +calls)
            if failure is not None:
                report.failures.append(failure)
                report.counts[f"disagreements: {failure.kind}"] += 1
        report.cpu_seconds = time.process_time() - start
    return report


def run_in_batches(settings: Settings, seeds: range, jobs: int) -> Iterator[Report]:
    batches = [seeds[k : k + _SEEDS_IN_BATCH] for k in range(0, len(seeds), _SEEDS_IN_BATCH)]
    if jobs == 1:
        yield from map(partial(run, settings), batches)
    else:
        with ProcessPoolExecutor(jobs) as pool:
            yield from pool.map(partial(run, settings), batches)


def _run_case(settings: Settings, seed: int, counts: Counter[str]) -> Failure | None:
    random = Random(seed)
    case = GENERATORS[settings.campaign](random)
    counts[f"cases by call: {case.call}"] += 1
    counts[f"cases by tuning: {case.tuning}"] += 1
    positional, options = case.arguments()
    try:
        with hooks.tuned(case.tuning), _alarm(settings.timeout):
            result = getattr(si, case.call)(*positional, **options, timeout=settings.timeout)
            stats = result.stats
            counts.update(f"cases by {k}: {stats[k]}" for k in ("engine", "method") if k in stats)
            getattr(Checker(case, random, counts), case.call)(result)
        if settings.certify:
            counts[f"certify: {_certified(result, settings.timeout)}"] += 1
    except _Overrun:
        counts[f"time-outs: reading or checking the answer of {case.call}"] += 1
    except si.LimitExceeded as error:
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt from error
        counts[f"time-outs: {case.call}" if "timeout" in str(error) else "refusals: max_rows"] += 1
    except Exception as error:
        if (cause := _refusal(error, case)) is None:
            return _failure(seed, error, case.reproduction(hooks.TUNINGS[case.tuning]))
        counts[f"refusals: {cause}"] += 1
    return None


def _certified(result: Any, timeout: float | None) -> str:
    """What became of the attempt. An answer that it finds to be wrong raises."""
    try:
        si.verify(result.certify(timeout=timeout).to_json())
    except si.Undecided as error:
        return next((cause for words, cause in _NO_PROOF if words in str(error)), str(error))
    except si.LimitExceeded as error:
        if isinstance(error, KeyboardInterrupt):
            raise
        return "stopped by a limit"
    return "certified"


def _run_property(name: str, seed: int, counts: Counter[str]) -> Failure | None:
    """The function may return the names of what its case has shown."""
    if (tests := str(Path(__file__).parents[2] / "tests")) not in sys.path:
        sys.path.append(tests)
    import properties

    try:
        counts.update(f"shown: {what}" for what in getattr(properties, name)(Random(seed)) or ())
    except Exception as error:
        imports = f"from random import Random; from properties import {name}"
        return _failure(seed, error, f"{imports}  # In tests/.\n{name}(Random({seed}))")
    return None


def _refusal(error: Exception, case: Case) -> str | None:
    """The cause of an error that symineq may rightly raise; None for any other error."""
    for kind, words, cause in _REFUSALS:
        if isinstance(error, kind) and words in str(error):
            return cause
    if isinstance(error, si.InputError) and "contradict" in str(error):
        oracle = Oracle({})
        try:
            if not oracle.satisfiable(oracle.conjunction(case.assume)):
                return "contradictory assumptions"
        except GaveUp:
            return "contradictory assumptions, which z3 could not confirm"
    return None


def _failure(seed: int, error: Exception, reproduction: str) -> Failure:
    if isinstance(error, Disagreement):
        return Failure(seed, "wrong answer", f"{error}\n{reproduction}")
    is_self_check = isinstance(error, si.SymineqError) and "fault in symineq" in str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{Path(frame.filename).name}:{frame.lineno}"
    details = f"{type(error).__name__} at {place}: {error}\n{reproduction}"
    return Failure(seed, "self-check" if is_self_check else "exception", details)


@contextmanager
def _alarm(timeout: float | None) -> Iterator[None]:
    """Stop a case after twice the timeout of its call, wherever it is, if the system can."""
    if timeout is None or not hasattr(signal, "setitimer"):
        yield
        return

    def ring(*_: object) -> None:
        raise _Overrun

    previous = signal.signal(signal.SIGALRM, ring)
    # It repeats, since an exception that is raised inside a finaliser is lost.
    signal.setitimer(signal.ITIMER_REAL, 2 * timeout, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
