"""A real number field: polynomials in one number, modulo its minimal polynomial.

An element is zero only if its polynomial is, so a fine enough interval gives any other's sign.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import count, product
from math import prod

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from symineq._linalg.rows import Rational
from symineq._runtime.limits import checkpoint

Ball = Callable[[], arb]
"""Encloses a number, about as closely as the current precision of `flint.ctx` allows."""

Monomial = tuple[tuple[Hashable, int], ...]


class NumberField:
    """The rationals, until something is adjoined.

    `generators` has what was adjoined: its polynomial, and its degree over what came before.
    """

    def __init__(self) -> None:
        self.modulus = fmpq_poly([0, 1])
        self.generators: dict[Hashable, tuple[fmpq_poly, int]] = {}
        self._enclose: Ball = arb
        self._balls: dict[int, arb] = {}

    @property
    def degree(self) -> int:
        return self.modulus.degree()

    def number(self, value: "Rational | fmpq_poly | Algebraic") -> "Algebraic":
        return value if isinstance(value, Algebraic) else Algebraic(self, fmpq_poly(value))

    def generator(self, key: Hashable) -> "Algebraic":
        return Algebraic(self, self.generators[key][0])

    def adjoined(self, key: Hashable, lower: Sequence["Algebraic"], ball: Ball) -> "NumberField":
        """With the number in `ball`, a root of the squarefree ``x**n + sum(lower[k] * x**k)``.

        In the algebra of polynomials in x modulo that one, some ``x + shift * theta`` generates
        everything. Its minimal polynomial there has one irreducible factor that the real number
        satisfies, and this is the modulus of the new field.
        """
        size, theta = self.degree * len(lower), fmpq_poly([0, 1]) % self.modulus
        zero, one = fmpq_poly(), fmpq_poly([1])

        def times(element: list[fmpq_poly], shift: int) -> list[fmpq_poly]:
            moved = zip([zero, *element], element, lower, strict=False)
            return [
                (a + shift * theta * b - element[-1] * c.polynomial) % self.modulus
                for a, b, c in moved
            ]

        def columns(elements: list[list[fmpq_poly]]) -> fmpq_mat:
            return fmpq_mat(
                [[p[k] for p in e for k in range(self.degree)] for e in elements]
            ).transpose()

        unit = [one] + [zero] * (len(lower) - 1)
        for shift in count():
            checkpoint()
            powers = [unit]
            for _ in range(size):
                powers.append(times(powers[-1], shift))
            if (basis := columns(powers[:-1])).rank() == size:
                break
        wanted = columns([powers[-1], [theta, *unit[1:]], times(unit, 0)])
        top, old, new = map(fmpq_poly, basis.solve(wanted).transpose().tolist())
        field = NumberField()
        field._enclose = lambda: ball() + shift * self._enclose()
        field.modulus = vanishing_factor(fmpq_poly([0] * size + [1]) - top, field._enclose)
        for name, (image, degree) in self.generators.items():
            field.generators[name] = _composed(image, old % field.modulus, field.modulus), degree
        field.generators[key] = new % field.modulus, field.degree // self.degree
        return field

    def ball(self, polynomial: fmpq_poly, precision: int) -> arb:
        with ctx.workprec(precision):
            if precision not in self._balls:
                self._balls[precision] = self._enclose()
            return _value(polynomial, self._balls[precision])

    def coordinates(self, number: "Algebraic") -> dict[Monomial, fmpq]:
        """The number as a sum of products of powers of the generators. There is just one way."""
        monomials, inverse = self._basis
        vector = fmpq_mat(self.degree, 1, [number.polynomial[k] for k in range(self.degree)])
        return {
            m: value
            for m, value in zip(monomials, (inverse * vector).entries(), strict=True)
            if value
        }

    @cached_property
    def _basis(self) -> tuple[list[Monomial], fmpq_mat]:
        choices = [
            [(key, k) for k in range(degree)] for key, (_, degree) in self.generators.items()
        ]
        monomials = [tuple(power for power in powers if power[1]) for powers in product(*choices)]
        values = [
            prod((self.generator(key) ** k for key, k in m), start=self.number(1))
            for m in monomials
        ]
        rows = [[value.polynomial[k] for value in values] for k in range(self.degree)]
        return monomials, fmpq_mat(rows).inv()


class Algebraic:
    """An element of a field. It takes rationals as operands too."""

    __slots__ = ("_sign", "field", "polynomial")

    def __init__(self, field: NumberField, polynomial: fmpq_poly) -> None:
        self.field, self.polynomial = field, polynomial
        self._sign: int | None = None

    @property
    def sign(self) -> int:
        if self._sign is None:
            balls = (self.field.ball(self.polynomial, precision) for precision in _precisions())
            self._sign = next(1 if b > 0 else -1 for b in balls if b > 0 or b < 0) if self else 0
        return self._sign

    def approximation(self) -> fmpq:
        """A rational that agrees with it to about 50 bits."""
        balls = (self.field.ball(self.polynomial, precision) for precision in _precisions())
        with ctx.workprec(50):
            mantissa, exponent = (
                (+next(b for b in balls if b.rel_accuracy_bits() > 50)).mid().man_exp()
            )
        return mantissa * fmpq(2) ** int(exponent)

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebraic) and self.polynomial == other.polynomial

    def __hash__(self) -> int:
        return hash(tuple(self.polynomial.coeffs()))

    def __lt__(self, other: "Algebraic | Rational") -> bool:
        return (self - other).sign < 0

    def __neg__(self) -> "Algebraic":
        return Algebraic(self.field, -self.polynomial)

    def __abs__(self) -> "Algebraic":
        return -self if self.sign < 0 else self

    def __add__(self, other: "Algebraic | Rational") -> "Algebraic":
        return Algebraic(self.field, self.polynomial + self.field.number(other).polynomial)

    def __sub__(self, other: "Algebraic | Rational") -> "Algebraic":
        return Algebraic(self.field, self.polynomial - self.field.number(other).polynomial)

    def __mul__(self, other: "Algebraic | Rational") -> "Algebraic":
        field = self.field
        return Algebraic(field, self.polynomial * field.number(other).polynomial % field.modulus)

    def __truediv__(self, other: "Algebraic | Rational") -> "Algebraic":
        return self * self.field.number(other) ** -1

    def __pow__(self, exponent: int) -> "Algebraic":
        if exponent < 0:
            if not self:
                raise ZeroDivisionError
            common, inverse, _ = self.polynomial.xgcd(self.field.modulus)
            return Algebraic(self.field, inverse / common[0]) ** -exponent
        if exponent < 2:
            return self if exponent else self.field.number(1)
        checkpoint()
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


def vanishing_factor(polynomial: fmpq_poly, ball: Ball) -> fmpq_poly:
    """The irreducible factor of which the number, a root of the polynomial, is a root."""
    factors = [fmpq_poly(factor) for factor, _ in polynomial.factor()[1]]
    precisions = _precisions()
    while len(factors) > 1:
        with ctx.workprec(next(precisions)):
            value = ball()
            factors = [p for p in factors if not (_value(p, value) > 0 or _value(p, value) < 0)]
    return factors[0] / factors[0].leading_coefficient()


def _precisions() -> Iterator[int]:
    for doublings in count():
        checkpoint()
        yield 96 << doublings


def _value(polynomial: fmpq_poly, ball: arb) -> arb:
    total = arb(0)
    for coefficient in reversed(polynomial.coeffs()):
        total = total * ball + coefficient
    return total


def _composed(outer: fmpq_poly, inner: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    total = fmpq_poly()
    for coefficient in reversed(outer.coeffs()):
        total = (total * inner + coefficient) % modulus
    return total
