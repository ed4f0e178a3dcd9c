"""The shape of a polyhedron: its implicit equalities, affine hull and dimension."""

from contextlib import suppress

from symineq._api.arguments import encode_whole, one_of
from symineq._api.irrational import Polyhedron
from symineq._linalg.rows import Row
from symineq._lp.feasibility import is_feasible
from symineq._model.constraints import Label
from symineq._model.encoding import Encoding
from symineq._polyhedra.derivation import Contradiction, Derivation
from symineq._polyhedra.equalities import separate_equalities, tight_rows
from symineq._polyhedra.uniqueness import rank_of
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.limits import ProgressOption, TooManyRows, limited
from symineq._runtime.notices import warn
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import unit_scaled
from symineq._sympy.statement import Statement

# Past this many rows, a few linear programs are quicker than finishing the elimination.
_MOST_ELIMINATED_ROWS = 300


def implicit_equalities(
    constraints: Constraints,
    *,
    method: str = "auto",
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> tuple[Label, ...]:
    """The labels of the inequalities that every solution meets with equality.

    If there is no solution, that is all of them.

    Parameters
    ----------
    method : {"auto", "fourier", "lp"}
        Read them from the derivation, as the ancestors of ``0 <= 0``, or find them by linear
        programs. The default does the first unless the rows become too many.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> implicit_equalities({"x": x >= 0, "y": y >= 0, "sum": x + y <= 0, "cap": x <= 1})
    ('x', 'y', 'sum')
    """
    with limited(timeout, max_rows, progress):
        one_of(method, ("auto", "fourier", "lp"), "method")
        if irrational := Polyhedron.of(statement := read_statement(constraints).in_space()):
            if method == "fourier":
                warn("`method` has no effect on a problem with algebraic numbers")
            return irrational.implicit_equalities()
        encoding = encode_whole(statement)
        tight = _tight_rows(encoding.rows, method)
        return tuple(
            label
            for index, (label, row) in enumerate(zip(encoding.labels, encoding.rows, strict=True))
            if not row.is_equation and (tight is None or index in tight)
        )


def _tight_rows(rows: list[Row], method: str) -> set[int] | None:
    from symineq._polyhedra.implicit import tight_rows_by_elimination

    if method == "fourier":
        return tight_rows_by_elimination(rows)
    if method == "auto" and len(rows) < _MOST_ELIMINATED_ROWS:
        with suppress(TooManyRows), limited(max_rows=_MOST_ELIMINATED_ROWS):
            return tight_rows_by_elimination(rows)
    return tight_rows(rows) if is_feasible(rows) else None


def affine_hull(
    constraints: Constraints,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> System:
    """Independent equations for the smallest affine subspace that contains every solution.

    If there is no solution, the result is the one constraint `false`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> affine_hull([x <= y, y <= x, x >= 0])
    System([Eq(y, x)])
    """
    with limited(timeout, max_rows, progress):
        if irrational := Polyhedron.of(statement := read_statement(constraints).in_space()):
            return irrational.affine_hull()
        encoding = encode_whole(statement)
        equations = _equations(encoding)
        rows = [Row((), -1)] if equations is None else equations
        entries = [
            SympyConstraint(i, (unit_scaled(encoding.linear(r))[0],)) for i, r in enumerate(rows)
        ]
        return system_of(Statement(tuple(entries), encoding.columns))


def dimension(
    constraints: Constraints,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> int:
    """The dimension of the solution set in the space of all its symbols; -1 if it is empty.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> dimension([x <= y, y <= x, x >= 0])
    1
    """
    with limited(timeout, max_rows, progress):
        irrational = Polyhedron.of(statement := read_statement(constraints).in_space())
        equations = irrational.equations() if irrational else _equations(encode_whole(statement))
        return -1 if equations is None else len(statement.symbols) - len(equations)


def _equations(encoding: Encoding) -> list[Row] | None:
    derivation = Derivation(encoding.rows)
    try:
        hull = separate_equalities(derivation, derivation.inputs, ())
    except Contradiction:
        return None
    return sorted((node.row for node in hull.equations), key=lambda row: row.terms[-1][0])


def is_strongly_solvable(
    constraints: Constraints,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> bool:
    """Whether the system has a solution whatever its right-hand sides are.

    For inequalities alone, this says that the set contains balls of every radius.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> is_strongly_solvable([x >= 1, y >= x]), is_strongly_solvable([x >= 1, x <= 2])
    (True, False)
    """
    with limited(timeout, max_rows, progress):
        if irrational := Polyhedron.of(statement := read_statement(constraints).in_space()):
            return irrational.is_strongly_solvable()
        rows = encode_whole(statement).rows
        # No multipliers may cancel the left-hand sides: the equations are independent, and some
        # direction within them enters every inequality.
        equations = [row for row in rows if row.is_equation]
        entering = [Row(r.terms, 0, "==") if r.is_equation else Row(r.terms, -1) for r in rows]
        return rank_of(equations) == len(equations) and is_feasible(entering)
