"""`b_rule` and `lexicographic_simplex`: two pivot rules for ``A x <= b, x >= 0``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symineq._display.style import Sheet, Style
from symineq._lp.classical.b_rule import least_index
from symineq._lp.classical.dictionary import (
    CONSTANT,
    Pivot,
    PivotRule,
    Problem,
    basic_point,
    coefficient,
    solve_nonnegative,
)
from symineq._lp.classical.lexicographic import lexicographic
from symineq._lp.tableau import Tableau
from symineq._results.displayed import Displayed
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import numbered_symbols
from symineq.methods._conversion import (
    Vector,
    answer_fields,
    certificate_of,
    read_problem,
    vector_of,
)
from symineq.methods._result import Replay, Result
from symineq.methods._tableaux import TableauStep, labels


@dataclass(frozen=True, repr=False)
class DictionaryStep(Displayed):
    """The basic variables in terms of the cobasic ones.

    With n columns, the variables are ``x1`` to ``xn``, and the slacks take the numbers after n.

    Attributes
    ----------
    basic, cobasic : tuple of Symbol
        The variables on the left and on the right of the equations.
    entries : tuple of tuples
        For each basic variable its constant, then its coefficients.
    leaving, entering : Symbol or None
        The next pivot. With no `entering`, the row of `leaving` is the contradiction.
    point : tuple
        x when the cobasic variables are zero.
    """

    basic: tuple[sp.Symbol, ...]
    cobasic: tuple[sp.Symbol, ...]
    entries: tuple[Vector, ...]
    leaving: sp.Symbol | None
    entering: sp.Symbol | None
    point: Vector

    @property
    def equations(self) -> dict[sp.Symbol, sp.Expr]:
        """Each basic variable's expression."""
        return {
            variable: sp.Add(constant, *map(sp.Mul, coefficients, self.cobasic))
            for variable, (constant, *coefficients) in zip(self.basic, self.entries, strict=True)
        }

    def _sheet(self, style: Style) -> Sheet:
        return style.dictionary(self.basic, self.cobasic, self.entries)


def b_rule(
    A: Any,
    b: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Result:
    """Solve ``A x <= b, x >= 0`` by the least-index rule of Avis and Kaluzny.

    Each step is a `DictionaryStep`. Multipliers y have ``y >= 0``, ``y A >= 0`` and ``y b < 0``.

    Examples
    --------
    >>> result = b_rule([[-1, -2], [1, 0]], [-4, 2])
    >>> result.point
    (2, 1)
    >>> print(result.steps[1])
    x1 =  4 - 2x2 + x3
    x4 = -2 + 2x2 - x3
    """
    with limited(timeout, max_rows, progress):
        return _solve(read_problem(A, b), least_index, _dictionaries)


def lexicographic_simplex(
    A: Any,
    b: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Result:
    """Solve ``A x <= b, x >= 0`` by Gale's method, for the lexicographically least solution.

    Each step is a `TableauStep`. Multipliers y have ``y >= 0``, ``y A >= 0`` and ``y b < 0``.

    Examples
    --------
    >>> lexicographic_simplex([[-1, -2], [1, 0]], [-4, 2]).point
    (0, 2)
    """
    with limited(timeout, max_rows, progress):
        return _solve(read_problem(A, b), lexicographic, _tableaux)


def _solve(problem: Problem, rule: PivotRule, record: Callable[[Problem], list[Any]]) -> Result:
    answer = solve_nonnegative(problem, rule)
    signs = [{column: -1} for column in range(problem.width)]
    signed = Problem([*problem.forms, *signs], [*problem.bounds, *[0] * len(signs)], problem.width)
    return Result(
        **answer_fields(problem, answer),
        certificate=certificate_of(signed, "<=", answer),
        _replay=Replay(record, problem),
    )


def _dictionaries(problem: Problem) -> list[DictionaryStep]:
    width = problem.width
    names: dict[int | None, sp.Symbol] = dict(
        enumerate(numbered_symbols(width + len(problem.forms)))
    )
    steps = []

    def watch(tableau: Tableau, pivot: Pivot | None) -> None:
        basic = sorted(tableau.rows)
        cobasic = [variable for variable in range(len(names)) if variable not in tableau.rows]
        leaving, entering = pivot or (None, None)
        steps.append(
            DictionaryStep(
                tuple(names[variable] for variable in basic),
                tuple(names[variable] for variable in cobasic),
                tuple(
                    tuple(to_sympy(tableau.entry(row, column)) for column in [CONSTANT, *cobasic])
                    for row in basic
                ),
                names.get(leaving),
                names.get(entering),
                vector_of(basic_point(tableau, width), width),
            )
        )

    solve_nonnegative(problem, least_index, watch)
    return steps


def _tableaux(problem: Problem) -> list[TableauStep]:
    height, width = len(problem.forms), problem.width
    names = dict(enumerate(["e0", *labels("e", width), *labels("a", height)], start=CONSTANT))
    columns = [*range(width, width + height), *range(width)]
    basis = [CONSTANT, *range(width)]
    steps = []

    def watch(tableau: Tableau, pivot: Pivot | None) -> None:
        rows, place = list(basis), None
        if pivot and pivot.entering is not None:
            place = basis.index(pivot.entering), columns.index(pivot.leaving)
            basis[place[0]] = pivot.leaving
        steps.append(
            TableauStep(
                tuple(names[row] for row in rows),
                tuple(names[column] for column in columns),
                tuple(
                    tuple(to_sympy(coefficient(tableau, column, row)) for column in columns)
                    for row in rows
                ),
                place,
                vector_of(basic_point(tableau, width), width),
            )
        )

    solve_nonnegative(problem, lexicographic, watch)
    return steps
