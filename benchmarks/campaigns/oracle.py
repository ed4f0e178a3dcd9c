"""Puts exact values into formulas, and says whether what is left is satisfiable.

What is left is a `Node`: a number, a truth value, an `Unknown`, or a tuple of an operator of
SMT-LIB and its arguments. z3 decides it, unless it is linear with irrational numbers. z3 takes
seconds over three such rows, so those go to fourier.py, which the tests compare with z3.
"""

from collections.abc import Iterable
from functools import cache, lru_cache, reduce

import sympy as sp

from . import fourier, smtlib
from .evaluator import COMPARISONS, Evaluator, NoValue, Point
from .smtlib import Node, Unknown
from .surds import Surd, Unsupported

# What a symbol may be declared to be: a test of a value, and the same about an unknown.
_DECLARATIONS = {
    "positive": (lambda v: v > 0, lambda u: (">", u, 0)),
    "negative": (lambda v: v < 0, lambda u: ("<", u, 0)),
    "nonnegative": (lambda v: v >= 0, lambda u: (">=", u, 0)),
    "nonpositive": (lambda v: v <= 0, lambda u: ("<=", u, 0)),
    "nonzero": (lambda v: v != 0, lambda u: ("distinct", u, 0)),
    "integer": (lambda v: not isinstance(v, Surd) and v % 1 == 0, lambda u: True),
    "even": (lambda v: not isinstance(v, Surd) and v % 2 == 0, lambda u: ("=", _mod(u, 2), 0)),
    "odd": (lambda v: not isinstance(v, Surd) and v % 2 == 1, lambda u: ("=", _mod(u, 2), 1)),
}
_OPERATORS = {
    sp.Le: "<=",
    sp.Lt: "<",
    sp.Ge: ">=",
    sp.Gt: ">",
    sp.Eq: "=",
    sp.Ne: "distinct",
    sp.Add: "+",
    sp.Mul: "*",
}
_CONNECTIVES = {
    sp.And: lambda *parts: all_of(parts),
    sp.Or: lambda *parts: ("or", *parts),
    sp.Not: lambda a: ("not", a),
    sp.Xor: lambda *parts: reduce(lambda a, b: ("xor", a, b), parts),
    sp.Implies: lambda a, b: ("or", ("not", a), b),
    sp.Equivalent: lambda a, *others: all_of(("not", ("xor", a, b)) for b in others),
    sp.ITE: lambda a, b, c: ("ite", a, b, c),
}
_FUNCTIONS = {
    sp.Abs: lambda a: ("ite", ("<", a, 0), ("*", -1, a), a),
    sp.Max: lambda *parts: reduce(lambda a, b: ("ite", (">", a, b), a, b), parts),
    sp.Min: lambda *parts: reduce(lambda a, b: ("ite", ("<", a, b), a, b), parts),
    sp.floor: lambda a: ("to_real", ("to_int", a)),
    sp.ceiling: lambda a: ("-", ("to_real", ("to_int", ("-", a)))),
    sp.Mod: lambda a, b: _mod(a, b),
}


class Oracle:
    """The symbols that `point` has no value for range over whatever their declarations allow."""

    def __init__(self, point: Point) -> None:
        self.value = Evaluator(point)
        self._given = frozenset(point)
        self._declared: dict[sp.Symbol, Node] = {}
        self._is_nonlinear = False

    def satisfiable(self, *parts: Node, as_declared: bool = True) -> bool:
        """Whether the parts can all hold. Without `as_declared`, signs and parities are free."""
        if isinstance(question := all_of(parts), bool):
            return question
        if as_declared:
            question = all_of([*self._declared.values(), question])
        script = smtlib.Script(question)
        if script.roots and not (self._is_nonlinear or script.has_integers or script.is_quantified):
            return fourier.satisfiable(question)
        return script.satisfiable(self._is_nonlinear)

    def conjunction(self, formulas: Iterable[sp.Basic]) -> Node:
        return all_of(map(self.formula, formulas))

    def formula(self, formula: sp.Basic) -> Node:
        if _symbols(formula) <= self._given:
            return self.value(formula)
        kind = type(formula)
        if formula.is_Symbol:
            return Unknown(formula.name, "Bool")
        if kind in COMPARISONS:
            guards: list[Node] = []
            left, right = (self.term(side, guards) for side in formula.args)
            return all_of([*guards, (_OPERATORS[kind], left, right)])
        if kind in _CONNECTIVES:
            return _CONNECTIVES[kind](*map(self.formula, formula.args))
        # A quantifier. The generators bind one undeclared real symbol, which is nowhere free.
        (bound,), body = formula.args
        return (kind.__name__.lower(), Unknown(bound.name, "Real"), self.formula(body))

    def term(self, term: sp.Expr, guards: list[Node]) -> Node:
        """What must hold for the term to have a value is added to `guards`."""
        if _symbols(term) <= self._given:
            try:
                return self.value(term)
            except NoValue:
                guards.append(False)
                return 0
        if term.is_Symbol:
            facts = _facts(term)
            unknown = Unknown(term.name, "Int" if "integer" in facts else "Real")
            if facts:
                self._declared[term] = all_of(_DECLARATIONS[fact][1](unknown) for fact in facts)
            return unknown
        if isinstance(term, sp.Piecewise):
            return self._piecewise(term, guards)
        kind, parts = type(term), [self.term(argument, guards) for argument in term.args]
        if kind is sp.Mul and sum(not _symbols(a) <= self._given for a in term.args) > 1:
            self._is_nonlinear = True
        if kind in _OPERATORS:
            return (_OPERATORS[kind], *parts)
        if kind in _FUNCTIONS:
            return _FUNCTIONS[kind](*parts)
        if kind is sp.Pow and term.exp.is_Integer:
            self._is_nonlinear = True
            power = ("*", 1, *[parts[0]] * abs(term.exp.p))
            if term.exp.p > 0:
                return power
            guards.append(("distinct", parts[0], 0))
            return ("/", 1, power)
        raise Unsupported(kind.__name__)

    def _piecewise(self, term: sp.Piecewise, guards: list[Node]) -> Node:
        result, has_value = 0, False
        for value, condition in (piece.args for piece in reversed(term.args)):
            test, needs = self.formula(condition), []
            result = ("ite", test, self.term(value, needs), result)
            has_value = ("ite", test, all_of(needs), has_value)
        guards.append(has_value)
        return result


def all_of(nodes: Iterable[Node]) -> Node:
    parts = [node for node in nodes if node is not True]
    if any(part is False for part in parts):
        return False
    return ("and", *parts) if len(parts) > 1 else parts[0] if parts else True


def is_as_declared(point: Point) -> bool:
    """Whether each value has the sign and parity that its symbol was declared with."""
    return all(_DECLARATIONS[fact][0](v) for symbol, v in point.items() for fact in _facts(symbol))


def _mod(value: Node, modulus: Node) -> Node:
    return ("-", value, ("*", modulus, ("to_real", ("to_int", ("/", value, modulus)))))


@cache
def _facts(symbol: sp.Symbol) -> list[str]:
    return [fact for fact in _DECLARATIONS if symbol.assumptions0.get(fact)]


@lru_cache(maxsize=20_000)
def _symbols(expression: sp.Basic) -> frozenset[sp.Symbol]:
    """Bound symbols count, so that a quantifier is never handed to the evaluator."""
    if expression.is_Symbol:
        return frozenset([expression])
    return frozenset().union(*map(_symbols, expression.args))
