from random import Random

import pytest
import sympy as sp
from sympy import Max, Rational, cbrt, cos, pi, sin, sqrt, tan
from sympy.abc import a, x, y, z

import symineq as si
from symineq._algebraic import program
from symineq._sympy.algebraic import expression_of_element, in_one_field, shortened_constant

FAMILIES = [
    [sqrt(2), sqrt(3), sqrt(6), sqrt(5 + 2 * sqrt(6))],
    [cbrt(2), sqrt(2), 2 ** Rational(5, 6)],
    [cos(pi / 7), sin(2 * pi / 7), tan(pi / 7)],
    [sp.CRootOf(x**3 - 3 * x + 1, 1), cos(pi / 9), sp.GoldenRatio],
]


@pytest.mark.parametrize("constants", FAMILIES, ids=str)
def test_arithmetic_agrees_with_sixty_digits(constants):
    random, (_, elements) = Random(0), in_one_field(constants)
    pairs = [
        (element, constant.evalf(80)) for element, constant in zip(elements, constants, strict=True)
    ]
    for _ in range(12):
        (p, u), (q, v) = random.choices(pairs, k=2)
        pairs.append(
            random.choice(
                [(p + q, u + v), (p * q - 1, u * v - 1), (p / (q * q + 1), u / (v * v + 1))]
            )
        )
        element, value = pairs[-1]
        assert abs(expression_of_element(element).evalf(80) - value) < 1e-60
        assert element.sign == (0 if abs(value) < 1e-60 else sp.sign(value))


@pytest.mark.parametrize(
    ("constant", "expected"),
    [
        (1 / (1 + sqrt(2)), sqrt(2) - 1),
        (sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)), 0),
        (3 / (2 + 1 / (1 + sqrt(2))), 3 * sqrt(2) - 3),
        (cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7), Rational(1, 2)),
        (1 / (1 + pi), 1 / (1 + pi)),
    ],
)
def test_constants_are_short(constant, expected):
    assert shortened_constant(constant) == expected


def test_an_optimum_with_its_duals():
    r = sqrt(2)
    best = si.maximize(x + y + z, [x + r * y <= 3, y + r * z <= 3, z + r * x <= 3])
    assert (best.value, set(best.point.values())) == (9 * r - 9, {3 * r - 3})
    assert (set(best.duals.values()), best.unique) == ({r - 1}, True)
    assert si.maximize([x + r * y, y], [x + r * y <= r, x >= 0]).value == (r, 1)


def test_exact_pivots_mend_a_bad_suggestion(monkeypatch):
    random, statuses = Random(0), set()
    for _ in range(25):
        rows = [
            sum(random.choice([-1, 0, 1, sqrt(3)]) * v for v in (x, y, z)) + x / 7
            <= random.randint(-1, 2)
            for _ in range(6)
        ]
        guided = si.maximize(sqrt(3) * x + y, rows, [x, y, z])
        with monkeypatch.context() as patched:
            patched.setattr(program, "_suggested_order", lambda rows, _: list(range(len(rows))))
            blind = si.maximize(sqrt(3) * x + y, rows, [x, y, z])
        assert (blind.status, blind.value) == (guided.status, guided.value)
        statuses.add(blind.status)
    assert len(statuses) >= 2


def test_the_icosahedron():
    g = (1 + sqrt(5)) / 2
    corners = {v for s in (1, -1) for t in (g, -g) for v in [(0, s, t), (s, t, 0), (t, 0, s)]}
    solid = si.convex_hull(corners)
    assert (len(solid), si.dimension(solid)) == (20, 3)
    assert set(si.generators(solid).vertices) == corners


def test_a_maximum_of_constants_is_resolved():
    ends = si.solve([x <= sqrt(2), x < Rational(3, 2), x <= a], x).ranges[x]
    assert set(ends.upper.args) == {a, sqrt(2)}
    assert si.maximize(x, x <= Max(sqrt(2), pi / 2, evaluate=False)).value == pi / 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: si.generators([x <= pi]),
        lambda: si.convex_hull([(0,), (a,)]),
        lambda: si.dimension([x <= sp.root(2, 99)]),
    ],
)
def test_other_numbers_are_refused(call):
    with pytest.raises(si.InputError, match="algebraic"):
        call()
