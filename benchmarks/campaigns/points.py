"""The values of the parameters at which an answer is compared with the input.

A locus is where an irreducible polynomial vanishes. Those of the input come from its coefficients,
denominators and minors, and those of the answer from its comparisons. To land on one, all
parameters but one get small values and the last is solved for. To land on two, a resultant first
takes one parameter out of the second.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import NamedTuple

import sympy as sp
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .case import Case
from .evaluator import Evaluator, NoValue, Point
from .oracle import is_as_declared
from .surds import Number, Surd, Unsupported, inverse, root

# The most points of each kind in one case.
ON_GRID, ANYWHERE, ON_INPUT_LOCI, ON_ANSWER_LOCI, ON_PAIRS = 9, 3, 6, 5, 5
# The most minors of the input, and comparisons of the answer, that are factored.
MINORS, BOUNDARIES = 10, 10

_RING = fmpq_mpoly_ctx.get(("v", 16))
_WHOLE = (0, 1, -1, 2, -2, 3, -3, 4, -5, 6, 7)
_SMALL = (0, 1, -1, 1, -1, 2, -2, 3, -3, Fraction(1, 2), Fraction(-1, 2), Fraction(5, 3))


class Sample(NamedTuple):
    point: Point
    loci: int  # How many of the loci found the point lies on.


def samples(case: Case, answer: Iterable[sp.Basic], random: Random) -> list[Sample]:
    """Distinct points, as declared and within ``case.assume``. `answer` has its expressions."""
    if not case.parameters:
        return [Sample({}, 0)]
    sampler = _Sampler(case, random)
    of_input = sampler.factors(sampler.input_polynomials())
    boundaries = _some(_boundaries(answer), BOUNDARIES, random)
    of_answer = sampler.factors(p for pair in boundaries for p in sampler.quotient(pair))
    loci = [*dict.fromkeys(of_input + of_answer)]
    points = [*sampler.grid(), *[sampler.on([]) for _ in range(ANYWHERE)]]
    points += [sampler.on([locus]) for locus in _some(of_input, ON_INPUT_LOCI, random)]
    for locus in _some(of_answer, ON_ANSWER_LOCI, random):
        points += [point := sampler.on([locus]), sampler.beside(point)]
    if len(loci) > 1 and len(sampler.parameters) > 1:
        points += [sampler.on(random.sample(loci, 2)) for _ in range(ON_PAIRS)]
    found = []
    for point in {tuple(point.values()): point for point in points}.values():
        value = Evaluator(point)
        if is_as_declared(point) and all(map(value, case.assume)):
            found.append(Sample(point, sum(sampler.vanishes(locus, value) for locus in loci)))
    return found


class _Locus:
    """A polynomial, with its terms as plain numbers: a weight, and the exponents by position."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self.polynomial = polynomial
        self.positions = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]
        self.terms = [
            (
                int(weight.p) if weight.q == 1 else Fraction(int(weight.p), int(weight.q)),
                {k: int(exponents[k]) for k in self.positions if exponents[k]},
            )
            for exponents, weight in polynomial.terms()
        ]


class _Sampler:
    """Polynomials here have an indeterminate for each symbol, and each term such as ``sqrt(2)``."""

    def __init__(self, case: Case, random: Random) -> None:
        self._case, self._random = case, random
        symbols = case.parameters
        self.parameters = [symbol for symbol in symbols if symbol not in case.flags]
        self._flags = [symbol for symbol in symbols if symbol in case.flags]
        self._atoms: list[sp.Expr] = [*self.parameters, *case.variables]
        equations = [fact for fact in case.assume if isinstance(fact, sp.Eq)]
        self._assumed = [_Locus(self.quotient(equation.args)[0]) for equation in equations]
        self._loci: dict[str, _Locus] = {}

    # Finding the loci

    def quotient(self, term: sp.Expr | tuple[sp.Expr, sp.Expr]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The numerator and denominator of a term, or of the difference of a pair."""
        one = _RING.constant(1)
        if isinstance(term, tuple):
            (p, q), (r, s) = map(self.quotient, term)
            return p * s - r * q, q * s
        if term.is_Rational:
            return one * term.p, one * term.q
        if term.is_Add or term.is_Mul:
            p, q = self.quotient(term.args[0])
            for r, s in map(self.quotient, term.args[1:]):
                p, q = p * s + r * q if term.is_Add else p * r, q * s
            return p, q
        if term.is_Pow and term.exp.is_Integer:
            p, q = (part ** abs(term.exp.p) for part in self.quotient(term.base))
            return (p, q) if term.exp.p > 0 else (q, p)
        if term not in self._atoms:
            if len(self._atoms) == _RING.nvars():
                return one, one  # A wrong locus only makes for a less telling point.
            self._atoms.append(term)
        return _RING.gen(self._atoms.index(term)), one

    def input_polynomials(self) -> Iterator[fmpq_mpoly]:
        """The denominators and entries of the augmented matrix, and some of its minors."""
        columns = [self._atoms.index(variable) for variable in self._case.variables]
        terms = _boundaries(self._case.expressions)
        if (target := self._case.target) is not None:
            terms += [
                (each, sp.S.Zero) for each in (target if isinstance(target, sp.Tuple) else [target])
            ]
        matrix = []
        for row, denominator in map(self.quotient, terms):
            matrix.append([*map(row.derivative, columns), row.subs(dict.fromkeys(columns, 0))])
            yield from (denominator, *matrix[-1])
        largest = min(len(matrix), len(columns) + 1)
        for _ in range(MINORS if largest > 1 else 0):
            size = self._random.randint(2, largest)
            chosen = self._random.sample(range(len(columns) + 1), size)
            rows = self._random.sample(matrix, size)
            yield _determinant([[row[column] for column in chosen] for row in rows])

    def factors(self, polynomials: Iterable[fmpq_mpoly]) -> list[_Locus]:
        """The distinct irreducible factors that depend on the parameters and on nothing else."""
        found = {str(f): f for p in polynomials if not p.is_constant() for f, _ in p.factor()[1]}
        self._loci |= {key: _Locus(f) for key, f in found.items() if key not in self._loci}
        known = {*self.parameters, *self._flags}
        foreign = {k for k, atom in enumerate(self._atoms) if not atom.free_symbols <= known}
        loci = [self._loci[key] for key in found]
        return [
            locus for locus in loci if self._unknowns(locus) and foreign.isdisjoint(locus.positions)
        ]

    # Making points

    def grid(self) -> Iterator[Point]:
        """Points with coordinates 0 and ±1. Those on the diagonal give each parameter all three."""
        diagonal = [(value,) * len(self.parameters) for value in (0, 1, -1)]
        corners = itertools.product((0, 1, -1), repeat=len(self.parameters))
        others = [corner for corner in corners if corner not in diagonal]
        for corner in diagonal + _some(others, ON_GRID - 3, self._random):
            yield self._anywhere() | dict(zip(self.parameters, corner, strict=True))

    def on(self, loci: list[_Locus]) -> Point:
        """A point on the loci and on the assumed equations, if one is easily found."""
        point = self._anywhere()
        with suppress(NoValue, Unsupported):
            self._land([*self._assumed, *loci], point)
        return point

    def beside(self, point: Point) -> Point:
        symbol = self._random.choice(self.parameters)
        step = self._random.choice([1, -1]) * (1 if symbol.is_integer else Fraction(1, 64))
        return {**point, symbol: point[symbol] + step}

    def vanishes(self, locus: _Locus, value: Evaluator) -> bool:
        with suppress(NoValue, Unsupported):
            return self._coefficients(locus, None, value) == [0]
        return False

    def _anywhere(self) -> dict[sp.Symbol, "Number | bool"]:
        point = {flag: self._random.random() < 0.5 for flag in self._flags}
        for symbol in self.parameters:
            values = _WHOLE if symbol.is_integer else _SMALL
            while symbol not in point or not is_as_declared({symbol: point[symbol]}):
                point[symbol] = self._random.choice(values)
        return point

    def _land(self, loci: list[_Locus], point: dict[sp.Symbol, "Number | bool"]) -> None:
        loci = [locus for locus in loci if self._unknowns(locus)]
        if not loci:
            return
        first, *rest = loci
        index = self._random.choice(self._unknowns(first))
        for k, other in enumerate(rest):
            if index in other.positions:
                rest[k] = _Locus(first.polynomial.resultant(other.polynomial, index))
        self._land(rest, point)
        symbol = self.parameters[index]
        roots = _roots(self._coefficients(first, index, Evaluator(point)))
        if symbol.is_integer:
            roots = [math.floor(value) for value in roots]
        if not self._case.has_irrational_points:
            roots = [value for value in roots if not isinstance(value, Surd)]
        if roots:
            point[symbol] = self._random.choice(roots)

    def _unknowns(self, locus: _Locus) -> list[int]:
        return [index for index in locus.positions if index < len(self.parameters)]

    def _coefficients(self, locus: _Locus, index: int | None, at: Evaluator) -> list[Number]:
        """Those of the powers of one parameter, from the lowest, with all else evaluated."""
        found: list[Number] = [0] * (1 + max(powers.get(index, 0) for _, powers in locus.terms))
        for weight, powers in locus.terms:
            factors = [at(self._atoms[k]) ** power for k, power in powers.items() if k != index]
            found[powers.get(index, 0)] += math.prod(factors, start=weight)
        return found


def _roots(coefficients: list[Number]) -> list[Number]:
    """The real roots, if the polynomial is at most a quadratic times a power of its variable."""
    degrees = [degree for degree, value in enumerate(coefficients) if value != 0]
    if not degrees:
        return []
    roots: list[Number] = [0] if degrees[0] else []
    match coefficients[degrees[0] : degrees[-1] + 1]:
        case [c, b]:
            roots.append(-c * inverse(b))
        case [c, b, a] if b * b >= 4 * a * c:
            gap = root(b * b - 4 * a * c, 2)
            roots += [(side - b) * inverse(2 * a) for side in (gap, -gap)]
    return roots


def _boundaries(expressions: Iterable[sp.Basic]) -> list[tuple[sp.Expr, sp.Expr]]:
    """The pairs of terms whose order decides a comparison, an `Abs`, a `Max` or a `Min`."""
    pairs, seen, pending = [], set(), list(expressions)
    while pending:
        if (node := pending.pop()) in seen:
            continue
        seen.add(node)
        pending += node.args
        if isinstance(node, sp.Rel | sp.Max | sp.Min):
            pairs += itertools.combinations(node.args, 2)
        elif isinstance(node, sp.Abs):
            pairs.append((node.args[0], sp.S.Zero))
    return pairs


def _determinant(matrix: list[list[fmpq_mpoly]]) -> fmpq_mpoly:
    if len(matrix) == 1:
        return matrix[0][0]
    total = _RING.constant(0)
    for k, entry in enumerate(matrix[0]):
        if not entry.is_zero():
            total += (-1) ** k * entry * _determinant([r[:k] + r[k + 1 :] for r in matrix[1:]])
    return total


def _some(items: list, count: int, random: Random) -> list:
    return random.sample(items, min(count, len(items)))
