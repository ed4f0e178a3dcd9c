"""What every projection must satisfy. The tests and the long campaign share it."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import oracle
import sympy as sp
from systems import SYMBOLS, degenerate_system

import symineq as si

# Thresholds that send even tiny systems down the paths that large ones take.
PATHS = {
    "default": {},
    "pruned": {
        "_runtime.tuning.TEXTBOOK_ROWS": 0,
        "_runtime.tuning.MOST_ROWS_PRUNED_EXACTLY": 0,
        "_runtime.tuning.NEVER_PRUNED_BELOW": 0,
        "_runtime.tuning.GROWTH_BETWEEN_PRUNINGS": 0,
        "_polyhedra.derivation._READABLE": 0,
    },
    "sparse": {
        "_runtime.tuning.TEXTBOOK_ROWS": 0,
        "_runtime.tuning.MOST_DENSE_COLUMNS": 0,
        "_runtime.tuning.NEIGHBOURHOOD_RATIO": 0,
        "_runtime.tuning.HIGHS_ABOVE": -1,
    },
}


@contextmanager
def path(name):
    with ExitStack() as stack:
        for target, value in PATHS[name].items():
            stack.enter_context(patch(f"symineq.{target}", value))
        yield


def assert_multipliers_add_up(projection, constraints):
    for index, conclusion in enumerate(projection.constraints):
        weights = projection.multipliers(index)
        total = sp.Add(*[w * oracle.excess(constraints[label]) for label, w in weights.items()])
        assert all(w > 0 or isinstance(constraints[label], sp.Eq) for label, w in weights.items())
        if conclusion is sp.false:
            assert total.is_Rational
        else:
            assert total == oracle.excess(conclusion)


def check_random_projection(random):
    symbols = SYMBOLS[: random.randint(2, 5)]
    constraints = degenerate_system(random, symbols)
    variables = random.sample(symbols, random.randint(0, min(3, len(symbols))))
    projection = si.eliminate(constraints, variables)
    assert oracle.equivalent(projection.constraints, oracle.shadow(constraints, variables))
    assert projection.is_empty == (not oracle.feasible(constraints))
    assert projection.is_empty or oracle.is_minimal(projection.constraints)
    for name in PATHS:
        shuffled = random.sample(constraints, len(constraints))
        order = random.sample(variables, len(variables)) if name != "sparse" else None
        with path(name):
            other = si.eliminate(shuffled, variables, order=order, method="fourier")
        assert other.constraints == projection.constraints
        assert si.verify(other.certificate)
        assert_multipliers_add_up(other, shuffled)
    hull = si.eliminate(constraints, variables, method="hull")
    assert hull.constraints == projection.constraints
    assert si.verify(hull.certificate)
