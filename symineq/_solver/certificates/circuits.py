"""The certificates of a Boolean search: a model, or a refutation by lemmas and clauses."""

from typing import Any

from symineq._linalg.rows import ZERO, Point
from symineq._model.encoding import unique_names
from symineq._results.certificate import Certificate, document_of
from symineq._smt.circuit import BoolVar, Gate
from symineq._smt.lowering import Lowering
from symineq._smt.lra import Lemma
from symineq._smt.refutation import Excerpt
from symineq._sympy.constraints import Label
from symineq._sympy.numbers import to_text

Assertions = list[tuple[Label, int]]
"""The literals that are claimed, each with the label of its constraint."""


def model_certificate(
    lowering: Lowering, assertions: Assertions, part: Excerpt, point: Point
) -> Certificate:
    writer = _Writer(lowering, part)
    values = {name: to_text(point.get(column, ZERO)) for column, name in writer.names.items()}
    return writer.certificate("model", assertions, point=values)


def refutation_certificate(
    lowering: Lowering,
    assertions: Assertions,
    part: Excerpt,
    lemmas: list[Lemma],
    steps: list[list[int]],
) -> Certificate:
    writer = _Writer(lowering, part)
    weights = [
        {str(writer.literal(k)): to_text(abs(w)) for k, w in lemma.items()} for lemma in lemmas
    ]
    clauses = [[writer.literal(literal) for literal in step] for step in steps]
    return writer.certificate("refutation", assertions, lemmas=weights, steps=clauses)


class _Writer:
    """Part of a circuit as JSON, its nodes numbered from 1."""

    def __init__(self, lowering: Lowering, part: Excerpt) -> None:
        self._circuit = lowering.circuit
        self._part = part
        self._numbers = {number: index for index, number in enumerate(part.numbers, 1)}
        terms = {c: lowering.name(c) for c in range(len(self._circuit.column_support))}
        names = unique_names(terms.values())
        self.names = {column: names[term] for column, term in terms.items()}

    def literal(self, literal: int) -> int:
        return self._numbers[abs(literal)] * (1 if literal > 0 else -1)

    def certificate(self, kind: str, assertions: Assertions, **evidence: Any) -> Certificate:
        constraints: list[dict[str, Any]] = []
        nodes: list[dict[str, Any]] = []
        for node in (self._circuit.nodes[number] for number in self._part.numbers):
            if isinstance(node, Gate):
                nodes.append({"and": [self.literal(part) for part in node.parts]})
            elif isinstance(node, BoolVar):
                nodes.append({"flag": self.names[node.column]})
            else:
                nodes.append({"constraint": len(constraints)})
                terms = {self.names[column]: to_text(value) for column, value in node.form}
                relation = "<" if node.strict else "<="
                constraints.append(
                    {"terms": terms, "relation": relation, "bound": to_text(node.value)}
                )
        stated = [{"label": str(label), "literal": self.literal(k)} for label, k in assertions]
        definitions = [self._definition(column) for column in self._part.columns]
        return document_of(
            kind, constraints, nodes=nodes, definitions=definitions, assertions=stated, **evidence
        )

    def _definition(self, column: int) -> dict[str, Any]:
        kind, forms, condition, _, _ = self._circuit.definitions[column]
        lower, upper = (
            list(map(self.literal, side)) for side in self._circuit.sides(column, forms)
        )
        definition = {"symbol": self.names[column], "at_least": lower, "at_most": upper}
        return definition | ({"if": self.literal(condition)} if kind == "if" else {})
