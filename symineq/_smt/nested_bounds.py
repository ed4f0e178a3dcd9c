"""Back-substitution for a union of cubes, and for integers."""

from collections.abc import Callable, Iterator, Sequence

from symineq._smt.covers import Implicant, disjoint_cover, shortened
from symineq._smt.dpllt import Search


def nested_cubes(
    search: Search,
    literal: int,
    columns: Sequence[int],
    context: int,
    project: Callable[[int, int], int],
    cover: Callable[[int], list[Implicant]],
) -> Iterator[tuple[Implicant, dict[int, Implicant]]]:
    """Disjoint cases: a cube on the parameters, and for each column the members that end with it.

    ``project(column, literal)`` eliminates one column, and ``cover(literal)`` gives cubes.
    """
    circuit = search.circuit
    cubes = disjoint_cover(search, cover(literal), context)
    for cube in cubes:
        if not columns:
            yield cube, {}
            continue
        *earlier, last = columns
        own = [member for member in cube if circuit.support[abs(member)] >> last & 1]
        below = project(last, circuit.all_of(cube))
        for condition, members in nested_cubes(search, below, earlier, context, project, cover):
            known = [context, *condition, *[m for cube in members.values() for m in cube]]
            yield condition, members | {last: shortened(search, own, known)}
