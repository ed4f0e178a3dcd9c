"""Linear programs over a number field.

Rational approximations of the rows suggest a basis, which usually turns out to be optimal. Exact
pivots, by Bland's rule, go on from there if it does not.
"""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._algebraic.cones import Vector, dot, eliminated
from symineq._algebraic.field import Algebraic, NumberField
from symineq._linalg.rows import Relation, integer_row
from symineq._lp.program import LinearProgram, Status
from symineq._runtime.limits import report


class FieldRow(NamedTuple):
    """``normal . x relation bound``."""

    normal: Vector
    bound: Algebraic
    relation: Relation = "<="


class FieldOutcome(NamedTuple):
    """As an `Outcome`, but an infeasible program has no evidence."""

    status: Status
    point: Vector = ()
    multipliers: Vector = ()
    ray: Vector = ()


def maximize(field: NumberField, rows: Sequence[FieldRow], objective: Vector) -> FieldOutcome:
    """Over the closure of the rows."""
    table = _Dictionary(field, rows, objective)
    table.start(_suggested_order(rows, objective))
    if not table.make_feasible():
        return FieldOutcome("infeasible")
    return table.optimise()


def solution(field: NumberField, rows: Sequence[FieldRow], width: int) -> Vector | None:
    """Strict rows hold somewhere exactly when they can all be given some margin."""
    zero, one = field.number(0), field.number(1)
    wider = [
        row._replace(normal=(*row.normal, one if row.relation == "<" else zero)) for row in rows
    ]
    margin = (*[zero] * width, one)
    status, point, _, _ = maximize(field, [*wider, FieldRow(margin, one)], margin)
    return point[:-1] if status == "optimal" and point[-1].sign > 0 else None


def tight_rows(field: NumberField, rows: Sequence[FieldRow], width: int) -> set[int] | None:
    """The rows that every solution meets with equality; None if there is no solution."""
    tight, point = set(range(len(rows))), solution(field, rows, width)
    if point is None:
        return None
    for index, row in enumerate(rows):
        if point is not None:
            tight = {k for k in tight if dot(rows[k].normal, point) == rows[k].bound}
        is_open = index in tight and row.relation != "=="
        point = solution(field, [*rows, row._replace(relation="<")], width) if is_open else None
        tight -= set() if point is None else {index}
    return tight


def _suggested_order(rows: Sequence[FieldRow], objective: Vector) -> list[int]:
    """The rows, those first that bind at the optimum of a rational program close to this one."""

    def rounded(vector: Vector) -> dict[int, object]:
        return {k: value.approximation() for k, value in enumerate(vector) if value}

    near = [integer_row(rounded(n), b.approximation() if b else 0, r)[0] for n, b, r in rows]  # type: ignore[arg-type]
    goal, _ = integer_row(rounded(objective), 0)  # type: ignore[arg-type]
    outcome = LinearProgram(near).maximize(goal.terms)
    return sorted(
        range(len(rows)),
        key=lambda k: (
            not near[k].is_equation,
            k not in outcome.multipliers,
            near[k].slack(outcome.point) > 0,
        ),
    )


class _Dictionary:
    """Each basic variable, and the objective, as a constant and a rate for each nonbasic one.

    The slack of row i is variable i. The coordinates come after the slacks, and are free in sign.
    """

    def __init__(self, field: NumberField, rows: Sequence[FieldRow], objective: Vector) -> None:
        self._zero, self._one, self._height = field.number(0), field.number(1), len(rows)
        self._equations = {k for k, row in enumerate(rows) if row.relation == "=="}
        self._nonbasic = [len(rows) + k for k in range(len(objective))]
        self._rows = {k: (*[-a for a in row.normal], row.bound) for k, row in enumerate(rows)}
        self._objective = (*objective, self._zero)

    def start(self, order: Sequence[int]) -> None:
        """Solve rows for coordinates. Those left over change no row, so they span lines."""
        for basic in order:
            free = [
                k
                for k, v in enumerate(self._nonbasic)
                if v >= self._height and self._rows[basic][k]
            ]
            if free:
                self._pivot(basic, free[0])

    def make_feasible(self) -> bool:
        """Whether the slacks can be made nonnegative: the dual method, with no objective."""
        if any(self._rows[k][-1] for k in self._equations if k in self._rows):
            return False
        while negative := [
            k for k, row in self._rows.items() if k < self._height and row[-1].sign < 0
        ]:
            if (column := self._entering_column(self._rows[min(negative)])) is None:
                return False
            self._pivot(min(negative), column)
        return True

    def optimise(self) -> FieldOutcome:
        for column, variable in enumerate(self._nonbasic):
            if variable >= self._height and (sign := self._objective[column].sign):
                return self._unbounded(column, sign)
        while (entering := self._entering_column(self._objective)) is not None:
            steps = [
                (row[-1] / -row[entering], k)
                for k, row in self._rows.items()
                if k < self._height and row[entering].sign < 0
            ]
            if not steps:
                return self._unbounded(entering, 1)
            self._pivot(min(steps)[1], entering)
        prices = {v: -rate for v, rate in zip(self._nonbasic, self._objective, strict=False)}
        multipliers = tuple(prices.get(k, self._zero) for k in range(self._height))
        return FieldOutcome("optimal", self._coordinates(-1), multipliers)

    def _entering_column(self, row: Vector) -> int | None:
        """The column of the first inequality whose slack makes the row rise."""
        movable = [(v, k) for k, v in enumerate(self._nonbasic) if v < self._height]
        return next(
            (k for v, k in sorted(movable) if v not in self._equations and row[k].sign > 0), None
        )

    def _unbounded(self, column: int, sign: int) -> FieldOutcome:
        ray = list(self._coordinates(column))
        if self._nonbasic[column] >= self._height:
            ray[self._nonbasic[column] - self._height] = self._one
        return FieldOutcome("unbounded", self._coordinates(-1), ray=tuple(v * sign for v in ray))

    def _coordinates(self, column: int) -> Vector:
        variables = range(self._height, self._height + len(self._nonbasic))
        return tuple(self._rows[v][column] if v in self._rows else self._zero for v in variables)

    def _pivot(self, leaving: int, column: int) -> None:
        report("pivoting", 0, 1, self._height)
        row = self._rows.pop(leaving)
        inverse = row[column] ** -1
        solved = tuple(inverse if k == column else -value * inverse for k, value in enumerate(row))

        def substituted(other: Vector) -> Vector:
            rest = tuple(self._zero if k == column else value for k, value in enumerate(other))
            return eliminated(rest, solved, -other[column])

        self._rows = {basic: substituted(other) for basic, other in self._rows.items()}
        self._objective = substituted(self._objective)
        self._rows[self._nonbasic[column]], self._nonbasic[column] = solved, leaving
