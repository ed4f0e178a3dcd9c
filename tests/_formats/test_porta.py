"""PORTA's .ieq and .poi files."""

import pytest
import sympy as sp
from fuzzing import DATA

import symineq as si
from symineq._api.files import parse_problem, render_problem

x1, x2, x3 = sp.symbols("x1:4")


def rows(*lines):
    return "\n".join(["DIM = 2", "INEQUALITIES_SECTION", *lines, "END\n"])


def assert_same_set(system, text):
    expected = si.System.parse(text)
    assert si.prove(system.as_expr(), expected) and si.prove(expected.as_expr(), system)


def test_sample():
    problem = si.read(DATA / "tent.ieq")
    assert problem.system == si.System.parse("x1 = x2; x3 >= 0; x3 <= 2x1; 2x2/3 + x3/3 <= 2/3")
    assert (problem.system.symbols, problem.eliminate) == ((x1, x2, x3), (x3, x1))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (rows("(12) -4/15x2 - X1 => - 1/2"), "4x2/15 + x1 <= 1/2"),
        (rows("0.5 x1+x1 =< 3 # remark", "2*x2=1"), "x1 <= 2; x2 = 1/2"),
        (rows("(  1) - 1/ 2x1+11/10x2 <= -1/ 4   # -5..-1,1..5 :  0"), "-x1/2 + 1.1x2 <= -1/4"),
        (rows("(top) x1 - 1 <= 3 + x2"), "x1 - x2 <= 4"),
        (
            "DIM =  1\nVALID\n1/ 2 \nCONV_SECTION\n(  1)  -1/ 2 \n(  2) 1 / 10\nEND",
            "-5 <= 10x1 <= 1",
        ),
        ("DIM = 1\n\nCONV_SECTION\n\nEND", "false"),
        ("COMMENT: a\nb\nDIM=1\nCOMMENT see CONE_SECTION\n5\nCONV_SECTION\n1\nEND", "x1 = 1"),
        (rows("( 1)   <= 1", "0 >= -1"), "true"),
        (rows("x1 <= 1") + "\nstrong validity table :\n 1 | * .\n", "x1 <= 1"),
        ("DIM=1\nUPPER_BOUNDS\n0\nLOWER BOUNDS\n0\nINEQUALITIES_SECTION\nx1<=4\nEND", "x1 <= 4"),
        ("DIM=2\nCONE_SECTION\n1 0\n1 1\n0 0\nEND", "0 <= x2 <= x1"),
        ("DIM=1\nCONV_SECTION\n1\nCOMMENT\nsee 7\nCONV_SECTION\n(2) 5/2\nEND", "1 <= x1 <= 5/2"),
        ((DATA / "wedge.poi").read_text(), "x2 >= 0; 0 <= x1 - x2 <= 1/2"),
    ],
)
def test_reading(text, meaning):
    assert_same_set(parse_problem(text, "-").system, meaning)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (rows("x1 + x3 <= 1"), "line 3, column 7: a variable's index .* 1 to 2"),
        (rows("x1 x2 <= 1"), "column 4: expected a term"),
        (rows("0 <= x1 <= 2"), "one comparison"),
        (rows("1 2x1 <= 2"), "expected a term"),
        (rows("(1/2)x1 <= 2"), "expected a term"),
        (rows("x1 <= 1", "COMMENT the floor", "x1 >= 0"), "line 5.*part of the COMMENT"),
        (rows("x1 < 1"), "no strict rows"),
        (rows("1,5x1 <= 1"), "comma"),
        (rows("x1 <= 1,5"), "comma"),
        (rows("x1 <= y"), "expected a number"),
        (rows("x1 <="), "expected a number"),
        (rows("1/0x1 <= 1"), "divides by zero"),
        (rows("VALID", "0 0", "x1 <= 1"), "line 5.*only one line"),
        (rows("ELIMINATION_ORDER", "1 1"), "two variables"),
        (rows("CONV_SECTION", "1 1"), "not both"),
        (rows() + "x1 <= 1", "after END"),
        (rows() + "title\n" + rows(), "after END"),
        (rows("x1 <= 1")[:-4], "cut short"),
        ("A title\n" + rows(), "line 1.*DIM"),
        ("DIM=2\nCONV_SECTION\n1 2 3\nEND", "line 3.*DIM is 2"),
        ("DIM=2\nEND", "no points"),
        ("DIM=1\nCONV_SECTION\n1\nCOMMENT\nCONES_SECTION\n1\nEND", "not a section"),
    ],
)
def test_faults(text, reason):
    with pytest.raises(si.ParseError, match=reason):
        parse_problem(text, "a.ieq")


def test_a_row_under_a_bare_comment_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="line 5.*left out"):
        system = parse_problem(rows("x1 <= 1", "COMMENT", "x1 >= 0"), "a.ieq").system
    assert_same_set(system, "x1 <= 1")


def test_written_text():
    a, b = sp.symbols("a b")
    assert render_problem(
        si.Problem(si.System([sp.Eq(a, 2), b - a <= -2, b / 3 >= 0]), b), "ieq"
    ) == (
        "DIM = 2\n\nVALID\n2 0\n\nELIMINATION_ORDER\n0 1\n\nINEQUALITIES_SECTION\n"
        "(  1) +x1 == 2\n(  2) -x1+x2 <= -2\n(  3) -1/3x2 <= 0\n\nEND\n# x1=a\n# x2=b\n"
    )


@pytest.mark.parametrize("format", ["ieq", "poi"])
@pytest.mark.parametrize("text", ["1 <= x1 + x2 <= 2", "x1 = 1/3; x2 >= 1", "@symbols x1\ntrue"])
def test_round_trip(text, format):
    copy = parse_problem(render_problem(si.System.parse(text), format), "-")
    assert_same_set(copy.system, text)


@pytest.mark.parametrize(
    ("text", "format", "reason"),
    [
        ("x < 1", "ieq", "strict"),
        ("int i; i <= 1", "ieq", "integer"),
        ("a*x <= 1", "ieq", "rational multiples"),
        ("x <= 0 or x >= 1", "poi", "conjunction"),
        ("1 <= x <= 0", "poi", "empty"),
        ("true", "ieq", "no symbols"),
    ],
)
def test_refusals(text, format, reason):
    with pytest.raises(si.InputError, match=reason):
        render_problem(si.System.parse(text), format)
