"""Simplifying piecewise terms before a value function is sought.

A choice that the parameters decide becomes a case split. A convex one becomes a maximum.
"""

from collections.abc import Iterator
from typing import NamedTuple

from symineq._model import formulas as f
from symineq._model.linear import Form, scaled
from symineq._model.query import Query


class Part(NamedTuple):
    """The problem where the parameters satisfy `where`, which its query assumes.

    `earlier` are the optima there of the objectives that come before this one.
    """

    query: Query
    objective: Form
    where: f.Formula = f.ALWAYS
    earlier: tuple[Form, ...] = ()


def split_up_front(part: Part) -> Iterator[Part]:
    """Disjoint parts, in which no choice is left that rows on the parameters decide.

    A search would meet each such choice again in every cube.
    """
    query, objective, where, earlier = part
    others = [other for constraint in query.constraints for other in constraint.others()]
    if not any(isinstance(n, f.Choice) for n in f.nodes_of([f.Maximum((objective,)), *others])):
        yield part
        return
    from symineq._smt.entailment import Entailment

    known = Entailment([*query.facts, query.rows_on_parameters])
    undecided: list[f.Formula] = []

    def is_larger(first: Form, second: Form, condition: f.Formula) -> bool:
        return known.implies([condition], f.compared(second, first, "<="))

    def settled(node: f.Piecewise) -> Form:
        if not isinstance(node, f.Choice):
            return {node: 1}
        condition, denial = node.condition, f.negation(node.condition)
        for side, form in ((denial, node.then), (condition, node.otherwise)):
            if not known.is_possible(side):
                return form
        if f.unknowns_in([condition]).issubset(query.parameters):
            undecided.append(condition)
            return {node: 1}
        guards = f.domain_of_form(dict.fromkeys(f.plain_terms(f.nodes_of([node])), 1))
        for sign in (1, -1) if known.implies([], f.conjunction(guards)) else ():
            then, otherwise = scaled(node.then, sign), scaled(node.otherwise, sign)
            if is_larger(then, otherwise, condition) and is_larger(otherwise, then, denial):
                return {f.Maximum((then, otherwise)): sign}
        return {node: 1}

    translation = f.Translation(node=settled)
    query, objective = query.translated(translation), translation.form(objective)
    for atom in f.nodes_of(undecided):
        if (
            isinstance(atom, f.Atom)
            and f.plain_row(atom)
            and not f.domain_of_form(atom.linear.terms)
        ):
            sides: list[f.Formula] = [atom, f.Not(atom)]
            if all(map(known.is_possible, sides)):
                for side in sides:
                    within = f.folded([where, side])
                    yield from split_up_front(Part(query.given(side), objective, within, earlier))
                return
    yield Part(query, objective, where, earlier)
