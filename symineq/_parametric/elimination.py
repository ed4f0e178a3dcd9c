"""Elimination with polynomial coefficients: the linear projector first, then the case tree."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations
from math import inf
from typing import NamedTuple

import sympy as sp

from symineq._linalg.rows import Row
from symineq._model.query import CONTRADICTORY, Query, disequalities
from symineq._parametric.algebra import Algebra
from symineq._parametric.case_tree import (
    MOST_SUBSETS,
    BoundingRow,
    CaseNode,
    CaseSplitter,
    Exclusions,
    Tree,
    leaves,
)
from symineq._parametric.cofactors import subsets_to_try
from symineq._parametric.nested_bounds import regions_of
from symineq._parametric.polynomials import MPoly
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs import conditions as s
from symineq._parametric.tidying import tidy_tree
from symineq._polyhedra.back_substitution import triangulate
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.rounds import Method, Plan
from symineq._polyhedra.project import RedundancyLevel, project
from symineq._polyhedra.redundancy.assumptions import without_assumed
from symineq._results.derivations import Record
from symineq._results.ranges import Bound, Range, SolutionCase
from symineq.errors import InputError


class Options(NamedTuple):
    order: tuple[sp.Expr, ...] = ()
    redundancy: RedundancyLevel = "minimal"
    trace: bool = False
    generic: bool = False
    method: Method = "auto"


class LinearPass:
    """Eliminates the variables whose coefficients are all numbers, other terms being columns.

    If that is all of them, the variables in `shown` go last and leave their `bounds`.
    """

    def __init__(self, question: Query, options: Options, shown: Sequence[sp.Expr] = ()) -> None:
        symbolic = {
            variable for variable in question.nonlinear_terms.values() if variable is not None
        }
        self.encoding, assumed = question.encode(shown)
        self.derivation = derivation = Derivation(self.encoding.rows, options.trace)
        held = symbolic.union(shown)
        self.eliminated = [variable for variable in question.variables if variable not in held]
        self.left = [variable for variable in question.variables if variable in held]
        position = self.encoding.position
        plan = Plan(
            frozenset(position[variable] for variable in self.eliminated),
            [position[variable] for variable in options.order if variable not in held],
            "fourier" if options.trace and options.method == "auto" else options.method,
        )
        nodes = project(derivation, derivation.inputs, plan, options.redundancy)
        if symbolic and _is_swollen(
            len(derivation.inputs), len(nodes), len(self.eliminated), len(self.left)
        ):
            self.eliminated, self.left = [], list(question.variables)
            self.derivation = derivation = Derivation(self.encoding.rows, options.trace)
            nodes = project(derivation, derivation.inputs, Plan(frozenset()), options.redundancy)
        self.bounds: dict[int, list[Row]] = {}
        if not symbolic:
            nodes, self.bounds = triangulate(derivation, nodes, [position[v] for v in shown])
            self.left = []
        if options.redundancy == "minimal":
            self.outputs = without_assumed(derivation, nodes, assumed)
        else:
            self.outputs = [node for node in nodes if node.row not in assumed]

    def record(self, outputs: Sequence[Node] | None = None) -> Record:
        derivation = self.derivation
        outputs = self.outputs if outputs is None else outputs
        traced = derivation.traced or ()
        return Record(self.encoding, derivation.inputs, outputs, traced, self.eliminated)


def _is_swollen(before: int, after: int, eliminated: int, left: int) -> bool:
    """Whether the pass leaves more sets of rows for the case analysis to consider than it found."""
    untouched = subsets_to_try(before, eliminated + left)
    return untouched <= MOST_SUBSETS and after > before and untouched < subsets_to_try(after, left)


class ParametricElimination:
    """The case tree for what a `LinearPass` leaves, and its tidy forms."""

    def __init__(
        self,
        question: Query,
        linear: LinearPass,
        options: Options,
        shown: Sequence[sp.Expr] = (),
        most_leaves: float = inf,
    ) -> None:
        self.linear = linear
        self._shown = shown
        columns = [term for term in linear.encoding.columns if term not in set(linear.eliminated)]
        self.algebra = algebra = Algebra(columns, [*dict.fromkeys([*linear.left, *shown])])
        assumed = [part for entry in question.facts for part in entry.parts]
        facts = algebra.cube(assumed, disequalities(question.facts))
        self.oracle = algebra.reals(facts or {})
        if facts is None or not self.oracle.is_possible():
            raise InputError(CONTRADICTORY)
        self.sources: dict[PolynomialRow, tuple[Node, MPoly]] = {}
        for node in linear.outputs:
            row, factor = self._inference(node.row)
            self.sources[row] = node, factor
        order, last = (
            [algebra.index[v] for v in vs if v in linear.left] for vs in (options.order, shown)
        )
        brancher = CaseSplitter(self.oracle, order, last[::-1], options.generic)
        start = algebra.cube((), disequalities(question.system._entries))
        variables = [algebra.index[variable] for variable in linear.left]
        self._run = partial(brancher.eliminate, [*self.sources], variables, start or {})
        self.outcome = [] if start is None else self._run(most_leaves)
        self.assumed: s.Cube = dict.fromkeys(brancher.assumed, s.NONZERO)
        if self.assumed:
            self.oracle = algebra.reals(s.meet(facts, self.assumed) or facts)

    @cached_property
    def tree(self) -> Tree:
        tree = self._run(inf) if isinstance(self.outcome, Exclusions) else self.outcome
        assert not isinstance(tree, Exclusions)
        return tree

    @cached_property
    def cubes(self) -> list[s.Cube]:
        """Disjoint cubes whose union is the shadow."""
        return tidy_tree(self.oracle, self.tree)

    def conditions(self) -> list[s.Cube]:
        """For each cube, the atoms on which the tree split, and enough to keep them disjoint."""
        if len(self.cubes) < 2:
            return [{} for _ in self.cubes]
        split = {polynomial for leaf in leaves(self.tree) for polynomial in leaf.decisions}
        conditions = [{p: signs for p, signs in cube.items() if p in split} for cube in self.cubes]
        for pair in combinations(range(len(conditions)), 2):
            spare = [(p, k) for k in pair for p in self.cubes[k] if p not in conditions[k]]
            for polynomial, k in sorted(spare, key=lambda item: item[0].size):
                if not self.oracle.is_possible(*[conditions[member] for member in pair]):
                    break
                conditions[k][polynomial] = self.cubes[k][polynomial]
        return list(conditions)

    def solution_cases(self) -> list[SolutionCase]:
        tree, index = self.tree, self.algebra.index
        if self.linear.bounds and isinstance(tree, CaseNode):
            limits = {
                index[variable]: [self._limit(row, variable, tree.known) for row in rows]
                for variable, rows in zip(self._shown, self.linear.bounds.values(), strict=True)
            }
            tree = replace(tree, limits=limits)
        return [
            SolutionCase(
                self.algebra.conjunction(condition),
                {v: self._range(v, limits[index[v]]) for v in self._shown},
            )
            for condition, limits in regions_of(self.oracle, tree, [index[v] for v in self._shown])
        ]

    def _inference(self, row: Row) -> tuple[PolynomialRow, MPoly]:
        raw, factor = self.algebra.cleared(self.linear.encoding.linear(row), self.oracle)
        return PolynomialRow(raw, row.relation), factor

    def _limit(self, row: Row, variable: sp.Expr, known: s.Cube) -> BoundingRow:
        inference, _ = self._inference(row)
        if row.is_equation:
            coefficient = inference.coefficient(self.algebra.index[variable])
            return BoundingRow(inference, self.oracle.signs_of(known, coefficient) & s.NONZERO)
        return BoundingRow(inference, s.sign_of(row.terms[-1][1]))

    def _range(self, variable: sp.Expr, limits: list[BoundingRow]) -> Range:
        index = self.algebra.index[variable]
        bounds = []
        for row, signs in limits:
            coefficient = row.coefficient(index)
            value = self.algebra.fraction(
                coefficient * self.algebra.ring.variable(index) - row.raw, coefficient
            )
            side = 0 if row.relation == "==" else 1 if signs == s.POSITIVE else -1
            bounds.append((Bound(value, row.relation == "<"), side))
        return Range._between(variable, bounds)
