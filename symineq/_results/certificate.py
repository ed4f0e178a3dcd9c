"""`Certificate`: the evidence for an answer, in the form that `verify` reads."""

import json
from collections.abc import Mapping
from typing import Any

from flint import fmpq

from symineq._linalg.rows import ZERO, Point
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._results.displayed import Displayed
from symineq._sympy.numbers import to_text

_VERSION = 1


class Certificate(Displayed):
    """The evidence for an answer, together with the constraints that it speaks of.

    Results make these. Pass one, or its ``to_json()`` text, to `verify`.
    """

    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document

    @property
    def kind(self) -> str:
        """What is claimed, such as ``"feasible"``, ``"infeasible"`` or ``"projection"``."""
        return str(self._document["kind"])

    def to_json(self) -> str:
        """The certificate as versioned JSON, with every number an exact fraction in a string."""
        return json.dumps(self._document, indent=1)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Certificate):
            return NotImplemented
        return self._document == other._document

    def __hash__(self) -> int:
        return hash(json.dumps(self._document, sort_keys=True))

    def __repr__(self) -> str:
        return f"<Certificate: {self.kind}, {len(self._document['constraints'])} constraints>"


def certify(kind: str, encoding: Encoding, **evidence: Any) -> Certificate:
    constraints = [
        {"label": label if type(label) is int else str(label), **constraint_json(encoding, part)}
        for label, part in zip(encoding.labels, encoding.parts, strict=True)
    ]
    return document_of(kind, constraints, **evidence)


def document_of(kind: str, constraints: list[dict[str, Any]], **evidence: Any) -> Certificate:
    header = {"format": "symineq-certificate", "version": _VERSION, "kind": kind}
    return Certificate(header | {"constraints": constraints} | evidence)


def constraint_json(encoding: Encoding, linear: Linear) -> dict[str, Any]:
    terms = {encoding.names[term]: to_text(value) for term, value in linear.terms.items()}
    return {"terms": terms, "relation": linear.relation, "bound": to_text(linear.bound)}


def point_json(encoding: Encoding, point: Point) -> dict[str, str]:
    return {name: to_text(point.get(i, ZERO)) for i, name in enumerate(encoding.names.values())}


def multipliers_json(multipliers: Mapping[int, fmpq]) -> dict[str, str]:
    return {str(index): to_text(value) for index, value in multipliers.items()}
