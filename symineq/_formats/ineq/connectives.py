"""SymPy's connectives, built as they were written.

SymPy's constructors rewrite comparisons: ``not 1/a > 0`` would come to exclude a = 0.
"""

from collections import Counter

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import any_of


def as_written(connective: type[Boolean], *parts: Boolean) -> Boolean:
    return unevaluated(connective, parts)


def equivalent(*members: Boolean) -> Boolean:
    distinct = set(members)
    return sp.true if len(distinct) < 2 else as_written(sp.Equivalent, *sp.ordered(distinct))


def odd(members: list[Boolean]) -> Boolean:
    """`Xor` holds a set, so repeats cancel first."""
    left = [member for member, count in Counter(members).items() if count % 2]
    return any_of(left) if len(left) < 2 else as_written(sp.Xor, *sp.ordered(left))
