"""LP files."""

from pathlib import Path

import pytest
import sympy as sp
from program_files import as_floats, random_document, read_by_highs, rows

from symineq import ParseError, maximize, read, write
from symineq._formats import ineq, lp

WORKSHOP = (Path(__file__).parents[1] / "data" / "workshop.lp").read_text()


def file(body):
    return f"min|x|st|{body}|end|".replace("|", "\n")


def test_a_whole_file(tmp_path):
    document = lp.parse(WORKSHOP)
    chairs, tables = document.symbols
    assert (document.sense, document.objective) == ("max", 7 * chairs / 2 + 4 * tables)
    assert dict(zip([entry.label for entry in document.entries], rows(document), strict=True)) == {
        "wood": "2*chairs + 3*tables <= 25/2",
        "hours": "2*chairs + tables <= 8",
        "chairs lower bound": "chairs >= 0",
        "tables lower bound": "tables >= 0",
        "tables upper bound": "tables <= 4",
    }
    assert as_floats(document) == read_by_highs(WORKSHOP, tmp_path / "workshop.lp")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Maximize\n", "MAXIMISE "),
        ("Subject To", "s.t."),
        ("Subject To\n", "such  that: "),
        ("Bounds\n", "BOUND "),
        ("\n", " \\ a remark\r\n\r\n"),
        (" hours", "\\* a remark *\\ hours"),
        (" + ", "\n+\n"),
        (" + ", " − -"),
        ("12.5", "125e-1;"),
        ("2 chairs", "2chairs"),
        ("2 chairs", "chairs + 1 * chairs"),
        ("<=", "=<"),
        ("<=", "≤"),
        ("<=", "<"),
        ("End", "bin\ngen\nsemi\nend"),
    ],
)
def test_other_spellings(old, new):
    assert lp.parse(WORKSHOP.replace(old, new)) == lp.parse(WORKSHOP)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("x + 1 >= 4", {0: "x >= 3"}),
        ("c: -1 <= 2 x + 1 <= 4", {"c": "2*x <= 3", "c range limit": "2*x >= -2"}),
        ("x <= 1|-x <= 2|7: x = 3", {0: "x <= 1", 1: "x >= -2", "7": "x = 3"}),
        ("bound: x <= 1 st: x <= 2", {"bound": "x <= 1", "st": "x <= 2"}),
        ("end - x >= 1", {0: "end - x >= 1"}),
        ("a[1,2] + b(3) <= 1", {0: 'a[1,2] + "b(3)" <= 1'}),
        ("x <= +inf", {}),
        ("c: x + 2|bin|<= 1", {"c": "2*bin + x <= 1"}),
        ("c:|end|+|gen|>= 1", {"c": "end + gen >= 1"}),
    ],
)
def test_constraints(body, expected):
    document = lp.parse(file(body))
    pairs = zip([entry.label for entry in document.entries], rows(document), strict=True)
    assert {key: row for key, row in pairs if not str(key).endswith("lower bound")} == expected


@pytest.mark.parametrize(
    ("body", "expected", "is_integer"),
    [
        ("bounds|x Free", [], None),
        ("bounds|-2 <= x", ["x >= -2"], None),
        ("bounds|-Infinity <= x <= 0.1", ["x <= 1/10"], None),
        ("bounds|x >= -1e30", [], None),
        ("bounds|x = 2", ["x = 2"], None),
        ("bounds|x <= -1", ["x >= 0", "x <= -1"], None),
        ("bounds|x <= 1|x <= 2", ["x >= 0", "x <= 2"], None),
        ("generals|x", ["x >= 0"], True),
        ("binary|x", ["x >= 0", "x <= 1"], True),
        ("bounds|x = 1|binary|x", ["x = 1"], True),
    ],
)
def test_bounds(tmp_path, body, expected, is_integer):
    document = lp.parse(file(body))
    assert (rows(document), document.symbols[0].is_integer) == (expected, is_integer)
    assert as_floats(document) == read_by_highs(file(body), tmp_path / "bounds.lp")


@pytest.mark.parametrize(
    ("text", "line", "column", "reason"),
    [
        ("A title\n" + file(""), 1, 1, "Minimize or Maximize"),
        ("max: 3x + 2y;\nc1: x <= 4;", 2, 1, "CPLEX"),
        ("min multi-objectives\nend", 1, 5, "several objectives"),
        ("min x\nst\nx <= 1", 3, 7, "cut short"),
        (file("x y <= 1"), 4, 3, "expected <="),
        (file("x <= 3 - y|- z >= 1"), 4, 8, "one number"),
        (file("x <= y"), 4, 6, "expected a number"),
        (file("1,5x <= 1"), 4, 2, "comma"),
        (file("1/3x <= 1"), 4, 2, "no fractions"),
        (file("3(x + y) <= 1"), 4, 2, "no brackets"),
        (file("x <= 1e999999999"), 4, 6, "limit"),
        (file("1 <= x >= 0"), 4, 8, "both be"),
        (file("c: x <= 1|c: x <= 2"), 5, 1, "already a constraint"),
        (file("x + [ x ^ 2 ] <= 1"), 4, 5, "quadratic"),
        (file("x * y <= 1"), 4, 3, "quadratic"),
        (file("b = 1 -> x <= 1"), 4, 7, "indicator"),
        (file("bounds|x + y <= 1"), 5, 3, "expected <="),
        (file("bounds|x <= 2 y"), 5, 8, "one variable"),
        (file("bounds|x >= inf"), 5, 6, "no number is >="),
        (file("general|x,y"), 5, 3, "no row has a column 'y'"),
        (file("y <= 1|x,y >= 0"), 5, 1, "one column or a list"),
        (file("x[New York] <= 1"), 4, 1, "not a name"),
        (file("a(x+y) <= 1"), 4, 1, "multiply"),
        (file("x + 2 inf <= 1"), 4, 7, "rename"),
        (file("bin <= 1|general|x|bin|x"), 7, 1, "both a column and a heading"),
        (file("semi-continuous|x"), 4, 1, "semi-continuous"),
        (file("SOS|s: S1:: x:1"), 4, 1, "special ordered sets"),
        (file("General Constraints|g: x = ABS ( y )"), 4, 1, "general constraints"),
        (file("end|x <= 1"), 5, 1, "after End"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_faults_are_located(text, line, column, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        lp.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)


def integers(document):
    return {symbol.name for symbol in document.symbols if symbol.is_integer}


@pytest.mark.parametrize(
    "name", ["bin", "end", "End", "free", "st", "gen", "bounds", "semi", "max"]
)
@pytest.mark.parametrize("objective", ["OBJ: 3 @ + z", "@\n + z", "z + 3\n@"])
def test_a_column_named_like_a_heading(name, objective):
    text = (
        f"Maximize\n{objective}\nSubject To\nc: 2 @ + z <= 7\nBounds\n @ free\n @ <= 3\n"
        "Generals\n@\nz\nEnd\n"
    )
    document = lp.parse(text.replace("@", name))
    assert integers(document) == {name, "z"} == set(map(str, document.objective.free_symbols))
    labels = {entry.label for entry in document.entries}
    assert labels == {"c", f"{name} upper bound", "z lower bound"}


@pytest.mark.parametrize(
    ("lists", "expected", "row_count"),
    [
        ("general| x|bin| y", {"x", "y"}, 6),
        ("general| x| bin| y", {"x", "bin", "y"}, 5),
        ("general| bin y", {"bin", "y"}, 5),
        ("general| x,y", {"x", "y"}, 5),
        ("general| x , y;a(1,2)", {"x", "y", "a(1,2)"}, 5),
        ("binary| x, y", {"x", "y"}, 7),
        ("bounds| x,y free", set(), 3),
        ("bounds| 1 <= x, y <= 2", set(), 7),
    ],
)
def test_lists_of_names(lists, expected, row_count):
    document = lp.parse(file(f"x + y + bin + a(1,2) <= 9|{lists}"))
    assert (integers(document), len(document.symbols)) == (expected, 4)
    assert len(document.entries) == row_count


@pytest.mark.parametrize("name", ["ship[St-Louis]", "x(-1)", "f[a+b,(c-d)]_2[e:f]", "x[t-1]"])
def test_an_index_is_part_of_its_name(name):
    document = lp.parse(file(f"{name}: {name}-x <= 4|bounds|{name} <= 2|general|{name}"))
    assert [symbol.name for symbol in document.symbols] == ["x", name]
    assert (document.entries[0].label, integers(document)) == (name, {name})


def test_names_with_commas_and_open_brackets_read_back():
    document = ineq.parse('"x,y" + x + y + "a(" - "b)" <= 1')
    assert set(lp.parse(lp.render(document)).symbols) == set(document.columns())


@pytest.mark.parametrize(
    ("body", "expected"),
    [("x <= 1e+30", []), ("x >= -1E30", []), ("-1e30 <= x <= 4", ["x <= 4"]), ("x <= 1e20", [])],
)
def test_a_huge_right_side_is_infinite(body, expected):
    with pytest.warns(UserWarning, match="line 4.*as infinite"):
        assert rows(lp.parse(file(body)))[:-1] == expected


@pytest.mark.parametrize("row", [f"x <= {10**30}", f"x = {10**30}", f"x >= {10**30}"])
def test_a_huge_right_side_in_full_is_exact(row):
    assert rows(lp.parse(file(row)))[0] == row


@pytest.mark.parametrize("seed", range(25))
def test_round_trip(tmp_path, seed):
    document = random_document(seed)
    text = lp.render(document)
    assert lp.parse(text) == document
    assert read_by_highs(text, tmp_path / "random.lp") == as_floats(document)


def test_awkward_names_and_long_rows(tmp_path):
    names = ["end", "Free", "inf", "st", "2x", "a-b", "a+b", "c[1]", "θ", "a\nb", "w" * 300]
    total = " + ".join(f'{i + 1}*"{name}"' for i, name in enumerate(names)).replace("\n", "\\n")
    text = lp.render(ineq.parse(f"{total} <= 1"))
    copy = lp.parse(text)
    assert sorted(copy.entries[0].parts[0].terms.values()) == list(range(1, len(names) + 1))
    assert {sp.Symbol("θ"), sp.Symbol("c(1)"), sp.Symbol("_end")} < set(copy.symbols)
    assert read_by_highs(text, tmp_path / "names.lp") == as_floats(copy)


@pytest.mark.parametrize("name", ["whole.lp", "whole.mps", "whole.ineq"])
def test_integer_columns_are_honoured(tmp_path, name):
    source = tmp_path / "source.lp"
    source.write_text("max\n 3 x + y\nst\n 2 x + y <= 5\ngeneral\n x\nend\n")
    write(read(source), tmp_path / name)
    problem = read(tmp_path / name)
    assert maximize(problem.objective, problem.system).value == 7
