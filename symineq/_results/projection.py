"""`Projection`: a system that knows where it came from."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.constraints import Label
from symineq._results.branches import CaseRecord, case_record
from symineq._results.call import Call, Computed, lazy
from symineq._results.cases import Branch, Case, cases_of
from symineq._results.certificate import Certificate
from symineq._results.derivations import NumericRecord, graph_of
from symineq._results.system import System
from symineq._runtime.limits import TooManyRows, limited, without_collection
from symineq._solver.decide import solution_through
from symineq._sympy.constraints import SympyConstraint, read_constraints
from symineq._sympy.expressions import all_of, relational_of
from symineq._sympy.points import point_of
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.symbols import Symbols, may_coincide, symbols_in
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style
    from symineq._solver.conjunctions import Projected


class Projection(System, Computed):
    """The result of `eliminate`, `project` and `simplify`.

    Its `constraints` are minimal, with equations first. There are none if it is the whole space,
    the one constraint `false` if it is empty, and one `Or` if it is a union. With symbolic
    coefficients it has instead one `Or` for each way to be infeasible, where that is shorter.
    """

    def __init__(self, call: Call, symbols: tuple[sp.Expr, ...]) -> None:
        self._call = call
        table, answer = self._answer
        if (run := answer.linear_pass) is None:
            members = map(table.boolean, answer.members)
            constraints = read_constraints([member for member in members if member is not sp.true])
        else:
            encoding, derivation = run.encoding, run.derivation
            terms = [table.term(column) for column in encoding.columns]
            gone = [encoding.position[variable] for variable in run.eliminated]
            traced = derivation.traced or ()
            record = NumericRecord(encoding, terms, derivation.inputs, run.outputs, traced, gone)
            vars(self)["_record"] = record
            constraints = _output_rows(record)
        self._statement = Statement(tuple(constraints), symbols)
        self._assumed = table.boolean(answer.assumed)
        self._has_cases = answer.cases is not None
        if self._is_false or (answer.is_emptiness_decided and not may_coincide(symbols)):
            vars(self)["is_empty"] = self._is_false
        call.finish(**answer.stats, output_rows=len(self))

    @lazy
    def _answer(self) -> "tuple[SymbolTable, Projected]":
        from symineq._solver.project import project

        table, options = SymbolTable(self._call.statement), self._call.options
        query = table.query(declared_as_facts=bool(table.statement.variables))
        return table, project(query, options._replace(order=(*map(table.leaf, options.order),)))

    @lazy
    def _record(self) -> NumericRecord | CaseRecord | None:
        if self._call.stats["method"] == "cubes":
            return None
        table, answer = self._answer
        work = answer.case_tree
        return None if work is None else case_record(table, work, self.constraints)

    @property
    def _derived(self) -> NumericRecord | CaseRecord:
        if self._record is None:
            raise InputError(
                "this answer has no derivation, since its problem has Boolean structure or integers"
            )
        return self._record

    @property
    def _is_false(self) -> bool:
        return any(
            row.is_contradiction for each in self._statement.constraints for row in each.parts
        )

    @lazy
    def is_empty(self) -> bool:
        """Whether no values of the symbols satisfy the constraints and what was assumed.

        With nonlinear conditions this may raise `Undecided`.
        """
        return (
            solution_through(statement_of([*self._facts, *self._statement.constraints]), {}) is None
        )

    def __bool__(self) -> bool:
        """Whether the projection has a point. By length alone, the whole space would be false."""
        return not self.is_empty

    @lazy
    def cases(self) -> tuple[Case, ...]:
        """Cases with disjoint conditions that cover the projection: none if it is `false`."""
        if not self._has_cases:
            return () if self._is_false else (Case(sp.true, self.constraints),)
        table, answer = self._answer
        return cases_of(table, answer.all_cases())

    def as_expr(self) -> Boolean:
        """The answer in the shorter normal form. Unlike `cases`, its pieces may overlap."""
        return super().as_expr() if self._clauses is None else self._clauses

    @lazy
    def _clauses(self) -> Boolean | None:
        """A union of linear pieces as a conjunction of clauses, if that is shorter."""
        table, answer = vars(self).get("_answer") or (None, None)
        with suppress(TooManyRows):
            if table and answer and answer.clauses and (clauses := answer.clauses()) is not None:
                return all_of(map(table.boolean, clauses))
        return None

    @property
    def _parametric_cases(self) -> tuple[Case, ...]:
        """`cases`, if symbolic coefficients led to several. Those of a union cost a search."""
        if not self._has_cases or self._call.stats["method"] == "cubes":
            return ()
        return cases if len(cases := self.cases) > 1 else ()

    @lazy
    def branches(self) -> tuple[Branch, ...]:
        """The paths that the elimination took, with multipliers, before they were merged."""
        return self._derived.branches()

    @property
    def assumed(self) -> Boolean:
        """What ``generic=True`` took for granted: that some coefficients are not zero."""
        return self._assumed

    @property
    def derivation(self) -> Any:
        """A new `networkx.DiGraph` with an edge from each row to every row derived from it.

        Nodes are numbers from 0, inputs first, with the attributes ``constraint``, ``label``,
        ``rule``, ``step``, ``eliminated``, ``history``, ``discarded`` and ``output``. A row is the
        sum of its parents, each times its edge's ``weight``.
        """
        with limited(*self._call.limits):
            return graph_of(self._derived.rows())

    @lazy
    def certificate(self) -> Certificate | None:
        """Multipliers that show each constraint to follow; None if the answer rests on cases."""
        return None if self._has_cases or self._record is None else self._record.certificate()

    def _whole_certificate(self) -> Certificate:
        from symineq._results import certifying

        record = vars(self).get("_record")
        sources = record.sources() if isinstance(record, NumericRecord) else {}
        answer = self._statement.constraints
        return certifying.of_projection(self._call.statement, self.assumed, answer, sources)

    def multipliers(self, index: int, *, reverse: bool = False) -> dict[Label, sp.Expr]:
        """How the inputs add up to ``constraints[index]``, as ``{label: multiplier}``.

        Each inequality counts as ``lesser - greater`` and each equation as ``lhs - rhs``. Only
        equations get negative multipliers. An equation of the output is proved as ``lhs <= rhs``,
        and with ``reverse=True`` as ``rhs <= lhs``.
        """
        try:
            wanted = self._statement.constraints[index].as_expr()
        except (IndexError, TypeError, AttributeError):
            raise InputError(
                f"there is no constraint {index!r}: the projection has {len(self)}, numbered from 0"
            ) from None
        if reverse and not isinstance(wanted, sp.Eq):
            raise InputError(f"constraint {index} is not an equation, so it has no reverse")
        with limited(*self._call.limits):
            return self._derived.multipliers(index, -1 if reverse else 1)

    def explain(self) -> str:
        """The derivation as text: each row beside the sum of inputs that gives it."""
        from symineq._display.explanations import cubes_text

        with limited(*self._call.limits):
            if self._record is not None:
                return self._record.explain()
            given = [constraint.as_expr() for constraint in self._call.statement.constraints]
            return cubes_text(given, self.constraints)

    def plot_derivation(self, *, ax: Any = None) -> Any:
        """Draw `derivation` in layers. Needs the `plot` extra; returns the matplotlib Axes."""
        from symineq._display.plots.graphs import paint_derivation

        with limited(*self._call.limits):
            return paint_derivation(self.derivation, ax)

    def to_dot(self) -> str:
        """`derivation` in the DOT language of Graphviz."""
        from symineq._display.derivation import dot_of

        with limited(*self._call.limits):
            return dot_of(self.derivation)

    def lift(self, point: Mapping[Any, Any]) -> dict[sp.Expr, sp.Expr]:
        """Extend a point of the projection to a solution of the input, in simple numbers.

        Raises
        ------
        InputError
            If the point is outside the projection, or lacks a value that it depends on.
        """
        with limited(*self._call.limits):
            given, constraints = point_of(point, self.symbols), self._statement.constraints
            terms = {term for each in constraints for term in each.terms()}.difference(given)
            for symbol in sorted(set().union(*map(symbols_in, terms)).difference(given), key=str):
                raise InputError(f"the point has no value for {symbol}")
            if (solution := solution_through(self._call.statement.with_facts(), given)) is not None:
                return solution
            for each in constraints:
                if solution_through(statement_of([each]), given) is None:
                    raise InputError(
                        f"the point is outside the projection: it violates {each.as_expr()}"
                    )
        raise InputError("the point violates what was assumed")

    @property
    def _facts(self) -> tuple[SympyConstraint, ...]:
        generic = [] if self.assumed is sp.true else read_constraints({"generic": self.assumed})
        return (*self._call.statement.assumptions, *generic)

    @property
    def _limits(self) -> tuple[Any, ...]:
        return self._call.limits

    def _sorted(
        self, constraints: list[SympyConstraint], symbols: Sequence[sp.Expr]
    ) -> list[SympyConstraint]:
        from symineq._results.arrangement import reading_order

        return sorted(constraints, key=lambda constraint: reading_order(constraint, symbols))

    def _plot(self, symbols: Symbols | None, limits: object, ax: Any) -> Any:
        from symineq._results import pictures

        with limited(*self._call.limits):
            axes = pictures.axes_of(self.symbols, self.constraints, symbols, ax)
            if not symbols_in(whole := System.as_expr(self)).issubset(axes):
                return super()._plot(axes, limits, ax)
            cases = self._parametric_cases
            is_plain = all(symbols_in(all_of([when, *rest])).issubset(axes) for when, rest in cases)
            regions = pictures.captioned(cases if is_plain else (), whole)
            return pictures.draw(regions, self._facts, axes, limits, ax)

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display import sheets

        if self._is_false:
            yield style.words("no solution")
        else:
            yield from sheets.system_sheet(style, self._statement.constraints, is_collected=True)
        yield from sheets.condition_lines(style, self.assumed, "assuming")


System._simplified = lambda statement: Projection(Call(statement), statement.symbols)


@without_collection()
def _output_rows(record: NumericRecord) -> list[SympyConstraint]:
    """A row with a function in it is read again from SymPy, which adds the function's domain."""
    rows = [record.shown(node)[0] for node in record.outputs]
    if record.is_plain:
        return [SympyConstraint(index, (row,)) for index, row in enumerate(rows)]
    return read_constraints(map(relational_of, rows))
