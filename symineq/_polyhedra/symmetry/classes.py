"""The orbits of rays that have been found so far, one member of each."""

from dataclasses import dataclass

import numpy as np

from symineq._linalg.dense import Mask, Matrix, chunks, integer_matrix
from symineq._polyhedra.symmetry.action import Symmetry
from symineq._polyhedra.symmetry.group import Group, Permutation
from symineq._polyhedra.symmetry.search import Labels, SearchPath
from symineq._runtime.limits import count_rows


@dataclass
class RayClass:
    """An orbit of `size` rays. It is *treated* once the neighbours of `ray` have been sorted."""

    ray: list[int]
    incidence: Mask
    path: SearchPath
    stabiliser: Group
    size: int
    is_treated: bool = False


class Classes:
    """A new ray is compared only with the classes whose labels have the same sum as its own."""

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry = symmetry
        self.all: list[RayClass] = []
        self._by_sum: dict[int, list[RayClass]] = {}

    def add(self, rays: Matrix) -> list[RayClass]:
        """The class of each ray, which is made if there is none yet."""
        found: list[RayClass] = []
        for part in chunks(*rays.shape):
            sets = self.symmetry.incidences(rays[part])
            labels = self.symmetry.graph.labels_of(sets)
            found += map(self._class_of, rays[part].tolist(), sets, labels)
        return found

    def adopt(self, new: RayClass) -> None:
        """Add a class that another copy of this list has made, unless it is here by now."""
        if self._known(new.incidence, new.path.labels[0]) is None:
            self._append(new)

    def copy(self) -> "Classes":
        copy = Classes(self.symmetry)
        copy.all = list(self.all)
        copy._by_sum = {key: list(rivals) for key, rivals in self._by_sum.items()}
        return copy

    def representatives(self) -> Matrix:
        return integer_matrix([each.ray for each in self.all], self.symmetry.normals.shape[1])

    @property
    def total(self) -> int:
        return sum(each.size for each in self.all)

    def _class_of(self, ray: list[int], incidence: Mask, labels: Labels) -> RayClass:
        if (known := self._known(incidence, labels)) is not None:
            return known
        graph, group = self.symmetry.graph, self.symmetry.group
        path = graph.first_path(labels.copy())
        stabiliser = graph.automorphisms(path, lambda p: self._takes(p, incidence, incidence))
        new = RayClass(ray, incidence.copy(), path, stabiliser, group.order // stabiliser.order)
        self._append(new)
        return new

    def _append(self, new: RayClass) -> None:
        self.all.append(new)
        count_rows(len(self.all))
        self._by_sum.setdefault(int(new.path.labels[0].sum()), []).append(new)

    def _known(self, incidence: Mask, labels: Labels) -> RayClass | None:
        rivals = self._by_sum.get(int(labels.sum()), ())
        return next((each for each in rivals if self._has(each, incidence, labels)), None)

    def _has(self, known: RayClass, incidence: Mask, labels: Labels) -> bool:
        def test(permutation: Permutation) -> bool:
            return self._takes(permutation, known.incidence, incidence)

        return self.symmetry.graph.isomorphism(known.path, labels, test) is not None

    def _takes(self, permutation: Permutation, source: Mask, target: Mask) -> bool:
        is_onto = np.array_equal(target[permutation], source)
        return is_onto and self.symmetry.group.contains(permutation)
