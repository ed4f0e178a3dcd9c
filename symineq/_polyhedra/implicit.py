"""Implicit equalities read from a full elimination, as Lassez and Maher do it."""

from collections.abc import Sequence

from symineq._linalg.rows import Row, columns_of
from symineq._polyhedra.derivation import Contradiction, Derivation, ancestry
from symineq._polyhedra.fourier.rounds import Plan, eliminate_plainly
from symineq._polyhedra.substitution import substitute_equations


def tight_rows_by_elimination(rows: Sequence[Row]) -> set[int] | None:
    """The equations, and the ancestors of each ``0 <= 0``. None if the system is empty.

    Černikov's rules keep every extreme multiplier, and a row is tight everywhere exactly when
    some multiplier with the sum ``0 <= 0`` uses it.
    """
    derivation = Derivation(rows, trace=True)
    plan = Plan(frozenset(columns_of(rows)))
    try:
        _, inequalities = substitute_equations(derivation, derivation.inputs, plan.targets)
    except Contradiction:
        return None
    constants = [n for n in derivation.inputs + (derivation.traced or []) if not n.row.terms]
    derivation.traced = None
    constants += eliminate_plainly(derivation, inequalities, plan, chernikov=True)
    if any(node.row.is_contradiction for node in constants):
        return None
    used = set(ancestry(node for node in constants if node.row.bound == 0))
    return {i for i, node in enumerate(derivation.inputs) if node in used or node.row.is_equation}
