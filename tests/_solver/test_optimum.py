import json
import pickle
from random import Random

import oracle
import pytest
import sympy as sp
from properties import path
from sympy import Eq, Rational
from sympy.abc import t, x, y
from systems import SYMBOLS, degenerate_system, williams

import symineq as si

x1, x2, x3, x4 = SYMBOLS[:4]
METHODS = [("auto", "default"), ("auto", "sparse"), ("simplex", "default"), ("fourier", "default")]


@pytest.fixture(params=METHODS, ids=["auto", "guided", "simplex", "fourier"])
def method(request):
    with path(request.param[1]):
        yield request.param[0]


def test_williams(method):
    best = si.maximize(-4 * x1 + 5 * x2 + 3 * x3, williams()[1:], method=method)
    assert (best.status, best.value, best.unique) == ("optimal", Rational(38, 3), True)
    assert best.point == {x1: 0, x2: Rational(7, 3), x3: Rational(1, 3)}
    assert best.duals == {0: Rational(7, 3), 1: Rational(8, 3), 2: Rational(13, 3), 3: 0, 4: 0}
    assert pickle.loads(pickle.dumps(best)) == best


def test_duals_are_the_change_per_unit_of_relaxation(method):
    def cost(demand, total):
        constraints = [2 * x >= demand, Eq(x + y, total), y >= 0]
        return si.minimize(3 * x + y + 5, constraints, method=method)

    assert cost(4, 9).duals == {0: -1, 1: 1, 2: 0}
    assert (cost(4, 9).value, cost(3, 9).value, cost(4, 10).value) == (18, 17, 19)


def test_beale_does_not_cycle(method):
    constraints = [
        x1 / 4 - 8 * x2 - x3 + 9 * x4 <= 0,
        x1 / 2 - 12 * x2 - x3 / 2 + 3 * x4 <= 0,
        x3 <= 1,
        *[symbol >= 0 for symbol in (x1, x2, x3, x4)],
    ]
    objective = 3 * x1 / 4 - 20 * x2 + x3 / 2 - 6 * x4
    assert si.maximize(objective, constraints, method=method).value == Rational(5, 4)


def test_klee_minty(method):
    n = len(SYMBOLS)
    rows = [
        sum(2 ** (i - j + 1) * SYMBOLS[j] for j in range(i)) + SYMBOLS[i] <= 5 ** (i + 1)
        for i in range(n)
    ]
    objective = sum(2 ** (n - 1 - j) * SYMBOLS[j] for j in range(n))
    assert si.maximize(objective, rows + [s >= 0 for s in SYMBOLS], method=method).value == 5**n


@pytest.mark.parametrize("exponent", [30, 400])
def test_bad_scaling_stays_exact(method, exponent):
    big = sp.Integer(10) ** exponent
    constraints = [x / big + big * y <= 1, x - y <= big**2, y >= 1 / big**2, x + y >= 0]
    assert si.maximize(x, constraints, method=method).value == big - 1
    gap = [x + y >= 1, x + 2 * y <= 1 - 1 / big, x - y <= 1]
    assert si.maximize(x, gap, method=method).core == (0, 1, 2)


@pytest.mark.parametrize("seed", range(2))
def test_random_programs_against_z3(method, seed):
    random = Random(seed)
    for _ in range(50):
        constraints = degenerate_system(random, SYMBOLS[:3])
        objective = sp.Add(*[random.randint(-2, 2) * symbol for symbol in SYMBOLS[:3]])
        best = si.maximize(objective, constraints, SYMBOLS[:3], method=method)
        assert si.verify(best.certificate.to_json())
        levels = oracle.shadow([*constraints, t <= objective], SYMBOLS[:3])
        if best.status != "optimal":
            assert oracle.equivalent(levels, sp.true if best.status == "unbounded" else sp.false)
            continue
        assert oracle.equivalent(levels, t <= best.value if best.attained else t < best.value)
        if best.attained:
            face = [*constraints, Eq(objective, best.value, evaluate=False)]
            assert oracle.holds_at(face, best.point)
            assert best.unique == oracle.implies(face, [Eq(*item) for item in best.point.items()])


@pytest.mark.parametrize(
    ("best", "changes", "message"),
    [
        (si.maximize(x, x <= 3), {"value": "4"}, "do not add up"),
        (si.maximize(x, x <= 3), {"point": {"x": "2"}}, "does not reach"),
        (si.maximize(x, x <= 3), {"attained": False}, "out of reach"),
        (si.maximize(x, x < 3), {"attained": True}, "does not reach"),
        (si.maximize(x, x < 3), {"limit": {"x": "4"}}, "the limit violates"),
        (si.maximize(x, x > 3), {"ray": {"x": "0"}}, "does not improve"),
        (si.maximize(x, [x > 3, y <= 0]), {"ray": {"x": "1", "y": "1"}}, "the ray violates"),
    ],
)
def test_tampering_is_caught(best, changes, message):
    with pytest.raises(si.CertificateError, match=message):
        si.verify(json.dumps(json.loads(best.certificate.to_json()) | changes))


def test_bad_objectives():
    with pytest.raises(si.NonlinearError, match="objective"):
        si.maximize(x * y, [x <= 1, y <= 1])
    with pytest.raises(si.InputError, match="objective"):
        si.maximize("2*x", x <= 1)
    assert si.maximize("x", x <= 1).value == 1


def test_minimax_from_equations():
    slope, height = sp.symbols("slope height")
    fit = si.minimax([Eq(slope * k + height, k**2) for k in range(4)], [slope, height])
    assert (fit.x, fit.error, fit.unique, fit.active) == ((3, -1), 1, True, (0, 1, 2, 3))
    loose = si.minimax({"a": Eq(x, 0), "b": Eq(x, 2), "c": Eq(y, 5)})
    assert (loose.point[x], loose.error, loose.unique) == (1, 1, False)
    assert si.minimax([[1, 1], [1, -1]], [3, 1]).error == 0
    with pytest.raises(si.InputError, match="not an equation"):
        si.minimax([x <= 1])


def test_both_strategies_secure_the_value_of_a_game():
    random = Random(0)
    for _ in range(30):
        payoff = sp.Matrix(
            random.randint(1, 5), random.randint(1, 5), lambda *_: random.randint(-3, 3)
        )
        game = si.solve_game(payoff)
        rows, columns = sp.Matrix(game.row_strategy), sp.Matrix(game.column_strategy)
        assert sum(rows) == sum(columns) == 1 and min(*rows, *columns) >= 0
        assert min(rows.T * payoff) == game.value == max(payoff * columns)
