"""A parametric answer, tried against the numeric solver at a few exact points.

Symbolic coefficients go wrong where something vanishes, and random values never land there. So
most of the points are built to lie on the loci that the elimination split on.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from flint import fmpq

from symineq._lp.feasibility import implies, is_feasible
from symineq._model import formulas as f
from symineq._model.answers import Cell, Options
from symineq._model.constraints import disequalities, rows_of
from symineq._model.linear import (
    Form,
    Linear,
    comparison,
    difference,
    is_true,
    scaled,
    substituted,
)
from symineq._model.query import Query, query_of
from symineq._model.terms import UNIT, Indeterminate
from symineq._parametric.algebra import Algebra
from symineq._parametric.case_tree import CaseSplitter, Exclusions, leaves
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs.conditions import Cube
from symineq._parametric.signs.oracle import SignOracle
from symineq._polyhedra.linear_pass import LinearPass
from symineq._runtime import tuning
from symineq.errors import InternalError, Undecided

Assignment = dict[Indeterminate, Form]


class SpotCheck:
    """Raises `InternalError` at the first point where an answer to `query` is wrong."""

    def __init__(
        self,
        query: Query,
        assumed: f.Formula,
        algebra: Algebra,
        oracle: SignOracle,
        loci: Sequence[Cube],
    ) -> None:
        self._query = query
        denials = [f.Not(f.Atom(equation)) for equation in disequalities(query.facts)]
        self._context = f.conjunction([assumed, *map(f.Atom, rows_of(query.facts)), *denials])
        named = set(query.variables)
        free = {k: p for k, p in enumerate(algebra.leaves) if p not in named and not p.constant}
        self._points: list[Assignment] = [
            {parameter: scaled({UNIT: 1}, values[k]) for k, parameter in free.items()}
            for values in (dict.fromkeys(_points(oracle, loci, list(free))) if free else ())
        ]

    def condition(self, cases: Sequence[f.Formula]) -> None:
        """Exactly one of the cases must hold where there is a solution, and else none."""
        for point, rows in self._instances():
            self._met(cases, point, rows)

    def cells(self, cells: Sequence[Cell], shown: Sequence[Indeterminate]) -> None:
        """As `condition`, for cells. The bounds of the cell must also describe the solutions."""
        for point, rows in self._instances():
            for index in self._met([cell.condition for cell in cells], point, rows):
                if not _describes(cells[index], point, rows or [], shown, self._query.variables):
                    raise InternalError(f"the bounds found are wrong at {_text(point)}")

    def _instances(self) -> Iterator[tuple[Assignment, list[Linear] | None]]:
        """Each point that meets the assumptions, with the rows there; None if a ``!=`` fails."""
        constraints = self._query.constraints
        for point in self._points:
            # A pole that no disequality rules out is one that the caller has ruled out.
            with suppress(ZeroDivisionError, Undecided):
                if _holds(self._context, point):
                    if any(
                        is_true(_at(equation, point)) for equation in disequalities(constraints)
                    ):
                        yield point, None
                    else:
                        yield point, [_at(row, point) for row in rows_of(constraints)]

    def _met(
        self, cases: Sequence[f.Formula], point: Assignment, rows: list[Linear] | None
    ) -> list[int]:
        try:
            met = [index for index, case in enumerate(cases) if _holds(case, point)]
            expected = rows is not None and _has_solution(rows, self._query.variables)
        except Undecided:
            return []
        if len(met) != expected:
            raise InternalError(f"the condition found is wrong at {_text(point)}")
        return met


def _points(
    oracle: SignOracle, loci: Sequence[Cube], free: list[int]
) -> Iterator[tuple[fmpq, ...]]:
    """A few of the oracle's samples, then a point on each of the first loci that offers one."""
    samples = oracle.samples
    allowed = samples.inside(oracle.facts)
    bases = samples.listed(allowed)
    yield from map(tuple, bases[: tuning.SPOT_CHECKS_ANYWHERE])

    def on(locus: Cube, number: int) -> tuple[fmpq, ...] | None:
        if bits := samples.inside(locus, allowed):
            return tuple(samples.points[bits.bit_length() - 1])
        if any(polynomial.degree > tuning.EVALUATION_DEGREE for polynomial in locus):
            return None
        point = list(bases[-1 - number % len(bases)])
        samples.move_onto(point, locus, free)
        return None if any(polynomial.raw(*point) for polynomial in locus) else tuple(point)

    distinct = {frozenset(locus): locus for locus in loci if locus and bases}
    found = (on(locus, number) for number, locus in enumerate(distinct.values()))
    yield from islice(filter(None, found), tuning.SPOT_CHECKS_ON_LOCI)


def _at(linear: Linear, point: Assignment) -> Linear:
    return comparison(substituted(linear.excess, point), linear.relation)


def _holds(formula: f.Formula, point: Assignment) -> bool:
    if isinstance(formula, f.And):
        return all(_holds(part, point) for part in formula.parts)
    if isinstance(formula, f.Not):
        return not _holds(formula.part, point)
    assert isinstance(formula, f.Atom)
    return is_true(_at(formula.linear, point))


def _has_solution(rows: list[Linear], variables: Sequence[Indeterminate]) -> bool:
    """By the simplex method; or with irrational numbers by Fourier's, which then never splits."""
    query = query_of(map(f.Atom, rows), variables)
    if not query.nonlinear_terms:
        return is_feasible(query.encoding().rows)
    algebra = Algebra(query.nonlinear_terms, variables)
    cleared = [PolynomialRow(algebra.cleared(row)[0], row.relation) for row in rows]
    splitter = CaseSplitter(algebra.oracle({}), (), (), generic=False)
    tree = splitter.eliminate(cleared, range(len(variables)), {})
    return not isinstance(tree, Exclusions) and any(True for _ in leaves(tree))


def _describes(
    cell: Cell,
    point: Assignment,
    rows: list[Linear],
    shown: Sequence[Indeterminate],
    variables: Sequence[Indeterminate],
) -> bool:
    """Whether the bounds give the projection of the rows. It is taken on trust if irrational."""
    try:
        claimed = [
            _at(comparison(scaled(difference({v: 1}, value), side), "<" if strict else "<="), point)
            for v, bounds in cell.bounds.items()
            for side, ends in ((-1, bounds.lower), (1, bounds.upper))
            for value, strict in ends
        ]
    except ZeroDivisionError:
        return False
    query = query_of(map(f.Atom, rows), variables)
    if query.nonlinear_terms or query_of(map(f.Atom, claimed)).nonlinear_terms:
        return True
    linear = LinearPass(query, Options(), held=set(shown))
    ours = [linear.encoding.row(row)[0] for row in claimed]
    theirs = [node.row for node in linear.outputs]
    return all(implies(ours, row) for row in theirs) and all(implies(theirs, row) for row in ours)


def _text(point: Assignment) -> str:
    return ", ".join(f"{parameter} = {form.get(UNIT, 0)}" for parameter, form in point.items())
