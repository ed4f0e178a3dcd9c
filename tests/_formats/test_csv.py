"""Coefficient tables."""

import csv
import io
import re

import pytest
import sympy as sp
from fuzzing import DATA
from sympy.abc import x, y

import symineq as si
from symineq._api.files import parse_problem, render_problem


def test_sample():
    problem = si.read(DATA / "workshop.csv")
    chairs, tables = problem.system.symbols
    assert (problem.sense, problem.objective) == ("max", 7 * chairs / 2 + 4 * tables)
    assert problem.system == si.System.parse(
        "wood: 2chairs + 3tables <= 12.5; hours: 2chairs + tables <= 1200\n"
        "demand: chairs - tables/4 >= -1"
    )


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("x,y,b\n1,2,3\n,-1,0", "x + 2y <= 3; y >= 0"),
        ("x\ty\t>= b\n1/3\t\u22122\t3", "x/3 - 2y >= 3"),
        ("x,y,,limit\n1,2,<,3\n1,0,GE,1\n0,1,=,2", "x + 2y < 3; x >= 1; y = 2"),
        ('sep=;\n"Plan, 2024\n;;\n;x;y;RHS;\nwood;1,5;1,250;3;\n', "wood: 1.5x + 1.25y <= 3"),
        ('x, y, rhs\n"0,125", 2 ,3\n# done', "x/8 + 2y <= 3"),
        ("x;y;b\n1.250;0.5;1", "1.25x + y/2 <= 1"),
        ("x\tb\n1.250\t1", "1.25x <= 1"),
        (',,resource,x,b\n,,"a, ""b""",1,2', '"a, \\"b\\"": x <= 2'),
        (",x,b\n7,1,2\n,2,3", "7: x <= 2; 2x <= 3"),
        ("# x,y,b\n1,2,3", "x + 2y <= 3"),
        ("No.,x,y,relation,rhs\n1,2,3,<=,12\n2,1,1,<=,5", "1: 2x + 3y <= 12; 2: x + y <= 5"),
        ("Row no.,x,b\n10,2,3\n20,1,1", "10: 2x <= 3; 20: x <= 1"),
        ("#,Constraint,x,unit,,b\n1,wood,2,kg,<=,3", "wood: 2x <= 3"),
        ("name,id,x,b\np,1,2,3\nq,2,1,1", "p: 2x <= 3; q: x <= 1"),
        ("'No.,x,b\n1,2,3", '"No." + 2x <= 3'),
        ("yes,no,b\n1,1,3", "yes + no <= 3"),
        ("x,slack1,sense,b\n2,1,=,3\n1,0,<=,1", "2x + slack1 = 3; x <= 1"),
        ("S.No,Resource,x,b\n1,wood,2,3", "wood: 2x <= 3"),
        ("Test number,x,b\n1,2,3\n2,1,1", "1: 2x <= 3; 2: x <= 1"),
        ("Index,x,b\n0,2,3\n1,1,1", "2x <= 3; x <= 1"),
        ("x;sense;b;note\n1;<=;2;2024", "x <= 2"),
        ("No,x,b\n1,2,3\n2,1,1", "1: 2x <= 3; 2: x <= 1"),
        ("```csv\nx,b\n1,2\n```", "x <= 2"),
        ("used cars,x,b\n3,1,4", '3*"used cars" + x <= 4'),
        ('"Unit\r\n\r\ncost",b,note\n1,3,"in\nstock"', '"Unit cost" <= 3'),
        ('name,x,b\n"oak\nwood",1,3', '"oak wood": x <= 3'),
        (",x,y,,\nwood,2,3,<=,12", "wood: 2x + 3y <= 12"),
        ("x,y,Unnamed: 2,Unnamed: 3\n2,3,<=,12,in stock", "2x + 3y <= 12"),
        ("x,y,op,limit,unit,slack\n2,3,>=,12,g,0", "2x + 3y >= 12"),
        ("x,rhs,unit,slack\n2,3,g,0", "2x <= 3"),
        ("x,y,LHS,,RHS\n2,3,=A2*A9,<=,12", "2x + 3y <= 12"),
        ("Vitamin,x,relation,rhs\nE,2,>=,1\nG,1,<=,5", "E: 2x >= 1; G: x <= 5"),
        ("Machine,x,b\na,2,1\nb,1,5", "a: 2x <= 1; b: x <= 5"),
        ("Plan,week,one\nx,e,b\n1,2,3", "x + 2e <= 3"),
    ],
)
@pytest.mark.parametrize("name", ["table.csv", "table.txt"])
def test_reading(text, meaning, name):
    assert parse_problem(text, name).system == si.System.parse(meaning)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,2,3\n4,5,6", "line 1.*expected a header"),
        ("x,y,z\n1,2,3", "expected a header"),
        ("1,2,3\nx,y,b\n1,2,3", "line 1.*expected a header"),
        ("x,y,b\n1,5,2,3", "line 2, column 7: this row has 4 cells"),
        ("x,y,b\n1,2,", "right side belongs in cell 3"),
        ("x,y,b\na,2,3", "'a' is not a number"),
        ("cost,y,b\nn/a,2,3\n1,1,1", "'n/a' is not a number"),
        ("chairs,y,b\na,2,3\nc,1,1", "'a' is not a number"),
        ("x,y,Total,b\n2,3,7,12\n1,1,3,5", "column 5: .*may hold coefficients"),
        ("new,used,b\n2,3,12", "may hold coefficients"),
        ("x,y,Hours used,b\n2,3,12,12", "may hold coefficients"),
        ("x,y,Verbrauch,b\n2,3,12,12\n2,1,8,9\n1,0,3,4", "may hold coefficients"),
        ("index,x,b\n10,2,3\n20,1,1", "may number the rows"),
        ("No,x,b\n3,2,3\n1,1,1", "may number the rows"),
        ("machine,x,b\n1,2,3\n2,1,1", "may number the rows"),
        ("x,sense,b\n1,<=,2\n1,,2", "line 3.*no relation"),
        ("Zeile,x,b\n1,1,1\n2,1,1\n3,1,1\n4,1,1", "may number the rows"),
        ("x,y,,,\n2,3,12,<=,12", "no name"),
        ("x,sense,b,y\n1,<=,2,3", "a number follows the right side"),
        ("x,sense,b,note\n1,<=,2,5", "a number follows the right side"),
        ("a,b,slack\n1,2,3", "expected a header"),
        ("low,,x,,high\n1,<=,2,<=,3", "one relation"),
        ("type,x,y,rhs\nG,1,2,3\nL,1,1,5", "one relation"),
        ("x,y,rhs,sense\n1,2,3,ge", "one relation"),
        ("name,type,x,y,b\np,G,1,2,3", "follows the right side"),
        (",x,y,,\nprofit,3,2,,\nwood,2,3,<=,12", "line 2.*needs max or min"),
        ('name,x,b\n"oak,1,2\nelm",1,3', "a row would be part of a cell"),
        ("x,x,b\n1,2,3", "already a column"),
        ("x,,y,b\n1,2,3,4", "no name"),
        ("x;b\n1,500;1", "ambiguous"),
        ("x;b\n1.500;1", "ambiguous"),
        ("x\tb\n1.500\t0,5", "ambiguous"),
        ("x;b\n1.5;1,5", "both decimal points and decimal commas"),
        ("x;b\n1.234,5;1", "thousands"),
        ("x;b\n1\xa0234;1", "thousands"),
        ('x,b\n"1,2', "quoted cell"),
        ("name,x,b\n#1,1,2", "comment or a row"),
        ("x,sense,b\n1,!=,2", "column 3: expected <="),
        ("x,sense,b\n1,max\n1,min", "one objective"),
    ],
)
def test_faults(text, reason):
    with pytest.raises(si.ParseError, match=reason):
        parse_problem(text, "a.csv")


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("LHS", "12", "8"),
        ("Total", "5", "3"),
        ("Hours used", "0", "0"),
        ("Slack", "0", "4"),
        ("Used,Slack,Shadow price", "7,5,0", "5,3,0.5"),
    ],
)
def test_reports_on_a_solution_are_left_out(headings, first, second):
    text = f",x,y,{headings},,\nwood,2,3,{first},<=,12\nhours,2,1,{second},<=,8"
    with pytest.warns(UserWarning, match="is left out"):
        system = parse_problem(text, "a.csv").system
    assert system == si.System.parse("wood: 2x + 3y <= 12; hours: 2x + y <= 8")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("x,slack,sense,b\n2,1,=,3\n1,0,<=,1", "2x + slack = 3; x <= 1"),
        ("p,q,total,b\n1,1,-1,2", "p + q - total <= 2"),
        ("x,total_cost,slack_1,=\n1,3,1,2", "x + 3total_cost + slack_1 = 2"),
        ("Item,x,b\n101,1,2\n102,2,1", "101Item + x <= 2; 102Item + 2x <= 1"),
    ],
)
def test_a_variable_that_is_named_like_bookkeeping_gives_a_warning(text, meaning):
    with pytest.warns(UserWarning, match="read as a variable"):
        assert parse_problem(text, "a.csv").system == si.System.parse(meaning)


def test_an_objective_may_have_its_sense_as_its_label():
    problem = parse_problem(",x,y,,\nMax,3,2,,\nwood,2,3,<=,12", "a.csv")
    assert (problem.sense, problem.objective) == ("max", 3 * x + 2 * y)


@pytest.mark.parametrize("name", ["Total", "No.", "slack"])
def test_a_table_of_ours_has_no_bookkeeping_even_without_marks(name):
    with pytest.warns(UserWarning, match="read as a variable"):
        system = parse_problem(f"label,{name},x,relation,rhs\n0,1,2,<=,1\n", "a.csv").system
    assert system.constraints == (sp.Symbol(name) + 2 * x <= 1,)


def test_a_header_in_an_unknown_code_page_is_no_comment(tmp_path):
    (tmp_path / "a.csv").write_bytes(";цена;b\n;1;2".encode("cp1251"))
    with pytest.raises(si.ParseError, match="code page"):
        si.read(tmp_path / "a.csv")


def test_written_text():
    problem = si.Problem(si.System({"cap": x / 3 - y / 2 < 1, 5: sp.Eq(x, 2)}), (), x + 1, "min")
    assert render_problem(problem, "csv") == (
        "label,x,y,relation,rhs\n,1,0,min,1\ncap,'1/3,-0.5,<,1\n5,1,0,eq,2\n"
    )


@pytest.mark.parametrize(("format", "separator"), [("csv", ","), ("tsv", "\t")])
@pytest.mark.parametrize(
    "name",
    [
        "=1+1",
        "+a",
        "-a",
        "@a",
        " =a",
        "'a",
        "#",
        "7",
        'a;"b",',
        "rhs",
        "label",
        "max",
        "θ",
        "Total",
        "No.",
        "Unnamed: 1",
    ],
)
def test_names_stay_text(name, format, separator):
    symbol = sp.Symbol(name)
    system = si.System({name: symbol - x / 3 < 10**20 + 1, -2: sp.Eq(x, 1.125)})
    problem = si.Problem(system, (), symbol - 1, "max")
    text = render_problem(problem, format)
    copy = parse_problem(text, "a.csv")
    assert (copy.objective, copy.system.labels) == (symbol - 1, (name, -2))
    assert [e.parts for e in copy.system._statement.constraints] == [
        e.parts for e in system._statement.constraints
    ]
    for row in csv.reader(io.StringIO(text), delimiter=separator):
        assert not any(re.match(r"\s*(?:[=+@]|-(?![0-9.]+$))", cell) for cell in row)


@pytest.mark.parametrize("text", ["box: 0 <= x <= 1", "@symbols x, y", "false"])
def test_round_trip(text):
    system = si.System.parse(text)
    copy = parse_problem(render_problem(system, "csv"), "a.csv").system
    assert (copy.labels, copy.symbols) == (system.labels, system.symbols)
    assert si.prove(copy.as_expr(), system) and si.prove(system.as_expr(), copy)


@pytest.mark.parametrize(
    ("constraints", "reason"),
    [
        (sp.Symbol("i", integer=True) <= 1, "integer"),
        (x * y <= 1, "rational multiples"),
        (sp.Ne(x, 1), "conjunction"),
        ({(1, 2): x <= 1}, "label"),
        ({"a\n=b": x <= 1}, "unprintable"),
    ],
)
def test_refusals(constraints, reason):
    with pytest.raises(si.InputError, match=reason):
        render_problem(constraints, "csv")
