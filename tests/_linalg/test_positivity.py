"""Signs read from floats are never wrong, however poor the weights or long the numbers."""

from random import Random

import numpy as np
import pytest

from symineq._linalg.dense import approximate, integer_matrix
from symineq._linalg.positivity import PositiveSums


@pytest.mark.parametrize("size", [1, 10**8, 10**17, 10**40, 10**200])
def test_a_row_that_touches_a_square_is_never_proved_slack(size):
    square = integer_matrix([[1, 0, 1], [0, 1, 1], [-1, 0, 1], [0, -1, 1]], 3)
    sums, random = PositiveSums(square, np.array([0, 1, 2])), Random(0)
    for _ in range(200):
        a, b = (random.randint(size, 9 * size) for _ in "ab")
        gaps = [-1, 0, size]
        targets = integer_matrix([[a, b, a + b + gap] for gap in gaps], 3)
        floats = approximate(targets)
        shares = floats[:, :1] * (size / a / 4 * np.array([[1e-17], [1e-17], [1]]))
        weights = np.hstack([floats[:, :2], np.zeros((3, 2))]) + shares
        assert sums.are_positive(targets, weights).tolist() == [False, False, True]


def test_weights_that_are_negative_or_no_numbers_prove_nothing():
    square = integer_matrix([[1, 0, 1], [0, 1, 1], [-1, 0, 1], [0, -1, 1]], 3)
    weights = np.array([[1, 1, 1, last] for last in (-1, np.nan, np.inf, 1)])
    targets = integer_matrix([[0, 2, 3]] * 3 + [[0, 0, 4]], 3)
    found = PositiveSums(square, np.array([0, 1, 2])).are_positive(targets, weights)
    assert found.tolist() == [False, False, False, True]
