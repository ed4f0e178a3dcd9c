"""The grammar above comparisons, one method to a level. It never backtracks.

formula     = implication ["<->" implication]
implication = choice ["->" implication]
choice      = conjunction {"or" conjunction} | conjunction {"xor" conjunction}
conjunction = unit {"and" unit}
unit        = "not" unit | ("forall" | "exists") names ":" formula | "(" formula {"," formula} ")"
            | "if" formula "then" formula ["else" formula] | truth [("=" | "!=") truth] | comparison
            | a call such as And(p, q)
truth       = "true" | "false" | a name declared bool
"""

from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq.calls import CallParser
from symineq._formats.ineq.comparisons import AFTER_FORMULA
from symineq._formats.ineq.connectives import as_written, equivalent, odd
from symineq._formats.ineq.declarations import sorted_names
from symineq._formats.ineq.tokens import NAMES, Token
from symineq._runtime.limits import checkpoint
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.quantifiers import Exists, ForAll

_PROGRAM_SIGNS = ("&", "&&", "|", "||", "~", "!", "^")


class Formula(NamedTuple):
    """The conjunction of `parts`, in the order written. Without a label, a chain falls apart."""

    parts: list[Boolean]
    is_chain: bool = False

    def as_expr(self) -> Boolean:
        return self.parts[0] if len(self.parts) == 1 else all_of(self.parts)


class FormulaParser(CallParser):
    def formula(self) -> Formula:
        left = self._implication()
        if not self.accept("<->"):
            return left
        right = self._implication()
        if again := self.accept("<->"):
            raise again.error(f"a chain of {again} is ambiguous: add ( )")
        return Formula([equivalent(left.as_expr(), right.as_expr())])

    def member(self) -> Boolean:
        return self.formula().as_expr()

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
        return Formula([as_written(sp.Implies, premise.as_expr(), conclusion.as_expr())])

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
        return Formula([any_of(members) if kind == "or" else odd(members)])

    def _conjunction(self) -> Formula:
        parts = self._unit()
        is_chain = self.peek().kind != "and"
        while self.accept("and"):
            parts += self._unit()
        return Formula(parts, is_chain)

    def _unit(self) -> list[Boolean]:
        checkpoint()
        token = self.peek()
        is_call = self.at_call()
        if is_call or token.kind in ("not", "forall", "exists", "if") or self._opens_formula():
            self.descend()
            nested = self.call() if is_call else self._nested(self.take())
            self._depth -= 1
            return [nested]
        if (truth := self._truth()) is None:
            return self.comparison()
        if relation := self.accept("=", "!="):
            if (other := self._truth()) is None:
                raise self.unexpected("true, false or a name declared bool")
            return [equivalent(truth, other) if relation.kind == "=" else odd([truth, other])]
        if token.kind in NAMES and self.peek().kind not in AFTER_FORMULA:
            self.names.number_symbol(token)
        return [truth]

    def _nested(self, token: Token) -> Boolean:
        if token.kind == "not":
            return as_written(sp.Not, Formula(self._unit()).as_expr())
        if token.kind == "if":
            parts = [self.condition(), self.formula().as_expr()]
            if self.accept("else"):
                return as_written(sp.ITE, *parts, self.formula().as_expr())
            return as_written(sp.Implies, *parts)
        if token.kind == "(":
            with self.listing(token.text in ("[", "{")):
                members = self.separated(self.member)
            if not members and token.text == "(":
                raise token.error("there is nothing in these brackets")
            return Formula(members).as_expr()
        return self._quantified(token)

    def _quantified(self, word: Token) -> Boolean:
        variables = sorted_names(self)
        # With no colon, as in LaTeX, the body is the bracket that follows.
        is_bracketed = self._opens_formula()
        if not (is_bracketed or self.accept(":")):
            raise self.unexpected(f"a colon after the names that {word} binds")
        with self.names.binding(variables) as symbols:
            body = (Formula(self._unit()) if is_bracketed else self.formula()).as_expr()
        if not is_bracketed and (comma := self.accept(",")):
            raise comma.error(f"it is ambiguous whether {word} reaches past here: write and or ;")
        return (ForAll if word.kind == "forall" else Exists)(symbols, body)

    def _truth(self) -> Boolean | None:
        if constant := self.accept("true", "false"):
            return sp.true if constant.kind == "true" else sp.false
        token, following = self.peek(), self.peek(1).kind
        stands_alone = following in AFTER_FORMULA and following != ","
        if token.kind in NAMES and following in AFTER_FORMULA:
            neighbours = [*self.tokens[self.position - 1 : self.position], self.peek(1)]
            if any(neighbour.text in _PROGRAM_SIGNS for neighbour in neighbours) and (
                stands_alone or self.commas_separate
            ):
                self.names.take_as_boolean(token)
        if token.kind in NAMES and self.names.is_boolean(token, stands_alone):
            return self.names.symbol(self.take())
        return None

    def _opens_formula(self) -> bool:
        """A bracket around a term is followed by more of the comparison."""
        return self.after_bracket() in AFTER_FORMULA
