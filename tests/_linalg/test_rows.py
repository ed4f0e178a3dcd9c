from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy as sp

from symineq._linalg.algebra import solve_square
from symineq._linalg.dense import ProductSigns, cancel, integer_matrix


@pytest.mark.parametrize("bits", [3, 26, 40, 61, 200, 2000])
def test_signs_are_exact_where_products_nearly_cancel(bits):
    random = Random(bits)
    rows = [[random.getrandbits(bits), -random.getrandbits(bits), 1] for _ in range(20)]
    vectors = [[-row[1], row[0], offset] for row in rows for offset in (-1, 0, 1)]
    expected = [[np.sign(sum(map(int.__mul__, v, row))) for row in rows] for v in vectors]
    signs = ProductSigns(integer_matrix(rows, 3)).signs(integer_matrix(vectors, 3))
    assert signs.tolist() == expected


def test_sums_move_to_big_integers_before_they_overflow():
    big = 2**40 + 1
    matrix = integer_matrix([[big, big + 2, 1], [-big - 4, big, 0]], 3)
    sums, divisors = cancel(matrix, matrix[:, 0], np.array([0]), np.array([1]))
    assert [v * divisors[0] for v in sums[0]] == [0, (big + 2) * (big + 4) + big * big, big + 4]


@pytest.mark.parametrize("density", [0.15, 0.4, 1])
def test_sparse_solver_by_substitution(density):
    random = Random(1)
    for size in list(range(1, 13)) * 4:
        rows = [
            {j: random.choice([-2, -1, 1, 3]) for j in range(size) if random.random() < density}
            for _ in range(size)
        ]
        constants = [random.randint(-5, 5) for _ in rows]
        solution = solve_square(rows, constants)
        matrix = sp.Matrix([[row.get(j, 0) for j in range(size)] for row in rows])
        assert (solution is None) == (matrix.to_DM().rank() < size)
        if solution is not None:
            totals = [sum(v * Fraction(str(solution[j])) for j, v in row.items()) for row in rows]
            assert totals == constants
