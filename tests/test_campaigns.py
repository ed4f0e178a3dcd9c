"""A seeded slice of each differential campaign, and tests of the oracle that they rely on."""

import math
from collections import Counter
from random import Random

import pytest
import sympy as sp

from benchmarks.campaigns import fourier, smtlib
from benchmarks.campaigns.evaluator import Evaluator, as_sympy
from benchmarks.campaigns.generators import GENERATORS, Maker
from benchmarks.campaigns.oracle import Oracle
from benchmarks.campaigns.runner import Settings, run
from benchmarks.campaigns.surds import inverse

# The seeds of each slice, the least that it must count, and the engines that it must reach.
SLICES = {
    "symbolic": (
        range(90),
        {
            "points: compared": 900,
            "points: on a locus": 600,
            "points: on two loci or more": 150,
            "answers: with something assumed": 8,
            "evidence: solutions put back": 50,
            "cases by path: case split": 30,
            "cases by path: symbolic substitution": 10,
            "cases by path: symbolic Fourier step": 40,
            "cases by path: cofactors": 20,
            "cases by path: cancelled factor": 3,
            "cases by path: clause form": 3,
            "cases by path: nlsat": 10,
        },
        ["parametric", "value_function"],
    ),
    "dense": (
        range(12),
        {"points: on a locus": 60, "cases by path: spot check": 8},
        ["parametric"],
    ),
    "boolean": (
        range(70, 130),
        {
            "points: compared": 200,
            "points: on a locus": 100,
            "evidence: certificates": 5,
            "evidence: cores": 3,
            "cases by method: cubes": 12,
            "cases by path: quantifier elimination": 25,
            "cases by path: case split": 2,
        },
        ["smt", "value_function"],
    ),
    "integer": (
        range(130, 260),
        {
            "points: compared": 300,
            "evidence: cores": 10,
            "evidence: solutions put back": 50,
            "cases by path: omega": 40,
            "cases by path: mixed-integer search": 2,
        },
        ["smt", "value_function"],
    ),
    "irrational": (
        range(40),
        {
            "points: compared": 100,
            "points: on a locus": 40,
            "points: irrational": 15,
            "cases by path: symbolic Fourier step": 12,
        },
        ["parametric"],
    ),
    "ratios": (
        range(70),
        {
            "points: compared": 150,
            "cases by path: ratio cleared": 50,
            "cases by path: ratio as objective": 5,
            "cases by path: reciprocal restored": 1,
        },
        ["smt", "value_function"],
    ),
    "division": (
        range(23),
        {"points: compared": 150, "cases by path: division by a symbol": 15},
        ["smt", "value_function"],
    ),
    "values": (
        range(34, 64),
        {
            "points: compared": 150,
            "cases by path: split up front": 4,
            "cases by path: first match": 4,
            "cases by path: lattice of pieces": 1,
        },
        ["value_function"],
    ),
    "rewriting": (
        range(40),
        {
            "points: added by a closure": 10,
            "answers: folded": 1,
            "cases by path: assumed equation": 10,
        },
        ["parametric", "polyhedra", "smt"],
    ),
    "functions": (range(20), {"shown: points": 60, "cases by path: facts about functions": 12}, []),
    "fields": (range(20), {"shown: optimal": 5, "shown: unbounded": 2, "shown: generators": 8}, []),
    "information": (
        range(20),
        {f"shown: {k}": 2 for k in ("markov", "independent", "functions")},
        [],
    ),
    "numeric": (range(15), {"cases by path: numeric projection": 15}, []),
}
# Symbolic seeds on which the fault of release 0.1.0 gives a wrong answer: about one in forty does.
TELLING_SEEDS = [139, 164, 255, 271, 289, 462, 521, 522]


@pytest.mark.parametrize("campaign", SLICES)
def test_slice_agrees_and_reaches_its_paths(campaign):
    seeds, least, engines = SLICES[campaign]
    report = run(Settings(campaign), seeds)
    assert not report.failures, "\n".join(map(str, report.failures))
    counts = report.counts
    assert {key: counts[key] for key in least if counts[key] < least[key]} == {}
    unsettled = sum(count for key, count in counts.items() if key.startswith("unsettled"))
    assert unsettled <= counts["points: compared"] / 20
    assert [engine for engine in engines if not counts[f"cases by engine: {engine}"]] == []


def kinds_of_failure(**settings):
    report = run(Settings("symbolic", **settings), TELLING_SEEDS)
    return Counter(failure.kind for failure in report.failures)


def test_the_oracle_alone_catches_the_planted_fault():
    kinds = kinds_of_failure(fault="cancelled-factor", self_check=False)
    assert kinds.keys() == {"wrong answer"}
    assert kinds["wrong answer"] >= len(TELLING_SEEDS) / 2
    assert not kinds_of_failure(self_check=False)


def test_the_self_check_catches_the_planted_fault():
    assert kinds_of_failure(fault="cancelled-factor")["self-check"] > 0


@pytest.mark.parametrize("campaign", GENERATORS)
def test_a_reproduction_asks_the_same_question(campaign):
    for seed in range(10):
        case, asked = GENERATORS[campaign](Random(seed)), {}
        source = case.reproduction({}).replace(f"si.{case.call}(", "(lambda *a, **k: ([*a], k))(")
        exec(source, asked)
        assert repr(asked["result"]) == repr(case.arguments())


@pytest.mark.parametrize("constants", [[], [sp.sqrt(2), 1 - sp.sqrt(2)], [sp.cbrt(2)]], ids=str)
def test_fouriers_method_agrees_with_z3(constants):
    answers = Counter()
    for seed in range(40):
        make = Maker(Random(seed), list(sp.symbols("x y")), constants=constants)
        make.flags, make.piecewise_term = (sp.Symbol("p"),), 0.2
        make.irrational_number = 0.2 if constants else 0
        question = Oracle({}).conjunction([*make.rows(3), make.formula(1, make.variables)])
        answer = smtlib.Script(question).satisfiable(is_nonlinear=False)
        assert fourier.satisfiable(question) == answer, seed
        answers[answer] += 1
    assert min(answers[True], answers[False]) >= 5


def test_surds_are_exact():
    value, r2, r3 = Evaluator({}), sp.sqrt(2), sp.sqrt(3)
    assert value(r2 + r3 - sp.sqrt(5 + 2 * sp.sqrt(6))) == 0
    assert value(r2) < value(sp.Rational(886731088897, 627013566048))
    for number in (1 + r2, r2 - r3 + sp.sqrt(6), sp.cbrt(4) - r2 * sp.cbrt(3) + 1):
        assert value(number) * inverse(value(number)) == 1
        assert math.floor(10**6 * value(number)) == math.floor(10**6 * float(number))
        assert value(as_sympy(value(number))) == value(number)
