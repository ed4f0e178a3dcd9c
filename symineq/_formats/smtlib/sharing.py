"""Where to name the nodes that are used more than once."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from symineq._model import formulas as f
from symineq._runtime.limits import checkpoint

Node: TypeAlias = f.Formula | f.Piecewise


def unsigned(node: Node) -> tuple[Node, bool]:
    """The node under its negations, and whether they are odd in number."""
    is_negated = False
    while isinstance(node, f.Not):
        node, is_negated = node.part, not is_negated
    return node, is_negated


def shared_nodes(roots: Sequence[Node], nodes: Sequence[Node]) -> dict[f.Exists | None, list[Node]]:
    """The shared nodes, children first, by the innermost quantifier around all of their uses.

    There, every variable in them is in scope. None stands for the top level. `nodes` are all of
    those under `roots`, children first.
    """
    uses = Counter(unsigned(root)[0] for root in roots)
    homes: dict[Node, f.Exists | None] = dict.fromkeys(uses)
    ranks = {node: rank for rank, node in enumerate(nodes)}

    def around_both(first: f.Exists | None, second: f.Exists | None) -> f.Exists | None:
        while first is not None and second is not None and first is not second:
            if ranks[first] < ranks[second]:
                first = homes[first]
            else:
                second = homes[second]
        return first if first is second else None

    for node in reversed(nodes):
        checkpoint()
        if not isinstance(node, f.Not):
            home = node if isinstance(node, f.Exists) else homes[node]
            for child, _ in map(unsigned, f.children(node)):
                uses[child] += 1
                homes[child] = around_both(home, homes.get(child, home))
    shared: dict[f.Exists | None, list[Node]] = {}
    for node in nodes:
        if uses[node] > 1 and not isinstance(node, f.Proposition) and node is not f.ALWAYS:
            shared.setdefault(homes[node], []).append(node)
    return shared
