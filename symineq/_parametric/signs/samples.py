"""Rational points, which answer most questions of satisfiability with no search."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import nan
from random import Random
from typing import Any

from flint import fmpq

from symineq._parametric.polynomials import Polynomial, Ring, terms_of
from symineq._parametric.signs.conditions import (
    EACH,
    NEGATIVE,
    POSITIVE,
    VANISHING,
    Cube,
    equations_of,
    sign_of,
)
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

_FIRST_POINTS = 48
_SMALL = [fmpq(p, q) for p, q in [(0, 1), (1, 1), (2, 1), (1, 2), (3, 1), (1, 5), (7, 1), (40, 1)]]
# Within these sizes no product of doubles overflows or underflows, so its relative error is known.
_FLOAT_DEGREE, _FLOAT_COORDINATE_BITS, _FLOAT_COEFFICIENT_BITS = 16, 50, 150


class Samples:
    """A set of points is an integer with a bit for each. Signs are worked out when first needed."""

    def __init__(self, ring: Ring, fixed: Mapping[int, fmpq]) -> None:
        """The variables in `fixed` take that value in every first point."""
        self._ring = ring
        self._fixed = fixed
        self._random = Random(0)
        self.points: list[list[fmpq]] = []
        self.is_dense = False
        self._floats: Any = None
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

    def add_on_equations(self, equations: list[Polynomial]) -> None:
        """Add points on the equations, which random ones would miss."""
        free = sorted(set(range(self._ring.count)) - set(self._fixed))
        for _ in range(_FIRST_POINTS if equations else 0):
            self.add({})
            self.move_onto(self.points[-1], equations, self._random.sample(free, len(free)))

    def spread(self, region: Cube, boundaries: Iterable[Polynomial]) -> None:
        """Add many points, most of them in the region: anywhere, and on and beside each boundary.

        They are the steps of a random walk that starts at the samples already in the region.
        """
        random, free = self._random, sorted(set(range(self._ring.count)) - set(self._fixed))
        equations = equations_of(region)

        def moved(point: list[fmpq]) -> list[fmpq]:
            point = list(point)
            for index in random.sample(free, min(len(free), random.randint(1, 3))):
                size = fmpq(random.randint(1, 24), random.choice((1, 4, 7, 12, 12, 50)))
                point[index] = random.choice((size, -size, point[index] * size or size))
            return point

        def add_from_walk(count: int, locus: list[Polynomial]) -> None:
            checkpoint()
            for _ in range(count):
                point = moved(random.choice(starts))
                index = self.move_onto(point, [*equations, *locus], random.sample(free, len(free)))
                self.points.append(point)
                for side in (-1, 1) if locus and index is not None else ():
                    self.points.append(beside := list(point))
                    beside[index or 0] += fmpq(side, 64)

        if not (free and self.inside(region)):
            return
        self.is_dense = True
        for _ in range(3):
            starts = self.listed(self.inside(region))
            add_from_walk(tuning.SAMPLES_ANYWHERE // 3, [])
        for polynomial in list(boundaries)[: tuning.MOST_SAMPLED_BOUNDARIES]:
            add_from_walk(tuning.SAMPLES_ON_A_BOUNDARY, [polynomial])

    @staticmethod
    def move_onto(point: list[fmpq], locus: Iterable[Polynomial], movable: list[int]) -> int | None:
        """Solve each equation for a coordinate in which it is linear, and return the last such."""
        index = None
        for polynomial in locus:
            degrees = polynomial.raw.degrees()
            if _is_circle(polynomial) and polynomial.variables.issubset(movable):
                x, y = sorted(polynomial.variables)
                tangent = point[x]
                point[x], point[y] = (
                    (1 - tangent**2) / (1 + tangent**2),
                    2 * tangent / (1 + tangent**2),
                )
                # Moving either coordinate again would take the point off the circle.
                movable = [k for k in movable if k not in (x, y)]
            for k in movable if polynomial.degree <= tuning.EVALUATION_DEGREE else ():
                if degrees[k] == 1 and (pivot := polynomial.raw.derivative(k)(*point)):
                    point[k] -= polynomial.raw(*point) / pivot
                    index = k
                    break
        return index

    def listed(self, among: int) -> list[list[fmpq]]:
        bits = bin(among)[:1:-1]
        return [point for point, bit in zip(self.points, bits, strict=False) if bit == "1"]

    def inside(self, cube: Cube, among: int | None = None) -> int:
        """The points, of those in `among`, that satisfy the cube."""
        alive = (1 << len(self.points)) - 1 if among is None else among
        for polynomial, signs in cube.items():
            if not alive:
                break
            bits = self._evaluated(polynomial, alive)
            for sign in EACH:
                if not sign & signs:
                    alive &= ~bits[sign]
        return alive

    def signs(self, polynomial: Polynomial, among: int) -> int:
        """The signs that the polynomial takes on these points."""
        bits = self._evaluated(polynomial, among)
        return sum(sign for sign in EACH if bits[sign] & among)

    def _evaluated(self, polynomial: Polynomial, wanted: int) -> dict[int, int]:
        bits = self._bits[polynomial]
        missing = wanted & ~(bits[NEGATIVE] | bits[VANISHING] | bits[POSITIVE])
        if missing and missing.bit_count() > tuning.MOST_EXACT_SIGNS:
            for sign, certain in self._filtered(polynomial).items():
                bits[sign] |= certain
                missing &= ~certain
        while missing:
            bit = missing & -missing
            missing ^= bit
            bits[sign_of(polynomial.sign_at(self.points[bit.bit_length() - 1]))] |= bit
        return bits

    def _filtered(self, polynomial: Polynomial) -> dict[int, int]:
        """The points at which a value in floats is further from zero than its rounding error."""
        import numpy as np

        if polynomial.degree > _FLOAT_DEGREE or polynomial.height > _FLOAT_COEFFICIENT_BITS:
            return {}
        done = 0 if self._floats is None else self._floats.shape[1]
        if done < len(self.points):
            fresh = np.array([list(map(_as_float, point)) for point in self.points[done:]]).T
            self._floats = np.concatenate([self._floats, fresh], axis=1) if done else fresh
        value, size = np.zeros((2, len(self.points)))
        for powers, coefficient in terms_of(polynomial.raw):
            term = float(coefficient.p)
            for index in polynomial.variables:
                for _ in range(powers[index]):
                    term = term * self._floats[index]
            value += term
            size += abs(term)
        # Each of the roundings, two for each factor and one for each term, is by 2**-53 at most.
        error = size * ((2 * polynomial.degree + len(polynomial.raw) + 1) * 2.0**-51)
        masks = {NEGATIVE: value < -error, VANISHING: size == 0, POSITIVE: value > error}
        return {
            sign: int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")
            for sign, mask in masks.items()
        }


def _is_circle(polynomial: Polynomial) -> bool:
    """Whether it is ``x**2 + y**2 - 1``, whose rational points the half-angle formulas give."""
    squares = [polynomial.ring.variable(index) ** 2 for index in polynomial.variables]
    return len(squares) == 2 and polynomial.raw == squares[0] + squares[1] - 1


def _as_float(value: fmpq) -> float:
    """Correctly rounded; or NaN, which compares with nothing, for a long fraction."""
    return int(value.p) / int(value.q) if value.height_bits() <= _FLOAT_COORDINATE_BITS else nan
