"""`subs` is exact, keeps every condition, and captures no bound symbol."""

import pickle

import pytest
import sympy as sp
from sympy import Mod, Piecewise, Sum, erf, floor, sqrt
from sympy.abc import a, b, k, p, q, t, x, y

import symineq as si

f = sp.Function("f")
i, m, n = sp.symbols("i m n", integer=True)
c = sp.IndexedBase("c")
M = sp.MatrixSymbol("M", 2, 2)
HOLDERS = [lambda u: u, f, lambda u: sp.beta(q, u), lambda u: Sum(u * k, (k, 1, n))]


def substituted(term, rule):
    return si.System(x >= term).subs(rule)


@pytest.mark.parametrize("holder", [*HOLDERS, lambda u: c[u]])
def test_a_nested_remainder_survives_subs_and_pickle(holder):
    system = substituted(holder(Mod(3 * Mod(n, 4) + m, 7)), {m: 0})
    assert not system.as_expr().atoms(sp.Pow)
    assert pickle.loads(pickle.dumps(system)) == system


@pytest.mark.parametrize("holder", HOLDERS)
def test_a_floor_is_exact(holder):
    assert substituted(holder(floor(p) + 1), {p: erf(40)}).constraints[0].rhs == holder(1)


@pytest.mark.parametrize("holder", HOLDERS)
def test_a_lost_value_makes_the_comparison_false(holder):
    assert substituted(holder(sqrt(p) * sqrt(a)), {p: -1, a: -1}).constraints == (sp.false,)


@pytest.mark.parametrize(
    "term, rule",
    [
        *[(a * holder(1 / p), {a: 0}) for holder in HOLDERS],
        *[(holder(a / p), {a: p}) for holder in HOLDERS],
        (Piecewise((1 / p, q > 0), (1, True)) + a / p, {a: 0, q: y}),
    ],
    ids=str,
)
def test_no_pole_is_cancelled(term, rule):
    system = pickle.loads(pickle.dumps(substituted(term, rule)))
    assert system.subs({p: 0, y: -1}).constraints == (sp.false,)


@pytest.mark.parametrize(
    "term, rule, result",
    [
        (Sum(a * k, (k, 1, n)), {k: 2}, Sum(a * k, (k, 1, n))),
        (Sum(a * k, (k, 1, k)), {k: 2}, 3 * a),
        (Sum(a * k, (k, 1, n)), {a: n, n: m}, Sum(n * k, (k, 1, m))),
        (sp.Derivative(a * f(t), t), {a: 2, t: 1}, sp.Subs(sp.Derivative(2 * f(t), t), t, 1)),
        (sp.Limit(a * f(t), t, p), {a: 2, p: 1, t: 3}, sp.Limit(2 * f(t), t, 1)),
    ],
    ids=str,
)
def test_only_free_symbols_are_replaced(term, rule, result):
    assert substituted(term, rule).constraints[0].rhs == result


@pytest.mark.parametrize(
    "term, rule",
    [
        (Sum(a * k, (k, 1, k)), {a: k}),
        (sp.Derivative(a * f(t), t), {a: t}),
        (M[i, 0], {i: 5}),
        (c[i], {c: 3}),
        (a + b, {a: p > 0}),
        (sp.Idx("r", (0, n)), {n: sp.S.Half}),
    ],
    ids=str,
)
def test_what_cannot_be_put_in_is_refused(term, rule):
    with pytest.raises(si.InputError, match="cannot be put into"):
        substituted(term, rule)


def test_a_piece_that_never_had_a_value():
    term = Piecewise((sp.log(-2, evaluate=False), p > 0), (1, True))
    system = si.System(sp.Ge(x, term, evaluate=False))
    assert [si.check(system.subs(p, value)).feasible for value in (1, 0)] == [False, True]


def test_a_quantifier_shields_terms_in_its_variables():
    system = si.System(si.Exists(t, t > f(t)))
    assert system.subs(f(t), 3) == system


def test_a_power_too_long_to_work_out():
    with pytest.raises(si.Undecided, match="bits"):
        substituted(p**q, {p: 3, q: 10**9})


def test_a_declared_sign_binds_each_replacement():
    s, g = sp.Symbol("s", negative=True), sp.Function("g", negative=True)(p)
    assert not si.check(si.System(x >= s).subs(s, y).subs(y, 2)).feasible
    assert not si.check(si.System(x >= g).subs(g, y).subs(y, 2)).feasible
    assert not si.check(si.System(x + s >= 0).subs(s, -1).subs(x, s)).feasible


@pytest.mark.parametrize("suffix", ["ineq", "lp", "mps", "smt2"])
def test_what_was_declared_reaches_a_file(suffix, tmp_path):
    even, cost = sp.Symbol("e", even=True), sp.Symbol("cost", nonnegative=True)
    projection = si.eliminate([y >= 1, 2 * even >= y - 4], y)
    path = tmp_path / f"problem.{suffix}"
    try:
        si.write(si.Problem(projection, (), even + cost, "min"), path)
    except si.InputError:
        assert suffix in ("lp", "mps")
    else:
        problem = si.read(path)
        assert si.minimize(problem.objective, problem.system).value == 0
