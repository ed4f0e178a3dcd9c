"""The Fourier step on a dense block of inequalities."""

from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from symineq._linalg.bitsets import (
    all_pairs,
    histories_after_step,
    minimal_pairs,
    singletons,
    sizes,
)
from symineq._linalg.dense import Indices, Mask, Matrix, cancel, matrix_of, rows_of
from symineq._linalg.rows import columns_of
from symineq._polyhedra.derivation import Derivation, Node, Reason
from symineq._runtime.limits import count_rows

# A block counts against max_rows as if it were cut into rows of this many entries.
_ENTRIES_A_ROW = 64


class _Batch(NamedTuple):
    """The rows made by one step, numbered from `start`. They become nodes only if needed."""

    start: int
    step: int
    variable: int
    columns: list[int]
    matrix: Matrix
    strict: Mask
    parents: tuple[Indices, Indices]
    weights: tuple[Matrix, Matrix]
    divisors: Matrix


class FourierRound:
    """A run of Fourier steps with one set of histories, which start at `nodes`.

    Černikov's rules stay sound when rows that are tight nowhere are removed, since no tight row
    descends from one. Removing any other row calls for a new round.
    """

    def __init__(self, derivation: Derivation, nodes: Sequence[Node], chernikov: bool) -> None:
        rows = [node.row for node in nodes]
        self.columns = columns_of(rows)
        count_rows(len(rows) * max(1, len(self.columns) // _ENTRIES_A_ROW))
        self.matrix = matrix_of(rows, self.columns)
        self.strict = np.array([row.is_strict for row in rows], dtype=bool)
        self.is_facet = np.zeros(len(rows), dtype=bool)
        self._derivation = derivation
        self._histories = singletons(len(rows)) if chernikov else None
        self._numbers = np.arange(len(rows))
        self._nodes = dict(enumerate(nodes))
        self._batches: list[_Batch] = []
        self._made = len(rows)
        self._steps = 0

    def __len__(self) -> int:
        return len(self.matrix)

    def least_growth(self, targets: Container[int], among: Mask | None = None) -> tuple[int, int]:
        """``(column, rows after a plain step on it)`` for the best target, or ``(-1, 0)``."""
        matrix = self.matrix if among is None else self.matrix[among]
        above, below = (matrix > 0).sum(axis=0).tolist(), (matrix < 0).sum(axis=0).tolist()
        choices = [
            (len(matrix) + up * down - up - down, column)
            for column, up, down in zip(self.columns, above, below, strict=False)
            if column in targets and up + down
        ]
        rows, column = min(choices, default=(0, -1))
        return column, rows

    def pairs(self, column: int) -> tuple[Indices, Indices]:
        """The pairs of rows that a step on `column` would add up."""
        above, below = self._sides(column)
        if self._histories is None:
            return all_pairs(above, below)
        return minimal_pairs(self._histories, above, below, self._steps + 2)

    def eliminate(self, column: int, pairs: tuple[Indices, Indices] | None = None) -> None:
        """Replace the rows that involve `column` by the sums in which it cancels."""
        derivation = self._derivation
        above, below = self._sides(column)
        first, second = pairs or self.pairs(column)
        position = self.columns.index(column)
        others = np.flatnonzero(self.matrix[:, position] == 0)
        count_rows((len(others) + len(first)) * max(1, len(self.columns) // _ENTRIES_A_ROW))
        derivation.step += 1
        derivation.counts["fourier_steps"] += 1
        derivation.counts["derived_rows"] += len(first)
        derivation.counts["chernikov"] += len(above) * len(below) - len(first)
        batch = self._add_batch(column, first, second)
        if derivation.is_tracing(len(above) * len(below)):
            self._trace(column, batch, first, second)
        rest = np.delete(self.matrix[others], position, axis=1)
        self.columns, self.matrix = batch.columns, np.concatenate([rest, batch.matrix])
        self.strict = np.concatenate([self.strict[others], batch.strict])
        # A facet that is parallel to the direction of projection stays a facet.
        self.is_facet = np.concatenate([self.is_facet[others], np.zeros(len(first), dtype=bool)])
        self._numbers = np.concatenate([self._numbers[others], batch.start + np.arange(len(first))])
        if self._histories is not None:
            self._histories = histories_after_step(self._histories, others, first, second)
        self._steps += 1
        derivation.counts["peak_rows"] = max(derivation.counts["peak_rows"], len(self))

    def keep(self, mask: Mask, reason: Reason) -> None:
        """Discard the rows outside `mask`."""
        self._derivation.counts[reason] += int((~mask).sum())
        for number in self._numbers[~mask].tolist():
            if number in self._nodes:
                self._nodes[number].discarded = reason
        self.matrix, self.strict = self.matrix[mask], self.strict[mask]
        self.is_facet, self._numbers = self.is_facet[mask], self._numbers[mask]
        if self._histories is not None:
            self._histories = self._histories[:, mask]

    def nodes(self) -> list[Node]:
        """The present rows as nodes, built together with their ancestors."""
        self._build(self._numbers)
        return [self._nodes[number] for number in self._numbers.tolist()]

    def _sides(self, column: int) -> tuple[Indices, Indices]:
        values = self.matrix[:, self.columns.index(column)]
        return np.flatnonzero(values > 0), np.flatnonzero(values < 0)

    def _add_batch(self, column: int, first: Indices, second: Indices) -> _Batch:
        position = self.columns.index(column)
        values = self.matrix[:, position]
        sums, divisors = cancel(np.delete(self.matrix, position, axis=1), values, first, second)
        batch = _Batch(
            self._made,
            self._derivation.step,
            column,
            [other for other in self.columns if other != column],
            sums,
            self.strict[first] | self.strict[second],
            (self._numbers[first], self._numbers[second]),
            (-values[second], values[first]),
            divisors,
        )
        self._batches.append(batch)
        self._made += len(first)
        return batch

    def _trace(self, column: int, kept: _Batch, first: Indices, second: Indices) -> None:
        """Build every sum of this step, including those that Černikov's rules skipped."""
        above, below = all_pairs(*self._sides(column))
        if not len(above):
            for number in self._numbers[np.concatenate(self._sides(column))].tolist():
                self._nodes[number].discarded = "unbounded"
            return
        taken = set(zip(first.tolist(), second.tolist(), strict=True))
        is_spared = [pair not in taken for pair in zip(above.tolist(), below.tolist(), strict=True)]
        above, below = above[is_spared], below[is_spared]
        spared = self._add_batch(column, above, below)
        self._build(np.arange(kept.start, self._made))
        if self._histories is not None:
            counts = sizes(self._histories[:, above] | self._histories[:, below]).tolist()
            for number, count in enumerate(counts, spared.start):
                self._nodes[number].discarded = "r+1" if count > self._steps + 2 else "subset"
        self._derivation.record([self._nodes[number] for number in range(kept.start, self._made)])

    def _build(self, numbers: Indices) -> None:
        """Make the nodes of these rows and of their ancestors, where they are still missing."""
        is_needed = np.zeros(self._made, dtype=bool)
        is_needed[numbers] = True
        is_built = np.zeros(self._made, dtype=bool)
        is_built[list(self._nodes)] = True
        work = []
        for batch in reversed(self._batches):
            span = slice(batch.start, batch.start + len(batch.matrix))
            if len(chosen := np.flatnonzero(is_needed[span] & ~is_built[span])):
                work.append((batch, chosen))
                for parents in batch.parents:
                    is_needed[parents[chosen]] = True
        nodes = self._nodes
        for batch, chosen in reversed(work):
            rows = rows_of(batch.matrix[chosen], batch.columns, batch.strict[chosen])
            arrays = (*batch.parents, *batch.weights, batch.divisors)
            fields = zip(chosen.tolist(), rows, *[a[chosen].tolist() for a in arrays], strict=True)
            for offset, row, first, second, first_weight, second_weight, divisor in fields:
                links = ((nodes[first], first_weight), (nodes[second], second_weight))
                node = Node(row, links, divisor, "fourier", batch.step, batch.variable)
                nodes[batch.start + offset] = node
