"""SymPy's predicates, such as ``Q.positive(x)`` and ``Contains(x, S)``, as plain comparisons."""

from collections.abc import Callable

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.quantifiers import Exists
from symineq._sympy.substitution import combined, exact_expression, plug, replaced
from symineq.errors import InputError

_SIGNS = {
    "positive": sp.Gt,
    "negative": sp.Lt,
    "nonnegative": sp.Ge,
    "nonpositive": sp.Le,
    "nonzero": sp.Ne,
}
_RELATIONS = {"gt": sp.Gt, "ge": sp.Ge, "lt": sp.Lt, "le": sp.Le, "eq": sp.Eq, "ne": sp.Ne}


def _compared(head: type, left: sp.Expr, right: sp.Expr | int) -> Boolean:
    return unevaluated(head, [left, sp.Integer(right) if isinstance(right, int) else right])


def _has_remainder(value: sp.Expr, modulus: int, remainder: int = 0) -> Boolean:
    return _compared(sp.Eq, unevaluated(sp.Mod, [value, sp.Integer(modulus)]), remainder)


def _is_whole(value: sp.Expr, head: type = sp.Eq) -> Boolean:
    return _compared(head, value, unevaluated(sp.floor, [value]))


def _has_value(value: sp.Expr) -> Boolean:
    """A comparison is false where a term in it has no real value, and this one only there."""
    return _compared(sp.Eq, value, value)


_PROPERTIES: dict[str, Callable[[sp.Expr], Boolean]] = {
    "zero": lambda value: _compared(sp.Eq, value, 0),
    "integer": _is_whole,
    "noninteger": lambda value: _is_whole(value, sp.Ne),
    "even": lambda value: _has_remainder(value, 2),
    "odd": lambda value: _has_remainder(value, 2, 1),
    "real": _has_value,
    "is_true": lambda claim: claim,
}


def predicate(applied: sp.AppliedPredicate) -> Boolean:
    name, arguments = str(applied.function.name), applied.arguments
    # Every symbol is finite, so the extended reals add nothing.
    plain = name.removeprefix("extended_")
    if name in _RELATIONS:
        return unevaluated(_RELATIONS[name], arguments)
    if plain in _SIGNS:
        return _compared(_SIGNS[plain], arguments[0], 0)
    if plain in _PROPERTIES:
        return _PROPERTIES[plain](arguments[0])
    if name == "finite":
        return _has_value(arguments[0]) if arguments[0].is_Symbol else _refuse(applied)
    return _refuse(applied)


def _refuse(applied: sp.AppliedPredicate) -> Boolean:
    raise InputError(
        f"{applied} cannot be said with linear comparisons. The predicates that can are those of "
        "sign and order, and Q.real, Q.integer, Q.even and Q.odd"
    )


def membership(element: sp.Basic, members: sp.Set) -> Boolean:
    if isinstance(members, sp.Union | sp.Intersection):
        join = any_of if isinstance(members, sp.Union) else all_of
        return join(membership(element, part) for part in members.args)
    if isinstance(members, sp.Complement):
        inside, outside = (membership(element, part) for part in members.args)
        return all_of([inside, unevaluated(sp.Not, [outside])])
    if isinstance(members, sp.FiniteSet) or members is sp.S.EmptySet:
        return any_of(_equal(element, each) for each in members.args)
    if isinstance(members, sp.ProductSet):
        parts = _coordinates(element, len(members.args), members)
        return all_of(map(membership, parts, members.args))
    if isinstance(members, sp.ConditionSet):
        rule = dict(_paired(members.sym, element, members))
        return all_of([membership(element, members.base_set), replaced(members.condition, rule)])
    if isinstance(members, sp.ImageSet):
        return _in_image(element, members)
    if not isinstance(element, sp.Expr):
        raise InputError(f"{element} is not a number, so it cannot be in {members}")
    return _in_numbers(element, members)


def _in_numbers(value: sp.Expr, members: sp.Set) -> Boolean:
    if members in (sp.S.Reals, sp.S.UniversalSet):
        return _has_value(value)
    if isinstance(members, sp.Interval):
        lower = _compared(sp.Gt if members.left_open else sp.Ge, value, members.start)
        upper = _compared(sp.Lt if members.right_open else sp.Le, value, members.end)
        return all_of([lower] * (members.start != -sp.oo) + [upper] * (members.end != sp.oo))
    if members is sp.S.Integers:
        return _is_whole(value)
    if members in (sp.S.Naturals, sp.S.Naturals0):
        return all_of([_is_whole(value), _compared(sp.Ge, value, members.inf)])
    if isinstance(members, sp.Range) and members.step.is_Integer:
        start, stop, step = members.args
        first, last = (sp.Ge, sp.Lt) if step > 0 else (sp.Le, sp.Gt)
        anchor = next((end for end in (start, stop) if not end.is_infinite), sp.S.Zero)
        spaced = _has_remainder(
            combined(sp.Add, [exact_expression(value), -anchor]), abs(int(step))
        )
        return all_of([spaced, _compared(first, value, start), _compared(last, value, stop)])
    raise InputError(f"membership of {members} cannot be said with linear comparisons")


def _in_image(element: sp.Basic, members: sp.ImageSet) -> Boolean:
    """Each source gets a new name, which cannot capture a symbol of the element."""
    function = members.lamda
    fresh = {each: sp.Dummy(each.name) for each in function.variables}
    sources = [pattern.xreplace(fresh) for pattern in function.signature]
    parts = function.expr.args if isinstance(function.expr, sp.Tuple) else None
    image = sp.Tuple(*[plug(p, fresh) for p in parts]) if parts else plug(function.expr, fresh)
    inside = map(membership, sources, members.base_sets)
    return Exists(list(fresh.values()), all_of([_equal(element, image), *inside]))


def _equal(element: sp.Basic, other: sp.Basic) -> Boolean:
    return all_of(unevaluated(sp.Eq, pair[::-1]) for pair in _paired(other, element, other))


def _paired(pattern: sp.Basic, element: sp.Basic, shown: sp.Basic) -> list[tuple[sp.Basic, ...]]:
    if not isinstance(pattern, sp.Tuple):
        return [(pattern, element)]
    parts = zip(pattern, _coordinates(element, len(pattern), shown), strict=True)
    return [pair for ours, theirs in parts for pair in _paired(ours, theirs, shown)]


def _coordinates(element: sp.Basic, count: int, shown: sp.Basic) -> list[sp.Basic]:
    if not isinstance(element, sp.Tuple | sp.MatrixBase) or len(element) != count:
        raise InputError(f"{element} does not have the {count} coordinates of {shown}")
    return list(element)
