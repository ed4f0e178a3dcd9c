"""Where each row came from: parent pointers, flattened to multipliers only on request."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, Protocol, TypeVar

from flint import fmpq

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import ONE, ZERO, Rational, Row, combine, whole_numbers

Rule = Literal["input", "fourier", "substitution", "combination", "equality"]
Reason = Literal["r+1", "subset", "duplicate", "trivial", "unbounded", "implied", "assumed"]

# Without trace=True, discarded rows are kept only up to this many, about what a person can read.
_READABLE = 500


class Node:
    """A row, equal to ``sum(weight * parent) / divisor``.

    The rule "equality" turns an inequality into an equation. Its parents are that inequality and,
    with weight 0, a row ``0 <= 0`` in whose sum the inequality takes part.
    """

    __slots__ = ("discarded", "divisor", "parents", "row", "rule", "step", "variable")

    def __init__(
        self,
        row: Row,
        parents: Sequence[tuple["Node", int]] = (),
        divisor: int = 1,
        rule: Rule = "input",
        step: int = 0,
        variable: int | None = None,
    ) -> None:
        self.row = row
        self.parents = parents
        self.divisor = divisor
        self.rule = rule
        self.step = step
        self.variable = variable
        self.discarded: Reason | None = None


class Contradiction(Exception):
    """Ends an elimination early: `node` is a false constant row."""

    def __init__(self, node: Node) -> None:
        self.node = node


class Derivation:
    """The steps of one run. Rows that lead to no output are freed unless they are `traced`."""

    def __init__(self, rows: Iterable[Row], trace: bool = False) -> None:
        self.inputs = [Node(row) for row in rows]
        self.traced: list[Node] | None = []
        self.step = 0
        self.counts: Counter[str] = Counter()
        self._keeps_all = trace

    def is_tracing(self, more: int = 0) -> bool:
        """Whether discarded rows are recorded, given that `more` rows are about to come."""
        if self.traced is not None and not self._keeps_all and len(self.traced) + more > _READABLE:
            self.traced = None
        return self.traced is not None

    def restart(self, step: int, counts: Counter[str]) -> None:
        """Forget what was done after `step`, when the counts were these."""
        self.step, self.counts = step, counts
        self.traced = self.traced and [node for node in self.traced if node.step <= step]

    def record(self, nodes: Sequence[Node]) -> None:
        if self.is_tracing(len(nodes)) and self.traced is not None:
            self.traced.extend(nodes)

    def add(
        self, parents: Iterable[tuple[Node, int]], rule: Rule, variable: int | None = None
    ) -> Node:
        parents = tuple(parents)
        row, divisor = combine([(parent.row, weight) for parent, weight in parents])
        node = Node(row, parents, divisor, rule, self.step, variable)
        self.record([node])
        return node

    def add_sum(self, weighted: Iterable[tuple[Node, Rational]]) -> Node:
        """A combination with rational weights, such as a linear program's duals."""
        parts = [(node, weight) for node, weight in weighted if weight]
        weights, _ = whole_numbers(weight for _, weight in parts)
        return self.add(zip([node for node, _ in parts], weights, strict=True), "combination")

    def add_equality(self, inequality: Node, zero: Node) -> Node:
        row = inequality.row.with_relation("==")
        node = Node(row, ((inequality, 1), (zero, 0)), 1, "equality", self.step)
        self.record([node])
        return node

    def multipliers(self, node: Node, sign: int = 1) -> dict[int, fmpq]:
        """By row number, the weights on the inputs that add up to ``sign * node.row``."""
        weights = input_weights(node, sign)
        return {index: weights[row] for index, row in enumerate(self.inputs) if row in weights}

    def discard(self, node: Node, reason: Reason) -> None:
        node.discarded = reason
        self.counts[reason] += 1


class _Derived(Hashable, Protocol):
    @property
    def parents(self) -> Sequence[tuple[Any, Any]]: ...


Derived = TypeVar("Derived", bound=_Derived)


def ancestry(nodes: Iterable[Derived]) -> list[Derived]:
    """The nodes and all their ancestors, parents first."""
    return postorder(nodes, lambda node: [parent for parent, _ in node.parents])


def is_implicit_equality(node: Node) -> bool:
    """Whether it is an equation that descends from inequalities which were shown to be tight."""
    return node.row.is_equation and any(each.rule == "equality" for each in ancestry([node]))


def input_weights(node: Node, sign: int = 1) -> dict[Node, fmpq]:
    """Weights on the inputs that add up to ``sign * node.row``, none negative on an inequality.

    Only an equation may be asked for with sign -1.
    """
    weights = {node: sign * ONE}
    result = {}
    for current in reversed(ancestry([node])):
        weight = weights.pop(current, ZERO)
        if not weight:
            continue
        if current.rule == "input":
            result[current] = weight
        elif current.rule == "equality" and weight < 0:
            # Add as much of the row 0 <= 0 as cancels the negative weight on the inequality.
            (inequality, _), (zero, _) = current.parents
            share = fmpq(dict(zero.parents)[inequality], zero.divisor)
            weights[zero] = weights.get(zero, ZERO) - weight / share
        for parent, factor in current.parents:
            weights[parent] = weights.get(parent, ZERO) + weight * factor / current.divisor
    return result
