"""Exact linear algebra: FLINT for dense matrices, sparse elimination in front of it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from symineq._linalg.rows import ZERO, Point, Rational, evaluate
from symineq._runtime.limits import checkpoint

Dense = Sequence[Sequence[int]]


class Echelon(NamedTuple):
    """A reduced row echelon form, times `scale` > 0 to make it whole."""

    rows: list[list[int]]
    pivots: list[int]
    scale: int


def echelon(matrix: Dense) -> Echelon:
    if not matrix or not matrix[0]:
        return Echelon([], [], 1)
    reduced, scale, rank = fmpz_mat([list(row) for row in matrix]).rref()
    sign = 1 if scale > 0 else -1
    rows = [list(map(int, row)) for row in (reduced * sign).tolist()[:rank]]
    pivots = [next(j for j, value in enumerate(row) if value) for row in rows]
    return Echelon(rows, pivots, abs(int(scale)))


def null_space(matrix: Dense, width: int) -> list[list[int]]:
    """A basis of ``{x: matrix @ x = 0}``, a primitive vector for each column without a pivot."""
    rows, pivots, scale = echelon(matrix)
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        vector = [0] * width
        vector[free] = scale
        for row, pivot in zip(rows, pivots, strict=True):
            vector[pivot] = -row[free]
        basis.append(primitive(vector))
    return basis


def primitive(vector: Sequence[int]) -> list[int]:
    divisor = gcd(*vector) or 1
    return [value // divisor for value in vector]


def transposed(matrix: Dense) -> list[list[int]]:
    return [list(column) for column in zip(*matrix, strict=True)]


def solve_square(
    equations: Sequence[Mapping[int, Rational]], constants: Sequence[Rational]
) -> Point | None:
    """The one solution of as many sparse equations as unknowns, or None if they are singular.

    Pivots that cause little fill are taken sparsely; FLINT solves the dense core that is left.
    """
    rows = {index: dict(equation) for index, equation in enumerate(equations)}
    right = [fmpq(constant) for constant in constants]
    pivots = _eliminate_sparsely(rows, right)
    unknowns = sorted({column for row in rows.values() for column in row})
    if len(unknowns) != len(rows):
        return None
    solution: Point = {}
    if rows:
        core, place = fmpq_mat(len(rows), len(rows)), {c: k for k, c in enumerate(unknowns)}
        for number, row in enumerate(rows.values()):
            for column, value in row.items():
                core[number, place[column]] = value
        try:
            values = core.solve(fmpq_mat(len(rows), 1, [right[index] for index in rows]))
        except ZeroDivisionError:
            return None
        solution = dict(zip(unknowns, values.entries(), strict=True))
    for column, pivot, rest, index in reversed(pivots):
        if any(other not in solution for other in rest):
            return None
        solution[column] = (right[index] - evaluate(rest.items(), solution)) / pivot
    return solution


def _eliminate_sparsely(
    rows: dict[int, dict[int, Rational]], right: list[fmpq]
) -> list[tuple[int, Rational, dict[int, Rational], int]]:
    """Take pivots out of `rows`: lone entries of a column, then the shortest rows (Markowitz)."""
    users: dict[int, set[int]] = defaultdict(set)
    for index, row in rows.items():
        for column in row:
            users[column].add(index)
    lone = [column for column, indices in users.items() if len(indices) == 1]
    shortest = [(len(row), index) for index, row in rows.items()]
    heapify(shortest)
    pivots = []
    while shortest:
        checkpoint()
        if lone:
            column = lone.pop()
            if len(users[column]) != 1:
                continue
            (index,) = users[column]
        else:
            length, index = heappop(shortest)
            if index not in rows or len(rows[index]) != length or not length:
                continue
            column = min(rows[index], key=lambda candidate: len(users[candidate]))
            if (length - 1) * (len(users[column]) - 1) > max(4, len(rows) // 2):
                break
        rest = rows.pop(index)
        pivot = rest.pop(column)
        for target in users.pop(column) - {index}:
            row = rows[target]
            factor = fmpq(row.pop(column)) / pivot
            right[target] -= factor * right[index]
            for other, value in rest.items():
                row[other] = row.get(other, ZERO) - factor * value
                users[other].add(target)
                if not row[other]:
                    del row[other]
                    users[other].discard(target)
            heappush(shortest, (len(row), target))
        for other in rest:
            users[other].discard(index)
            if len(users[other]) == 1:
                lone.append(other)
        pivots.append((column, pivot, rest, index))
    return pivots
