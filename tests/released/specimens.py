"""One result of each class and kind, and what a user can read from it.

``python tests/released/specimens.py FOLDER`` stores what the installed release writes, with its
signatures and flags. Run it once for each release; the tests then hold every later one to it.
"""

import argparse
import inspect
import json
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import sympy as sp
from sympy import Abs, Eq, Max, Ne, Rational, floor, log, sqrt
from sympy.abc import a, b, c, t, x, y, z

import symineq as si

q = sp.Symbol("q", positive=True)
m, n = sp.symbols("m n", integer=True)
PLAN = {"wood": 2 * x + y <= 4, "time": x + 3 * y <= 6, "box": Abs(x - 1) <= 1}
A, B = [[1, 2], [-1, 1], [0, -1]], [4, 1, -1]
TEXT = """
integer n
budget: 2 x + 3/2 y <= 12
0 <= x < 5
x <= 1 or |n - y| >= 2
exists t: (t > x and t < y)
@maximize x + y
"""


def specimens():
    weights = [[1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 1, 1]]
    hull = [Eq(sum(w * v for w, v in zip(row, (a, b, c, t), strict=True)), s)
            for row, s in zip(weights, (x, y, z), strict=True)]  # fmt: skip
    hull += [a >= 0, b >= 0, c >= 0, t >= 0, Eq(a + b + c + t, 1)]
    cube = sp.symbols("w:12")
    simplex = [*[w >= 0 for w in cube], Eq(sum(cube), 1)]
    simplex += [Eq(sum(k**p * w for k, w in enumerate(cube)), s) for p, s in ((1, x), (2, y))]
    many = [sp.Symbol(f"a{k}") * x <= sp.Symbol(f"b{k}") for k in range(4)]
    cases = si.eliminate([a * x >= 1, x <= b], x)
    solution = si.solve([a * x >= 1, y <= x, y > b], [x, y])
    function = si.maximize(x + y, [x <= a, y <= x, y <= b], [x, y])
    optimum = si.maximize(x + y, PLAN)
    progress = []
    si.eliminate(PLAN, x, progress=progress.append)
    return {
        "system": si.System(PLAN),
        "system-matrix": si.System.from_matrix(A, [4, Rational(1, 3), a], [[1, 1]], [2]),
        "system-signs": si.System([q * x >= 1, sp.Symbol("e", even=True) <= x]),
        "system-logic": si.System([(x < 0) | (floor(y / 2) >= Max(x, 1)), si.Exists(t, t > x)]),
        "system-text": si.System.parse(TEXT),
        "projection": si.eliminate(PLAN, x),
        "projection-flat": si.eliminate([x <= y, y <= z, z <= x, x > a], y, assume=a > 0),
        "projection-empty": si.eliminate([x < y, y < x], x),
        "projection-hull": si.eliminate(hull, [a, b, c, t], method="hull"),
        "projection-simplex": si.project(simplex, [x, y]),
        "projection-opaque": si.eliminate([x <= log(1 + q), x >= y, x <= sqrt(2)], x),
        "projection-cases": cases,
        "projection-signs": si.eliminate([q * x >= 1, x <= a], x),
        "projection-generic": si.eliminate([Eq(a * x, 1), x <= b], x, generic=True),
        "projection-clauses": si.eliminate(many, x),
        "projection-union": si.eliminate([Eq(y, Abs(x)) | (y < x), x <= z], x),
        "projection-integer": si.eliminate(Eq(2 * n, 3 * m + 1), m),
        "case": cases.cases[1],
        "branch": cases.branches[1],
        "solution": solution,
        "solution-linear": si.solve([x + y <= a, y > x, x >= 0], [x, y], assume=a < 9),
        "solution-integer": si.solve([Eq(n, 3 * m + 1), n >= a, n <= 12], [n, m]),
        "solution-case": solution.cases[0],
        "range": solution.cases[0].ranges[y],
        "bound": solution.cases[0].ranges[y].lower_bounds[0],
        "verdict": si.check(PLAN),
        "verdict-core": si.check({**PLAN, "far": y > 9}),
        "verdict-model": si.check([(x < 0) | (x > 2), Ne(x, y)]),
        "verdict-search": si.check({"gap": (x < 0) | (x > 2), "one": Eq(x, 1), "idle": y > x}),
        "proof": si.prove(x < 2 * a, {"h1": x < 2 * y, "h2": x > 0, "h3": y <= a}),
        "proof-search": si.prove(x < 5, {"h": (x <= 1) | (2 * x <= y), "k": y <= 8}),
        "proof-refuted": si.prove(x < y, x <= y),
        "optimum": optimum,
        "optimum-unbounded": si.minimize(y, PLAN),
        "optimum-infeasible": si.maximize(x, [x < 0, x > 1]),
        "optimum-integer": si.maximize(3 * m + 4 * n, [2 * m + 3 * n <= 10, m >= 0, n >= 1]),
        "optimum-function": function,
        "piece": si.maximize(x, x <= a, x).pieces[0],
        "generators": si.generators([x >= 0, y >= x, y >= 1]),
        "minimax": si.minimax([[k, 1] for k in range(4)], [k**2 for k in range(4)]),
        "game": si.solve_game([[2, -1], [-1, 1]]),
        "problem": si.Problem(si.System(PLAN), (x,), x + y, "max", x <= 2),
        "certificate": optimum.certificate,
        "progress": progress[0],
        "quantifier": si.ForAll(x, si.Exists(y, y > x + a)),
        "gauss": si.methods.gauss([[1, 2], [3, 4]], [Rational(1, 2), 1]),
        "b-rule": si.methods.b_rule(A, B),
        "lexicographic": si.methods.lexicographic_simplex(A, B),
        "descent": si.methods.goldstein_cheney(A, B),
        "chebyshev": si.methods.chebyshev_closed_form(A, B),
        "inequalities": si.methods.inequalities_closed_form(A, B),
        "steps": si.methods.b_rule(A, B).steps,
    }


def members(kind):
    fields = [*getattr(kind, "__dataclass_fields__", ()), *getattr(kind, "_fields", ())]
    own = [base for base in kind.__mro__ if base.__module__.startswith("symineq")]
    names = {*fields, *[name for base in own for name in vars(base)]} - {"default_assumptions"}
    return sorted(name for name in names if name[0] != "_")


def text(value):
    if isinstance(value, si.Certificate):
        return json.dumps(json.loads(value.to_json()))
    if hasattr(value, "nodes"):
        nodes = [{**data, "history": sorted(map(str, data["history"]))}
                 for _, data in value.nodes(data=True)]  # fmt: skip
        return str([[sorted(node.items()) for node in nodes], sorted(value.edges(data="weight"))])
    return str(sorted(map(str, value)) if isinstance(value, set) else value)


def readings(result):
    """Each attribute, and each method that needs no argument and solves nothing new, as text."""
    found = {"str": str(result), "repr": repr(result)}
    for name in members(type(result)):
        with suppress(si.InputError, TypeError):
            if not name.startswith(("plot", "closure")):
                value = getattr(result, name)
                found[name] = text(value() if inspect.isroutine(value) else value)
    with suppress(si.InputError, AttributeError, TypeError):
        found["multipliers"] = str([result.multipliers(k) for k in range(len(result))])
    return found


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def interface():
    """By public name: its parameters if it can be called, else None."""
    found = {}
    for module in (si, si.methods):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value) if inspect.isfunction(value) else None
            if name in ("System", "Problem", "Range", "Exists", "ForAll", "ParseError"):
                found[path] = parameters(value.__new__ if name[0] in "EF" else value)
            for member in members(value) if inspect.isclass(value) else ():
                item = getattr(value, member, None)
                found[f"{path}.{member}"] = parameters(item) if inspect.isfunction(item) else None
    return found


def flags():
    """By verb, each flag with its choices."""
    from symineq._cli import main

    with (
        patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse,
        suppress(SystemExit),
    ):
        parse.side_effect = SystemExit
        main([])
    (verbs,) = parse.call_args.args[0]._subparsers._group_actions
    return {
        verb: {flag: action.choices and list(action.choices)
               for action in parser._actions for flag in action.option_strings}
        for verb, parser in verbs.choices.items()
    }  # fmt: skip


def store(folder):
    (folder / "pickles").mkdir(parents=True, exist_ok=True)
    expected = {}
    for name, result in specimens().items():
        # Once as it was made, and once with everything lazy worked out.
        (folder / "pickles" / f"{name}.pickle").write_bytes(fresh := pickle.dumps(result))
        expected[name] = readings(result)
        if (read := pickle.dumps(result)) != fresh:
            (folder / "pickles" / f"{name}.read.pickle").write_bytes(read)
        if isinstance(result, si.System | si.Problem):
            (folder / "ineq").mkdir(exist_ok=True)
            with suppress(si.InputError):
                si.write(result, folder / "ineq" / f"{name}.ineq")
                expected[name]["read back"] = repr(si.read(folder / "ineq" / f"{name}.ineq"))
    for name, data in (("readings", expected), ("interface", interface()), ("flags", flags())):
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(data[key])}" for key in data)
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    store(Path(sys.argv[1]))
