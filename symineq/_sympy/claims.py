"""The claim of a certificate as a SymPy Boolean, just as the checker read it."""

import sys
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._linalg.graphs import postorder
from symineq._model.linear import Form, Linear, added, scaled
from symineq._model.terms import UNIT
from symineq._runtime.limits import checkpoint
from symineq._sympy.compat import canonical_order, unevaluated
from symineq._sympy.expressions import expression_of, in_turn, negated, relational_of
from symineq._sympy.quantifiers import Exists, ForAll
from symineq.checker._nodes import Node, Nodes
from symineq.checker._polynomials import Polynomial
from symineq.errors import LimitExceeded

# A certificate shares its terms, but SymPy walks through some of them as if they were trees.
_LONGEST_TERM = 1_000_000


def boolean_of_claim(nodes: Nodes, claim: int) -> Boolean:
    """Nothing is evaluated, so ``x/x`` and ``x <= x`` stay as they are."""
    built: dict[int, Any] = {}
    below = nodes_under(nodes, claim)
    if max(written_lengths(nodes, nodes.values.keys() & below), default=0) > _LONGEST_TERM:
        raise LimitExceeded(f"the claim has a term of over {_LONGEST_TERM} parts")
    for number in below:
        checkpoint()
        node = nodes.nodes[number]
        parts = [built[k] if k > 0 else negated(built[-k]) for k in node.parts]
        if node.kind in ("exists", "forall"):
            variables = [built[variable] for variable in node.data]
            head = Exists if node.kind == "exists" else ForAll
            built[number] = head(variables, parts[0]) if variables else parts[0]
        elif node.kind == "max" and _are_opposite([nodes.values[k] for k in node.parts]):
            inside = min(parts, key=lambda part: part.could_extract_minus_sign())
            built[number] = unevaluated(sp.Abs, [inside])
        else:
            built[number] = (_term if number in nodes.values else _formula)(node, parts)
    return built[claim] if claim > 0 else negated(built[-claim])


def nodes_under(nodes: Nodes, literal: int) -> list[int]:
    """Parts come first."""

    def below(number: int) -> list[int]:
        kind, parts, data = nodes.nodes[number]
        return [*map(abs, parts), *(data if kind in ("exists", "forall") else ())]

    return postorder([abs(literal)], below)


def written_lengths(nodes: Nodes, literals: Iterable[int]) -> list[int]:
    """The nodes in each, counted as often as they would be printed. Long data counts for more."""
    sizes: list[int] = []
    for node in nodes.nodes:
        own = 1 + sum(map(_length, node.data)) // 16
        sizes.append(min(own + sum(sizes[abs(part)] for part in node.parts), sys.maxsize))
    return [sizes[abs(literal)] for literal in literals]


def _length(datum: str | Fraction) -> int:
    return (
        len(datum)
        if isinstance(datum, str)
        else (datum.numerator * datum.denominator).bit_length() // 3
    )


def _formula(node: Node, parts: list[Any]) -> Boolean:
    kind, _, data = node
    if kind == "symbol":
        return sp.Symbol(data[1])
    if kind == "row":
        return relational_of(Linear(_form(parts, data[2:]), _exact(data[1]), data[0]))
    if kind == "iff" and parts[0] != parts[1]:
        return unevaluated(sp.Equivalent, parts)
    if kind in ("iff", "implies"):
        return parts[1] if parts[0] is sp.true else unevaluated(sp.Implies, parts)
    head = sp.And if kind == "and" else sp.Or
    members = [*dict.fromkeys(m for p in parts for m in (p.args if type(p) is head else [p]))]
    members = [member for member in members if member is not head.identity] or [head.identity]
    return members[0] if len(members) == 1 else unevaluated(head, members)


def _term(node: Node, parts: list[Any]) -> sp.Expr:
    kind, _, data = node
    if kind == "symbol":
        return sp.Symbol(data[1], integer=True) if data[0] == "integer" else sp.Symbol(data[1])
    if kind == "sum":
        return expression_of(_form(parts, data[1:]) | {UNIT: _exact(data[0])})
    if kind == "product":
        powers = [_power(base, exponent) for base, exponent in Counter(parts).items()]
        return unevaluated(sp.Mul, sorted(powers, key=canonical_order))
    if kind == "inverse":
        # SymPy would print the inverse of a quotient as 1/1/x, which reads as something else.
        (below,) = parts
        is_quotient = below.is_Pow or (below.is_Rational and not below.is_Integer)
        below = unevaluated(sp.Add, [below, sp.S.Zero]) if is_quotient else below
        return unevaluated(sp.Pow, [below, sp.S.NegativeOne])
    if kind == "floor":
        return unevaluated(sp.floor, parts)
    if kind == "if":
        return in_turn([(parts[1], parts[0]), (parts[2], sp.true)])
    members = list(dict.fromkeys(parts))
    if len(members) == 1:
        return members[0]
    return unevaluated(sp.Max if kind == "max" else sp.Min, members)


def _are_opposite(values: list[Polynomial]) -> bool:
    return len(values) == 2 and values[0] == {m: -value for m, value in values[1].items()}


def _power(base: sp.Expr, exponent: int) -> sp.Expr:
    return base if exponent == 1 else unevaluated(sp.Pow, [base, sp.Integer(exponent)])


def _form(terms: list[sp.Expr], values: tuple[Fraction, ...]) -> Form:
    return added(*[scaled({t: 1}, _exact(v)) for t, v in zip(terms, values, strict=True)])


def _exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)
