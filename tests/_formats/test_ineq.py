"""The .ineq text format."""

import random
from pathlib import Path

import pytest
import sympy as sp
from sympy import Eq, Rational, Symbol
from sympy.abc import a, b, x, y, z

from symineq import InputError, ParseError, System, check, read
from symineq._formats import ineq
from symineq._formats.document import Document

DATA = Path(__file__).parents[1] / "data"


def rendered(constraints):
    return ineq.render(Document(list(System(constraints)._statement.constraints)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2x + 3 y", 2 * x + 3 * y),
        ("3(x + y) - (x - 1)", 2 * x + 3 * y + 1),
        ("x/2 + 0.1 - .5y + 2.", x / 2 - y / 2 + Rational(21, 10)),
        ("1e-3 x + 2E3 + 2.5e+1*y", x / 1000 + 25 * y + 2000),
        ("2e + 3e_1", 2 * Symbol("e") + 3 * Symbol("e_1")),
        ("2*e1 + 1e-1*e", 2 * Symbol("e1") + Symbol("e") / 10),
        ("1/2 x + (1/3)y - 1/4*z", x / 2 + y / 3 - z / 4),
        ("-x^2 + 2y**3 + 2^3^2 + 2^-1", -(x**2) + 2 * y**3 + Rational(1025, 2)),
        ("x\xb2 + y\u207b\xb9", x**2 + 1 / y),
        ("\u22122\xd7x\xa0+\t3\xb7y \u2013 z", -2 * x + 3 * y - z),
        ("x - -y + -(-z)", x + y + z),
        ("a*x/b + (a + 1)(b - 1)", a * x / b + (a + 1) * (b - 1)),
        ("x/(2a)", x / (2 * a)),
        ("2sqrt(2) + Log(1 + a) + exp(1) + pi", 2 * sp.sqrt(2) + sp.log(1 + a) + sp.E + sp.pi),
        ("E + I + N + S + lambda + gamma + exp", sum(sp.symbols("E I N S lambda gamma exp"))),
        ("2θ + x₁ + y'", 2 * Symbol("θ") + Symbol("x₁") + Symbol("y'")),
        ("c[1,2] + x_{10}", Symbol("c[1,2]") + Symbol("x_{10}")),
        ('2 "unit cost" + "pi" + "#"', 2 * Symbol("unit cost") + Symbol("pi") + Symbol("#")),
        ("(x +\n  # inside\n  y)", x + y),
    ],
)
def test_expressions(text, expected):
    assert System.parse(f"{text} <= 0").constraints[0].lhs == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", {}),
        ("x =< 1; x => 0, x == y,\r\n\r\nx = 2;", {0: x <= 1, 1: x >= 0, 2: Eq(x, y), 3: Eq(x, 2)}),
        ("x ≤ 1 # note\ny ≥ x", {0: x <= 1, 1: y >= x}),
        ("a < x <= 5\ntop: y > 1\nz < 0", {0: a < x, 1: x <= 5, "top": y > 1, 3: z < 0}),
        ("range: a < x <= 5", {"range": (a < x) & (x <= 5)}),
        ("x < 1 AND y < 2", {0: (x < 1) & (y < 2)}),
        ("x, y >= 0", {0: x >= 0, 1: y >= 0}),
        ("a <= x, y <= 1", {0: a <= x, 1: y <= 1}),
        ('"row 1": x < 1, 5: y < 1, z < 1', {"row 1": x < 1, 5: y < 1, 2: z < 1}),
        ("True\nfalse", {0: sp.true, 1: sp.false}),
        ("symbols <= project", {0: Symbol("symbols") <= Symbol("project")}),
    ],
)
def test_constraints_and_labels(text, expected):
    system = System.parse(text)
    assert dict(zip(system.labels, system.constraints, strict=True)) == expected


def test_rows_are_exact():
    system = System.parse("0.1x - y/3 >= -2 + x\n2(x + 1) = y\n-inf < x <= ∞")
    assert system.to_matrix() == (
        [[Rational(9, 10), Rational(1, 3)], [0, 0], [0, 0]],
        [2, 0, 0],
        [[2, -1]],
        [-2],
    )


@pytest.mark.parametrize(
    ("text", "line", "column", "reason"),
    [
        ("x y <= 1", 1, 3, "nothing joins"),
        ("x <= 1 000", 1, 8, "nothing joins"),
        ("x <= 1_000", 1, 7, "without marks"),
        ("Production plan\nx <= 1", 1, 12, "title"),
        ("x <= 1\n\nConstraints\n", 3, 1, "not a constraint"),
        ("x <= 1,5", 1, 7, "comma between digits"),
        ("1/2x <= 1", 1, 4, "denominator"),
        ("x/2 y <= 1", 1, 5, "denominator"),
        ("2^3x <= 1", 1, 4, "exponent"),
        ("2e1x <= 1", 1, 1, "ambiguous"),
        ("e1 >= 0\n2e1 <= 5", 2, 1, "2*e1"),
        ("x <= 2e-1 + e", 1, 6, "2*e-1"),
        ("x1 <= x₁", 1, 7, "look like one name"),
        ("0 <= x, y <= 1", 1, 7, "both bounds"),
        ("a(x + 1) <= 1", 1, 1, "not a function"),
        ("__import__('os') <= 1", 1, 12, "unexpected character"),
        ("x <= 5%", 1, 7, "unexpected character"),
        ("x <=", 1, 5, "end of the line"),
        ("x <= (1\ny <= 2", 1, 6, "never closed"),
        ("x <= 1)", 1, 7, "closes nothing"),
        ('"x <= 1', 1, 1, "never closed"),
        ("x <= 1/0", 1, 7, "divides by zero"),
        ("x <= sqrt(-1)", 1, 6, "no real value"),
        ("x <= log(0)", 1, 6, "no real value"),
        ("x + oo <= 1", 1, 1, "infinity"),
        ("x <= Max", 1, 6, "reserved word"),
        ("c: x <= 1\nc: x <= 2", 2, 1, "already used on line 1"),
        ("1: x <= 1\nx <= 2", 2, 1, "position"),
        ("eliminate x, y", 1, 1, "@eliminate"),
        ("x <= 1\n@eliminate y", 2, 12, "in no constraint"),
        ("@eliminate x\n@project y", 2, 1, "not both"),
        ("@maximize x\n@minimize x", 2, 1, "already has an objective"),
        ("@solve x", 1, 1, "unknown directive"),
        ("@version 2", 1, 10, "version 1"),
    ],
)
def test_refusals_point_at_the_cause(text, line, column, reason):
    with pytest.raises(ParseError) as caught:
        System.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert reason in caught.value.reason


@pytest.mark.parametrize(
    "expression",
    [
        "1e999999999",
        "9**9**9**9",
        "(10^9999)^9999",
        "1e99999*1e99999*1e99999",
        "exp(1e9*log(2))",
        "exp(exp(exp(exp(9))))",
        "sqrt(1e9999 + 1)",
        "1" * 100_001,
        "(" * 200_000 + "1" + ")" * 200_000,
        "a^" * 1000 + "a",
        "".join(f"(a{i} + 1)" for i in range(40)),
    ],
    ids=lambda expression: expression[:24],
)
def test_limits(expression):
    with pytest.raises(ParseError, match="beyond the limit"):
        System.parse(f"x <= {expression}")


@pytest.mark.parametrize("opening", ["(a + b*", "log(a + b/", "(a + 2/b^"])
def test_the_deepest_nesting_reads_and_writes(opening):
    levels = 25 if "^" in opening else 50
    system = System.parse("x <= " + opening * levels + "z" + ")" * levels)
    assert system.symbols == (a, b, x, z)
    assert rendered(system).startswith("x <= ")


def test_long_numbers_and_long_lines():
    text = f"x <= {'9' * 5000}/7\n"
    assert System.parse(text).to_matrix()[1] == [Rational(10**5000 - 1, 7)]
    assert rendered(System.parse(text)) == text
    line = " + ".join(f"{i}x{i}" for i in range(1, 10_001))
    assert System.parse(f"{line} <= 1").to_matrix()[0] == [list(range(1, 10_001))]


@pytest.mark.parametrize(
    "text",
    ["a/a", "a*x/a", "2(x/a)*a", "0/a", "1/a - 1/a", "1/(1/a)", "a*(x/a + 1)", "(1/a)^0"],
)
def test_a_symbolic_denominator_survives(text):
    system = System.parse(f"{text} <= 1")
    for copy in (system, System.parse(rendered(system))):
        assert copy.constraints[0].has(1 / a)
        assert not check(copy.subs(a, 0))


def test_directives():
    document = ineq.parse("@symbols z y\n@PROJECT y; 0a + x <= y\n@minimize b - x")
    assert document[1:6] == ((z, y, a, b, x), (z, a, b, x), b - x, "min", None)


@pytest.mark.parametrize(
    ("constraints", "text"),
    [
        ([2 * x - y / 3 + 1 <= a, Eq(x, -2)], "2*x - y/3 + 1 <= a\nx = -2\n"),
        ({"max": x > 0, 1: y > 0, 0: z > 0}, '"max": x > 0\ny > 0\n0: z > 0\n'),
        ([(x >= 0) & (y < 1)], "x >= 0 and y < 1\n"),
        ([2 * Symbol("e1") <= Symbol('a "b"\n')], '2*e1 <= "a \\"b\\"\\n"\n'),
        ([Symbol("x1") <= Symbol("x₁")], '"x1" <= "x₁"\n'),
        ([x <= -3 * sp.sqrt(a) / (2 * b**2)], "x <= -3*sqrt(a)/2/b^2\n"),
        ([x <= (a + 1) ** Rational(2, 3) * sp.E], "x <= exp(1)*(a + 1)^(2/3)\n"),
        ([sp.false], "false\n"),
    ],
)
def test_written_text_reads_back(constraints, text):
    assert rendered(constraints) == text
    assert System.parse(text) == System(constraints)


def test_floats_and_declared_signs_are_written_exactly():
    p = Symbol("p", positive=True)
    assert rendered([0.1 * x <= p]) == 'x/10 <= p\n"p is positive": p > 0\n'


@pytest.mark.parametrize(
    ("constraints", "reason"),
    [
        ([x <= sp.gamma(a)], "cannot say gamma"),
        ({(1, 2): x <= 1}, "label"),
        ([sp.Dummy("t") <= sp.Dummy("t")], "different symbols"),
    ],
)
def test_the_writer_refuses_what_it_cannot_say(constraints, reason):
    with pytest.raises(InputError, match=reason):
        rendered(constraints)


def test_random_text_is_refused_or_survives_a_round_trip():
    chance = random.Random(1)
    operands = ["x", "a", "2", "0", "1.5", "3y", "(x - a)", "sqrt(a)", "log(2)", "pi", "oo", "2e1"]
    joints = [*"++--**//^", " ", "", "*-", "(", ")", ",", '"']
    accepted = 0
    for _ in range(600):
        pieces = [chance.choice(operands) + chance.choice(joints) for _ in range(3)]
        try:
            system = System.parse(f"{''.join(pieces)}b <= z")
        except ParseError:
            continue
        accepted += 1
        again = System.parse(rendered(system))
        point = {symbol: sp.Float(1.5 + index / 8) for index, symbol in enumerate(system.symbols)}
        for first, second in zip(system, again, strict=True):
            for left, right in zip(first.args, second.args, strict=True):
                values = [complex(side.xreplace(point)) for side in (left, right)]
                assert values[0] == pytest.approx(values[1], nan_ok=True), (first, second)
    assert accepted > 50


def test_version_1_files_still_open():
    problem = read(DATA / "version1.ineq")
    unused, largest, theta = sp.symbols("unused max θ_1")
    assert problem.system == System(
        {
            "budget": 2 * x + 3 * y <= a,
            1: sp.Le(0, x),
            2: x < 5,
            3: Eq(y, x / 2 + Rational(1, 10)),
            "lower, upper": sp.And(sp.Le(-1, y), y <= 100),
            20: 3 * x - 3 * y >= a / 2,
            6: largest > 0,
            7: theta <= sp.pi,
            8: x >= -2,
            9: y >= -2,
            "both": x**2 <= sp.sqrt(a),
        }
    )
    assert problem.system.symbols == (y, x, unused, a, largest, theta)
    assert (problem.eliminate, problem.objective, problem.sense) == ((x, y), 3 * x + y - 1, "max")
