"""We and the calling program can both use HiGHS, and none of its failures goes unnoticed."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from random import Random

import highspy
import pytest

from symineq._linalg.rows import Row
from symineq._lp import highs
from symineq._lp.highs_thread import dismiss_partner
from symineq._lp.program import LinearProgram
from symineq.errors import InternalError

OK, ERROR = highspy.HighsStatus.kOk, highspy.HighsStatus.kError
random = Random(1)
ROWS = [
    Row(tuple((j, random.randint(1, 99) * random.choice([1, -1])) for j in range(6)), 100)
    for _ in range(30)
]
ROWS.append(Row(((0, 1),), 1000))
OBJECTIVE = tuple((j, 1) for j in range(6))
BEST = LinearProgram(ROWS, guided=False).maximize(OBJECTIVE).value


def solved_without_pivots():
    program = LinearProgram(ROWS, guided=True)
    assert program.maximize(OBJECTIVE).value == BEST
    return program._simplex is None


def callers_run(threads):
    own = highspy.Highs()
    own.setOptionValue("output_flag", False)
    own.setOptionValue("threads", threads)
    own.addVar(0, 1)
    return own.run()


@pytest.fixture(autouse=True)
def fresh_scheduler():
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("threads", [0, 1, 2, 3])
def test_the_caller_runs_first(threads):
    assert callers_run(threads) == OK
    assert solved_without_pivots()
    # A run of another size is refused only if the caller's scheduler is still there.
    assert not threads or callers_run(threads + 1) == ERROR
    assert callers_run(threads) == OK


@pytest.mark.parametrize("threads", [0, 1, 2, 3])
def test_the_caller_runs_afterwards(threads):
    assert solved_without_pivots()
    assert callers_run(threads) == OK


def test_several_threads():
    def both(threads):
        outcome = solved_without_pivots(), callers_run(threads), solved_without_pivots()
        highspy.Highs.resetGlobalScheduler(True)
        return outcome

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(both, [1, 2, 3] * 4)) == {(True, OK, True)}


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_after_a_fork():
    assert callers_run(2) == OK
    assert solved_without_pivots()
    bystander = ThreadPoolExecutor(1)
    assert bystander.submit(solved_without_pivots).result()
    with bystander, multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solved_without_pivots).get(60)


def test_our_thread_ends_with_the_callers():
    before = set(threading.enumerate())
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solved_without_pivots).result()
        (ours,) = [t for t in set(threading.enumerate()) - before if t.name == "symineq"]
    ours.join(60)
    assert not ours.is_alive()


def test_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    assert callers_run(3) == OK
    dismiss_partner()
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert solved_without_pivots()


@pytest.mark.parametrize(
    "method",
    [
        *["setOptionValue", "addVars", "addRows", "setBasis", "run"],
        *["changeColsCost", "changeRowBounds", "changeColBounds"],
    ],
)
def test_a_refusal_raises(method, monkeypatch):
    # Doubles cannot tell the last two rows apart, so that the first basis has to be refined.
    big = 10**30
    rows = [Row(((0, -1),), 0), Row(((1, -1),), 0), Row(((0, 1), (1, -1)), 0, "==")]
    rows += [Row(((0, big), (1, big + k)), big) for k in (1, 2)]
    monkeypatch.setattr(highspy.Highs, method, lambda *_: ERROR)
    with pytest.raises(InternalError, match=f"HiGHS refused (to )?{method}"):
        for order in (rows, rows[::-1]):
            program = LinearProgram(order, guided=True)
            program.maximize(((0, 1),))
            for index in range(len(rows)):
                with program.without(index):
                    program.maximize(((0, 1),))


def test_an_option_that_highs_does_not_know(monkeypatch):
    monkeypatch.setitem(highs._OPTIONS, "no_such_option", 1)
    with pytest.raises(InternalError, match="no_such_option"):
        solved_without_pivots()


def test_a_numerical_failure_is_left_to_exact_pivots(monkeypatch):
    run = highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda own: ERROR if own.getNumRow() else run(own))
    assert not solved_without_pivots()


@pytest.mark.parametrize("seed", range(20))
def test_numbers_of_any_size_are_never_refused(seed):
    random = Random(seed)

    def number():
        return random.choice([1, -1]) * random.randint(1, 10 ** random.choice([0, 1, 9, 25, 400]))

    def terms():
        return tuple((j, number()) for j in sorted(random.sample(range(5), random.randint(1, 5))))

    rows = [Row(terms(), abs(number())) for _ in range(random.randint(4, 16))]
    rows += [Row(terms(), number(), random.choice(["<=", "=="])) for _ in range(seed % 3)]
    objective = terms()
    guided, exact = (LinearProgram(rows, way).maximize(objective) for way in (True, False))
    assert (guided.status, guided.value) == (exact.status, exact.value)
