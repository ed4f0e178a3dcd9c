"""Rows in the terms that they were derived in, unless an assumed equation shortens them.

The projector solves each equation for its last column, and so rids every row of that column. That
is canonical, but where ``p0 + p1 = 1`` is assumed it turns ``x <= p1`` into ``x + p0 <= 1``.
"""

from collections.abc import Sequence

from flint import fmpq

from symineq._linalg.rows import ZERO, Row, combine, whole_numbers
from symineq._polyhedra.derivation import Derivation, Node, input_weights
from symineq._runtime.limits import checkpoint

Sum = dict[Node, fmpq]


def as_derived(derivation: Derivation, node: Node, equations: Sequence[Node]) -> Node:
    """The row plus multiples of the `equations`, which are inputs."""
    if not node.row.terms:
        return node
    weights = input_weights(node)
    best = start = {equation: -weights.get(equation, ZERO) for equation in equations}
    for each in (start, dict.fromkeys(equations, ZERO)):
        found = _shortened(node, each)
        if _length(_row(node, found)) < _length(_row(node, best)):
            best = found
    if not any(best.values()) or not _row(node, best).terms:
        return node
    return derivation.add_sum([(node, 1), *best.items()])


def _shortened(node: Node, weights: Sum) -> Sum:
    """Cancel one term after another by an equation, while that makes the row simpler."""
    while True:
        checkpoint()
        total = {column: fmpq(value) for column, value in node.row.terms}
        for equation, weight in weights.items():
            for column, value in equation.row.terms:
                total[column] = total.get(column, ZERO) + weight * value
        moves = [
            weights | {equation: weight + step}
            for equation, weight in weights.items()
            for step in dict.fromkeys(
                -total[column] / value for column, value in equation.row.terms
            )
            if step
        ]
        best = min([weights, *moves], key=lambda each: _cost(_row(node, each)))
        if best is weights:
            return weights
        weights = best


def _row(node: Node, weights: Sum) -> Row:
    parts = [
        (node.row, fmpq(1)),
        *[(other.row, weight) for other, weight in weights.items() if weight],
    ]
    whole, _ = whole_numbers(weight for _, weight in parts)
    return combine(zip([row for row, _ in parts], whole, strict=True))[0]


def _length(row: Row) -> int:
    return len(row.terms) + bool(row.bound)


def _cost(row: Row) -> tuple[int, int, int]:
    """Its terms; then those whose sign is the rarer, and the size of its coefficients."""
    negative = sum(value < 0 for _, value in row.terms)
    return (
        len(row.terms),
        min(negative, len(row.terms) - negative),
        sum(abs(v) for _, v in row.terms),
    )
