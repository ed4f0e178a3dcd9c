"""Sign conditions in one variable, decided by isolating real roots."""

from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz_poly

from symineq._linalg.intervals import End, Interval, simplest
from symineq._parametric.polynomials import Polynomial, terms_of
from symineq._parametric.signs.conditions import VANISHING, Cube, sign_of


class Root(NamedTuple):
    """Real root number `place`, from 0 upwards, of the polynomial with ascending `coefficients`."""

    coefficients: tuple[int, ...]
    place: int


Value = fmpq | Root


def solve_univariate(cube: Cube, variable: int) -> Value | None:
    """A value that satisfies the cube, rational if there is one.

    Between neighbouring roots no polynomial changes sign, so one point of each gap and the roots
    themselves stand for the whole line.
    """
    factors = {factor: _dense(factor, variable) for p in cube for factor, _ in p.factors}
    dense = {polynomial: _dense(polynomial, variable) for polynomial in cube}
    gaps = _gaps(prod(factors.values(), start=fmpz_poly([1])))
    found: list[Value] = [x for x in gaps if all(sign_of(dense[p](x)) & cube[p] for p in cube)]
    places = dict.fromkeys(factors, 0)
    for left, right in pairwise(gaps):
        (vanishing,) = [factor for factor, f in factors.items() if (f(left) > 0) != (f(right) > 0)]
        signs = {
            p: VANISHING if vanishing in dict(p.factors) else sign_of(dense[p](left)) for p in cube
        }
        if all(signs[polynomial] & allowed for polynomial, allowed in cube.items()):
            coefficients = tuple(map(int, factors[vanishing].coeffs()))
            is_rational = len(coefficients) == 2
            root = Root(coefficients, places[vanishing])
            found.append(fmpq(-coefficients[0], coefficients[1]) if is_rational else root)
        places[vanishing] += 1
    rationals = [value for value in found if isinstance(value, fmpq)]
    if rationals:
        return min(rationals, key=lambda value: (value.q, abs(value)))
    return found[0] if found else None


def _dense(polynomial: Polynomial, variable: int) -> fmpz_poly:
    coefficients = [0] * (int(polynomial.raw.degrees()[variable]) + 1)
    for powers, value in terms_of(polynomial.raw):
        coefficients[powers[variable]] = int(value.p)
    return fmpz_poly(coefficients)


def _gaps(squarefree: fmpz_poly) -> list[fmpq]:
    """A rational below, between and above the real roots, which FLINT puts in disjoint balls."""
    balls = [enclosure(root) for root in real_roots(squarefree)]
    lowers = [None, *[End(high, True) for _, high in balls]]
    uppers = [*[End(low, True) for low, _ in balls], None]
    return [simplest(Interval(*ends)) for ends in zip(lowers, uppers, strict=True)]


def real_roots(squarefree: fmpz_poly) -> list[arb]:
    roots: list[Any] = squarefree.complex_roots()
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=enclosure)


def enclosure(ball: arb) -> tuple[fmpq, fmpq]:
    """The exact ends of a ball."""
    middle, radius = (
        mantissa * fmpq(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius


def real_root(polynomial: fmpz_poly, index: int) -> arb:
    return real_roots(polynomial)[index]
