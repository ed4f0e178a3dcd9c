"""The two loops that shorten an answer. The sign oracle and the Boolean search both guide them.

Dropping an atom from a cube, a bound from a range and a cube from a union are all `irredundant`.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def irredundant(
    items: Sequence[Item],
    is_spare: Callable[[Item, list[Item]], bool],
    first: Callable[[Item], object] | None = None,
) -> list[Item]:
    """Drop each item that `is_spare` beside the others still there. The rest keep their order.

    Those with the greatest key `first` are tried first; with no key, the last are.
    """
    kept = dict(enumerate(items))
    keys = {k: k if first is None else first(item) for k, item in kept.items()}
    for index in sorted(kept, key=keys.__getitem__, reverse=True):  # type: ignore[arg-type]
        if is_spare(kept[index], [item for k, item in kept.items() if k != index]):
            del kept[index]
    return list(kept.values())


def merged(groups: Iterable[list[Item]], join: Callable[[Item, Item], Item | None]) -> list[Item]:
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
