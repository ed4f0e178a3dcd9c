"""A refutation in the form that the checker replays: lemmas, and clauses that follow by units."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from symineq._smt.circuit import Circuit, Gate
from symineq._smt.dpllt import gate_clauses, new_solver, run_solver
from symineq._smt.lra import Lemma


class Excerpt(NamedTuple):
    """The nodes under some literals, and the defined columns in them, both in ascending order."""

    numbers: list[int]
    columns: list[int]


def excerpt(circuit: Circuit, literals: Sequence[int]) -> Excerpt:
    numbers: set[int] = set()
    columns: set[int] = set()
    pending = [abs(literal) for literal in literals]
    while pending:
        if (number := pending.pop()) in numbers:
            continue
        numbers.add(number)
        node = circuit.nodes[number]
        pending += [abs(part) for part in node.parts] if isinstance(node, Gate) else []
        for column, _ in getattr(node, "form", ()):
            if column in circuit.definitions and column not in columns:
                columns.add(column)
                _, forms, condition, _, _ = circuit.definitions[column]
                lower, upper = circuit.sides(column, forms)
                pending += map(abs, [condition, *lower, *upper])
    return Excerpt(sorted(numbers), sorted(columns))


def refute(
    circuit: Circuit, literals: Sequence[int], lemmas: Sequence[Lemma]
) -> tuple[Excerpt, list[Lemma], list[list[int]]]:
    """For literals that `lemmas` show to conflict: the lemmas needed, and a proof by clauses."""
    part = excerpt(circuit, [*literals, *[literal for lemma in lemmas for literal in lemma]])
    solver = _loaded(circuit, literals, part, with_proof=False)
    switches = range(len(circuit.nodes), len(circuit.nodes) + len(lemmas))
    for switch, lemma in zip(switches, lemmas, strict=True):
        solver.add_clause([-switch, *[-literal for literal in lemma]])
    is_satisfiable = run_solver(solver, switches)
    assert not is_satisfiable
    needed = [lemmas[switch - switches.start] for switch in sorted(solver.get_core() or ())]
    part = excerpt(circuit, [*literals, *[literal for lemma in needed for literal in lemma]])
    solver = _loaded(circuit, literals, part, with_proof=True)
    for lemma in needed:
        solver.add_clause([-literal for literal in lemma])
    run_solver(solver)
    lines = [line.split() for line in solver.get_proof() if not line.startswith("d")]
    solver.delete()
    return part, needed, [[int(word) for word in words[:-1]] for words in lines if len(words) > 1]


def _loaded(circuit: Circuit, literals: Sequence[int], part: Excerpt, with_proof: bool) -> Any:
    """A solver with exactly the clauses that the checker starts from."""
    clauses = [[literal] for literal in literals]
    for number in part.numbers:
        if isinstance(node := circuit.nodes[number], Gate):
            clauses += gate_clauses(number, node.parts)
    for column in part.columns:
        kind, forms, condition, _, _ = circuit.definitions[column]
        lower, upper = circuit.sides(column, forms)
        if kind == "max":
            clauses += [upper, *[[literal] for literal in lower]]
        else:
            clauses += [[-condition, side[0]] for side in (lower, upper)]
            clauses += [[condition, side[1]] for side in (lower, upper)]
    solver = new_solver(with_proof)
    solver.append_formula(clauses)
    return solver
