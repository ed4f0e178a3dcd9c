import itertools
import os
import pickle
import subprocess
import sys
from random import Random
from unittest.mock import patch

import networkx as nx
import oracle
import pytest
import sympy as sp
from properties import PATHS, assert_multipliers_add_up, check_random_projection, path
from sympy import Eq, Rational
from sympy.abc import a, b, w, x, y
from systems import CHANDRU_RAO_CONE, SYMBOLS, degenerate_system, generic_system, williams, z

import symineq as si

x1, x2, x3 = SYMBOLS[:3]


def test_williams_bound_and_multipliers():
    shadow = si.eliminate(williams(), [x1, x2, x3])
    assert shadow.constraints == (z <= Rational(38, 3),)
    assert shadow.multipliers(0) == {0: 1, 1: Rational(7, 3), 2: Rational(8, 3), 3: Rational(13, 3)}
    assert shadow.explain().endswith("z <= 38/3   c0 + 7/3 c1 + 8/3 c2 + 13/3 c3")


def test_williams_with_symbolic_right_hand_sides():
    b1, b2 = sp.symbols("b1 b2")
    assert set(si.eliminate(williams(b1, b2), [x1, x2, x3])) == {
        3 * z <= 7 * b1 + 8 * b2,
        z <= 11 * b1 + 7 * b2,
        z <= 5 * b2,
        b1 + b2 >= 0,
        b2 >= 0,
    }


def test_chandru_rao_shadow():
    assert si.eliminate(CHANDRU_RAO_CONE, x1).constraints == (x2 >= 3,)


@pytest.mark.parametrize("name", PATHS)
@pytest.mark.parametrize("redundancy", ["none", "chernikov", "minimal"])
def test_chernikov_traps_in_every_order(name, redundancy):
    empty = [-x - y + z < 0, y <= 0, -y <= 0, y - z < 0, x + z < 0]
    half_line = [-x - y + z <= 0, y <= 0, -y + w <= 0, y - z <= 0, x + z + w <= 0]
    for order in itertools.permutations([x, y, z]):
        with path(name):
            options = {"order": order, "redundancy": redundancy}
            assert si.eliminate(empty, order, **options).constraints == (sp.false,)
            assert oracle.equivalent(si.eliminate(half_line, order, **options), w <= 0)


@pytest.mark.parametrize("seed", range(6))
def test_random_degenerate_systems(seed):
    random = Random(seed)
    for _ in range(20):
        check_random_projection(random)


@pytest.mark.parametrize("seed", range(12))
def test_pruning_between_steps_loses_no_row(seed):
    random = Random(seed)
    symbols = SYMBOLS[:6]
    if seed % 2:
        constraints = generic_system(random, symbols, 13, size=random.choice([1, 2, 9]))
    else:
        constraints = [c for c in degenerate_system(random, symbols, 40) if c.rhs >= 0][:15]
    unpruned = si.eliminate(constraints, symbols[:3], redundancy="chernikov")
    with path("pruned"):
        shadow = si.eliminate(constraints, symbols[:3], method="fourier")
    assert oracle.equivalent(shadow, unpruned)
    assert shadow.is_empty or oracle.is_minimal(shadow)
    for method in ("auto", "fourier", "hull"):
        assert shadow == si.eliminate(constraints, symbols[:3], method=method)


@pytest.mark.parametrize("widest", [0, 64], ids=["exact", "guided"])
@pytest.mark.parametrize("seed", range(5))
def test_hull_and_fourier_agree_on_degenerate_unbounded_and_strict_sets(seed, widest):
    random = Random(seed)
    for _ in range(8):
        symbols = SYMBOLS[: random.randint(4, 7)]
        centre = {symbol: random.randint(-1, 1) for symbol in symbols}
        rows = degenerate_system(random, symbols, 30)
        constraints = [row for row in rows if oracle.holds_at([row], centre)]
        variables = symbols[random.randint(1, 4) :]
        with patch("symineq._runtime.tuning.MOST_BATCHED_COLUMNS", widest):
            hull = si.eliminate(constraints, variables, method="hull")
        assert hull == si.eliminate(constraints, variables, method="fourier")
        assert_multipliers_add_up(hull, constraints)


def test_auto_turns_to_the_hull_when_rows_would_swell():
    constraints = generic_system(Random(0), SYMBOLS, 30)
    shadow = si.project(constraints, [x1, x2])
    assert shadow.stats["method"] == "hull"
    assert si.verify(shadow.certificate)
    for vertex in si.generators(shadow).vertices[::5]:
        assert oracle.holds_at(constraints, shadow.lift({x1: vertex[0], x2: vertex[1]}))


@pytest.mark.parametrize("factor", [10**9, 10**25, 10**400])
def test_rescaling_variables_beyond_int64_and_doubles_changes_nothing(factor):
    constraints = generic_system(Random(0), SYMBOLS[:5], 14)
    stretch = {x1: (factor + 1) * x1, x2: x2 / factor, x3: factor * x3 + factor**2}
    stretched = si.eliminate(si.System(constraints).subs(stretch), [x1, SYMBOLS[4]])
    assert stretched == si.simplify(si.eliminate(constraints, [x1, SYMBOLS[4]]).subs(stretch))


def test_redundancy_levels_shrink_in_turn():
    levels = ("none", "chernikov", "minimal")
    shadows = [si.eliminate(williams(), [x1, x2, x3], redundancy=level) for level in levels]
    assert len(shadows[0]) > len(shadows[1]) == 3 > len(shadows[2])
    for shadow in shadows:
        assert oracle.equivalent(shadow, z <= Rational(38, 3))
        assert_multipliers_add_up(shadow, williams())


def test_a_projection_is_true_when_it_has_a_point():
    assert si.eliminate(x <= y, x) and not si.eliminate([x < y, y < x], x)


def test_emptiness_is_exact_at_every_level():
    assert si.eliminate([x <= y, y <= 0, y >= 1], x, redundancy="none").is_empty


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([], []),
        ([sp.true], []),
        ([x <= sp.oo], []),
        ([sp.false, x >= 0], [sp.false]),
        ([x >= 0, y >= 0, x + y > 0], [x >= 0, y >= 0, x + y > 0]),
        ([x >= 0, y >= 0, x + 2 * y > 0, 3 * x + y > 0], [x >= 0, y >= 0, x + y > 0]),
        ([x > 0, y >= 0, x + y > 0], [x > 0, y >= 0]),
        ([x >= 0, y >= 0, x + y <= 0], [Eq(x, 0), Eq(y, 0)]),
        ([Eq(x, y), x <= 1, y <= 1], [Eq(y, x), x <= 1]),
        ([x >= 0.1, y >= 0.2, x + y <= 0.3], [Eq(x, Rational(1, 10)), Eq(y, Rational(1, 5))]),
    ],
)
def test_simplify(constraints, expected):
    assert list(si.simplify(constraints)) == expected


def test_both_directions_of_an_implicit_equation_have_multipliers():
    shadow = si.eliminate([x <= y, y <= 1, x >= 1], y)
    assert shadow.constraints == (Eq(x, 1),)
    assert (shadow.multipliers(0), shadow.multipliers(0, reverse=True)) == ({0: 1, 1: 1}, {2: 1})


def test_declared_signs_are_rows():
    p = sp.Symbol("p", positive=True)
    shadow = si.eliminate([p + y <= 4], p)
    assert shadow.constraints == (y < 4,)
    assert shadow.multipliers(0) == {0: 1, "p is positive": 1}
    assert str(si.project([p + y <= 4, y >= 0], p).constraints) == "(p > 0, p <= 4)"


def test_assumptions_simplify_and_are_not_repeated():
    constraints = [x >= 0, x <= a, x <= b, x >= 1 - a]
    assert set(si.eliminate(constraints, x, assume=[a <= b, a >= 0])) == {a >= Rational(1, 2)}
    assert si.eliminate(constraints, x, assume=[a >= 1, b >= 0]).constraints == ()
    assert si.eliminate(constraints, x, assume=a < 0).is_empty


@pytest.mark.parametrize("seed", range(4))
def test_random_assumptions(seed):
    random = Random(seed)
    for _ in range(25):
        constraints = degenerate_system(random, SYMBOLS[:4], 6)
        facts = degenerate_system(random, SYMBOLS[1:4], 3)
        if oracle.feasible(facts):
            shadow = si.eliminate(constraints, x1, assume=facts)
            assert oracle.equivalent(shadow, oracle.shadow(constraints, [x1]), given=facts)
            assert shadow.is_empty or oracle.is_minimal(shadow, given=facts)
            assert si.verify(shadow.certificate)


def test_output_is_the_same_for_every_hash_seed():
    program = (
        "import symineq as si, sympy as sp; u, v, w = sp.symbols('u v w');"
        "print(si.project({u + v <= w, u - v >= -1, w <= 3, v >= 0, u > 0}, {v, u}).explain())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_derivation_shows_the_rows_that_williams_discards():
    graph = si.eliminate(williams(), [x1, x2, x3], order=[x1, x2, x3]).derivation
    assert nx.is_directed_acyclic_graph(graph)
    rows = dict(graph.nodes(data=True))
    by_rule = {row["history"] for row in rows.values() if row["discarded"] == "r+1"}
    assert frozenset({0, 1, 2, 3}) in by_rule
    (output,) = [row for row in rows.values() if row["output"] == 0]
    assert (output["history"], output["eliminated"], output["step"]) == ({0, 1, 2, 3}, x3, 3)
    for node, row in rows.items():
        if row["rule"] != "input":
            edges = graph.in_edges(node, data="weight")
            total = sum(weight * oracle.excess(rows[p]["constraint"]) for p, _, weight in edges)
            assert total == oracle.excess(row["constraint"])


def test_large_runs_keep_ancestors_only_unless_traced():
    constraints = generic_system(Random(1), SYMBOLS[:5], 16)
    graph = si.eliminate(constraints, SYMBOLS[:3], method="fourier").derivation
    leaves = [row for node, row in graph.nodes(data=True) if not graph.out_degree(node)]
    assert all(row["output"] is not None or row["rule"] == "input" for row in leaves)
    assert len(si.eliminate(constraints, SYMBOLS[:3], trace=True).derivation) > 2 * len(graph)


def test_long_sparse_chain():
    chain = sp.symbols("t0:1500")
    constraints = [sp.Le(s + 1, t, evaluate=False) for s, t in itertools.pairwise(chain)]
    shadow = si.project(constraints, [chain[0], chain[-1]])
    assert shadow.constraints == (chain[0] - chain[-1] <= -1499,)
    assert pickle.loads(pickle.dumps(shadow)).multipliers(0) == dict.fromkeys(range(1499), 1)


def test_lift():
    shadow = si.eliminate(williams(), [x1, x2, x3])
    point = shadow.lift({z: Rational(38, 3)})
    assert point == {x1: 0, x2: Rational(7, 3), x3: Rational(1, 3), z: Rational(38, 3)}
    with pytest.raises(si.InputError, match="violates z <= 38/3"):
        shadow.lift({z: 13})
    with pytest.raises(si.InputError, match="no value for z"):
        shadow.lift({})
