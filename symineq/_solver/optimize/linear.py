"""The certified optimum of a linear program with rational data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flint import fmpq

from symineq._algebraic.field import Algebraic
from symineq._linalg.rows import ZERO, Point, Row, Terms, integer_row, to_text, whole_numbers
from symineq._lp.program import LinearProgram, Multipliers, Outcome
from symineq._lp.sampling import column_range
from symineq._lp.supremum import Supremum, supremum
from symineq._model.encoding import Encoding
from symineq._model.linear import Form, comparison
from symineq._model.query import Query
from symineq._model.terms import UNIT, Indeterminate
from symineq._polyhedra.uniqueness import is_only_optimum
from symineq._runtime.limits import report
from symineq._solver.certificates.documents import Document, certify, multipliers_json, point_json
from symineq._solver.certificates.rows import Refutation, refuted

Number = fmpq | Algebraic
Values = dict[Indeterminate, Number | bool]


@dataclass
class Best:
    """A supremum with no parameter. If it is unbounded, `point` is where `ray` starts.

    `prices` has, for each row of a linear program, its constraint's number, label and multiplier.
    """

    status: str
    value: Number | None = None
    point: Values | None = None
    ray: Values | None = None
    prices: Sequence[tuple[int, Any, Number]] | None = None
    certificate: Document | None = None
    refutation: Refutation | None = None
    is_unique: Callable[[], bool | None] = lambda: None

    @property
    def suits_integers(self) -> bool:
        """Whether the optimum over the reals is attained where the integers are whole."""
        if self.status != "optimal" or self.point is None:
            return False
        return all(isinstance(x, fmpq) and x.q == 1 for v, x in self.point.items() if v.is_integer)


def linear_optimum(
    query: Query, objective: Form, sign: int, shown: Sequence[Indeterminate], method: str
) -> Best:
    """The variables outside `shown` stand for maxima, and are no part of a point."""
    encoding = replace(query, symbols=query.variables, assumptions=()).encoding()
    goal = comparison(objective, "<=")._replace(bound=0)
    row, scale = encoding.row(goal)
    outcome, limit, strict_bound = _search(encoding.rows, row.terms, method)
    if outcome.status == "infeasible":
        return Best("infeasible", refutation=refuted(encoding, outcome.multipliers))

    def values(point: Point) -> Values:
        return {variable: point.get(encoding.position[variable], ZERO) for variable in shown}

    def written(multipliers: Multipliers) -> Multipliers:
        return {i: weight / scale for i, weight in encoding.as_written(multipliers).items()}

    evidence: dict[str, Any] = {
        "objective": {
            "sense": "max" if sign > 0 else "min",
            "terms": {encoding.names[t]: to_text(sign * value) for t, value in goal.terms.items()},
            "constant": to_text(sign * objective.get(UNIT, 0)),
        },
        "point": point_json(encoding, outcome.point),
    }
    if outcome.status == "unbounded":
        _, unit = whole_numbers(outcome.ray.values())
        ray = {column: value * unit for column, value in outcome.ray.items()}
        document = certify("unbounded", encoding, ray=point_json(encoding, ray), **evidence)
        return Best(
            "unbounded", None, values(outcome.point), values(ray), None, document, None, bool
        )
    value, prices = outcome.value / scale + objective.get(UNIT, 0), written(outcome.multipliers)
    evidence |= {"value": to_text(sign * value), "attained": limit is None}
    evidence["multipliers"] = multipliers_json(written(strict_bound) if strict_bound else prices)
    if limit is not None:
        evidence["limit"] = point_json(encoding, limit)
    places = enumerate(zip(encoding.owners, encoding.labels, strict=True))
    return Best(
        "optimal",
        value,
        values(outcome.point) if limit is None else None,
        prices=[(owner, label, prices.get(index, ZERO)) for index, (owner, label) in places],
        certificate=certify("optimal", encoding, **evidence),
        is_unique=partial(_is_unique, encoding, row.terms, outcome, shown)
        if limit is None
        else bool,
    )


def _search(rows: list[Row], objective: Terms, method: str) -> Supremum:
    report("optimising", 0, 1, len(rows))
    guided = None if method == "auto" else False
    if method == "fourier":
        from symineq._polyhedra.optimum import maximize_by_elimination

        closed = maximize_by_elimination(rows, objective)
    else:
        closed = LinearProgram(rows, guided).maximize(objective)
    return supremum(rows, objective, closed, guided)


def _is_unique(
    encoding: Encoding, objective: Terms, outcome: Outcome, shown: Sequence[Indeterminate]
) -> bool | None:
    """None if other real points are optimal too, and it is not known whether whole ones are."""
    is_alone = is_only_optimum(encoding.rows, outcome, len(encoding.columns))
    if not is_alone and len(shown) < len(encoding.columns):
        # An inner maximum may have room to move while the point stays put.
        face = [*encoding.rows, integer_row(dict(objective), outcome.value, "==")[0]]
        ranges = (column_range(face, encoding.position[variable]) for variable in shown)
        is_alone = all(lower is not None and lower == upper for lower, upper in ranges)
    return None if not is_alone and any(variable.is_integer for variable in shown) else is_alone
