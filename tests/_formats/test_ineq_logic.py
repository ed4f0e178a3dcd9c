"""Connectives, piecewise terms, quantifiers and declarations in the .ineq format."""

import random

import pytest
import sympy as sp
from sympy import ITE, Abs, Eq, Equivalent, Implies, Max, Min, Mod, Ne, Not, Piecewise, Xor
from sympy.abc import a, b, p, q, r, x, y

from symineq import InputError, ParseError, Problem, System, read, write
from symineq._api.files import parse_problem, render_problem
from symineq._sympy.quantifiers import Exists, ForAll

i, j, k = sp.symbols("i j k", integer=True)
DECLARED = "; int i, j; bool p, q, r"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p or q and not r", p | (q & ~r)),
        ("(p or q) and r", (p | q) & r),
        ("p -> q implies r", Implies(p, Implies(q, r))),
        ("p -> q <-> r", Equivalent(Implies(p, q), r)),
        ("p xor q xor r xor q", Xor(p, r)),
        ("¬p ∧ q \u2228 x ≠ 1 → r", Implies((~p & q) | Ne(x, 1), r)),
        ("x => 1 ↔ x<-1", Equivalent(x >= 1, x < -1, evaluate=False)),
        ("not 1/a > 0", Not(1 / a > 0, evaluate=False)),
        ("not a <= x < 5", Not((a <= x) & (x < 5))),
        ("((x + 1) <= (y) or ((x) > 2))", (x + 1 <= y) | (x > 2)),
        ("x, y >= 0 or p", ((x >= 0) & (y >= 0)) | p),
        ("p != q", Xor(p, q)),
        ("if p then x > 0 else q", ITE(p, x > 0, q)),
        ("if p then x > 0", Implies(p, x > 0)),
        ("y = if p then 1 else if q then x else 1", Eq(y, Piecewise((1, p), (x, q), (1, True)))),
        ("(if x > 0 then a) <= y", Piecewise((a, x > 0)) <= y),
        ("2|x| + ||y| - 3| <= abs(a)", 2 * Abs(x) + Abs(Abs(y) - 3) <= Abs(a)),
        ("|2(x + 3|y|)| <= 1", Abs(2 * x + 6 * Abs(y), evaluate=False) <= 1),
        ("Max(x,y, 1) <= 2min(a, b) + max(1, 2)", Max(x, y, 1) <= 2 * Min(a, b) + 2),
        ("floor(i/2) < ceil(x)", sp.floor(i / 2) < sp.ceiling(x)),
        ("(i + 1) mod 3 = mod(j, 2)", Eq(Mod(i + 1, 3), Mod(j, 2))),
        ("forall x, y: x < y or p", ForAll([x, y], (x < y) | p)),
        ("∀x: ∃ int k, real y: k + y > x", ForAll(x, Exists([k, y], k + y > x))),
        ("exists i: i > x", Exists(i, i > x)),
        ("i > 0 or exists real i: i > x", (i > 0) | Exists(sp.Symbol("i"), sp.Symbol("i") > x)),
        ("x > 0 or (exists bool x: x)", (x > 0) | Exists(x, x)),
        ("x > 0 or exists x: x < y", (x > 0) | Exists(x, x < y)),
    ],
)
def test_formulas_read_and_are_written_back(text, expected):
    system = System.parse(text + DECLARED)
    assert system.constraints == (expected,)
    again = System.parse(render_problem(system, "ineq"))
    assert again.constraints[0].func == expected.func
    assert again == system or "real i" in text


def test_declarations_and_goal(tmp_path):
    text = "h: i < x\np, exists y: y > x\n@prove i <= j\ninteger i\nINT j, real b; bool p"
    problem = parse_problem(text, "-")
    assert (problem.system.symbols, problem.goal) == ((b, i, j, p, x), i <= j)
    write(problem, tmp_path / "goal.ineq")
    assert read(tmp_path / "goal.ineq") == problem
    with pytest.raises(InputError, match="goal"):
        Problem(System(), goal=True)


@pytest.mark.parametrize(
    ("text", "column", "reason"),
    [
        ("x or y < 1", 1, "with bool"),
        ("p + 1 > 0", 1, "not a number"),
        ("x <= 2p", 7, "not a number"),
        ("p or q xor r", 8, "ambiguous"),
        ("p <-> q <-> r", 9, "ambiguous"),
        ("i = 1 mod 3", 7, "ambiguous"),
        ("i + 1 mod 3 = 0", 7, "ambiguous"),
        ("i mod 3 + 1 = 0", 3, "ambiguous"),
        ("exists x: x > a, x < b", 16, "ambiguous"),
        ("@prove x > 0, y > 0", 13, "ambiguous"),
        ("@prove p; @prove q", 11, "already has a goal"),
        ("exists x x > 0", 12, "colon"),
        ("forall x, x: x > 0", 11, "twice"),
        ("if p x > 0", 4, "not a number"),
        ("if x > 0 else p", 10, "reserved"),
        ("x < |y > 2", 5, "never closed"),
        ("abs(x, y) < 1", 1, "one argument"),
        ("mod(x, 0) < 1", 1, "zero"),
        ("min(x, oo) < 1", 1, "infinity"),
        ("int k >= 0", 7, "only names"),
        ("x > 0, int k", 8, "starts a line"),
        ("int k; real k", 13, "already int"),
        ("not " * 60 + "p", 205, "limit"),
        ("p -> " * 60 + "p", 261, "limit"),
        ("|" * 60 + "x", 52, "limit"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(text, column, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        System.parse(text + DECLARED)
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 50 + "x" + ")" * 50 + " < 1",
        "(p or (q and " * 25 + "x < 1" + "))" * 25,
        "x < " + "if p then 0 else " * 200 + "1",
        "x < " + "max(y, 1 + " * 20 + "1" + ")" * 20,
    ],
    ids=range(4),
)
def test_deep_text_reads_back(text):
    system = System.parse(text + DECLARED)
    assert System.parse(render_problem(system, "ineq")) == system


first, second = sp.Dummy("x"), sp.Dummy("x", integer=True)
n = sp.Symbol("n", integer=True, positive=True)


@pytest.mark.parametrize(
    ("constraint", "text"),
    [
        (
            ForAll(first, Exists(second, first + x < second)),
            "forall x_2: exists int x_3: x_2 + x < x_3",
        ),
        (ForAll(n, x < n), "forall int n: n > 0 -> x < n"),
        (Equivalent(p, q, r), "bool p, q, r\n(p <-> q) and (q <-> r)"),
        (sp.frac(x) < sp.sign(y), "mod(x, 1) < sign(y)"),
        (Eq(2 * Mod(i, 3), j), "int i, j\n2*mod(i, 3) = j"),
    ],
)
def test_written_text(constraint, text):
    assert render_problem(constraint, "ineq") == text + "\n"
    assert len(System.parse(text)) == 1


@pytest.mark.parametrize(
    ("constraint", "formats", "reason"),
    [
        (i <= 1, "ine ext", "integer"),
        ((x <= 0) | (x >= 1), "ine ext mps lp", "not a conjunction"),
        (p | (p > 0), "ineq", "both"),
    ],
)
def test_writers_drop_nothing(constraint, formats, reason):
    for format in formats.split():
        with pytest.raises(InputError, match=reason):
            render_problem([constraint], format)


def test_random_text_is_refused_or_reads_back():
    chance = random.Random(2)
    units = ["p", "x < 1", "|x| != i", "(q or y = 2)", "not q", "x", "min(x, 2) > floor(y)", "true"]
    joints = [" and ", " or ", " -> ", " <-> ", " xor ", " then ", " else ", " = ", " | ", "; "]
    starts = ["", "", "", "not ", "if ", "exists x: ", "forall int y: ", "y < if "]
    accepted = 0
    for _ in range(800):
        pieces = [chance.choice(kind) for kind in (starts, units, joints) * 3]
        try:
            system = System.parse("".join(pieces[:-1]) + DECLARED)
        except ParseError:
            continue
        accepted += 1
        again = System.parse(render_problem(system, "ineq"))
        assert again == system or "int y" in "".join(pieces), pieces
    assert accepted > 30
