"""A case tree from the circuits of `cofactors`: which are needed, and where each one applies."""

from typing import NamedTuple, TypeAlias

from symineq._model.simplify import irredundant
from symineq._parametric.cofactors import MatroidCircuit
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs.conditions import (
    ANY,
    Cube,
    meet,
)
from symineq._parametric.signs.oracle import SignOracle
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint, report


class Leaf(NamedTuple):
    """Where `decisions` hold, `rows` describe the projection."""

    decisions: Cube
    rows: list[PolynomialRow]


CaseOutline: TypeAlias = "Leaf | list[CaseOutline]"


def essential(
    oracle: SignOracle, circuits: list[MatroidCircuit], known: Cube
) -> list[MatroidCircuit]:
    """Circuits whose violations have the same union, those with the most sample points first."""
    samples = oracle.samples
    if len(circuits) > tuning.FEW_POLYNOMIALS:
        oracle.densify(dict.fromkeys(p for circuit in circuits for p in circuit.violation))
    allowed = meet(oracle.facts, known) or {}
    sizes = [samples.inside(c.violation, samples.inside(allowed)).bit_count() for c in circuits]
    ranked = sorted(zip(sizes, circuits, strict=True), key=lambda p: (-p[0], len(p[1].violation)))

    def is_covered(circuit: MatroidCircuit, others: list[MatroidCircuit]) -> bool:
        region = meet(known, circuit.violation)
        return region is None or oracle.covers([other.violation for other in others], region)

    kept: list[MatroidCircuit] = []
    for done, (_, circuit) in enumerate(ranked):
        report("choosing multipliers", done, len(ranked), len(kept))
        if not is_covered(circuit, kept):
            kept.append(circuit)
    return irredundant(kept, is_covered)


class CircuitCaseTree:
    def __init__(self, oracle: SignOracle) -> None:
        self._oracle = oracle

    def outline(self, circuits: list[MatroidCircuit], start: Leaf) -> CaseOutline:
        """Split until, in each part, the rows chosen there imply those of all other circuits.

        The circuit that rules out the most sample points goes first, to keep the tree small.
        """
        region: Cube | None = meet(
            start.decisions, *[r.as_cube(self._oracle.ring) for r in start.rows]
        )
        if region is None or not self._oracle.is_possible(region):
            return []
        checkpoint()
        inside = self._oracle.samples.inside(meet(self._oracle.facts, region) or {})
        counts = [
            self._oracle.samples.inside(circuit.violation, inside).bit_count()
            for circuit in circuits
        ]
        ranked = sorted(zip(counts, circuits, strict=True), key=lambda p: (-p[0], len(p[1].guard)))
        for position, (_, circuit) in enumerate(ranked):
            if self._oracle.is_possible(region, circuit.violation):
                rest = [other for _, other in ranked[position + 1 :]]
                return self._split(circuit, rest, start, region)
        return start

    def _split(
        self, circuit: MatroidCircuit, rest: list[MatroidCircuit], start: Leaf, region: Cube
    ) -> CaseOutline:
        for polynomial in sorted(circuit.guard, key=lambda polynomial: polynomial.size):
            signs = circuit.guard[polynomial]
            if self._oracle.is_possible(region, {polynomial: ANY ^ signs}):
                outside, inside = (
                    start._replace(decisions=meet(start.decisions, {polynomial: side}) or {})
                    for side in (ANY ^ signs, signs)
                )
                within = meet(region, {polynomial: signs}) or {}
                return [self.outline(rest, outside), self._split(circuit, rest, inside, within)]
        return self.outline(rest, start._replace(rows=[*start.rows, circuit.row]))
