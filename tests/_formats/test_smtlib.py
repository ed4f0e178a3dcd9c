"""SMT-LIB scripts, with z3's own parser as the oracle."""

import random
from pathlib import Path

import pytest
import sympy as sp
import z3

import symineq as si
from symineq._api.files import parse_problem, render_problem
from symineq._formats.smtlib import parse, render, sums
from symineq._model import formulas as f
from symineq._sympy.quantifiers import Exists, ForAll

DATA = Path(__file__).parents[1] / "data"
HEADER = (
    "(declare-const x Real) (declare-const y Real) (declare-const a Real) (declare-const i Int) "
    "(declare-const j Int) (declare-const p Bool) (declare-const q Bool) (declare-const r Bool)\n"
)
x, y, a, p, q = sp.symbols("x y a p q")
i, j = sp.symbols("i j", integer=True)


def read(text):
    return parse_problem(text, "test.smt2")


def written(constraints):
    return render_problem(constraints, "smt2")


def assert_equivalent(first, second):
    solver = z3.Solver()
    solver.set(timeout=10_000)
    solver.add(z3.And(*z3.parse_smt2_string(first)) != z3.And(*z3.parse_smt2_string(second)))
    assert solver.check() == z3.unsat, second


def assert_round_trip(text, meaning=None):
    once = render(parse(text))
    assert_equivalent(meaning or text, once)
    assert_equivalent(meaning or text, render(parse(once)))


def node_count(text):
    return len(f.nodes_of([entry.as_formula() for entry in parse(text).entries]))


@pytest.mark.parametrize(
    "term",
    [
        "true",
        "(not true)",
        "(< 1 2 2)",
        "(< 0 x y 1)",
        "(>= x y (- a))",
        "(= x y a)",
        "(= p q r)",
        "(distinct x y a)",
        "(distinct p q r)",
        "(xor p q r)",
        "(=> p q r)",
        "(ite p (> x 0) q)",
        "(= (- x y a) (/ x 2 (- 3)) (* 2 y 0.1))",
        "(< (+ (ite p x 1.5) (ite q (ite p x 1.5) y)) 3)",
        "(< (* (ite (< 1 2) 3 4) x) (* (- y y) x))",
        "(> (abs (- i 2)) (abs (- 3)))",
        "(<= (abs x) (+ y 1))",
        "(= (div i 3) (mod j 4))",
        "(= (div i (- 3)) (mod j (- 4)))",
        "(= (div i 2 3) (div j (- 1)))",
        "(= i (+ (div (- 7) 2) (* 10 (div (- 7) (- 2))) (* 100 (mod (- 7) (- 2)))))",
        "(= i (to_int (- 1.5)))",
        "(= i (to_int (/ x 2)))",
        "(is_int (+ x 0.5))",
        "(< (/ (to_real i) 3) 0.5)",
        "(let ((x y) (y x)) (< x (* 2 y)))",
        "(and (let ((x 1.0)) (< y x)) (< x 0))",
        "(let ((u (+ x 1))) (exists ((x Real)) (< u x y)))",
        "(forall ((b Bool) (u Real)) (=> (and b (< u x)) (< u y)))",
        "(exists ((k Int)) (= i (* 2 k)))",
        "(forall ((u Real)) (let ((s (< u x))) (or s (exists ((u Real)) (xor s (< y u a))))))",
        "(! (or (! p :named n) |q|) :named whole)",
    ],
)
def test_terms_keep_their_meaning(term):
    assert_round_trip(f"{HEADER}(assert {term})")


@pytest.mark.parametrize(
    ("commands", "meaning"),
    [
        ("(assert ((_ divisible 3) i))", "(= (mod i 3) 0)"),
        ("(assert (! p :weight 2 :flag :pattern ((any thing))))", "p"),
        ("(define-const c Real (+ x 1)) (assert (< c y))", "(< (+ x 1) y)"),
        ("(define-fun g ((k Real) (u Real)) Real (* k u)) (assert (< (g 2 x) 1))", "(< x 0.5)"),
        (
            "(define-fun g ((u Real)) Bool (< u x)) (assert (let ((x 5.0)) (g (+ x y))))",
            "(< (+ 5 y) x)",
        ),
        (
            "(define-fun g ((u Real)) Bool (exists ((v Real)) (< u v x)))"
            "(assert (exists ((v Real)) (and (g v) (= v y))))",
            "(< y x)",
        ),
        ("(define-fun abs ((k Int)) Int (+ 1 (abs k))) (assert (= (abs i) 1))", "(= i 0)"),
        ("(define-sort T () Real) (assert (forall ((u T)) (< u x)))", "false"),
        ("(assert (or (! (< x 0) :named n) p)) (assert (not n))", "(and p (>= x 0))"),
        ("(assert p) (check-sat-assuming ((not q) (< x 1)))", "(and p (not q) (< x 1))"),
        ("(assert p) (push 1) (assert q) (pop 1) (assert r) (check-sat)", "(and p r)"),
        ("(assert p) (check-sat q (not r))", "(and p q (not r))"),
        ("(assert p) (check-sat) (get-model) (apply qe) (check-sat)", "p"),
        (
            "(assert p) (apply (then (using-params qe :qe-nonlinear true) simplify) :print true)",
            "p",
        ),
        ("(assert p) (check-sat-using (then qe smt)) (eval x :completion true) (simplify q)", "p"),
        ("(assert p) (get-qe (exists ((u Real)) (< x u y)))", "(and p (< x y))"),
        ("(assert p) (elim-quantifiers (exists ((u Real)) (< x u y)))", "(< x y)"),
        ("(declare-sort U 0) (declare-fun g (U) Int) (define-fun h ((u U)) Int (g u))", "true"),
        (
            "(declare-const m (Array Int Real)) (assert (< (* x y) (^ (+ a 1) 2)))",
            "(< (* x y) (* (+ a 1) (+ a 1)))",
        ),
        ("(push 2) (assert p) (pop 1) (assert q) (pop) (assert r)", "r"),
        ("(push) (assert q) (check-sat) (pop) (assert r) (get-model)", "q"),
        ("(push) (declare-const u Int) (pop) (define-const u Bool q) (assert u)", "q"),
        ("(set-option :global-declarations true) (assert p) (reset-assertions) (assert q)", "q"),
        (f"(assert p) (reset) {HEADER} (assert q)", "q"),
        ('(set-info :source |a ; (\n|) (echo "a "") ;") (assert p) (exit) (assert q', "p"),
        ("(ASSERT (AND\u00a0True (≤ -1.5 x (− 1e1))))\r; (assert p)\r", "(<= (- 1.5) x (- 10))"),
    ],
)
def test_commands(commands, meaning):
    assert_round_trip(HEADER + commands, f"{HEADER}(assert {meaning})")


def random_term(generator, sort, depth):
    leaves = {"B": ["p", "q"], "I": ["i", "j", "3", "(- 2)"], "R": ["x", "y", "0.5"]}
    shapes = {
        "B": "(and B B),(or B B),(xor B B),(not B),(=> B B),(ite B B B),(< R R),(>= I I),(= I I)",
        "I": "(+ I I),(- I),(* 2 I),(ite B I I),(abs I),(div I (- 2)),(mod I 3)",
        "R": "(- R R),(/ R 3.0),(ite B R R),(let ((x R)) R)",
    }
    if not depth:
        return generator.choice(leaves[sort])
    shape = generator.choice(shapes[sort].split(","))
    return "".join(random_term(generator, c, depth - 1) if c in leaves else c for c in shape)


@pytest.mark.parametrize("seed", range(25))
def test_random_terms_keep_their_meaning(seed):
    assert_round_trip(f"{HEADER}(assert {random_term(random.Random(seed), 'B', 4)})")


def test_sample_file():
    system = si.read(DATA / "jobs.smt2").system
    assert system.labels == (0, "machine", 2, 3)
    names = [(symbol.name, symbol.is_integer) for symbol in system.symbols]
    assert names == [("drill", None), ("paint shop", None), ("shifts", True), ("rush", None)]
    assert_round_trip((DATA / "jobs.smt2").read_text())


def test_content_picks_the_format():
    problem = parse_problem("; note\n(declare-const x Real)(assert (<= (* 0.1 x) 2))", "-")
    assert problem.system.to_matrix()[:2] == ([[sp.Rational(1, 10)]], [2])


@pytest.mark.parametrize(
    ("objective", "sense"), [(3 * x - y / 2 + 1, "max"), (2 * i, "min"), (sp.S(4), "min")]
)
def test_objective_round_trips(objective, sense):
    problem = read(written(si.Problem(si.System([x <= 1]), (), objective, sense)))
    assert (problem.objective, problem.sense) == (objective, sense)


def test_piecewise_objective():
    objective = read(f"{HEADER}(minimize (+ 1 (abs x) (ite (< y 0) 10 y)))").objective
    assert [objective.subs({x: -2, y: value}) for value in (-1, 5)] == [13, 8]


@pytest.mark.parametrize(
    ("text", "column", "reason"),
    [
        ("(set-logic QF_BV)", 12, "logic 'QF_BV' is not supported"),
        ("(declare-const s (_ BitVec 8)) (assert (= s s))", 43, "the sort '(_ BitVec 8)'"),
        ("(declare-fun abs (Int) Int) (assert (< (abs i) 0))", 41, "an uninterpreted function"),
        ("(declare-sort U 0) (assert (forall ((u U)) p))", 40, "sort 'U' is not supported"),
        ("(define-sort L (T) T) (declare-const u (L Int)) (assert u)", 57, "the sort '(L Int)'"),
        ("(declare-sort real 0) (declare-const u real) (assert (< u 0))", 57, "the sort 'real'"),
        ("(assert-soft p)", 2, "command 'assert-soft' is not supported"),
        ("(declare-const x Int)", 16, "'x' is already declared"),
        ("(assert (< (/ 1 x) 1))", 12, "add (assert (distinct d 0))"),
        ("(assert (< (^ x 0) 1))", 12, "exponent of ^"),
        ("(assert ((_ divisible 0) i))", 9, "other than 0"),
        ("(apply qe (assert p))", 11, "too many arguments"),
        ("(simplify (and p q))", 1, "asserts nothing"),
        ("(assert (< (mod i (- 1 1)) 1))", 12, "(mod) by zero"),
        ("(assert (< (div x 2) 1))", 12, "div needs Int"),
        ("(assert (< (sin x) 1))", 13, "function 'sin'"),
        ("(assert (< z 1))", 12, "'z' is not declared"),
        ("(assert (x < 1))", 10, "an operator comes first"),
        ("(assert (< x 1,5))", 14, "comma between digits"),
        ("(assert (< x 2y))", 14, "'2y' is not a number"),
        ("(assert (< x #x0F))", 14, "bit vectors"),
        ("(assert (+ x 1))", 9, "sort Bool"),
        ("(assert (and p x))", 9, "and needs Bool"),
        ("(assert (= p x))", 9, "cannot compare"),
        ("(assert (ite p q x))", 9, "needs Bool"),
        ("(assert (not p q))", 9, "not takes 1 argument, not 2"),
        ("(assert p q)", 1, "(assert term)"),
        ("(assert ())", 9, "a term"),
        ("(assert (let ((u 1) (u 2)) p))", 22, "bound twice"),
        ("(assert (! p :named))", 14, "a name after :named"),
        ("(assert (! p q))", 14, "an attribute"),
        ("(assert (exists ((u Real)) (! (< u x) :named n))) (assert n)", 59, "not declared"),
        ("(define-const c Int 0.5)", 21, "sort Int, not Real"),
        ("(define-fun g ((u Int)) Bool (g u)) (assert (g 1))", 31, "function 'g'"),
        ("(define-fun g ((u Int)) Bool p) (assert (g 1 2))", 41, "takes 1 argument"),
        ("(check-sat) (assert p) (check-sat)", 24, "`symineq check`"),
        ("(apply qe) (assert p) (apply qe)", 23, "not one problem"),
        ("(minimize x) (maximize y)", 14, "second objective"),
        ("(push) (pop 2)", 8, "more levels"),
        ("(reset-assertions) (assert p)", 28, "not declared"),
        ("(set-info :status sat (assert p))", 23, "too many arguments"),
        ("(assert (< x 1)", 1, "never closed"),
        ("(assert p))", 11, "closes nothing"),
        ("(assert |p)", 9, "never closed"),
        ("My problem", 1, "a comment needs ;"),
        ("(assert (< x 1e999999999))", 14, "beyond the limit"),
    ],
)
def test_refusals_name_the_cause_and_the_place(text, column, reason):
    with pytest.raises(si.ParseError) as caught:
        read(HEADER + text)
    assert reason in caught.value.reason
    assert (caught.value.line, caught.value.column, caught.value.text) == (2, column, text)


def test_comments_alone_are_no_script():
    with pytest.raises(si.ParseError, match="no command"):
        read("; nothing\n")


def test_any_depth():
    depth = 100_001
    (entry,) = parse(f"{HEADER}(assert {'(not ' * depth}(< x 1){')' * depth})").entries
    assert entry.as_expr() == (x >= 1)


@pytest.mark.parametrize(
    "opening", ["(or p (and q ", "(forall ((x Real)) (xor (< x y) ", "(< x (ite "]
)
def test_deep_formulas_are_written(opening):
    closing = " x y))" if "ite" in opening else "))"
    text = f"{HEADER}(assert {opening * 1500}r{closing * 1500})"
    assert node_count(render(parse(text))) == node_count(text) > 3000


def test_nested_sums_take_linear_time():
    count = 10_000
    declarations = "".join(f"(declare-const v{k} Real)" for k in range(count))
    total = "".join(f"(- v{k} " for k in range(count)) + "1" + ")" * count
    ((row,),) = (entry.parts for entry in parse(f"{declarations}(assert (< {total} 0))").entries)
    assert row.bound == -1
    assert row.terms == {sp.Symbol(f"v{k}"): (-1) ** k for k in range(count)}


def doubling(body):
    """Sixty definitions, each of which calls the one before it twice."""
    calls = [body.replace("g", f"g{k}") for k in range(60)]
    lines = [f"(define-fun g{k} ((u Real)) Real {b})" for k, b in enumerate(["u", *calls])]
    return f"{HEADER}{''.join(lines)}(assert (< (g60 x) 1))"


def test_calls_are_remembered():
    (entry,) = parse(doubling("(+ (g (+ u 1)) (g (+ 1 u)))")).entries
    assert entry.parts == (({x: 2**60}, 1 - 60 * 2**60, "<"),)


def test_shared_nodes_stay_shared():
    text = doubling("(ite (< (g u) y) (g u) (* 2 (g u)))")
    assert node_count(text) == 121
    assert len(render(parse(text))) < 10_000


def test_expansion_is_limited(monkeypatch):
    monkeypatch.setattr(sums, "_FREE_STEPS", 0)
    with pytest.raises(si.ParseError, match="expands beyond the limit"):
        read(doubling("(+ (g (* 2 u)) (g (+ (* 2 u) 1)))"))


@pytest.mark.parametrize("start", ["9", "(/ 1 9)", "x", "(+ x y a)", "(/ x y)", "(abs x)"])
def test_repeated_squaring_is_limited(start, monkeypatch):
    monkeypatch.setattr(sums, "_FREE_STEPS", 50_000)
    squares = "(let ((u (* u u))) " * 50 + "(< u 0)" + ")" * 50
    with pytest.raises(si.ParseError, match="beyond the limit"):
        read(f"(set-logic NRA){HEADER}(assert (let ((u {start})) {squares}))")


@pytest.mark.parametrize(
    ("constraint", "logic", "meaning"),
    [
        (x / 3 - y >= -0.5, "QF_LRA", "(>= (- (/ x 3) y) (- 0.5))"),
        (sp.Ne(i / 2, j + sp.Rational(1, 3)), "QF_LIA", "true"),
        (sp.Eq(sp.Mod(i, 3), 1), "QF_LIA", "(= (mod i 3) 1)"),
        (i < x, "QF_LIRA", "(< i x)"),
        (sp.ceiling(x) > y, "QF_LIRA", "(> (- (to_int (- x))) y)"),
        (sp.Max(x, y, 2 * a) > 1, "QF_LRA", "(or (> x 1) (> y 1) (> a 0.5))"),
        (sp.Abs(sp.Abs(x) - 1) > 2, "QF_LRA", "(or (> x 3) (< x (- 3)))"),
        (sp.Piecewise((1, p), (2, True)) < x, "QF_LRA", "(< (ite p 1 2) x)"),
        (sp.Equivalent(p, q, x > 0), "QF_LRA", "(= p q (> x 0))"),
        (ForAll(x, sp.Implies(x > y, x > a)), "LRA", "(<= a y)"),
        (Exists(j, sp.Eq(i, 2 * j)), "LIA", "(= (mod i 2) 0)"),
        (a**2 * x + a <= 1, "QF_NRA", "(<= (+ (* a a x) a) 1)"),
        (sp.Symbol("x", positive=True) < 1, "QF_LRA", "(< 0 x 1)"),
    ],
)
def test_writing(constraint, logic, meaning):
    text = written([constraint])
    assert text.startswith(f"(set-logic {logic})\n")
    assert_round_trip(text, f"{HEADER}(assert {meaning})")


def test_written_text():
    assert written({"cap": 2 * x + i <= 0.5, 1: sp.Or(i > 0, p)}).splitlines() == [
        "(set-logic QF_LIRA)",
        "(declare-fun i () Int)",
        "(declare-fun p () Bool)",
        "(declare-fun x () Real)",
        "(assert (! (<= (+ (to_real i) (* 2.0 x)) (/ 1.0 2.0)) :named cap))",
        "(assert (or p (> i 0)))",
        "(check-sat)",
    ]


def test_long_numbers_round_trip():
    bound = sp.Rational(10**5000 + 1, 7**6000)
    assert read(written([x <= bound])).system.to_matrix()[1] == [bound]


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        *[(name, name) for name in ["unit cost", "θ", "2", "-1", "a;b", '"', ":k", "assert", "?a"]],
        ("a|) (assert false) (|", "a_) (assert false) (_"),
        ("a\\b\n(exit)", "a_b_(exit)"),
        ("and", "and_1"),
        ("true", "true_1"),
        ("let", "let_1"),
        (".x", "_.x"),
    ],
)
def test_names_stay_names(name, spelling):
    text = written({name: sp.Abs(sp.Symbol(name)) > 1})
    assert len(z3.parse_smt2_string(text)) == 1
    system = read(text).system
    assert system.symbols == (sp.Symbol(spelling),)
    assert len(system.labels) == 1
    assert read(written({name: x > 1})).system.labels == (spelling,)


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        (x <= sp.log(a), r"constraint 0: .* cannot say log\(a\)"),
        (x <= sp.sqrt(2), r"cannot say sqrt\(2\)"),
        (x <= sp.pi, "cannot say pi"),
        (x / a <= 1, "division by a"),
        (sp.Or(x, x > 0), "both as a number and as a truth value"),
    ],
)
def test_writing_refuses(constraint, reason):
    with pytest.raises(si.InputError, match=reason):
        written([constraint])


def test_a_product_of_sums_with_constants():
    text = "(set-logic NRA) (declare-const x Real) (assert (< (* (+ x 1) (- x 2)) 0)) (check-sat)"
    (constraint,) = parse_problem(text, "product.smt2").system.constraints
    assert str(constraint.lts - constraint.gts) == "x**2 - x - 2"
