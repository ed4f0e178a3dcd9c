"""Sign conditions as a linear program in their monomials: exact if linear, else a relaxation."""

from flint import fmpq

from symineq._linalg.rows import Row
from symineq._lp.feasibility import find_point
from symineq._lp.sampling import avoiding
from symineq._parametric.polynomials import Monomial, Polynomial, terms_of
from symineq._parametric.signs.conditions import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    power,
    times,
)


def solve_relaxation(cube: Cube) -> dict[Monomial, fmpq] | None:
    """Values for the monomials, taken as independent, that satisfy the cube; None if none do."""
    columns: dict[Monomial, int] = {}
    rows, excluded = [], []
    for polynomial, signs in cube.items():
        row = _row(polynomial, columns)
        if signs == NONZERO:
            excluded.append(row)
        elif signs != ANY:
            rows.append(_restricted(row, signs))
    known = {min(p.variables): s for p, s in cube.items() if p.is_linear and len(p.raw) == 1}
    for monomial, column in columns.items():
        signs = POSITIVE
        for variable, exponent in enumerate(monomial):
            if exponent:
                signs = times(signs, power(known.get(variable, ANY), exponent))
        if signs not in (ANY, NONZERO) and sum(monomial) > 1:
            rows.append(_restricted(Row(((column, 1),), 0), signs))
    point = find_point(rows).point
    if point is None or (point := avoiding(rows, excluded, point)) is None:
        return None
    return {monomial: point.get(column, fmpq(0)) for monomial, column in columns.items()}


def _row(polynomial: Polynomial, columns: dict[Monomial, int]) -> Row:
    terms, bound = [], 0
    for monomial, value in terms_of(polynomial.raw):
        if any(monomial):
            terms.append((columns.setdefault(monomial, len(columns)), int(value.p)))
        else:
            bound = -int(value.p)
    return Row(tuple(sorted(terms)), bound)


def _restricted(row: Row, signs: Signs) -> Row:
    if signs == VANISHING:
        return row.with_relation("==")
    if signs & NEGATIVE:
        return row.with_relation("<=" if signs & VANISHING else "<")
    return row.opposite("<=" if signs & VANISHING else "<")
