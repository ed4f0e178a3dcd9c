import json
from random import Random

import oracle
import pytest
import sympy as sp
from properties import path
from sympy import Eq
from sympy.abc import x, y
from systems import SYMBOLS, degenerate_system, williams

import symineq as si


@pytest.mark.parametrize("name", ["default", "sparse"])
@pytest.mark.parametrize("seed", range(3))
def test_verdicts_points_and_irreducible_cores(name, seed):
    random = Random(seed)
    for _ in range(50):
        constraints = degenerate_system(random, SYMBOLS[:4], 12)
        with path(name):
            verdict = si.check(constraints)
        assert si.verify(verdict.certificate.to_json())
        if verdict:
            assert oracle.holds_at(constraints, verdict.point)
            continue
        core = [constraints[label] for label in verdict.core]
        assert not oracle.feasible(core)
        assert all(oracle.feasible(core[:i] + core[i + 1 :]) for i in range(len(core)))


def test_core_is_irreducible_by_label():
    constraints = {"a": x >= 1, "b": (x <= 0) & (y <= 0) & (y >= 1)}
    assert si.check(constraints).core == ("b",)


def test_numbers_of_many_digits():
    tiny = sp.Rational(1, 10**5000)
    assert si.verify(si.check([x > 0, sp.Lt(x, tiny, evaluate=False)]).certificate.to_json())


def _document(result):
    return json.loads(result.certificate.to_json())


POINT = si.check([x + y <= 3, x > 1, Eq(y, 1)])
CONFLICT = si.check([x + y <= 3, x > 2, y >= 1])
SHADOW = si.eliminate(williams(), SYMBOLS[:3])
LINE = si.eliminate([x <= y, y <= 1, x >= 1], y)


@pytest.mark.parametrize(
    ("result", "place", "value", "message"),
    [
        (POINT, ["point", "x"], "1", "violates constraint 1"),
        (POINT, ["point", "y"], "0", "violates constraint 2"),
        (POINT, ["point"], {"x": "2"}, "no value for y"),
        (POINT, ["point", "x"], "2.0", "not written like"),
        (POINT, ["point", "x"], "2/0", "not written like"),
        (POINT, ["kind"], "infeasible", "needs a field 'multipliers'"),
        (POINT, ["kind"], "other", "not a kind"),
        (POINT, ["version"], 99, "version"),
        (POINT, ["version"], True, "version"),
        (CONFLICT, ["multipliers", "0"], "2", "do not cancel"),
        (CONFLICT, ["multipliers"], {"0": "-1", "1": "-1", "2": "-1"}, "negative"),
        (CONFLICT, ["multipliers"], {}, "true statement"),
        (CONFLICT, ["multipliers"], {"-1": "1"}, "no constraint"),
        (CONFLICT, ["constraints", 1, "relation"], "<=", "true statement"),
        (CONFLICT, ["constraints", 0, "bound"], "4", "true statement"),
        (SHADOW, ["conclusions", 0, "bound"], "12", "not the sum"),
        (SHADOW, ["conclusions", 0, "relation"], "<", "is strict"),
        (SHADOW, ["conclusions", 0, "relation"], "==", "reverse"),
        (SHADOW, ["eliminated"], ["z"], "eliminated variable"),
        (LINE, ["conclusions", 0, "reverse"], {"0": "1"}, "not the sum"),
    ],
)
def test_tampering_is_caught(result, place, value, message):
    document = target = _document(result)
    for key in place[:-1]:
        target = target[key]
    target[place[-1]] = value
    with pytest.raises(si.CertificateError, match=message):
        si.verify(json.dumps(document))


@pytest.mark.parametrize("text", ["", "[]", "{}", "[" * 200_000, '{"a": 1, "a": 2}', None, 7])
def test_what_is_no_certificate_is_refused(text):
    with pytest.raises(si.CertificateError):
        si.verify(text)
