"""Aligned text, LaTeX and DOT."""

import re
import subprocess
import sys

import pytest
import sympy as sp
from sympy.abc import a, b, x, y

import symineq as si
from symineq import methods
from symineq._display.latex_names import latex_name

LONG = 10**5000


def results(size):
    descent = methods.goldstein_cheney([[1, 1], [-1, 0], [0, -1]], [3 * size, 0, 0], start=[5, 2])
    gauss, rule = methods.gauss([[1, 1], [1, -1]], [size, 0]), methods.b_rule([[-1]], [-size])
    solution = si.solve([x + y <= size, x >= a, y >= 0], [x, y])
    return [
        si.System({"cap": x <= size}),
        si.eliminate([a * x >= size, x <= b], x),
        solution,
        solution.ranges[y],
        si.check(x >= size),
        si.prove(x < size),
        si.maximize(x, x <= size),
        si.maximize(a * x, [x >= 0, x <= size], x),
        si.generators([x >= size, y >= 0]),
        si.minimax([[1], [1]], [size, size]),
        si.solve_game([[size]]),
        si.Problem(si.System(x <= size), (x,), x, "max", x <= y),
        *[descent, descent.steps, gauss, gauss.steps, rule, rule.steps],
    ]


def test_every_result_shows_in_every_way():
    for result in results(777):
        assert "777" in str(result) and "777" in sp.latex(result)
        assert "_repr_pretty_" in vars(type(result))
        assert result._repr_latex_() == rf"$\displaystyle {sp.latex(result)}$"


def test_long_integers():
    for result in results(LONG):
        assert "0" * 4990 in str(result) and "0" * 4990 in repr(result)
        assert r"\text{ digits}" in sp.latex(result)


@pytest.mark.parametrize(
    ("result", "text"),
    [
        (si.System(), "no constraints"),
        (si.simplify([x > 1, x < 0]), "no solution"),
        (si.simplify((x > 1) | (y < 1)), "case 1   x > 1\ncase 2   y < 1"),
        (
            si.eliminate([a * x >= 1, x <= b], x),
            "case 1     a <  0\ncase 2   a*b >= 1",
        ),
        (si.solve([x >= 0, x <= 1, x > a], [x, y]).ranges[y], "y is free"),
        (si.solve(sp.Eq(a * x, 1), x, generic=True), "           x =  1/a\nassuming   a != 0"),
        (si.check({"low": x > 1, "high": x < 0}), "infeasible\nlow:    x > 1\nhigh:   x < 0"),
        (si.prove(x < 2, {"cap": x <= 1, "idle": y > 0}), "proved, using\ncap:   x <= 1"),
        (si.maximize(2 * x, x <= 1), "maximum   2*x = 2\nat          x = 1"),
        (si.minimize(x, x > 0), "infimum   x = 0\nnot attained"),
        (si.generators(x >= 2), "       | x\n-------+---\nvertex | 2\nray    | 1"),
        (si.check(x > 0).certificate, "certificate   feasible\nconstraints   1"),
        (si.System({"a\n\x1b": x > 0}), "a\\n\\x1b:   x > 0"),
    ],
    ids=range(13),
)
def test_text(result, text):
    assert str(result) == text


def test_ipython_gets_the_text_line_by_line():
    class Printer(list):
        text = list.append

        def break_(self):
            self.append(None)

    si.System([x + y <= 1, x >= 0])._repr_pretty_(printer := Printer(), False)
    assert printer == ["x + y <= 1", None, "    x >= 0"]


def test_latex_of_ranges_and_tableaux():
    assert sp.latex(si.solve([x >= 0, x < a], x)) == (
        r"\begin{aligned} & & 0 \leq x &< a \\ &\text{when} & a &> 0 \end{aligned}"
    )
    assert sp.latex(methods.gauss([[2]], [3]).steps[0]) == (
        r"\begin{array}{l|rr}  & a_{1} & b_{1} \\ \hline e_{1} & \left[2\right] & 3 \end{array}"
    )


@pytest.mark.parametrize(
    ("name", "typeset"),
    [
        ("x1", "x_{1}"),
        ("x_1", "x_{1}"),
        ("theta", r"\theta"),
        (r"\theta_{1,2}", r"\theta_{1,2}"),
        ("farm_max", r"\mathit{farm}_{\mathit{max}}"),
        (r"\input", r"{{\backslash}\text{input}}"),
        (r"\input{x}", r"{{\backslash}\text{input}{\{}\text{x}{\}}}"),
        ("a_b^c$", r"{\text{a}{\_}\text{b}{}^{\wedge}\text{c}{\$}}"),
        ("<script>", r"{{<}\text{script}{>}}"),
    ],
)
def test_names(name, typeset):
    assert latex_name(name) == typeset


def test_no_name_becomes_a_command():
    name = r"\input{x}<script>"
    symbol = sp.Symbol(name)
    terms = sp.Function(name)(y) ** 2 + sp.IndexedBase(symbol)[1] + sp.Dummy(name)
    for result in si.System({name: x <= terms}), si.System(si.Exists(symbol, symbol > x)):
        assert not re.search(r"\\input|<script", result._repr_latex_())


def test_dot():
    dot = si.eliminate({'"];\\N&lt;': x + y <= 4, "a": x >= 1, "b": x >= 2 * y}, x).to_dot()
    assert r'0 [label="x + y ≤ 4\n\"];\\N&amp;lt;", color="#222222"' in dot
    assert r'3 [label="y ≤ 3\nwithout x, dropped: duplicate", color="#999999"' in dot
    assert '0 -> 4 [label="1/3"' in dot


def test_long_results_build_only_the_rows_shown(monkeypatch):
    system = si.System.from_matrix([[k, 1] for k in range(1000)], range(1000))
    entry, built = type(system._statement.constraints[0]), set()
    original = entry.as_expr
    monkeypatch.setattr(entry, "as_expr", lambda self: built.add(self.label) or original(self))
    for text in repr(system), str(system), sp.latex(system), repr(si.Problem(system)):
        assert "... 970 more rows" in text
    assert built == set(range(30))


def test_other_long_results():
    names = sp.symbols("v:50")
    verdict, solution = si.check([v >= 1 for v in names]), si.solve([x <= v for v in names], x)
    wide = methods.gauss([[1] * 50], [1])
    for result in verdict, solution, wide, si.System(sp.Or(*names)):
        assert all("... 20 more" in show(result) for show in (repr, str, sp.latex))
    assert str(wide.steps[0]).endswith("... 21 more columns")


def test_importing_loads_no_display_code():
    code = "import sys, symineq; sys.exit('symineq._display' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
