"""Whether an optimal point is the only one."""

from collections.abc import Sequence

from symineq._linalg.rows import Row, combine
from symineq._lp.feasibility import is_feasible
from symineq._lp.program import Outcome
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.substitution import substitute_equations


def is_only_optimum(rows: Sequence[Row], outcome: Outcome, width: int) -> bool:
    """True if no direction keeps the tight rows satisfied and those with multipliers tight.

    Such a direction either leaves some tight row, or lies in the kernel of them all.
    """
    cone = [
        Row(row.terms, 0, "==" if row.is_equation or index in outcome.multipliers else "<=")
        for index, row in enumerate(rows)
        if not row.slack(outcome.point)
    ]
    total, _ = combine([(row, 1) for row in cone if not row.is_equation])
    if is_feasible([*cone, Row(total.terms, -1)]):
        return False
    return rank_of(cone) == width


def rank_of(rows: Sequence[Row]) -> int:
    """The rank of the left-hand sides, by sparse elimination."""
    columns = {column for row in rows for column, _ in row.terms}
    derivation = Derivation(Row(row.terms, 0, "==") for row in rows)
    substitute_equations(derivation, derivation.inputs, columns)
    return derivation.counts["substitutions"]
