"""`eliminate`, `project` and `simplify`."""

from typing import Any, get_args

from symineq._api.arguments import all_but, one_of, posed
from symineq._model.answers import Options, RedundancyLevel
from symineq._results.call import Call
from symineq._results.projection import Projection
from symineq._results.system import Constraints, read_statement
from symineq._runtime.limits import ProgressOption, limited
from symineq._runtime.parallel import parallel
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import Symbols
from symineq.errors import InputError


def eliminate(
    constraints: Constraints,
    variables: Symbols,
    *,
    assume: Constraints = (),
    generic: bool = False,
    method: str = "auto",
    order: Symbols | None = None,
    redundancy: str = "minimal",
    trace: bool = False,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
) -> Projection:
    """The conditions on the other symbols under which some values of `variables` fit.

    Parameters
    ----------
    constraints
        A Boolean, an iterable or labelled mapping of them, or a `System`.
    variables
        A symbol or an iterable of them. Every other symbol is a parameter.
    assume
        Facts about the parameters. The answer is simplified under them and does not repeat them.
    generic
        Skip the cases in which a symbolic coefficient is zero. `Projection.assumed` says which.
    method : {"auto", "fourier", "hull"}
        Eliminate one variable at a time, or grow the answer by linear programs, which suits many
        variables onto few. The default chooses by shape and growth. The answer is the same.
    order
        Variables to take first, in this order, once equations are substituted. The default takes
        the one that adds the fewest rows.
    redundancy : {"minimal", "chernikov", "none"}
        Remove every redundant row, only those that Černikov's rules catch, or none.
    trace
        Keep discarded rows in the derivation even when the run is large. It makes the default
        method "fourier".
    timeout, max_rows
        Raise `LimitExceeded` after this many seconds, or rather than hold more rows at once
        (by default a million).
    progress
        True for a bar, False for silence, or a function that takes each `Progress`. By default a
        long run shows a bar if standard error is a terminal.
    workers, executor
        Spread the linear programs over this many local processes, or over a `concurrent.futures`
        executor or a Dask client. The answer is the same.

    Examples
    --------
    >>> from sympy.abc import a, b, x, y
    >>> projection = eliminate([x + y <= a, x - y >= b, y >= 0, x >= 0], [x, y])
    >>> projection.constraints
    (a >= 0, b <= a)
    >>> projection.multipliers(1)
    {0: 1, 1: 1, 2: 2}
    """
    with limited(timeout, max_rows, progress), parallel(workers, executor):
        statement = posed(constraints, variables, assume)
        options = _options(statement, method, order, redundancy, trace, generic)
        return Projection(Call(statement, options), statement.parameters)


def project(
    constraints: Constraints,
    onto: Symbols,
    *,
    assume: Constraints = (),
    generic: bool = False,
    method: str = "auto",
    order: Symbols | None = None,
    redundancy: str = "minimal",
    trace: bool = False,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
) -> Projection:
    """Eliminate every symbol but those in `onto` and in `assume`. See `eliminate`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> project([x + y <= 4, x - y < 0, x >= 1], x).constraints
    (x >= 1, x < 2)
    """
    with limited(timeout, max_rows, progress), parallel(workers, executor):
        whole, facts = read_statement(constraints), read_statement(assume)
        whole = whole.with_symbols(kept := whole.named(onto, "onto"))
        statement = whole.posed(all_but(whole, kept, facts), facts)
        staying = dict.fromkeys([*kept, *facts.symbols])
        options = _options(statement, method, order, redundancy, trace, generic)
        return Projection(Call(statement, options), tuple(staying))


def simplify(
    constraints: Constraints,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
) -> Projection:
    """The minimal equivalent system, with implicit equalities shown as equations.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> simplify([x <= y, y <= x, x >= 0, x + y >= -1]).constraints
    (Eq(y, x), x >= 0)
    """
    return eliminate(
        constraints,
        (),
        assume=assume,
        timeout=timeout,
        max_rows=max_rows,
        progress=progress,
        workers=workers,
        executor=executor,
    )


def _options(
    statement: Statement,
    method: str,
    order: Symbols | None,
    redundancy: str,
    trace: bool,
    generic: bool,
) -> Options:
    first = () if order is None else statement.named(order, "order")
    for symbol in set(first).difference(statement.variables):
        raise InputError(f"`order` names {symbol}, which is not a variable to eliminate")
    level = one_of(redundancy, get_args(RedundancyLevel), "redundancy")
    if one_of(method, ("auto", "fourier", "hull"), "method") == "hull" and (
        first or level != "minimal"
    ):
        raise InputError(
            '`order` and `redundancy` apply to Fourier steps, which the method "hull" does not '
            'take: leave them out, or use the method "fourier"'
        )
    return Options(method, first, level, bool(trace), bool(generic))
