"""The front of `eliminate`, `project` and `simplify`."""

from collections.abc import Sequence
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.answers import Guarded, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import CONTRADICTORY, Query, query_of
from symineq._model.simplify import irredundant
from symineq._parametric.case_tree import Exclusions
from symineq._parametric.elimination import members_of
from symineq._polyhedra.linear_pass import LinearPass
from symineq._solver.classify import has_side_conditions, route
from symineq._solver.conjunctions import Projected, project_conjunction
from symineq.errors import InputError


def project(query: Query, options: Options) -> Projected:
    engine, options = route("eliminate", query, options)
    if engine == "smt":
        from symineq._solver.unions import project_union

        answer = project_union(query, options.generic)
    else:
        answer = project_conjunction(query, options)
        if has_side_conditions(query):
            answer = _SideConditions(query).applied(answer, options)
    answer.stats["engine"] = engine
    return answer


def simplified(formulas: Sequence[f.Formula], facts: Sequence[LabelledConstraint]) -> f.Formula:
    """Their conjunction in short form, under the facts; `NEVER` if it is shown to be empty."""
    members = project(query_of(formulas, (), facts), Options()).members
    return f.NEVER if any(map(f.is_false, members)) else f.conjunction(members)


class _SideConditions:
    """Uses integer parameters and unions in `assume` on an answer that was found without them.

    It only drops rows and cases, so what is left keeps its multipliers.
    """

    def __init__(self, query: Query) -> None:
        from symineq._smt.dpllt import Search
        from symineq._smt.lowering import Lowering

        self._lowering = lowering = Lowering(query.parameters)
        self._search = Search(lowering.circuit)
        self._context = lowering.constraints(query.facts)
        if not self._is_possible([]):
            raise InputError(CONTRADICTORY)

    def applied(self, answer: Projected, options: Options) -> Projected:
        run, members = answer.derivation, answer.members
        if any(map(f.is_false, members)) or options.redundancy != "minimal":
            return answer
        if not self._is_possible(members):
            # No one sum shows this, so the derivation of the rows would mislead.
            return Projected(answer.stats, None, [f.NEVER], None, answer.assumed)
        if isinstance(run, LinearPass):
            # A row with a function in it also says that the function has a value.
            needed = [m for m in members if any(map(f.domain_of, f.plain_terms([m])))]
            kept = {*needed, *self._needed([m for m in members if m not in needed], needed)}
            run.keep([n for n, m in zip(run.outputs, members, strict=True) if m in kept], "implied")
            return answer
        assert run is not None
        if isinstance(run.outcome, Exclusions):
            return answer
        cases = [
            Guarded(
                f.conjunction(self._needed([*f.conjuncts(when)], [])), self._needed(rest, [when])
            )
            for when, rest in run.cases
            if self._is_possible([when, *rest])
        ]
        return replace(answer, formulas=members_of(cases), cases=lambda: cases)

    def _needed(self, members: Sequence[f.Formula], given: list[f.Formula]) -> list[f.Formula]:
        return irredundant(
            members, lambda m, rest: not self._is_possible([*given, *rest, f.Not(m)])
        )

    def _is_possible(self, formulas: Sequence[f.Formula]) -> bool:
        literals = [*self._context, *self._lowering.literals(formulas)]
        return self._search.solve([*literals, *self._lowering.enclosures()]) is not None
