"""Formulas and piecewise terms as a shared graph, which no traversal expands or recurses into.

Nodes are equal only to themselves. A `Linear` or a `Form` may hold a `Term` beside SymPy terms.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy as sp

from symineq._linalg.graphs import postorder
from symineq._model.linear import Form, Linear


@dataclass(eq=False, repr=False)
class Atom:
    linear: Linear


@dataclass(eq=False, repr=False)
class Proposition:
    symbol: sp.Symbol


@dataclass(eq=False, repr=False)
class Not:
    part: "Formula"


@dataclass(eq=False, repr=False)
class And:
    parts: tuple["Formula", ...]


@dataclass(eq=False, repr=False)
class Exists:
    """There exist values of `variables`, which no other node binds or uses freely."""

    variables: tuple[sp.Symbol, ...]
    body: "Formula"


@dataclass(eq=False, repr=False)
class Choice:
    condition: "Formula"
    then: Form
    otherwise: Form


@dataclass(eq=False, repr=False)
class Maximum:
    forms: tuple[Form, ...]


@dataclass(eq=False, repr=False)
class Floor:
    form: Form


Formula: TypeAlias = Atom | Proposition | Not | And | Exists
Term: TypeAlias = Choice | Maximum | Floor

ALWAYS = And(())
NEVER = Not(ALWAYS)


def negation(formula: Formula) -> Formula:
    return formula.part if isinstance(formula, Not) else Not(formula)


def conjunction(parts: Iterable[Formula]) -> Formula:
    members = tuple(parts)
    return members[0] if len(members) == 1 else And(members)


def disjunction(parts: Iterable[Formula]) -> Formula:
    return negation(conjunction(map(negation, parts)))


def conditional(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return And((disjunction([negation(condition), then]), disjunction([condition, otherwise])))


def equivalence(first: Formula, second: Formula) -> Formula:
    return conditional(first, second, negation(second))


def conjuncts(formula: Formula) -> Iterator[Formula]:
    """The members of nested conjunctions, each once."""

    def members(node: Formula) -> tuple[Formula, ...]:
        return node.parts if isinstance(node, And) else ()

    return (node for node in postorder([formula], members) if not isinstance(node, And))


def forms_of(node: Formula | Term) -> list[Any]:
    """The mappings from term to coefficient that a node holds directly."""
    if isinstance(node, Atom):
        return [node.linear.terms]
    if isinstance(node, Choice):
        return [node.then, node.otherwise]
    if isinstance(node, Maximum):
        return list(node.forms)
    return [node.form] if isinstance(node, Floor) else []


def children(node: Formula | Term) -> list[Formula | Term]:
    if isinstance(node, And):
        return list(node.parts)
    if isinstance(node, Not):
        return [node.part]
    if isinstance(node, Exists):
        return [node.body]
    terms = [term for form in forms_of(node) for term in form if isinstance(term, Term)]
    return [node.condition, *terms] if isinstance(node, Choice) else list(terms)


def nodes_of(roots: Iterable[Formula | Term]) -> list[Formula | Term]:
    """Every node under the roots, children first."""
    below: Callable[[Formula | Term], list[Formula | Term]] = children
    return postorder(roots, below)


def plain_terms(nodes: Iterable[Formula | Term]) -> dict[sp.Expr, None]:
    """The SymPy terms that the nodes hold directly, in order of appearance."""
    forms = (form for node in nodes for form in forms_of(node))
    return {
        t: None for form in forms for t in form if not isinstance(t, Term) and t is not sp.S.One
    }


def excluded_plane(formula: Formula) -> Linear | None:
    """The equation, if the formula is the negation of one in SymPy terms."""
    if not (isinstance(formula, Not) and isinstance(formula.part, Atom)):
        return None
    linear = formula.part.linear
    return linear if linear.relation == "==" and not children(formula.part) else None
