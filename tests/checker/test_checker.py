"""The checker on certificates that no search would write."""

import copy
import json
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp
from sympy.abc import x

import symineq as si
from benchmarks.campaigns import hooks, soundness
from symineq.checker import _cones, _polynomials

X, Y = ({"name": name, "sort": "real"} for name in "xy")


def row(relation, bound, **terms):
    return {
        "terms": {k: str(v) for k, v in terms.items()},
        "relation": relation,
        "bound": str(bound),
    }


def theorem(claim, nodes, steps):
    header = {"format": "symineq-certificate", "version": 2, "kind": "theorem"}
    return header | {"claim": claim, "nodes": nodes, "steps": steps}


def let(symbols, premise, result, by="fourier"):
    return {"let": symbols, "if": premise, "then": result, "by": by}


# Each would prove something false, if the step that it names were allowed.
FORGERIES = {
    "a witness that is not new": (
        theorem(
            6,
            [
                X,
                Y,
                row("<=", 0, y=1),
                {"exists": ["y"], "formula": 3},
                row("<=", 0, x=1),
                {"implies": [4, 5]},
            ],
            [{"open": 4, "at": ["x"]}],
        ),
        "not new",
    ),
    "a symbol of the claim that gets a value": (
        theorem(2, [X, row("<=", 0, x=1), {"and": []}, {"and": [2]}], [let(["x"], 3, 4)]),
        "not new",
    ),
    "a symbol that gets two values": (
        theorem(
            -4,
            [X, row("<=", 0, x=1), {"and": [2]}, {"and": []}, {"and": [-2]}],
            [let(["x"], 4, 3), let(["x"], 4, 5)],
        ),
        "not new",
    ),
    "bounds that cross": (
        theorem(
            -4,
            [X, row("<", 0, x=1), row("<=", 0, x=-1), {"and": []}, {"and": [2, 3]}],
            [let(["x"], 4, 5), {"sum": [["1", 2], ["1", 3]]}],
        ),
        "a sum of two bounds",
    ),
    "a coefficient of unknown sign": (
        theorem(
            -5,
            [
                X,
                Y,
                {"name": "m", "product": ["x", "y"]},
                row("==", 1, m=1),
                {"and": []},
                {"and": [4]},
            ],
            [let(["x"], 5, 6)],
        ),
        "the sign of a coefficient",
    ),
    "a symbol inside a maximum": (
        theorem(
            -4,
            [X, {"name": "m", "max": ["x"]}, row("<", 0, x=1, m=-1), {"and": []}, {"and": [3]}],
            [let(["x"], 4, 5)],
        ),
        "not linear",
    ),
    "an integer between two reals": (
        theorem(
            -3,
            [{"name": "n", "sort": "integer"}, row("==", 1, n=2), {"and": []}, {"and": [2]}],
            [let(["n"], 3, 4, "value")],
        ),
        "whole value",
    ),
    "a gap in the reals": (
        theorem(
            4,
            [X, row("<=", 0, x=1), row("<=", -1, x=-1), {"or": [2, 3]}],
            [{"axiom": [2, 3], "of": 2}],
        ),
        "no axiom",
    ),
    "a captured symbol": (
        theorem(
            -5,
            [
                X,
                Y,
                row("<", 0, x=1, y=-1),
                {"exists": ["y"], "formula": 3},
                {"forall": ["x"], "formula": 4},
            ],
            [{"open": 5, "at": ["y"]}],
        ),
        "that the formula binds",
    ),
    "a real for an integer": (
        theorem(
            -4,
            [
                X,
                {"name": "n", "sort": "integer"},
                row("<", 0, n=1),
                {"forall": ["n"], "formula": 3},
            ],
            [{"open": 4, "at": ["x"]}],
        ),
        "a symbol of the same sort",
    ),
    "a factor of unknown sign": (
        theorem(-2, [X, row("<", 0, x=1)], [{"sum": [["1", 2], ["1", "x"]]}]),
        "may be negative",
    ),
    "a square taken for positive": (
        theorem(
            -3,
            [X, {"name": "m", "product": ["x", "x"]}, row("<=", 0, m=1)],
            [{"sum": [["1", 3], ["1", "x", "x"]]}],
        ),
        "does not add up",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries(name):
    document, message = FORGERIES[name]
    with pytest.raises(si.CertificateError, match=message):
        si.verify(document)


def test_a_definition_of_version_1_is_part_of_the_claim():
    """This "refutes" x > 1 by defining the user's own x to be 0."""
    document = {
        "format": "symineq-certificate",
        "version": 1,
        "kind": "refutation",
        "constraints": [row("<=", 1, x=1), row("<=", 0, x=-1), row("<=", 0, x=1)],
        "nodes": [{"constraint": k} for k in range(3)],
        "definitions": [{"symbol": "x", "at_least": [2], "at_most": [3]}],
        "assertions": [{"label": "0", "literal": -1}],
        "lemmas": [{"-1": "1", "3": "1"}],
        "steps": [],
    }
    assert si.Certificate.from_json(json.dumps(document)).claim == sp.Implies(sp.Eq(x, 0), x <= 1)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("released/*/certificates/*"))
)
def test_the_claim_of_a_released_certificate_is_true(path):
    assert soundness.is_false(si.Certificate.from_json(path.read_text()).claim) is False


def test_the_examples_of_the_format_verify():
    page = (Path(__file__).parents[2] / "docs" / "certificate-format.md").read_text("utf-8")
    examples = [text.split("```")[0] for text in page.split("```json\n")[1:]]
    assert [si.verify(example) for example in examples] == [True, True]


def squarings(first, count):
    return [first, *[{"name": f"t{k + 1}", "product": [f"t{k}"] * 2} for k in range(count)]]


def cube(dimension):
    """Its 2**dimension vertices are asked for in a few lines."""
    names = [f"x{k}" for k in range(dimension)]
    rows = [row("<=", 1, **{name: sign}) for name in names for sign in (1, -1)]
    first = dimension + 2
    nodes = [Y, *[{"name": name, "sort": "real"} for name in names], *rows]
    nodes += [{"and": [*range(first, first + len(rows))]}, {"and": []}]
    step = let(["y"], len(nodes) - 1, len(nodes), "generators")
    return theorem(len(nodes), nodes, [step | {"columns": names, "lines": [], "vectors": []}])


@pytest.mark.parametrize(
    "document",
    [
        theorem(1, squarings({"name": "t0", "sort": "real"}, 100), []),
        theorem(1, squarings({"name": "t0", "sum": {}, "constant": "3"}, 100), []),
        theorem(
            1,
            [X, Y, *squarings({"name": "t0", "sum": {"x": "1", "y": "1"}, "constant": "1"}, 99)],
            [],
        ),
        cube(40),
    ],
    ids=["degree", "digits", "terms", "vertices"],
)
def test_a_short_certificate_cannot_ask_for_much_work(document):
    with pytest.raises(si.CertificateError, match=r"more work|a degree above"):
        si.verify(document)


def test_version_1_has_a_budget_too():
    """Each short conclusion asks for a sum of long numbers."""
    long = "1/1" + "0" * 100_000 + "1"
    given = [row("<=", long, x=1), row("<=", f"-{long}", x=-1)]
    total = row("<=", 0) | {"multipliers": {"0": "1", "1": "1"}}
    header = {"format": "symineq-certificate", "version": 1, "kind": "projection", "eliminated": []}
    assert si.verify(header | {"constraints": given, "conclusions": [total]})
    with pytest.raises(si.CertificateError, match="more work"):
        si.verify(header | {"constraints": given, "conclusions": [total] * 300})


def test_a_claim_that_is_short_only_by_sharing():
    nodes = [{"name": "t0", "sum": {}, "constant": "1"}]
    for k in range(40):
        nodes += [
            {"name": f"u{k}", "max": [f"t{k}"]},
            {"name": f"t{k + 1}", "min": [f"t{k}", f"u{k}"]},
        ]
    nodes += [row("<=", 0, t40=1), {"or": [82, -82]}]
    certificate = si.Certificate.from_json(json.dumps(theorem(83, nodes, [])))
    with pytest.raises(si.LimitExceeded, match="a term of over"):
        _ = certificate.claim


def test_any_field_may_be_missing_or_of_another_type():
    n, (a, y) = sp.Symbol("n", integer=True), sp.symbols("a y")
    with hooks.replaced(hooks.ARGUMENTS["generators"]):
        lifted = si.eliminate([x + y < a, x >= 0, y >= 0], [x, y]).certify()
    checked = 0
    for certificate in (lifted, si.check([2 * n > 1, sp.Max(n, x) < 2]).certify()):
        original = json.loads(certificate.to_json())
        pending = [((), original)]
        while pending:
            path, item = pending.pop()
            keys = (
                item if isinstance(item, dict) else range(len(item)) if type(item) is list else ()
            )
            pending += [((*path, key), item[key]) for key in keys]
            for value in [None, [], {}, [[]], 0, True, "x", 1.5][checked % 4 :: 4] if path else ():
                place = document = copy.deepcopy(original)
                for key in path[:-1]:
                    place = place[key]
                place[path[-1]] = value
                try:
                    assert si.verify(document)
                except si.CertificateError:
                    checked += 1
    assert checked > 500


def test_extreme_rays_of_a_cone_over_a_square():
    space = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    cuts = [_cones.Cut({0: 1, k: sign}) for k in (1, 2) for sign in (1, -1)]
    rays = _cones.extreme_rays(space, cuts, _polynomials.Arithmetic(10_000))
    assert sorted(rays) == [[1, u, v] for u in (-1, 1) for v in (-1, 1)]


def test_damaged_certificates_prove_nothing_false():
    report = soundness.run(800, each=40)
    assert not report.failures, "\n".join(map(str, report.failures))
    assert report.counts["outcomes: rejected"] > 480
    assert report.counts["outcomes: verified, with a new claim that z3 finds true"] > 53
    assert len([key for key in report.counts if key.startswith("damage")]) == 10


@pytest.mark.parametrize(
    ("name", "replacement"),
    [
        ("checker._existence.Let._require", lambda *_: None),
        ("checker._clauses.Clauses.imply", lambda *_: True),
    ],
)
def test_the_damage_would_expose_a_lax_checker(name, replacement):
    with hooks.replaced({name: replacement}):
        failures = soundness.run(500, each=40).failures
    assert {failure.kind for failure in failures} == {"false claim"}


def test_the_checker_runs_with_no_other_part_of_the_package(tmp_path):
    (tmp_path / "proof.json").write_text(
        si.eliminate([x > 1, x < sp.Symbol("a")], x).certify().to_json()
    )
    script = (
        "import sys, types; package = sys.modules['symineq'] = types.ModuleType('symineq');"
        f"package.__path__ = {si.__path__!r}; from symineq.checker import verify;"
        "print(verify(open('proof.json').read()))"
    )
    done = subprocess.run([sys.executable, "-S", "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"True"
