"""What can be a variable besides a symbol: an entry of an array, or a value of a function."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from symineq.errors import InputError

Member = tuple[Hashable, tuple[sp.Expr, ...]]
"""A family of numbers, such as an array or a function, and the place of one number in it."""


def entry_of(candidate: object) -> Member | None:
    """For an entry of an `IndexedBase` or a `MatrixSymbol`: that array, and the indices."""
    is_element = isinstance(candidate, MatrixElement) and candidate.parent.is_symbol
    if isinstance(candidate, sp.Indexed) or is_element:
        array, *indices = candidate.args  # type: ignore[attr-defined]
        return array, tuple(indices)
    return None


def from_the_start(candidate: Any) -> Any:
    """An entry of a matrix that is counted from the end, as ``x[-1]`` is, under its usual name."""
    if not (isinstance(candidate, MatrixElement) and candidate.parent.is_symbol):
        return candidate
    places = tuple(
        index + size if index.is_Integer and index < 0 else index
        for index, size in zip(candidate.args[1:], candidate.parent.shape, strict=True)
    )
    return candidate if places == candidate.args[1:] else candidate.parent[places]


def call_of(candidate: Any) -> Member | None:
    """For a value of an undefined function or of a derivative of one: which, and the arguments.

    At a point, a function and its derivatives can take any values independently. So the family is
    the function together with how often it is differentiated in each argument.
    """
    if isinstance(candidate, AppliedUndef):
        return (candidate.func, (0,) * len(candidate.args)), candidate.args
    if isinstance(candidate, sp.Subs) and (inner := call_of(candidate.expr)):
        point = dict(zip(candidate.variables, candidate.point, strict=True))
        is_plain = all(place in point or not place.has(*point) for place in inner[1])
        return (inner[0], tuple(point.get(p, p) for p in inner[1])) if is_plain else None
    if not (isinstance(candidate, sp.Derivative) and isinstance(candidate.expr, AppliedUndef)):
        return None
    places, orders = candidate.expr.args, [0] * len(candidate.expr.args)
    for variable, count in candidate.variable_count:
        if [place for place in places if place.has(variable)] != [variable] or not count.is_Integer:
            return None
        orders[places.index(variable)] += int(count)
    return (candidate.expr.func, tuple(orders)), places


def is_unknown(candidate: object) -> bool:
    """Whether it can be a variable."""
    return isinstance(candidate, sp.Symbol | sp.Idx) or bool(
        entry_of(candidate) or call_of(candidate)
    )


def is_array(candidate: object) -> bool:
    return isinstance(candidate, sp.MatrixBase | sp.MatrixExpr | sp.NDimArray)


def flattened(argument: Any) -> Iterator[Any]:
    """The items of nested sequences, and the entries of matrices and arrays, row by row."""
    if isinstance(argument, sp.IndexedBase):
        yield from (argument[at] for at in product(*map(range, shape_of(argument))))
    elif isinstance(argument, sp.MatrixBase):
        yield from argument.flat()
    elif isinstance(argument, sp.MatrixExpr):
        shape_of(argument)
        yield from argument.as_explicit()
    elif isinstance(argument, Iterable) and not isinstance(argument, str | bytes):
        for item in argument:
            yield from [item] if isinstance(item, sp.Symbol) else flattened(item)
    else:
        yield argument


def shape_of(array: Any) -> tuple[int, ...]:
    if array.shape is None or not all(isinstance(size, int | sp.Integer) for size in array.shape):
        raise InputError(f"{array} has no entries to list, since its shape is not given in numbers")
    return tuple(map(int, array.shape))
