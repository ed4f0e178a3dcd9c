"""Deciding a system with Boolean structure or integers."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symineq._linalg.rows import Point
from symineq._model.linear import Linear
from symineq._model.query import Query, conjunction_of
from symineq._results.certificate import Certificate
from symineq._results.system import System, system_of
from symineq._smt.circuit import LinearAtom
from symineq._smt.dpllt import Search, Witness
from symineq._smt.lowering import Lowering
from symineq._smt.lra import Lemma
from symineq._smt.raising import Raising
from symineq._smt.refutation import excerpt, refute
from symineq._solver.certificates.circuits import (
    Assertions,
    model_certificate,
    refutation_certificate,
)
from symineq._solver.points import find_solution, fixed
from symineq._sympy.constraints import Label, SympyConstraint
from symineq._sympy.substitution import Rule
from symineq.errors import Undecided

_MOST_OPEN_CUBES = 20


def lowering_of(symbols: Sequence[sp.Expr]) -> Lowering:
    return Lowering(symbols, _product_shadow)


def _product_shadow(rows: list[Linear], variables: tuple[sp.Expr, ...]) -> list[SympyConstraint]:
    from symineq._parametric.elimination import Options
    from symineq._solver.project import conjunctive_shadow

    return list(conjunctive_shadow(conjunction_of(rows, variables), Options()).entries)


class Decision:
    """One search over the entries of a system, or any of them."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.lowering = lowering = lowering_of(system.symbols)
        self.raising = Raising(lowering)
        self._entries = system._entries
        self._literals = [
            lowering.circuit.any_of(lowering.defined_parts(literal))
            for literal in lowering.entries(self._entries, witnessed=True)
        ]
        self._signs = Query(system_of(self._compound_entries(), with_signs=False), ()).facts
        self._known = lowering.entries(self._signs)
        if lowering.circuit.integers:
            self._known += lowering.enclosures()
        self.search = Search(lowering.circuit)
        self.needed_algebra = False
        self._point: Point = {}

    def solution(self, among: Sequence[int] | None = None) -> Rule | None:
        """Values for the symbols that satisfy the entries numbered `among`, by default all."""
        literals = self._literals if among is None else [self._literals[index] for index in among]
        circuit = self.lowering.circuit
        doubts: list[Undecided] = []
        open_cubes: list[int] = []
        while witness := self.search.solve([*literals, *self._known, *open_cubes]):
            if not self.lowering.nonlinear_terms:
                holds, self._point = circuit.truth(literals, witness.point)
                assert holds
                return self.lowering.values(self._system.symbols, self._point)
            cube = self.search.implicant(literals, witness.model)
            try:
                if (found := self._solve_cube(cube, witness)) is not None:
                    return found
                self.needed_algebra = True
                self._known.append(-circuit.all_of(cube))
            except Undecided as doubt:
                doubts.append(doubt)
                open_cubes.append(-circuit.all_of(cube))
                if len(doubts) > _MOST_OPEN_CUBES:
                    break
        if doubts:
            raise doubts[0]
        return None

    def core(self) -> list[int]:
        """The numbers of entries that conflict, none of which can be shown to be spare."""
        kept = list(range(len(self._literals)))
        for index in reversed(range(len(kept))):
            rest = [other for other in kept if other != index]
            try:
                if len(rest) < len(kept) and self.solution(rest) is None:
                    kept = [other for other in rest if self._literals[other] in self.search.core]
            except Undecided:
                continue
        return kept

    @property
    def is_certifiable(self) -> bool:
        lowering = self.lowering
        return not (lowering.has_quantifiers or lowering.circuit.integers or self.needed_algebra)

    def model(self) -> Certificate | None:
        """For the solution that was last found."""
        if not self.is_certifiable or self.lowering.nonlinear_terms:
            return None
        part = excerpt(self.lowering.circuit, self._literals)
        assertions = self._assertions(range(len(self._entries)))
        return model_certificate(self.lowering, assertions, part, self._point)

    def refutation(self, core: Sequence[int]) -> tuple[Certificate, list[Lemma]] | None:
        if not self.is_certifiable:
            return None
        assertions = self._assertions(core)
        literals = [literal for _, literal in assertions]
        self.search.solve(literals)
        part, lemmas, steps = refute(self.lowering.circuit, literals, self.search.lemmas)
        return refutation_certificate(self.lowering, assertions, part, lemmas, steps), lemmas

    def hypotheses(self, core: Sequence[int]) -> dict[int, tuple[Label, Linear]]:
        """The bound literals that are whole entries, each with its label and its row as written."""
        return {
            self._literals[index]: (entry.label, entry.parts[0])
            for index in core
            if len((entry := self._entries[index]).parts) == 1 and not entry.formulas
        }

    def _assertions(self, among: Sequence[int]) -> Assertions:
        labelled = [(self._entries[index].label, self._literals[index]) for index in among]
        return labelled + [
            (sign.label, k) for sign, k in zip(self._signs, self._known, strict=False)
        ]

    def _compound_entries(self) -> Iterator[SympyConstraint]:
        for term in self.lowering.nonlinear_terms:
            yield SympyConstraint(term, (Linear({term: 1}, 0),))

    def _solve_cube(self, cube: list[int], witness: Witness) -> Rule | None:
        """Solve the cube over the reals; with integers, try again with those fixed."""
        lowering, circuit = self.lowering, self.lowering.circuit
        rows = [circuit.row(m) for m in cube if isinstance(circuit.nodes[abs(m)], LinearAtom)]
        linears = [lowering.named(row) for row in rows]
        system = conjunction_of(linears, ()).system
        found = find_solution(system, over_reals=True)
        if found is None:
            return None
        whole = [s for s in system.symbols if lowering.columns[s] in circuit.integers]
        if not all(found[symbol].is_Integer for symbol in whole):
            found = self._with_integers(system, whole, found, lowering.values(whole, witness.point))
        values = lowering.values(self._system.symbols, witness.point)
        bound = [
            key for key in found if key in lowering.columns and key.is_Symbol and key not in values
        ]
        return values | {key: value for key, value in found.items() if key not in bound}

    @staticmethod
    def _with_integers(system: System, whole: list[sp.Expr], near: Rule, proposed: Rule) -> Rule:
        rounded = [
            {symbol: way(near[symbol]) for symbol in whole} for way in (sp.floor, sp.ceiling)
        ]
        for guess in (proposed, *rounded):
            if (rest := find_solution(fixed(system, guess), over_reals=True)) is not None:
                return rest | guess
        raise Undecided(f"cannot tell whether {system.as_expr()} has a solution in integers")
