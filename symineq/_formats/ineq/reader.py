"""Lines of labelled constraints and directives, gathered into a document."""

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.document import Document, Sense
from symineq._formats.ineq.declarations import declaration, declare_all
from symineq._formats.ineq.formulas import Formula, FormulaParser
from symineq._formats.ineq.latex import is_latex, latex_rows
from symineq._formats.ineq.layout import statements
from symineq._formats.ineq.names import SORTS, Names
from symineq._formats.ineq.scanner import plain_rows
from symineq._formats.ineq.tokens import NAMES, Cursor, Row, Token
from symineq._formats.numerals import long_numbers_explained
from symineq._model.constraints import Label
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq._sympy.symbols import natural_key
from symineq.errors import InputError, ParseError

VERSION = "1"
MAX_LABEL_DIGITS = 18
_SENSES: dict[str, Sense] = {
    "@maximize": "max",
    "@maximise": "max",
    "@minimize": "min",
    "@minimise": "min",
}
_LISTS = ("@symbols", "@eliminate", "@project")
_REPRS = ("System", "Projection")


def parse(text: str, names: Names | None = None) -> Document:
    return _document(_rows(text), names or Names())


def parse_latex(text: str) -> Document:
    return _document(latex_rows(text), Names())


def parse_expression(text: str, names: Names) -> sp.Expr:
    lines = _rows(text)
    if len(lines) != 1:
        raise ParseError("expected one expression, on one line")
    parser = FormulaParser(lines[0], names)
    expression = parser.sum()
    if not parser.accept("end"):
        raise parser.unexpected("the end of the expression")
    names.require_clear_exponents()
    return expression


def parse_names(text: str) -> list[str]:
    """Names separated by commas or spaces."""
    return [token.name for row in plain_rows(text) for token in _name_list(Cursor(row))]


def _rows(text: str) -> list[Row]:
    return latex_rows(text) if is_latex(text) else plain_rows(text)


def _document(rows: list[Row], names: Names) -> Document:
    rows = statements(rows)
    declare_all(rows, names)
    reader = _Reader(names)
    for row in rows:
        reader.read_line(FormulaParser(row, names))
    return reader.document()


class _Reader:
    def __init__(self, names: Names) -> None:
        self.names = names
        self._entries: list[SympyConstraint] = []
        self._label_lines: dict[Label, int] = {}
        self._lists: dict[str, list[Token]] = {}
        self._objective: sp.Expr | None = None
        self._sense: Sense | None = None
        self._goal: Boolean | None = None

    def read_line(self, parser: FormulaParser) -> None:
        while not parser.accept("end"):
            if parser.accept(",", ";"):
                continue
            if directive := parser.accept("directive"):
                self._directive(directive, parser)
            elif parser.peek().kind in SORTS:
                declaration(parser)
            elif not self._whole_list(parser):
                self._constraint(parser)
            if parser.peek().kind not in ("end", ",", ";"):
                raise parser.unexpected("a comma or the end of the line")

    def document(self) -> Document:
        declared = [self.names.symbol(token) for token in self._lists.get("@symbols", [])]
        self.names.require_clear_exponents()
        mentioned = sorted(self.names.symbols.values(), key=natural_key)
        symbols = tuple(dict.fromkeys([*declared, *mentioned]))
        eliminate = tuple(self._listed("@eliminate"))
        if "@project" in self._lists:
            kept = self._listed("@project")
            eliminate = tuple(symbol for symbol in symbols if symbol not in kept)
        return Document(self._entries, symbols, eliminate, self._objective, self._sense, self._goal)

    def _listed(self, directive: str) -> dict[sp.Expr, None]:
        tokens = self._lists.get(directive, [])
        for token in tokens:
            if not self.names.has(token):
                raise token.error(f"{token} is in no constraint, and not in @symbols")
        return dict.fromkeys(map(self.names.symbol, tokens))

    def _directive(self, token: Token, parser: FormulaParser) -> None:
        word = token.text.lower()
        if word in _LISTS:
            self._lists.setdefault(word, []).extend(_name_list(parser))
            if "@eliminate" in self._lists and "@project" in self._lists:
                raise token.error("a file takes @eliminate or @project, not both")
        elif word in _SENSES:
            if self._sense is not None:
                raise token.error("the file already has an objective")
            self._objective, self._sense = parser.sum(), _SENSES[word]
        elif word == "@prove":
            self._read_goal(token, parser)
        elif word == "@version":
            version = parser.take()
            if version.text != VERSION:
                raise version.error(f"this release reads version {VERSION} of the format only")
        else:
            raise token.error(
                f"unknown directive {token}: there are {', '.join(_LISTS)}, @maximize, @minimize, "
                "@prove and @version"
            )

    def _read_goal(self, directive: Token, parser: FormulaParser) -> None:
        if self._goal is not None:
            raise directive.error("the file already has a goal: join the two with and")
        self._goal = parser.formula().as_expr()
        if comma := parser.accept(","):
            raise comma.error("it is ambiguous whether the goal goes on: write and or ;")
        _entry("goal", self._goal, directive)

    def _whole_list(self, parser: FormulaParser) -> bool:
        """A list that is a statement of its own gives a constraint for each of its members."""
        is_repr = parser.peek().text in _REPRS and parser.after_bracket(1) in ("end", ";", ",")
        if is_repr:
            parser.position += 2
        elif parser.after_bracket() not in ("end", ";", ",") or not parser.opens_list():
            return False

        def member() -> None:
            label = _label(parser)
            if is_repr:
                parser.expect_truth()
            self._labelled(label, parser)

        bracket = parser.peek()
        parser.open_bracket()
        with parser.listing(bracket.text in ("[", "{")):
            parser.separated(member)
        if is_repr:
            parser.close_bracket()
        return True

    def _constraint(self, parser: FormulaParser) -> None:
        self._labelled(_label(parser), parser)

    def _labelled(self, label: Label | None, parser: FormulaParser) -> None:
        start = parser.peek(0 if label is None else -2)
        formula = parser.formula()
        if label is None and formula.is_chain:
            for part in formula.parts:
                self._add(len(self._entries), Formula([part], True), start)
        else:
            self._add(len(self._entries) if label is None else label, formula, start)

    def _add(self, label: Label, formula: Formula, start: Token) -> None:
        if label in self._label_lines:
            hint = " (without a label, a constraint has its position from 0)"
            raise start.error(
                f"the label {label!r} is already used on line {self._label_lines[label]}"
                + (hint if isinstance(label, int) else "")
            )
        self._label_lines[label] = start.line.number
        self._entries.append(_entry(label, formula.as_expr(), start))


def _entry(label: Label, constraint: Boolean, start: Token) -> SympyConstraint:
    try:
        with long_numbers_explained():
            return read_constraint(label, constraint)
    except InputError as error:
        raise start.error(str(error)) from None


def _label(cursor: Cursor) -> Label | None:
    token = cursor.peek()
    if cursor.peek(1).kind != ":":
        return None
    is_position = token.kind == "number" and token.text.isdigit()
    if not (token.kind in NAMES or (is_position and len(token.text) <= MAX_LABEL_DIGITS)):
        raise cursor.unexpected("a name, a whole number or text in quotes as the label")
    cursor.position += 2
    return int(token.text) if is_position else token.name


def _name_list(cursor: Cursor) -> list[Token]:
    tokens = []
    while cursor.peek().kind not in ("end", ";"):
        token = cursor.accept(",", "(", ")", *NAMES)
        if token is None:
            raise cursor.unexpected("a name")
        if token.kind in NAMES:
            tokens.append(token)
    return tokens
