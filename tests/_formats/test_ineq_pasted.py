"""What people paste: numbered rows, LaTeX, Mathematica, and what SymPy and symineq print."""

import random

import pytest
import sympy as sp
from oracle import equivalent
from sympy.abc import a, b, p, q, x, y, z
from systems import parametric_system, random_formula

import symineq as si
from symineq import ParseError, System
from symineq._api.files import parse_problem, render_problem
from symineq._cli.command import main
from symineq.information import H, I

PROGRAM = "@maximize 3x + 2y; x + y <= 4; x, y >= 0"
THREE = "x + y <= 4; x >= 3; -y >= 2"

SAME = [
    ("(1) x + y <= 4\n(2) x >= 3\n(3) -y >= 2", THREE),
    ("1. x + y <= 4\n2. x >= 3\n3. -y >= 2", THREE),
    ("1) x + y <= 4\n2) x >= 3\n3) -y >= 2.", THREE),
    ("(i) x + y <= 4\n(ii) x >= 3\n(iii) -y >= 2", THREE),
    ("[7] x + y <= 4\n[8] x >= 3\n[9] -y >= 2", THREE),
    ("x + y <= 4 (1)\nx >= 3 (2)\n-y >= 2 (3)", THREE),
    ("x + y <= 4 ... (2.1)\nx >= 3,\t(5a)\n-y >= 2 ---- (9)", THREE),
    ("(2) x >= 3", "2x >= 3"),
    ("(1) x + (2) y <= 3\n(2) x + (1) y <= 4", "x + 2y <= 3; 2x + y <= 4"),
    ("(a) x <= 1\nx <= 4(2)\nx <= sqrt (4)", "a*x <= 1; x <= 8; x <= 2"),
    ("maximize 3x + 2y\nsubject to\nx + y <= 4\nx, y >= 0", PROGRAM),
    ("Max Z = 3x + 2y s.t. x + y <= 4\nand x, y >= 0", PROGRAM),
    ("Maximise:\n3x + 2y\nst\nx + y <= 4\nx, y >= 0", PROGRAM),
    ("min z = x + y\nz >= 1", "@minimize x + y; z = x + y; z >= 1"),
    ("maximize: x <= 1\nwhen - x <= 1", '"maximize": x <= 1; "when" - x <= 1'),
    ("x < 1 || |y| > 2 && !(z == 1)", "x < 1 or abs(y) > 2 and not z = 1"),
    ("{Abs[x] <= Max[a, Sqrt[2]], a x >= Pi} (* two *)", "|x| <= max(a, sqrt(2)); a*x >= pi"),
    ("x > 0 && x < 1 ||\n y > 2", "x > 0 and x < 1 or y > 2"),
    ("1. - x <= 2", "1 - x <= 2"),
    (r"(2) \quad y \le 2", "y <= 2"),
    ("Log[2, x] < E^y", "log(x)/log(2) < exp(y)"),
    ("Inequality[0, Less, x, LessEqual, 1]", "0 < x and x <= 1"),
    ("ForAll[x, x > 0, Exists[{y}, y > x]]", "forall x: x > 0 -> exists y: y > x"),
    ("y == Piecewise[{{x, x > 0}}]", "y = if x > 0 then x else 0"),
    ("Max[1] <= Floor[2] + cost[i]", '"Max[1]" <= "Floor[2]" + "cost[i]"'),
    ("[0 <= x, y <= 1]", "0 <= x; y <= 1"),
    ("(x <= 1, Ne(y, 2),)", "x <= 1; y != 2"),
    ("System({'a b': x <= 1, 3: Eq(x, y)})", '"a b": x <= 1; 3: x = y'),
    ("p | q | (~r & (x > 0))", "bool p, q, r; p or q or not r and x > 0"),
    ("(x > 0) ^ (y > 0)", "x > 0 xor y > 0"),
    ("x > 0\ncase 1 a < 0\ncase 2 b < 0\nwhen -a < 1", "x > 0; a < 0 or b < 0 and -a < 1"),
    (r"2x + 3y \leq 12", "2x + 3y <= 12"),
    (r"$ax + by \geqslant \frac12$, $x \ne y$.", "a*x + b*y >= 1/2; x != y"),
    (r"\[ \frac{x}{2} \cdot \left(a + 1\right) \le \sqrt[3]{8} \tag{2} \]", "x*(a + 1)/2 <= 2"),
    (r"a_ix_i + x_{1} \le \alpha x_1 \quad (3)", "a_i*x_i + x_1 <= alpha*x_1"),
    (r"2|x| + a|y| \le \min\{x^2y, \lfloor z \rfloor\}", "2|x| + a*|y| <= min(x^2*y, floor(z))"),
    (r"x \ge 0 \qquad y \ge 0 % signs", "x >= 0; y >= 0"),
    (r"\sin^2 x + \log_2(y) < e^{z}", "sin(x)^2 + log(y)/log(2) < exp(z)"),
    (r"\hat{R}_1 \le P_{\max} + \mathrm{SNR}", "Rhat_1 <= P_max + SNR"),
    (
        r"\begin{align*} x &\le a \\ &\quad + b \\ &< z \\ -y &\le 1 \end{align*}",
        "x <= a + b < z; -y <= 1",
    ),
    (
        r"\left\{\begin{array}{rcl} x & + y & \le 4 \\[2pt] & y & > 0 \end{array}\right.",
        "x + y <= 4; y > 0",
    ),
    (r"\begin{cases} x < 0 \\ y < 0 \end{cases} \text{ or } z < 0", "x < 0 and y < 0 or z < 0"),
    (
        r"y = \begin{cases} x & x > 0 \\ 0 & \text{otherwise} \end{cases}",
        "y = if x > 0 then x else 0",
    ),
    (r"\max_{x,y} 3x + 2y \quad \text{s.t.} \quad x + y \le 4,\ x, y \ge 0", PROGRAM),
    (r"x \le y, \quad x, y \in \mathbb{Z}", "int x, y; x <= y"),
]

REFUSED = [
    ("(2) x >= 3\n(3) y >= 2", "numbers the row"),
    ("(2) -x >= 3", "numbers the row"),
    ("x <= 4 (2)", "numbers the row"),
    ("c[1,2] <= 0\nc[1, 2] >= 1", "look like one name"),
    ("x_1 <= x_{1}", "look like one name"),
    ("x_1 <= x₁", "look like one name"),
    ("Round[x] <= 1", "cannot be read"),
    ("x <= 3|y|z", "nothing joins"),
    ("x <= f (2)", "numbers the row"),
    (r"x \le 1 \, y \le 2", "new constraint"),
    (r"\Delta x \le 1", "marks a change"),
    ("x >= 0 y >= 0", "new constraint"),
    ("[x <= 1\n -y <= 2]", "new constraint"),
    ("[x, y >= 0]", "shares the comparison"),
    ("(x + 1] <= 2", "does not match"),
    ("x <= 1\n... 12 more rows", "left out"),
    ("x <= 1\nassuming -a < 0", "assumes"),
    ("case 2 x <= 1", "case 1"),
    ("asin(2) < x", "no real value"),
    (r"cost \le 5", "word or a product"),
    (r"R \le C(P)", "function or a factor"),
    (r"c^T x \le 1", "transpose"),
    (r"a/bc \le 1 + b", "denominator"),
    (r"\log x y \le 1", "under log"),
    (r"x \le 2\frac{1}{2}", "mixed number"),
    (r"x \le 5% of y", "per cent"),
    (r"x \ge 0 \quad -y \le 1", "new constraint"),
    (r"x \le 5 \text{kg}", "factor or a remark"),
    (r"\sum_i x_i \le 1", "write out"),
    (r"x_i \ge 0 \quad \forall i", "colon"),
    (r"\input{other} x \le 1", "cannot be read"),
    (r"x \le " + "{" * 500, "limit"),
]


@pytest.mark.parametrize(("pasted", "plain"), SAME)
def test_pasted_text_means_what_plain_text_does(pasted, plain):
    assert parse_problem(pasted, "a.ineq") == parse_problem(plain, "a.ineq")


@pytest.mark.parametrize(("text", "reason"), REFUSED, ids=lambda value: value[:24])
def test_refusals(text, reason):
    with pytest.raises(ParseError, match=reason):
        System.parse(text)


def test_information_terms_are_those_of_the_module():
    expected = System([x <= I("U,V;Y|Z") + H("X_1|Y")])
    assert System.parse(r"x \le I(UV; Y \mid Z) + H\left(X_{1} | Y\right)") == expected
    assert System.parse("x <= I(Y; V, U|Z) + H(X_1|Y)") == expected
    assert System.parse(render_problem(expected, "ineq")) == expected


def test_functions_keep_their_domains_and_are_written_back():
    system = System([sp.sin(a) * x <= sp.atan(b) + sp.cosh(1)])
    assert System.parse(render_problem(system, "ineq")) == system
    assert not si.check(System.parse("0*asin(a) <= 1; a > 2"))


def printed_forms(result):
    yield from (str(result), repr(result), sp.latex(result), str(result.as_expr()))
    if isinstance(result, System):
        yield from (str(list(result)), render_problem(result, "tex"))


@pytest.mark.parametrize("seed", range(4))
def test_printed_results_read_back(seed):
    chance = random.Random(seed)
    rows = parametric_system(chance, [x], [a, b], 3)
    formula = random_formula(chance, [x, y, z], 2)
    for result in (si.eliminate(rows, x), si.solve(rows, x), System([formula])):
        for text in printed_forms(result):
            assert equivalent([System.parse(text).as_expr()], [result.as_expr()]), text


@pytest.mark.parametrize(
    "formula",
    [
        sp.Implies(p, sp.Equivalent(q, x > 0)),
        sp.ITE(p, x > 0, ~q),
        si.Exists([x, y], si.ForAll(z, (x > z) | (sp.Abs(y) > sp.Max(a, b)))),
        sp.Eq(sp.Mod(x, 3), sp.ceiling(y)),
        sp.Piecewise((x, x > 0), (y, True)) <= sp.floor(a / 2),
    ],
)
def test_what_sympy_prints_reads_back(formula):
    assert System.parse(str(formula)).constraints == (formula,)
    assert System.parse(rf"\text{{bool}}\ p, q \\ {sp.latex(formula)}").constraints == (formula,)


def test_a_latex_file_is_whole_and_keeps_its_task(tmp_path):
    k = sp.Symbol("k", integer=True)
    problem = si.Problem(System([x + n * k <= 10**90 for n in range(1, 45)]), (x,), x + k, "max")
    si.write(problem, tmp_path / "plan.tex")
    assert si.read(tmp_path / "plan.tex") == problem


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("eliminate --vars x", r"0 \leq y &\leq 4"),
        ("solve", r"\leq 4 - x"),
        ("maximize --duals", r"\text{dual of 0}"),
        ("check", r"\text{feasible}"),
        ("prove --goal x<5", "proved"),
        ("generators", r"\text{vertex} & 4 & 0"),
        ("volume", "8"),
    ],
)
def test_the_command_writes_latex(tmp_path, capsys, words, shown):
    (tmp_path / "plan.ineq").write_text(PROGRAM)
    verb, *options = words.split()
    command = [verb, str(tmp_path / "plan.ineq"), *options]
    assert main([*command, "--to", "latex"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("\\[\n") and shown in text
    assert main([*command, "-o", str(tmp_path / "out.tex")]) == 0
    assert (tmp_path / "out.tex").read_text() == text
