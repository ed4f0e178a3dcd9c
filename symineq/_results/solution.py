"""`solve`: the feasibility condition, and nested ranges by back-substitution."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.arguments import pose
from symineq._linalg.intervals import Interval
from symineq._lp.feasibility import is_feasible
from symineq._lp.sampling import column_range
from symineq._model.query import Query
from symineq._results.displayed import Displayed, brief, whole
from symineq._results.ranges import Range, SolutionCase
from symineq._results.system import Constraints
from symineq._results.wording import constraint_text
from symineq._runtime.limits import ProgressOption, limited
from symineq._solver.points import fixed, solution_through
from symineq._sympy.expressions import all_of, any_of, first_of, piecewise
from symineq._sympy.members import set_of, witness_of
from symineq._sympy.numbers import to_sympy
from symineq._sympy.substitution import point_of
from symineq._sympy.symbols import Symbols, symbol_list
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._solver.bounds import NestedBounds


class Solution(Displayed):
    """The result of `solve`: every solution, as one range after another.

    Within a case, any value in the first range leaves the second nonempty, and so on.
    """

    def __init__(self, question: Query, triangles: "NestedBounds") -> None:
        self._question = question
        self._triangles = triangles

    @property
    def variables(self) -> tuple[sp.Expr, ...]:
        """The variables, in the order of their ranges."""
        return self._question.variables

    @property
    def condition(self) -> Boolean:
        """What the parameters must satisfy for a solution to exist."""
        return self._triangles.condition

    @property
    def assumed(self) -> Boolean:
        """What ``generic=True`` took for granted: that some coefficients are not zero."""
        return self._triangles.assumed

    @property
    def cases(self) -> tuple[SolutionCase, ...]:
        """Cases that hold every solution once: none if there is never a solution."""
        return tuple(case._replace(ranges=dict(case.ranges)) for case in self._triangles.cases)

    @property
    def ranges(self) -> dict[sp.Expr, Range]:
        """The `Range` of each variable, if there is one case; empty if there is none."""
        cases = self.cases
        if len(cases) > 1:
            raise InputError(f"the solution has {len(cases)} cases, each with ranges: see `.cases`")
        return cases[0].ranges if cases else {}

    @property
    def witness(self) -> dict[sp.Expr, sp.Expr] | None:
        """One solution in terms of the parameters, valid wherever `condition` holds."""
        found = [(witness_of(case), case.condition) for case in self.cases]
        if not found:
            return None
        if len(found) > 1 and self._question.is_logical:
            # These conditions may overlap, so the order of the pieces has to be kept.
            return {
                v: first_of((point[v], where) for point, where in found) for v in self.variables
            }
        return {v: piecewise((point[v], where) for point, where in found) for v in self.variables}

    def as_expr(self) -> Boolean:
        """The cases and their ranges as one Boolean, equivalent to the input."""
        return any_of(
            all_of([condition, *[allowed.as_expr() for allowed in ranges.values()]])
            for condition, ranges in self.cases
        )

    def interval(self, variable: sp.Expr, values: Mapping[Any, Any] | None = None) -> sp.Set:
        """The values of `variable` over the solutions that agree with `values`.

        `values` must fix the parameters, and may fix any other variables.
        """
        if variable not in self.variables:
            raise InputError(f"{variable} is not one of the variables {self.variables}")
        given = point_of(values or {}, self._question.system.symbols)
        given.pop(variable, None)
        with limited():
            system = fixed(self._question.with_facts(), given)
            free = tuple(symbol for symbol in self.variables if symbol not in given)
            for entry in system._entries:
                for symbol in sorted(entry.symbols().difference(free), key=str):
                    raise InputError(f"the parameter {symbol} needs a value")
            return _values_of(pose(system, free, ()), variable)

    def sample(self, values: Mapping[Any, Any] | None = None) -> dict[sp.Expr, sp.Expr] | None:
        """An exact solution in simple numbers that agrees with `values`, or None if none does.

        It holds every symbol: parameters without a value are chosen too.
        """
        question = self._question
        given = point_of(values or {}, question.system.symbols)
        with limited():
            ordered = question.with_facts([*question.parameters, *question.variables])
            return solution_through(ordered, given)

    def plot(
        self,
        symbols: Symbols | None = None,
        *,
        limits: Mapping[Any, tuple[Any, Any]] | None = None,
        ax: Any = None,
    ) -> Any:
        """Map the cases over the parameters, which `symbols` may reorder. See `System.plot`."""
        from symineq._results.pictures import plot_solution

        return plot_solution(self, symbols, limits, ax)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return self.variables == other.variables and self.cases == other.cases

    def __hash__(self) -> int:
        return hash((self.variables, self.condition))

    def __repr__(self) -> str:
        return self._text(is_whole=False)

    def _text(self, is_whole: bool) -> str:
        from symineq._display.abridging import listed

        each, show = (_each, whole) if is_whole else (listed, brief)

        def block(case: SolutionCase) -> str:
            lines = each(list(case.ranges.values()), lambda allowed: allowed._text(show))
            if case.condition is not sp.true:
                parts = sorted(sp.And.make_args(case.condition), key=reading_order)
                lines.append(
                    "when " + " and ".join(each(parts, lambda p: constraint_text(p, show)))
                )
            return "\n".join(lines) or "always true"

        return "\nor\n".join(each(self.cases, block)) or "no solution"


def _each(items: Sequence[Any], show: Callable[[Any], str]) -> list[str]:
    return list(map(show, items))


def reading_order(part: Boolean) -> tuple[int, list[str], str]:
    return len(part.free_symbols), sorted(map(str, part.free_symbols)), brief(part)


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
    from symineq._solver.classify import triangles_of

    with limited(timeout, max_rows, progress):
        question = pose(constraints, symbol_list(variables, "variables"), assume)
        return Solution(question, triangles_of(question, question.variables, generic))


def _values_of(question: Query, variable: sp.Expr) -> sp.Set:
    from symineq._solver.classify import triangles_of

    if question.is_linear and not question.nonlinear_terms:
        encoding, _ = question.encode()
        if not is_feasible(encoding.rows):
            return sp.S.EmptySet
        return _as_set(column_range(encoding.rows, encoding.position[variable]))
    cases = triangles_of(question, [variable]).cases
    return sp.Union(*[set_of(ranges[variable]) for _, ranges in cases])


def _as_set(interval: Interval) -> sp.Set:
    lower, upper = interval
    return sp.Interval(
        to_sympy(lower.value) if lower else -sp.oo,
        to_sympy(upper.value) if upper else sp.oo,
        not lower or lower.is_open,
        not upper or upper.is_open,
    )
