"""Each way to the rays of a cone, forced on small inputs."""

from random import Random
from unittest.mock import patch

import polytopes
import pytest
from systems import SYMBOLS, degenerate_system

import symineq as si
from symineq._linalg import adjacency
from symineq._polyhedra import double_description, rays
from symineq._polyhedra.sections import Section

_LARGE = {"WORK_BEFORE_SYMMETRY": -1e9, "WORK_BEFORE_REORDERING": 0}
# The thresholds that force each way, and a function that only that way calls.
WAYS = {
    "hashed": ({"FEWEST_RAYS_A_SIDE": 1}, adjacency, "_pairs_one_apart"),
    "tabulated": (
        {"FEWEST_RAYS_A_SIDE": 1, "RAYS_IN_THE_FIRST_TABLE": 2, "PAIRS_A_TASK": 9},
        adjacency,
        "_with_just_two",
    ),
    "split by cuts": (
        {"FEWEST_RAYS_A_SIDE": 1, "FEWEST_SPLIT_UNIONS": 0}
        | dict.fromkeys(["RAYS_IN_THE_FIRST_TABLE", "MOST_RAYS_IN_A_TABLE"], 4),
        adjacency,
        "has_bit",
    ),
    "outermost first": ({"SCATTERED_ABOVE": 0}, double_description, "whitened"),
    "decomposed": (_LARGE | {"WORK_OF_A_CLASS": 0}, rays, "ray_classes"),
    "reordered": (_LARGE | {"REORDERING_RATIO": 0}, rays, "row_order"),
    "pruned": (_LARGE | {"WORK_OF_PRUNING": 0, "WORK_OF_A_CLASS": 1}, Section, "minimal"),
}


@pytest.fixture(params=WAYS)
def way(request):
    """A function that makes a call that way. The way must be taken several times."""
    thresholds, owner, name = WAYS[request.param]
    calls, original = [], getattr(owner, name)

    def counted(*arguments):
        calls.append(name)
        return original(*arguments)

    def forced(function, *arguments):
        tuning = patch.multiple("symineq._runtime.tuning", **thresholds)
        with tuning, patch.object(owner, name, counted):
            return function(*arguments)

    yield forced
    assert len(calls) >= 5


def test_against_brute_force_and_the_plain_way(way):
    random = Random(1)
    for turn in range(15):
        width = random.randint(2, 4)
        points = polytopes.symmetric_points(random, width, most=10)
        if turn % 3 == 0:
            points = sorted(
                {*points, *[tuple(random.choices(range(-1, 2), k=width)) for _ in "12"]}
            )
        points = polytopes.skewed(random, points)
        hull = way(si.convex_hull, points)
        found = []
        for row, bound in zip(*hull.to_matrix()[:2], strict=True):
            slacks = [bound - sum(a * v for a, v in zip(row, p, strict=True)) for p in points]
            assert min(slacks) == 0
            found.append(frozenset(k for k, slack in enumerate(slacks) if slack == 0))
        assert len(found) == len(set(found)) and set(found) == polytopes.facets(points)
        assert list(way(si.generators, hull).vertices) == sorted(polytopes.vertices(points))

        rows = [row for row in degenerate_system(random, SYMBOLS[:5], 12) if row.rel_op != "<"]
        plain = si.generators(rows)
        assert way(si.generators, rows) == plain
        groups = plain.vertices, plain.rays, plain.lines, plain.symbols
        assert way(si.convex_hull, *groups) == si.convex_hull(*groups)
    assert len(way(si.convex_hull, polytopes.cut_points(5))) == 56
    assert way(si.convex_hull, polytopes.cut_points(4)).certify()
    metric = si.convex_hull(polytopes.cut_points(5)).constraints[:25]
    assert way(si.generators, metric) == si.generators(metric)


def test_the_row_limit_holds_when_orbits_are_listed(tmp_path):
    with pytest.raises(si.LimitExceeded):
        si.convex_hull(polytopes.cut_points(6), checkpoint=tmp_path / "run", max_rows=300)
