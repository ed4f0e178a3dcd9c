"""The rows and literals of a circuit as SymPy objects: the way back from `lowering`."""

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import Rational, Row, holds, whole_numbers
from symineq._model.linear import UNIT, Form, Linear, added, comparison, scaled
from symineq._smt.circuit import CONSTANT, Affine, BoolVar, Gate, LinearAtom
from symineq._smt.columns import Columns
from symineq._sympy.congruences import congruence_of
from symineq._sympy.constants import floor_of, sign_of_constant
from symineq._sympy.expressions import (
    all_of,
    any_of,
    expression_of,
    extremum,
    first_of,
    negated,
    relational_of,
    unit_scaled,
)
from symineq._sympy.numbers import to_sympy


class Raising:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._circuit = columns.circuit

    def linear(self, row: Row, with_mod: bool = True) -> Linear:
        """The row in SymPy terms. The floor of an integer quotient may be written with `Mod`.

        That suits a condition but no bound: `sympy.lambdify` misprints a multiple of `Mod`.
        """
        form = self._form(dict(row.terms) | {CONSTANT: -row.bound}, with_mod)
        if any(column in self._circuit.definitions for column, _ in row.terms):
            form = scaled(form, whole_numbers(form.values())[1])
        if row.is_equation and next((v for t, v in form.items() if t is not UNIT), 1) < 0:
            form = scaled(form, -1)
        return comparison(form, row.relation)

    def boolean(self, literal: int) -> Boolean:
        """A flag, a bound, an equation, or the negation of one."""
        node = self._circuit.nodes[abs(literal)]
        if isinstance(node, BoolVar | Gate):
            if isinstance(node, BoolVar):
                affirmed = self._columns.terms[node.column]
            else:
                affirmed = self.relational(self._circuit.equations[abs(literal)])
            return affirmed if literal > 0 else negated(affirmed)
        return self.relational(self._circuit.row(literal))

    def shown(self, row: Row) -> Linear:
        return unit_scaled(self.linear(row))[0]

    def relational(self, row: Row) -> Boolean:
        shown = self.shown(row)
        if shown.terms and all(term.is_number for term in shown.terms):
            slack = sign_of_constant(-expression_of(shown.terms, -shown.bound))
            return sp.true if holds(slack, shown.relation) else sp.false
        congruence = congruence_of(shown)
        return relational_of(shown) if congruence is None else congruence

    def form_scale(self, literal: int, linear: Linear) -> Rational:
        """The size of a row that says what a bound literal does, against the bound's own form."""
        node = self._circuit.nodes[abs(literal)]
        assert isinstance(node, LinearAtom)
        column, value = node.form[0]
        return abs(fmpq(linear.terms[self._columns.name(column)]) / value)

    def expression(self, affine: Affine) -> sp.Expr:
        """The form with each defined column written as the term that defines it."""
        return sp.Add(*[to_sympy(value) * self._meaning(c) for c, value in affine.items()])

    def _form(self, affine: Affine, with_mod: bool) -> Form:
        order = sorted(affine, key=lambda column: (column in self._circuit.definitions, column))
        return added(*[scaled(self._term(c, with_mod), affine[c]) for c in order])

    def _term(self, column: int, with_mod: bool) -> Form:
        if column == CONSTANT:
            return {UNIT: 1}
        definition = self._circuit.definitions.get(column)
        if definition is None or definition.kind != "floor":
            return {self._columns.name(column): 1}
        (inside,) = definition.forms
        form = self._form(inside, with_mod)
        if all(term.is_number for term in form):
            return {UNIT: floor_of(expression_of(form))}
        terms = [term for term in inside.items() if term[0] != CONSTANT]
        if not (with_mod and self._circuit.is_integral(terms)):
            return {sp.floor(expression_of(form), evaluate=False): 1}
        modulus = whole_numbers([*form.values(), 1])[0][-1]
        remainder = sp.Mod(expression_of(scaled(form, modulus)), modulus, evaluate=False)
        return added(form, {remainder: fmpq(-1, modulus)})

    def _meaning(self, column: int) -> sp.Expr:
        if column not in self._circuit.definitions:
            return UNIT if column == CONSTANT else self._columns.terms[column]
        kind, forms, condition, _, _ = self._circuit.definitions[column]
        values = [self.expression(form) for form in forms]
        if kind == "if":
            return first_of(zip(values, [self._condition(condition), sp.true], strict=True))
        return extremum(sp.Max, values) if kind == "max" else sp.floor(values[0], evaluate=False)

    def _condition(self, literal: int) -> Boolean:
        node, sign = self._circuit.nodes[abs(literal)], 1 if literal > 0 else -1
        if isinstance(node, Gate):
            return (all_of if sign > 0 else any_of)(self._condition(sign * p) for p in node.parts)
        if isinstance(node, BoolVar):
            return self.boolean(literal)
        terms, bound, relation = self._circuit.row(literal)
        return sp.Rel(self.expression(dict(terms)), bound, relation, evaluate=False)
