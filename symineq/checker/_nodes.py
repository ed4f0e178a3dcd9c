"""The terms and formulas of version 2. Nodes are numbered from 1, and refer to earlier ones."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from symineq.checker._fields import field, number_of, read_row, vector_of
from symineq.checker._polynomials import ONE, Arithmetic, Number, Polynomial
from symineq.errors import CertificateError

# For each kind of node that is a list of others: the fewest and the most that it may have.
_FUNCTIONS = {
    "product": (1, None),
    "max": (1, None),
    "min": (1, None),
    "inverse": (1, 1),
    "floor": (1, 1),
}
_CONNECTIVES = {"and": (0, None), "or": (0, None), "implies": (2, 2), "iff": (2, 2)}
_QUANTIFIERS = ("exists", "forall")
_SORTS = ("real", "integer", "boolean")


class Node(NamedTuple):
    """`parts` are nodes, or literals in a formula. `data` is all else that it consists of."""

    kind: str
    parts: tuple[int, ...]
    data: tuple[Any, ...] = ()


class Comparison(NamedTuple):
    """``0 relation slack``, where the slack has coprime integer coefficients."""

    slack: Polynomial
    relation: str


class Nodes:
    """`free` and `bound` are each node's symbols, as bits. `values` has each term's polynomial."""

    def __init__(self, entries: list[Any], arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.nodes = [Node("", ())]
        self.free, self.bound = [0], [0]
        self.values: dict[int, Polynomial] = {}
        self._slacks: dict[int, Polynomial] = {}
        self._numbers: dict[Node, int] = {}
        self._names: dict[str, int] = {}
        self._symbols = 0
        for number, entry in enumerate(entries, 1):
            self._add(number, self.read(entry, f"node {number}"), entry.get("name"))

    def read(self, entry: Any, step: str) -> Node:
        keys = set(entry) - {"name", "label"} if isinstance(entry, dict) else set()
        if keys == {"terms", "relation", "bound"}:
            terms, relation, bound = read_row(entry, step)
            return Node("row", self.terms([*terms], step), (relation, bound, *terms.values()))
        if keys == {"sort"} and entry["sort"] in _SORTS:
            return Node("symbol", (), (entry["sort"], field(entry, "name", str, step)))
        if keys == {"sum", "constant"}:
            terms = vector_of(entry, "sum", step)
            constant = number_of(entry["constant"], step)
            return Node("sum", self.terms([*terms], step), (constant, *terms.values()))
        if keys == {"if", "then", "else"}:
            values = self.terms([entry["then"], entry["else"]], step)
            return Node("if", (*self.literals([entry["if"]], step), *values))
        for kind in _QUANTIFIERS:
            if keys == {kind, "formula"}:
                variables = self.symbols(entry[kind], step)
                return Node(kind, self.literals([entry["formula"]], step), variables)
        for kind, (fewest, most) in (_FUNCTIONS | _CONNECTIVES).items():
            if keys == {kind}:
                parts = (self.terms if kind in _FUNCTIONS else self.literals)(entry[kind], step)
                if fewest <= len(parts) <= (most or len(parts)):
                    return Node(kind, parts)
        raise CertificateError(f"{step} is neither a term nor a formula")

    def number(self, node: Node, step: str) -> int:
        if node not in self._numbers:
            raise CertificateError(f"{step} needs a {node.kind!r} node that the certificate lacks")
        return self._numbers[node]

    def literals(self, items: object, step: str) -> tuple[int, ...]:
        if not isinstance(items, list) or not all(
            type(k) is int and 0 < abs(k) < len(self.nodes) and abs(k) not in self.values
            for k in items
        ):
            raise CertificateError(f"{step} names something that is not an earlier formula")
        return tuple(items)

    def terms(self, names: object, step: str) -> tuple[int, ...]:
        numbers = self._named(names, step)
        if not all(number in self.values for number in numbers):
            raise CertificateError(f"{step} takes a truth value for a number")
        return numbers

    def symbols(self, names: object, step: str) -> tuple[int, ...]:
        numbers = self._named(names, step)
        if len({k for k in numbers if self.nodes[k].kind == "symbol"}) < len(numbers):
            raise CertificateError(f"{step} needs distinct symbols")
        return numbers

    def sort(self, number: int) -> str:
        kind, _, data = self.nodes[number]
        return data[0] if kind == "symbol" else "integer" if kind == "floor" else "real"

    def is_whole(self, polynomial: Polynomial) -> bool:
        """For a slack: whether its value is always an integer."""
        return all(self.sort(k) == "integer" for monomial in polynomial for k in monomial)

    def mask(self, numbers: Iterable[int], masks: list[int] | None = None) -> int:
        """The symbols that are free in any of the nodes, unless other `masks` are given."""
        total = 0
        for number in numbers:
            self.arithmetic.spend(1 + self._symbols // 256)
            total |= (masks or self.free)[abs(number)]
        return total

    def comparison(self, literal: int, step: str) -> Comparison:
        kind, _, data = self.nodes[abs(literal)]
        if kind != "row" or (literal < 0 and data[0] == "=="):
            raise CertificateError(f"{step}: {literal} is neither an inequality nor an equation")
        slack = self._slacks[abs(literal)]
        self.arithmetic.pay_for_reading(slack)
        if literal > 0:
            return Comparison(slack, data[0])
        return Comparison(self.arithmetic.sum([(-1, slack)]), "<" if data[0] == "<=" else "<=")

    def meaning(self, literal: int) -> list[list[int]]:
        """Clauses that all hold if the literal of a connective does. Others get none."""
        kind, parts, _ = self.nodes[abs(literal)]
        if kind not in _CONNECTIVES:
            return []
        members = [part if literal > 0 else -part for part in parts]
        if kind == "iff":
            return [[-parts[0], members[1]], [parts[0], -members[1]]]
        if kind == "implies":
            members[0] = -members[0]
        return [[member] for member in members] if (kind == "and") == (literal > 0) else [members]

    def instance(self, quantifier: int, symbols: tuple[int, ...], step: str) -> int:
        """The literal of its formula, with the symbols in place of its variables."""
        kind, parts, variables = self.nodes[quantifier]
        if kind not in _QUANTIFIERS or [*map(self.sort, variables)] != [*map(self.sort, symbols)]:
            raise CertificateError(
                f"{step} needs a quantifier, and a symbol of the same sort for each variable"
            )
        if self.mask(symbols) & self.mask(parts, self.bound):
            raise CertificateError(f"{step} puts in a symbol that the formula binds")
        copies, wanted = dict(zip(variables, symbols, strict=True)), self.mask(variables)
        touched, pending = set(variables), [abs(parts[0])]
        while pending:
            if (number := pending.pop()) not in touched and self.mask([number]) & wanted:
                touched.add(number)
                pending += map(abs, self.nodes[number].parts)

        def copy(literal: int) -> int:
            return copies.get(abs(literal), abs(literal)) * (1 if literal > 0 else -1)

        for number in sorted(touched.difference(variables)):
            node = self.nodes[number]
            self._pay_for(node)
            copies[number] = self.number(node._replace(parts=tuple(map(copy, node.parts))), step)
        return copy(parts[0])

    def _named(self, names: object, step: str) -> tuple[int, ...]:
        if not isinstance(names, list) or not all(
            isinstance(name, str) and name in self._names for name in names
        ):
            raise CertificateError(f"{step} has a name that no earlier node has")
        return tuple(self._names[name] for name in names)

    def _pay_for(self, node: Node) -> None:
        self.arithmetic.spend(len(node.parts) + len(node.data))
        for value in node.data:
            if not isinstance(value, str):
                self.arithmetic.pay_for(value)

    def _add(self, number: int, node: Node, name: object) -> None:
        kind, parts, data = node
        if self._numbers.setdefault(node, number) != number:
            raise CertificateError(f"node {number} repeats an earlier node")
        free, bound = self.mask(parts), self.mask(parts, self.bound)
        if kind == "symbol":
            free, self._symbols = 1 << self._symbols, self._symbols + 1
            self.arithmetic.spend(self._symbols // 256)
        elif kind in _QUANTIFIERS:
            if (own := self.mask(data)) & bound:
                raise CertificateError(f"node {number} binds a symbol that its formula binds too")
            free, bound = free & ~own, bound | own
        self.nodes.append(node)
        self.free.append(free)
        self.bound.append(bound)
        if kind == "row":
            slack = self._linear(data[1], [-value for value in data[2:]], parts)
            self._slacks[number] = self.arithmetic.primitive(slack)
        elif kind not in (*_CONNECTIVES, *_QUANTIFIERS):
            if not isinstance(name, str) or self._names.setdefault(name, number) != number:
                raise CertificateError(f"node {number} needs a name of its own")
            if kind == "sum":
                self.values[number] = self._linear(data[0], data[1:], parts)
            elif kind == "product":
                self.values[number] = self.arithmetic.product(self.values[k] for k in parts)
            elif self.sort(number) != "boolean":
                self.values[number] = {(number,): 1}

    def _linear(
        self, constant: Number, weights: Iterable[Number], terms: Iterable[int]
    ) -> Polynomial:
        weighted = zip([constant, *weights], [ONE, *[self.values[k] for k in terms]], strict=True)
        return self.arithmetic.sum((int(w) if w.denominator == 1 else w, p) for w, p in weighted)
