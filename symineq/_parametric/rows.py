"""Rows with polynomial coefficients, and where they came from."""

from dataclasses import dataclass

from symineq._linalg.rows import Relation
from symineq._parametric.polynomials import MPoly, Ring
from symineq._parametric.signs.conditions import OF_RELATION, Cube, cube_of
from symineq._polyhedra.derivation import Rule, ancestry


@dataclass(eq=False)
class PolynomialRow:
    """``raw relation 0``, where ``divisor * raw = sum(weight * parent)`` in its branch.

    There the divisor, and the weight of every inequality, is positive.
    """

    raw: MPoly
    relation: Relation
    parents: tuple[tuple["PolynomialRow", MPoly], ...] = ()
    divisor: MPoly | None = None
    rule: Rule = "input"
    step: int = 0
    variable: int | None = None

    def involves(self, variable: int) -> bool:
        return self.raw.degrees()[variable] > 0

    def coefficient(self, variable: int) -> MPoly:
        return self.raw.derivative(variable)

    def as_cube(self, ring: Ring) -> Cube | None:
        return cube_of(ring, self.raw, OF_RELATION[self.relation])


def input_weights(row: PolynomialRow, ring: Ring) -> dict[PolynomialRow, tuple[MPoly, MPoly]]:
    """The multiplier of each input in `row`, as a numerator and a denominator."""
    one = ring.number(1)
    weights = {row: (one, one)}
    for current in reversed(ancestry([row])):
        if current.rule == "input":
            continue
        numerator, denominator = weights.pop(current)
        denominator = denominator * (one if current.divisor is None else current.divisor)
        for parent, weight in current.parents:
            share = numerator * weight, denominator
            weights[parent] = quotient_sum(weights.get(parent, (one - one, one)), share)
    return {parent: weight for parent, weight in weights.items() if not weight[0].is_zero()}


def quotient_sum(first: tuple[MPoly, MPoly], second: tuple[MPoly, MPoly]) -> tuple[MPoly, MPoly]:
    """The sum of two numerators over denominators, in lowest terms."""
    top, bottom = first[0] * second[1] + second[0] * first[1], first[1] * second[1]
    common = top.gcd(bottom)
    return top / common, bottom / common
