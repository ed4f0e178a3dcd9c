"""Building SymPy objects without evaluating them, which takes some of its private attributes.

Evaluation is slow, turns ``p > 0`` into `true` for a positive symbol, and is wrong for some
floors and remainders.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

import sympy as sp

canonical_order = sp.core.basic._args_sortkey
_new_expression = sp.Expr.__new__


def unevaluated(head: Any, parts: Sequence[sp.Basic]) -> sp.Basic:
    """``head(*parts)``, just as it stands."""
    if head in (sp.Add, sp.Mul):
        return head._from_args(parts, True)
    if issubclass(head, sp.Pow | sp.Rel):
        return head(*parts, evaluate=False)
    if issubclass(head, sp.Function) and not issubclass(head, sp.Piecewise):
        return sp.Function.__new__(head, *parts, evaluate=False)
    if not issubclass(head, sp.And | sp.Or | sp.Xor | sp.Equivalent | sp.Max | sp.Min):
        return (sp.Expr if issubclass(head, sp.Expr) else sp.Basic).__new__(head, *parts)
    node = sp.Basic.__new__(head, *([frozenset(parts)] if head is sp.Equivalent else parts))
    node._argset = frozenset(parts)
    return node


def lattice(head: Any, parts: Iterable[sp.Basic]) -> sp.Basic:
    """`And`, `Or`, `Max` or `Min`, flattened and ordered as SymPy does it, and nothing more."""
    members = {member for part in parts for member in (part.args if type(part) is head else [part])}
    members.discard(head.identity)
    if head.zero in members:
        return head.zero
    if len(members) < 2:
        return next(iter(members), head.identity)
    return unevaluated(head, list(sp.ordered(members)))


def precision(number: sp.Float) -> int:
    """In bits."""
    return int(number._prec)


def substituted_within(formula: sp.Basic, old: sp.Basic, new: sp.Basic) -> sp.Basic:
    """One step of SymPy's own `subs`, for a class that takes part in it."""
    return formula._subs(old, new)


def fraction(numerator: int, denominator: int = 1) -> sp.Rational:
    """For a fraction in lowest terms. SymPy's own way looks for a divisor and fills its cache."""
    if denominator <= 2 and -1 <= numerator <= 1:
        return sp.Rational(numerator, denominator)
    number = _new_expression(sp.Integer if denominator == 1 else sp.Rational)
    number.p = numerator
    if denominator != 1:
        number.q = denominator
    return number


def fractions(numerators: Sequence[int], denominators: Sequence[int] | None = None) -> list[Any]:
    """Many at once, with no loop in Python: integers beyond ±1, or fractions other than 1/2."""
    kind = sp.Integer if denominators is None else sp.Rational
    numbers, blank = list(map(object.__new__, repeat(kind, len(numerators)))), _new_expression(kind)
    columns: dict[str, Any] = {slot: repeat(getattr(blank, slot)) for slot in sp.Basic.__slots__}
    for slot, values in (columns | {"p": numerators, "q": denominators}).items():
        if values is not None:
            deque(map(getattr(kind, slot).__set__, numbers, values), maxlen=0)
    return numbers
