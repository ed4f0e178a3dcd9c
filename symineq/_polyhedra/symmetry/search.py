"""Isomorphisms of a complete graph with coloured edges, by individualisation and refinement.

Each point has a *label*, a hash of all that is known to tell it from the others. Singling a point
out adds to each label the colour of the edge from that point. Once all labels differ, two such
paths with the same labels give a permutation. A collision of hashes only adds branches, since the
caller's exact test has the last word on each permutation.
"""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symineq._linalg.dense import Mask, chunks
from symineq._linalg.hashing import scrambled
from symineq._polyhedra.symmetry.group import Group, Permutation, orbit_labels
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

Labels = NDArray[np.uint64]
Test = Callable[[Permutation], bool]


class TooManyBranches(Exception):
    """A search that was only to save time has used up its allowance."""


class SearchPath(NamedTuple):
    """A path from the root of the search tree to a leaf, at which all labels differ.

    It has the points singled out, the labels at first and after each, and the sums of the latter.
    """

    points: list[int]
    labels: list[Labels]
    sums: list[int]


class ColouredGraph:
    """``colours[i, j]`` is a whole number. `kinds` marks points that must not be confused.

    No colours are needed if the kinds all differ.
    """

    def __init__(self, colours: NDArray[Any] | None, kinds: NDArray[Any]) -> None:
        own = scrambled(kinds)
        self._edges: NDArray[np.uint32] = np.zeros((0, len(kinds)), dtype=np.uint32)
        if colours is not None:
            self._edges = np.empty(colours.shape, dtype=np.uint32)
            for part in chunks(len(kinds), len(kinds)):
                self._edges[part] = scrambled(colours[part]) >> np.uint64(32) | np.uint64(1)
            own = scrambled(own + self._edges.diagonal())
        self.labels = self._refined(self._refined(own))
        self.allowance = inf

    def labels_of(self, sets: Mask) -> Labels:
        """For each set of points, the labels of the graph with that set marked."""
        return self._refined(self._refined(scrambled(self.labels + sets)))

    def first_path(self, labels: Labels) -> SearchPath:
        """Single out a point of the largest class of equal labels, until there is none."""
        path = SearchPath([], [labels], [])
        while True:
            _, firsts, counts = np.unique(labels, return_index=True, return_counts=True)
            if len(counts) == len(labels):
                return path
            path.points.append(point := int(firsts[counts.argmax()]))
            path.labels.append(labels := self._singled_out(labels, point))
            path.sums.append(int(labels.sum()))

    def isomorphism(
        self, path: SearchPath, labels: Labels, test: Test, depth: int = 0
    ) -> Permutation | None:
        """A permutation that passes `test` and takes ``path.labels[depth]`` to `labels`."""
        branches = [(depth, labels, -1)]
        while branches:
            depth, labels, point = branches.pop()
            if point >= 0:
                labels = self._singled_out(labels, point)
                if int(labels.sum()) != path.sums[depth - 1]:
                    continue
            if depth < len(path.points):
                alike = np.flatnonzero(labels == path.labels[depth][path.points[depth]])
                branches += [(depth + 1, labels, each) for each in alike[::-1].tolist()]
                continue
            permutation = np.empty(len(labels), dtype=np.intp)
            permutation[np.argsort(path.labels[-1])] = np.argsort(labels)
            if test(permutation):
                return permutation
            self.allowance -= tuning.BRANCHES_IN_A_TEST
        return None

    def automorphisms(self, path: SearchPath, test: Test) -> Group:
        """The permutations that keep the first labels of `path` and pass `test`: a group.

        From the last point of the path back to the first, an element is sought that fixes the
        points before it and takes it to each orbit that the elements so far do not reach.
        """
        degree = len(self.labels)
        generators: list[Permutation] = []
        orbits = np.arange(degree)
        for depth, point in reversed(list(enumerate(path.points))):
            labels, settled = path.labels[depth], [point]
            is_open = labels == labels[point]
            while (is_open := is_open & ~np.isin(orbits, orbits[settled], kind="table")).any():
                settled.append(image := int(is_open.argmax()))
                child = self._singled_out(labels, image)
                if int(child.sum()) != path.sums[depth]:
                    continue
                if (found := self.isomorphism(path, child, test, depth + 1)) is not None:
                    generators.append(found)
                    orbits = orbit_labels(degree, generators)
        return Group(degree, path.points, generators)

    def _singled_out(self, labels: Labels, point: int) -> Labels:
        checkpoint()
        self.allowance -= 1
        if self.allowance < 0:
            raise TooManyBranches
        labels = labels + self._edges[point]
        labels[point] = ~labels[point]
        labels = scrambled(labels)
        return self._refined(labels) if len(labels) <= tuning.MOST_REFINED_POINTS else labels

    def _refined(self, labels: Labels) -> Labels:
        """Add to each label those of all points, each times the colour of the edge from it."""
        sums = np.zeros_like(labels)
        for part in chunks(len(self._edges), len(self._edges)):
            sums += labels[..., part] @ self._edges[part].astype(np.uint64)
        return scrambled(labels + scrambled(sums))
