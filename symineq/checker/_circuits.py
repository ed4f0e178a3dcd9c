"""Version 1, on Boolean formulas: a model, or a refutation."""

import re
from fractions import Fraction
from typing import Any

from symineq.checker._clauses import Clauses
from symineq.checker._fields import Row, field, vector_of
from symineq.checker._polynomials import Arithmetic
from symineq.checker._rows import is_true, require_contradiction, value_at, weighted_sum
from symineq.errors import CertificateError


class _Circuit:
    """A Boolean formula over the constraints, and the clauses that say the same.

    Node k is variable k, and the literal -k is its negation.
    """

    def __init__(self, document: dict[str, Any], constraints: list[Row]) -> None:
        self.nodes = field(document, "nodes", list)
        self.atoms: dict[int, Row] = {}
        self.clauses: list[list[int]] = []
        definitions = field(document, "definitions", list)
        self._ranks = {
            field(d, "symbol", str, "a definition"): k for k, d in enumerate(definitions)
        }
        if len(self._ranks) != len(definitions):
            raise CertificateError("a symbol is defined twice")
        self._latest = [-1]
        for number, node in enumerate(self.nodes, 1):
            self._add_node(number, node, constraints)
        for rank, definition in enumerate(definitions):
            self._add_definition(rank, definition)
        for assertion in field(document, "assertions", list):
            literal = field(assertion, "literal", int, "an assertion")
            self.clauses.append(self.literals([literal], "an assertion"))

    def literals(self, items: object, step: str) -> list[int]:
        """They must be nodes that are already read."""
        count = len(self._latest)
        if not isinstance(items, list) or not all(
            type(k) is int and 0 < abs(k) < count for k in items
        ):
            raise CertificateError(f"{step} names something that is not an earlier node")
        return items

    def atom(self, literal: int, step: str) -> Row:
        if literal not in self.atoms:
            raise CertificateError(f"{step}: node {abs(literal)} is not a constraint")
        return self.atoms[literal]

    def _add_node(self, number: int, node: object, constraints: list[Row]) -> None:
        """`_latest` holds, for each node, the last definition that it depends on."""
        step = f"node {number}"
        if not isinstance(node, dict) or len(node) != 1:
            raise CertificateError(f"{step} must have exactly one field")
        if "and" in node:
            parts = self.literals(node["and"], step)
            self.clauses += [[number, *[-part for part in parts]], *[[-number, p] for p in parts]]
            self._latest.append(max((self._latest[abs(part)] for part in parts), default=-1))
        elif "flag" in node:
            self._latest.append(self._ranks.get(field(node, "flag", str, step), -1))
        else:
            index = field(node, "constraint", int, step)
            if not 0 <= index < len(constraints) or constraints[index].relation == "==":
                raise CertificateError(f"{step} does not name an inequality")
            terms, relation, bound = self.atoms[number] = constraints[index]
            opposite = {name: -value for name, value in terms.items()}
            self.atoms[-number] = Row(opposite, "<=" if relation == "<" else "<", -bound)
            self._latest.append(max((self._ranks.get(name, -1) for name in terms), default=-1))

    def _add_definition(self, rank: int, definition: dict[str, Any]) -> None:
        """A new symbol can always be the maximum, or one of two, of forms in earlier ones."""
        symbol, step = definition["symbol"], f"definition {rank}"
        lower, upper = (self.literals(definition.get(key), step) for key in ("at_least", "at_most"))
        if not lower or len(lower) != len(upper):
            raise CertificateError(f"{step} needs an upper bound for each lower one")
        for pair in zip(lower, upper, strict=True):
            atoms = [self.atom(literal, step) for literal in pair]
            first, second = (atom.terms.get(symbol, 0) for atom in atoms)
            is_new = first < 0 < second and max(self._latest[abs(k)] for k in pair) == rank
            if not is_new or _solved(atoms[0], symbol) != _solved(atoms[1], symbol):
                raise CertificateError(f"{step} does not set {symbol} to a form in earlier symbols")
        if "if" not in definition:
            self.clauses += [upper, *[[literal] for literal in lower]]
            return
        (condition,) = self.literals([definition["if"]], step)
        if len(lower) != 2 or self._latest[abs(condition)] >= rank:
            raise CertificateError(f"{step} is not a choice of two forms on earlier symbols")
        self.clauses += [[-condition, side[0]] for side in (lower, upper)]
        self.clauses += [[condition, side[1]] for side in (lower, upper)]


def _solved(atom: Row, symbol: str) -> tuple[dict[str, Fraction], Fraction]:
    """The boundary of a constraint that includes it, scaled to coefficient 1 on the symbol."""
    if atom.relation != "<=":
        raise CertificateError(f"the definition of {symbol} has a strict bound")
    pivot = atom.terms[symbol]
    return {name: value / pivot for name, value in atom.terms.items()}, atom.bound / pivot


def check_model(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    circuit, point = _Circuit(document, constraints), vector_of(document, "point")
    true: set[int] = set()
    for number, node in enumerate(circuit.nodes, 1):
        if "and" in node:
            holds = true.issuperset(node["and"])
        elif "flag" in node:
            holds = bool(value_at(work, {node["flag"]: Fraction(1)}, point, "the point"))
        else:
            terms, relation, bound = circuit.atoms[number]
            holds = is_true(value_at(work, terms, point, "the point"), relation, bound)
        true.add(number if holds else -number)
    for clause in circuit.clauses:
        if true.isdisjoint(clause):
            raise CertificateError(f"the point violates the clause {clause}")


def check_refutation(document: dict[str, Any], constraints: list[Row], work: Arithmetic) -> None:
    """Each lemma is a Farkas sum, and each step follows from the clauses by unit propagation."""
    circuit = _Circuit(document, constraints)
    clauses = Clauses(circuit.clauses, lambda visited: work.spend(visited // 2))
    for index, lemma in enumerate(field(document, "lemmas", list)):
        step = f"lemma {index}"
        if not isinstance(lemma, dict) or not all(re.fullmatch("-?[0-9]{1,12}", k) for k in lemma):
            raise CertificateError(f"{step} must map literals to multipliers")
        atoms = [circuit.atom(int(key), step) for key in lemma]
        weights = {str(position): weight for position, weight in enumerate(lemma.values())}
        require_contradiction(
            weighted_sum(work, atoms, weights, step), f"the multipliers of {step}"
        )
        clauses.add([-int(key) for key in lemma])
    for index, clause in enumerate(field(document, "steps", list)):
        if not clauses.imply(circuit.literals(clause, f"step {index}")):
            raise CertificateError(f"step {index} does not follow from the clauses before it")
        clauses.add(clause)
    if not clauses.imply([]):
        raise CertificateError("the steps do not end in a contradiction")
