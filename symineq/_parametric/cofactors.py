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
from typing import NamedTuple

from symineq._linalg.rows import Relation, whole_numbers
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
from symineq._runtime.limits import checkpoint, count_rows


class MatroidCircuit(NamedTuple):
    """`row` is valid where `guard` holds. `violation` adds that the row fails."""

    row: PolynomialRow
    guard: Cube
    violation: Cube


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
