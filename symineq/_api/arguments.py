"""Checks and conversions of the arguments that several calls share."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import sympy as sp

from symineq._model.encoding import Encoding, require_plain
from symineq._model.query import Query
from symineq._results.system import Constraints, System, system_of
from symineq._sympy.symbols import natural_key, require_no_index
from symineq.errors import InputError

Choice = TypeVar("Choice", bound=str)


def pose(constraints: Constraints, variables: Sequence[sp.Expr], assume: Constraints) -> Query:
    assumptions = System(assume)
    for entry in assumptions._entries:
        if named := entry.symbols().intersection(variables):
            raise InputError(
                f"`assume` holds facts about parameters, but {entry.as_expr()} is about the "
                f"variable {min(named, key=natural_key)}: make it a constraint"
            )
    system = with_symbols(System(constraints), [*variables, *assumptions.symbols])
    require_no_index(system.symbols, variables)
    facts = [entry._replace(label=("assume", entry.label)) for entry in assumptions._entries]
    return Query(system, tuple(variables), tuple(facts))


def with_symbols(system: System, symbols: Iterable[sp.Expr]) -> System:
    """The system over more symbols, whose declared signs become rows."""
    known = set(system.symbols)
    more = [symbol for symbol in dict.fromkeys(symbols) if symbol not in known]
    return system_of(system._entries, [*system.symbols, *more]) if more else system


def encode_whole(constraints: Constraints) -> Encoding:
    """The rows of a polyhedron with rational coefficients, in the space of all its symbols."""
    system = System(constraints)
    require_plain(system._entries, system.symbols)
    return Encoding(system._entries, system.symbols)


def one_of(value: object, choices: Sequence[Choice], name: str) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
