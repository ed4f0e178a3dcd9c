"""SymPy Booleans and piecewise terms as formulas.

A comparison is false wherever a term in it has no real value, so it is read as the conjunction
of a row and of the domains of its terms.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE
from symineq._model import formulas as f
from symineq._model.linear import Form, added, comparison, scaled
from symineq._model.terms import UNIT
from symineq._runtime.limits import checkpoint
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import value_of
from symineq._sympy.domains import declared_domain
from symineq._sympy.forms import (
    INFINITIES,
    from_relational,
    is_affine,
    is_polynomial,
    multiplied_out,
)
from symineq._sympy.kinds import (
    Kind,
    conditions_of,
    inner_terms,
    is_constant,
    kind_of,
    operands,
    pieces_of,
)
from symineq._sympy.numbers import exact
from symineq._sympy.quantifiers import Exists, Quantifier
from symineq._sympy.signs import EvidentSigns
from symineq._sympy.substitution import admitted, plug
from symineq._sympy.symbols import require_no_index, symbols_in
from symineq.errors import InputError, Undecided


class Reader:
    """Equal subexpressions become one node. `renamed` maps bound symbols to fresh ones.

    `guards` collects the formulas that only say where a term has a value.
    """

    def __init__(self, renamed: Mapping[sp.Symbol, sp.Symbol] | None = None) -> None:
        self.guards: set[f.Formula] = set()
        self._renamed = dict(renamed or {})
        self._signs = EvidentSigns()
        self._formulas: dict[Boolean, f.Formula] = {}
        self._terms: dict[Any, Form] = {}
        self._domains: dict[sp.Expr, list[f.Formula]] = {}

    def formula(self, boolean: Boolean) -> f.Formula:
        if isinstance(boolean, Relational) and not _compares_booleans(boolean):
            is_plain = all(is_affine(side) or is_polynomial(side) for side in boolean.args)
            return self._row(boolean) if is_plain else self._comparison(boolean)
        if boolean not in self._formulas:
            checkpoint()
            self._formulas[boolean] = self._connective(boolean)
        return self._formulas[boolean]

    def form(self, expression: sp.Expr) -> Form:
        """For an expression that has been admitted."""
        return self._opened(multiplied_out(expression))

    def domain(self, expression: sp.Expr) -> list[f.Formula]:
        """What must hold for an admitted expression to have a value, unless it is evident."""
        if expression not in self._domains:
            checkpoint()
            found = f.conjuncts(f.conjunction(self._domain(expression)))
            self._domains[expression] = [guard for guard in found if not self._signs.shows(guard)]
            self.guards.update(self._domains[expression])
        return self._domains[expression]

    def _domain(self, expression: sp.Expr) -> list[f.Formula]:
        if isinstance(expression, sp.Piecewise):
            defined: f.Formula = f.NEVER
            for value, condition in reversed(expression.args):
                inner = f.conjunction(self.domain(value))
                defined = _choose(self.formula(condition), inner, defined)
            return [defined]
        parts = operands(expression)
        if kind_of(expression) is Kind.OPAQUE:
            parts = [admitted(part) for part in inner_terms(expression)]
        inherited = [guard for part in parts for guard in self.domain(part)]
        return inherited + [self._guard(condition) for condition in conditions_of(expression)]

    def _guard(self, condition: Boolean) -> f.Formula:
        if condition not in self._formulas:
            self._formulas[condition] = self.formula(condition)
        return self._formulas[condition]

    def _comparison(self, relational: Relational) -> f.Formula:
        sides = [side if side in INFINITIES else admitted(side) for side in relational.args]
        guards = [guard for side in sides for guard in self.domain(side)]
        return f.conjunction([self._row(unevaluated(relational.func, sides)), *guards])

    def _row(self, relational: Relational) -> f.Formula:
        linear = from_relational(relational)
        if self._renamed or not all(term.is_Symbol for term in linear.terms):
            linear = comparison(self._opened(linear.excess), linear.relation)
        return f.Not(f.Atom(linear)) if relational.rel_op == "!=" else f.Atom(linear)

    def _connective(self, boolean: Boolean) -> f.Formula:
        if boolean is sp.true or boolean is sp.false:
            return f.ALWAYS if boolean else f.NEVER
        if isinstance(boolean, sp.Symbol):
            return f.Proposition(self._renamed.get(boolean, boolean))
        if isinstance(boolean, Quantifier):
            return self._quantified(boolean)
        if not boolean.is_Relational and type(boolean) not in _CONNECTIVES:
            raise InputError(f"{type(boolean).__name__} is not supported in a constraint")
        parts = [self.formula(part) for part in boolean.args]
        if isinstance(boolean, Relational):
            same = f.equivalence(*parts)
            return same if boolean.rel_op == "==" else f.negation(same)
        return _CONNECTIVES[type(boolean)](parts)

    def _quantified(self, quantifier: Quantifier) -> f.Formula:
        require_no_index(symbols_in(quantifier.formula), quantifier.variables)
        fresh = {v: sp.Dummy(v.name, **v.assumptions0) for v in quantifier.variables}
        body = Reader(self._renamed | fresh).formula(quantifier.formula)
        ranges = [fact for variable in fresh.values() for _, fact in declared_domain(variable)]
        if isinstance(quantifier, Exists):
            return f.Exists(tuple(fresh.values()), f.conjunction([*ranges, body]))
        return f.Not(f.Exists(tuple(fresh.values()), f.conjunction([*ranges, f.negation(body)])))

    def _opened(self, form: Form) -> Form:
        """The form with `Abs`, `floor` and the like as nodes, and bound symbols renamed."""
        result: Form = {}
        for term, value in form.items():
            if term not in self._terms:
                self._terms[term] = {UNIT: 1} if term is UNIT else self._term(term)
            for part, factor in self._terms[term].items():
                result[part] = result.get(part, 0) + value * factor
        return {term: value for term, value in result.items() if value}

    def _term(self, term: sp.Expr) -> Form:
        factors = sp.Mul.make_args(term)
        for index, factor in enumerate(factors):
            kind, rest = kind_of(factor), sp.Mul(*factors[:index], *factors[index + 1 :])
            if kind in (Kind.PIECEWISE, Kind.ROUNDING) and is_constant(factor):
                with suppress(Undecided):
                    return self.form(rest * value_of(factor))
            elif kind is Kind.PIECEWISE:
                return self._pieces(factor, rest)
        if is_rounding(term):
            return self._rounded(term)
        return multiplied_out(plug(term, self._renamed)) if self._renamed else {term: 1}

    def _pieces(self, term: sp.Expr, factor: sp.Expr) -> Form:
        """``factor * term``, with the factor moved into each piece."""
        if (pieces := pieces_of(term)) is not None:
            result = self.form(factor * pieces[-1][0]) if pieces else {}
            for value, condition in reversed(pieces[:-1]):
                result = {f.Choice(self.formula(condition), self.form(factor * value), result): 1}
            return result
        sign = -1 if isinstance(term, sp.Min) else 1
        values = [term.args[0], -term.args[0]] if isinstance(term, sp.Abs) else term.args
        forms = [scaled(self.form(value), sign) for value in values]
        if factor is sp.S.One:
            return {f.Maximum(tuple(forms)): sign}
        return f.choice_of_largest(forms, [self.form(factor * value) for value in values])

    def _rounded(self, term: sp.Expr) -> Form:
        inner = self.form(term.args[0])
        if isinstance(term, sp.floor):
            return {f.Floor(inner): 1}
        if isinstance(term, sp.ceiling):
            return {f.Floor(scaled(inner, -1)): -1}
        modulus = exact(term.args[1]) if isinstance(term, sp.Mod) else 1
        if not modulus:
            raise InputError(f"{term} divides by zero")
        return added(inner, {f.Floor(scaled(inner, ONE / modulus)): -modulus})


def is_rounding(term: sp.Expr) -> bool:
    """Whether it is linear in a floor. `Mod` by anything but a rational number is not."""
    return kind_of(term) is Kind.ROUNDING and all(part.is_Rational for part in term.args[1:])


def _choose(condition: f.Formula, then: f.Formula, otherwise: f.Formula) -> f.Formula:
    """`conditional`, with nothing left of it when every piece is defined."""
    is_then, is_otherwise = (not list(f.conjuncts(part)) for part in (then, otherwise))
    if condition is f.ALWAYS or (is_then and is_otherwise):
        return then
    return f.conditional(condition, then, otherwise)


def _compares_booleans(relational: Relational) -> bool:
    return (
        relational.rel_op in ("==", "!=")
        and not all(isinstance(side, sp.Expr) for side in relational.args)
        and all(isinstance(side, Boolean) for side in relational.args)
    )


_CONNECTIVES: dict[Any, Callable[[list[f.Formula]], f.Formula]] = {
    sp.And: f.conjunction,
    sp.Or: f.disjunction,
    sp.Not: lambda parts: f.negation(parts[0]),
    sp.Implies: lambda parts: f.disjunction([f.negation(parts[0]), parts[1]]),
    sp.Equivalent: lambda parts: f.conjunction(f.equivalence(*pair) for pair in pairwise(parts)),
    sp.Xor: lambda parts: reduce(lambda a, b: f.negation(f.equivalence(a, b)), parts),
    sp.ITE: lambda parts: f.conditional(*parts),
}
