"""The front of the package: the linear projector first, then the case tree, then the check."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import combinations, takewhile

from symineq._model import formulas as f
from symineq._model.answers import Cell, Guarded, NestedBounds, Options, bounds_on
from symineq._model.constraints import disequalities, rows_of
from symineq._model.linear import Linear, comparison, difference, scaled
from symineq._model.query import CONTRADICTORY, Query
from symineq._model.terms import Indeterminate
from symineq._parametric.algebra import Algebra
from symineq._parametric.case_tree import BoundingRow, CaseSplitter, Exclusions, Tree, leaves
from symineq._parametric.cofactors import subsets_to_try
from symineq._parametric.nested_bounds import regions_of
from symineq._parametric.polynomials import MPoly
from symineq._parametric.rows import PolynomialRow
from symineq._parametric.signs import conditions as s
from symineq._parametric.spot_check import SpotCheck
from symineq._parametric.tidying import tidy_if_one_cube, tidy_tree
from symineq._parametric.two_level import TwoLevel, members_of, minimised
from symineq._polyhedra.derivation import Node
from symineq._polyhedra.linear_pass import LinearPass
from symineq._runtime import tuning
from symineq.errors import InputError


class ParametricElimination:
    """Eliminates the variables of a conjunction; those in `shown` go last, and leave bounds.

    Unless it `needs_tree`, a tree with many splits is not grown until it is asked for.
    """

    def __init__(
        self,
        query: Query,
        options: Options,
        shown: Sequence[Indeterminate] = (),
        needs_tree: bool = True,
    ) -> None:
        self._query, self._shown = query, shown
        self.linear = linear = _linear_pass(query, options, shown)
        gone = set(linear.eliminated)
        columns = [term for term in linear.encoding.columns if term not in gone]
        self.algebra = algebra = Algebra(columns, [*dict.fromkeys([*linear.left, *shown])])
        facts = algebra.cube(rows_of(query.facts), disequalities(query.facts))
        self.oracle = oracle = algebra.oracle(facts or {})
        if facts is None or not oracle.is_possible():
            raise InputError(CONTRADICTORY)
        self.sources: dict[PolynomialRow, tuple[Node, MPoly]] = {}
        for node, row in zip(linear.outputs, linear.rows(), strict=True):
            raw, factor = algebra.cleared(row, oracle)
            self.sources[PolynomialRow(raw, row.relation)] = node, factor
        order, last = (
            [algebra.index[v] for v in vs if v in linear.left] for vs in (options.order, shown)
        )
        self.splitter = splitter = CaseSplitter(oracle, order, last[::-1], options.generic)
        start = algebra.cube((), disequalities(query.constraints))
        variables = [algebra.index[variable] for variable in linear.left]
        self._grow = partial(splitter.eliminate, [*self.sources], variables, start or {})
        self.outcome = [] if start is None else self._grow(needs_tree)
        assumed = dict.fromkeys(splitter.assumed, s.NONZERO)
        self.assumed = algebra.conjunction(assumed)
        if assumed:
            self.oracle = algebra.oracle(s.meet(facts, assumed) or facts)

    @cached_property
    def tree(self) -> Tree:
        tree = self._grow() if isinstance(self.outcome, Exclusions) else self.outcome
        assert not isinstance(tree, Exclusions)
        return tree

    def members(self) -> list[f.Formula]:
        """The projection as a conjunction: of atoms, of one union of cubes, or of clauses."""
        members = members_of(self.algebra, self._shortest)
        self._check(self._shortest.cubes).condition([f.conjunction(members)])
        return members

    @cached_property
    def _shortest(self) -> TwoLevel:
        oracle = self.oracle
        if isinstance(self.outcome, Exclusions):
            found = minimised(oracle, TwoLevel(self.outcome.cubes, is_complement=True))
        elif len(self._cubes) > 1:
            splits = [polynomial for leaf in leaves(self.tree) for polynomial in leaf.known]
            found = minimised(oracle, TwoLevel(self._cubes), splits)
        else:
            return TwoLevel(self._cubes)
        return tidy_if_one_cube(oracle, found)

    @cached_property
    def cases(self) -> list[Guarded]:
        """Cases with disjoint conditions, whose union is the projection."""
        algebra = self.algebra
        cases = [
            Guarded(algebra.conjunction(condition), algebra.atoms(s.without(cube, condition)))
            for cube, condition in zip(self._cubes, self._conditions(), strict=True)
        ]
        self._check(self._cubes).condition([f.conjunction([c, *rest]) for c, rest in cases])
        return cases

    def linear_outputs(self) -> list[Node] | None:
        """The rows of the linear pass that make up the answer, if tidying only dropped some."""
        if self.linear.left or isinstance(self.outcome, Exclusions) or len(self.cases) != 1:
            return None
        missing = dict(self._cubes[0])
        kept = []
        for row, (node, factor) in self.sources.items():
            atom = row.as_cube(self.algebra.ring)
            if atom and factor.is_constant() and atom.items() <= missing.items():
                kept.append(node)
                del missing[next(iter(atom))]
        return None if missing else kept

    def nested_bounds(self) -> NestedBounds:
        algebra, tree = self.algebra, self.tree
        indices = [algebra.index[variable] for variable in self._shown]
        if not self.linear.left:
            for leaf in leaves(tree):
                leaf.limits.update(
                    {algebra.index[v]: self._limits(v, leaf.known) for v in self._shown}
                )
        regions = regions_of(self.oracle, tree, indices)
        cells = [
            Cell(
                algebra.conjunction(condition),
                {
                    v: bounds_on(
                        v, [self._solved(v, row, condition) for row in limits[algebra.index[v]]]
                    )
                    for v in self._shown
                },
            )
            for condition, limits in regions
        ]
        self._check([condition for condition, _ in regions]).cells(cells, self._shown)
        conditions = self.members() if len(cells) > 1 else [c for c, _ in cells]
        return NestedBounds(f.conjunction(conditions) if cells else f.NEVER, cells, self.assumed)

    @cached_property
    def _cubes(self) -> list[s.Cube]:
        return tidy_tree(self.oracle, self.tree)

    def _conditions(self) -> list[s.Cube]:
        """For each cube, the atoms on which the tree split, and enough to keep them disjoint."""
        cubes = self._cubes
        if len(cubes) < 2:
            return [{} for _ in cubes]
        split = {polynomial for leaf in leaves(self.tree) for polynomial in leaf.decisions}
        conditions = [{p: signs for p, signs in cube.items() if p in split} for cube in cubes]
        for pair in combinations(range(len(conditions)), 2):
            spare = [(p, k) for k in pair for p in cubes[k] if p not in conditions[k]]
            for polynomial, k in sorted(spare, key=lambda item: item[0].size):
                if not self.oracle.is_possible(*[conditions[member] for member in pair]):
                    break
                conditions[k][polynomial] = cubes[k][polynomial]
        return list(conditions)

    def _limits(self, variable: Indeterminate, known: s.Cube) -> list[BoundingRow]:
        """The bounds that the linear pass left, as the case tree would have recorded them."""
        limits = []
        for row in map(self.linear.encoding.linear, self.linear.bounds[variable]):
            cleared = PolynomialRow(self.algebra.cleared(row, self.oracle)[0], row.relation)
            signs = s.sign_of(row.terms[variable])
            if row.relation == "==":
                pivot = cleared.coefficient(self.algebra.index[variable])
                signs = self.oracle.signs_of(known, pivot) & s.NONZERO
            limits.append(BoundingRow(cleared, signs))
        return limits

    def _solved(self, variable: Indeterminate, limit: BoundingRow, known: s.Cube) -> Linear:
        """The row divided by the size of its pivot."""
        index = self.algebra.index[variable]
        pivot = limit.row.coefficient(index)
        rest = pivot * self.algebra.ring.variable(index) - limit.row.raw
        value = self.algebra.fraction(rest, pivot, partial(self.oracle.signs, known))
        gap = difference({variable: 1}, value)
        return comparison(scaled(gap, 1 if limit.signs == s.POSITIVE else -1), limit.row.relation)

    def _check(self, cubes: Sequence[s.Cube]) -> SpotCheck:
        boundaries = [{polynomial: s.VANISHING} for cube in cubes for polynomial in cube]
        loci = [*self.splitter.loci, *boundaries]
        return SpotCheck(self._query, self.assumed, self.algebra, self.oracle, loci)


def _linear_pass(query: Query, options: Options, shown: Sequence[Indeterminate]) -> LinearPass:
    """Eliminates the variables whose coefficients are all numbers, unless that adds work."""
    held = {variable for variable in query.nonlinear_terms.values() if variable is not None}
    if not held.isdisjoint(options.order):
        held = set(query.variables).difference(takewhile(lambda v: v not in held, options.order))
    linear = LinearPass(query, options, shown, held)
    before, after, left = len(linear.encoding.rows), len(linear.outputs), len(linear.left)
    # The method of cofactors tries subsets of the rows. The pass is undone if it made more of them.
    untouched = subsets_to_try(before, len(query.variables))
    has_grown = after > before and untouched < subsets_to_try(after, left)
    if held and has_grown and untouched <= tuning.MOST_SUBSETS:
        return LinearPass(query, options, shown, set(query.variables))
    return linear
