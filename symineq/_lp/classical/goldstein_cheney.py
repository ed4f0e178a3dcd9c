"""Goldstein and Cheney's descent (1958) to the least value of ``F(x) = max(A x - b)``.

A cycle descends while it keeps the largest residuals equal, eliminating a variable for each tie,
until no direction lowers them all at one rate. Some weights y on those rows then have ``y A = 0``
and ``sum(y) = 1``, so F is ``-y b``: one of finitely many values, whatever the rank of A. The next
cycle starts lower, so the method ends.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, evaluate, whole_numbers
from symineq._lp.classical.b_rule import least_index
from symineq._lp.classical.dictionary import Problem, slack_tableau, solve_free
from symineq._lp.feasibility import Feasibility
from symineq._lp.program import Multipliers
from symineq._lp.tableau import Tableau
from symineq._runtime.limits import checkpoint, limited, report

Kind = Literal["start", "descent", "elimination", "departure", "ray"]


class Move(NamedTuple):
    """What has just happened: a move along `direction`, or `column` eliminated by a `tie`."""

    kind: Kind
    direction: Point | None = None
    tie: tuple[int, int] | None = None
    column: int | None = None


class Descent:
    """The state of a descent. There must be at least one row.

    Attributes
    ----------
    level, active
        F at `point`, and the rows that attain it.
    weights
        Set at a lowest point: y >= 0 on active rows, with ``y A = 0`` and ``sum(y) = 1``.
    ray
        Set if there is no lowest point: every residual falls along it, and `level` is at most 0.
    tableau
        The slacks, which are the residuals negated, in the variables not eliminated in this cycle.
    """

    def __init__(
        self,
        problem: Problem,
        start: Point,
        watch: Callable[["Descent", Move], None] | None = None,
    ) -> None:
        self.problem = problem
        self.weights: Multipliers = {}
        self.ray: Point | None = None
        self.tableau: Tableau = slack_tableau(problem)
        self._watch = watch
        self._go_to({column: start.get(column, ZERO) for column in range(problem.width)})
        self._show(Move("start"))

    def run(self, until_feasible: bool = False) -> "Descent":
        width = self.problem.width
        while not (self.weights or self.ray or (until_feasible and self.level <= 0)):
            report("descending", self.tableau.pivots, width, len(self._residuals))
            gradients = {index: self._gradient(index) for index in self.active}
            lead = max(gradients, key=lambda i: evaluate(gradients[i].items(), gradients[i]))
            steepest = gradients[lead]
            askew = [i for i in gradients if not _is_multiple(gradients[i], steepest)]
            if askew:
                self._eliminate(lead, askew[0])
            elif steepest and all(gradient == steepest for gradient in gradients.values()):
                self._move("descent", self._lifted({j: -value for j, value in steepest.items()}))
            else:
                self._leave_vertex()
        return self

    def _gradient(self, index: int) -> Point:
        slack, width = self.problem.width + index, self.problem.width
        row = self.tableau.rows[slack]
        return {j: -self.tableau.entry(slack, j) for j in row if 0 <= j < width}

    def _eliminate(self, first: int, second: int) -> None:
        """Case 1: the difference of two residuals leaves the basis, and stays at zero."""
        tableau, width = self.tableau, self.problem.width
        difference = width + len(self._residuals) + tableau.pivots
        tableau.define(difference, [(width + first, 1), (width + second, -1)])
        column = min(j for j in tableau.rows[difference] if 0 <= j < width)
        tableau.pivot(difference, column)
        self._show(Move("elimination", tie=(first, second), column=column))

    def _lifted(self, direction: Point) -> Point:
        """A direction of the reduced system, with the eliminated variables following."""
        tableau = self.tableau
        return direction | {
            column: evaluate(row.items(), direction) / tableau.denominators[column]
            for column, row in tableau.rows.items()
            if column < self.problem.width
        }

    def _leave_vertex(self) -> None:
        """Juncture II: ``A d <= -1`` on the active rows gives a way down, or has a refutation."""
        forms = [self.problem.forms[index] for index in self.active]
        # The pivots of this small problem are no measure of progress.
        with limited(progress=lambda _: None):
            direction, conflict = solve_free(
                Problem(forms, [-1] * len(forms), self.problem.width), least_index
            )
        if direction is None:
            total = sum(conflict.values(), ZERO)
            self.weights = {self.active[i]: weight / total for i, weight in conflict.items()}
        else:
            self.tableau = slack_tableau(self.problem)
            self._move("departure", direction)

    def _move(self, kind: Kind, direction: Point) -> None:
        """A descent stops when another residual becomes largest, a departure where F is least."""
        whole, _ = whole_numbers(direction.values())
        direction = {column: fmpq(value) for column, value in zip(direction, whole, strict=True)}
        rates = [evaluate(form.items(), direction) for form in self.problem.forms]
        residuals, distance = self._residuals, ZERO
        top = max(self.active, key=rates.__getitem__)
        while rates[top] < 0:
            checkpoint()
            overtakers = [
                ((residuals[top] - residuals[index]) / (rate - rates[top]), -rate, index)
                for index, rate in enumerate(rates)
                if rate > rates[top]
            ]
            if not overtakers:
                kind, self.ray = "ray", direction
                distance = max(distance, -residuals[top] / rates[top])
                break
            distance, _, top = min(overtakers)
            if kind == "descent":
                break
        self._go_to({j: x + distance * direction.get(j, ZERO) for j, x in self.point.items()})
        self._show(Move(kind, direction))

    def _go_to(self, point: Point) -> None:
        self.point = point
        self._residuals = [
            evaluate(form.items(), point) - bound
            for form, bound in zip(self.problem.forms, self.problem.bounds, strict=True)
        ]
        self.level = max(self._residuals)
        self.active = [i for i, residual in enumerate(self._residuals) if residual == self.level]

    def _show(self, move: Move) -> None:
        if self._watch:
            self._watch(self, move)


def _is_multiple(vector: Point, base: Point) -> bool:
    if vector.keys() != base.keys():
        return not vector
    return len({value / base[column] for column, value in vector.items()}) <= 1


def solve_by_descent(problem: Problem) -> Feasibility:
    """Decide ``A x <= b``."""
    if not problem.forms:
        return Feasibility({}, {})
    descent = Descent(problem, {}).run(until_feasible=True)
    return Feasibility(descent.point if descent.level <= 0 else None, descent.weights)
