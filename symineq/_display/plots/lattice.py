"""The integer points of a region, each tested exactly."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod

import sympy as sp
from flint import fmpq

from symineq._display.plots.scene import Mark, Shape
from symineq._display.plots.signs import Cubes
from symineq._display.plots.window import Window, rational
from symineq._linalg.rows import holds
from symineq._runtime.limits import checkpoint
from symineq._sympy.forms import from_relational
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
    def value(term: sp.Expr, point: tuple[int, ...]) -> fmpq | None:
        if term in symbols:
            return fmpq(point[symbols.index(term)])
        number = term.xreplace(dict(zip(symbols, map(sp.Integer, point), strict=True)))
        return rational(number) if number.is_real else None

    def has(point: tuple[int, ...]) -> bool:
        checkpoint()
        for cube in tests:
            for (terms, bound, relation), is_denied in cube:
                parts = [c * v for t, c in terms.items() if (v := value(t, point)) is not None]
                if len(parts) < len(terms) or holds(bound - sum(parts), relation) == is_denied:
                    break
            else:
                return True
        return False

    rest = (0.0,) * (len(window) - len(symbols))
    points = filter(has, product(*[range(*pair) for pair in ends]))
    return Shape(points=[Mark([(*map(float, point), *rest)]) for point in points])
