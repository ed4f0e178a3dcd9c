"""All the variables at once, by the extreme rays of the projection cone (Černikov's lemma).

Step by step, the tree splits on every pivot, and most of those splits do not matter. Instead,
where the coefficient matrix has rank r, every extreme multiplier is the vector of cofactors of
some r + 1 rows. It gives a valid row wherever its entries have the right signs, so only the signs
of the few cofactors whose rows are needed have to be split on.
"""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

from symineq._linalg.rows import Relation, whole_numbers
from symineq._model.simplify import irredundant
from symineq._parametric.polynomials import MPoly
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs.conditions import (
    ANY,
    OF_RELATION,
    POSITIVE,
    VANISHING,
    Cube,
    cube_of,
    meet,
)
from symineq._parametric.signs.oracle import SignOracle
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint, count_rows, report


class MatroidCircuit(NamedTuple):
    """`row` is valid where `guard` holds. `violation` adds that the row fails."""

    row: PolynomialRow
    guard: Cube
    violation: Cube


class Leaf(NamedTuple):
    """Where `decisions` hold, `rows` describe the projection."""

    decisions: Cube
    rows: list[PolynomialRow]


CaseOutline: TypeAlias = "Leaf | list[CaseOutline]"


def subsets_to_try(rows: int, variables: int) -> int:
    return comb(rows, min(variables + 1, rows // 2))


def circuits_of(
    oracle: SignOracle, rows: Sequence[PolynomialRow], variables: Sequence[int], known: Cube
) -> list[MatroidCircuit]:
    ring = oracle.ring
    coefficients = [[row.coefficient(variable) for variable in variables] for row in rows]

    @cache
    def minor(chosen: tuple[int, ...], columns: tuple[int, ...]) -> MPoly:
        total = ring.number(0 if chosen else 1)
        for index, cofactor in zip(chosen, cofactors(chosen, columns[1:]), strict=True):
            total += coefficients[index][columns[0]] * cofactor
        return ring.reduced(total)

    def cofactors(chosen: tuple[int, ...], columns: tuple[int, ...]) -> list[MPoly]:
        checkpoint()
        return [
            (-1) ** k * minor(chosen[:k] + chosen[k + 1 :], columns) for k in range(len(chosen))
        ]

    found: dict[frozenset[object], MatroidCircuit] = {}
    locus: Cube | None = {}
    tried = 0
    for rank in reversed(range(min(len(variables), len(rows)) + 1)):
        assert locus is not None
        tried += comb(len(variables), rank) * comb(len(rows), rank + 1)
        count_rows(tried)
        for columns in combinations(range(len(variables)), rank):
            for chosen in combinations(range(len(rows)), rank + 1):
                weights = zip(
                    [rows[index] for index in chosen], cofactors(chosen, columns), strict=True
                )
                parts = [part for part in weights if not part[1].is_zero()]
                for circuit in _oriented(oracle, parts, variables, locus, known):
                    found.setdefault(frozenset(circuit.violation.items()), circuit)
        # The rank is lower only where all the minors of this size vanish.
        minors = [
            minor(chosen, columns)
            for columns in combinations(range(len(variables)), rank)
            for chosen in combinations(range(len(rows)), rank)
        ]
        locus = _vanishing(oracle, minors, locus, known)
        if locus is None:
            break
    return list(found.values())


def _vanishing(oracle: SignOracle, minors: list[MPoly], locus: Cube, known: Cube) -> Cube | None:
    result: Cube | None = locus
    for raw in sorted(minors, key=lambda raw: (raw.total_degree(), len(raw))):
        zero = cube_of(oracle.ring, raw, VANISHING)
        if zero is None or not oracle.is_possible(known, result, zero):
            return None
        if not oracle.implies(meet(known, result), zero):
            result = meet(result, zero)
    return result


def _oriented(
    oracle: SignOracle,
    parts: list[tuple[PolynomialRow, MPoly]],
    variables: Sequence[int],
    locus: Cube,
    known: Cube,
) -> Iterator[MatroidCircuit]:
    """The circuits with these cofactors or their opposites, divided by their common factor."""
    if not parts:
        return
    ring = oracle.ring
    common = reduce(MPoly.gcd, [weight for _, weight in parts])
    common /= whole_numbers(c for _, weight in parts for c in (weight / common).coeffs())[1]
    for sign in (1, -1):
        parents = tuple((row, sign * weight / common) for row, weight in parts)
        signed = [
            cube_of(ring, w, VANISHING | POSITIVE) for row, w in parents if row.relation != "=="
        ]
        if (guard := meet(locus, *signed)) is None:
            continue
        total = ring.reduced(sum((row.raw * weight for row, weight in parents), ring.number(0)))
        residues = [total.derivative(variable) for variable in variables]
        if (guard := meet(guard, _cancelling(oracle, residues, locus, known))) is None:
            continue
        for variable, residue in zip(variables, residues, strict=True):
            total -= residue * ring.variable(variable)
        # The sum is strict where some strict row has a weight that is not zero.
        strict = [cube_of(ring, weight, POSITIVE) for row, weight in parents if row.relation == "<"]
        choices: list[tuple[Relation, Cube | None]] = [("<", {})]
        if {} not in strict:
            choices = [("<=", guard), *[("<", cube) for cube in strict]]
        for relation, more in choices:
            whole = meet(guard, more)
            violation = meet(whole, cube_of(ring, total, ANY ^ OF_RELATION[relation]))
            if whole is not None and violation is not None:
                row = PolynomialRow(total, relation, parents, None, "combination", 1)
                yield MatroidCircuit(row, whole, violation)


def _cancelling(oracle: SignOracle, residues: list[MPoly], locus: Cube, known: Cube) -> Cube | None:
    """What must hold, beyond `locus`, for the coefficients left in a sum to be zero.

    With cofactors as weights, each is a minor that vanishes on the locus. But the factor that the
    weights were divided by may be the very one that vanishes there, so each is checked.
    """
    equations = [cube_of(oracle.ring, residue, VANISHING) for residue in residues]
    region = meet(known, locus)
    return meet(*[zero for zero in equations if zero is None or not oracle.implies(region, zero)])


def essential(
    oracle: SignOracle, circuits: list[MatroidCircuit], known: Cube
) -> list[MatroidCircuit]:
    """Circuits whose violations have the same union, those that hold most sample points first."""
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
        """Split until, in each part, no circuit but those taken up can be violated.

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
