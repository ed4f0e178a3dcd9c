"""Checks and conversions of the arguments that several calls share."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import sympy as sp

from symineq._model.encoding import Encoding
from symineq._model.query import Query
from symineq._results.system import Constraints, read_statement
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import Symbols, is_symbol, symbols_in
from symineq._sympy.table import SymbolTable
from symineq._sympy.unknowns import call_of
from symineq.errors import InputError

Choice = TypeVar("Choice", bound=str)


def posed(constraints: Constraints, variables: Symbols, assume: Constraints = ()) -> Statement:
    statement = read_statement(constraints)
    return statement.posed(statement.named(variables, "variables"), read_statement(assume))


def all_but(statement: Statement, kept: Sequence[sp.Expr], facts: Statement) -> list[sp.Expr]:
    """The variables of a call that names those to keep, or none.

    Values of undefined functions are parameters, unless one of them is named or cannot be one,
    because its argument varies. Then they all count as coordinates.
    """
    staying = {*kept, *facts.symbols, *facts.calls}
    variables = [symbol for symbol in statement.symbols if symbol not in staying]
    calls = statement.calls
    is_named = any(call_of(symbol) for symbol in (*kept, *statement.symbols))
    if not calls or not (is_named or symbols_in(sp.Tuple(*calls)).intersection(variables)):
        return variables
    staying.update(*map(symbols_in, kept))
    return [each for each in statement.coordinates if each not in staying]


def encode_whole(statement: Statement) -> Encoding:
    """The rows of a polyhedron with rational coefficients, in the space of all its symbols."""
    require_plain(statement.constraints, statement.symbols)
    return Encoding(statement.constraints, statement.symbols)


def require_plain(constraints: Iterable[SympyConstraint], variables: Sequence[sp.Expr]) -> None:
    """For the calls that take a polyhedron with rational coefficients and nothing else."""
    require_real(variables)
    for each in constraints:
        for term in [term for part in each.rows() for term in part.terms]:
            if not term.is_Symbol and not is_symbol(term) and term not in variables:
                require_linear(Statement((each,), (*variables,), (*variables,)))
                raise InputError(
                    f"{each} involves {term}, but this call takes rational numbers only"
                )


def require_linear(statement: Statement) -> Query:
    """The statement's query. Raises `NonlinearError` unless it is linear in its variables."""
    query = SymbolTable(statement).query()
    query.nonlinear_terms  # noqa: B018 (working these out makes the check)
    return query


def require_real(variables: Sequence[sp.Expr]) -> None:
    for symbol in variables:
        if symbol.is_integer:
            raise InputError(f"{symbol} is an integer, but this call takes real symbols only")


def require_closed(statement: Statement) -> None:
    for each in statement.constraints:
        if any(row.relation == "<" for row in each.rows()):
            raise InputError(
                f"{each} is strict, but this call takes closed sets only: "
                "take the system's `.closure()`, or write it with <="
            )


def one_of(value: object, choices: Sequence[Choice], name: str) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
