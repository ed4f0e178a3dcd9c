"""The one symbol table: SymPy's terms as the model's on the way in, and back on the way out."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._algebraic.field import Algebraic, NumberField
from symineq._linalg.rows import Rational, whole_numbers
from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint, rows_of
from symineq._model.linear import Form, Linear, added, comparison, form_of, product, scaled
from symineq._model.query import FunctionFact, Query
from symineq._model.terms import UNIT, Constant, Indeterminate, Sum, Term, is_whole
from symineq._runtime.limits import interruptible
from symineq._sympy.algebraic import (
    expression_of_element,
    in_one_field,
    shortened_form,
    shortened_row,
)
from symineq._sympy.calls import involves
from symineq._sympy.compat import unevaluated
from symineq._sympy.congruences import congruence_of
from symineq._sympy.constants import bounds_of, floor_of, sign_of_constant
from symineq._sympy.constraints import SympyConstraint, declared_constraints
from symineq._sympy.expressions import expression_of, relational_of, unit_scaled
from symineq._sympy.forms import from_relational, multiplied_out
from symineq._sympy.from_sympy import Reader, is_rounding
from symineq._sympy.function_facts import facts_about
from symineq._sympy.kinds import Kind, is_constant, kind_of, walk
from symineq._sympy.numbers import exact
from symineq._sympy.signs import EvidentSigns
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import admitted, calculated
from symineq._sympy.symbols import is_symbol, name_of, natural_key, symbols_in
from symineq._sympy.to_sympy import (
    boolean_of,
    expression_of_form,
    floor_of_form,
    without_leading_minus,
)
from symineq._sympy.unknowns import call_of
from symineq.errors import InputError

# A root of higher degree is compared by intervals alone, with no relation in the ring.
_MOST_RADICAL = 1000


class SymbolTable:
    """The terms of one statement. It also answers the engines' questions about constants."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self._signs = EvidentSigns(rows_of(statement.assumptions))
        self._leaves: dict[sp.Expr, Indeterminate] = {}
        self._sources: dict[Indeterminate, sp.Expr] = {}
        self._named_calls = {s: None for s in statement.symbols if not s.is_Symbol and call_of(s)}
        self._has_constants = False
        self._reader = Reader()
        self._inwards = f.Translation(self._read)
        self._outwards = f.Translation(self._written)
        self._with_mod = f.Translation(self._written_with_mod)
        self._remainders: set[sp.Expr] = set()

    def query(self, declared_as_facts: bool = False) -> Query:
        """If `declared_as_facts`, the parity of a parameter is assumed rather than imposed."""
        constraints, symbols, variables, assumptions, *_ = self.statement
        if declared_as_facts:
            parities = [c for c in declared_constraints(self.statement.parameters) if c.formulas]
            moved = {c.label: c for c in parities if not f.disequality(c.formulas[0])}
            assumptions += tuple(moved.values())
            constraints = tuple(
                c
                for c in constraints
                if c.label not in moved or c.as_expr() != moved[c.label].as_expr()
            )
        stated, facts = (tuple(map(self.constraint, part)) for part in (constraints, assumptions))
        leaves = tuple(map(self.leaf, symbols))
        # The sign of an application is on its leaf. Its parity and the like are assumed.
        calls = [term for term, leaf in self._leaves.items() if leaf.role == "application"]
        facts += tuple(self.constraint(c) for c in declared_constraints(calls) if c.formulas)
        return Query(
            stated, leaves, tuple(map(self.leaf, variables)), facts, False, self._function_facts
        )

    def objectives(self) -> tuple[list[Form], list[f.Formula]]:
        """The forms to maximise, and what must hold for them to have values."""
        forms: list[Form] = []
        domain: list[f.Formula] = []
        for given in self.statement.objectives:
            try:
                expression = admitted(given)
                forms.append(
                    self._inwards.form(scaled(self._reader.form(expression), self.statement.sign))
                )
                domain += self._domain(self._reader.domain(expression))
            except InputError as error:
                raise type(error)(f"the objective {given}: {error}") from None
        return forms, domain

    def leaf(self, term: sp.Expr) -> Indeterminate:
        if term not in self._leaves:
            with nullcontext() if is_symbol(term) else interruptible():
                self._leaves[term] = leaf = self._indeterminate(term)
            self._sources[leaf] = term
        return self._leaves[term]

    def source(self, leaf: Indeterminate) -> sp.Expr:
        """The SymPy term, which for an engine's own indeterminate is made here."""
        if leaf not in self._sources:
            if leaf.meaning is None:
                self._sources[leaf] = sp.Dummy(leaf.name.lstrip("_"))
            else:
                self._sources[leaf] = self.expression(leaf.meaning)
        return self._sources[leaf]

    def term(self, term: Term) -> sp.Expr:
        return self.source(term) if isinstance(term, Indeterminate) else self._as_it_is({term: 1})

    def expression(self, form: Mapping[Any, Rational]) -> sp.Expr:
        written = self._outwards.form(form)
        written = shortened_form(written) if self._has_constants else written
        return expression_of_form(without_leading_minus(written))

    def linear(self, linear: Linear) -> Linear:
        """The row in SymPy's terms, at the same scale."""
        return self._outwards.linear(linear)

    def boolean(self, formula: f.Formula) -> Boolean:
        """As an answer shows it. The floor of a whole number's quotient is written with `Mod`.

        That suits a condition but no bound, since `sympy.lambdify` misprints a multiple of `Mod`.
        """
        return boolean_of(self._with_mod.formula(formula), self._relational)

    def sign(self, form: Mapping[Any, Rational]) -> int:
        return sign_of_constant(self._as_it_is(form))

    def floor(self, form: Mapping[Any, Rational]) -> int:
        return floor_of(self._as_it_is(form))

    def enclosure(self, form: Mapping[Any, Rational]) -> tuple[fmpq, fmpq] | None:
        return bounds_of(self._as_it_is(form))

    def in_one_field(
        self, forms: Sequence[Mapping[Any, Rational]]
    ) -> tuple[NumberField, list[Algebraic]] | None:
        return in_one_field(map(self._as_it_is, forms))

    def form_of(self, number: Algebraic) -> Form:
        return self.plain_form(expression_of_element(number))

    def plain_form(self, expression: sp.Expr) -> Form:
        """For an admitted expression. A piecewise term or a floor in it is one leaf."""
        return self._inwards.form(multiplied_out(expression))

    def formula(self, boolean: Boolean) -> f.Formula:
        return self._inwards.formula(self._reader.formula(boolean))

    def domain(self, comparison: Boolean) -> list[f.Formula]:
        """What must hold for its sides to have values."""
        return [
            g for side in comparison.args for g in self._domain(self._reader.domain(admitted(side)))
        ]

    def _as_it_is(self, form: Mapping[Any, Rational]) -> sp.Expr:
        return expression_of_form(self._outwards.form(form))

    def _function_facts(self) -> list[FunctionFact]:
        """About the functions that have been read."""
        terms = [term for term, leaf in self._leaves.items() if leaf.role == "function"]
        if not terms:
            return []
        stated = [
            c.as_formula() for c in (*self.statement.constraints, *self.statement.assumptions)
        ]
        rows = [node.linear for node in f.nodes_of(stated) if isinstance(node, f.Atom)]
        found = []
        for premise, claim, is_definition in facts_about(terms, rows):
            row = self._inwards.linear(from_relational(claim))
            label = str(claim) if premise is sp.true else f"{claim} if {premise}"
            given = f.folded([*f.conjuncts(self.formula(premise)), *self.domain(claim)])
            found.append(FunctionFact(label, given, row, is_definition))
        return found

    def constraint(self, constraint: SympyConstraint) -> LabelledConstraint:
        label, parts, written, formulas, domain = constraint
        rows = tuple(map(self._row, parts))
        others = tuple(map(self._inwards.formula, formulas))
        return LabelledConstraint(label, rows, written, others, self._domain(domain))

    def _row(self, linear: Linear) -> Linear:
        leaves = self._leaves
        try:
            terms = {leaves[term]: value for term, value in linear.terms.items()}
        except KeyError:
            return self._inwards.linear(linear)
        return Linear(terms, linear.bound, linear.relation)

    def _domain(self, guards: Any) -> tuple[f.Formula, ...]:
        return tuple(self._inwards.formula(g) for g in guards if not self._signs.shows(g))

    def _read(self, term: sp.Expr) -> Form:
        if term.is_Mul:
            powers = [(self._inwards.form(multiplied_out(part)), 1) for part in term.args]
        elif term.is_Pow and term.exp.is_Integer:
            powers = [(self._inwards.form(multiplied_out(term.base)), int(term.exp))]
        elif term.is_Pow and term.exp.is_Rational and term.exp.p != 1:
            root = unevaluated(sp.Pow, [term.base, sp.Rational(1, term.exp.q)])
            powers = [({self.leaf(root): 1}, int(term.exp.p))]
        else:
            return {self.leaf(term): 1}
        try:
            return product(powers, str(term))
        except ZeroDivisionError:
            raise InputError(f"{term} divides by zero") from None

    def _indeterminate(self, term: sp.Expr) -> Indeterminate:
        name, rank = name_of(term), natural_key(term)
        if is_symbol(term) or term in self._named_calls:
            return Indeterminate(name, rank, is_integer=bool(term.is_integer))
        if is_constant(term):
            self._has_constants = True
            base, exponent = term.as_base_exp()
            is_radical = base.is_Rational and exponent.is_Rational and exponent.q <= _MOST_RADICAL
            radical = (int(exponent.q), exact(base)) if is_radical and exponent.p == 1 else None
            return Indeterminate(name, rank, "constant", constant=Constant(self, radical))
        kind = kind_of(term)
        is_piecewise = kind is Kind.PIECEWISE or is_rounding(term)
        return Indeterminate(
            name,
            rank,
            "application" if kind is Kind.APPLICATION else "function",
            is_integer=bool(term.is_integer)
            if kind is Kind.APPLICATION
            else self._is_whole_remainder(term),
            arguments=frozenset(map(self.leaf, self._arguments(term))),
            sign=self._signs.name(term),
            domain=self._domain(self._reader.domain(term)),
            meaning=self._inwards.form(self._reader.form(term)) if is_piecewise else None,
        )

    def _is_whole_remainder(self, term: sp.Expr) -> bool:
        return isinstance(term, sp.Mod) and all(
            value.denominator == 1 and is_whole(part)
            for argument in term.args
            for part, value in self.plain_form(argument).items()
        )

    def _arguments(self, term: sp.Expr) -> list[sp.Expr]:
        """An opaque term, such as a sum over ``c[i]``, may involve any entry of its arrays.

        In the same way an integral of f may involve any value of f.
        """
        nodes = list(walk(term))
        opaque = [node for node in nodes if kind_of(node) is Kind.OPAQUE]
        others = [s for s in self.statement.symbols if opaque and not isinstance(s, sp.Symbol)]
        entries = [s for s in others if any(s == node or involves(node, s) for node in opaque)]
        calls = [node for node in nodes[1:] if kind_of(node) is Kind.APPLICATION]
        return [*sorted(symbols_in(term), key=natural_key), *entries, *calls]

    def _written(self, term: Term | Sum) -> Form:
        if isinstance(term, Indeterminate):
            source = self.source(term)
            return {source: 1} if term.meaning is None else multiplied_out(source)
        if isinstance(term, Sum):
            return {self._as_it_is(form_of(term)): 1}
        bases = [(self._as_it_is(form_of(base)), sp.Integer(k)) for base, k in term.factors]
        powers = [base if k == 1 else calculated(sp.Pow, [base, k]) for base, k in bases]
        number, rest = calculated(sp.Mul, powers).as_coeff_Mul()
        return scaled(
            multiplied_out(rest) if rest.is_Add or rest.is_Number else {rest: 1}, exact(number)
        )

    def _written_with_mod(self, term: Term) -> Form:
        (node, _), *rest = (getattr(term, "meaning", None) or {UNIT: 1}).items()
        if rest or not isinstance(node, f.Floor) or self._leaves.get(self.term(term)) is term:
            return self._written(term)
        inside = self._with_mod.form(node.form)
        if not all(part is UNIT or getattr(part, "is_integer", False) for part in node.form):
            return multiplied_out(floor_of_form(multiplied_out(expression_of_form(inside))))
        modulus = whole_numbers([*inside.values(), 1])[0][-1]
        remainder = sp.Mod(expression_of(scaled(inside, modulus)), modulus, evaluate=False)
        self._remainders.add(remainder)
        return added(inside, {remainder: fmpq(-1, modulus)})

    def _relational(self, linear: Linear) -> Boolean:
        is_congruence = bool(linear.terms) and self._remainders.issuperset(linear.terms)
        if not self._remainders.isdisjoint(linear.terms):
            form = scaled(linear.excess, whole_numbers(linear.excess.values())[1])
            is_backward = linear.relation == "==" and next(iter(form.values())) < 0
            linear = comparison(scaled(form, -1 if is_backward else 1), linear.relation)
        if self._has_constants and not all(map(is_constant, linear.terms)):
            linear = shortened_row(linear)
        shown = unit_scaled(linear)[0]
        congruence = congruence_of(shown) if is_congruence else None
        return relational_of(shown) if congruence is None else congruence
