"""`Certificate`: the evidence for an answer, in the form that `verify` reads."""

import json
from typing import TYPE_CHECKING, Any

from symineq._results.displayed import Displayed

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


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

    def _sheet(self, style: "Style") -> "Sheet":
        return style.facts(certificate=self.kind, constraints=len(self._document["constraints"]))
