"""The signs that an expression evidently has, wherever it has a value.

SymPy's own deductions compare floats, and reach bound indices. These use the list of kinds alone.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import reduce
from typing import Any

import sympy as sp

from symineq._linalg.rows import Rational
from symineq._model import formulas as f
from symineq._model.linear import Linear, difference
from symineq._model.query import SIGNS
from symineq._model.terms import UNIT
from symineq._parametric.signs import conditions as s
from symineq._sympy.constants import sign_of_constant
from symineq._sympy.domains import declared_sign
from symineq._sympy.expressions import expression_of
from symineq._sympy.forms import multiplied_out
from symineq._sympy.functions import function_of
from symineq._sympy.kinds import Kind, is_constant, kind_of, pieces_of, walk
from symineq._sympy.substitution import admitted, plug
from symineq.errors import InputError, Undecided

_NAMED = {
    name: s.OF_RELATION[relation] if k > 0 else s.flipped(s.OF_RELATION[relation])
    for name, (k, relation) in SIGNS.items()
}
_NONNEGATIVE = s.POSITIVE | s.VANISHING


class EvidentSigns:
    """From declared signs, and from those `facts` that bound one term."""

    def __init__(self, facts: Iterable[Linear] = ()) -> None:
        self._assumed: dict[Any, s.Signs] = {}
        self._found: dict[Any, s.Signs] = {UNIT: s.POSITIVE}
        for terms, bound, relation in facts:
            if len(terms) == 1:
                ((term, value),) = terms.items()
                signs = s.plus(s.OF_RELATION[relation], s.sign_of(bound))
                signs = s.times(signs, s.sign_of(value))
                self._assumed[term] = self._assumed.get(term, s.ANY) & signs

    def name(self, term: sp.Expr) -> str | None:
        """Such as "positive", leaving aside what was assumed of the term itself."""
        signs = self._deduced(term)
        return next((name for name in SIGNS if _NAMED[name] == signs), None)

    def shows(self, formula: f.Formula, truth: bool = True) -> bool:
        """Whether the formula evidently has that truth value."""
        if isinstance(formula, f.Not):
            return self.shows(formula.part, not truth)
        if isinstance(formula, f.And):
            return (all if truth else any)(self.shows(part, truth) for part in formula.parts)
        if not isinstance(formula, f.Atom):
            return False
        allowed = s.OF_RELATION[formula.linear.relation]
        return not self._of_form(formula.linear.excess) & (s.ANY ^ allowed if truth else allowed)

    def _of_form(self, form: Mapping[Any, Rational]) -> s.Signs:
        terms = [term for term in form if term is not UNIT]
        if len(form) > 1 and all(isinstance(t, sp.Expr) and is_constant(t) for t in terms):
            return self._of_term(expression_of(form))
        products = [s.times(self._of_term(term), s.sign_of(v)) for term, v in form.items()]
        return reduce(s.plus, products, s.VANISHING)

    def _of(self, expression: sp.Expr) -> s.Signs:
        return self._of_form(multiplied_out(expression))

    def _of_term(self, term: Any) -> s.Signs:
        if term not in self._found:
            signs = s.ANY if isinstance(term, f.Piecewise) else self._deduced(term)
            self._found[term] = signs & self._assumed.get(term, s.ANY) or s.ANY
        return self._found[term]

    def _deduced(self, term: sp.Expr) -> s.Signs:
        kind = kind_of(term)
        if kind in (Kind.SYMBOL, Kind.APPLICATION) or (kind is Kind.SPECIAL and _is_plain(term)):
            return _NAMED.get(declared_sign(term) or "", s.ANY)
        if is_constant(term):
            with suppress(Undecided):
                return s.sign_of(sign_of_constant(term))
            return s.ANY
        if isinstance(term, sp.Sum) and term.has_finite_limits:
            return _of_sum(term)
        if kind in (Kind.SPECIAL, Kind.OPAQUE):
            return s.ANY
        if function := function_of(term):
            shifted = difference(multiplied_out(term.args[0]), {UNIT: function.centre})
            return function.signs(self._of_form(shifted))
        if (pieces := pieces_of(term)) is not None:
            return reduce(int.__or__, [self._of(value) for value, _ in pieces])
        return _of_operation(term, [self._of(part) for part in term.args])


def _is_plain(call: sp.Basic) -> bool:
    """Whether its arguments are arithmetic on symbols, which leaves SymPy no float to go by."""
    kinds = {kind_of(node) for argument in call.args for node in walk(argument)}
    return Kind.SYMBOL in kinds and kinds <= {Kind.SYMBOL, Kind.NUMBER, Kind.ARITHMETIC}


def _of_sum(term: sp.Sum) -> s.Signs:
    """Nothing that was declared or assumed of its index counts, since the limits overrule it."""
    summand, signs = term.function, EvidentSigns()
    with suppress(InputError):
        for index, *ends in term.limits:
            is_nested = any(end.has(*term.variables) for end in ends)
            is_plain = not is_nested and _is_plain(sp.Tuple(index, *ends))
            if not (is_plain and (ends[1] - ends[0]).is_nonnegative):
                return s.ANY
            sign = declared_sign(ends[0])
            facts = {sign: True} if sign in ("positive", "nonnegative") else {}
            summand = plug(summand, {index: sp.Dummy(integer=True, **facts)})
        each = signs._of(admitted(summand))
        return s.plus(each, each)
    return s.ANY


def _of_operation(term: sp.Expr, parts: list[s.Signs]) -> s.Signs:
    first = parts[0]
    if term.is_Mul:
        return reduce(s.times, parts)
    if term.is_Pow and term.exp.is_Rational:
        signs = s.power(first, int(term.exp)) if term.exp.is_Integer else first & _NONNEGATIVE
        return s.POSITIVE if term.exp == 0 else signs & s.NONZERO if term.exp < 0 else signs
    if term.is_Pow:
        return s.ANY if first & s.NEGATIVE else first | s.POSITIVE
    if isinstance(term, sp.Abs):
        return s.power(first, 2)
    if isinstance(term, sp.Max | sp.Min):
        pick = max if isinstance(term, sp.Max) else min
        return reduce(
            lambda u, v: sum({pick(j, k) for j in s.EACH for k in s.EACH if j & u and k & v}), parts
        )
    if isinstance(term, sp.floor | sp.ceiling):
        return first | s.VANISHING
    return parts[1] | s.VANISHING if isinstance(term, sp.Mod) else _NONNEGATIVE
