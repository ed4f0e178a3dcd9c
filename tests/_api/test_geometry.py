from random import Random

import oracle
import pytest
import sympy as sp
from sympy import Eq
from sympy.abc import x, y
from systems import CHANDRU_RAO_CONE, CHANDRU_RAO_FLAT, SYMBOLS, degenerate_system, generic_system

import symineq as si

x1, x2 = SYMBOLS[:2]


def test_chandru_rao_implicit_equalities():
    assert si.implicit_equalities(CHANDRU_RAO_FLAT) == (1, 2, 3)
    assert si.affine_hull(CHANDRU_RAO_FLAT).constraints == (Eq(x1, 1), Eq(x2, 1))
    assert si.dimension(CHANDRU_RAO_FLAT) == 1


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (CHANDRU_RAO_CONE, True),
        (CHANDRU_RAO_FLAT, False),
        ([], True),
        ([Eq(x, y), x > 0], True),
        ([Eq(x, 1), x > 0], False),
        ([Eq(x, y), Eq(2 * x, 2 * y)], False),
    ],
)
def test_strong_solvability(constraints, expected):
    assert si.is_strongly_solvable(constraints) is expected


@pytest.mark.parametrize("seed", range(4))
def test_derivation_and_linear_programs_agree_with_z3(seed):
    random = Random(seed)
    for _ in range(40):
        constraints = degenerate_system(random, SYMBOLS[:4])
        equations = [Eq(*c.args, evaluate=False) for c in constraints]
        tight = [i for i, equation in enumerate(equations) if oracle.implies(constraints, equation)]
        expected = tuple(i for i in tight if not isinstance(constraints[i], Eq))
        for method in ("auto", "fourier", "lp"):
            assert si.implicit_equalities(constraints, method=method) == expected
        if not oracle.feasible(constraints):
            assert si.dimension(constraints) == -1
            continue
        assert oracle.equivalent(si.affine_hull(constraints), [equations[i] for i in tight])
        symbols = si.System(constraints).symbols
        normals = sp.Matrix([[constraints[i].lhs.coeff(s) for s in symbols] for i in tight])
        assert si.dimension(constraints) == len(symbols) - normals.rank()


def test_a_swelling_elimination_gives_way_to_linear_programs():
    constraints = [*generic_system(Random(0), SYMBOLS, 60), x1 <= x2, x2 <= 0, x1 >= 0]
    assert si.implicit_equalities(constraints) == (60, 61, 62)
