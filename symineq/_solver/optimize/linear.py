"""The certified optimum of a linear program with rational data."""

from functools import partial
from typing import Any

import sympy as sp

from symineq._linalg.rows import ZERO, Row, Terms, whole_numbers
from symineq._lp.program import LinearProgram, Multipliers, Outcome
from symineq._lp.supremum import Supremum, supremum
from symineq._model.encoding import Encoding
from symineq._model.linear import UNIT, Linear, linear_form
from symineq._model.query import Query
from symineq._polyhedra.uniqueness import is_only_optimum
from symineq._results.certificate import certify, multipliers_json, point_json
from symineq._results.optimum import ConstantDetails, Goal, Optimum, Values
from symineq._runtime.limits import report
from symineq._solver.certificates.evidence import refuted
from symineq._sympy.numbers import to_sympy, to_text
from symineq.checker import verify


def linear_optimum(goal: Goal, question: Query, method: str) -> Optimum:
    form = linear_form(goal.expression)
    constant = form.pop(UNIT, 0)
    encoding, _ = question.encode(question.variables)
    row, scale = encoding.row(Linear({term: goal.sign * value for term, value in form.items()}, 0))
    outcome, limit, strict_bound = _search(encoding.rows, row.terms, method)
    if outcome.status == "infeasible":
        core, certificate, _ = refuted(encoding, outcome.multipliers)
        return Optimum(
            goal, question, "infeasible", core=core, certificate=certificate, condition=sp.false
        )
    evidence: dict[str, Any] = {
        "objective": {
            "sense": "max" if goal.sign > 0 else "min",
            "terms": {encoding.names[term]: to_text(value) for term, value in form.items()},
            "constant": to_text(constant),
        },
        "point": point_json(encoding, outcome.point),
    }
    if outcome.status == "unbounded":
        return _checked(_unbounded(goal, question, encoding, outcome, evidence))

    def written(multipliers: Multipliers) -> Multipliers:
        return {i: weight / scale for i, weight in encoding.as_written(multipliers).items()}

    value, prices = goal.sign * outcome.value / scale + constant, written(outcome.multipliers)
    evidence |= {"value": to_text(value), "attained": limit is None}
    evidence["multipliers"] = multipliers_json(written(strict_bound) if strict_bound else prices)
    if limit is not None:
        evidence["limit"] = point_json(encoding, limit)
    point = encoding.values(outcome.point) if limit is None else None
    duals = {label: goal.sign * prices.get(i, ZERO) for i, label in enumerate(encoding.labels)}
    optimum = Optimum(
        goal,
        question,
        "optimal",
        to_sympy(value),
        limit is None,
        _details(encoding, outcome, to_sympy(value), point),
        duals={label: to_sympy(price) for label, price in duals.items()},
        certificate=certify("optimal", encoding, **evidence),
    )
    return _checked(optimum)


def _search(rows: list[Row], objective: Terms, method: str) -> Supremum:
    report("optimising", 0, 1, len(rows))
    guided = None if method == "auto" else False
    if method == "fourier":
        from symineq._polyhedra.optimum import maximize_by_elimination

        closed = maximize_by_elimination(rows, objective)
    else:
        closed = LinearProgram(rows, guided).maximize(objective)
    return supremum(rows, objective, closed, guided)


def _unbounded(
    goal: Goal, question: Query, encoding: Encoding, outcome: Outcome, evidence: dict[str, Any]
) -> Optimum:
    _, scale = whole_numbers(outcome.ray.values())
    ray = {column: value * scale for column, value in outcome.ray.items()}
    return Optimum(
        goal,
        question,
        "unbounded",
        goal.sign * sp.oo,
        False,
        _details(encoding, outcome, goal.sign * sp.oo, encoding.values(outcome.point)),
        ray=encoding.values(ray),
        certificate=certify("unbounded", encoding, ray=point_json(encoding, ray), **evidence),
    )


def _details(
    encoding: Encoding, outcome: Outcome, value: sp.Expr, point: Values | None
) -> ConstantDetails:
    is_unique = partial(is_only_optimum, encoding.rows, outcome, len(encoding.columns))
    return ConstantDetails(value, point, is_unique)


def _checked(optimum: Optimum) -> Optimum:
    verify(optimum.certificate)
    return optimum
