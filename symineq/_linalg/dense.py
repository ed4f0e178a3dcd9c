"""Blocks of rows as NumPy arrays: int64 while that is safe, Python integers beyond."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import compress, starmap
from math import gcd
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from symineq._linalg.rows import Row
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

Matrix = NDArray[Any]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]


_THREAD_POOLS = ThreadpoolController()
_SAFE = 1 << 62
# Sums of products of two such numbers stay within the range of a double.
_FLOAT_BITS = 480
_FIRST_GCD_COLUMNS = 8
# A sum of two products below this is off by less than 2**58 in doubles, divided or not.
_DOUBLE_WORD = 1 << 107


def magnitude(matrix: Matrix) -> int:
    """The largest absolute entry, but at least 1, so that a product of these bounds each factor."""
    return max(int(matrix.max(initial=1)), -int(matrix.min(initial=0)))


def narrowed(matrix: Matrix) -> Matrix:
    """The same integers in int64 if they fit."""
    if matrix.dtype == object and magnitude(matrix) < _SAFE:
        return matrix.astype(np.int64)
    return matrix


def integer_matrix(rows: Sequence[Sequence[int]], width: int) -> Matrix:
    return narrowed(np.array(rows, dtype=object).reshape(len(rows), width))


def matrix_of(rows: Sequence[Row], columns: Sequence[int]) -> Matrix:
    """The coefficients in the order `columns`, then the bound."""
    position = {column: index for index, column in enumerate(columns)}
    lists = []
    for row in rows:
        values = [0] * len(columns) + [row.bound]
        for column, value in row.terms:
            values[position[column]] = value
        lists.append(values)
    return integer_matrix(lists, len(columns) + 1)


def rows_of(matrix: Matrix, columns: Sequence[int], strict: Mask) -> list[Row]:
    """The inverse of `matrix_of`, for ascending `columns`."""
    return [
        Row(
            tuple(compress(zip(columns, values, strict=False), values)),
            values[-1],
            "<" if is_strict else "<=",
        )
        for values, is_strict in zip(matrix.tolist(), strict.tolist(), strict=True)
    ]


def whole_matrix(matrix: fmpq_mat) -> Matrix:
    """Times the least common denominator of its entries."""
    entries = [int(value) for value in matrix.numer_denom()[0].entries()]
    return narrowed(np.array(entries, dtype=object).reshape(matrix.nrows(), matrix.ncols()))


def independent_rows(matrix: Matrix) -> list[int]:
    """The first rows that span them all."""
    width = matrix.shape[1]
    reduced, _, rank = fmpz_mat(matrix[: (reach := 2 * width)].T.tolist()).rref()
    while rank < width and reach < len(matrix):
        reduced, _, rank = fmpz_mat(matrix[: (reach := 4 * reach)].T.tolist()).rref()
    pivots, column = [], 0
    for row in range(rank):
        while not reduced[row, column]:
            column += 1
        pivots.append(column)
    return pivots


def row_divisors(matrix: Matrix) -> Matrix:
    """The greatest common divisor of each row, and 1 for a row of zeros."""
    if matrix.dtype == object:
        # Python's own function stops once it has reached 1.
        return np.array([each or 1 for each in starmap(gcd, matrix.tolist())], dtype=object)
    if matrix.shape[1] <= 2 * _FIRST_GCD_COLUMNS or len(matrix) < 50:
        return np.maximum(np.abs(np.gcd.reduce(matrix, axis=1)), 1)
    divisors = np.gcd.reduce(matrix[:, :_FIRST_GCD_COLUMNS], axis=1)
    rest = np.flatnonzero(divisors != 1)
    divisors[rest] = np.gcd.reduce(matrix[rest], axis=1)
    return np.maximum(np.abs(divisors), 1)


def primitive_rows(matrix: Matrix) -> Matrix:
    return narrowed(matrix // row_divisors(matrix)[:, None])


def cancel(matrix: Matrix, values: Matrix, above: Indices, below: Indices) -> tuple[Matrix, Matrix]:
    """For each pair of rows the primitive positive sum on which `values` cancel, and its divisor.

    `values` is positive at `above` and negative at `below`.
    """
    bound = 2 * magnitude(matrix) * magnitude(values)
    is_double_word = _SAFE <= bound < _DOUBLE_WORD and object not in (matrix.dtype, values.dtype)
    if bound >= _SAFE and not is_double_word:
        matrix, values = matrix.astype(object), values.astype(object)
    sums, divisors = [matrix[:0]], [values[:0]]
    for part in chunks(len(above), matrix.shape[1]):
        first, second = above[part], below[part]
        terms = matrix[first], -values[second, None], matrix[second], values[first, None]
        quotients, divisor = (_double_word_sums if is_double_word else _primitive_sums)(*terms)
        sums.append(quotients)
        divisors.append(divisor)
    return narrowed(np.concatenate(sums)), np.concatenate(divisors)


def _primitive_sums(u: Matrix, a: Matrix, v: Matrix, b: Matrix) -> tuple[Matrix, Matrix]:
    total = u * a + v * b
    divisors = row_divisors(total)
    return total // divisors[:, None], divisors


def _double_word_sums(*terms: Matrix) -> tuple[Matrix, Matrix]:
    """`_primitive_sums` for sums that overflow a word, though most fit again once divided.

    A multiple m of the divisor comes from a few columns, in Python's integers. Floats give the
    quotients by m nearly. What is left over is so small that words, which wrap, hold it exactly.
    """
    u, a, v, b = terms
    few = [each[:, :3].astype(object) for each in terms]
    multiples = np.array(list(starmap(gcd, (few[0] * few[1] + few[2] * few[3]).tolist())), object)
    is_known = (multiples > 0) & (multiples < _SAFE >> 2)
    multiples = np.where(is_known, multiples, 1).astype(np.int64)
    estimates = (u * a.astype(float) + v * b.astype(float)) / multiples[:, None]
    sizes = np.abs(estimates).max(axis=1)
    quotients = np.rint(np.where(sizes[:, None] < _SAFE, estimates, 0)).astype(np.int64)
    left = u * a + v * b - quotients * multiples[:, None]
    divisors = row_divisors(np.column_stack([multiples, left]))
    spare = multiples // divisors
    sums = quotients * spare[:, None] + left // divisors[:, None]
    fits = is_known & ((sizes + 1) * spare < _SAFE >> 2)
    if len(wide := np.flatnonzero(~fits)):
        sums, divisors = sums.astype(object), divisors.astype(object)
        sums[wide], divisors[wide] = _primitive_sums(*[t[wide].astype(object) for t in terms])
    return sums, divisors


def product(left: Matrix, right: Matrix) -> Matrix:
    """``left @ right``, exactly."""
    bound = magnitude(left) * magnitude(right) * left.shape[1]
    if _SAFE <= bound < _DOUBLE_WORD >> 8 and object not in (left.dtype, right.dtype):
        # Words wrap around, so a sum that fits in the end is right whatever it passed through.
        error = bound * (left.shape[1] + 3) * 2.0**-52
        if np.abs(left.astype(float) @ right.astype(float)).max(initial=0) + error < _SAFE >> 1:
            return left @ right
    if bound >= _SAFE:
        return narrowed(left.astype(object) @ right.astype(object))
    if bound < 1 << 53 and min(*left.shape, *right.shape) > 4:
        # Every partial sum is then exact in doubles, for which NumPy has BLAS.
        return (left.astype(np.float64) @ right.astype(np.float64)).astype(np.int64)
    return left.astype(np.int64, copy=False) @ right.astype(np.int64, copy=False)


class ProductSigns:
    """Exact signs of ``vectors @ matrix.T`` at the speed of a floating-point product.

    However it is ordered, a dot product of n doubles, each rounded from an integer, is off by less
    than ``(n + 3) * 2**-53 * sum(|a| * |v|)``, and is exact if that sum is below 2**53. A sign is
    read off only beyond twice that margin; the other products are done in integers.
    """

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._floats, self._sizes = floats_and_sizes(matrix)

    def updated(self, kept: Indices, added: Matrix) -> Matrix:
        """Keep these rows and add more after them. Returns the new matrix."""
        floats, sizes = floats_and_sizes(added)
        self._floats = np.concatenate([self._floats[kept], floats])
        self._sizes = np.concatenate([self._sizes[kept], sizes])
        self._matrix = np.concatenate([self._matrix[kept], added])
        return self._matrix

    def signs(self, vectors: Matrix) -> NDArray[np.int8]:
        floats, sizes = floats_and_sizes(vectors)
        estimates = floats @ self._floats.T
        signs = (estimates > 0).view(np.int8) - (estimates < 0).view(np.int8)
        width = vectors.shape[1]
        if sizes.max(initial=0) < 2.0**52 / (1 + width * self._sizes.max(initial=0)):
            return signs
        margins = (sizes * ((width + 3) * 2.0**-52)) @ self._sizes.T
        is_doubtful = ~(np.abs(estimates, out=estimates) > margins)
        first, second = np.divmod(np.flatnonzero(is_doubtful), len(self._matrix))
        for part in chunks(len(first), width):
            rows, columns = first[part], second[part]
            exact = (vectors[rows].astype(object) * self._matrix[columns].astype(object)).sum(1)
            signs[rows, columns] = np.sign(exact).astype(np.int8)
        return signs


def floats_and_sizes(matrix: Matrix) -> tuple[Floats, Floats]:
    """The rows as doubles, and the absolute values from which their rounding error is bounded.

    A row that was shifted into range is off by up to 1 in each entry, so its sizes are raised.
    """
    floats = approximate(matrix)
    sizes = np.abs(floats)
    sizes[sizes.max(axis=1, initial=0) >= 2.0 ** (_FLOAT_BITS - 1)] += 2.0**54
    return floats, sizes


def _bit_lengths(matrix: Matrix) -> NDArray[np.int64]:
    """The bits in each row's largest entry."""
    largest = np.abs(matrix).max(axis=1, initial=0).tolist()
    return np.array([value.bit_length() for value in largest], dtype=np.int64)


def approximate(matrix: Matrix) -> Floats:
    """Each row as doubles, times some positive factor that keeps it in range."""
    if matrix.dtype == object:
        matrix = matrix >> np.maximum(_bit_lengths(matrix) - _FLOAT_BITS, 0).astype(object)[:, None]
    return matrix.astype(np.float64)


def on_one_thread() -> AbstractContextManager[Any]:
    """These products are too small to gain from BLAS's threads, which stall on a busy machine."""
    return _THREAD_POOLS.limit(limits=1, user_api="blas")


def chunks(count: int, width: int) -> Iterator[slice]:
    """Slices of ``range(count)``, each small enough for the cache at `width` entries an item."""
    step = max(1, tuning.CHUNK_ENTRIES // max(1, width))
    for start in range(0, count, step):
        checkpoint()
        yield slice(start, min(count, start + step))


def row_order(matrix: Matrix) -> Indices:
    """The positions of the rows in lexicographic order."""
    if matrix.dtype == object or not matrix.size:
        rows = matrix.tolist()
        return np.array(sorted(range(len(rows)), key=rows.__getitem__), dtype=np.intp)
    # Unsigned numbers, written with their high byte first, sort as strings of bytes.
    shifted = matrix - matrix.min()
    digits = np.ascontiguousarray(shifted, np.min_scalar_type(shifted.max()).newbyteorder(">"))
    return np.argsort(digits.view(f"V{digits.itemsize * matrix.shape[1]}")[:, 0])
