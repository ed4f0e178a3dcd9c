"""The optimum of a linear program whose coefficients are algebraic numbers."""

from collections.abc import Sequence
from dataclasses import replace

from symineq._algebraic.cones import Vector, dot
from symineq._algebraic.program import FieldRow, maximize, solution
from symineq._model.field_encoding import FieldEncoding
from symineq._model.linear import Form
from symineq._model.query import Query
from symineq._model.terms import Indeterminate
from symineq._solver.optimize.linear import Best, Values
from symineq.errors import InternalError


def algebraic_optimum(query: Query, objective: Form, shown: Sequence[Indeterminate]) -> Best:
    """As `linear_optimum`. There is no certificate, so the multipliers are added up here."""
    encoding = FieldEncoding.of(replace(query, assumptions=()), [objective])
    assert encoding is not None
    field, rows, width = encoding.field, encoding.rows, len(query.variables)
    goal, constant = encoding.split(objective)
    outcome = maximize(field, rows, goal)
    is_open = outcome.status != "infeasible" and any(row.relation == "<" for row in rows)
    start = solution(field, rows, width) if is_open else outcome.point
    if outcome.status == "infeasible" or start is None:
        return Best("infeasible")

    def values(vector: Vector) -> Values:
        return {v: x for v, x in zip(query.variables, vector, strict=True) if v in shown}

    if outcome.status == "unbounded":
        return Best("unbounded", None, values(start), values(outcome.ray), is_unique=bool)
    prices, zero = outcome.multipliers, field.number(0)
    level = dot(goal, outcome.point) if width else zero
    columns = zip(*[(*row.normal, row.bound) for row in rows], strict=True)
    total = tuple(dot(column, prices) for column in columns) if rows else (zero,) * (width + 1)
    is_signed = all(
        p.sign >= 0 or row.relation == "==" for p, row in zip(prices, rows, strict=True)
    )
    if total != (*goal, level) or not is_signed:
        raise InternalError("the multipliers of an optimum do not add up to its bound")
    face = [*rows, FieldRow(goal, level, "==")]
    point = solution(field, face, width) if is_open else outcome.point

    def is_unique() -> bool:
        for k in [k for k, variable in enumerate(query.variables) if variable in shown]:
            for sign in (-1, 1):
                end = maximize(
                    field, face, tuple(field.number(sign * (j == k)) for j in range(width))
                )
                if point is None or end.status != "optimal" or end.point[k] != point[k]:
                    return False
        return point is not None

    return Best(
        "optimal",
        level + constant,
        None if point is None else values(point),
        prices=list(zip(encoding.owners, encoding.labels, prices, strict=True)),
        is_unique=is_unique,
    )
