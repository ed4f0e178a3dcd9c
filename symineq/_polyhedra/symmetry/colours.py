"""Colourings of the pairs of normals that symmetries preserve.

A permutation of the rows of N comes from a linear map iff it preserves the Gram matrix
``N (NᵀN)⁻¹ Nᵀ`` (Bremner, Dutour Sikirić and Schürmann). But a normal may have any length, and the
matrix shows a symmetry only if the lengths are chosen alike.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from flint import fmpq, fmpz, nmod_mat
from numpy.typing import NDArray

from symineq._linalg.dense import Floats, Matrix, approximate, chunks
from symineq._linalg.rows import Rational
from symineq._linalg.whitening import isotropic, whitened
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows

Colours = NDArray[Any]

# Products of two residues, added up over a row, stay within 63 bits.
_BITS = 62
_CLOSE = 1e-8


def exact_gram(normals: Matrix, lengths: Sequence[Rational]) -> Colours | None:
    """The Gram matrix of the normals, each divided by its length, modulo a prime.

    None if its diagonal already tells them all apart.
    """
    top = 1 << (_BITS - normals.shape[1].bit_length()) // 2
    for prime in (p for p in count(top, -1) if fmpz(p).is_prime()):
        if any(x.numerator % prime == 0 or x.denominator % prime == 0 for x in lengths):
            continue
        factors = [int(x.denominator) * pow(int(x.numerator), -1, prime) % prime for x in lengths]
        rows = (normals % prime).astype(np.int64) * np.array(factors)[:, None] % prime
        residues = nmod_mat(rows.tolist(), prime)
        if (moments := residues.transpose() * residues).det():
            break
    inverse = np.array([int(value) for value in moments.inv().entries()]).reshape(-1, rows.shape[1])
    left = rows @ inverse % prime
    if len(np.unique((left * rows).sum(axis=1) % prime)) == len(rows):
        return None
    count_rows(len(rows) ** 2 // tuning.COLOURS_AS_A_ROW)
    colours = np.empty((len(rows), len(rows)), dtype=np.uint32)
    for part in chunks(len(rows), len(rows)):
        colours[part] = left[part] @ rows.T % prime
    return colours


def suggested_colourings(
    coordinates: Matrix, lengths: Sequence[Rational] | None
) -> Iterator[Colours]:
    """Gram matrices in floats, with close values made equal, if they leave any normals alike.

    The lengths are those given, and then Forster's, which do not depend on how the normals were
    written.
    """
    floats = approximate(coordinates)
    scaled = floats
    if lengths is not None:
        sizes = np.abs(coordinates).max(axis=1).tolist()
        ratios = [fmpq(size) / length for size, length in zip(sizes, lengths, strict=True)]
        largest = max(ratios)
        shares = np.array([float(ratio / largest) for ratio in ratios])
        scaled = floats * (shares / np.abs(floats).max(axis=1))[:, None]
    for position in (whitened, isotropic):
        with np.errstate(all="ignore"):
            vectors = position(scaled)
        if vectors is not None and _has_alike_rows(vectors):
            yield _clustered(vectors @ vectors.T)


def _has_alike_rows(vectors: Floats) -> bool:
    """Whether two rows of the Gram matrix may have the same entries, judged by their cubes' sum."""
    width = vectors.shape[1]
    signatures = np.einsum("ij,ij->i", vectors, vectors)
    if _is_distinct(signatures):
        return False
    if width * width < len(vectors):
        squares = (vectors[:, :, None] * vectors[:, None, :]).reshape(len(vectors), -1)
        signatures = np.einsum("ij,ij->i", squares @ (squares.T @ vectors), vectors)
    else:
        signatures = ((vectors @ vectors.T) ** 3).sum(axis=1)
    return not _is_distinct(signatures)


def _is_distinct(values: Floats) -> bool:
    return bool(np.diff(np.sort(values)).min(initial=1) > _CLOSE * 1e-2 * np.abs(values).max())


def _clustered(values: Floats) -> Colours:
    ordered = np.sort(values, axis=None)
    gaps = np.flatnonzero(np.diff(ordered) > _CLOSE * ordered[-1])
    return np.searchsorted(ordered[gaps], values)
