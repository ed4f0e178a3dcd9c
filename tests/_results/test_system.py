import pickle
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy as sp
from sympy import Eq, Rational
from sympy.abc import a, x, y
from systems import SYMBOLS, generic_system

import symineq as si


def test_labels_and_symbol_order():
    x2, x10 = sp.symbols("x2 x10")
    system = si.System({"top": x10 <= 1, "box": (x2 >= 0) & (x2 <= 1)})
    assert (system.labels, system.symbols) == (("top", "box"), (x2, x10))
    assert si.System(iter([x <= 1, y <= 1])).labels == (0, 1)
    assert pickle.loads(pickle.dumps(system)) == system
    assert hash(si.System(system)) == hash(system)


def test_matrices_are_read_exactly():
    A = [[0.1, Fraction(1, 3)], [Decimal("2.5"), np.float32(0.1)]]
    system = si.System.from_matrix(A, [1, 1e-30], np.array([[1, 2]]), sp.Matrix([3]), [x, y])
    assert system.to_matrix([y, x]) == (
        [[Rational(1, 3), Rational(1, 10)], [Rational(1, 10), Rational(5, 2)]],
        [1, Rational(1, 10**30)],
        [[2, 1]],
        [3],
    )


def test_matrices_may_hold_parameters():
    system = si.System.from_matrix(
        sp.Matrix([[a, 0.5], [0, -1]]), [1 / a, sp.sqrt(2)], symbols=[x, y]
    )
    assert system.constraints == (a * x + y / 2 <= 1 / a, -y <= sp.sqrt(2))
    assert system.symbols == (x, y, a)
    assert si.eliminate(system, [x, y]).constraints == (sp.Ne(a, 0),)
    assert len(si.System.from_matrix(np.zeros((0, 3)), []).symbols) == 3
    with pytest.raises(si.InputError, match="real"):
        si.System.from_matrix(sp.Matrix([[sp.I]]), [0])


def test_subs_is_simultaneous_and_keeps_labels():
    system = si.System({"k": x + 2 * y <= a}).subs({x: y, y: x, a: 0.3})
    assert system == si.System({"k": y + 2 * x <= Rational(3, 10)})


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: si.check([x >= 0, x == 1]), si.InputError, r"constraint 1 .*Eq.*Ne.*sympy.true"),
        (lambda: si.check("x <= 1"), si.InputError, "System.parse"),
        (lambda: si.check([x + 1]), si.InputError, "not an inequality"),
        (lambda: si.eliminate({"k": x * y <= 1}, [x, y]), si.NonlinearError, "constraint 'k'"),
        (lambda: si.eliminate(sp.sin(x) <= 1, x), si.NonlinearError, "sin"),
        (lambda: si.check(Eq(x, sp.I)), si.InputError, "real"),
        (lambda: si.check([x <= sp.Symbol("x", real=True)]), si.InputError, "named x"),
        (lambda: si.eliminate(x <= 1, 2 * x), si.InputError, "must be SymPy symbols"),
        (lambda: si.eliminate(x <= a, x, assume=x >= 0), si.InputError, "about the variable x"),
        (lambda: si.eliminate(x <= a, x, assume=[a < 0, a > 0]), si.InputError, "contradict"),
        (lambda: si.eliminate(x <= a, x, order=[a]), si.InputError, "`order` names a"),
        (lambda: si.eliminate(x <= a, x, method="magic"), si.InputError, "method must be"),
        (lambda: si.check(x <= 1, timeout="1"), si.InputError, "timeout"),
        (lambda: si.System([x < 1]).to_matrix(), si.InputError, "strict"),
        (lambda: si.System([x <= a]).to_matrix([x]), si.InputError, "involves a"),
        (lambda: si.System.from_matrix([[1], [1, 2]], [0, 0]), si.InputError, "row 1 of A"),
        (lambda: si.System.from_matrix([[1]], [0, 0]), si.InputError, "but b has 2"),
        (lambda: si.System.from_matrix([[np.nan]], [0]), si.InputError, "finite"),
        (lambda: si.System.from_matrix([[1j]], [0]), si.InputError, "row 0 of A"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


SWELLING = generic_system(Random(0), SYMBOLS, 24)


def test_row_limit_says_how_far_it_got():
    with pytest.raises(si.LimitExceeded, match=r"max_rows=5000.*eliminating: \d of 8"):
        si.eliminate(SWELLING, SYMBOLS, redundancy="none", max_rows=5000)


def test_default_row_limit_stops_a_blow_up():
    with pytest.raises(si.LimitExceeded, match="max_rows=1000000"):
        si.eliminate(SWELLING, SYMBOLS, redundancy="none")


def test_timeout():
    with pytest.raises(si.LimitExceeded, match="timeout"):
        si.eliminate(SWELLING, SYMBOLS[:4], timeout=0)


def test_interrupt_says_how_far_it_got():
    def interrupt(progress):
        if progress.stage == "eliminating" and progress.done == 1:
            raise KeyboardInterrupt

    with pytest.raises(si.LimitExceeded, match=r"interrupted \(eliminating: 1 of 4"):
        si.eliminate(SWELLING, SYMBOLS[:4], method="fourier", progress=interrupt)


def test_subs_keeps_what_was_declared():
    positive, whole = sp.Symbol("p", positive=True), sp.Symbol("n", integer=True)
    assert not si.check(si.System(positive <= 1).subs(positive, positive + 5))
    assert not si.check(si.System(whole <= 1).subs(whole, 0.5))
    copy = pickle.loads(pickle.dumps(si.System(positive <= whole).subs(whole, 1)))
    assert not si.check(copy.subs(positive, -1))


def test_subs_spoils_only_the_piece_that_divides_by_zero():
    first, second = sp.symbols("first second")
    system = si.System(sp.Piecewise((1 / first, second > 0), (second, True)) >= -1).subs(first, 0)
    assert [bool(si.check(system.subs(second, k))) for k in (-2, 0, 1)] == [False, True, False]


def test_denied_assumptions_are_honoured_or_refused():
    zero, other = sp.Symbol("u", positive=False, negative=False), sp.Symbol("v", even=False)
    assert not si.check(zero <= -1)
    assert not si.check([other >= 2, other <= 2])
    with pytest.raises(si.InputError, match="not to be prime"):
        si.check(sp.Symbol("u", prime=False) >= 2)
