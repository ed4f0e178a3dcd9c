"""S-expressions of any depth, and errors that point into them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from symineq._formats.lines import Line, shown
from symineq.errors import ParseError

# Besides blanks: byte-order marks of joined files, zero-width spaces, DOS's end-of-file mark.
_BLANK = r"\s\ufeff\u200b\u2060\u200e\u200f\x1a"
_SKIPPED = rf"(?:[{_BLANK}]|;[^\r\n]*+)*+"
_TOKEN = re.compile(
    rf"""{_SKIPPED}(?: (?P<open>\() | (?P<close>\)) | (?P<word>[^{_BLANK}()|";]+)
    | (?P<quoted>\|[^|]*\|) | (?P<string>"(?:[^"]|"")*+") | (?P<unclosed>[|"]) | \Z)""",
    re.VERBOSE,
)
_OPENING = re.compile(
    rf"""{_SKIPPED}(?:\((?:push|reset)[ 0-9]*\){_SKIPPED})?
    \(\s*(?:(?:set|declare|define)-[a-z]+\s|assert\b|echo\s+")""",
    re.IGNORECASE | re.VERBOSE,
)
_LINE_END = re.compile(r"\r\n?|\n")
MAX_DEPTH = 1_000_000


@dataclass(eq=False, repr=False, slots=True)
class Tree:
    """A list of `items`, or a token with its `text`."""

    kind: Literal["list", "word", "quoted", "string"]
    offset: int
    text: str
    items: list["Tree"]

    @property
    def keyword(self) -> str:
        """A bare word in lower case. Between bars, a reserved word is an ordinary name."""
        return self.text.lower() if self.kind == "word" else ""

    def name(self) -> str:
        if self.kind == "quoted" or (self.kind == "word" and self.text[0] not in "0123456789:#"):
            return self.text
        raise Fault(f"expected a name, not {self}", self.offset)

    def members(self, shape: str, least: int = 0, most: int | None = None) -> list["Tree"]:
        count = len(self.items)
        if self.kind != "list" or count < least or (most is not None and count > most):
            raise Fault(f"expected {shape}", self.offset)
        return self.items

    def __str__(self) -> str:
        if self.kind != "list":
            return shown(self.text)
        words = ["(...)" if item.kind == "list" else item.text for item in self.items[:20]]
        return shown(f"({' '.join(words)})")


class Fault(Exception):
    """A reason and an offset. Lines are counted only when there is an error to report."""

    def __init__(self, reason: str, offset: int) -> None:
        self.reason = reason
        self.offset = offset

    def located(self, text: str) -> ParseError:
        before = _LINE_END.split(text[: self.offset])
        rest = _LINE_END.split(text[self.offset :], maxsplit=1)[0]
        return Line(len(before), before[-1] + rest).error(self.reason, len(before[-1]))


def recognizes(text: str) -> bool:
    return _OPENING.match(text) is not None


def commands_of(text: str) -> Iterator[Tree]:
    """The outermost lists, each as soon as it closes."""
    unclosed: list[Tree] = []
    no_items: list[Tree] = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind is None:
            break
        token, offset = match[kind], match.start(kind)
        if kind == "open":
            if len(unclosed) == MAX_DEPTH:
                raise Fault(f"brackets are nested beyond the limit of {MAX_DEPTH:,}", offset)
            unclosed.append(Tree("list", offset, "", []))
            continue
        if kind == "unclosed":
            raise Fault(f"this {token} is never closed", offset)
        if not unclosed:
            advice = "closes nothing" if kind == "close" else "is no command: a comment needs ;"
            raise Fault(f"{shown(token)} {advice}", offset)
        if kind == "close":
            tree = unclosed.pop()
        elif kind == "word":
            tree = Tree("word", offset, token, no_items)
        else:
            tree = Tree("quoted" if kind == "quoted" else "string", offset, token[1:-1], no_items)
        if unclosed:
            unclosed[-1].items.append(tree)
        else:
            yield tree
    if unclosed:
        raise Fault("this bracket is never closed: the file may be cut short", unclosed[0].offset)
