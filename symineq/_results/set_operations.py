"""Systems as sets: the statements whose solutions are their intersection, union and difference."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._solver.decide import solution_through
from symineq._sympy.calls import calls_in, leaves_of, unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint, declared_constraints, read_constraints
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.notation import paired_entries, spelled_expression, spelled_out
from symineq._sympy.quantifiers import ForAll
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import Rule, exact_expression, given_fractions, plug, replaced
from symineq._sympy.symbols import symbol_list
from symineq._sympy.units import has_units, in_base_units, matches_in, require_matching
from symineq._sympy.unknowns import entry_of, flattened, is_array
from symineq.errors import InputError, Undecided


def facts_of(*groups: Iterable[SympyConstraint]) -> Statement:
    """What the operands were computed under, and what the caller assumes, each fact once."""
    distinct = {each.as_expr(): each for group in groups for each in group}
    return statement_of(each._replace(label=k) for k, each in enumerate(distinct.values()))


def condition_of(statement: Statement) -> Boolean:
    return all_of(each.as_expr() for each in statement.constraints)


def joined(constraints: Iterable[SympyConstraint], *operands: Statement) -> Statement:
    """In the space of all the operands' symbols."""
    require_matching(dimensions := tuple(m for each in operands for m in each.dimensions))
    symbols = dict.fromkeys(symbol for each in operands for symbol in each.symbols)
    return statement_of(constraints, symbols)._replace(dimensions=dimensions)


def intersection(first: Statement, second: Statement) -> Statement:
    """If the two share a label, each label gets the number of its system before it."""
    ours, theirs = first.without_declarations(), second.without_declarations()
    if {each.label for each in ours}.isdisjoint(each.label for each in theirs):
        return joined([*ours, *theirs], first, second)
    both = [c._replace(label=(k, c.label)) for k, own in enumerate((ours, theirs)) for c in own]
    return joined(both, first, second)


def union(*operands: Statement) -> Statement:
    return joined(read_constraints([any_of(map(condition_of, operands))]), *operands)


def difference(first: Statement, second: Statement) -> Statement:
    outside = unevaluated(
        sp.Not, [all_of(each.as_expr() for each in second.without_declarations())]
    )
    stated = [each._replace(label=(0, each.label)) for each in first.without_declarations()]
    return joined([*stated, *read_constraints({1: outside})], first, second)


def is_subset(
    first: Statement, second: Statement, variables: Sequence[sp.Expr], facts: Statement
) -> bool:
    outside = difference(first, second).posed(variables, facts)
    if solution_through(outside.with_facts(), {}) is None:
        return True
    if not (parameters := [p for p in outside.coordinates if p not in variables]):
        return False
    inside = ForAll(variables, unevaluated(sp.Not, [condition_of(outside)]))
    if not _is_possible(inside, outside.parameters, facts):
        return False
    raise Undecided(
        f"whether it is a subset depends on {_listed(parameters)}. For the condition, ask "
        "simplify(ForAll(variables, Implies(P.as_expr(), Q.as_expr()))). If these are coordinates "
        "rather than parameters, name them all in `variables`"
    )


def contains(statement: Statement, point: Any, facts: Statement) -> bool:
    rule = _values(point, statement)
    if any(value in (sp.oo, -sp.oo) for value in rule.values()):
        return False
    # A derivative of f(t) is a number of its own, which a value for f(t) or t must not enter.
    kept = {call: call for call in [*statement.calls, *facts.calls] if not call.is_Function}
    # Numbers go in first, since they settle which entries an index or a sum stands for.
    numbers = {k: v for k, v in rule.items() if isinstance(k, sp.Symbol | sp.Idx) and v.is_number}
    first, whole, agree = kept | {k: k for k in rule} | numbers, kept | rule, []
    for key in [key for key in rule if entry_of(key) or key.is_Function]:
        if (there := whole.setdefault(plug(key, numbers), rule[key])) != rule[key]:
            agree.append(unevaluated(sp.Eq, [there, rule[key]]))
    inside, assumed = (
        replaced(spelled_out(replaced(condition_of(each), first)), whole)
        for each in (statement, facts)
    )
    declared = all_of(replaced(c.as_expr(), whole) for c in declared_constraints(calls_in(rule)))
    known = statement_of(read_constraints([assumed]))
    if facts.constraints and not _is_possible(sp.true, (), known):
        raise InputError("the point violates what was assumed, so the system says nothing about it")
    whole_values = [sp.Q.integer(v) for k, v in rule.items() if k.is_integer and not v.is_number]
    inside = all_of([inside, declared, *whole_values, *agree])
    if given_fractions(rule) or not _is_possible(inside, (), known):
        return False
    if not (left := leaves_of([inside])):
        return True
    if not _is_possible(unevaluated(sp.Not, [inside]), (), known):
        return True
    free = sorted(unknowns_in(inside) or left, key=str)
    raise Undecided(
        f"whether the point is in the set depends on {_listed(free)}. Give values for them too, or "
        "ask for the condition: simplify(system.subs(point)), and for a whole set of points "
        "simplify(ForAll(...))"
    )


def require_declared(source: Statement, rule: Rule, facts: Statement, name: str) -> None:
    """A result lies within what its symbols are declared to be, which must not cut it short.

    `rule` gives each symbol of the result as an expression in those of the `source`.
    """
    for symbol, value in rule.items():
        needs = {c.label: replaced(c.as_expr(), rule) for c in declared_constraints([symbol])}
        if symbol.is_integer and not value.is_integer:
            needs[f"{symbol} is an integer"] = sp.Q.integer(value)
        for label, need in needs.items():
            outside = all_of([condition_of(source), unevaluated(sp.Not, [need])])
            if _is_possible(outside, (), facts):
                raise InputError(
                    f"{label} by declaration, but not at every point of {name}: use a symbol that "
                    "is declared without that, and state it as a constraint where it is needed"
                )


def _is_possible(condition: Boolean, symbols: Sequence[sp.Expr], facts: Statement) -> bool:
    statement = statement_of(read_constraints([condition])).with_symbols(symbols)
    return solution_through(statement.posed((), facts).with_facts(), {}) is not None


def _values(point: Any, statement: Statement) -> Rule:
    """From a mapping, or from numbers in the order of the symbols."""
    symbols = statement.coordinates
    if not isinstance(point, Mapping):
        given = list(flattened(point))
        if isinstance(point, str | set | frozenset) or len(given) != len(symbols):
            raise InputError(
                f"a point is a mapping from symbol to value, or a value for each of {symbols} in "
                f"turn, not {point!r}"
            )
        point = dict(zip(symbols, given, strict=True))
    rule = assignments(point, [*statement.symbols, *symbols], "the point")
    if any(map(has_units, rule.values())):
        pairs = [unevaluated(sp.Eq, pair) for pair in rule.items()]
        needs = [match for pair in pairs for match in matches_in(pair, "the point")]
        require_matching([*statement.dimensions, *needs])
        rule = {symbol: in_base_units(value) for symbol, value in rule.items()}
    return rule


def assignments(given: Any, known: Sequence[sp.Expr], role: str) -> Rule:
    """A mapping from symbols, their names or matrices of them, to exact expressions."""
    if not isinstance(given, Mapping):
        raise InputError(f"{role} must be a mapping from symbol to expression, not {given!r}")
    rule: Rule = {}
    for key, value in given.items():
        symbols = symbol_list(key, f"the keys of {role}", known)
        try:
            is_many = is_array(value) or isinstance(value, list | tuple) or hasattr(value, "flat")
            values = [entry for entry, _ in paired_entries(value, 0)] if is_many else [value]
            expressions = [exact_expression(each) for each in values]
        except InputError as error:
            raise InputError(f"{role}, at {key}: {error}") from None
        if len(expressions) != len(symbols):
            raise InputError(
                f"{role} has {len(expressions)} values for the {len(symbols)} of {key}"
            )
        for symbol, expression in zip(symbols, expressions, strict=True):
            if rule.setdefault(symbol, expression) != expression:
                raise InputError(f"{role} has two values for {symbol}")
    return {k: spelled_expression(v) if isinstance(v, sp.Expr) else v for k, v in rule.items()}


def _listed(symbols: Sequence[sp.Expr]) -> str:
    return ", ".join(map(str, symbols))
