"""The terms and formulas of one certificate. A literal is a formula's number, perhaps negated."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational, Relation
from symineq._model.linear import added, scaled
from symineq._proofs.polynomials import Comparison, Monomial, Poly, constant, primitive, product

DEFINED = ("max", "min", "if", "floor", "inverse")
QUANTIFIERS = ("exists", "forall")


class Node(NamedTuple):
    """`parts` are earlier nodes. `data` is a symbol's sort and name, a quantifier's variables, a
    sum's constant and coefficients, or a row's relation, bound and coefficients."""

    kind: str
    parts: tuple[int, ...]
    data: tuple[Any, ...] = ()


class Nodes:
    """Equal nodes are one. `values` has each term as a polynomial in symbols and `DEFINED`."""

    def __init__(self) -> None:
        self._items = [Node("", ())]
        self.free: list[frozenset[int]] = [frozenset()]
        self.values: dict[int, Poly] = {}
        self._numbers: dict[Node, int] = {}
        self._comparisons: dict[int, Comparison] = {}
        self._atoms: dict[object, int] = {}
        self._suffixes: dict[str, int] = {}

    def __getitem__(self, literal: int) -> Node:
        return self._items[abs(literal)]

    def symbol(self, name: str, sort: str = "real") -> int:
        """A new one. If the name is taken, it gets a number."""
        unique = name
        while unique in self._suffixes:
            self._suffixes[name] += 1
            unique = f"{name}_{self._suffixes[name]}"
        self._suffixes[unique] = 0
        return self.add("symbol", (), (sort, unique))

    def copy_of(self, symbol: int) -> int:
        sort, name = self[symbol].data
        return self.symbol(name, sort)

    def sort(self, term: int) -> str:
        kind, _, data = self[term]
        return data[0] if kind == "symbol" else "integer" if kind == "floor" else "real"

    def is_whole(self, monomial: Monomial) -> bool:
        return all(self.sort(term) == "integer" for term in monomial)

    def sum(self, terms: Mapping[int, Rational], offset: Rational = 0) -> int:
        if not offset and [*terms.values()] == [1]:
            return next(iter(terms))
        return self.add("sum", terms, (offset, *terms.values()))

    def term(self, poly: Poly) -> int:
        return self.sum({self.monomial(m): v for m, v in poly.items() if m}, poly.get((), 0))

    def monomial(self, monomial: Monomial) -> int:
        return monomial[0] if len(monomial) == 1 else self.add("product", monomial)

    def row(self, terms: Mapping[int, Rational], relation: Relation, bound: Rational) -> int:
        """Just as it is written."""
        return self.add("row", terms, (relation, bound, *terms.values()))

    def atom(self, slack: Poly, relation: Relation) -> int:
        """A literal that says ``0 relation slack``, in whatever way it was first written."""
        slack = primitive(slack)
        if (key := (frozenset(slack.items()), relation)) in self._atoms:
            return self._atoms[key]
        terms = {self.monomial(m): -slack[m] for m in sorted(slack) if m}
        return self.row(terms, relation, slack.get((), 0))

    def comparison(self, literal: int) -> Comparison:
        """For a row, unless it is a denied equation. The slack has coprime whole coefficients."""
        return self._comparisons[literal]

    def is_comparison(self, literal: int) -> bool:
        return literal in self._comparisons

    def all_of(self, literals: Iterable[int]) -> int:
        return self.add("and", literals)

    def meaning(self, literal: int) -> list[list[int]]:
        """The clauses that hold where the literal of a connective does."""
        kind, parts, _ = self[literal]
        if kind == "iff":
            same = parts[1] if literal > 0 else -parts[1]
            return [[-parts[0], same], [parts[0], -same]]
        if kind not in ("and", "or", "implies"):
            return []
        members = [-parts[0], parts[1]] if kind == "implies" else list(parts)
        if literal < 0:
            members = [-member for member in members]
        return [[member] for member in members] if (kind == "and") == (literal > 0) else [members]

    def renamed(self, literal: int, copies: dict[int, int]) -> int:
        """`copies` maps symbols to others, and gains the copy of each node that involves one."""
        changed = frozenset(number for number in copies if self[number].kind == "symbol")

        def below(number: int) -> list[int]:
            parts = () if number in copies else self[number].parts
            return [abs(part) for part in parts if not changed.isdisjoint(self.free[abs(part)])]

        def copy(part: int) -> int:
            return copies.get(abs(part), abs(part)) * (1 if part > 0 else -1)

        for number in postorder([abs(literal)], below):
            if number not in copies:
                kind, parts, data = self[number]
                copies[number] = self.add(kind, map(copy, parts), data)
        return copy(literal)

    def add(self, kind: str, parts: Iterable[int], data: Sequence[Any] = ()) -> int:
        node = Node(kind, tuple(parts), tuple(data))
        if node in self._numbers:
            return self._numbers[node]
        number = self._numbers[node] = len(self._items)
        self._items.append(node)
        own = [number] if kind == "symbol" else []
        free = frozenset(own).union(*[self.free[abs(part)] for part in node.parts])
        self.free.append(free.difference(data) if kind in QUANTIFIERS else free)
        if kind == "row":
            excess = self._linear(node.parts, -data[1], data[2:])
            self._index(number, comparison := Comparison(primitive(scaled(excess, -1)), data[0]))
            if comparison.relation != "==":
                self._index(-number, comparison.denied())
        elif kind == "sum":
            self.values[number] = self._linear(node.parts, data[0], data[1:])
        elif kind == "product":
            self.values[number] = product(self.values[part] for part in node.parts)
        elif kind in DEFINED or (kind == "symbol" and data[0] != "boolean"):
            self.values[number] = {(number,): 1}
        return number

    def _linear(self, terms: Sequence[int], offset: Rational, weights: Sequence[Rational]) -> Poly:
        pairs = zip(terms, weights, strict=True)
        return added(*[scaled(self.values[term], w) for term, w in pairs], constant(offset))

    def _index(self, literal: int, comparison: Comparison) -> None:
        self._comparisons[literal] = comparison
        self._atoms.setdefault((frozenset(comparison.slack.items()), comparison.relation), literal)
