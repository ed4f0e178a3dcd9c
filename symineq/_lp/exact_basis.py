"""The exact check of a basis that floats proposed.

A basis has two sides: the vertex where its rows meet, and the weights that add its rows up to the
objective. `examine` works out both for one large sparse basis, as HiGHS proposes. `vertices_of`
and `combinations_of` each work out one side for thousands of small dense bases, as the batched
simplex proposes; these go straight to FLINT, since sparse elimination would only slow them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from symineq._linalg.algebra import Dense, solve_square
from symineq._linalg.rows import ZERO, Point, Terms, evaluate
from symineq._lp.model import Model
from symineq._lp.simplex import Weights
from symineq._runtime.limits import checkpoint
from symineq._runtime.parallel import spread_over

UNUSED = -1
"""A position in a dense basis that no row has taken."""


class Combination(NamedTuple):
    """Positive `weights` by row, whose sum implies a target row, perhaps with room to spare."""

    weights: dict[int, int]
    has_slack: bool


class BasicSolution(NamedTuple):
    """A basis worked out exactly. It is optimal if it has no excess of either kind.

    `values` are those of all the variables, and `weights` write the objective in the nonbasic
    ones. `primal_excess` is how far variables lie beyond their bounds, and `dual_excess` has the
    weights of variables that could still move to raise the objective.
    """

    values: dict[int, fmpq]
    weights: Weights
    primal_excess: dict[int, fmpq]
    dual_excess: Weights


def examine(model: Model, nonbasic: Mapping[int, fmpq], objective: Terms) -> BasicSolution | None:
    """None if the basis is singular."""
    if (primal := primal_side(model, nonbasic)) is None:
        return None
    if (dual := dual_side(model, nonbasic, objective)) is None:
        return None
    return BasicSolution(primal[0], dual[0], primal[1], dual[1])


def primal_side(model: Model, nonbasic: Mapping[int, fmpq]) -> tuple[Point, Point] | None:
    """The `values` and the `primal_excess`."""
    if (point := _vertex(model, nonbasic)) is None:
        return None
    values = {column: point.get(column, ZERO) for column in model.columns}
    value_of = _evaluator(point)
    for variable, form in model.forms.items():
        values[variable] = nonbasic[variable] if variable in nonbasic else value_of(form)
    excess = {}
    for variable, bound in model.lower.items():
        if values[variable] < bound.value:
            excess[variable] = bound.value - values[variable]
    for variable, bound in model.upper.items():
        if values[variable] > bound.value:
            excess[variable] = values[variable] - bound.value
    return values, excess


def dual_side(
    model: Model, nonbasic: Mapping[int, fmpq], objective: Terms
) -> tuple[Weights, Weights] | None:
    """The `weights` and the `dual_excess`."""
    if (weights := _weights(model, nonbasic, objective) if objective else {}) is None:
        return None
    excess = {v: w for v, w in weights.items() if w and model.bounds(v)[w > 0] != nonbasic[v]}
    return weights, excess


def _evaluator(point: Point) -> Callable[[Iterable[tuple[int, int]]], fmpq]:
    """`evaluate` for many forms. Over a common denominator, long numbers need one gcd a form."""
    keys = [key for key, value in point.items() if value]
    numerators, denominator = fmpq_mat(1, len(keys), [point[key] for key in keys]).numer_denom()
    whole = dict(zip(keys, numerators.entries(), strict=True))
    return lambda terms: fmpq(sum([whole[k] * v for k, v in terms if k in whole]), denominator)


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
    value_of = _evaluator(weights)
    for column in model.columns:
        if column in nonbasic:
            weights[column] = costs.get(column, 0) - value_of(columns[column].items())
    return weights


def vertices_of(rows: Dense, bases: Sequence[Sequence[int]]) -> list[list[int] | None]:
    """For each basis the vector, up to scale, on which its rows vanish. None if it is singular."""
    return spread_over(_vertices, bases, rows, cost=(len(rows[0]) - 1) ** 2)


def combinations_of(
    rows: Dense, targets: Dense, candidates: Sequence[Sequence[Sequence[int]]]
) -> list[Combination | None]:
    """For each target ``(a, b)``, the proof of ``a.x <= b`` from the first basis that gives one."""
    items = list(zip(targets, candidates, strict=True))
    return spread_over(_combinations, items, rows, cost=(len(rows[0]) - 1) ** 2)


def _vertices(bases: Sequence[Sequence[int]], rows: Dense) -> list[list[int] | None]:
    return [_null_vector(fmpz_mat([rows[index] for index in basis])) for basis in bases]


def _combinations(
    items: Sequence[tuple[Sequence[int], Sequence[Sequence[int]]]], rows: Dense
) -> list[Combination | None]:
    return [
        next(filter(None, (_combination(rows, basis, target) for basis in bases)), None)
        for target, bases in items
    ]


def _combination(rows: Dense, basis: Sequence[int], target: Sequence[int]) -> Combination | None:
    """Solve ``scale * target = y @ basis rows + (0, ..., 0, slack)``, with nothing negative."""
    used = [index for index in basis if index != UNUSED]
    slack = [0] * (len(target) - 1) + [1]
    vector = _null_vector(fmpz_mat([*[rows[k] for k in used], slack, target]).transpose())
    if vector is None or not vector[-1]:
        return None
    weights = vector[:-1] if vector[-1] < 0 else [-value for value in vector[:-1]]
    if min(weights) < 0:
        return None
    return Combination({k: w for k, w in zip(used, weights, strict=False) if w}, weights[-1] > 0)


def _null_vector(matrix: fmpz_mat) -> list[int] | None:
    """The solution of ``matrix @ v = 0``, if there is just one up to scale."""
    checkpoint()
    reduced, scale, rank = matrix.rref()
    if rank != matrix.ncols() - 1:
        return None
    # The pivots are on the diagonal up to the one column that has none.
    free = rank
    while free and not reduced[free - 1, free - 1]:
        free -= 1
    return [int(reduced[j, free]) for j in range(free)] + [-int(scale)] + [0] * (rank - free)
