"""What the declared assumptions of a symbol or an undefined function say, as constraints."""

import sympy as sp
from flint import fmpq

from symineq._model.formulas import Atom, Floor, Formula, Not
from symineq._model.linear import Linear, comparison, scaled
from symineq._model.query import SIGNS, sign_row
from symineq._sympy.forms import linear_form
from symineq.errors import InputError

_OPPOSITES = {
    "positive": "nonpositive",
    "negative": "nonnegative",
    "nonnegative": "negative",
    "nonpositive": "positive",
}
# No linear formula describes these sets.
_REFUSED = ("irrational", "transcendental", "prime", "composite")
_DENSE = ("rational", "algebraic")


def declared_sign(term: sp.Expr) -> str | None:
    """The strongest sign that a symbol or an undefined function was declared to have."""
    names = ((sign, (f"is_{sign}", f"is_extended_{sign}")) for sign in SIGNS)
    return next((sign for sign, asked in names if any(getattr(term, k, 0) for k in asked)), None)


def declared_domain(symbol: sp.Expr) -> list[tuple[str, Formula]]:
    """A label and a formula for each assumption such as ``positive=True`` or ``even=True``.

    Being an integer is the symbol's sort, and needs no formula.
    """
    if isinstance(symbol, sp.Idx):
        return _range_of(symbol)
    is_call = isinstance(symbol, sp.Function)
    facts = dict(symbol.func.default_assumptions) if is_call else symbol.assumptions0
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
    sign = declared_sign(symbol)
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


def _range_of(index: sp.Idx) -> list[tuple[str, Formula]]:
    if not index.label.is_Symbol:
        raise InputError(f"the label of the index {index} must be a name")
    ends = (("at least", index.lower, -1), ("at most", index.upper, 1))
    return [
        (f"{index} is {words} {end}", Atom(comparison(scaled(linear_form(index - end), k), "<=")))
        for words, end, k in ends
        if end is not None and not end.is_infinite
    ]


def _undescribed_denials(facts: dict[str, bool]) -> list[str]:
    """Those such as ``prime=False`` that follow from no fact that a formula states."""
    names = [] if facts.get("integer") else [*_DENSE, "irrational", "transcendental"]
    if facts.get("integer") is not False and facts.get("positive") is not False:
        names += ["prime", "composite"]
    return [name for name in names if facts.get(name) is False]
