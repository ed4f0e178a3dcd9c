"""What a symbol's declared assumptions say, as constraints."""

from collections.abc import Iterable

import sympy as sp
from flint import fmpq

from symineq._linalg.rows import Relation
from symineq._model.formulas import Atom, Floor, Formula, Not
from symineq._model.linear import Linear
from symineq.errors import InputError

_SIGNS: list[tuple[str, int, Relation]] = [
    ("zero", 1, "=="),
    ("positive", -1, "<"),
    ("negative", 1, "<"),
    ("nonnegative", -1, "<="),
    ("nonpositive", 1, "<="),
]
_OPPOSITES = {
    "positive": "nonpositive",
    "negative": "nonnegative",
    "nonnegative": "negative",
    "nonpositive": "positive",
}
# No linear formula describes these sets.
_REFUSED = ("irrational", "transcendental", "prime", "composite")
_DENSE = ("rational", "algebraic")


def sign_row(term: sp.Expr, fact: str) -> Linear:
    sign, relation = next((sign, relation) for name, sign, relation in _SIGNS if name == fact)
    return Linear({term: sign}, 0, relation)


def known_sign(term: sp.Expr) -> str | None:
    """The strongest sign that SymPy knows a term to have, if it is real."""
    for fact, _, _ in _SIGNS:
        if getattr(term, f"is_{fact}") or getattr(term, f"is_extended_{fact}", None):
            return fact
    return None


def declared_domain(symbol: sp.Expr) -> list[tuple[str, Formula]]:
    """A label and a formula for each assumption such as ``positive=True`` or ``even=True``.

    Being an integer is the symbol's sort, and needs no formula.
    """
    facts = symbol.assumptions0
    if len(facts) < 2 and facts.get("commutative", True):
        return []
    if facts.get("real") is False or facts.get("commutative") is False or facts.get("infinite"):
        raise InputError(f"{symbol} is declared not to be a real number")
    for fact in (*_REFUSED, *(() if facts.get("integer") else _DENSE)):
        if facts.get(fact):
            raise InputError(
                f"{symbol} is declared {fact}: only real and integer symbols are handled"
            )
    for fact in _undescribed_denials(facts):
        raise InputError(
            f"{symbol} is declared not to be {fact}: only real and integer symbols are handled"
        )
    denied = [opposite for fact, opposite in _OPPOSITES.items() if facts.get(fact) is False]
    sign = known_sign(symbol)
    signs = [sign] if sign else denied
    found: dict[str, Formula] = {name: Atom(sign_row(symbol, name)) for name in signs}
    if facts.get("zero") is False and {"positive", "negative"}.isdisjoint(signs):
        found["nonzero"] = Not(Atom(sign_row(symbol, "zero")))
    if facts.get("integer") is False:
        found["no integer"] = Atom(Linear({Floor({symbol: 1}): 1, symbol: -1}, 0, "<"))
    for remainder, fact in enumerate(("even", "odd")):
        parity = Atom(Linear({symbol: 1, Floor({symbol: fmpq(1, 2)}): -2}, remainder, "=="))
        if facts.get(fact) and sign != "zero":
            found[fact] = parity
        elif facts.get(fact) is False and facts.get("integer") is None:
            found[f"not {fact}"] = Not(parity)
    return [(f"{symbol} is {fact}", formula) for fact, formula in found.items()]


def _undescribed_denials(facts: dict[str, bool]) -> list[str]:
    """Those such as ``prime=False`` that follow from no fact that a formula states."""
    names = [] if facts.get("integer") else [*_DENSE, "irrational", "transcendental"]
    if facts.get("integer") is not False and facts.get("positive") is not False:
        names += ["prime", "composite"]
    return [name for name in names if facts.get(name) is False]


def signed_stand_ins(rows: Iterable[Linear]) -> dict[sp.Expr, sp.Expr]:
    """For each symbol that one of the rows gives a sign, a symbol declared to have it."""
    stand_ins = {}
    for terms, bound, relation in rows:
        if len(terms) == 1 and bound <= 0 and relation != "==":
            ((term, value),) = terms.items()
            names = (
                ("positive", "negative")
                if bound or relation == "<"
                else ("nonnegative", "nonpositive")
            )
            if term.is_Symbol and not (term.is_positive or term.is_negative):
                stand_ins[term] = sp.Dummy(**{names[value > 0]: True})
    return stand_ins
