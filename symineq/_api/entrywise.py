"""`entrywise`: inequalities between matrices, which SymPy cannot write."""

from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.arguments import one_of
from symineq._runtime.limits import limited
from symineq._sympy.compat import unevaluated
from symineq._sympy.notation import paired_entries
from symineq.errors import InputError

_RELATIONS = {"<=": sp.Le, "<": sp.Lt, ">=": sp.Ge, ">": sp.Gt, "==": sp.Eq}


def entrywise(left: Any, relation: str, right: Any, *more: Any) -> tuple[Boolean, ...]:
    """A comparison of matrices, such as ``A*x <= b``, as one constraint for each entry.

    A side is a SymPy or NumPy matrix or array, a nested list, or one number for every entry. More
    relations and sides make a chain. The result can stand as one item in a list of constraints.

    Examples
    --------
    >>> from sympy import Matrix
    >>> from sympy.abc import x, y
    >>> entrywise(Matrix([[1, 2], [0, -1]]) * Matrix([x, y]), "<=", [4, 0])
    (x + 2*y <= 4, -y <= 0)
    >>> entrywise(0, "<=", [x, y], "<", 1)
    (0 <= x, 0 <= y, x < 1, y < 1)
    """
    if len(more) % 2:
        raise InputError(f"the chain ends in {more[-1]!r}: each relation needs a side after it")
    with limited():
        head = _RELATIONS[one_of(relation, list(_RELATIONS), "the relation")]
        rows = tuple(unevaluated(head, pair) for pair in paired_entries(left, right))
    return rows + (entrywise(right, *more) if more else ())
