"""`Verdict`: is there a solution?"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import sympy as sp

from symineq._linalg.rows import ONE
from symineq._model.constraints import Label
from symineq._results.call import Call, Computed, lazy
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed, brief
from symineq._solver.certificates import rows
from symineq._solver.decide import Decision, decide
from symineq._sympy.evidence import Argument, Summand
from symineq._sympy.expressions import relational_of, unit_scaled
from symineq._sympy.numbers import to_sympy
from symineq._sympy.table import SymbolTable

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


@dataclass(frozen=True, repr=False)
class Verdict(Displayed, Computed):
    """The answer of `check`. Its truth value is `feasible`.

    Attributes
    ----------
    feasible : bool
    point : dict or None
        An exact solution, at which every constraint has been shown to hold.
    """

    feasible: bool
    point: dict[sp.Expr, sp.Expr] | None = field(hash=False)
    _call: Call

    @lazy
    def _answer(self) -> tuple[SymbolTable, Decision]:
        return _decided(self._call)

    @lazy
    def core(self) -> tuple[Label, ...] | None:
        """The labels of constraints that conflict, and would not without any one of them."""
        numbers = None if self.feasible else self._answer[1].core
        constraints = self._call.statement.constraints
        return None if numbers is None else tuple(constraints[k].label for k in numbers)

    @lazy
    def certificate(self) -> Certificate | None:
        """The point, or a refutation, which has passed `verify`.

        It is None where the answer rests on quantifiers, on rounding or on nonlinear reasoning.
        """
        document = self._answer[1].certificate
        return None if document is None else Certificate(document)

    def _whole_certificate(self) -> Certificate:
        from symineq._results import certifying

        return certifying.of_verdict(self._call.statement, self.point)

    @lazy
    def _argument(self) -> Argument | None:
        from symineq._display.explanations import constraint_text, label_text

        table, decision = self._answer
        if (refutation := decision.refutation) is None:
            return None

        def written(summand: rows.WeightedRow) -> Summand:
            weight, row, label = summand
            if label is not rows.UNLABELLED:
                return Summand(
                    label_text(label), to_sympy(weight), to_sympy(row.bound), row.relation
                )
            shown, factor = unit_scaled(table.linear(row))
            name = f"({constraint_text(relational_of(shown))})"
            return Summand(
                name, to_sympy(ONE * weight / factor), to_sympy(shown.bound), row.relation
            )

        return Argument([list(map(written, s)) for s in refutation.sums], refutation.is_by_cases)

    @property
    def _has_cheap_core(self) -> bool:
        """Showing a result never starts a search."""
        return not self.feasible and self._call.stats["engine"] == "lp"

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        if self.feasible:
            return f"Verdict(feasible=True, point={brief(self.point)})"
        core = f", core={brief(self.core)}" if self._has_cheap_core else ""
        return f"Verdict(feasible=False{core})"

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import labelled_lines

        yield style.words("feasible" if self else "infeasible")
        yield from style.assignments(self.point or {})
        if self._has_cheap_core:
            yield from labelled_lines(style, self._call.statement.constraints, self.core or ())


def verdict_of(call: Call) -> Verdict:
    _, decision = answer = _decided(call)
    verdict = Verdict(decision.point is not None, decision.point, call)
    vars(verdict)["_answer"] = answer
    call.finish(engine=decision.engine)
    return verdict


def _decided(call: Call) -> tuple[SymbolTable, Decision]:
    table = SymbolTable(call.statement)
    return table, decide(table, table.query(), call.options)
