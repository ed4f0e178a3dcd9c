"""Comparisons of polynomials as questions for the sign oracle, and its answers as real points."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

from flint import fmpq, fmpz_poly

from symineq._linalg.rows import Relation
from symineq._model.simplify import irredundant
from symineq._parametric.polynomials import MPoly, Ring, terms_of
from symineq._parametric.signs import conditions as s
from symineq._parametric.signs.isolation import IsolatedRoot, isolate
from symineq._parametric.signs.oracle import SignOracle
from symineq._parametric.signs.univariate import Root, Value
from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import Comparison, Poly, terms_in
from symineq._runtime import tuning
from symineq.errors import Undecided

Values = dict[int, Value]
"""A real point, by term. A term that is missing may have any value, and counts as 0."""

_BITS_OF_A_GUESS = 60
_SIGNS = {"<": s.POSITIVE, "<=": s.POSITIVE | s.VANISHING, "==": s.VANISHING}


class RealAlgebra:
    """FLINT's polynomials in some terms, with the oracles that decide their signs."""

    def __init__(self, nodes: Nodes, terms: Iterable[int]) -> None:
        self.nodes, self.terms = nodes, sorted(terms)
        self.index = {term: index for index, term in enumerate(self.terms)}
        self.ring = Ring(len(self.terms))
        self._slacks: dict[int, MPoly] = {}

    def mpoly(self, poly: Poly) -> MPoly:
        powers = {}
        for monomial, value in poly.items():
            exponents = [0] * self.ring.count
            for term in monomial:
                exponents[self.index[term]] += 1
            powers[tuple(exponents)] = fmpq(value)
        return self.ring.context.from_dict(powers)

    def poly(self, raw: MPoly) -> Poly:
        return {
            tuple(t for t, k in zip(self.terms, powers, strict=False) for _ in range(k)): value
            for powers, value in terms_of(raw)
        }

    def slack(self, literal: int) -> MPoly:
        if literal not in self._slacks:
            self._slacks[literal] = self.mpoly(self.nodes.comparison(literal).slack)
        return self._slacks[literal]

    def atom(self, raw: MPoly, relation: Relation) -> int:
        return self.nodes.atom(self.poly(raw), relation)

    def term(self, raw: MPoly) -> int:
        return self.nodes.term(self.poly(raw))

    def solve(self, comparisons: Mapping[int, Comparison]) -> Values | list[int]:
        """A solution; or the keys of some comparisons that conflict, short ones if possible."""
        cubes = {key: self._cube(comparison) for key, comparison in comparisons.items()}
        whole = s.meet(*cubes.values())
        keys = list(cubes)
        if whole is not None:
            oracle = self._quick
            if (answer := oracle.solve(whole)) == "unknown":
                answer = (oracle := self._deciding).solve(whole)
            if answer == "unknown":
                raise Unproved(keys)
            if isinstance(answer, dict):
                return {self.terms[index]: value for index, value in answer.items()}
            if oracle.is_refuted(whole):
                suspects = set(oracle.suspects(whole))
                keys = [key for key in keys if not suspects.isdisjoint(cubes[key] or ())]
        return irredundant(
            keys,
            lambda _, rest: not self._quick.is_possible(*[cubes[key] for key in rest]),
            lambda key: _size(comparisons[key].slack),
        )

    def sign(self, raw: MPoly, values: Values) -> int:
        used = {t: values.get(t, fmpq(0)) for t in terms_in(self.poly(raw))}
        rational = {term: value for term, value in used.items() if isinstance(value, fmpq)}
        if len(rational) == len(used):
            value = raw(*[rational.get(term, fmpq(0)) for term in self.terms or [0]])
            return (value > 0) - (value < 0)
        place = s.meet(*[self._cube(c) for t, value in used.items() for c in pinned(t, value)])
        signs = self._deciding.signs_of(place or {}, raw)
        if signs not in s.EACH:
            raise Undecided("a certificate needs the sign of a polynomial at an irrational point")
        return s.EACH.index(signs) - 1

    def _cube(self, comparison: Comparison) -> s.Cube | None:
        return s.cube_of(self.ring, self.mpoly(comparison.slack), _SIGNS[comparison.relation])

    @cached_property
    def _quick(self) -> SignOracle:
        return SignOracle(self.ring, {}, {})

    @cached_property
    def _deciding(self) -> SignOracle:
        return SignOracle(self.ring, {}, {}, deciding=True, rlimits=tuning.CERTIFYING_RLIMITS)


class Unproved(Exception):
    """No proof was found that these literals conflict."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.literals = literals


AlgebraFor = Callable[[Iterable[int]], RealAlgebra]


def shared_algebras(nodes: Nodes) -> AlgebraFor:
    """An oracle remembers its samples and conflicts, so one that has the terms is used again."""
    made: list[RealAlgebra] = []

    def algebra_for(terms: Iterable[int]) -> RealAlgebra:
        wanted = set(terms)
        for algebra in reversed(made):
            if wanted <= algebra.index.keys():
                return algebra
        made.append(RealAlgebra(nodes, wanted))
        return made[-1]

    return algebra_for


def nearby(value: Value) -> fmpq:
    if not isinstance(value, Root):
        return value
    root = _isolated(value)
    for _ in range(_BITS_OF_A_GUESS):
        root.bisect()
    return root.low


def _isolated(value: Root) -> IsolatedRoot:
    return (isolate(fmpz_poly(list(value.coefficients))) or [])[value.place]


def pinned(term: int, value: Value) -> list[Comparison]:
    """Comparisons that hold only where the term has the value."""
    if not isinstance(value, Root):
        return [Comparison({(term,): 1, (): -value} if value else {(term,): 1}, "==")]
    if (root := _isolated(value)).is_exact:
        return pinned(term, root.low)
    vanishing: Poly = {(term,) * k: size for k, size in enumerate(value.coefficients) if size}
    ends: list[Poly] = [{(term,): 1, (): -root.low}, {(term,): -1, (): root.high}]
    inside = [Comparison({m: v for m, v in end.items() if v}, "<") for end in ends]
    return [Comparison(vanishing, "=="), *inside]


def _size(poly: Poly) -> tuple[int, int]:
    return max(map(len, poly), default=0), len(poly)
