"""Goldstein and Cheney's closed forms for n + 1 rows of rank n."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import fmpq

from symineq._lp.classical.closed_forms import (
    chebyshev_targets,
    dependency,
    inequality_target,
)
from symineq._lp.classical.gauss import Replacement, solve_equations
from symineq._lp.feasibility import Feasibility
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.numbers import to_sympy
from symineq.methods._conversion import (
    Vector,
    answer_fields,
    certificate_of,
    read_problem,
    vector_of,
)
from symineq.methods._gauss import replacements
from symineq.methods._result import Replay, Result


@dataclass(frozen=True, repr=False)
class ChebyshevResult(Result):
    """The answer of `chebyshev_closed_form`. `feasible` and the certificate are about ``A x = b``.

    Attributes
    ----------
    point : tuple
        A minimax solution.
    error : Rational
        The least value of ``max(abs(A x - b))``.
    unique : bool
        Whether no other point has that error.
    least_squares : tuple
        The least-squares solution, whose residuals have the same signs.
    """

    error: sp.Rational
    unique: bool
    least_squares: Vector


@dataclass(frozen=True, repr=False)
class InequalitiesResult(Result):
    """The answer of `inequalities_closed_form`.

    Attributes
    ----------
    dependency : tuple
        The coprime integers u with ``u A = 0`` and ``u b >= 0``.
    """

    dependency: Vector


def chebyshev_closed_form(
    A: Any,
    b: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> ChebyshevResult:
    """Minimise ``max(abs(A x - b))`` for n + 1 rows of rank n.

    This follows Theorems C and D of Goldstein and Cheney.
    The steps are those of `gauss` on ``A x = b + r``, where r is the minimax residual.

    Examples
    --------
    >>> result = chebyshev_closed_form([[1, 0], [1, 1], [1, 2]], [0, 1, 4])
    >>> result.point, result.error, result.unique
    ((-1/2, 2), 1/2, True)
    """
    with limited(timeout, max_rows, progress):
        problem = read_problem(A, b)
        forms, bounds, width = problem
        normal = dependency(problem)
        targets = chebyshev_targets(normal, bounds)
        last = Replacement(forms, width, [targets.minimax, targets.least_squares])
        best = last.solve(0)
        answer = _refuted(normal) if targets.error else best
        return ChebyshevResult(
            feasible=not targets.error,
            point=vector_of(best.point or {}, width),
            multipliers=vector_of(answer.conflict, len(forms)) if targets.error else None,
            certificate=certificate_of(problem, "==", answer),
            _replay=Replay(replacements, forms, width, [targets.minimax]),
            error=to_sympy(targets.error),
            unique=targets.unique,
            least_squares=vector_of(last.solve(1).point or {}, width),
        )


def inequalities_closed_form(
    A: Any,
    b: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> InequalitiesResult:
    """Solve ``A x <= b`` for n + 1 rows of rank n, with x free in sign.

    This follows Theorem F of Goldstein and Cheney.
    At most one row is slack at the point. The steps are those of `gauss` on ``A x = b - slack``,
    or on ``A x = b`` if there is no solution.

    Examples
    --------
    >>> inequalities_closed_form([[1, 1], [-1, 0], [0, -1]], [3, -1, -1]).point
    (1, 1)
    """
    with limited(timeout, max_rows, progress):
        problem = read_problem(A, b)
        forms, bounds, width = problem
        normal = dependency(problem)
        target = inequality_target(normal, bounds)
        answer = solve_equations(problem._replace(bounds=target)) if target else _refuted(normal)
        return InequalitiesResult(
            **answer_fields(problem, answer),
            certificate=certificate_of(problem, "<=", answer),
            _replay=Replay(replacements, forms, width, [target or bounds]),
            dependency=tuple(map(to_sympy, normal)),
        )


def _refuted(normal: Sequence[int]) -> Feasibility:
    return Feasibility(None, {i: fmpq(-weight) for i, weight in enumerate(normal) if weight})
