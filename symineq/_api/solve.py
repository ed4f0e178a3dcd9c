"""`solve`: the feasibility condition, and nested ranges by back-substitution."""

from symineq._api.arguments import posed
from symineq._model.answers import Options
from symineq._results.call import Call
from symineq._results.solution import Solution, solution_of
from symineq._results.system import Constraints
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.symbols import Symbols


def solve(
    constraints: Constraints,
    variables: Symbols,
    *,
    assume: Constraints = (),
    generic: bool = False,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Solution:
    """Bound each variable by the parameters and the variables before it.

    The arguments are as for `eliminate`.

    Examples
    --------
    >>> from sympy.abc import a, x, y
    >>> solution = solve([x + y <= a, x >= 0, y >= 0], [x, y])
    >>> solution
    0 <= x <= a
    0 <= y <= a - x
    when a >= 0
    >>> solution.interval(y, {a: 3, x: 1})
    Interval(0, 2)
    >>> solve(a*x >= 1, x)
    x <= 1/a
    when a < 0
    or
    x >= 1/a
    when a > 0
    """
    with limited(timeout, max_rows, progress):
        statement = posed(constraints, variables, assume)
        return solution_of(Call(statement, Options(generic=bool(generic))))
