"""Constraints from and to coefficient matrices."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import sympy as sp

from symineq._linalg.rows import Rational, Relation
from symineq._model.linear import FALSE, TRUE, Linear
from symineq._runtime.limits import without_collection
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import Symbols, natural_key, numbered_symbols, symbol_list
from symineq.errors import InputError, NonlinearError

Matrices = tuple[
    list[list[sp.Rational]], list[sp.Rational], list[list[sp.Rational]], list[sp.Rational]
]


def nested_lists(matrix: Any, name: str) -> list[list[Any]]:
    """The rows of nested sequences, or of a NumPy, SciPy or SymPy matrix."""
    rows = [_listed(row, f"row {i} of {name}") for i, row in enumerate(_listed(matrix, name))]
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {index} of {name} has {len(row)} entries, but row 0 has {len(rows[0])}"
            )
    return rows


def flat_list(vector: Any, name: str) -> list[Any]:
    """The entries of a sequence or of a one-column matrix."""
    entries = _listed(vector, name)
    if all(isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries):
        rows = nested_lists(vector, name)
        if all(len(row) == 1 for row in rows):
            return [row[0] for row in rows]
    return entries


def exact_entries(values: Sequence[Any], name: str) -> list[Rational]:
    try:
        return [value if type(value) is int else exact(value) for value in values]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _listed(values: Any, name: str) -> list[Any]:
    if hasattr(values, "toarray"):
        values = values.toarray()
    if isinstance(values, sp.MatrixBase):
        return values.tolist()
    if hasattr(values, "__array__"):
        array = values.__array__()
        # `tolist` is quick, but would widen a float32 and so change its shortest decimal.
        is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
        values = array if is_narrow and array.ndim else array.tolist()
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence, not {values!r}")
    return list(values)


def matrix_statement(A: Any, b: Any, A_eq: Any, b_eq: Any, symbols: Symbols | None) -> Statement:
    """``A x <= b`` and ``A_eq x = b_eq``."""
    upper = [] if A is None else nested_lists(A, "A")
    equal = [] if A_eq is None else nested_lists(A_eq, "A_eq")
    if symbols is None:
        symbols = numbered_symbols(len([*upper, *equal, []][0]) or getattr(A, "shape", [0])[-1])
    columns = symbol_list(symbols, "symbols")
    upper_bounds = [] if b is None else flat_list(b, "b")
    equal_bounds = [] if b_eq is None else flat_list(b_eq, "b_eq")
    entries = _matrix_constraints(upper, upper_bounds, "<=", columns, ("A", "b"), 0)
    entries += _matrix_constraints(equal, equal_bounds, "==", columns, ("A_eq", "b_eq"), len(upper))
    named = set().union(*[entry.symbols() for entry in entries if entry.written is not None])
    order = [*columns, *sorted(named.difference(columns), key=natural_key)]
    return statement_of(entries, order)


def _matrix_constraints(
    rows: list[list[Any]],
    bounds: list[Any],
    relation: Relation,
    symbols: Sequence[sp.Expr],
    names: tuple[str, str],
    first_label: int,
) -> list[SympyConstraint]:
    """``rows @ symbols relation bounds``. `names` are the arguments' names, for errors."""
    if len(rows) != len(bounds):
        raise InputError(f"{names[0]} has {len(rows)} rows, but {names[1]} has {len(bounds)}")
    if rows and len(rows[0]) != len(symbols):
        raise InputError(f"{names[0]} has {len(rows[0])} columns, for {len(symbols)} symbols")
    entries = []
    for index, (row, bound) in enumerate(zip(rows, bounds, strict=True)):
        label, place = first_label + index, f"row {index} of {names[0]}"
        if relation == "<=" and type(bound) is not int and bound in (sp.oo, -sp.oo):
            exact_or_symbolic(row, place)
            entries.append(SympyConstraint(label, (TRUE if bound > 0 else FALSE,)))
            continue
        values = exact_or_symbolic(row, place)
        (constant,) = exact_or_symbolic([bound], f"entry {index} of {names[1]}")
        terms = {symbol: value for symbol, value in zip(symbols, values, strict=True) if value != 0}
        if not any(isinstance(value, sp.Expr) for value in (*terms.values(), constant)):
            entries.append(SympyConstraint(label, (Linear(terms, constant, relation),)))
            continue
        left = sp.Add(*[exact_expression(value) * symbol for symbol, value in terms.items()])
        written = sp.Rel(left, exact_expression(constant), relation, evaluate=False)
        entries.append(read_constraint(label, written))
    return entries


def exact_or_symbolic(values: Sequence[Any], name: str) -> list[Any]:
    """Numbers as rationals; SymPy expressions such as ``a`` or ``sqrt(2)`` as they are."""
    try:
        return [
            value
            if type(value) is int or (isinstance(value, sp.Expr) and not value.is_Number)
            else exact(value)
            for value in values
        ]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@without_collection()
def matrices_of(entries: Iterable[SympyConstraint], symbols: Sequence[sp.Expr]) -> Matrices:
    position = {symbol: index for index, symbol in enumerate(symbols)}
    # SymPy hashes in Python, so looking terms up by identity first is several times as quick.
    by_identity = {id(symbol): index for symbol, index in position.items()}
    number = cache(to_sympy)
    matrices: Matrices = ([], [], [], [])
    for entry in entries:
        for part in entry.rows():
            if part.relation == "<":
                raise InputError(f"{entry} is strict, but a matrix can only state <= and ==")
            row = [sp.S.Zero] * len(symbols)
            for term, value in part.terms.items():
                index = by_identity.get(id(term))
                if index is None and (index := position.get(term)) is None:
                    error = InputError if term.is_Symbol else NonlinearError
                    raise error(
                        f"{entry} involves {term}, which is not one of the matrix's symbols"
                    )
                row[index] = number(value)
            left, right = matrices[2:] if part.relation == "==" else matrices[:2]
            left.append(row)
            right.append(number(part.bound))
    return matrices
