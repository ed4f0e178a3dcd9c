"""Arrays of whole numbers as lists of SymPy's numbers."""

import numpy as np
import sympy as sp

from symineq._linalg.dense import Matrix
from symineq._runtime.limits import without_collection
from symineq._sympy.compat import fractions


@without_collection()
def integers_of(matrix: Matrix) -> list[list[sp.Rational]]:
    return _integers(matrix.ravel()).reshape(matrix.shape).tolist()


@without_collection()
def fractions_of(matrix: Matrix) -> list[list[sp.Rational]]:
    """The entries after the first, divided by the first, or as they are if that is 0."""
    rest, first = matrix[:, 1:], np.maximum(matrix[:, :1], 1)
    divisors = np.gcd(rest, first)
    above, below = rest // divisors, first // divisors
    numbers = np.full(rest.shape, sp.S.Half, dtype=object)
    is_whole = below == 1
    numbers[is_whole] = _integers(above[is_whole])
    is_other = ~is_whole & ((above != 1) | (below != 2))
    numbers[is_other] = _array(fractions(above[is_other].tolist(), below[is_other].tolist()))
    return numbers.tolist()


def _integers(values: Matrix) -> Matrix:
    """Where the values are few, each is made once."""
    places = None
    if len(values) and (span := int(values.max()) - (low := int(values.min()))) < len(values) // 2:
        values, places = np.arange(span + 1).astype(object) + low, (values - low).astype(np.intp)
    numbers = _array(fractions(values.tolist()))
    for value in (-1, 0, 1):
        numbers[values == value] = sp.Integer(value)
    return numbers if places is None else numbers[places]


def _array(numbers: list[sp.Rational]) -> Matrix:
    return np.fromiter(numbers, dtype=object, count=len(numbers))
