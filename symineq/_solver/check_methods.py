"""The methods of `check`, on rows."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from symineq._linalg.rows import Row
from symineq._lp.classical.b_rule import least_index
from symineq._lp.classical.dictionary import solve_free
from symineq._lp.classical.general import find_point_of_equations, find_point_with
from symineq._lp.classical.goldstein_cheney import solve_by_descent
from symineq._lp.classical.lexicographic import lexicographic
from symineq._lp.feasibility import Feasibility, find_point

Method = Literal[
    "auto", "simplex", "fourier", "b_rule", "lexicographic_simplex", "goldstein_cheney", "gauss"
]


def _by_elimination(rows: Sequence[Row]) -> Feasibility:
    from symineq._polyhedra.optimum import find_point_by_elimination

    return find_point_by_elimination(rows)


DECIDERS: dict[Method, Callable[[Sequence[Row]], Feasibility]] = {
    "auto": find_point,
    "simplex": partial(find_point, guided=False),
    "fourier": _by_elimination,
    "b_rule": partial(find_point_with, partial(solve_free, rule=least_index)),
    "lexicographic_simplex": partial(find_point_with, partial(solve_free, rule=lexicographic)),
    "goldstein_cheney": partial(find_point_with, solve_by_descent),
    "gauss": find_point_of_equations,
}
