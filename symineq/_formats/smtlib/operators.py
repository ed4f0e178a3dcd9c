"""The functions of the theories Core, Ints and Reals, and z3's power."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations, pairwise

import sympy as sp

from symineq._formats.limits import MAX_EXPANDED_TERMS, MAX_POWER
from symineq._formats.smtlib.nodes import Nodes, Value
from symineq._formats.smtlib.nonlinear import STEPS_PER_SYMPY_TERM, NonlinearTerms, Operator
from symineq._formats.smtlib.sums import Sum, checked, combination, constant, constant_in
from symineq._linalg.rows import ONE, Relation
from symineq._model import formulas as f
from symineq._model.linear import Form
from symineq._model.terms import UNIT
from symineq.errors import InputError

# The least and the most arguments of each.
ARITIES: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(["and", "or"], (0, None)),
    **dict.fromkeys(["xor", "+", "-", "*"], (1, None)),
    **dict.fromkeys(["=>", "=", "distinct", "<=", "<", ">=", ">", "/", "div"], (2, None)),
    **dict.fromkeys(["not", "abs", "to_real", "to_int", "is_int"], (1, 1)),
    **dict.fromkeys(["mod", "^"], (2, 2)),
    "ite": (3, 3),
}
_ORDERS: dict[str, Relation] = {"<=": "<=", "<": "<", ">=": "<=", ">": "<"}


class Operators:
    """Errors have no place in the file yet: the caller adds it."""

    def __init__(self, nodes: Nodes, nonlinear: NonlinearTerms) -> None:
        self._nodes = nodes
        self._nonlinear = nonlinear

    def apply(self, name: str, values: Sequence[Value], offset: int) -> Value:
        """`offset` is kept with a quotient, whose divisor is checked later."""
        least, most = ARITIES[name]
        if len(values) < least or (most is not None and len(values) > most):
            wanted = f"{least}{' or more' if most is None else ''} argument{'s' * (most != 1)}"
            raise InputError(f"{name} takes {wanted}, not {len(values)}")
        if name in ("and", "or", "not", "=>", "xor"):
            return self._connective(name, _formulas(name, values))
        if name == "=":
            return self._nodes.conjunction(self._equal(name, *pair) for pair in pairwise(values))
        if name == "distinct":
            self._nodes.allowance.spend(len(values) * (len(values) - 1) // 2)
            equations = (self._equal(name, *pair) for pair in combinations(values, 2))
            return self._nodes.negation(self._nodes.disjunction(equations))
        if name == "ite":
            (test,) = _formulas("the condition of ite", values[:1])
            if isinstance(values[1], Sum):
                return self._nodes.choice(test, *_terms("this ite", values[1:]))
            return self._nodes.conditional(test, *_formulas("this ite", values[1:]))
        return self._arithmetic(name, _terms(name, values), offset)

    def divisible(self, value: Value, divisor: Value) -> f.Formula:
        dividend, modulus = _terms("divisible", [value, divisor])
        if not constant_in(self._nodes.form(modulus)):
            raise InputError("divisible needs a whole number other than 0")
        remainder = self._euclidean("mod", dividend, modulus, 0)
        return self._nodes.atom(remainder, "==", constant(0, True))

    def _connective(self, name: str, parts: list[f.Formula]) -> f.Formula:
        nodes = self._nodes
        if name == "and":
            return nodes.conjunction(parts)
        if name == "or":
            return nodes.disjunction(parts)
        if name == "not":
            return nodes.negation(parts[0])
        if name == "=>":
            return nodes.disjunction([*map(nodes.negation, parts[:-1]), parts[-1]])
        return reduce(lambda first, second: nodes.negation(nodes.equivalence(first, second)), parts)

    def _equal(self, name: str, first: Value, second: Value) -> f.Formula:
        if isinstance(first, Sum) and isinstance(second, Sum):
            return self._nodes.atom(first, "==", second)
        if isinstance(first, Sum) or isinstance(second, Sum):
            raise InputError(f"{name} cannot compare a Bool with a number")
        return self._nodes.equivalence(first, second)

    def _arithmetic(self, name: str, terms: list[Sum], offset: int) -> Value:
        nodes = self._nodes
        first, *rest = terms
        if name in _ORDERS:
            pairs = (pair[::-1] if ">" in name else pair for pair in pairwise(terms))
            return nodes.conjunction(nodes.atom(low, _ORDERS[name], high) for low, high in pairs)
        if name == "+":
            return combination([(1, term) for term in terms])
        if name == "-":
            return combination([(1 if rest else -1, first), *[(-1, term) for term in rest]])
        if name == "*":
            return reduce(partial(self._product, offset=offset), terms)
        if name == "^":
            return self._power(first, rest[0], offset)
        if name == "/":
            return reduce(partial(self._quotient, offset=offset), terms)
        if name in ("div", "mod"):
            return reduce(partial(self._euclidean, name, offset=offset), terms)
        if name == "abs":
            return nodes.absolute(first)
        if name == "to_real":
            return combination([(1, first)], False)
        whole = nodes.floor(first)
        return whole if name == "to_int" else nodes.atom(first, "==", whole)

    def _quotient(self, dividend: Sum, divisor: Sum, offset: int) -> Sum:
        if value := constant_in(self._nodes.form(divisor)):
            return combination([(ONE / value, dividend)], False)
        return self._nonlinear.term("/", dividend, divisor, offset)

    def _euclidean(self, name: str, dividend: Sum, divisor: Sum, offset: int) -> Sum:
        """The quotient for `div`, or for `mod` the remainder, which is never negative."""
        if not (dividend.is_integer and divisor.is_integer):
            raise InputError(f"{name} needs Int, not Real")
        if not (value := constant_in(self._nodes.form(divisor))):
            operator: Operator = "div" if name == "div" else "mod"
            return self._nonlinear.term(operator, dividend, divisor, offset)
        sign = 1 if value > 0 else -1
        size = sign * value
        whole = self._nodes.floor(combination([(ONE / size, dividend)], size == 1))
        return combination([(sign, whole)] if name == "div" else [(1, dividend), (-size, whole)])

    def _power(self, base: Sum, exponent: Sum, offset: int) -> Sum:
        """Solvers differ on the other exponents, even on 0, since 0^0 has no agreed value."""
        count = constant_in(self._nodes.form(exponent))
        if not isinstance(count, int) or not 1 <= count <= MAX_POWER:
            raise InputError(f"the exponent of ^ must be a whole number from 1 to {MAX_POWER:,}")
        self._nodes.allowance.spend(count)
        power = reduce(partial(self._product, offset=offset), [base] * count)
        return combination([(1, power)], exponent.is_integer)

    def _product(self, first: Sum, second: Sum, offset: int) -> Sum:
        is_integer = first.is_integer and second.is_integer
        # A factor that is plainly a number spares adding up the other.
        if constant_in(first.form) is None and constant_in(second.form) is None:
            forms = self._nodes.form(first), self._nodes.form(second)
        for factor, other in ((first, second), (second, first)):
            if (value := constant_in(factor.form)) is not None:
                return combination([(value, other)], is_integer)
        if not all(map(self._nonlinear.is_polynomial, forms)):
            return self._nonlinear.term("*", first, second, offset)
        return Sum(is_integer, self._multiplied_out(*forms))

    def _multiplied_out(self, first: Form, second: Form) -> Form:
        if len(first) * len(second) > MAX_EXPANDED_TERMS:
            raise InputError(f"a product is beyond the limit of {MAX_EXPANDED_TERMS:,} terms")
        product: Form = {}
        for left, left_value in first.items():
            for right, right_value in second.items():
                term = right if left is UNIT else left if right is UNIT else left * right
                factors = () if term is UNIT else sp.Mul.make_args(term)
                self._nodes.allowance.spend(STEPS_PER_SYMPY_TERM * max(len(factors), 1))
                if any(factor.is_Pow and factor.exp > MAX_POWER for factor in factors):
                    raise InputError(f"a power is beyond the limit of {MAX_POWER:,}")
                product[term] = checked(product.get(term, 0) + left_value * right_value)
        return {term: value for term, value in product.items() if value}


def _formulas(name: str, values: Sequence[Value]) -> list[f.Formula]:
    formulas = [value for value in values if not isinstance(value, Sum)]
    if len(formulas) < len(values):
        raise InputError(f"{name} needs Bool, not a number")
    return formulas


def _terms(name: str, values: Sequence[Value]) -> list[Sum]:
    terms = [value for value in values if isinstance(value, Sum)]
    if len(terms) < len(values):
        raise InputError(f"{name} needs numbers, not Bool")
    return terms
