"""Real root isolation, and large polynomials, against SymPy and plain arithmetic."""

from itertools import pairwise
from math import prod
from random import Random

import pytest
import sympy as sp
from flint import arb, ctx, fmpq, fmpz_poly

from symineq._parametric.polynomials import Ring, modulo, scaled_value
from symineq._parametric.signs.isolation import isolate
from symineq._parametric.signs.univariate import enclosure, real_root
from symineq._runtime import limits, tuning
from symineq.errors import LimitExceeded

X = fmpz_poly([0, 1])
AWKWARD = [
    fmpz_poly([5]),
    3 * X - 2,
    X**3 - X,
    X * (X**2 + 1),
    -prod(X - k for k in range(-4, 9)),
    prod(8 * X - k for k in range(1, 9)),
    (2 * X - 1) * (X**2 - 2) * (X - 1) * (X - 2) * (3 * X**2 - 1),
    X**12 - 2 * (50 * X - 1) ** 2,
    (X - 10**40) * (10**40 * X - 1) * (X**2 - 3),
    10**30 * X**2 - 2,
    fmpz_poly.chebyshev_t(15),
]


def random_squarefree(seed):
    random = Random(seed)
    factors = [
        fmpz_poly([*(random.randint(-6, 6) for _ in range(random.randint(1, 4))), 1 + seed % 4])
        for _ in range(3)
    ]
    return prod(factor for factor, _ in prod(factors).factor_squarefree()[1])


def rational(value):
    return sp.Rational(int(value.p), int(value.q))


@pytest.mark.parametrize("at_once", [tuning.BITS_AT_ONCE, 16], ids=["whole", "in pieces"])
def test_intervals_against_sturm_sequences(at_once, monkeypatch):
    monkeypatch.setattr(tuning, "BITS_AT_ONCE", at_once)
    for polynomial in [*AWKWARD, *map(random_squarefree, range(40))]:
        reference = sp.Poly([int(c) for c in reversed(polynomial.coeffs())], sp.Symbol("x"))
        roots = isolate(polynomial)
        assert len(roots) == reference.count_roots()
        assert all(left.high <= right.low for left, right in pairwise(roots))
        for root in roots:
            for _ in range(2):
                ends = {root.low, root.high}
                count = reference.count_roots(rational(root.low), rational(root.high))
                assert count == 1 + (not root.is_exact) * sum(polynomial(x) == 0 for x in ends)
                root.bisect()


@pytest.mark.parametrize("precision", [53, 96, 3000])
def test_balls_hold_their_roots(precision):
    for polynomial in [*AWKWARD, *map(random_squarefree, range(10))]:
        with ctx.workprec(200):
            expected = [z.real for z, _ in polynomial.complex_roots() if z.imag.is_zero()]
        for index, other in enumerate(sorted(expected, key=enclosure)):
            with ctx.workprec(precision):
                ball = real_root(polynomial, index)
            low, high = enclosure(ball)
            assert ball.overlaps(other)
            assert polynomial(low) * polynomial(high) <= 0
            assert (high - low) * 2 ** (precision - 4) <= abs(low)


def test_a_root_of_high_degree():
    assert real_root((1 + X) ** 360 - 2, 1).overlaps(arb(2).root(360) - 1)


def test_effort_bounds_the_search():
    assert isolate(AWKWARD[7], effort=1000) is None


def test_the_timeout_is_noticed_inside_one_shift(monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(limits, "monotonic", lambda: next(ticks))
    with pytest.raises(LimitExceeded), limits.limited(timeout=6):
        isolate(X**9999 - X + 1)


def test_evaluation_in_pieces():
    random, ring = Random(0), Ring(3)
    for _ in range(30):
        point = [fmpq(random.randint(-3, 3), random.randint(1, 3)) for _ in range(3)]
        dense = fmpz_poly([random.choice([0, 0, 0, 1, -2]) for _ in range(300)])
        for polynomial in (dense, dense.left_shift(200), X**400 - 1):
            assert (
                scaled_value(polynomial, point[0], 600) == polynomial(point[0]) * point[0].q ** 600
            )
        powers = [tuple(random.randrange(150) for _ in range(3)) for _ in range(5)]
        raw = ring.context.from_dict({monomial: random.choice([1, -1]) for monomial in powers})
        for polynomial in (ring.normal(raw)[1], ring.normal(raw - raw(*point))[1]):
            value = polynomial.raw(*point)
            assert polynomial.sign_at(point) == (value > 0) - (value < 0)


def test_large_polynomials_are_factored_in_part():
    ring = Ring(3)
    a, b, c = ring.context.gens()
    for raw, degrees in [
        ((a + b + 1) ** 60, [(1, 60)]),
        ((a**300 - 1) * (a**2 - 4) ** 2, [(1, 2), (1, 2), (300, 1)]),
        ((a**30 - b**30) * (c**30 - a**30 + 1), [(30, 1), (30, 1)]),
        (a**2 * (a**9000 * b**900 - b - 1), [(1, 2), (9900, 1)]),
    ]:
        polynomial = ring.normal(raw)[1]
        assert sorted((factor.degree, k) for factor, k in polynomial.factors) == degrees
        assert prod(factor.raw**k for factor, k in polynomial.factors) == polynomial.raw
        for factor, _ in polynomial.factors:
            assert factor.factors == [(factor, 1)]
            assert factor.is_known_irreducible == factor.is_linear


def test_long_polynomials_have_one_object_each():
    ring = Ring(1)
    long = (ring.variable(0) + 1) ** 200
    assert ring.normal(-3 * long) == (-1, ring.normal(long)[1])
    assert ring.normal(long + 1)[1] is not ring.normal(long)[1]


def test_a_substitution_that_would_swell_is_left_undone():
    ring = Ring(3)
    a, b, c = ring.context.gens()
    for equation in (c - a - b - 1, a**2 - b**2 - c**2 - b - 1):
        assert modulo(a**9999 + c**9999, ring.normal(equation)[1]) == a**9999 + c**9999
    assert modulo(c**9999, ring.normal(c - 1)[1]) == 1
