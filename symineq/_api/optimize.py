"""`maximize` and `minimize`."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symineq._api.arguments import one_of
from symineq._model.answers import Options
from symineq._results.call import Call
from symineq._results.optimum import Optimum, optimum_of
from symineq._results.system import Constraints, read_statement
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.kinds import Kind, kind_of, walk
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import Symbols, symbol_list
from symineq.errors import InputError


def maximize(
    objective: sp.Expr | Sequence[sp.Expr],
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
    objective
        Linear in the variables, or a ratio of two such forms. A list is taken lexicographically:
        each is maximised over the solutions that are best for those before it.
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
        return _optimize(objective, 1, constraints, variables, assume, method, generic)


def minimize(
    objective: sp.Expr | Sequence[sp.Expr],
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
        return _optimize(objective, -1, constraints, variables, assume, method, generic)


def _optimize(
    objective: object,
    sign: int,
    constraints: Constraints,
    variables: Symbols | None,
    assume: Constraints,
    method: str,
    generic: bool,
) -> Optimum:
    options = Options(
        one_of(method, ("auto", "simplex", "fourier"), "method"), generic=bool(generic)
    )
    is_many = isinstance(objective, list | tuple | sp.Tuple)
    given: Any = objective if is_many else [objective]
    expressions = list(map(_expression, given))
    if not expressions:
        raise InputError("the list of objectives is empty")
    expression = sp.Tuple(*expressions) if is_many else expressions[0]
    whole, facts = read_statement(constraints).with_symbols([expression]), read_statement(assume)
    if variables is None:
        variables = [symbol for symbol in whole.symbols if symbol not in facts.symbols]
        for each in expressions:
            _require_no_unknown_call(each, whole, facts)
    statement = whole.posed(symbol_list(variables, "variables"), facts)
    return optimum_of(Call(statement._replace(objective=expression, sign=sign), options))


def _expression(objective: object) -> sp.Expr:
    try:
        expression = exact_expression(objective)
    except InputError:
        expression = None
    if not isinstance(expression, sp.Expr):
        raise InputError(f"the objective must be a SymPy expression or a number, not {objective!r}")
    return expression


def _require_no_unknown_call(objective: sp.Expr, whole: Statement, facts: Statement) -> None:
    """Who maximises ``f(1)`` subject to ``f(1) <= 3`` expects 3, but only symbols can vary."""
    for call in [node for node in walk(objective) if kind_of(node) is Kind.APPLICATION]:
        is_constrained, is_assumed = (
            any(each.as_expr().has(call) for each in statement.constraints)
            for statement in (whole, facts)
        )
        if is_constrained and not is_assumed:
            raise InputError(
                f"{call} in the objective is a value of an unknown function, which cannot be a "
                "variable: write a symbol in its place, or name the variables"
            )
