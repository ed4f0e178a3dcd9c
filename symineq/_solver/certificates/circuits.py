"""The certificates of a Boolean search: a model, or a refutation by lemmas and clauses."""

from typing import Any

from symineq._linalg.rows import ZERO, Point, to_text
from symineq._model.constraints import Label
from symineq._model.encoding import unique_names
from symineq._smt.circuit import BoolVar, Gate
from symineq._smt.lra import Lemma
from symineq._smt.raising import Columns
from symineq._smt.refutation import Excerpt
from symineq._solver.certificates.documents import Document, document_of

Assertions = list[tuple[Label, int]]
"""The literals that are claimed, each with the label of its constraint."""


class CircuitWriter:
    """Part of a circuit as JSON, its nodes numbered from 1."""

    def __init__(self, columns: Columns, part: Excerpt) -> None:
        self._circuit = columns.circuit
        self._part = part
        self._numbers = {number: index for index, number in enumerate(part.numbers, 1)}
        terms = {c: columns.name(c) for c in range(len(self._circuit.column_support))}
        names = unique_names(terms.values())
        self._names = {column: names[term] for column, term in terms.items()}

    def model(self, assertions: Assertions, point: Point) -> Document:
        values = {name: to_text(point.get(column, ZERO)) for column, name in self._names.items()}
        return self._document("model", assertions, point=values)

    def refutation(
        self, assertions: Assertions, lemmas: list[Lemma], steps: list[list[int]]
    ) -> Document:
        weights = [
            {str(self._literal(k)): to_text(abs(w)) for k, w in sum_.items()} for sum_ in lemmas
        ]
        clauses = [[self._literal(literal) for literal in step] for step in steps]
        return self._document("refutation", assertions, lemmas=weights, steps=clauses)

    def _literal(self, literal: int) -> int:
        return self._numbers[abs(literal)] * (1 if literal > 0 else -1)

    def _document(self, kind: str, assertions: Assertions, **evidence: Any) -> Document:
        constraints: list[dict[str, Any]] = []
        nodes: list[dict[str, Any]] = []
        for node in (self._circuit.nodes[number] for number in self._part.numbers):
            if isinstance(node, Gate):
                nodes.append({"and": [self._literal(part) for part in node.parts]})
            elif isinstance(node, BoolVar):
                nodes.append({"flag": self._names[node.column]})
            else:
                nodes.append({"constraint": len(constraints)})
                terms = {self._names[column]: to_text(value) for column, value in node.form}
                relation = "<" if node.strict else "<="
                constraints.append(
                    {"terms": terms, "relation": relation, "bound": to_text(node.value)}
                )
        stated = [{"label": str(label), "literal": self._literal(k)} for label, k in assertions]
        definitions = [self._definition(column) for column in self._part.columns]
        return document_of(
            kind, constraints, nodes=nodes, definitions=definitions, assertions=stated, **evidence
        )

    def _definition(self, column: int) -> dict[str, Any]:
        kind, forms, condition, _, _ = self._circuit.definitions[column]
        lower, upper = (
            list(map(self._literal, side)) for side in self._circuit.sides(column, forms)
        )
        definition = {"symbol": self._names[column], "at_least": lower, "at_most": upper}
        return definition | ({"if": self._literal(condition)} if kind == "if" else {})
