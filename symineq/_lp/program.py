"""Linear programs, solved exactly: by pivots when small, else by checking a float basis."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Point, Row, Terms, evaluate
from symineq._lp.exact_basis import examine
from symineq._lp.model import Model
from symineq._lp.simplex import Simplex
from symineq._runtime import tuning

if TYPE_CHECKING:
    from symineq._lp.highs import Guess, HighsGuide

Multipliers = dict[int, fmpq]
"""Weights by row number: positive on inequalities, of either sign on equations."""

Status = Literal["optimal", "unbounded", "infeasible"]


class Outcome(NamedTuple):
    """The answer and its proof.

    Optimal: `multipliers` add the rows up to ``objective <= value``, which `point` attains.
    Unbounded: `point` is feasible, and the objective rises along `ray`.
    Infeasible: `multipliers` add the rows up to ``0 <= -c``, and no fewer of them conflict.
    """

    status: Status
    point: Point
    value: fmpq
    multipliers: Multipliers
    ray: Point


class LinearProgram:
    """The closure of `rows`, to be maximised over for one objective after another.

    `guided` says whether HiGHS proposes the bases. By default that depends on the size.
    """

    def __init__(self, rows: Sequence[Row], guided: bool | None = None) -> None:
        self._rows = rows
        self.model = model = Model(rows)
        self._columns = set(model.columns)
        self._conflict = model.plain_conflict()
        self._simplex: Simplex | None = None
        self._guide: HighsGuide | None = None
        nonzeros = sum(len(form) for form in model.forms.values())
        if guided is None:
            guided = nonzeros * min(len(model.forms), len(model.columns)) > tuning.HIGHS_ABOVE
        if guided and model.forms and not self._conflict:
            from symineq._lp import highs

            self._guide = highs.HighsGuide(model)

    def maximize(self, objective: Terms = ()) -> Outcome:
        if self._conflict:
            return _infeasible(self._conflict)
        for column, value in objective:
            if column not in self._columns:
                return _along(self.maximize(), {column: ONE if value > 0 else -ONE})
        guess, nonbasic = self._follow_guide(objective)
        outcome = None
        if isinstance(guess, Outcome):
            outcome = guess
        elif guess == "infeasible":
            outcome = self._least_violation()
        elif guess == "unbounded" and objective:
            outcome = self._best_ray(objective)
        return outcome or self._pivot(objective, nonbasic)

    def proposal(
        self, objective: Terms, columns: Sequence[int]
    ) -> tuple[Point, dict[int, float]] | None:
        """HiGHS's optimal basis, if it has one, as nonbasic values, and some columns there."""
        if self._guide is None:
            return None
        guess, nonbasic = self._guide.propose(objective)
        return (nonbasic, self._guide.values(columns)) if guess == "optimal" else None

    @contextmanager
    def without(self, index: int) -> Iterator[None]:
        """Leave one row out of a feasible program for the length of a block."""
        rows = self._rows
        self._rows = [*rows[:index], Row((), 0), *rows[index + 1 :]]
        self._choose_bounds(self.model.variable_of[index], index)
        try:
            yield
        finally:
            self._rows = rows
            self._choose_bounds(self.model.variable_of[index], None)

    def _choose_bounds(self, variable: int, without: int | None) -> None:
        self.model.choose_bounds(variable, without)
        if self._simplex:
            self._simplex.set_bounds(variable, *self.model.bounds(variable))
        if self._guide:
            self._guide.update_bounds(variable)

    def _follow_guide(self, objective: Terms) -> tuple["Outcome | Guess", dict[int, fmpq]]:
        """The certified optimum or else the guide's last guess, and the last basis it proposed."""
        if self._guide is None:
            return "unknown", {}
        guess, nonbasic = self._guide.propose(objective)
        for attempts_left in reversed(range(tuning.HIGHS_ATTEMPTS)):
            if guess in ("infeasible", "unbounded"):
                break
            if (basis := examine(self.model, nonbasic, objective)) is None:
                break
            if not basis.primal_excess and not basis.dual_excess:
                point = {column: basis.values[column] for column in self.model.columns}
                multipliers = self.model.multipliers(basis.weights)
                return Outcome("optimal", point, evaluate(objective, point), multipliers, {}), {}
            if attempts_left:
                guess, nonbasic = self._guide.refine(nonbasic, basis)
        return guess, nonbasic

    def _pivot(self, objective: Terms, start: dict[int, fmpq]) -> Outcome:
        model = self.model
        simplex = self._simplex = self._simplex or simplex_of(model)
        if start:
            simplex.start_from(start)
        if conflict := simplex.restore():
            return _infeasible(model.multipliers(conflict))
        goal = -1 - len(model.forms)
        simplex.define(goal, objective)
        ray = simplex.maximize(goal)
        weights = {v: simplex.tableau.entry(goal, v) for v in simplex.tableau.rows[goal]}
        simplex.remove(goal)
        point = {column: simplex.values[column] for column in model.columns}
        if ray is not None:
            return Outcome("unbounded", point, ZERO, {}, {c: r for c, r in ray.items() if c >= 0})
        return Outcome("optimal", point, simplex.values[goal], model.multipliers(weights), {})

    def _least_violation(self) -> Outcome | None:
        """Prove infeasibility by the duals of a program that has an optimum. None if feasible.

        Each row with several terms is relaxed by t, and t is minimised.
        """
        excess = self.model.columns[-1] + 1
        relaxed, sources = [], []
        for index, row in enumerate(self._rows):
            sides = [(row, 1), (row.opposite("<="), -1)] if row.is_equation else [(row, 1)]
            for side, sign in sides:
                size = max([abs(value) for _, value in side.terms], default=0)
                give = ((excess, -size),) if len(side.terms) > 1 else ()
                relaxed.append(Row(side.terms + give, side.bound))
                sources.append((index, sign))
        relaxed.append(Row(((excess, -1),), 0))
        outcome = LinearProgram(relaxed, guided=True)._maximize_bounded(((excess, -1),))
        if outcome.value == 0:
            return None
        weights = outcome.multipliers.items()
        return _infeasible({sources[i][0]: sources[i][1] * weight for i, weight in weights})

    def _best_ray(self, objective: Terms) -> Outcome | None:
        """Prove unboundedness by maximising over the recession cone. None if no ray rises."""
        cone = [Row(row.terms, 0, row.relation) for row in self._rows]
        cap = Row(objective, max(abs(value) for _, value in objective))
        outcome = LinearProgram([*cone, cap], guided=True)._maximize_bounded(objective)
        return _along(self.maximize(), outcome.point) if outcome.value > 0 else None

    def _maximize_bounded(self, objective: Terms) -> Outcome:
        """`maximize` for a program known to have an optimum, whatever the guide says."""
        outcome, nonbasic = self._follow_guide(objective)
        return outcome if isinstance(outcome, Outcome) else self._pivot(objective, nonbasic)


def simplex_of(model: Model) -> Simplex:
    simplex = Simplex()
    for variable, form in model.forms.items():
        simplex.define(variable, form)
    for variable in model.variables:
        simplex.set_bounds(variable, *model.bounds(variable))
    return simplex


def _infeasible(multipliers: Multipliers) -> Outcome:
    return Outcome("infeasible", {}, ZERO, multipliers, {})


def _along(feasibility: Outcome, ray: Point) -> Outcome:
    if feasibility.status == "infeasible":
        return feasibility
    return Outcome("unbounded", feasibility.point, ZERO, {}, ray)
