"""The grammar above comparisons, one method to a level. It never backtracks.

formula     = implication ["<->" implication]
implication = choice ["->" implication]
choice      = conjunction {"or" conjunction} | conjunction {"xor" conjunction}
conjunction = unit {"and" unit}
unit        = "not" unit | ("forall" | "exists") names ":" formula | "(" formula ")"
            | "if" formula "then" formula ["else" formula] | truth [("=" | "!=") truth] | comparison
truth       = "true" | "false" | a name declared bool
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq.comparisons import AFTER_FORMULA, ComparisonParser
from symineq._formats.ineq.declarations import sorted_names
from symineq._formats.ineq.expressions import NAMES
from symineq._formats.ineq.tokens import Token
from symineq._runtime.limits import checkpoint
from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.quantifiers import Exists, ForAll


class Formula(NamedTuple):
    """The conjunction of `parts`, in the order written. Without a label, a chain falls apart."""

    parts: list[Boolean]
    is_chain: bool = False

    def as_expr(self) -> Boolean:
        return self.parts[0] if len(self.parts) == 1 else all_of(self.parts)


class FormulaParser(ComparisonParser):
    def formula(self) -> Formula:
        left = self._implication()
        if not self.accept("<->"):
            return left
        right = self._implication()
        if again := self.accept("<->"):
            raise again.error(f"a chain of {again} is ambiguous: add ( )")
        return Formula([_equivalent(left.as_expr(), right.as_expr())])

    def condition(self) -> Boolean:
        condition = self.formula().as_expr()
        if not self.accept("then"):
            raise self.unexpected("then")
        return condition

    def _implication(self) -> Formula:
        premise = self._choice()
        if not self.accept("implies"):
            return premise
        self.descend()
        conclusion = self._implication()
        self._depth -= 1
        return Formula([_as_written(sp.Implies, premise.as_expr(), conclusion.as_expr())])

    def _choice(self) -> Formula:
        first = self._conjunction()
        kind = self.peek().kind
        if kind not in ("or", "xor"):
            return first
        members = [first.as_expr()]
        while self.accept(kind):
            members.append(self._conjunction().as_expr())
        if other := self.accept("or", "xor"):
            raise other.error("it is ambiguous whether or or xor comes first: add ( )")
        return Formula([any_of(members) if kind == "or" else _odd(members)])

    def _conjunction(self) -> Formula:
        parts = self._unit()
        is_chain = self.peek().kind != "and"
        while self.accept("and"):
            parts += self._unit()
        return Formula(parts, is_chain)

    def _unit(self) -> list[Boolean]:
        checkpoint()
        token = self.peek()
        if token.kind in ("not", "forall", "exists", "if") or self._opens_formula():
            self.descend()
            nested = self._nested(self.take())
            self._depth -= 1
            return [nested]
        if (truth := self._truth()) is None:
            return self.comparison()
        if relation := self.accept("=", "!="):
            if (other := self._truth()) is None:
                raise self.unexpected("true, false or a name declared bool")
            return [_equivalent(truth, other) if relation.kind == "=" else _odd([truth, other])]
        if token.kind in NAMES and self.peek().kind not in AFTER_FORMULA:
            self.names.number_symbol(token)
        return [truth]

    def _nested(self, token: Token) -> Boolean:
        if token.kind == "not":
            return _as_written(sp.Not, Formula(self._unit()).as_expr())
        if token.kind == "if":
            parts = [self.condition(), self.formula().as_expr()]
            if self.accept("else"):
                return _as_written(sp.ITE, *parts, self.formula().as_expr())
            return _as_written(sp.Implies, *parts)
        if token.kind == "(":
            inner = self.formula().as_expr()
            self.close_bracket()
            return inner
        return self._quantified(token)

    def _quantified(self, word: Token) -> Boolean:
        variables = sorted_names(self)
        if not self.accept(":"):
            raise self.unexpected(f"a colon after the names that {word} binds")
        with self.names.binding(variables) as symbols:
            body = self.formula().as_expr()
        if comma := self.accept(","):
            raise comma.error(f"it is ambiguous whether {word} reaches past here: write and or ;")
        return (ForAll if word.kind == "forall" else Exists)(symbols, body)

    def _truth(self) -> Boolean | None:
        if constant := self.accept("true", "false"):
            return sp.true if constant.kind == "true" else sp.false
        token, following = self.peek(), self.peek(1).kind
        stands_alone = following in AFTER_FORMULA and following != ","
        if token.kind in NAMES and self.names.is_boolean(token, stands_alone):
            return self.names.symbol(self.take())
        return None

    def _opens_formula(self) -> bool:
        """A bracket around a term is followed by more of the comparison."""
        return self.peek().kind == "(" and self._after_bracket[self.position] in AFTER_FORMULA

    @cached_property
    def _after_bracket(self) -> dict[int, str]:
        """By the position of each opening bracket, the kind of token after its partner."""
        after, opened = {}, []
        for position, token in enumerate(self.tokens):
            if token.kind == "(":
                opened.append(position)
            elif token.kind == ")":
                after[opened.pop()] = self.tokens[position + 1].kind
        return after


def _as_written(connective: type[Boolean], *parts: Boolean) -> Boolean:
    """SymPy's constructors rewrite comparisons: ``not 1/a > 0`` would come to exclude a = 0."""
    return unevaluated(connective, parts)


def _equivalent(left: Boolean, right: Boolean) -> Boolean:
    return sp.true if left == right else _as_written(sp.Equivalent, *sp.ordered([left, right]))


def _odd(members: list[Boolean]) -> Boolean:
    """`Xor` holds a set, so repeats cancel first."""
    left = [member for member, count in Counter(members).items() if count % 2]
    return any_of(left) if len(left) < 2 else _as_written(sp.Xor, *sp.ordered(left))
