"""Refuting formulas with quantifiers."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import count

from flint import fmpq

from symineq._model.linear import added, difference, scaled
from symineq._proofs.arguments import let
from symineq._proofs.existence import Existence
from symineq._proofs.nodes import QUANTIFIERS, Nodes
from symineq._proofs.nonlinear import RealSolver
from symineq._proofs.polynomials import Comparison, Poly, constant, product, substituted, terms_in
from symineq._proofs.search import ALWAYS, ProofSearch, Proposal, split
from symineq._proofs.signs import RealAlgebra, Unproved, Values, pinned
from symineq._proofs.steps import Lemma, Step, denial, proved, refutation
from symineq._runtime import tuning
from symineq.errors import InternalError, Undecided

Guides = dict[int, Callable[[], int]]
"""For a quantifier's node, a way to get a literal without quantifiers that is believed to agree."""


class Counterexample(Exception):
    """What was to be refuted holds, where the symbols have these values."""

    def __init__(self, values: Values) -> None:
        self.values = values


class Prover:
    """`hypotheses` may be used throughout. `parameters` are the free symbols of the claim,
    among which the hypotheses fix the `constants`.
    """

    def __init__(
        self,
        nodes: Nodes,
        hypotheses: Sequence[int],
        parameters: frozenset[int],
        constants: frozenset[int],
        guides: Guides,
    ) -> None:
        self._nodes, self._hypotheses, self._guides = nodes, list(hypotheses), guides
        self._taken = set(parameters)
        self._solver = RealSolver(nodes, parameters, constants)
        self._ranks, self._integer_regions = count(), 0
        self._witnesses: dict[int, Lemma] = {}

    def refute(self, literals: Sequence[int], lemmas: Sequence[Lemma] = ()) -> Step:
        """A step that denies some of the literals and hypotheses."""
        nodes = self._nodes
        search = ProofSearch(nodes, [*self._hypotheses, *literals], expand=self._witness)
        for lemma in lemmas:
            search.learn(lemma)
        learnt = set()
        while (found := self._solution(search)) is not None:
            proposal, values = found
            booleans = [k for k, _ in proposal.literals if nodes[k].kind == "symbol"]
            universal = [k for k, _ in proposal.literals if self._is_universal(k)]
            regions = [(k, self._region(k, values, booleans)) for k in dict.fromkeys(universal)]
            if not any(region for _, region in regions):
                raise Counterexample(values)
            for literal, region in regions:
                if region is not None:
                    if region.clause in learnt:
                        raise Undecided("the search for a certificate makes no progress")
                    learnt.add(region.clause)
                    search.learn(region, literal)
        return search.refutation()

    def _solution(self, search: ProofSearch) -> tuple[Proposal, Values] | None:
        """The sign oracle knows no integers, so it is asked again on either side of a fraction."""
        for _ in range(tuning.MOST_INTEGER_SPLITS):
            if (found := self._solver.solution(search)) is None:
                return None
            whole = {t: value for t, value in found[1].items() if self._nodes.sort(t) == "integer"}
            fractions = [t for t, v in whole.items() if not isinstance(v, fmpq) or v.q > 1]
            if not fractions:
                return found
            if not isinstance(value := whole[term := fractions[0]], fmpq):
                break
            search.learn(split(self._nodes, {(term,): 1}, int(value.floor())), ALWAYS)
        raise Undecided("a certificate needs nonlinear reasoning about integers")

    def _is_universal(self, literal: int) -> bool:
        kind = self._nodes[literal].kind
        return kind in QUANTIFIERS and (kind == "forall") == (literal > 0)

    def _opened(self, literal: int, symbols: Sequence[int], rank: tuple[int, ...] = ()) -> Step:
        """The step from a quantifier's literal to its formula at the symbols."""
        nodes = self._nodes
        _, (body,), variables = nodes[literal]
        copies = dict(zip(variables, symbols, strict=True))
        instance = nodes.renamed(body, copies)
        for old, new in list(copies.items()):
            if old in self._guides and new not in self._guides:
                self._guides[new] = cache(
                    lambda old=old: nodes.renamed(self._guides[old](), copies)
                )
        clause = -literal, instance if literal > 0 else -instance
        return Step(clause, {"open": literal, "at": symbols}, rank=rank)

    def _witness(self, literal: int) -> Lemma | None:
        """The Skolem step for an existential literal. It reuses a variable that is still new."""
        if self._is_universal(literal):
            return None
        if literal not in self._witnesses:
            nodes, variables = self._nodes, self._nodes[literal].data
            symbols = [nodes.copy_of(v) if v in self._taken else v for v in variables]
            self._taken.update(symbols)
            self._witnesses[literal] = proved(self._opened(literal, symbols, (next(self._ranks),)))
        return self._witnesses[literal]

    def _guide(self, literal: int) -> Lemma:
        def unprovable() -> Step:
            raise InternalError("a guide was taken for a lemma")

        return Lemma(
            (-literal, self._guides[abs(literal)]() * (1 if literal > 0 else -1)), unprovable
        )

    def _region(self, literal: int, values: Values, booleans: Sequence[int]) -> Lemma | None:
        """If a universal literal is false at the point: a lemma that it is so in a region."""
        nodes = self._nodes
        symbols = [nodes.copy_of(variable) for variable in nodes[literal].data]
        opening, new = self._opened(literal, symbols), set(symbols)
        instance = opening.clause[1]
        known = {term: values[term] for term in nodes.free[abs(literal)] if term in values}
        rational = {t: value for t, value in known.items() if isinstance(value, fmpq)}
        pins = [nodes.atom(*c) for t in known.keys() - rational for c in pinned(t, known[t])]
        search = ProofSearch(
            nodes,
            [*pins, -instance],
            booleans,
            fixed={term: constant(value) for term, value in rational.items()},
            expand=self._guide,
            is_exact=lambda term: new.isdisjoint(nodes.free[term]),
        )
        if (found := self._solution(search)) is None:
            return None
        proposal, values = found[0], found[1] | known
        cube = [k for k, owner in proposal.literals if not owner or new & nodes.free[owner]]
        # `pins` only fix irrational values, so they are no part of the region, unless one of them,
        # such as `a > 0`, is also a part of the formula.
        spare = set(pins) - search.needed_for(-instance, proposal) if pins else set()
        cube = [k for k in dict.fromkeys(cube) if k not in spare]
        rank = next(self._ranks)
        truths = [k for k in cube if nodes[k].kind == "symbol"]
        chosen = [
            let(nodes, [abs(k)], [], [k], (rank,), by="value") for k in truths if abs(k) in new
        ]

        # A defined term that involves the new symbols is solved for as one more of them.
        inner = sorted({term for term, _ in proposal.sides if new & nodes.free[term]})
        stand_ins = {
            term: nodes.symbol("bound", nodes.sort(term))
            for term in inner
            if nodes[term].kind != "inverse"
        }
        rule: dict[int, Poly] = {term: {(symbol,): 1} for term, symbol in stand_ins.items()}
        bridges = [
            nodes.atom(scaled(difference(rule[term], {(term,): 1}), side), "<=")
            for term, side in sorted(proposal.sides)
            if term in rule
        ]
        variables = [*[s for s in symbols if s in nodes.values], *stand_ins.values()]
        comparisons = self._cleared([k for k in cube if nodes.is_comparison(k)], new, values)
        values |= {symbol: values.get(term, fmpq(0)) for term, symbol in stand_ins.items()}
        rows = [
            k
            if isinstance(k, int) and terms_in(c.slack).isdisjoint(rule)
            else nodes.atom(substituted(c.slack, rule), c.relation)
            for k, c in comparisons
        ]
        if any(nodes.sort(variable) == "integer" for variable in variables):
            self._integer_regions += 1
            if self._integer_regions > tuning.MOST_INTEGER_WITNESSES:
                raise Undecided(
                    "no formula was found for the integers that satisfy the constraints"
                )
        existence = Existence(nodes, rows, variables, values, rank)
        conditions = [*existence.conditions, *[k for k in truths if abs(k) not in new]]
        supposed = [literal, *conditions, *self._hypotheses]

        def prove() -> Step:
            given, lemmas = [*rows, *truths], [proved(opening), *chosen, *existence.lemmas]
            for bridge in bridges:
                lemmas.append(
                    Lemma(
                        denial([*given, -bridge, *self._hypotheses]),
                        partial(self.refute, [*given, -bridge]),
                    )
                )
                given = [*given, bridge]
            lemmas.append(proved(self.refute([*given, instance])))
            return refutation(nodes, supposed, lemmas)

        return Lemma(denial(supposed), prove)

    def _cleared(
        self, literals: Sequence[int], new: set[int], values: Values
    ) -> list[tuple[int | None, Comparison]]:
        """The rows multiplied through by the denominators that stand in the way of elimination.

        The sign of each such denominator is one more row. A row that is unchanged has its literal.
        """
        nodes = self._nodes
        rows: list[tuple[int | None, Comparison]] = [(k, nodes.comparison(k)) for k in literals]
        while inverses := {
            term
            for _, (slack, _) in rows
            for monomial in slack
            for term in monomial
            if nodes[term].kind == "inverse" and any(new & nodes.free[t] for t in monomial)
        }:
            below = nodes.values[nodes[term := max(inverses)].parts[0]]
            algebra = RealAlgebra(nodes, terms_in(below))
            if not (sign := algebra.sign(algebra.mpoly(below), values)):
                raise Unproved(literals)
            size = scaled(below, sign)
            for index, (_, (slack, relation)) in enumerate(rows):
                if most := max((monomial.count(term) for monomial in slack), default=0):
                    parts = [
                        product(
                            [
                                {tuple(t for t in m if t != term): value * sign ** m.count(term)},
                                *[size] * (most - m.count(term)),
                            ]
                        )
                        for m, value in slack.items()
                    ]
                    rows[index] = None, Comparison(added(*parts), relation)
            rows.append((None, Comparison(size, "<")))
        return rows
