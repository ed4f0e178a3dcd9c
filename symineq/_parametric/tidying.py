"""Shortening cubes, and merging those whose union is again a cube."""

from collections.abc import Sequence

from symineq._model.simplify import irredundant, merged
from symineq._parametric.case_tree import CaseNode, Tree
from symineq._parametric.polynomials import Polynomial, modulo
from symineq._parametric.signs.conditions import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    VANISHING,
    Cube,
    cube_of,
    flipped,
    meet,
    power,
)
from symineq._parametric.signs.oracle import SignOracle


def tidy_tree(oracle: SignOracle, tree: Tree) -> list[Cube]:
    """Few, short, disjoint cubes with the same union as the leaves. Neighbours merge first."""

    def cubes_of(tree: Tree) -> list[Cube]:
        if isinstance(tree, CaseNode):
            return [_irredundant(oracle, _factored(oracle, tree.known))]
        return merge_cubes(oracle, [cubes_of(child) for child in tree])

    shortened = [shorten(oracle, cube) for cube in cubes_of(tree)]
    return [cube for cube in shortened if cube is not None]


def shorten(oracle: SignOracle, cube: Cube) -> Cube | None:
    """An equivalent cube with no spare atom or factor, and its equations used. None if empty."""
    if not oracle.is_possible(cube):
        return None
    cube = _sharpened(oracle, _irredundant(oracle, _factored(oracle, cube)))
    used: set[Polynomial] = set()
    while unused := [
        p for c in (oracle.facts, cube) for p in c if c[p] == VANISHING and p not in used
    ]:
        equation = min(unused, key=lambda polynomial: polynomial.size)
        used.add(equation)
        rest = [
            {p: signs} if p in used else cube_of(oracle.ring, modulo(p.raw, equation), signs)
            for p, signs in cube.items()
        ]
        if (reduced := meet(*rest)) is None:
            return None
        cube = _factored(oracle, reduced)
    return _irredundant(oracle, cube)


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


def _irredundant(oracle: SignOracle, cube: Cube) -> Cube:
    """Drop each atom that the others imply, the longest first."""
    kept = irredundant(
        list(cube.items()),
        lambda atom, rest: oracle.implies(dict(rest), dict([atom])),
        lambda atom: (atom[1] != VANISHING, atom[0].size),
    )
    return dict(kept)


def merge_cubes(oracle: SignOracle, groups: Sequence[list[Cube]]) -> list[Cube]:
    cubes = [cube for group in groups for cube in group]
    if len(cubes) > 2 and (whole := union_of(oracle, cubes)) is not None:
        return [whole]
    return merged(groups, lambda first, second: union_of(oracle, [first, second]))


def union_of(oracle: SignOracle, cubes: Sequence[Cube]) -> Cube | None:
    """The union as one cube, if the least cube around it, in the same polynomials, adds nothing."""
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
    return _irredundant(oracle, hull) if oracle.covers(cubes, hull) else None
