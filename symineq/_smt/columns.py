"""Which SymPy term each column of a circuit stands for."""

from collections.abc import Iterable

import sympy as sp

from symineq._linalg.rows import ZERO, Point, Row
from symineq._model.linear import Linear
from symineq._smt.circuit import Circuit
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import is_symbol, natural_key, symbols_in


class Columns:
    """One call's circuit. A term that is no symbol is a column too, which relaxes the question."""

    def __init__(self, symbols: Iterable[sp.Expr]) -> None:
        self.circuit = Circuit()
        self.terms: dict[int, sp.Expr] = {}
        self.columns: dict[sp.Expr, int] = {}
        self.flags: set[sp.Expr] = set()
        for symbol in symbols:
            self.column(symbol)

    @property
    def nonlinear_terms(self) -> list[sp.Expr]:
        return [term for term in self.columns if not is_symbol(term)]

    def column(self, term: sp.Expr) -> int:
        if term not in self.columns:
            inner = [] if is_symbol(term) else sorted(symbols_in(term), key=natural_key)
            support = sum(1 << self.column(symbol) for symbol in inner)
            column = self.circuit.new_column(bool(term.assumptions0.get("integer")), support)
            self.columns[term], self.terms[column] = column, term
        return self.columns[term]

    def name(self, column: int) -> sp.Expr:
        if column not in self.terms:
            self.terms[column] = sp.Dummy(f"t{column}")
            self.columns[self.terms[column]] = column
        return self.terms[column]

    def named(self, row: Row) -> Linear:
        """The row with a symbol for each defined column."""
        return Linear({self.name(column): value for column, value in row.terms}, *row[1:])

    def values(self, symbols: Iterable[sp.Expr], point: Point) -> dict[sp.Expr, sp.Expr]:
        numbers = {symbol: point.get(self.column(symbol), ZERO) for symbol in symbols}
        return {
            s: (sp.false, sp.true)[bool(v)] if s in self.flags else to_sympy(v)
            for s, v in numbers.items()
        }
