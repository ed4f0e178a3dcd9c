import pickle
from itertools import combinations, permutations, product

import oracle
import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Min, Rational, oo
from sympy.abc import a, b, c, d, h, r, u, x, y

import symineq as si

i, j = sp.symbols("i j", integer=True)


def atoms(expression):
    nodes = list(sp.preorder_traversal(expression))
    members = [m for node in nodes if isinstance(node, Min | Max) for m in node.args]
    return sum(not isinstance(m, Min | Max) for m in members) + sum(n.is_Relational for n in nodes)


def test_a_union_gives_a_minimum_of_maxima():
    first, second, starts, ends = (sp.symbols(f"{name}1:4") for name in "abst")
    rows = [start >= 0 for start in starts] + [
        h >= t + v for t, v in zip(ends, second, strict=True)
    ]
    rows += [t >= s + v for t, s, v in zip(ends, starts, first, strict=True)]
    for (m, n), (times, lengths) in product(
        combinations(range(3), 2), [(starts, first), (ends, second)]
    ):
        rows.append((times[m] + lengths[m] <= times[n]) | (times[n] + lengths[n] <= times[m]))
    best = si.minimize(h, rows, [*starts, *ends, h], assume=[v > 0 for v in first + second])
    paths = {
        frozenset(
            sum(first[m] for m in order[: k + 1]) + sum(second[m] for m in order[k:])
            for k in range(3)
        )
        for order in permutations(range(3))
    }
    assert isinstance(best.value, Min)
    assert {frozenset(member.args) for member in best.value.args} == paths


def test_a_weighted_absolute_value_goes_through_its_epigraph():
    best = si.minimize(Abs(x + u) + r * Abs(u), Abs(u) <= 1, u, assume=r > 0)
    expected = sp.Piecewise((Abs(x), r > 1), (Max(r * Abs(x), Abs(x) + r - 1), True))
    assert oracle.implies([r > 0], Eq(best.value, expected, evaluate=False))
    assert atoms(best.value) <= 7


def test_a_maximum_of_parameters_splits_up_front():
    best = si.maximize(x * Max(a, 0) + y * Max(b, 0), [x >= 0, y >= 0, Eq(x + y, 1)], [x, y])
    assert set(best.value.args) == {0, a, b}
    assert isinstance(best.value, Max)


def test_bounded_integers_are_tried_in_turn():
    rows = [a * i + j <= 3, i >= 0, i <= 2, j >= 0, j <= 2]
    best = si.maximize(3 * i + 2 * j, rows, [i, j], assume=a > 0)
    for value in (Rational(k, 4) for k in range(1, 16)):
        gains = [3 * m + 2 * n for m, n in product(range(3), repeat=2) if value * m + n <= 3]
        assert best.value.subs(a, value) == max(gains)
        assert (3 * best.point[i] + 2 * best.point[j]).subs(a, value) == max(gains)
    with pytest.raises(si.InputError, match="bound them by numbers"):
        si.maximize(2 * x - 5 * i, [x <= 4 * i + a, x <= b * i], [x, i])


def test_lexicographic_optima():
    rows = [x + y <= 3, x <= 2, y <= 2]
    assert si.maximize([x + y, x], rows).value == (3, 2)
    assert si.maximize([x + y, y], rows).point == {x: 1, y: 2}
    assert si.maximize([x], rows).value == (2,)
    best = si.maximize([x + y, -x], [x + y <= a, *rows[1:]], [x, y])
    assert best.value == (Min(4, a), Max(-2, 2 - a))
    assert best.subs(a, 3).value == (3, -1)
    assert pickle.loads(pickle.dumps(best)).pieces == best.pieces
    assert str(best) == "maximum   x + y = Min(4, a)\nthen         -x = Max(-2, 2 - a)"


def test_nothing_follows_a_value_that_is_not_attained():
    assert si.maximize([x, y], [x < 1, y <= 1]).value == (1, -oo)
    assert si.minimize([x, y], [x >= 1, y <= 1]).value == (1, -oo)
    best = si.maximize([x, y], [x < 1, x <= a, y <= x], [x, y])
    assert [best.value[1].subs(a, v) for v in (0, 2)] == [0, -oo]
    assert best.attained == (a < 1)
    assert si.maximize([x, y], [x <= 0, x >= 1]).value is None
    with pytest.raises(si.InputError, match="empty"):
        si.maximize([], [x <= 1])


def test_feautriers_lexicographic_minimum():
    m, n, k = sp.symbols("m n k", integer=True)
    best = si.minimize([i, j], [i >= 0, i <= m, j >= 0, j <= n, Eq(2 * i + j, k)], [i, j])
    for values in product(range(3), range(4), range(7)):
        point = dict(zip((m, n, k), values, strict=True))
        found = [
            (p, q)
            for p, q in product(range(3), range(4))
            if p <= values[0] and q <= values[1] and 2 * p + q == values[2]
        ]
        assert bool(best.condition.subs(point)) == bool(found)
        assert not found or tuple(value.subs(point) for value in best.value) == min(found)


def test_explanations_give_a_sum_for_each_piece():
    text = si.maximize(a * x + y, {"cap": x + y <= b, "x": x >= 0, "y": y >= 0}, [x, y]).explain()
    assert "a*x + y <= a*b   a cap + (a - 1) y" in text
    assert "a*x + y <= b   cap + (1 - a) x" in text
    plan = {"wood": 2 * x + y <= 4, "time": x + 3 * y <= 6}
    assert si.maximize(x + y, plan).explain().endswith("x + y <= 14/5   2/5 wood + 1/5 time")
    assert "x + y is unbounded" in si.minimize(x + y, plan).explain()
    assert "c0 + c1 gives 0 <= -1" in si.minimize(x, [x <= 0, x >= 1]).explain()
    assert "no single sum" in si.maximize(i, 2 * i <= 3).explain()


def test_branches_that_say_the_same_are_shown_once():
    alike = si.eliminate([a * x <= 1, b * y <= 1, c <= d], [x, y])
    assert len(alike.branches) == 9
    assert alike.explain().endswith("Always\n  c <= d   c2\nResult\n  c <= d")
    text = si.eliminate([a * x <= 1, x >= b, h * y <= 1, c <= d], [x, y]).explain()
    assert "In every case\n  c <= d   c3\nWhere a <= 0" in text
    assert text.count("Where") == 2


def test_a_game_with_symbolic_payoffs():
    game = si.solve_game([[a, b], [c, d]])
    assert atoms(game.value) <= 15
    for values in product((0, 1, 3), repeat=4):
        point = dict(zip((a, b, c, d), values, strict=True))
        payoff = sp.Matrix(2, 2, values)
        value = si.solve_game(payoff).value
        row, column = (sp.Matrix(s).subs(point) for s in (game.row_strategy, game.column_strategy))
        assert game.value.subs(point) == min(row.T * payoff) == max(payoff * column) == value
        assert sum(row) == sum(column) == 1


def test_minimax_with_parameters():
    fit = si.minimax([Eq(x * k * h + y, (k * h) ** 2) for k in range(3)], [x, y], assume=h > 0)
    assert (fit.x, fit.error, fit.active) == ((2 * h, -(h**2) / 2), h**2 / 2, None)
    middle = si.minimax([[1], [1]], [a, b])
    assert middle.x == (a / 2 + b / 2,)
    assert oracle.implies([], Eq(middle.error, Abs(a - b) / 2, evaluate=False))


@pytest.mark.parametrize("assume", [[], [a < 0], [a > 0]])
def test_an_implicit_equality_gets_no_negative_multiplier(assume):
    rows = [x <= 1, x >= 1, y <= a * x]
    (branch,) = si.eliminate(rows, x, assume=assume).branches
    (weights,) = branch.multipliers
    excesses = [row.lts - row.gts for row in rows]
    assert sp.expand(sum(weight * excesses[k] for k, weight in weights.items())) == y - a
    assert all(si.prove(weight >= 0, assume) for weight in weights.values())


def test_the_point_of_bounded_integers_with_a_floor():
    m, n = sp.symbols("m n", integer=True)
    rows = [m + sp.floor(n / 2) >= 0, n >= 0, n <= 2, m >= -1, m <= 1]
    best = si.minimize(a * m + n, rows, [n, m])
    for value in (-3, 0, 1, 3):
        point = {k: v.subs(a, value) for k, v in best.point.items()}
        assert all(row.subs(point) for row in rows)
        assert value * point[m] + point[n] == min(0, value, 2 - value)


def test_a_bound_is_no_negative_over_a_negative():
    cases = si.solve([x * (a + 1) <= 1], x, assume=a < -1).cases
    assert cases[0].ranges[x].lower == 1 / (a + 1)


def test_pieces_stay_disjoint_at_the_pole_of_a_floor():
    i = sp.Symbol("i", integer=True)
    pieces = si.maximize(i, [2 * i >= 1, 2 * i * a <= 1, i <= 2], i).pieces
    assert [p.value for p in pieces if si.check([p.region, Eq(a, 0)])] == [2]
