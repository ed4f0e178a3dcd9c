"""Arithmetic in machine words against Python's integers, around each size at which it changes."""

from math import gcd
from random import Random

import numpy as np
import pytest

from symineq._linalg import dense

BITS = [3, 24, 27, 30, 31, 40, 48, 52, 53, 61, 70]


def matrix(random, bits, rows, width):
    entries = [[random.randint(-(2**bits), 2**bits) for _ in range(width)] for _ in range(rows)]
    return dense.integer_matrix(entries, width)


@pytest.mark.parametrize("bits", BITS)
def test_products(bits):
    random = Random(bits)
    left, right = matrix(random, bits, 7, 6), matrix(random, bits, 6, 7)
    # Here large terms cancel, so that the sums fit a word again.
    balanced = np.hstack([left, 1 - left]), np.vstack([right, right])
    for first, second in (left, right), balanced:
        expected = first.astype(object) @ second.astype(object)
        assert dense.product(first, second).tolist() == expected.tolist()


@pytest.mark.parametrize("bits", BITS)
def test_cancelling_sums(bits):
    random = Random(bits)
    rows = matrix(random, bits, 60, 20)
    rows[::7, :3] = 0
    # Half of the pairs have a large common factor, and so a small sum.
    factors = [random.randint(1, 2**bits) for _ in range(30)]
    first = [f * random.randint(1, 3) for f in factors]
    second = [-f if k % 2 else -random.randint(1, 2**bits) for k, f in enumerate(factors)]
    values = dense.integer_matrix([first + second], 60)[0]
    sums, divisors = dense.cancel(rows, values, np.arange(30), np.arange(30, 60))
    for k, (row, divisor) in enumerate(zip(sums.tolist(), divisors.tolist(), strict=True)):
        pairs = zip(rows[k].tolist(), rows[30 + k].tolist(), strict=True)
        total = [-second[k] * u + first[k] * v for u, v in pairs]
        assert divisor == gcd(*total) and [divisor * value for value in row] == total


@pytest.mark.parametrize("bits", [0, 7, 8, 33, 61, 70])
def test_row_order(bits):
    rows = matrix(Random(bits), bits, 40, 3)
    rows[::2, 0] = rows[0, 0]
    assert rows[dense.row_order(rows)].tolist() == sorted(rows.tolist())
