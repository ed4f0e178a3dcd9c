"""`gauss`: linear equations with any number of right-hand sides."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symineq._linalg.rows import ONE, Point, Rational
from symineq._lp.classical.dictionary import CONSTANT, Form, Pivot, Problem, basic_point
from symineq._lp.classical.gauss import Replacement
from symineq._lp.feasibility import Feasibility
from symineq._lp.tableau import Tableau
from symineq._results.certificate import Certificate
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.matrices import flat_list, nested_lists
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError
from symineq.methods._conversion import Vector, certificate_of, read_forms, read_vector, vector_of
from symineq.methods._result import Replay, Result
from symineq.methods._tableaux import TableauStep, labels

Sides = Sequence[Sequence[Rational]]


@dataclass(frozen=True, repr=False)
class GaussResult(Result):
    """The answer of `gauss`. With several right-hand sides, `point` holds the rows of Y.

    Attributes
    ----------
    solution : ImmutableMatrix or None
        Y, zero outside the rows of `basis`.
    rank : int
        The rank of `A`.
    basis : tuple
        The first columns of `A` that span the rest, counted from 0.
    unique : bool
        Whether there is exactly one solution.
    null_space : tuple
        A basis of the x with ``A x = 0``.
    inverse : ImmutableMatrix or None
        The inverse of `A`, if it has one.
    column : int or None
        The first column b of `B` with no solution: the multipliers y have ``y A = 0``, ``y b < 0``.
    """

    solution: sp.ImmutableMatrix | None = field(repr=False)
    rank: int
    basis: tuple[int, ...] = field(repr=False)
    unique: bool
    null_space: tuple[Vector, ...] = field(repr=False)
    inverse: sp.ImmutableMatrix | None = field(repr=False)
    column: int | None = field(repr=False)


def gauss(
    A: Any,
    B: Any,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> GaussResult:
    """Solve ``A Y = B`` by Gale's replacement algorithm. `B` is a vector or a matrix.

    Each step is a `TableauStep`.

    Examples
    --------
    >>> result = gauss([[1, 1], [1, -1]], [3, 0])
    >>> result.point, result.unique
    ((3/2, 3/2), True)
    >>> gauss([[1, 1], [2, 2]], [1, 3]).multipliers
    (2, -1)
    """
    with limited(timeout, max_rows, progress):
        forms, width = read_forms(A)
        sides = _read_sides(B, len(forms))
        last = Replacement(forms, width, sides)
        answers = [last.solve(side) for side in range(len(sides))]
        column = next((k for k, answer in enumerate(answers) if answer.point is None), None)
        feasible = column is None
        points = [answer.point or {} for answer in answers]
        inverse, basis = last.inverse(), tuple(last.basis)
        return GaussResult(
            feasible=feasible,
            point=_unknowns(points, width) if feasible else None,
            multipliers=None if column is None else vector_of(answers[column].conflict, len(forms)),
            certificate=_certificate(forms, width, sides, answers, column),
            _replay=Replay(replacements, forms, width, sides),
            solution=_matrix(points, width).T if feasible else None,
            rank=len(basis),
            basis=basis,
            unique=feasible and len(basis) == width,
            null_space=tuple(vector_of(vector, width) for vector in last.null_space()),
            inverse=None if inverse is None else _matrix(inverse, width),
            column=column,
        )


def _read_sides(matrix: Any, height: int) -> Sides:
    entries = flat_list(list(matrix) if hasattr(matrix, "__next__") else matrix, "B")
    if not any(isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries):
        return [read_vector(entries, "B", height)]
    rows = nested_lists(entries, "B")
    if not rows[0]:
        raise InputError("B has no columns")
    return [read_vector(side, "B", height) for side in zip(*rows, strict=True)]


def _matrix(rows: Sequence[Point], width: int) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(len(rows), width, [x for row in rows for x in vector_of(row, width)])


def _unknowns(points: Sequence[Point], width: int) -> tuple[Any, ...]:
    columns = [vector_of(point, width) for point in points]
    return columns[0] if len(columns) == 1 else tuple(zip(*columns, strict=True))


def _certificate(
    forms: Sequence[Form], width: int, sides: Sides, answers: list[Feasibility], column: int | None
) -> Certificate:
    """About the one column with no solution, else about all, with ``xj_k`` for Y[j, k]."""
    if column is not None or len(sides) == 1:
        return certificate_of(Problem(forms, sides[column or 0], width), "==", answers[column or 0])
    offsets = [k * width for k in range(len(sides))]
    blocks = [{at + j: value for j, value in form.items()} for at in offsets for form in forms]
    symbols = [sp.Symbol(f"x{j + 1}_{k + 1}") for k in range(len(sides)) for j in range(width)]
    point = {
        at + j: value
        for at, answer in zip(offsets, answers, strict=True)
        for j, value in (answer.point or {}).items()
    }
    problem = Problem(blocks, [bound for side in sides for bound in side], len(symbols))
    return certificate_of(problem, "==", Feasibility(point, {}), symbols)


def replacements(forms: Sequence[Form], width: int, sides: Sides) -> list[TableauStep]:
    """The tableaux of the columns of A and B, as unit vectors give way to columns of A."""
    names = [*labels("a", width), *labels("e", len(forms))]
    columns = (*labels("a", width), *labels("b", len(sides)))
    constants = [CONSTANT - side for side in range(len(sides))]
    basis = list(range(width, len(names)))
    steps = []

    def watch(tableau: Tableau, pivot: Pivot | None) -> None:
        rows, place = list(basis), None
        if pivot and pivot.entering is not None:
            place = basis.index(pivot.leaving), pivot.entering
            basis[place[0]] = pivot.entering
        entries = [
            [ONE if j == row else -tableau.entry(row, j) for j in range(width)]
            + [tableau.entry(row, constant) for constant in constants]
            for row in rows
        ]
        steps.append(
            TableauStep(
                tuple(names[row] for row in rows),
                columns,
                tuple(tuple(map(to_sympy, row)) for row in entries),
                place,
                _unknowns([basic_point(tableau, width, side) for side in constants], width),
            )
        )

    Replacement(forms, width, sides, watch)
    return steps
