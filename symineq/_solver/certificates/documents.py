"""What all kinds of certificate share."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, to_text
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq.checker import verify

Document = dict[str, Any]

_VERSION = 1


def document_of(kind: str, constraints: list[Document], **evidence: Any) -> Document:
    header = {"format": "symineq-certificate", "version": _VERSION, "kind": kind}
    verify(document := header | {"constraints": constraints} | evidence)
    return document


def certify(kind: str, encoding: Encoding, **evidence: Any) -> Document:
    constraints = [
        {"label": label if type(label) is int else str(label), **constraint_json(encoding, part)}
        for label, part in zip(encoding.labels, encoding.parts, strict=True)
    ]
    return document_of(kind, constraints, **evidence)


def constraint_json(encoding: Encoding, linear: Linear) -> Document:
    terms = {encoding.names[term]: to_text(value) for term, value in linear.terms.items()}
    return {"terms": terms, "relation": linear.relation, "bound": to_text(linear.bound)}


def point_json(encoding: Encoding, point: Point) -> dict[str, str]:
    return {name: to_text(point.get(i, ZERO)) for i, name in enumerate(encoding.names.values())}


def multipliers_json(multipliers: Mapping[int, fmpq]) -> dict[str, str]:
    return {str(index): to_text(value) for index, value in multipliers.items()}
