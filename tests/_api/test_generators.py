from itertools import combinations
from random import Random

import oracle
import pytest
import sympy as sp
from sympy.abc import x, y
from systems import CHANDRU_RAO_CONE, SYMBOLS, degenerate_system, williams

import symineq as si


def closed_system(random, symbols):
    constraints = degenerate_system(random, symbols)
    return [sp.Le(*c.args, evaluate=False) if isinstance(c, sp.Lt) else c for c in constraints]


def test_chandru_rao_has_no_spurious_vertex():
    found = si.generators(CHANDRU_RAO_CONE)
    assert (found.vertices, set(found.rays), found.lines) == (((3, 3),), {(7, 2), (2, 1)}, ())


def test_empty_whole_and_strict_sets():
    assert si.generators([x <= 0, x >= 1]) == si.Generators((x,), (), (), ())
    assert si.generators([]) == si.Generators((), ((),), (), ())
    assert si.convex_hull([]).constraints == (sp.false,)
    assert si.convex_hull([], [(1, 0), (0, 1)], symbols=[x, y]).constraints == (x >= 0, y >= 0)
    with pytest.raises(si.InputError, match="strict"):
        si.generators(x < 1)
    with pytest.raises(si.InputError, match="rays have 1 coordinates"):
        si.convex_hull([(0, 0)], [(1,)])


@pytest.mark.parametrize("seed", range(3))
def test_generators_and_hull_are_inverse_and_minimal(seed):
    random = Random(seed)
    for _ in range(40):
        constraints = closed_system(random, SYMBOLS[:4])
        found = si.generators(constraints)
        hull = si.convex_hull(found.vertices, found.rays, found.lines, found.symbols)
        assert oracle.equivalent(hull, constraints)
        assert hull.constraints == si.simplify(constraints).constraints
        for ray in found.rays:
            fewer = set(found.rays) - {ray}
            assert si.convex_hull(found.vertices, fewer, found.lines, found.symbols) != hull


def test_vertices_against_brute_force():
    random = Random(5)
    symbols = SYMBOLS[:3]
    for _ in range(8):
        cuts = [c for c in closed_system(random, symbols) if not isinstance(c, sp.Eq)][:4]
        constraints = [*cuts, *[s >= -1 for s in symbols], sum(symbols) <= 2]
        A, b, _, _ = map(sp.Matrix, si.System(constraints).to_matrix())
        bases = [list(rows) for rows in combinations(range(A.rows), 3) if A[rows, :].det()]
        corners = [A[rows, :].LUsolve(b[rows, :]) for rows in bases]
        expected = {tuple(corner) for corner in corners if max(A * corner - b) <= 0}
        assert set(si.generators(constraints).vertices) == expected


def test_more_than_one_word_of_history():
    points = [(k, k**2, k**3) for k in range(150)]
    hull = si.convex_hull(points)
    assert len(hull) == 2 * len(points) - 4
    assert si.generators(hull).vertices == tuple(points)


def test_williams_projection_cone():
    assert set(si.projection_cone(williams(), SYMBOLS[:3])) == {
        (3, 7, 8, 13, 0, 0),
        (1, 11, 7, 0, 13, 0),
        (1, 0, 5, 9, 0, 7),
        (0, 1, 1, 0, 2, 1),
        (0, 0, 1, 1, 1, 2),
    }
