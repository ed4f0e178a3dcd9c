"""Polynomials over the rationals, one object for each up to a constant factor."""

from collections.abc import Callable
from functools import cached_property

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symineq._linalg.rows import whole_numbers

MPoly = fmpq_mpoly
Monomial = tuple[int, ...]


class Polynomial:
    """A polynomial that is not a number, with coprime integer coefficients, the first positive."""

    def __init__(self, ring: "Ring", raw: MPoly, number: int) -> None:
        self.ring = ring
        self.raw = raw
        self.number = number
        self.variables = frozenset(index for index, degree in enumerate(raw.degrees()) if degree)
        self.is_linear = raw.total_degree() == 1
        self.size = int(raw.total_degree()), len(raw), number

    @cached_property
    def factors(self) -> list[tuple["Polynomial", int]]:
        """The irreducible factors with their exponents. Their product is this polynomial."""
        if self.is_linear:
            return [(self, 1)]
        return [(self.ring.normal(factor)[1], int(k)) for factor, k in self.raw.factor()[1]]

    def __hash__(self) -> int:
        return self.number

    def __repr__(self) -> str:
        return str(self.raw)


class Ring:
    """Polynomials in numbered variables.

    Some variables may stand for irrational `constants`. Then `constant_sign` gives the exact sign
    of a polynomial in those alone, and `relations` such as ``c**2 - 2`` are divided out.
    """

    def __init__(
        self,
        count: int,
        constants: frozenset[int] = frozenset(),
        constant_sign: Callable[[MPoly], int] | None = None,
    ) -> None:
        self.count = max(count, 1)
        self.context = fmpq_mpoly_ctx.get(tuple(f"v{index}" for index in range(self.count)), "lex")
        self.constants = constants
        self.constant_sign = constant_sign
        self.relations: list[MPoly] = []
        self._normal: dict[str, Polynomial] = {}

    def variable(self, index: int) -> MPoly:
        return self.context.gen(index)

    def number(self, value: int | fmpq) -> MPoly:
        return self.context.constant(fmpq(value))

    def reduced(self, raw: MPoly) -> MPoly:
        for relation in self.relations:
            raw = raw % relation
        return raw

    def normal(self, raw: MPoly) -> tuple[int, Polynomial]:
        """``(sign, polynomial)`` with `raw` a positive multiple of ``sign * polynomial``."""
        sign = 1 if raw.leading_coefficient() > 0 else -1
        raw = raw * (sign * whole_numbers(raw.coeffs())[1])
        key = str(raw)
        if key not in self._normal:
            self._normal[key] = Polynomial(self, raw, len(self._normal))
        return sign, self._normal[key]


def terms_of(raw: MPoly) -> list[tuple[Monomial, fmpq]]:
    return [(tuple(map(int, powers)), fmpq(value)) for powers, value in raw.terms()]


def solved_variable(equation: Polynomial) -> tuple[int, MPoly] | None:
    """``(v, value)`` if the equation gives some variable as a polynomial in the others."""
    for variable in sorted(equation.variables - equation.ring.constants, reverse=True):
        coefficient = equation.raw.derivative(variable)
        if coefficient.is_constant():
            return variable, equation.ring.variable(variable) - equation.raw / coefficient
    return None


def modulo(raw: MPoly, equation: Polynomial) -> MPoly:
    """A polynomial that equals `raw` wherever `equation` vanishes, and is if possible simpler."""
    ring = equation.ring
    if (solved := solved_variable(equation)) is None:
        remainder = ring.reduced(raw % equation.raw)
        sizes = [(candidate.total_degree(), len(candidate)) for candidate in (remainder, raw)]
        return remainder if sizes[0] < sizes[1] else raw
    variable, value = solved
    if raw.degrees()[variable] <= 0:
        return raw
    images = list(ring.context.gens())
    images[variable] = value
    return ring.reduced(raw.compose(*images))
