"""A SAT solver proposes how some literals might hold, and linear arithmetic tests that."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.rows import Point, Row
from symineq._lp.feasibility import find_point
from symineq._lp.model import signed_direction
from symineq._model.linear import added, difference
from symineq._proofs.nodes import DEFINED, QUANTIFIERS, Nodes
from symineq._proofs.polynomials import (
    Comparison,
    Monomial,
    MonomialColumns,
    Poly,
    product,
    substituted,
)
from symineq._proofs.steps import Clause, Lemma, Sat, Step, axiom, denial, refutation
from symineq._proofs.sums import contradiction, farkas, trichotomy
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report
from symineq._smt import circuit
from symineq._smt.bound_order import BoundOrder, UpperBound
from symineq._smt.integer.lattice import branching_forms
from symineq._smt.lra import Theory
from symineq.errors import InternalError

ALWAYS = 0
"""The key of clauses that must be made true whatever else is."""


class Proposal(NamedTuple):
    """Literals that make the wanted ones true, and values of monomials that satisfy their rows.

    Each literal comes with the defined term whose definition needs it, or with 0. `sides` has
    ``(term, 1)`` if the term's value here is at least its true one, and ``(term, -1)`` if at most.
    """

    literals: list[tuple[int, int]]
    sides: set[tuple[int, int]]
    values: dict[Monomial, fmpq]


class ProofSearch:
    """Looks for a way to make `wanted` true. The literals in `hidden` are true, but not tested.

    Parameters
    ----------
    fixed
        Values for some symbols. Such a search has no refutation to give.
    expand
        The lemma, if there is one, that says what a quantifier's literal needs.
    is_exact
        Whether a defined term must get its true value. Otherwise it satisfies only the half of its
        definition that the rows need.
    is_arithmetic
        Whether to take every term for a plain real number, with no definition.
    """

    def __init__(
        self,
        nodes: Nodes,
        wanted: Sequence[int],
        hidden: Sequence[int] = (),
        *,
        fixed: Mapping[int, Poly] | None = None,
        expand: Callable[[int], Lemma | None] = lambda _: None,
        is_exact: Callable[[int], bool] = lambda _: False,
        is_arithmetic: bool = False,
    ) -> None:
        self.nodes, self.terms = nodes, set[int]()
        self._wanted, self._supposed = wanted, [*wanted, *hidden]
        self._fixed, self._expand, self._is_exact = fixed or {}, expand, is_exact
        self._is_arithmetic = is_arithmetic
        self._lemmas: list[Lemma] = []
        self._needs: dict[Hashable, list[Clause]] = {ALWAYS: []}
        self._sat = Sat(nodes, self._order)
        self._bound_order = BoundOrder()
        self._columns, self._circuit = MonomialColumns(), circuit.Circuit()
        self._theory = Theory(self._circuit)
        self._rows: dict[int, Row] = {}
        self._bounds: dict[int, list[int]] = {}
        self._questions = 0

    def learn(self, lemma: Lemma, key: Hashable | None = None) -> None:
        """A proposal that needs `key`, such as a literal, must make the clause true as well."""
        self._lemmas.append(lemma)
        self._sat.add(lemma.clause)
        if key is not None:
            self._needs.setdefault(key, []).append(lemma.clause)

    def propose(self) -> Proposal | None:
        """None once the lemmas show that there is no way."""
        while self._sat.solve(self._supposed):
            count_rows(len(self._lemmas))
            if (found := self._implicant(self._wanted)) is None:
                continue
            stages, sides = found
            literals: list[tuple[int, int]] = []
            # A conflict that needs no definition holds however the defined terms turn out.
            for stage in stages:
                literals += stage
                answer = self._test([k for k, _ in literals if self.nodes.is_comparison(k)])
                if isinstance(answer, list):
                    for core in answer:
                        self.learn(Lemma(denial(core), partial(_refute_linear, self.nodes, core)))
                    report("certifying", 0, 1, len(self._lemmas))
                    break
            else:
                assert isinstance(answer, dict)
                monomials = self._columns.monomials
                return Proposal(literals, sides, {monomials[c]: v for c, v in answer.items()})
        return None

    def needed_for(self, literal: int, proposal: Proposal) -> set[int]:
        """Those literals of the last proposal that one of the wanted ones relies on."""
        found = self._implicant([literal])
        stages = found[0] if found else [proposal.literals]
        return {k for stage in stages for k, _ in stage}

    def refutation(self) -> Step:
        return refutation(self.nodes, self._supposed, self._lemmas)

    def comparison(self, literal: int) -> Comparison:
        slack, relation = self.nodes.comparison(literal)
        return Comparison(substituted(slack, self._fixed) if self._fixed else slack, relation)

    def _implicant(
        self, wanted: Sequence[int]
    ) -> tuple[list[list[tuple[int, int]]], set[tuple[int, int]]] | None:
        """The literals that the model relies on, by their depth in definitions.

        None if it met something new, whose lemmas the solver must see first.
        """
        nodes, count = self.nodes, len(self._lemmas)
        seen: set[tuple[int, int]] = set()
        sides: set[tuple[int, int]] = set()
        stages: list[list[tuple[int, int]]] = []
        clauses = [(c, 0) for c in (*[(k,) for k in wanted], *self._needs[ALWAYS])]
        while clauses or not stages:
            stages.append([])
            later: list[tuple[Clause, int]] = []
            pending = [(clause[0], owner) for clause, owner in clauses if len(clause) == 1]
            choices = [item for item in clauses if len(item[0]) > 1]
            while pending or choices:
                if not pending:
                    clause, owner = choices.pop()
                    true = [literal for literal in clause if self._sat.is_true(literal)]
                    if not any((literal, owner) in seen for literal in true):
                        pending.append((true[0], owner))
                    continue
                if (item := pending.pop()) in seen:
                    continue
                seen.add(item)
                literal, owner = item
                if nodes.is_comparison(literal):
                    stages[-1].append(item)
                    for side in self._sides(literal, owner) - sides:
                        sides.add(side)
                        later += [(clause, side[0]) for clause in self._needed(side)]
                    continue
                needed = [*map(tuple, nodes.meaning(literal))]
                if nodes[literal].kind in (*QUANTIFIERS, "row", "symbol"):
                    stages[-1].append(item)
                    needed = self._needed(literal)
                pending += [(clause[0], owner) for clause in needed if len(clause) == 1]
                choices += [(clause, owner) for clause in needed if len(clause) > 1]
            if len(self._lemmas) > count:
                return None
            clauses = later
        return stages, sides

    def _sides(self, literal: int, owner: int) -> set[tuple[int, int]]:
        """The halves of definitions that a row needs, as in `Proposal.sides`.

        If raising a term tightens the row, the term must be at least its true value; otherwise at
        most. In an equation or a product it must be both.
        """
        slack, relation = self.nodes.comparison(literal)
        sides = set()
        for monomial, value in () if self._is_arithmetic else slack.items():
            for term in monomial:
                if self.nodes[term].kind in DEFINED and term != owner:
                    is_both = len(monomial) > 1 or relation == "==" or self._is_exact(term)
                    sides |= {(term, s) for s in (1, -1) if is_both or s * value < 0}
        return sides

    def _needed(self, key: int | tuple[int, int]) -> list[Clause]:
        """The clauses that a key needs. The first time they are only learnt."""
        if key in self._needs:
            return self._needs[key]
        self._needs[key] = []
        if isinstance(key, tuple):
            lemmas = [axiom(key[0], clause) for clause in _definition(self.nodes, *key)]
        elif self.nodes[key].kind == "row":
            lemmas = [trichotomy(self.nodes, -key)]
        else:
            lemma = self._expand(key) if self.nodes[key].kind in QUANTIFIERS else None
            lemmas = [lemma] if lemma else []
        for lemma in lemmas:
            self.learn(lemma, key)
        return []

    def _row(self, literal: int) -> Row:
        if literal not in self._rows:
            self._rows[literal] = self._columns.row(self.comparison(literal))
            for monomial in self._columns.monomials[len(self._circuit.column_support) :]:
                self.terms.update(monomial)
                self._circuit.new_column(not self._is_arithmetic and self.nodes.is_whole(monomial))
        return self._rows[literal]

    def _order(self, number: int) -> None:
        """Tell the solver that a bound implies the next looser one on its form."""
        if (row := self._row(number)).is_equation or not row.terms:
            return
        form, factor = signed_direction(row.terms)
        upper = number if factor > 0 else -number
        bound = UpperBound(fmpq(row.bound, factor), row.is_strict != (factor > 0), upper)
        for tighter, looser in self._bound_order.insert(form, bound):
            self.learn(farkas(self.nodes, [tighter.literal, -looser.literal]))
            if (tighter.value, tighter.is_weak) == (looser.value, looser.is_weak):
                self.learn(farkas(self.nodes, [-tighter.literal, looser.literal]))

    def _test(self, literals: list[int]) -> Point | list[list[int]]:
        """A solution of the rows, or some sets of them that conflict."""
        rows = [self._row(literal) for literal in literals]
        if false := [[k] for k, row in zip(literals, rows, strict=True) if row.is_contradiction]:
            return false
        self._questions += 1
        is_large = len(rows) * len(self._columns.monomials) > tuning.MOST_ENTRIES_FOR_PIVOTS
        if (
            is_large
            and self._questions <= tuning.QUESTIONS_FOR_HIGHS
            and not self._circuit.integers
        ):
            point, weights = find_point(rows)
            if point is None:
                return [[literals[index] for index in weights]]
            return {c: point.get(c, fmpq(0)) for row in rows for c, _ in row.terms}
        sources: dict[int, int] = {}
        for literal, row in zip(literals, rows, strict=True):
            if literal not in self._bounds:
                self._bounds[literal] = [self._circuit.atom(k) for k in row.halves() if k.terms]
            sources.update(dict.fromkeys(self._bounds[literal], literal))
        found = self._theory.check(sources)
        if isinstance(found, dict):
            return found
        return [list(dict.fromkeys(sources[bound] for bound in lemma)) for lemma in found]


def split(nodes: Nodes, whole: Poly, floor: int) -> Lemma:
    """A polynomial in integers, with coprime coefficients, is at most `floor` or else one more."""
    below = nodes.atom(difference({(): floor}, whole), "<=")
    above = nodes.atom(difference(whole, {(): floor + 1}), "<=")
    # The axiom belongs to the row itself, and `below` may be the denial of another.
    terms = {nodes.monomial(monomial): value for monomial, value in whole.items()}
    return axiom(below if below > 0 else nodes.row(terms, "<=", floor), [below, above])


def _refute_linear(nodes: Nodes, literals: list[int]) -> Step:
    """By one sum; or, if it takes integers, by branch and bound in a reduced basis."""
    if step := contradiction(nodes, [(literal,) for literal in literals]):
        return step
    columns = MonomialColumns()
    rows = [columns.row(nodes.comparison(literal)) for literal in literals]
    integers = {c for c, monomial in enumerate(columns.monomials) if nodes.is_whole(monomial)}
    forms: list[Poly] = [
        {columns.monomials[column]: value for column, value in form.items()}
        for form in branching_forms(rows, integers)
    ]
    search = ProofSearch(nodes, literals, is_arithmetic=True)
    while (proposal := search.propose()) is not None:
        for form in forms:
            value = fmpq(sum(size * proposal.values.get(m, 0) for m, size in form.items()))
            if value.q > 1:
                search.learn(split(nodes, form, int(value.floor())), ALWAYS)
                break
        else:
            raise InternalError("rows that conflict in integers have a solution")
    return search.refutation()


def _definition(nodes: Nodes, term: int, side: int) -> list[list[int]]:
    """Axioms that keep a term from being too small, if `side` is 1, or else too large."""
    kind, parts, _ = nodes[term]
    own, values = nodes.values[term], [nodes.values.get(part, {}) for part in parts]
    if kind == "if":
        then, otherwise = (nodes.atom(difference(value, own), "==") for value in values[1:])
        return [[-parts[0], then], [parts[0], otherwise]]
    if kind == "inverse":
        is_inverse = nodes.atom(added(product([own, values[0]]), {(): -1}), "==")
        return [[nodes.atom(values[0], "=="), is_inverse]]
    if kind == "floor" and side > 0:
        return [[nodes.atom(difference(added(own, {(): 1}), values[0]), "<")]]
    bounds = [nodes.atom(difference(*(own, value)[::side]), "<=") for value in values]
    return [[bound] for bound in bounds] if (kind == "max") == (side > 0) else [bounds]
