"""Formulas and piecewise terms as a shared graph, which no traversal expands or recurses into.

Nodes are equal only to themselves. The keys of a `Linear` or a `Form` are terms and `Piecewise`
nodes.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational, Relation
from symineq._model.linear import (
    Form,
    Linear,
    added,
    comparison,
    difference,
    form_of,
    is_true,
    scaled,
    substituted,
)
from symineq._model.terms import UNIT, Indeterminate, Sum, Term, is_constant, unknowns_of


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
    if formula is ALWAYS:
        return NEVER
    return formula.part if isinstance(formula, Not) else Not(formula)


def conjunction(parts: Iterable[Formula]) -> Formula:
    members = tuple(parts)
    return members[0] if len(members) == 1 else And(members) if members else ALWAYS


def disjunction(parts: Iterable[Formula]) -> Formula:
    return negation(conjunction(map(negation, parts)))


def conditional(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return And((disjunction([negation(condition), then]), disjunction([condition, otherwise])))


def equivalence(first: Formula, second: Formula) -> Formula:
    return conditional(first, second, negation(second))


def folded(parts: Iterable[Formula]) -> Formula:
    """Their conjunction, with `ALWAYS` and `NEVER` among them worked out."""
    members = [part for part in parts if part is not ALWAYS]
    return NEVER if NEVER in members else conjunction(members)


def disjuncts(formula: Formula) -> list[Formula]:
    """The members of nested disjunctions."""
    return [negation(part) for part in conjuncts(negation(formula))]


def compared(lesser: Form, greater: Form, relation: Relation) -> Formula:
    """Like a comparison that the user wrote, it is false where one of its terms has no value."""
    return stated(comparison(difference(lesser, greater), relation))


def signed(form: Form, sign: int) -> Formula:
    """That the form has the sign -1, 0 or 1."""
    return Atom(comparison(scaled(form, -sign or 1), "<" if sign else "=="))


def stated(row: Linear) -> Formula:
    """The row, with what must hold for its plain terms to have values."""
    if all(term is not UNIT and isinstance(term, Term) and is_constant(term) for term in row.terms):
        return ALWAYS if is_true(row) else NEVER
    return conjunction([Atom(row), *domain_of_form(row.terms)])


def conjuncts(formula: Formula) -> Iterator[Formula]:
    """The members of nested conjunctions, each once."""

    def members(node: Formula) -> tuple[Formula, ...]:
        return node.parts if isinstance(node, And) else ()

    return (node for node in postorder([formula], members) if not isinstance(node, And))


def forms_of(node: Formula | Piecewise) -> list[Any]:
    """The mappings from term to coefficient that stand directly in a node."""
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
    """The terms that stand directly in the nodes, in order of appearance."""
    forms = (form for node in nodes for form in forms_of(node))
    return {t: None for form in forms for t in form if not (isinstance(t, Piecewise) or t is UNIT)}


def terms_in(form: Form) -> dict[Any, None]:
    """The plain terms of a form, those inside its piecewise nodes included."""
    return plain_terms(nodes_of([Maximum((form,))]))


def unknowns_in(roots: Iterable[Formula | Piecewise]) -> set[Indeterminate]:
    """The symbols and applications under the roots, bound ones and truth values included."""
    nodes = nodes_of(roots)
    propositions = {node.symbol for node in nodes if isinstance(node, Proposition)}
    return propositions.union(*map(unknowns_of, plain_terms(nodes)))


def plain_row(formula: Formula) -> Linear | None:
    """The row, if the formula is one with no piecewise node in it."""
    return formula.linear if isinstance(formula, Atom) and not children(formula) else None


def is_false(formula: Formula) -> bool:
    """Whether it is the constant false, in either of the two ways that engines write it."""
    if isinstance(formula, Not):
        return isinstance(formula.part, And) and not formula.part.parts
    return isinstance(formula, Atom) and formula.linear.is_contradiction


def disequality(formula: Formula) -> Linear | None:
    """The equation, if the formula denies a plain one."""
    row = plain_row(formula.part) if isinstance(formula, Not) else None
    return row if row is not None and row.relation == "==" else None


def choice_of_largest(forms: list[Form], values: list[Form]) -> Form:
    """A piecewise form that is ``values[k]`` wherever ``forms[k]`` is the largest."""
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


def domain_of_form(form: Mapping[Any, Rational]) -> list[Formula]:
    return [guard for term in form if isinstance(term, Term) for guard in domain_of(term)]


def with_domains(root: Formula) -> Formula:
    """The formula, with each comparison made false where one of its terms has no value.

    An answer leaves that unsaid. It must be spelled out before an engine takes the answer as input.
    """
    nodes = [node for node in nodes_of([root]) if isinstance(node, Formula)]
    if not any(isinstance(node, Atom) and domain_of_form(node.linear.terms) for node in nodes):
        return root
    true: dict[Formula, Formula] = {}
    false: dict[Formula, Formula] = {}
    for node in nodes:
        if isinstance(node, Not):
            true[node], false[node] = false[node.part], true[node.part]
        elif isinstance(node, And):
            true[node] = conjunction(true[part] for part in node.parts)
            false[node] = disjunction(false[part] for part in node.parts)
        else:
            guards = domain_of_form(node.linear.terms) if isinstance(node, Atom) else []
            true[node], false[node] = (conjunction([k, *guards]) for k in (node, Not(node)))
    return true[root]


class Translation:
    """Copies formulas, with a form put for each term. What was shared stays shared.

    `atom` may put any formula for a row, and `node` any form for a piecewise node. Each is given
    the copy, whose own parts have been translated.
    """

    def __init__(
        self,
        image: Callable[[Any], Form] = lambda term: {term: 1},
        atom: Callable[[Linear], Formula] = Atom,
        node: Callable[[Piecewise], Form] = lambda node: {node: 1},
    ) -> None:
        self._image, self._atom, self._node = image, atom, node
        self._forms: dict[Piecewise, Form] = {}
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
            if term not in self._forms:
                self._forms[term] = self._node(self.formula(term))
            return self._forms[term]
        return {UNIT: 1} if term is UNIT else self._image(term)

    def _copy(self, node: Formula | Piecewise) -> Formula | Piecewise:
        copies = self._copies
        match node:
            case Atom(linear):
                return self._atom(self.linear(linear))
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


def substitution(rule: Mapping[Indeterminate, Form]) -> Translation:
    """Puts forms in place of some indeterminates, inside products too."""
    return Translation(lambda term: substituted({term: 1}, rule))
