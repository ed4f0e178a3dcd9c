"""SymPy Booleans and piecewise terms as formulas."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE
from symineq._model import formulas as f
from symineq._model.linear import (
    UNIT,
    Form,
    Linear,
    added,
    comparison,
    from_relational,
    linear_form,
    scaled,
)
from symineq._runtime.limits import checkpoint
from symineq._sympy.domains import declared_domain
from symineq._sympy.numbers import exact
from symineq._sympy.quantifiers import Exists, Quantifier
from symineq._sympy.symbols import require_no_index, symbols_in
from symineq.errors import InputError

_PIECEWISE = (sp.Abs, sp.Max, sp.Min, sp.Piecewise, sp.sign)
_ROUNDING = (sp.floor, sp.ceiling, sp.frac, sp.Mod)


class Reader:
    """Equal subexpressions become one node. `renamed` maps bound symbols to fresh ones."""

    def __init__(self, renamed: Mapping[sp.Symbol, sp.Symbol] | None = None) -> None:
        self._renamed = dict(renamed or {})
        self._formulas: dict[Boolean, f.Formula] = {}
        self._terms: dict[sp.Expr, Form] = {}

    def formula(self, boolean: Boolean) -> f.Formula:
        if isinstance(boolean, Relational) and not _compares_booleans(boolean):
            return self._comparison(boolean)
        if boolean not in self._formulas:
            checkpoint()
            self._formulas[boolean] = self._connective(boolean)
        return self._formulas[boolean]

    def form(self, expression: sp.Expr) -> Form:
        return self._opened(linear_form(expression))

    def domain(self, expression: sp.Expr) -> list[f.Formula]:
        """What must hold for the expression to have a value: no zero denominator, some piece."""
        if not expression.args:
            return []
        if isinstance(expression, sp.Piecewise):
            defined: f.Formula = f.NEVER
            for value, condition in reversed(expression.args):
                inner = f.conjunction(self.domain(value))
                defined = _choose(self.formula(condition), inner, defined)
            return list(f.conjuncts(defined))
        if expression.is_Pow and expression.exp.is_Rational:
            base = expression.base
            if expression.exp < 0 and not (base.is_Number or base.is_positive or base.is_negative):
                return [*self.domain(base), f.Not(f.Atom(comparison(self.form(base), "==")))]
            return self.domain(base) if expression.exp.is_Integer else []
        if expression.is_Add or expression.is_Mul or isinstance(expression, _PIECEWISE + _ROUNDING):
            return [condition for part in expression.args for condition in self.domain(part)]
        return []

    def _comparison(self, relational: Relational) -> f.Formula:
        linear = from_relational(relational)
        if not all(term.is_Symbol for term in linear.terms) or self._renamed:
            form = self._opened(added(dict(linear.terms), {UNIT: -linear.bound}))
            linear = comparison(form, linear.relation)
        atom = f.Not(f.Atom(linear)) if relational.rel_op == "!=" else f.Atom(linear)
        return f.conjunction([atom, *self.domain(relational.lhs), *self.domain(relational.rhs)])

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
        require_no_index(quantifier.formula.atoms(sp.Indexed), quantifier.variables)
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
                self._terms[term] = self._term(term)
            for part, factor in self._terms[term].items():
                result[part] = result.get(part, 0) + value * factor
        return {term: value for term, value in result.items() if value}

    def _term(self, term: sp.Expr) -> Form:
        factors = sp.Mul.make_args(term)
        for index, factor in enumerate(factors):
            if isinstance(factor, _PIECEWISE) and symbols_in(factor):
                return self._pieces(factor, sp.Mul(*factors[:index], *factors[index + 1 :]))
        if isinstance(term, _ROUNDING) and all(modulus.is_Number for modulus in term.args[1:]):
            return self._rounded(term)
        return linear_form(term.xreplace(self._renamed)) if self._renamed else {term: 1}

    def _pieces(self, term: sp.Expr, factor: sp.Expr) -> Form:
        """``factor * term``, with the factor moved into each piece."""
        if isinstance(term, sp.Piecewise):
            pieces = [(self.formula(condition), value) for value, condition in term.args]
        elif isinstance(term, sp.sign):
            inner = self.form(term.args[0])
            below, above = (f.Atom(comparison(scaled(inner, sign), "<")) for sign in (1, -1))
            pieces = [(below, -UNIT), (above, UNIT), (f.ALWAYS, sp.S.Zero)]
        else:
            sign = -1 if isinstance(term, sp.Min) else 1
            values = [term.args[0], -term.args[0]] if isinstance(term, sp.Abs) else term.args
            forms = [scaled(self.form(value), sign) for value in values]
            if factor is UNIT:
                return {f.Maximum(tuple(forms)): sign}
            pieces = [(_is_largest(forms[k:]), value) for k, value in enumerate(values)]
        *earlier, (_, last) = pieces
        result = self.form(factor * last)
        for condition, value in reversed(earlier):
            result = {f.Choice(condition, self.form(factor * value), result): 1}
        return result

    def _rounded(self, term: sp.Expr) -> Form:
        inner = self.form(term.args[0])
        if isinstance(term, sp.floor):
            return {f.Floor(inner): 1}
        if isinstance(term, sp.ceiling):
            return {f.Floor(scaled(inner, -1)): -1}
        modulus = exact(term.args[1]) if isinstance(term, sp.Mod) else 1
        return added(inner, {f.Floor(scaled(inner, ONE / modulus)): -modulus})


def _choose(condition: f.Formula, then: f.Formula, otherwise: f.Formula) -> f.Formula:
    """`conditional`, with nothing left of it when every piece is defined."""
    is_then, is_otherwise = (not list(f.conjuncts(part)) for part in (then, otherwise))
    if condition is f.ALWAYS or (is_then and is_otherwise):
        return then
    return f.conditional(condition, then, otherwise)


def _is_largest(forms: list[Form]) -> f.Formula:
    first, *rest = forms
    return f.conjunction(
        f.Atom(comparison(added(other, scaled(first, -1)), "<=")) for other in rest
    )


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


def convex_rows(linear: Linear, most: int) -> list[Linear] | None:
    """Rows in SymPy terms with the same solutions, if there are at most `most` of them.

    A maximum on the lesser side is at most something exactly when each of its members is.
    """
    rows, pending = [], [linear]
    while pending:
        terms, bound, relation = row = pending.pop()
        term = next((term for term in terms if isinstance(term, f.Term)), None)
        if term is None:
            rows.append(row)
            continue
        if not isinstance(term, f.Maximum) or terms[term] < 0 or relation == "==":
            return None
        rest = added({other: v for other, v in terms.items() if other is not term}, {UNIT: -bound})
        members = [added(rest, scaled(form, terms[term])) for form in reversed(term.forms)]
        pending += [comparison(member, relation) for member in members]
        if len(rows) + len(pending) > most:
            return None
    return rows
