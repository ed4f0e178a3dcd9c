"""Pruning the rows of an elimination by linear programs on the system that it started from.

Midway there may be thousands of rows, yet they describe a projection of a few dozen. A row has the
same maximum over both, and a program on the input is far cheaper.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from symineq._linalg.dense import Floats, Matrix, matrix_of
from symineq._linalg.rows import ZERO, Point, Rational, columns_of
from symineq._lp.separation import SeparationOracle
from symineq._polyhedra.derivation import Node
from symineq._polyhedra.fourier.step import FourierRound
from symineq._runtime import tuning


class Source:
    """The input of an elimination: inequalities that are all slack at `interior`."""

    def __init__(self, nodes: Sequence[Node], interior: Point) -> None:
        self.nodes, self._interior = nodes, interior
        self._columns = columns_of(node.row for node in nodes)
        # At the apex of a cone every row is tight, so programs on the input tell nothing.
        self._is_cone = not any(node.row.bound for node in nodes)

    def interior_at(self, columns: Sequence[int]) -> list[Rational]:
        return [self._interior.get(column, ZERO) for column in columns]

    def thin_out(self, block: FourierRound) -> bool:
        """Drop rows that are tight nowhere, as Černikov's rules allow. False if not tried."""
        if not self._can_help(block):
            return False
        is_kept = block.is_facet.copy()
        is_kept[~is_kept] = ~self._oracle.are_slack(self._doubtful_rows(block))
        block.keep(is_kept, "implied")
        return True

    def hints(self, block: FourierRound) -> Floats | None:
        """Offsets from `interior` that are likely to lie on one facet each."""
        if not self._can_help(block):
            return None
        return self._oracle.points_on(self._doubtful_rows(block))[:, self._positions(block)]

    def _can_help(self, block: FourierRound) -> bool:
        size = len(self.nodes) + len(self._columns)
        fewest = max(tuning.FEWEST_THINNED_ROWS, tuning.THINNING_RATIO * size)
        is_narrow = len(self._columns) <= tuning.MOST_BATCHED_COLUMNS
        return len(block) >= fewest and is_narrow and not self._is_cone

    def _positions(self, block: FourierRound) -> list[int]:
        return [self._columns.index(column) for column in block.columns]

    def _doubtful_rows(self, block: FourierRound) -> Matrix:
        doubtful = block.matrix[~block.is_facet]
        rows = np.zeros((len(doubtful), len(self._columns) + 1), dtype=doubtful.dtype)
        rows[:, [*self._positions(block), -1]] = doubtful
        return rows

    @cached_property
    def _oracle(self) -> SeparationOracle:
        matrix = matrix_of([node.row for node in self.nodes], self._columns)
        return SeparationOracle(matrix, self.interior_at(self._columns), len(self._columns))
