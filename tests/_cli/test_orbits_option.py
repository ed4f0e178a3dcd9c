import json

import pytest

from symineq._cli import main

BOX = "x >= 0; x <= 1; y >= 0; y <= 2; z >= 0"
PYRAMID = "V-representation\nbegin\n5 4 integer\n1 0 0 0\n1 2 0 0\n1 0 2 0\n1 2 2 0\n1 1 1 1\nend\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "box.ineq").write_text(BOX)
    (tmp_path / "pyramid.ext").write_text(PYRAMID)
    return lambda command: (main(command.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("command", "sizes"),
    [
        ("simplify box.ineq", {"facets": [4, 1]}),
        ("project box.ineq --onto x,z", {"facets": [2, 1]}),
        ("eliminate box.ineq --vars z --workers 2", {"facets": [4]}),
        ("simplify pyramid.ext --checkpoint run.json", {"facets": [1, 4]}),
        ("project pyramid.ext --onto x1,x3", {"facets": [3]}),
        ("generators box.ineq --checkpoint run.json", {"vertices": [4], "rays": [1]}),
        ("generators pyramid.ext", {"vertices": [4, 1], "rays": []}),
    ],
)
def test_sizes(command, sizes, run):
    status, output, _ = run(f"{command} --orbits --json")
    answer = json.loads(output)
    assert status == 0
    assert {name: [orbit["size"] for orbit in answer[name]] for name in sizes} == sizes


def test_text(run):
    assert run("simplify box.ineq --orbits")[1].splitlines() == [
        "symbols: x, y, z",
        "facets (5 in 2 orbits):",
        "  4 like x >= 0",
        "  1 like z >= 0",
    ]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("simplify box.ineq --checkpoint run.json", "--checkpoint goes with --orbits"),
        ("simplify box.ineq --orbits --explain", "--explain does not go with --orbits"),
        ("project box.ineq --onto x --orbits --method hull", "--method does not go"),
        ("simplify box.ineq --orbits --checkpoint box.ineq", "is not a checkpoint"),
    ],
)
def test_refusals(command, message, run):
    status, _, error = run(command)
    assert status == 2 and message in error
