from random import Random

import oracle
import pytest
import sympy as sp
from sympy.abc import a, b, c, d, e, f, x, y

import symineq as si
from symineq._runtime import tuning


def atoms(formula):
    return sum(node.is_Relational for node in sp.preorder_traversal(formula))


def is_two_level(formula):
    return all(
        leaf.is_Relational
        for part in formula.args
        for leaf in (part.args if not part.is_Relational else [part])
    )


def test_the_general_farkas_condition():
    rows = [a * x + b * y <= e, c * x + d * y <= f, x >= 0, y >= 0]
    found = si.eliminate(rows, [x, y])
    assert atoms(found.as_expr()) <= 24
    assert is_two_level(found.as_expr())
    random = Random(0)
    for _ in range(150):
        point = {s: sp.Integer(random.randint(-2, 2)) for s in (a, b, c, d, e, f)}
        feasible = oracle.feasible(oracle.at(rows, point))
        assert oracle.truth(found.as_expr(), point) == feasible
        assert (
            sum(oracle.truth(sp.And(when, *rest), point) for when, rest in found.cases) == feasible
        )


def test_a_linear_union_has_the_shorter_form_too():
    clauses = [(a > 0) | (b > 0), (c > 0) | (d > 0), (e > 0) | (f > 0)]
    found = si.simplify(clauses)
    assert set(found.as_expr().args) == set(clauses)
    assert len(found.constraints[0].args) == 8
    assert (
        si.simplify(~sp.And(*clauses)).as_expr() == sp.Or(*[~clause for clause in clauses]).to_nnf()
    )


@pytest.mark.parametrize("allowance", [0, 3, 30])
def test_an_allowance_that_runs_out_costs_only_length(allowance, monkeypatch):
    rows = [a * x + b * y <= 1, c * x - y <= a, x + a * y >= b, x >= 0]
    best = si.eliminate(rows, [x, y]).as_expr()
    monkeypatch.setattr(tuning, "QUESTIONS_FOR_A_FORMULA", allowance)
    hurried = si.eliminate(rows, [x, y]).as_expr()
    assert atoms(hurried) >= atoms(best)
    assert oracle.equivalent(hurried, best)
