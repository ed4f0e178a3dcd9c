"""`prove`: does this follow?"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp

from symineq._model import formulas as f
from symineq._results.certificate import Certificate
from symineq._results.displayed import Displayed, whole
from symineq._results.system import Constraints, System, system_of
from symineq._results.verdict import Verdict, verdict_of
from symineq._results.wording import constraint_text, label_text
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import Label, SympyConstraint, constraint_of, declared_constraints
from symineq._sympy.symbols import natural_key
from symineq.errors import Undecided

_DENIAL = "the negated goal"


@dataclass(frozen=True, repr=False)
class Proof(Displayed):
    """The answer of `prove`. Its truth value is `holds`.

    Attributes
    ----------
    holds : bool
    counterexample : dict or None
        Values that satisfy the hypotheses and falsify the goal.
    """

    holds: bool
    counterexample: dict[sp.Expr, sp.Expr] | None = field(hash=False)
    _verdict: Verdict = field(repr=False, compare=False)
    _hypotheses: System = field(repr=False)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def used(self) -> tuple[Label, ...]:
        """The labels of hypotheses that suffice, and would not without any one of them."""
        return tuple(label for label in self._verdict.core or () if label != _DENIAL)

    @property
    def certificate(self) -> Certificate | None:
        """Checked evidence that the hypotheses and the negated goal do, or do not, conflict.

        It is None with quantifiers or integers, and where nonlinear reasoning was needed.
        """
        return self._verdict.certificate

    def explain(self) -> str:
        """The proof as it would be written by hand, or the counterexample."""
        if self.counterexample is not None:
            values = ", ".join(f"{key} = {whole(v)}" for key, v in self.counterexample.items())
            return f"The goal is false at {values}." if values else "The goal is false."
        written: Mapping[Label, sp.Basic] = {e.label: e for e in self._hypotheses._entries}
        lines = [f"  {label_text(k)}: {constraint_text(written[k].as_expr())}" for k in self.used]
        opening = ["Using", *lines] if lines else ["Using no hypothesis"]
        return "\n".join(
            [*opening, "suppose that the goal fails. Then", *self._verdict._argument()]
        )


def prove(
    goal: Constraints,
    given: Constraints = (),
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Proof:
    """Decide whether `goal` holds for all values of the symbols that satisfy `given`.

    A certificate, where there is one, has passed `verify`.

    Raises
    ------
    Undecided
        If nonlinear terms leave it open.

    Examples
    --------
    >>> from sympy.abc import a, x, y
    >>> print(prove(x < 2*a, given={"h1": x < 2*y, "h2": x > 0, "h3": y <= a}).explain())
    Using
      h1: x < 2*y
      h3: y <= a
    suppose that the goal fails. Then
      h1 + 2 × h3 + [the negated goal] gives 0 < 0
    >>> prove(x < y, given=x <= y).counterexample
    {x: 0, y: 0}
    """
    with limited(timeout, max_rows, progress):
        hypotheses, claim = System(given), System(goal)
        declared = {entry.label for entry in declared_constraints(claim.symbols, ())}
        claims = [entry.as_formula() for entry in claim._entries if entry.label not in declared]
        denial = constraint_of(_DENIAL, f.negation(f.conjunction(claims)))
        symbols = sorted({*hypotheses.symbols, *claim.symbols}, key=natural_key)
        hypotheses = system_of(hypotheses._entries, symbols)

        def attempt(entries: Iterable[SympyConstraint]) -> Verdict:
            return verdict_of(system_of([*entries, denial], symbols, with_signs=False))

        verdict = attempt(hypotheses._entries)
        if not verdict.feasible and _DENIAL not in (core := verdict.core or ()):
            # The hypotheses contradict each other, but fewer of them may prove this goal.
            for label in core:
                rest = [e for e in hypotheses._entries if e.label != label and e.label in core]
                with suppress(Undecided):
                    if not (shorter := attempt(rest)).feasible:
                        verdict = shorter
                        break
        if not verdict.feasible:
            verdict.certificate  # noqa: B018 (builds and checks it)
        return Proof(not verdict.feasible, verdict.point, verdict, hypotheses)
