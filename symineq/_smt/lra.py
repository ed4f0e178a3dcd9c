"""Conjunctions of bound literals, checked one after another on the same exact simplex."""

from collections.abc import Iterable
from itertools import count

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Point, Terms
from symineq._lp.simplex import Simplex
from symineq._smt.circuit import Circuit, LinearAtom
from symineq._smt.integer.branch_and_bound import Side, branch_and_bound
from symineq._smt.integer.lattice import solve_mixed

Lemma = dict[int, fmpq]
"""Literals that conflict, each with the weight of its form. All weights are 0 for integers."""

_LEMMAS_A_ROUND = 12
_QUICK_NODES = 60


class Theory:
    """The simplex has no strict bounds, so ``x < b`` is given to it as ``x <= b - margin``.

    If a conflict is due to the margin alone, the margin is made smaller and the search goes on.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._simplex = Simplex()
        self._margin = ONE
        self._variables: dict[Terms, int] = {}
        self._forms: dict[int, Terms] = {}
        self._present: set[int] = set()
        self._fresh = count(-1, -1)
        self._limits: dict[int, tuple[Side, fmpq, bool]] = {}
        self._active: dict[Side, int] = {}

    def check(self, literals: Iterable[int]) -> Point | list[Lemma]:
        """A solution, or some different reasons why there is none."""
        tightest = self._tightest(literals)
        lemmas: list[Lemma] = []
        while len(lemmas) < _LEMMAS_A_ROUND and (lemma := self._conflict(tightest)):
            lemmas.append(lemma)
            del tightest[self._limits[next(reversed(lemma))][0]]
        if lemmas:
            return lemmas
        columns = {
            c for variable, _ in tightest for c, _ in self._forms.get(variable) or [(variable, 1)]
        }
        integers = sorted(columns & self._circuit.integers)
        found = branch_and_bound(self._simplex, integers, _QUICK_NODES)
        if isinstance(found, dict):
            return {column: found.get(column, ZERO) for column in columns}
        # With a margin in use, a refutation by branching may rest on it.
        if found is not None and not any(self._limits[tightest[side]][2] for side in found):
            return [dict.fromkeys([tightest[side] for side in found], ZERO)]
        chosen = list(tightest.values())
        mixed = solve_mixed(
            [self._circuit.row(literal) for literal in chosen], self._circuit.integers
        )
        return (
            mixed if isinstance(mixed, dict) else [dict.fromkeys([chosen[i] for i in mixed], ZERO)]
        )

    def _tightest(self, literals: Iterable[int]) -> dict[Side, int]:
        tightest: dict[Side, int] = {}
        for literal in literals:
            side, value, strict = self._limits.get(literal) or self._register(literal)
            if side in tightest:
                _, other, _ = self._limits[tightest[side]]
                if not (strict if value == other else (value < other) == side[1]):
                    continue
            tightest[side] = literal
        return tightest

    def _register(self, literal: int) -> tuple[Side, fmpq, bool]:
        node = self._circuit.nodes[abs(literal)]
        assert isinstance(node, LinearAtom)
        variable = node.form[0][0]
        if len(node.form) > 1:
            if node.form not in self._variables:
                self._variables[node.form] = next(self._fresh)
            variable = self._variables[node.form]
            self._forms[variable] = node.form
        self._limits[literal] = (variable, literal > 0), *self._circuit.limit(literal)
        return self._limits[literal]

    def _conflict(self, tightest: dict[Side, int]) -> Lemma | None:
        while weights := self._load(tightest) or self._simplex.restore():
            pairs = weights if isinstance(weights, list) else weights.items()
            lemma = {tightest[variable, weight > 0]: weight for variable, weight in pairs}
            spare = sum(
                (weight * self._limits[literal][1] for literal, weight in lemma.items()), ZERO
            )
            strict = sum((abs(w) for literal, w in lemma.items() if self._limits[literal][2]), ZERO)
            if spare < 0 or (spare == 0 and strict):
                return lemma
            while self._margin * strict > spare:
                self._margin /= 16
            self._active = dict.fromkeys(self._active, 0)
        return None

    def _load(self, tightest: dict[Side, int]) -> list[tuple[int, fmpq]] | None:
        """Change the simplex's bounds to these, or return the weights of two that cross."""
        simplex, active = self._simplex, self._active
        changed = {variable for (variable, _), _ in active.items() ^ tightest.items()}
        for variable in sorted(changed):
            lower, upper = (self._value(tightest.get((variable, side))) for side in (False, True))
            if lower is not None and upper is not None and lower > upper:
                return [(variable, -ONE), (variable, ONE)]
            if variable < 0 and variable not in self._present:
                self._present.add(variable)
                simplex.define(variable, self._forms[variable])
            simplex.set_bounds(variable, lower, upper)
            for side in ((variable, False), (variable, True)):
                if side in tightest:
                    active[side] = tightest[side]
                else:
                    active.pop(side, None)
        # A basic form with no bound would only slow every pivot down.
        for variable in [v for v in simplex.tableau.rows if v < 0]:
            if variable not in simplex.lower and variable not in simplex.upper:
                simplex.remove(variable)
                self._present.remove(variable)
        return None

    def _value(self, literal: int | None) -> fmpq | None:
        if literal is None:
            return None
        _, value, strict = self._limits[literal]
        return (
            value if not strict else value - self._margin if literal > 0 else value + self._margin
        )
