"""`Projection`: a system that knows where it came from."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.answers import Shadow
from symineq._model.query import Query
from symineq._results.cases import Branch, Case
from symineq._results.certificate import Certificate
from symineq._results.system import System, system_of
from symineq._runtime.limits import limited
from symineq._solver.points import find_solution, solution_through
from symineq._sympy.constraints import Label
from symineq._sympy.substitution import point_of
from symineq._sympy.symbols import symbols_in
from symineq.errors import InputError


class Projection(System):
    """The result of `eliminate`, `project` and `simplify`.

    Its `constraints` are minimal, with equations first. There are none if the shadow is the whole
    space, the one constraint `false` if it is empty, and one `Or` if it has several cases.
    Where those would run to dozens, it has instead one short `Or` for each way to be infeasible.
    """

    def __init__(self, question: Query, symbols: tuple[sp.Expr, ...], shadow: Shadow) -> None:
        self._question = question
        self._symbols = symbols
        self._entries = tuple(shadow.entries)
        self._shadow = shadow._replace(entries=())

    @property
    def _is_false(self) -> bool:
        return any(part.is_contradiction for entry in self._entries for part in entry.parts)

    @cached_property
    def _is_empty(self) -> bool:
        if self._is_false or self._shadow.is_settled:
            return self._is_false
        with limited():
            facts = [entry.as_expr() for entry in self._question.assumptions] + [self.assumed]
            return find_solution(System([*facts, *self.constraints])) is None

    @property
    def is_empty(self) -> bool:
        """Whether no values of the symbols satisfy the constraints and what was assumed.

        With nonlinear conditions this may raise `Undecided`.
        """
        return self._is_empty

    def __bool__(self) -> bool:
        """Whether the shadow has a point. By length alone, the whole space would be false."""
        return not self.is_empty

    @property
    def cases(self) -> tuple[Case, ...]:
        """Cases with disjoint conditions that cover the shadow: none if it is `false`."""
        if self._shadow.cases is not None:
            return self._shadow.cases()
        return () if self._is_false else (Case(sp.true, self.constraints),)

    @property
    def _parametric_cases(self) -> tuple[Case, ...]:
        """`cases`, if symbolic coefficients led to several. Those of a union cost a search."""
        if self._shadow.cases is None or self._shadow.stats["method"] == "cubes":
            return ()
        return cases if len(cases := self.cases) > 1 else ()

    @property
    def branches(self) -> tuple[Branch, ...]:
        """The paths that the elimination took, with multipliers, before they were merged."""
        return self._shadow.origin.branches()

    @property
    def assumed(self) -> Boolean:
        """What ``generic=True`` took for granted: that some coefficients are not zero."""
        return self._shadow.assumed

    @property
    def stats(self) -> dict[str, Any]:
        """What the run did: its method, its counts of rows and steps, and its seconds."""
        return dict(self._shadow.stats)

    @property
    def derivation(self) -> Any:
        """A new `networkx.DiGraph` with an edge from each row to every row derived from it.

        Nodes are numbers from 0, inputs first, with the attributes ``constraint``, ``label``,
        ``rule``, ``step``, ``eliminated``, ``history``, ``discarded`` and ``output``. A row is the
        sum of its parents, each times its edge's ``weight``.
        """
        return self._shadow.origin.graph()

    @property
    def certificate(self) -> Certificate | None:
        """Multipliers that show each constraint to follow; None if the answer rests on cases."""
        return self._shadow.origin.certificate()

    def multipliers(self, index: int, *, reverse: bool = False) -> dict[Label, sp.Expr]:
        """How the inputs add up to ``constraints[index]``, as ``{label: multiplier}``.

        Each inequality counts as ``lesser - greater`` and each equation as ``lhs - rhs``. Only
        equations get negative multipliers. An equation of the output is proved as ``lhs <= rhs``,
        and with ``reverse=True`` as ``rhs <= lhs``.
        """
        try:
            entry = self._entries[index]
        except (IndexError, TypeError):
            raise InputError(f"there is no constraint {index!r} among {len(self)}") from None
        if reverse and not isinstance(entry.as_expr(), sp.Eq):
            raise InputError(f"constraint {index} is no equation, so it has no reverse")
        return self._shadow.origin.output_multipliers(index, -1 if reverse else 1)

    def explain(self) -> str:
        """The derivation as text: each row beside the sum of inputs that gives it."""
        return self._shadow.origin.explain()

    def plot_derivation(self, *, ax: Any = None) -> Any:
        """Draw `derivation` in layers. Needs the `plot` extra; returns the matplotlib Axes."""
        from symineq._display.plots.graphs import paint_derivation
        from symineq._results.pictures import named_derivation

        return paint_derivation(named_derivation(self), ax)

    def to_dot(self) -> str:
        """`derivation` in the DOT language of Graphviz."""
        from symineq._display.derivation import dot_of
        from symineq._results.pictures import named_derivation

        return dot_of(named_derivation(self))

    def lift(self, point: Mapping[Any, Any]) -> dict[sp.Expr, sp.Expr]:
        """Extend a point of the shadow to a solution of the input, in simple numbers.

        Raises
        ------
        InputError
            If the point is outside the shadow, or lacks a value that the shadow depends on.
        """
        given = point_of(point, self.symbols)
        terms = {term for entry in self._entries for term in entry.terms()}.difference(given)
        for symbol in sorted(set().union(*map(symbols_in, terms)).difference(given), key=str):
            raise InputError(f"the point has no value for {symbol}")
        with limited():
            if (solution := solution_through(self._question.with_facts(), given)) is not None:
                return solution
            for entry in self._entries:
                if solution_through(system_of([entry]), given) is None:
                    raise InputError(
                        f"the point is outside the shadow: it violates {entry.as_expr()}"
                    )
        raise InputError("the point violates what was assumed")
