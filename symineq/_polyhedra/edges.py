"""The edges of a polyhedron, from which rows are tight at which of its generators."""

import numpy as np

from symineq._linalg.adjacency import adjacent_pairs
from symineq._linalg.dense import Mask
from symineq._runtime.limits import count_rows


def edges_of(is_tight: Mask, vertices: int) -> list[tuple[int, int]]:
    """The pairs of vertices, and of a vertex and a ray, that span a face of their own.

    `is_tight` has a line for each vertex and then each ray, and a column for each row.
    """
    is_vertex = np.arange(len(is_tight)) < vertices
    # As rays of a cone, the generators are also bounded by the plane at infinity.
    is_slack = np.column_stack([~is_tight, is_vertex])
    is_slack = is_slack[:, is_slack.any(axis=0)]
    count, cuts = is_slack.shape
    padded = np.zeros((count, -(-cuts // 64) * 64), dtype=bool)
    padded[:, :cuts] = is_slack
    histories = np.packbits(padded, axis=1, bitorder="little").view("<u8").T.astype(np.uint64, "C")
    dimension, positions = _dimension(is_slack), np.arange(count)
    found: set[tuple[int, int]] = set()
    # Two positions differ in some bit, so each pair lies across one of these divisions.
    for bit in range(max(0, count - 1).bit_length()):
        sides = [np.flatnonzero(positions >> bit & 1 == value) for value in (0, 1)]
        first, second = np.sort(adjacent_pairs(histories, sides[0], sides[1], cuts, dimension), 0)
        found.update(zip(first.tolist(), second.tolist(), strict=True))
        count_rows(len(found))
    return sorted(pair for pair in found if pair[0] < vertices)


def _dimension(is_slack: Mask) -> int:
    """That of the cone: the length of a chain of faces, each as little larger as it can be."""
    steps = 0
    while len(is_slack := is_slack[is_slack.any(axis=1)]):
        steps += 1
        is_slack = is_slack[:, ~is_slack[is_slack.sum(axis=1).argmin()]]
    return steps
