"""What is known of named functions: their ranges and signs, and which of them are monotone.

Each fact is stated for the terms that occur, and for the constants with which the problem
compares their arguments. That is where an assumed interval ends.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._model.linear import Form, Linear, difference, scaled
from symineq._model.terms import UNIT
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import compared, floor_of
from symineq._sympy.expressions import all_of, expression_of
from symineq._sympy.forms import multiplied_out
from symineq._sympy.functions import comparing
from symineq._sympy.kinds import is_constant
from symineq._sympy.substitution import is_void, plug
from symineq.errors import Undecided

_RISING = (sp.exp, sp.log, sp.atan, sp.asin, sp.sinh, sp.tanh, sp.asinh, sp.atanh, sp.erf)
# Each is positive from `start` to `start + step`, in multiples of pi, and alternates from there.
_ALTERNATING = {sp.sin: (0, 1), sp.cos: (-sp.S.Half, 1), sp.tan: (0, sp.S.Half)}


class Fact(NamedTuple):
    """Where `premise` holds and the terms of `claim` have values, it holds too."""

    premise: Boolean
    claim: Boolean
    is_definition: bool = False


def facts_about(terms: Sequence[sp.Expr], rows: Iterable[Linear]) -> Iterator[Fact]:
    """`rows` are the comparisons of the problem. Of two facts, the stronger comes first."""
    ends = _Ends(rows)
    families: dict[Any, list[tuple[sp.Expr, sp.Expr]]] = {}
    for term in terms:
        if type(term) in _ALTERNATING:
            yield from _trigonometric(term, terms, ends)
        elif isinstance(term, sp.Mod | sp.floor | sp.ceiling):
            yield from _rounding(term)
        elif monotone := _monotone(term):
            position, direction = monotone
            family = (
                term.func,
                position,
                direction,
                (*term.args[:position], *term.args[position + 1 :]),
            )
            families.setdefault(family, []).append((term.args[position], term))
            if term.is_Pow and position == 0:
                power = unevaluated(sp.Pow, [term, 1 / term.exp])
                yield Fact(sp.true, comparing(power, "==", term.base), is_definition=True)
    for (head, position, direction, others), members in families.items():
        pairs = list(combinations(members, 2))
        blank = sp.Dummy()
        function = unevaluated(head, [*others[:position], blank, *others[position:]])
        for member in members:
            natural = sp.S.One if head is sp.log or (head is sp.Pow and not position) else sp.S.Zero
            for end in dict.fromkeys([natural, *ends.of(member[0])]):
                with suppress(Undecided):
                    if not is_void(value := plug(function, {blank: end})):
                        pairs.append((member, (end, value)))
        for pair in pairs:
            for (u, at_u), (v, at_v) in (pair, pair[::-1]):
                lesser, greater = (at_u, at_v)[::direction]
                for relation in ("<", "<="):
                    yield Fact(comparing(u, relation, v), comparing(lesser, relation, greater))


def _monotone(term: sp.Expr) -> tuple[int, int] | None:
    """The position of the argument in which it is strictly monotone, and 1 if it rises."""
    if isinstance(term, _RISING):
        return 0, 1
    if term.is_Pow and term.exp.is_Rational:
        return 0, 1  # The table has only roots as terms: other powers are products of those.
    if term.is_Pow and is_constant(term.base):
        with suppress(Undecided):
            if compared(term.base, sp.S.Zero) > 0 and (direction := compared(term.base, sp.S.One)):
                return 1, direction
    return None


def _trigonometric(term: sp.Expr, terms: Sequence[sp.Expr], ends: "_Ends") -> Iterator[Fact]:
    (angle,) = term.args
    sine, cosine = (unevaluated(function, [angle]) for function in (sp.sin, sp.cos))
    if term in (sine, cosine):
        yield from (
            Fact(sp.true, comparing(*sides)) for sides in ((-1, "<=", term), (term, "<=", 1))
        )
    if term == sine and cosine in terms:
        squares = [unevaluated(sp.Pow, [part, sp.Integer(2)]) for part in (sine, cosine)]
        yield Fact(sp.true, comparing(unevaluated(sp.Add, squares), "==", 1))
    if isinstance(term, sp.tan) and sine in terms and cosine in terms:
        yield Fact(sp.true, comparing(term * cosine, "==", sine), is_definition=True)
    start, step = _ALTERNATING[type(term)]
    turns = set()
    for end in (sp.S.Zero, *ends.of(angle)):
        with suppress(Undecided):
            place = (end / sp.pi - start) / step
            turns |= {floor_of(place), -floor_of(-place) - 1}
    for turn in sorted(turns):
        low, high = ((start + k * step) * sp.pi for k in (turn, turn + 1))
        for relation in ("<", "<="):
            between = all_of([comparing(low, relation, angle), comparing(angle, relation, high)])
            lesser, greater = (term, 0) if turn % 2 else (0, term)
            yield Fact(between, comparing(lesser, relation, greater))


def _rounding(term: sp.Expr) -> Iterator[Fact]:
    """For a remainder by a symbol, or a floor inside a product, of which no row says these."""
    inside = term.args[0]
    if not isinstance(term, sp.Mod):
        lesser, greater = (term, inside) if isinstance(term, sp.floor) else (inside, term)
        yield Fact(sp.true, comparing(lesser, "<=", greater))
        yield Fact(
            sp.true, comparing(unevaluated(sp.Add, [greater, sp.S.NegativeOne]), "<", lesser)
        )
        return
    modulus = term.args[1]
    for strict, weak in (("<", "<="), (">", ">=")):
        is_signed = comparing(0, strict, modulus)
        yield Fact(is_signed, comparing(0, weak, term))
        yield Fact(is_signed, comparing(term, strict, modulus))
        within = all_of([comparing(0, weak, inside), comparing(inside, strict, modulus)])
        yield Fact(within, comparing(term, "==", inside), is_definition=True)
    multiple = unevaluated(sp.Mul, [modulus, unevaluated(sp.floor, [inside / modulus])])
    total = unevaluated(sp.Add, [term, multiple])
    yield Fact(sp.true, comparing(total, "==", inside), is_definition=True)


class _Ends:
    """The constants with which rows compare an expression, or a multiple of it."""

    def __init__(self, rows: Iterable[Linear]) -> None:
        plain = [row for row in rows if all(isinstance(term, sp.Expr) for term in row.terms)]
        self._rows = [self._parted(row.excess) for row in plain]

    def of(self, expression: sp.Expr) -> Iterator[sp.Expr]:
        own, shift = self._parted(multiplied_out(expression))
        for varying, constant in self._rows:
            if own and varying.keys() == own.keys():
                term = next(iter(own))
                ratio = fmpq(own[term]) / varying[term]
                if scaled(varying, ratio) == own:
                    yield expression_of(difference(shift, scaled(constant, ratio)))

    @staticmethod
    def _parted(form: Form) -> tuple[Form, Form]:
        constant = {t: value for t, value in form.items() if t is UNIT or is_constant(t)}
        return difference(form, constant), constant
