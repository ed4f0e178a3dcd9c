"""Limits hold in every engine and for whatever is worked out later; only our errors leave."""

import pickle
import signal
from math import inf
from unittest.mock import patch

import pytest
import sympy as sp
from sympy import Eq
from sympy.abc import a, b, x, y

import symineq as si
from symineq._runtime import limits

m, n = sp.symbols("m n", integer=True)
UNION = [(x < a) | (x > b), (x < 0) | (y > x), y <= 2]
CLAUSES = [sp.Symbol(f"a{k}") * x <= sp.Symbol(f"b{k}") for k in range(4)]
CALLS = {
    "polyhedra": lambda **limits: si.eliminate([x <= a, x >= b], x, **limits),
    "parametric": lambda **limits: si.solve([a * x >= 1, x <= b], x, **limits),
    "smt": lambda **limits: si.check(UNION, **limits),
    "integers": lambda **limits: si.eliminate(Eq(2 * n, 3 * m), m, **limits),
    "lp": lambda **limits: si.maximize(x, [x <= 1], **limits),
    "value_function": lambda **limits: si.maximize(a * x, [x >= 0, x <= 1], x, **limits),
}
LATER = {
    "cases of clauses": lambda: (si.eliminate(CLAUSES, x, timeout=1000), lambda r: r.cases),
    "cases of a union": lambda: (si.simplify(UNION, timeout=1000), lambda r: r.cases),
    "is_empty": lambda: (si.eliminate([a * x >= 1, x <= b], x, timeout=1000), lambda r: r.is_empty),
    "lift": lambda: (si.eliminate(UNION, x, timeout=1000), lambda r: r.lift({a: 0, b: 0, y: 0})),
    "core": lambda: (si.check([*UNION, Eq(x, 3)], timeout=1000), lambda r: r.core),
    "pieces": lambda: (CALLS["value_function"](timeout=1000), lambda r: r.pieces),
    "point": lambda: (CALLS["value_function"](timeout=1000), lambda r: r.point),
    "subs": lambda: (CALLS["value_function"](timeout=1000), lambda r: r.subs(a, 1)),
    "sample": lambda: (CALLS["parametric"](timeout=1000), lambda r: r.sample()),
    "interval": lambda: (
        si.solve(UNION, [x, y], timeout=1000),
        lambda r: r.interval(x, {a: 0, b: 1}),
    ),
    "steps": lambda: (si.methods.b_rule([[-1]], [-1], timeout=1000), lambda r: r.steps),
}


def racing_clock():
    """Each look at it finds an hour gone."""
    return patch.object(limits, "monotonic", iter(range(0, 10**9, 3600)).__next__)


@pytest.mark.parametrize("engine", CALLS)
def test_a_timeout_stops_every_engine(engine):
    with racing_clock(), pytest.raises(si.LimitExceeded, match="timeout of 5 s"):
        CALLS[engine](timeout=5)


@pytest.mark.parametrize("name", LATER)
@pytest.mark.parametrize("is_stored", [False, True])
def test_later_work_keeps_the_timeout(name, is_stored):
    result, read = LATER[name]()
    result = pickle.loads(pickle.dumps(result)) if is_stored else result
    with racing_clock(), pytest.raises(si.LimitExceeded, match="timeout of 1000 s"):
        read(result)


def test_later_work_gets_the_whole_timeout_again():
    result = CALLS["value_function"](timeout=1000)
    with patch.object(limits, "monotonic", lambda: 10.0**9):
        assert len(result.pieces) == 2


def test_later_work_keeps_max_rows():
    """Seven cubes cover the set, but disjoint ones would number over a hundred."""
    cubes = [(u > 0) & (v > 0) for u, v in zip(sp.symbols("u:7"), sp.symbols("v:7"), strict=True)]
    result = si.simplify(sp.Or(*cubes), max_rows=30)
    with pytest.raises(si.LimitExceeded, match="max_rows=30"):
        result.cases  # noqa: B018


def test_max_rows_counts_circuits():
    variables = sp.symbols("x:4")
    rows = [sum(sp.Symbol(f"a{i}{v}") * v for v in variables) <= 1 for i in range(7)]
    with pytest.raises(si.LimitExceeded, match="max_rows=15"):
        si.eliminate(rows, variables, max_rows=15)


def test_a_first_interrupt_is_a_limit_and_a_quick_second_is_not(monkeypatch):
    def interrupted(now):
        with (
            patch.object(limits, "monotonic", lambda: now),
            pytest.raises(KeyboardInterrupt) as caught,
        ):
            si.solve_game([[1, 2]], progress=lambda _: signal.default_int_handler(2, None))
        return caught.value

    monkeypatch.setattr(limits, "_last_interrupt", -inf)
    assert isinstance(interrupted(100), si.LimitExceeded)
    assert type(interrupted(101.9)) is KeyboardInterrupt
    assert isinstance(interrupted(104), si.LimitExceeded)


@pytest.mark.parametrize(
    ("fault", "expected", "words"),
    [
        (KeyError("k"), si.SymineqError, "fault in symineq"),
        (RecursionError(), si.InputError, "nested too deeply"),
        (MemoryError(), si.LimitExceeded, "out of memory"),
    ],
)
def test_only_our_own_errors_leave(fault, expected, words):
    with (
        patch("symineq._solver.project.route", side_effect=fault),
        pytest.raises(expected, match=words) as caught,
    ):
        CALLS["polyhedra"]()
    assert caught.value.__cause__ is fault


def test_an_error_of_the_callers_iterator_stays_the_callers():
    with pytest.raises(KeyError):
        si.check({}[key] for key in "k")


def test_sympy_can_be_stopped_where_it_has_no_checkpoint():
    with (
        racing_clock(),
        pytest.raises(si.LimitExceeded),
        limits.limited(10**5),
        limits.interruptible(),
    ):
        sp.expand((a + b + x + y) ** 30)
