"""Walking a directed acyclic graph of any depth."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def postorder(roots: Iterable[Vertex], below: Callable[[Vertex], Sequence[Vertex]]) -> list[Vertex]:
    """Each vertex that the roots reach, once, after all those below it."""
    order: list[Vertex] = []
    seen: set[Vertex] = set()
    pending = [(vertex, False) for vertex in reversed(list(roots))]
    while pending:
        vertex, is_ready = pending.pop()
        if is_ready:
            order.append(vertex)
        elif vertex not in seen:
            seen.add(vertex)
            pending.append((vertex, True))
            pending.extend([(child, False) for child in reversed(below(vertex))])
    return order
