from fractions import Fraction
from random import Random

import oracle
import pytest
import sympy as sp
from flint import fmpq
from sympy import Eq, Interval, Rational
from sympy.abc import a, b, x, y
from systems import CHANDRU_RAO_CONE, SYMBOLS, degenerate_system

import symineq as si
from symineq._linalg import intervals

x1, x2 = SYMBOLS[:2]


def test_chandru_rao_back_substitution():
    solution = si.solve(CHANDRU_RAO_CONE, [x2, x1])
    assert repr(solution) == "x2 >= 3\n2*x2 - 3 <= x1 <= 7*x2/2 - 15/2"
    assert solution.interval(x1, {x2: 5}) == Interval(7, 10)
    assert solution.interval(x1, {x2: 2}) == sp.EmptySet
    assert solution.interval(x1) == Interval(3, sp.oo)


@pytest.mark.parametrize(
    ("constraints", "text"),
    [
        ([x >= a, x >= b, x < 9], "Max(a, b) <= x < 9\nwhen a < 9 and b < 9"),
        ([x >= a, x > b], "x >= a and x > b"),
        ([Eq(2 * x, a), x > 0], "x = a/2\nwhen a > 0"),
        ([], "x is free"),
        ([x < 0, x > 0], "no solution"),
    ],
)
def test_printing(constraints, text):
    assert repr(si.solve(constraints, x)) == text


def test_samples_are_simple_and_respect_assumptions():
    solution = si.solve([3 * x > 1, 3 * x < 2, y > x + a], [x, y], assume=a >= 5)
    assert solution.condition is sp.true
    assert solution.sample() == {a: 5, x: Rational(1, 2), y: 6}
    assert solution.sample({a: 6, y: 9}) == {a: 6, x: Rational(1, 2), y: 9}
    assert solution.sample({a: 0}) is None
    with pytest.raises(si.InputError, match="parameter a needs a value"):
        solution.interval(y, {x: 0.5})


@pytest.mark.parametrize("seed", range(3))
def test_random_systems(seed):
    random = Random(seed)
    for _ in range(25):
        constraints = degenerate_system(random, SYMBOLS[:4], 7)
        variables = random.sample(SYMBOLS[:4], random.randint(1, 3))
        solution = si.solve(constraints, variables)
        assert oracle.equivalent(solution.as_expr(), constraints)
        assert oracle.equivalent(solution.condition, oracle.shadow(constraints, variables))
        if not oracle.feasible(constraints):
            assert (solution.sample(), solution.witness, solution.cases) == (None, None, ())
            continue
        assert oracle.holds_at(constraints, solution.sample())
        witness = solution.witness
        plugged = [
            c.func(*[s.xreplace(witness) for s in c.args], evaluate=False) for c in constraints
        ]
        assert oracle.implies(solution.condition, plugged)
        earlier = [solution.condition]
        for allowed in solution.ranges.values():
            bounds = [bound for bound in sp.And.make_args(allowed.as_expr()) if bound != sp.true]
            assert oracle.is_minimal(bounds, given=earlier)
            earlier += bounds


def test_simplest_fraction_against_brute_force():
    random = Random(0)
    for _ in range(500):
        low, high = sorted(fmpq(random.randint(-40, 40), random.randint(1, 12)) for _ in range(2))
        ends = [intervals.End(end, low != high and random.random() < 0.5) for end in (low, high)]
        interval = intervals.Interval(*ends)
        best = next(
            min(inside, key=abs)
            for q in range(1, 30)
            if (inside := [Fraction(p, q) for p in _numerators(interval, q)])
        )
        assert str(intervals.simplest(interval)) == str(best)


def _numerators(interval, q):
    span = range(
        int((interval.lower.value * q).floor()), int((interval.upper.value * q).ceil()) + 1
    )
    return [p for p in span if interval.contains(fmpq(p, q))]
