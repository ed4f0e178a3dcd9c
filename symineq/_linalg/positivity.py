"""Proof that a row is a positive sum of given rows, from weights that are only nearly right."""

import numpy as np
from flint import fmpq, fmpq_mat

from symineq._linalg.dense import Floats, Indices, Mask, Matrix, floats_and_sizes

_SMALLEST = 2.0**-400


class PositiveSums:
    """Sums of the rows of `matrix`, each divided by its last entry, which is positive.

    The rows B of `basis` span all space. So whatever weights w the other rows N get, a target t is
    ``w N + z B`` for ``z = t B⁻¹ - w N B⁻¹``, and only the signs of z are in question. Both
    matrices there are worked out exactly, once. The signs are then read as in `ProductSigns`:
    only beyond twice the most that rounding can have changed z.
    """

    def __init__(self, matrix: Matrix, basis: Indices) -> None:
        rows = [[fmpq(value, row[-1]) for value in row] for row in matrix.tolist()]
        self._others = np.delete(np.arange(len(rows)), basis)
        inverse = fmpq_mat([rows[k] for k in basis]).inv()
        entries = inverse.entries()
        if len(self._others):
            entries += (-fmpq_mat([rows[k] for k in self._others]) * inverse).entries()
        self._factors = np.array([_rounded(value) for value in entries]).reshape(-1, len(basis))
        # The floor covers numbers that underflow.
        self._sizes = np.abs(self._factors) + _SMALLEST

    def are_positive(self, targets: Matrix, weights: Floats) -> Mask:
        """True where a target is proved to be a sum in which every row has a positive weight.

        The `weights` are meant for the rows of ``approximate(targets)``.
        """
        floats, sizes = floats_and_sizes(targets)
        weights = weights[:, self._others]
        with np.errstate(all="ignore"):
            estimates = np.hstack([floats, weights]) @ self._factors
            margins = np.hstack([sizes, weights]) @ self._sizes
            margins *= (len(self._factors) + 3) * 2.0**-52
            return (weights > _SMALLEST).all(axis=1) & (estimates > margins).all(axis=1)


def most_independent_first(rows: Floats) -> Indices:
    """An order in which, while any is, each row is the farthest from the span of those before."""
    rest, chosen = rows.copy(), []
    with np.errstate(all="ignore"):
        for _ in range(min(rows.shape)):
            lengths = np.einsum("ij,ij->i", rest, rest)
            chosen.append(k := int(lengths.argmax()))
            rest -= np.outer(rest @ rest[k], rest[k] / lengths[k])
    return np.array(list(dict.fromkeys([*chosen, *range(len(rows))])), dtype=np.intp)


def _rounded(value: fmpq) -> float:
    """The nearest double; or, if there is none, a NaN, which fails every comparison."""
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return np.nan
