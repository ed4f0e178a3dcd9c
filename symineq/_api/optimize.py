"""`maximize` and `minimize`."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symineq._api.arguments import all_but, one_of
from symineq._model.answers import Options
from symineq._results.call import Call
from symineq._results.optimum import Optimum, optimum_of
from symineq._results.system import Constraints, read_statement
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.calls import calls_in
from symineq._sympy.notation import paired_entries, spelled_expression
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import Symbols, name_of
from symineq._sympy.units import has_units, in_base_units, matches_in
from symineq._sympy.unknowns import is_array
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
    assume, generic, timeout, max_rows, progress
        As for `eliminate`.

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
    whole, facts = read_statement(constraints), read_statement(assume)
    expressions = [_expression(each, whole) for each in given]
    if any(map(has_units, expressions)):
        needs = [m for each in expressions for m in matches_in(each, f"the objective {each}")]
        whole = whole._replace(dimensions=(*whole.dimensions, *needs))
        expressions = list(map(in_base_units, expressions))
    if not expressions:
        raise InputError("the list of objectives is empty")
    expression = sp.Tuple(*expressions) if is_many else expressions[0]
    whole = whole.with_symbols([sp.Tuple(expression)])._replace(objective=expression, sign=sign)
    if variables is None:
        # A constrained call in the objective is a variable: the most of f(1), if f(1) <= 3, is 3.
        constrained = whole._replace(objective=None).calls
        varied = [c for c in calls_in([expression]) if c in constrained and c not in facts.calls]
        variables = all_but(whole.with_symbols(varied), (), facts)
    return optimum_of(Call(whole.posed(whole.named(variables, "variables"), facts), options))


def _expression(objective: object, statement: Statement) -> sp.Expr:
    """It may be the name of a symbol, or a matrix with one entry such as ``c.T * x``."""
    if isinstance(objective, str):
        names = {name_of(symbol): symbol for symbol in statement.symbols}
        objective = names.get(objective, objective)
    elif is_array(objective) and len(entries := list(paired_entries(objective, 0))) == 1:
        objective = entries[0][0]
    try:
        expression = exact_expression(objective)
    except InputError:
        expression = None
    if not isinstance(expression, sp.Expr) or is_array(expression):
        raise InputError(f"the objective must be a SymPy expression or a number, not {objective!r}")
    return spelled_expression(expression)
