"""The extreme rays of a cone, by the double description method.

The cone starts as a linear space, and is cut by one half-space or plane after another. A cut that
crosses a line of the cone uses it up. Otherwise the new extreme rays are where the cut meets an
edge: between two rays whose common tight cuts are not all tight at any third ray.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from math import gcd
from operator import mul
from typing import NamedTuple

from symineq.checker._polynomials import Arithmetic
from symineq.errors import CertificateError

Vector = list[int]


class Cut(NamedTuple):
    """``normal . vector >= 0``, or ``== 0``. The normal has its entries by position."""

    normal: dict[int, int]
    is_equation: bool = False

    def values(self, vectors: Collection[Vector], height: int, arithmetic: Arithmetic) -> list[int]:
        """No entry of the vectors is larger than `height`."""
        places, sizes = [*self.normal], [*self.normal.values()]
        arithmetic.pay_for(height * height_of([sizes]), len(vectors) * (1 + len(sizes) // 8))
        return [sum(map(mul, sizes, map(vector.__getitem__, places))) for vector in vectors]


def height_of(vectors: Iterable[Vector]) -> int:
    return max((max(map(abs, vector), default=0) for vector in vectors), default=0)


def primitive(vector: Vector, arithmetic: Arithmetic) -> Vector:
    arithmetic.pay_for(height_of([vector]), 1 + len(vector) // 4)
    divisor = gcd(*vector) or 1
    return [value // divisor for value in vector]


def extreme_rays(space: list[Vector], cuts: Sequence[Cut], arithmetic: Arithmetic) -> list[Vector]:
    """Those of the part of a space that the cuts leave. The space's vectors are independent."""
    cone = _Cone(space, arithmetic)
    for cut in cuts:
        cone.cut(cut)
    if cone.lines:
        raise CertificateError("a polyhedron has a line that the certificate does not list")
    return [primitive(ray, arithmetic) for ray in cone.rays.values()]


class _Cone:
    """Rays are numbered. `tight` has each ray's tight cuts, and `on` each cut's rays as bits."""

    def __init__(self, space: list[Vector], arithmetic: Arithmetic) -> None:
        self.lines, self._dimension, self._arithmetic = space, len(space), arithmetic
        self.rays: dict[int, Vector] = {}
        self._tight: dict[int, set[int]] = {}
        self._on: list[int] = []
        self._alive, self._count, self._height = 0, 0, height_of(space)

    def cut(self, cut: Cut) -> None:
        found = cut.values([*self.rays.values(), *self.lines], self._height, self._arithmetic)
        values = dict(zip(self.rays, found, strict=False))
        on_lines = list(zip(found[len(values) :], self.lines, strict=True))
        number = len(self._on)
        if (crossed := next((pair for pair in on_lines if pair[0]), None)) is not None:
            # Everything else slides along the crossed line until it lies on the cut.
            value_on_line, line = abs(crossed[0]), [x if crossed[0] > 0 else -x for x in crossed[1]]
            self.lines = [
                self._met(value_on_line, line, *pair) for pair in on_lines if pair is not crossed
            ]
            self.rays = {
                k: self._met(value_on_line, line, values[k], ray) for k, ray in self.rays.items()
            }
            values = dict.fromkeys(values, 0)
            new = [] if cut.is_equation else [(line, set(range(number)))]
        else:
            new = [
                (self._met(values[i], self.rays[i], values[o], self.rays[o]), common | {number})
                for o in values
                if values[o] < 0
                for i, common in self._neighbours(o, values)
            ]
        self._on.append(0)
        for k, value in values.items():
            if value == 0:
                self._mark(k, number)
            elif value < 0 or cut.is_equation:
                del self.rays[k], self._tight[k]
                self._alive ^= 1 << k
        for ray, tight in new:
            self.rays[self._count], self._tight[self._count] = ray, set()
            self._alive |= 1 << self._count
            for earlier in tight:
                self._mark(self._count, earlier)
            self._count += 1

    def _mark(self, ray: int, cut: int) -> None:
        self._pay_for_bits(1)
        self._tight[ray].add(cut)
        self._on[cut] |= 1 << ray

    def _met(self, above: int, first: Vector, value: int, second: Vector) -> Vector:
        """The combination on the cut, where `first` has the positive value `above`."""
        if not value:
            return second
        combined = [above * y - value * x for x, y in zip(first, second, strict=True)]
        combined = primitive(combined, self._arithmetic)
        self._height = max(self._height, height_of([combined]))
        return combined

    def _neighbours(self, ray: int, values: dict[int, int]) -> Iterator[tuple[int, set[int]]]:
        """The rays inside the cut that share an edge with this one, and their common cuts."""
        # An edge has two dimensions beside the lines, so it takes this many tight cuts at least.
        tight, needed = self._tight[ray], self._dimension - len(self.lines) - 2
        # Entry j holds the rays that have missed at most j of this ray's cuts so far.
        near = [self._alive] * (len(tight) - needed + 1)
        self._pay_for_bits(len(tight) * len(near))
        for cut in tight:
            near = [
                (now & self._on[cut]) | less for now, less in zip(near, [0, *near], strict=False)
            ]
        candidates = near[-1]
        while candidates:
            other = candidates.bit_length() - 1
            candidates ^= 1 << other
            self._pay_for_bits(1)
            if values[other] > 0:
                common, face = tight & self._tight[other], self._alive
                self._pay_for_bits(len(tight))
                for cut in common:
                    face &= self._on[cut]
                if face.bit_count() == 2:
                    yield other, common

    def _pay_for_bits(self, operations: int) -> None:
        self._arithmetic.spend(1 + operations * (1 + self._count // 4096) // 4)
