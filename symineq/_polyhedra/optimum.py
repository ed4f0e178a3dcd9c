"""Feasibility and optimisation by elimination and back-substitution, as Williams does them."""

from collections.abc import Sequence

from flint import fmpq

from symineq._linalg.intervals import back_substitute
from symineq._linalg.rows import ZERO, Row, Terms, columns_of, integer_row
from symineq._lp.feasibility import Feasibility, find_point
from symineq._lp.program import Outcome
from symineq._polyhedra.back_substitution import triangulate
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project


def find_point_by_elimination(rows: Sequence[Row]) -> Feasibility:
    derivation = Derivation(rows)
    minimal = project(derivation, derivation.inputs, Plan(frozenset()))
    condition, bounds = triangulate(derivation, minimal, columns_of(rows))
    if not condition:
        limits = {column: [node.row for node in nodes] for column, nodes in bounds.items()}
        return Feasibility(back_substitute(limits, {}), {})
    # Pruning restarts the histories, so the contradiction may use more rows than it needs.
    used = list(derivation.multipliers(condition[0]))
    conflict = find_point([rows[index] for index in used]).conflict
    return Feasibility(None, {used[position]: weight for position, weight in conflict.items()})


def maximize_by_elimination(rows: Sequence[Row], objective: Terms) -> Outcome:
    """Add ``z <= objective`` to the closure of the rows, and eliminate all but z."""
    closed = [row.with_relation("<=") if row.is_strict else row for row in rows]
    falling = Row(objective, 0).opposite("<=").terms
    columns = columns_of([*rows, Row(objective, 0)])
    level = max(columns, default=-1) + 1
    derivation = Derivation([*closed, Row((*falling, (level, 1)), 0)])
    projection = project(derivation, derivation.inputs, Plan(frozenset(columns)))
    if projection and projection[0].row.terms:
        (best,) = projection
        scale = best.row.coefficient(level)
        value = fmpq(best.row.bound, scale)
        point = find_point_by_elimination([*closed, integer_row(dict(falling), -value)[0]]).point
        weights = derivation.multipliers(best).items()
        multipliers = {index: weight / scale for index, weight in weights if index < len(rows)}
        return Outcome("optimal", point or {}, value, multipliers, {})
    point, conflict = find_point_by_elimination(closed)
    if point is None:
        return Outcome("infeasible", {}, ZERO, conflict, {})
    cone = [Row(row.terms, 0, row.relation) for row in closed]
    ray = find_point_by_elimination([*cone, Row(falling, -1)]).point
    return Outcome("unbounded", point, ZERO, {}, ray or {})
