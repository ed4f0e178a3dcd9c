"""`Certificate`: the evidence for an answer, in the form that `verify` reads."""

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sympy.logic.boolalg import Boolean

from symineq._results.displayed import Displayed
from symineq._runtime.limits import Limits, ProgressOption, checkpoint, limited
from symineq.checker import verify
from symineq.checker._fields import load
from symineq.checker._nodes import Nodes
from symineq.checker._theorems import read_nodes

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


class Certificate(Displayed):
    """A claim about some constraints, and a proof of it that `verify` can check.

    A result's ``certify()`` makes one for its whole answer.

    Examples
    --------
    >>> import symineq as si
    >>> from sympy.abc import a, b, x
    >>> si.eliminate([a < x, x < b], x).certify().claim
    Equivalent(a < b, Exists(x, (a < x) & (x < b)))
    """

    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document

    @staticmethod
    def from_json(text: str | bytes) -> "Certificate":
        """Read what `to_json` wrote. It is verified, and raises `CertificateError` if it fails."""
        verify(document := load(text))
        return Certificate(document)

    @property
    def kind(self) -> str:
        """What is claimed, such as ``"projection"``, ``"theorem"`` or ``"infeasible"``."""
        return str(self._document["kind"])

    @cached_property
    def claim(self) -> Boolean:
        """What is proved, read from the certificate alone. It holds for all its free symbols.

        A term that the proof takes for an unknown number, such as ``log(p)``, is a symbol of that
        name. Symbols are plain, or integers: declared signs are among the constraints.
        """
        from symineq._sympy.claims import boolean_of_claim

        with limited():
            return boolean_of_claim(*self._statement())

    def to_coq(self, *, timeout: float | None = None) -> str:
        """A Coq file that states the claim as ``Theorem claim``, and proves it.

        Raises
        ------
        LimitExceeded
            If the proof is too large for Coq.
        """
        from symineq._formats.coq.writer import coq_text
        from symineq._solver.certificates.theorems import as_version_2

        with limited(timeout):
            verify(self)
            return coq_text(as_version_2(self._document, with_proof=True))

    def to_json(self) -> str:
        """The certificate as versioned JSON, with every number an exact fraction in a string."""
        if self._document["version"] == 1:
            return json.dumps(self._document, indent=1)

        def text(value: Any) -> str:
            if isinstance(value, list) and value and isinstance(value[0], dict):
                return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "]"
            return json.dumps(value)

        return "{" + ",\n ".join(f"{text(k)}: {text(v)}" for k, v in self._document.items()) + "}"

    def _statement(self) -> tuple[Nodes, int]:
        from symineq._solver.certificates.theorems import as_version_2

        document = as_version_2(self._document, with_proof=False)
        return read_nodes(document, checkpoint), document["claim"]

    @property
    def _size(self) -> tuple[str, int]:
        key = "constraints" if self._document["version"] == 1 else "steps"
        return key, len(self._document[key])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Certificate):
            return NotImplemented
        return self._document == other._document

    def __hash__(self) -> int:
        return hash(json.dumps(self._document, sort_keys=True))

    def __repr__(self) -> str:
        key, count = self._size
        return f"<Certificate: {self.kind}, {count} {key}>"

    def _sheet(self, style: "Style") -> "Sheet":
        return style.facts(certificate=self.kind, **dict([self._size]))


class Certifiable:
    """A result whose whole answer can be proved."""

    def certify(
        self,
        *,
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> Certificate:
        """Find a proof of the whole answer, and check it. Its ``claim`` says what is proved.

        A limit that is left out is that of the call which gave the result.

        Raises
        ------
        Undecided
            If no proof is found. The message names the step that lacks one.
        """
        own = self._own_limits
        timeout = own.timeout if timeout is None else timeout
        with limited(timeout, own.max_rows if max_rows is None else max_rows, progress):
            return self._whole_certificate()

    @property
    def _own_limits(self) -> Limits:
        return Limits()

    def _whole_certificate(self) -> Certificate:
        raise NotImplementedError
