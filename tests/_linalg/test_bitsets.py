"""The pair filter against the same rules by brute force."""

from itertools import product
from random import Random

import numpy as np
import pytest

from symineq._linalg import bitsets
from symineq._runtime import tuning


def packed(sets, bits):
    numbers = [sum(1 << bit for bit in members) for members in sets]
    words = [[number >> start & (2**64 - 1) for number in numbers] for start in range(0, bits, 64)]
    return np.array(words, dtype=np.uint64)


def by_brute_force(sets, above, below, limit):
    """Also the number of pairs that the subset rule alone removes."""
    masks = [sum(1 << bit for bit in members) for members in sets]
    small = [(p, q) for p, q in product(above, below) if (masks[p] | masks[q]).bit_count() <= limit]
    kept = []
    for p, q in small:
        own, joint = p if len(above) <= len(below) else q, masks[p] | masks[q]
        unions = {masks[own] | other for k, other in enumerate(masks) if k != own}
        if not any(union | joint == joint for union in unions - {joint}):
            kept.append((p, q))
    return sorted(kept), len(small) - len(kept)


@pytest.mark.parametrize("chunk", [50, tuning.CHUNK_ENTRIES])
@pytest.mark.parametrize(
    ("bits", "shared", "is_split", "words"),
    [
        (20, 0, False, 1),
        (64, 40, False, 1),
        (65, 0, False, 2),
        (150, 40, False, 3),
        (300, 0, False, 5),
        # Unions of more than 255 bits, which overflow a count kept in one byte.
        (320, 280, True, 5),
        # Compressed into fewer words.
        (190, 100, False, 1),
        (640, 400, False, 1),
    ],
)
def test_minimal_pairs(bits, shared, is_split, words, chunk, monkeypatch):
    widths, neighbours = set(), bitsets._neighbours

    def counted(histories, *arguments):
        widths.add(len(histories))
        return neighbours(histories, *arguments)

    monkeypatch.setattr(bitsets, "_neighbours", counted)
    monkeypatch.setattr(tuning, "CHUNK_ENTRIES", chunk)
    monkeypatch.setattr(tuning, "FEWEST_SPREAD_PAIRS", chunk)
    if words > 1:
        monkeypatch.setattr(tuning, "FEWEST_COMPRESSED_ROWS", 1000)
    is_tree = chunk == 50
    if is_tree:
        for name in ("FEWEST_FILTERED_PAIRS", "PAIRS_IN_A_GROUP"):
            monkeypatch.setattr(tuning, name, 0)
    kept = by_subset = by_size = 0
    for seed in range(6):
        random = Random(seed)
        order = random.sample(range(bits), bits)
        common, varying = set(order[:shared]), order[shared : shared + 16]
        sets = [common | set(random.sample(varying, random.randint(2, 4))) for _ in range(70)]
        above, below = list(range(20)), list(range(20, 50))
        if is_split:
            # With one row that lacks them, the common bits cannot be left out.
            sets[0] = set(varying[:2])
        if seed % 2:
            above, below = below, above
        limit = shared + random.randint(4, 7)
        first, second = bitsets.minimal_pairs(
            packed(sets, bits), np.array(above), np.array(below), limit
        )
        expected, removed = by_brute_force(sets, above, below, limit)
        assert sorted(zip(first.tolist(), second.tolist(), strict=True)) == expected
        kept, by_subset = kept + len(expected), by_subset + removed
        by_size += len(above) * len(below) - len(expected) - removed
    assert is_tree or widths == {words}
    assert min(kept, by_subset, by_size) > 20


@pytest.mark.parametrize("count", [3, 200])
def test_a_side_with_no_rows(count):
    none = np.arange(0)
    for sides in [(none, np.arange(count)), (np.arange(count), none)]:
        pairs = bitsets.minimal_pairs(bitsets.singletons(count), *sides, 2)
        assert [len(side) for side in pairs] == [0, 0]


def test_histories_after_a_step():
    kept, first, second = np.array([64]), np.array([0, 63]), np.array([129, 1])
    histories = bitsets.histories_after_step(bitsets.singletons(130), kept, first, second)
    assert np.array_equal(histories, packed([{64}, {0, 129}, {1, 63}], 130))
    assert bitsets.sizes(histories).tolist() == [1, 2, 2]
