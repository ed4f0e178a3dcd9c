"""A point, or a set of values, is given only once it is shown to be right."""

import pytest
import sympy as sp
from sympy import Eq, Mod, floor, log, sqrt
from sympy.abc import a, p, q, x

import symineq as si

f = sp.Function("f")
i, j, n = sp.symbols("i j n", integer=True)
c = sp.IndexedBase("c")
ALMOST_ONE = sp.tanh(500)


@pytest.mark.parametrize(
    "goal, given",
    [
        (Eq(f(log(10)), f(log(2) + log(5))), []),
        (Eq(f(f(p)), f(p)), [Eq(f(p), p)]),
        (Eq(c[i], c[j]), [i <= j, j <= i]),
        (sp.Derivative(p**3, p) >= 0, []),
        (sp.Integral(sp.exp(a), (a, 0, p**2)) >= 0, []),
    ],
    ids=str,
)
def test_a_true_goal_gets_no_counterexample(goal, given):
    with pytest.raises(si.Undecided):
        si.prove(goal, given)


def test_a_projection_with_equal_indices_is_not_called_inhabited():
    with pytest.raises(si.Undecided):
        bool(si.eliminate([c[i] < x, x < c[j], Eq(i, j)], x))


def test_an_application_is_followed_to_its_new_argument():
    solution = si.solve(x >= f(p), x)
    assert solution.sample({p: -1}) == {p: -1, x: 0, f(-1): 0}
    assert solution.sample({p: -1, f(-1): 3})[x] == 3


def test_a_value_for_a_term_does_not_hide_its_domain_or_sign():
    g = sp.Function("g", positive=True)(p)
    assert si.solve(x >= f(sqrt(p)), x).sample({p: -1, f(sqrt(p)): 2}) is None
    assert si.solve(x >= g, x).interval(x, {p: 1, g: -2}) == sp.EmptySet
    with pytest.raises(si.Undecided):
        si.solve(x >= log(p), x).sample({log(p): -5})


@pytest.mark.parametrize(
    "term, values",
    [
        (sp.sin(p), {p: 0, sp.sin(p): -5}),
        (f(p) - f(q), {p: 1, q: 1, f(p): 0, f(q): 5}),
        (c[i] - c[j] + i + j, {i: 1, j: 1, c[i]: 0, c[j]: 5}),
    ],
    ids=str,
)
def test_values_that_contradict_each_other_are_refused(term, values):
    with pytest.raises(si.InputError, match="at these values"):
        si.solve(x >= term, x).interval(x, values)


def test_ends_that_floats_cannot_tell_apart():
    assert si.solve([n <= ALMOST_ONE, n >= -1], n).interval(n) == sp.Range(-1, 1)
    assert si.solve(x >= floor(p), x).sample({p: ALMOST_ONE})[x] == 0
    parts = si.solve((x <= ALMOST_ONE) | (x > 1), x).interval(x).args
    assert {part.args[:2] for part in parts} == {(-sp.oo, ALMOST_ONE), (1, sp.oo)}


def test_a_remainder_of_a_floor_has_a_longer_period():
    condition = Eq(Mod(floor(n / 2 + sqrt(2)), 3), 1)
    found = si.solve([condition, n >= 0, n < 13], n).interval(n)
    assert [k for k in range(13) if k in found] == [0, 1, 6, 7, 12]


def test_values_at_which_no_piece_applies():
    solution = si.solve(x <= sp.Piecewise((1 / a, p > 0), (a, p < 0)), x)
    for values in ({a: 1, p: 0}, {a: 0, p: 1}):
        assert solution.interval(x, values) == sp.EmptySet
        assert solution.sample(values) is None


def test_a_timeout_stops_the_search_through_a_long_period():
    with pytest.raises(si.LimitExceeded):
        si.solve(Eq(Mod(n, 999_983), 5), n, timeout=0.3).interval(n)
