"""A query with what is known of its functions among its assumptions."""

from collections.abc import Iterable
from dataclasses import replace

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, comparison, difference, substituted
from symineq._model.query import FunctionFact, Query
from symineq._model.terms import UNIT, Indeterminate, Term, denominators, helper, unknowns_of
from symineq._solver.ratios import ratio_of


def with_known_facts(query: Query) -> tuple[Query, list[LabelledConstraint]]:
    """With a row for each fact whose premise is assumed; and the facts that are left open."""
    parameters = set(query.parameters)

    def is_on_parameters(fact: FunctionFact) -> bool:
        unknowns = f.unknowns_in([fact.premise, f.Atom(fact.row)])
        return all(u in parameters or u.role == "application" for u in unknowns)

    found = [k for k in query.function_facts() if not k.is_definition and is_on_parameters(k)]
    if not found:
        return query, []
    from symineq._smt.entailment import Entailment

    known = Entailment(query.facts)
    settled: list[FunctionFact] = []
    open_ones = []
    for fact in found:
        if known.implies([fact.premise, *[f.Atom(k.row) for k in settled]], f.Atom(fact.row)):
            continue
        if known.implies([], fact.premise):
            settled.append(fact)
        else:
            open_ones.append(fact)
    rows = [LabelledConstraint(fact.label, (fact.row,)) for fact in settled]
    return replace(query, assumptions=(*query.assumptions, *rows), function_facts=tuple), _stated(
        open_ones
    )


def with_definitions(query: Query) -> Query:
    """With every fact about its functions, and an integer symbol for each hidden floor.

    A floor in a product, or of a quotient, is otherwise tied to nothing that it is multiplied by.
    """
    found = _stated(query.function_facts())
    floors = _Floors()
    constraints, facts = (
        tuple(constraint.translated(floors.translation) for constraint in group)
        for group in (query.constraints, (*query.assumptions, *found))
    )
    if not found and not floors.definitions:
        return query
    ties = [LabelledConstraint.of("definition of a floor", tie) for tie in floors.definitions]
    return replace(
        query, constraints=constraints, assumptions=(*facts, *ties), function_facts=tuple
    )


def _stated(found: Iterable[FunctionFact]) -> list[LabelledConstraint]:
    return [
        LabelledConstraint.of(label, f.negation(f.folded([premise, f.Not(f.Atom(row))])))
        if list(f.conjuncts(premise))
        else LabelledConstraint(label, (row,))
        for label, premise, row, _ in found
    ]


class _Floors:
    def __init__(self) -> None:
        self.definitions: list[f.Formula] = []
        self._symbols: dict[frozenset[object], Indeterminate] = {}
        self.translation = f.Translation(self._term, node=self._node)
        self._naming = f.Translation(self._term, node=self._named)

    def _term(self, term: Term) -> Form:
        floors = {
            leaf: self._naming.form(leaf.meaning)
            for leaf in term.leaves
            if leaf.meaning and any(isinstance(node, f.Floor) for node in leaf.meaning)
            if all(
                isinstance(node, f.Floor) or not isinstance(node, f.Piecewise)
                for node in leaf.meaning
            )
        }
        return substituted({term: 1}, floors)

    def _node(self, node: f.Piecewise) -> Form:
        terms = f.plain_terms([node])
        return self._named(node) if any(map(denominators, terms)) else {node: 1}

    def _named(self, node: f.Piecewise) -> Form:
        if not isinstance(node, f.Floor):
            return {node: 1}
        if (key := frozenset(node.form.items())) not in self._symbols:
            self._symbols[key] = symbol = helper("floor", is_integer=True)
            self.definitions.append(f.Atom(comparison({symbol: 1, node: -1}, "==")))
            if not f.children(node):
                self.definitions += self._cleared(node.form, symbol)
        return {self._symbols[key]: 1}

    @staticmethod
    def _cleared(inside: Form, symbol: Indeterminate) -> list[f.Formula]:
        """Its two bounds with the denominator cleared, where whole numbers can be rounded."""
        unknowns = set().union(*map(unknowns_of, inside))
        rows = []
        for shift, side, relation in ((0, 1, "<="), (1, -1, "<")):
            top, factors = ratio_of(difference({symbol: 1, UNIT: shift}, inside), unknowns)
            for sign in (1, -1) if [power for _, power in factors] == [1] else ():
                row = comparison({t: sign * side * v for t, v in top.items()}, relation)  # type: ignore[arg-type]
                rows.append(f.disjunction([f.Not(f.signed(factors[0][0], sign)), f.Atom(row)]))
        return rows
