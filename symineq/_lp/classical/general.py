"""Ordinary systems, with equations and strict rows, for methods that know only ``A x <= b``."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Row, columns_of
from symineq._lp.classical.dictionary import Form, Problem, negated
from symineq._lp.classical.gauss import Replacement, solve_equations
from symineq._lp.feasibility import Feasibility, find_point
from symineq._lp.program import Multipliers


def find_point_with(solve: Callable[[Problem], Feasibility], rows: Sequence[Row]) -> Feasibility:
    """An equation is two inequalities. Strict rows are met in homogeneous form.

    With x = z / t and t >= 1, a solution can be scaled until each strict row has
    ``a z - b t <= -1``. A refutation of that has ``y A = 0`` and ``y b <= 0``, and uses a strict
    row if ``y b = 0``.
    """
    scale = _width(rows)
    is_homogeneous = any(row.is_strict for row in rows)
    forms: list[Form] = []
    bounds, origins = [], []
    for index, row in enumerate(rows):
        form, bound = dict(row.terms), row.bound
        if is_homogeneous:
            form, bound = form | ({scale: -bound} if bound else {}), -1 if row.is_strict else 0
        for sign in (1, -1) if row.is_equation else (1,):
            forms.append(form if sign > 0 else negated(form))
            bounds.append(sign * bound)
            origins.append((index, sign))
    if is_homogeneous:
        point, weights = solve(Problem([*forms, {scale: -1}], [*bounds, -1], scale + 1))
    else:
        point, weights = solve(Problem(forms, bounds, scale))
    if point is not None:
        divisor = point.pop(scale, ONE)
        return Feasibility({column: value / divisor for column, value in point.items()}, {})
    conflict: Multipliers = defaultdict(fmpq)
    for position, (index, sign) in enumerate(origins):
        conflict[index] += sign * weights.get(position, ZERO)
    return Feasibility(None, _irreducible(rows, {i: w for i, w in conflict.items() if w}))


def find_point_of_equations(rows: Sequence[Row]) -> Feasibility:
    """Every row that involves a column must be an equation."""
    for index, row in enumerate(rows):
        if row.is_contradiction and not row.is_equation:
            return Feasibility(None, {index: ONE})
    bounds = [row.bound if row.is_equation else 0 for row in rows]
    return solve_equations(Problem([dict(row.terms) for row in rows], bounds, _width(rows)))


def _irreducible(rows: Sequence[Row], conflict: Multipliers) -> Multipliers:
    """The conflict if its rows have just one dependency, else an irreducible part of it."""
    indices = list(conflict)
    used = [rows[index] for index in indices]
    if len(Replacement([dict(row.terms) for row in used], _width(used), []).basis) == len(used) - 1:
        return conflict
    smaller = find_point(used, guided=False).conflict
    return {indices[position]: weight for position, weight in smaller.items()}


def _width(rows: Sequence[Row]) -> int:
    return max(columns_of(rows), default=-1) + 1
