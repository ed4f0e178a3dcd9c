"""A fault planted in the parametric engine raises, and never comes back as an answer."""

from unittest.mock import patch

import pytest
from sympy import Eq, sqrt
from sympy.abc import a, b, x, y, z

import symineq as si
from symineq._parametric import case_tree, cofactors, nested_bounds
from symineq._parametric.signs.conditions import VANISHING
from symineq._runtime import tuning


def fault_is_caught():
    return pytest.raises(si.SymineqError, match="fault in symineq")


@pytest.mark.parametrize("bound", [1, sqrt(2)])
def test_a_sum_that_no_longer_cancels(bound):
    """At a = 0 the common factor of some cofactors vanishes, and there is a solution."""
    constraints = [a * x + y < -bound, -a * x + y - z < a, Eq(a * x - b * y - z, -a), a * y <= b]
    with patch.object(tuning, "FEW_SPLITS", 0):
        right = si.eliminate(constraints, [x, y, z])
        assert right.stats["method"] == "cofactors"
        assert si.check(right.subs({a: 0, b: 4}))
        with patch.object(cofactors, "_cancelling", lambda *_: {}), fault_is_caught():
            si.eliminate(constraints, [x, y, z])


@pytest.mark.parametrize("call", [si.eliminate, si.solve, lambda rows, v: si.maximize(v, rows, v)])
def test_a_lost_branch_where_a_pivot_vanishes(call):
    children = case_tree.CaseSplitter._children

    def without_zero(self, branch, factor, signed):
        found = children(self, branch, factor, signed)
        return [child for child in found if child.decisions[factor] != VANISHING]

    constraints = [(7 * a - 11 * b + 3) * x >= 0, x >= 1, x <= 2]
    with patch.object(case_tree.CaseSplitter, "_children", without_zero), fault_is_caught():
        call(constraints, x)


def test_a_lost_bound():
    def only_first(items, *_):
        return items[:1]

    with patch.object(nested_bounds, "irredundant", only_first), fault_is_caught():
        si.solve([(a**2 + 1) * x >= 1, x <= 5 + b**2], x)
