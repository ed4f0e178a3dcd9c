"""The answer of `verify`, as text and as JSON."""

from contextlib import suppress

from symineq import Certificate
from symineq._cli.output import Report
from symineq._formats.ineq import Printer
from symineq._sympy.claims import written_lengths
from symineq._sympy.symbols import natural_key
from symineq.errors import InputError

# A certificate shares its formulas, so a short one can have a claim that no screen would hold.
_MOST_PARTS_SHOWN = 1_000_000


def rejection_report(fault: str) -> Report:
    data: dict[str, object] = {"valid": False, "reason": fault}
    return Report(lambda: f"invalid\n{fault}", lambda: data, affirms=False)


def claim_report(certificate: Certificate) -> Report:
    text = _claim_text(certificate)
    shown = text or "too long to print"
    return Report(lambda: f"valid\nclaim: {shown}", lambda: {"valid": True, "claim": text})


def _claim_text(certificate: Certificate) -> str | None:
    """In the syntax of .ineq, which puts a name such as ``log(p)`` in quotes."""
    nodes, literal = certificate._statement()
    with suppress(RecursionError, InputError):
        if written_lengths(nodes, [literal])[0] <= _MOST_PARTS_SHOWN:
            claim = certificate.claim
            printer = Printer(sorted(claim.free_symbols, key=natural_key))
            text = printer.formula(claim)
            return "".join(f"{line}; " for line in printer.declarations()) + text
    return None
