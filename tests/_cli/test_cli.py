"""The command, run in this process except where a real pipe matters."""

import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symineq
import symineq as si
from symineq._cli import main
from symineq._cli.verbs import VERBS

DATA = Path(__file__).parents[1] / "data"
MANUAL = Path(__file__).parents[2] / "docs" / "cli.md"
CONFLICT = "low: x >= 2\nspare: y >= 0\nhigh: x < 1"
SCRIPT = """(declare-const x Real)
(assert (! (or (> x 2) (> x 3)) :named low)) (assert (! (< x 1) :named high)) (check-sat)"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in a copy of the data folder; gives (status, stdout, stderr)."""
    shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(command, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return main(shlex.split(command)), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "stdin", "lines"),
    [
        ("eliminate plan.ineq", "", ["a >= 0"]),
        ("eliminate plan.ineq --vars x,y --method fourier --order y x", "", ["a >= 0"]),
        ("eliminate --vars x y plan.ineq", "", ["a >= 0"]),
        ("project plan.ineq --onto a", "", ["a >= 0"]),
        ("eliminate plan.ineq --vars 'x y' --assume 'a > 1' --assume 'a < 9'", "", ["true"]),
        ("project plan.ineq --onto ''", "", ["true"]),
        ("project - --onto x4", (DATA / "prism.ine").read_text(), ["x4 <= 4", "x4 >= 0"]),
        ("eliminate - --vars x", CONFLICT, ["false"]),
        ("eliminate - --vars 'a b'", '"max" < "a b" <= 2', ['"max" < 2']),
        ("simplify -", "θ <= 1; θ >= 1; θ < 5", ["θ = 1"]),
        ("simplify -", f"x <= {'7' * 5000}", [f"x <= {'7' * 5000}"]),
        ("convert - --format ine", "begin\n1 2 real\n0.5 -1\nend", ["x1 <= 1/2"]),
        ("check -", "2x = 1; y = x", ["feasible", "x = 1/2", "y = 1/2"]),
    ],
    ids=range(13),
)
def test_answers(run, command, stdin, lines):
    status, out, err = run(command, stdin)
    assert (status, sorted(out.splitlines()), err) == (0, lines, "")


def test_check_names_the_conflict(run):
    assert run("check -", CONFLICT) == (1, "infeasible\nlow: x >= 2\nhigh: x < 1\n", "")


@pytest.mark.parametrize(
    "method", ["simplex", "fourier", "b_rule", "lexicographic_simplex", "goldstein_cheney", "gauss"]
)
def test_check_by_each_method(run, method):
    command = f"check - --method {method}"
    assert run(command, "x + y = 1; x - y = 2") == (0, "feasible\nx = 3/2\ny = -1/2\n", "")
    assert run(command, "x = 1; x = 2")[0] == 1


@pytest.mark.parametrize(
    ("command", "stdin", "text"),
    [
        ("maximize -", "x < 3; @maximize 2x", "optimal|value: 6|not attained"),
        ("maximize - --objective x", CONFLICT, "infeasible|low: x >= 2|high: x < 1"),
        ("minimize - --objective -x", "x >= 2", "unbounded|value: -oo|point:|x = 2|ray:|x = 1"),
        (
            "maximize - --objective x --duals --unique --method fourier",
            "c: 0 <= 3x <= 1000",
            "optimal|value: 1000/3 (about 333.333333333333)|unique|point:|x = 1000/3"
            "|duals:|c[0]: 0|c[1]: 1/3",
        ),
        ("minimize - --objective 'a b'", '"a b" >= 1', 'optimal|value: 1|point:|"a b" = 1'),
        (
            "generators -",
            "2x >= 1; @symbols x, y",
            "symbols: x, y|vertices:|(1/2, 0)|rays:|(1, 0)|lines:|(0, 1)",
        ),
        ("generators -", "1 <= x <= 0", "empty"),
        ("generators - --to ext", "x1 = 2", "V-representation|begin|1 2 rational|1 2|end"),
        (
            "generators - --to poi",
            "x1 >= 2",
            "DIM = 1||CONV_SECTION|(  1) 2||CONE_SECTION|(  1) 1||END",
        ),
    ],
)
def test_optima_and_generators(run, command, stdin, text):
    status, out, err = run(command, stdin)
    assert (status, "|".join(map(str.strip, out.splitlines())), err) == (0, text, "")


@pytest.mark.parametrize(
    ("command", "stdin", "status", "text"),
    [
        ("eliminate - --vars x", "a*x >= 1; x <= b", 0, "a < 0 or a*b >= 1"),
        ("eliminate - --vars x --assume '-a<0'", "a*x >= 1; x <= b", 0, "a*b >= 1"),
        ("eliminate - --vars x --generic", "a*x = b", 0, "true|# assuming a != 0"),
        ("solve - --vars x --generic", "a*x = 1", 0, "x = 1/a|# assuming a != 0"),
        ("check -", "x^2 = 2; x > 0", 0, "feasible|x = sqrt(2)"),
        ("check -", "x^5 = x + 1", 0, "feasible|x = CRootOf(x**5 - x - 1, 0)"),
        (
            "maximize - --vars x --objective x",
            "0 <= x <= a; x < 1",
            0,
            "optimal|value: min(1, a)|when: a >= 0|attained when: a < 1",
        ),
        (
            "maximize - --vars x --objective a*x --pieces",
            "real a; 0 <= x <= 1",
            0,
            "optimal|value: max(0, a)|where a > 0:|value: a|x = 1|where a <= 0:|value: 0|x = 0",
        ),
        ("check -", "bool p, q; p xor q; q -> false", 0, "feasible|p = true|q = false"),
        ("solve -", "bool p; p and x > 1", 0, "x > 1|when p"),
        ("check -", "int i; c: 0 < i < 1", 1, "infeasible|c: 0 < i and i < 1"),
        ("maximize - --objective 2i", "int i; 2i <= 5", 0, "optimal|value: 4|point:|i = 2"),
        ("eliminate - --vars x --assume 'i < 9'", "int i; 1 <= x <= i", 0, "int i|i >= 1"),
        ("prove -", "|x + y| <= |x| + |y|", 0, "proved"),
        ("prove -", "x != 2", 1, "refuted|x = 2"),
        ("prove - --goal 'i >= 1'", "int i; i > 0; @prove false", 0, "proved"),
        ("prove - --goal 'q -> p'", "bool p, q; p", 0, "proved"),
        ("prove - --goal 'exists y: y > x'", "x > 0", 0, "proved"),
        ("check - --format smt2", SCRIPT, 1, "unsat"),
        ("check - --format smt2 --core", SCRIPT, 1, "unsat|low|high"),
        (
            "check - --format smt2",
            "(declare-const x Int)(assert (= x 2))(check-sat)",
            0,
            "sat|x = 2",
        ),
    ],
)
def test_parameters_and_logic(run, command, stdin, status, text):
    found, out, err = run(command, stdin)
    assert (found, "|".join(map(str.strip, out.splitlines())), err) == (status, text, "")


def test_many_cases_take_a_line_each_and_read_back(run):
    text = "a*x >= 1; b*x <= c; x <= 5"
    out = run("eliminate - --vars x", text)[1]
    assert "\n  or " in out
    system = symineq.System.parse(text)
    assert (
        symineq.System.parse(out).as_expr()
        == symineq.eliminate(system, system.symbols[-1]).as_expr()
    )


def test_duals_with_parameters_get_a_note(run):
    status, out, err = run(
        "maximize - --vars x --objective a*x --duals --unique", "real a; 0 <= x <= 1"
    )
    assert (status, out) == (0, "optimal\nvalue: max(0, a)\n")
    assert "--unique and --duals" in err


def test_going_against_the_sense_of_the_file_is_noted(run):
    status, out, err = run("minimize workshop.lp")
    assert (status, out.splitlines()[1]) == (0, "value: 0")
    assert "the file asks to maximize; this is the minimum" in err


@pytest.mark.parametrize(
    ("command", "stdin", "expected"),
    [
        ("minimize diet.mps", "", {"status": "optimal", "value": "89/10", "attained": True}),
        ("maximize - --objective x", CONFLICT, {"value": None, "core": ["low", "high"]}),
        ("maximize - --objective x", "x >= 0", {"value": "oo", "ray": {"x": "1"}}),
        (
            "maximize - --objective x --duals --unique",
            "2x <= 1; @symbols x, y",
            {"unique": False, "duals": [{"label": 0, "value": "1/2"}]},
        ),
        ("generators -", "2x >= 1", {"vertices": [["1/2"]], "rays": [["1"]], "lines": []}),
        ("eliminate plan.ineq", "", {"symbols": ["a"], "constraints": ["a >= 0"], "empty": False}),
        ("check -", "3x = 1", {"feasible": True, "point": {"x": "1/3"}}),
        ("check -", CONFLICT, {"feasible": False, "core": ["low", "high"]}),
        ("solve -", CONFLICT, {"condition": "false", "ranges": {}}),
        (
            "solve - --vars x",
            "0 < 2x <= a",
            {
                "condition": "a > 0",
                "ranges": {
                    "x": {
                        "lower": [{"value": "0", "strict": True}],
                        "upper": [{"value": "a/2", "strict": False}],
                    }
                },
            },
        ),
        ("prove -", "h: x < 1; y > 0; @prove x < 2", {"holds": True, "used": ["h"]}),
        ("prove -", "2x != 1", {"holds": False, "counterexample": {"x": "1/2"}}),
        ("solve - --vars x --generic", "a*x = 1", {"assumed": "a != 0"}),
        (
            "solve - --vars x",
            "a*x > 0",
            {
                "cases": [
                    {
                        "condition": "a < 0",
                        "ranges": {"x": {"lower": [], "upper": [{"value": "0", "strict": True}]}},
                    },
                    {
                        "condition": "a > 0",
                        "ranges": {"x": {"lower": [{"value": "0", "strict": True}], "upper": []}},
                    },
                ]
            },
        ),
        (
            "solve -",
            "int i; i mod 3 = 1",
            {"ranges": {"i": {"lower": [], "upper": [], "conditions": ["mod(i, 3) = 1"]}}},
        ),
        ("convert -", "c: x < 1; @maximize x", {"labels": ["c"], "objective": "x", "sense": "max"}),
    ],
)
def test_json(run, command, stdin, expected):
    data = json.loads(run(f"{command} --json", stdin)[1])
    assert {key: data[key] for key in expected} == expected


@pytest.mark.parametrize(
    "name", ["shadow.ineq", "shadow.ine", "shadow.ext", "shadow.mps", "shadow.lp"]
)
def test_output_files(run, name):
    assert run(f"project prism.ine --onto x1 -o {name}") == (0, "", "")
    assert sorted(run(f"simplify {name}")[1].splitlines()) == ["x1 <= 3/2", "x1 >= 0"]


def test_explained_output_reads_back(run):
    out = run("eliminate plan.ineq --explain")[1]
    assert "hours" in out
    assert run("convert -", out)[1] == "a >= 0\n"


@pytest.mark.parametrize(
    "command",
    [
        "check -",
        "eliminate - --vars x",
        "simplify -",
        "maximize - --objective y",
        "prove - --goal y=1",
        "solve -",
        "plot - --onto x --derivation",
    ],
)
def test_certificates(run, command):
    run(f"{command} --certificate proof.json", CONFLICT)
    status, out, _ = run("verify proof.json")
    assert (status, out[:13]) == (0, "valid\nclaim: ")
    status, out, _ = run("verify -", Path("proof.json").read_text().replace("<", "?"))
    assert (status, out.splitlines()[0]) == (1, "invalid")


@pytest.mark.parametrize(
    ("command", "stdin", "claim"),
    [
        ("eliminate - --vars x", "a < x < b", "a < b <-> (exists x: a < x and x < b)"),
        ("prove steps.ineq", "", "int i, n; (i >= 0 and i <= n and i != n) -> i - n <= -1"),
        ("simplify - --assume 'p > 0'", "x < log(p)", 'p > 0 -> (x < "log(p)" -> x < "log(p)")'),
    ],
)
def test_verify_prints_the_claim(run, command, stdin, claim):
    run(f"{command} --certificate proof.json", stdin)
    assert json.loads(run("verify proof.json --json --coq proof.v")[1])["claim"] == claim
    assert "Theorem claim" in Path("proof.v").read_text()


def test_generators_are_certified(run):
    run("generators - --certificate proof.json", "0 <= x <= 2")
    assert "x = 2*_vertex1" in run("verify proof.json")[1]


def test_a_projection_with_no_whole_proof_keeps_the_proof_of_its_rows(run, monkeypatch):
    def undecided(_):
        raise si.Undecided("for some reason")

    monkeypatch.setattr(si.Projection, "_whole_certificate", undecided)
    status, _, err = run("eliminate - --vars x --certificate proof.json", "a < x < b")
    assert (status, json.loads(Path("proof.json").read_text())["version"]) == (0, 1)
    assert "not that none is missing: for some reason" in err


@pytest.mark.parametrize(
    ("command", "stdin", "status", "message"),
    [
        ("", "", 2, "VERB"),
        ("check", "", 2, "name an existing file"),
        ("check absent.ineq", "", 2, "cannot read absent.ineq"),
        ("check -", "x y <= 1", 2, "<stdin>, line 1, column 3"),
        ("eliminate plan.ineq --vars q", "", 2, "no symbol q (it has a, x, y)"),
        ("eliminate plan.ineq --vars x+y", "", 2, "--vars, line 1, column 2"),
        ("eliminate plan.ineq --assume 'b > 0'", "", 2, "no symbol b"),
        ("eliminate plan.ineq --assume a", "", 2, "--assume, line 1"),
        ("eliminate plan.ineq --vars x --onto y", "", 2, "not both"),
        ("eliminate -", "x <= 1", 2, "--vars"),
        ("eliminate - --vars x", "x^2 <= 1", 2, "linear"),
        ("convert - --to ine", "x < 1", 2, "strict"),
        ("convert plan.ineq -o out.docx", "", 2, "unknown extension"),
        ("convert plan.ineq --json -o out.ine", "", 2, "--json"),
        ("check plan.ineq -o out.ine", "", 2, "cannot hold"),
        ("generators prism.ine -o out.ine", "", 2, "use .ext, .poi, .tex, .txt or .json"),
        ("generators -", "x < 1", 2, "strict"),
        ("maximize plan.ineq", "", 2, "no objective"),
        ("maximize plan.ineq --objective q", "", 2, "--objective: the file has no symbol q"),
        ("maximize plan.ineq --objective 'x; y <= 1'", "", 2, "--objective, line 1, column 2"),
        ("maximize plan.ineq --objective ''", "", 2, "--objective"),
        ("maximize plan.ineq --objective x --method gauss", "", 2, "invalid choice"),
        ("prove plan.ineq --goal 'q > 0'", "", 2, "--goal: the file has no symbol q"),
        ("prove plan.ineq --goal ''", "", 2, "nothing to prove"),
        ("prove plan.ineq --goal 'int x; x > 0'", "", 2, "already real"),
        ("prove plan.ineq --goal '@prove x > 0'", "", 2, "directives"),
        ("check - --certificate proof.json", "log(p) > 1", 3, "unknown number"),
        ("check plan.ineq --timeout -1", "", 2, "timeout"),
        ("project prism.ine --timeout 0", "", 3, "timeout"),
        ("project prism.ine --max-rows 1 --method fourier", "", 3, "max_rows"),
    ],
)
def test_failures(run, command, stdin, status, message):
    result = run(command, stdin)
    assert result[:2] == (status, "")
    assert message in result[2]


def test_an_interrupt_is_a_limit(run, monkeypatch):
    def interrupt(system, method):
        raise KeyboardInterrupt

    monkeypatch.setattr(symineq, "check", interrupt)
    status, _, err = run("check plan.ineq")
    assert status == 3
    assert err.startswith("symineq: interrupted")


def test_long_answers_are_complete(run):
    text = "\n".join(f"0 <= x{i} <= a{i}" for i in range(50))
    assert run("simplify -", text)[1].count("\n") == 100
    lines = run(f"solve - --vars {','.join(f'x{i}' for i in range(50))}", text)[1].splitlines()
    assert (lines[49], lines[50].count(">=")) == ("0 <= x49 <= a49", 50)


@pytest.mark.parametrize(
    ("options", "name", "start"),
    [
        ("prism.ine --onto x1,x2,x4", "solid.PNG", b"\x89PNG"),
        ("plan.ineq --vars a --limits x=-1:1/2 --limits 'y = 0:2.5'", "region.svg", b"<?xml"),
        ("plan.ineq --derivation", "steps.pdf", b"%PDF"),
        ("plan.ineq --derivation", "steps.dot", b"digraph"),
    ],
)
def test_plot_writes_a_file(run, options, name, start):
    assert run(f"plot {options} -o {name}") == (0, "", "")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("plan.ineq", "name the picture with -o"),
        ("plan.ineq -o region.dot", "name the picture with -o"),
        ("plan.ineq -o missing/region.png", "cannot write"),
        ("plan.ineq -o region.png --limits a", "as in x=0:5"),
        ("plan.ineq -o region.png --limits a=2:1", "must rise"),
        ("plan.ineq -o region.png --limits a=0:b", "not a rational number"),
        ("prism.ine -o region.png --onto x1,x2,x3,x4", "one to three axes"),
    ],
)
def test_plot_refuses(run, options, message):
    status, out, err = run(f"plot {options}")
    assert (status, out) == (2, "")
    assert message in err


def test_generators_are_saved_as_a_porta_file(run):
    assert run("generators - -o segment.poi", "1 <= x1 <= 2") == (0, "", "")
    assert run("generators segment.poi") == run("generators -", "1 <= x1 <= 2")


def test_only_dot_does_without_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[plot]"' in run("plot plan.ineq -o region.png")[2]
    assert 'label="a ≥ 0' in run("plot plan.ineq --derivation")[1]


def test_the_example_in_each_help_runs(run):
    for verb in VERBS:
        example = run(f"{verb} --help")[1].splitlines()[-1].strip()
        assert run(example.removeprefix("symineq "))[0] == 0, example
    assert run("--version") == (0, f"symineq {symineq.__version__}\n", "")


def test_the_manual_shows_real_output(run):
    transcript = MANUAL.read_text(encoding="utf-8").split("```console\n")[1].split("```")[0]
    for step in transcript.split("$ symineq ")[1:]:
        command, _, shown = step.partition("\n")
        assert run(command)[1:] == (shown, ""), command


def test_a_closed_pipe_is_quiet():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "symineq", "convert", "-"], **pipes) as process:
        process.stdout.close()
        process.stdin.write(b"x <= 1")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_left_arranges_the_answer(run):
    assert run("simplify - --left r", "d - r < 1; r - u < -1")[:2] == (0, "r > d - 1\nr < u - 1\n")
    folded = run("eliminate - --vars t --left x,y --absolute", "x + y <= t; x - y <= t; t <= w")
    assert folded[:2] == (0, "x + abs(y) <= w\n")
    status, _, error = run("simplify - --absolute", "x <= 1")
    assert (status, "--left" in error) == (2, True)


def test_an_optimum_is_explained(run):
    assert (
        "#   x <= a/2   1/2 c0" in run("maximize - --vars x --objective x --explain", "2x <= a")[1]
    )
