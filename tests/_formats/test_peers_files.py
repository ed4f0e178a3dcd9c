"""The real lrs and cddlib read what we write, and we read what they answer."""

import os
import shutil
import subprocess

import pytest

import symineq as si

SETS = {
    "fractions": "x1, x2 >= 0; 2x1/3 + x2 <= 1/7",
    "away from the origin": "1 <= x1 <= 2; -5 <= x2 <= -3; 0 <= x3 <= x1",
    "flat": "x1 + x2 + x3 = 1; x1, x2, x3 >= 0",
    "point": "x1 = 1/2; x2 = -3",
    "unbounded": "x1 >= 1; x2 >= x1",
    "cone": "x1 >= 0; x2 >= x1",
    "line": "1 <= x1 + x2 <= 2",
    "half-plane": "x1 + x2 >= 1",
    "whole space": "@symbols x1, x2",
    "empty": "x1 >= 1; x1 + x2 <= 0; x2 >= 0",
    "long numbers": "0 <= x1 <= 1e40 + 1; 0 <= 1e30 x2 <= 7",
    "keywords as names": '0 <= "begin" <= 1; 0 <= "linearity 1 1" <= "begin"',
}
OTHER = {"ine": "ext", "ext": "ine"}
# Neither program takes a V-representation with no rows.
TRIPS = [(name, kind) for name in SETS for kind in OTHER if (name, kind) != ("empty", "ext")]


@pytest.fixture(params=["lrs", "scdd_gmp"])
def program(request):
    if shutil.which(request.param) is None:
        report = pytest.fail if os.environ.get("CI") else pytest.skip
        report(f"needs {request.param}, from Debian's lrslib or libcdd-tools")
    return request.param


def answer_of(program, question):
    answer = question.with_suffix(f".{OTHER[question.suffix[1:]]}")
    # scdd_gmp names its answer itself.
    command = [program, question.name, *([answer.name] if program == "lrs" else [])]
    subprocess.run(command, cwd=question.parent, capture_output=True, timeout=30, check=False)
    return answer


@pytest.mark.parametrize(("name", "extension"), TRIPS)
def test_the_set_survives_a_trip(tmp_path, program, name, extension):
    question = tmp_path / f"set.{extension}"
    si.write(si.System.parse(SETS[name]), question)
    ours, theirs = si.read(question).system, si.read(answer_of(program, question)).system
    assert theirs.symbols == ours.symbols
    assert si.prove(theirs.as_expr(), given=ours).holds
    assert si.prove(ours.as_expr(), given=theirs).holds
