"""Back-substitution for a union of cubes, and for integers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from symineq._smt.circuit import Circuit
from symineq._smt.covers import Implicant


class Levels(Protocol):
    """What back-substitution needs done at each column."""

    circuit: Circuit

    def disjoint(self, literal: int) -> list[Implicant]:
        """Disjoint cubes with that union."""

    def isolated(self, cube: Implicant, column: int) -> Iterable[tuple[Implicant, Implicant]]:
        """Disjoint cases of the cube: what each adds to it, and the column's bounds."""

    def without(self, column: int, literal: int) -> int: ...

    def needed(self, members: Implicant, known: Implicant) -> Implicant: ...


def nested_cubes(
    levels: Levels, literal: int, columns: Sequence[int]
) -> Iterator[tuple[Implicant, dict[int, Implicant]]]:
    """Disjoint cases: a cube on the parameters, and the members that end with each column."""
    for cube in levels.disjoint(literal):
        if not columns:
            yield cube, {}
            continue
        *earlier, last = columns
        for more, own in levels.isolated(cube, last):
            below = levels.without(last, levels.circuit.all_of([*cube, *more]))
            for condition, members in nested_cubes(levels, below, earlier):
                known = [*condition, *[member for each in members.values() for member in each]]
                yield condition, members | {last: levels.needed(own, known)}
