"""Formulas and piecewise terms as a shared graph, which no traversal expands or recurses into.

Nodes are equal only to themselves. A `Linear` or a `Form` may hold `Piecewise` nodes beside terms.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational
from symineq._model.linear import Form, Linear, added, comparison, difference, form_of, scaled
from symineq._model.terms import UNIT, Indeterminate, Sum, Term


@dataclass(eq=False, repr=False)
class Atom:
    linear: Linear


@dataclass(eq=False, repr=False)
class Proposition:
    symbol: Any


@dataclass(eq=False, repr=False)
class Not:
    part: "Formula"


@dataclass(eq=False, repr=False)
class And:
    parts: tuple["Formula", ...]


@dataclass(eq=False, repr=False)
class Exists:
    """There exist values of `variables`, which no other node binds or uses freely."""

    variables: tuple[Any, ...]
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
Piecewise: TypeAlias = Choice | Maximum | Floor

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


def forms_of(node: Formula | Piecewise) -> list[Any]:
    """The mappings from term to coefficient that a node holds directly."""
    if isinstance(node, Atom):
        return [node.linear.terms]
    if isinstance(node, Choice):
        return [node.then, node.otherwise]
    if isinstance(node, Maximum):
        return list(node.forms)
    return [node.form] if isinstance(node, Floor) else []


def children(node: Formula | Piecewise) -> list[Formula | Piecewise]:
    if isinstance(node, And):
        return list(node.parts)
    if isinstance(node, Not):
        return [node.part]
    if isinstance(node, Exists):
        return [node.body]
    terms = [term for form in forms_of(node) for term in form if isinstance(term, Piecewise)]
    return [node.condition, *terms] if isinstance(node, Choice) else list(terms)


def nodes_of(roots: Iterable[Formula | Piecewise]) -> list[Formula | Piecewise]:
    """Every node under the roots, children first."""
    below: Callable[[Formula | Piecewise], list[Formula | Piecewise]] = children
    return postorder(roots, below)


def plain_terms(nodes: Iterable[Formula | Piecewise]) -> dict[Any, None]:
    """The terms that the nodes hold directly, in order of appearance."""
    forms = (form for node in nodes for form in forms_of(node))
    return {t: None for form in forms for t in form if not (isinstance(t, Piecewise) or t is UNIT)}


def plain_row(formula: Formula) -> Linear | None:
    """The row, if the formula is one with no piecewise node in it."""
    return formula.linear if isinstance(formula, Atom) and not children(formula) else None


def is_false(formula: Formula) -> bool:
    """Whether it is the constant, in one of the forms that engines give it."""
    if isinstance(formula, Not):
        return isinstance(formula.part, And) and not formula.part.parts
    return isinstance(formula, Atom) and formula.linear.is_contradiction


def disequality(formula: Formula) -> Linear | None:
    """The equation, if the formula denies a plain one."""
    row = plain_row(formula.part) if isinstance(formula, Not) else None
    return row if row is not None and row.relation == "==" else None


def choice_of_largest(forms: list[Form], values: list[Form]) -> Form:
    """The value that stands beside the largest of the forms."""
    result = values[-1]
    for k in reversed(range(len(forms) - 1)):
        beaten = [Atom(comparison(difference(other, forms[k]), "<=")) for other in forms[k + 1 :]]
        result = {Choice(conjunction(beaten), values[k], result): 1}
    return result


def domain_of(term: Term | Sum) -> list[Formula]:
    """What must hold for the term to have a value."""
    if isinstance(term, Indeterminate):
        return list(term.domain)
    if isinstance(term, Sum):
        return [condition for part, _ in term.terms for condition in domain_of(part)]
    poles = [Not(Atom(comparison(form_of(base), "=="))) for base, k in term.factors if k < 0]
    return [*[condition for base, _ in term.factors for condition in domain_of(base)], *poles]


class Translation:
    """Copies formulas, with a form put for each term. What was shared stays shared."""

    def __init__(self, image: Callable[[Any], Form]) -> None:
        self._image = image
        self._copies: dict[Any, Any] = {ALWAYS: ALWAYS, NEVER: NEVER}

    def formula(self, root: Any) -> Any:
        copies = self._copies
        for node in postorder([root], lambda node: [] if node in copies else children(node)):
            if node not in copies:
                copies[node] = self._copy(node)
        return copies[root]

    def form(self, form: Mapping[Any, Rational]) -> Form:
        return added(*[scaled(self._term(term), value) for term, value in form.items()])

    def linear(self, linear: Linear) -> Linear:
        return comparison(self.form(linear.excess), linear.relation)

    def _term(self, term: Any) -> Form:
        if isinstance(term, Piecewise):
            return {self.formula(term): 1}
        return {UNIT: 1} if term is UNIT else self._image(term)

    def _copy(self, node: Formula | Piecewise) -> Formula | Piecewise:
        copies = self._copies
        match node:
            case Atom(linear):
                return Atom(self.linear(linear))
            case Proposition(symbol):
                return Proposition(*self._image(symbol))
            case Not(part):
                return Not(copies[part])
            case And(parts):
                return And(tuple(copies[part] for part in parts))
            case Exists(variables, body):
                return Exists(tuple(t for v in variables for t in self._image(v)), copies[body])
            case Choice(condition, then, otherwise):
                return Choice(copies[condition], self.form(then), self.form(otherwise))
            case Maximum(forms):
                return Maximum(tuple(map(self.form, forms)))
        return Floor(self.form(node.form))
