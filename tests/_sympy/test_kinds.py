"""Each kind of SymPy node is understood, opaque or refused."""

import pickle
from contextlib import suppress
from itertools import product

import pytest
import sympy as sp
from sympy import Eq, Rational, Sum, exp, log, sqrt
from sympy.abc import a, k, p, q, t, x
from sympy.physics import units

import symineq as si
from symineq._sympy.constants import bounds_of, truth
from symineq._sympy.functions import _BINARY, _UNARY
from symineq._sympy.kinds import conditions_of

f = sp.Function("f")
n = sp.Symbol("n", integer=True)
M = sp.MatrixSymbol("M", 2, 2)
ARGUMENTS = [Rational(value) for value in ("-2", "-1", "-1/4", "0", "1/2", "1", "5/2")]


def at_most(left, right):
    return sp.Le(left, right, evaluate=False)


@pytest.mark.parametrize("head, arity", [*product(_UNARY, [1]), *product(_BINARY, [2])], ids=str)
def test_domain_sign_and_value_of_each_function_agree_with_mpmath(head, arity):
    for arguments in product(ARGUMENTS[1:5] if arity == 2 else ARGUMENTS, repeat=arity):
        if head is sp.LambertW and not all(branch.is_Integer for branch in arguments[1:]):
            continue
        term, value = head(*arguments, evaluate=False), sp.nan
        with suppress(ValueError):
            known = term.rewrite(sp.erfinv) if head is sp.erfcinv else head(*arguments)
            value = known.evalf(30, chop=True)
        is_real = bool(value.is_Number and value.is_finite)
        assert all(map(truth, conditions_of(term))) == is_real, term
        if is_real and (bounds := bounds_of(term)):
            assert float(bounds[0]) == pytest.approx(float(value)), term
            rows = [at_most(sp.sign(value) * head(*[p, q][:arity]), x), x <= sp.Abs(value) + 1]
            rows += [Eq(symbol, given) for symbol, given in zip([p, q], arguments, strict=False)]
            assert si.check(rows).feasible, term


@pytest.mark.parametrize(
    "term",
    [
        sp.sin(3 * units.second),
        sp.O(p),
        sp.AccumBounds(0, 1),
        sp.Lambda(t, t),
        sp.DiracDelta(p),
        sp.MatrixSymbol("N", n, 2),
        exp(sp.I * p),
        sp.hankel1(0, p),
        sp.polylog(3, 2),
        sp.LambertW(2, 1),
        sp.asec(Rational(1, 3)),
        sp.Idx(n + 1),
        p ** (2 / 3),
        sp.Pow(7, 10**9, evaluate=False),
        sp.Function("w", imaginary=True)(p),
    ],
    ids=lambda term: type(term).__name__,
)
def test_refused(term):
    with pytest.raises(si.InputError):
        si.check(sp.Basic.__new__(sp.Le, x, term))


OPAQUE = [
    Sum(k * p, (k, 1, n)),
    sp.Product(k + p, (k, 1, n)),
    sp.Integral(exp(-p * t), (t, 0, sp.oo)),
    sp.Derivative(sp.sin(p), p),
    sp.Limit(p / t, t, 1),
    sp.Subs(f(t), t, p),
    sp.hyper([1], [3], p),
    sp.Trace(p * sp.MatrixSymbol("N", n, n)),
    sp.totient(p),
    sp.polygamma(1, p),
    sp.im(sp.polylog(2, p)),
]


@pytest.mark.parametrize("term", OPAQUE, ids=lambda term: type(term).__name__)
def test_opaque(term):
    rows = [at_most(x, term), x >= 1]
    projection = si.eliminate(rows, x)
    assert projection.constraints == (sp.Ge(term, 1, evaluate=False),)
    assert pickle.loads(pickle.dumps(projection)) == projection
    assert not si.check([*rows, at_most(term, 0)]).feasible
    with pytest.raises(si.NonlinearError):
        si.eliminate(rows, p)
    with suppress(si.Undecided):
        assert si.check(rows).point
    with suppress(si.Undecided, si.InputError):
        si.solve(rows, x).interval(x, {p: -1})


@pytest.mark.parametrize(
    "term, condition",
    [
        (exp(1 / p), sp.Ne(p, 0)),
        (f(sqrt(p)), p >= 0),
        (sp.binomial(log(p), 2), p > 0),
        (sp.hyper([1 / p], [2], q), sp.Ne(p, 0)),
        (Sum(k / p, (k, 1, 3)), sp.Ne(p, 0)),
        (sp.Integral(f(t), (t, sqrt(p), sp.oo)), p >= 0),
        (sp.Integral(1 / p, (p, 1, 2)), sp.true),
        (sp.im(sqrt(p), evaluate=False), p >= 0),
        (p**-3.0, sp.Ne(p, 0)),
        (sp.Piecewise((sp.nan, p > 0), (1, True)), p <= 0),
    ],
    ids=str,
)
def test_a_domain_counts_inside_any_term(term, condition):
    assert si.eliminate(at_most(term, x), x).as_expr() == condition


def test_arithmetic_on_a_limit():
    limit = sp.Limit(sp.sin(p * t) / t, t, 0)
    assert not si.check([at_most(x, 2 * limit + 1), at_most(limit, 0), x > 1]).feasible


def test_parts_of_a_complex_number_that_sympy_brings_in():
    assert si.check(sp.Abs(exp(p)) >= 2).feasible
    assert si.check([sp.real_root(p, 3) >= -3, p < 0]).feasible
    assert si.prove([Eq(sp.re(p), sp.conjugate(p)), Eq(sp.im(p), 0)]).holds


def test_a_special_function_takes_its_exact_values():
    point = si.check(sp.binomial(n, 2) >= 3).point
    assert sp.binomial(point[n], 2) >= 3
    assert si.solve(x >= sp.binomial(p, 2), x).sample({p: 3000})[x] == 4498500


def test_the_sign_of_a_sum_follows_its_limits():
    index = sp.Symbol("i", positive=True)
    assert si.eliminate([x <= Sum(k * exp(a), (k, 1, 4)), x >= 0], x).constraints == ()
    for term in (Sum(index * exp(a), (index, -4, -2)), Sum(exp(k + a), (k, 4, 1))):
        assert si.eliminate([at_most(x, term), x >= 0], x).constraints != ()
    assert si.eliminate(
        [x <= Sum(a * k, (k, -4, -2)), x >= 0], x, assume=[k > 0, a > 0]
    ).constraints


def test_matrix_elements_are_symbols():
    assert not si.check([sp.Max(M[1, 0], M[1, 1]) <= 1, M[1, 0] > 1]).feasible
    assert si.check(Eq(M[0, 1], 4)).point == {M[0, 1]: 4}
    with pytest.raises(si.NonlinearError):
        si.eliminate(M[0, 0] <= sp.Determinant(M), M[0, 0])


def test_an_index_keeps_to_its_range():
    index = sp.Idx("r", (2, n))
    assert si.prove([index >= 2, index <= n]).holds
    assert si.eliminate(index >= 5, index).constraints == (n >= 5,)
    with pytest.raises(si.NonlinearError):
        si.eliminate(index >= 5, n)


def test_what_a_function_was_declared_to_be():
    odd = sp.Function("odd", odd=True)(p)
    assert si.check([odd > 1, odd < 4]).point[odd] == 3
    assert not si.check([odd > 1, odd < 3]).feasible


def test_remainders_by_other_than_whole_numbers():
    rows = si.System([sp.Mod(p, sqrt(2)) < Rational(1, 2), Eq(sp.Mod(q, n), -1)])
    assert si.check(rows.subs({p: Rational(3, 2), q: 5, n: -3})).feasible
    assert not si.check(rows.subs({p: 1, q: 5, n: -3})).feasible
    assert not si.check(rows.subs({p: 0, q: -1, n: 0})).feasible


def test_floats_at_both_ends_are_their_shortest_decimals():
    assert si.check([x < 1.7976931348623157e308, x > 1.7976931348623155e308]).feasible
    assert si.maximize(x, x <= 1e-323).value == Rational(1, 10**323)


@pytest.mark.parametrize(
    "term, error",
    [
        ((a + p + q) ** 200 * (a + t) ** 100, si.LimitExceeded),
        (sp.prod(symbol + 1 for symbol in sp.symbols("s:30")), si.LimitExceeded),
        (log(p + 10**5000), si.InputError),
        (exp(exp(exp(100))), si.Undecided),
    ],
    ids=["powers", "product", "digits", "tower"],
)
def test_what_is_too_large_is_stopped(term, error):
    with pytest.raises(error):
        si.check([at_most(x, term), x >= 1], max_rows=30_000 if term.has(a) else 1000)


def test_a_timeout_stops_the_reading_of_a_term_that_doubles_at_each_level():
    term = p
    for _ in range(40):
        term = f(term, term)
    with pytest.raises(si.LimitExceeded):
        si.check(sp.Basic.__new__(sp.Le, x, term), timeout=0.05)
