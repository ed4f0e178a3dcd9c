"""A formula as a short union of cubes, overlapping or disjoint. A cube is a list of literals."""

from collections.abc import Sequence
from functools import cache, partial
from math import inf

from symineq._model.simplify import irredundant, merged
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report
from symineq._smt.circuit import Circuit, LinearAtom
from symineq._smt.dpllt import Search

Implicant = list[int]


class TooLong(Exception):
    """The cover has more members than the caller allowed."""


def prime_cover(
    search: Search, literal: int, context: int, keeps_ne: bool = True, most: float = inf
) -> list[Implicant]:
    """Within `context`: no cube is empty or inside the others, and none has a member to spare.

    If it `keeps_ne`, a denied equation is one member, rather than a choice of two sides.
    Raises `TooLong` once it has gathered over `most` members.
    """
    circuit = search.circuit

    def is_leaf(member: int) -> bool:
        return keeps_ne and -member in circuit.equations

    cubes: list[Implicant] = []
    while witness := search.solve([context, literal, *[-circuit.all_of(cube) for cube in cubes]]):
        report("covering", len(cubes), len(cubes) + 1, sum(map(len, cubes)))
        count_rows(sum(map(len, cubes)))
        members = search.implicant([literal], witness.model, is_leaf, lambda _: False)
        members.sort(key=lambda member: _length(circuit, member))
        cubes.append(search.shrunk([context, -literal], members))
        if sum(map(len, cubes)) > most:
            raise TooLong
    cubes = _needed(search, cubes, context)
    while 1 < len(cubes) <= tuning.MOST_MERGED_CUBES:
        fewer = _merged(search, cubes, literal, context)
        if len(fewer) == len(cubes):
            break
        cubes = _needed(search, fewer, context)
    return cubes


def _needed(search: Search, cubes: list[Implicant], context: int) -> list[Implicant]:
    def is_covered(cube: Implicant, others: list[Implicant]) -> bool:
        outside = [-search.circuit.all_of(other) for other in others]
        return search.solve([context, *cube, *outside]) is None

    return irredundant(cubes, is_covered, len)


def _merged(search: Search, cubes: list[Implicant], literal: int, context: int) -> list[Implicant]:
    """Replace two cubes by the members that both imply, if that cube implies the formula."""
    members = dict.fromkeys(member for cube in cubes for member in cube)

    @cache
    def implied(*cube: int) -> Implicant:
        return [m for m in members if m in cube or search.solve([context, *cube, -m]) is None]

    def join(first: Implicant, second: Implicant) -> Implicant | None:
        shared = [member for member in implied(*first) if member in implied(*second)]
        is_inside = search.solve([context, -literal, *shared]) is None
        return search.shrunk([context, -literal], shared) if is_inside else None

    return merged([[cube] for cube in cubes], join)


def disjoint_cover(search: Search, cubes: Sequence[Implicant], context: int) -> list[Implicant]:
    """The same union, with each cube cut down to what the earlier ones leave."""
    ordered = sorted(cubes, key=len)
    result: list[Implicant] = []
    for position, cube in enumerate(ordered):
        pieces = [cube]
        for earlier in ordered[:position]:
            pieces = [
                part for piece in pieces for part in _outside(search, piece, earlier, context)
            ]
            count_rows(len(pieces) + len(result))
        result += [shortened(search, piece, [context]) for piece in pieces]
    return result


def _outside(search: Search, piece: Implicant, other: Implicant, context: int) -> list[Implicant]:
    if search.solve([context, *piece, *other]) is None:
        return [piece]
    parts = [[*piece, *other[:k], -member] for k, member in enumerate(other)]
    return [list(dict.fromkeys(part)) for part in parts if search.solve([context, *part])]


def shortened(search: Search, cube: Implicant, context: Sequence[int]) -> Implicant:
    """Without the members that the others imply, the longest going first."""
    return irredundant(
        cube,
        lambda member, rest: search.solve([*context, *rest, -member]) is None,
        partial(_length, search.circuit),
    )


def _length(circuit: Circuit, member: int) -> int:
    node = circuit.nodes[abs(member)]
    if not isinstance(node, LinearAtom):
        return 0
    return sum(3 if column in circuit.definitions else 1 for column, _ in node.form)
