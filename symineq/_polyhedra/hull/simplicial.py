"""The projection of a simplex times a cone, such as a convex hull written with weights.

In such a system different multipliers give different rows, and ``0 <= 1`` makes no row redundant.
So the extreme multipliers are exactly the facets, and nothing needs pruning.
"""

from collections.abc import Iterator, Sequence, Set
from typing import Any

import numpy as np
from flint import fmpz_mat

from symineq._linalg.algebra import echelon, null_space, primitive, transposed
from symineq._linalg.dense import Matrix, integer_matrix, matrix_of, product, row_divisors, rows_of
from symineq._linalg.rows import Row, columns_of
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.rays import rays_of
from symineq._polyhedra.sections import pointed_section
from symineq._runtime import tuning


def is_simplicial(rows: Sequence[Row]) -> bool:
    columns = columns_of(rows)
    if len(rows) > min(len(columns) + 1, tuning.MOST_SIMPLICIAL_ROWS):
        return False
    normals = matrix_of(rows, columns)[:, :-1].tolist()
    if fmpz_mat(normals).rank() < len(rows) - 1:
        return False
    return all(min(y) >= 0 for y in null_space(transposed(normals), len(rows)))


def simplicial_projection(
    derivation: Derivation, nodes: Sequence[Node], targets: Set[int]
) -> list[Node]:
    """By double description in the kept space, where each row is a vertex or a ray."""
    rows = [node.row for node in nodes]
    columns = columns_of(rows)
    kept = [column for column in columns if column not in targets]
    hidden = [column for column in columns if column in targets]
    matrix = matrix_of(rows, [*hidden, *kept])
    # Row-reduce [hidden | bound | kept | identity]: below the pivots in `hidden` stand the sums
    # in which those cancel, each beside its multipliers.
    order = [*range(len(hidden)), len(columns), *range(len(hidden), len(columns))]
    unit = np.eye(len(rows), dtype=np.int64)
    reduced, pivots, _ = echelon(np.concatenate([matrix[:, order], unit], axis=1).tolist())
    sums = [
        row[len(hidden) :]
        for row, pivot in zip(reduced, pivots, strict=True)
        if pivot >= len(hidden)
    ]
    if not sums:
        return []
    basis = integer_matrix([primitive(row) for row in sums], len(kept) + 1 + len(rows))
    values, weights = basis[:, : len(kept) + 1], basis[:, len(kept) + 1 :]
    rays = rays_of(pointed_section((-weights.T).tolist(), [], len(basis))[0])
    facets, multipliers = product(rays, np.roll(values, -1, axis=1)), product(rays, weights)
    has_terms = (facets[:, :-1] != 0).any(axis=1)
    facets, multipliers = facets[has_terms], multipliers[has_terms]
    divisors = row_divisors(facets)
    strict = (multipliers[:, [row.is_strict for row in rows]] != 0).any(axis=1)
    derivation.step += 1
    derivation.counts["hulls"] += 1
    found = zip(rows_of(facets // divisors[:, None], kept, strict), divisors.tolist(), strict=True)
    return [
        Node(row, _Parents(nodes, multipliers, index), divisor, "combination", derivation.step)
        for index, (row, divisor) in enumerate(found)
    ]


class _Parents(Sequence[tuple[Node, int]]):
    """One row of a matrix of multipliers, read as pairs only if the derivation is asked for."""

    __slots__ = ("_index", "_nodes", "_weights")

    def __init__(self, nodes: Sequence[Node], weights: Matrix, index: int) -> None:
        self._nodes = nodes
        self._weights = weights
        self._index = index

    def __iter__(self) -> Iterator[tuple[Node, int]]:
        pairs = zip(self._nodes, self._weights[self._index].tolist(), strict=True)
        return (pair for pair in pairs if pair[1])

    def __getitem__(self, position: Any) -> Any:
        return list(iter(self))[position]

    def __len__(self) -> int:
        return int(np.count_nonzero(self._weights[self._index]))
