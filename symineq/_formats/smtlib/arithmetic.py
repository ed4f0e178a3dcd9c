"""Forms and piecewise terms as text, with every sort as the standard has it."""

from collections.abc import Iterable, Mapping, Sequence
from math import lcm
from typing import Any, TypeAlias

import sympy as sp

from symineq._formats.limits import MAX_POWER
from symineq._linalg.rows import Rational, to_text
from symineq._model import formulas as f
from symineq._model.linear import Linear, scaled
from symineq._model.terms import UNIT
from symineq._sympy.symbols import is_symbol
from symineq.errors import InputError

# Text, with nodes in the places of their own text.
Pieces: TypeAlias = list[Any]
Terms: TypeAlias = Mapping[Any, Rational]


class Arithmetic:
    """`nodes` are all that will be written, children first; `names` has every numeric symbol."""

    def __init__(
        self,
        nodes: Sequence[f.Formula | f.Piecewise],
        names: Mapping[sp.Expr, str],
        pair: list[str],
    ) -> None:
        self._names = names
        self._pair = pair
        self._integers: set[Any] = {symbol for symbol in names if symbol.is_integer}
        self.has_reals = len(self._integers) < len(names)
        self.has_integers = bool(self._integers) or any(isinstance(n, f.Floor) for n in nodes)
        self.has_products = False
        for node in nodes:
            if isinstance(node, f.Floor) or (
                isinstance(node, f.Piecewise) and all(map(self._is_integer, f.forms_of(node)))
            ):
                self._integers.add(node)

    def sort(self, node: object) -> str:
        if isinstance(node, f.Formula):
            return "Bool"
        return "Int" if node in self._integers else "Real"

    def atom(self, linear: Linear) -> Pieces:
        terms, bound, relation = linear
        if not terms:
            return ["false" if linear.is_contradiction else "true"]
        is_integer = self._has_integer_terms(terms)
        factor = _common_denominator([*terms.values(), bound]) if is_integer else 1
        operator: str = "=" if relation == "==" else relation
        if relation != "==" and all(value < 0 for value in terms.values()):
            factor, operator = -factor, operator.replace("<", ">")
        left = self._sum(scaled(terms, factor), is_integer)
        return [f"({operator} ", *left, f" {self._number(bound * factor, is_integer)})"]

    def term(self, node: f.Piecewise) -> Pieces:
        if isinstance(node, f.Floor):
            if not self._has_integer_terms(node.form):
                return ["(to_int ", *self._sum(node.form, False), ")"]
            divisor = _common_denominator(node.form.values())
            return ["(div ", *self._sum(scaled(node.form, divisor), True), f" {to_text(divisor)})"]
        first, *rest = (self._sum(form, node in self._integers) for form in f.forms_of(node))
        if isinstance(node, f.Choice):
            return ["(ite ", node.condition, " ", *first, " ", *rest[0], ")"]
        # `abs` is for integers only, and `let` keeps each member from being written twice.
        left, right = self._pair
        pieces = [f"(let (({left} " * len(rest), *first]
        for member in rest:
            pieces += [f") ({right} ", *member, f")) (ite (< {left} {right}) {right} {left}))"]
        return pieces

    def objective(self, form: Terms) -> Pieces:
        return self._sum(form, self._is_integer(form))

    def _has_integer_terms(self, form: Terms) -> bool:
        return self.has_integers and all(map(self._is_integer_term, form))

    def _is_integer_term(self, term: Any) -> bool:
        if isinstance(term, f.Piecewise):
            return term in self._integers
        return all(factor in self._integers for factor in factors_of(term))

    def _is_integer(self, form: Terms) -> bool:
        return self._has_integer_terms(form) and _common_denominator(form.values()) == 1

    def _sum(self, form: Terms, is_integer: bool) -> Pieces:
        summands = []
        for term, value in form.items():
            factors = [term] if isinstance(term, f.Piecewise) else factors_of(term)
            self.has_products |= len(factors) > 1
            parts = [self._factor(factor, is_integer) for factor in factors]
            if value != 1 or not parts:
                parts.insert(0, [self._number(value, is_integer)])
            summands.append(_applied("*", parts))
        return _applied("+", summands or [[self._number(0, is_integer)]])

    def _factor(self, factor: Any, is_integer: bool) -> Pieces:
        piece = factor if isinstance(factor, f.Piecewise) else self._names[factor]
        if is_integer or factor not in self._integers:
            return [piece]
        self.has_reals = True
        return ["(to_real ", piece, ")"]

    def _number(self, value: Rational, is_integer: bool) -> str:
        self.has_reals |= not is_integer
        point = "" if is_integer else ".0"
        text = to_text(abs(int(value.numerator))) + point
        text = f"(- {text})" if value < 0 else text
        denominator = to_text(int(value.denominator))
        return text if denominator == "1" else f"(/ {text} {denominator}{point})"


def factors_of(term: sp.Expr) -> list[sp.Expr]:
    """The symbols of a monomial, each as often as it occurs."""
    if is_symbol(term):
        return [term]
    factors = []
    for factor in () if term is UNIT else sp.Mul.make_args(term):
        base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
        if power.is_Integer and power < 0:
            # The standard gives x/0 a value, so the quotient would not mean the same.
            raise InputError(f"division by {base} is not written as SMT-LIB: multiply it out")
        if not (is_symbol(base) and power.is_Integer and power <= MAX_POWER):
            raise InputError(f"the SMT-LIB format cannot say {factor}")
        factors += [base] * int(power)
    return factors


def _applied(operator: str, arguments: list[Pieces]) -> Pieces:
    if len(arguments) == 1:
        return arguments[0]
    return [f"({operator}", *[piece for argument in arguments for piece in (" ", *argument)], ")"]


def _common_denominator(values: Iterable[Rational]) -> int:
    return lcm(*[int(value.denominator) for value in values])
