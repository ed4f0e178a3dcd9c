"""The exact check of a proposed basis."""

from collections.abc import Mapping
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.algebra import solve_square
from symineq._linalg.rows import ZERO, Point, Terms, evaluate
from symineq._lp.model import Model
from symineq._lp.simplex import Weights


class Basis(NamedTuple):
    """A basis worked out exactly. It is optimal if it has no excess of either kind.

    `values` are those of all the variables, and `weights` write the objective in the nonbasic
    ones. `primal_excess` is how far variables lie beyond their bounds, and `dual_excess` holds the
    weights of variables that could move with profit.
    """

    values: dict[int, fmpq]
    weights: Weights
    primal_excess: dict[int, fmpq]
    dual_excess: Weights


def examine(model: Model, nonbasic: Mapping[int, fmpq], objective: Terms) -> Basis | None:
    """None if the basis is singular."""
    point = _vertex(model, nonbasic)
    weights = _weights(model, nonbasic, objective) if objective else {}
    if point is None or weights is None:
        return None
    values = {column: point.get(column, ZERO) for column in model.columns}
    for variable, form in model.forms.items():
        values[variable] = nonbasic[variable] if variable in nonbasic else evaluate(form, point)
    primal_excess = {}
    for variable, limit in model.lower.items():
        if values[variable] < limit.value:
            primal_excess[variable] = limit.value - values[variable]
    for variable, limit in model.upper.items():
        if values[variable] > limit.value:
            primal_excess[variable] = values[variable] - limit.value
    dual_excess = {v: w for v, w in weights.items() if w and model.bounds(v)[w > 0] != nonbasic[v]}
    return Basis(values, weights, primal_excess, dual_excess)


def _vertex(model: Model, nonbasic: Mapping[int, fmpq]) -> Point | None:
    forms = [(model.forms[variable], value) for variable, value in nonbasic.items() if variable < 0]
    basic = solve_square(
        [{c: value for c, value in form if c not in nonbasic} for form, _ in forms],
        [value - evaluate(form, nonbasic) for form, value in forms],
    )
    return None if basic is None else basic | dict(nonbasic)


def _weights(model: Model, nonbasic: Mapping[int, fmpq], objective: Terms) -> Weights | None:
    costs = dict(objective)
    columns: dict[int, dict[int, int]] = {column: {} for column in model.columns}
    for variable in nonbasic:
        for column, value in model.forms.get(variable, ()):
            columns[column][variable] = value
    basic = [column for column in model.columns if column not in nonbasic]
    weights = solve_square([columns[c] for c in basic], [costs.get(c, 0) for c in basic])
    if weights is None:
        return None
    for column in model.columns:
        if column in nonbasic:
            weights[column] = costs.get(column, 0) - evaluate(columns[column].items(), weights)
    return weights
