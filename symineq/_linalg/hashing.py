"""Hashes of whole numbers, many at once. They speed a search, and never decide its answer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_MULTIPLIERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_HALF = np.uint64(32)


def scrambled(values: NDArray[Any]) -> NDArray[np.uint64]:
    """A hash of each whole number, such that sums of hashes do not coincide."""
    hashes = values.astype(np.uint64) + _MULTIPLIERS[1]
    for multiplier in _MULTIPLIERS:
        hashes *= multiplier
        hashes ^= hashes >> _HALF
    return hashes
