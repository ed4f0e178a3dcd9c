from itertools import product

import oracle
import pytest
import sympy as sp
from sympy import Abs, Eq, Ne, Rational, log, sqrt
from sympy.abc import a, b, d, e, n, p, q, r, u, w, x, y, z

import symineq as si

k = sp.Symbol("k", integer=True)
positive = sp.Symbol("m", positive=True)


@pytest.mark.parametrize(
    ("rows", "symbols", "expected"),
    [
        ([a > b + x], x, ["x < a - b"]),
        ([2 * x + a <= 3 * y + 1], [x, y], ["2*x - 3*y <= 1 - a"]),
        ([2 * x + a <= 3 * y + 1], [y, x], ["-2*x + 3*y >= a - 1"]),
        ([a * x + b * x <= y + 1], [x, y], ["x*(a + b) - y <= 1"]),
        ([a * x <= b], x, ["a*x <= b"]),
        ([a * x <= b, a < 0], x, ["x >= b/a", "a < 0"]),
        ([positive * x >= 1], x, ["x >= 1/m"]),
        ([(a**2 + 1) * x <= 1], x, ["x <= 1/(a**2 + 1)"]),
        ([Eq(a * x, b), Ne(a, 0)], x, ["Eq(x, b/a)", "Ne(a, 0)"]),
        ([2 * log(x) + 1 <= a], x, ["log(x) <= a/2 - 1/2"]),
        ([((a > 0) & (a * x >= 1)) | (x + b < 1)], x, ["(x < 1 - b) | ((a > 0) & (x >= 1/a))"]),
    ],
)
def test_symbols_stand_on_the_left(rows, symbols, expected):
    assert list(map(str, si.System(rows).arrange(symbols))) == expected


def test_a_row_is_divided_by_what_was_assumed_to_have_a_sign():
    facts = [d > 0, d < u]
    found = si.eliminate([q > 0, q < 1, Eq(q * u + (1 - q) * d, 1 + r)], q, assume=facts)
    assert str(found.arrange(r)) == "d - 1 < r < u - 1"
    bound = si.simplify((p - 1) * x <= -e, assume=p < 1)
    assert bound.arrange(x).constraints == (x >= e / (1 - p),)
    assert bound.subs(e, 2).arrange(x).constraints == (x >= 2 / (1 - p),)


def test_a_cancelled_pole_is_not_lost():
    system = si.System.parse("x/a <= 1/a; x/(b^2) <= 1/(b^2)").arrange(x)
    assert not si.check([*system, Eq(a, 0)])
    assert not si.check([*system, Eq(b, 0)])


def test_labels_stay():
    system = si.System({"up": x - a <= b, "other": y >= 0, "down": a - x <= b})
    folded = system.arrange(x, absolute=True)
    assert folded.labels == ("up", "other")
    assert folded.constraints[0] == sp.Le(Abs(a - x, evaluate=False), b, evaluate=False)


def test_folding_repeats():
    ball = [s * x + t * y + 2 * v * z <= w for s, t, v in product((1, -1), repeat=3)]
    (row,) = si.System(ball).arrange([x, y, z], absolute=True)
    assert str(row) == "Abs(x) + Abs(y) + 2*Abs(z) <= w"
    unlike = [x + y <= w, x - y < w, x >= 0, x <= 1]
    assert len(si.System(unlike).arrange([x, y], absolute=True)) == 4


def test_an_assumed_equation_is_used_only_where_it_shortens():
    p0, p1 = sp.symbols("p0 p1")
    facts = [Eq(p0 + p1, 1), p0 > 0, p1 > 0]
    assert si.solve(p1 * x >= e, x, assume=facts).ranges[x].lower == e / p1
    assert si.solve([x <= p1, x >= 0], x, assume=facts).ranges[x].upper == p1
    rows = [x <= p1, x >= e, y <= p0 + p1, y >= b]
    found = si.eliminate(rows, [x, y], assume=facts)
    assert set(found) == {e <= p1, b <= 1}
    assert si.verify(found.certificate)
    given = dict(enumerate(rows)) | {("assume", j): fact for j, fact in enumerate(facts)}
    for index, row in enumerate(found):
        total = sum(v * oracle.excess(given[j]) for j, v in found.multipliers(index).items())
        assert sp.expand(total - oracle.excess(row)) == 0


def test_pearls_inequalities_are_symmetric():
    maps = list(product((0, 1), repeat=2))
    weights = {(f, g): sp.Symbol(f"q{f}{g}") for f in maps for g in maps}
    seen = {key: sp.Symbol("p{}{}_{}".format(*key)) for key in product((0, 1), repeat=3)}
    rows = [
        Eq(symbol, sum(v for (f, g), v in weights.items() if (f[j], g[f[j]]) == (s, t)))
        for (s, t, j), symbol in seen.items()
    ]
    facts = [Eq(sum(v for key, v in seen.items() if key[2] == j), 1) for j in (0, 1)]
    facts += [v >= 0 for v in seen.values()]
    rows += [v >= 0 for v in weights.values()]
    found = si.eliminate(rows, weights.values(), assume=facts)
    assert set(found) == {seen[s, 0, j] + seen[s, 1, 1 - j] <= 1 for s, j in maps}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([x > 0, x < y], (x >= 0) & (x <= y)),
        ([x > y, x < y], sp.false),
        ([Ne(x, 0), x <= 1], x <= 1),
        ([Ne(x, y), Eq(x, y)], sp.false),
        ([(x > 0) | ((y > 1) & (y < 1))], x >= 0),
        ([a * b > 1], a * b >= 1),
        ([a * b > 0], a * b >= 0),
        ([x**2 * (x - 1) > 0], x >= 1),
        ([1 / a > 1], (a >= 0) & (a <= 1)),
        ([k < 3], k <= 2),
        ([x > 0, x < k], (x >= 0) & (x <= k) & (k >= 1)),
    ],
)
def test_closure(rows, expected):
    assert oracle.equivalent(si.System(rows).closure().as_expr(), expected)


def test_a_closure_keeps_its_words_and_loses_what_becomes_redundant():
    system = si.System({"x": x >= 0, "y": y >= 0, "some": x + y > 0, "cap": Abs(x - y) < sqrt(2)})
    closed = system.closure()
    assert closed.labels == ("x", "y", "cap")
    assert closed.constraints[2] == (Abs(x - y) <= sqrt(2))
    assert si.simplify([x < a, x >= 0], assume=a <= 0).closure().constraints == (sp.false,)


@pytest.mark.parametrize(
    "row", [sp.floor(x) < y, sp.Function("f")(x) < 1, x**2 + y**4 < Rational(0)]
)
def test_a_closure_that_is_in_doubt_is_not_guessed(row):
    try:
        closed = si.System([sp.Lt(*row.args, evaluate=False)]).closure()
    except si.Undecided:
        assert row.atoms(sp.Function)
    else:
        assert closed.constraints == (sp.false,)


def test_printing_chains_and_collects():
    assert str(si.project([x + y <= 4, x < y, x >= 1], x)) == "1 <= x < 2"
    assert str(si.simplify(a * n + b * n >= 1)) == "n*(a + b) >= 1"
    assert str(si.eliminate([positive * x >= 1, x <= b], x)) == "b*m >= 1"
    assert "m" not in str(si.solve(positive * x >= 1, x)).replace("1/m", "")
    long = sum(sp.symbols("cost1:9"))
    assert "cost2 +" not in str(si.maximize(long, [long <= a], long.args))
