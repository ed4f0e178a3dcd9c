"""Each route of the projector, forced on small inputs and compared with Fourier's method."""

import pickle
from itertools import pairwise
from random import Random
from unittest.mock import patch

import networkx as nx
import oracle
import pytest
import sympy as sp
from properties import assert_multipliers_add_up
from systems import SYMBOLS, degenerate_system, generic_system

import symineq as si
from symineq._lp.separation import SeparationOracle
from symineq._polyhedra.hull.images import ImageHull
from symineq._polyhedra.hull.sparse_hull import SparseHull
from symineq._polyhedra.redundancy import clarkson
from symineq._polyhedra.redundancy.neighbourhoods import _Neighbourhoods


def tuned(**thresholds):
    return patch.multiple("symineq._runtime.tuning", **thresholds)


def spy(owner, name):
    return patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


def feasible_system(random, symbols, is_closed=False):
    centre = {symbol: random.randint(-1, 1) for symbol in symbols}
    rows = [row for row in degenerate_system(random, symbols, 24) if oracle.holds_at([row], centre)]
    return [sp.Le(*r.args, evaluate=False) if is_closed and r.rel_op == "<" else r for r in rows]


def assert_is_the_projection(found, constraints, variables):
    assert found == si.eliminate(constraints, variables, method="fourier")
    copy = pickle.loads(pickle.dumps(found))
    assert_multipliers_add_up(copy, constraints)
    assert nx.is_directed_acyclic_graph(found.derivation)
    assert si.verify(found.certificate)


def test_the_route_through_generators():
    random, with_strict_rows = Random(0), 0
    for turn in range(40):
        symbols = SYMBOLS[: random.randint(3, 5)]
        constraints, variables = feasible_system(random, symbols), symbols[random.randint(1, 3) :]
        forced = tuned(TEXTBOOK_ROWS=0, HEAD_START_OVER_IMAGES=-1e9)
        with forced, spy(ImageHull, "_nodes") as route:
            found = si.eliminate(constraints, variables)
        if route.called:
            assert_is_the_projection(found, constraints, variables)
            assert turn % 5 or found.certify()
            with_strict_rows += any(row.rel_op in "<>" for row in found)
    assert with_strict_rows >= 3


@pytest.mark.parametrize("highs_above", [-1, 10**9], ids=["guided", "exact"])
def test_the_hull_of_a_model_as_it_is_given(highs_above):
    random, empty, flat, taken = Random(1), 0, 0, 0
    for turn in range(40):
        symbols = SYMBOLS[: random.randint(4, 6)]
        constraints, variables = feasible_system(random, symbols, True), symbols[3:]
        constraints += [sp.Eq(symbols[-1] + symbols[0], 2 * symbols[-2] + random.randint(-2, 2))]
        forced = tuned(FEWEST_HIDDEN_IN_A_MODEL=0, SUBSTITUTION_WORK=0, HIGHS_ABOVE=highs_above)
        with forced, spy(SparseHull, "rows") as route:
            found = si.eliminate(constraints, variables)
        assert_is_the_projection(found, constraints, variables)
        assert turn % 8 or found.certify()
        if route.called:
            taken, empty = taken + 1, empty + found.is_empty
            flat += any(isinstance(row, sp.Eq) for row in found)
    assert taken > 25 and empty and flat


@pytest.mark.parametrize("share_worth_pruning", [0, 1])
def test_pruning_by_programs_on_the_input(share_worth_pruning):
    random, dropped = Random(4), []

    def are_slack(oracle, rows, are_slack=SeparationOracle.are_slack):
        found = are_slack(oracle, rows)
        dropped.append(found.sum())
        return found

    for turn in range(18):
        symbols = SYMBOLS[: random.randint(4, 5)]
        generic = generic_system(random, symbols, random.randint(12, 18))
        constraints = feasible_system(random, symbols) if turn % 2 else generic
        if turn % 6 == 0:
            # The polyhedron gets a line, and long numbers.
            moved = symbols[0] + (10**20 + 1) * SYMBOLS[6]
            constraints = [row.subs(symbols[0], moved) for row in constraints]
        expected = si.eliminate(constraints, symbols[2:], method="hull")
        forced = tuned(
            TEXTBOOK_ROWS=0,
            FEWEST_THINNED_ROWS=0,
            THINNING_RATIO=0,
            NEVER_PRUNED_BELOW=0,
            FIRST_SLACK_BATCH=2,
            MOST_POOLED_VERTICES=6,
            SHARE_WORTH_PRUNING=share_worth_pruning,
        )
        with forced, patch.object(SeparationOracle, "are_slack", are_slack):
            found = si.eliminate(constraints, symbols[2:], method="fourier")
        assert found == expected
        assert_multipliers_add_up(found, constraints)
    assert sum(dropped) > 200


def test_rows_that_differ_beyond_the_precision_of_floats():
    """Tangents of a parabola are all needed. Each sum of two neighbours is not."""
    x, y = SYMBOLS[:2]
    places = [sp.Rational(k, 10**30) + centre for centre in (-1, 0, 2) for k in range(8)]
    sides = [2 * t * x - y - t**2 for t in places]
    sums = [first + second for first, second in pairwise(sides)]
    with patch.object(clarkson, "implied_by_few", side_effect=clarkson.implied_by_few) as route:
        found = si.simplify([side <= 0 for side in sides + sums])
    assert route.called and len(found) == len(sides)
    assert oracle.equivalent(found.as_expr(), [side <= 0 for side in sides])


def test_floats_settle_a_polytope_whose_axes_differ_greatly_in_scale():
    rows = list(si.convex_hull([[t**k for k in range(1, 9)] for t in range(20, 260, 20)]))
    with patch.object(clarkson._FacetSearch, "_exactly") as exact_programs:
        assert len(si.simplify(rows)) == 105 and not exact_programs.called


def test_for_all_over_a_polytope_is_a_maximum_for_each_row():
    random, noise, kept = Random(2), SYMBOLS[:6], SYMBOLS[6:]
    polytope = [*generic_system(random, noise, 8), *[s * k <= 3 for s in noise for k in (1, -1)]]
    parts = [(row.lhs, random.randint(1, 3) * kept[0] - kept[1]) for row in polytope[:3]]
    parts = [(first + sum(noise), second) for first, second in parts]
    robust = sp.And(*[first + second <= 50 for first, second in parts])
    with patch.object(ImageHull, "grow") as other_route:
        found = si.simplify(si.ForAll(noise, sp.Implies(sp.And(*polytope), robust)))
    expected = [si.maximize(first, polytope).value + second <= 50 for first, second in parts]
    assert oracle.equivalent(found.as_expr(), expected) and not other_route.called


def test_pruning_by_neighbourhoods():
    random, outcomes = Random(3), set()
    symbols = sp.symbols("t:14")

    def settle(system, index, settle=_Neighbourhoods.settle):
        found = settle(system, index)
        outcomes.add(found if isinstance(found, bool) else "implied")
        return found

    for _ in range(12):
        rows = [s * k <= random.randint(3, 12) for s in symbols for k in (1, -1)]
        for start in random.choices(range(12), k=22):
            near = random.sample(symbols[start : start + 3], random.randint(2, 3))
            left = sum(random.choice([1, -1, 2]) * s for s in near)
            rows.append(sp.Rel(left, random.randint(1, 9), random.choice(["<=", "<=", "<"])))
        expected = si.simplify(rows)
        forced = tuned(MOST_DENSE_COLUMNS=0, NEIGHBOURHOOD_RATIO=random.choice([1, 4]))
        with forced, patch.object(_Neighbourhoods, "settle", settle):
            assert si.simplify(rows) == expected
    assert outcomes == {True, False, "implied"}
    assert oracle.equivalent(expected, rows) and oracle.is_minimal(expected)
