"""One call's numbering of terms as columns, with its constraints as integer rows."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property

import sympy as sp
from flint import fmpq

from symineq._linalg.rows import ZERO, Point, Rational, Row, Terms, integer_row
from symineq._model.linear import Linear
from symineq._sympy.constraints import Label, SympyConstraint
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import is_symbol, name_of, symbols_in
from symineq.errors import InputError, NonlinearError


class Encoding:
    """Row i is ``scales[i] * parts[i]``, a part of ``entries[owners[i]]``.

    `labels` names each row: by its entry's label, or ``(label, k)`` for part k of several.
    """

    def __init__(self, entries: Sequence[SympyConstraint], columns: Iterable[sp.Expr]) -> None:
        self.entries = entries
        self.columns = tuple(columns)
        self.position = {term: index for index, term in enumerate(self.columns)}
        self.parts = [part for entry in entries for part in entry.parts]
        self.owners = [index for index, entry in enumerate(entries) for _ in entry.parts]
        self.labels: list[Label] = [
            entry.label if len(entry.parts) == 1 else (entry.label, number)
            for entry in entries
            for number in range(len(entry.parts))
        ]
        scaled = [self.row(part) for part in self.parts]
        self.rows = [row for row, _ in scaled]
        self.scales = [scale for _, scale in scaled]

    def row(self, linear: Linear) -> tuple[Row, fmpq]:
        terms = {self.position[term]: value for term, value in linear.terms.items()}
        return integer_row(terms, linear.bound, linear.relation)

    def linear(self, row: Row) -> Linear:
        return Linear(self.form(row.terms), row.bound, row.relation)

    def form(self, terms: Terms) -> dict[sp.Expr, Rational]:
        columns = self.columns
        return {columns[column]: value for column, value in terms}

    def values(self, point: Point) -> dict[sp.Expr, sp.Rational]:
        return {term: to_sympy(point.get(index, ZERO)) for index, term in enumerate(self.columns)}

    def as_written(self, multipliers: Mapping[int, fmpq]) -> dict[int, fmpq]:
        """Weights on the integer rows as weights on the constraints that they came from."""
        return {index: multipliers[index] * self.scales[index] for index in sorted(multipliers)}

    @cached_property
    def names(self) -> dict[sp.Expr, str]:
        return unique_names(self.columns)


def unique_names(terms: Iterable[sp.Expr]) -> dict[sp.Expr, str]:
    names: dict[str, sp.Expr] = {}
    for term in terms:
        name = name_of(term)
        while name in names:
            name += "'"
        names[name] = term
    return {term: name for name, term in names.items()}


def variable_in(term: sp.Expr, variables: Set[sp.Expr]) -> sp.Expr | None:
    """The variable that the term is a multiple of, or None if it holds no variable."""
    factors = [part for part in sp.Mul.make_args(term) if _depends_on(part, variables)]
    if len(factors) > 1 or (factors and factors[0] not in variables):
        raise NonlinearError(f"is not linear in the variables: it holds {term}")
    return factors[0] if factors else None


def _depends_on(factor: sp.Expr, variables: Set[sp.Expr]) -> bool:
    """A sum over ``c[i]`` may hold any entry of `c`."""
    if not symbols_in(factor).isdisjoint(variables):
        return True
    sums = () if is_symbol(factor) else factor.atoms(sp.Sum, sp.Product)
    bases = {entry.base for total in sums for entry in total.atoms(sp.Indexed)}
    return bool(bases) and any(isinstance(v, sp.Indexed) and v.base in bases for v in variables)


def linear_symbols(terms: Iterable[sp.Expr], symbols: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
    """Some symbols in which all the terms are linear together, such that no other could join."""
    chosen: dict[sp.Expr, None] = {}
    for symbol in reversed(list(symbols)):
        try:
            for term in terms:
                variable_in(term, {*chosen, symbol})
        except NonlinearError:
            continue
        chosen[symbol] = None
    return tuple(reversed(chosen))


def require_plain(entries: Iterable[SympyConstraint], variables: Iterable[sp.Expr]) -> None:
    """For the calls that take a polyhedron with rational coefficients and nothing else."""
    named = set(variables)
    for symbol in named:
        if symbol.assumptions0.get("integer"):
            raise InputError(f"{symbol} is an integer, and this call takes real symbols only")
    for entry in entries:
        for term in [term for part in entry.rows() for term in part.terms]:
            if not term.is_Symbol and not is_symbol(term):
                try:
                    variable_in(term, named)
                except NonlinearError as error:
                    raise NonlinearError(f"{entry} {error}") from None
                raise InputError(f"{entry} holds {term}, and this call takes rational numbers only")
