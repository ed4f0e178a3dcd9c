"""Histories as bitsets, and Černikov's two rules on them.

A row's history is the set of starting rows in its sum. Only rows with minimal histories are needed:
they are the extreme rays of the cone of multipliers. ``histories[w, k]`` is the w-th 64-bit word
of the history of row k.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symineq._linalg.dense import Floats, Indices, Mask, chunks
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint, count_rows
from symineq._runtime.parallel import spread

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
    return np.concatenate(
        [histories.take(kept, 1), histories.take(first, 1) | histories.take(second, 1)], axis=1
    )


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
    is_below = np.zeros(histories.shape[1], dtype=bool)
    is_below[below] = True
    groups = _groups(histories, above, np.arange(histories.shape[1]), limit)
    if len(above) * len(is_below) < tuning.FEWEST_SPREAD_PAIRS:
        return _minimal_among(histories, groups, is_below, limit)
    listed, count = list(groups), tuning.TASKS_A_BATCH
    tasks = [(histories, listed[k::count], is_below, limit) for k in range(min(count, len(listed)))]
    firsts, seconds = zip((above[:0], below[:0]), *spread(_minimal_among, tasks), strict=True)
    return _in_order(firsts, seconds)


def _minimal_among(
    histories: Histories, groups: Iterable[tuple[Indices, Indices]], is_below: Mask, limit: int
) -> tuple[Indices, Indices]:
    firsts, seconds, total = [np.zeros(0, dtype=np.intp)], [np.zeros(0, dtype=np.intp)], 0
    for rows, near in groups:
        own, table, most = _compressed(histories.take(rows, 1), histories.take(near, 1), limit)
        for part in chunks(len(rows), len(near)):
            owners, neighbours = _neighbours(own[:, part], table, most)
            is_other = near[neighbours] != rows[part][owners]
            owners, neighbours = owners[is_other], neighbours[is_other]
            extras = table.take(neighbours, axis=1) & (~own[:, part]).take(owners, axis=1)
            chosen = _least_unions(extras, owners, is_below[near[neighbours]])
            firsts.append(rows[part][owners[chosen]])
            seconds.append(near[neighbours[chosen]])
            total += len(chosen)
            count_rows(total)
    return _in_order(firsts, seconds)


def _in_order(firsts: Sequence[Indices], seconds: Sequence[Indices]) -> tuple[Indices, Indices]:
    """The parts joined. The first is empty, and each of the others is in order already."""
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    count_rows(len(first))
    if len(firsts) <= 2:
        return first, second
    order = np.lexsort((second, first))
    return first[order], second[order]


def pairs_within(
    histories: Histories, above: Indices, below: Indices, limit: int
) -> Iterator[tuple[Indices, Indices]]:
    """The pairs that pass the r+1 rule, in batches."""
    for rows, near in _groups(histories, above, below, limit):
        own, table, most = _compressed(histories.take(rows, 1), histories.take(near, 1), limit)
        for part in chunks(len(rows), len(near)):
            owners, neighbours = _neighbours(own[:, part], table, most)
            yield rows[part][owners], near[neighbours]


def _groups(
    histories: Histories, above: Indices, near: Indices, limit: int
) -> Iterator[tuple[Indices, Indices]]:
    """Rows of `above` that are alike, with all the rows that can be neighbours of any of them.

    A row that is too far from what a whole group has in common is too far from each member. So
    groups are halved, each time by a bit, and the candidates thin out (a bit-pattern tree).
    """
    pending = [(above, near, histories.take(near, axis=1))] if len(above) else []
    while pending:
        checkpoint()
        rows, near, table = pending.pop()
        own = histories.take(rows, axis=1)
        if len(rows) * len(near) * len(histories) > tuning.FEWEST_FILTERED_PAIRS:
            shared = np.bitwise_and.reduce(own, axis=1)
            kept = np.flatnonzero(_union_sizes(shared[:, None], table)[0] <= limit)
            near, table = near[kept], table.take(kept, axis=1)
        if len(rows) * len(near) <= tuning.PAIRS_IN_A_GROUP or len(rows) < tuning.ROWS_IN_A_GROUP:
            yield rows, near
            continue
        # The half that has the bit gains by it, the more so the fewer candidates have it.
        ours, theirs = bit_shares(own), bit_shares(table)
        has_it = has_bit(own, int(np.argmax(ours * (1 - ours) * (1.1 - theirs))))
        if has_it.all() or not has_it.any():
            yield rows, near
        else:
            pending += [(rows[side], near, table) for side in (~has_it, has_it)]


def bit_shares(histories: Histories) -> Floats:
    """For each bit, the share of a sample of the histories that have it."""
    sample = histories[:, :: 1 + histories.shape[1] // 200]
    bits = np.unpackbits(octets(sample), axis=1, bitorder="little")
    return bits.sum(axis=0, dtype=np.uint16) / len(bits)


def has_bit(histories: Histories, bit: int) -> Mask:
    return (histories[bit // 64] >> _BITS[bit % 64] & np.uint64(1)).astype(bool)


def octets(histories: Histories) -> NDArray[np.uint8]:
    """A row of bytes for each history, the lowest bits first."""
    return np.ascontiguousarray(histories.T, dtype="<u8").view(np.uint8)


def _compressed(own: Histories, table: Histories, limit: int) -> tuple[Histories, Histories, int]:
    """Leave out the bits that all of `own`, and so all unions, have, if that halves the words."""
    if len(own) <= 2 or own.shape[1] < tuning.FEWEST_COMPRESSED_ROWS:
        return own, table, limit
    shared = np.bitwise_and.reduce(own, axis=1)
    used = ~shared & (np.bitwise_or.reduce(own, axis=1) | np.bitwise_or.reduce(table, axis=1))
    if 2 * -(-int(np.bitwise_count(used).sum()) // 64) > len(own) or not used.any():
        return own, table, limit
    words, bits = np.divmod(np.flatnonzero(used[:, None] >> _BITS & np.uint64(1)), 64)
    both = np.concatenate([own, table], axis=1)
    packed = np.zeros((-(-len(words) // 64), both.shape[1]), dtype=np.uint64)
    for word, start in enumerate(range(0, len(words), 64)):
        part = slice(start, start + 64)
        chosen = both[words[part]] >> _BITS[bits[part], None] & np.uint64(1)
        packed[word] = np.bitwise_or.reduce(chosen << _BITS[: len(chosen), None], axis=0)
    limit -= int(np.bitwise_count(shared).sum())
    return packed[:, : own.shape[1]], packed[:, own.shape[1] :], limit


def _union_sizes(own: Histories, table: Histories) -> NDArray[Any]:
    counts = np.bitwise_count(own[0, :, None] | table[0])
    if len(own) > 3:
        counts = counts.astype(np.int32)
    for ours, theirs in zip(own[1:], table[1:], strict=True):
        counts += np.bitwise_count(ours[:, None] | theirs)
    return counts


def _neighbours(own: Histories, table: Histories, limit: int) -> tuple[Indices, Indices]:
    """The positions of the pairs that pass the r+1 rule, ordered by the first."""
    is_near = _union_sizes(own, table) <= max(-1, min(limit, 64 * len(own)))
    owners, neighbours = np.divmod(np.flatnonzero(is_near), table.shape[1])
    return owners, neighbours


def _least_unions(extras: Histories, owners: Indices, is_candidate: Mask) -> Indices:
    """The candidate pairs whose union contains no smaller union of the same row with a neighbour.

    `extras` has what each neighbour adds to its owner. Each row's unions are tried smallest first,
    in batches that grow, since the first few eliminate most pairs.
    """
    keys = owners * (64 * len(extras) + 1) + sizes(extras)
    order = np.argsort(keys.astype(np.min_scalar_type(int(keys.max(initial=0)))), kind="stable")
    keys, owners, extras = keys[order], owners[order], extras.take(order, axis=1)
    starts = np.searchsorted(owners, np.arange(owners.max(initial=0) + 1))
    alive = np.flatnonzero(is_candidate[order])
    smaller = np.searchsorted(keys, keys[alive]) - starts[owners[alive]]
    passed, tried, width = [], 0, tuning.FIRST_SUBSET_TESTS
    while len(alive):
        is_done = smaller <= tried
        passed.append(alive[is_done])
        alive, smaller = alive[~is_done], smaller[~is_done]
        width = min(width, int(smaller.max(initial=tried + 1)) - tried)
        slab = extras.take(starts + np.arange(tried, tried + width)[:, None], axis=1, mode="clip")
        survives = np.ones(len(alive), dtype=bool)
        for part in chunks(len(alive), 4 * width * len(extras)):
            batch = alive[part]
            tests = slab.take(owners[batch], axis=2)
            tests &= ~extras.take(batch, axis=1)[:, None]
            is_within = (tests[0] if len(tests) == 1 else np.bitwise_or.reduce(tests)) == 0
            is_within &= np.arange(tried, tried + width)[:, None] < smaller[part]
            survives[part] = ~is_within.any(axis=0)
        alive, smaller = alive[survives], smaller[survives]
        tried, width = tried + width, 4 * width
    return np.sort(order[np.concatenate([alive, *passed])])
