"""z3 is bounded by counts, stopped by the timeout, and leaves signals to Python."""

import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
import z3

from symineq._parametric.polynomials import Ring
from symineq._parametric.signs.conditions import NEGATIVE, POSITIVE, VANISHING
from symineq._parametric.signs.nlsat import Core, Nlsat
from symineq._runtime.limits import limited
from symineq.errors import LimitExceeded, SymineqError

RING = Ring(6)
A, B, *_ = VARIABLES = RING.context.gens()
EMPTY = {RING.normal(A**2 + B**2 - 1)[1]: NEGATIVE, RING.normal(A * B - 1)[1]: POSITIVE}
AMPLE = 4_000_000_000

posix = pytest.mark.skipif(os.name != "posix", reason="sends SIGINT to itself")


def endless():
    """Five cubic equations in six variables, which are beyond nlsat."""
    random, cube = Random(1), {}
    for k in range(5):
        triples = [random.sample(VARIABLES, 3) for _ in range(6)]
        cubic = sum(random.randint(-5, 5) * u * v * w for u, v, w in triples)
        squares = sum(v**2 for v in VARIABLES[: k + 1])
        cube[RING.normal(cubic + squares - random.randint(1, 9))[1]] = VANISHING
    return cube


def series():
    """Answers to questions of which some run out of steps."""
    random, solver, answers = Random(0), Nlsat(), []
    monomials = [u * v for u in VARIABLES[:3] for v in (1, *VARIABLES[:3])]
    for _ in range(30):
        raws = [sum(random.sample(monomials, 3)) - random.randint(-3, 3) for _ in range(4)]
        cube = {RING.normal(raw)[1]: random.randint(1, 6) for raw in raws}
        answers.append(solver.solve(cube, rlimit=2000))
    return answers


@pytest.fixture
def on_sigint():
    previous = signal.getsignal(signal.SIGINT)
    yield lambda handler: signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def ctrl_c(monkeypatch):
    """Sends SIGINT soon after a search starts. The event is set once that is done."""
    check, sent = z3.Z3_solver_check_assumptions, threading.Event()

    def send():
        os.kill(os.getpid(), signal.SIGINT)
        sent.set()

    def checking(*arguments):
        monkeypatch.setattr(z3, "Z3_solver_check_assumptions", check)
        timer = threading.Timer(0.02, send)
        timer.start()
        try:
            return check(*arguments)
        finally:
            timer.join()

    monkeypatch.setattr(z3, "Z3_solver_check_assumptions", checking)
    return sent


def test_each_question_has_the_whole_rlimit():
    enough = next(2**k for k in range(20) if Nlsat().solve(EMPTY, rlimit=2**k) != "unknown")
    assert enough > 2
    solver, hard = Nlsat(), endless()
    for _ in range(10):
        assert solver.solve(hard, rlimit=2 * enough) == "unknown"
        assert solver.solve(EMPTY, rlimit=2 * enough) == Core(EMPTY)


def test_answers_repeat():
    expected = series()
    assert {type(answer) for answer in expected} == {str, dict, Core}
    thresholds = gc.get_threshold()
    gc.set_threshold(5)
    z3.set_param(timeout=1, rlimit=1)
    try:
        with limited(timeout=1000):
            assert series() == expected
    finally:
        gc.set_threshold(*thresholds)
        z3.reset_params()
    with ThreadPoolExecutor(4) as pool:
        assert all(answers == expected for answers in pool.map(lambda _: series(), range(4)))


def test_threads_may_share_a_solver():
    solver = Nlsat()
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda _: solver.solve(EMPTY, rlimit=AMPLE), range(40))
        assert all(answer == Core(EMPTY) for answer in answers)


def test_answers_do_not_depend_on_the_hash_seed():
    code = (
        "import symineq as si; from sympy import sqrt; from sympy.abc import a, b, c, x, y\n"
        "rows = [x + 2*y <= a, a*b*x + c*y <= sqrt(2), b*y + c*x <= sqrt(2)]\n"
        "print(si.eliminate(rows, [x, y]).cases)"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_the_timeout_raises_and_spoils_nothing():
    solver = Nlsat()
    with pytest.raises(LimitExceeded, match="timeout"), limited(timeout=0.1):
        solver.solve(endless(), rlimit=AMPLE)
    assert solver.solve(EMPTY, rlimit=AMPLE) == Core(EMPTY)


@pytest.mark.parametrize(("message", "is_limit"), [("out of memory", True), ("other", False)])
def test_errors_of_z3_become_ours(message, is_limit, monkeypatch):
    def failing(*_):
        raise z3.Z3Exception(message)

    monkeypatch.setattr(z3, "Z3_solver_check_assumptions", failing)
    with pytest.raises(SymineqError) as caught:
        Nlsat().solve(EMPTY, rlimit=AMPLE)
    assert isinstance(caught.value, LimitExceeded) == is_limit


@posix
@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit])
def test_ctrl_c_raises_what_the_handler_raises(error, on_sigint, ctrl_c):
    on_sigint(signal.default_int_handler if error is KeyboardInterrupt else lambda *_: sys.exit())
    with pytest.raises(error):
        Nlsat().solve(endless(), rlimit=AMPLE)


@posix
@pytest.mark.parametrize("is_ignored", [False, True])
def test_the_search_goes_on_if_the_handler_returns(is_ignored, on_sigint, ctrl_c):
    calls = []
    on_sigint(signal.SIG_IGN if is_ignored else lambda *_: calls.append(1))
    with pytest.raises(LimitExceeded, match="timeout"), limited(timeout=1):
        Nlsat().solve(endless(), rlimit=AMPLE)
    assert ctrl_c.wait(60)
    assert len(calls) == (not is_ignored)


@posix
def test_a_search_on_another_thread_leaves_ctrl_c_to_the_main_one(on_sigint, ctrl_c):
    def work():
        with limited(timeout=1):
            return Nlsat().solve(endless(), rlimit=AMPLE)

    calls = []
    on_sigint(lambda *_: calls.append(1))
    with ThreadPoolExecutor(1) as pool, pytest.raises(LimitExceeded, match="timeout"):
        pool.submit(work).result()
    assert ctrl_c.wait(60)
    assert calls == [1]
