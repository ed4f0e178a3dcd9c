"""Pruning the rows of an elimination by linear programs on the system that it started from.

Midway there may be thousands of rows, yet they describe a projection of a few dozen. A row has the
same maximum over both, and a program on the input is far cheaper.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from symineq._linalg.dense import matrix_of
from symineq._linalg.rows import ZERO, Point, columns_of
from symineq._lp.separation import SeparationOracle
from symineq._polyhedra.derivation import Node
from symineq._polyhedra.fourier.step import FourierRound
from symineq._runtime import tuning


class Source:
    """The input of an elimination: inequalities that are all slack at `interior`."""

    def __init__(self, nodes: Sequence[Node], interior: Point) -> None:
        self.nodes, self.interior = nodes, interior
        self._columns = columns_of(node.row for node in nodes)

    def thin_out(self, block: FourierRound) -> bool:
        """Drop rows that are tight nowhere, as Černikov's rules allow. False if not tried."""
        fewest = max(tuning.FEWEST_THINNED_ROWS, tuning.THINNING_RATIO * len(self.nodes))
        if len(block) < fewest or len(self._columns) > tuning.MOST_BATCHED_COLUMNS:
            return False
        doubtful = np.flatnonzero(~block.is_facet)
        rows = np.zeros((len(doubtful), len(self._columns) + 1), dtype=block.matrix.dtype)
        rows[:, [*map(self._columns.index, block.columns), -1]] = block.matrix[doubtful]
        is_kept = np.ones(len(block), dtype=bool)
        is_kept[doubtful] = ~self._oracle.are_slack(rows)
        block.keep(is_kept, "implied")
        return True

    @cached_property
    def _oracle(self) -> SeparationOracle:
        matrix = matrix_of([node.row for node in self.nodes], self._columns)
        point = [self.interior.get(column, ZERO) for column in self._columns]
        return SeparationOracle(matrix, point, len(self._columns))
