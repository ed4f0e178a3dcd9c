"""The minimal, canonical form of a full-dimensional system of inequalities."""

from collections.abc import Sequence

import numpy as np

from symineq._linalg.components import components
from symineq._linalg.dense import matrix_of
from symineq._linalg.rows import ONE, ZERO, Point, Row, columns_of
from symineq._lp.program import LinearProgram
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.equalities import tight_rows, tightest_by_direction
from symineq._polyhedra.redundancy.clarkson import classify
from symineq._polyhedra.redundancy.exact import (
    Implication,
    Redundancy,
    facets_on_axes,
    implied_rows,
    redundancies,
)
from symineq._polyhedra.redundancy.neighbourhoods import settle_nearby
from symineq._runtime import tuning


def prune(derivation: Derivation, nodes: Sequence[Node], interior: Point) -> list[Node]:
    """The facets, and one strict row for each face that only such a row can exclude."""
    nodes = list(tightest_by_direction(derivation, nodes).values())
    kept = []
    for indices in components([node.row for node in nodes]):
        block = [nodes[index] for index in indices]
        kept += select(derivation, block, _redundancies([node.row for node in block], interior))
    return kept


def _redundancies(rows: Sequence[Row], interior: Point) -> list[Redundancy]:
    columns = columns_of(rows)
    strict = [row.is_strict for row in rows]
    if len(rows) <= tuning.MOST_ROWS_PRUNED_EXACTLY or len(columns) > tuning.MOST_DENSE_COLUMNS:
        doubtful = sorted(set(range(len(rows))) - facets_on_axes(rows, interior))
        implied: dict[int, Implication] = {}
        if len(columns) > tuning.MOST_DENSE_COLUMNS:
            implied, doubtful = settle_nearby(rows, doubtful, interior)
        return redundancies(strict, implied | implied_rows(rows, doubtful))
    point = [interior.get(column, ZERO) for column in columns]
    unknown = np.zeros(len(rows), dtype=bool)
    return classify(matrix_of(rows, columns), np.array(strict), point, unknown).tolist()


def select(derivation: Derivation, nodes: Sequence[Node], found: Sequence[int]) -> list[Node]:
    """The rows to keep, given the `Redundancy` of each."""
    facets, excluders = [], []
    for node, redundancy in zip(nodes, found, strict=True):
        if redundancy == Redundancy.FACET:
            facets.append(node)
        elif redundancy == Redundancy.EXCLUDES_FACE:
            excluders.append(node)
        else:
            derivation.discard(node, "implied")
    return facets + _needed_excluders(derivation, facets, excluders)


def _needed_excluders(
    derivation: Derivation, facets: list[Node], excluders: list[Node]
) -> list[Node]:
    """A strict row that is no facet excludes one face, known by the facets that contain it.

    It is needed if no strict facet and no other such row excludes a face that contains that one.
    """
    rows = [node.row for node in facets]
    faces: dict[frozenset[int], Node] = {}
    for excluder in excluders:
        tight = tight_rows([*rows, excluder.row.with_relation("==")]) or set()
        face = frozenset(tight - {len(rows)})
        if face and not any(rows[index].is_strict for index in face):
            faces.setdefault(face, excluder)
    needed = {
        excluder: face
        for face, excluder in faces.items()
        if not any(other < face for other in faces)
    }
    for excluder in excluders:
        if excluder not in needed:
            derivation.discard(excluder, "implied")
    return [
        _canonical_excluder(derivation, excluder, [facets[index] for index in sorted(face)])
        for excluder, face in needed.items()
    ]


def _canonical_excluder(derivation: Derivation, excluder: Node, facets: list[Node]) -> Node:
    """Many strict rows exclude the same face. The sum of its facets stands for them all.

    With ``excluder = sum(y[i] * facets[i])`` and ``e = 1 / max(y)``, that sum is derived as
    ``e * excluder + sum((1 - e * y[i]) * facets[i])``.
    """
    shares = LinearProgram([node.row for node in facets]).maximize(excluder.row.terms).multipliers
    scale = ONE / max(shares.values())
    rest = [(node, 1 - scale * shares.get(index, ZERO)) for index, node in enumerate(facets)]
    if not any(weight for _, weight in rest):
        return excluder
    return derivation.add_sum([(excluder, scale), *rest])
