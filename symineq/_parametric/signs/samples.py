"""Rational points, which answer most questions of satisfiability with no search."""

from collections import defaultdict
from collections.abc import Mapping
from random import Random

from flint import fmpq

from symineq._parametric.polynomials import Polynomial, Ring
from symineq._parametric.signs.conditions import EACH, Cube, sign_of

_FIRST_POINTS = 48
_SMALL = [fmpq(p, q) for p, q in [(0, 1), (1, 1), (2, 1), (1, 2), (3, 1), (1, 5), (7, 1), (40, 1)]]


class Samples:
    """A set of points is an integer with a bit for each. Signs are worked out when first needed."""

    def __init__(self, ring: Ring, fixed: Mapping[int, fmpq]) -> None:
        """The variables in `fixed` take that value in every first point."""
        self._ring = ring
        self._fixed = fixed
        self._random = Random(0)
        self.points: list[list[fmpq]] = []
        self._bits: dict[Polynomial, dict[int, int]] = defaultdict(lambda: dict.fromkeys(EACH, 0))
        for value in _SMALL[:2]:
            self.add(dict.fromkeys(range(ring.count), value) | dict(fixed))
        for _ in range(_FIRST_POINTS):
            self.add({})

    def add(self, values: Mapping[int, fmpq]) -> None:
        """Add a point with these coordinates, and small numbers for the others."""
        choose = self._random.choice
        point = [choose(_SMALL) * choose((1, 1, -1)) for _ in range(self._ring.count)]
        for index, value in (*self._fixed.items(), *values.items()):
            point[index] = value
        self.points.append(point)

    def inside(self, cube: Cube, among: int | None = None) -> int:
        """The points, of those in `among`, that satisfy the cube."""
        alive = (1 << len(self.points)) - 1 if among is None else among
        for polynomial, signs in cube.items():
            if not alive:
                break
            bits = self._evaluated(polynomial, alive)
            alive &= sum(bits[sign] for sign in EACH if sign & signs)
        return alive

    def signs(self, polynomial: Polynomial, among: int) -> int:
        """The signs that the polynomial takes on these points."""
        bits = self._evaluated(polynomial, among)
        return sum(sign for sign in EACH if bits[sign] & among)

    def _evaluated(self, polynomial: Polynomial, wanted: int) -> dict[int, int]:
        bits = self._bits[polynomial]
        missing = wanted & ~sum(bits.values())
        while missing:
            bit = missing & -missing
            missing ^= bit
            bits[sign_of(polynomial.sign_at(self.points[bit.bit_length() - 1]))] |= bit
        return bits
