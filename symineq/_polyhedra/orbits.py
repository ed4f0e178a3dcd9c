"""The facets or generators of a polyhedron, in orbits under all its affine symmetries.

The polyhedron is a cone whose normals are either its rows or its generators, and whose rays are the
others. A symmetry of that cone is affine if it keeps the hyperplane at infinity in place.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from symineq._linalg.dense import Indices, Matrix, on_one_thread, primitive_rows, row_order
from symineq._linalg.rows import ONE, Rational, Row
from symineq._lp.program import LinearProgram
from symineq._polyhedra.double_description import Insertion
from symineq._polyhedra.rays import classes_of, is_outgrown, rays_of
from symineq._polyhedra.sections import Section, pointed_section
from symineq._polyhedra.symmetry.action import (
    Symmetry,
    exact_symmetry,
    orbits_among,
    suggested_symmetry,
    trivial_symmetry,
)
from symineq._polyhedra.symmetry.classes import Classes
from symineq._polyhedra.symmetry.completion import invariant_colours
from symineq._polyhedra.symmetry.journal import Journal
from symineq._polyhedra.symmetry.maps import LinearMaps
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report
from symineq.errors import InternalError


class VectorOrbit(NamedTuple):
    """`vector` is ``(b, a)`` for a row ``a.x <= b``, ``(h, h * x)`` for a point, or ``(0, x)``."""

    vector: list[int]
    size: int


class _Rays(NamedTuple):
    """One ray of each orbit, in the section's coordinates."""

    rays: Matrix
    sizes: list[int]


class AffineCone:
    """The cone of a polyhedron, from `cone_of_points` if `of_rows`, else from `cone_of_rows`."""

    def __init__(
        self, cone: tuple[Section, list[list[int]]], of_rows: bool, journal: Journal | None = None
    ) -> None:
        section, self._lines = cone
        self._section = section = section.minimal() if len(section.basis) else section
        self._of_rows, self._journal, self._facets = of_rows, journal, len(section.normals)
        self._classes: _Rays | None = None
        self._is_empty = of_rows and not section.basis[:, 0].any()
        self._kinds = section.given[:, 0] == 0
        if of_rows and not self._is_empty:
            self._mark_infinity()

    def ray_orbits(self) -> list[VectorOrbit]:
        if self._is_empty or not len(self._section.basis):
            return []
        with on_one_thread():
            if (dual := self._smaller_dual()) is not None:
                return dual._normal_orbits()
            return self._ray_orbits()

    def normal_orbits(self) -> list[VectorOrbit]:
        if self._is_empty or not len(self._section.basis):
            return []
        with on_one_thread():
            if (dual := self._smaller_dual()) is not None:
                return dual._ray_orbits()
            return self._normal_orbits()

    def _ray_orbits(self) -> list[VectorOrbit]:
        symmetry = self._symmetry()
        rays, sizes = self._classes or self._orbits_under(symmetry)
        simplest = [
            self._simplest(symmetry, ray, size) for ray, size in zip(rays, sizes, strict=True)
        ]
        return _in_order(np.concatenate(simplest), sizes)

    def _normal_orbits(self) -> list[VectorOrbit]:
        vectors = _turned(self._section.given[: self._facets])
        firsts, sizes = _least_of_each(self._symmetry().group.orbits[: self._facets], vectors)
        return _in_order(vectors[firsts], sizes)

    def _mark_infinity(self) -> None:
        """Make ``0 <= 1`` a normal of a kind of its own, even where it is redundant."""
        normals, basis, given = self._section
        normal, row = -basis[None, :, 0], -np.eye(1, basis.shape[1], dtype=np.int64)
        self._kinds = (primitive_rows(normals) == primitive_rows(normal)).all(axis=1)
        if self._kinds.any():
            self._section = Section(normals, basis, np.where(self._kinds[:, None], row, given))
        else:
            self._section = Section(np.vstack([normals, normal]), basis, np.vstack([given, row]))
            self._kinds = np.append(self._kinds, True)

    def _smaller_dual(self) -> "AffineCone | None":
        """The search for symmetry keeps a colour for each pair of normals, so it wants few."""
        if self._facets <= tuning.MOST_COLOURED_NORMALS:
            return None
        rays = _turned(rays_of(self._section))
        if len(rays) >= self._facets:
            return None
        lines = [[-line[0], *line[1:]] for line in self._lines]
        cone = pointed_section(rays.tolist(), lines, rays.shape[1])
        return AffineCone(cone, not self._of_rows, self._journal)

    def _symmetry(self) -> Symmetry:
        """All the affine symmetries.

        A polytope gives its normals natural lengths. Otherwise the rays are found under the group
        that floats suggest, and then show whether there is more.
        """
        section, kinds = self._section, self._kinds
        heights = None if self._of_rows else (-section.given[:, 0]).tolist()
        maps = LinearMaps(section.normals, heights)
        if (lengths := self._widths() if self._of_rows else section.heights) is not None:
            return exact_symmetry(maps, lengths, kinds)
        known = suggested_symmetry(maps, None, kinds) or trivial_symmetry(section.normals)
        self._classes = found = self._orbits_under(known)
        count_rows(len(kinds) ** 2 // tuning.COLOURS_AS_A_ROW)
        whole = Symmetry(maps, invariant_colours(known, *found, heights), kinds)
        if whole.group.order > known.group.order:
            classes = Classes(whole)
            classes.add(found.rays)
            self._classes = _Rays(classes.representatives(), [each.size for each in classes.all])
        if whole.group.order % known.group.order or sum(self._classes.sizes) != sum(found.sizes):
            raise InternalError("a group of symmetries does not contain its subgroup")
        return whole

    def _widths(self) -> Sequence[Rational] | None:
        """How slack each row can be. None if the polyhedron is unbounded."""
        rows = self._section.rows()
        level = rows[int(self._kinds.argmax())]
        program = LinearProgram([*rows, Row(level.terms, -1, "==")])
        widths: list[fmpq] = []
        for row in rows:
            report("measuring widths", len(widths), len(rows), len(rows))
            outcome = program.maximize(row.opposite("<=").terms)
            if outcome.status != "optimal":
                return None
            widths.append(outcome.value or ONE)
        return widths

    def _orbits_under(self, symmetry: Symmetry) -> _Rays:
        section = self._section
        if not self._journal:
            if symmetry.group.order == 1:
                identity = np.eye(len(section.basis), dtype=np.int64)
                rays = rays_of(section._replace(basis=identity))
                return _Rays(rays, [1] * len(rays))
            run = Insertion(section.normals, section.heights)
            if not is_outgrown(run, symmetry):
                labels = orbits_among(symmetry.incidences(run.cone.rays), symmetry.group)
                firsts, counts = np.unique(labels, return_counts=True)
                return _Rays(run.cone.rays[firsts], counts.tolist())
        classes = classes_of(section, symmetry, self._journal)
        return _Rays(classes.representatives(), [each.size for each in classes.all])

    def _simplest(self, symmetry: Symmetry, ray: Matrix, size: int) -> Matrix:
        """The simplest member of a small orbit. In a large one the search follows the best few."""
        rays, best = ray[None], self._section.vectors(ray[None])
        if size == 1:
            return best
        sets, seen, stalls = symmetry.incidences(rays), np.zeros(0, dtype=np.uint64), 0
        is_small = size <= tuning.MOST_MEMBERS_COMPARED
        while len(rays) and (is_small or stalls < tuning.STALLS_IN_A_DESCENT):
            rays, sets, seen = symmetry.new_images(rays, sets, seen)
            vectors = np.concatenate([self._section.vectors(rays), best])
            order = _by_simplicity(vectors)
            best, stalls = vectors[order[:1]], (stalls + 1) * (order[0] == len(rays))
            if not is_small:
                chosen = order[order < len(rays)][: tuning.WIDTH_OF_A_DESCENT]
                rays, sets = rays[chosen], sets[chosen]
        return best


def _turned(vectors: Matrix) -> Matrix:
    """The rays of one cone are the normals of the other, but for the first sign."""
    return np.column_stack([-vectors[:, 0], vectors[:, 1:]])


def _by_simplicity(vectors: Matrix) -> Indices:
    """Few terms first, then small numbers, then early columns, then positive numbers."""
    is_used = vectors[:, 1:] != 0
    totals = np.abs(vectors.astype(object) if np.abs(vectors).max() > 1 << 40 else vectors).sum(1)
    return row_order(np.column_stack([is_used.sum(axis=1), totals, ~is_used, -vectors]))


def _least_of_each(labels: Indices, vectors: Matrix) -> tuple[Indices, list[int]]:
    order = _by_simplicity(vectors)
    _, firsts, counts = np.unique(labels[order], return_index=True, return_counts=True)
    return order[firsts], counts.tolist()


def _in_order(vectors: Matrix, sizes: list[int]) -> list[VectorOrbit]:
    return [VectorOrbit(vectors[k].tolist(), sizes[k]) for k in _by_simplicity(vectors).tolist()]
