"""A permutation group, given by a base and strong generators (Sims)."""

from collections.abc import Sequence
from functools import cached_property
from math import prod

import numpy as np

from symineq._linalg.dense import Indices, Mask

Permutation = Indices


def orbit_labels(count: int, generators: Sequence[Permutation]) -> Indices:
    """For each of `count` points, the least point of its orbit."""
    labels = np.arange(count)
    while True:
        before = labels
        for generator in generators:
            labels = np.minimum(labels, labels[generator])
            labels[generator] = np.minimum(labels[generator], labels)
        labels = labels[labels]
        if np.array_equal(before, labels):
            return labels


class Group:
    """Only the identity fixes all of `base`.

    For each k, those of the `generators` that fix ``base[:k]`` generate all of the group that does.
    """

    def __init__(self, degree: int, base: Sequence[int], generators: Sequence[Permutation]) -> None:
        self.degree, self.base, self.generators = degree, list(base), list(generators)

    @cached_property
    def order(self) -> int:
        """The product, along the base, of the size of each point's orbit."""
        orbits = (orbit_labels(self.degree, self._fixing(k)) for k in range(len(self.base)))
        return prod(int((o == o[b]).sum()) for o, b in zip(orbits, self.base, strict=True))

    def contains(self, permutation: Permutation) -> bool:
        """Sifting: bring each base point back in turn, and see whether the identity is left."""
        for point, returns in zip(self.base, self._returns, strict=True):
            if (back := returns.get(int(permutation[point]))) is None:
                return False
            permutation = back[permutation]
        return bool((permutation == np.arange(self.degree)).all())

    def has_orbit_in(self, points: Mask) -> bool:
        """Whether some point lies in every image of this set."""
        return not np.isin(self.orbits, self.orbits[~points]).all()

    @cached_property
    def orbits(self) -> Indices:
        return orbit_labels(self.degree, self.generators)

    def _fixing(self, depth: int) -> list[Permutation]:
        fixed = self.base[:depth]
        return [each for each in self.generators if each[fixed].tolist() == fixed]

    @cached_property
    def _returns(self) -> list[dict[int, Permutation]]:
        """For each base point and each point of its orbit, an element that leads back to it."""
        levels = []
        identity = np.arange(self.degree, dtype=np.min_scalar_type(self.degree))
        for depth, point in enumerate(self.base):
            moves = [(each.tolist(), np.argsort(each)) for each in self._fixing(depth)]
            returns, reached = {point: identity}, [point]
            for source in reached:
                for forth, back in moves:
                    if forth[source] not in returns:
                        returns[forth[source]] = returns[source][back]
                        reached.append(forth[source])
            levels.append(returns)
        return levels
