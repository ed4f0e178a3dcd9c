"""Nothing falls between engines: each row of the router's table is held to what it says."""

import warnings
from pathlib import Path

import oracle
import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Ne
from sympy.abc import a, b, c, t, x, y

import symineq as si
from symineq._solver import classify
from symineq._solver.classify import ROUTES, Fragment

m, n = sp.symbols("m n", integer=True)
even = sp.Symbol("even", even=True)
count = sp.Symbol("count", integer=True, positive=True)

# For each fragment: the variable, constraints that bound it above, and one that contradicts them.
BOUNDED = {
    Fragment.LINEAR: (x, [x <= 2, x >= y], x >= 3),
    Fragment.NONLINEAR: (x, [x <= a * b, x >= a**2], x > a * b),
    Fragment.SYMBOLIC: (x, [a * x >= 1, x <= b], x > b),
    Fragment.BOOLEAN: (x, [(x <= 1) | Eq(x, 2), x >= y], x >= 3),
    Fragment.QUANTIFIED: (x, [si.ForAll(t, (t <= 2) | (t > x)), x >= y], x >= 3),
    Fragment.INTEGER: (n, [2 * n <= 5, n >= y], 4 * n >= 9),
    Fragment.ALGEBRAIC: (x, [x <= sp.sqrt(2), x >= y], x >= 2),
    Fragment.PARAMETRIC: (x, [x <= a, x >= y], x > a),
}
CALLS = {
    "eliminate": lambda v, rows, **options: si.eliminate(rows, v, **options),
    "solve": lambda v, rows, **options: si.solve(rows, v, **options),
    "check": lambda v, rows, **options: si.check(rows, **options),
    "maximize": lambda v, rows, **options: si.maximize(v, rows, [v, y], **options),
}
OPTIONS = {
    "eliminate": {
        "method": "fourier",
        "order": None,
        "redundancy": "none",
        "trace": True,
        "generic": True,
    },
    "solve": {"generic": True},
    "check": {"method": "simplex"},
    "maximize": {"method": "simplex", "generic": True},
}
ROWS = [(task, fragment) for task in ROUTES for fragment in ROUTES[task]]
each_row = pytest.mark.parametrize(("task", "fragment"), ROWS)


@each_row
def test_each_input_reaches_its_engine(task, fragment, monkeypatch):
    seen, fragment_of = [], classify.fragment_of
    monkeypatch.setattr(
        classify, "fragment_of", lambda *given: seen.append(fragment_of(*given)) or seen[-1]
    )
    result = CALLS[task](*BOUNDED[fragment][:2])
    assert seen[0] is fragment
    assert result.stats["engine"] == ROUTES[task][fragment].engine


@each_row
def test_each_option_is_honoured_or_says_that_it_is_not(task, fragment):
    variable, rows, _ = BOUNDED[fragment]
    for name, value in OPTIONS[task].items():
        option = {name: value or [variable]}
        if name in ROUTES[task][fragment].options:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                CALLS[task](variable, rows, **option)
        elif task == "check":
            with pytest.raises(si.InputError, match=fragment.value):
                CALLS[task](variable, rows, **option)
        else:
            with pytest.warns(
                UserWarning, match=f"`{name}` has no effect.*{fragment.value}"
            ) as caught:
                result = CALLS[task](variable, rows, **option)
            assert caught[0].filename == __file__
            assert result == CALLS[task](variable, rows)


@each_row
def test_each_kind_of_evidence_is_there(task, fragment):
    variable, rows, conflict = BOUNDED[fragment]
    result = CALLS[task](variable, rows)
    for name in ROUTES[task][fragment].evidence:
        if name == "core":
            core = CALLS[task](variable, [*rows, conflict]).core
            assert len(rows) in core
            assert not si.check([[*rows, conflict][label] for label in core])
        elif name == "multipliers":
            assert all(result.multipliers(index) for index in range(len(result)))
        elif name == "certificate":
            assert si.verify(result.certificate)
        else:
            assert getattr(result, name) is not None


def test_the_reference_shows_the_table():
    def names(items):
        return ", ".join(f"`{item}`" for item in items) or "none"

    reference = (Path(__file__).parents[2] / "docs" / "reference.md").read_text()
    shown = [
        line
        for line in reference.splitlines()
        if line.startswith(tuple(f"| `{t}` |" for t in ROUTES))
    ]
    assert shown == [
        f"| `{task}` | {fragment.value} | `{engine}` | {names(options)} | {names(evidence)} |"
        for task in ROUTES
        for fragment, (engine, options, evidence) in ROUTES[task].items()
    ]


@pytest.mark.parametrize("call", [si.eliminate, si.solve])
def test_generic_works_beside_a_union(call):
    constraints = [Eq(a * x, b), (x <= 1) | (x >= c)]
    result = call(constraints, x, generic=True)
    assert result.assumed == Ne(a, 0)
    found = result.as_expr() if call is si.eliminate else result.condition
    assert oracle.equivalent(found, (b / a <= 1) | (b / a >= c), given=Ne(a, 0))


@pytest.mark.parametrize("parameter", [n, even, count])
@pytest.mark.parametrize("assume", [(), (a > 0) | (b > 0)])
def test_what_is_known_of_a_parameter_costs_no_evidence(parameter, assume):
    projection = si.eliminate([2 * x <= parameter, x >= a], x, assume=assume)
    index = projection.constraints.index(2 * a <= parameter)
    assert projection.multipliers(index) == {0: 1, 1: 2}
    assert si.verify(projection.certificate)
    verdict = si.check([x <= parameter, y > 0, x >= parameter + 1])
    assert verdict.core == (0, 2)
    assert si.verify(verdict.certificate)
    assert si.verify(si.prove(x <= parameter + 1, x <= parameter).certificate)
    best = si.maximize(x, [2 * x <= 3], x, assume=[parameter > 2, sp.true & (assume or True)])
    assert best.duals == {0: sp.S.Half}
    assert si.verify(best.certificate)


def test_what_is_known_of_a_parameter_still_shortens_the_answer():
    assert si.eliminate([x <= a, x >= -1], x, assume=Eq(a, 0) | (a > 5)).constraints == ()
    assert si.eliminate([x > 0, x < n, 2 * n < 2], x).is_empty
    assert si.eliminate([x <= 2 * n, x >= 1, n > 0], x).constraints in ((n > 0,), (n >= sp.S.Half,))


def test_a_convex_objective_is_a_linear_program():
    rows = {"left": x <= 0, "up": y >= 1}
    best = si.minimize(Abs(x - 1) + 2 * Max(x, y), rows)
    assert (best.value, best.point, best.unique) == (3, {x: 0, y: 1}, True)
    assert (best.duals, best.stats["engine"]) == ({"left": -1, "up": -2}, "lp")
    assert si.verify(best.certificate)
    assert si.minimize(Abs(x), rows | {"right": x >= 1}).core == ("left", "right")
    assert si.maximize(Abs(x), [x >= -2, x <= 1]).stats["engine"] == "smt"
