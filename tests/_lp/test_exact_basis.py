"""Every basis of small programs, against Cramer's rule in fractions."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

from symineq._linalg.rows import Row
from symineq._lp.exact_basis import UNUSED, combinations_of, examine, vertices_of
from symineq._lp.model import Model

WIDTH = 3


def determinant(matrix):
    if not matrix:
        return 1
    minors = ([row[:j] + row[j + 1 :] for row in matrix[1:]] for j in range(len(matrix)))
    return sum((-1) ** j * matrix[0][j] * determinant(minor) for j, minor in enumerate(minors))


def weights_for(vectors, target):
    """The y with ``y @ vectors = target``, or None if the vectors are dependent."""
    if not (divisor := determinant(vectors)):
        return None
    replaced = ([*vectors[:k], target, *vectors[k + 1 :]] for k in range(len(vectors)))
    return [Fraction(determinant(matrix), divisor) for matrix in replaced]


def dot(first, second):
    return sum(left * right for left, right in zip(first, second, strict=False))


def terms(values):
    return tuple((column, value) for column, value in enumerate(values[:WIDTH]) if value)


def bases():
    """Rows ``(a, b)``, a target, a basis, and its vertex and weights if it is not singular."""
    for seed in range(60):
        random = Random(seed)
        *rows, target = [
            [random.randint(-2, 2) for _ in range(WIDTH)] + [random.randint(0, 4)] for _ in range(7)
        ]
        for basis in combinations(range(len(rows)), WIDTH):
            *columns, bounds = map(list, zip(*[rows[k] for k in basis], strict=True))
            weights = weights_for([rows[k][:-1] for k in basis], target[:-1])
            yield rows, target, basis, weights_for(columns, bounds), weights


def test_a_sparse_basis():
    seen = Counter()
    for rows, target, basis, vertex, weights in bases():
        model = Model([Row(terms(row), row[-1]) for row in rows])
        if len(model.variables) < len(rows) or len(model.columns) < WIDTH or not terms(target):
            continue
        variables = [model.variable_of[k] for k in basis]
        nonbasic = {v: (model.upper.get(v) or model.lower[v]).value for v in variables}
        found = examine(model, nonbasic, terms(target))
        if vertex is None:
            assert found is None
            seen["singular"] += 1
            continue
        assert [Fraction(str(found.values[column])) for column in range(WIDTH)] == vertex
        assert bool(found.primal_excess) == any(dot(row, vertex) > row[-1] for row in rows)
        assert bool(found.dual_excess) == (min(weights) < 0)
        if not found.dual_excess:
            multipliers = model.multipliers(found.weights)
            assert [Fraction(str(multipliers.get(k, 0))) for k in basis] == weights
        seen[bool(found.primal_excess), bool(found.dual_excess)] += 1
    assert len(seen) == 5


def test_a_dense_basis():
    seen = Counter()
    for rows, target, basis, vertex, weights in bases():
        (vector,), (proof,) = vertices_of(rows, [basis]), combinations_of(rows, [target], [[basis]])
        if vertex is None:
            assert vector is None or (any(vector) and not any(dot(rows[k], vector) for k in basis))
            assert proof is None
            seen["singular"] += 1
            continue
        assert [Fraction(-value, vector[-1]) for value in vector[:-1]] == vertex
        slack = target[-1] - dot(target, vertex)
        assert (proof is not None) == (min(weights) >= 0 and slack >= 0)
        if proof is not None:
            assert proof.has_slack == (slack > 0)
            assert set(proof.weights) == {k for k, w in zip(basis, weights, strict=True) if w}
            scales = {proof.weights[k] / w for k, w in zip(basis, weights, strict=True) if w}
            assert len(scales) <= 1 and all(scale > 0 for scale in scales)
        seen[proof and proof.has_slack] += 1
    assert len(seen) == 4


def test_partial_bases_are_tried_in_turn():
    rows = [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
    short, enough = [0, UNUSED, UNUSED], [0, UNUSED, 1]
    targets = [[1, 1, 0, 2], [1, 1, 0, 2], [1, 1, 0, 1]]
    proofs = combinations_of(rows, targets, [[short, enough], [short], [enough]])
    assert proofs == [({0: 1, 1: 1}, False), None, None]
