"""Choosing a method for one block. No method wins on every shape, so they share the work.

Work is counted in rows and facets, never in seconds, so every run takes the same course.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from math import inf

from symineq._linalg.dense import on_one_thread
from symineq._linalg.rows import Point, columns_of
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.rounds import Forecast, Plan, eliminate_plainly, pruned_steps
from symineq._polyhedra.hull.inner_hull import InnerHull
from symineq._polyhedra.hull.simplicial import is_simplicial, simplicial_projection
from symineq._polyhedra.redundancy.pruning import prune
from symineq._polyhedra.substitution import without_constants
from symineq._runtime import tuning
from symineq._runtime.limits import TooManyRows


@dataclass
class _FourierRun:
    """A paused elimination. `spent` is the rows that it has made, divided by its `share`."""

    steps: Generator[Forecast, None, list[Node]]
    share: float = 1
    spent: float = 0
    forecast: Forecast = Forecast(0, 0, 0)  # noqa: RUF009

    @property
    def next_cost(self) -> float:
        return self.spent + self.forecast.made / self.share

    @property
    def expected_cost(self) -> float:
        """The rows made so far, and those to come if the next few steps grow evenly."""
        rows, made, steps = self.forecast
        return self.spent + (rows + made) * steps * min(steps, tuning.STEPS_OF_GROWTH)


def eliminate_minimally(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    """The minimal projection of inequalities that are all slack at `interior`."""
    rows = [node.row for node in nodes]
    if is_simplicial(rows):
        if plan.method == "fourier" or plan.order:
            return without_constants(derivation, eliminate_plainly(derivation, nodes, plan, True))
        return simplicial_projection(derivation, nodes, plan.targets)
    with on_one_thread():
        if plan.method == "hull":
            return InnerHull(derivation, nodes, plan.targets, interior).grow(inf) or []
        return _portfolio(derivation, nodes, plan, interior)


def _portfolio(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    columns = columns_of(node.row for node in nodes)
    is_crowded = len(nodes) > tuning.PRUNE_INPUT_ABOVE * len(columns)
    start = prune(derivation, nodes, interior) if is_crowded else nodes
    runs = [_FourierRun(pruned_steps(derivation, start, plan, interior, is_crowded))]
    is_free = plan.method == "auto" and not plan.order
    if is_free and 2 * sum(len(node.row.terms) for node in start) < len(start) * len(columns):
        declared = plan._replace(order=sorted(plan.targets.intersection(columns)))
        steps = pruned_steps(derivation, start, declared, interior, is_crowded)
        runs.append(_FourierRun(steps, tuning.DECLARED_ORDER_SHARE, tuning.DECLARED_ORDER_AFTER))
    share = tuning.HULL_SHARE.get(len(set(columns) - plan.targets), 0) if is_free else 0
    hull = None
    while True:
        run = min(runs, key=lambda run: run.next_cost)
        if share and (allowed := share * run.expected_cost - tuning.FOURIER_HEAD_START) > 0:
            try:
                hull = hull or InnerHull(derivation, start, plan.targets, interior)
                if (projection := hull.grow(allowed)) is not None:
                    return projection
            except TooManyRows:
                # The inner hull can outgrow the limit where Fourier's rows do not.
                share, hull = 0, None
        run.spent = run.next_cost
        try:
            run.forecast = next(run.steps)
        except StopIteration as finish:
            return finish.value
