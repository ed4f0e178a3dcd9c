"""Choosing a method for one block. No method wins on every shape, so they share the work.

Work is counted in rows and facets, never in seconds, so every run takes the same course.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf

from symineq._linalg.dense import independent_rows, magnitude, matrix_of, on_one_thread
from symineq._linalg.rows import Point, Row, columns_of
from symineq._lp.program import LinearProgram
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.rounds import Forecast, Plan, eliminate_plainly, pruned_steps
from symineq._polyhedra.fourier.source import Source
from symineq._polyhedra.hull.images import ImageHull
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


@dataclass
class _HullRun:
    """A hull method, which may do `share` units of its own work for each row of Fourier's."""

    start: Callable[[], InnerHull | ImageHull]
    share: float
    head_start: float
    hull: InnerHull | ImageHull | None = None

    def advance(self, rows: float) -> list[Node] | None:
        if self.share and (allowed := self.share * rows - self.head_start) > 0:
            try:
                self.hull = self.hull or self.start()
                return self.hull.grow(allowed)
            except TooManyRows:
                # A hull can outgrow the limit where Fourier's rows do not.
                self.share, self.hull = 0, None
        return None


def eliminate_minimally(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    """The minimal projection of inequalities that are all slack at `interior`."""
    rows = [node.row for node in nodes]
    if is_simplicial(rows):
        if plan.method == "fourier" or plan.order:
            return without_constants(derivation, eliminate_plainly(derivation, nodes, plan, True))
        return simplicial_projection(derivation, nodes, plan.targets)
    if plan.is_free and (result := _by_one_program(derivation, nodes, plan)) is not None:
        return result
    with on_one_thread():
        if plan.method == "hull":
            return InnerHull(derivation, nodes, plan.targets, interior).grow(inf) or []
        return _portfolio(derivation, nodes, plan, interior)


def _by_one_program(derivation: Derivation, nodes: Sequence[Node], plan: Plan) -> list[Node] | None:
    """If just one row involves kept columns, it only has to hold where its other terms are least.

    That is how each row of a `ForAll` over a polytope arrives.
    """
    outer = [n for n in nodes if any(column not in plan.targets for column, _ in n.row.terms)]
    inner = [node for node in nodes if node not in outer[:1]]
    if len(outer) != 1 or any(node.row.is_strict for node in inner):
        return None
    objective = tuple((c, -value) for c, value in outer[0].row.terms if c in plan.targets)
    outcome = LinearProgram([node.row for node in inner]).maximize(objective)
    if outcome.status == "unbounded":
        return []
    derivation.step += 1
    derivation.counts["hulls"] += 1
    weights = [(inner[index], weight) for index, weight in sorted(outcome.multipliers.items())]
    return [derivation.add_sum([(outer[0], 1), *weights]) if weights else outer[0]]


def _portfolio(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    columns = columns_of(node.row for node in nodes)
    is_crowded = len(nodes) > tuning.PRUNE_INPUT_ABOVE * len(columns)
    start = prune(derivation, nodes, interior) if is_crowded else nodes
    source = Source(start, interior)
    runs = [_FourierRun(pruned_steps(derivation, source, plan, is_crowded))]
    if plan.is_free and 2 * sum(len(node.row.terms) for node in start) < len(start) * len(columns):
        declared = plan._replace(order=sorted(plan.targets.intersection(columns)))
        steps = pruned_steps(derivation, source, declared, is_crowded)
        runs.append(_FourierRun(steps, tuning.DECLARED_ORDER_SHARE, tuning.DECLARED_ORDER_AFTER))
    hulls = _hull_runs(derivation, start, plan, interior) if plan.is_free else []
    while True:
        run = min(runs, key=lambda run: run.next_cost)
        for hull in hulls:
            if (projection := hull.advance(run.expected_cost)) is not None:
                return projection
        run.spent = run.next_cost
        try:
            run.forecast = next(run.steps)
        except StopIteration as finish:
            return finish.value


def _hull_runs(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[_HullRun]:
    """The hull methods that compete with elimination, each with its share of the work.

    The projection may have lines, so what counts is the rank of the kept columns.
    """
    rows, arguments = [node.row for node in nodes], (derivation, nodes, plan.targets, interior)
    columns = columns_of(rows)
    kept = [column for column in columns if column not in plan.targets]
    parts = [Row(tuple(t for t in row.terms if t[0] not in plan.targets), 0) for row in rows]
    rank = len(independent_rows(matrix_of(parts, kept)[:, :-1]))
    inner = _HullRun(
        partial(InnerHull, *arguments), tuning.HULL_SHARE.get(rank, 0), tuning.FOURIER_HEAD_START
    )
    if len(columns) > tuning.MOST_DENSE_COLUMNS or not rank:
        return [inner]
    # With long numbers, floats may fail to guide pruning. The generators need no floats.
    is_long = magnitude(matrix_of(rows, columns)) >> 50
    share = tuning.IMAGE_SHARE * (tuning.LONG_NUMBERS_FACTOR if is_long else 1)
    return [_HullRun(partial(ImageHull, *arguments), share, tuning.HEAD_START_OVER_IMAGES), inner]
