"""Sign conditions in one variable, decided by isolating real roots."""

from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Literal, NamedTuple

from flint import arb, ctx, fmpq, fmpz_poly

from symineq._linalg.intervals import End, Interval, simplest
from symineq._parametric.polynomials import Polynomial, scaled_value
from symineq._parametric.signs.conditions import (
    NEGATIVE,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    flipped,
    power,
    times,
)
from symineq._parametric.signs.isolation import IsolatedRoot, isolate
from symineq._runtime.limits import checkpoint


class Root(NamedTuple):
    """Real root number `place`, from 0 upwards, of the polynomial with ascending `coefficients`.

    The polynomial is squarefree. It need not be irreducible, so the root may be rational.
    """

    coefficients: tuple[int, ...]
    place: int


Value = fmpq | Root


class UnivariateSolver:
    """Decides cubes in one variable. Isolating the roots of a polynomial may cost `effort`."""

    def __init__(self, effort: float = inf) -> None:
        self._effort = effort
        self._roots: dict[Polynomial, list[IsolatedRoot] | None] = {}

    def solve(self, cube: Cube) -> Value | Literal["unsat", "unknown"]:
        """A value that satisfies the cube: the simplest rational one found, or else a root.

        Between neighbouring roots no polynomial changes sign, so the roots and the gaps between
        them stand for the whole line. Atoms that are out of reach are left out, and then only
        "unsat" is final.
        """
        usable = {p: signs for p, signs in cube.items() if self._is_in_reach(p)}
        factors = _coprime_factors(list(usable))
        basis = list(dict.fromkeys(factor for p in usable for factor, _ in factors[p]))
        roots: list[tuple[IsolatedRoot, Polynomial, int]] = []
        for factor in basis:
            if (isolated := self._isolated(factor)) is None:
                return "unknown"
            roots += [(root, factor, place) for place, root in enumerate(isolated)]
        roots.sort(key=lambda item: item[0])

        # Sweep from the left, where a factor has the sign that its degree gives it.
        current = {factor: NEGATIVE if factor.degree % 2 else POSITIVE for factor in basis}

        def is_satisfied() -> bool:
            return all(_sign(factors[p], current) & signs for p, signs in usable.items())

        found: list[Value] = []
        for left, right in pairwise([None, *roots, None]):
            if is_satisfied():
                found.append(_simplest_between(left and left[0], right and right[0]))
            if right is not None:
                root, factor, place = right
                before, current[factor] = current[factor], VANISHING
                if is_satisfied():
                    found.append(_value_of(root, factor, place))
                current[factor] = flipped(before)
        if not found:
            return "unsat"
        if len(usable) < len(cube):
            return "unknown"
        rationals = [value for value in found if isinstance(value, fmpq)]
        return min(rationals, key=lambda value: (value.q, abs(value))) if rationals else found[0]

    def _is_in_reach(self, polynomial: Polynomial) -> bool:
        return all(self._isolated(factor) is not None for factor, _ in polynomial.factors)

    def _isolated(self, factor: Polynomial) -> list[IsolatedRoot] | None:
        if factor not in self._roots:
            is_ready = factor.is_known_squarefree
            self._roots[factor] = isolate(factor.dense, self._effort) if is_ready else None
        return self._roots[factor]


def _coprime_factors(
    polynomials: list[Polynomial],
) -> dict[Polynomial, list[tuple[Polynomial, int]]]:
    """Each as a product of squarefree factors, of which no two different ones share a root."""
    factors = {polynomial: polynomial.factors for polynomial in polynomials}
    while split := _common_factor([f for product in factors.values() for f, _ in product]):
        whole, part = split
        rest = whole.ring.normal(whole.raw / part.raw)[1]
        parts = [factor for factor, _ in (*part.factors, *rest.factors)]
        factors = {
            polynomial: [(p, k) for f, k in product for p in (parts if f is whole else [f])]
            for polynomial, product in factors.items()
        }
    return factors


def _common_factor(factors: list[Polynomial]) -> tuple[Polynomial, Polynomial] | None:
    """One of the factors, and a proper divisor of it that divides another."""
    for first in [factor for factor in factors if not factor.is_known_irreducible]:
        for second in [factor for factor in factors if factor is not first]:
            checkpoint()
            if not (common := first.raw.gcd(second.raw)).is_constant():
                part = first.ring.normal(common)[1]
                return second if part is first else first, part
    return None


def _sign(product: list[tuple[Polynomial, int]], signs: dict[Polynomial, Signs]) -> Signs:
    result = POSITIVE
    for factor, exponent in product:
        result = times(result, power(signs[factor], exponent))
    return result


def _value_of(root: IsolatedRoot, factor: Polynomial, place: int) -> Value:
    if not factor.is_known_irreducible:
        # Rational roots were not split off. This finds those that are integers.
        while root.high - root.low > 1:
            root.bisect()
        root.cut(fmpq(root.low.floor() + 1))
    return root.low if root.is_exact else Root(tuple(map(int, factor.dense.coeffs())), place)


def _simplest_between(left: IsolatedRoot | None, right: IsolatedRoot | None) -> fmpq:
    """The simplest rational strictly between two roots, whatever their intervals were."""
    while True:
        lower = End(left.low, True) if left else None
        upper = End(right.high, True) if right else None
        point = simplest(Interval(lower, upper))
        unclear = [root for root in (left, right) if root and root.low < point < root.high]
        if not unclear:
            return point
        for root in unclear:
            root.cut(point)
            root.bisect()


def real_root(polynomial: fmpz_poly, index: int) -> arb:
    """Real root number `index`, from 0 upwards, of a squarefree polynomial.

    The ball contains the root, and is accurate to about the current precision of `flint.ctx`.
    """
    root = IsolatedRoot(polynomial, *_intervals(tuple(map(int, polynomial.coeffs())))[index])
    # Abbott's quadratic interval refinement. The secant picks one of `parts` equal parts of the
    # interval. If that has the root their number is squared, and otherwise bisection takes over.
    scale, bits = 2**ctx.prec, 2
    while (width := root.high - root.low) * scale > (size := min(abs(root.low), abs(root.high))):
        if size:
            bits = min(bits, int((width * scale / size).ceil()).bit_length())
        part = width / 2**bits
        guess = root.low + part * _secant_step(root, bits)
        for point in (guess, guess - part, guess + part):
            root.cut(point)
        bits = 2 * bits if root.high - root.low <= part else max(2, bits // 2)
        root.bisect()
    return arb(root.low).union(arb(root.high))


@lru_cache(maxsize=64)
def _intervals(coefficients: tuple[int, ...]) -> list[tuple[fmpq, fmpq, bool]]:
    roots = isolate(fmpz_poly(list(coefficients))) or []
    return [(root.low, root.high, root.is_rising) for root in roots]


def _secant_step(root: IsolatedRoot, bits: int) -> fmpq:
    """In which of ``2**bits`` equal parts of the interval the secant crosses zero."""
    degree = root.polynomial.degree()
    below = abs(scaled_value(root.polynomial, root.low)) * root.high.q**degree
    above = abs(scaled_value(root.polynomial, root.high)) * root.low.q**degree
    return fmpq((below << bits) // (below + above or 1))


def enclosure(ball: arb) -> tuple[fmpq, fmpq]:
    """The exact ends of a ball."""
    middle, radius = (
        mantissa * fmpq(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius
