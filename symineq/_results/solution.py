"""`Solution`: the result of `solve`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._results.call import Call, Computed
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.members import set_of, witness_of
from symineq._results.ranges import Range, SolutionCase, solution_cases
from symineq._runtime.limits import limited
from symineq._solver.decide import solution_through
from symineq._sympy.calls import only_arguments
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.points import point_of
from symineq._sympy.symbols import Symbols, name_of
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


class Solution(Displayed, Computed):
    """The result of `solve`: every solution, as one range after another.

    Within a case, any value in the first range leaves the second nonempty, and so on.
    """

    def __init__(
        self, call: Call, condition: Boolean, cases: tuple[SolutionCase, ...], assumed: Boolean
    ) -> None:
        self._call = call
        self._condition = condition
        self._cases = cases
        self._assumed = assumed

    @property
    def variables(self) -> tuple[sp.Expr, ...]:
        """The variables, in the order of their ranges."""
        return self._call.statement.variables

    @property
    def condition(self) -> Boolean:
        """What the parameters must satisfy for a solution to exist."""
        return self._condition

    @property
    def assumed(self) -> Boolean:
        """What ``generic=True`` took for granted: that some coefficients are not zero."""
        return self._assumed

    @property
    def cases(self) -> tuple[SolutionCase, ...]:
        """Cases that hold every solution once: none if there is never a solution."""
        return tuple(case._replace(ranges=dict(case.ranges)) for case in self._cases)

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
        with limited(*self._call.limits):
            return witness_of(self._cases, may_overlap=self._call.stats["engine"] == "smt")

    def as_expr(self) -> Boolean:
        """The cases and their ranges as one Boolean, equivalent to the input."""
        return any_of(
            all_of([condition, *[allowed.as_expr() for allowed in ranges.values()]])
            for condition, ranges in self.cases
        )

    def _whole_certificate(self) -> Certificate:
        from symineq._results import certifying

        statement = self._call.statement
        return certifying.of_solution(statement, self.assumed, self.condition, self._cases)

    def interval(self, variable: sp.Expr, values: Mapping[Any, Any] | None = None) -> sp.Set:
        """The values of `variable` over the solutions that agree with `values`.

        `values` must fix the parameters, and may fix any other variables.
        """
        from symineq._solver.bounds import range_cells

        if isinstance(variable, str):
            variable = {name_of(each): each for each in self.variables}.get(variable, variable)
        if not isinstance(variable, sp.Expr) or variable not in self.variables:
            raise InputError(f"{variable} is not one of the variables {self.variables}")
        with limited(*self._call.limits):
            given = point_of({} if values is None else values, self._call.statement.symbols)
            given.pop(variable, None)
            fixed = self._call.statement.with_facts().fixed(given)
            free = tuple(symbol for symbol in self.variables if symbol not in given)
            places = only_arguments(fixed.terms)
            for constraint in fixed.constraints:
                needed = constraint.symbols().difference(free, places)
                for symbol in sorted(needed, key=str):
                    raise InputError(f"the parameter {symbol} needs a value")
            table = SymbolTable(fixed.posed(free))
            cells = range_cells(table.query(), table.leaf(variable))
            return set_of(solution_cases(table, cells), variable)

    def sample(self, values: Mapping[Any, Any] | None = None) -> dict[sp.Expr, sp.Expr] | None:
        """An exact solution in simple numbers that agrees with `values`, or None if none does.

        It holds every symbol: parameters without a value are chosen too.
        """
        statement = self._call.statement
        with limited(*self._call.limits):
            given = point_of({} if values is None else values, statement.symbols)
            ordered = statement.with_facts([*statement.parameters, *statement.variables])
            return solution_through(ordered, given)

    def plot(
        self,
        symbols: Symbols | None = None,
        *,
        limits: Mapping[Any, tuple[Any, Any]] | None = None,
        ax: Any = None,
    ) -> Any:
        """Map the cases over the parameters, which `symbols` may reorder. See `System.plot`."""
        from symineq._display.sheets import range_text
        from symineq._display.text import CAPTION
        from symineq._results import pictures

        with limited(*self._call.limits, progress=None):
            regions = [
                (", ".join(range_text(CAPTION, span, ", ") for span in ranges.values()), condition)
                for condition, ranges in self._cases
            ]
            return pictures.draw_map(
                regions, self._call.statement, self.assumed, symbols, limits, ax
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return self.variables == other.variables and self.cases == other.cases

    def __hash__(self) -> int:
        return hash((self.variables, self.condition))

    def __repr__(self) -> str:
        from symineq._display.sheets import solution_text

        return solution_text(self._cases, is_whole=False)

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import condition_lines, solution_sheet

        yield from solution_sheet(style, self._cases)
        yield from condition_lines(style, self.assumed, "assuming")


def solution_of(call: Call) -> Solution:
    from symineq._solver.bounds import nested_bounds

    table = SymbolTable(call.statement)
    query = table.query()
    (condition, cells, assumed), engine = nested_bounds(query, query.variables, call.options)
    cases = solution_cases(table, cells)
    call.finish(engine=engine)
    return Solution(call, table.boolean(condition), cases, table.boolean(assumed))
