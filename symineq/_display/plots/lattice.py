"""The integer points of a region, each tested exactly."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod

import sympy as sp
from flint import fmpq

from symineq._display.plots.scene import Mark, Shape
from symineq._display.plots.signs import Cubes, require_known_functions
from symineq._display.plots.window import Window, rational
from symineq._linalg.rows import holds
from symineq._model.linear import Linear
from symineq._runtime.limits import checkpoint
from symineq._sympy.constants import sign_of_constant
from symineq._sympy.forms import from_relational
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError

# Beyond this many, the dots run together.
_MOST_POINTS = 40_000


def lattice_shape(cubes: Cubes, symbols: Sequence[sp.Expr], window: Window) -> Shape:
    """Axes of the window beyond the symbols stay at zero."""
    ends = [(int(low.ceil()), int(high.floor()) + 1) for low, high in window[: len(symbols)]]
    if prod(stop - start for start, stop in ends) > _MOST_POINTS:
        raise InputError(
            f"the picture would span over {_MOST_POINTS} integer points: give narrower limits"
        )
    tests = [[(from_relational(r), r.rel_op == "!=") for r in cube] for cube in cubes]

    @cache
    def value(term: sp.Expr, point: tuple[int, ...]) -> fmpq | sp.Expr | None:
        """An irrational value stays a SymPy number. None means that there is no real value."""
        if term in symbols:
            return fmpq(point[symbols.index(term)])
        require_known_functions(term)
        number = term.xreplace(dict(zip(symbols, map(sp.Integer, point), strict=True)))
        if number is sp.nan or number.is_real is False:
            return None
        return rational(number) if number.is_Number else number

    def satisfies(point: tuple[int, ...], row: Linear, is_denied: bool) -> bool:
        slack, irrational = row.bound, []
        for term, coefficient in row.terms.items():
            if (number := value(term, point)) is None:
                return False
            if isinstance(number, fmpq):
                slack -= coefficient * number
            else:
                irrational.append(to_sympy(coefficient) * number)
        if irrational:
            slack = sign_of_constant(to_sympy(slack) - sp.Add(*irrational))
        return holds(slack, row.relation) != is_denied

    def has(point: tuple[int, ...]) -> bool:
        checkpoint()
        return any(all(satisfies(point, *test) for test in cube) for cube in tests)

    rest = (0.0,) * (len(window) - len(symbols))
    points = filter(has, product(*[range(*pair) for pair in ends]))
    return Shape(points=[Mark([(*map(float, point), *rest)]) for point in points])
