import json

import pytest

from symineq._cli import main


@pytest.fixture
def run(tmp_path, capsys):
    (path := tmp_path / "set.ineq").write_text("left: x >= 0\nbase: y >= 0\nroof: x + y <= p")
    return lambda verb, *options: (main([verb, str(path), *options]), *capsys.readouterr())


def test_incidence_and_edges(run):
    answer = json.loads(run("generators", "--incidence", "--edges", "--json")[1])
    assert answer["incidence"][0] == ["left", "base", "roof"]
    assert answer["edges"] == [[0, 1], [0, 2], [0, 3]]
    assert "  1: (1, 0, 0) on left, base\n" in run("generators", "--incidence", "--edges")[1]


def test_parameters(run):
    (case,) = json.loads(run("generators", "--vars", "x,y", "--json")[1])["cases"]
    assert (case["condition"], case["vertices"]) == ("p >= 0", [["0", "0"], ["0", "p"], ["p", "0"]])
    assert run("volume", "--vars", "x,y")[1] == "p^2/2  if p >= 0\n0  otherwise\n"
    assert run("volume")[1] == "infinite\n"


@pytest.mark.parametrize(
    "options", ["--edges --to ext", "--vars x --to poi", "--vars x --edges", "--incidence --orbits"]
)
def test_what_does_not_go_together(options, run):
    status, output, error = run("generators", *options.split())
    assert (status, output) == (2, "") and error
