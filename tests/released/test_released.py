"""What a release wrote still opens, whole, and what it offered is still there."""

import json
import pickle
from pathlib import Path

import oracle
import pytest
import sympy as sp
from released import specimens

import symineq as si

HERE = Path(__file__).parent
# The results that now print in another layout. Their data is still compared with the release's.
LAYOUTS = json.loads((HERE / "layouts.json").read_text())


def stored(pattern):
    paths = sorted(HERE.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(HERE)))


def readings_for(path):
    return json.loads((path.parents[1] / "readings.json").read_text())[path.name.split(".")[0]]


@stored("pickles/*.pickle")
def test_pickles_open_whole(path):
    expected = readings_for(path)
    expected.pop("read back", None)
    expected |= LAYOUTS.get(path.name.split(".")[0], {})
    result = pickle.loads(path.read_bytes())
    found = specimens.readings(result)
    if path.name == "projection-clauses.pickle":
        # This one holds no cases, so they are worked out now, in whatever order.
        assert len(result.cases) <= expected.pop("cases").count("Case(")
        union = sp.Or(*[sp.And(condition, *rows) for condition, rows in result.cases])
        assert oracle.equivalent(union, result.as_expr())
    assert {name: found.get(name) for name in expected} == expected


@stored("ineq/*.ineq")
def test_text_files_keep_their_meaning(path):
    assert repr(si.read(path)) == readings_for(path)["read back"]


@stored("certificates/*.json")
def test_certificates_verify(path):
    assert si.verify(path.read_text())


@stored("interface.json")
def test_every_call_takes_what_it_took(path):
    present = specimens.interface()
    for name, before in json.loads(path.read_text()).items():
        assert name in present
        if before is None:
            continue
        now = present[name]
        positional = [p for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
        assert [p[:2] for p in now[: len(positional)]] == [p[:2] for p in positional], name
        defaults = {parameter: default for parameter, _, default in now}
        for parameter, _, default in before:
            assert default in (None, defaults[parameter]), (name, parameter)
        added = defaults.keys() - {p[0] for p in before}
        assert all(defaults[parameter] is not None for parameter in added), name


@stored("flags.json")
def test_every_verb_takes_what_it_took(path):
    present = specimens.flags()
    for verb, flags in json.loads(path.read_text()).items():
        for flag, choices in flags.items():
            assert flag in present[verb]
            assert set(choices or ()) <= set(present[verb][flag] or ())
