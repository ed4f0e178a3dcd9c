"""The optimum as a function of the parameters: the bounds on ``z <= objective``."""

from functools import cached_property

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.eliminate import simplify
from symineq._model.query import Query
from symineq._results.optimum import Goal, Optimum, Piece, Values
from symineq._results.ranges import Bound
from symineq._results.solution import Solution
from symineq._results.system import System, system_of
from symineq._solver.classify import triangles_of
from symineq._solver.points import ask_reals
from symineq._sympy.constraints import read_constraint, read_constraints
from symineq._sympy.expressions import all_of, any_of, extremum, piecewise

Region = tuple[Boolean, tuple[Bound, ...]]


def parametric_optimum(goal: Goal, question: Query, generic: bool) -> Optimum:
    level = sp.Dummy("level")
    lifted = _reaching(goal, question, level)
    lifted = Query(lifted.system, (*question.variables, level), question.assumptions)
    if lifted.is_logical:
        from symineq._solver.unions import logical_ceilings

        (condition, overlapping), assumed = logical_ceilings(lifted, level), sp.true
        facts = [entry.as_expr() for entry in question.assumptions]
        regions = _best_of([(where, r[level].upper_bounds) for where, r in overlapping], facts)
    else:
        condition, cases, assumed = triangles_of(lifted, [level], generic)
        regions = [(where, ranges[level].upper_bounds) for where, ranges in cases]
    if not regions:
        return Optimum(goal, question, "infeasible", condition=condition, assumed=assumed)
    details = _ParametricDetails(goal, question, regions, assumed)
    status = "optimal" if any(bounds for _, bounds in regions) else "unbounded"
    value, attained = details.value(), details.attained()
    return Optimum(
        goal, question, status, value, attained, details, condition=condition, assumed=assumed
    )


def _best_of(regions: list[Region], facts: list[Boolean]) -> list[Region]:
    """Overlapping regions made disjoint, each keeping the points where it reaches highest.

    A tie goes to a bound that is attained, and then to the earlier region.
    """
    cells = sorted(_cells_of(regions, facts), key=lambda cell: cell[1].strict)
    result: list[Region] = []
    for index, (where, bound) in enumerate(cells):
        beaten = [
            all_of([other, _compared(rival.value, bound.value, ">=" if k < index else ">")])
            for k, (other, rival) in enumerate(cells)
            if k != index
        ]
        unbeaten = [sp.Basic.__new__(sp.Not, part) for part in beaten]
        if (cell := simplify([where, *unbeaten], assume=facts).as_expr()) is not sp.false:
            result.append((cell, () if bound.value == sp.oo else (bound,)))
    return result


def _cells_of(regions: list[Region], facts: list[Boolean]) -> list[tuple[Boolean, Bound]]:
    """Each region split by which of its bounds is least. A strict one wins ties."""
    cells = []
    for where, bounds in regions:
        ordered = sorted(bounds, key=lambda bound: not bound.strict) or [Bound(sp.oo, True)]
        for index, bound in enumerate(ordered):
            least = [
                _compared(bound.value, other.value, "<" if k < index else "<=")
                for k, other in enumerate(ordered)
                if k != index
            ]
            cell = simplify([where, *least], assume=facts).as_expr() if least else where
            if cell is not sp.false:
                cells.append((cell, bound))
    return cells


def _compared(left: sp.Expr, right: sp.Expr, relation: str) -> Boolean:
    return sp.Rel(left, right, relation, evaluate=False)


def _reaching(goal: Goal, question: Query, level: sp.Expr) -> Query:
    """The question with ``level <= sign * objective`` added."""
    entry = read_constraint("objective", sp.Le(level, goal.sign * goal.expression, evaluate=False))
    symbols = dict.fromkeys([*question.system.symbols, *entry.symbols()])
    system = system_of([*question.system._entries, entry], symbols)
    return Query(system, question.variables, question.assumptions)


class _ParametricDetails:
    """In each of the disjoint `regions`, ``sign * objective`` goes up to its least bound."""

    def __init__(self, goal: Goal, question: Query, regions: list[Region], assumed: Boolean):
        self._goal = goal
        self._question = question
        self._regions = regions
        self._facts = [*[entry.as_expr() for entry in question.assumptions], assumed]

    def value(self) -> sp.Expr:
        least, most = (sp.Min, sp.Max)[:: self._goal.sign]
        pieces = [
            (extremum(least, [self._goal.sign * bound.value for bound in bounds]), where)
            for where, bounds in self._regions
        ]
        if len({value for value, _ in pieces}) > 1 and all(bounds for _, bounds in self._regions):
            for function, direction in ((least, 1), (most, -1)):
                if self._is_envelope(direction):
                    return extremum(function, [self._goal.sign * b.value for _, b in self._cells])
        return piecewise(pieces)

    def attained(self) -> bool | Boolean:
        if all(bounds and not any(b.strict for b in bounds) for _, bounds in self._regions):
            return True
        reached = [
            where for where, bound in self._cells if bound.value != sp.oo and not bound.strict
        ]
        if len(reached) in (0, len(self._cells)):
            return bool(reached)
        return any_of(reached)

    def unique(self) -> None:
        return None

    def pieces(self) -> tuple[Piece, ...]:
        return self._pieces

    def point(self) -> Values | None:
        found = [(point, region) for region, _, point in self._pieces if point is not None]
        if not found:
            return None
        return {v: piecewise((p[v], where) for p, where in found) for v in self._question.variables}

    @cached_property
    def _cells(self) -> list[tuple[Boolean, Bound]]:
        return _cells_of(self._regions, self._facts)

    @cached_property
    def _pieces(self) -> tuple[Piece, ...]:
        return tuple(
            Piece(where, self._goal.sign * value, None if strict else self._point(where, value))
            for where, (value, strict) in self._cells
        )

    def _point(self, where: Boolean, value: sp.Expr) -> Values | None:
        best = _reaching(self._goal, self._question, value)
        best = Query(best.system, best.variables, tuple(read_constraints([*self._facts, where])))
        return Solution(best, triangles_of(best, best.variables)).witness

    def _is_envelope(self, direction: int) -> bool:
        """Whether each cell's value is the least (1) or the greatest (-1) of them all, there."""
        values = {bound.value for _, bound in self._cells}
        for where, bound in self._cells:
            for other in values - {bound.value}:
                undefined = sp.Eq(sp.denom(sp.together(other)), 0, evaluate=False)
                beaten = sp.Gt(direction * bound.value, direction * other, evaluate=False)
                if not all(self._is_impossible(all_of([where, c])) for c in (undefined, beaten)):
                    return False
        return True

    def _is_impossible(self, condition: Boolean) -> bool:
        question = Query(System([condition]), (), tuple(read_constraints(self._facts)))
        if question.is_logical:
            return simplify(condition, assume=self._facts).as_expr() is sp.false
        return ask_reals(question)[1] == "unsat"
