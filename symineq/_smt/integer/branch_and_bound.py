"""Branch and bound on an exact simplex, keeping track of the bounds that a refutation uses."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import fmpq

from symineq._linalg.rows import Point
from symineq._lp.simplex import Simplex
from symineq._runtime.limits import checkpoint

Side = tuple[int, bool]
"""A variable, and True for its upper bound."""


@dataclass
class _Split:
    variable: int
    original: tuple[fmpq | None, fmpq | None]
    floor: fmpq
    is_upper: bool
    is_second: bool = False
    blamed: set[tuple[Side, int]] = field(default_factory=set)


def branch_and_bound(
    simplex: Simplex, integers: Sequence[int], most_nodes: float
) -> Point | set[Side] | None:
    """Values with `integers` whole; or bounds that rule that out; or None after `most_nodes`.

    It splits on the first fractional one, and skips a sibling that the refutation covers too.
    The bounds are left as they were found.
    """
    path: list[_Split] = []
    try:
        while most_nodes > 0:
            checkpoint()
            most_nodes -= 1
            blamed = _refutation(simplex, path)
            if blamed is None:
                values = simplex.values
                variable = next((v for v in integers if values[v].q != 1), None)
                if variable is None:
                    return dict(values)
                floor = fmpq(values[variable].floor())
                original = simplex.lower.get(variable), simplex.upper.get(variable)
                path.append(_Split(variable, original, floor, 2 * (values[variable] - floor) < 1))
                continue
            while path:
                split = path[-1]
                own = (split.variable, split.is_upper), len(path)
                simplex.set_bounds(split.variable, *split.original)
                if own in blamed and not split.is_second:
                    split.blamed = blamed - {own}
                    split.is_upper, split.is_second = not split.is_upper, True
                    break
                blamed = (blamed - {own}) | split.blamed if own in blamed else blamed
                path.pop()
            else:
                return {side for side, _ in blamed}
        return None
    finally:
        for split in reversed(path):
            simplex.set_bounds(split.variable, *split.original)


def _refutation(simplex: Simplex, path: list[_Split]) -> set[tuple[Side, int]] | None:
    """Apply the last split. The bounds that then conflict, each with the depth that set it."""
    sides: list[Side] | None = None
    if path:
        split = path[-1]
        lower, upper = split.original
        lower, upper = (lower, split.floor) if split.is_upper else (split.floor + 1, upper)
        if lower is not None and upper is not None and lower > upper:
            sides = [(split.variable, False), (split.variable, True)]
        else:
            simplex.set_bounds(split.variable, lower, upper)
    if sides is None:
        if (weights := simplex.restore()) is None:
            return None
        sides = [(variable, weight > 0) for variable, weight in weights.items()]
    depths = {(split.variable, split.is_upper): depth for depth, split in enumerate(path, 1)}
    return {(side, depths.get(side, 0)) for side in sides}
