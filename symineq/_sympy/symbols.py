"""Symbols: their order, and arguments that name them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symineq._runtime.limits import checkpoint
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.quantifiers import Quantifier
from symineq._sympy.unknowns import call_of, entry_of, flattened, from_the_start, is_unknown
from symineq.errors import InputError, NonlinearError

Symbols: TypeAlias = sp.Expr | str | Iterable[sp.Expr | str]

_NAMES_LISTED = 12


def is_symbol(candidate: object) -> bool:
    """A `Symbol`, an `Idx`, or an entry such as ``c[1]`` or ``A[0, 1]``."""
    return isinstance(candidate, sp.Symbol | sp.Idx) or entry_of(candidate) is not None


def symbols_in(expression: sp.Basic) -> set[sp.Expr]:
    """The free ones. Bound indices are not among them, nor the names of arrays."""
    if isinstance(expression, sp.Idx):
        return {expression}.union(*map(symbols_in, expression.args[1:]))
    if is_symbol(expression):
        return {expression}
    if isinstance(expression, Quantifier):
        return symbols_in(expression.formula).difference(expression.variables)
    if isinstance(expression, sp.IndexedBase):
        return set()
    checkpoint()
    inner = set().union(*[symbols_in(part) for part in expression.args])
    if not binds_symbols(expression):
        return inner
    free = expression.free_symbols | (inner - bound_in(expression))
    return {
        symbol
        for symbol in inner
        if _indices(symbol) <= free and (entry_of(symbol) or symbol in free)
    }


def binds_symbols(expression: sp.Basic) -> bool:
    """Whether its class has its own idea of which symbols are free, as a sum or a limit has."""
    is_random = (type(expression).__module__ or "").startswith("sympy.stats")
    owner = next(cls for cls in type(expression).__mro__ if "free_symbols" in vars(cls))
    return owner is not sp.Basic and not is_random


def bound_in(expression: sp.Basic) -> set[sp.Expr]:
    """The symbols that it binds. The same symbol may also be free, as in the limits of a sum."""
    if not binds_symbols(expression) or is_symbol(expression):
        return set()
    if hasattr(expression, "bound_symbols"):
        return set(expression.bound_symbols)
    return expression.atoms(sp.Symbol) - expression.free_symbols


def _indices(symbol: sp.Expr) -> set[sp.Expr]:
    entry = entry_of(symbol)
    return set().union(*map(symbols_in, entry[1] if entry else ()))


def require_no_index(symbols: Iterable[sp.Expr], variables: Iterable[sp.Expr]) -> None:
    """``c[i]``, or an `Idx` that runs to `i`, is one symbol only while `i` stays fixed."""
    entries = [symbol for symbol in symbols if not symbol.is_Symbol]
    named = set(variables) if entries else set()
    for entry in entries:
        if call_of(entry) and entry not in named and (inner := named & symbols_in(entry)):
            raise NonlinearError(f"{entry} is not linear in its argument {min(inner, key=str)}")
        if entry not in named and (ends := named.intersection(symbols_in(entry))):
            raise NonlinearError(f"the range of {entry} depends on {min(ends, key=str)}")
        if indices := named.intersection(_indices(entry)):
            raise NonlinearError(f"{entry} is not linear in its index {min(indices, key=str)}")


def may_coincide(symbols: Iterable[sp.Expr]) -> bool:
    """Whether some are entries or calls at symbolic places, and so perhaps the same number."""
    others = [symbol for symbol in symbols if not symbol.is_Symbol]
    return any(symbols_in(other) if call_of(other) else _indices(other) for other in others)


def name_of(term: sp.Expr) -> str:
    return str(term.name) if type(term) is sp.Symbol else str(term)


@lru_cache(maxsize=1 << 16)
def natural_key(term: sp.Expr) -> tuple[bool, list[tuple[int, str]], int]:
    """Symbols before other terms, then by name with digits read as numbers: x2 before x10."""
    text = name_of(term)
    if isinstance(term, sp.Derivative) and call_of(term):
        # A derivative follows its function.
        text = name_of(term.expr) + "'" * int(term.derivative_count) + text
    pieces = re.split(r"(\d+)", text)
    name = [(len(piece) if position % 2 else 0, piece) for position, piece in enumerate(pieces)]
    return not is_symbol(term), name, getattr(term, "dummy_index", 0)


def symbol_list(argument: Symbols, role: str, known: Iterable[sp.Expr] = ()) -> tuple[sp.Expr, ...]:
    """Symbols, matrices of them, or names of `known` ones, without repeats.

    A set is put in natural order.
    """
    items = list(flattened(argument))
    if any(isinstance(item, str) for item in items):
        names = {name_of(symbol): symbol for symbol in known}
        items = [each for item in items for each in _named(item, role, names)]
    for item in items:
        if not is_unknown(item):
            raise InputError(f"{role} must be SymPy symbols, and {item!r} is not one")
    if isinstance(argument, set | frozenset):
        items.sort(key=natural_key)
    usual = (item if item.is_Symbol else _exact_call(from_the_start(item)) for item in items)
    return tuple(dict.fromkeys(usual))


def _named(item: object, role: str, names: dict[str, sp.Expr]) -> list[object]:
    """Text is one name, or else several with commas or spaces between them."""
    if not isinstance(item, str) or not names:
        return [item]
    words = [item] if item in names else re.split(r"[,\s]+", item.strip(", "))
    for word in words:
        if word not in names:
            listed = ", ".join(list(names)[:_NAMES_LISTED]) + ", ..." * (len(names) > _NAMES_LISTED)
            raise InputError(f"{role}: no symbol is named {word!r}. There are {listed}")
    return [names[word] for word in words]


def _exact_call(item: sp.Expr) -> sp.Expr:
    """``f(0.5)`` is read as ``f(1/2)`` in a constraint, so it is here too."""
    floats = item.atoms(sp.Float) if isinstance(item, sp.Function) else ()
    return item.xreplace({number: to_sympy(exact(number)) for number in floats})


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
