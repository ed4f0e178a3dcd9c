"""Shortening cubes, and merging those whose union is again a cube."""

from collections.abc import Sequence

from symineq._model.simplify import merged
from symineq._parametric.case_tree import CaseNode, Tree
from symineq._parametric.polynomials import Polynomial, modulo, shortest_modulo
from symineq._parametric.signs.conditions import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    VANISHING,
    Cube,
    complement,
    cube_of,
    equations_of,
    flipped,
    meet,
    power,
)
from symineq._parametric.signs.oracle import SignOracle
from symineq._parametric.two_level import TwoLevel


def tidy_tree(oracle: SignOracle, tree: Tree) -> list[Cube]:
    """Few, short, disjoint cubes with the same union as the leaves. Neighbours merge first."""

    def cubes_of(tree: Tree) -> list[Cube]:
        if isinstance(tree, CaseNode):
            return [oracle.irredundant(_factored(oracle, tree.known))]
        return merge_cubes(oracle, [cubes_of(child) for child in tree])

    shortened = [shorten(oracle, cube) for cube in cubes_of(tree)]
    return [cube for cube in shortened if cube is not None]


def tidy_if_one_cube(oracle: SignOracle, formula: TwoLevel) -> TwoLevel:
    """If the formula is one conjunction, find its equations and simplify the rest by them."""
    cubes, is_complement = formula
    if not (all(len(cube) == 1 for cube in cubes) if is_complement else len(cubes) == 1):
        return formula
    whole = meet(*[complement(cube)[0] for cube in cubes]) if is_complement else cubes[0]
    short = None if whole is None else shorten(oracle, whole)
    if whole is None or short is None:
        return TwoLevel([])
    return TwoLevel([short if len(short) <= len(whole) else whole])


def shorten(oracle: SignOracle, cube: Cube) -> Cube | None:
    """An equivalent cube with no spare atom or factor, and its equations used. None if empty."""
    if not oracle.is_possible(cube):
        return None
    cube = _sharpened(oracle, oracle.irredundant(_factored(oracle, cube)))
    used: set[Polynomial] = set()
    while unused := [p for p in equations_of(cube) if p not in used]:
        equation = min(unused, key=lambda polynomial: polynomial.size)
        used.add(equation)
        rest = [
            {p: signs} if p in used else cube_of(oracle.ring, modulo(p.raw, equation), signs)
            for p, signs in cube.items()
        ]
        if (reduced := meet(*rest)) is None:
            return None
        cube = _factored(oracle, reduced)
    if assumed := equations_of(oracle.facts):
        atoms = [cube_of(oracle.ring, shortest_modulo(p.raw, assumed), s) for p, s in cube.items()]
        if (reduced := meet(*atoms)) is None:
            return None
        cube = _factored(oracle, reduced)
    return oracle.irredundant(cube)


def _factored(oracle: SignOracle, cube: Cube) -> Cube:
    """Give each factor that cannot vanish an atom of its own, and lower repeated factors."""
    parts: list[Cube | None] = []
    for polynomial, signs in cube.items():
        if polynomial.factors == [(polynomial, 1)]:
            parts.append({polynomial: signs})
            continue
        rest = oracle.ring.number(1)
        is_about_zero = signs in (VANISHING, NONZERO)
        for factor, exponent in polynomial.factors:
            found = oracle.signs(cube, factor)
            sign = power(found, exponent)
            if sign in (NEGATIVE, POSITIVE):
                parts.append(cube_of(oracle.ring, factor.raw, found))
                signs = signs if sign == POSITIVE else flipped(signs)
            elif found == NONZERO and signs == VANISHING:
                parts.append({factor: NONZERO})
            else:
                rest *= factor.raw ** (1 if is_about_zero else 2 - exponent % 2)
        parts.append(cube_of(oracle.ring, rest, signs))
    return meet(*parts) or cube


def _sharpened(oracle: SignOracle, cube: Cube) -> Cube:
    """``p >= 0`` as ``p = 0``, and ``p != 0`` as ``p > 0``, where that is all that is left."""
    result = dict(cube)
    for polynomial, signs in cube.items():
        if signs not in (NEGATIVE, VANISHING, POSITIVE):
            found = oracle.signs(cube, polynomial)
            if found == VANISHING or (found and signs == NONZERO):
                result[polynomial] = found
    return result


def merge_cubes(oracle: SignOracle, groups: Sequence[list[Cube]]) -> list[Cube]:
    cubes = [cube for group in groups for cube in group]
    if len(cubes) > 2 and (whole := union_of(oracle, cubes)) is not None:
        return [whole]
    return merged(groups, lambda first, second: union_of(oracle, [first, second]))


def union_of(oracle: SignOracle, cubes: Sequence[Cube]) -> Cube | None:
    """The union as one cube, or None.

    The candidate is the smallest cube in the same polynomials that contains them all. It is their
    union if they cover it.
    """
    samples = oracle.samples
    polynomials = list(dict.fromkeys(polynomial for cube in cubes for polynomial in cube))
    allowed = samples.inside(oracle.facts)
    covered = 0
    for cube in cubes:
        covered |= samples.inside(cube, allowed)
    hull = {polynomial: samples.signs(polynomial, covered) for polynomial in polynomials}
    if samples.inside(hull, allowed & ~covered):
        return None
    for polynomial in polynomials:
        for sign in (NEGATIVE, POSITIVE, VANISHING):
            if sign & hull[polynomial]:
                continue
            if any(oracle.is_possible(cube, {polynomial: sign}) for cube in cubes):
                hull[polynomial] |= sign
                if samples.inside(hull, allowed & ~covered):
                    return None
    hull = {polynomial: signs for polynomial, signs in hull.items() if signs != ANY}
    return oracle.irredundant(hull) if oracle.covers(cubes, hull) else None
