import oracle
import pytest
import sympy as sp
from sympy import Abs, Eq, Interval, Rational, oo
from sympy.abc import a, b, d, q, r, s, t, x, y, z

import symineq as si

i, j = sp.symbols("i j", integer=True)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ((x + 1) / (x - 3) >= 2, Interval.Lopen(3, 7)),
        (1 / x < 2, Interval.open(-oo, 0) | Interval.open(Rational(1, 2), oo)),
        (Abs((x + 1) / (x - 5)) <= Rational(1, 2), Interval(-7, 1)),
        (Eq(x / (x - 1), 1), sp.EmptySet),
        (1 / (x - 1) <= 1 / (x + 1), Interval.open(-1, 1)),
        (1 / Abs(x) >= 2, Interval.Ropen(-Rational(1, 2), 0) | Interval.Lopen(0, Rational(1, 2))),
    ],
)
def test_one_ratio(row, expected):
    assert si.solve(row, x).interval(x) == expected


def test_a_denominator_of_known_sign_needs_no_split():
    found = si.eliminate([x / (x + y) >= s, x > 0, x <= 1, y >= 3], [x, y])
    assert oracle.equivalent(found.as_expr(), s <= Rational(1, 4))
    assert found.stats["engine"] == "parametric"
    (case,) = si.solve(r / (1 - d) >= t, d, assume=[r > 0, t > 0]).cases
    assert sp.simplify(case.ranges[d].lower - (1 - r / t)) == 0
    assert case.ranges[d].upper_bounds == ((1, True),)


def test_a_ratio_under_a_quantifier():
    claim = si.ForAll(x, sp.Implies(x >= 1, x / (x + 1) >= a))
    assert oracle.equivalent(si.simplify(claim).as_expr(), a <= Rational(1, 2))


def test_reciprocals():
    rows = [Eq(1 / q + 1 / r, Rational(1, 2)), q >= 3, r >= 2]
    assert si.solve(rows, [q, r]).interval(r) == Interval.Lopen(2, 6)
    assert si.solve(rows, [q, r]).ranges[r].lower == 2 * q / (q - 2)
    best = si.maximize(1 / q + 1 / r, [q >= 2, r >= 3, 1 / q + 2 / r <= 1])
    assert (best.value, best.point) == (Rational(3, 4), {q: 2, r: 4})
    # Zero has no reciprocal, and is a solution all the same.
    found = si.solve([(1 / q + 1 / r > 5) | Eq(q, 0), q >= 0, r >= 1], [q, r])
    assert found.interval(q) == Interval.Ropen(0, Rational(1, 4))


def test_a_ratio_as_objective():
    rows = {"x": x >= 0, "y": y >= 0, "sum": x + y <= 3}
    best = si.maximize((x + 2 * y) / (x + y + 1), rows)
    assert (best.value, best.point, best.unique) == (Rational(3, 2), {x: 0, y: 3}, True)
    value = si.maximize((x + 2 * y) / (x + y + 1), rows | {"sum": x + y <= a}, [x, y]).value
    assert value == 2 * a / (a + 1)
    assert best.duals["sum"] == value.diff(a).subs(a, 3)
    assert repr(si.maximize(x / (x + 1), x >= 0)) == "1, not attained"
    assert si.maximize(1 / x, [x >= -1, x <= 1]).status == "unbounded"
    assert si.minimize((i + 1) / (j + 2), [i >= j, j >= 0, i <= 4]).point == {i: 0, j: 0}


def test_a_conflict_includes_what_gave_a_denominator_its_sign():
    rows = [x >= 1, 1 / x >= 2, y >= 0]
    assert si.maximize(y, rows).core == (0, 1)
    assert si.minimize(y, [*rows[:1], y / x >= 2]).duals == {0: -2, 1: -1}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: si.solve([1 / x >= 2, x + 1 / x <= 3], x), r"constraint 1 \(x \+ 1/x <= 3\)"),
        (lambda: si.maximize(x + 1 / x, [1 / x >= 2]), r"the objective x \+ 1/x"),
        (lambda: si.maximize(i / (i + 1), i >= 0), "unbounded integer"),
    ],
)
def test_what_stays_nonlinear_is_named(call, message):
    with pytest.raises(si.NonlinearError, match=message):
        call()


@pytest.mark.parametrize(
    ("objective", "limit", "more", "value"),
    [
        (x / (x + 1), 3, x >= 0, sp.Rational(3, 5)),
        (x / (x + 1), 1, x >= 0, sp.Rational(1, 3)),
        (x / z, 1, z >= 2, sp.Rational(1, 4)),
    ],
)
def test_a_ratio_beside_a_bound_variable_that_multiplies_a_free_one(objective, limit, more, value):
    best = si.maximize(objective, [si.ForAll(y, ((y >= 1) & (y <= 2)) >> (x * y <= limit)), more])
    assert (best.value, objective.subs(best.point)) == (value, value)


def test_an_inverted_variable_beside_a_bound_one():
    best = si.minimize(x, [si.ForAll(y, ((y >= 1) & (y <= 2)) >> (y / x <= a)), x > 0], x)
    assert (best.value, best.condition, best.attained) == (2 / a, a > 0, True)


def test_evidence_does_not_pass_off_a_rewritten_row_as_the_given_one():
    text = si.eliminate([1 / x >= a, 1 / x <= b, x > 0], x).explain()
    assert "a <= _reciprocal_of_x" in text
    assert "a <= x" not in text
    assert si.maximize(x, [x / y <= 1, y >= 1, y <= 2, x >= -5]).duals == {0: 2, 1: 0, 2: 1, 3: 0}
    assert (
        "  y <= 1   "
        in si.maximize((x + y) / (x + 4), [x >= 0, y <= 1]).explain().split("Always")[1]
    )


def test_a_ratio_in_a_bound_variable_is_decided():
    assert si.prove(si.Exists(x, 1 / x > 1))
    assert not si.check([si.ForAll(x, 1 / x > a)])


def test_the_point_of_two_inverted_variables():
    best = si.minimize(1 / y + 1 / x, [y < 0, y <= 2 * b + 3, 1 / y + 2 / x >= 2 * a], [x, y])
    there = {a: 1, b: -2}
    assert {v: value.subs(there) for v, value in best.point.items()} == {x: Rational(2, 3), y: -1}


def test_an_integer_keeps_its_name_where_the_denominator_cancels():
    best = si.maximize((i**2 - 1) / (i - 1), [i >= 2, i <= 5])
    assert (best.value, best.point) == (6, {i: 5})
    best = si.maximize((i * x - x) / (i - 1), [i >= 0, i <= 1, x <= i + 3])
    assert (best.value, best.point) == (3, {i: 0, x: 3})
    assert si.maximize((i**2 - 1) / (i - 1), [i >= 4, i <= 4]).point == {i: 4}
