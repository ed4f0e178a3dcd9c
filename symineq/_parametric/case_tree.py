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

from symineq._linalg.bitsets import Histories, histories_after_step, minimal_pairs, singletons
from symineq._linalg.rows import Relation, whole_numbers
from symineq._parametric.circuit_tree import CaseOutline, CircuitCaseTree, Leaf, essential
from symineq._parametric.cofactors import circuits_of, subsets_to_try
from symineq._parametric.polynomials import MPoly, Polynomial, modulo, shortest_modulo
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    equations_of,
    meet,
)
from symineq._parametric.signs.oracle import SignOracle
from symineq._polyhedra.derivation import Rule
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report
from symineq.errors import InternalError


class Exclusions(NamedTuple):
    """The projection is all that lies outside `cubes`."""

    cubes: list[Cube]


class _TooManySplits(Exception):
    """A case tree has outgrown what it was allowed."""


class BoundingRow(NamedTuple):
    """A row that bounds a variable, whose coefficient there has one of `signs`."""

    row: PolynomialRow
    signs: Signs


@dataclass(frozen=True)
class CaseNode:
    """The state of the elimination where the parameters satisfy `decisions`.

    `known` adds to those the rows that involve no variable. `limits` are the rows that each
    eliminated variable had, and `histories` has a column for each of `rows`.
    """

    decisions: Cube
    known: Cube
    rows: list[PolynomialRow]
    histories: Histories
    variables: tuple[int, ...]
    limits: dict[int, list[BoundingRow]] = field(default_factory=dict)
    fourier_steps: int = 0


Tree: TypeAlias = "CaseNode | list[Tree]"


def leaves(tree: Tree) -> Iterator[CaseNode]:
    if isinstance(tree, CaseNode):
        yield tree
    else:
        for child in tree:
            yield from leaves(child)


class CaseSplitter:
    """One run. The variables in `order` go first and those in `last` last, each in that order.

    With `generic`, branches where a pivot vanishes are skipped, and its factor goes in `assumed`.
    `loci` are the systems of equations that it told apart from the rest.
    """

    def __init__(
        self, oracle: SignOracle, order: Sequence[int], last: Sequence[int], generic: bool
    ) -> None:
        self._last = last
        self.assumed: list[Polynomial] = []
        self.loci: list[Cube] = []
        self.method = "fourier"
        self._splits_left = inf
        self._oracle = oracle
        self._ring = oracle.ring
        self._order = order
        self._generic = generic
        self._total = self._made = 0

    def eliminate(
        self,
        rows: Sequence[PolynomialRow],
        variables: Sequence[int],
        start: Cube,
        needs_tree: bool = True,
    ) -> "Tree | Exclusions":
        """The tree; or, if that takes many splits and is not needed, the answer without one."""
        self._total, self._made = len(variables), 0
        root = CaseNode(start, start, list(rows), singletons(len(rows)), (*variables,))
        hidden = [variable for variable in variables if variable not in self._last]
        is_free = hidden and not self._order and not self._generic
        if is_free and subsets_to_try(len(rows), len(hidden)) <= tuning.MOST_SUBSETS:
            self._splits_left = tuning.FEW_SPLITS
        try:
            return self._explore(root)
        except _TooManySplits:
            self._splits_left = inf
            return self._by_circuits(root, hidden, needs_tree)

    def _by_circuits(
        self, root: CaseNode, hidden: list[int], needs_tree: bool
    ) -> "Tree | Exclusions":
        learnt = self._normalised(root)
        if learnt is None:
            return []
        # Rows without the hidden variables pass through. Rewriting has removed the terms whose
        # coefficients are known to vanish, so it may have added to those rows.
        passive = [row for row in learnt.rows if not any(map(row.involves, hidden))]
        active = [row for row in learnt.rows if row not in passive]
        circuits = circuits_of(self._oracle, active, hidden, learnt.known)
        self.method = "cofactors"
        for circuit in reversed(circuits):
            self.loci.append({p: s for p, s in circuit.guard.items() if s == VANISHING})
        if not needs_tree:
            failures = [{p: ANY ^ signs} for p, signs in learnt.known.items()]
            return Exclusions([*failures, *[circuit.violation for circuit in circuits]])
        circuits = essential(self._oracle, circuits, learnt.known)
        shown = tuple(variable for variable in root.variables if variable not in hidden)

        def finished(part: CaseOutline) -> Tree:
            if isinstance(part, list):
                return [finished(child) for child in part]
            decisions, rows = part
            return self._explore(CaseNode(decisions, decisions, rows, singletons(len(rows)), shown))

        return finished(
            CircuitCaseTree(self._oracle).outline(circuits, Leaf(root.decisions, passive))
        )

    def _explore(self, start: CaseNode) -> Tree:
        branch = self._normalised(start)
        while branch is not None and branch.variables:
            report("eliminating", self._total - len(branch.variables), self._total, self._made)
            _, variable, equation, split = min(self._choices(branch), key=lambda c: c[:2])
            if split is not None:
                self._splits_left -= 1
                if self._splits_left < 0:
                    raise _TooManySplits
                return [self._explore(child) for child in self._children(branch, *split)]
            step = self._substitute if equation else self._fourier
            branch = self._normalised(step(branch, variable, equation))
        return [] if branch is None else branch

    def _choices(
        self, branch: CaseNode
    ) -> Iterator[
        tuple[tuple[int, ...], int, PolynomialRow | None, tuple[Polynomial, bool] | None]
    ]:
        """``(cost, variable, pivot equation, first split needed)`` for each possible step."""
        ordered = [variable for variable in self._order if variable in branch.variables]
        free = [variable for variable in branch.variables if variable not in self._last]
        final = [variable for variable in self._last if variable in branch.variables]
        for variable in ordered[:1] or free or final[:1]:
            rows = [row for row in branch.rows if row.involves(variable)]
            equations = [row for row in rows if row.relation == "=="]
            needs_sign = len(equations) < len(rows)
            for equation in equations:
                splits = self._splits(branch.known, equation.coefficient(variable), needs_sign)
                cost = len(splits), 0, len(equation.coefficient(variable)), len(rows)
                yield cost, variable, equation, next(iter(splits), None)
            if not equations:
                coefficients = [row.coefficient(variable) for row in rows]
                splits = [
                    s
                    for coefficient in coefficients
                    for s in self._splits(branch.known, coefficient, True)
                ]
                signs = [
                    self._oracle.signs_of(branch.known, coefficient) for coefficient in coefficients
                ]
                above, below = (sum(bool(s & side) for s in signs) for side in (POSITIVE, NEGATIVE))
                cost = len(set(splits)), 1, above * below - len(rows), 0
                yield cost, variable, None, min(splits, key=lambda s: s[0].size, default=None)

    def _splits(
        self, known: Cube, coefficient: MPoly, needs_sign: bool
    ) -> list[tuple[Polynomial, bool]]:
        """The factors of a pivot to split on, and for each whether its sign matters or only 0."""
        if _is_settled(self._oracle.signs_of(known, coefficient), needs_sign):
            return []
        wanted = [
            (f, needs_sign and k % 2 == 1) for f, k in self._ring.normal(coefficient)[1].factors
        ]
        return [
            (f, signed)
            for f, signed in wanted
            if not _is_settled(self._oracle.signs(known, f), signed)
        ]

    def _children(self, branch: CaseNode, factor: Polynomial, signed: bool) -> Iterator[CaseNode]:
        possible = self._oracle.signs(branch.known, factor)
        equations = {p: signs for p, signs in branch.decisions.items() if signs == VANISHING}
        self.loci.append(equations | {factor: VANISHING})
        if self._generic and possible & VANISHING:
            possible ^= VANISHING
            self.assumed += [] if factor in self.assumed else [factor]
        for signs in (NEGATIVE, POSITIVE, VANISHING) if signed else (NONZERO, VANISHING):
            decisions, known = (meet(c, {factor: signs}) for c in (branch.decisions, branch.known))
            if signs & possible and decisions is not None and known is not None:
                yield replace(branch, decisions=decisions, known=known)

    def _substitute(
        self, branch: CaseNode, variable: int, equation: PolynomialRow | None
    ) -> CaseNode:
        assert equation is not None
        pivot = equation.coefficient(variable)
        signs = self._oracle.signs_of(branch.known, pivot)
        orientation = -1 if signs == NEGATIVE else 1
        kept = [index for index, row in enumerate(branch.rows) if row is not equation]
        rows = [branch.rows[index] for index in kept]
        for index, row in enumerate(rows):
            if row.involves(variable):
                weights = orientation * pivot, -orientation * row.coefficient(variable)
                rows[index] = self._sum(branch, variable, (row, equation), weights)
        limits = [BoundingRow(equation, signs)]
        return _advanced(branch, variable, rows, branch.histories[:, kept], limits)

    def _fourier(self, branch: CaseNode, variable: int, _: PolynomialRow | None) -> CaseNode:
        rows, histories = branch.rows, branch.histories
        coefficients = [row.coefficient(variable) for row in rows]
        signs = np.array(
            [self._oracle.signs_of(branch.known, coefficient) for coefficient in coefficients]
        )
        above, below = np.flatnonzero(signs == POSITIVE), np.flatnonzero(signs == NEGATIVE)
        others = np.flatnonzero((signs != POSITIVE) & (signs != NEGATIVE))
        first, second = minimal_pairs(histories, above, below, branch.fourier_steps + 2)
        sums = [
            self._sum(branch, variable, (rows[i], rows[j]), (-coefficients[j], coefficients[i]))
            for i, j in zip(first.tolist(), second.tolist(), strict=True)
        ]
        joint = histories_after_step(histories, others, first, second)
        limits = [BoundingRow(rows[i], int(signs[i])) for i in (*below.tolist(), *above.tolist())]
        rows = [rows[index] for index in others.tolist()] + sums
        advanced = _advanced(branch, variable, rows, joint, limits)
        return replace(advanced, fourier_steps=branch.fourier_steps + 1)

    def _sum(
        self,
        branch: CaseNode,
        variable: int,
        rows: tuple[PolynomialRow, PolynomialRow],
        weights: tuple[MPoly, MPoly],
    ) -> PolynomialRow:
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
            coefficients = [raw.derivative(other) for other in branch.variables]
            content = reduce(MPoly.gcd, coefficients, raw)
            for factor, k in [] if content.is_constant() else self._ring.normal(content)[1].factors:
                signs = self._oracle.signs(branch.known, factor)
                if signs in (NEGATIVE, POSITIVE):
                    divisor *= (factor.raw if signs == POSITIVE else -factor.raw) ** k
                elif signs == NONZERO:
                    divisor *= factor.raw ** (k - k % 2)
            divisor /= whole_numbers((raw / divisor).coeffs())[1]
        parents = tuple(zip(rows, weights, strict=True))
        step = self._total - len(branch.variables) + 1
        rule: Rule = "substitution" if "==" in relations else "fourier"
        return PolynomialRow(raw / divisor, relation, parents, divisor, rule, step, variable)

    def _normalised(self, branch: CaseNode) -> CaseNode | None:
        """Learn the rows that involve no variable, and rewrite the rest by the equations known."""
        rows, known = list(branch.rows), branch.known
        is_changed = True
        while is_changed:
            free = [
                not any(row.involves(variable) for variable in branch.variables) for row in rows
            ]
            atoms = [r.as_cube(self._ring) for r, f in zip(rows, free, strict=True) if f]
            if (learnt := self._oracle.narrowed(known, meet(*atoms))) is None:
                return None
            known, is_changed = learnt, False
            for index, row in enumerate(rows):
                if not free[index] and (raw := self._rewritten(row, branch, known)) != row.raw:
                    parents = ((row, self._ring.number(1)),)
                    step = self._total - len(branch.variables)
                    rows[index] = PolynomialRow(
                        raw, row.relation, parents, None, "substitution", step
                    )
                    is_changed |= not any(rows[index].involves(v) for v in branch.variables)
        return replace(branch, rows=rows, known=known)

    def _rewritten(self, row: PolynomialRow, branch: CaseNode, known: Cube) -> MPoly:
        """The row modulo the known equations, without the terms whose coefficient is 0 here."""
        raw = reduce(modulo, equations_of(known), row.raw)
        raw = shortest_modulo(raw, equations_of(self._oracle.facts))
        for variable in branch.variables:
            coefficient = raw.derivative(variable)
            if (
                not coefficient.is_constant()
                and not self._oracle.signs_of(known, coefficient) & NONZERO
            ):
                raw -= coefficient * self._ring.variable(variable)
        return raw


def _is_settled(signs: Signs, needs_sign: bool) -> bool:
    return signs in (0, *EACH) or (signs == NONZERO and not needs_sign)


def _advanced(
    branch: CaseNode,
    variable: int,
    rows: list[PolynomialRow],
    histories: Histories,
    limits: list[BoundingRow],
) -> CaseNode:
    variables = tuple(other for other in branch.variables if other != variable)
    all_limits = {variable: limits} | branch.limits
    return replace(branch, rows=rows, histories=histories, variables=variables, limits=all_limits)
