"""One Boolean search over the constraints of a query, or any of them."""

from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from symineq._linalg.rows import ZERO, Point, Rational
from symineq._model import formulas as f
from symineq._model.linear import Linear
from symineq._model.query import Query, query_of
from symineq._model.terms import Term, is_symbol
from symineq._runtime import tuning
from symineq._smt.circuit import LinearAtom
from symineq._smt.dpllt import Search, Witness
from symineq._smt.lowering import Lowering
from symineq._smt.lra import Lemma
from symineq._smt.refutation import excerpt, refute
from symineq._solver.certificates.circuits import Assertions, CircuitWriter
from symineq._solver.certificates.documents import Document
from symineq._solver.certificates.rows import Refutation, WeightedRow, feasibility
from symineq._solver.points import find_point
from symineq._sympy.constants import floor_of
from symineq._sympy.points import holds_at, number_of, require_consistent
from symineq._sympy.substitution import Rule
from symineq._sympy.table import SymbolTable
from symineq.errors import InternalError, Undecided

_MOST_UNDECIDED_CUBES = 20


class ConstraintSearch:
    """The search treats nonlinear terms as columns. Each cube that it finds is solved exactly."""

    def __init__(self, table: SymbolTable, query: Query) -> None:
        self._table, self._query = table, query
        self._lowering = lowering = Lowering(query.symbols, query.over_reals)
        self._circuit = circuit = lowering.circuit
        self._literals = [
            circuit.any_of(lowering.defined_parts(literal))
            for literal in lowering.constraints(query.constraints, witnessed=True)
        ]
        self._known = lowering.constraints(query.facts)
        if circuit.integers:
            self._known += lowering.enclosures()
        self._search = Search(circuit)
        self._needed_algebra = False
        self._point: Point = {}

    def solution(self, among: Sequence[int] | None = None) -> Rule | None:
        """Values that satisfy the constraints numbered `among`, by default all."""
        literals = self._literals if among is None else [self._literals[index] for index in among]
        assumed = self._known[: len(self._query.assumptions)]
        doubts: list[Undecided] = []
        undecided_cubes: list[int] = []
        while witness := self._search.solve([*literals, *self._known, *undecided_cubes]):
            if not self._lowering.nonlinear_terms:
                holds, self._point = self._circuit.truth(literals, witness.point)
                if not holds:
                    raise InternalError("the search ended at a point that is no solution")
                return self._values(self._query.symbols, self._point)
            cube = self._search.implicant([*literals, *assumed], witness.model)
            try:
                if (found := self._solve_cube(literals, cube, witness)) is not None:
                    return found
                self._needed_algebra = True
                self._known.append(-self._circuit.all_of(cube))
            except Undecided as doubt:
                doubts.append(doubt)
                undecided_cubes.append(-self._circuit.all_of(cube))
                if len(doubts) > _MOST_UNDECIDED_CUBES:
                    break
        if doubts:
            raise doubts[0]
        return None

    def is_linearly_refuted(self) -> bool:
        return self._search.solve([*self._literals, *self._known]) is None

    def core(self) -> list[int]:
        """The numbers of constraints that conflict, none of which can be shown to be spare."""
        kept = list(range(len(self._literals)))
        for index in reversed(range(len(kept))):
            rest = [other for other in kept if other != index]
            with suppress(Undecided):
                if len(rest) < len(kept) and self.solution(rest) is None:
                    kept = [other for other in rest if self._literals[other] in self._search.core]
        return kept

    @property
    def is_certifiable(self) -> bool:
        return not (
            self._lowering.has_quantifiers or self._circuit.integers or self._needed_algebra
        )

    def model(self) -> Document | None:
        """A certificate of the last solution. It does not say which symbols are integers."""
        query, lowering = self._query, self._lowering
        kinds = {definition.kind for definition in self._circuit.definitions.values()}
        if lowering.has_quantifiers or lowering.nonlinear_terms or "floor" in kinds:
            return None
        if not any(constraint.others() for constraint in query.constraints):
            return feasibility(query.encoding(), self._point)
        writer = CircuitWriter(lowering, excerpt(self._circuit, self._literals))
        return writer.model(self._assertions(range(len(self._literals))), self._point)

    def refutation(self, core: Sequence[int]) -> Refutation | None:
        if not self.is_certifiable:
            return None
        assertions = self._assertions(core)
        literals = [literal for _, literal in assertions]
        self._search.solve(literals)
        part, lemmas, steps = refute(self._circuit, literals, self._search.lemmas)
        certificate = CircuitWriter(self._lowering, part).refutation(assertions, lemmas, steps)
        sums = [self._summands(lemma, core) for lemma in lemmas]
        return Refutation(core, certificate, sums, is_by_cases=True)

    def _summands(self, lemma: Lemma, core: Sequence[int]) -> list[WeightedRow]:
        """A literal that is a whole constraint keeps its label and its scale."""
        whole = {self._literals[index]: self._query.constraints[index] for index in core}
        summands = []
        for literal, weight in sorted(lemma.items(), key=lambda item: abs(item[0])):
            node, given = self._circuit.nodes[abs(literal)], whole.get(literal)
            assert isinstance(node, LinearAtom)
            labels, row = [], self._lowering.named(self._circuit.row(literal))
            if (
                given
                and not given.others()
                and [p.terms.keys() for p in given.parts] == [row.terms.keys()]
            ):
                labels, row = [given.label], given.parts[0]
            column, value = node.form[0]
            scale = fmpq(row.terms[self._lowering.name(column)]) / value
            summands.append(WeightedRow(abs(weight / scale), row, *labels))
        return summands

    def _assertions(self, among: Sequence[int]) -> Assertions:
        stated = [(self._query.constraints[index].label, self._literals[index]) for index in among]
        facts = zip(self._query.facts, self._known, strict=False)
        return stated + [(fact.label, literal) for fact, literal in facts]

    def _values(self, symbols: Sequence[Term], point: Point) -> Rule:
        lowering = self._lowering
        values = {symbol: point.get(lowering.column(symbol), ZERO) for symbol in symbols}
        return {
            self._table.term(s): number_of(bool(v) if s in lowering.propositions else v)
            for s, v in values.items()
        }

    def _solve_cube(self, literals: list[int], cube: list[int], witness: Witness) -> Rule | None:
        """Solve the cube over the reals; with integers, try again with those fixed."""
        lowering, circuit, table = self._lowering, self._circuit, self._table
        rows = [circuit.row(m) for m in cube if isinstance(circuit.nodes[abs(m)], LinearAtom)]
        query = query_of([f.Atom(lowering.named(row)) for row in rows], over_reals=True)
        if (found := find_point(table, query)) is None:
            return None
        named = {column: lowering.name(column) for column in sorted(circuit.integers)}
        whole = {c: u for c, u in named.items() if table.term(u) in found}
        proposed = {u: witness.point.get(column, ZERO) for column, u in whole.items()}
        if (found := self._with_integers(query, found, proposed)) is None:
            return None
        symbols = [term for term in lowering.terms.values() if is_symbol(term)]
        point = self._values(symbols, witness.point) | found
        # Auxiliary columns for maxima and floors satisfy only the half of their definition that
        # the search needs. So the constraints' own rows are checked here with the true values.
        own = self._search.implicant(literals, witness.model, follows=lambda _: False)
        claim = table.boolean(f.conjunction(map(lowering.formula, own)))
        if not holds_at(claim, point):
            raise Undecided(f"cannot tell whether {claim} has a solution")
        require_consistent(point)
        free = {table.source(symbol) for symbol in self._query.symbols}
        calls = [table.leaf(key) for key in found if key not in free and not key.is_Symbol]
        kept = [
            c
            for c in calls
            if all(table.source(a) in free or not is_symbol(a) for a in c.arguments)
        ]
        return {key: point[key] for key in map(table.source, [*self._query.symbols, *kept])}

    def _with_integers(
        self, query: Query, real: Rule, proposed: Mapping[Term, Rational]
    ) -> Rule | None:
        """From a real solution to one with the keys of `proposed` whole; None if there is none.

        The values proposed and the nearest ones are tried first, and then branch and bound.
        """
        table = self._table

        def solved(rows: Sequence[Linear]) -> Rule | None:
            more = query_of(map(f.Atom, rows)).constraints
            return find_point(table, replace(query, constraints=(*query.constraints, *more)))

        def fractional(point: Rule) -> list[Term]:
            return [u for u in proposed if not point[table.term(u)].is_Integer]

        if not fractional(real):
            return real
        nearest = [{u: k * floor_of(k * real[table.term(u)]) for u in proposed} for k in (1, -1)]
        for guess in (proposed, *nearest):
            with suppress(Undecided):
                if (
                    found := solved([Linear({u: 1}, v, "==") for u, v in guess.items()])
                ) is not None:
                    return found
        pending: deque[tuple[list[Linear], Rule]] = deque([([], real)])
        for _ in range(tuning.MOST_INTEGER_SPLITS):
            if not pending:
                return None
            rows, point = pending.popleft()
            if not (unknowns := fractional(point)):
                return point
            below = floor_of(point[table.term(unknowns[0])])
            for side in (Linear({unknowns[0]: 1}, below), Linear({unknowns[0]: -1}, -below - 1)):
                if (found := solved([*rows, side])) is not None:
                    pending.append(([*rows, side], found))
        whole = table.boolean(f.conjunction(c.as_formula() for c in query.constraints))
        raise Undecided(f"cannot tell whether {whole} has a solution in integers")
