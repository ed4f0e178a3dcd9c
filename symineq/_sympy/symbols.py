"""Symbols: their order, and arguments that name them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symineq._sympy.quantifiers import Quantifier
from symineq.errors import InputError, NonlinearError

Symbols: TypeAlias = sp.Expr | Iterable[sp.Expr]


def is_symbol(candidate: object) -> bool:
    """A `Symbol`, or an entry such as ``c[1]`` of an `IndexedBase`."""
    return isinstance(candidate, sp.Symbol | sp.Indexed)


def symbols_in(expression: sp.Basic) -> set[sp.Expr]:
    if is_symbol(expression):
        return {expression}
    if isinstance(expression, Quantifier):
        return symbols_in(expression.formula).difference(expression.variables)
    if hasattr(expression, "bound_symbols"):
        return set(expression.free_symbols)
    return set().union(*[symbols_in(part) for part in expression.args])


def binds_symbols(expression: sp.Basic) -> bool:
    """Whether a symbol in it may stand for more than one value, as in a sum or a derivative."""
    return hasattr(expression, "bound_symbols") or isinstance(expression, sp.Derivative)


def require_no_index(symbols: Iterable[sp.Expr], variables: Iterable[sp.Expr]) -> None:
    """``c[i]`` is one symbol only for as long as `i` stays fixed."""
    entries = [symbol for symbol in symbols if isinstance(symbol, sp.Indexed)]
    named = set(variables) if entries else set()
    for entry in entries:
        if indices := named.intersection(symbols_in(sp.Tuple(*entry.indices))):
            raise NonlinearError(f"{entry} is not linear in its index {min(indices, key=str)}")


def name_of(term: sp.Expr) -> str:
    return str(term.name) if type(term) is sp.Symbol else str(term)


@lru_cache(maxsize=1 << 16)
def natural_key(term: sp.Expr) -> tuple[bool, list[tuple[int, str]], int]:
    """Symbols before other terms, then by name with digits read as numbers: x2 before x10."""
    pieces = re.split(r"(\d+)", name_of(term))
    name = [(len(piece) if position % 2 else 0, piece) for position, piece in enumerate(pieces)]
    return not is_symbol(term), name, getattr(term, "dummy_index", 0)


def symbol_list(argument: Symbols, role: str) -> tuple[sp.Expr, ...]:
    """One symbol or an iterable of them, without repeats. A set is put in natural order."""
    is_many = isinstance(argument, Iterable) and not isinstance(argument, str)
    items: list[sp.Expr] = list(argument) if is_many and not is_symbol(argument) else [argument]
    for item in items:
        if not is_symbol(item):
            raise InputError(f"{role} must be SymPy symbols, and {item!r} is not one")
    if isinstance(argument, set | frozenset):
        items.sort(key=natural_key)
    return tuple(dict.fromkeys(items))


def require_distinct_names(symbols: Iterable[sp.Expr]) -> None:
    """Two symbols of one name are nearly always a slip, and would print as the same."""
    seen: dict[str, sp.Expr] = {}
    for symbol in symbols:
        if not isinstance(symbol, sp.Dummy) and seen.setdefault(name_of(symbol), symbol) != symbol:
            raise InputError(
                f"two different symbols are named {symbol}: "
                f"{sp.srepr(seen[name_of(symbol)])} and {sp.srepr(symbol)}"
            )


def numbered_symbols(count: int) -> tuple[sp.Symbol, ...]:
    return tuple(sp.Symbol(f"x{index}") for index in range(1, count + 1))
