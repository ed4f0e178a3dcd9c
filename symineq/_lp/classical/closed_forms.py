"""n + 1 rows of rank n (Goldstein and Cheney, 1958, section IV).

Such rows have one dependency u, up to scale, and the range of A is the hyperplane normal to it.
Each problem comes down to choosing a `target` in that hyperplane and solving ``A x = target``.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ZERO, Rational, whole_numbers
from symineq._lp.classical.dictionary import Problem
from symineq._lp.classical.gauss import Replacement
from symineq.errors import InputError


class ChebyshevTargets(NamedTuple):
    least_squares: list[fmpq]
    minimax: list[fmpq]
    error: fmpq
    unique: bool


def dependency(problem: Problem) -> list[int]:
    """The coprime u with ``u A = 0`` and ``u b >= 0``."""
    height, width = len(problem.forms), problem.width
    if height != width + 1:
        raise InputError(
            f"the closed forms need one more row than columns, but A is {height} by {width}"
        )
    first, *others = Replacement(problem.forms, width, []).dependencies()
    if others:
        raise InputError(
            f"the closed forms need A to have rank {width}, but it has rank {width - len(others)}"
        )
    normal, _ = whole_numbers(first.get(index, ZERO) for index in range(height))
    return normal if _dot(normal, problem.bounds) >= 0 else [-value for value in normal]


def chebyshev_targets(normal: Sequence[int], bounds: Sequence[Rational]) -> ChebyshevTargets:
    """The points of the range nearest to b, in the 2-norm and in the maximum norm.

    Theorem C: the second residual has the signs of the first, and entries of one size.
    Theorem D: unless it is zero, it is unique exactly when the first has no zero entry.
    """
    excess = _dot(normal, bounds)
    stretch, error = excess / _dot(normal, normal), excess / sum(map(abs, normal))
    pairs = list(zip(normal, bounds, strict=True))
    return ChebyshevTargets(
        [bound - stretch * weight for weight, bound in pairs],
        [bound - error * ((weight > 0) - (weight < 0)) for weight, bound in pairs],
        error,
        not error or all(normal),
    )


def inequality_target(normal: Sequence[int], bounds: Sequence[Rational]) -> list[Rational] | None:
    """Theorem F: a point of the range below b, if ``u b = 0`` or u has a positive entry.

    Otherwise -u adds the rows up to ``0 <= -u b``.
    """
    target, excess = list(bounds), _dot(normal, bounds)
    for index, weight in enumerate(normal):
        if weight > 0:
            target[index] -= excess / weight
            return target
    return None if excess else target


def _dot(first: Sequence[Rational], second: Sequence[Rational]) -> fmpq:
    return fmpq(sum(left * right for left, right in zip(first, second, strict=True)))
