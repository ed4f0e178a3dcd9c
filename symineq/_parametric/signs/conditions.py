"""Sets of signs, and cubes: conjunctions that allow each polynomial some signs."""

from collections.abc import Iterable, Mapping
from functools import cache

from symineq._linalg.rows import Rational, Relation
from symineq._parametric.polynomials import MPoly, Polynomial, Ring

Signs = int
NEGATIVE, VANISHING, POSITIVE = EACH = 1, 2, 4
NONZERO = NEGATIVE | POSITIVE
ANY = NEGATIVE | VANISHING | POSITIVE
OF_RELATION: dict[Relation, Signs] = {"<": NEGATIVE, "<=": NEGATIVE | VANISHING, "==": VANISHING}

Cube = Mapping[Polynomial, Signs]


def sign_of(value: Rational) -> Signs:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else VANISHING


def flipped(signs: Signs) -> Signs:
    return signs & VANISHING | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


def plus(first: Signs, second: Signs) -> Signs:
    """The signs that a sum can have."""
    may_cancel = first & flipped(second)
    return (first | second) & NONZERO | (VANISHING if may_cancel else 0)


def times(first: Signs, second: Signs) -> Signs:
    """The signs that a product can have."""
    product = (second if first & POSITIVE else 0) | (flipped(second) if first & NEGATIVE else 0)
    return product | (VANISHING if first & VANISHING and second else 0)


def power(signs: Signs, exponent: int) -> Signs:
    return signs if exponent % 2 else signs & VANISHING | (POSITIVE if signs & NONZERO else 0)


def fixed_sign(ring: Ring, raw: MPoly) -> Signs | None:
    """The sign of a polynomial in numbers and constants alone; None if it has a variable."""
    if raw.is_constant():
        return VANISHING if raw.is_zero() else sign_of(raw.leading_coefficient())
    if ring.constant_sign is not None:
        used = [index for index, degree in enumerate(raw.degrees()) if degree]
        if ring.constants.issuperset(used):
            return sign_of(ring.constant_sign(raw))
    return None


def cube_of(ring: Ring, raw: MPoly, signs: Signs) -> Cube | None:
    """The cube that says `raw` has one of `signs`; None if that is plainly false."""
    raw = ring.reduced(raw)
    if (sign := fixed_sign(ring, raw)) is not None:
        return {} if sign & signs else None
    if signs == ANY:
        return {}
    orientation, polynomial = ring.normal(raw)
    return {polynomial: signs if orientation > 0 else flipped(signs)}


def meet(*cubes: Cube | None) -> Cube | None:
    """The conjunction; None if it is plainly false."""
    result: dict[Polynomial, Signs] = {}
    for cube in cubes:
        if cube is None:
            return None
        for polynomial, signs in cube.items():
            result[polynomial] = signs & result.get(polynomial, ANY)
    return result if all(result.values()) else None


def equations_of(cube: Cube) -> list[Polynomial]:
    return [polynomial for polynomial, signs in cube.items() if signs == VANISHING]


def without(cube: Cube, dropped: Iterable[Polynomial]) -> Cube:
    excluded = set(dropped)
    return {polynomial: signs for polynomial, signs in cube.items() if polynomial not in excluded}


def complement(cube: Cube) -> list[Cube]:
    """Disjoint cubes whose union is everything outside `cube`."""
    atoms = list(cube.items())
    return [dict([*atoms[:k], (p, ANY ^ signs)]) for k, (p, signs) in enumerate(atoms)]


def excluded_signs(cube: Cube) -> int:
    """The cube as three bits for each polynomial of the ring, set for the signs that it rules out.

    A conjunction is the union of the bits, and a cube contains those with more bits than it has.
    """
    return sum((ANY ^ signs) << 3 * polynomial.number for polynomial, signs in cube.items())


def is_contradictory(excluded: int) -> bool:
    """Whether all three signs of some polynomial are ruled out."""
    return bool(excluded & excluded >> 1 & excluded >> 2 & _first_bits(excluded.bit_length() // 3))


@cache
def _first_bits(polynomials: int) -> int:
    return 8 ** (polynomials + 1) // 7
