"""Lines of labelled constraints and directives, gathered into a document."""

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.document import Document, Sense
from symineq._formats.ineq.declarations import declaration, declare_all
from symineq._formats.ineq.expressions import NAMES
from symineq._formats.ineq.formulas import Formula, FormulaParser
from symineq._formats.ineq.names import SORTS, Names
from symineq._formats.ineq.tokens import Cursor, Token, token_lines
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
_TASK_WORDS = {"max": "@maximize", "min": "@minimize", **{d[1:]: d for d in [*_SENSES, *_LISTS]}}
_RELATIONS = ("<=", "<", ">=", ">", "=", "!=", "true", "false")


def parse(text: str, names: Names | None = None) -> Document:
    reader = _Reader(names or Names())
    declare_all(text, reader.names)
    for tokens in token_lines(text):
        reader.read_line(FormulaParser(tokens, reader.names))
    return reader.document()


def parse_expression(text: str, names: Names) -> sp.Expr:
    lines = list(token_lines(text))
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
    return [token.name for tokens in token_lines(text) for token in _name_list(Cursor(tokens))]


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
        _refuse_bare_directive(parser.tokens, self.names)
        while not parser.accept("end"):
            if parser.accept(",", ";"):
                continue
            if directive := parser.accept("directive"):
                self._directive(directive, parser)
            elif parser.peek().kind in SORTS:
                declaration(parser)
            else:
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
            if token.name not in self.names.symbols:
                raise token.error(f"{token} is in no constraint, and not in @symbols")
        return dict.fromkeys(self.names.symbols[token.name] for token in tokens)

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

    def _constraint(self, parser: FormulaParser) -> None:
        start = parser.peek()
        label = _label(parser)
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
        token = cursor.accept(",", *NAMES)
        if token is None:
            raise cursor.unexpected("a name")
        if token.kind != ",":
            tokens.append(token)
    return tokens


def _refuse_bare_directive(tokens: list[Token], names: Names) -> None:
    """``maximize 3x + 2y`` and ``max: 3x + 2y`` get a message that shows the way."""
    directive = _TASK_WORDS.get(tokens[0].text.lower())
    if not directive or names.is_boolean(tokens[0]):
        return
    if not any(token.kind in _RELATIONS for token in tokens):
        raise tokens[0].error(f"this is not a constraint: start the line with {directive}")
