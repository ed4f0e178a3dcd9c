"""The commands and characters of the text, and a position among them."""

import re
from collections import deque
from collections.abc import Iterator

from symineq._formats.ineq.scanner import NUMBER, SUBJECT_TO
from symineq._formats.ineq.tokens import Token
from symineq._formats.lines import Line, lines_of

_LEXEME = re.compile(
    rf"(?P<comment>[%#].*)|(?P<command>\\(?:[A-Za-z]+|.|$))|(?P<number>{NUMBER})"
    rf"|(?P<subject>{SUBJECT_TO})|(?P<letters>[A-Za-z]+)|(?P<directive>@[a-z]+)"
    r'|(?P<quoted>"(?:[^"\\]|\\.)*+")|(?P<mark><=>|<->|[<>!=]=|=<|=>|<>|->|\$\$|\.\.\.|\S)'
)


class Lexemes:
    """Each is a `Token` of a kind in `_LEXEME`. A line ends with a mark of its own."""

    def __init__(self, text: str) -> None:
        self._unread = (lexeme for line in lines_of(text) for lexeme in _lexemes(line))
        self._pending: deque[Token] = deque()
        self._last = Token("end", "", Line(1, ""), 0)

    def peek(self, ahead: int = 0) -> Token:
        while len(self._pending) <= ahead:
            self._last = next(self._unread, None) or self._last.made("end", "")
            self._pending.append(self._last)
        return self._pending[ahead]

    def take(self) -> Token:
        self.peek()
        return self._pending.popleft()

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.peek().text in texts else None

    def put_back(self, lexeme: Token) -> None:
        self._pending.appendleft(lexeme)

    def take_one(self) -> Token:
        """As a command takes its argument: one letter or digit, of however many there are."""
        while self.accept("\n"):
            pass
        lexeme = self.take()
        if lexeme.kind in ("letters", "number") and len(lexeme.text) > 1:
            rest = lexeme._replace(text=lexeme.text[1:], offset=lexeme.offset + 1)
            if lexeme.kind == "number" and not re.fullmatch(r"[0-9]+\.?|\.", rest.text):
                raise lexeme.error(f"put {lexeme} in braces")
            self.put_back(rest._replace(kind="mark") if rest.text == "." else rest)
            return lexeme._replace(text=lexeme.text[0])
        return lexeme

    def group(self, opening: str = "{", closing: str = "}") -> list[Token]:
        """The lexemes of an argument in braces, or the one that stands without them."""
        first = self.take_one()
        if first.text != opening:
            return [first]
        inside: list[Token] = []
        depth = 1
        while (lexeme := self.take()).kind != "end":
            depth += (lexeme.text == opening) - (lexeme.text == closing)
            if not depth:
                return inside
            inside.append(lexeme)
        raise first.error("this bracket is never closed")

    def words(self) -> str:
        """An argument as it was typed, with each run of spaces as one."""
        inside = self.group()
        spaced = (
            " " * (k > 0 and not inside[k - 1].touches(lexeme)) + lexeme.text
            for k, lexeme in enumerate(inside)
        )
        return " ".join(re.sub(r"~|\\[ ,;]", " ", "".join(spaced)).split())


def _lexemes(line: Line) -> Iterator[Token]:
    for match in _LEXEME.finditer(line.text):
        if match.lastgroup != "comment":
            yield Token(str(match.lastgroup), match.group(), line, match.start())
        elif match[0][0] == "%" and line.text[: match.start()][-1:].isdigit() and match[0] != "%":
            raise line.error(
                "it is ambiguous whether % is per cent or starts a comment: "
                "write the number as a fraction, or put a space before the comment",
                match.start(),
            )
    yield Token("mark", "\n", line, len(line.text))
