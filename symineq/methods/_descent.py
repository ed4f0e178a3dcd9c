"""`goldstein_cheney`: the lowest point of ``max(A x - b)``."""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from flint import fmpq

from symineq._display.abridging import listed
from symineq._display.style import Sheet, Style
from symineq._linalg.rows import Point
from symineq._lp.classical.dictionary import CONSTANT, Problem
from symineq._lp.classical.goldstein_cheney import Descent, Kind, Move
from symineq._lp.feasibility import Feasibility
from symineq._results.displayed import Displayed
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError
from symineq.methods._conversion import (
    Vector,
    certificate_of,
    read_problem,
    read_vector,
    vector_of,
)
from symineq.methods._result import Replay, Result
from symineq.methods._tableaux import labels

_VERBS = {"descent": "descend", "departure": "leave the vertex", "ray": "fall without end"}


@dataclass(frozen=True, repr=False)
class DescentResult(Result):
    """The answer of `goldstein_cheney`. `feasible` and the certificate are about ``A x <= b``.

    `point` is a lowest point, feasible or not. If there is none, it solves ``A x <= b``.

    Attributes
    ----------
    value : Rational or -oo
        The infimum of ``max(A x - b)``.
    active : tuple
        The rows with the largest residual at `point`, counted from 0.
    weights : tuple or None
        The proof of a finite value: ``y >= 0``, ``sum(y) = 1``, ``y A = 0``, ``-y b = value``.
    ray : tuple or None
        If there is no lowest point, a direction in which every residual falls.
    """

    value: sp.Expr
    active: tuple[int, ...]
    weights: Vector | None = field(repr=False)
    ray: Vector | None


@dataclass(frozen=True, repr=False)
class DescentStep(Displayed):
    """One move or elimination. Rows and columns count from 0 here, and from 1 in print.

    Attributes
    ----------
    kind : str
        ``"start"``, ``"descent"``, ``"elimination"``, ``"departure"`` (from a vertex) or ``"ray"``.
    point, value, active
        Where the step ends, the largest residual there, and the rows that have it.
    direction : tuple or None
        The direction of a move.
    tie, column
        In an elimination, the two rows whose residuals are set equal, and the variable removed.
    residuals : tuple of tuples or None
        At the start and after an elimination, each row's constant and then its coefficients.
    """

    kind: Kind
    point: Vector
    value: sp.Rational
    active: tuple[int, ...]
    direction: Vector | None
    tie: tuple[int, int] | None
    column: int | None
    residuals: tuple[Vector, ...] | None

    def _sheet(self, style: Style) -> Sheet:
        words, rows = style.words, self.residuals or ()

        def tied(indices: tuple[int, ...]) -> str:
            return " = ".join(listed(indices, lambda i: style.math(sp.Symbol(f"R{i + 1}")), words))

        level = f"F = {tied(self.active)} = {style.math(self.value)}"
        place = f"x = {style.vector(self.point)}{words(': ')}{level}"
        if self.direction is not None:
            verb, joint = _VERBS[self.kind], " through " if self.kind == "ray" else " to "
            yield words(f"{verb} along ") + style.vector(self.direction) + words(joint) + place
            return
        variables = sp.symbols(labels("x", len(self.point)))
        if self.tie is not None and self.column is not None:
            variable = style.math(variables[self.column])
            yield words("eliminate ") + variable + words(" by ") + tied(self.tie)
        else:
            yield words("start at ") + place
        yield from style.dictionary(sp.symbols(labels("R", len(rows))), variables, rows)


def goldstein_cheney(
    A: Any,
    b: Any,
    start: Any = None,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> DescentResult:
    """Minimise ``max(A x - b)`` by descent from vertex to vertex, from `start` or the origin.

    x is free in sign, and `A` may have any rank. Each step is a `DescentStep`.

    Examples
    --------
    >>> result = goldstein_cheney([[1, 1], [-1, 0], [0, -1]], [3, 0, 0])
    >>> result.point, result.value
    ((1, 1), -1)
    """
    with limited(timeout, max_rows, progress):
        problem = read_problem(A, b)
        height, width = len(problem.forms), problem.width
        if not height:
            raise InputError("A has no rows, so there is no largest residual to minimise")
        values = [] if start is None else read_vector(start, "start", width, "columns")
        origin = {column: fmpq(value) for column, value in enumerate(values)}
        end = Descent(problem, origin).run()
        feasible = end.level <= 0
        weights = None if end.ray else vector_of(end.weights, height)
        answer = Feasibility(end.point, {}) if feasible else Feasibility(None, end.weights)
        return DescentResult(
            feasible=feasible,
            point=vector_of(end.point, width),
            multipliers=None if feasible else weights,
            certificate=certificate_of(problem, "<=", answer),
            _replay=Replay(_moves, problem, origin),
            value=-sp.oo if end.ray else to_sympy(end.level),
            active=tuple(end.active),
            weights=weights,
            ray=vector_of(end.ray, width) if end.ray else None,
        )


def _moves(problem: Problem, start: Point) -> list[DescentStep]:
    width = problem.width
    steps = []

    def watch(descent: Descent, move: Move) -> None:
        residuals = None
        if move.direction is None:
            residuals = tuple(
                tuple(to_sympy(-descent.tableau.entry(slack, j)) for j in [CONSTANT, *range(width)])
                for slack in range(width, width + len(problem.forms))
            )
        steps.append(
            DescentStep(
                move.kind,
                vector_of(descent.point, width),
                to_sympy(descent.level),
                tuple(descent.active),
                None if move.direction is None else vector_of(move.direction, width),
                move.tie,
                move.column,
                residuals,
            )
        )

    Descent(problem, start, watch).run()
    return steps
