"""The record of a case tree, read as branches with multipliers, a graph or a text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.constraints import Label
from symineq._results.cases import Branch
from symineq._solver.decide import is_refuted
from symineq._sympy.constraints import SympyConstraint, read_constraints
from symineq._sympy.evidence import DerivedRow
from symineq._sympy.expressions import any_of, comparison_of, relational_of
from symineq._sympy.statement import statement_of
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._parametric.elimination import ParametricElimination


@dataclass(frozen=True)
class CaseRecord:
    """`constraints` are those of the tidy answer, which holds under `assumptions`."""

    derived: list[DerivedRow]
    paths: tuple[Branch, ...]
    constraints: tuple[Boolean, ...]
    assumptions: tuple[SympyConstraint, ...]

    def multipliers(self, index: int, sign: int) -> dict[Label, sp.Expr]:
        """Those of a row of the one branch, divided by the factors that tidying took out."""
        wanted = self.constraints[index]
        if len(self.paths) == 1 and wanted.is_Relational:
            for row, weights in zip(*self.paths[0][1:], strict=True):
                if _kind(row) == _kind(wanted) and _excess(row) != 0:
                    ratio = sp.cancel(_excess(wanted) / _excess(row))
                    if self._is_factor(1 / ratio, row):
                        return {label: sp.factor(sign * ratio * w) for label, w in weights.items()}
        raise InputError(
            f"{wanted} comes from an analysis of cases, not from one sum: "
            "`.branches` has the multipliers for each case"
        )

    def branches(self) -> tuple[Branch, ...]:
        return self.paths

    def certificate(self) -> None:
        return None

    def rows(self) -> list[DerivedRow]:
        return self.derived

    def explain(self) -> str:
        from symineq._display.explanations import branches_text

        inputs = [row for row in self.derived if row.rule == "input"]
        return branches_text(inputs, self.paths, self.constraints, self._union)

    def _union(self, conditions: Sequence[Boolean]) -> Boolean:
        from symineq._solver.project import simplified

        if len(conditions) == 1:
            return conditions[0]
        table = SymbolTable(statement_of((), ()).posed((), statement_of(self.assumptions)))
        return table.boolean(simplified([table.formula(any_of(conditions))], table.query().facts))

    def _is_factor(self, factor: sp.Expr, row: Boolean) -> bool:
        """Whether it is a polynomial that a row may be divided by in the one branch."""
        if not sp.denom(factor).is_number:
            return False
        wrong = sp.Rel(factor, 0, "==" if row.rel_op == "==" else "<=", evaluate=False)
        condition, rows, _ = self.paths[0]
        constraints = [*read_constraints([condition, *rows, wrong]), *self.assumptions]
        statement = statement_of(constraints)._replace(assumptions=self.assumptions)
        return is_refuted(SymbolTable(statement).query())


def case_record(
    table: SymbolTable, work: "ParametricElimination", constraints: tuple[Boolean, ...]
) -> CaseRecord:
    from symineq._parametric.derivation import derivation_of

    labels, parts = work.linear.encoding.labels, work.linear.encoding.parts
    steps, paths = derivation_of(work)
    branches = []
    users: dict[int, list[Boolean]] = {}
    for condition, ancestors, last, sums in paths:
        weights = tuple({labels[k]: table.expression(w) for k, w in s.items()} for s in sums)
        shown = tuple(comparison_of(table.linear(row)) for row in last)
        branches.append(Branch(table.boolean(condition), shown, weights))
        for number in ancestors:
            users.setdefault(number, []).append(branches[-1].condition)
    rows = [
        DerivedRow(relational_of(table.linear(part)), "input", label=label, conditions=())
        for label, part in zip(labels, parts, strict=True)
    ]
    for row, rule, step, variable, parents in steps:
        links = {number: table.expression(weight) for number, weight in parents.items()}
        eliminated = variable and table.source(variable)
        derived = DerivedRow(comparison_of(table.linear(row)), rule, step, eliminated, links)
        rows.append(derived._replace(conditions=tuple(users[len(rows)])))
    return CaseRecord(rows, tuple(branches), constraints, table.statement.assumptions)


def _excess(relational: Boolean) -> sp.Expr:
    difference = relational.lhs - relational.rhs
    return -difference if relational.rel_op in (">", ">=") else difference


def _kind(relational: Boolean) -> str:
    return str(relational.rel_op).replace(">", "<")
