import pickle
from random import Random

import numpy as np
import oracle
import pytest
import sympy as sp
from sympy import Eq, Matrix, Rational
from systems import SYMBOLS, degenerate_system

import symineq as si
from symineq import methods

x1, x2, x3, x4, x5, x6 = SYMBOLS[:6]
METHODS = ["auto", "simplex", "fourier", "b_rule", "lexicographic_simplex", "goldstein_cheney"]
RULES = [methods.b_rule, methods.lexicographic_simplex]
CALLS = [
    *RULES,
    methods.gauss,
    methods.goldstein_cheney,
    methods.chebyshev_closed_form,
    methods.inequalities_closed_form,
]
TRIANGLE = [[1, 1], [-1, 0], [0, -1]], [3, -1, -1]


def validate_check(constraints, method):
    verdict = si.check(constraints, method=method)
    assert si.verify(verdict.certificate.to_json())
    assert verdict.feasible == oracle.feasible(constraints)
    if verdict:
        assert oracle.holds_at(constraints, verdict.point)
    else:
        core = [constraints[label] for label in verdict.core]
        assert not oracle.feasible(core)
        assert all(oracle.feasible(core[:i] + core[i + 1 :]) for i in range(len(core)))
    return verdict


def relations(A, b, relation="<="):
    sides = Matrix(A) * Matrix(SYMBOLS[: len(A[0])])
    return [sp.Rel(*pair, relation, evaluate=False) for pair in zip(sides, b, strict=True)]


def validate(call, A, b, **options):
    """Check any method's answer to a matrix problem, against z3 and by arithmetic."""
    result = call(A, b, **options)
    symbols = SYMBOLS[: len(A[0])]
    is_equations = call in (methods.gauss, methods.chebyshev_closed_form)
    constraints = relations(A, b, "==" if is_equations else "<=")
    constraints += [symbol >= 0 for symbol in symbols if call in RULES]
    assert bool(result) == result.feasible == oracle.feasible(constraints)
    assert result.certificate.kind == ("feasible" if result else "infeasible")
    assert si.verify(result.certificate.to_json())
    assert result.point is None or result.steps[-1].point == result.point
    assert str(result.steps)
    if result:
        assert result.multipliers is None
        assert oracle.holds_at(constraints, dict(zip(symbols, result.point, strict=True)))
    else:
        weights = Matrix([result.multipliers])
        assert weights.dot(b) < 0
        assert is_equations or min(weights) >= 0
        assert all(total >= 0 if call in RULES else total == 0 for total in weights * Matrix(A))
    if call is methods.goldstein_cheney:
        _validate_descent(result, Matrix(A), Matrix(b))
    return result


def _validate_descent(result, A, b):
    for step in result.steps:
        assert step.value == max(A * Matrix(step.point) - b)
    levels = [step.value for step in result.steps if step.kind not in ("elimination", "ray")]
    assert levels == sorted(set(levels), reverse=True)
    if result.ray:
        assert result.value == -sp.oo
        assert max(A * Matrix(result.ray)) < 0
    else:
        weights = Matrix([result.weights])
        assert min(weights) >= 0
        assert sum(weights) == 1
        assert (weights * A).is_zero_matrix
        assert result.value == -weights.dot(b) == result.steps[-1].value


def degenerate_matrix(random, height, width):
    entries = random.choice([[-1, 0, 1], [-2, -1, 0, 0, 1, 2], [-3, 0, Rational(1, 2), 5]])
    A = [random.choices(entries, k=width) for _ in range(height)]
    if random.random() < 0.3:
        A = [[*row[:-1], 2 * row[0]] for row in A]
    return A, random.choices(random.choice([[0, 0, -1], [0, 1, -1, 2]]), k=height)


def validate_matrix_methods(random):
    width = random.randint(1, 4)
    A, b = degenerate_matrix(random, random.randint(1, 9), width)
    validate(methods.b_rule, A, b)
    points = [step.point for step in validate(methods.lexicographic_simplex, A, b).steps]
    assert points == sorted(set(points))
    start = random.choices(range(-5, 6), k=width)
    value = validate(methods.goldstein_cheney, A, b).value
    assert validate(methods.goldstein_cheney, A, b, start=start).value == value
    A, b = degenerate_matrix(random, random.randint(1, 4), width)
    result = validate(methods.gauss, A, b)
    assert result.basis == Matrix(A).rref()[1]
    assert [Matrix(vector) for vector in result.null_space] == Matrix(A).nullspace()
    assert result.inverse == (Matrix(A).inv() if result.rank == len(A) == width else None)
    A, b = degenerate_matrix(random, width + 1, width)
    if Matrix(A).rank() == width:
        validate(methods.inequalities_closed_form, A, b)
        _validate_chebyshev(A, b)


def _validate_chebyshev(A, b):
    result = validate(methods.chebyshev_closed_form, A, b)
    assert Matrix(result.least_squares) == Matrix(A).solve_least_squares(Matrix(b))
    assert result.error == max(map(abs, Matrix(A) * Matrix(result.point) - Matrix(b)))
    both = A + (-Matrix(A)).tolist()
    bounds = [sign * bound + result.error for sign in (1, -1) for bound in b]
    assert not oracle.feasible(relations(both, bounds, "<"))
    same = [Eq(symbol, value) for symbol, value in zip(SYMBOLS, result.point, strict=False)]
    assert result.unique == oracle.implies(relations(both, bounds), same)


def validate_system(random, method):
    constraints = degenerate_system(random, SYMBOLS[: random.randint(1, 4)], 12)
    if method == "gauss":
        constraints = [Eq(*constraint.args, evaluate=False) for constraint in constraints[:5]]
    return validate_check(constraints, method)


@pytest.mark.parametrize("method", [*METHODS, "gauss"])
def test_every_method_on_degenerate_systems(method):
    random = Random(3)
    assert {validate_system(random, method).feasible for _ in range(50)} == {True, False}


@pytest.mark.parametrize("seed", range(3))
def test_every_matrix_method(seed):
    random = Random(seed)
    for _ in range(15):
        validate_matrix_methods(random)


@pytest.mark.parametrize("method", [*METHODS, "gauss"])
def test_constant_rows(method):
    assert si.check([], method=method).point == {}
    assert si.check([sp.true, Eq(x1, -2)], method=method).point == {x1: -2}
    for false in (sp.false, sp.Lt(0, 0, evaluate=False), Eq(0, 1, evaluate=False)):
        assert si.check([Eq(x1, 1), false], method=method).core == (1,)


def test_williams_equations():
    A = [[-1, 1, -1], [1, 1, 2], [0, 1, 1]]
    result = validate(methods.gauss, A, [2, 3, 3])
    assert (result.point, result.rank, result.unique) == ((-1, 2, 1), 3, True)
    assert result.steps[1].entries[1:] == ((0, 2, 1, 5), (0, 1, 1, 3))
    assert result.steps[2].entries[2] == (0, 0, Rational(1, 2), Rational(1, 2))
    several = methods.gauss(A, np.eye(3))
    assert several.solution == Matrix(several.point) == result.inverse == Matrix(A).inv()
    assert si.verify(several.certificate.to_json())


def test_one_inconsistent_right_hand_side():
    result = methods.gauss([[1, 1], [2, 2]], [[1, 1], [2, 3]])
    assert (result.point, result.column, result.multipliers) == (None, 1, (2, -1))
    assert (result.rank, result.unique, result.inverse) == (1, False, None)


def test_b_rule_dictionaries():
    result = validate(methods.b_rule, [[-1, -2, 1], [1, -3, -1], [-1, -2, 2]], [-1, 2, -2])
    assert result.point == (2, 0, 0)
    assert [step.equations for step in result.steps[1:]] == [
        {x1: 1 - 2 * x2 + x3 + x4, x5: 1 + 5 * x2 - x4, x6: -1 - x3 + x4},
        {x1: 2 - 2 * x2 + 2 * x3 + x6, x4: 1 + x3 + x6, x5: 5 * x2 - x3 - x6},
    ]


def test_b_rule_refutation():
    result = validate(methods.b_rule, [[-1, 2, 1], [3, -2, 1], [-1, -6, -23]], [3, -17, 19])
    assert (result.point, result.multipliers) == (None, (1, 1, 0))
    assert [(step.leaving, step.entering) for step in result.steps] == [(x5, x2), (x4, None)]
    assert result.steps[1].equations[x4] == -14 - 2 * x1 - 2 * x3 - x5


def test_gale_section_4():
    steps = validate(methods.lexicographic_simplex, [[-2, -1], [-1, 0], [0, 1]], [-1, -1, 1]).steps
    assert [step.point for step in steps] == [(0, 0), (0, 1), (1, -1), (1, 0)]
    assert [step.pivot for step in steps] == [(2, 0), (1, 1), (2, 4), None]
    assert steps[-1].basis == ("e0", "a2", "e2")
    assert steps[-1].entries == ((1, 0, 1, 1, 0), (2, 1, 0, 1, 0), (1, 0, -1, 0, 1))


@pytest.mark.parametrize(
    ("A", "b", "start", "value"),
    [
        ([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]], [0] * 6, [7, 3], 0),
        ([[1, 1], [-1, -1]], [0, -4], [9, 9], 2),
        ([[1], [2], [-1]], [0, 0, 4], [0], -2),
        ([[0, 0]], [-3], None, 3),
        ([[1, 0], [1, 1]], [-5, -7], None, -sp.oo),
    ],
    ids=["degenerate vertex", "rank 1", "parallel gradients", "rank 0", "no lowest point"],
)
def test_singular_descents(A, b, start, value):
    assert validate(methods.goldstein_cheney, A, b, start=start).value == value


def _beale():
    quarter, half = Rational(1, 4), Rational(1, 2)
    A = [[quarter, -8, -1, 9], [half, -12, -half, 3], [0, 0, 1, 0]]
    return A, [0, 0, 1], [3 * quarter, -20, half, -6], (1, 0, 1, 0)


def _klee_minty(size):
    A = [[2 ** (i - j + 1) if j < i else int(i == j) for j in range(size)] for i in range(size)]
    objective = [2 ** (size - 1 - j) for j in range(size)]
    return A, [5 ** (i + 1) for i in range(size)], objective, (*[0] * (size - 1), 5**size)


@pytest.mark.parametrize("program", [_beale(), _klee_minty(3), _klee_minty(7)])
def test_cycling_and_exponential_examples(program):
    A, b, objective, best = program
    value = Matrix(objective).dot(best)
    A = [*A, [-cost for cost in objective]]
    signs = (-sp.eye(len(best))).tolist()
    for excess, point in ((0, best), (Rational(1, 10**9), None)):
        bounds = [*b, -value - excess]
        assert [validate(rule, A, bounds).point for rule in RULES] == [point, point]
        descent = validate(methods.goldstein_cheney, A + signs, bounds + [0] * len(best))
        assert (descent.point if descent else None) == point
    *rows, goal = relations(signs + A, [0] * len(best) + [*b, -value])
    for method in METHODS:
        assert tuple(validate_check([*rows, goal], method).point.values()) == best
        assert not validate_check([*rows, goal.lhs < goal.rhs], method)


@pytest.mark.parametrize("exponent", [30, 400])
def test_badly_scaled(exponent):
    huge = sp.Integer(10) ** exponent
    A = [[huge, 1 / huge], [-1, 0], [0, -1 / huge]]
    for room, feasible in ((0, True), (-(huge**-3), False)):
        b = [1 + huge**-2 + room, -1 / huge, -(huge**-2)]
        for call in CALLS:
            result = validate(call, A, b)
            assert result.feasible == feasible
            assert not feasible or result.point == (1 / huge, 1 / huge)
        for method in METHODS:
            assert validate_check(relations(A, b), method).feasible == feasible
            assert not validate_check(relations(A, b, "<"), method)


def test_floats_are_decimals_and_long_numbers_print():
    assert methods.gauss([[1e-30]], [1e30]).point == (10**60,)
    assert "1" + "0" * 5000 in str(methods.b_rule([[-1]], [-(10**5000)]).steps)


@pytest.mark.parametrize("call", CALLS)
def test_results_are_values(call):
    result = call(*TRIANGLE, progress=lambda _: None)
    copy = pickle.loads(pickle.dumps(result))
    assert "steps" not in vars(result)
    assert copy == result == call(Matrix(TRIANGLE[0]), np.array(TRIANGLE[1]))
    assert hash(copy) == hash(result)
    assert copy.steps == result.steps == pickle.loads(pickle.dumps(result)).steps
    assert result != call(TRIANGLE[0], [4, -1, -1])


@pytest.mark.parametrize("call", CALLS)
def test_limits_and_progress(call):
    seen = []
    call(*TRIANGLE, progress=seen.append)
    assert seen[0].rows == 3
    with pytest.raises(si.LimitExceeded, match="timeout"):
        call(*TRIANGLE, timeout=0)
    with pytest.raises(si.LimitExceeded, match="max_rows"):
        call(*TRIANGLE, max_rows=2)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        ([[1], [2]], [1], "A has 2 rows"),
        ([[1], [2, 3]], [1, 2], "row 1 of A has 2 entries"),
        ([[x1], [2]], [1, 2], "not a rational"),
        ([[1], [2]], [1, float("nan")], "not a finite"),
        (None, [1], "must be a sequence"),
        ([[1]], 1, "must be a sequence"),
    ],
)
def test_bad_matrices(call, A, b, message):
    with pytest.raises(si.InputError, match=message):
        call(A, b)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: si.check([x1 <= 1], method="newton"), "must be one of"),
        (lambda: si.check([Eq(x1, 0), x1 <= 1], method="gauss"), "equations only.*constraint 1"),
        (lambda: methods.gauss([[1]], [[]]), "no columns"),
        (lambda: methods.goldstein_cheney([], []), "no rows"),
        (lambda: methods.goldstein_cheney(*TRIANGLE, start=[1]), "2 columns, but start has 1"),
        (lambda: methods.chebyshev_closed_form([[1]], [1]), "one more row"),
        (lambda: methods.inequalities_closed_form([[0], [0]], [1, 1]), "has rank 0"),
    ],
)
def test_what_a_method_cannot_take(call, message):
    with pytest.raises(si.InputError, match=message):
        call()
