"""Which rays of a cone are adjacent, from their histories.

Unlike the rows of an elimination, the rays are all there. So two are adjacent iff no third has a
history within the union of theirs, and there are quicker tests than the pair filter alone.
"""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from symineq._linalg.bitsets import (
    Histories,
    bit_shares,
    has_bit,
    minimal_pairs,
    octets,
    pairs_within,
    sizes,
)
from symineq._linalg.dense import Indices, chunks, row_order
from symineq._linalg.hashing import scrambled
from symineq._runtime import tuning
from symineq._runtime.limits import count_rows
from symineq._runtime.parallel import spread

Pairs = tuple[Indices, Indices]


def adjacent_pairs(
    histories: Histories, above: Indices, below: Indices, cuts: int, dimension: int
) -> Pairs:
    """For the rays of a pointed cone with so many `cuts`: the adjacent pairs across the two sides.

    A *simple* ray lies on one cut fewer than the dimension, which is the least that it can.
    """
    limit = cuts - dimension + 2
    if min(len(above), len(below)) < tuning.FEWEST_RAYS_A_SIDE:
        return minimal_pairs(histories, above, below, limit)
    if len(above) > len(below):
        second, first = adjacent_pairs(histories, below, above, cuts, dimension)
        return first, second
    is_simple = sizes(histories) == limit - 1
    simple = [side[is_simple[side]] for side in (above, below)]
    if 4 * len(simple[0]) >= 3 * len(above) and 4 * len(simple[1]) >= 3 * len(below):
        return _joined(
            [
                _pairs_one_apart(histories, simple[0], simple[1], cuts),
                minimal_pairs(histories, above[~is_simple[above]], below, limit),
                minimal_pairs(histories, simple[0], below[~is_simple[below]], limit),
            ]
        )
    if cuts > tuning.MOST_TABULATED_CUTS:
        return minimal_pairs(histories, above, below, limit)
    # Each task gets rays that are alike, since the pair filter gains by that.
    above = above[row_order(octets(histories.take(above, axis=1)).astype(np.int64))]
    tasks = min(tuning.TASKS_A_BATCH, 1 + len(above) * len(below) // tuning.PAIRS_A_TASK)
    parts = [(histories, part, below, cuts, limit) for part in np.array_split(above, tasks)]
    return _joined(spread(_degenerate_pairs, parts))


def _joined(parts: list[Pairs]) -> Pairs:
    first, second = map(np.concatenate, zip(*parts, strict=True))
    return first, second


def _degenerate_pairs(
    histories: Histories, above: Indices, below: Indices, cuts: int, limit: int
) -> Pairs:
    """A pair within the limit is adjacent if one ray is simple. Otherwise a third ray is sought."""
    counts = sizes(histories)
    # The rays on the most cuts lie in the most faces, so they are tried first.
    ordered = histories.take(np.argsort(counts, kind="stable"), axis=1)
    found = [(above[:0], below[:0])]
    for first, second in _batched(pairs_within(histories, above, below, limit)):
        is_kept = np.maximum(counts[first], counts[second]) == limit - 1
        doubtful = np.flatnonzero(~is_kept)
        unions = histories.take(first[doubtful], axis=1) | histories.take(second[doubtful], axis=1)
        is_kept[doubtful[_with_just_two(unions, ordered, cuts)]] = True
        found.append((first[is_kept], second[is_kept]))
        count_rows(sum(len(each) for each, _ in found))
    return _joined(found)


def _batched(parts: Iterable[Pairs]) -> Iterator[Pairs]:
    batch, total = [], 0
    for part in parts:
        batch.append(part)
        if (total := total + len(part[0])) > tuning.PAIRS_A_BATCH:
            yield _joined(batch)
            batch, total = [], 0
    if batch:
        yield _joined(batch)


def _with_just_two(unions: Histories, histories: Histories, bits: int) -> Indices:
    """Those unions of two of the histories that contain no third.

    The histories are tried in blocks that grow, since the first few rule out most unions. Those
    that last must meet them all. But a union that lacks a bit need meet only the histories that
    lack it too, so they are split by such bits first.
    """
    keys = np.ascontiguousarray(octets(unions)[:, : -(-bits // 8)])
    counts = np.zeros(len(keys), dtype=np.uint16)
    found = [np.zeros(0, dtype=np.intp)]
    pending = [(np.arange(len(keys)), histories, tuning.RAYS_IN_THE_FIRST_TABLE)]
    while pending:
        alive, rest, size = pending.pop()
        if not len(alive) or not rest.shape[1]:
            found.append(alive)
            continue
        is_large = min(len(alive), rest.shape[1]) > tuning.FEWEST_SPLIT_UNIONS
        if size == tuning.MOST_RAYS_IN_A_TABLE and is_large:
            own = unions.take(alive, axis=1)
            gains = (1 - bit_shares(own)) * bit_shares(rest)
            if gains.max() > tuning.LEAST_GAIN_OF_A_SPLIT:
                bit = int(gains.argmax())
                has_it = has_bit(own, bit)
                pending.append((alive[has_it], rest, size))
                pending.append((alive[~has_it], rest.compress(~has_bit(rest, bit), axis=1), size))
                continue
        counts[alive] += _contained(keys.take(alive, axis=0), rest[:, :size])
        next_size = min(4 * size, tuning.MOST_RAYS_IN_A_TABLE)
        pending.append((alive[counts[alive] <= 2], rest[:, size:], next_size))
    return np.sort(np.concatenate(found))


def _contained(keys: NDArray[np.uint8], histories: Histories) -> NDArray[np.uint16]:
    """For each union, given as bytes, the number of these histories within it."""
    tables, counts = _fitting(histories, keys.shape[1]), np.zeros(len(keys), dtype=np.uint16)
    for part in chunks(len(keys), 8 * tables.shape[2]):
        own = keys[part].T.astype(np.intp)
        within = tables[0].take(own[0], axis=0)
        for table, key in zip(tables[1:], own[1:], strict=True):
            within &= table.take(key, axis=0)
        counts[part] = np.bitwise_count(within).sum(axis=1, dtype=np.uint16)
    return counts


def _fitting(histories: Histories, width: int) -> NDArray[np.uint64]:
    """For each of `width` bytes and each value, a bit for every history that fits within it there.

    With these tables 64 histories are tried at once (the method of four Russians).
    """
    missing = _missing(histories, 8 * width)
    padded = np.zeros((8 * width + 1, -(-len(missing) // 64) * 64), dtype=np.uint8)
    padded[:-1, : len(missing)], padded[-1, : len(missing)] = missing.T, 1
    columns = np.packbits(padded, axis=1).view(np.uint64)
    tables = np.empty((width, 256, columns.shape[1]), dtype=np.uint64)
    tables[:, 255] = columns[-1]
    for bit in range(8):
        low = 256 - (1 << bit)
        np.bitwise_and(tables[:, low:], columns[bit:-1:8, None], out=tables[:, 2 * low - 256 : low])
    return tables


def _missing(histories: Histories, bits: int) -> NDArray[np.uint8]:
    return np.unpackbits(octets(~histories), axis=1, count=bits, bitorder="little")


def _pairs_one_apart(histories: Histories, above: Indices, below: Indices, bits: int) -> Pairs:
    """For histories of one size within `bits` bits, the pairs whose union has one more member.

    Each history is listed with each of its missing bits added, and equal entries are matched.
    """
    weights = scrambled(np.arange(bits))
    keys = []
    for side in (above, below):
        missing = np.flatnonzero(_missing(histories.take(side, axis=1), bits))
        terms = weights[missing % bits].reshape(len(side), -1)
        keys.append((terms.sum(axis=1, keepdims=True) - terms).ravel())
    # A table of the keys' high bits rules out most of those that have no match.
    shift = np.uint64(61 - len(keys[0]).bit_length())
    is_taken = np.zeros(1 << 64 - int(shift), dtype=bool)
    is_taken[(keys[0] >> shift).astype(np.intp)] = True
    likely = np.flatnonzero(is_taken[(keys[1] >> shift).astype(np.intp)])
    merged = np.concatenate([keys[0], keys[1][likely]])
    order = np.argsort(merged)
    merged, firsts, seconds = merged[order], [above[:0]], [below[:0]]
    # Only a collision of hashes makes a run of more than two equal keys.
    for gap in count(1):
        if not len(equal := np.flatnonzero(merged[gap:] == merged[:-gap])):
            break
        low, high = np.sort([order[equal], order[equal + gap]], axis=0)
        is_across = (low < len(keys[0])) & (high >= len(keys[0]))
        firsts.append(above[low[is_across] // terms.shape[1]])
        seconds.append(below[likely[high[is_across] - len(keys[0])] // terms.shape[1]])
    first, second = np.divmod(
        np.unique(np.concatenate(firsts) * histories.shape[1] + np.concatenate(seconds)),
        histories.shape[1],
    )
    is_near = sizes(histories[:, second] & ~histories[:, first]) == 1
    return first[is_near], second[is_near]
