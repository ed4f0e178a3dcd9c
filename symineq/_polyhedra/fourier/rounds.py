"""Fourier–Motzkin elimination of a block: by histories alone, or with pruning as well."""

from collections.abc import Generator, Sequence
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from symineq._linalg.dense import Indices, Mask
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.source import Source
from symineq._polyhedra.fourier.step import FourierRound
from symineq._polyhedra.redundancy.clarkson import classify, share_implied
from symineq._polyhedra.redundancy.exact import Redundancy
from symineq._polyhedra.redundancy.pruning import select
from symineq._runtime import tuning
from symineq._runtime.limits import TooManyRows, report

Method = Literal["auto", "fourier", "hull"]


class Plan(NamedTuple):
    """The columns to eliminate. Those in `order` go first, in that order."""

    targets: frozenset[int]
    order: Sequence[int] = ()
    method: Method = "auto"

    @property
    def is_free(self) -> bool:
        """Whether any method may be used."""
        return self.method == "auto" and not self.order

    def next_column(self, block: FourierRound, among: Mask | None = None) -> tuple[int, int]:
        """As `FourierRound.least_growth`, but keeping to the order."""
        for column in self.order:
            if (choice := block.least_growth({column}, among))[0] >= 0:
                return choice
        return block.least_growth(self.targets, among)

    def report(self, block: FourierRound) -> None:
        left = len(self.targets.intersection(block.columns))
        report("eliminating", len(self.targets) - left, len(self.targets), len(block))


def eliminate_plainly(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, chernikov: bool
) -> list[Node]:
    """The textbook method, with no pruning but Černikov's rules. Constant rows are kept."""
    if not any(column in plan.targets for node in nodes for column, _ in node.row.terms):
        return list(nodes)
    block = FourierRound(derivation, nodes, chernikov)
    while (column := plan.next_column(block)[0]) >= 0:
        plan.report(block)
        block.eliminate(column)
    return block.nodes()


class Forecast(NamedTuple):
    """The number of rows now, the number that the next step makes, and the steps left.

    Rows count for less while programs on the input are all the pruning that they need.
    """

    rows: float
    made: float
    steps: int


def pruned_steps(
    derivation: Derivation, source: Source, plan: Plan, are_pruned: bool
) -> Generator[Forecast, None, list[Node]]:
    """Pauses before each step; returns the minimal projection."""
    block = FourierRound(derivation, source.nodes, chernikov=True)
    block.is_facet[:] = are_pruned & ~block.strict
    settled, pairs, weight = len(block), None, 1.0
    column, _ = plan.next_column(block)
    while column >= 0:
        plan.report(block)
        steps = len(plan.targets.intersection(block.columns))
        try:
            pairs = pairs or block.pairs(column)
        except TooManyRows:
            yield Forecast(len(block), inf, steps)
            raise
        yield Forecast(weight * len(block), weight * len(pairs[0]), steps)
        block.eliminate(column, pairs)
        is_thinned = source.thin_out(block)
        (column, _), pairs = plan.next_column(block), None
        if column >= 0 and len(block) > max(
            tuning.NEVER_PRUNED_BELOW, tuning.GROWTH_BETWEEN_PRUNINGS * settled
        ):
            weight = tuning.WEIGHT_OF_A_THINNED_ROW
            if not is_thinned or _has_many_implied(block, source):
                (block, pairs), weight = _prune_midway(derivation, block, plan, source), 1
            (column, _), settled = plan.next_column(block), len(block)
    return _survivors(derivation, block, _classify(derivation, block, source))


def _has_many_implied(block: FourierRound, source: Source) -> bool:
    point = source.interior_at(block.columns)
    return share_implied(block.matrix, point) > tuning.SHARE_WORTH_PRUNING


def _classify(derivation: Derivation, block: FourierRound, source: Source) -> Indices:
    derivation.counts["prunings"] += 1
    point = source.interior_at(block.columns)
    found = classify(block.matrix, block.strict, point, block.is_facet, source.hints(block))
    block.is_facet = found == Redundancy.FACET
    block.keep(found != Redundancy.STRONG, "implied")
    return found[found != Redundancy.STRONG]


def _survivors(derivation: Derivation, block: FourierRound, found: Indices) -> list[Node]:
    is_kept = found <= Redundancy.EXCLUDES_FACE
    block.keep(is_kept, "implied")
    return select(derivation, block.nodes(), found[is_kept].tolist())


def _prune_midway(
    derivation: Derivation, block: FourierRound, plan: Plan, source: Source
) -> tuple[FourierRound, tuple[Indices, Indices] | None]:
    """Drop only the rows tight nowhere and keep the histories, or all implied rows and restart.

    The choice is the one that leaves fewer rows after the next step, whose pairs are returned if
    they had to be found.
    """
    found = _classify(derivation, block, source)
    is_needed = found <= Redundancy.EXCLUDES_FACE
    column, _ = plan.next_column(block)
    if column < 0 or is_needed.all():
        return block, None
    _, rows_afresh = plan.next_column(block, is_needed)
    untouched = int(np.count_nonzero(block.matrix[:, block.columns.index(column)] == 0))
    if untouched < rows_afresh:
        try:
            pairs = block.pairs(column)
            if untouched + len(pairs[0]) < rows_afresh:
                return block, pairs
        except TooManyRows:
            pass
    derivation.counts["restarts"] += 1
    block = FourierRound(derivation, _survivors(derivation, block, found), chernikov=True)
    block.is_facet[:] = ~block.strict
    return block, None
