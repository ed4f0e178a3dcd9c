"""Exact substitution that leaves relationals unevaluated."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symineq._model.linear import Linear
from symineq._sympy.constants import floor_of, sign_of_constant
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq._sympy.expressions import all_of, any_of, extremum, first_of
from symineq._sympy.numbers import exact, to_sympy, with_exact_numbers
from symineq._sympy.quantifiers import Quantifier
from symineq._sympy.symbols import binds_symbols, name_of
from symineq.errors import InputError

Rule = dict[sp.Expr, sp.Expr]


def exact_expression(value: object) -> sp.Expr:
    """A number or SymPy expression with its floats made rational. Text is refused."""
    if isinstance(value, sp.Basic):
        return with_exact_numbers(value)
    if isinstance(value, bool):
        return sp.true if value else sp.false
    return to_sympy(exact(value))


def replacements(args: tuple[Any, ...], symbols: Iterable[sp.Expr]) -> Rule:
    """The arguments of `subs` as a rule. A key may be a symbol's name."""
    try:
        pairs = dict([args] if len(args) == 2 else args[0]) if 0 < len(args) < 3 else None
    except (TypeError, ValueError):
        pairs = None
    if pairs is None:
        raise InputError("subs takes (old, new), a mapping, or a list of pairs")
    named = {name_of(symbol): symbol for symbol in symbols}
    rule = {named.get(old, old): exact_expression(new) for old, new in pairs.items()}
    return {old: new for old, new in rule.items() if isinstance(old, sp.Basic)}


def point_of(values: object, symbols: Iterable[sp.Expr]) -> Rule:
    """Exact numbers or truth values, from a mapping whose keys are `symbols` or their names."""
    if not isinstance(values, Mapping):
        raise InputError(f"values must be a mapping from symbol to number, not {values!r}")
    known = {key: symbol for symbol in symbols for key in (symbol, name_of(symbol))}
    point = {}
    for key, given in values.items():
        if key not in known and not isinstance(key, sp.Function):
            raise InputError(f"{key} is not one of the symbols that take a value here")
        try:
            value = exact_expression(given)
        except InputError as error:
            raise InputError(f"the value of {key}: {error}") from None
        if value not in (sp.true, sp.false) and not (
            value.is_number and value.is_real is not False
        ):
            raise InputError(f"the value of {key} must be a real number, not {value}")
        point[known.get(key, key)] = value
    return point


def substituted(entry: SympyConstraint, rule: Rule) -> SympyConstraint:
    """The entry with the rule applied. Rows that only get rational values stay as rows."""
    terms = [term for part in entry.parts for term in part.terms]
    is_plain = all(t.is_Symbol and (t not in rule or rule[t].is_Rational) for t in terms)
    if not is_plain or entry.formulas:
        return read_constraint(entry.label, replaced(entry.as_expr(), rule))
    parts = [
        Linear(
            {term: value for term, value in terms.items() if term not in rule},
            bound - sum(value * exact(rule[term]) for term, value in terms.items() if term in rule),
            relation,
        )
        for terms, bound, relation in entry.parts
    ]
    return SympyConstraint(entry.label, tuple(parts))


def given_fractions(rule: Rule) -> list[sp.Expr]:
    """The integer terms that the rule sets to a number that is not whole."""
    return [k for k, v in rule.items() if k.is_integer and _is_fraction(v)]


def _is_fraction(value: sp.Basic) -> bool:
    if value.is_Rational or not value.is_number:
        return bool(value.is_Rational and not value.is_Integer)
    return sign_of_constant(value - floor_of(value)) != 0


def replaced(constraint: Boolean, rule: Mapping[sp.Expr, sp.Expr]) -> Boolean:
    """A comparison that no longer has a real value, as after a division by zero, is false."""
    if isinstance(constraint, Relational):
        sides = [plug(with_exact_numbers(side), rule) for side in constraint.args]
        if any(side.has(sp.zoo, sp.nan, sp.I) for side in sides):
            return sp.false
        return constraint.func(*sides, evaluate=False)
    if isinstance(constraint, Quantifier):
        safe = constraint._renamed(set(rule).union(*[new.free_symbols for new in rule.values()]))
        return safe.func(safe.variables, replaced(safe.formula, rule))
    if constraint in rule or not constraint.args:
        return rule.get(constraint, constraint)
    parts = [replaced(part, rule) for part in constraint.args]
    if isinstance(constraint, sp.And | sp.Or):
        return (all_of if isinstance(constraint, sp.And) else any_of)(parts)
    if isinstance(constraint, sp.Not | sp.ITE | sp.Implies):
        return sp.Basic.__new__(constraint.func, *parts)
    return constraint.func(*parts)


def plug(expression: sp.Expr, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """`xreplace` that spares `Max` and `Min` their slow evaluation, and enters no replacement."""
    if expression in rule or not expression.args:
        return rule.get(expression, expression)
    if isinstance(expression, sp.Piecewise):
        return _plugged_pieces(expression, rule)
    if binds_symbols(expression):
        return expression.subs(rule, simultaneous=True)
    parts = [plug(part, rule) for part in expression.args]
    if parts == list(expression.args):
        # Rebuilt, floor(e/2) would evaluate for an even e, and "e is even" would say nothing.
        return expression
    if isinstance(expression, sp.Mod) and parts[1].is_zero:
        return sp.nan
    if any(
        part is sp.zoo or part is sp.nan or (part.is_number and part.has(sp.I)) for part in parts
    ):
        return sp.nan
    if not isinstance(expression, sp.Max | sp.Min):
        return expression.func(*parts)
    function = type(expression)
    numbers = [part for part in parts if part.is_Rational]
    rest = [part for part in parts if not part.is_Rational]
    return extremum(function, [function(*numbers), *rest] if numbers else rest)


def _plugged_pieces(expression: sp.Piecewise, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Where a piece that has lost its value applies, no later one does."""
    pieces = []
    avoided: list[Boolean] = []
    for value, condition in expression.args:
        value, condition = plug(value, rule), replaced(condition, rule)
        if value.has(sp.zoo, sp.nan, sp.I):
            avoided.append(sp.Basic.__new__(sp.Not, condition))
        else:
            pieces.append((value, decided(all_of([condition, *avoided]))))
    return first_of(pieces)


def decided(condition: Boolean) -> Boolean:
    """The condition with each comparison of two rationals replaced by its truth value."""
    if isinstance(condition, Relational):
        is_plain = all(side.is_Rational for side in condition.args)
        return condition.func(*condition.args) if is_plain else condition
    if not condition.args or isinstance(condition, Quantifier):
        return condition
    parts = [decided(part) for part in condition.args]
    if isinstance(condition, sp.And | sp.Or):
        return (all_of if isinstance(condition, sp.And) else any_of)(parts)
    return condition.func(*parts) if all(part.is_Atom for part in parts) else condition
