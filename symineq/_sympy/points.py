"""Exact points: reading one, choosing its numbers, and putting it back into what was written."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice, product
from typing import Any

import sympy as sp
from flint import fmpq

from symineq._algebraic.field import Algebraic
from symineq._linalg.graphs import postorder
from symineq._linalg.intervals import End, Interval, simplest
from symineq._model import formulas as f
from symineq._parametric.signs.univariate import Root, Value
from symineq._sympy.algebraic import expression_of_element, shortened_constant
from symineq._sympy.constants import bounds_of, sign_of_constant, truth
from symineq._sympy.constraints import SympyConstraint, declared_constraints
from symineq._sympy.kinds import Kind, is_constant, kind_of
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.substitution import (
    Rule,
    admitted,
    evaluated,
    exact_expression,
    given_fractions,
    is_void,
    plug,
)
from symineq._sympy.symbols import name_of, natural_key, symbols_in
from symineq._sympy.unknowns import call_of, entry_of
from symineq.errors import InputError, Undecided

NumericEnd = tuple[sp.Expr, bool]
"""A constant, and whether it is itself excluded."""

_GUESSES = [to_sympy(exact(q)) for q in (1, 2, 0, 0.5, -1, 3, 10, 0.1, -2, 100, -10, 0.001, 10_000)]
_MOST_GUESSES = 200
# SymPy factors a polynomial to name a root of it, and cannot be stopped while it does.
_MOST_ROOT_DEGREE = 100


def point_of(values: object, symbols: Iterable[sp.Expr]) -> Rule:
    """Exact numbers or truth values, from a mapping whose keys are `symbols` or their names."""
    if not isinstance(values, Mapping):
        raise InputError(f"values must be a mapping from symbol to number, not {values!r}")
    known = {key: symbol for symbol in symbols for key in (symbol, name_of(symbol))}
    point = {}
    for key, given in values.items():
        if key not in known and not (isinstance(key, sp.Function) or call_of(key)):
            raise InputError(f"{key} is not one of the symbols that take a value here")
        try:
            value = exact_expression(given)
            if value not in (sp.true, sp.false) and symbols_in(admitted(value)):
                raise InputError(f"{value} involves symbols")
        except InputError as error:
            raise InputError(f"the value of {key} must be a real number: {error}") from None
        point[known.get(key, key)] = value
    for clash in _clashes(point):
        raise InputError(f"at these values {clash}")
    return point


def number_of(value: Value | Algebraic | int) -> sp.Expr:
    if isinstance(value, Algebraic):
        return expression_of_element(value)
    if isinstance(value, bool):
        return sp.true if value else sp.false
    if not isinstance(value, Root):
        return to_sympy(value)
    if (degree := len(value.coefficients) - 1) > _MOST_ROOT_DEGREE:
        raise Undecided(
            f"the only point found has an algebraic coordinate of degree up to {degree}, "
            f"and the limit is {_MOST_ROOT_DEGREE}"
        )
    polynomial = sp.Poly(reversed(value.coefficients), sp.Symbol("x")).sqf_part()
    root = sp.rootof(polynomial, value.place, radicals=True)
    return root if is_constant(root) else sp.rootof(polynomial, value.place, radicals=False)


def small_points(unknowns: list[sp.Expr]) -> Iterator[Rule]:
    """Points to try for want of anything better, the simplest first."""
    points = (
        dict(zip(unknowns, values, strict=True))
        for size, newest in enumerate(_GUESSES, 1)
        for values in product(_GUESSES[:size], repeat=len(unknowns))
        if newest in values
    )
    return islice(points, _MOST_GUESSES)


def holds_at(boolean: sp.Basic, point: Rule) -> bool:
    """Raises `Undecided` rather than let SymPy evaluate an opaque term."""
    nodes = postorder([boolean], lambda node: node.args)
    opaque = {u: u for u in nodes if isinstance(u, sp.Expr) and kind_of(u) is Kind.OPAQUE}
    return truth(evaluated(boolean, opaque | point))


def tightest(ends: Iterable[NumericEnd], point: Rule, direction: int) -> NumericEnd | None:
    """The greatest (1) or the least (-1) of the ends, at a point where each has a value."""
    best = None
    for end, is_strict in ends:
        if is_void(value := plug(end, point)):
            raise Undecided(f"{end} has no real value at {point}")
        gain = direction * sign_of_constant(value - best[0]) if best else 1
        best = (value, is_strict) if gain > 0 or (gain == 0 and is_strict) else best
    return best


def simplest_between(lower: NumericEnd | None, upper: NumericEnd | None) -> sp.Expr:
    """A simple rational between the ends if they are not too close for that, else their middle."""
    inner = Interval(_inner_end(lower, 1), _inner_end(upper, 0))
    if lower and upper and inner.lower and inner.upper and inner.lower.value >= inner.upper.value:
        if sign_of_constant(upper[0] - lower[0]) == 0:
            return shortened_constant(min(lower[0], upper[0], key=sp.count_ops))
        return shortened_constant((lower[0] + upper[0]) / 2)
    return to_sympy(simplest(inner))


def _inner_end(end: NumericEnd | None, side: int) -> End | None:
    """The end if it is rational, else the end of its enclosure on `side` (0 or 1)."""
    if end is None or end[0].is_Rational:
        return end and End(fmpq(exact(end[0])), end[1])
    if (enclosure := bounds_of(end[0])) is None:
        raise Undecided(f"there is no rigorous way to evaluate {end[0]}")
    return End(enclosure[side], True)


def require_solution(constraints: Iterable[SympyConstraint], point: Rule) -> None:
    """Raise `Undecided` unless what the caller wrote is shown to be true at the point.

    Rational rows at a rational point, and formulas that were never SymPy objects, are evaluated
    by the engine that found the point. So is a quantifier, through its quantifier-free form.
    """
    require_consistent(point)
    is_rational = all(value.is_Rational or value.is_Boolean for value in point.values())
    for constraint in constraints:
        nodes = f.nodes_of([*constraint.formulas, *constraint.domain])
        is_linear = is_rational and all(term.is_Symbol for term in constraint.terms())
        is_written = constraint.written is not None and nodes
        if (is_linear and not is_written) or any(isinstance(node, f.Exists) for node in nodes):
            continue
        if not holds_at(constraint.as_expr(), point):
            raise Undecided(f"the only point found, {point}, does not satisfy {constraint}")


def require_consistent(point: Rule) -> None:
    """``c[i]`` and ``f(t)`` are solved for as symbols, but equal arguments need equal values."""
    for term in given_fractions(point):
        raise Undecided(f"cannot tell whether there is a solution in which {term} is an integer")
    for term in [term for term in point if kind_of(term) is Kind.APPLICATION]:
        _require_declared(term, point[term])
    for clash in _clashes(point):
        raise Undecided(f"cannot tell whether there is a solution: at the one found, {clash}")


def _clashes(point: Rule) -> Iterator[str]:
    """Each way in which the value of a term is at odds with those of its arguments."""
    families: dict[Any, list[tuple[sp.Expr, tuple[sp.Expr, ...]]]] = {}
    for term in [term for term in point if not term.is_Symbol]:
        if kind_of(term) is Kind.APPLICATION:
            families.setdefault((term.func, len(term.args)), []).append((term, term.args))
        elif entry := entry_of(term):
            families.setdefault(entry[0], []).append((term, entry[1]))
        elif isinstance(term, sp.Function):
            value = plug(term, {key: value for key, value in point.items() if key != term})
            if is_void(value) or (is_constant(value) and sign_of_constant(value - point[term])):
                yield f"{term} is not {point[term]}"
    families = {name: family for name, family in families.items() if len(family) > 1}
    places = [place for family in families.values() for _, indices in family for place in indices]
    point = _spread(set().union(*map(symbols_in, places)).difference(point)) | point
    for family in families.values():
        seen: dict[tuple[sp.Expr, ...], sp.Expr] = {}
        for term, arguments in family:
            key = tuple(plug(argument, point) for argument in arguments)
            is_plain = all(part.is_Rational for known in (key, *seen) for part in known)
            same = [key] if is_plain else [known for known in seen if _are_equal(known, key)]
            for other in [seen[known] for known in same if known in seen]:
                if sign_of_constant(point[term] - point[other]):
                    yield f"{term} and {other} are the same, but have different values"
            seen[key] = term


def _are_equal(first: tuple[sp.Expr, ...], second: tuple[sp.Expr, ...]) -> bool:
    return not any(sign_of_constant(u - v) for u, v in zip(first, second, strict=False))


def _require_declared(call: sp.Expr, value: sp.Expr) -> None:
    for fact, is_so in call.func.default_assumptions.items():
        if is_so is not None and getattr(value, f"is_{fact}") is not is_so:
            raise Undecided(f"cannot tell whether {call}, as it is declared, has a value that fits")


def _spread(indices: set[sp.Expr]) -> Rule:
    """Values far apart, as far as their declarations allow, for indices that no row involves."""
    point: Rule = {}
    for index, far in zip(
        sorted(indices, key=lambda s: (s.is_Symbol is False, natural_key(s))), count(1000, 1000)
    ):
        facts = [fact.as_expr() for fact in declared_constraints([index])]
        near = [k for size in range(len(indices) + 10) for k in (size, -size)]
        tries = [sp.Integer(k) for k in (far, -far, far + 1, -far - 1, *near)]
        tries += [plug(index.lower, point)] if getattr(index, "lower", None) is not None else []
        fitting = [k for k in tries if all(holds_at(fact, point | {index: k}) for fact in facts)]
        if not fitting:
            raise Undecided(f"cannot tell which values the index {index} may take")
        point[index] = min(fitting, key=lambda k: k in point.values())
    return point
