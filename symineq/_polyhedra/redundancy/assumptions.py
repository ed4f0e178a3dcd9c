"""Dropping the rows of an answer that its reader already assumes."""

from collections.abc import Sequence

from symineq._linalg.rows import Row, columns_of
from symineq._lp.feasibility import implies
from symineq._polyhedra.derivation import Derivation, Node


def without_assumed(
    derivation: Derivation, nodes: list[Node], assumed: Sequence[Row]
) -> list[Node]:
    """Drop, last row first, each row that follows from `assumed` and the rows still there."""
    if not assumed or any(node.row.is_contradiction for node in nodes):
        return nodes
    # The rows are irredundant and imply `assumed`, so a facet can only follow by being one of
    # them, up to multiples of the equations.
    equations = [node.row for node in nodes if node.row.is_equation]
    reach = set(columns_of([*assumed, *equations]))
    kept = list(nodes)
    for node in reversed(nodes):
        row = node.row
        if row.is_equation or row.is_strict:
            premises = [other.row for other in kept if other is not node]
        elif all(column in reach for column, _ in row.terms):
            premises = equations
        else:
            continue
        if implies([*assumed, *premises], row):
            kept.remove(node)
            derivation.discard(node, "assumed")
    return kept
