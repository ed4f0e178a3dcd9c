"""Fourier–Motzkin elimination that splits on the signs of its pivots.

Within a branch every pivot has one sign, so each value of the parameters there sees an ordinary
elimination with the same steps. Černikov's rules hold for that reason.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from symineq._elimination.derivation import Rule
from symineq._elimination.histories import Histories, minimal_pairs, singletons
from symineq._parametric.circuits import (
    Leaf,
    Outline,
    Outliner,
    TooManySplits,
    circuits_of,
    essential,
    subsets_to_try,
)
from symineq._parametric.inferences import Inference
from symineq._parametric.polynomials import Polynomial, Raw, modulo
from symineq._parametric.reals import Reals
from symineq._parametric.signs import (
    EACH,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Cube,
    Signs,
    meet,
)
from symineq._rows.limits import count_rows, report
from symineq._rows.row import Relation, whole_numbers
from symineq.errors import InternalError

# A tree that needs more splits than this is abandoned for circuits, if those are few enough.
_FEW_SPLITS = 4
MOST_SUBSETS = 20_000


class Exclusions(NamedTuple):
    """The shadow is `region` less the union of `cubes`."""

    region: Cube
    cubes: list[Cube]


class Limit(NamedTuple):
    """A row that bounds a variable, whose coefficient there has one of `signs`."""

    row: Inference
    signs: Signs


@dataclass(frozen=True)
class Branch:
    """The state of the elimination where the parameters satisfy `decisions`.

    `known` adds to those the rows that hold no variable. `limits` are the rows that each
    eliminated variable had, and `histories` has a column for each of `rows`.
    """

    decisions: Cube
    known: Cube
    rows: list[Inference]
    histories: Histories
    variables: tuple[int, ...]
    limits: dict[int, list[Limit]] = field(default_factory=dict)
    fourier_steps: int = 0


Tree: TypeAlias = "Branch | list[Tree]"


def leaves(tree: Tree) -> Iterator[Branch]:
    if isinstance(tree, Branch):
        yield tree
    else:
        for child in tree:
            yield from leaves(child)


class Brancher:
    """One run. The variables in `order` go first and those in `last` last, each in that order.

    With `generic`, branches where a pivot vanishes are skipped, and its factor goes in `assumed`.
    """

    def __init__(
        self, reals: Reals, order: Sequence[int], last: Sequence[int], generic: bool
    ) -> None:
        self._last = last
        self.assumed: list[Polynomial] = []
        self._splits_left = inf
        self._reals = reals
        self._ring = reals.ring
        self._order = order
        self._generic = generic
        self._total = self._made = 0

    def eliminate(
        self, rows: Sequence[Inference], variables: Sequence[int], start: Cube, most_leaves: float
    ) -> "Tree | Exclusions":
        """The tree; or, if it would have more than `most_leaves`, the answer without one."""
        self._total = len(variables)
        root = Branch(start, start, list(rows), singletons(len(rows)), (*variables,))
        hidden = [variable for variable in variables if variable not in self._last]
        is_free = hidden and not self._order and not self._generic
        if is_free and subsets_to_try(len(rows), len(hidden)) <= MOST_SUBSETS:
            self._splits_left = _FEW_SPLITS
        try:
            return self._explore(root)
        except TooManySplits:
            self._splits_left = inf
            return self._by_circuits(root, hidden, most_leaves)

    def _by_circuits(
        self, root: Branch, hidden: list[int], most_leaves: float
    ) -> "Tree | Exclusions":
        idle = [row for row in root.rows if not any(row.holds(variable) for variable in hidden)]
        active = [row for row in root.rows if row not in idle]
        learnt = self._normalised(root)
        if learnt is None:
            return []
        circuits = circuits_of(self._reals, active, hidden, learnt.known)
        circuits = essential(self._reals, circuits, learnt.known)
        shown = tuple(variable for variable in root.variables if variable not in hidden)

        def finished(part: Outline) -> Tree:
            if isinstance(part, list):
                return [finished(child) for child in part]
            decisions, rows = part
            return self._explore(Branch(decisions, decisions, rows, singletons(len(rows)), shown))

        try:
            return finished(
                Outliner(self._reals, most_leaves).outline(circuits, Leaf(root.decisions, idle))
            )
        except TooManySplits:
            return Exclusions(learnt.known, [circuit.violation for circuit in circuits])

    def _explore(self, start: Branch) -> Tree:
        branch = self._normalised(start)
        while branch is not None and branch.variables:
            report("eliminating", self._total - len(branch.variables), self._total, self._made)
            _, variable, equation, split = min(self._choices(branch), key=lambda c: c[:2])
            if split is not None:
                self._splits_left -= 1
                if self._splits_left < 0:
                    raise TooManySplits
                return [self._explore(child) for child in self._children(branch, *split)]
            step = self._substitute if equation else self._fourier
            branch = self._normalised(step(branch, variable, equation))
        return [] if branch is None else branch

    def _choices(
        self, branch: Branch
    ) -> Iterator[tuple[tuple[int, ...], int, Inference | None, tuple[Polynomial, bool] | None]]:
        """``(cost, variable, pivot equation, first split needed)`` for each possible step."""
        ordered = [variable for variable in self._order if variable in branch.variables]
        free = [variable for variable in branch.variables if variable not in self._last]
        final = [variable for variable in self._last if variable in branch.variables]
        for variable in ordered[:1] or free or final[:1]:
            rows = [row for row in branch.rows if row.holds(variable)]
            equations = [row for row in rows if row.relation == "=="]
            needs_sign = len(equations) < len(rows)
            for equation in equations:
                splits = self._splits(branch.known, equation.slope(variable), needs_sign)
                cost = len(splits), 0, len(equation.slope(variable)), len(rows)
                yield cost, variable, equation, next(iter(splits), None)
            if not equations:
                slopes = [row.slope(variable) for row in rows]
                splits = [s for slope in slopes for s in self._splits(branch.known, slope, True)]
                signs = [self._reals.signs_of(branch.known, slope) for slope in slopes]
                above, below = (sum(bool(s & side) for s in signs) for side in (POSITIVE, NEGATIVE))
                cost = len(set(splits)), 1, above * below - len(rows), 0
                yield cost, variable, None, min(splits, key=lambda s: s[0].size, default=None)

    def _splits(self, known: Cube, slope: Raw, needs_sign: bool) -> list[tuple[Polynomial, bool]]:
        """The factors of a pivot to split on, and for each whether its sign matters or only 0."""
        if _is_settled(self._reals.signs_of(known, slope), needs_sign):
            return []
        wanted = [(f, needs_sign and k % 2 == 1) for f, k in self._ring.normal(slope)[1].factors]
        return [
            (f, signed)
            for f, signed in wanted
            if not _is_settled(self._reals.signs(known, f), signed)
        ]

    def _children(self, branch: Branch, factor: Polynomial, signed: bool) -> Iterator[Branch]:
        possible = self._reals.signs(branch.known, factor)
        if self._generic and possible & ZERO:
            possible ^= ZERO
            self.assumed += [] if factor in self.assumed else [factor]
        for signs in (NEGATIVE, POSITIVE, ZERO) if signed else (NONZERO, ZERO):
            decisions, known = (meet(c, {factor: signs}) for c in (branch.decisions, branch.known))
            if signs & possible and decisions is not None and known is not None:
                yield replace(branch, decisions=decisions, known=known)

    def _substitute(self, branch: Branch, variable: int, equation: Inference | None) -> Branch:
        assert equation is not None
        pivot = equation.slope(variable)
        signs = self._reals.signs_of(branch.known, pivot)
        orientation = -1 if signs == NEGATIVE else 1
        kept = [index for index, row in enumerate(branch.rows) if row is not equation]
        rows = [branch.rows[index] for index in kept]
        for index, row in enumerate(rows):
            if row.holds(variable):
                weights = orientation * pivot, -orientation * row.slope(variable)
                rows[index] = self._sum(branch, variable, (row, equation), weights)
        limits = [Limit(equation, signs)]
        return _advanced(branch, variable, rows, branch.histories[:, kept], limits)

    def _fourier(self, branch: Branch, variable: int, _: Inference | None) -> Branch:
        rows, histories = branch.rows, branch.histories
        slopes = [row.slope(variable) for row in rows]
        signs = np.array([self._reals.signs_of(branch.known, slope) for slope in slopes])
        above, below = np.flatnonzero(signs == POSITIVE), np.flatnonzero(signs == NEGATIVE)
        others = np.flatnonzero((signs != POSITIVE) & (signs != NEGATIVE))
        first, second = minimal_pairs(histories, above, below, branch.fourier_steps + 2)
        sums = [
            self._sum(branch, variable, (rows[i], rows[j]), (-slopes[j], slopes[i]))
            for i, j in zip(first.tolist(), second.tolist(), strict=True)
        ]
        joint = np.concatenate(
            [histories[:, others], histories[:, first] | histories[:, second]], 1
        )
        limits = [Limit(rows[i], int(signs[i])) for i in (*below.tolist(), *above.tolist())]
        rows = [rows[index] for index in others.tolist()] + sums
        advanced = _advanced(branch, variable, rows, joint, limits)
        return replace(advanced, fourier_steps=branch.fourier_steps + 1)

    def _sum(
        self,
        branch: Branch,
        variable: int,
        rows: tuple[Inference, Inference],
        weights: tuple[Raw, Raw],
    ) -> Inference:
        """The weighted sum, divided by those common factors of its coefficients that are not 0."""
        self._made += 1
        count_rows(self._made)
        raw = self._ring.reduced(rows[0].raw * weights[0] + rows[1].raw * weights[1])
        if not raw.derivative(variable).is_zero():
            raise InternalError("a sum of two rows does not cancel its variable")
        relations = {row.relation for row in rows}
        relation: Relation = "<" if "<" in relations else "<=" if "<=" in relations else "=="
        divisor = self._ring.number(1)
        if not raw.is_zero():
            slopes = [raw.derivative(other) for other in branch.variables]
            content = reduce(Raw.gcd, slopes, raw)
            for factor, k in [] if content.is_constant() else self._ring.normal(content)[1].factors:
                signs = self._reals.signs(branch.known, factor)
                if signs in (NEGATIVE, POSITIVE):
                    divisor *= (factor.raw if signs == POSITIVE else -factor.raw) ** k
                elif signs == NONZERO:
                    divisor *= factor.raw ** (k - k % 2)
            divisor /= whole_numbers((raw / divisor).coeffs())[1]
        parents = tuple(zip(rows, weights, strict=True))
        step = self._total - len(branch.variables) + 1
        rule: Rule = "substitution" if "==" in relations else "fourier"
        return Inference(raw / divisor, relation, parents, divisor, rule, step, variable)

    def _normalised(self, branch: Branch) -> Branch | None:
        """Learn the rows that hold no variable, and rewrite the rest by the equations known."""
        rows, known = list(branch.rows), branch.known
        is_changed = True
        while is_changed:
            free = [not any(row.holds(variable) for variable in branch.variables) for row in rows]
            atoms = [r.as_cube(self._ring) for r, f in zip(rows, free, strict=True) if f]
            if (learnt := self._reals.narrowed(known, meet(*atoms))) is None:
                return None
            known, is_changed = learnt, False
            for index, row in enumerate(rows):
                if not free[index] and (raw := self._rewritten(row, branch, known)) != row.raw:
                    parents = ((row, self._ring.number(1)),)
                    step = self._total - len(branch.variables)
                    rows[index] = Inference(raw, row.relation, parents, None, "substitution", step)
                    is_changed |= not any(rows[index].holds(v) for v in branch.variables)
        return replace(branch, rows=rows, known=known)

    def _rewritten(self, row: Inference, branch: Branch, known: Cube) -> Raw:
        """The row modulo the known equations, without the terms whose coefficient is 0 here."""
        raw = row.raw
        for cube in (self._reals.facts, known):
            for equation in [polynomial for polynomial, signs in cube.items() if signs == ZERO]:
                raw = modulo(raw, equation)
        for variable in branch.variables:
            slope = raw.derivative(variable)
            if not slope.is_constant() and not self._reals.signs_of(known, slope) & NONZERO:
                raw -= slope * self._ring.variable(variable)
        return raw


def _is_settled(signs: Signs, needs_sign: bool) -> bool:
    return signs in (0, *EACH) or (signs == NONZERO and not needs_sign)


def _advanced(
    branch: Branch, variable: int, rows: list[Inference], histories: Histories, limits: list[Limit]
) -> Branch:
    variables = tuple(other for other in branch.variables if other != variable)
    all_limits = {variable: limits} | branch.limits
    return replace(branch, rows=rows, histories=histories, variables=variables, limits=all_limits)
