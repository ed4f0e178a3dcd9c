"""The record of one elimination, read as multipliers, a graph, a text or a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE, Rational
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._polyhedra.derivation import Node, ancestry, input_weights
from symineq._results.cases import Branch
from symineq._results.certificate import Certificate, certify, constraint_json, multipliers_json
from symineq._results.wording import constraint_text, label_text, section, sum_text
from symineq._sympy.constraints import Label
from symineq._sympy.expressions import relational_of, unit_scaled
from symineq._sympy.numbers import to_sympy

_REASONS = {
    "r+1": "Chernikov's r+1 rule",
    "subset": "Chernikov's subset rule",
    "duplicate": "a parallel row is as tight",
    "trivial": "always true",
    "unbounded": "its variable is bounded on one side only",
    "implied": "implied by the other rows",
    "assumed": "assumed",
}


@dataclass(frozen=True)
class Record:
    """`inputs` are the nodes of the encoding's rows. `traced` are nodes to show besides."""

    encoding: Encoding
    inputs: Sequence[Node]
    outputs: Sequence[Node]
    traced: Sequence[Node]
    eliminated: Sequence[sp.Expr]

    def __getstate__(self) -> dict[str, Any]:
        # With parents pickled first, a long derivation needs no deep recursion.
        return {"nodes": self.nodes} | self.__dict__

    @cached_property
    def nodes(self) -> list[Node]:
        """Every node to show: the inputs, then the others by step, parents first."""
        return sorted(ancestry([*self.inputs, *self.traced, *self.outputs]), key=lambda n: n.step)

    @cached_property
    def _input_numbers(self) -> dict[Node, int]:
        return {node: index for index, node in enumerate(self.inputs)}

    def shown(self, node: Node) -> tuple[Linear, Rational]:
        """A derived row as it is printed, and the factor from the node's row to that."""
        return unit_scaled(self.encoding.linear(node.row))

    def weights(self, node: Node, sign: int = 1) -> dict[int, fmpq]:
        """By row number, how the constraints as written add up to the row as shown."""
        _, factor = self.shown(node)
        weights = input_weights(node, sign).items()
        return self.encoding.as_written({self._input_numbers[n]: w * factor for n, w in weights})

    def multipliers(self, node: Node, sign: int = 1) -> dict[Label, sp.Rational]:
        labels = self.encoding.labels
        return {labels[index]: to_sympy(w) for index, w in self.weights(node, sign).items()}

    def output_multipliers(self, index: int, sign: int) -> dict[Label, sp.Expr]:
        return self.multipliers(self.outputs[index], sign)

    def branches(self) -> tuple[Branch, ...]:
        rows = tuple(relational_of(self.shown(node)[0]) for node in self.outputs)
        return (Branch(sp.true, rows, tuple(map(self.multipliers, self.outputs))),)

    def certificate(self) -> Certificate:
        conclusions = []
        for node in self.outputs:
            conclusion = constraint_json(self.encoding, self.shown(node)[0])
            conclusion["multipliers"] = multipliers_json(self.weights(node))
            if node.row.is_equation:
                conclusion["reverse"] = multipliers_json(self.weights(node, -1))
            conclusions.append(conclusion)
        eliminated = [self.encoding.names[variable] for variable in self.eliminated]
        return certify("projection", self.encoding, eliminated=eliminated, conclusions=conclusions)

    def graph(self) -> Any:
        import networkx as nx

        graph = nx.DiGraph()
        numbers = {node: number for number, node in enumerate(self.nodes)}
        outputs = {node: index for index, node in enumerate(self.outputs)}
        factors: dict[Node, Rational] = {}
        for node, number in numbers.items():
            label = self.encoding.labels[number] if node.rule == "input" else None
            constraint, factors[node] = self._constraint(node)
            histories = [graph.nodes[numbers[parent]]["history"] for parent, _ in node.parents]
            graph.add_node(
                number,
                constraint=constraint,
                label=label,
                rule=node.rule,
                step=node.step,
                eliminated=None if node.variable is None else self.encoding.columns[node.variable],
                history=frozenset().union(*histories) if histories else frozenset([label]),
                discarded=None if node in outputs else node.discarded,
                output=outputs.get(node),
            )
            for parent, weight in node.parents:
                share = fmpq(weight, node.divisor) * factors[node] / factors[parent]
                graph.add_edge(numbers[parent], number, weight=to_sympy(share))
        return graph

    def explain(self) -> str:
        sections: list[str] = []
        for step, group in groupby(self.nodes, key=lambda node: node.step):
            nodes = list(group)
            title = f"Step {len(sections)}: {self._action(nodes[0])}" if step else "Given"
            sections.append(section(title, [self._line(node) for node in nodes]))
        results = [(self._text(n, self.shown(n)[0]), self._sum(n)) for n in self.outputs]
        return "\n".join([*sections, section("Result", results or [("True", "")])])

    def _constraint(self, node: Node) -> tuple[Boolean, Rational]:
        if (index := self._input_numbers.get(node)) is None:
            linear, factor = self.shown(node)
        else:
            linear, factor = self.encoding.parts[index], ONE / self.encoding.scales[index]
            entry = self.encoding.entries[self.encoding.owners[index]]
            if len(entry.parts) == 1 and entry.as_expr().is_Relational:
                return entry.as_expr(), factor
        if linear.terms:
            return relational_of(linear), factor
        return sp.Rel(0, to_sympy(linear.bound), linear.relation, evaluate=False), factor

    def _action(self, node: Node) -> str:
        if node.variable is None:
            return "combine rows"
        verb = "eliminate" if node.rule == "fourier" else "substitute for"
        return f"{verb} {self.encoding.columns[node.variable]}"

    def _text(self, node: Node, linear: Linear | None = None) -> str:
        if linear is not None and linear.terms:
            return constraint_text(relational_of(linear))
        return constraint_text(self._constraint(node)[0])

    def _line(self, node: Node) -> tuple[str, str]:
        index = self._input_numbers.get(node)
        origin = self._sum(node) if index is None else label_text(self.encoding.labels[index])
        if node.rule == "equality":
            origin += ", tight since it takes part in 0 <= 0"
        if node.discarded and node not in self.outputs:
            origin += f"   (dropped: {_REASONS[node.discarded]})"
        return self._text(node), origin

    def _sum(self, node: Node) -> str:
        text = sum_text(self.multipliers(node))
        if node.row.is_equation and any(n.rule == "equality" for n in ancestry([node])[:-1]):
            text += f"; reversed, {sum_text(self.multipliers(node, -1))}"
        return text
