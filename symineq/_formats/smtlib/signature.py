"""The sorts, constants and functions that a script has declared."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import sympy as sp

from symineq._formats.smtlib.nodes import Value
from symineq._formats.smtlib.sums import Sum, combination
from symineq._formats.smtlib.syntax import Fault, Tree
from symineq._model import formulas as f

_SORTS = {"bool": "Bool", "int": "Int", "real": "Real"}


@dataclass(eq=False)
class Function:
    parameters: dict[str, str]
    sort: str
    body: Tree
    results: dict[Hashable, Value] = field(default_factory=dict)


@dataclass
class Unsupported:
    """A name from outside arithmetic. A script may declare it, and is refused only for using it."""

    reason: str


Meaning = Value | Function | Unsupported


class Signature:
    """Names in order of declaration, so that `pop` forgets the last ones."""

    def __init__(self) -> None:
        self._meanings: dict[str, tuple[int, Meaning]] = {}
        self.symbols: dict[str, sp.Symbol] = {}
        self._aliases: dict[str, str | None] = {}

    def define(self, name: Tree, meaning: Meaning) -> None:
        if name.name() in self._meanings or name.text in ("true", "false"):
            raise Fault(f"{name} is already declared", name.offset)
        # A function is hidden from its own body, so nothing can be recursive.
        last = meaning.body if isinstance(meaning, Function) else name
        while last.items:
            last = last.items[-1]
        self._meanings[name.text] = last.offset, meaning

    def declare(self, name: Tree, sort: Tree) -> None:
        symbol, value = variable(sp.Symbol, name.name(), self.sort(sort))
        self.define(name, value)
        self.symbols[name.text] = symbol

    def set_aside(self, name: Tree, sorts: Iterable[Tree]) -> bool:
        """Whether one of the sorts is not supported. If so, the name is defined as such."""
        for sort in sorts:
            if self._known_sort(sort) is None:
                reason = f"{name} has the sort {sort}, but only Bool, Int and Real are supported"
                self.define(name, Unsupported(reason))
                return True
        return False

    def meaning(self, name: Tree) -> Value | Function | None:
        """Only what precedes `name` counts, though a function's body is evaluated later."""
        offset, meaning = self._meanings.get(name.text, (0, None))
        if offset >= name.offset:
            return None
        if isinstance(meaning, Unsupported):
            raise Fault(meaning.reason, name.offset)
        return meaning

    def define_sort(self, name: Tree, sort: Tree | None) -> None:
        """Another name for `sort`, or with None a new sort, which is not supported."""
        if name.name() in self._aliases or name.text in _SORTS.values():
            raise Fault(f"the sort {name} is already declared", name.offset)
        self._aliases[name.text] = None if sort is None else self._known_sort(sort)

    def sort(self, tree: Tree) -> str:
        if sort := self._known_sort(tree):
            return sort
        raise Fault(f"the sort {tree} is not supported: only Bool, Int and Real are", tree.offset)

    def _known_sort(self, tree: Tree) -> str | None:
        if tree.kind == "list":
            return None
        return self._aliases.get(tree.name(), _SORTS.get(tree.text.lower()))

    def sorted_names(self, tree: Tree) -> dict[str, str]:
        pairs = bindings(tree, "sort", 1)
        return {name: self.sort(sort) for name, sort in pairs.items()}

    def size(self) -> tuple[int, int]:
        return len(self._meanings), len(self._aliases)

    def shrink(self, size: tuple[int, int]) -> None:
        while len(self._meanings) > size[0]:
            self.symbols.pop(self._meanings.popitem()[0], None)
        while len(self._aliases) > size[1]:
            self._aliases.popitem()


def bindings(tree: Tree, role: str, least: int) -> dict[str, Tree]:
    pairs: dict[str, Tree] = {}
    for pair in tree.members(f"((name {role}) ...)", least):
        name, bound = pair.members(f"(name {role})", 2, 2)
        if name.name() in pairs:
            raise Fault(f"{name} is bound twice in one list", name.offset)
        pairs[name.text] = bound
    return pairs


def variable(kind: type[sp.Symbol], name: str, sort: str) -> tuple[sp.Symbol, Value]:
    symbol = kind(name, integer=True) if sort == "Int" else kind(name)
    return symbol, f.Proposition(symbol) if sort == "Bool" else Sum(sort == "Int", {symbol: 1})


def with_sort(value: Value, sort: str, tree: Tree) -> Value:
    """The value of `tree`, which must have this sort. An Int may stand for a Real."""
    found = "Bool" if not isinstance(value, Sum) else "Int" if value.is_integer else "Real"
    if found == sort:
        return value
    if isinstance(value, Sum) and sort == "Real":
        return combination([(1, value)], False)
    raise Fault(f"expected a term of sort {sort}, not {found}", tree.offset)
