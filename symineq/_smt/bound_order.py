"""The bounds on each linear form in order, so that a SAT solver can be told which implies which."""

from bisect import bisect
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import Terms


class UpperBound(NamedTuple):
    """`literal` says that a form is below `value`, or at most that. Tighter ones sort first."""

    value: fmpq
    is_weak: bool
    literal: int


class BoundOrder:
    def __init__(self) -> None:
        self._bounds: dict[Terms, list[UpperBound]] = defaultdict(list)

    def insert(self, form: Terms, bound: UpperBound) -> list[tuple[UpperBound, UpperBound]]:
        """The bound paired with each of its neighbours. In a pair the first implies the second."""
        bounds = self._bounds[form]
        bounds.insert(place := bisect(bounds, bound), bound)
        return list(pairwise(bounds[max(place - 1, 0) : place + 2]))
