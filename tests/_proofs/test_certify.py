"""`certify`: the claim is the whole answer, z3 agrees with it, and a wrong answer gets none."""

import json
import pickle
from collections import Counter
from random import Random

import pytest
import sympy as sp
from sympy import Abs, Eq, Equivalent, Implies, Max, Min, Ne, Rational, log, sqrt
from sympy.abc import a, b, c, d, p, t, x, y, z

import symineq as si
from benchmarks.campaigns import hooks
from benchmarks.campaigns.generators import GENERATORS
from benchmarks.campaigns.runner import Settings, run
from benchmarks.campaigns.soundness import is_false, random_rows
from symineq._polyhedra import linear_pass
from symineq._polyhedra import project as projector
from symineq._proofs import polyhedra
from symineq._runtime import tuning

i, j, n = sp.symbols("i j n", integer=True)
positive = sp.Symbol("s", positive=True)
FARKAS = [a * x + b * y <= 1, c * x + d * y <= -1, x >= 0, y >= 0]
PLAN = [x <= a, y <= b, x + 2 * y <= 4, x >= 0, y >= 0]

ANSWERS = {
    "strict rows": lambda: si.eliminate([a < x, x <= b, x < y, y <= c], [x, y]),
    "a strict row that is no facet": lambda: si.simplify([x >= 0, y >= 0, x + y > 0, x > -1]),
    "equations": lambda: si.project([Eq(x + y, z), x <= y, y <= x, z >= 1], [x, z]),
    "empty": lambda: si.eliminate([x > y, y > x], x),
    "everything": lambda: si.eliminate([x > y], x),
    "no pruning": lambda: si.eliminate([x >= 0, x >= y, x <= 1, x <= 2], x, redundancy="none"),
    "the hull method": lambda: si.project([Abs(x) + Abs(y) + Abs(z) < 1], [x, y], method="hull"),
    "a hull": lambda: si.convex_hull([(0, 0), (2, 0), (1, 0.25)], [(0, 1)]),
    "generators": lambda: si.generators([x >= 0, x + y <= 1, z <= z + x]),
    "two symbols of one name": lambda: si.generators([sp.Dummy("x") >= 1, sp.Dummy("x") <= 0]),
    "an integer below a root": lambda: si.maximize(n, [sqrt(2) * n <= 5]),
    "no generators": lambda: si.generators([x >= 1, x <= 0]),
    "symbolic coefficients": lambda: si.eliminate(FARKAS, [x, y]),
    "generic": lambda: si.eliminate([Eq(a * x, b), x <= 1], x, generic=True),
    "assume": lambda: si.eliminate([a * x >= 1, x <= b], x, assume=(a > 0) | (b > 3)),
    "a declared sign": lambda: si.eliminate([positive * x >= 1, x <= b], x),
    "a quadratic": lambda: si.eliminate([x >= a**2 + 1, x <= a * b, b**2 <= 1], x),
    "one parameter of high degree": lambda: si.eliminate([x >= a**4 + 1, x <= a + a**3 / 2], x),
    "a ratio": lambda: si.eliminate([x / (x + y) >= p, x >= 0, x <= 3, y >= 1], [x, y]),
    "a union": lambda: si.eliminate([Eq(y, Abs(x)) | (y < x), x <= -1], x),
    "a truth value": lambda: si.eliminate([Implies(p, x > a), p | (x > b), x < 0], [p, x]),
    "nested quantifiers": lambda: si.simplify(
        si.ForAll(x, Implies(Abs(x) <= a, si.Exists(y, (Abs(y) <= b) & (Abs(x + y) < 1))))
    ),
    "ranges": lambda: si.solve([x + y <= a, y > x, x >= 0, y >= 1], [x, y]),
    "ranges by cases": lambda: si.solve([a * x >= 1, x <= b], x),
    "a value function": lambda: si.maximize(x + y, PLAN, [x, y]),
    "unbounded in places": lambda: si.maximize(x, [a * x < 1], x),
    "a maximum in the objective": lambda: si.minimize(Max(x, a - x) + Abs(x), [x <= b], x),
    "a minimum of parameters": lambda: si.maximize(Min(a, b) * x, [Abs(x) <= 1], x),
    "two objectives": lambda: si.maximize([x + y, x], [x + y <= a, x < 1, y >= 0], [x, y]),
    "not attained": lambda: si.minimize(x, [x > y, y >= 1]),
    "no optimum": lambda: si.maximize(x, [x > a, x < a], x),
    "an integer optimum": lambda: si.maximize(3 * i + 4 * j, [2 * i + 3 * j <= 10, i >= 0, j >= 1]),
    "unbounded integers": lambda: si.maximize(i, [Eq(2 * i, 3 * j + 1), j >= 1]),
    "a mixed supremum": lambda: si.maximize(i + x, [2 * i <= 5, x < 1]),
    "a thin strip": lambda: si.check([3 * i - 3 * j >= 1, 3 * i - 3 * j <= 2]),
    "parity": lambda: si.check([Eq(sp.Mod(n, 4), 2), Eq(n, 2 * i + 1)]),
    "an integer between bounds": lambda: si.eliminate([a <= i, i <= b], i),
    "a congruence": lambda: si.eliminate([Eq(2 * i, 2 * j + n), i >= 1, i <= a, j >= 1], [i, j]),
    "a point": lambda: si.check([x > 1, (y < x) ^ p, Ne(y, 0), Eq(x * y, 6)]),
    "a lemma": lambda: si.prove(Abs(x + y) <= Abs(x) + Abs(y)),
    "a product": lambda: si.prove(x * y <= 1, [x >= 0, y >= 0, x + y <= 2]),
    "a counterexample": lambda: si.prove(Max(x, y) <= x + y, x >= 0),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_the_claim_verifies_and_is_true(name):
    certificate = ANSWERS[name]().certify()
    read = si.Certificate.from_json(certificate.to_json())
    assert (read, read.claim) == (certificate, certificate.claim)
    assert json.loads(read.to_json())["version"] == 2
    assert is_false(read.claim) is not True
    assert pickle.loads(pickle.dumps(certificate)) == certificate


@pytest.mark.parametrize("name", ["a hull", "generators", "ranges by cases", "two objectives"])
def test_a_result_is_certified_after_pickling(name):
    result = ANSWERS[name]()
    assert str(pickle.loads(pickle.dumps(result)).certify().claim) == str(result.certify().claim)


def test_claims_are_as_one_would_write_them():
    rows = (a * x >= 1) & (x <= b)
    claim = si.eliminate(rows, x).certify().claim
    assert claim.func is Equivalent
    assert set(map(str, claim.args)) == {"(a < 0) | (a*b >= 1)", f"Exists(x, {rows})"}
    assert si.eliminate(rows, x, generic=True, assume=b > 0).certify().claim.args[0].has(b > 0)
    assert Ne(a, 0) in si.solve(Eq(a * x, 1), x, generic=True).certify().claim.atoms(Ne)
    assert (
        str(si.prove(Abs(x) <= 2, Abs(x) < 1).certify().claim) == "Implies(Abs(x) < 1, Abs(x) <= 2)"
    )


def test_what_is_assumed_of_functions_and_constants_is_stated_only_if_used():
    idle = si.eliminate([x <= log(p), x >= y], x, assume=p > 0).certify().claim
    assert str(idle.args[0]) == "p > 0"
    assert sp.Symbol("log(p)") in idle.free_symbols
    root = sp.Symbol("sqrt(2)")
    assert Eq(root**2, 2) in si.check([Eq(sqrt(2) * x, 2), Ne(x, sqrt(2))]).certify().claim.atoms(
        Eq
    )
    nested = si.prove(Eq(sqrt(5 + 2 * sqrt(6)) * x, (sqrt(2) + sqrt(3)) * x)).certify()
    assert is_false(nested.claim) is not True
    assert "sin(t)**2" in str(si.prove(sp.sin(t) + sp.cos(t) <= Rational(3, 2)).certify().claim)


@pytest.mark.parametrize("argument", hooks.ARGUMENTS)
def test_each_argument_on_random_rows(argument):
    seen = Counter()
    for seed in range(70):
        rows, symbols = random_rows(Random(seed))
        projection = si.eliminate(rows, symbols[:2])
        with hooks.replaced(hooks.ARGUMENTS[argument]):
            document = json.loads(projection.certify().to_json())
        steps = [step for step in document["steps"] if step.get("by") == argument]
        relations = {row.get("relation") for row in document["conclusions"]}
        seen.update([argument, *relations] if steps else [])
        seen["lines"] += any(step.get("lines") for step in steps)
        assert len(document["conclusions"]) == len(projection)
        if document["conclusions"]:
            del document["conclusions"][-1]
            with pytest.raises(si.CertificateError):
                si.verify(document)
    assert seen[argument] >= 30
    assert seen["<"] >= 5
    assert seen["lines"] >= (10 if argument == "generators" else 0)


def test_a_large_projection_takes_the_variables_at_once():
    random, symbols = Random(1), sp.symbols("x1:8")
    matrix = [[random.randint(-9, 9) for _ in symbols] for _ in range(22)]
    system = si.System.from_matrix(matrix, [40] * 22, symbols=symbols)
    certificate = si.project(system, symbols[:4]).certify()
    assert '"by": "multipliers"' in certificate.to_json()
    with pytest.raises(si.LimitExceeded, match="too large for Coq"):
        certificate.to_coq()


@pytest.mark.parametrize("is_everywhere", [False, True])
def test_a_lost_row_is_not_certified(monkeypatch, is_everywhere):
    """Even if the search for the proof uses the same faulty projector."""

    def faulty(derivation, nodes, plan, *rest):
        found = projector.project(derivation, nodes, plan, *rest)
        return found[:-1] if plan.targets else found

    for module in (linear_pass, polyhedra)[: 1 + is_everywhere]:
        monkeypatch.setattr(module, "project", faulty)
    projection = si.eliminate([x >= a, x >= b, x <= c], x)
    assert len(projection) == 1
    with pytest.raises(si.SymineqError, match="fault in symineq"):
        projection.certify()


def test_a_lost_branch_is_not_certified():
    children = hooks._function("_parametric.case_tree.CaseSplitter._children")

    def fewer(*arguments, **options):
        return list(children(*arguments, **options))[1:]

    fault = {"_parametric.case_tree.CaseSplitter._children": fewer}
    with hooks.instrumented(Counter(), None, self_check=False), hooks.replaced(fault):
        projection = si.eliminate([a * x >= 1, x <= b], x)
    assert not si.prove(Equivalent(projection.as_expr(), (a < 0) | (a * b >= 1)))
    with pytest.raises(si.SymineqError, match="the answer is wrong at a = "):
        projection.certify()


def test_the_cancelled_factor_is_not_certified():
    """The seeds are some on which that fault of release 0.1.0 gives a wrong answer."""
    refused = 0
    for seed in (139, 164, 255, 271, 289, 462):
        case = GENERATORS["symbolic"](Random(seed))
        positional, options = case.arguments()
        with hooks.instrumented(Counter(), "cancelled-factor", False), hooks.tuned(case.tuning):
            result = getattr(si, case.call)(*positional, **options)
            if run(Settings("symbolic", None, None, False), [seed]).failures:
                with pytest.raises(si.SymineqError, match="the answer is wrong"):
                    result.certify()
                refused += 1
    assert refused >= 3


def test_integers_with_no_formula_are_given_up(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_INTEGER_WITNESSES", 5)
    projection = si.eliminate(
        [2 * i >= 3 * j, 2 * i <= 3 * j + 1, 2 * j + 3 * i <= n, i + j >= a], [i, j]
    )
    with pytest.raises(si.Undecided, match="no formula was found for the integers"):
        projection.certify()


def test_limits_hold():
    projection = si.eliminate(FARKAS, [x, y])
    with pytest.raises(si.LimitExceeded, match="timeout"):
        projection.certify(timeout=0)
    with pytest.raises(si.LimitExceeded, match="max_rows=5"):
        projection.certify(max_rows=5)
    with pytest.raises(si.InputError, match="timeout"):
        projection.certify(timeout=-1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: si.check([log(p) > 1]), r"takes log\(p\) for an unknown number"),
        (
            lambda: si.prove(x**4 + y**4 + z**4 + 1 >= 4 * x * y * z),
            r"no proof was found that .*x\*\*4.* has no real solution",
        ),
    ],
)
def test_what_has_no_proof_is_named(call, message):
    with pytest.raises(si.Undecided, match=message):
        call().certify()


@pytest.mark.parametrize(
    ("campaign", "seeds", "least"),
    [("symbolic", range(12), 11), ("boolean", range(20), 19), ("values", range(8), 7)],
)
def test_campaigns_certify(campaign, seeds, least):
    report = run(Settings(campaign, certify=True), seeds)
    assert not report.failures, "\n".join(map(str, report.failures))
    assert report.counts["certify: certified"] >= least


def test_a_case_at_an_irrational_point():
    solution = si.solve([a * x - y <= 2, 2 * x <= 1, a * y - 2 * x <= a], [y, x])
    assert any(case.condition.has(Eq(a**2, 2)) for case in solution.cases)
    assert si.verify(solution.certify().to_json())
