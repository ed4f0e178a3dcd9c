"""Entropies and mutual informations as symbols, which `symineq.information` and text both make."""

import re
from typing import Any

import sympy as sp

from symineq.errors import InputError

_NAME = re.compile(r"[^\W\d]\w*'*")

Group = frozenset[str]


class Measure(sp.Symbol):  # type: ignore[misc]
    """A real symbol named as it was typed.

    `groups` are the two that share the information, equal for an entropy, and the condition.
    """

    __slots__ = ("groups",)
    groups: tuple[Group, Group, Group]

    def __new__(cls, letter: str, text: str, **_: Any) -> "Measure":
        if not isinstance(text, str):
            example = "X;Y|Z" if letter == "I" else "X|Y"
            raise InputError(f'{letter} takes text, as in {letter}("{example}"), not {text!r}')
        parts, given = parted(text, f"{letter}({text})")
        if len(parts) != (2 if letter == "I" else 1):
            wanted = (
                "two groups, with a semicolon between them" if letter == "I" else "no semicolon"
            )
            raise InputError(f"{letter}({text}) must have {wanted}")
        term = sp.Symbol.__xnew__(cls, f"{letter}({text.strip()})", real=True)
        first, second = sorted([parts[0], parts[-1]], key=sorted)
        term.groups = first, second, given
        return term

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.name[0], self.name[2:-1]), {}

    def _hashable_content(self) -> tuple[str, ...]:
        return self.name[0], *[",".join(sorted(group)) for group in self.groups]

    def _sympyrepr(self, _: object) -> str:
        return f"{self.name[0]}({self.name[2:-1]!r})"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self.name)

    def _latex(self, printer: Any) -> str:
        names = re.sub(r"\s", "", self.name[2:-1])
        inside = _NAME.sub(lambda name: printer._print(sp.Symbol(name[0])), names)
        return f"{self.name[0]}({inside})".replace("|", r" \mid ")


def parted(text: str, place: str) -> tuple[list[Group], Group]:
    """The groups between semicolons, and the one after a bar."""
    main, *rest = text.split("|")
    if len(rest) > 1:
        raise InputError(f"{place} has more than one bar")
    given = group_of(rest[0], place) if rest else frozenset()
    return [group_of(part, place) for part in main.split(";")], given


def group_of(text: str, place: str) -> Group:
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if not _NAME.fullmatch(name):
            fault = (
                f"{name!r}, which is not the name of a random variable"
                if name
                else "a name missing"
            )
            raise InputError(f"{place} has {fault}")
    return frozenset(names)
