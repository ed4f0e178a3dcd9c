"""Satisfiability: a SAT solver proposes, and the simplex answers with lemmas."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from symineq._linalg.rows import ONE, ZERO, Point
from symineq._runtime.limits import checkpoint, report
from symineq._smt.bound_order import BoundOrder, UpperBound
from symineq._smt.circuit import TRUE, BoolVar, Circuit, Gate, LinearAtom
from symineq._smt.lra import Lemma, Theory

# The solver cannot be interrupted, so it runs in slices with a look at the clock between them.
_CONFLICTS_A_SLICE = 5000
_NO_OWNER = -1


def new_solver(with_proof: bool = False) -> Any:
    return _solver_class()(with_proof=with_proof)


@cache
def _solver_class() -> Any:
    from pysat.solvers import Glucose4

    # A result may keep its solver until Python exits, when PySAT's own clean-up prints an error.
    def close(solver: Any, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_finalizing():
            solver.delete()

    return type("Solver", (Glucose4,), {"__del__": close})


def run_solver(solver: Any, assumptions: Sequence[int] = ()) -> bool:
    # Glucose opens a decision level for each assumption, and keeps an array by level that is only
    # as long as it has variables. Repeated assumptions would make it write past the end.
    assumptions = list(dict.fromkeys(assumptions))
    while True:
        checkpoint()
        solver.conf_budget(_CONFLICTS_A_SLICE)
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        if answer is not None:
            return answer


def gate_clauses(number: int, parts: Sequence[int]) -> list[list[int]]:
    return [[number, *[-part for part in parts]], *[[-number, part] for part in parts]]


class Witness(NamedTuple):
    """A solution, and the SAT solver's `model`.

    A column for a maximum or a floor satisfies only the half of its definition that the rows need.
    """

    point: Point
    model: list[int]


class Search:
    """Answers questions about one circuit, and remembers the lemmas that it learns."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.lemmas: list[Lemma] = []
        self.core: list[int] = []
        self._theory = Theory(circuit)
        self._solver = new_solver()
        self._solver.add_clause([TRUE])
        # The SAT solver has its own numbering, so it sees only the nodes that it is asked about.
        self._variables = {TRUE: TRUE, -TRUE: -TRUE}
        self._literals = [0, TRUE]
        self._bound_order = BoundOrder()
        self._defined: set[int] = set()

    def solve(self, literals: Sequence[int]) -> Witness | None:
        """A solution of all the literals. If there is none, `core` lists some that conflict."""
        assumptions = [self._encode(literal) for literal in literals]
        while run_solver(self._solver, assumptions):
            model = self._solver.get_model()
            leaves = self.implicant(literals, model)
            nodes = self.circuit.nodes
            found = self._theory.check(
                leaf for leaf in leaves if isinstance(nodes[abs(leaf)], LinearAtom)
            )
            if isinstance(found, dict):
                for leaf in leaves:
                    if isinstance(node := nodes[abs(leaf)], BoolVar):
                        found[node.column] = ONE if leaf > 0 else ZERO
                return Witness(found, model)
            for lemma in found:
                self._learn(lemma)
            report("searching", 0, 1, len(self.lemmas))
        used = set(self._solver.get_core() or ())
        self.core = [literal for literal in literals if self._variables[literal] in used]
        return None

    def shrunk(self, fixed: Sequence[int], literals: Sequence[int]) -> list[int]:
        """An irreducible part of `literals` that conflicts with `fixed`. The last go first."""
        if self.solve([*fixed, *literals]) is not None:
            return list(literals)
        kept = [literal for literal in literals if literal in self.core]
        for literal in reversed(literals):
            rest = [other for other in kept if other != literal]
            if len(rest) < len(kept) and self.solve([*fixed, *rest]) is None:
                kept = [other for other in rest if other in self.core]
        return kept

    def implicant(
        self,
        literals: Iterable[int],
        model: list[int],
        is_leaf: Callable[[int], bool] | None = None,
        follows: Callable[[int], bool] | None = None,
    ) -> list[int]:
        """Literals true in the model that make `literals` true: one for each disjunction.

        It does not look inside a gate that `is_leaf`. For a defined column in a row, it adds the
        half of the definition that the row needs, unless `follows` is false for that column.
        """
        nodes, definitions, variables = (
            self.circuit.nodes,
            self.circuit.definitions,
            self._variables,
        )
        leaves: dict[int, None] = {}
        seen: set[tuple[int, int]] = set()
        pending = [(literal, _NO_OWNER) for literal in literals]
        choices: list[tuple[tuple[int, ...], int]] = []
        while pending or choices:
            if not pending:
                parts, owner = choices.pop()
                true = [-p for p in parts if model[abs(v := variables[-p]) - 1] == v]
                if not any((option, owner) in seen for option in true):
                    pending.append((true[0], owner))
                continue
            literal, owner = item = pending.pop()
            if item in seen:
                continue
            seen.add(item)
            node = nodes[abs(literal)]
            if isinstance(node, Gate) and not (is_leaf and is_leaf(literal)):
                if literal > 0:
                    pending += [(part, owner) for part in node.parts]
                else:
                    choices.append((node.parts, owner))
                continue
            leaves[literal] = None
            if definitions and isinstance(node, LinearAtom):
                for column, value in node.form:
                    if (
                        column != owner
                        and column in definitions
                        and (not follows or follows(column))
                    ):
                        *_, at_least, at_most = definitions[column]
                        pending.append(
                            (at_least if (value > 0) == (literal > 0) else at_most, column)
                        )
        leaves.pop(TRUE, None)
        return list(leaves)

    def _encode(self, root: int) -> int:
        """The solver's literal, with clauses added for every node that is new to it."""
        circuit, variables = self.circuit, self._variables
        fresh, pending = [], [abs(root)]
        while pending:
            if (number := pending.pop()) not in variables:
                variables[number], variables[-number] = len(self._literals), -len(self._literals)
                self._literals.append(number)
                fresh.append(number)
                pending += circuit.below(number)
        for number in fresh:
            node = circuit.nodes[number]
            if isinstance(node, Gate):
                for clause in gate_clauses(variables[number], [variables[p] for p in node.parts]):
                    self._solver.add_clause(clause)
                continue
            # A variable in no clause would be missing from the solver's models.
            self._solver.add_clause([variables[number], -variables[number]])
            if isinstance(node, LinearAtom):
                self._order(number, node)
                for column in {column for column, _ in node.form} - self._defined:
                    self._defined.add(column)
                    for side in circuit.definitions.get(column, ())[-2:]:
                        self._solver.add_clause([variables[side]])
        return variables[root]

    def _order(self, number: int, bound: LinearAtom) -> None:
        """Tell the solver that a bound implies the next looser one on its form."""
        upper = UpperBound(bound.value, not bound.strict, number)
        for tighter, looser in self._bound_order.insert(bound.form, upper):
            self._learn({tighter.literal: ONE, -looser.literal: -ONE})

    def _learn(self, lemma: Lemma) -> None:
        self.lemmas.append(lemma)
        self._solver.add_clause([-self._variables[literal] for literal in lemma])
