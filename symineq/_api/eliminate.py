"""`eliminate`, `project` and `simplify`."""

from time import perf_counter
from typing import Any

import sympy as sp

from symineq._api.arguments import one_of, pose, with_symbols
from symineq._model.query import Query
from symineq._results.projection import Projection
from symineq._results.system import Constraints, System
from symineq._runtime.limits import ProgressOption, limited
from symineq._runtime.parallel import parallel
from symineq._sympy.symbols import Symbols, symbol_list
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
        Eliminate one variable at a time, or grow the shadow by linear programs, which suits many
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
    >>> shadow = eliminate([x + y <= a, x - y >= b, y >= 0, x >= 0], [x, y])
    >>> shadow.constraints
    (a >= 0, b <= a)
    >>> shadow.multipliers(1)
    {0: 1, 1: 1, 2: 2}
    """
    with limited(timeout, max_rows, progress), parallel(workers, executor):
        question = pose(constraints, symbol_list(variables, "variables"), assume)
        return _projection(question, question.parameters, method, order, redundancy, trace, generic)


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
        kept, assume = symbol_list(onto, "onto"), System(assume)
        system = with_symbols(System(constraints), kept)
        staying = dict.fromkeys([*kept, *assume.symbols])
        variables = [symbol for symbol in system.symbols if symbol not in staying]
        question = pose(system, variables, assume)
        return _projection(question, tuple(staying), method, order, redundancy, trace, generic)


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


def _projection(
    question: Query,
    kept: tuple[sp.Expr, ...],
    method: str,
    order: Symbols | None,
    redundancy: str,
    trace: bool,
    generic: bool,
) -> Projection:
    from symineq._parametric.elimination import Options
    from symineq._polyhedra.fourier.rounds import METHODS
    from symineq._polyhedra.project import LEVELS
    from symineq._solver.classify import shadow_of

    start = perf_counter()
    first = () if order is None else symbol_list(order, "order")
    for symbol in set(first).difference(question.variables):
        raise InputError(f"`order` names {symbol}, which is not a variable to eliminate")
    options = Options(
        first,
        one_of(redundancy, LEVELS, "redundancy"),
        trace,
        generic,
        one_of(method, METHODS, "method"),
    )
    if options.method == "hull" and (first or options.redundancy != "minimal"):
        raise InputError('`order` and `redundancy` are for Fourier steps, and "hull" takes none')
    shadow = shadow_of(question, options)
    projection = Projection(question, kept, shadow)
    shadow.stats.update(output_rows=len(projection), seconds=perf_counter() - start)
    return projection
