"""The members of a `Range`: one as a formula, the simplest as a number, or all as a set."""

from collections.abc import Mapping
from dataclasses import replace
from math import lcm

import sympy as sp
from flint import fmpq

from symineq._linalg.intervals import End, Interval, simplest
from symineq._results.ranges import Bound, Range, SolutionCase
from symineq._sympy.constants import bounds_of, sign_of_constant
from symineq._sympy.expressions import all_of, first_of
from symineq._sympy.numbers import exact, to_sympy
from symineq._sympy.substitution import decided, plug, replaced
from symineq.errors import Undecided


def witness_of(case: SolutionCase) -> dict[sp.Expr, sp.Expr]:
    """A value for each variable in terms of the parameters alone."""
    witness: dict[sp.Expr, sp.Expr] = {}
    for variable, allowed in case.ranges.items():
        witness[variable] = plug(_member_formula(allowed), witness)
    return witness


def simplest_member(allowed: Range, point: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """A simple rational in the range if it is not too narrow for that, else its middle."""
    lower, upper = _ends(allowed, point)
    inner = Interval(_inner_end(lower, 1), _inner_end(upper, 0))
    if (
        lower
        and upper
        and not (inner.lower and inner.upper and inner.lower.value < inner.upper.value)
    ):
        is_point = sign_of_constant(upper.value - lower.value) == 0
        shortest = min(lower.value, upper.value, key=sp.count_ops)
        return shortest if is_point else (lower.value + upper.value) / 2
    return to_sympy(simplest(inner))


def set_of(allowed: Range) -> sp.Set:
    """For a range whose bounds are numbers."""
    if allowed.variable.is_integer and _period(allowed) is not None:
        return _progressions(allowed, _period(allowed) or 1)
    if allowed.conditions:
        base = set_of(replace(allowed, conditions=()))
        return sp.ConditionSet(allowed.variable, all_of(allowed.conditions), base)
    lower, upper = _ends(allowed, {})
    if lower and upper and sign_of_constant(upper.value - lower.value) == 0:
        return sp.FiniteSet(simplest_member(allowed, {}))
    lower, upper = lower or Bound(-sp.oo, True), upper or Bound(sp.oo, True)
    return sp.Interval(lower.value, upper.value, lower.strict, upper.strict)


def _member_formula(allowed: Range) -> sp.Expr:
    """A member of the range wherever it has one: a closed end, else a point between."""
    if allowed.conditions and not allowed._is_fixed:
        return _formula_in_period(allowed)
    for bounds, end in (
        (allowed.lower_bounds, allowed.lower),
        (allowed.upper_bounds, allowed.upper),
    ):
        if bounds and not any(bound.strict for bound in bounds):
            return end
    if allowed.lower_bounds and allowed.upper_bounds:
        return (allowed.lower + allowed.upper) / 2
    if allowed.lower_bounds or allowed.upper_bounds:
        return allowed.lower + 1 if allowed.lower_bounds else allowed.upper - 1
    return sp.S.Zero


def _formula_in_period(allowed: Range) -> sp.Expr:
    """Congruences repeat, so one of the first few integers from an end meets them."""
    period = _period(allowed)
    if period is None:
        raise Undecided(f"no formula is known for a value in the range {allowed}")
    top = allowed.upper if allowed.upper_bounds else sp.S.Zero
    start = allowed.lower if allowed.lower_bounds else top
    tries = [start + (k if allowed.lower_bounds else -k) for k in range(period)]
    condition = all_of(allowed.conditions)
    pairs = [(v, decided(replaced(condition, {allowed.variable: v}))) for v in tries[:-1]]
    return first_of([*pairs, (tries[-1], sp.true)])


def _period(allowed: Range) -> int | None:
    """That of the conditions, if they hold an integer variable only inside `Mod`."""
    remainders = set().union(*[condition.atoms(sp.Mod) for condition in allowed.conditions])
    blanks = {remainder: sp.Dummy() for remainder in remainders}
    sides = [side.xreplace(blanks) for condition in allowed.conditions for side in condition.args]
    if not allowed.variable.is_integer or any(side.has(allowed.variable) for side in sides):
        return None
    return lcm(*[int(remainder.args[1]) for remainder in remainders])


def _ends(allowed: Range, point: Mapping[sp.Expr, sp.Expr]) -> list[Bound | None]:
    """The tightest bound on each side, where the other symbols are as in `point`."""
    ends: list[Bound | None] = []
    for bounds, direction in ((allowed.lower_bounds, 1), (allowed.upper_bounds, -1)):
        best = None
        for value, strict in bounds:
            bound = Bound(plug(value, point), strict)
            gain = direction * sign_of_constant(bound.value - best.value) if best else 1
            best = bound if gain > 0 or (gain == 0 and strict) else best
        ends.append(best)
    return ends


def _progressions(allowed: Range, period: int) -> sp.Set:
    lower, upper = (None if end is None else end.value for end in _ends(allowed, {}))
    parts = []
    for residue in range(period):
        if not all(condition.subs(allowed.variable, residue) for condition in allowed.conditions):
            continue
        if lower is not None:
            stop = sp.oo if upper is None else upper + 1
            parts.append(sp.Range(lower + (residue - lower) % period, stop, period))
        elif upper is not None:
            parts.append(sp.Range(-sp.oo, upper - (upper - residue) % period + period, period))
        else:
            step = sp.Dummy("k")
            parts.append(sp.imageset(step, period * step + residue, sp.S.Integers))
    return sp.Union(*parts)


def _inner_end(bound: Bound | None, side: int) -> End | None:
    """The bound if it is rational, else the end of its enclosure on `side` (0 or 1)."""
    if bound is None:
        return None
    if bound.value.is_Rational:
        return End(fmpq(exact(bound.value)), bound.strict)
    if (enclosure := bounds_of(bound.value)) is None:
        raise Undecided(f"there is no rigorous way to evaluate {bound.value}")
    return End(enclosure[side], True)
