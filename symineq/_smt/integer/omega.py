"""Exact elimination of integer columns: Pugh's Omega test, with floors for what is kept.

If all the bounds on one side of a variable are whole numbers, the tightest of them is a value for
it, and Fourier's step is exact. Flooring the kept part of a row often makes that so.
"""

from collections.abc import Iterator, Sequence, Set
from math import gcd

from flint import fmpq

from symineq._linalg.rows import Row, columns_of, combine, integer_row
from symineq._lp.feasibility import is_feasible
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project
from symineq._runtime.limits import count_rows, report
from symineq._smt.circuit import CONSTANT, FALSE, TRUE, Affine, Circuit

_PRUNED_ABOVE = 12


class Omega:
    """Eliminates `targets`. Where there is a choice, columns in `avoided` stay out of floors."""

    def __init__(self, circuit: Circuit, targets: Set[int], avoided: int = 0) -> None:
        self._circuit = circuit
        self._targets = targets
        self._avoided = avoided

    def pieces(self, rows: Sequence[Row]) -> Iterator[list[Row]]:
        """Systems without the targets, whose union is the projection."""
        pending, done = [list(rows)], 0
        while pending:
            done += 1
            report("eliminating integers", done, done + len(pending), len(pending[-1]))
            tidy = self._tidied(pending.pop())
            if tidy is None:
                continue
            equations = [row for row in tidy if row.is_equation and self._size(row)]
            if equations:
                pending.append(self._solved(tidy, min(equations, key=self._smallest)))
            elif any(map(self._size, tidy)):
                pending += self._split(tidy)
            else:
                yield tidy

    def _size(self, row: Row) -> int:
        """The gcd of the coefficients of the targets; 0 if it has none."""
        return gcd(*[value for column, value in row.terms if column in self._targets])

    def _smallest(self, row: Row) -> int:
        return min(abs(value) for column, value in row.terms if column in self._targets)

    def _tidied(self, rows: list[Row]) -> list[Row] | None:
        circuit = self._circuit
        literals = dict.fromkeys(map(circuit.atom, rows))
        if FALSE in literals:
            return None
        literals.pop(TRUE, None)
        rows = [circuit.equations.get(literal) or circuit.row(literal) for literal in literals]
        opposed = {row.opposite("<=") for row in rows if row.relation == "<="}
        rows = [row.with_relation("==") if row in opposed else row for row in rows]
        if len(rows) <= _PRUNED_ABOVE:
            return rows if is_feasible(rows) else None
        derivation = Derivation(rows)
        rows = [node.row for node in project(derivation, derivation.inputs, Plan(frozenset()))]
        return None if any(row.is_contradiction for row in rows) else rows

    def _solved(self, rows: list[Row], equation: Row) -> list[Row]:
        """Euclid's algorithm on the columns leaves one target in the equation, which then goes."""
        position = rows.index(equation)
        while len(terms := [t for t in rows[position].terms if t[0] in self._targets]) > 1:
            column, pivot = min(terms, key=lambda term: abs(term[1]))
            shifts = {other: value // pivot for other, value in terms if other != column}
            rows = [_sheared(row, column, shifts) for row in rows]
        ((column, pivot),), equation = terms, rows.pop(position)
        leading = next((value for c, value in equation.terms if c != column), -1)
        rest = self._rest(equation, abs(pivot) if leading < 0 else -abs(pivot))
        floor = self._circuit.floor(rest)
        gap = {c: rest.get(c, 0) - floor.get(c, 0) for c in {*rest, *floor}}
        constant = gap.pop(CONSTANT, 0)
        sign = 1 if pivot > 0 else -1
        others = [
            combine([(row, abs(pivot)), (equation, -sign * value)])[0] if value else row
            for row in rows
            for value in [row.coefficient(column)]
        ]
        return [*others, integer_row(gap, -constant, "==")[0]]

    def _split(self, rows: list[Row]) -> list[list[Row]]:
        choices = []
        for column in self._targets & set(columns_of(rows)):
            for sign in (1, -1):
                near = [row for row in rows if sign * row.coefficient(column) > 0]
                far = [row for row in rows if sign * row.coefficient(column) < 0]
                splinters = sum(len(self._offsets(row, far, column)) for row in near)
                is_exact = not far or all(abs(r.coefficient(column)) == self._size(r) for r in near)
                floored = [row for row in near if far and self._needs_floor(row)]
                hidden = any(self._circuit.support_of(r.terms) & self._avoided for r in floored)
                cost = (
                    0 if is_exact else 1 + splinters,
                    hidden,
                    len(near) * len(far),
                    len(floored),
                )
                choices.append((cost, column, -sign, near, far, is_exact))
        _, column, _, near, far, is_exact = min(choices, key=lambda choice: choice[:3])
        count_rows(len(rows) + len(near) * len(far))
        others = [row for row in rows if not row.coefficient(column)]
        if not near or not far:
            return [others]
        near = [self._whole(row) for row in near]
        far = far if is_exact else [self._whole(row) for row in far]
        shadow = others + [
            _dark_sum(first, second, column, is_exact) for first in near for second in far
        ]
        offsets = (
            [] if is_exact else [(row, k) for row in near for k in self._offsets(row, far, column)]
        )
        count_rows(len(offsets))
        whole = [*others, *near, *far]
        return [*[[*whole, Row(row.terms, row.bound - k, "==")] for row, k in offsets], shadow]

    def _offsets(self, row: Row, far: list[Row], column: int) -> range:
        """A solution outside the dark shadow has one of these slacks in some near row."""
        ours = abs(row.coefficient(column)) // self._size(row)
        theirs = max((abs(r.coefficient(column)) // self._size(r) for r in far), default=1)
        return range(min((ours * theirs - ours - theirs) // theirs + 1, 1 << 60))

    def _rest(self, row: Row, size: int) -> Affine:
        rest = {c: fmpq(-value, size) for c, value in row.terms if c not in self._targets}
        return rest | {CONSTANT: fmpq(row.bound, size)}

    def _needs_floor(self, row: Row) -> bool:
        size = self._size(row)
        return any(value % size or c not in self._circuit.integral for c, value in row.terms)

    def _whole(self, row: Row) -> Row:
        """The same row, with coprime coefficients on the targets and a whole number beside them."""
        size = self._size(row)
        rest = self._rest(row, size)
        if row.is_strict:
            # Less than r is at most -floor(-r) - 1.
            below = self._circuit.floor({column: -value for column, value in rest.items()})
            limit = {column: -value for column, value in below.items()}
            limit[CONSTANT] = limit.get(CONSTANT, 0) - 1
        else:
            limit = dict(self._circuit.floor(rest))
        bound = limit.pop(CONSTANT, 0)
        terms = {column: value // size for column, value in row.terms if column in self._targets}
        return integer_row({**terms, **{c: -value for c, value in limit.items()}}, bound)[0]


def _sheared(row: Row, column: int, shifts: dict[int, int]) -> Row:
    """The row once ``column - sum(shift * other)`` is put for `column`."""
    if not (value := row.coefficient(column)):
        return row
    terms = dict(row.terms)
    for other, shift in shifts.items():
        terms[other] = terms.get(other, 0) - value * shift
    return integer_row(terms, row.bound, row.relation)[0]


def _dark_sum(first: Row, second: Row, column: int, is_exact: bool) -> Row:
    """Fourier's sum; unless it is exact, tightened until a whole number must lie between."""
    a, b = abs(first.coefficient(column)), abs(second.coefficient(column))
    room = Row((), 0 if is_exact else -(a - 1) * (b - 1))
    return combine([(first, b), (second, a), (room, 1)])[0]
