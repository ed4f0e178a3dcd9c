"""The front of `eliminate`, `project` and `simplify`."""

from collections.abc import Sequence
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.answers import Guarded, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, substituted
from symineq._model.query import CONTRADICTORY, Query, query_of
from symineq._model.simplify import irredundant
from symineq._model.terms import Indeterminate, helper
from symineq._polyhedra.linear_pass import LinearPass
from symineq._solver.classify import has_side_conditions, route
from symineq._solver.conjunctions import Projected, project_conjunction
from symineq._solver.enumeration import enumerated
from symineq._solver.known_functions import with_known_facts
from symineq._solver.ratios import Cleared, without_ratios
from symineq.errors import InputError, NoClosedForm


def project(query: Query, options: Options) -> Projected:
    query, options = _named_apart(without_ratios(query), options)
    engine, options = route("eliminate", query, options)
    informed, open_facts = with_known_facts(query)
    if engine == "smt":
        answer = _project_union(informed, options.generic)
    else:
        # Facts about functions must not cost rational rows their engine, and so their evidence.
        answer = project_conjunction(query if engine == "polyhedra" else informed, options)
    is_informed = bool(open_facts) or (engine == "polyhedra" and informed is not query)
    if is_informed or (engine != "smt" and has_side_conditions(query)):
        answer = _SideConditions([*informed.facts, *open_facts]).applied(answer, options)
    answer.stats["engine"] = engine
    return answer


def simplified(formulas: Sequence[f.Formula], facts: Sequence[LabelledConstraint]) -> f.Formula:
    """Their conjunction in short form, under the facts; `NEVER` if it is shown to be empty."""
    members = project(query_of(map(f.with_domains, formulas), (), facts), Options()).members
    return f.NEVER if any(map(f.is_false, members)) else f.conjunction(members)


def _named_apart(cleared: Cleared, options: Options) -> tuple[Query, Options]:
    """A variable that now stands for its reciprocal must not go by its own name in a derivation."""
    query = cleared.query
    names = {v: helper(f"reciprocal_of_{v}") for v in query.variables if v in cleared.inverted}
    if not names:
        return query, options
    rule: dict[Indeterminate, Form] = {old: {new: 1} for old, new in names.items()}
    symbols, variables, order = (
        tuple(names.get(v, v) for v in group)
        for group in (query.symbols, query.variables, options.order)
    )
    query = query.translated(f.Translation(lambda term: substituted({term: 1}, rule)))
    return replace(query, symbols=symbols, variables=variables), options._replace(order=order)


def _project_union(query: Query, generic: bool) -> Projected:
    from symineq._solver.unions import project_union

    try:
        return project_union(query, generic)
    except NoClosedForm:
        if (listed := enumerated(query, query.variables)) is None:
            raise
    return project_union(listed.query, generic)


class _SideConditions:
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
            # No one sum shows this, so the derivation of the rows would mislead.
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
