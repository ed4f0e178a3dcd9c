"""LP files as documents."""

from itertools import product

from symineq._formats.document import Document
from symineq._formats.infinity import INFINITY_WORDS, RightSides, bound_value
from symineq._formats.lines import shown
from symineq._formats.lp.keywords import is_column
from symineq._formats.lp.names import split_at_commas
from symineq._formats.lp.tokens import Token, tokens_of, unexpected
from symineq._formats.lp.writer import has_own_layout
from symineq._formats.program import (
    REVERSED,
    Column,
    Comparison,
    Constraint,
    Program,
    unsupported,
)
from symineq._formats.words import Word
from symineq._linalg.rows import Rational

_UNSUPPORTED = {
    "semi": "semi-continuous variables",
    "sos": "special ordered sets (SOS)",
    "lazy": "lazy constraints",
    "cuts": "user cuts",
    "pwl": "piecewise-linear functions",
    "functions": "general constraints",
}
_SECTIONS = ("constraints", "bounds", "general", "binary", *_UNSUPPORTED, "end", "nothing")


def parse(text: str) -> Document:
    return _Reader(text).read().document()


class _Reader:
    def __init__(self, text: str) -> None:
        self.has_own_layout = has_own_layout(text)
        self.tokens = list(tokens_of(text, self.has_own_layout))
        self.right_sides = RightSides(text, self.has_own_layout)
        self.position = 0
        self.program = Program()
        self.binaries: list[Column] = []

    def read(self) -> Program:
        self._objective()
        while not self._accept("end"):
            heading = self._peek()
            if heading.kind == "nothing":
                raise unexpected(heading, "End")
            self.position += 1
            while self._at_statement(heading):
                self._statement(heading)
        if self._peek().kind != "nothing":
            raise self._peek().word.error("the file goes on after End")
        if not self.has_own_layout:
            self._require_no_list_in_sums()
        self.right_sides.report()
        for column in self.binaries:
            column.lower = 0 if column.lower is None else max(column.lower, 0)
            column.upper = 1 if column.upper is None else min(column.upper, 1)
        return self.program

    def _peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def _accept(self, kind: str) -> Word | None:
        token = self._peek()
        if token.kind != kind:
            return None
        self.position += 1
        return token.word

    def _expect(self, kind: str, wanted: str) -> Word:
        word = self._accept(kind)
        if word is None:
            raise unexpected(self._peek(), wanted)
        return word

    def _at_statement(self, heading: Token) -> bool:
        kind = self._peek().kind
        if kind in _SECTIONS and kind != "nothing":
            if not is_column(self.tokens, self.position, heading, self.program.columns):
                return False
            self._keyword_as_name()
        return kind != "nothing"

    def _keyword_as_name(self) -> None:
        """Where only a column can stand, a word such as `bin` that starts a line is one."""
        token = self._peek()
        is_word = token.kind in _SECTIONS and token.word.text.isalnum()
        if is_word and token.kind != "nothing" and self._peek(1).kind != "nothing":
            self.tokens[self.position] = token._replace(kind="name")

    def _objective(self) -> None:
        if self._accept("max"):
            self.program.sense = "max"
        else:
            self._expect("min", "Minimize or Maximize (a comment starts with \\)")
        if [self._peek(ahead).word.text.lower() for ahead in range(2)] == ["multi", "-"] and (
            self._peek(2).word.text.lower() == "objectives"
        ):
            raise unsupported(self._peek().word, "several objectives")
        label = self._label()
        self.program.objective_name = label.text if label else ""
        self.program.costs, self.program.constant = self._sum(is_row=False)
        if self._peek().kind not in _SECTIONS:
            raise unexpected(self._peek(), "+, - or Subject To (this is CPLEX's LP format)")

    def _statement(self, heading: Token) -> None:
        if heading.kind in _UNSUPPORTED:
            # Only here, since HiGHS writes such headings with nothing under them.
            raise unsupported(heading.word, _UNSUPPORTED[heading.kind])
        if heading.kind == "constraints":
            self._constraint()
        elif heading.kind == "bounds":
            self._bound()
        else:
            for column in self._variables():
                column.is_integer = True
                if heading.kind == "binary":
                    self.binaries.append(column)

    def _constraint(self) -> None:
        label, rows = self._label(), self.program.rows
        if label and label.text in rows:
            raise label.error(f"there is already a constraint {shown(label.text)}")
        left = self._left_side()
        terms, constant = self._sum(is_row=True)
        place = self._peek().word
        row = Constraint(self._comparison(), terms)
        row.right_side = _less(self.right_sides.value(self._numeral(), row.comparison), constant)
        if left:
            value, comparison = left
            _require_range(comparison, row.comparison, place)
            row.limit = _less(self.right_sides.value(value, comparison), constant)
        # Otherwise the end of `x <= 3 - y` would pass for the start of the next constraint.
        if not self._peek().starts_line and not self._at_label():
            raise unexpected(self._peek(), "a new line, since a right side is one number")
        rows[label.text if label else len(rows)] = row

    def _bound(self) -> None:
        left = self._left_side()
        columns = self._variables()
        sides = [left] if left else []
        following = self._peek()
        if not left and following.word.text.lower() == "free":
            self.position += 1
            for column in columns:
                column.lower = column.upper = None
        elif not left or following.kind == "comparison":
            comparison = self._comparison()
            if left:
                _require_range(left[1], comparison, following.word)
            sides.append((self._numeral(), comparison))
        for (value, comparison), column in product(sides, columns):
            if comparison != "<=":
                column.lower = bound_value(value, comparison)
            if comparison != ">=":
                column.upper = bound_value(value, comparison)
        if not self._peek().starts_line:
            raise unexpected(self._peek(), "a new line, since a bound has one variable")

    def _at_label(self) -> bool:
        return self._peek().kind in ("name", "number") and self._peek(1).kind == "colon"

    def _label(self) -> Word | None:
        if not self._at_label():
            return None
        self.position += 2
        return self._peek(-2).word

    def _left_side(self) -> tuple[Word, Comparison] | None:
        """The start of ``2 <= x``, turned round to read as in ``x >= 2``."""
        ahead = int(self._peek().kind == "sign")
        if self._peek(ahead).kind != "number" or self._peek(ahead + 1).kind != "comparison":
            return None
        # In `0 <= 5` the first number is the whole sum.
        after = ahead + 2 + (self._peek(ahead + 2).kind == "sign")
        if self._peek(after).kind == "number" and self._peek(after + 1).starts_line:
            return None
        return self._numeral(), REVERSED[self._comparison()]

    def _sum(self, is_row: bool) -> tuple[dict[str, Rational], Rational]:
        terms: dict[str, Rational] = {}
        constant: Rational = 0
        is_first = True
        # A row goes on until its comparison, so no heading can come before that.
        if is_row:
            self._keyword_as_name()
        while self._peek().kind == "sign" or (is_first and self._peek().kind in ("name", "number")):
            is_first = False
            value: Rational = 1
            while sign := self._accept("sign"):
                value = -value if sign.text == "-" else value
            if number := self._accept("number"):
                _require_finite(number)
                _require_finite(self._peek().word)
                value *= number.number()
                if is_row:
                    self._keyword_as_name()
                if not self._accept("times") and (self._peek().kind != "name" or self._at_label()):
                    constant += value
                    continue
            self._keyword_as_name()
            name = self._expect("name", "a variable")
            self.program.column(name)
            terms[name.text] = terms.get(name.text, 0) + value
            if self._peek().kind == "times":
                raise unsupported(self._peek().word, "quadratic terms")
        return terms, constant

    def _variables(self) -> list[Column]:
        """One column, or several with commas between them."""
        names = [self._expect("name", "a variable")]
        while self._accept("comma"):
            names.append(self._expect("name", "a variable"))
        columns = []
        for name in names:
            parts = [name] if name.text in self.program.columns else split_at_commas(name)
            for part in parts:
                if len(parts) > 1 and part.text not in self.program.columns:
                    raise part.error(
                        f"no row has a column {shown(part.text)} or {shown(name.text)}: "
                        "put a blank after each comma between two names"
                    )
                columns.append(self.program.column(part))
        return columns

    def _require_no_list_in_sums(self) -> None:
        """A name may hold a comma, but ``x,y >= 0`` beside columns x and y is about those two."""
        columns = self.program.columns
        for kind, word, _ in self.tokens:
            if kind == "name" and word.text in columns:
                parts = split_at_commas(word)
                if len(parts) > 1 and all(part.text in columns for part in parts):
                    raise word.error(
                        f"{shown(word.text)} may be one column or a list of them: give each "
                        "its own constraint, or rename the column"
                    )

    def _comparison(self) -> Comparison:
        text = self._expect("comparison", "<=, >= or =").text
        if "<" in text or text == "≤":
            return "<="
        return ">=" if ">" in text or text == "≥" else "="

    def _numeral(self) -> Word:
        sign = self._accept("sign")
        number = self._expect("number", "a number")
        return number if sign is None else sign._replace(text=sign.text + number.text)


def _require_finite(word: Word) -> None:
    if word.text.lower() in INFINITY_WORDS:
        raise word.error(f"{shown(word.text)} is infinity, so it is no term: rename such a column")


def _less(value: Rational | None, constant: Rational) -> Rational | None:
    return None if value is None else value - constant


def _require_range(first: Comparison, second: Comparison, place: Word) -> None:
    if first == "=" or second != REVERSED[first]:
        raise place.error("the two comparisons of a range must both be <=, or both >=")
