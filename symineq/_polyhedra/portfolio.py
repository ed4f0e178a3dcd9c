"""Choosing a method for one block. No method wins on every shape, so they share the work.

Work is counted in rows and facets, never in seconds, so every run takes the same course.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from math import inf

from symineq._linalg.dense import on_one_thread
from symineq._linalg.rows import Point, columns_of
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.rounds import Outlook, Plan, eliminate_plainly, pruned_steps
from symineq._polyhedra.hull.inner_hull import Hull
from symineq._polyhedra.hull.simplicial import is_simplicial, simplicial_shadow
from symineq._polyhedra.redundancy.pruning import prune
from symineq._polyhedra.substitution import without_constants
from symineq._runtime import tuning
from symineq._runtime.limits import TooManyRows


@dataclass
class _Runner:
    steps: Generator[Outlook, None, list[Node]]
    share: float = 1
    spent: float = 0
    outlook: Outlook = Outlook(0, 0, 0)  # noqa: RUF009

    @property
    def next_cost(self) -> float:
        return self.spent + self.outlook.made / self.share

    @property
    def due(self) -> float:
        """The rows made, and to come if the next few steps grow evenly."""
        held, made, steps = self.outlook
        return self.spent + (held + made) * steps * min(steps, tuning.STEPS_OF_GROWTH)


def eliminate_minimally(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    """The minimal shadow of inequalities that are all slack at `interior`."""
    rows = [node.row for node in nodes]
    if is_simplicial(rows):
        if plan.method == "fourier" or plan.order:
            return without_constants(derivation, eliminate_plainly(derivation, nodes, plan, True))
        return simplicial_shadow(derivation, nodes, plan.targets)
    with on_one_thread():
        if plan.method == "hull":
            return Hull(derivation, nodes, plan.targets, interior).grow(inf) or []
        return _portfolio(derivation, nodes, plan, interior)


def _portfolio(
    derivation: Derivation, nodes: Sequence[Node], plan: Plan, interior: Point
) -> list[Node]:
    columns = columns_of(node.row for node in nodes)
    is_crowded = len(nodes) > tuning.PRUNE_INPUT_ABOVE * len(columns)
    start = prune(derivation, nodes, interior) if is_crowded else nodes
    runners = [_Runner(pruned_steps(derivation, start, plan, interior, is_crowded))]
    is_free = plan.method == "auto" and not plan.order
    if is_free and 2 * sum(len(node.row.terms) for node in start) < len(start) * len(columns):
        declared = plan._replace(order=sorted(plan.targets.intersection(columns)))
        steps = pruned_steps(derivation, start, declared, interior, is_crowded)
        runners.append(_Runner(steps, tuning.DECLARED_ORDER_SHARE, tuning.DECLARED_ORDER_AFTER))
    share = tuning.HULL_SHARE.get(len(set(columns) - plan.targets), 0) if is_free else 0
    hull = None
    while True:
        runner = min(runners, key=lambda runner: runner.next_cost)
        if share and (allowed := share * runner.due - tuning.FOURIER_HEAD_START) > 0:
            try:
                hull = hull or Hull(derivation, start, plan.targets, interior)
                if (shadow := hull.grow(allowed)) is not None:
                    return shadow
            except TooManyRows:
                # The inner hull can outgrow the limit where Fourier's rows do not.
                share, hull = 0, None
        runner.spent = runner.next_cost
        try:
            runner.outlook = next(runner.steps)
        except StopIteration as finish:
            return finish.value
