"""A pickle holds versioned public data, and comes back equal."""

import copy
import pickle
import pickletools
from functools import cache
from unittest.mock import patch

import pytest
import sympy as sp
from released import specimens
from sympy.abc import a, b, x, y

import symineq as si

q = sp.Symbol("q", positive=True)
n = sp.Symbol("n", integer=True)
made = cache(specimens.specimens)
SIGNED = {
    "system": lambda: si.System(
        [q * x >= 1, sp.Or(sp.Gt(q, 0, evaluate=False), x < 1, evaluate=False)]
    ),
    "projection": lambda: si.eliminate([q * x >= 1, x <= a], x),
    "union": lambda: si.eliminate([(x < -q) | (x > 2 * q), x >= a, x <= b], x),
    "solution": lambda: si.solve([q * x >= 1, a * x <= 1], x),
    "optimum": lambda: si.maximize(a * x, [x >= 0, x <= q], x),
    "case": lambda: si.eliminate([q * x >= 1, x <= a], x).cases[0],
    "branch": lambda: si.eliminate([q * x >= 1, x <= a], x).branches[0],
    "proof": lambda: si.prove(x + q > 0, x >= 0),
    "remainder": lambda: si.eliminate([sp.Eq(sp.Mod(2 * sp.Mod(n, 3) + x, 5), 4), x > y], y),
    "root": lambda: si.eliminate([x <= sp.sqrt(a), x >= y], x),
}


def again(result, protocol=None):
    return pickle.loads(pickle.dumps(result, protocol))


def test_every_result_comes_back_whole():
    for name, result in made().items():
        unread = again(result)
        expected = specimens.readings(result)
        for copied in (unread, again(result, 2), copy.copy(result), copy.deepcopy(result)):
            assert type(copied) is type(result), name
            assert copied == result, name
        assert specimens.readings(unread) == expected, name


def test_no_private_module_is_named():
    for name, result in made().items():
        operations = pickletools.genops(pickle.dumps(result, 2))
        named = {argument for code, argument, _ in operations if code.name == "GLOBAL"}
        ours = {item for item in named if item.startswith(("symineq", "flint"))}
        assert ours == {"symineq _unpickle"}, name


@pytest.mark.parametrize("name", SIGNED)
def test_sympy_evaluates_nothing_on_the_way(name):
    result = SIGNED[name]()
    expected = specimens.readings(result)
    copied = again(result)
    assert copied == result
    assert specimens.readings(copied) == expected


def test_a_declared_sign_still_binds():
    assert not si.check(again(SIGNED["projection"]()).subs({q: -1, a: -5}))


def test_a_derivation_is_stored_and_not_run_again():
    for result in (made()["projection-hull"], made()["projection-cases"]):
        data = pickle.dumps(result)
        with patch("symineq._solver.project.project", side_effect=AssertionError):
            assert pickle.loads(data).explain() == result.explain()


def test_a_later_version_is_refused():
    load, (version, table) = pickle.dispatch_table[si.System](si.System([x > 0]))
    with pytest.raises(si.InputError, match=f"version {version + 1}"):
        load(version + 1, table)
