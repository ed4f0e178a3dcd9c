"""A group of symmetries of a cone, acting on its rays."""

from collections.abc import Sequence
from contextlib import suppress
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symineq._linalg.dense import (
    Indices,
    Mask,
    Matrix,
    ProductSigns,
    chunks,
    narrowed,
    primitive_rows,
    product,
)
from symineq._linalg.hashing import scrambled
from symineq._linalg.rows import Rational
from symineq._polyhedra.symmetry.colours import Colours, exact_gram, suggested_colourings
from symineq._polyhedra.symmetry.group import Group, Permutation, orbit_labels
from symineq._polyhedra.symmetry.maps import LinearMaps
from symineq._polyhedra.symmetry.search import ColouredGraph, Labels, TooManyBranches
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows
from symineq.errors import InternalError

_HASH_BITS = 36


class Symmetry:
    """Those symmetries of ``{y: normals @ y <= 0}`` that preserve `colours` and `kinds`.

    ``matrices[k]`` takes a ray with incidence s to the one with ``s[group.generators[k]]``.
    """

    def __init__(
        self, maps: LinearMaps, colours: Colours | None, kinds: NDArray[Any], allowance: float = inf
    ) -> None:
        self.normals = maps.normals
        self.graph = graph = ColouredGraph(colours, kinds)
        self.matrices: list[Matrix] = []

        def is_symmetry(permutation: Permutation) -> bool:
            if (matrix := maps.of(permutation)) is not None:
                self.matrices.append(matrix)
            return matrix is not None

        graph.allowance = allowance
        self.group = graph.automorphisms(graph.first_path(graph.labels), is_symmetry)
        graph.allowance = inf
        self._signs = ProductSigns(self.normals)

    def incidences(self, rays: Matrix) -> Mask:
        parts = [
            self._signs.signs(rays[part]) == 0 for part in chunks(len(rays), self.group.degree)
        ]
        return np.concatenate([np.zeros((0, self.group.degree), dtype=bool), *parts])

    def members(self, rays: Matrix, total: int) -> Matrix:
        """All `total` images of these rays, by a breadth-first search along the generators."""
        count_rows(total)
        sets = self.incidences(rays)
        seen, found = np.sort(_hashes(sets)[:, 0]), [rays]
        while len(rays) and len(seen) < total:
            rays, sets, seen = self.new_images(rays, sets, seen)
            found.append(rays)
        if len(seen) != total:
            raise InternalError(f"orbits of {total} rays have {len(seen)} distinct hashes")
        return narrowed(np.concatenate(found))

    def new_images(self, rays: Matrix, sets: Mask, seen: Labels) -> tuple[Matrix, Mask, Labels]:
        """The images under each generator whose hash is not `seen`, and all the hashes, sorted."""
        generators = self.group.generators
        seen = seen if len(seen) else np.sort(_hashes(sets)[:, 0])
        hashes, places = np.unique(_hashes(sets, generators), return_index=True)
        is_new = seen.take(np.searchsorted(seen, hashes), mode="clip") != hashes
        sources, moves = np.divmod(places[is_new], len(generators))
        chosen = [sources[moves == k] for k in range(len(generators))]
        images = [product(rays[c], each.T) for c, each in zip(chosen, self.matrices, strict=True)]
        moved = [sets[c].take(each, axis=1) for c, each in zip(chosen, generators, strict=True)]
        seen = np.sort(np.concatenate([seen, hashes[is_new]]), kind="stable")
        return primitive_rows(np.concatenate(images)), np.concatenate(moved), seen


def suggested_symmetry(
    maps: LinearMaps, lengths: Sequence[Rational] | None, kinds: NDArray[Any] | None = None
) -> Symmetry | None:
    """The largest group that floats lead to quickly. It is exact, but may not be the whole."""
    count, best = len(maps.normals), None
    if count > tuning.MOST_COLOURED_NORMALS:
        return None
    kinds = np.zeros(count, dtype=int) if kinds is None else kinds
    for colours in suggested_colourings(maps.coordinates, lengths):
        with suppress(TooManyBranches):
            found = Symmetry(maps, colours, kinds, tuning.BRANCHES_A_NORMAL * count)
            if found.group.order > (best.group.order if best else 1):
                best = found
        # If all normals are alike, their lengths are Forster's already.
        if best and not best.group.orbits.any():
            break
    return best


def exact_symmetry(maps: LinearMaps, lengths: Sequence[Rational], kinds: NDArray[Any]) -> Symmetry:
    """All the symmetries that keep these `lengths` and `kinds`."""
    colours = exact_gram(maps.normals, lengths)
    return trivial_symmetry(maps.normals) if colours is None else Symmetry(maps, colours, kinds)


def trivial_symmetry(normals: Matrix) -> Symmetry:
    return Symmetry(LinearMaps(normals), None, np.arange(len(normals)))


def orbits_among(sets: Mask, group: Group) -> Indices:
    """For distinct sets that the group permutes, the position of the first of each one's orbit."""
    if not group.generators:
        return np.arange(len(sets))
    hashes = _hashes(sets)[:, 0]
    order = np.argsort(hashes)
    if not np.diff(hashes := hashes[order]).all():
        raise InternalError("two faces have the same hash")
    moves = order[np.searchsorted(hashes, _hashes(sets, group.generators).T)]
    return orbit_labels(len(sets), list(moves))


def _hashes(sets: Mask, permutations: Sequence[Permutation] = ()) -> Labels:
    """A column of hashes of ``sets[:, p]`` for each permutation p, or of the sets themselves.

    Each is made of two sums of random whole numbers, which are small enough to be exact in floats.
    """
    degree = sets.shape[1]
    weights = (scrambled(np.arange(2 * degree)) >> np.uint64(64 - _HASH_BITS)).reshape(degree, 2)
    table = np.stack([weights[np.argsort(p)] for p in permutations] or [weights], axis=1)
    floats = table.reshape(degree, -1).astype(float)
    hashes = np.empty((len(sets), table.shape[1]), dtype=np.uint64)
    for part in chunks(len(sets), degree):
        sums = (sets[part].astype(float) @ floats).astype(np.uint64)
        hashes[part] = (sums[:, ::2] << np.uint64(32)) + sums[:, 1::2]
    return hashes
