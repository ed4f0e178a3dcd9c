"""The shared loops, on sets of numbers, where brute force knows the answer."""

from itertools import combinations
from random import Random

from symineq._model.simplify import irredundant, merged


def test_irredundant_keeps_the_union_and_nothing_spare():
    dropped = 0
    for random in map(Random, range(200)):
        sets = [set(random.sample(range(8), random.randint(1, 4))) for _ in range(5)]
        kept = irredundant(sets, lambda item, others: item <= set().union(*others), len)
        assert set().union(*kept) == set().union(*sets)
        assert all(item - set().union(*[o for o in kept if o is not item]) for item in kept)
        dropped += len(sets) - len(kept)
    assert dropped > 200


def test_merged_joins_until_no_pair_will():
    def join(first, second):
        return (min(first + second), max(first + second)) if set(first) & set(second) else None

    joins = 0
    for random in map(Random, range(200)):
        steps = [(k, k + 1) for k in random.sample(range(10), 6)]
        spans = merged([[step] for step in steps], join)
        assert {k for low, high in spans for k in range(low, high)} == {k for k, _ in steps}
        assert not any(join(*pair) for pair in combinations(spans, 2))
        joins += len(steps) - len(spans)
    assert joins > 200
