"""Tokens, their kinds, and a position among them."""

import json
import unicodedata
from typing import NamedTuple

from symineq._formats.limits import MAX_NESTING
from symineq._formats.lines import Line, shown
from symineq.errors import ParseError

# A new keyword would break the saved files that use it as a name.
KEYWORDS = frozenset(
    {"and", "or", "not", "implies", "xor", "true", "false", "if", "then", "else"}
    | {"forall", "exists", "int", "integer", "real", "bool"}
    | {"abs", "min", "max", "mod", "floor", "ceil", "nan"}
)
_CONSTANTS = {"pi": "pi", "\N{GREEK SMALL LETTER PI}": "pi"}
_INFINITIES = ("oo", "inf", "infinity")

_SPELLINGS = {
    "<=": "<= =< \u2264 \u2266 \u2a7d",
    ">=": ">= => \u2265 \u2267 \u2a7e",
    "=": "= ==",
    "!=": "!= <> \u2260",
    "+": "+",
    "-": "- \u2212 \u2013 \u2010 \u2011",
    "*": "* \xd7 \xb7 \u22c5 \u2219 \u2217",
    "/": "/ \xf7 \u2215 \u2044",
    "^": "^ **",
    "oo": "\u221e",
    "and": "\u2227 && &",
    "or": "\u2228",
    "xor": "\u2295 \u22bb",
    "not": "\xac ! ~",
    "implies": "-> \u2192 \u21d2 \u27f9",
    "<->": "<-> <=> \u2194 \u21d4 \u27fa",
    "forall": "\u2200",
    "exists": "\u2203",
    "(": "( [ {",
    ")": ") ] }",
    "...": "... \u2026 \u22ef",
    **{mark: mark for mark in "<>,;:|."},
}
OPERATORS = {spelling: kind for kind, group in _SPELLINGS.items() for spelling in group.split()}

# A "measure" is an entropy or a mutual information. A "function" is a name known to be called.
NAMES = ("name", "quoted", "measure")
RELATIONS = ("<=", "<", ">=", ">", "=", "!=")
CONNECTIVES = ("and", "or", "xor", "implies", "<->")
OPERAND_STARTS = (
    *("number", "(", *NAMES, "pi", "oo", "|", "function"),
    *("abs", "floor", "ceil", "min", "max"),
)
OPERAND_ENDS = ("number", ")", *NAMES, "pi", "oo", "raised", "true", "false")
TOO_DEEP = f"the nesting is beyond the limit of {MAX_NESTING} levels"
LEFT_OUT = "dots stand for something that is left out: write every term and every row"


class Token(NamedTuple):
    """`kind` is an operator's or keyword's plain spelling, or the name of a class of tokens."""

    kind: str
    text: str
    line: Line
    offset: int

    def error(self, reason: str) -> ParseError:
        return self.line.error(reason, self.offset)

    def touches(self, following: "Token") -> bool:
        return self.line is following.line and self.offset + len(self.text) == following.offset

    def made(self, kind: str, text: str | None = None) -> "Token":
        """A token that the text implies at this place."""
        return Token(kind, kind if text is None else text, self.line, self.offset)

    def space_before(self, following: "Token") -> str:
        return self.line.text[self.offset + len(self.text) : following.offset]

    @property
    def name(self) -> str:
        if self.kind != "quoted":
            return unicodedata.normalize("NFC", self.text)
        if self.text.startswith("'"):
            return self.text[1:-1]
        try:
            return str(json.loads(self.text, strict=False))
        except ValueError:
            raise self.error(r"a backslash in quotes starts \\, \", \n or \uXXXX") from None

    def __str__(self) -> str:
        return "the end of the line" if self.kind == "end" else shown(self.text)


Row = list[Token]
"""The tokens of one line, or of several lines that belong together."""


def kind_of_word(word: str) -> str:
    folded = word.lower()
    if folded in KEYWORDS:
        return folded
    return "oo" if folded in _INFINITIES else _CONSTANTS.get(word, "name")


def partners_of(tokens: Row) -> dict[int, int]:
    """By the position of each bracket, that of its partner."""
    partners: dict[int, int] = {}
    opened = []
    for position, token in enumerate(tokens):
        if token.kind == "(":
            opened.append(position)
            if len(opened) > MAX_NESTING:
                raise token.error(TOO_DEEP)
        elif token.kind == ")":
            if not opened:
                raise token.error("this bracket closes nothing")
            start = opened.pop()
            if tokens[start].text[-1:] + token.text[-1:] in ("(]", "(}", "[)", "[}", "{)", "{]"):
                raise token.error(f"{token} does not match the bracket {tokens[start]} before it")
            partners[start], partners[position] = position, start
    if opened:
        raise tokens[opened[0]].error("this bracket is never closed")
    return partners


class Cursor:
    """A position in the tokens of one row, which an ``end`` token closes."""

    def __init__(self, row: Row) -> None:
        last = row[-1]
        self.tokens = [*row, Token("end", "", last.line, last.offset + len(last.text))]
        self.partners = partners_of(row)
        self.position = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.tokens[self.position]
        self.position += token.kind != "end"
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.tokens[self.position].kind in kinds else None

    def after_bracket(self, ahead: int = 0) -> str | None:
        """If a bracket opens there, the kind of token that follows its partner."""
        if self.peek(ahead).kind != "(":
            return None
        return self.tokens[self.partners[self.position + ahead] + 1].kind

    def unexpected(self, wanted: str) -> ParseError:
        token = self.peek()
        if token.kind == "...":
            return token.error(LEFT_OUT)
        if token.text.lower() in KEYWORDS:
            return token.error(
                f"{token} is a reserved word that cannot be used here: "
                f'write "{token.text}" in quotes for a name, or # before a comment'
            )
        return token.error(f"expected {wanted}, not {token}")
