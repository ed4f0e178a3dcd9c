"""Back-substitution in each branch: the bounds that matter, and cases that can share them."""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._model.simplify import irredundant, merged
from symineq._parametric.case_tree import BoundingRow, CaseNode, Tree
from symineq._parametric.signs.conditions import Cube, meet
from symineq._parametric.signs.oracle import SignOracle
from symineq._parametric.tidying import shorten, union_of


class Region(NamedTuple):
    """Where the parameters satisfy `condition`, the `limits` of each variable in turn."""

    condition: Cube
    limits: dict[int, list[BoundingRow]]


def regions_of(oracle: SignOracle, tree: Tree, variables: Sequence[int]) -> list[Region]:
    """Disjoint regions that cover the leaves, with the limits of `variables`."""
    if not isinstance(tree, CaseNode):
        groups = [regions_of(oracle, child, variables) for child in tree]
        return merged(groups, lambda first, second: _joined(oracle, first, second))
    condition = shorten(oracle, tree.known)
    limits = {variable: tree.limits[variable] for variable in variables}
    return [] if condition is None else [_pruned(oracle, Region(condition, limits))]


def _cube(oracle: SignOracle, limits: list[BoundingRow]) -> Cube | None:
    return meet(*[limit.row.as_cube(oracle.ring) for limit in limits])


def _pruned(oracle: SignOracle, region: Region) -> Region:
    earlier: Cube | None = region.condition
    pruned = {}

    def is_spare(limit: BoundingRow, others: list[BoundingRow]) -> bool:
        has_same_side = any(other.signs == limit.signs for other in others)
        own = limit.row.as_cube(oracle.ring) or {}
        return has_same_side and oracle.implies(meet(earlier, _cube(oracle, others)), own)

    for variable, limits in region.limits.items():
        pruned[variable] = irredundant(limits, is_spare, lambda limit: len(limit.row.raw))
        earlier = meet(earlier, _cube(oracle, pruned[variable]))
    return Region(region.condition, pruned)


def _joined(oracle: SignOracle, first: Region, second: Region) -> Region | None:
    for source, target in ((first, second), (second, first)):
        if _fits(oracle, source, target):
            union = union_of(oracle, [first.condition, second.condition])
            condition = None if union is None else shorten(oracle, union)
            return None if condition is None else Region(condition, source.limits)
    return None


def _fits(oracle: SignOracle, source: Region, target: Region) -> bool:
    """Whether the source's bounds are right in the target's region too, pivot signs included."""
    for variable, limits in source.limits.items():
        for row, signs in limits:
            if oracle.signs_of(target.condition, row.coefficient(variable)) & ~signs:
                return False
    earlier: Cube | None = target.condition
    for variable, limits in source.limits.items():
        offered, own = _cube(oracle, limits), _cube(oracle, target.limits[variable])
        if offered is None or own is None:
            return False
        if not (
            oracle.implies(meet(earlier, offered), own)
            and oracle.implies(meet(earlier, own), offered)
        ):
            return False
        earlier = meet(earlier, own)
    return True
