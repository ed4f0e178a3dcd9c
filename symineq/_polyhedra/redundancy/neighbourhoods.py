"""Redundancy in a large sparse system, decided where possible from the rows nearby."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, Row, substitute
from symineq._lp.program import LinearProgram
from symineq._polyhedra.redundancy.exact import Implication
from symineq._runtime import tuning
from symineq._runtime.limits import report

_JUST_PAST = fmpq(1025, 1024)


def settle_nearby(
    rows: Sequence[Row], candidates: Iterable[int], interior: Point
) -> tuple[dict[int, Implication], list[int]]:
    """The candidates that are implied, and those that are still in doubt. The rest are facets.

    A row is a facet if it can be crossed by moving a few columns, with the others left at
    `interior`. So the work on one row does not grow with the system.
    """
    system = _Neighbourhoods(rows, interior)
    implied, doubtful = {}, []
    candidates = list(candidates)
    for done, index in enumerate(candidates):
        report("pruning", done, len(candidates), len(rows))
        found = system.settle(index)
        if isinstance(found, Implication):
            implied[index] = found
        elif not found:
            doubtful.append(index)
    return implied, doubtful


class _Neighbourhoods:
    def __init__(self, rows: Sequence[Row], interior: Point) -> None:
        self._rows, self._interior = rows, interior
        self._slacks = [row.slack(interior) for row in rows]
        self._most = len(rows) // tuning.NEIGHBOURHOOD_RATIO
        self._users: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for index, row in enumerate(rows):
            for column, value in row.terms:
                self._users[column].append((index, value))

    def settle(self, index: int) -> Implication | bool:
        """True for a facet, and False if the rows that matter are too large a part of the system.

        The duals of a program in the free columns name the rows that stop it. If those have no
        other column they imply the row, and otherwise their columns are set free too.
        """
        rows, row = self._rows, self._rows[index]
        free = {column for column, _ in row.terms}
        for column, value in row.terms[: tuning.MOST_PUSHED_COLUMNS]:
            if self._is_crossed(index, column, value, free):
                return True
        for reach in (2**k for k in count()):
            nearby = sorted({other for c in free for other, _ in self._users[c]} - {index})
            if max(len(nearby), len(free)) > self._most:
                break
            fixed = {c: self._interior.get(c, ZERO) for c in self._columns(nearby) - free}
            program = LinearProgram([substitute(rows[k], fixed) for k in nearby])
            outcome = program.maximize(row.terms)
            if outcome.status == "unbounded" or outcome.value > row.bound:
                return True
            support = [nearby[position] for position in outcome.multipliers]
            if not (frontier := self._columns(support) - free):
                return Implication(support, outcome.value < row.bound)
            for _ in range(reach):
                free |= frontier
                if len(free) <= self._most:
                    frontier = self._columns(k for c in frontier for k, _ in self._users[c]) - free
        return False

    def _is_crossed(self, index: int, column: int, value: int, touched: set[int]) -> bool:
        """Push one column just past the row, and mend each other row that breaks by one more.

        No column moves twice. Those that did are added to `touched`.
        """
        slacks: dict[int, fmpq] = {}
        moved, broken = set(), [index]

        def move(column: int, step: fmpq) -> None:
            moved.add(column)
            for other, weight in self._users[column]:
                slacks[other] = slacks.get(other, self._slacks[other]) - weight * step
                if slacks[other] < 0:
                    broken.append(other)

        move(column, self._slacks[index] * _JUST_PAST / value)
        while broken and len(moved) <= self._most:
            if (other := broken.pop()) == index or slacks[other] >= 0:
                continue
            if not (terms := [term for term in self._rows[other].terms if term[0] not in moved]):
                broken.append(other)
                break
            column, value = min(terms, key=lambda term: len(self._users[term[0]]))
            move(column, slacks[other] / value)
        touched |= moved if len(moved) <= self._most else set()
        return not broken and slacks[index] < 0

    def _columns(self, indices: Iterable[int]) -> set[int]:
        return {column for index in indices for column, _ in self._rows[index].terms}
