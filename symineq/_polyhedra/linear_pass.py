"""From a `Query` to the projector: every term is a column."""

from collections.abc import Collection, Sequence, Set
from typing import Any

from symineq._linalg.rows import Row
from symineq._lp.feasibility import is_feasible
from symineq._model.answers import Options
from symineq._model.constraints import rows_of
from symineq._model.linear import Linear
from symineq._model.query import CONTRADICTORY, Query
from symineq._model.terms import Indeterminate
from symineq._polyhedra.back_substitution import triangulate
from symineq._polyhedra.derivation import Derivation, Node, Reason
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project
from symineq._polyhedra.redundancy.assumptions import without_assumed
from symineq._polyhedra.sparsest import as_derived
from symineq.errors import InputError

_COUNTS = "substitutions fourier_steps derived_rows peak_rows prunings restarts hull_facets_tried"
_DISCARDS = ("chernikov", "duplicate", "trivial", "implied", "assumed")


class LinearPass:
    """Eliminates the variables that are neither `held` nor `shown`.

    If none is held, those in `shown` then go too, the last first, and leave their `bounds`.
    """

    def __init__(
        self,
        query: Query,
        options: Options,
        shown: Sequence[Indeterminate] = (),
        held: Set[Indeterminate] = frozenset(),
    ) -> None:
        self._options = options
        self.encoding = encoding = query.encoding(shown)
        assumed = encoding.rows[len(encoding.rows) - len(rows_of(query.facts)) :]
        if not is_feasible(assumed):
            raise InputError(CONTRADICTORY)
        self.derivation = derivation = Derivation(encoding.rows, options.trace)
        staying, position = {*held, *shown}, encoding.position
        self.eliminated = [variable for variable in query.variables if variable not in staying]
        self.left = [variable for variable in query.variables if variable in staying and held]
        plan = Plan(
            frozenset(position[variable] for variable in self.eliminated),
            [position[variable] for variable in options.order if variable not in staying],
            "fourier" if options.trace and options.method == "auto" else options.method,
        )
        nodes = project(derivation, derivation.inputs, plan, options.redundancy)
        first = len(encoding.rows) - len(assumed)
        equations = [node for node in derivation.inputs[first:] if node.row.is_equation]

        def written(node: Node) -> Node:
            return as_derived(derivation, node, equations) if equations else node

        self.bounds: dict[Indeterminate, list[Row]] = {}
        if not held:
            nodes, bounds = triangulate(derivation, nodes, [position[v] for v in shown])
            rows = ([written(node).row for node in each] for each in bounds.values())
            self.bounds = dict(zip(shown, rows, strict=True))
        if options.redundancy == "minimal":
            self.outputs = without_assumed(derivation, nodes, assumed)
        else:
            self.outputs = [node for node in nodes if node.row not in assumed]
        self.outputs = list(map(written, self.outputs))

    def rows(self) -> list[Linear]:
        return [self.encoding.linear(node.row) for node in self.outputs]

    def keep(self, nodes: Collection[Node], reason: Reason) -> None:
        """Discard the other outputs."""
        kept = set(nodes)
        for node in set(self.outputs) - kept:
            self.derivation.discard(node, reason)
        self.outputs = [node for node in self.outputs if node in kept]

    def stats(self) -> dict[str, Any]:
        counts, inputs = self.derivation.counts, len(self.encoding.rows)
        counts["peak_rows"] = max(counts["peak_rows"], inputs, len(self.outputs))
        return {
            "method": "hull" if counts["hulls"] or self._options.method == "hull" else "fourier",
            "redundancy": self._options.redundancy,
            "input_rows": inputs,
            **{name: counts[name] for name in _COUNTS.split()},
            "discarded": {name: counts[name] for name in _DISCARDS},
        }
