"""The tableau of the slacks ``b - A x``, from which every classical method starts.

Variable j < n is x[j], and variable n + i is the slack of row i.
"""

from collections.abc import Callable, Mapping, Sequence
from math import lcm
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Point, Rational
from symineq._lp.feasibility import Feasibility
from symineq._lp.tableau import Tableau
from symineq._runtime.limits import count_rows, report

Form = Mapping[int, Rational]

CONSTANT = -1
"""A variable that never enters the basis and stands for the number 1."""


class Problem(NamedTuple):
    """The sparse rows of A, and b, at the scale that they were written."""

    forms: Sequence[Form]
    bounds: Sequence[Rational]
    width: int


class Pivot(NamedTuple):
    """With no `entering` variable, the row of `leaving` is a contradiction."""

    leaving: int
    entering: int | None


Watcher = Callable[[Tableau, Pivot | None], None]
"""Shown each tableau, with the pivot that is about to be made on it."""

PivotRule = Callable[[Tableau, list[int], int], Pivot]
"""The pivot for a tableau, given its negative basic variables and n."""


def define(tableau: Tableau, basic: int, form: Form) -> None:
    denominator = lcm(*[int(value.denominator) for value in form.values()])
    terms = [(variable, int(value * denominator)) for variable, value in form.items() if value]
    tableau.define(basic, terms, denominator)


def negated(form: Form) -> dict[int, Rational]:
    return {variable: -value for variable, value in form.items()}


def slack_tableau(problem: Problem) -> Tableau:
    count_rows(len(problem.forms))
    tableau = Tableau()
    for index, (form, bound) in enumerate(zip(problem.forms, problem.bounds, strict=True)):
        define(tableau, problem.width + index, negated(form) | {CONSTANT: bound})
    return tableau


def coefficient(tableau: Tableau, variable: int, cobasic: int) -> fmpq:
    """How fast any variable, basic or not, rises with a cobasic one."""
    if variable in tableau.rows:
        return tableau.entry(variable, cobasic)
    return ONE if variable == cobasic else ZERO


def basic_point(tableau: Tableau, width: int, constant: int = CONSTANT) -> Point:
    """x when the cobasic variables are zero."""
    return {column: coefficient(tableau, column, constant) for column in range(width)}


def identity(tableau: Tableau, basic: int, problem: Problem) -> dict[int, fmpq]:
    """The row of `basic` with every variable moved to the left, as weights on constraints.

    The slack of row i gives weight i, and x[j] gives weight m + j, that of ``x[j] >= 0``.
    """
    weights = {v: -tableau.entry(basic, v) for v in tableau.rows[basic] if v >= 0} | {basic: ONE}
    count = problem.width + len(problem.forms)
    return {(variable - problem.width) % count: weight for variable, weight in weights.items()}


def solve_nonnegative(
    problem: Problem, rule: PivotRule, watch: Watcher | None = None
) -> Feasibility:
    """Decide ``A x <= b, x >= 0`` by pivoting until no basic variable is negative.

    A negative one that no cobasic variable raises makes a sum of nonnegative terms negative.
    """
    tableau = slack_tableau(problem)
    height = len(problem.forms)
    while True:
        negative = [basic for basic, row in tableau.rows.items() if row.get(CONSTANT, 0) < 0]
        report("pivoting", height - len(negative), height, height)
        pivot = rule(tableau, negative, problem.width) if negative else None
        if watch:
            watch(tableau, pivot)
        if pivot is None:
            return Feasibility(basic_point(tableau, problem.width), {})
        if pivot.entering is None:
            return Feasibility(None, identity(tableau, pivot.leaving, problem))
        tableau.pivot(pivot.leaving, pivot.entering)


def solve_free(problem: Problem, rule: PivotRule) -> Feasibility:
    """Decide ``A x <= b`` for x of any sign, as the difference of two nonnegative vectors.

    A conflict has both ``y A >= 0`` and ``-y A >= 0``, so the signs take no part in it.
    """
    width = problem.width
    forms = [{**form, **{width + j: -value for j, value in form.items()}} for form in problem.forms]
    point, conflict = solve_nonnegative(Problem(forms, problem.bounds, 2 * width), rule)
    if point is None:
        return Feasibility(None, conflict)
    return Feasibility({j: point[j] - point[width + j] for j in range(width)}, {})


def raisers(tableau: Tableau, basic: int) -> list[int]:
    """The cobasic variables with a positive coefficient in a row whose constant is negative."""
    return [variable for variable, value in tableau.rows[basic].items() if value > 0]
