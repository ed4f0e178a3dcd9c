"""Reading JSON that nobody vouches for: its fields, numbers and rows."""

import json
import re
from fractions import Fraction
from typing import Any, NamedTuple

from symineq.errors import CertificateError

_MOST_CHARACTERS = 1 << 30
MOST_DIGITS = 500_000
_NUMBER = re.compile(r"(-?)([0-9]+)(?:/([0-9]+))?")


class Row(NamedTuple):
    """``sum(coefficient * term) relation bound``."""

    terms: dict[str, Fraction]
    relation: str
    bound: Fraction


def load(certificate: object) -> dict[str, Any]:
    if isinstance(certificate, str | bytes):
        if len(certificate) > _MOST_CHARACTERS:
            raise CertificateError(f"the certificate is over {_MOST_CHARACTERS} characters long")
        try:
            certificate = json.loads(certificate, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise CertificateError(f"the certificate is not valid JSON: {error}") from None
    certificate = getattr(certificate, "_document", certificate)
    if not isinstance(certificate, dict):
        raise CertificateError(f"a {type(certificate).__name__} is not a certificate")
    return certificate


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) != len(pairs):
        raise CertificateError("an object in the certificate repeats a key")
    return result


def field(item: object, key: str, kind: type, step: str = "the certificate") -> Any:
    if not isinstance(item, dict) or type(item.get(key)) is not kind:
        raise CertificateError(f"{step} needs a field {key!r} of type {kind.__name__}")
    return item[key]


def read_row(item: object, step: str) -> Row:
    relation = field(item, "relation", str, step)
    if relation not in ("<=", "<", "=="):
        raise CertificateError(f"{step} has the unknown relation {relation[:20]!r}")
    terms = {name: value for name, value in vector_of(item, "terms", step).items() if value}
    return Row(terms, relation, number_of(field(item, "bound", str, step), step))


def vector_of(item: object, key: str, step: str = "the certificate") -> dict[str, Fraction]:
    return {name: number_of(text, step) for name, text in field(item, key, dict, step).items()}


def number_of(text: object, step: str) -> Fraction:
    if isinstance(text, str) and len(text) > MOST_DIGITS:
        raise CertificateError(f"{step} has a number of over {MOST_DIGITS} digits")
    match = _NUMBER.fullmatch(text) if isinstance(text, str) else None
    if match is None or (denominator := _integer(match[3] or "1")) == 0:
        raise CertificateError(f'{step} has a number that is not written like "-7/3"')
    return Fraction(-_integer(match[2]) if match[1] else _integer(match[2]), denominator)


def _integer(digits: str) -> int:
    """`int` alone refuses long strings."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return _integer(digits[:-half]) * shift + _integer(digits[-half:])
