"""Plain text to tokens, a line at a time. SymPy's and Mathematica's notations are plain text."""

import re
import unicodedata
from collections.abc import Iterator

from symineq._formats.ineq import mathematica
from symineq._formats.ineq.signs import with_connectives
from symineq._formats.ineq.tokens import OPERATORS, TOO_DEEP, Row, Token, kind_of_word
from symineq._formats.limits import MAX_NESTING
from symineq._formats.lines import Line, lines_of, with_plain_minus
from symineq._formats.numerals import DECIMAL_COMMA, UNSIGNED

_RAISED = "\u2070\xb9\xb2\xb3\u2074-\u2079"
# To `re`, raised digits and fractions such as one half are letters.
_NOT_LETTERS = rf"\W{_RAISED}\xbc-\xbe\u2150-\u215f"
_SUBSCRIPT = r"(?<=_)\{[\w,]+\}|\[\w+(?:, ?\w+)*\]"
_NAME = rf"[^\d{_NOT_LETTERS}](?:[^{_NOT_LETTERS}]|[\u0300-\u036f'\u2032]|{_SUBSCRIPT})*"
NUMBER = UNSIGNED.replace("[-+]", "[-+\u2212]")
SUBJECT_TO = r"(?i:(?:subject|subj\.)\s+to\b|such\s+that\b|s\.\s?t\b\.?):?"
_OPERATOR = "|".join(map(re.escape, sorted(OPERATORS, key=len, reverse=True)))
_VARIABLES = r"\s*+[^\W\d][\w']*+\s*+"
_TOKEN = re.compile(
    rf"(?P<comment>#.*|\(\*(?:[^*]|\*(?!\)))*+(?:\*\)|(?P<unclosed>$)))|(?P<number>{NUMBER})"
    rf"|(?P<measure>[IH]\({_VARIABLES}(?:[,;|]{_VARIABLES})*+\))|(?P<subject>{SUBJECT_TO})"
    rf"|(?P<name>{_NAME})|(?P<operator>{_OPERATOR})"
    r"""|(?P<quoted>"(?:[^"\\]|\\.)*+"|'[^'\\]*+'(?=:))"""
    rf"|(?P<directive>@\w+)|(?P<raised>\u207b?[{_RAISED}]+)|(?P<other>\S)"
)
_AFTER_NUMBER = re.compile(r",[0-9]|_[0-9]")
_ITEM_NUMBER = re.compile(r"\s*+(?:[0-9]+[a-z]?|[A-Za-z]|[ivx]+)\)(?!\S)|\s*+[0-9]+\)")


def plain_rows(text: str) -> list[Row]:
    """The tokens of each line. A line runs on inside brackets, and after ``and`` or ``or``."""
    rows: list[Row] = []
    for row in map(with_connectives, _rows(text)):
        if rows and len(rows[-1]) > 1 and rows[-1][-1].kind in ("and", "or"):
            rows[-1] += row
        else:
            rows.append(row)
    return mathematica.adapted(rows)


def is_plain_name(name: str) -> bool:
    """Whether `name` reads back as itself without quotes."""
    return (
        re.fullmatch(_NAME, name) is not None
        and kind_of_word(name) == "name"
        and unicodedata.is_normalized("NFC", name)
        and mathematica.head_of(name) is None
    )


def require_ungrouped(line: Line, end: int) -> None:
    """Refuse a number that ends at `end` if a mark and more digits follow."""
    if grouping := _AFTER_NUMBER.match(line.text, end):
        reason = "write a number without marks between its digits"
        if grouping.group().startswith(","):
            reason = f"{DECIMAL_COMMA}, or a space after a comma that ends a constraint"
        raise line.error(reason, end)


def _rows(text: str) -> Iterator[Row]:
    row: Row = []
    depth = 0
    for line in lines_of(text):
        # The bracket of ``1)`` has no partner, so that can only be the number of a row.
        item = None if depth else _ITEM_NUMBER.match(line.text)
        for token in _tokens(line, item.end() if item else 0):
            row.append(token)
            depth += (token.kind == "(") - (token.kind == ")")
            if depth > MAX_NESTING:
                raise token.error(TOO_DEEP)
            if depth < 0:
                raise token.error("this bracket closes nothing")
        if row and not depth:
            if row[-1].kind == ".":
                row.pop()
            yield from [row] if row else []
            row = []
    yield from [row] if row else []


def _tokens(line: Line, position: int) -> Iterator[Token]:
    while match := _TOKEN.search(line.text, position):
        kind, text, position = str(match.lastgroup), match.group(), match.end()
        if kind == "comment":
            if match["unclosed"] is not None:
                raise line.error("a comment in (* *) must end on its own line", match.start())
            continue
        if kind == "name":
            kind = kind_of_word(text)
            if head := mathematica.head_of(text, line.text[position : position + 1]):
                kind, text, position = "function", head, match.start() + len(head)
        elif kind == "operator":
            kind = OPERATORS[text]
        elif kind == "number":
            text = with_plain_minus(text)
            require_ungrouped(line, position)
        elif kind == "other":
            raise line.error(_stray(text), match.start())
        yield Token(kind, text, line, match.start())


def _stray(character: str) -> str:
    if character == '"':
        return "this quote is never closed"
    hint = "a remainder is mod(x, 2), and " if character == "%" else ""
    return f"unexpected character {character!r}; {hint}a comment starts with #"
