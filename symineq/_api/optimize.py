"""`maximize` and `minimize`."""

from typing import Any

import sympy as sp

from symineq._api.arguments import one_of, pose, with_symbols
from symineq._model.query import Query
from symineq._results.optimum import Goal, Optimum
from symineq._results.system import Constraints, System, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._solver.optimize.linear import linear_optimum
from symineq._sympy.constraints import read_constraint
from symineq._sympy.substitution import exact_expression, plug, replacements
from symineq._sympy.symbols import Symbols, natural_key, symbol_list, symbols_in
from symineq.errors import InputError


def maximize(
    objective: sp.Expr,
    constraints: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    method: str = "auto",
    generic: bool = False,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Optimum:
    """The supremum of `objective` over the solutions. Variables are free in sign.

    Parameters
    ----------
    variables
        By default, every symbol that is not in `assume`. The others are parameters.
    method : {"auto", "simplex", "fourier"}
        Check a floating-point basis exactly if the program is large; use exact pivots only; or
        eliminate the variables.

    The other arguments are as for `eliminate`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> best = maximize(x + y, {"wood": 2*x + y <= 4, "time": x + 3*y <= 6, "x": x >= 0})
    >>> best
    14/5 at {x: 6/5, y: 8/5}
    >>> best.duals
    {'wood': 2/5, 'time': 1/5, 'x': 0}
    """
    with limited(timeout, max_rows, progress):
        return _optimize(
            _goal(objective, 1), System(constraints), variables, System(assume), method, generic
        )


def minimize(
    objective: sp.Expr,
    constraints: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    method: str = "auto",
    generic: bool = False,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Optimum:
    """The infimum of `objective` over the solutions. See `maximize`.

    Examples
    --------
    >>> from sympy.abc import x
    >>> minimize(x, x > 3)
    3, not attained
    """
    with limited(timeout, max_rows, progress):
        goal = _goal(objective, -1)
        return _optimize(goal, System(constraints), variables, System(assume), method, generic)


def _goal(objective: object, sign: int) -> Goal:
    try:
        expression = exact_expression(objective)
    except InputError:
        expression = None
    if not isinstance(expression, sp.Expr):
        raise InputError(f"the objective must be a SymPy expression or a number, not {objective!r}")
    return Goal(expression, sign)


def _optimize(
    goal: Goal,
    system: System,
    variables: Symbols | None,
    assume: System,
    method: str,
    generic: bool,
) -> Optimum:
    one_of(method, ("auto", "simplex", "fourier"), "method")
    system = with_symbols(system, sorted(symbols_in(goal.expression), key=natural_key))
    if variables is None:
        variables = [symbol for symbol in system.symbols if symbol not in assume.symbols]
    question = pose(system, symbol_list(variables, "variables"), assume)
    objective = read_constraint("objective", sp.Eq(goal.expression, 0, evaluate=False))
    whole = Query(
        system_of([*system._entries, objective], question.system.symbols), question.variables
    )
    if whole.is_linear and not whole.nonlinear_terms and not question.parameters:
        return linear_optimum(goal, question, method)
    if not whole.nonlinear_terms and not question.parameters:
        from symineq._solver.optimize.mixed import mixed_optimum

        return mixed_optimum(goal, question)
    from symineq._solver.optimize.value_function import parametric_optimum

    return parametric_optimum(goal, question, generic)


def optimum_with(goal: Goal, question: Query, args: tuple[Any, ...]) -> Optimum:
    """The same problem, with the arguments of `subs` applied."""
    system = question.with_facts()
    rule = replacements(args, system.symbols)
    objective = plug(goal.expression, rule)
    if objective.has(sp.nan, sp.zoo):
        raise InputError(f"the objective {goal.expression} has no value at {rule}")
    goal = goal._replace(expression=objective)
    variables = [variable for variable in question.variables if variable not in rule]
    return _optimize(goal, system.subs(rule), variables, System(), "auto", False)
