import pickle
from itertools import product
from random import Random
from unittest.mock import patch

import networkx as nx
import oracle
import pytest
import sympy as sp
from sympy import Eq, Max, Min, Ne, Rational, log, pi, sqrt
from sympy.abc import a, b, c, p, t, x, y, z
from systems import SYMBOLS, parametric_system, williams

import symineq as si

VALUES = [sp.Integer(k) for k in range(-2, 3)] + [Rational(1, 2)]
GRID = [dict(zip((a, b), values, strict=True)) for values in product(VALUES, repeat=2)]


@pytest.mark.parametrize(
    ("constraints", "variables", "expected"),
    [
        ([a * x >= 1, x <= b], [x], (a < 0) | (a * b >= 1)),
        ([a * x + y >= 1, x + a * y >= 1, x + y <= 1, x >= 0, y >= 0], [x, y], a >= 1),
        ([a * x < b, x >= 1], [x], (a < 0) | (a < b)),
        ([Eq(a * x, 1)], [x], Ne(a, 0)),
        ([x / a <= 1], [x], Ne(a, 0)),
        ([(a**2 + 1) * x >= 1, x <= 0], [x], sp.false),
        ([Eq(a, 2), a * x <= b, x >= 1], [x], Eq(a, 2) & (b >= 2)),
        ([x <= p**2, x >= -1], [x], sp.true),
        ([x <= sqrt(2), x <= Rational(3, 2), x >= y, y <= pi], [x], y <= sqrt(2)),
        ([(log(125) / log(5) - 3) * x >= 1], [x], sp.false),
        ([(sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))) * x >= 1], [x], sp.false),
        ([x <= sp.exp(p), x >= 0], [x], sp.true),
    ],
)
def test_short_answers(constraints, variables, expected):
    assert si.eliminate(constraints, variables).as_expr() == expected


def test_known_signs_spare_the_split():
    shadow = si.eliminate([a * x >= 1, x <= b], x, assume=a > 0)
    assert (shadow.constraints, shadow.multipliers(0)) == ((a * b >= 1,), {0: 1, 1: a})
    positive = sp.Symbol("k", positive=True)
    assert len(si.eliminate([positive * x >= 1, x <= b], x).cases) == 1
    capacity = log(1 + p / c)
    shadow = si.eliminate([capacity * x >= 1, x <= b], x, assume=[p > 0, c > 0])
    assert shadow.constraints == (b * capacity >= 1,)


def test_generic_says_what_it_assumed():
    shadow = si.eliminate([Eq(a * x + y, 1), Eq(x + a * y, b)], [x, y], generic=True)
    assert (shadow.constraints, shadow.assumed) == ((), Ne(a, 1) & Ne(a, -1))
    assert si.solve(Eq(a * x, b), x, generic=True).witness == {x: b / a}


def test_opaque_terms_keep_their_certificate():
    f, cost = sp.Function("f"), sp.IndexedBase("cost")
    shadow = si.eliminate([x <= f(t), x >= cost[1]], x)
    assert shadow.constraints == (cost[1] <= f(t),)
    assert si.verify(shadow.certificate)
    assert not shadow.is_empty


def test_a_cancelled_denominator_is_not_forgotten():
    assert si.eliminate(si.System.parse("a*x/a <= 1"), x).constraints == (Ne(a, 0),)


@pytest.mark.parametrize("splits", [0, 99], ids=["circuits", "steps"])
def test_multipliers_add_up_in_each_branch(splits):
    checked = 0
    for seed in range(6, 20):
        constraints, variables = random_problem(seed)
        with patch("symineq._runtime.tuning.FEW_SPLITS", splits):
            shadow = pickle.loads(pickle.dumps(si.eliminate(constraints, variables)))
        assert nx.is_directed_acyclic_graph(shadow.derivation)
        for (condition, rows, multipliers), point in product(shadow.branches, GRID[::3]):
            equations = [row for row in rows if isinstance(row, Eq)]
            where = sp.And(condition, *equations, sp.false not in rows)
            if oracle.at(constraints, point) and oracle.truth(where, point):
                for row, weights in zip(rows, multipliers, strict=True):
                    signed = [w for k, w in weights.items() if not isinstance(constraints[k], Eq)]
                    total = sum(w * oracle.excess(constraints[k]) for k, w in weights.items())
                    assert sp.expand((total - oracle.excess(row)).xreplace(point)) == 0
                    assert all(weight.xreplace(point) >= 0 for weight in signed)
                    checked += 1
    assert checked > 20


def random_problem(seed):
    random = Random(seed)
    variables = [x, y, z][: random.randint(1, 3)]
    rows = random.randint(2, 5 if seed < 20 else 4)
    return parametric_system(random, variables, [a, b], rows, 0.25, 4 + seed % 3), variables


@pytest.mark.parametrize("seed", range(6, 26))
def test_shadows_at_every_value(seed):
    constraints, variables = random_problem(seed)
    shadow = si.eliminate(constraints, variables)
    for point in GRID:
        fixed = oracle.at(constraints, point)
        expected = fixed is not None and oracle.feasible(fixed)
        assert oracle.truth(shadow.as_expr(), point) == expected
        met = [case for case in shadow.cases if oracle.truth(case.condition, point)]
        assert len(met) <= 1
        assert any(oracle.truth(sp.And(*case.constraints), point) for case in met) == expected


@pytest.mark.parametrize("seed", range(5))
def test_circuits_give_the_same_shadows_and_optima(seed):
    constraints, variables = random_problem(seed)
    with patch("symineq._runtime.tuning.FEW_SPLITS", 0):
        shadow = si.eliminate(constraints, variables).as_expr()
        best = si.maximize(variables[0], constraints, variables)
        with patch("symineq._runtime.tuning.FEW_POLYNOMIALS", 0):
            clauses = si.eliminate(constraints, variables)
    for point in GRID:
        fixed = oracle.at(constraints, point)
        assert oracle.truth(shadow, point) == (fixed is not None and oracle.feasible(fixed))
        assert oracle.truth(clauses.as_expr(), point) == oracle.truth(shadow, point)
        cases = [sp.And(condition, *rows) for condition, rows in clauses.cases]
        assert sum(oracle.truth(case, point) for case in cases) == oracle.truth(shadow, point)
        if oracle.truth(shadow, point):
            assert best.value.subs(point) == si.maximize(variables[0], fixed).value


@pytest.mark.parametrize("seed", range(20, 32))
def test_ranges_and_witnesses_at_every_value(seed):
    constraints, variables = random_problem(seed)
    solution = si.solve(constraints, variables)
    witness = solution.witness
    for point in GRID[::2]:
        fixed = oracle.at(constraints, point)
        expected = fixed is not None and oracle.feasible(fixed)
        met = [case for case in solution.cases if oracle.truth(case.condition, point)]
        assert len(met) == oracle.truth(solution.condition, point) == expected
        if expected:
            ranges = [r.as_expr().xreplace(point) for r in met[0].ranges.values()]
            assert oracle.equivalent(ranges, fixed)
            assert oracle.holds_at(fixed, {v: w.subs(point) for v, w in witness.items()})
            known = {k: v for k, v in point.items() if k in si.System(constraints).symbols}
            assert oracle.holds_at(fixed, solution.sample(known))


@pytest.mark.parametrize("seed", range(45, 52))
def test_optima_at_every_value(seed):
    constraints, variables = random_problem(seed)
    constraints += [variables[0] <= 3, variables[0] >= -3]
    objective = [a * variables[0], sum(variables) + b][seed % 2]
    best = si.maximize(objective, constraints, variables)
    for point in GRID[::2]:
        fixed = oracle.at(constraints, point)
        direct = fixed and si.maximize(objective.subs(point), fixed, variables)
        is_feasible = bool(direct) and direct.status != "infeasible"
        met = [piece for piece in best.pieces if oracle.truth(piece.region, point)]
        assert len(met) == oracle.truth(best.condition, point) == is_feasible
        if is_feasible:
            assert best.value.subs(point) == met[0].value.subs(point) == direct.value
            assert oracle.truth(sp.true & best.attained, point) == direct.attained
            if direct.attained:
                found = {v: value.subs(point) for v, value in best.point.items()}
                assert oracle.holds_at(fixed, found)
                assert objective.subs(point | found) == direct.value


def test_williams_value_function():
    b1, b2 = sp.symbols("b1 b2")
    x1, x2, x3 = SYMBOLS[:3]
    best = si.maximize(-4 * x1 + 5 * x2 + 3 * x3, williams(b1, b2)[1:], [x1, x2, x3])
    assert best.value == Min(7 * b1 / 3 + 8 * b2 / 3, 11 * b1 + 7 * b2, 5 * b2)
    assert (best.condition, best.attained) == ((b2 >= 0) & (b1 + b2 >= 0), True)
    assert sp.lambdify([b1, b2], best.value, "math")(3, 3) == 15
    assert best.subs({b1: 2, b2: 3}).duals[0] == Rational(7, 3)


def test_a_parameter_in_the_objective_gives_a_max():
    assert si.maximize(a * x, [x >= 0, x <= 1], x).value == Max(0, a)
    assert si.maximize(x, [sqrt(2) * x <= 2, x <= Rational(3, 2)]).point == {x: sqrt(2)}


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([x >= log(125) / log(5), x <= 3], True),
        ([x > log(125) / log(5), x <= 3], False),
        ([x > pi, x < Rational(355, 113)], True),
        ([x > sp.exp(pi * sqrt(163)), x < 262537412640768744], True),
        ([Eq(x**2, 2), x > 0], True),
        ([x * y > 1, x + y < 1, x > 0], False),
        ([x < log(1 + p), x > 5], True),
        ([sp.Function("f")(t) > x, x > 1], True),
    ],
)
def test_yes_or_no(constraints, expected):
    verdict = si.check(constraints)
    assert verdict.feasible is expected
    if expected:
        differences = [oracle.excess(constraint).subs(verdict.point) for constraint in constraints]
        assert all(difference.evalf(60, chop=1e-50) <= 0 for difference in differences)


def test_what_cannot_be_settled_raises():
    with pytest.raises(si.Undecided):
        si.check([x > sp.exp(p), x < p])
    with pytest.raises(si.Undecided, match="rigorous"):
        si.eliminate(sp.besselj(0, 1) * x >= 1, x).is_empty  # noqa: B018
    assert not si.check([x**2 + y**2 < 1, x**2 * y**2 > 1])


def test_terms_that_no_point_settles_are_undecided():
    time, whole = sp.Symbol("time"), sp.Symbol("whole", integer=True)
    call = sp.Function("f")(time)
    # At one time, a function and its derivative can have any two values.
    assert si.check([call.diff(time) > 1, call < 0])
    for constraints in ([sp.log(time) > time], [(-1) ** whole > 1]):
        with pytest.raises(si.Undecided):
            si.check(constraints, timeout=10)


def test_multipliers_cancel_where_the_rank_drops():
    """Only square or wide systems, mostly symbolic, have cofactors with a factor that vanishes."""
    from symineq._parametric import cofactors as circuits

    guards, cancelling = [], circuits._cancelling

    def watched(*arguments):
        guards.append(cancelling(*arguments))
        return guards[-1]

    for seed in range(25):
        random = Random(seed)
        constraints = [
            sp.Rel(
                sum(random.choice([a, -a, b, -b, 0, 0, 1, -1]) * v for v in (x, y, z)),
                random.choice([a, -b, 1, -1]),
                random.choice(["<=", "<=", "<", "=="]),
                evaluate=False,
            )
            for _ in range(random.randint(3, 4))
        ]
        with (
            patch("symineq._runtime.tuning.FEW_SPLITS", 0),
            patch.object(circuits, "_cancelling", watched),
        ):
            answer = si.eliminate(constraints, [x, y, z]).as_expr()
        for point in GRID:
            assert oracle.truth(answer, point) == oracle.feasible(oracle.at(constraints, point))
    assert sum(guard != {} for guard in guards) >= 20


def test_cofactors_keep_a_row_whose_coefficients_all_vanish():
    zero = sqrt(2) - 1 - sqrt(3 - 2 * sqrt(2))
    rows = [Eq((a - 1) * y, 0), 2 * y <= a]
    with patch("symineq._runtime.tuning.FEW_SPLITS", 0):
        hidden = si.eliminate([sp.Gt(zero * x, -a, evaluate=False), *rows], [y, x])
        assumed = si.eliminate([(b**2 - c**3) * x > -a, *rows], [y, x], assume=Eq(b**2, c**3))
    assert hidden.stats["method"] == assumed.stats["method"] == "cofactors"
    assert oracle.equivalent(hidden.as_expr(), a > 0)
    assert oracle.equivalent(assumed.as_expr(), a > 0)


def test_a_factored_condition_can_be_eliminated_from_again():
    best = si.maximize(Min(0, x + y), [(a > 0) | (y - b * x >= 1), b * y > b], [x, y])
    assert best.value == 0
    assert oracle.equivalent(best.condition, Ne(b, 0))
