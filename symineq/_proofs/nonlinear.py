"""Polynomial comparisons: a real solution from the sign oracle, or a proof that there is none.

The oracle names a few comparisons that conflict, but gives no proof. A short one is a sum of
products of pairs (Handelman). Otherwise some variables are set aside, and a search proposes values
of the rest. At each proposal Fourier's method derives a row in the rest that the values violate,
until none is left. What conflicts then has fewer variables.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement

from flint import fmpq

from symineq._linalg.rows import Relation
from symineq._lp.feasibility import find_point
from symineq._parametric.polynomials import MPoly
from symineq._proofs.combining import Combiner, Derived
from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import (
    Comparison,
    Monomial,
    MonomialColumns,
    Poly,
    constant,
    divided,
    substituted,
    terms_in,
)
from symineq._proofs.search import ALWAYS, ProofSearch, Proposal
from symineq._proofs.signs import RealAlgebra, Unproved, Values, nearby, shared_algebras
from symineq._proofs.steps import Lemma, Step, denial, refutation
from symineq._proofs.sums import Product, contradiction, implied
from symineq._proofs.univariate import refute_by_bisection
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows

Explanation = Callable[[Combiner, Values], Sequence[int]]
"""Gives literals that are true at a point, and that the combiner's lemmas rule out."""


class RealSolver:
    """`parameters` are set aside after other terms, and `constants` last of all."""

    def __init__(self, nodes: Nodes, parameters: frozenset[int], constants: frozenset[int]) -> None:
        self._nodes, self._parameters, self._constants = nodes, parameters, constants
        self.algebra_for = shared_algebras(nodes)
        self._lemmas: dict[frozenset[int], Lemma] = {}

    def solution(self, search: ProofSearch) -> tuple[Proposal, Values] | None:
        """A proposal whose comparisons have a real solution, with that solution."""
        while (proposal := search.propose()) is not None:
            if all(len(monomial) == 1 for monomial in proposal.values):
                return proposal, {term: value for (term,), value in proposal.values.items()}
            literals = [k for k, _ in proposal.literals if self._nodes.is_comparison(k)]
            found = self.algebra_for(search.terms).solve(
                {k: search.comparison(k) for k in literals}
            )
            if isinstance(found, dict):
                return proposal, found
            search.learn(self._lemma(found))
        return None

    def _lemma(self, core: Sequence[int]) -> Lemma:
        lemma = Lemma(denial(core), partial(self._refute, core))
        return self._lemmas.setdefault(frozenset(core), lemma)

    def _refute(self, core: Sequence[int]) -> Step:
        nodes = self._nodes
        terms = sorted(set().union(*[self._terms(literal) for literal in core]))
        is_short = len(core) <= tuning.MOST_ATOMS_MULTIPLIED
        products = [(literal,) for literal in core] + (self._pairs(core, terms) if is_short else [])
        if step := contradiction(nodes, products):
            return step
        algebra = self.algebra_for(terms)
        if step := self._by_substitution(algebra, core):
            return step
        if reducible := [literal for literal in core if _is_reducible(algebra, literal)]:
            return self._by_cases(algebra, core, reducible, partial(_factored, reducible))
        if len(terms) == 1:
            return refute_by_bisection(nodes, core, terms[0])
        for block in self._blocks(core, terms):
            aside = [literal for literal in core if not block.isdisjoint(self._terms(literal))]
            with suppress(Unproved):
                return self._by_cases(algebra, core, aside, partial(self._eliminated, aside, block))
        raise Unproved(core)

    def _pairs(self, core: Sequence[int], terms: Sequence[int]) -> list[Product]:
        equations = [literal for literal in core if self._is_equation(literal)]
        inequalities = [literal for literal in core if literal not in equations]
        return [
            *combinations_with_replacement(inequalities, 2),
            *[(equation, term) for equation in equations for term in terms],
            *[(term, term) for term in terms],
        ]

    def _by_substitution(self, algebra: RealAlgebra, core: Sequence[int]) -> Step | None:
        """With the other rows divided by an equation, if that removes a variable or a power."""
        nodes = self._nodes
        equations = sorted(filter(self._is_equation, core), key=lambda k: len(algebra.slack(k)))
        relations = [
            k for k in equations if len(ts := self._terms(k)) == 1 or ts <= self._constants
        ]
        for equation in equations:
            slack = nodes.comparison(equation).slack
            solved = [
                m
                for m in sorted(slack, reverse=True)
                if len(m) == 1 and sum(m[0] in other for other in slack) == 1
                if equation in relations or m[0] not in self._constants
            ]
            if not solved and not (equation in relations and any(slack)):
                continue
            # Relations are not divided by each other, so the order of monomials ends the process.
            head = solved[0] if solved else max(slack, key=lambda m: (len(m), m[::-1]))
            lemmas, smaller = [], [] if solved else relations
            for literal in [k for k in core if k != equation and k not in smaller]:
                quotient, rest = divided(nodes.comparison(literal).slack, slack, head)
                smaller = [
                    *smaller,
                    nodes.atom(rest, nodes.comparison(literal).relation) if quotient else literal,
                ]
                if quotient:
                    lemmas += implied(
                        nodes, smaller[-1], [(literal,), (equation, nodes.term(quotient))]
                    )
            if lemmas:
                return refutation(nodes, core, [*lemmas, self._lemma([*dict.fromkeys(smaller)])])
        return None

    def _by_cases(
        self, algebra: RealAlgebra, core: Sequence[int], aside: Sequence[int], explain: Explanation
    ) -> Step:
        kept = [literal for literal in core if literal not in aside]
        search = ProofSearch(self._nodes, kept, aside, is_arithmetic=True)
        while (found := self.solution(search)) is not None:
            combiner = Combiner(algebra, found[1])
            true = list(dict.fromkeys(explain(combiner, found[1])))
            supposed = [*true, *aside]
            prove = partial(refutation, self._nodes, supposed, combiner.lemmas)
            # The literals set aside go last, so that the search makes one of the others false.
            search.learn(Lemma(denial(supposed), prove), ALWAYS)
        return search.refutation()

    def _blocks(self, core: Sequence[int], terms: Sequence[int]) -> Iterator[frozenset[int]]:
        """Variables in which the core is linear all at once; or if there are none, single ones."""
        monomials = [m for literal in core for m in self._nodes.comparison(literal).slack]

        def cost(term: int) -> tuple[int, int, int]:
            own = [monomial for monomial in monomials if term in monomial]
            degree = max(monomial.count(term) for monomial in own)
            return (
                degree,
                (term in self._parameters) + (term in self._constants),
                sum(len(monomial) - 1 for monomial in own),
            )

        ordered = sorted(terms, key=lambda term: (term in self._constants, cost(term)))
        block: set[int] = set()
        for term in ordered:
            is_alike = not block or cost(term)[1] == cost(min(block))[1]
            if is_alike and all(sum(t == term or t in block for t in m) < 2 for m in monomials):
                block.add(term)
        yield from [frozenset(block)] if block else [frozenset([term]) for term in ordered[:3]]

    def _eliminated(
        self, aside: Sequence[int], block: frozenset[int], combiner: Combiner, values: Values
    ) -> list[int]:
        """Fourier's method at the point, with each monomial in the block as a variable."""
        algebra = combiner.algebra
        inside = {algebra.index[term] for term in block}
        rows = [Derived(k, frozenset()) for k in self._conflicting(aside, block, combiner, values)]
        while True:
            count_rows(len(rows))
            parts = {k: _collected(self._nodes.comparison(k).slack, block) for k, _ in rows}
            for literal, conditions in rows:
                if not parts[literal] and not combiner.is_true(literal):
                    return [*sorted(conditions), -literal]
            if not (rows := [row for row in rows if parts[row.literal]]):
                raise Unproved(aside)

            def cost(monomial: Monomial) -> tuple[bool, int]:
                own = {k: part[monomial] for k, part in parts.items() if monomial in part}  # noqa: B023
                return not any(map(self._is_equation, own)), sum(map(_weight, own.values()))

            monomial = min(sorted({m for part in parts.values() for m in part}), key=cost)
            sizes = {
                k: algebra.mpoly(part[monomial]) for k, part in parts.items() if monomial in part
            }
            made = [row for row in rows if row.literal not in sizes]
            for literal, conditions in self._step(
                combiner, rows, sizes, algebra.mpoly({monomial: 1})
            ):
                is_last = block.isdisjoint(self._terms(literal))
                known = {algebra.ring.normal(algebra.slack(k))[1] for k in conditions}
                short = combiner.reduced(
                    literal,
                    lambda p: p in known or (not is_last and inside.isdisjoint(p.variables)),  # noqa: B023
                )
                made.append(Derived(short.literal, conditions | short.conditions))
            rows = made

    def _step(
        self, combiner: Combiner, rows: list[Derived], sizes: dict[int, MPoly], monomial: MPoly
    ) -> Iterator[Derived]:
        """Rows without the monomial, from those in which it has the coefficients `sizes`."""

        def beside(result: Derived, *parents: Derived) -> Derived:
            return Derived(result.literal, result.conditions.union(*[c for _, c in parents]))

        rows = sorted((r for r in rows if r.literal in sizes), key=lambda r: len(sizes[r.literal]))
        signs = {row: combiner.sign(sizes[row.literal]).value for row in rows}
        if pivot := next((r for r in rows if signs[r] and self._is_equation(r.literal)), None):
            for row in rows:
                if row is not pivot:
                    own = row.literal, sizes[row.literal], pivot.literal, sizes[pivot.literal]
                    yield beside(combiner.substituted(*own), row, pivot)
            return
        for row in rows:
            if not signs[row]:
                yield beside(combiner.without(row.literal, sizes[row.literal], monomial), row)
            for upper in rows if signs[row] > 0 else ():
                if signs[upper] < 0:
                    own = row.literal, sizes[row.literal], upper.literal, sizes[upper.literal]
                    yield beside(combiner.added(*own), row, upper)

    def _conflicting(
        self, aside: Sequence[int], block: frozenset[int], combiner: Combiner, values: Values
    ) -> Sequence[int]:
        """A few rows, or products of them, that conflict linearly at the point."""
        nodes, algebra = self._nodes, combiner.algebra
        others = {t: values.get(t, fmpq(0)) for k in aside for t in self._terms(k) - block}
        is_exact = all(isinstance(value, fmpq) for value in others.values())
        is_linear = all(
            len(m) == 1 for k in aside for m in _collected(nodes.comparison(k)[0], block)
        )
        if is_linear and not is_exact:
            return aside
        # A nearby point only suggests the rows. Their signs are then taken at the true one.
        rule = {term: constant(nearby(value)) for term, value in others.items()}
        rows, columns = list(aside), MonomialColumns()
        for products in self._products(algebra, aside, block):
            for factors, raw, relation in products:
                rows.append(algebra.atom(raw, relation))
                combiner.lemmas += implied(nodes, rows[-1], [factors])
            there = [Comparison(substituted(s, rule), r) for s, r in map(nodes.comparison, rows)]
            if weights := find_point([*map(columns.row, there)]).conflict:
                return [rows[index] for index in weights]
        raise Unproved(aside)

    def _products(
        self, algebra: RealAlgebra, aside: Sequence[int], block: frozenset[int]
    ) -> Iterator[list[tuple[Product, MPoly, Relation]]]:
        """More and more that follows from rows in which one variable is not linear."""
        yield []
        nodes, term = self._nodes, min(block)
        variable = algebra.ring.variable(index := algebra.index[term])
        most = max(_degree(nodes.comparison(literal).slack, term) for literal in aside)
        yield [
            ((literal, *[term] * k), algebra.slack(literal) * variable**k, "==")
            for literal in filter(self._is_equation, aside)
            for k in range(1, most + 1)
        ]
        roots = [variable, *[algebra.slack(literal).derivative(index) for literal in aside]]
        inequalities = [literal for literal in aside if not self._is_equation(literal)]
        yield [
            *[((algebra.term(r),) * 2, r * r, "<=") for r in roots if r.degrees()[index] > 0],
            *[
                (
                    pair,
                    algebra.slack(pair[0]) * algebra.slack(pair[1]),
                    "<=" if any(nodes.comparison(k).relation == "<=" for k in pair) else "<",
                )
                for pair in combinations_with_replacement(inequalities, 2)
            ],
        ]

    def _terms(self, literal: int) -> set[int]:
        return terms_in(self._nodes.comparison(literal).slack)

    def _is_equation(self, literal: int) -> bool:
        return self._nodes.comparison(literal).relation == "=="


def _factored(reducible: Sequence[int], combiner: Combiner, _: Values) -> list[int]:
    """The signs of the factors of a comparison that is false at the point."""
    literal = next(literal for literal in reducible if not combiner.is_true(literal))
    false, conditions = combiner.reduced(literal, lambda _: True)
    return [*sorted(conditions), -false]


def _is_reducible(algebra: RealAlgebra, literal: int) -> bool:
    if (raw := algebra.slack(literal)).is_constant():
        return False
    _, polynomial = algebra.ring.normal(raw)
    return polynomial.factors != [(polynomial, 1)]


def _degree(poly: Poly, term: int) -> int:
    return max((monomial.count(term) for monomial in poly), default=0)


def _weight(poly: Poly) -> int:
    return sum(map(len, poly))


def _collected(poly: Poly, block: frozenset[int]) -> dict[Monomial, Poly]:
    """The coefficient of each monomial in the block's terms, but 1."""
    parts: dict[Monomial, Poly] = {}
    for monomial, value in poly.items():
        if inside := tuple(term for term in monomial if term in block):
            parts.setdefault(inside, {})[tuple(t for t in monomial if t not in block)] = value
    return parts
