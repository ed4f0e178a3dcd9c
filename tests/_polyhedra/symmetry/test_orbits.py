"""Orbits against brute force and published counts."""

import pickle
from collections import Counter
from itertools import combinations, product
from random import Random
from unittest.mock import patch

import polytopes
import pytest
import sympy as sp
from sympy.abc import x, y, z
from systems import SYMBOLS

import symineq as si
from symineq._polyhedra import orbits, rays
from symineq._runtime import tuning


@pytest.fixture(params=["default", "decomposed", "dual"])
def route(request, monkeypatch):
    """Makes small cones take the way of large ones, and checks that they did."""
    if request.param == "decomposed":
        monkeypatch.setattr(tuning, "WORK_OF_A_CLASS", 0)
    if request.param == "dual":
        monkeypatch.setattr(tuning, "MOST_COLOURED_NORMALS", 0)
    with (
        patch.object(rays, "ray_classes", wraps=rays.ray_classes) as decomposed,
        patch.object(orbits, "pointed_section", wraps=orbits.pointed_section) as dual,
    ):
        yield request.param
    assert {"decomposed": decomposed.call_count, "dual": dual.call_count}.get(request.param, 9) > 3


def sizes(found):
    return sorted(orbit.size for orbit in found)


def test_orbits_against_brute_force_in_any_coordinates(route):
    random, orders = Random(0), Counter()
    for _ in range(12):
        given = polytopes.symmetric_points(random, random.randint(2, 4), most=8)
        points = polytopes.vertices(given)
        group = list(polytopes.symmetries(points))
        orders[len(group)] += 1
        place = dict(zip(given, polytopes.skewed(random, given, random.randint(0, 1)), strict=True))
        images = [place[point] for point in points]
        symbols = SYMBOLS[: len(images[0])]
        system = list(si.convex_hull(list(place.values()), symbols=symbols))

        expected = polytopes.orbits(polytopes.facets(points), group)
        for found in si.facet_orbits(points=list(place.values())), si.facet_orbits(system):
            met = set()
            for row, size in found:
                assert row in system
                slacks = [(row.lhs - row.rhs).xreplace(dict(zip(symbols, p))) for p in images]  # noqa: B905
                tight = frozenset(k for k, slack in enumerate(slacks) if slack == 0)
                met |= {orbit for orbit in expected if tight in orbit and len(orbit) == size}
            assert met == expected and len(found) == len(expected)

        expected = polytopes.orbits([{k} for k in range(len(points))], group)
        found = si.vertex_orbits(si.convex_hull(images))
        members = [{images.index(vertex)} for vertex, _ in found]
        assert polytopes.orbits(members, group) == expected
        assert [size for _, size in found] == [len({p[k] for p in group}) for (k,) in members]
    assert len(orders) > 4


def test_a_projective_symmetry_is_not_an_affine_one():
    kite = [(0, 0), (1, 0), (0, 1), (2, 2)]
    assert sizes(si.facet_orbits(points=kite)) == [2, 2]
    assert sizes(si.vertex_orbits(si.convex_hull(kite))) == [1, 1, 2]
    assert sizes(si.facet_orbits(points=[(0, 0), (1, 0), (0, 1), (2, 3)])) == [1, 1, 1, 1]


def test_published_counts():
    """The cut polytope on 6 nodes (Deza and Laurent), and CHSH beside positivity."""
    assert sizes(si.facet_orbits(points=polytopes.cut_points(6))) == [80, 96, 192]
    bell = [(a, b, c, d, a * c, a * d, b * c, b * d) for a, b, c, d in product((0, 1), repeat=4)]
    assert sizes(si.facet_orbits(points=bell)) == [8, 16]


def test_a_cone_keeps_its_orbits_in_other_coordinates():
    """The metric cone on 5 points has 15 cuts and 10 other rays, under the 120 relabellings."""
    pairs = list(combinations(range(5), 2))
    symbols = sp.symbols("d:10")
    for mix in (0, 1):
        distance = {p: (k + 1) * symbols[k] + mix * sum(symbols[:k]) for k, p in enumerate(pairs)}
        triangles = [[distance[p] for p in combinations(t, 2)] for t in combinations(range(5), 3)]
        rows = [2 * side <= sum(sides) for sides in triangles for side in sides]
        assert sizes(si.vertex_orbits(rows, rays=True)) == [5, 10, 10]
        assert sizes(si.facet_orbits(rows)) == [30]
        assert si.vertex_orbits(rows) == (si.Orbit((0,) * 10, 1),)


def test_unbounded_flat_and_empty_sets():
    assert sizes(si.facet_orbits([x >= 0, y >= 0, x + 3 * y >= 1])) == [1, 2]
    assert sizes(si.facet_orbits([x >= 0, y >= 0, y <= 1])) == [1, 2]
    assert sizes(si.facet_orbits([x + y >= 0, x + y <= 1])) == [2]
    assert sizes(si.facet_orbits([x >= 0, y >= 0, z >= 0, sp.Eq(x + 2 * y + 3 * z, 1)])) == [3]
    assert si.facet_orbits([x >= 1, x <= 0]) == si.vertex_orbits([x >= 1, x <= 0]) == ()
    assert si.facet_orbits(points=[]) == si.facet_orbits(points=[(1, 2)]) == ()
    assert si.vertex_orbits([x >= 1, x <= 1]) == (si.Orbit((1,), 1),)


@pytest.mark.parametrize("work", [0, tuning.WORK_FOR_FEW_IMAGES])
def test_the_orbits_of_a_projection(work, monkeypatch):
    monkeypatch.setattr(tuning, "WORK_FOR_FEW_IMAGES", work)
    u, v = sp.symbols("u v")
    square = [-u <= x, x <= u, -v <= y, y <= v, u + 2 * v <= 1]
    assert si.facet_orbits(square, [x, y]) == (si.Orbit(x + 2 * y <= 1, 4),)


def test_an_orbit_is_pickled():
    found = si.facet_orbits([x >= 0, y >= 0, x + y <= 1])
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either constraints or points"),
        ({"constraints": [x >= 0], "points": [(0,)]}, "either constraints or points"),
        ({"points": [(0,)], "onto": x}, "goes with constraints"),
        ({"constraints": [x >= 0], "symbols": [x]}, "coordinates of `points`"),
        ({"constraints": [x > 0]}, "strict"),
        ({"points": [(0,), (sp.sqrt(2),)]}, r"sqrt\(2\)"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(si.InputError, match=message):
        si.facet_orbits(**arguments)
