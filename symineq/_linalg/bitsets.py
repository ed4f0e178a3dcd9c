"""Histories as bitsets, and Černikov's two rules on them.

A row's history is the set of starting rows in its sum. Only rows with minimal histories are needed:
they are the extreme rays of the cone of multipliers. ``histories[w, k]`` is the w-th 64-bit word
of the history of row k.
"""

import numpy as np
from numpy.typing import NDArray

from symineq._linalg.dense import Indices, Mask, chunks
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows

Histories = NDArray[np.uint64]

_BITS = np.arange(64, dtype=np.uint64)


def singletons(count: int) -> Histories:
    histories = np.zeros((max(1, -(-count // 64)), count), dtype=np.uint64)
    each = np.arange(count)
    histories[each // 64, each] = np.uint64(1) << (each % 64).astype(np.uint64)
    return histories


def sizes(histories: Histories) -> Indices:
    return np.bitwise_count(histories).sum(axis=0, dtype=np.intp)


def histories_after_step(
    histories: Histories, kept: Indices, first: Indices, second: Indices
) -> Histories:
    """The histories of the rows in `kept`, then of each sum ``first[k] + second[k]``."""
    return np.concatenate([histories[:, kept], histories[:, first] | histories[:, second]], axis=1)


def all_pairs(above: Indices, below: Indices) -> tuple[Indices, Indices]:
    count_rows(len(above) * len(below))
    return np.repeat(above, len(below)), np.tile(below, len(above))


def minimal_pairs(
    histories: Histories, above: Indices, below: Indices, limit: int
) -> tuple[Indices, Indices]:
    """The pairs whose joint history has at most `limit` members and contains no smaller one.

    These are the r+1 rule and the subset rule. The pair p, q is dropped if the joint history of p
    and some third row is a proper subset of theirs. That row then passes the r+1 rule with p, so
    only such "neighbours" of p are tried. `above` and `below` are interchangeable, and p is taken
    from the shorter.
    """
    if len(above) > len(below):
        second, first = minimal_pairs(histories, below, above, limit)
        return first, second
    if len(histories) > 1 and len(above):
        histories, limit = _compressed(histories, above, limit)
    is_below = np.zeros(histories.shape[1], dtype=bool)
    is_below[below] = True
    firsts, seconds, total = [above[:0]], [below[:0]], 0
    for part in chunks(len(above), histories.shape[1]):
        rows = above[part]
        owners, neighbours = _neighbours(histories, rows, limit)
        chosen = _least_unions(histories, rows, owners, neighbours, is_below[neighbours])
        firsts.append(rows[owners[chosen]])
        seconds.append(neighbours[chosen])
        total += len(chosen)
        count_rows(total)
    return np.concatenate(firsts), np.concatenate(seconds)


def _compressed(histories: Histories, above: Indices, limit: int) -> tuple[Histories, int]:
    """Leave out the bits that all rows of `above`, and so all unions, have, if they are half."""
    shared = np.bitwise_and.reduce(histories[:, above], axis=1)
    count = int(np.bitwise_count(shared).sum())
    if count < 32 * len(histories):
        return histories, limit
    used = ~shared
    used[-1] &= np.bitwise_or.reduce(histories[-1])
    words, bits = np.divmod(np.flatnonzero(used[:, None] >> _BITS & np.uint64(1)), 64)
    packed = np.zeros((max(1, -(-len(words) // 64)), histories.shape[1]), dtype=np.uint64)
    for word, start in enumerate(range(0, len(words), 64)):
        part = slice(start, start + 64)
        chosen = histories[words[part]] >> _BITS[bits[part], None] & np.uint64(1)
        packed[word] = np.bitwise_or.reduce(chosen << _BITS[: len(chosen), None], axis=0)
    return packed, limit - count


def _neighbours(histories: Histories, rows: Indices, limit: int) -> tuple[Indices, Indices]:
    """Pairs (position in `rows`, other row) that pass the r+1 rule, ordered by position."""
    counts = np.bitwise_count(histories[0, rows, None] | histories[0])
    if len(histories) > 3:
        counts = counts.astype(np.int32)
    for word in histories[1:]:
        counts += np.bitwise_count(word[rows, None] | word)
    is_near = counts <= min(limit, 64 * len(histories))
    is_near[np.arange(len(rows)), rows] = False
    owners, neighbours = np.divmod(np.flatnonzero(is_near), histories.shape[1])
    return owners, neighbours


def _least_unions(
    histories: Histories, rows: Indices, owners: Indices, neighbours: Indices, is_candidate: Mask
) -> Indices:
    """The candidate pairs whose union contains no smaller union of the same row with a neighbour.

    Each row's unions are tried smallest first, in batches that grow, since the first few
    eliminate most pairs.
    """
    extras = histories[:, neighbours] & ~histories[:, rows[owners]]
    keys = owners * (64 * len(histories) + 1) + sizes(extras)
    order = np.argsort(keys.astype(np.min_scalar_type(int(keys.max(initial=0)))), kind="stable")
    keys, owners, extras = keys[order], owners[order], extras[:, order]
    starts = np.searchsorted(owners, np.arange(len(rows)))
    alive = np.flatnonzero(is_candidate[order])
    smaller = np.searchsorted(keys, keys[alive]) - starts[owners[alive]]
    passed, tried, width = [], 0, tuning.FIRST_SUBSET_TESTS
    while len(alive):
        is_done = smaller <= tried
        passed.append(alive[is_done])
        alive, smaller = alive[~is_done], smaller[~is_done]
        width = min(width, int(smaller.max(initial=tried + 1)) - tried)
        slab = extras.take(starts[:, None] + np.arange(tried, tried + width), axis=1, mode="clip")
        survives = np.ones(len(alive), dtype=bool)
        for part in chunks(len(alive), width):
            batch, outside = alive[part], np.uint64(0)
            for word, table in zip(extras, slab, strict=True):
                outside = outside | table[owners[batch]] & ~word[batch, None]
            is_smaller = np.arange(tried, tried + width) < smaller[part, None]
            survives[part] = ~((outside == 0) & is_smaller).any(axis=1)
        alive, smaller = alive[survives], smaller[survives]
        tried, width = tried + width, 4 * width
    return np.sort(order[np.concatenate([alive, *passed])])
