"""Polynomials over the rationals, one object for each up to a constant factor.

A call into FLINT cannot be interrupted. So an operation on a large polynomial is done in pieces,
or, if it is only a simplification, left undone. Sizes alone decide that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count as count_from
from math import comb, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_poly

from symineq._linalg.rows import whole_numbers
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

MPoly = fmpq_mpoly
Monomial = tuple[int, ...]


class Polynomial:
    """A polynomial that is not a number, with coprime integer coefficients, the first positive."""

    def __init__(self, ring: "Ring", raw: MPoly, number: int) -> None:
        self.ring = ring
        self.raw = raw
        self.number = number
        self.variables = frozenset(index for index, degree in enumerate(raw.degrees()) if degree)
        self.degree = int(raw.total_degree())
        self.is_linear = self.degree == 1
        self.size = self.degree, len(raw), number

    @cached_property
    def height(self) -> int:
        """The bits of the largest coefficient."""
        return _height(self.raw)

    @cached_property
    def factors(self) -> list[tuple["Polynomial", int]]:
        """Factors with their exponents. Their product is this polynomial.

        They are irreducible, except for those too large to factor: see `is_known_irreducible`.
        """
        if self.is_linear:
            return [(self, 1)]
        checkpoint()
        if self._can_factor:
            return [(self.ring.normal(factor)[1], int(k)) for factor, k in self.raw.factor()[1]]
        if self._can_decompose:
            parts = self.raw.factor_squarefree()[1]
        else:
            monomial = self.raw.term_content()
            parts = [*monomial.factor()[1], (self.raw / monomial, 1)]
        exponents: dict[Polynomial, int] = defaultdict(int)
        for raw, exponent in parts:
            if not raw.is_constant():
                part = self.ring.normal(raw)[1]
                for factor, k in [(self, 1)] if part is self else part.factors:
                    exponents[factor] += k * int(exponent)
        return list(exponents.items())

    @property
    def is_known_irreducible(self) -> bool:
        return self.is_linear or (self._can_factor and self.factors == [(self, 1)])

    @property
    def is_known_squarefree(self) -> bool:
        is_examined = self.is_linear or self._can_factor or self._can_decompose
        return is_examined and self.factors == [(self, 1)]

    @cached_property
    def _can_factor(self) -> bool:
        most = tuning.FACTOR_DEGREE if len(self.variables) > 1 else tuning.FACTOR_DEGREE_UNIVARIATE
        return self.degree <= most and len(self.raw) * self.height <= tuning.FACTOR_BITS

    @cached_property
    def _can_decompose(self) -> bool:
        """Whether the squarefree decomposition is in reach. Its gcds work on dense images."""
        degrees = sorted(int(degree) + 1 for degree in self.raw.degrees())
        terms = prod(degrees if degrees[-1] > tuning.FACTOR_DEGREE else [len(self.raw)])
        return terms * max(self.height, degrees[-1]) <= tuning.SQUAREFREE_BITS

    @property
    def dense(self) -> fmpz_poly:
        """A polynomial in one variable, in FLINT's type for those."""
        ((_, polynomial),) = self._collected[1]
        return polynomial

    @cached_property
    def _collected(self) -> tuple[int, list[tuple[Monomial, fmpz_poly]]]:
        """The variable of highest degree, and the polynomial in it at each monomial of the rest."""
        main = max(sorted(self.variables), key=self.raw.degrees().__getitem__)
        groups: dict[Monomial, fmpz_poly] = defaultdict(fmpz_poly)
        for powers, value in terms_of(self.raw):
            groups[(*powers[:main], 0, *powers[main + 1 :])][powers[main]] = value.p
        return main, list(groups.items())

    def sign_at(self, point: Sequence[fmpq]) -> int:
        """-1, 0 or 1."""
        value: fmpq | fmpz
        if self.degree <= tuning.EVALUATION_DEGREE:
            value = self.raw(*point)
        else:
            # Multiplied by the denominators, since adding large fractions is slow.
            main, groups = self._collected
            degrees = self.raw.degrees()
            value = fmpz(0)
            for powers, polynomial in groups:
                term = scaled_value(polynomial, point[main], int(degrees[main]))
                for j in self.variables - {main}:
                    term *= point[j].p ** powers[j] * point[j].q ** (degrees[j] - powers[j])
                value += term
                checkpoint()
        return 1 if value > 0 else -1 if value < 0 else 0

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
        self._normal: dict[object, list[Polynomial]] = defaultdict(list)
        self._numbers = count_from(0)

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
        # Text is the quickest key for a short polynomial. Long ones are told apart by comparing.
        is_short = len(raw) <= tuning.TERMS_IN_A_KEY
        alike = self._normal[str(raw) if is_short else (len(raw), *raw.degrees())]
        for polynomial in alike:
            if is_short or polynomial.raw == raw:
                return sign, polynomial
        alike.append(Polynomial(self, raw, next(self._numbers)))
        return sign, alike[-1]


def terms_of(raw: MPoly) -> list[tuple[Monomial, fmpq]]:
    return [(tuple(map(int, powers)), fmpq(value)) for powers, value in raw.terms()]


def scaled_value(polynomial: fmpz_poly, point: fmpq, degree: int | None = None) -> fmpz:
    """``polynomial(point) * point.q**degree``, for its own degree or any higher one."""
    degree = polynomial.degree() if degree is None else degree
    if polynomial.is_zero():
        return fmpz(0)
    if polynomial.degree() <= tuning.EVALUATION_DEGREE:
        return (polynomial(point) * point.q**degree).p
    half = len(polynomial) // 2
    lower = scaled_value(polynomial.truncate(half), point, half - 1)
    upper = scaled_value(polynomial.right_shift(half), point, degree - half)
    checkpoint()
    return (lower and lower * point.q ** (degree - half + 1)) + upper * point.p**half


def _height(raw: MPoly) -> int:
    return max((value.height_bits() for value in raw.coeffs()), default=0)


def _bits_of_power(raw: MPoly, exponent: int) -> int:
    """An estimate of the size of ``raw**exponent``, with a word for each term's monomial."""
    if raw.is_zero():
        return 0
    products = comb(exponent + len(raw) - 1, exponent)
    degrees = [int(degree) for degree in raw.degrees() if degree]
    in_box = prod(exponent * degree + 1 for degree in degrees)
    in_simplex = comb(exponent * int(raw.total_degree()) + len(degrees), len(degrees))
    growth = _height(raw) - 1 + (len(raw) - 1).bit_length()
    return min(products, in_box, in_simplex) * (64 + exponent * growth)


def _would_swell(raw: MPoly, variable: int, value: MPoly) -> bool:
    """Whether putting `value` for a high power of `variable` is too much work."""
    degree = int(raw.degrees()[variable])
    if degree <= tuning.FACTOR_DEGREE:
        return False
    return len(raw) * _bits_of_power(value, degree) > tuning.SUBSTITUTION_BITS


def solved_variable(equation: Polynomial) -> tuple[int, MPoly] | None:
    """``(v, value)`` if the equation gives some variable as a polynomial in the others."""
    return next(_solutions(equation), None)


def _solutions(equation: Polynomial) -> Iterator[tuple[int, MPoly]]:
    for variable in sorted(equation.variables - equation.ring.constants, reverse=True):
        coefficient = equation.raw.derivative(variable)
        if coefficient.is_constant():
            yield variable, equation.ring.variable(variable) - equation.raw / coefficient


def shortest_modulo(raw: MPoly, equations: Sequence[Polynomial]) -> MPoly:
    """`raw` with the equations put in where that shortens it, for any variable that they give."""

    def length(polynomial: MPoly) -> int:
        return sum(1 + int(sum(powers)) for powers in polynomial.monoms())

    while True:
        choices = [raw]
        for equation in equations:
            ring = equation.ring
            for variable, value in _solutions(equation):
                if raw.degrees()[variable] > 0 and not _would_swell(raw, variable, value):
                    choices.append(_put(raw, variable, value, ring))
            if not _would_swell(raw, min(equation.variables), equation.raw):
                choices.append(ring.reduced(raw % equation.raw))
        checkpoint()
        if (best := min(choices, key=length)) is raw:
            return raw
        raw = best


def modulo(raw: MPoly, equation: Polynomial) -> MPoly:
    """A polynomial that equals `raw` wherever `equation` vanishes, and is if possible simpler."""
    ring = equation.ring
    if (solved := solved_variable(equation)) is None:
        if _would_swell(raw, min(equation.variables), equation.raw):
            return raw
        remainder = ring.reduced(raw % equation.raw)
        sizes = [(candidate.total_degree(), len(candidate)) for candidate in (remainder, raw)]
        return remainder if sizes[0] < sizes[1] else raw
    variable, value = solved
    if raw.degrees()[variable] <= 0 or _would_swell(raw, variable, value):
        return raw
    return _put(raw, variable, value, ring)


def _put(raw: MPoly, variable: int, value: MPoly, ring: Ring) -> MPoly:
    images = list(ring.context.gens())
    images[variable] = value
    return ring.reduced(raw.compose(*images))
