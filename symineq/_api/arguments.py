"""Checks and conversions of the arguments that several calls share."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import sympy as sp

from symineq._model.encoding import Encoding
from symineq._results.system import Constraints, read_statement
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import Symbols, is_symbol, symbol_list
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

Choice = TypeVar("Choice", bound=str)


def posed(constraints: Constraints, variables: Symbols, assume: Constraints = ()) -> Statement:
    named = symbol_list(variables, "variables")
    return read_statement(constraints).posed(named, read_statement(assume))


def encode_whole(statement: Statement) -> Encoding:
    """The rows of a polyhedron with rational coefficients, in the space of all its symbols."""
    require_plain(statement.constraints, statement.symbols)
    return Encoding(statement.constraints, statement.symbols)


def require_plain(constraints: Iterable[SympyConstraint], variables: Sequence[sp.Expr]) -> None:
    """For the calls that take a polyhedron with rational coefficients and nothing else."""
    for symbol in variables:
        if symbol.is_integer:
            raise InputError(f"{symbol} is an integer, and this call takes real symbols only")
    for each in constraints:
        for term in [term for part in each.rows() for term in part.terms]:
            if not term.is_Symbol and not is_symbol(term):
                query = SymbolTable(Statement((each,), (*variables,), (*variables,))).query()
                query.nonlinear_terms  # noqa: B018 (raises if it is not even linear)
                raise InputError(f"{each} holds {term}, and this call takes rational numbers only")


def require_closed(statement: Statement) -> None:
    for each in statement.constraints:
        if any(row.relation == "<" for row in each.rows()):
            raise InputError(
                f"{each} is strict, and this call takes closed sets only: "
                "take the system's `.closure()`, or write it with <="
            )


def one_of(value: object, choices: Sequence[Choice], name: str) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
