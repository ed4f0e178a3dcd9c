"""The members of a `Range`: one as a formula, or all as a set."""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from math import lcm

import sympy as sp

from symineq._results.ranges import Range, SolutionCase
from symineq._runtime.limits import count_rows
from symineq._sympy.algebraic import shortened_expression
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import compared, floor_of, truth
from symineq._sympy.expressions import all_of, first_of, piecewise
from symineq._sympy.points import NumericEnd, holds_at, tightest
from symineq._sympy.substitution import decided, plug, replaced
from symineq.errors import Undecided

Ends = tuple[NumericEnd, NumericEnd]


def witness_of(cases: Sequence[SolutionCase], may_overlap: bool) -> dict[sp.Expr, sp.Expr] | None:
    """A value for each variable in terms of the parameters alone; None if there is no case."""
    found = []
    for condition, ranges in cases:
        point: dict[sp.Expr, sp.Expr] = {}
        for variable, allowed in ranges.items():
            point[variable] = shortened_expression(plug(_member_formula(allowed), point))
        found.append((point, condition))
    if not found:
        return None
    # Where conditions overlap, every variable has to take its value from the same case.
    choose = first_of if may_overlap and len(found) > 1 else piecewise
    return {v: choose((point[v], where) for point, where in found) for v in cases[0].ranges}


def set_of(cases: Iterable[SolutionCase], variable: sp.Expr) -> sp.Set:
    """The union of the variable's ranges, whose bounds are constants and which do not overlap."""
    ranges = [ranges[variable] for condition, ranges in cases if truth(condition)]
    parts = _intervals([_ends(r) for r in ranges if not (r.conditions or variable.is_integer)])
    for allowed in [r for r in ranges if r.conditions or variable.is_integer]:
        if (period := _period(allowed)) is not None:
            parts += _progressions(allowed, all_of(allowed.conditions), period)
            continue
        base = (
            _progressions(allowed, sp.true, 1)
            if variable.is_integer
            else _intervals([_ends(allowed)])
        )
        parts.append(sp.ConditionSet(variable, all_of(allowed.conditions), sp.Union(*base)))
    # SymPy would order irrational ends by floats.
    ends = [end for part in parts if isinstance(part, sp.Interval) for end in part.args[:2]]
    ends += [point for part in parts if isinstance(part, sp.FiniteSet) for point in part.args]
    if len(parts) < 2 or all(end.is_Number for end in ends):
        return sp.Union(*parts)
    return sp.Union(*parts, evaluate=False)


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
    count_rows(period)
    tries = (start + (k if allowed.lower_bounds else -k) for k in range(period))
    condition = all_of(allowed.conditions)
    *pairs, last = [(v, decided(replaced(condition, {allowed.variable: v}))) for v in tries]
    return first_of([*pairs, (last[0], sp.true)])


def _period(allowed: Range) -> int | None:
    """That of the conditions, if an integer variable occurs in them only as a term of a `Mod`."""
    variable = allowed.variable
    remainders = set().union(*[condition.atoms(sp.Mod) for condition in allowed.conditions])
    remainders = {mod for mod in remainders if mod.has(variable) and mod.args[1].is_Integer}
    blanks = {remainder: sp.Dummy() for remainder in remainders}
    sides = [side.xreplace(blanks) for condition in allowed.conditions for side in condition.args]
    for remainder in remainders:
        dividend = remainder.args[0].xreplace(blanks)
        coefficient = dividend.coeff(variable)
        sides.append(dividend - coefficient * variable if coefficient.is_Integer else dividend)
    if not variable.is_integer or any(side.has(variable) for side in sides):
        return None
    return lcm(*[int(remainder.args[1]) for remainder in remainders])


def _ends(allowed: Range) -> Ends:
    lower = tightest(allowed.lower_bounds, {}, 1) or (-sp.oo, True)
    return lower, tightest(allowed.upper_bounds, {}, -1) or (sp.oo, True)


def _intervals(pieces: Sequence[Ends]) -> list[sp.Set]:
    """In ascending order, with those that meet at a point joined."""
    joined: list[Ends] = []
    order = cmp_to_key(compared)
    for lower, upper in sorted(pieces, key=lambda ends: (order(ends[0][0]), ends[0][1])):
        last = joined[-1][1] if joined else None
        if last and not (last[1] and lower[1]) and compared(last[0], lower[0]) == 0:
            lower = joined.pop()[0]
        joined.append((lower, upper))
    return [
        sp.FiniteSet(min(low, high, key=sp.count_ops))
        if compared(low, high) == 0
        else unevaluated(sp.Interval, [low, high, sp.true & is_open, sp.true & is_open_above])
        for (low, is_open), (high, is_open_above) in joined
    ]


def _progressions(allowed: Range, condition: sp.Basic, period: int) -> list[sp.Set]:
    """The integers in the range that meet a condition with that period."""
    (low, _), (high, _) = _ends(allowed)
    lower = None if low.is_infinite else -floor_of(-low)
    upper = None if high.is_infinite else floor_of(high)
    count_rows(period)
    parts = []
    for residue in range(period):
        if not holds_at(condition, {allowed.variable: sp.Integer(residue)}):
            continue
        if lower is not None:
            stop = sp.oo if upper is None else upper + 1
            parts.append(sp.Range(lower + (residue - lower) % period, stop, period))
        elif upper is not None:
            parts.append(sp.Range(-sp.oo, upper - (upper - residue) % period + period, period))
        else:
            step = sp.Dummy("k")
            parts.append(sp.imageset(step, period * step + residue, sp.S.Integers))
    return parts
