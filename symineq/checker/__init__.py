"""The certificate checker. It needs the standard library only and shares no code with the search.

A certificate is a JSON object that states the claim it proves; docs/certificate-format.md gives
the format. To audit the checker, read the files in this order.

- _fields: JSON, numbers and rows
- _clauses: unit propagation
- _polynomials: exact arithmetic, within a budget
- _rows, _circuits: the kinds of version 1
- _nodes: the terms and formulas of version 2
- _sums: sums of products, which show that comparisons conflict
- _theorems: its claims, and the steps that prove them
- _existence: the step that brings in new symbols
- _cones: the double description method, which that step uses
"""

from collections.abc import Callable
from typing import Any

from symineq.checker import _circuits, _rows
from symineq.checker._fields import field, load, read_row
from symineq.checker._polynomials import Arithmetic
from symineq.checker._theorems import check_theorem
from symineq.errors import CertificateError

__all__ = ["verify"]

_FORMAT = "symineq-certificate"
_CHECKS = {
    "feasible": _rows.check_feasible,
    "infeasible": _rows.check_infeasible,
    "projection": _rows.check_projection,
    "optimal": _rows.check_optimal,
    "unbounded": _rows.check_unbounded,
    "model": _circuits.check_model,
    "refutation": _circuits.check_refutation,
}
# Version 1 was written with no budget in mind, so it gets a more generous one.
_SHARE_OF_OLD = 4
_KINDS = {1: tuple(_CHECKS), 2: ("projection", "theorem")}


def verify(certificate: object) -> bool:
    """Check a certificate, given as the object or as its ``to_json()`` text.

    Returns
    -------
    bool
        Always True.

    Raises
    ------
    CertificateError
        Naming the step that fails.

    Examples
    --------
    >>> import symineq as si
    >>> from sympy.abc import x
    >>> si.verify(si.check([x < 0, x > 1]).certificate.to_json())
    True
    """
    _check(load(certificate))
    return True


def _check(document: dict[str, Any], watch: Callable[[], None] = lambda: None) -> None:
    """`watch` is called now and then, so that a caller's timeout can end a long check."""
    if field(document, "format", str) != _FORMAT:
        raise CertificateError(f"the format is not {_FORMAT!r}")
    if (version := field(document, "version", int)) not in _KINDS:
        raise CertificateError("this release does not know the certificate's version")
    if (kind := field(document, "kind", str)) not in _KINDS[version]:
        raise CertificateError(f"{kind[:40]!r} is not a kind of certificate")
    if version == 2:
        check_theorem(document, watch)
        return
    items = enumerate(field(document, "constraints", list))
    constraints = [read_row(item, f"constraint {index}") for index, item in items]
    _CHECKS[kind](document, constraints, Arithmetic.for_document(document, watch, _SHARE_OF_OLD))
