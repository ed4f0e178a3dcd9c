"""The tokens of an LP file. Its keywords count only at the start of a line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symineq._formats.infinity import INFINITY_WORDS
from symineq._formats.lines import (
    Line,
    has_line,
    lines_of,
    shown,
    with_plain_minus,
    without_separator,
)
from symineq._formats.lp.names import NAME, whole_name
from symineq._formats.numerals import DECIMAL_COMMA, UNSIGNED
from symineq._formats.program import unsupported
from symineq._formats.words import Word
from symineq.errors import ParseError

_SENSE = r"(?P<min>min(?:imi[sz]e|imum)?)|(?P<max>max(?:imi[sz]e|imum)?)"
_CONSTRAINTS = r"(?P<constraints>(?:subject\s+to|such\s+that|s\.t\.?|st\.)(?:\s*:)?|st(?!\s*:))"
_LATER = (
    r"(?P<bounds>bounds?)|(?P<general>gen(?:erals?)?(?!\s+constraints)|int(?:egers?)?)"
    r"|(?P<binary>bin(?:ary|aries)?)|(?P<semi>semi-continuous|semis?)|(?P<sos>sos[12]?)"
    r"|(?P<lazy>lazy\s+constraints)|(?P<cuts>user\s+cuts)|(?P<pwl>pwl(?:obj)?)"
    r"|(?P<functions>general\s+constraints|gencons)|(?P<end>end)"
)
KEYWORD = re.compile(rf"(?i){_SENSE}|{_CONSTRAINTS}|{_LATER}|free|inf(?:inity)?|nan")

# `end - start >= 1` and `bound: x <= 1` start with names.
_LATER_HEADING = rf"(?:{_LATER})(?!\S)(?!\s*[-+:<>=≤≥])"
_FIRST_HEADING = re.compile(rf"(?i)\s*(?:{_SENSE})(?:\s*:|(?!\S))")
_SECOND_HEADING = re.compile(rf"(?i)\s*(?:{_CONSTRAINTS}(?!\S)|{_LATER_HEADING})")
_SUBJECT_TO = re.compile(rf"(?i)\s*(?!st(?!\.)){_CONSTRAINTS}(?!\S)")
_OTHER_HEADING = re.compile(rf"(?i)\s*{_LATER_HEADING}")

_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED}|∞)|(?P<name>{NAME})|(?P<comparison>[<>]=?|=[<>=]?|[≤≥])"
    r"|(?P<sign>\+|-(?!>))|(?P<colon>:)|(?P<times>[*×·])|(?P<comma>,(?![0-9]))|(?P<other>->|\S)"
)
_BLOCK_COMMENT = re.compile(r"\\\*.*?\*\\")
_HINTS = {
    ",": DECIMAL_COMMA,
    "/": "an LP file has no fractions or /* comments */: write a decimal, or start a comment "
    "with \\",
    "(": "an LP file has no brackets: multiply them out",
}


class Token(NamedTuple):
    """`kind` is a group of `_TOKEN`, the name of a section, or "nothing" after the last token."""

    kind: str
    word: Word
    starts_line: bool


def recognizes(text: str) -> bool:
    return _FIRST_HEADING.match(next(_code_lines(text), ("", None))[0]) is not None and has_line(
        text, "end"
    )


def tokens_of(text: str, has_own_layout: bool) -> Iterator[Token]:
    lines = list(_code_lines(text))
    # All that comes before Subject To is the objective, even a line that is just `bin` or `st`.
    second = _SUBJECT_TO if any(_SUBJECT_TO.match(code) for code, _ in lines) else _SECOND_HEADING
    headings = _FIRST_HEADING
    line = Line(1, "")
    for code, line in lines:
        position = 0
        if heading := headings.match(code):
            kind, position = str(heading.lastgroup), heading.end()
            yield Token(kind, Word(heading.group(kind), line, heading.start(kind)), True)
            headings = second if headings is _FIRST_HEADING else _OTHER_HEADING
        is_first = True
        while match := _TOKEN.search(code, position):
            word = Word(match.group(), line, match.start())
            kind = "number" if word.text.lower() in INFINITY_WORDS else str(match.lastgroup)
            if kind == "name" and ("[" in word.text or "(" in word.text):
                word = whole_name(word, code, has_own_layout)
            yield Token(kind, word, is_first)
            if kind == "other":
                # No rule accepts it, so the rest of the file cannot change the error.
                yield Token("nothing", word, True)
                return
            position, is_first = word.offset + len(word.text), False
    yield Token("nothing", Word("", line, len(line.text)), True)


def unexpected(token: Token, wanted: str) -> ParseError:
    word = token.word
    if token.kind == "nothing":
        return word.error(f"expected {wanted}, but the file ends: is it cut short?")
    if word.text in ("[", "^"):
        return unsupported(word, "quadratic terms")
    if word.text == "->":
        return unsupported(word, "indicator constraints")
    if word.text in _HINTS and token.kind != "comma":
        return word.error(_HINTS[word.text])
    return word.error(f"expected {wanted}, not {shown(word.text)}")


def _code_lines(text: str) -> Iterator[tuple[str, Line]]:
    """The lines that say something, without their comments or a closing separator."""
    for line in lines_of(text):
        code = line.text
        if block := _BLOCK_COMMENT.match(code, max(0, code.find("\\"))):
            code = code[: block.start()].ljust(block.end()) + code[block.end() :]
        if code := without_separator(with_plain_minus(code.partition("\\")[0])):
            yield code, line
