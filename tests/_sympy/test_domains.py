"""A comparison is false wherever a term in it has no real value.

Random nested terms are held against an evaluator that shares no code with symineq. It works in
fractions for as long as it can, and gives up on a point where floats come too close to call.
"""

import math
import operator
import os
import pickle
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import sympy as sp
from sympy.abc import p, q, x

import symineq as si

SEEDS = range(*map(int, os.environ.get("SYMINEQ_SEEDS", "0 25").split()))
VALUES = [sp.Rational(value) for value in ("0", "1", "-1", "2", "-2", "1/2", "4")]
RELATIONS = {
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
}


class NoValue(Exception):
    pass


class TooClose(Exception):
    pass


class Evaluator:
    """`edges` counts the arguments that fell on the boundary of a domain."""

    def __init__(self, point, edges):
        self.point, self.edges = point, edges

    def holds(self, boolean):
        if boolean in (sp.true, sp.false):
            return bool(boolean)
        if not boolean.is_Relational:
            return bool(boolean.func(*map(self.holds, boolean.args)))
        try:
            left, right = map(self.value, boolean.args)
        except NoValue:
            return False
        return RELATIONS[boolean.rel_op](sign(left - right), 0)

    def value(self, term):
        if term.is_Symbol:
            return self.value(self.point[term])
        if term.is_Rational:
            return Fraction(term.p, term.q)
        if term.is_NumberSymbol:
            return float(term)
        if isinstance(term, sp.Piecewise):
            for value, condition in term.args:
                if self.holds(condition):
                    return self.value(value)
            self.edges["Piecewise"] += 1
            raise NoValue
        try:
            return self.applied(term.func, *map(self.value, term.args))
        except OverflowError:
            raise TooClose from None

    def applied(self, head, u, *rest):
        if head in (sp.Add, sp.Mul, sp.Max, sp.Min):
            fold = {sp.Add: sum, sp.Mul: math.prod, sp.Max: max, sp.Min: min}[head]
            return fold([u, *rest])
        if head is sp.Pow:
            return self.power(u, *rest)
        if head is sp.Mod:
            self.require("Mod", rest[0], sign(rest[0]) != 0)
            return u - rest[0] * floor(u / rest[0])
        if head is sp.log:
            self.require("log", u, sign(u) > 0)
            return Fraction(0) if isinstance(u, Fraction) and u == 1 else math.log(u)
        if head is sp.exp:
            return Fraction(1) if isinstance(u, Fraction) and u == 0 else math.exp(u)
        others = {sp.Abs: abs, sp.sign: sign, sp.floor: floor, sp.ceiling: lambda v: -floor(-v)}
        return (others | {sp.re: lambda v: v, sp.im: lambda _: Fraction(0)})[head](u)

    def power(self, base, exponent):
        if sign(base) == 0:
            self.require("pole" if exponent < 0 else "root", base, sign(exponent) >= 0)
            return Fraction(sign(exponent) == 0)
        if floor(exponent) == exponent and abs(exponent) < 100:
            return base ** int(exponent)
        self.require("root", base, base > 0 or floor(exponent) == exponent)
        rough = float(base) ** float(exponent)
        if isinstance(base, Fraction) and isinstance(exponent, Fraction) and abs(exponent) < 100:
            near = Fraction(rough).limit_denominator(1000)
            if (
                exponent.denominator < 100
                and near**exponent.denominator == base**exponent.numerator
            ):
                return near
        return rough

    def require(self, name, argument, is_inside):
        self.edges[name] += argument == 0
        if not is_inside:
            raise NoValue


def sign(number):
    if isinstance(number, float) and not 1e-7 < abs(number) < 1e9:
        raise TooClose
    return Fraction((number > 0) - (number < 0))


def floor(number):
    sign(number - round(number))
    return Fraction(math.floor(number))


def random_term(rng, depth):
    """Unevaluated, so that SymPy cancels no condition before symineq sees it."""
    if depth == 0:
        return rng.choice([p, p, q, q, p - 1, p + q, 1 - q, 2 * p, sp.S.One, sp.S(2), -sp.S.Half])
    u, v = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    head = rng.choice([sp.Pow] * 5 + [sp.Add, sp.Mul] * 2 + [sp.Max, sp.Min, sp.Mod, None, None])
    head = rng.choice([head, head, rng.choice([sp.log, sp.exp, sp.Abs, sp.floor, sp.sign])])
    if head is None:
        first = (u, compared(rng, random_term(rng, rng.randrange(depth)), sp.S.Zero))
        last = (v, rng.choice([sp.true, q > 0, p <= 1]))
        return sp.Basic.__new__(sp.Piecewise, *[pair(*piece) for piece in (first, last)])
    if head is sp.Pow:
        v = rng.choice([*map(sp.Rational, ("-1", "-1", "1/2", "1/2", "2", "-1/2", "3/2")), v])
    is_binary = head in (sp.Pow, sp.Add, sp.Mul, sp.Max, sp.Min, sp.Mod)
    return head(*[u, v][: 1 + is_binary], evaluate=False)


def pair(value, condition):
    return sp.Basic.__new__(sp.functions.elementary.piecewise.ExprCondPair, value, condition)


def compared(rng, left, right):
    return sp.Rel(left, right, rng.choice(list(RELATIONS)), evaluate=False)


def disagreements(seed, reached):
    rng = random.Random(seed)
    first, second = (random_term(rng, rng.choice(depths)) for depths in ([1, 2, 2, 3], [0, 1]))
    slope = rng.choice([sp.S.One, sp.S.One, random_term(rng, 1)])
    bound = compared(rng, sp.Mul(slope, x, evaluate=False), first)
    rows = [
        rng.choice([bound, bound, sp.Not(bound, evaluate=False)]),
        sp.Eq(x, second, evaluate=False),
    ]
    points = [{p: u, q: v} for u in VALUES for v in VALUES]
    try:
        system = si.System(rows)
    except si.InputError:
        reached["refused"] += 1
        return

    def holds(boolean, point):
        return Evaluator(point, reached).holds(boolean)

    truths = []
    for point in points:
        with suppress(TooClose):
            try:
                Evaluator(point, reached).value(second)
            except NoValue:
                truths.append((point, False))
            else:
                truths.append((point, holds(rows[0], point | {x: second})))

    def agree(name, boolean):
        reached[name] += 1
        for point, truth in truths:
            with suppress(TooClose):
                if holds(boolean, point | {x: second} if truth else point) != truth:
                    yield f"{name} gives {boolean} for {rows}: wrong at {point}"
                    return

    with suppress(si.Undecided):
        projection = si.eliminate(system, x)
        yield from agree("eliminate", projection.as_expr())
        assert pickle.loads(pickle.dumps(projection)) == projection
    with suppress(si.Undecided):
        solution = si.solve(system, x)
        yield from agree("solve", solution.condition)
        for point, truth in rng.sample(truths, min(4, len(truths))):
            given = {s: value for s, value in point.items() if s in system.symbols}
            answers = [
                solution.interval(x, given) != sp.EmptySet,
                solution.sample(given) is not None,
                si.check(system.subs(point)).feasible,
            ]
            reached["values"] += 1
            if answers != [truth] * 3:
                yield f"interval, sample and subs give {answers} for {rows} at {point}"
    with suppress(si.Undecided, TooClose):
        found = si.check(system).point
        reached["check"] += 1
        if (
            any(truth for _, truth in truths)
            if found is None
            else not all(holds(row, found) for row in rows)
        ):
            yield f"check gives {found} for {rows}"
    with suppress(si.Undecided, TooClose):
        proof = si.prove(goal := compared(rng, first, second))
        reached["prove"] += 1
        tried = points if proof.holds else [proof.counterexample]
        if any(holds(goal, point) != proof.holds for point in tried):
            yield f"prove gives {proof} for {goal}"


def test_random_terms():
    reached = Counter()
    assert [fault for seed in SEEDS for fault in disagreements(seed, reached)] == []
    edges = ("root", "pole", "log", "Mod", "Piecewise")
    assert all(reached[name] >= 5 for name in (*edges, "eliminate", "solve", "check", "prove"))
