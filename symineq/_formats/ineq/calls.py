"""The calls and lists that SymPy and Mathematica print.

call   = ("Eq" | "Ne" | "Le" | ...) "(" sum "," sum {"," sum} ")"
       | ("And" | "Or" | "Not" | ...) "(" formula {"," formula} ")"
       | ("Exists" | "ForAll") "(" names "," formula ["," formula] ")"
       | "Inequality" "(" sum {"," name "," sum} ")"
pieces = "(" sum "," formula ")" {"," "(" sum "," formula ")"}
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import combinations, pairwise
from typing import TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq import arithmetic
from symineq._formats.ineq.comparisons import AFTER_FORMULA, COMPARISONS, ComparisonParser
from symineq._formats.ineq.connectives import as_written, equivalent, odd
from symineq._formats.ineq.tokens import NAMES, Token
from symineq._formats.limits import MAX_NESTING
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.quantifiers import Exists, ForAll

_RELATIONS = {
    **{"Eq": "=", "Ne": "!=", "Le": "<=", "Lt": "<", "Ge": ">=", "Gt": ">"},
    **{"Equal": "=", "Unequal": "!=", "LessEqual": "<=", "Less": "<"},
    **{"GreaterEqual": ">=", "Greater": ">"},
}
# Each connective, and how many members it takes.
_CONNECTIVES: dict[str, tuple[Callable[[list[Boolean]], Boolean], int | None]] = {
    "And": (all_of, None),
    "Or": (any_of, None),
    "Xor": (odd, None),
    "Equivalent": (lambda members: equivalent(*members), None),
    "Not": (lambda members: as_written(sp.Not, *members), 1),
    "Implies": (lambda members: as_written(sp.Implies, *members), 2),
    "ITE": (lambda members: as_written(sp.ITE, *members), 3),
    "If": (lambda members: as_written(sp.ITE, *members), 3),
}
FORMULA_HEADS = frozenset([*_RELATIONS, *_CONNECTIVES, "Exists", "ForAll", "Inequality"])

_Member = TypeVar("_Member")


class CallParser(ComparisonParser):
    @abstractmethod
    def member(self) -> Boolean:
        """A whole formula."""

    @contextmanager
    def listing(self, commas_separate: bool = True) -> Iterator[None]:
        outer, self.commas_separate = self.commas_separate, commas_separate
        yield
        self.commas_separate = outer

    def separated(self, read: Callable[[], _Member]) -> list[_Member]:
        """The members of a list whose bracket is open, up to and with its closing bracket."""
        members = []
        while not self.accept(")"):
            members.append(read())
            if not self.accept(",") and self.peek().kind != ")":
                raise self.unexpected("a comma or a closing bracket")
        return members

    def opens_list(self) -> bool:
        """Whether the bracket here is a list or a tuple, and not just around one formula."""
        position, end = self.position + 1, self.partners[self.position]
        if self.peek().text != "(" or position == end:
            return True
        has_comparison = False
        while position < end:
            kind = self.tokens[position].kind
            if kind in ("forall", "exists"):
                break
            # A comma after a bare name is that of ``x, y >= 0``.
            if kind == "," and (has_comparison or self.tokens[position - 1].kind not in NAMES):
                return not any(
                    t.kind in ("or", "xor", "implies", "<->") and t.text.isalpha()
                    for t in self.tokens[self.position : end]
                )
            has_comparison |= kind in COMPARISONS
            position = (self.partners[position] if kind == "(" else position) + 1
        return False

    def expect_truth(self) -> None:
        """A name that is a whole member here is true or false."""
        if self.peek().kind in NAMES and self.peek(1).kind in (",", ")"):
            self.names.take_as_boolean(self.peek())

    def at_call(self) -> bool:
        head = self.peek()
        return (
            head.text in FORMULA_HEADS
            and head.kind != "if"
            and (head.kind != "not" or head.touches(self.peek(1)))
            and self.after_bracket(1) in AFTER_FORMULA
        )

    def call(self) -> Boolean:
        head = self.take()
        self.open_bracket()
        with self.listing():
            if head.text in _RELATIONS:
                return self._comparison_call(head)
            if head.text == "Inequality":
                return self._inequality()
            if head.text not in _CONNECTIVES:
                return self._quantifier_call(head)
            members = self.separated(self._argument)
        build, count = _CONNECTIVES[head.text]
        if not members or count not in (None, len(members)):
            raise head.error(f"{head.text} takes {count or 'one or more'} formulas")
        return build(members)

    def pieces(self, head: Token) -> sp.Expr:
        is_mathematica = self.take().text == "["
        with self.listing():
            if head.text == "If":
                condition, value = self._argument(), self._next(self.sum)
                found = [(value, condition), (self._next(self.sum), sp.true)]
                self.close_bracket()
            elif is_mathematica:
                self.open_bracket()
                found = self.separated(self._piece)
                found.append((self.sum() if self.accept(",") else sp.S.Zero, sp.true))
                self.close_bracket()
            else:
                found = self.separated(self._piece)
        if not found:
            raise head.error("Piecewise takes pairs of a value and a condition")
        return arithmetic.first_of(found)

    def _piece(self) -> tuple[sp.Expr, Boolean]:
        self.open_bracket()
        piece = self.sum(), self._next(self._argument)
        self.close_bracket()
        return piece

    def _next(self, read: Callable[[], _Member]) -> _Member:
        if not self.accept(","):
            raise self.unexpected("a comma")
        return read()

    def _argument(self) -> Boolean:
        self.expect_truth()
        return self.member()

    def _comparison_call(self, head: Token) -> Boolean:
        kind, sides = _RELATIONS[head.text], self.separated(self.sum)
        if not 2 <= len(sides) <= MAX_NESTING:
            raise head.error(f"{head.text} compares from 2 to {MAX_NESTING} expressions")
        pairs = combinations(sides, 2) if kind == "!=" else pairwise(sides)
        return all_of([COMPARISONS[kind](*pair, evaluate=False) for pair in pairs])

    def _inequality(self) -> Boolean:
        left, parts = self.sum(), []
        while self.accept(","):
            if self.peek().text not in _RELATIONS:
                raise self.unexpected("a relation such as LessEqual")
            kind, right = _RELATIONS[self.take().text], self._next(self.sum)
            parts.append(COMPARISONS[kind](left, right, evaluate=False))
            left = right
        self.close_bracket()
        return all_of(parts)

    def _quantifier_call(self, head: Token) -> Boolean:
        """Mathematica's second of three arguments restricts the bound names."""
        variables = self.separated(self._name) if self.accept("(") else [self._name()]
        with self.names.binding([(variable, None) for variable in variables]) as symbols:
            body = self._next(self._argument)
            if self.accept(","):
                parts = [body, self._argument()]
                body = all_of(parts) if head.text == "Exists" else as_written(sp.Implies, *parts)
        self.close_bracket()
        return (Exists if head.text == "Exists" else ForAll)(symbols, body)

    def _name(self) -> Token:
        if self.peek().kind not in NAMES:
            raise self.unexpected("a name")
        return self.take()
