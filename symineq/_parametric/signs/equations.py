"""Use an equation of a cube to ask simpler questions. z3 is slow to see any of these ways."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from symineq._parametric.polynomials import MPoly, Polynomial, modulo, solved_variable
from symineq._parametric.signs.conditions import (
    NEGATIVE,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    cube_of,
    flipped,
    meet,
    without,
)


class Solved(NamedTuple):
    """A variable as a quotient of polynomials in the others."""

    variable: int
    numerator: MPoly
    denominator: MPoly

    def at(self, values: Sequence[fmpq]) -> fmpq:
        quotient: fmpq = self.numerator(*values) / self.denominator(*values)
        return quotient


def split_on(equation: Polynomial, cube: Cube) -> tuple[list[Cube | None], Solved | None] | None:
    """Cubes of which one has a solution iff `cube` has, and the variable that they lack, if any."""
    ring, rest = equation.ring, without(cube, [equation])
    if equation.factors != [(equation, 1)]:
        return [meet(rest, {factor: VANISHING}) for factor, _ in equation.factors], None
    if (found := solved_variable(equation)) is not None:
        atoms = [cube_of(ring, modulo(p.raw, equation), signs) for p, signs in rest.items()]
        return [meet(*atoms)], Solved(*found, ring.number(1))
    for variable in sorted(equation.variables - ring.constants, reverse=True):
        # In ``c*v = n`` with a number n, the factor c cannot vanish.
        factor = equation.raw.derivative(variable)
        number = factor * ring.variable(variable) - equation.raw
        is_linear = all(p.raw.degrees()[variable] <= 1 for p in cube)
        if is_linear and number.is_constant() and not number.is_zero():
            solved = Solved(variable, number, factor)
            return [_cleared(rest, solved, sign, equation) for sign in (POSITIVE, NEGATIVE)], solved
    return None


def _cleared(cube: Cube, solved: Solved, sign: Signs, equation: Polynomial) -> Cube | None:
    """The cube with the quotient put in, where its denominator has that sign."""
    ring, (variable, numerator, denominator) = equation.ring, solved
    atoms = [cube_of(ring, denominator, sign)]
    for p, signs in cube.items():
        if variable not in p.variables:
            atoms.append({p: signs})
            continue
        coefficient = p.raw.derivative(variable)
        product = (
            p.raw - coefficient * ring.variable(variable)
        ) * denominator + coefficient * numerator
        atoms.append(
            cube_of(ring, ring.reduced(product), signs if sign == POSITIVE else flipped(signs))
        )
    return meet(*atoms)
