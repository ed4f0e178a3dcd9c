"""The route through generators: a projection is the hull of the images of vertices and rays.

It wins where the input has few of those. It needs no linear program, unless multipliers are read.
"""

from collections.abc import Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from symineq._linalg.dense import Matrix, primitive_rows, rows_of
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Point, Row, combine, whole_numbers
from symineq._lp.program import LinearProgram
from symineq._polyhedra.conversion import cone_of_points
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.double_description import Insertion
from symineq._polyhedra.hull.inner_hull import with_margin
from symineq._polyhedra.rays import rays_of, symmetry_of, work_by_orbits
from symineq._polyhedra.redundancy.pruning import prune
from symineq._polyhedra.sections import pointed_section
from symineq._polyhedra.symmetry.action import Symmetry
from symineq._runtime import tuning
from symineq.errors import InternalError


def few_images(rows: Sequence[Row], width: int, kept: int) -> Generators | None:
    """Generators of the projection onto the first columns, if the input's are quick to find."""
    section, lines = cone_of_points(rows, range(width))
    vectors = []
    if len(section.basis):
        run = Insertion(section.normals, section.heights)
        if not run.advance(tuning.WORK_FOR_FEW_IMAGES):
            return None
        vectors = section.vectors(run.cone.rays)[:, : kept + 1].tolist()
    return Generators(
        [tuple(fmpq(value, height) for value in rest) for height, *rest in vectors if height],
        [tuple(rest) for height, *rest in vectors if not height],
        [tuple(line[1 : kept + 1]) for line in lines],
    )


class ImageHull:
    """The projection of inequalities that are all slack at `interior`, found a part at a time.

    As in `InnerHull`, strict rows get a margin, which is kept as one more column.
    """

    def __init__(
        self, derivation: Derivation, nodes: Sequence[Node], targets: Set[int], interior: Point
    ) -> None:
        self._derivation, self._interior = derivation, interior
        rows, self._kept, hidden, self._margin = with_margin([node.row for node in nodes], targets)
        self._proofs = _Proofs(nodes, rows)
        self._section, self._lines = cone_of_points(rows, [*self._kept, *hidden])
        self._run = Insertion(self._section.normals)
        self._has_images = False
        self._symmetry: Symmetry | None = None
        self._has_sought_symmetry = False

    def grow(self, most_work: float) -> list[Node] | None:
        """The minimal projection; or None once either conversion has done too much work."""
        if not self._has_images:
            if not self._run.finish_within(most_work * tuning.SHARE_OF_THE_GENERATORS):
                return None
            self._take_images()
        section, run = self._section, self._run
        if run.cuts_left * tuning.WORK_OF_A_CUT > most_work:
            return None
        if run.advance(most_work):
            return self._nodes(section.vectors(run.cone.rays))
        if run.cone.work > tuning.WORK_BEFORE_SYMMETRY and not self._has_sought_symmetry:
            self._symmetry, self._has_sought_symmetry = symmetry_of(section), True
        if self._symmetry and work_by_orbits(run, self._symmetry) < most_work:
            return self._nodes(rays_of(section))
        return None

    def _take_images(self) -> None:
        width = len(self._kept) + 1
        images = self._section.vectors(self._run.cone.rays)[:, :width].tolist()
        vectors = [[-height, *rest] for height, *rest in images if height or any(rest)]
        self._section, _ = pointed_section(vectors, [line[:width] for line in self._lines], width)
        self._run = Insertion(self._section.normals, self._section.heights)
        self._has_images = True

    def _nodes(self, facets: Matrix) -> list[Node]:
        derivation, kept = self._derivation, self._kept
        derivation.step += 1
        derivation.counts["hulls"] += 1
        facets = np.roll(facets, -1, axis=1)
        facets = facets[(facets[:, : len(kept) - (self._margin is not None)] != 0).any(axis=1)]
        rows = weak = rows_of(facets, kept, np.zeros(len(facets), dtype=bool))
        if self._margin is not None:
            plain = primitive_rows(np.delete(facets, -2, axis=1))
            rows = rows_of(plain, kept[:-1], facets[:, -2] != 0)
        given = {node.row: node for node in self._proofs.nodes}
        nodes = [
            given.get(row) or _Unproved(row, facet, self._proofs, derivation.step)
            for row, facet in zip(rows, weak, strict=True)
        ]
        derivation.record([node for node in nodes if node.row not in given])
        return nodes if self._margin is None else prune(derivation, nodes, self._interior)


class _Proofs:
    """Finds the multipliers of a facet. `rows` are those of the `nodes`, with their margin."""

    def __init__(self, nodes: Sequence[Node], rows: Sequence[Row]) -> None:
        self.nodes, self._rows = nodes, rows

    @cached_property
    def _program(self) -> LinearProgram:
        return LinearProgram(self._rows)

    def parents(self, facet: Row) -> tuple[tuple[Node, int], ...]:
        weights = self._program.maximize(facet.terms).multipliers
        order = sorted(weights)
        whole, _ = whole_numbers(weights[index] for index in order)
        return tuple(zip([self.nodes[index] for index in order], whole, strict=True))


class _Unproved(Node):
    """A node whose `parents` and `divisor` are worked out when one of them is first read."""

    __slots__ = ("_facet", "_proofs")

    def __init__(self, row: Row, facet: Row, proofs: _Proofs, step: int) -> None:
        super().__init__(row, rule="combination", step=step)
        self._facet, self._proofs = facet, proofs
        del self.parents, self.divisor

    def __getattr__(self, name: str) -> Any:
        if name not in ("parents", "divisor"):
            raise AttributeError(name)
        parents = self._proofs.parents(self._facet)
        total, divisor = combine([(parent.row, weight) for parent, weight in parents])
        if total != self.row:
            raise InternalError("a facet of the images of the generators is no sum of the rows")
        self.parents, self.divisor = parents, divisor
        return getattr(self, name)
