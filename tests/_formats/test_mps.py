"""MPS files, and the writing that they share with LP files."""

from pathlib import Path

import pytest
import sympy as sp
from flint import fmpq
from program_files import as_floats, random_document, read_by_highs, rows
from sympy.abc import x, y

from symineq import InputError, ParseError, Problem, System, read, write
from symineq._formats import mps
from symineq._formats.numerals import decimal_text, number_of

DIET = (Path(__file__).parents[1] / "data" / "diet.mps").read_text()
SPACED = """\
NAME          TWO WORDS
ROWS
 N  NET COST
 G  ROW 1     $ a remark
COLUMNS
    MY X      NET COST           1.5                                    00000010
              ROW 1                2
RHS
              ROW 1                3
BOUNDS
 UP SET 1     MY X                 4
ENDATA
"""
MARKED = " m 'MARKER' 'INTORG'| x c 1 r 1| m 'MARKER' 'INTEND'"
both_formats = pytest.mark.parametrize("name", ["copy.mps", "copy.lp"])


def file(tail="", kind="L", columns=" x c 1 r 1", head=""):
    text = f"NAME|{head}|ROWS| N c| {kind} r|COLUMNS|{columns}|{tail}|ENDATA|"
    return text.replace("||", "|").replace("|", "\n")


def test_a_whole_file(tmp_path):
    document = mps.parse(DIET)
    oats, milk, room = sp.symbols("OATS MILK ROOM")
    assert document.symbols == (oats, milk, room)
    assert (document.sense, document.objective) == ("min", 3 * oats / 10 + 9 * milk / 10 + 5)
    assert dict(zip([entry.label for entry in document.entries], rows(document), strict=True)) == {
        "ENERGY": "8*MILK/5 + 11*OATS/10 >= 46/5",
        "FAT": "MILK/2 + OATS/5 <= 4",
        "FAT range limit": "MILK/2 + OATS/5 >= 3/2",
        "BOWL": "MILK + OATS + ROOM = 10",
        "OATS lower bound": "OATS >= 0",
        "OATS upper bound": "OATS <= 4",
        "MILK lower bound": "MILK >= 0",
    }
    assert as_floats(document) == read_by_highs(DIET, tmp_path / "diet.mps")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "  \r\n\r\n"),
        lambda text: text.replace("\n", "\n  "),
        lambda text: "\n".join("\t".join(line.split()) for line in text.splitlines()),
        lambda text: text.replace("\n", " $ a remark\n"),
        lambda text: text.replace("    RHS ", "").replace("BND", ""),
        lambda text: text.replace("9.2", "0.92D+1").replace("-5", "−5d0"),
        lambda text: text.replace("ROWS", "rows").replace(" UP", " up").replace(" G ", " g "),
        lambda text: text.replace(" G ", " N  SPARE\n G "),
        lambda text: text.replace("ROWS", "OBJNAME\n COST\nROWS\n N  SPARE"),
        lambda text: text + "IMPORTANCES\nOATS 2\nName of the author\n*SENSE:Maximize\nENDATA",
        lambda text: text.replace("ENDATA", "ENDATA of the diet"),
        lambda text: "*SENSE:Minimize\n" + text,
    ],
)
def test_other_spellings(change):
    assert mps.parse(change(DIET)) == mps.parse(DIET)


@pytest.mark.parametrize(
    ("section", "card", "before"),
    [
        ("RHS", " OTHER FAT 7", "RANGES"),
        ("RANGES", " OTHER FAT 7", "BOUNDS"),
        ("BOUNDS", " UP OTHER MILK 1", "ENDATA"),
    ],
)
def test_a_second_set_is_left_out_with_a_warning(section, card, before):
    with pytest.warns(UserWarning, match=f"{section} set 'OTHER' is left out") as caught:
        assert mps.parse(DIET.replace(before, f"{card}\n{before}")) == mps.parse(DIET)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("kind", "tail", "expected"),
    [
        ("L", "RHS| s r 1e30", []),
        ("G", "RHS| s r -1.0D+30", []),
        ("L", "RHS| s r 5|RANGES| s r 1e30", ["x <= 5"]),
        ("E", "RHS| s r 5|RANGES| s r -1e30", ["x <= 5"]),
    ],
)
def test_a_huge_right_side_is_infinite(kind, tail, expected):
    with pytest.warns(UserWarning, match="as infinite"):
        assert rows(mps.parse(file(tail, kind)))[:-1] == expected


@both_formats
def test_a_huge_right_side_of_ours_is_exact_even_without_the_remark(tmp_path, name):
    system = System.parse("c: 3x + y <= 1e30; d: x >= -25e40")
    write(system, tmp_path / name)
    remark, rest = (tmp_path / name).read_text().split("\n", 1)
    assert "exact" in remark
    (tmp_path / name).write_text(rest)
    with pytest.warns(UserWarning, match="read exactly"):
        assert read(tmp_path / name).system.to_matrix() == system.to_matrix()


def test_names_with_spaces():
    document = mps.parse(SPACED)
    assert document.entries[0].label == "ROW 1"
    assert rows(document) == ['2*"MY X" >= 3', '"MY X" >= 0', '"MY X" <= 4']


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [
        ("L", 2, ["x <= 5", "x >= 3"]),
        ("L", -2, ["x <= 5", "x >= 3"]),
        ("G", -2, ["x >= 5", "x <= 7"]),
        ("E", 2, ["x >= 5", "x <= 7"]),
        ("E", -2, ["x <= 5", "x >= 3"]),
        ("G", 0, ["x = 5"]),
    ],
)
def test_ranges(tmp_path, kind, width, expected):
    text = file(f"RHS| s r 5|RANGES| s r {width}", kind)
    document = mps.parse(text)
    assert rows(document)[:-1] == expected
    assert as_floats(document) == read_by_highs(text, tmp_path / "range.mps")
    assert mps.parse(mps.render(document)) == document


@pytest.mark.parametrize(
    ("bounds", "is_marked", "expected", "is_integer"),
    [
        ("LO b x -2", False, ["x >= -2"], None),
        ("UP b x 0.1", False, ["x >= 0", "x <= 1/10"], None),
        ("UP b x -1| MI b x", False, ["x <= -1"], None),
        ("FX b x 3", False, ["x = 3"], None),
        ("FR b x", False, [], None),
        ("PL b x", False, ["x >= 0"], None),
        ("LO b x -1e30| UP b x Inf", False, [], None),
        ("BV b x", False, ["x >= 0", "x <= 1"], True),
        ("BV b x 1", False, ["x >= 0", "x <= 1"], True),
        ("LI b x 2", False, ["x >= 2"], True),
        ("UI b x 7", False, ["x >= 0", "x <= 7"], True),
        ("", True, ["x >= 0", "x <= 1"], True),
        ("LO b x 2", True, ["x >= 2"], True),
    ],
)
def test_bounds(tmp_path, bounds, is_marked, expected, is_integer):
    text = file(f"BOUNDS| {bounds}", columns=MARKED if is_marked else " x c 1 r 1")
    document = mps.parse(text)
    assert (rows(document)[1:], document.symbols[0].is_integer) == (expected, is_integer)
    assert as_floats(document) == read_by_highs(text, tmp_path / "bounds.mps")


@pytest.mark.parametrize(
    "head", ["OBJSENSE| MAX", "OBJSENSE MAXIMIZE", "objsense|max", "*SENSE:Maximize"]
)
def test_sense(head):
    assert mps.parse(file(head=head)).sense == "max"


@pytest.mark.parametrize(
    ("text", "line", "column", "reason"),
    [
        ("A title\n" + file(), 1, 1, "expected NAME or ROWS"),
        (file(head="OBJSENSE UP"), 2, 10, "MIN or MAX"),
        (file(head="OBJNAME r"), 2, 9, "no N row"),
        (file(kind="X"), 4, 2, "a row is a type"),
        (file(kind="L r| G"), 5, 4, "already a row"),
        (file(columns=" x q 1"), 6, 4, "no row 'q'"),
        (file(columns=" x r 1,5"), 6, 6, "comma"),
        (file(columns=" x r 1e999999999"), 6, 6, "limit"),
        (file(columns=" x r 1 c"), 6, 8, "pairs"),
        (file(columns=" x r 1 r 2"), 6, 8, "already has a coefficient"),
        (file(columns=" s 'MARKER' 'SOSORG'"), 6, 13, "special ordered sets"),
        (file("RHS| s r 1 r 2"), 8, 8, "already has a value"),
        (file("RHS| s r -inf"), 8, 6, "no number is <="),
        (file("RANGES| s c 1"), 8, 6, "no right side"),
        (file("BOUNDS| UP b x -1"), 8, 2, "negative upper bound"),
        (file("BOUNDS| UP b x 1| FX b x 2"), 9, 2, "different upper bound"),
        (file("BOUNDS| UP b y 1"), 8, 7, "no column 'y'"),
        (file("BOUNDS| UP"), 8, 2, "a bound is"),
        (file("BOUNDS| SC b x 1"), 8, 2, "semi-continuous"),
        (file("QUADOBJ| x x 1"), 7, 1, "quadratic"),
        (file("QCMATRIX r| x x 1"), 7, 1, "quadratic"),
        (file("SOS"), 7, 1, "special ordered sets"),
        (file("INDICATORS"), 7, 1, "indicator"),
        (file().removesuffix("ENDATA\n"), 6, 11, "without ENDATA"),
        (file() + file(), 9, 1, "after ENDATA"),
        (file() + " UP b x 1", 8, 2, "after ENDATA"),
        (file() + " s r 1", 8, 2, "after ENDATA"),
        (file(head="*SENSE:Maximize|OBJSENSE MIN"), 3, 10, "both to minimise and"),
        (SPACED.replace("   3", "    3"), 9, 37, "outside the fields"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_faults_are_located(text, line, column, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        mps.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)


@pytest.mark.parametrize("seed", range(25))
def test_round_trip(tmp_path, seed):
    document = random_document(seed)
    text = mps.render(document)
    assert mps.parse(text) == document
    assert read_by_highs(text, tmp_path / "random.mps") == as_floats(document)


@pytest.mark.parametrize("text", ["0", "-12", "1200", "0.001", "-3.125", "1e400", "-15e-401"])
def test_decimals_are_written_in_full(text):
    assert decimal_text(fmpq(number_of(text))) == text


@both_formats
@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("c: x/3 + y/2 <= 1/7", "c: 7x + 10.5y <= 3"),
        ("c: 3x <= 1e30", "c: 3x <= 1e30"),
        ('"x upper bound": x <= 1e30', "x_upper_bound: x <= 1e30"),
        ("0 < 1; 1 < 0", "R0: true; R1: false"),
        ("c: 1 <= x <= 2; c_2: x <= 3", "c: x >= 1; c_3: x <= 2; c_2: x <= 3"),
        ('obj: "a b" + 2a_b <= 1', "obj: a_b_2 + 2a_b <= 1"),
        ('no_goal: "" + 2"*" <= 1', "no_goal: _ + 2*{star} <= 1"),
    ],
)
def test_what_is_written_reads_back(tmp_path, name, given, expected):
    write(System.parse(given), tmp_path / name)
    copy = read(tmp_path / name)
    wanted = System.parse(expected.format(star='"_*"' if name.endswith("mps") else "__2"))
    assert copy.system.labels == wanted.labels
    assert copy.system.to_matrix(wanted.symbols) == wanted.to_matrix()
    assert copy.objective is None


@both_formats
@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ([x < 1], "strict"),
        ([x * y <= 1], r"holds x\*y"),
        (Problem(System([x <= 1]), (), x / 3, "max"), "multiply it by 3"),
        (Problem(System([x <= 1]), (), x**2, "max"), "the objective holds"),
    ],
)
def test_what_cannot_be_written(tmp_path, name, problem, reason):
    with pytest.raises(InputError, match=reason):
        write(problem, tmp_path / name)
