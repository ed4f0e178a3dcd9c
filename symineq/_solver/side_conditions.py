"""Shortening a projection by facts that the engines for conjunctions cannot use."""

from collections.abc import Sequence
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.answers import Guarded, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import CONTRADICTORY
from symineq._model.simplify import irredundant
from symineq._polyhedra.linear_pass import LinearPass
from symineq._solver.conjunctions import Projected
from symineq.errors import InputError


class SideConditions:
    """Uses integer parameters, unions and facts about functions on an answer found without them.

    It only drops rows and cases, so what is left keeps its multipliers.
    """

    def __init__(self, facts: Sequence[LabelledConstraint]) -> None:
        from symineq._smt.entailment import Entailment

        self._known = Entailment(facts)
        if not self._known.is_possible():
            raise InputError(CONTRADICTORY)

    def applied(self, answer: Projected, options: Options) -> Projected:
        run, members = answer.derivation, answer.members
        if any(map(f.is_false, members)) or options.redundancy != "minimal":
            return answer
        if not self._known.is_possible(*members):
            # No single sum of rows shows this, so the derivation of the rows would mislead.
            return Projected(answer.stats, None, [f.NEVER], None, answer.assumed)
        if isinstance(run, LinearPass):
            # A row with a function in it also says that the function has a value.
            wholes = [f.stated(row) for row in run.rows()]
            kept = self._needed(wholes, [])
            run.keep([n for n, m in zip(run.outputs, wholes, strict=True) if m in kept], "implied")
            return answer

        def cases() -> list[Guarded]:
            return [
                Guarded(
                    f.conjunction(self._needed([*f.conjuncts(when)], [])),
                    self._needed(rest, [when]),
                )
                for when, rest in answer.all_cases()
                if self._known.is_possible(when, *rest)
            ]

        pieces = f.disjuncts(members[0]) if len(members) == 1 else []
        if len(pieces) > 1:
            pieces = [f.conjunction(self._needed([*f.conjuncts(piece)], [])) for piece in pieces]
            pieces = irredundant(
                pieces, lambda p, rest: self._known.implies([p], f.disjunction(rest))
            )
            members = list(f.conjuncts(f.disjunction(pieces)))
        formulas = self._needed(members, [])
        return replace(answer, formulas=formulas, cases=answer.cases and cases, clauses=None)

    def _needed(self, members: Sequence[f.Formula], given: list[f.Formula]) -> list[f.Formula]:
        return irredundant(members, lambda m, rest: self._known.implies([*given, *rest], m))
