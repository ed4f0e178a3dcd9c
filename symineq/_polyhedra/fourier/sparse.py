"""Cheap eliminations in a system too wide for a dense block, each touching a few rows only."""

from collections import defaultdict
from collections.abc import Container, Iterable
from heapq import heapify, heappop, heappush

from symineq._linalg.rows import Point, Terms, columns_of, direction
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.equalities import is_tighter
from symineq._polyhedra.redundancy.pruning import prune
from symineq._polyhedra.substitution import without_constants
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows, report


def eliminate_sparse_columns(
    derivation: Derivation, nodes: list[Node], targets: Container[int], interior: Point
) -> list[Node]:
    """Eliminate targets, least growth first, until the system is narrow or steps are costly."""
    columns = columns_of(node.row for node in nodes)
    if len(columns) <= tuning.MOST_DENSE_COLUMNS:
        return nodes
    # With so few rows the system may be a simplex, which needs no pruning. It stays one only
    # under steps that reduce the number of rows.
    most_growth = tuning.MOST_SPARSE_GROWTH if len(nodes) > len(columns) + 1 else -1
    system = _SparseSystem(derivation, nodes)
    queue = [(system.growth(column), column) for column in columns if column in targets]
    heapify(queue)
    total = len(queue)
    done: set[int] = set()
    while queue and len(columns) - len(done) > tuning.MOST_DENSE_COLUMNS // 2:
        growth, column = heappop(queue)
        if column in done or growth != system.growth(column):
            continue
        if growth > most_growth:
            break
        report("eliminating", len(done), total, len(system.tightest))
        done.add(column)
        for changed in system.eliminate(column, interior):
            if changed in targets and changed not in done:
                heappush(queue, (system.growth(changed), changed))
    return list(system.tightest.values())


class _SparseSystem:
    """Inequalities, one for each direction, indexed by column and sign."""

    def __init__(self, derivation: Derivation, nodes: Iterable[Node]) -> None:
        self.tightest: dict[Terms, Node] = {}
        self._derivation = derivation
        self._sides: dict[tuple[int, bool], dict[Node, int]] = defaultdict(dict)
        for node in nodes:
            self._add(node)

    def growth(self, column: int) -> int:
        above, below = len(self._sides[column, True]), len(self._sides[column, False])
        return above * below - above - below

    def eliminate(self, column: int, interior: Point) -> list[int]:
        """Eliminate `column`, and return the columns that shared a row with it."""
        derivation, before = self._derivation, len(self.tightest)
        above, below = dict(self._sides[column, True]), dict(self._sides[column, False])
        count_rows(before + self.growth(column))
        derivation.step += 1
        derivation.counts["fourier_steps"] += 1
        derivation.counts["derived_rows"] += len(above) * len(below)
        for node in (*above, *below):
            self._remove(node)
            if not (above and below):
                node.discarded = "unbounded"
        sums = [
            derivation.add([(first, -down), (second, up)], "fourier", column)
            for first, up in above.items()
            for second, down in below.items()
        ]
        for node in without_constants(derivation, sums):
            self._add(node)
        nearby = columns_of(node.row for node in (*above, *below))
        if len(self.tightest) > before:
            self._prune_within(nearby, interior)
        return nearby

    def _prune_within(self, columns: list[int], interior: Point) -> None:
        inside = set(columns)
        touching = {
            n: None for c in columns for sign in (True, False) for n in self._sides[c, sign]
        }
        local = [node for node in touching if all(c in inside for c, _ in node.row.terms)]
        for node in local:
            self._remove(node)
        for node in prune(self._derivation, local, interior):
            self._add(node)

    def _add(self, node: Node) -> None:
        key, _ = direction(node.row.terms)
        if rival := self.tightest.get(key):
            if not is_tighter(node.row, rival.row):
                return self._derivation.discard(node, "duplicate")
            self._remove(rival)
            self._derivation.discard(rival, "duplicate")
        self.tightest[key] = node
        for column, value in node.row.terms:
            self._sides[column, value > 0][node] = value
        return None

    def _remove(self, node: Node) -> None:
        del self.tightest[direction(node.row.terms)[0]]
        for column, value in node.row.terms:
            del self._sides[column, value > 0][node]
