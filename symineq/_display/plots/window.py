"""The box that a picture shows."""

from collections.abc import Mapping, Sequence

import sympy as sp
from flint import fmpq

from symineq._linalg.generators import Vector
from symineq._sympy.constants import bounds_of
from symineq._sympy.numbers import exact
from symineq.errors import InputError

Span = tuple[fmpq, fmpq]
Window = list[Span]

_LARGEST = 10**150
_MOST_MAGNIFIED = 10**12


def rational(value: object) -> fmpq:
    """Exact, except that a constant such as ``sqrt(2)`` is rounded far below a pixel."""
    if isinstance(value, sp.Expr) and value.is_number and not value.is_Number:
        if (enclosure := bounds_of(value)) is None:
            raise InputError(f"{value} cannot be evaluated as a real number")
        return enclosure[0]
    return fmpq(exact(value))


def read_limits(limits: object, symbols: Sequence[sp.Expr]) -> dict[int, Span]:
    if limits is None:
        return {}
    if not isinstance(limits, Mapping):
        raise InputError("limits must map symbols to pairs, as in {x: (0, 5)}")
    spans = {}
    for symbol, pair in limits.items():
        if symbol not in symbols:
            raise InputError(f"limits: {symbol!r} is not one of the axes {tuple(symbols)}")
        try:
            low, high = pair
        except (TypeError, ValueError):
            raise InputError(f"the limits of {symbol} must be a pair, not {pair!r}") from None
        if rational(low) >= rational(high):
            raise InputError(f"the limits of {symbol} must rise from low to high, not {pair!r}")
        spans[symbols.index(symbol)] = rational(low), rational(high)
    return spans


def window_around(
    landmarks: Sequence[Vector], rays: Sequence[Vector], width: int, limits: Mapping[int, Span]
) -> Window:
    """Every landmark with a margin, and more room on each side that a ray points to."""
    columns = [[fmpq(point[axis]) for point in landmarks] or [fmpq(0)] for axis in range(width)]
    sizes = [max(column) - min(column) for column in columns]
    window = []
    for axis, column in enumerate(columns):
        size = sizes[axis] or max(sizes) or max(fmpq(4), abs(column[0]) / 10)
        below, above = (
            size * 3 / 4 if any(sign * ray[axis] > 0 for ray in rays) else size / 8
            for sign in (-1, 1)
        )
        low, high = limits.get(axis, (min(column) - below, max(column) + above))
        reach = max(abs(low), abs(high))
        if not fmpq(1, _LARGEST) < reach < _LARGEST or reach > (high - low) * _MOST_MAGNIFIED:
            raise InputError(
                "a picture is drawn in floats, and floats cannot show numbers this large, small or "
                "close together: shift or scale the symbols"
            )
        window.append((low, high))
    return window
