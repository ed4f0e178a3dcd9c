from itertools import product
from random import Random
from unittest.mock import patch

import oracle
import pytest
import sympy as sp
from sympy import Eq, Mod, Rational, ceiling, floor
from sympy.abc import a, b, x, y

import symineq as si

i, j, k, m, n = sp.symbols("i j k m n", integer=True)


def random_rows(random, symbols, count, size=7):
    return [
        sp.Rel(
            sp.Add(*[random.randint(-size, size) * symbol for symbol in symbols]),
            random.randint(-9, 9),
            random.choice(["<="] * 5 + ["<", "=="]),
            evaluate=False,
        )
        for _ in range(count)
    ]


def box(symbols, size):
    return [bound for symbol in symbols for bound in (symbol >= -size, symbol <= size)]


def solutions(constraints, symbols, size):
    tests = [oracle.compiled(constraint, symbols) for constraint in reversed(constraints)]
    points = product(range(-size, size + 1), repeat=len(symbols))
    return [point for point in points if all(test(point) for test in tests)]


def test_pughs_example_has_real_but_no_integer_solutions():
    def rows(s, t):
        return [
            11 * s + 13 * t >= 27,
            11 * s + 13 * t <= 45,
            7 * s - 9 * t >= -10,
            7 * s - 9 * t <= 4,
        ]

    assert si.check(rows(x, y)) and not si.check(rows(i, j))
    assert si.eliminate(rows(i, j), [i, j]).is_empty
    assert si.check(rows(i, j)).certificate is None


@pytest.mark.parametrize(
    ("constraints", "variables", "expected"),
    [
        ([Eq(n, 2 * k)], [k], "Eq(Mod(n, 2), 0)"),
        ([Eq(2 * n, 3 * k + 1)], [k], "Eq(Mod(n, 3), 2)"),
        ([~si.Exists(k, Eq(n, 5 * k + 1))], [], "Ne(Mod(n, 5), 1)"),
        ([Eq(n, 6 * i + 9 * j)], [i, j], "Eq(Mod(n, 3), 0)"),
        ([k >= a, k <= b], [k], "a <= floor(b)"),
        ([k >= m, k <= n], [k], "m <= n"),
        ([2 * k > 2 * n, 2 * k < 2 * n + 2], [k], "False"),
        ([si.ForAll(n, si.Exists(k, Eq(n, 2 * k) | Eq(n, 2 * k + 1)))], [], "True"),
    ],
)
def test_short_answers(constraints, variables, expected):
    assert str(si.eliminate(constraints, variables).as_expr()) == expected


@pytest.mark.parametrize("seed", range(4))
def test_elimination_against_brute_force(seed):
    random = Random(seed)
    for _ in range(4):
        hidden = [i, j][: random.randint(1, 2)]
        constraints = random_rows(random, [m, n, *hidden], 3, 5) + box(hidden, 4)
        expected = {point[:2] for point in solutions(constraints, [m, n, *hidden], 4)}
        shadow = si.eliminate(constraints, hidden).as_expr()
        assert set(solutions([shadow], [m, n], 4)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_mixed_elimination_at_sample_values(seed):
    random = Random(seed)
    for _ in range(3):
        constraints = random_rows(random, [a, x, i, j], 4, 3)
        shadow = si.eliminate(constraints, [x, i, j]).as_expr()
        for value in [Rational(p, 6) for p in range(-14, 15, 2)] + [Rational(1, 2)]:
            assert oracle.truth(shadow, {a: value}) == oracle.feasible([*constraints, Eq(a, value)])


@pytest.mark.parametrize("nodes", [1, 60], ids=["lattice", "branching"])
@pytest.mark.parametrize("seed", range(3))
def test_unbounded_mixed_decisions_against_z3(seed, nodes):
    random = Random(seed)
    for _ in range(40):
        constraints = random_rows(
            random, [i, j, k, x][: random.randint(2, 4)], random.randint(1, 3)
        )
        constraints += [c.lhs > c.rhs - Rational(random.randint(1, 4), 2) for c in constraints[:2]]
        with patch("symineq._smt.lra._QUICK_NODES", nodes):
            verdict = si.check(constraints)
        assert verdict.feasible == oracle.feasible(constraints)
        if verdict:
            assert oracle.feasible([*constraints, *[Eq(*item) for item in verdict.point.items()]])


def test_a_thin_unbounded_tube_with_no_integer_point():
    tube = [3 * i - 3 * j + x >= 1, 3 * i - 3 * j + x <= 2, x >= 0, 2 * x <= 1, k >= i + j]
    assert not si.check(tube)
    assert not si.check([Eq(i + j, 2 * k), Eq(i - j, 2 * m + 1)])


@pytest.mark.parametrize("seed", range(4))
def test_optima_and_ranges_against_brute_force(seed):
    random = Random(seed)
    for _ in range(4):
        constraints = random_rows(random, [i, j, k], 2, 4) + box([i, j, k], 3)
        points = solutions(constraints, [i, j, k], 3)
        best = si.maximize(3 * i - 2 * j + 5 * k, constraints)
        assert best.value == max((3 * p - 2 * q + 5 * r for p, q, r in points), default=None)
        solution = si.solve(constraints, [i, j, k])
        assert solutions([solution.as_expr()], [i, j, k], 4) == points
        if points:
            assert tuple(solution.sample().values()) in points
            assert tuple(best.point.values()) in points


def test_congruences_in_ranges():
    solution = si.solve([Eq(n, 3 * k + 1), n >= a, n <= 12], [n, k])
    assert list(solution.interval(n, {a: Rational(1, 2)})) == [1, 4, 7, 10]
    assert solution.witness[n].subs(a, 5) == 7
    assert si.solve([k >= a, k < b], k).ranges[k].lower == ceiling(a)


def test_integer_optima():
    assert si.maximize(k, 2 * k <= a, k).value == floor(a / 2)
    assert si.maximize(i + x, [2 * i <= 7, x < 1]).attained is False
    assert si.minimize(i, Eq(Mod(i, 7), 3)).status == "unbounded"
    assert si.maximize(i, [3 * i <= 10**30, Eq(Mod(i, 2), 0)]).value == 10**30 // 3 - 1


def test_declared_parity():
    even, odd = sp.Symbol("e", even=True), sp.Symbol("o", odd=True)
    assert not si.check([even >= odd, even <= odd])
    assert not si.check(si.System([even >= odd, even <= odd]).constraints)
    assert si.minimize(odd, odd >= 4).value == 5


def test_parity_survives_substitution():
    even, bound = sp.Symbol("even", even=True), sp.Symbol("bound")
    solution = si.solve([even > 0, even <= bound], even)
    assert solution.sample({bound: 1}) is None
    assert solution.interval(even, {bound: 5}) == sp.Range(2, 6, 2)
    assert si.eliminate([even > 0, even <= bound], even).lift({bound: 3})[even] == 2
    assert si.maximize(even, even <= bound, even).subs(bound, 3).value == 2
    assert si.solve([], even).witness == {even: 0}


def test_entries_and_functions_may_be_integers():
    entry, time = sp.IndexedBase("k", integer=True)[0], sp.Symbol("time")
    call = sp.Function("g", integer=True)(time)
    assert not si.check([call > 0, call < 1])
    assert si.solve(time <= entry, time).sample({entry: sp.S.Half}) is None


def test_integers_between_irrational_constants():
    whole = sp.Symbol("whole", integer=True)
    gap = [whole > sp.sqrt(2), whole < sp.sqrt(3)]
    assert not si.check(gap)
    assert si.eliminate(gap, whole).is_empty
    assert si.solve(gap, whole).cases == ()
    assert si.maximize(whole, whole < sp.pi).value == 3


def test_an_integer_optimum_can_be_lambdified():
    whole, total = sp.symbols("whole total", integer=True)
    value = si.maximize(whole, 3 * whole <= total, whole).value
    assert sp.lambdify(total, value, "math")(8) == 2


def test_an_optimal_point_with_nested_pieces():
    i, n = sp.symbols("i n", odd=True)
    j, k = sp.Symbol("j", even=True), sp.Symbol("k", integer=True)
    rows = [i - 2 * k >= -3, j + 2 * k < n + i + 3, sp.Eq(sp.ceiling(i / 3 + k / 3), 2 - n)]
    best = si.maximize(3 * k - 3 * i, rows, [i, j, k])
    for value in (-3, 1, 5):
        point = {v: formula.subs(n, value) for v, formula in best.point.items()}
        assert oracle.holds_at(rows, point | {n: sp.Integer(value)})
        assert 3 * (point[k] - point[i]) == best.subs(n, value).value
