"""`check` and `prove`."""

from symineq._api.arguments import one_of
from symineq._model.answers import Options
from symineq._results.call import Call
from symineq._results.proof import Proof, proof_of
from symineq._results.system import Constraints, read_statement
from symineq._results.verdict import Verdict, verdict_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._solver.check_methods import DECIDERS, Method


def check(
    constraints: Constraints,
    *,
    method: Method = "auto",
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Verdict:
    """Decide whether some values of the symbols satisfy all the constraints.

    Parameters
    ----------
    method
        ``"auto"`` lets floats guide the simplex method on large systems, ``"simplex"`` uses exact
        pivots only, and ``"fourier"`` eliminates. ``"b_rule"``, ``"lexicographic_simplex"``,
        ``"goldstein_cheney"`` and, for equations, ``"gauss"`` are those of `symineq.methods`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> check([x + y <= 3, x > 1, y >= 1]).point
    {x: 2, y: 1}
    >>> check({"sum": x + y <= 3, "cap": y <= 9, "x": x > 2, "y": y >= 1}).core
    ('sum', 'x', 'y')
    """
    options = Options(one_of(method, list(DECIDERS), "method"))
    with limited(timeout, max_rows, progress):
        return verdict_of(Call(read_statement(constraints).with_derivatives(), options))


def prove(
    goal: Constraints,
    given: Constraints = (),
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Proof:
    """Decide whether `goal` holds for all values of the symbols that satisfy `given`.

    A certificate, where there is one, has passed `verify`.

    Raises
    ------
    Undecided
        If nonlinear terms leave it open.

    Examples
    --------
    >>> from sympy.abc import a, x, y
    >>> print(prove(x < 2*a, given={"h1": x < 2*y, "h2": x > 0, "h3": y <= a}).explain())
    Using
      h1: x < 2*y
      h3: y <= a
    suppose that the goal fails. Then
      h1 + 2 × h3 + [the negated goal] gives 0 < 0
    >>> prove(x < y, given=x <= y).counterexample
    {x: 0, y: 0}
    """
    with limited(timeout, max_rows, progress):
        return proof_of(read_statement(goal), read_statement(given))
