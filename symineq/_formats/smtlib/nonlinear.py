"""Quotients by a variable, and products with a piecewise factor.

A linear form cannot hold these, so each stands as a new symbol while the script is read. That also
keeps ``(/ x x)`` from cancelling before it is known that x cannot be zero. An assertion that has
such a symbol is then built as a SymPy tree, and read as a caller's constraint would be.
"""

from collections.abc import Hashable, Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.limits import MAX_EXPANDED_TERMS, MAX_NESTING
from symineq._formats.smtlib.nodes import Nodes
from symineq._formats.smtlib.sums import Sum
from symineq._linalg.graphs import postorder
from symineq._model import formulas as f
from symineq._model.linear import Form
from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import expression_of, in_turn
from symineq._sympy.forms import multiplied_out
from symineq._sympy.substitution import calculated
from symineq._sympy.to_sympy import boolean_of, expression_of_form
from symineq.errors import InputError

Operator = Literal["*", "/", "div", "mod"]
# A formula, a piecewise term, or the symbol that stands for an operation.
Vertex: TypeAlias = Any

# A product in SymPy takes as long as this many steps of the reader.
STEPS_PER_SYMPY_TERM = 20
# A long number counts as one more term for each so many bits.
_BITS_PER_TERM = 1000


class Operation(NamedTuple):
    """`offset` is its first place in the script."""

    operator: Operator
    left: Form
    right: Form
    offset: int


class NonlinearTerms:
    def __init__(self, nodes: Nodes) -> None:
        self.operations: dict[sp.Dummy, Operation] = {}
        self._nodes = nodes
        self._symbols: dict[Hashable, sp.Dummy] = {}
        self._values: dict[sp.Dummy, Form] = {}
        self._translation = f.Translation(lambda term: self._values.get(term, {term: 1}))

    def term(self, operator: Operator, left: Sum, right: Sum, offset: int) -> Sum:
        nodes = self._nodes
        if (key := (operator, nodes.key(left), nodes.key(right))) not in self._symbols:
            self._symbols[key] = symbol = sp.Dummy()
            forms = nodes.form(left), nodes.form(right)
            self.operations[symbol] = Operation(operator, *forms, offset)
        is_integer = operator != "/" and left.is_integer and right.is_integer
        return Sum(is_integer, {self._symbols[key]: 1})

    def is_polynomial(self, form: Form) -> bool:
        return not any(isinstance(term, f.Piecewise) or term in self.operations for term in form)

    def below(self, vertex: Vertex) -> list[Vertex]:
        """Like `children`, but it also leads to the operations and through them."""
        if isinstance(vertex, f.And | f.Not | f.Exists):
            return f.children(vertex)
        terms = (term for form in self._forms(vertex) for term in form)
        found = [t for t in terms if isinstance(t, f.Piecewise) or t in self.operations]
        return [vertex.condition, *found] if isinstance(vertex, f.Choice) else found

    def vertices(self, roots: Iterable[Vertex]) -> list[Vertex]:
        """All under the roots, children first."""
        found = postorder(roots, self.below)
        self._nodes.allowance.spend(len(found))
        return found

    def occur_in(self, root: Vertex) -> bool:
        return bool(self.operations) and any(v in self.operations for v in self.vertices([root]))

    def boolean(self, formula: f.Formula) -> Boolean:
        self._work_out(formula, "an assertion with a nonlinear term")
        return boolean_of(self._translation.formula(formula))

    def expression(self, form: Form, role: str) -> sp.Expr:
        if self.is_polynomial(form):
            return expression_of(form)
        self._work_out(f.Maximum((form,)), role)
        return self._expression(form)

    def _forms(self, vertex: Vertex) -> list[Form]:
        operation = self.operations.get(vertex)
        return [operation.left, operation.right] if operation else f.forms_of(vertex)

    def _expression(self, form: Form) -> sp.Expr:
        return expression_of_form(self._translation.form(form))

    def _work_out(self, root: Vertex, role: str) -> None:
        """Find the value of each operation under the root."""
        vertices = self.vertices([root])
        self._require_small(vertices, role)
        for vertex in vertices:
            if vertex in self.operations and vertex not in self._values:
                operator, *forms, _ = self.operations[vertex]
                left, right = map(self._expression, forms)
                self._values[vertex] = multiplied_out(_applied(operator, left, right))

    def _require_small(self, vertices: list[Vertex], role: str) -> None:
        """SymPy's trees share nothing, and its products are multiplied out."""
        sizes: dict[Vertex, int] = {}
        depths: dict[Vertex, int] = {}
        for vertex in vertices:
            below = self.below(vertex)
            parts = [_size(form, sizes) for form in self._forms(vertex)]
            size = sum(parts) + sum(sizes[v] for v in below if isinstance(v, f.Formula))
            if operation := self.operations.get(vertex):
                # The value of `div` or `mod` has a piece for each sign of the divisor.
                copies = 1 if operation.operator in ("*", "/") else 4
                size = copies * max(size, parts[0] * parts[1])
            sizes[vertex] = max(size, 1)
            depths[vertex] = max((depths[v] for v in below), default=0)
            depths[vertex] += not isinstance(vertex, f.Not)
            if size > MAX_EXPANDED_TERMS or depths[vertex] > MAX_NESTING:
                limits = f"{MAX_EXPANDED_TERMS:,} terms and {MAX_NESTING} levels"
                raise InputError(f"{role} is beyond the limits of {limits}")
        self._nodes.allowance.spend(STEPS_PER_SYMPY_TERM * sizes[vertices[-1]])


def _size(form: Form, sizes: dict[Vertex, int]) -> int:
    bits = sum(v.numerator.bit_length() + v.denominator.bit_length() for v in form.values())
    return sum(sizes.get(term, 1) for term in form) + bits // _BITS_PER_TERM


def _applied(operator: Operator, left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """The value where the divisor is not zero. The reader makes sure that no other counts."""
    if operator == "*":
        return calculated(sp.Mul, [left, right])
    if right is sp.S.Zero:
        return right
    quotient = calculated(sp.Mul, [left, calculated(sp.Pow, [right, sp.S.NegativeOne])])
    if operator == "/":
        return quotient
    # The remainder is never negative, so a negative divisor rounds the quotient up.
    down, up = (unevaluated(rounding, [quotient]) for rounding in (sp.floor, sp.ceiling))
    whole = in_turn([(down, sp.Gt(right, 0, evaluate=False)), (up, sp.true)])
    return whole if operator == "div" else left - calculated(sp.Mul, [right, whole])
