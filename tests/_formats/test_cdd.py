"""The .ine and .ext files of cddlib and lrs."""

import pytest
import sympy as sp
from sympy import Eq, Rational
from sympy.abc import a, x, y

from symineq import InputError, ParseError, Problem, System, simplify
from symineq._api.files import parse_problem, render_problem

x1, x2, x3 = sp.symbols("x1:4")
BODY = "begin\n2 3 rational\n4 -1 -2\n0 1/2 0\nend\n"
ROWS = ([[1, 2], [Rational(-1, 2), 0]], [4, 0], [], [])


def parse(text, format="ine"):
    return parse_problem(text, "sample", format)


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        f"name\n* linearity 1 1\n% begin\nH-representation\n{BODY}*project 1 1\nredund 0 0\n",
        f"Nonnegative orthant\nproject of the year\n1/7\n{BODY}we maximize nothing",
        "BEGIN\r\n\r\n 2\t3 Real\r\n4. -1E0 \u22122.0\r\n* note\r\n0 .5 0 # note\r\nEnd",
        "begin 2 3 rational\n4 -1\n-2\n0\n1/2 0 end",
        "begin\n2 3\n+4 -1 -2 0 1/2 0\nend",
        "*lrs\nbegin\n***** 3 rational\nF#1 B#1 h=0 det= 1\n4 -1 -2\n0 1/2 0\nend\n*Totals: 2",
    ],
)
def test_layouts_of_one_system(text):
    problem = parse(text)
    assert problem.system.to_matrix() == ROWS
    assert (problem.system.labels, problem.eliminate, problem.sense) == ((0, 1), (), None)


@pytest.mark.parametrize(
    "text",
    [
        f"linearity 1 1\n{BODY}",
        f"{BODY}linearity 1\n1",
        f"linearity 1 1\n{BODY}linearity 1 1",
        f"H-representation equality 1 1\n{BODY}",
    ],
)
def test_linearity(text):
    assert parse(text).system.to_matrix() == ([[Rational(-1, 2), 0]], [0], [[1, 2]], [4])


@pytest.mark.parametrize(
    ("options", "task"),
    [
        ("project 1 2", ((x1,), None, None)),
        ("verbose eliminate 2 2 1", ((x2, x1), None, None)),
        ("maximize\n1 0.5 -1\ndebug", ((), x1 / 2 - x2 + 1, "max")),
        ("minimize 0 0 0", ((), 0, "min")),
    ],
)
def test_tasks(options, task):
    problem = parse(BODY + options)
    assert (problem.eliminate, problem.objective, problem.sense) == task


@pytest.mark.parametrize(
    "title",
    [
        *["Hull 2", "hull 2", "name\nHull 2", "Nonnegative 3", "Project 1", "Projekt 2024"],
        *["Maximize 2 things", "Project 1 of the course", "Begin here", "Example 2 nonnegative"],
        *["hull\nH-representation", "V representation of a cube\nH-representation"],
        "H-representation of a nonnegative set",
    ],
)
def test_a_title_is_no_option(title):
    assert parse(f"{title}\n{BODY}") == parse(BODY)


@pytest.mark.parametrize("title", ["Hull", "Nonnegative", "Linearity 2", "Equality 1"])
def test_a_title_that_may_be_an_option_gives_a_warning(title):
    with pytest.warns(UserWarning, match="read as a title"):
        assert parse(f"{title}\n{BODY}") == parse(BODY)


@pytest.mark.parametrize(
    ("text", "format"),
    [(f"hull\n{BODY}", "ine"), (f"{BODY}hull", "ine"), (f"{BODY}V-representation", "ext")],
)
def test_ways_to_announce_generators(text, format):
    assert parse(text, format) == parse(f"V-representation\n{BODY}")


def test_nonnegative_adds_a_row_for_each_column():
    assert parse(f"nonnegative\n{BODY}").system.constraints[2:] == (x1 >= 0, x2 >= 0)


def test_unused_columns_and_long_numbers():
    system = parse(f"begin\n1 4 integer\n1{'0' * 5000} 0 -1 0\nend").system
    assert system.symbols == (x1, x2, x3)
    assert system.to_matrix()[:2] == ([[0, 1, 0]], [10**5000])
    assert parse(render_problem(system, "ine")).system == system


@pytest.mark.parametrize(
    ("linearity", "rows", "expected"),
    [
        ("", ["1 0 0", "1 1 0", "2 0 1", "1 0 1/4"], "x1, x2 >= 0; x1 + 2x2 <= 1"),
        ("", ["0 1 0", "0 1 1"], "0 <= x2 <= x1"),
        ("", ["1 2 3"], "x1 = 2; x2 = 3"),
        ("", ["0 0 0"], "x1 = 0; x2 = 0"),
        ("", [], "false"),
        ("linearity 1 2", ["1 0 1", "0 1 1"], "x2 = x1 + 1"),
        ("linearity 2 1 2", ["1 0 0", "1 1 0", "1 0 1"], "x2 >= 0"),
    ],
)
def test_generators_read_as_what_they_generate(linearity, rows, expected):
    lines = ["V-representation", linearity, "begin", f"{len(rows)} 3 rational", *rows, "end"]
    system = parse("\n".join(lines), "ext").system
    assert system.symbols == (x1, x2)
    wanted = simplify(System.parse(expected)).constraints
    assert simplify(system).constraints == wanted
    assert simplify(parse(render_problem(system, "ext"), "ext").system).constraints == wanted


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("x <= 1", None, "no line says `begin`"),
        (BODY.replace("end", ""), 1, "no `end`"),
        (BODY.replace("2 3", "1 3"), 4, "declares 1 rows, but there are 2"),
        (BODY.replace("2 3", "3 3"), 5, "declares 3 rows, but there are 2"),
        (BODY.replace("2 3", "100000000000 3"), 2, "from 0 to 10,000,000"),
        (BODY.replace("2 3", "0 100000000000"), 2, "from 1 to 100,000"),
        (BODY.replace("2 3 rational\n", ""), 2, "expected integer, rational or real"),
        (BODY.replace(" -2\n", "\n-2 "), 3, "this line has 2 numbers"),
        (BODY.replace("1/2", "0,5"), 4, "comma"),
        (BODY.replace("1/2", "1/0"), 4, "divides by zero"),
        (BODY.replace("1/2", "nan"), 4, "not a number"),
        (BODY.replace("1/2", "1e999999999"), 4, "beyond the limit"),
        (BODY + "linearity 1 3", 6, "from 1 to 2"),
        (BODY + "linearity 1 2 1", 6, "takes a count"),
        (BODY + "linearty 1 2", 6, "is it `linearity`"),
        (BODY + "project 1 1\neliminate 1 1", 7, "disagrees"),
        (BODY + "maximize 1 2", 6, "takes 3 numbers"),
        (BODY + "nonnegative", 6, "move it before `begin`"),
        (BODY + "V-representation", 6, "move it before `begin`"),
        ("from the V-representation\n" + BODY, 1, "even in a title"),
        ("linearity 2\n" + BODY, 1, "takes a count"),
        (BODY + BODY, 6, "second matrix"),
        ("V-representation\n" + BODY.replace("4", "-1"), 4, "starts with 1"),
        ("V-representation\nnonnegative\n" + BODY, 2, "needs an H-representation"),
    ],
)
def test_refusals(text, line, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        parse(text)
    assert (caught.value.source, caught.value.line) == ("sample", line)


def test_an_ext_file_must_say_what_it_holds():
    with pytest.raises(ParseError, match="V-representation"):
        parse(BODY, "ext")


def test_written_inequalities():
    cost = sp.Symbol("unit cost")
    problem = Problem(System([x + y / 2 <= 1, Eq(x, cost)]), (y,), 2 * x - 1, "min")
    text = render_problem(problem, "ine")
    assert text.splitlines() == [
        *["* x1=unit%20cost", "* x2=x", "* x3=y", "H-representation", "linearity 1 2"],
        *["begin", "2 4 rational", "1 0 -1 -1/2", "0 1 -1 0", "end"],
        *["eliminate 1 3", "minimize -1 0 2 0"],
    ]
    again = parse(text)
    assert again.system.to_matrix() == problem.system.to_matrix()
    assert (again.eliminate, again.objective, again.sense) == ((x3,), 2 * x2 - 1, "min")


def test_written_generators():
    text = render_problem([x1 >= Rational(1, 2)], "ext")
    assert text == "V-representation\nbegin\n2 2 rational\n1 1/2\n0 1\nend\n"


@pytest.mark.parametrize("format", ["ine", "ext"])
@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"open": x < 1}, "'open' .* is strict"),
        ([a * x <= 1], r"holds a\*x"),
        (Problem(System([x <= 1]), (), x**2, "max"), "the objective holds"),
    ],
)
def test_writers_refuse_what_the_format_cannot_say(problem, reason, format):
    with pytest.raises(InputError, match=reason):
        render_problem(problem, format)
