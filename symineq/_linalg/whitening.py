"""Float coordinates in which a set of vectors is as round as can be. They only guide a search."""

import numpy as np

from symineq._linalg.dense import Floats
from symineq._runtime import tuning

_SETTLED = 1e-12


def isotropic(vectors: Floats) -> Floats | None:
    """Unit vectors whose columns are orthogonal, by Tyler's iteration; None if that stalls."""
    before = np.zeros(len(vectors))
    try:
        for _ in range(tuning.ISOTROPIC_STEPS):
            vectors = _whitening_step(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
            norms = np.linalg.norm(vectors, axis=1)
            if np.abs(norms - before).max() < _SETTLED:
                return vectors
            before = norms
    except np.linalg.LinAlgError:
        pass
    return None


def whitened(vectors: Floats) -> Floats | None:
    """In coordinates where the columns are orthonormal. None if floats cannot find those."""
    try:
        for _ in range(2):
            vectors = _whitening_step(vectors / np.abs(vectors).max(axis=0))
    except np.linalg.LinAlgError:
        return None
    return vectors if np.isfinite(vectors).all() else None


def _whitening_step(vectors: Floats) -> Floats:
    # A triangular change keeps the zeros between the parts of a direct sum exact.
    return vectors @ np.linalg.inv(np.linalg.cholesky(vectors.T @ vectors)).T
