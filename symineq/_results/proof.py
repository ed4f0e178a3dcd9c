"""`Proof`: does this follow?"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import sympy as sp

from symineq._model import formulas as f
from symineq._model.constraints import Label
from symineq._results.call import Call, Computed
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed
from symineq._results.verdict import Verdict, verdict_of
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import all_of
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.symbols import natural_key
from symineq._sympy.units import require_matching
from symineq.errors import Undecided

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style

_DENIAL = "the negated goal"


@dataclass(frozen=True, repr=False)
class Proof(Displayed, Computed):
    """The answer of `prove`. Its truth value is `holds`.

    Attributes
    ----------
    holds : bool
    counterexample : dict or None
        Values that have been shown to satisfy the hypotheses and to falsify the goal.
    """

    holds: bool
    counterexample: dict[sp.Expr, sp.Expr] | None = field(hash=False)
    _verdict: Verdict = field(repr=False, compare=False)
    _call: Call = field(repr=False)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def used(self) -> tuple[Label, ...]:
        """The labels of hypotheses that suffice, and would not without any one of them."""
        given = {each.label for each in self._call.statement.constraints}
        return tuple(label for label in self._verdict.core or () if label in given)

    @property
    def certificate(self) -> Certificate | None:
        """Checked evidence that the hypotheses and the negated goal do, or do not, conflict.

        It is None where the answer rests on quantifiers, on rounding or on nonlinear reasoning.
        """
        return self._verdict.certificate

    def _whole_certificate(self) -> Certificate:
        from symineq._results import certifying

        if self.holds:
            return certifying.of_implication(self._verdict._call.statement)
        return self._verdict._whole_certificate()

    def explain(self) -> str:
        """The proof as it would be written by hand, or the counterexample."""
        from symineq._display.explanations import counterexample_text, proof_text

        if self.counterexample is not None:
            return counterexample_text(self.counterexample)
        given = {each.label: each for each in self._call.statement.constraints}
        return proof_text({k: given[k].as_expr() for k in self.used}, self._verdict._argument)

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import labelled_lines

        if self.holds:
            yield style.words("proved, using" if self.used else "proved")
            yield from labelled_lines(style, self._call.statement.constraints, self.used)
        else:
            yield style.words("refuted at" if self.counterexample else "refuted")
            yield from style.assignments(self.counterexample or {})


def proof_of(goal: Statement, given: Statement) -> Proof:
    """The goal holds exactly when the hypotheses and its denial have no solution."""
    require_matching([*given.dimensions, *goal.dimensions])
    symbols = tuple(sorted({*given.symbols, *goal.symbols}, key=natural_key))
    call, denial = Call(statement_of(given.constraints, symbols)), _denial(goal)
    hypotheses = call.statement.constraints
    verdict = verdict_of(Call(Statement((*hypotheses, denial), symbols).with_derivatives()))
    if not verdict.feasible and _DENIAL not in (core := verdict.core or ()):
        # The hypotheses contradict each other, but fewer of them may prove this goal.
        for label in core:
            rest = [each for each in hypotheses if each.label != label and each.label in core]
            with suppress(Undecided):
                if not (shorter := verdict_of(Call(Statement((*rest, denial), symbols)))):
                    verdict = shorter
                    break
    if not verdict.feasible:
        verdict.certificate  # noqa: B018 (builds and checks it)
    call.finish(engine=verdict.stats["engine"])
    return Proof(not verdict.feasible, verdict.point, verdict, call)


def _denial(goal: Statement) -> SympyConstraint:
    """What was declared of the goal's symbols is a hypothesis, and no part of the claim."""
    claims = goal.without_declarations()
    formula = f.negation(f.conjunction(claim.as_formula() for claim in claims))
    parts = [claim.written for claim in claims]
    written = None if None in parts else unevaluated(sp.Not, [all_of(parts)])
    return SympyConstraint.of(_DENIAL, formula, written)
