"""Exact substitution, in which SymPy evaluates only what it is known to get right.

An expression that has lost its value, as after a division by zero, becomes `nan`.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symineq._runtime.limits import checkpoint, interruptible
from symineq._sympy.compat import lattice, unevaluated
from symineq._sympy.constants import floor_of, sign_of_constant, truth, value_of
from symineq._sympy.expressions import all_of, first_of
from symineq._sympy.kinds import (
    MOST_BITS,
    NOT_EVALUATED,
    Kind,
    bits_in,
    conditions_of,
    inner_terms,
    is_constant,
    is_tabulated,
    kind_of,
    operands,
    require_real,
    walk,
)
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.quantifiers import Quantifier
from symineq._sympy.symbols import bound_in, name_of
from symineq._sympy.unknowns import entry_of
from symineq.errors import InputError, Undecided

Rule = dict[sp.Expr, sp.Expr]

_WRAPPERS = (sp.UnevaluatedExpr, sp.AlgebraicNumber)


def with_exact_numbers(expression: sp.Basic) -> sp.Basic:
    """Each float as its shortest decimal, and each wrapper as what it wraps."""
    rule = {}
    for node in walk(expression):
        if node.is_Float:
            rule[node] = to_sympy(exact(node))
        elif isinstance(node, _WRAPPERS):
            inner = node.as_expr() if isinstance(node, sp.AlgebraicNumber) else node.args[0]
            rule[node] = with_exact_numbers(inner)
    return plug(expression, rule) if rule else expression


def admitted(expression: sp.Basic) -> sp.Expr:
    """The expression with exact numbers. Raises `InputError` unless each node is a real number.

    Only a piece of a `Piecewise` may hold a constant that is none. That piece is left out.
    """
    nodes = list(walk(result := with_exact_numbers(expression)))
    for node in nodes:
        if node not in (sp.nan, sp.zoo):
            require_real(node)
    void = [u for u in nodes if u in (sp.nan, sp.zoo) or (is_constant(u) and _has_no_value(u))]
    if void and is_void(result := plug(result, dict.fromkeys(void, sp.nan))):
        require_real(node := void[0])
        is_pole = isinstance(node, sp.Mod) or kind_of(node) is Kind.ARITHMETIC
        raise InputError(f"{node} {'divides by zero' if is_pole else 'is not a real number'}")
    return result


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


def given_fractions(rule: Rule) -> list[sp.Expr]:
    """The integer terms that the rule sets to a number that is not whole."""
    numbers = {k: v for k, v in rule.items() if k.is_integer and is_constant(v)}
    return [k for k, value in numbers.items() if sign_of_constant(value - floor_of(value))]


def replaced(constraint: Boolean, rule: Mapping[sp.Expr, sp.Expr]) -> Boolean:
    """A comparison that no longer has a real value is false."""
    if constraint in rule or not constraint.args:
        return rule.get(constraint, constraint)
    if constraint.is_Relational and all(isinstance(side, sp.Expr) for side in constraint.args):
        sides = [plug(with_exact_numbers(side), rule) for side in constraint.args]
        return sp.false if any(map(is_void, sides)) else unevaluated(constraint.func, sides)
    if isinstance(constraint, Quantifier):
        rule = {old: new for old, new in rule.items() if not old.has(*constraint.variables)}
        taken = set().union(*[new.free_symbols for new in rule.values()])
        fresh = {v: sp.Dummy(v.name, **v.assumptions0) for v in constraint.variables if v in taken}
        variables = [fresh.get(variable, variable) for variable in constraint.variables]
        return constraint.func(variables, replaced(constraint.formula, {**rule, **fresh}))
    parts = [replaced(part, rule) for part in constraint.args]
    if isinstance(constraint, sp.And | sp.Or):
        return lattice(constraint.func, parts)
    if isinstance(constraint, sp.Xor | sp.Equivalent):
        # These keep a set of arguments, in which two that have become equal would count once.
        if len(set(parts)) < len(parts):
            odd = [part for part in dict.fromkeys(parts) if parts.count(part) % 2]
            parts = odd if isinstance(constraint, sp.Xor) else list(dict.fromkeys(parts))
        if len(parts) < 2:
            return [*parts, sp.false][0] if isinstance(constraint, sp.Xor) else sp.true
        parts = list(sp.ordered(parts))
    return unevaluated(constraint.func, parts)


def evaluated(constraint: Boolean, point: Mapping[sp.Expr, sp.Expr]) -> Boolean:
    """`replaced`, where the values are numbers: ``f(p)`` at ``p = 1`` takes that of ``f(1)``."""
    result = replaced(constraint, point)
    calls = result.atoms(AppliedUndef) if result != constraint else ()
    return evaluated(result, point) if any(call in point for call in calls) else result


def decided(condition: Boolean) -> Boolean:
    """The condition with each part that compares constants replaced by its truth value."""
    with suppress(Undecided):
        return sp.true if truth(condition) else sp.false
    if isinstance(condition, sp.And | sp.Or):
        return lattice(condition.func, map(decided, condition.args))
    return condition


def is_void(expression: sp.Basic) -> bool:
    return bool(expression.has(sp.nan, sp.zoo, sp.I))


def plug(expression: sp.Expr, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Replace all at once, entering no replacement."""
    if not expression.args:
        return rule.get(expression, expression)
    checkpoint()
    kind = kind_of(expression)
    if kind is Kind.OPAQUE or (expression in rule and kind in (Kind.APPLICATION, Kind.SPECIAL)):
        inner = operands(expression) or inner_terms(expression)
        if any(is_void(plug(with_exact_numbers(term), rule)) for term in inner):
            return sp.nan
    if expression in rule or kind is Kind.CONSTANT:
        return rule.get(expression, expression)
    try:
        return _rebuilt(expression, kind, rule)
    except (ValueError, TypeError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        given = {old: new for old, new in rule.items() if old != new and expression.has(old)}
        raise InputError(f"{given} cannot be put into {expression}: {error}") from None


def _rebuilt(expression: sp.Expr, kind: Kind, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    if isinstance(expression, sp.Piecewise):
        return _plugged_pieces(expression, rule)
    if kind is Kind.OPAQUE:
        return _plugged_opaque(expression, rule)
    if entry := entry_of(expression):
        indices = [plug(index, rule) for index in entry[1]]
        return rule.get(entry[0], entry[0])[tuple(indices)]
    if isinstance(expression, sp.Idx):
        ends = [plug(end, rule) for span in expression.args[1:] for end in span]
        return sp.Idx(expression.label, tuple(ends)) if ends else expression
    parts = [plug(part, rule) for part in expression.args]
    if parts == list(expression.args):
        is_lost = (
            conditions_of(expression) and is_constant(expression) and _has_no_value(expression)
        )
        return sp.nan if is_lost else expression
    return sp.nan if any(map(is_void, parts)) else _applied(expression.func, kind, parts)


def combined(operation: Any, parts: Sequence[sp.Expr]) -> sp.Expr:
    """``operation(*parts)``, but unevaluated if SymPy would cancel a condition away.

    It turns ``a*x/a`` into ``x`` and ``sqrt(a)**2`` into ``a``, which forgets that `a` must not
    be zero, or negative.
    """
    result = calculated(operation, parts)
    needed = set().union(*map(_conditions_within, parts))
    if operation is sp.Pow and not parts[0].is_number and parts[1].is_Rational:
        needed.update(conditions_of(unevaluated(operation, parts)))
    is_kept = not needed or needed <= _conditions_within(result)
    return result if is_kept else operation(*parts, evaluate=False)


def calculated(operation: Any, parts: Sequence[sp.Expr]) -> sp.Expr:
    """``operation(*parts)``, but SymPy fails in many ways on a power of a `Piecewise`."""
    inner = (power for part in parts if part.args for power in part.atoms(sp.Pow))
    powers = parts if operation is sp.Pow else inner
    return operation(*parts, evaluate=not any(power.has(sp.Piecewise) for power in powers))


def _conditions_within(expression: sp.Expr) -> set[sp.Basic]:
    """A `Piecewise` stands for its own conditions, since each holds in one piece alone."""
    checkpoint()
    is_opaque = kind_of(expression) is Kind.OPAQUE
    parts = inner_terms(expression) if is_opaque else operands(expression)
    found = set().union(*map(_conditions_within, parts))
    if isinstance(expression, sp.Piecewise):
        return {expression} if found or expression.args[-1].cond is not sp.true else set()
    own = [] if is_constant(expression) else conditions_of(expression)
    return found.union(c for c in own if not all(u.is_Number for u in c.args))


def _applied(head: Any, kind: Kind, parts: list[sp.Expr]) -> sp.Expr:
    if head in (sp.Add, sp.Mul):
        return head(*parts) if all(part.is_Atom for part in parts) else combined(head, parts)
    if kind is Kind.APPLICATION:
        return head(*parts)
    node = lattice(head, parts) if head in (sp.Max, sp.Min) else unevaluated(head, parts)
    if node.func is not head:
        return node
    if _has_no_value(node):
        return sp.nan
    if kind in (Kind.PIECEWISE, Kind.ROUNDING):
        with suppress(Undecided):
            if is_constant(node):
                return value_of(node)
        numbers = [part for part in node.args if part.is_Rational and head in (sp.Max, sp.Min)]
        return lattice(head, [head(*numbers), *set(node.args) - {*numbers}]) if numbers else node
    if bits_in(node) > MOST_BITS:
        raise Undecided(f"a power of over {MOST_BITS:,} bits is too long to work out")
    with interruptible():
        if head is sp.Pow:
            return combined(head, parts)
        if is_tabulated(node, parts):
            with suppress(*NOT_EVALUATED):
                value = head(*parts)
                return sp.nan if value.has(sp.oo, -sp.oo) else value
    return node


def _has_no_value(node: sp.Expr) -> bool:
    return any(decided(condition) is sp.false for condition in conditions_of(node))


def _plugged_pieces(expression: sp.Piecewise, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Where a piece that has lost its value applies, no later one does."""
    pieces = []
    avoided: list[Boolean] = []
    for value, condition in expression.args:
        if (condition := decided(replaced(condition, rule))) is sp.false:
            continue
        if is_void(value := plug(value, rule)):
            avoided.append(decided(unevaluated(sp.Not, [condition])))
        else:
            pieces.append((value, all_of([condition, *avoided])))
        if condition is sp.true:
            break
    return first_of(pieces) if pieces else sp.nan


def _plugged_opaque(expression: sp.Expr, rule: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Only SymPy knows which of its symbols are bound. Its numbers stay as they were written.

    So SymPy marks the places with blanks, which are then filled without its evaluation.
    """
    bound = set().union(*map(bound_in, expression.atoms(sp.Expr)))
    hidden = bound - expression.free_symbols
    reaching = {
        old: new
        for old, new in rule.items()
        if old != new and not old.is_Number and expression.has(old) and not old.has(*hidden)
    }
    if not reaching:
        return expression
    varied = {v for node in expression.atoms(sp.Derivative, sp.Integral) for v in node.variables}
    blanks = {old: sp.Dummy() for old in reaching if old.is_Symbol and old not in varied - bound}
    for old, new in reaching.items():
        # What stands for f(t) may well depend on t.
        if new.has(*(bound | varied) - {old, *old.args}):
            raise InputError(f"{new} cannot be put into {expression}, which binds a symbol of it")
    marked = expression.subs(blanks)
    marked = marked.subs({k: v for k, v in reaching.items() if k not in blanks}, simultaneous=True)
    return _filled(marked, {blank: reaching[old] for old, blank in blanks.items()})


def _filled(node: sp.Basic, blanks: Mapping[sp.Expr, sp.Expr]) -> sp.Basic:
    if not node.has(*blanks):
        return node
    if node.is_Relational or kind_of(node) is not Kind.OPAQUE:
        return (replaced if node.is_Relational else plug)(node, blanks)
    return node.func(*[_filled(part, blanks) for part in node.args])
