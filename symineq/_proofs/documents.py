"""Nodes and steps as the JSON of version 2. Only what the claim and its proof use is written."""

from collections.abc import Iterable, Sequence
from typing import Any

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import to_text
from symineq._proofs.nodes import QUANTIFIERS, Nodes
from symineq._proofs.steps import Step

Document = dict[str, Any]

_LONGEST_NAME = 40


class Writer:
    """For some literals, and the steps that lead up to `last`."""

    def __init__(self, nodes: Nodes, literals: Iterable[int], last: Step | None = None) -> None:
        self._nodes = nodes
        steps = postorder([last] if last else [], lambda step: step.needs)
        self._steps = sorted(steps, key=lambda step: (not step.rank, step.rank))
        roots = [*literals, *[k for step in steps for k in _mentioned(step)]]

        def below(number: int) -> list[int]:
            kind, parts, data = nodes[number]
            return [*map(abs, parts), *(data if kind in QUANTIFIERS else ())]

        used = sorted(postorder(map(abs, roots), below))
        self._numbers = {number: position for position, number in enumerate(used, 1)}
        self._names = {k: nodes[k].data[1] for k in used if nodes[k].kind == "symbol"}
        taken = set(self._names.values())
        for number in used:
            if number in nodes.values and number not in self._names:
                kind, parts, _ = nodes[number]
                name = "*".join(self._names[part] for part in parts) if kind == "product" else ""
                name = name if 0 < len(name) <= _LONGEST_NAME else f"{kind}{self._numbers[number]}"
                while name in taken:
                    name += "'"
                taken.add(name)
                self._names[number] = name

    def document(self, kind: str, claim: int, **fields: Any) -> Document:
        return {
            "format": "symineq-certificate",
            "version": 2,
            "kind": kind,
            **fields,
            "claim": self.literal(claim),
            "nodes": [self.entry(number) for number in self._numbers],
            "steps": [{k: self._field(k, v) for k, v in s.fields.items()} for s in self._steps],
        }

    def literal(self, literal: int) -> int:
        return self._numbers[literal] if literal > 0 else -self._numbers[-literal]

    def names(self, terms: Iterable[int]) -> list[str]:
        return [self._names[term] for term in terms]

    def entry(self, number: int) -> Document:
        kind, parts, data = self._nodes[number]
        if kind == "row":
            terms = dict(zip(self.names(parts), map(to_text, data[2:]), strict=True))
            return {"terms": terms, "relation": data[0], "bound": to_text(data[1])}
        if kind in QUANTIFIERS:
            return {kind: self.names(data), "formula": self.literal(parts[0])}
        if number not in self._names:
            return {kind: [*map(self.literal, parts)]}
        named = {"name": self._names[number]}
        if kind == "symbol":
            return named | {"sort": data[0]}
        if kind == "sum":
            terms = dict(zip(self.names(parts), map(to_text, data[1:]), strict=True))
            return named | {"sum": terms, "constant": to_text(data[0])}
        if kind == "if":
            then, otherwise = self.names(parts[1:])
            return named | {"if": self.literal(parts[0]), "then": then, "else": otherwise}
        return named | {kind: self.names(parts)}

    def _field(self, key: str, value: Any) -> Any:
        if key in ("sum", "sums"):
            return self._sum(value) if key == "sum" else [*map(self._sum, value)]
        if key in ("resolve", "axiom"):
            return [*map(self.literal, value)]
        if key in ("let", "at", "columns"):
            return self.names(value)
        if key in ("lines", "vectors"):
            return [[*map(to_text, vector)] for vector in value]
        return value if key == "by" else self.literal(value)

    def _sum(self, summands: Sequence[Any]) -> list[list[Any]]:
        values = self._nodes.values
        return [
            [
                to_text(weight),
                *[self._names[k] if k in values else self.literal(k) for k in factors],
            ]
            for weight, factors in summands
        ]


def _mentioned(step: Step) -> list[int]:
    fields = step.fields
    listed = [k for key in ("let", "at", "columns") for k in fields.get(key, ())]
    factors = [k for _, product in fields.get("sum", ()) for k in product]
    return [*step.clause, *listed, *factors, *([fields["of"]] if "of" in fields else [])]
