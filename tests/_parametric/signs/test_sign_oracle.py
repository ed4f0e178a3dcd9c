"""The sign oracle against z3's plain solver, and against SymPy's exact roots."""

from collections import Counter
from math import prod
from random import Random

import pytest
import sympy as sp
import z3
from flint import fmpq

import symineq as si
from symineq._parametric.polynomials import Ring
from symineq._parametric.signs import oracle as module
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    NEGATIVE,
    POSITIVE,
    VANISHING,
    complement,
    meet,
)
from symineq._parametric.signs.equations import split_on
from symineq._parametric.signs.nlsat import Nlsat
from symineq._parametric.signs.oracle import SignOracle
from symineq._parametric.signs.univariate import Root, UnivariateSolver
from symineq._runtime import tuning

SYMBOLS = sp.symbols("v:3")
REALS = z3.Reals("v0 v1 v2")


def formula(cube):
    atoms = []
    for polynomial, signs in cube.items():
        value = z3.Sum(
            [
                prod(
                    [x for x, k in zip(REALS, powers, strict=True) for _ in range(k)],
                    start=z3.RealVal(str(number)),
                )
                for powers, number in polynomial.raw.terms()
            ]
        )
        cases = zip(EACH, (value < 0, value == 0, value > 0), strict=True)
        atoms.append(z3.Or([case for sign, case in cases if sign & signs]))
    return z3.And(atoms)


def satisfiable(*formulas):
    solver = z3.SolverFor("QF_NRA")
    solver.add(*formulas)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def expression(raw, values=SYMBOLS):
    return sum(
        sp.Rational(str(number)) * prod(x ** int(k) for x, k in zip(values, powers, strict=True))
        for powers, number in raw.terms()
    )


def number(value):
    if isinstance(value, Root):
        return sp.Poly(reversed(value.coefficients), SYMBOLS[0]).real_roots()[value.place]
    return sp.Rational(str(value))


def is_model(cube, model):
    """Up to 60 digits, which tell apart numbers of such low degree and height."""
    values = [number(model.get(index, 0)).evalf(90) for index in range(3)]
    for polynomial, signs in cube.items():
        value = expression(polynomial.raw, values)
        if not signs & (VANISHING if abs(value) < 1e-60 else POSITIVE if value > 0 else NEGATIVE):
            return False
    return True


def random_cube(random, ring, kind, size):
    a, b, c = ring.context.gens()
    monomials = {
        "linear": [a, b, c],
        "univariate": [a, a**2, a**3],
        "multivariate": [a, b, a * b, a**2, b**2],
        "irrational": [a, b, a * c, b * c, a * b],
    }[kind]
    cube = {}
    for _ in range(size):
        raw = sum(random.choice([-2, -1, 1, 2]) * m for m in random.sample(monomials, 2))
        cube[ring.normal(raw + random.randint(-2, 2))[1]] = random.randint(1, 6)
    return cube


def oracle_for(kind):
    """For "irrational", the last variable is sqrt(2), known by bounds as in `Algebra`."""
    if kind != "irrational":
        return SignOracle(Ring(3), {}, {})
    values = [0, 0, sp.sqrt(2)]
    ring = Ring(3, frozenset({2}), lambda raw: int(sp.sign(expression(raw, values))))
    root = ring.variable(2)
    ring.relations.append(root**2 - 2)
    bounds = [(fmpq(1393, 985), POSITIVE), (fmpq(577, 408), NEGATIVE)]
    facts = {ring.normal(root - end)[1]: sign for end, sign in bounds}
    return SignOracle(ring, facts, {2: fmpq(3363, 2378)})


@pytest.fixture
def paths(monkeypatch):
    """How often each method is called."""
    counts = Counter()

    def watch(owner, name, label):
        original = getattr(owner, name)

        def watched(*arguments, **options):
            counts[label] += 1
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, watched)

    watch(module, "solve_relaxation", "linear program")
    watch(module, "complement", "subtraction")
    watch(UnivariateSolver, "solve", "roots")
    watch(Nlsat, "solve", "z3")
    watch(SignOracle, "_solve_growing", "growing")
    return counts


@pytest.mark.parametrize(
    ("kind", "path"),
    [
        ("linear", "linear program"),
        ("univariate", "roots"),
        ("multivariate", "z3"),
        ("irrational", "z3"),
    ],
)
def test_every_question(kind, path, paths):
    random, oracle, seen = Random(1), oracle_for(kind), Counter()
    facts = formula(oracle.facts)
    for _ in range(24 if path == "z3" else 40):
        cube = random_cube(random, oracle.ring, kind, random.randint(2, 5))
        other = random_cube(random, oracle.ring, kind, 1)
        region = z3.And(facts, formula(cube))
        possible = satisfiable(region)
        assert oracle.is_possible(cube) == possible
        answer = oracle.solve(cube)
        assert is_model(cube, answer) if possible else answer == "unsat"
        (polynomial,) = other
        expected = sum(s for s in EACH if satisfiable(region, formula({polynomial: s})))
        assert oracle.signs(cube, polynomial) == expected or not possible
        implied = not satisfiable(region, z3.Not(formula(other)))
        assert oracle.implies(cube, other) == implied
        cubes = [random_cube(random, oracle.ring, kind, random.randint(1, 2)) for _ in range(3)]
        covered = not satisfiable(region, *[z3.Not(formula(part)) for part in cubes])
        assert oracle.covers(cubes, cube) == covered
        seen.update([("possible", possible), ("covered", covered, possible)])
    assert min(seen["possible", True], seen["possible", False]) >= 3
    assert min(seen["covered", True, True], seen["covered", False, True]) >= 3
    assert paths[path] >= 20
    assert path == "z3" or not paths["z3"]


@pytest.mark.parametrize("rlimit", [1, 150])
def test_little_effort_never_refutes_what_is_possible(rlimit, paths, monkeypatch):
    monkeypatch.setattr(tuning, "RLIMIT_CEILING", rlimit)
    random, oracle, seen = Random(2), oracle_for("multivariate"), Counter()
    for _ in range(50):
        cube = random_cube(random, oracle.ring, "multivariate", 5)
        answer = oracle.solve(cube)
        seen[answer if isinstance(answer, str) else "sat"] += 1
        if answer != "unknown":
            assert not satisfiable(formula(cube)) if answer == "unsat" else is_model(cube, answer)
        cubes = [cube, *complement(cube)[random.randint(0, 1) :]]
        if oracle.covers(cubes, {}):
            assert not satisfiable(*[z3.Not(formula(part)) for part in cubes])
    assert len(seen) == 3
    assert min(paths[name] for name in ("growing", "linear program", "subtraction")) >= 5


def test_a_deciding_oracle_tries_harder(monkeypatch):
    monkeypatch.setattr(tuning, "RLIMIT_CEILING", 1)
    ring = Ring(3)
    a, b, _ = ring.context.gens()
    cube = {ring.normal(a**2 + b**2 - 1)[1]: NEGATIVE, ring.normal(a * b - 1)[1]: POSITIVE}
    assert SignOracle(ring, {}, {}).solve(cube) == "unknown"
    assert SignOracle(ring, {}, {}, deciding=True).solve(cube) == "unsat"


def test_signs_of_constants():
    oracle = oracle_for("irrational")
    a, _, root = oracle.ring.context.gens()
    assert oracle.signs_of({}, root**2 - 2) == VANISHING
    assert oracle.signs_of({}, 470832 * root - 665857) == NEGATIVE
    assert oracle.signs_of({}, a**2 + root - 1) == POSITIVE
    assert oracle.signs_of({}, a * root) == ANY


@pytest.mark.parametrize("degree", [200, 3, 1], ids=["factored", "mixed", "squarefree only"])
def test_one_variable_with_shared_and_repeated_roots(degree, monkeypatch):
    monkeypatch.setattr(tuning, "FACTOR_DEGREE_UNIVARIATE", degree)
    random, ring, seen = Random(3), Ring(3), Counter()
    a = ring.variable(0)
    factors = [a, a - 1, 3 * a + 1, a**2 - 2, a**2 + 1, a**3 - a - 1, 2 * a**2 - 1, 5 * a - 7]
    solver = UnivariateSolver()
    for _ in range(120):
        products = [prod(random.choices(factors, k=3)) for _ in range(random.randint(1, 4))]
        cube = meet(*[{ring.normal(raw)[1]: random.randint(1, 6)} for raw in products]) or {}
        value = solver.solve(cube)
        seen[type(value)] += 1
        if isinstance(value, str):
            assert value == "unsat"
            assert not satisfiable(formula(cube))
        else:
            assert is_model(cube, {0: value})
    assert min(seen[kind] for kind in (str, fmpq, Root)) >= 5


def test_the_simplest_rational_is_chosen():
    ring = Ring(3)
    a = ring.variable(0)
    between = {ring.normal(a**2 - 2)[1]: POSITIVE, ring.normal(a**3 - 3)[1]: NEGATIVE}
    assert UnivariateSolver().solve(between) == -2
    assert UnivariateSolver().solve(between | {ring.normal(a)[1]: POSITIVE}) == fmpq(10, 7)


def test_atoms_out_of_reach_are_left_out(paths):
    oracle = oracle_for("multivariate")
    a, b, _ = oracle.ring.context.gens()

    def cube(*raws):
        return {oracle.ring.normal(raw)[1]: VANISHING for raw in raws}

    assert oracle.solve(cube((a + 1) ** 6000 - 3)) == "unknown"
    assert oracle.solve(cube((a + 1) ** 6000 - 3, a**2 + 1)) == "unsat"
    assert oracle.solve(cube(a**99 * b - b - 11)) == "unknown"
    assert not paths["z3"]
    assert oracle.solve(cube(a**99 * b - b - 11, a * b - 3, a**2 + b**2 - 1)) == "unsat"


def test_a_reciprocal_is_put_in_without_changing_the_answer():
    random, ring, verdicts = Random(5), Ring(3), Counter()
    u, v, w = ring.context.gens()
    for _ in range(60):
        equation = ring.normal(w * (u - random.randint(1, 3) * v) - random.choice([-2, 1]))[1]
        terms = [u, v, w, u * w, v * w, u * v]
        raws = [sum(random.sample(terms, 2)) - random.randint(-2, 2) for _ in range(5)]
        cube = {ring.normal(raw)[1]: random.choice(EACH[::2]) for raw in raws}
        cube[equation] = VANISHING
        parts, solved = split_on(equation, cube)
        assert not any(solved.variable in p.variables for part in parts for p in part or ())
        expected = satisfiable(formula(cube))
        assert any(part is not None and satisfiable(formula(part)) for part in parts) == expected
        verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) >= 10


def test_an_equation_whose_pivot_is_a_difference_of_constants():
    x, y, r2, r3 = *sp.symbols("x y"), sp.sqrt(2), sp.sqrt(3)
    form = (r2 - r3) * x + (r2 + r3) * y
    given = [form <= 0, r3 * x <= r2, sp.Eq(y, r2 - r3), r3 * x + sp.sqrt(6) * y < 2]
    # The form is at most 0 from x = -(r2 + r3) on, and vanishes there.
    proof = si.prove(2 * form < 0, given)
    assert not proof.holds
    assert abs((proof.counterexample[x] + r2 + r3).evalf(40)) < 1e-30
