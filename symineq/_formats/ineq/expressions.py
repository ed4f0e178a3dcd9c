"""The grammar below comparisons, one method to a level.

sum     = product {("+" | "-") product} | product "mod" signed
product = signed {("*" | "/" | "beside" | nothing) signed}
signed  = {"+" | "-"} atom ["^" signed]
atom    = number | name | constant | function "(" sum {"," sum} ")" | "(" sum ")" | "|" sum "|"
        | "if" formula "then" sum ["else" sum] | "Piecewise" "(" pieces ")"

"beside" stands between two factors where the notation, LaTeX's or Mathematica's, needs no sign.
"""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq import arithmetic, functions
from symineq._formats.ineq.names import Names
from symineq._formats.ineq.tokens import OPERAND_STARTS, TOO_DEEP, Cursor, Row, Token
from symineq._formats.limits import MAX_NESTING
from symineq._formats.lines import with_plain_minus
from symineq._formats.numerals import number_of
from symineq._runtime.limits import checkpoint
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError, ParseError

_CONSTANTS = {"pi": sp.pi, "oo": sp.oo}
_AMBIGUOUS_MOD = "it is ambiguous what mod applies to: write mod(x, 3), or mod(x - y, 3) = 0"


class ExpressionParser(Cursor, ABC):
    def __init__(self, row: Row, names: Names) -> None:
        super().__init__(row)
        self.names = names
        self._depth = 0
        self._in_bars = False

    @abstractmethod
    def condition(self) -> Boolean:
        """The formula after ``if``, and the ``then`` that ends it."""

    @abstractmethod
    def pieces(self, head: Token) -> sp.Expr:
        """What follows ``Piecewise`` or ``If``."""

    def descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise self.peek().error(TOO_DEEP)

    def open_bracket(self) -> None:
        if not self.accept("("):
            raise self.unexpected("an opening bracket")

    def close_bracket(self) -> None:
        if not self.accept(")"):
            raise self.unexpected("a closing bracket")

    def sum(self, follows_equals: bool = False) -> sp.Expr:
        start = self.peek()
        terms = [self._product()]
        # On paper ``x = y mod 3`` and ``x + y mod 3`` are congruences; in programs they are not.
        if not follows_equals and (word := self.accept("mod")):
            modulus = self._signed()
            if self.peek().kind in ("+", "-", "*", "/", "mod"):
                raise word.error(_AMBIGUOUS_MOD)
            return _at(word, arithmetic.piecewise_linear, "mod", terms[0], modulus)
        while sign := self.accept("+", "-"):
            terms.append(self._product(negated=sign.kind == "-"))
        if word := self.accept("mod"):
            raise word.error(_AMBIGUOUS_MOD)
        return _at(start, arithmetic.total, terms)

    def _product(self, negated: bool = False) -> sp.Expr:
        checkpoint()
        start = self.peek()
        factors = []
        operator = None
        while True:
            first = self.position
            factor = self._signed()
            divides = operator is not None and operator.kind == "/"
            if operator is not None and divides:
                factor = _at(operator, arithmetic.power, factor, sp.S.NegativeOne)
            factors.append(factor)
            operator = self.accept("*", "/", "beside")
            if divides and operator is not None and operator.kind == "beside":
                raise _unclear(self.peek(), "in the denominator")
            if operator is None:
                following = self.peek().kind
                if following not in OPERAND_STARTS or (following == "|" and self._in_bars):
                    break
                self._require_clear_product(first, divides)
        if negated:
            factors[0] = _at(start, arithmetic.negative, factors[0])
        return _at(start, arithmetic.product, factors)

    def _require_clear_product(self, first: int, divides: bool) -> None:
        """Allow a missing ``*`` after the factor that starts at `first` if it has one reading."""
        last, following = self.tokens[self.position - 1], self.peek()
        if last.kind == "name" and following.kind == "(" and last.touches(following):
            raise last.error(
                f"{last} is not a function that can be read: write * before the bracket for a "
                "product, or put the whole in quotes for a name"
            )
        if following.kind == "|" and last.kind not in ("number", ")"):
            raise following.error("write * before |x| for a product, or the word or for a choice")
        if last.kind not in ("number", ")") or following.kind == "number":
            raise following.error(
                f"nothing joins {last} and {following}: write * for a product, a comma between "
                "constraints, quotes around a name with spaces, or # before a title"
            )
        is_power = self.tokens[self.position - 2].kind == "^"
        is_fraction = (
            last.kind == "number"
            and first == self.position - 1
            and self.tokens[first - 2].kind == "number"
            and not last.touches(following)
        )
        if is_power or (divides and not is_fraction):
            raise _unclear(following, "in the exponent" if is_power else "in the denominator")
        if last.kind == "number" and "e" in last.text.lower() and last.touches(following):
            raise last.error(
                f"{last} before {following} is ambiguous: write * after the coefficient"
            )

    def _signed(self) -> sp.Expr:
        start = self.peek()
        self.descend()
        negated = False
        while sign := self.accept("+", "-"):
            negated ^= sign.kind == "-"
        value = self._atom()
        if raised := self.accept("raised"):
            digits = with_plain_minus(unicodedata.normalize("NFKC", raised.text))
            value = _at(raised, arithmetic.power, value, _at(raised, _number, digits))
        elif caret := self.accept("^"):
            value = _at(caret, arithmetic.power, value, self._signed())
        self._depth -= 1
        return _at(start, arithmetic.negative, value) if negated else value

    def _atom(self) -> sp.Expr:
        token = self.accept(*OPERAND_STARTS, "mod", "if")
        if token is None:
            raise self.unexpected("a number, a name or a bracket")
        if token.kind == "number":
            self.names.note_number(token)
            return _at(token, _number, token.text)
        if token.kind == "(":
            return self._bracketed()
        if token.kind in _CONSTANTS:
            return _CONSTANTS[token.kind]
        if token.kind == "|":
            return self._absolute(token)
        if token.kind == "if":
            return self._conditional()
        if token.kind in arithmetic.PIECEWISE_LINEAR:
            return _at(token, arithmetic.piecewise_linear, token.kind, *self._arguments(token))
        is_called = token.kind in ("name", "function") and self.peek().kind == "("
        if is_called and token.text in ("Piecewise", "If"):
            outer, self._in_bars = self._in_bars, False
            value = self.pieces(token)
            self._in_bars = outer
            return value
        if is_called and functions.is_known(token.text):
            is_mathematica = self.peek().text == "[" and token.text == "Log"
            arguments = self._arguments(token)[:: -1 if is_mathematica else 1]
            return _at(token, functions.applied, token.text, *arguments)
        if token.kind == "function":
            raise token.error(
                f"the function {token} cannot be read here: if this is a name, put it in quotes"
            )
        return self.names.number_symbol(token)

    def _bracketed(self) -> sp.Expr:
        outer, self._in_bars = self._in_bars, False
        value = self.sum()
        self._in_bars = outer
        self.close_bracket()
        return value

    def _arguments(self, function: Token) -> list[sp.Expr]:
        if not self.accept("("):
            raise function.error(
                f"{function} is a reserved word: write {function.kind}(...) for the function, "
                f'or "{function.text}" in quotes for a name'
            )
        outer, self._in_bars = self._in_bars, False
        arguments = [self.sum()]
        while self.accept(","):
            arguments.append(self.sum())
        self._in_bars = outer
        self.close_bracket()
        return arguments

    def _absolute(self, bar: Token) -> sp.Expr:
        outer, self._in_bars = self._in_bars, True
        value = self.sum()
        self._in_bars = outer
        if not self.accept("|"):
            raise bar.error("this | is never closed: |x| is abs(x), and a choice is written or")
        return _at(bar, arithmetic.piecewise_linear, "abs", value)

    def _conditional(self) -> sp.Expr:
        """A run of ``else if`` is one term, so that its length does not count as nesting."""
        pieces = []
        while True:
            condition = self.condition()
            pieces.append((self.sum(), condition))
            if not self.accept("else"):
                return arithmetic.first_of(pieces)
            if not self.accept("if"):
                return arithmetic.first_of([*pieces, (self.sum(), sp.true)])


def _unclear(factor: Token, place: str) -> ParseError:
    return factor.error(f"it is ambiguous whether {factor} is {place}: add * or ( )")


def _number(text: str) -> sp.Expr:
    return to_sympy(number_of(text))


def _at(token: Token, operation: Callable[..., sp.Expr], *operands: object) -> sp.Expr:
    """The result of an operation, with any refusal pointing at `token`."""
    try:
        return operation(*operands)
    except InputError as error:
        raise token.error(str(error)) from None
