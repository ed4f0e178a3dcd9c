"""Operations on sets, against the membership of exact points and against z3."""

import pickle
from collections import Counter
from itertools import product
from random import Random

import oracle
import pytest
import sympy as sp
from sympy import And, Eq, Matrix, Or, Rational, sqrt
from sympy.abc import a, b, u, v, x, y

import symineq as si

GRID = [{x: Rational(i, 2), y: Rational(j, 2)} for i, j in product(range(-4, 5), repeat=2)]
SQUARE = si.System([x >= 0, x <= 1, y >= 0, y <= 1])


def random_set(random, pieces=2):
    """Small integers, so that the points of the grid often lie on a boundary."""

    def row():
        left = random.choice([x, y, x + y, x - y, 2 * x + y]) * random.choice([1, -1])
        return sp.Rel(left, random.randint(-1, 2), random.choice(["<="] * 6 + ["<"] * 3 + ["=="]))

    count = random.randint(1, pieces)
    return Or(*[And(*[row() for _ in range(random.randint(2, 4))]) for _ in range(count)])


def has(formula, point):
    return oracle.truth(formula, point)


@pytest.mark.parametrize("seed", range(12))
def test_boolean_operations_and_containment(seed):
    random = Random(seed)
    first, second = random_set(random), random_set(random)
    P = si.System(first)
    both, either, only = P.intersect(second), P.union(second), P.difference(second)
    for point in GRID:
        ours, theirs = has(first, point), has(second, point)
        found = [has(each.as_expr(), point) for each in (both, either, only)]
        assert found == [ours and theirs, ours or theirs, ours and not theirs]
    for point in random.sample(GRID, 6):
        assert (point in P) == has(first, point)
    assert P.is_subset(second, [x, y]) == oracle.implies([first], [second]) == only.is_empty
    assert both.is_subset(either)


def test_images_sums_and_differences():
    random, seen = Random(0), Counter()
    for _ in range(9):
        first, second = random_set(random), random_set(random, 1) & (abs(x) + abs(y) <= 1)
        matrix = Matrix(2, 2, lambda *_: random.randint(-1, 2))
        moved = matrix * Matrix([x, y]) + Matrix([1, 0])
        image = si.image(first, {x: moved[0], y: moved[1]}).as_expr()
        total = si.minkowski_sum(first, second, [x, y]).as_expr()
        core = si.minkowski_difference(first, second, [x, y]).as_expr()
        for point in random.sample(GRID, 8):
            back, on = ({s: point[s] + k * s for s in point} for k in (-1, 1))
            sources = [first, Eq(moved[0], point[x]), Eq(moved[1], point[y])]
            expected = (
                oracle.feasible(sources),
                oracle.feasible([second, first.subs(back, simultaneous=True)]),
                oracle.implies([second], [first.subs(on, simultaneous=True)]),
            )
            assert tuple(has(each, point) for each in (image, total, core)) == expected
            seen.update(enumerate(expected))
    assert len(seen) == 6 and min(seen.values()) >= 8


def test_the_closed_hull_of_a_union_reaches_as_far_in_each_direction():
    random, unions = Random(1), 0
    for _ in range(12):
        given = random_set(random, 3) | ((x > y) & (x < y))
        hull = si.convex_hull(given, symbols=[x, y])
        unions += isinstance(si.simplify(given).as_expr(), Or)
        assert oracle.implies([given], list(hull))
        for direction in (x, -y, x - y, y - 2 * x, 3 * x + y):
            ours, theirs = (si.maximize(direction, each, [x, y]) for each in (hull, given))
            assert (ours.value, ours.attained) == (theirs.value, ours.status == "optimal")
    assert unions >= 4


def test_a_hull_with_parameters_takes_no_ray_from_an_empty_piece():
    pieces = ((y >= 0) & (x >= 0) & (x <= a)) | (Eq(x, 2) & Eq(y, b))
    hull = si.convex_hull(pieces, symbols=[x, y])
    for values in ({a: -1, b: 0}, {a: 0, b: -1}, {a: 3, b: 1}):
        expected = si.convex_hull(pieces.subs(values), symbols=[x, y])
        assert oracle.equivalent(list(hull.subs(values)), list(expected))


def test_hulls_of_systems_and_of_irrational_pieces():
    assert set(si.convex_hull([SQUARE, SQUARE.subs(x, x - 2)])) == {x >= 0, x <= 3, y >= 0, y <= 1}
    assert si.convex_hull(((x > sqrt(2)) & (x < 2)) | Eq(x, 3)).constraints == (
        x >= sqrt(2),
        x <= 3,
    )
    assert si.convex_hull([x > 0, x < 0], rays=[[1]]).constraints == (sp.false,)


def test_parameters():
    assert si.image(SQUARE, {u: a * x}, assume=a > 0).as_expr() == (u >= 0) & (u <= a)
    assert si.image([x >= 0, x <= a], {u: 2 * x}, x).as_expr() == (u >= 0) & (u <= 2 * a)
    core = si.minkowski_difference(SQUARE, [abs(x) <= a, Eq(y, 0)], assume=a >= 0)
    assert oracle.equivalent(list(core), [x >= a, x <= 1 - a, y >= 0, y <= 1], [a >= 0])
    assert SQUARE.is_subset([x <= a], assume=a >= 1)
    assert not SQUARE.is_subset([x <= a], assume=a < 1)
    assert {x: 2} not in SQUARE and {x: a, y: a} in si.System([x <= y])
    for question in (lambda: SQUARE.is_subset([x <= a]), lambda: {x: 0} in SQUARE):
        with pytest.raises(si.Undecided, match=r"depends on [ay].*simplify\(ForAll"):
            question()
    with pytest.raises(si.InputError, match="a is a parameter"):
        si.image([x <= a], {a: x}, x)


def test_what_a_result_assumed_goes_with_it():
    below = si.eliminate([a * u >= x, u <= 1], u, assume=a > 0)
    assert below.is_subset([x <= 2 * a]) and below.union([x <= 0]).constraints == (x <= a,)
    with pytest.raises(si.InputError, match="violates what was assumed"):
        below.contains({x: 0, a: -1})


def test_points():
    n, p = sp.Symbol("n", integer=True), sp.Symbol("p", positive=True)
    assert {"x": 1, "y": 0.5, v: 7} in SQUARE and (1, 1) in SQUARE and Matrix([2, 0]) not in SQUARE
    assert {x: sqrt(2) - 1, y: 1 / sp.pi} in SQUARE and (x >= 0) in SQUARE
    assert {n: 0.5} not in si.System([n <= 1]) and {p: 0} not in si.System([p <= 1])
    assert {x: 0} not in si.System([1 / x >= 0])
    for point in ([0], {0, 1}, {x: "0", y: 0}, {3: 0}, {x: 0, "x": 1}):
        with pytest.raises(si.InputError):
            SQUARE.contains(point)


def test_integers_stay_integers():
    n = sp.Symbol("n", integer=True)
    doubled = si.image([n >= 0, n <= 2], {x: 2 * n})
    assert [{x: k} in doubled for k in (0, 1, 2, 4, 6)] == [True, False, True, True, False]


def test_results_are_projections_with_proofs():
    results = [
        SQUARE.difference([x >= y]),
        SQUARE.intersect({"cut": x + y <= 1}),
        si.image(SQUARE, {Matrix([x, y]).as_immutable(): Matrix([x + y, y])}),
        si.minkowski_sum(SQUARE, SQUARE),
        si.minkowski_difference(SQUARE, SQUARE.subs({x: 2 * x, y: 2 * y})),
    ]
    for result in results:
        assert result.symbols == (x, y) and si.verify(result.certify())
        assert pickle.loads(pickle.dumps(result)) == result
    assert results[1].multipliers(2) == {"cut": 1}


def test_dummies_of_one_name_are_different_coordinates():
    d, e = sp.Dummy("d"), sp.Dummy("d")
    box = [d >= 0, d <= 1, e >= 2, e <= 3]
    assert si.minkowski_sum(box, box).as_expr() == And(d >= 0, d <= 2, e >= 4, e <= 6)
    assert si.image(box, {d: e, e: d}).as_expr() == And(e >= 0, e <= 1, d >= 2, d <= 3)


def test_a_declaration_does_not_cut_an_image_or_a_sum_short():
    p, n, odd = (
        sp.Symbol("p", positive=True),
        sp.Symbol("n", integer=True),
        sp.Symbol("k", odd=True),
    )
    assert si.image([p <= 1], {p: p + 1}).as_expr() == (p > 1) & (p <= 2)
    assert si.image([Eq(n, 4)], {n: n / 2}).as_expr() == Eq(n, 2)
    for rows, mapping in [([p <= 1], {p: p - 5}), ([n >= 0], {n: n / 2}), ([x <= 1], {p: x})]:
        with pytest.raises(si.InputError, match="by declaration"):
            si.image(rows, mapping)
    with pytest.raises(si.InputError, match="k is odd by declaration"):
        si.minkowski_sum([odd >= 1], [odd >= 1])


def test_a_point_settles_indices_and_the_limits_of_sums():
    w, f, (i, n) = sp.IndexedBase("w"), sp.Function("f"), sp.symbols("i n", integer=True)
    total = si.System([sp.Sum(w[i], (i, 0, n)) <= 1])
    assert {n: 1, w[0]: 0, w[1]: 1} in total and {n: 1, w[0]: 1, w[1]: 1} not in total
    with pytest.raises(si.Undecided, match=r"w\[1\]"):
        total.contains({n: 1, w[0]: 0})
    assert {i: 0, w[0]: 1} in si.System([w[i] <= 1])
    apart = si.System([f(a) <= 1, f(0) >= 2])
    assert [{f(a): 0, f(0): 3, a: at} in apart for at in (0, 1)] == [False, True]
    assert {x: -sp.oo} not in si.System([x <= 1])
