"""A complete decision for rows over integer and real columns, bounded or not.

A row whose slack grows along some direction of recession can be set aside, since enough whole steps
in that direction satisfy it. What remains is a polytope plus lines. In a reduced basis of the
lattice, the lines drop out and the thin directions come first, so branch and bound ends.
"""

from collections.abc import Container, Sequence
from math import inf

from flint import fmpq, fmpq_mat, fmpz_mat

from symineq._linalg.algebra import echelon
from symineq._linalg.components import components
from symineq._linalg.rows import (
    ONE,
    ZERO,
    Point,
    Row,
    columns_of,
    direction,
    evaluate,
    integer_row,
    substitute,
    whole_numbers,
)
from symineq._lp.feasibility import find_point
from symineq._lp.model import Model
from symineq._lp.program import LinearProgram, simplex_of
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.equalities import relative_interior, separate_equalities
from symineq._smt.integer.branch_and_bound import branch_and_bound

# An equation weighs this many bits more than the narrowest slab, so that reduction solves it first.
_EQUATION_BITS = 60


def solve_mixed(rows: Sequence[Row], integers: Container[int]) -> Point | set[int]:
    """For rows with a real solution: one in integers, or the numbers of some that have none."""
    point: Point = {}
    for indices in components(rows):
        found = _solve_connected([rows[index] for index in indices], integers)
        if isinstance(found, set):
            return {indices[position] for position in found}
        point |= found
    return point


def branching_forms(rows: Sequence[Row], integers: Container[int]) -> list[dict[int, int]]:
    """Whole forms in the integer columns, thinnest first, that are bounded over the rows.

    The rows have a solution in integers if they have a real one at which these are all whole.
    """
    recession = _recession(rows)
    bounded = [row for row in rows if row.terms and not evaluate(row.terms, recession)]
    if not (whole := [column for column in columns_of(bounded) if column in integers]):
        return []
    basis, lines = _reduced_basis(bounded, whole)
    duals = fmpq_mat([*basis, *lines]).inv().transpose().tolist()[: len(basis)]
    return [{c: int(v) for c, v in zip(whole, form, strict=True) if v} for form in duals[::-1]]


def _recession(rows: Sequence[Row]) -> Point:
    """A direction of recession that increases every slack which any such direction increases."""
    derivation = Derivation(Row(row.terms, 0, "==" if row.is_equation else "<=") for row in rows)
    return relative_interior(separate_equalities(derivation, derivation.inputs, ()))


def _solve_connected(rows: list[Row], integers: Container[int]) -> Point | set[int]:
    if not any(column in integers for column in columns_of(rows)):
        return find_point(rows).point or {}
    recession = _recession(rows)
    rates = [evaluate(row.terms, recession) for row in rows]
    bounded = [index for index, rate in enumerate(rates) if not rate]
    found = _solve_bounded([rows[index] for index in bounded], integers) if bounded else {}
    if isinstance(found, set):
        return {bounded[position] for position in found}
    _, unit = whole_numbers(recession.values())
    needed = [
        (row.slack(found) / (rate * unit)).floor() + 1
        for row, rate in zip(rows, rates, strict=True)
        if rate
    ]
    steps = max([0, *map(int, needed)]) * unit
    return {c: found.get(c, ZERO) + steps * recession.get(c, ZERO) for c in columns_of(rows)}


def _solve_bounded(rows: list[Row], integers: Container[int]) -> Point | set[int]:
    whole = [column for column in columns_of(rows) if column in integers]
    basis = _reduced_basis(rows, whole)[0] if whole else []
    first = columns_of(rows)[-1] + 1
    images = {
        c: {first + k: vector[j] for k, vector in enumerate(basis)} for j, c in enumerate(whole)
    }
    changed = []
    for row in rows:
        terms: dict[int, int] = {}
        for column, value in row.terms:
            for image, factor in images.get(column, {column: 1}).items():
                terms[image] = terms.get(image, 0) + value * factor
        changed.append(integer_row(terms, row.bound, row.relation)[0])
    found = _search(changed, list(reversed(range(first, first + len(basis)))))
    if isinstance(found, set):
        return found
    reals = {column: value for column, value in found.items() if 0 <= column < first}
    return reals | {column: evaluate(image.items(), found) for column, image in images.items()}


def _search(rows: list[Row], integers: list[int]) -> Point | set[int]:
    """Branch and bound on the closure. Integers that a strict row rules out are cut off."""
    blamed: set[int] = set()
    pending: list[list[Row]] = [[]]
    while pending:
        extra = pending.pop()
        model = Model([*rows, *extra])
        if conflict := model.plain_conflict():
            blamed |= conflict.keys()
            continue
        found = branch_and_bound(simplex_of(model), integers, inf)
        if isinstance(found, set):
            blamed |= {(model.upper if is_upper else model.lower)[v].row for v, is_upper in found}
            continue
        assert found is not None
        fixed = {column: found[column] for column in integers if column in found}
        fixed = dict.fromkeys(integers, ZERO) | fixed
        rest, conflict = find_point([substitute(row, fixed) for row in rows])
        if rest is not None:
            return rest | fixed
        # The conflict adds up to a strict row on the integers, which can be rounded down.
        total: dict[int, fmpq] = {}
        for index, weight in conflict.items():
            weight *= _scale(rows[index], fixed)
            for column, value in rows[index].terms:
                total[column] = total.get(column, ZERO) + weight * value
        cut, _ = integer_row(total, 0)
        pending.append([*extra, Row(cut.terms, int(evaluate(cut.terms, fixed).p) - 1)])
        blamed |= conflict.keys()
    return {index for index in blamed if index < len(rows)}


def _scale(row: Row, fixed: Point) -> fmpq:
    """The factor by which `substitute` scales the row."""
    rest = {column: value for column, value in row.terms if column not in fixed}
    return ONE if len(rest) == len(row.terms) else integer_row(rest, row.slack(fixed))[1]


def _reduced_basis(rows: list[Row], whole: list[int]) -> tuple[list[list[int]], list[list[int]]]:
    """A basis of the lattice: vectors that change the rows, short ones first, and lines.

    A vector is short if it changes the rows little against their ranges, once the real columns
    have made up for all they can.
    """
    weights = _weights(rows)
    reals = [column for column in columns_of(rows) if column not in whole]
    table = [(dict(row.terms), weight) for row, weight in zip(rows, weights, strict=True)]
    effects, others = ([[t.get(c, 0) * w for t, w in table] for c in cs] for cs in (whole, reals))
    matrix = fmpq_mat(effects)
    if spanning := echelon(others).rows:
        span = fmpq_mat(spanning)
        matrix -= (span * span.transpose()).solve(span * matrix.transpose()).transpose() * span
    images, _ = matrix.numer_denom()
    lines = []
    if images.rank() == len(whole):
        lattice = fmpz_mat([[int(j == k) for j in whole] for k in whole])
    else:
        form, change = images.hnf(True)
        kept = [v for v, image in zip(change.tolist(), form.tolist(), strict=True) if any(image)]
        lines = [[*map(int, vector)] for vector in change.tolist()[len(kept) :]]
        if not kept:
            return [], lines
        lattice = fmpz_mat(kept)
    _, change = (lattice * images).lll(True)
    return [[int(value) for value in vector] for vector in (change * lattice).tolist()], lines


def _weights(rows: list[Row]) -> list[int]:
    """For each row a power of two in inverse proportion to its range."""
    model, program = Model(rows), LinearProgram(rows)
    widths = []
    for index, row in enumerate(rows):
        lower, upper = model.bounds(model.variable_of[index])
        if lower is not None and upper is not None:
            widths.append((upper - lower) * direction(row.terms)[1])
        else:
            widths.append(row.bound + program.maximize(row.opposite("<=").terms).value)
    bits = [w.p.bit_length() - w.q.bit_length() if w else None for w in widths]
    known = [size for size in bits if size is not None] or [0]
    flat = min(known) - _EQUATION_BITS
    return [1 << max(known) - (flat if size is None else size) for size in bits]
