"""The grammar between expressions and formulas.

comparison = name {"," name} relation sum | sum relation sum {relation sum}
"""

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq.expressions import ExpressionParser
from symineq._formats.ineq.tokens import NAMES, OPERAND_ENDS, OPERAND_STARTS

AFTER_FORMULA = ("end", ",", ";", ")", "and", "or", "xor", "implies", "<->", "then", "else")
COMPARISONS = {"<=": sp.Le, "<": sp.Lt, ">=": sp.Ge, ">": sp.Gt, "=": sp.Eq, "!=": sp.Ne}


class ComparisonParser(ExpressionParser):
    commas_separate = False
    """Whether this is within a program's list or call, where a comma always ends a member."""

    def comparison(self) -> list[Boolean]:
        start = self.position
        lefts = [*self._listed_names(), self.sum()]
        is_list = len(lefts) > 1
        parts: list[Boolean] = []
        previous = start
        while relation := self.accept(*COMPARISONS):
            if parts:
                self._refuse_two_rows(start, previous)
            previous = self.position
            if parts and is_list:
                raise relation.error("a list of names takes one comparison, as in x, y >= 0")
            right = self.sum(follows_equals=relation.kind in ("=", "!="))
            parts += [COMPARISONS[relation.kind](left, right, evaluate=False) for left in lefts]
            lefts = [right]
        if not parts:
            if self.peek().kind not in AFTER_FORMULA:
                raise self.unexpected("a comparison such as <=")
            raise self.tokens[start].error(
                "this is not a constraint, as it has no <=, <, >=, > or =: put # before a title, "
                "or brackets around an expression that runs over several lines or starts with if; "
                "declare a name that is true or false with bool"
            )
        if len(parts) == 1 and not self.commas_separate:
            self._refuse_shared_range(parts[0])
        return parts

    def _refuse_two_rows(self, start: int, middle: int) -> None:
        """``x <= 1  y <= 2`` would pass for a chain around the product of 1 and y."""
        for position in range(middle + 1, self.position - 1):
            last, token, following = self.tokens[position - 1 : position + 2]
            if last.kind not in OPERAND_ENDS:
                continue
            if last.line is not token.line:
                is_sign = token.kind == "-" and (token.touches(following) or self.commas_separate)
                is_apart = is_sign or token.kind in OPERAND_STARTS
            else:
                space = last.space_before(token).replace("\\,", "")
                is_apart = (
                    position == middle + 1
                    and last.kind == "number"
                    and token.kind in NAMES
                    and self.tokens[start].kind in NAMES
                    and space.isspace()
                    and (
                        last.text in ("0", "1") or last.space_before(token).startswith(("  ", "\t"))
                    )
                )
            if is_apart and token.kind != "|":
                raise token.error(
                    "it is ambiguous whether a new constraint starts here: put a comma before it, "
                    "or write the chain on one line with * in each product"
                )

    def _listed_names(self) -> list[sp.Expr]:
        """All but the last name of ``x, y, z >= 0``."""
        length = self._list_length(0)
        if length > 1 and self.commas_separate:
            raise self.peek(1).error(
                f"it is ambiguous whether {self.peek()} shares the comparison or is true or false: "
                "give each name its own comparison, or declare it with bool"
            )
        names = [self.names.number_symbol(self.peek(2 * index)) for index in range(length - 1)]
        self.position += 2 * len(names)
        return names

    def _list_length(self, ahead: int) -> int:
        """How many names, joined by commas, lead from `ahead` tokens on to a relation."""
        length = 0
        while self.peek(ahead + 2 * length).kind in NAMES:
            length += 1
            following = self.peek(ahead + 2 * length - 1).kind
            if following != ",":
                return length if following in COMPARISONS else 0
        return 0

    def _refuse_shared_range(self, first: Boolean) -> None:
        """On paper, ``0 <= x, y <= 1`` often puts both x and y between 0 and 1."""
        if self.peek().kind != "," or not (first.lhs.is_number and first.rhs.is_Symbol):
            return
        length = self._list_length(1)
        if length and first.rel_op[0] == self.peek(2 * length).kind[0] != "=":
            raise self.peek().error(
                "it is ambiguous whether both bounds hold for all of these names: "
                "write a chain for each name, or ; between separate constraints"
            )
