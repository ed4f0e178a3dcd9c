"""Names, terms and formulas in Coq's syntax."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from flint import fmpz

from symineq.checker._nodes import Nodes
from symineq.checker._polynomials import Number, Polynomial

TYPES = {"real": "R", "integer": "Z", "boolean": "Prop"}
DEFINED = ("max", "min", "if", "floor", "inverse")

# Coq's keywords, and the names that a theorem or its proof must still be able to use.
_RESERVED = """
    Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop SProp Set Theorem Type
    Variable as at by cofix else end exists exists2 fix for forall fun if in let match mod return
    then using where with False IZR Int_part NNPP R Rmax Rmin True Z eq_refl
    excluded_middle_informative
"""
_LONGEST_NAME = 60
# How loosely each kind of formula binds. An arrow is put level with a double arrow, for clarity.
_ATOM, _NOT, _AND, _OR, _ARROW, _BINDER = range(6)
_CONNECTIVES = {
    "and": (" /\\ ", _AND, "True"),
    "or": (" \\/ ", _OR, "False"),
    "implies": (" -> ", _ARROW, ""),
    "iff": (" <-> ", _ARROW, ""),
}


def identifiers(nodes: Nodes) -> dict[int, str]:
    """For each symbol a safe name, which is its own where Coq allows that."""
    given = {k: node.data[1] for k, node in enumerate(nodes.nodes) if node.kind == "symbol"}
    taken, names = set(_RESERVED.split()), {}
    for number in sorted(given, key=lambda k: _plain(given[k]) != given[k] or given[k] in taken):
        name = stem = _plain(given[number])
        while name in taken:
            name = f"{stem}_" if name == stem else f"{name}{number}"
        taken.add(name)
        names[number] = name
    return names


def _plain(name: str) -> str:
    """ASCII letters, digits and underscores. A Greek letter is spelled out."""
    spelled = "".join(
        c if c.isascii() else unicodedata.name(c, "u").split()[-1].lower() for c in name
    )
    plain = re.sub("[^A-Za-z0-9]+", "_", spelled).strip("_")[:_LONGEST_NAME]
    return plain if plain[:1].isalpha() else f"v{plain}"


def comment(text: str) -> str:
    """Nothing in the text can end the comment, or open a string or another comment inside it."""
    safe = ascii(text)[1:-1].replace('"', "'").replace("(*", "( *").replace("*)", "* )")
    return f"(* {safe} *)"


class Syntax:
    """`name` gives what stands for a node, or None if it is to be written out."""

    def __init__(self, nodes: Nodes, name: Callable[[int], str | None]) -> None:
        self._nodes, self._name = nodes, name

    def holds(self, literal: int, within: int = _BINDER + 1) -> str:
        text, level = self._literal(literal)
        return text if level < within else f"({text})"

    def refuted(self, clause: Iterable[int]) -> str:
        """A clause, as the statement that its literals are not all false."""
        return " -> ".join([*[self.holds(-literal, _ARROW) for literal in clause], "False"])

    def binders(self, symbols: Iterable[int]) -> str:
        groups = [
            f"{' '.join(self._name(k) or '' for k in same)} : {TYPES[sort]}"
            for sort, same in groupby(symbols, self._nodes.sort)
        ]
        return groups[0] if len(groups) == 1 else " ".join(f"({group})" for group in groups)

    def argument(self, number: int) -> str:
        """A term, ready to be passed to a function."""
        return _wrapped(self.term(number))

    def term(self, number: int) -> str:
        text = self._name(number) or self.definition(number)
        return f"IZR {_wrapped(text)}" if self._nodes.sort(number) == "integer" else text

    def definition(self, number: int) -> str:
        """A node written out one level. A floor is an integer here."""
        kind, parts, data = self._nodes.nodes[number]
        if number not in self._nodes.values:
            return self._formula(number)[0]
        if kind == "sum":
            return self._sum([*zip(data[1:], map(self._factor, parts), strict=True), (data[0], "")])
        if kind == "product":
            return self._product(parts)
        if kind == "if":
            then, otherwise = map(self.term, parts[1:])
            test = f"excluded_middle_informative ({self.holds(parts[0])})"
            return f"(if {test} then {then} else {otherwise})"
        *first, text = map(self.argument, parts)
        if kind in ("inverse", "floor"):
            return f"{'/' if kind == 'inverse' else 'Int_part'} {text}"
        for member in reversed(first):
            text = f"R{kind} {member} {_wrapped(text)}"
        return text

    def polynomial(self, polynomial: Polynomial) -> str:
        return _wrapped(self._sum([(v, self._product(m)) for m, v in polynomial.items()]))

    def integer(self, polynomial: Polynomial) -> str:
        """One in integers, as a term of type Z."""
        products = [
            " * ".join([f"({_number(value)})", *[self._name(k) or "" for k in monomial]])
            for monomial, value in polynomial.items()
        ]
        return f"({' + '.join(products) or 0})%Z"

    def _literal(self, literal: int) -> tuple[str, int]:
        name = self._name(abs(literal))
        text, level = (name, _ATOM) if name else self._formula(abs(literal))
        if literal > 0:
            return text, level
        if not name and self._nodes.nodes[-literal].data[:1] == ("==",):
            return self._row(-literal, "<>"), _ATOM
        return f"~ {_wrapped(text)}", _NOT

    def _formula(self, number: int) -> tuple[str, int]:
        kind, parts, data = self._nodes.nodes[number]
        if kind == "row":
            return self._row(number, data[0].replace("==", "=")), _ATOM
        if kind in ("exists", "forall") and data:
            return f"{kind} {self.binders(data)}, {self.holds(parts[0])}", _BINDER
        # With no premise, an implication is just its conclusion.
        if len(parts) == 1 or (kind == "implies" and _is_truth(self._nodes, parts[0])):
            return self._literal(parts[-1])
        joint, level, empty = _CONNECTIVES[kind]
        text = joint.join(self.holds(part, level) for part in parts)
        return (text, level) if parts else (empty, _ATOM)

    def _row(self, number: int, relation: str) -> str:
        """With a constant the terms stand together. Without one they part by sign."""
        _, parts, (_, bound, *values) = self._nodes.nodes[number]
        terms = list(zip(values, map(self._factor, parts), strict=True))
        rising, falling = [t for t in terms if t[0] > 0], [(-v, t) for v, t in terms if v < 0]
        left, right = (terms, [(bound, "")]) if bound else (rising, falling)
        if terms and (terms[0][0] < 0 if bound else not rising):
            left, right = (
                ([(-v, t) for v, t in side] for side in (left, right)) if bound else (right, left)
            )
            relation = relation if relation == "<>" else relation.replace("<", ">")
        return f"{self._sum(left)} {relation} {self._sum(right)}"

    def _factor(self, number: int) -> str:
        text = self.term(number)
        return _wrapped(text) if self._nodes.nodes[number].kind == "sum" else text

    def _product(self, factors: Sequence[int]) -> str:
        powers = [(number, len([*same])) for number, same in groupby(factors)]
        return " * ".join(
            f"{self.argument(number)} ^ {k}"
            if k > 1
            else self.argument(number)
            if self._nodes.nodes[number].kind in ("sum", "product")
            else self.term(number)
            for number, k in powers
        )

    @staticmethod
    def _sum(summands: Sequence[tuple[Number, str]]) -> str:
        text = ""
        for value, term in summands:
            if value:
                sign = (" - " if value < 0 else " + ") if text else "- " * (value < 0)
                size = [] if term and abs(value) == 1 else [_number(max(value, -value))]
                text += sign + " * ".join([*size, *filter(None, [term])])
        # Coq defines a / b as a * / b.
        return text.replace(" * / ", " / ") or "0"


def _is_truth(nodes: Nodes, literal: int) -> bool:
    return literal > 0 and nodes.nodes[literal][:2] == ("and", ())


def _number(value: Number) -> str:
    top, bottom = map(fmpz, Fraction(value).as_integer_ratio())
    return f"{top}" if bottom == 1 else f"{top} / {bottom}"


def _wrapped(text: str) -> str:
    return text if re.fullmatch(r"[\w']+", text) else f"({text})"
