"""The record of a numeric elimination, read as multipliers, a graph, a text or a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE, Rational, Row
from symineq._model.constraints import Label
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear, added, comparison, scaled
from symineq._model.terms import UNIT
from symineq._polyhedra.derivation import Node, ancestry, input_weights, is_implicit_equality
from symineq._results.cases import Branch
from symineq._results.certificate import Certificate
from symineq._solver.certificates.rows import Conclusion, projection
from symineq._sympy.evidence import DerivedRow
from symineq._sympy.expressions import comparison_of, relational_of, unit_scaled
from symineq._sympy.forms import multiplied_out
from symineq._sympy.numbers import to_sympy


def graph_of(rows: Sequence[DerivedRow]) -> Any:
    import networkx as nx

    graph = nx.DiGraph()
    for number, row in enumerate(rows):
        attributes = row._asdict()
        histories = [graph.nodes[parent]["history"] for parent in attributes.pop("parents")]
        if row.conditions is None:
            del attributes["conditions"]
        history = frozenset([row.label]) if row.rule == "input" else frozenset().union(*histories)
        graph.add_node(number, **attributes, history=history)
        graph.add_weighted_edges_from((parent, number, w) for parent, w in row.parents.items())
    return graph


@dataclass(frozen=True)
class NumericRecord:
    """`inputs` are the nodes of the encoding's rows, and `terms` its columns as SymPy has them.

    `traced` are nodes to show besides the ancestors of `outputs`. `eliminated` are columns.
    """

    encoding: Encoding
    terms: Sequence[sp.Expr]
    inputs: Sequence[Node]
    outputs: Sequence[Node]
    traced: Sequence[Node]
    eliminated: Sequence[int]

    @cached_property
    def nodes(self) -> list[Node]:
        """Every node to show: the inputs, then the others by step, parents first."""
        return sorted(ancestry([*self.inputs, *self.traced, *self.outputs]), key=lambda n: n.step)

    @cached_property
    def is_plain(self) -> bool:
        return all(term.is_Symbol for term in self.terms)

    @cached_property
    def _input_numbers(self) -> dict[Node, int]:
        return {node: index for index, node in enumerate(self.inputs)}

    def shown(self, node: Node) -> tuple[Linear, Rational]:
        """A derived row as it is printed, and the factor from the node's row to that."""
        return unit_scaled(self._linear(node.row))

    def multipliers(self, index: int, sign: int) -> dict[Label, sp.Expr]:
        return self._multipliers(self.outputs[index], sign)

    def sources(self) -> dict[Label, list[Label]]:
        """For each output, by its position, the labels of the rows that it is a sum of."""
        labels, numbers = self.encoding.labels, self._input_numbers
        return {
            index: [
                labels[numbers[source]]
                for sign in ((1, -1) if node.row.is_equation else (1,))
                for source in input_weights(node, sign)
            ]
            for index, node in enumerate(self.outputs)
        }

    def branches(self) -> tuple[Branch, ...]:
        rows = tuple(relational_of(self.shown(node)[0]) for node in self.outputs)
        return (Branch(sp.true, rows, tuple(map(self._multipliers, self.outputs))),)

    def certificate(self) -> Certificate:
        conclusions = []
        for node in self.outputs:
            terms, bound, relation = self.encoding.linear(node.row)
            _, factor = self.shown(node)
            sums = [self._weights(node, sign) for sign in ((1, -1) if relation == "==" else (1,))]
            row = Linear(scaled(terms, factor), bound * factor, relation)
            conclusions.append(Conclusion(row, sums))
        return Certificate(projection(self.encoding, self.eliminated, conclusions))

    def rows(self) -> list[DerivedRow]:
        numbers = {node: number for number, node in enumerate(self.nodes)}
        outputs = {node: index for index, node in enumerate(self.outputs)}
        factors: dict[Node, Rational] = {}
        rows = []
        for node, number in numbers.items():
            constraint, factors[node] = self._constraint(node)
            parents = {
                numbers[parent]: to_sympy(fmpq(w, node.divisor) * factors[node] / factors[parent])
                for parent, w in node.parents
            }
            variable = None if node.variable is None else self.terms[node.variable]
            label = self.encoding.labels[number] if node.rule == "input" else None
            fate = (None, outputs[node]) if node in outputs else (node.discarded, None)
            rows.append(
                DerivedRow(constraint, node.rule, node.step, variable, parents, label, *fate)
            )
        return rows

    def explain(self) -> str:
        from symineq._display.explanations import steps_text

        results = [(comparison_of(self.shown(n)[0]), self._sums(n)) for n in self.outputs]
        return steps_text(list(zip(self.rows(), map(self._sums, self.nodes), strict=True)), results)

    def _linear(self, row: Row) -> Linear:
        terms = self.terms
        if self.is_plain:
            return Linear({terms[k]: value for k, value in row.terms}, row.bound, row.relation)
        forms = [scaled(multiplied_out(terms[k]), value) for k, value in row.terms]
        return comparison(added(*forms, {UNIT: -row.bound}), row.relation)

    def _weights(self, node: Node, sign: int = 1) -> dict[int, fmpq]:
        """By row number, how the constraints as written add up to the row as shown."""
        _, factor = self.shown(node)
        weights = input_weights(node, sign).items()
        return self.encoding.as_written({self._input_numbers[n]: w * factor for n, w in weights})

    def _multipliers(self, node: Node, sign: int = 1) -> dict[Label, sp.Expr]:
        labels = self.encoding.labels
        return {labels[index]: to_sympy(w) for index, w in self._weights(node, sign).items()}

    def _sums(self, node: Node) -> list[dict[Label, sp.Expr]]:
        """An equation that descends from tight inequalities has another sum for its reverse."""
        is_tight = node.rule != "equality" and is_implicit_equality(node)
        return [self._multipliers(node, sign) for sign in ((1, -1) if is_tight else (1,))]

    def _constraint(self, node: Node) -> tuple[Boolean, Rational]:
        """An input keeps the scale, and if it can the very form, that it was given in."""
        if (index := self._input_numbers.get(node)) is None:
            linear, factor = self.shown(node)
            return comparison_of(linear), factor
        factor = ONE / self.encoding.scales[index]
        owner = self.encoding.constraints[self.encoding.owners[index]]
        if owner.label == self.encoding.labels[index] and isinstance(owner.written, sp.Rel):
            return owner.written, factor
        terms, bound, relation = self._linear(node.row)
        return comparison_of(Linear(scaled(terms, factor), bound * factor, relation)), factor
