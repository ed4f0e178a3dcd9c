"""SymPy's own objects as variables and constraints."""

import pickle
from itertools import product

import numpy as np
import oracle
import pytest
import sympy as sp
from sympy import Contains, Eq, Interval, Matrix, Q, Range, Rational, S, Sum
from sympy.abc import a, b, t, x, y
from sympy.physics import units as u

import symineq as si

f, g = sp.Function("f"), sp.Function("g")
w, X = sp.IndexedBase("w"), sp.MatrixSymbol("X", 2, 1)
i, j, n = sp.symbols("i j n", integer=True)
speed = f(t).diff(t)
A = Matrix([[1, 2], [3, -1]])
VALUES = [Rational(k, 2) for k in range(-9, 10)]


@pytest.mark.parametrize(
    "first, second",
    [(f(t), g(t)), (f(1), f(2)), (f(t), speed), (speed, f(t)), (f(t + 1), f(t)), (X[0], X[1])],
    ids=str,
)
def test_each_kind_of_variable_behaves_as_a_symbol(first, second):
    rows = [2 * first + second <= 3, first >= 0, second >= 1]
    projection = si.eliminate(rows, first)
    assert (
        projection.as_expr() == (second >= 1) & (second <= 3) == si.project(rows, second).as_expr()
    )
    assert si.verify(projection.certify()) and pickle.loads(pickle.dumps(projection)) == projection
    assert si.maximize(first + second, rows).point == {first: 0, second: 3}
    assert si.solve(rows, [first, second]).interval(second, {first: 0.5}) == Interval(1, 2)
    assert si.volume(rows) == 1 and {first: 1, second: 1} in si.System(rows)
    assert si.simplify(si.Exists(first, rows)).as_expr() == projection.as_expr()
    assert si.image(rows, {first: first + second}).as_expr() == (first >= 1) & (first <= 3)
    point = si.prove(first <= second - 1, rows).counterexample
    assert point[first] > point[second] - 1


def test_values_of_a_function_agree_where_their_arguments_meet():
    rows = [f(t) >= 1, f(0) <= 0]
    assert si.eliminate(rows, f(t)).as_expr() == sp.Ne(t, 0) & (f(0) <= 0)
    assert si.eliminate(rows, [f(t), f(0)], assume=t > 0).constraints == ()
    assert not si.check([speed >= 1, speed.subs(t, 0) <= 0, Eq(t, 0)]).feasible
    assert si.check([speed >= 1, speed.subs(t, 0) <= 0]).point[t] != 0
    assert si.simplify(si.ForAll(w[i], w[i] <= w[0])).as_expr() == Eq(i, 0)


@pytest.mark.parametrize(
    "term", [sp.sin(f(1)), g(f(1)), sp.Integral(f(x), (x, 0, 2)), Sum(f(i), (i, 0, n))], ids=str
)
def test_a_term_that_depends_on_a_value_is_not_linear_in_it(term):
    for call in (si.eliminate, lambda rows, v: si.simplify(si.Exists(v, rows))):
        with pytest.raises(si.NonlinearError):
            call([term <= f(1), f(1) <= 0], f(1))


def test_functions_stay_parameters_unless_one_is_named_and_keep_their_declarations():
    assert si.project([x <= f(1), f(1) <= 2], x).as_expr() == (x <= f(1)) & (f(1) <= 2)
    assert si.project([x <= f(t), f(t) <= 2], x).as_expr() == (x <= 2)
    count = sp.Function("count", integer=True, positive=True)(t)
    assert [best(count, 2 * count <= 7).value for best in (si.minimize, si.maximize)] == [1, 3]


def test_matrices():
    rows = [Eq(A * X, Matrix([a, b])), si.entrywise(X, ">=", 0)]
    assert si.System(rows).labels == ((0, 0), (0, 1), (1, 0), (1, 1))
    assert oracle.equivalent(list(si.eliminate(rows, X)), [b <= 3 * a, a + 2 * b >= 0])
    limits = si.entrywise(A * Matrix([x, y]), "<=", np.array([4, 5]))
    assert si.maximize(Matrix([[1, 1]]) * Matrix([x, y]), limits, [Matrix([x]), y]).value == 3
    assert oracle.equivalent(
        list(si.simplify(sp.Ne(Matrix([x, y]), Matrix([0, 1])))), [~(Eq(x, 0) & Eq(y, 1))]
    )
    tenth = si.entrywise(sp.MatMul(0.1, Matrix([[0.1, 0.7]]), X, evaluate=False), "<=", 1)
    assert si.System(tenth).to_matrix()[0] == [[Rational(1, 100), Rational(7, 100)]]
    square = sp.MatrixSymbol("S", 2, 2)
    assert si.maximize(sp.Trace(A * square), si.entrywise(-1, "<=", square, "<=", 1)).value == 7


@pytest.mark.parametrize(
    "arguments, words",
    [
        ((A, "<=", [1, 2]), "different shapes"),
        ((X, "<=", Matrix([[1, 2]])), "different shapes"),
        ((X, "=<", 0), "must be one of"),
        ((X, "<=", 0, "<="), "chain"),
        ((sp.MatrixSymbol("N", n, 1), "<=", 0), "shape"),
        ((X, "<=", [[1], [2, 3]]), "differ in length"),
    ],
)
def test_sides_that_do_not_fit(arguments, words):
    with pytest.raises(si.InputError, match=words):
        si.entrywise(*arguments)


@pytest.mark.parametrize(
    "total",
    [
        Sum(j * w[i], (i, 0, j), (j, 1, 2)),
        Sum(i * x, (i, 4, 1)),
        Sum(x, (i, 1, 0)),
        Sum(w[i], (i, n, n + 2)),
        Sum(Sum(w[i + j], (j, 0, i)) / (i + 1), (i, 0, 2)),
        x * sp.Product(i, (i, 1, 4)),
    ],
    ids=str,
)
def test_a_finite_sum_is_what_sympy_makes_of_it(total):
    assert si.prove(Eq(total, total.doit(), evaluate=False)).holds


def test_a_sum_keeps_the_domain_of_its_terms():
    assert si.eliminate(x <= Sum((-1) ** i / a, (i, 0, 1)), x).as_expr() == sp.Ne(a, 0)
    with pytest.raises(si.InputError):
        si.check(sp.Le(x, Sum(1 / i, (i, 0, 2)), evaluate=False))


def test_a_long_sum_of_functions_stays_one_term():
    total = Sum(sp.sin(a * i), (i, 1, 5000))
    row = sp.Le(x, total, evaluate=False)
    assert si.eliminate([row, x >= 0], x).constraints == (sp.Ge(total, 0, evaluate=False),)


def test_a_formula_can_stand_for_a_function_inside_its_derivative():
    (row,) = si.System([x <= speed]).subs(f(t), t**2)
    assert row.doit() == (x <= 2 * t)


def members(constraint):
    answer = si.simplify(constraint)
    return [value for value in VALUES if {x: value} in answer]


@pytest.mark.parametrize(
    "claim",
    [
        Q.positive,
        Q.negative,
        Q.nonnegative,
        Q.nonpositive,
        Q.zero,
        Q.nonzero,
        Q.integer,
        Q.even,
        Q.odd,
        Q.real,
    ],
    ids=str,
)
def test_a_predicate_holds_where_sympy_says(claim):
    assert members(claim(x + 1)) == [value for value in VALUES if sp.ask(claim(value + 1))]


def test_relations_and_refusals():
    for name, sign in product(["gt", "ge", "lt", "le", "eq", "ne"], (-1, 0, 1)):
        claim = getattr(Q, name)
        assert ({x: sign} in si.System(claim(x, 0))) == sp.ask(claim(sign, 0))
    assert si.eliminate([a * x >= 1, x <= 1], x, assume=Q.positive(a)).as_expr() == (a >= 1)
    for claim in (Q.prime(x), Q.rational(x), Contains(x, S.Rationals)):
        with pytest.raises(si.InputError, match="cannot be said"):
            si.check(claim)


@pytest.mark.parametrize(
    "numbers",
    [
        Interval.Lopen(-1, 2),
        Interval(-sp.oo, 1) + sp.FiniteSet(2, Rational(7, 2)),
        S.Integers,
        S.Naturals,
        S.Naturals0,
        Range(-3, 4, 3),
        Range(4, -sp.oo, -3),
        Range(-sp.oo, 3, 2),
        sp.Complement(Interval(-2, 2), S.Integers),
        sp.ConditionSet(y, y > 1, Interval(0, 3)),
        sp.ImageSet(sp.Lambda(y, 3 * y + 1), S.Integers),
    ],
    ids=str,
)
def test_membership_is_as_sympy_says(numbers):
    found = members(Contains(x, numbers, evaluate=False))
    assert found == [value for value in VALUES if value in numbers]


@pytest.mark.parametrize(
    "unit, bound, expected",
    [
        (u.meter, 3 * u.km + 5 * u.cm, Rational(60001, 20)),
        (u.km / u.hour, 30 * u.m / u.s, 108),
        (u.kg * u.gee, 98.0665 * u.newton, 10),
        (u.volt, 2 * u.ampere * u.kilo * u.ohm, 2000),
        (u.degree, sp.pi * u.radian, 180),
        (u.liter, u.meter**3, 1000),
        (1, 2000 * u.gram, 2),
    ],
    ids=str,
)
def test_units_are_converted(unit, bound, expected):
    assert si.maximize(x, [x * unit <= bound, x >= 0]).value == expected


@pytest.mark.parametrize(
    "call",
    [
        lambda: si.check(x * u.meter <= 3 * u.second),
        lambda: si.check(x * u.meter <= 3),
        lambda: si.check([x <= y + u.meter, y >= u.second]),
        lambda: si.check([x <= u.meter, x >= 1]),
        lambda: si.check([n <= u.meter]),
        lambda: si.check(sp.Max(x * u.m, y * u.s, evaluate=False) >= 0),
        lambda: si.prove(x <= 3 * u.second, si.System(x <= 2 * u.meter)),
        lambda: si.maximize(x * u.m + y * u.s, [x <= 1, y <= 1]),
        lambda: si.eliminate([x <= a, x >= u.m], x, assume=a >= u.kg),
        lambda: si.System([x <= u.m]).union([x <= u.s]),
        lambda: si.minkowski_sum([x <= u.m], [x <= u.s]),
        lambda: {x: u.s} in si.System([x <= u.m]),
    ],
)
def test_a_mismatch_of_dimensions_is_refused(call):
    with pytest.raises(si.InputError, match="dimensions differ"):
        call()


def test_variables_by_name():
    system = si.System.parse("x + y <= a; x >= 0; y >= 0")
    assert (
        si.eliminate(system, "x y", order="y") == si.project(system, ["a"]) == si.simplify(a >= 0)
    )
    assert si.solve(system, "x, y").interval("y", {"a": 2}) == Interval(0, 2)
    assert si.maximize("x", system, ["x", "y"]).value == a
    assert system.to_matrix("y x a") == system.to_matrix([y, x, a])
    assert si.volume(system, "x y", assume=a > 0) == a**2 / 2
    assert si.Problem(system, "x").eliminate == (x,) and system.arrange("y") == system.arrange(y)
    with pytest.raises(si.InputError, match=r"no symbol is named 'z'\. There are a, x, y"):
        si.eliminate(system, "z")


@pytest.mark.parametrize(
    "constraint",
    [
        Sum(0.1 * x * i, (i, 0, 3)) <= 0.6,
        0.1 * Sum(x, (i, 1, 3)) <= 0.3,
        Sum(i * Sum(0.1 * x * i + j, (j, 0, 0)), (i, 3, 3)) <= 0.9,
        sp.Product(0.1 * i, (i, 1, 3)) * x <= 0.006,
        sp.Trace(Matrix([[0.1 * x, 0], [0, 0.2 * x]])) <= 0.3,
        sp.Piecewise((0.1 * Sum(x, (i, 1, 3)), Q.positive(x - 0.1)), (0, True)) <= 0.3,
    ],
    ids=str,
)
def test_floats_are_exact_before_a_shorthand_is_spelled_out(constraint):
    assert si.maximize(x, [constraint]).value == 1


def test_floats_are_exact_in_a_range_and_beside_a_unit():
    assert {x: 0.3} in si.System([Contains(x + 0.7, Range(1, 9, 2))])
    assert si.maximize(0.1 * x * u.inch, [x <= 1]).value == Rational(254, 100_000)


def test_a_sum_that_was_written_out_is_found_but_not_replaced():
    total = Sum(w[i], (i, 1, 2))
    assert (x <= total) in si.System([x <= total])
    with pytest.raises(si.InputError, match="written out"):
        si.System([x <= total]).subs(total, 3)


def test_sums_whose_terms_bind_symbols():
    nested = Sum(j, (j, i, i + 1), (i, j, j + 1))
    assert si.eliminate([x >= nested, x <= a], x).as_expr().has(nested)
    start = speed.subs(t, 0)
    rows = [Sum(speed, (t, 0, 1)) <= a, a <= 4, sp.Ge(speed.subs(t, 1), b), b >= 1]
    assert si.maximize(start, rows).value == 3


def test_an_entry_counted_from_the_end_is_the_same_entry():
    assert si.eliminate([X[-1] <= 4, X[1] >= y], X[-1]).as_expr() == (y <= 4)
    for given, usual in [(X[-1], X[1]), (f(0.5), f(S.Half))]:
        assert si.simplify(si.Exists(given, [given <= 4, usual >= y])).as_expr() == (y <= 4)
    assert si.System([X[-1] <= y]).subs(X[-1], 2).constraints == (sp.Le(2, y),)


def test_a_call_agrees_with_those_at_dummies_of_one_name():
    d, e = sp.Dummy("d"), sp.Dummy("d")
    found = si.eliminate([f(d) <= 0, f(e) <= 0, f(0) >= 1], f(0)).as_expr()
    assert found.has(sp.Ne(d, 0)) and found.has(sp.Ne(e, 0))


def test_results_keep_the_dimensions_of_their_symbols():
    near = si.System([x <= u.km])
    results = [near.intersect([x >= u.m]), near.closure(), near.subs(a, 1)]
    results += [si.minkowski_sum(near, near), si.image(near, {x: 2 * x})]
    for result in [*results, pickle.loads(pickle.dumps(results[0]))]:
        assert {x: u.m} in result
        with pytest.raises(si.InputError, match="dimensions differ"):
            result.intersect([x <= u.s])
    # A name that was eliminated or bound is free for another quantity.
    assert {x: u.s, y: u.m} in si.eliminate([y <= x, x <= u.km], x).intersect([x <= u.hour])
    assert {x: u.s, y: u.m} in si.System([si.Exists(x, (y <= x) & (x <= u.km)), x <= u.hour])
