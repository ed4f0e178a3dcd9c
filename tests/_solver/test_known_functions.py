from itertools import product

import pytest
import sympy as sp
from sympy import Eq, Mod, Rational, ceiling, cos, exp, floor, log, pi, sin, sqrt
from sympy.abc import a, b, p, t, x, y

import symineq as si

i, j, n = sp.symbols("i j n", integer=True)


@pytest.mark.parametrize(
    ("goal", "given"),
    [
        (cos(t) >= -1, []),
        (sin(t) + cos(t) < Rational(3, 2), []),
        (Eq(sin(t) ** 2 + cos(t) ** 2, 1), []),
        (sin(t) > 0, [t > 0, t < pi]),
        (cos(t) < 0, [t > 8, t < 10]),
        (sin(2 * t) <= 0, [t >= pi / 2, t <= pi]),
        (exp(a) < exp(b), [a < b]),
        (a <= b, [log(a) <= log(b)]),
        (log(p) > 1, [p >= 3]),
        (sp.S.Half**a >= sp.S.Half**b, [a <= b]),
        (sqrt(p) <= p, [p >= 1]),
        (Mod(i, n) <= n - 1, [n >= 1]),
        (Mod(a, b) <= 0, [b < 0]),
        (Eq(Mod(i, n), i), [i >= 0, i < n]),
        (i <= n * floor(i / n) + n - 1, [n >= 1]),
        (n * ceiling(i / n) >= i, [n >= 1]),
        (floor(n / 3) ** 2 >= 4, [n >= 6]),
    ],
)
def test_what_follows(goal, given):
    assert si.prove(goal, given).holds


@pytest.mark.parametrize(
    ("goal", "given"),
    [
        (sin(t) > 0, [t > 0, t < 4]),
        (sin(t) > 0, [t >= 0, t < pi]),
        (log(a) < log(b), [a < b]),
        (sqrt(p) <= p, [p >= 0]),
        (Mod(i, n) < n, [n <= 5]),
        (Mod(a, b) <= b - 1, [b >= 1]),
    ],
)
def test_what_does_not(goal, given):
    assert not si.prove(goal, given).holds


def test_facts_shorten_answers():
    assert si.solve(sin(t) * x >= 1, x, assume=[t > 0, t < pi]).ranges[x].lower == 1 / sin(t)
    assert si.eliminate([x <= sin(t), x >= 2], x).constraints == (sp.false,)
    found = si.eliminate([x <= log(p), x <= log(p + 1), x >= y], x)
    assert found.constraints == (y <= log(p),)
    assert si.verify(found.certificate)
    turned = si.solve([Eq(cos(t) * x - sin(t) * y, a), Eq(sin(t) * x + cos(t) * y, b)], [x, y])
    assert turned.cases[0].ranges[x].lower == a * cos(t) + b * sin(t)


def test_a_fact_does_not_hide_a_domain():
    found = si.eliminate([x <= sqrt(p + 1), x <= sqrt(p) + 9, x >= 0], x)
    assert not si.check([*found, Eq(p, -sp.S.Half)])


def test_a_loop_is_tiled_by_a_symbolic_size():
    outer, inner, size = sp.symbols("I J B", integer=True)
    variables = [outer, inner, i, j]
    rows = [j >= 0, j <= i, i < n]
    rows += [
        row for t, k in ((outer, i), (inner, j)) for row in (size * t <= k, k < size * t + size)
    ]
    ranges = si.solve(rows, variables, assume=[n >= 1, size >= 1]).ranges
    assert sum(len(r.lower_bounds) + len(r.upper_bounds) for r in ranges.values()) == 10
    for count, width in product((1, 4, 7), (1, 3, 9)):
        points = [{n: count, size: width}]
        for variable, allowed in ranges.items():
            spans = [(q, allowed.lower.subs(q), allowed.upper.subs(q)) for q in points]
            assert all(low <= high for _, low, high in spans)
            points = [q | {variable: v} for q, low, high in spans for v in range(low, high + 1)]
        expected = [(u // width, v // width, u, v) for u in range(count) for v in range(u + 1)]
        assert [tuple(q[v] for v in variables) for q in points] == sorted(expected)


def test_solve_sees_through_a_floor():
    assert si.solve(Eq(floor(2 * x + 1), -3), x).interval(x) == sp.Interval.Ropen(
        -2, -Rational(3, 2)
    )
    assert si.solve(Eq(floor(ceiling(x) / 2), 1), x).interval(x) == sp.Interval.Lopen(1, 3)
    assert si.solve(floor(x / 2) >= a, x).ranges[x].lower == 2 * ceiling(a)


def test_one_integer_with_an_irrational_coefficient():
    assert si.minimize(n, pi * n >= 100).point == {n: 32}
    assert si.solve([sqrt(3) * n < 9, n > -sqrt(5)], n).interval(n) == sp.Range(-2, 6)
    assert not si.check([sqrt(2) * n > 10, sqrt(2) * n < 11])
    assert si.check([sqrt(2) * n > 11, sqrt(2) * n < 12]).point == {n: 8}


def test_branch_and_bound_gives_a_minimal_core():
    rows = [2 * i >= n, 2 * i - j <= 1, Eq(j, 1), i + j * n < n, i * n <= 0]
    proof = si.prove(2 * i - j * n <= -2, rows)
    assert proof.holds
    assert 0 not in proof.used
