"""The supremum of one column, over Boolean structure and integers."""

from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import ONE, Point, Row, columns_of, substitute
from symineq._lp.program import LinearProgram
from symineq._lp.supremum import supremum
from symineq._smt.circuit import CONSTANT, Affine, LinearAtom
from symineq._smt.dpllt import Search, Witness


class Incumbent(NamedTuple):
    """A `value` of None is infinite. The `point` is feasible, and has the value if `attained`."""

    value: fmpq | None
    attained: bool
    point: Point


def maximize_column(
    search: Search, literal: int, level: int, objective: Affine
) -> Incumbent | None:
    """`literal` says that `level` is at most `objective`.

    Improve a solution within its cube, then ask for a better one, until there is none.

    With the integers fixed there are finitely many optima in any bounded range, so this ends.
    With integers it also asks for a value that is better by `leap`, which doubles after a success
    and shrinks after a failure. So a distant optimum is not approached one unit at a time.
    """
    circuit = search.circuit

    def reaching(value: fmpq, strict: bool = False) -> int:
        # Said of the objective itself, so that it is rounded if that is a whole number.
        gap = {column: -coefficient for column, coefficient in objective.items()}
        return circuit.at_most_zero(gap | {CONSTANT: gap.get(CONSTANT, 0) + value}, strict)

    witness = search.solve([literal])
    if witness is None:
        return None
    best, leap = _improved(search, [literal], witness, level), ONE
    while best.value is not None:
        better = reaching(best.value, strict=best.attained)
        if (witness := search.solve([literal, better])) is None:
            break
        best = _improved(search, [literal, better], witness, level)
        while best.value is not None and circuit.integers:
            far = reaching(best.value + leap)
            if (witness := search.solve([literal, far])) is None:
                leap /= 4
                break
            best, leap = _improved(search, [literal, far], witness, level), leap * 2
    return best


def _improved(search: Search, literals: list[int], witness: Witness, level: int) -> Incumbent:
    circuit, objective = search.circuit, ((level, 1),)
    leaves = search.implicant(literals, witness.model)
    rows: list[Row] = [
        circuit.row(m) for m in leaves if isinstance(circuit.nodes[abs(m)], LinearAtom)
    ]
    # A cube that has one solution and an unbounded relaxation is unbounded: scale the ray.
    if LinearProgram(rows).maximize(objective).status == "unbounded":
        return Incumbent(None, False, witness.point)
    fixed = {c: witness.point[c] for c in columns_of(rows) if c in circuit.integers}
    rows = [substitute(row, fixed) for row in rows]
    outcome, limit, _ = supremum(rows, objective, LinearProgram(rows).maximize(objective))
    reals = {column: outcome.point.get(column, fmpq(0)) for column in columns_of(rows)}
    return Incumbent(outcome.value, limit is None, witness.point | reals)
