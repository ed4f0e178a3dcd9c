"""Which formulas can hold under some facts.

"Impossible" is proved, while "possible" may only mean that no refutation was found. That is enough
for shortening an answer, where a missed refutation just leaves it longer.
"""

from collections.abc import Iterable, Sequence

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form
from symineq._model.simplify import irredundant
from symineq._parametric.algebra import Algebra
from symineq._parametric.signs.conditions import meet
from symineq._parametric.signs.oracle import SignOracle
from symineq._runtime import tuning
from symineq._smt.circuit import LinearAtom
from symineq._smt.dpllt import Search
from symineq._smt.lowering import Lowering


class Entailment:
    """A Boolean search with each nonlinear term as a column, whose cubes go to the sign oracle."""

    def __init__(
        self, facts: Iterable[LabelledConstraint], lowering: Lowering | None = None
    ) -> None:
        self._lowering = lowering = lowering or Lowering(())
        self._search = Search(lowering.circuit)
        self._known = lowering.constraints(list(facts))
        self._refuted: list[int] = []
        self._algebra = Algebra(())
        self._oracle: SignOracle | None = None

    def is_possible(self, *formulas: f.Formula) -> bool:
        return self.admits(self._lowering.literals(formulas))

    def implies(self, premises: Sequence[f.Formula], conclusion: f.Formula) -> bool:
        return not self.is_possible(*premises, f.negation(conclusion))

    def signs(self, form: Form) -> list[int]:
        """Those of -1, 0 and 1 that the form may have."""
        return [sign for sign in (-1, 0, 1) if self.is_possible(f.signed(form, sign))]

    def admits(self, literals: Sequence[int]) -> bool:
        lowering, circuit, search = self._lowering, self._lowering.circuit, self._search
        whole = circuit.all_of([*self._known, *literals])
        if not lowering.nonlinear_terms:
            return search.solve([whole]) is not None
        whole = circuit.any_of(lowering.defined_parts(whole))
        for _ in range(tuning.MOST_REFUTED_CUBES):
            if not (witness := search.solve([whole, *self._refuted, *lowering.enclosures()])):
                return False
            cube = search.implicant([whole], witness.model)
            cube = [m for m in cube if isinstance(circuit.nodes[abs(m)], LinearAtom)]
            if (conflict := self._conflict(cube)) is None:
                return True
            # Clearing a denominator takes it not to be zero, so the conflict holds only there.
            rows = [lowering.named(circuit.row(member)) for member in conflict]
            guards = lowering.literals([g for row in rows for g in f.domain_of_form(row.terms)])
            self._refuted.append(-circuit.all_of([*conflict, *guards]))
        return True

    def _conflict(self, cube: list[int]) -> list[int] | None:
        rows = {m: self._lowering.named(self._lowering.circuit.row(m)) for m in cube}
        leaves = {leaf for row in rows.values() for term in row.terms for leaf in term.leaves}
        if self._oracle is None or not leaves.issubset(self._algebra.leaves):
            leaves.update(leaf for term in self._lowering.terms.values() for leaf in term.leaves)
            self._algebra = Algebra(leaves.union(self._algebra.leaves))
            self._oracle = self._algebra.oracle({})
        oracle, atoms = self._oracle, {m: self._algebra.cube([row]) for m, row in rows.items()}
        if oracle.is_possible(*atoms.values()):
            return None
        return irredundant(cube, lambda _, rest: oracle.is_refuted(meet(*map(atoms.get, rest))))
