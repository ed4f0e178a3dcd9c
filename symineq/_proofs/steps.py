"""Lemmas, the steps that prove them, and Boolean reasoning from one to another."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symineq._proofs.nodes import Nodes
from symineq._smt.dpllt import new_solver, run_solver
from symineq.errors import InternalError

Clause = tuple[int, ...]


@dataclass(eq=False)
class Step:
    """A step of the certificate, which adds `clause`. In `fields`, nodes go by their numbers.

    A step that brings in symbols has a `rank`, by which it comes before all that uses them.
    """

    clause: Clause
    fields: dict[str, Any]
    needs: Sequence["Step"] = ()
    rank: tuple[int, ...] = ()


@dataclass(eq=False)
class Lemma:
    """A clause that is believed. `prove` is called once it is needed, and may prove a part."""

    clause: Clause
    prove: Callable[[], Step]

    @cached_property
    def step(self) -> Step:
        return self.prove()


def proved(step: Step) -> Lemma:
    return Lemma(step.clause, lambda: step)


def axiom(node: int, clause: Iterable[int]) -> Lemma:
    literals = tuple(clause)
    return proved(Step(literals, {"axiom": literals, "of": node}))


def denial(literals: Iterable[int]) -> Clause:
    return tuple(-literal for literal in literals)


class Sat:
    """A SAT solver that knows what the connectives mean. `on_row` hears of each new row."""

    def __init__(
        self, nodes: Nodes, on_row: Callable[[int], None] = lambda _: None, with_proof: bool = False
    ) -> None:
        self._nodes, self._on_row = nodes, on_row
        self._solver = new_solver(with_proof)
        self._variables: dict[int, int] = {}
        self._literals = [0]
        self._model: list[int] = []

    def add(self, clause: Iterable[int], switch: int = 0) -> None:
        self._solver.add_clause([*map(self.encoded, clause), *([-switch] if switch else [])])

    def switch(self) -> int:
        """A variable of the solver's own. A clause added under it counts only if it is on."""
        self._literals.append(0)
        return len(self._literals) - 1

    def solve(self, literals: Iterable[int], switches: Iterable[int] = ()) -> bool:
        is_solved = run_solver(self._solver, [*map(self.encoded, literals), *switches])
        self._model = self._solver.get_model() if is_solved else []
        return is_solved

    def is_true(self, literal: int) -> bool:
        variable = self._variables[literal]
        return self._model[abs(variable) - 1] == variable

    def blamed(self) -> set[int]:
        """After a failure: the switches and `encoded` literals that it rests on."""
        return set(self._solver.get_core() or ())

    def is_unit_conflict(self, literals: Iterable[int]) -> bool:
        return not self._solver.propagate([*map(self.encoded, literals)])[0]

    def learnt(self) -> list[Clause]:
        """After a failure, with a proof: clauses that each follow by unit propagation."""
        lines = [line.split()[:-1] for line in self._solver.get_proof() if line[:1] != "d"]
        clauses = [[int(word) for word in words] for words in lines if words]
        return [tuple(self._literals[abs(v)] * (v // abs(v)) for v in clause) for clause in clauses]

    def encoded(self, literal: int) -> int:
        variables, nodes = self._variables, self._nodes
        fresh, pending = [], [abs(literal)]
        while pending:
            if (number := pending.pop()) not in variables:
                variables[number], variables[-number] = len(self._literals), -len(self._literals)
                self._literals.append(number)
                fresh.append(number)
                pending += [abs(part) for clause in nodes.meaning(number) for part in clause]
        for number in fresh:
            # A variable in no clause would be missing from the solver's models.
            self._solver.add_clause([variables[number], variables[-number]])
            for side in (number, -number):
                for clause in nodes.meaning(side):
                    self._solver.add_clause([variables[k] for k in (-side, *clause)])
        for number in fresh:
            if nodes[number].kind == "row":
                self._on_row(number)
        return variables[literal]


def refutation(nodes: Nodes, supposed: Sequence[int], lemmas: Sequence[Lemma]) -> Step:
    """For literals that the lemmas rule out by logic alone: a step that denies some of them."""
    sat = Sat(nodes)
    switches = {sat.switch(): lemma for lemma in dict.fromkeys(lemmas)}
    for switch, lemma in switches.items():
        sat.add(lemma.clause, switch)
    if sat.solve(supposed, switches):
        raise InternalError("the lemmas of a certificate do not lead to a contradiction")
    blamed = sat.blamed()
    steps = [lemma.step for switch, lemma in switches.items() if switch in blamed]
    if len(steps) == 1 and set(denial(steps[0].clause)).issubset(supposed):
        return steps[0]

    def loaded(with_proof: bool = False) -> Sat:
        solver = Sat(nodes, with_proof=with_proof)
        for step in steps:
            solver.add(step.clause)
        return solver

    (sat := loaded()).solve(supposed)
    blamed = sat.blamed()
    core = [literal for literal in dict.fromkeys(supposed) if sat.encoded(literal) in blamed]
    clause, sat = denial(core), loaded(with_proof=True)
    needs = steps
    if not sat.is_unit_conflict(core):
        for literal in core:
            sat.add([literal])
        sat.solve([])
        # What was learnt holds only where the core does, so each clause denies that as well.
        for learnt in sat.learnt():
            wider = tuple(dict.fromkeys([*learnt, *clause]))
            needs = [Step(wider, {"resolve": wider}, needs)]
    return Step(clause, {"resolve": clause}, needs)
