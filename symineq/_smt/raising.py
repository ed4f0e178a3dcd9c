"""Which term each column of a circuit stands for, and its literals as formulas again."""

from collections.abc import Iterable

from flint import fmpq

from symineq._linalg.rows import Row
from symineq._model import formulas as f
from symineq._model.linear import Form, Linear, added, comparison, is_true, scaled
from symineq._model.pieces import leaf_for
from symineq._model.terms import (
    UNIT,
    Indeterminate,
    Term,
    arithmetic_of,
    helper,
    is_constant,
    is_symbol,
    is_whole,
    unknowns_of,
)
from symineq._smt.circuit import CONSTANT, Affine, BoolVar, Circuit, Gate


class Columns:
    """One call's circuit. A term that is no symbol is a column too, which relaxes the question."""

    def __init__(self, symbols: Iterable[Indeterminate], over_reals: bool = False) -> None:
        self.circuit = Circuit()
        self.terms: dict[int, Term] = {}
        self.columns: dict[Term, int] = {}
        self._over_reals = over_reals
        self._variables: dict[int, Indeterminate] = {}
        self._meanings: dict[int, Form] = {}
        for symbol in symbols:
            self.column(symbol)

    @property
    def nonlinear_terms(self) -> list[Term]:
        return [term for term in self.terms.values() if not is_symbol(term)]

    def column(self, term: Term) -> int:
        if term not in self.columns:
            inner = sorted(unknowns_of(term) - {term}, key=lambda unknown: unknown.rank)
            support = sum(1 << self.column(unknown) for unknown in inner)
            column = self.circuit.new_column(is_whole(term) and not self._over_reals, support)
            self.columns[term], self.terms[column] = column, term
        return self.columns[term]

    def name(self, column: int) -> Term:
        """For a defined column, a new symbol that is tied to its definition by rows alone."""
        if column not in self.terms and column not in self._variables:
            is_integer = column in self.circuit.integers
            self._variables[column] = helper(f"_t{column}", is_integer=is_integer)
        return self.terms.get(column) or self._variables[column]

    def named(self, row: Row) -> Linear:
        return Linear({self.name(column): value for column, value in row.terms}, *row[1:])

    def linear(self, row: Row) -> Linear:
        """The row with each defined column as the floor, maximum or choice that it is."""
        form = self._form(dict(row.terms) | {CONSTANT: -row.bound})
        if row.is_equation and next((v for t, v in form.items() if t is not UNIT), 1) < 0:
            form = scaled(form, -1)
        return comparison(form, row.relation)

    def atom(self, row: Row) -> f.Formula:
        linear = self.linear(row)
        if all(map(is_constant, linear.terms)):
            return f.ALWAYS if is_true(linear) else f.NEVER
        return f.Atom(linear)

    def formula(self, literal: int) -> f.Formula:
        number, node = abs(literal), self.circuit.nodes[abs(literal)]
        if isinstance(node, BoolVar):
            affirmed: f.Formula = f.Proposition(self.terms[node.column])
        elif not isinstance(node, Gate):
            return self.atom(self.circuit.row(literal))
        elif number in self.circuit.equations:
            affirmed = self.atom(self.circuit.equations[number])
        else:
            affirmed = f.conjunction(map(self.formula, node.parts))
        return affirmed if literal > 0 else f.negation(affirmed)

    def meaning(self, column: int) -> Form:
        if column not in self.circuit.definitions:
            return {UNIT if column == CONSTANT else self.terms[column]: 1}
        if column not in self._meanings:
            self._meanings[column] = self._defined(column)
        return self._meanings[column]

    def _form(self, affine: Affine) -> Form:
        order = sorted(affine, key=lambda column: (column in self.circuit.definitions, column))
        return added(*[scaled(self.meaning(column), affine[column]) for column in order])

    def _defined(self, column: int) -> Form:
        kind, affines, condition, _, _ = self.circuit.definitions[column]
        forms = [self._form(affine) for affine in affines]
        node: f.Piecewise = f.Maximum(tuple(forms))
        if kind == "if":
            node = f.Choice(self.formula(condition), *forms)
        elif kind == "floor" and all(map(is_constant, forms[0])):
            exact = arithmetic_of(forms[0])
            return {
                UNIT: exact.floor(forms[0]) if exact else int(fmpq(forms[0].get(UNIT, 0)).floor())
            }
        elif kind == "floor":
            node = f.Floor(forms[0])
        leaf = leaf_for(node)
        self.columns[leaf] = column
        return {leaf: 1}
