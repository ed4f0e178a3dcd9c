"""Incidence, edges, volume, and generators with parameters."""

import pickle
import shutil
import subprocess
from itertools import combinations, product
from random import Random

import oracle
import polytopes
import pytest
import sympy as sp
from sympy import Eq, Matrix, Rational, sqrt
from sympy.abc import a, b, x, y, z

import symineq as si


def random_rows(random, variables, count, slopes=(0,), bounds=(0,)):
    rows = []
    for _ in range(count):
        left = sum((random.randint(-1, 1) + random.choice(slopes)) * v for v in variables)
        right = random.randint(0, 2) + random.choice(bounds)
        rows.append((Eq if random.random() < 0.08 else sp.Le)(left, right, evaluate=False))
    return rows


def test_incidence_and_edges_against_ranks():
    random, unbounded, with_lines = Random(0), 0, 0
    for turn in range(40):
        rows = random_rows(
            random, [x, y, z], random.randint(2, 9), [0, 0, sqrt(2)][: 2 + turn % 8 // 7]
        )
        found = si.generators(rows, [x, y, z])
        normals = [[(row.lhs - row.rhs).expand().coeff(v) for v in (x, y, z)] for row in rows]
        heights = [1] * len(found.vertices) + [0] * len(found.rays + found.lines)
        tight = [
            tuple(
                k
                for k, n in enumerate(normals)
                if not sp.expand(Matrix(n).dot(v) - h * rows[k].rhs)
            )
            for v, h in zip(found.vertices + found.rays + found.lines, heights, strict=True)
        ]
        assert list(found.incidence) == tight
        expected = [
            (i, j)
            for i, j in combinations(range(len(found.vertices + found.rays)), 2)
            if heights[i]
            and Matrix([normals[k] for k in {*tight[i]} & {*tight[j]}]).rank(simplify=True)
            == 2 - len(found.lines)
        ]
        assert list(found.edges) == expected
        unbounded, with_lines = unbounded + bool(found.rays), with_lines + bool(found.lines)
    assert unbounded >= 10 and with_lines >= 2


def test_the_edges_of_a_large_cube_survive_a_pickle():
    cube = si.generators({s: abs(s) <= 1 for s in sp.symbols("t:9")})
    assert len(cube.edges) == 9 * 2**8 and {*map(len, cube.incidence)} == {9}
    copy = pickle.loads(pickle.dumps(cube))
    assert (copy.edges, copy.incidence) == (cube.edges, cube.incidence)


@pytest.mark.skipif(not shutil.which("lrs"), reason="needs lrs")
def test_volumes_against_lrs():
    random, solid = Random(1), 0
    for _ in range(25):
        width = random.randint(2, 5)
        points = [random.choices(range(-2, 3), k=width) for _ in range(random.randint(3, 14))]
        hull = si.convex_hull(points)
        if si.dimension(hull) < width:
            assert si.volume(hull) == 0
            continue
        lines = [" ".join(map(str, [1, *point])) for point in points]
        text = "\n".join(["V-representation\nbegin", f"{len(points)} {width + 1} rational", *lines])
        output = subprocess.run(
            ["lrs"], input=f"{text}\nend\nvolume\n", capture_output=True, text=True
        )
        expected = Rational(output.stdout.split("Volume=")[1].split()[0])
        assert si.volume(hull) == expected == si.volume(list(hull))
        solid += 1
    assert solid >= 15


@pytest.mark.parametrize(
    "constraints, expected",
    [
        ([sum(map(abs, sp.symbols("t:6"))) <= 1], Rational(2**6, 720)),
        (si.convex_hull(polytopes.cut_points(4)), Rational(2, 45)),
        ([abs(x) <= 1, abs(y) <= 1, abs(x) + abs(y) <= sqrt(2)], 8 * sqrt(2) - 8),
        ([x > 0, x < 3, sp.Ne(x, 1)], 3),
        ([x >= 0], sp.oo),
        ([Eq(x, y)], 0),
        ([x > 0, x < 0], 0),
        ((Eq(x, y)) | ((abs(x) < 1) & (abs(y) < 1)), 4),
    ],
)
def test_known_volumes(constraints, expected):
    assert sp.expand(si.volume(constraints) - expected) == 0 or si.volume(constraints) == expected


def test_the_volume_of_a_union_counts_each_cell_once():
    random = Random(2)
    for _ in range(8):
        boxes = [[sorted(random.sample(range(5), 2)) for _ in "xy"] for _ in range(3)]
        cells = {cell for box in boxes for cell in product(*[range(*side) for side in box])}
        pieces = [(x >= i) & (x < j) & (y > k) & (y <= m) for (i, j), (k, m) in boxes]
        assert si.volume(sp.Or(*pieces)) == len(cells)


def directions(vectors):
    return {tuple(v / max(map(abs, vector)) for v in vector) for vector in vectors}


def compare_at(found, rows, values):
    """Returns whether vertices of the case have met, as they do on a wall."""
    expected = si.generators(si.System(rows).subs(values), [x, y])
    cases = [case for case in found.cases if oracle.truth(case.condition, values)]
    assert len(cases) == bool(expected.vertices)
    if not cases:
        return False
    ours = [[tuple(e.subs(values) for e in vector) for vector in each] for each in cases[0][1:]]
    if expected.lines:
        assert len(ours[2]) == len(expected.lines)
        assert si.convex_hull(*ours) == si.convex_hull(
            expected.vertices, expected.rays, expected.lines
        )
    else:
        assert set(ours[0]) == set(expected.vertices) and not ours[2]
        assert directions(ours[1]) == directions(expected.rays)
    return len(set(ours[0])) < len(ours[0])


def test_chambers_against_numbers():
    random, on_walls, several = Random(3), 0, 0
    for _ in range(14):
        rows = random_rows(random, [x, y], random.randint(3, 7), bounds=[0, a, b, -a, a - b])
        found = si.generators([*rows, a + b <= 9], [x, y])
        several += len(found.cases) > 2
        for point in random.sample([*product(range(-2, 3), repeat=2)], 12):
            on_walls += compare_at(found, rows, dict(zip((a, b), point, strict=True)))
    assert on_walls >= 15 and several >= 4


def test_symbolic_coefficients_against_numbers():
    random, several = Random(4), 0
    for _ in range(8):
        rows = random_rows(random, [x, y], random.randint(1, 4), [0, 0, 0, a], [0, 0, a])
        rows.append(a * x <= 2)
        found = si.generators(rows, [x, y])
        several += len(found.cases) > 2
        for value in (-2, -1, Rational(-1, 2), 0, Rational(1, 2), 1, 2, 5):
            compare_at(found, rows, {a: value})
    assert several >= 4


def test_volumes_with_parameters_against_numbers():
    random, positive = Random(5), 0
    for turn in range(6):
        rows = [*random_rows(random, [x, y], 3, bounds=[a, b, -a]), abs(x) <= 2, abs(y) < 2 + a]
        rows += [(x > b) | (y < 0)] * (turn % 2)
        found = si.volume(rows, [x, y])
        for _ in range(5):
            values = {a: random.randint(-2, 2), b: random.randint(-2, 2)}
            assert found.subs(values) == si.volume(si.System(rows).subs(values), [x, y])
            positive += bool(found.subs(values))
    assert positive >= 10


def test_parameters_that_are_tied_declared_or_assumed():
    p = sp.Symbol("p", positive=True)
    (case,) = si.generators([x >= 0, x <= p, x <= a, Eq(a, 2 * p)], x).cases
    assert {vertex[0].subs(a, 2 * p) for vertex in case.vertices} == {0, p}
    assert si.generators([x >= -1, x <= a**2, x <= -(a**2) - 2], x).cases == ()
    assert si.generators([x >= 0, x <= a, x <= 1], assume=a > 2).vertices == ((0,), (1,))
    assert si.generators([x >= 0, x <= sqrt(a)], x).cases[0].condition == (a >= 0)
    assert si.volume([(x >= 0) & sp.Ne(a, 1), x <= 2], x).subs(a, 1) == 0


def test_a_result_with_parameters():
    found = si.generators([x >= 0, x <= 1, x <= a], x)
    assert pickle.loads(pickle.dumps(found)) == found != si.generators([x >= 0, x <= a], x)
    assert "case 2" in str(found) and "cases=" in repr(found) and found._repr_latex_()
    for name in ("vertices", "incidence", "edges"):
        with pytest.raises(si.InputError, match="parameters"):
            getattr(found, name)
    with pytest.raises(si.InputError, match="strict"):
        si.generators([x >= 0, x < a], x)
    with pytest.raises(si.InputError, match="rational"):
        si.volume([x >= 0, a * x <= 1], x)


def test_a_disequality_may_leave_no_volume():
    found = si.volume([x >= 0, x <= 2, sp.Ne(a * x, b)], x)
    assert [found.subs({a: s, b: t}) for s, t in [(0, 0), (0, 1), (1, 0)]] == [0, 2, 2]
    with pytest.raises(si.NonlinearError):
        si.volume([x >= 0, x <= 2, sp.Ne(sp.Function("f")(x), 0)], x)


def test_an_unbounded_set_with_parameters_has_no_volume_where_it_is_flat():
    found = si.volume([x >= 0, y >= 0, y <= a], [x, y])
    assert [found.subs(a, value) for value in (-1, 0, 1)] == [0, 0, sp.oo]
    assert si.volume([x >= 0, Eq(y, a)], [x, y]) == 0
    assert si.volume([x >= a], x) == sp.oo


@pytest.mark.parametrize(
    "bound",
    [sp.Max(a, 1), sp.floor(a), 2 * sp.Abs(sp.floor(a)) - 1, sp.Piecewise((a, a > 1))],
    ids=str,
)
def test_a_bound_may_be_a_piecewise_function_of_the_parameters(bound):
    rows = [x >= 0, x <= bound]
    cases, length = si.generators(rows, x).cases, si.volume(rows, x)
    for value in [Rational(k, 2) for k in range(-3, 6)]:
        end = bound.subs(a, value)
        ends = {0, end} if end is not sp.nan and end >= 0 else set()
        met = [case for case in cases if oracle.truth(case.condition, {a: value})]
        assert {v.subs(a, value) for case in met for (v,) in case.vertices} == ends
        assert length.subs(a, value) == max(ends, default=0)
