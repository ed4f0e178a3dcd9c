"""Commands and their arguments, as tokens.

Besides the tokens of plain text there are some that only `rows` reads: "break", "gap" and "thin"
for space, "delimiter" for ``$`` and its kin, "begin" and "close" around an environment, "in" for a
set of numbers, and "loose" after the argument of a function that has no brackets.
"""

import json
import re

from symineq._formats.ineq import functions
from symineq._formats.ineq.latex import commands
from symineq._formats.ineq.latex.letters import measure_from, name_from, starts_name, with_scripts
from symineq._formats.ineq.latex.lexemes import Lexemes
from symineq._formats.ineq.layout import SENSE_WORDS
from symineq._formats.ineq.scanner import SUBJECT_TO, require_ungrouped
from symineq._formats.ineq.tags import TAG
from symineq._formats.ineq.tokens import OPERATORS, TOO_DEEP, Row, Token, kind_of_word
from symineq._formats.limits import MAX_NESTING
from symineq._formats.lines import with_plain_minus
from symineq._runtime.limits import checkpoint

# The words of a printed result or a textbook's program, which `layout` reads.
_HEADING = re.compile(
    r"case [0-9]+|when|assuming|is|free|always( true)?|no (constraints|solution)|(?i:m..imi[sz]e)"
)
_PHRASES = {"for all": "forall", "for": "if", "otherwise": "else", "where": "break"}
_PHRASES |= {"eliminate": "directive", "prove": "directive"}
_DELIMITERS = ("$", "$$", "\\[", "\\]", "\\(", "\\)")


class Translator:
    def __init__(self, text: str) -> None:
        self._lexemes = Lexemes(text)
        self._depth = 0
        self._brackets = 0
        self._environments = 0
        self._is_delimited = False
        self._alone: set[str] = set()
        self._runs: list[tuple[Token, bool]] = []
        self._exponentials: list[Token] = []

    def tokens(self) -> Row:
        tokens = self._until(self._lexemes.peek(), "")
        for run, is_math in self._runs:
            known = sum(letter in self._alone for letter in run.text)
            if known < len(run.text) and not (len(run.text) == 2 and (is_math or known)):
                raise run.error(
                    f"it is ambiguous whether {run} is a word or a product: write "
                    rf"\mathit{{{run.text}}} for a name, spaces between factors, "
                    "or % before a remark"
                )
        if self._exponentials and any(t.kind == "name" and t.text == "e" for t in tokens):
            raise self._exponentials[0].error(
                r"it is ambiguous whether this is the symbol e: write \exp(...), or (e)^{...}"
            )
        return tokens

    def _until(self, opener: Token, closing: str) -> Row:
        tokens: Row = []
        while (lexeme := self._lexemes.take()).text != closing:
            if lexeme.kind == "end":
                raise opener.error(f"{opener} is never closed")
            tokens += self._translated(lexeme)
        return tokens

    def _translated(self, lexeme: Token) -> Row:
        checkpoint()
        self._depth += 1
        if max(self._depth, self._brackets) > MAX_NESTING:
            raise lexeme.error(TOO_DEEP)
        tokens = self._operand(lexeme)
        if tokens is None:
            tokens = self._mark(lexeme)
            if lexeme.text in ("\\left", "\\right", *commands.OPENING, *commands.CLOSING):
                self._brackets += 1 if tokens[-1].kind == "(" else -1
        self._depth -= 1
        return tokens

    def _operand(self, lexeme: Token) -> Row | None:
        text, lexemes = lexeme.text, self._lexemes
        if lexeme.kind == "number":
            end = lexeme.offset + len(text)
            require_ungrouped(lexeme.line, end)
            if lexeme.line.text.startswith("{,}", end):
                raise lexeme.line.error("write a number without commas between its digits", end)
            if lexemes.peek().text in commands.FRACTIONS and re.match(
                r"\s*\\.?frac(\{[0-9]+\}|[0-9]){2}", lexeme.line.text[end : end + 80]
            ):
                raise lexeme.error(r"a mixed number is ambiguous: write + or \cdot before \frac")
            return [lexeme._replace(text=with_plain_minus(text))]
        if text in commands.WORDS:
            lexemes.accept("*")
            return self._words(lexeme, lexemes.words())
        if lexeme.kind == "letters" and len(text) > 1:
            return self._word(lexeme, text) or self._run(lexeme)
        if text in ("I", "H") and (bracket := self._measure_bracket()):
            for _ in range(bracket):
                lexemes.take()
            return [lexeme.made("measure", measure_from(lexeme, lexemes))]
        if text == "e" and lexemes.peek().text == "^":
            self._exponentials.append(lexeme)
            return [lexeme.made("function", "exp"), *self._argument(lexemes.take())]
        if text in ("\\pi", "\N{GREEK SMALL LETTER PI}") and lexemes.peek().text == "_":
            return [lexeme.made("name", with_scripts("pi", lexemes))]
        if text == "\N{GREEK SMALL LETTER PI}":
            return [lexeme.made("pi")]
        if starts_name(lexeme):
            self._alone.add(text)
            return [lexeme.made("name", name_from(lexeme, lexemes))]
        if text in commands.FRACTIONS:
            above, below = self._argument(lexeme), self._argument(lexeme)
            return _bracketed(lexeme, [*above, lexeme.made("/"), *below])
        if text == "\\sqrt":
            if not (bracket_mark := lexemes.accept("[")):
                return [lexeme.made("function", "sqrt"), *self._argument(lexeme)]
            degree = _bracketed(lexeme, self._until(bracket_mark, "]"))
            exponent = _bracketed(lexeme, [lexeme.made("number", "1"), lexeme.made("/"), *degree])
            return _bracketed(lexeme, [*self._argument(lexeme), lexeme.made("^"), *exponent])
        if lexeme.kind == "command" and functions.is_known(text[1:]) and text != "\\mod":
            return self._function(lexeme, text[1:])
        return None

    def _mark(self, lexeme: Token) -> Row:
        text, lexemes = lexeme.text, self._lexemes
        if lexeme.kind in ("subject", "directive", "quoted"):
            return [lexeme]
        if text == "{":
            # Braces are not seen on the page, so they group nothing.
            return self._until(lexeme, "}")
        if text == "^":
            return [lexeme.made("^"), *self._argument(lexeme)]
        if text in ("\\left", "\\right"):
            return self._sized(lexeme)
        if text in commands.OPENING:
            return _opening(lexeme, commands.OPENING[text])
        if text in commands.CLOSING:
            return [lexeme.made(")")]
        if text in commands.BARS:
            return [lexeme.made("|")]
        if text in _DELIMITERS:
            self._is_delimited = not self._is_delimited
            return [lexeme.made("delimiter", text)]
        if text == "\\begin":
            return self._environment(lexeme)
        if text == "\\\\":
            lexemes.accept("*")
            if re.match(r"\*?\[-?[0-9.]+ ?[a-z]{2}\]", lexeme.line.text[lexeme.offset + 2 :][:20]):
                lexemes.group("[", "]")
            return [lexeme.made("break", text)]
        if text == "." or (text == "\n" and not self._is_math):
            return [lexeme.made("break", text)]
        if text in commands.IGNORED_WITH_ARGUMENT:
            lexemes.accept("*")
            if lexemes.peek().text == "[":
                lexemes.group("[", "]")
            lexemes.group()
            return [lexeme.made("gap", text)]
        if text in commands.IGNORED:
            return []
        if text == "\\not" and lexemes.accept("="):
            return [lexeme.made("!=", text)]
        if text in ("\\in", "\u2208"):
            return self._number_set(lexeme)
        if (kind := commands.KINDS.get(text) or OPERATORS.get(text)) and text not in "!}":
            return [lexeme._replace(kind=kind)]
        hint = commands.HINTS.get(text, "write it with the commands that docs/ineq.md lists")
        raise lexeme.error(f"{text} cannot be read here: {hint}" if text else "the text ends early")

    @property
    def _is_math(self) -> bool:
        return self._is_delimited or self._environments > 0

    def _argument(self, owner: Token) -> Row:
        return _bracketed(owner, self._translated_one())

    def _translated_one(self) -> Row:
        lexeme = self._lexemes.take_one()
        if lexeme.kind == "letters" or lexeme.text in commands.LETTERS:
            # A script after it belongs to what went before.
            return [lexeme.made("name", commands.LETTERS.get(lexeme.text, lexeme.text))]
        if lexeme.kind == "number":
            return [lexeme]
        if lexeme.text != "{" and lexeme.kind != "command":
            raise lexeme.error("expected an argument in braces")
        return self._translated(lexeme)

    def _measure_bracket(self) -> int:
        """How many lexemes the bracket after ``I`` or ``H`` takes, or 0 if there is none."""
        for ahead in range(4):
            text = self._lexemes.peek(ahead).text
            if text not in commands.IGNORED and text != "\\left":
                return ahead + 1 if text == "(" else 0
        return 0

    def _run(self, run: Token) -> Row:
        """Letters side by side are factors, and the last may have scripts."""
        self._runs.append((run, self._is_math))
        *first, last = (
            run._replace(text=letter, offset=run.offset + k) for k, letter in enumerate(run.text)
        )
        was_alone = last.text in self._alone
        tokens = [*[letter._replace(kind="name") for letter in first], *self._translated(last)]
        if tokens[-1].kind == "measure" and len(first) == 1:
            self._runs.pop()
        if not was_alone:
            self._alone.discard(last.text)
        return tokens

    def _words(self, lexeme: Token, words: str) -> Row:
        r"""What ``\text{...}`` holds: a word of the language, a label, a tag or a name."""
        if not words.strip(".,;") or re.fullmatch(TAG, words):
            return [lexeme.made("break" if words else "gap", words)]
        if words.startswith("..."):
            return [lexeme.made("...")]
        if found := self._word(lexeme, words.strip(",:; ")):
            return found
        if words.endswith(":"):
            label = words[:-1]
            kind, text = ("number", label) if label.isdigit() else ("quoted", json.dumps(label))
            return [lexeme.made(kind, text), lexeme.made(":")]
        is_braced = lexeme.line.text[: lexeme.offset].endswith("{")
        if not is_braced and not re.fullmatch(r"\w+", words := words.replace("\\_", "_")):
            raise lexeme.error(
                f"the words {words!r} cannot be read: remove a remark, or write a name as "
                rf"\mathit{{...}}"
            )
        kind = "word" if lexeme.text.startswith(("\\text", "\\mbox")) and not is_braced else "name"
        return [lexeme.made(kind, with_scripts(words, self._lexemes))]

    def _word(self, lexeme: Token, word: str) -> Row:
        """The tokens of a word that the language has, or none."""
        if re.fullmatch(SUBJECT_TO, word):
            return [lexeme.made("subject", word)]
        if word.lower() in SENSE_WORDS or (functions.is_known(word) and word != "mod"):
            return self._function(lexeme, word)
        if word == "ITE":
            return [lexeme.made("function", word)]
        if _HEADING.fullmatch(word):
            return [lexeme.made("heading", part) for part in word.split()]
        kind = _PHRASES.get(word) or kind_of_word(word)
        if kind == "name" or not word.isascii():
            return []
        return [lexeme.made(kind, f"@{word}" if kind == "directive" else word)]

    def _function(self, lexeme: Token, name: str) -> Row:
        lexemes = self._lexemes
        if name.lower() in SENSE_WORDS:
            if not lexemes.accept("_"):
                kind = kind_of_word(name)
                return [lexeme.made("heading" if kind == "name" else kind, name)]
            if any(
                part.text in (*commands.KINDS, "\\in", *"<>=") and part.text != "\\,"
                for part in lexemes.group()
            ):
                raise lexeme.error(f"write the conditions under {name} as constraints")
            return [lexeme.made("directive", f"@{name[:3].lower()}imize")]
        base: Row = []
        if name == "log" and lexemes.accept("_"):
            base = [lexeme.made(","), *self._translated_one()]
        power: Row = []
        if caret := lexemes.accept("^"):
            power = [caret.made("^"), *self._argument(caret)]
            if power[2].kind == "-":
                raise caret.error(rf"this is ambiguous: write \arc{name}, or 1/\{name}")
        while lexemes.peek().text in commands.IGNORED or lexemes.accept("\\,"):
            lexemes.accept(*commands.IGNORED)
        is_loose = lexemes.peek().text not in ("{", "\\left", *commands.OPENING, *commands.BARS)
        inside = self._function_argument(lexeme)
        call = [lexeme.made("function", name), *_bracketed(lexeme, inside + base), *power]
        return call + [lexeme.made("loose", name)] * is_loose

    def _function_argument(self, function: Token) -> Row:
        """A bracket with all that is in it, or one factor with its power."""
        lexemes = self._lexemes
        is_braced = lexemes.peek().text == "{"
        tokens = self._translated(lexemes.take())
        depth = sum((token.kind == "(") - (token.kind == ")") for token in tokens)
        is_bar = [token.kind for token in tokens] == ["|"]
        if not (depth or is_bar or is_braced) and lexemes.peek().text == "^":
            return tokens + self._translated(lexemes.take())
        while depth > 0 or is_bar:
            if lexemes.peek().kind == "end":
                raise function.error(f"the bracket after {function} is never closed")
            more = self._translated(lexemes.take())
            depth += sum((token.kind == "(") - (token.kind == ")") for token in more)
            is_bar = is_bar and [token.kind for token in more] != ["|"]
            tokens += more
        return tokens

    def _sized(self, size: Token) -> Row:
        bracket = self._lexemes.take_one()
        if bracket.text == ".":
            return [size.made("(" if size.text == "\\left" else ")", "unseen")]
        if bracket.text in commands.BARS:
            return _opening(size, "abs") if size.text == "\\left" else [size.made(")")]
        if bracket.text not in (commands.OPENING if size.text == "\\left" else commands.CLOSING):
            raise bracket.error(f"{size.text}{bracket.text} cannot be read: use ( ) or bars")
        return self._mark(bracket)

    def _number_set(self, lexeme: Token) -> Row:
        sort = self._lexemes.accept("\\mathbb") and {"Z": "int", "R": "real"}.get(
            self._lexemes.words()
        )
        if not sort or self._lexemes.peek().text in ("_", "^"):
            raise lexeme.error(
                r"only \in \mathbb{Z} and \in \mathbb{R} can be read: write bounds as inequalities"
            )
        return [lexeme.made("in", sort)]

    def _environment(self, begin: Token) -> Row:
        lexemes = self._lexemes
        name = lexemes.words()
        plain = name.removesuffix("*")
        is_math = plain in commands.ENVIRONMENTS
        if not is_math and plain not in commands.TEXT_ENVIRONMENTS:
            raise begin.error(f"the environment {name} cannot be read: use align, array or cases")
        if (
            lexemes.peek().text == "["
            and lexemes.peek(1).text in ("t", "b", "c")
            and lexemes.peek(2).text == "]"
        ):
            lexemes.group("[", "]")
        if plain in commands.WITH_COLUMNS:
            lexemes.group()
        self._environments += is_math
        inside = self._until(begin, "\\end")
        self._environments -= is_math
        if lexemes.words() != name:
            raise begin.error(rf"this has no \end{{{name}}}")
        return [begin.made("begin", plain), *inside, begin.made("close", plain)]


def _bracketed(owner: Token, tokens: Row) -> Row:
    """Brackets that the page shows by position, as in a fraction or an exponent."""
    return [owner.made("(", "implied"), *tokens, owner.made(")")]


def _opening(lexeme: Token, function: str) -> Row:
    return [lexeme.made(function)] * bool(function) + [lexeme.made("(")]
