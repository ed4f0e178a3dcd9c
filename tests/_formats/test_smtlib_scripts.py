"""SMT-LIB scripts with nonlinear terms, wide logics or several questions, against z3."""

import itertools
import json
import random

import pytest
import z3

import symineq as si
from symineq._api.files import parse_problem, problem_of
from symineq._cli import main
from symineq._formats.smtlib import parse_checks

SORTS = {"x": "Real", "y": "Real", "i": "Int", "j": "Int"}
HEADER = "".join(f"(declare-const {name} {sort})" for name, sort in SORTS.items()) + "\n"


def read(text):
    return parse_problem(HEADER + text, "test.smt2").system


def z3_answers(text):
    script = f"(set-option :rlimit 2000000){text}"
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), script).split()


def assert_same_points(text, values=(-3, 0, 2)):
    """At each point of a grid, z3 must find the assertions true or false whatever x/0 is."""
    system = read(text)
    used = [
        symbol
        for symbol in system.symbols
        if any(w.strip("()") == symbol.name for w in text.split())
    ]
    formula = z3.And(*z3.parse_smt2_string(HEADER + text))
    for point in itertools.product(values, repeat=len(used)):
        pairs = [
            (z3.Int(s.name), z3.IntVal(v)) if s.is_integer else (z3.Real(s.name), z3.RealVal(v))
            for s, v in zip(used, point, strict=True)
        ]
        holds = system.contains(
            dict.fromkeys(system.symbols, 0) | dict(zip(used, point, strict=True))
        )
        solver = z3.SimpleSolver()
        solver.add(z3.substitute(formula, *pairs) != bool(holds))
        assert solver.check() == z3.unsat, (text, point)


@pytest.mark.parametrize(
    "text",
    [
        "(assert (> y 0)) (assert (< (/ x y) 1))",
        "(assert (= (/ x x) 1)) (assert (distinct x 0))",
        "(assert (=> (not (= y 0)) (< (/ x y) 1)))",
        "(assert (not (< (ite (= (+ y 3) 0) 5 (/ x (+ y 3))) 0)))",
        "(assert (< (/ x (+ 1 (* y y))) 0.3))",
        "(assert (and (< x 0) (distinct y 0) (< (/ 1 (* x y y)) 0)))",
        "(assert (and (distinct y 0) (< (/ x (abs y)) 1)))",
        "(assert (and (distinct j 0) (= (div (+ i 2) j) 1)))",
        "(assert (and (distinct j 0) (= (mod (+ i 2) j) 1)))",
        "(assert (< (* x (abs y) (ite (< x y) 1 y)) 5))",
        "(assert (< (* i (div j 2)) (* j (mod i 2))))",
        "(define-fun g ((u Real)) Real (ite (= u 0) 0 (/ x u))) (assert (< (g 0) (g y)))",
    ],
)
def test_nonlinear_terms_keep_their_meaning(text):
    assert_same_points(text)


@pytest.mark.parametrize(
    "text",
    [
        "(assert (distinct (/ x x) 1))",
        "(assert (= (/ 0 y) 1))",
        "(assert (distinct (* y (/ x y)) x))",
        "(assert (>= y 0)) (assert (< (/ x y) 1))",
        "(assert (or (> y 0) (< (/ x y) 1)))",
        "(assert (> x 0)) (assert (< (/ 1 (* x y)) 1))",
        "(assert (> y 0)) (assert (< (/ 1 (/ x y)) 1))",
        "(assert (> y 0)) (assert (exists ((y Real)) (< (/ x y) 1)))",
        "(push) (assert (> y 0)) (pop) (assert (< (/ x y) 1))",
        "(assert (< (mod i j) 0))",
        "(maximize (/ x y))",
    ],
)
def test_a_divisor_that_may_be_zero_is_refused(text):
    with pytest.raises(si.ParseError, match="may be zero"):
        read(text)


def test_a_bound_variable_stays_bound_in_a_quotient():
    system = read("(assert (> y 0)) (assert (exists ((u Real)) (and (< u x) (= (/ u y) 2))))")
    x, y, *_ = system.symbols
    assert si.prove(2 * y < x, system)
    assert si.check([system.as_expr(), x < 3, y > 1])


def test_a_quotient_in_the_objective():
    problem = parse_problem(f"{HEADER}(assert (> y 0)) (maximize (/ x y))", "test.smt2")
    x, y, *_ = problem.system.symbols
    assert problem.objective == x / y


@pytest.mark.parametrize("logic", ["AUFLIRA", "ALL", "QF_NRA", "UFLIA", "QF_AUFNIRA", "QF_UF"])
def test_wider_logics(logic):
    text = f"(set-logic {logic})(declare-const p Bool)(assert (and p (not p)))"
    assert not si.check(parse_problem(text, "test.smt2").system)


def random_script(generator, length=14):
    def atom():
        first, second = generator.sample([*SORTS], 2)
        relation, factor = generator.choice(["<", "<=", "=", ">"]), generator.randint(1, 3)
        return f"({relation} (* {factor} {first}) (- {generator.randint(0, 3)} {second}))"

    commands, depth = [], 0
    for _ in range(length):
        pushed, popped = generator.randint(0, 2), generator.randint(0, depth)
        command, change = generator.choice(
            [
                *[(f"(assert (and {atom()} (or {atom()} {atom()})))", 0)] * 3,
                (f"(push {pushed})", pushed),
                (f"(pop {popped})", -popped),
                ("(check-sat)", 0),
                (f"(check-sat-assuming ({atom()} (not {atom()})))", 0),
            ]
        )
        commands.append(command)
        depth += change
    return f"{HEADER}{''.join(commands)}(check-sat)"


@pytest.mark.parametrize("seed", range(4))
def test_random_scripts_get_the_answers_of_z3(seed):
    text = random_script(random.Random(seed))
    verdicts = [si.check(problem_of(document).system) for document in parse_checks(text)]
    assert ["sat" if verdict else "unsat" for verdict in verdicts] == z3_answers(text)


@pytest.fixture
def run(tmp_path, capsys):
    def run(verb, text, *options):
        (tmp_path / "script.smt2").write_text(f"(declare-const x Real){text}")
        status = main([verb, str(tmp_path / "script.smt2"), *options])
        return status, *capsys.readouterr()

    return run


SEVERAL = """(assert (= x 1)) (push) (assert (! (< x 0) :named low)) (check-sat) (pop) (apply qe)
(check-sat) (reset) (declare-const x Int) (check-sat-assuming ((< 0 x 1)))"""


def test_check_answers_each_question(run):
    assert run("check", SEVERAL) == (1, "unsat\nsat\nx = 1\nunsat\n", "")
    assert run("check", "(assert (= x 1)) (check-sat) (check-sat)")[:2] == (0, "sat\nx = 1\n" * 2)
    assert json.loads(run("check", SEVERAL, "--json", "--core")[1])["answers"] == [
        {"feasible": False, "core": [0, "low"]},
        {"feasible": True, "point": {"x": "1"}},
        {"feasible": False, "core": [0]},
    ]


def test_several_questions_are_not_taken_for_one(run, tmp_path):
    assert "not one problem" in run("simplify", SEVERAL)[2]
    assert "asks 3 questions" in run("check", SEVERAL, "--certificate", str(tmp_path / "c"))[2]


def test_a_question_that_fails_is_named(run):
    text = "(check-sat) (assert (forall ((u Real)) (< x (* u u u)))) (check-sat)"
    status, out, err = run("check", text)
    assert status > 1 and not out and "question 2 of 2 (after the answers sat)" in err


def test_eliminate_removes_the_quantifiers(run):
    text = "(assert (exists ((u Real)) (< 1 u x))) (apply qe)"
    assert run("eliminate", text) == (0, "x > 1\n", "")
