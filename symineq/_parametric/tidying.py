"""Shortening cubes, and merging those whose union is again a cube."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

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
    without,
)
from symineq._parametric.signs.oracle import SignOracle

Item = TypeVar("Item")


def tidy_tree(oracle: SignOracle, tree: Tree) -> list[Cube]:
    """Few, short, disjoint cubes with the same union as the leaves. Neighbours merge first."""

    def merged(tree: Tree) -> list[Cube]:
        if isinstance(tree, CaseNode):
            return [_irredundant(oracle, _factored(oracle, tree.known))]
        return merge_cubes(oracle, [merged(child) for child in tree])

    shortened = [shorten(oracle, cube) for cube in merged(tree)]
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
    for polynomial in sorted(cube, key=lambda p: (cube[p] != VANISHING, p.size), reverse=True):
        rest = without(cube, [polynomial])
        if oracle.implies(rest, {polynomial: cube[polynomial]}):
            cube = rest
    return cube


def merge_cubes(oracle: SignOracle, groups: Sequence[list[Cube]]) -> list[Cube]:
    cubes = [cube for group in groups for cube in group]
    if len(cubes) > 2 and (whole := union_of(oracle, cubes)) is not None:
        return [whole]
    return merge_groups(groups, lambda first, second: union_of(oracle, [first, second]))


def merge_groups(
    groups: Iterable[list[Item]], join: Callable[[Item, Item], Item | None]
) -> list[Item]:
    """Join pairs until none will. The members of one group are known not to join each other."""
    done: list[tuple[int, Item]] = []
    for number, group in enumerate(groups):
        for item in group:
            origin, position = number, 0
            while position < len(done):
                other_origin, other = done[position]
                joined = None if origin == other_origin >= 0 else join(other, item)
                if joined is None:
                    position += 1
                else:
                    del done[position]
                    item, origin, position = joined, -1, 0
            done.append((origin, item))
    return [item for _, item in done]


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
