"""Gaussian elimination by the equations of a system, on sparse rows."""

from collections import defaultdict
from collections.abc import Container, Iterable
from heapq import heapify, heappop, heappush

from symineq._polyhedra.derivation import Contradiction, Derivation, Node
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint


class Swelling(Exception):
    """Substitution was given up."""


def substitute_equations(
    derivation: Derivation, nodes: Iterable[Node], targets: Container[int], may_swell: bool = True
) -> tuple[list[Node], list[Node]]:
    """``(equations, inequalities)`` after each equation has removed a column from the other rows.

    An equation with a target column removes that one and is used up. The rest are returned in
    reduced echelon form, each with a positive last coefficient as its pivot, which is canonical.
    Unless it `may_swell`, it raises `Swelling` once the rows get dense or their numbers long.
    """
    slots = dict(enumerate(nodes))
    pending = [slot for slot, node in slots.items() if node.row.is_equation]
    if not pending:
        return [], without_constants(derivation, slots.values())
    users: dict[int, set[int]] = defaultdict(set)
    for slot, node in slots.items():
        for column, _ in node.row.terms:
            users[column].add(slot)

    def priority(slot: int) -> tuple[bool, int, int, int]:
        terms = slots[slot].row.terms
        is_kept = not any(column in targets for column, _ in terms)
        return is_kept, terms[-1][0] if is_kept and terms else 0, len(terms), slot

    queue = [priority(slot) for slot in pending]
    heapify(queue)
    work = tuning.SUBSTITUTION_WORK * sum(len(node.row.terms) for node in slots.values())
    while queue:
        slot = heappop(queue)[-1]
        if queue and priority(slot) > queue[0]:
            heappush(queue, priority(slot))
            continue
        equation = slots[slot]
        if not equation.row.terms:
            continue
        choices = [term for term in equation.row.terms if term[0] in targets]
        column, pivot = min(
            choices or equation.row.terms[-1:], key=lambda t: (len(users[t[0]]), abs(t[1]))
        )
        derivation.step += 1
        derivation.counts["substitutions"] += bool(choices)
        for other in sorted(users[column] - {slot}):
            checkpoint()
            old = slots[other]
            weight = old.row.coefficient(column) * (-1 if pivot > 0 else 1)
            parents = ((old, abs(pivot)), (equation, weight))
            slots[other] = new = derivation.add(parents, "substitution", column)
            present = dict(new.row.terms)
            work -= len(present)
            if not may_swell and (work < 0 or abs(pivot) >> tuning.SUBSTITUTION_PIVOT_BITS):
                raise Swelling
            for changed, _ in equation.row.terms:
                (users[changed].add if changed in present else users[changed].discard)(other)
        if choices:
            for used, _ in slots.pop(slot).row.terms:
                users[used].discard(slot)
        elif pivot < 0:
            slots[slot] = derivation.add([(equation, -1)], "combination")
    left = without_constants(derivation, slots.values())
    return [n for n in left if n.row.is_equation], [n for n in left if not n.row.is_equation]


def without_constants(derivation: Derivation, nodes: Iterable[Node]) -> list[Node]:
    """The rows that have terms. A false constant row raises `Contradiction`."""
    kept = []
    for node in nodes:
        if node.row.terms:
            kept.append(node)
        elif node.row.is_contradiction:
            raise Contradiction(node)
        else:
            derivation.discard(node, "trivial")
    return kept
