"""Implicit equalities: inequalities that every solution meets with equality."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from symineq._linalg.rows import Point, Row, Terms, direction
from symineq._lp.feasibility import find_interior, rounded_interior
from symineq._polyhedra.derivation import Contradiction, Derivation, Node
from symineq._polyhedra.substitution import substitute_equations
from symineq._runtime.limits import report


class AffineHull(NamedTuple):
    """A nonempty system: its affine hull, and inequalities that are all slack at `interior`."""

    equations: list[Node]
    inequalities: list[Node]
    interior: Point


def separate_equalities(
    derivation: Derivation, nodes: Iterable[Node], targets: Container[int]
) -> AffineHull:
    """Turn implicit equalities into equations and substitute them, until an interior is left.

    Rows that add up to ``0 <= 0`` are all tight (Lassez and Maher). Raises `Contradiction` if
    the system is empty.
    """
    while True:
        equations, inequalities = substitute_equations(derivation, nodes, targets)
        report("finding the affine hull", 0, 1, len(inequalities))
        tightest = tightest_by_direction(derivation, inequalities)
        inequalities = list(tightest.values())
        zeros = _opposed_pairs(derivation, tightest)
        if not zeros:
            rows = [node.row for node in inequalities]
            interior, weights = find_interior(rows)
            if interior is not None:
                return AffineHull(equations, inequalities, rounded_interior(rows, interior))
            derivation.step += 1
            zeros = [derivation.add_sum((inequalities[i], weights[i]) for i in sorted(weights))]
        tight: dict[Node, Node] = {}
        for zero in zeros:
            if zero.row.is_contradiction:
                raise Contradiction(zero)
            tight |= {node: derivation.add_equality(node, zero) for node, _ in zero.parents}
        nodes = [*equations, *[tight.get(node, node) for node in inequalities]]


def tightest_by_direction(derivation: Derivation, nodes: Iterable[Node]) -> dict[Terms, Node]:
    """Of inequalities with the same direction, the one that implies the rest."""
    tightest: dict[Terms, Node] = {}
    for node in nodes:
        key, _ = direction(node.row.terms)
        if (rival := tightest.setdefault(key, node)) is not node:
            tightest[key], loser = (
                (node, rival) if is_tighter(node.row, rival.row) else (rival, node)
            )
            derivation.discard(loser, "duplicate")
    return tightest


def is_tighter(row: Row, parallel: Row) -> bool:
    ours = row.bound * abs(parallel.terms[0][1]), not row.is_strict
    return ours < (parallel.bound * abs(row.terms[0][1]), not parallel.is_strict)


def _opposed_pairs(derivation: Derivation, tightest: dict[Terms, Node]) -> list[Node]:
    """The sums ``0 <= c``, ``c <= 0``, of two opposite rows. No linear program is needed."""
    zeros = []
    for key, node in tightest.items():
        if key[0][1] > 0 and (opposite := tightest.get(tuple([(c, -v) for c, v in key]))):
            weight, opposite_weight = -opposite.row.terms[0][1], node.row.terms[0][1]
            if weight * node.row.bound + opposite_weight * opposite.row.bound <= 0:
                zeros.append(derivation.add_sum([(node, weight), (opposite, opposite_weight)]))
    return zeros


def tight_rows(rows: Sequence[Row]) -> set[int] | None:
    """The rows that are tight all over the closure, by linear programs. None if it is empty."""
    derivation = Derivation(row if row.is_equation else row.with_relation("<=") for row in rows)
    try:
        hull = separate_equalities(derivation, derivation.inputs, ())
    except Contradiction:
        return None
    point = relative_interior(hull)
    return {index for index, row in enumerate(rows) if not row.slack(point)}


def relative_interior(hull: AffineHull) -> Point:
    """The interior point, extended to the columns that the equations were solved for."""
    pivots = {node.row.terms[-1]: node.row for node in hull.equations}
    point = dict(hull.interior)
    for (column, value), row in pivots.items():
        point[column] = row.slack(hull.interior) / value
    return point
