"""Names, with their accents, subscripts and primes, and the information terms made of them."""

import re

from symineq._formats.ineq.latex.commands import ACCENTS, IGNORED, KINDS, LETTERS, WORDS
from symineq._formats.ineq.latex.lexemes import Lexemes
from symineq._formats.ineq.tokens import Token

_UPRIGHT = (*WORDS, "\\mathit")
_MARKS = {"*": "*", "\\ast": "*", "\\star": "*", "+": "+", "-": "-", "\\max": "max", "\\min": "min"}


def starts_name(lexeme: Token) -> bool:
    is_letter = len(lexeme.text) == 1 and lexeme.text.isalpha()
    return is_letter or lexeme.kind == "letters" or lexeme.text in (*LETTERS, *ACCENTS, "\\mathit")


def name_from(first: Token, lexemes: Lexemes) -> str:
    r"""The name that starts with one letter or command: ``\hat{R}_{1}'`` is ``Rhat_1'``."""
    if first.text in ACCENTS:
        base, mark, index = _spelled(lexemes.group(), first).partition("_")
        name = base + ACCENTS[first.text] + mark + index
    elif first.text in _UPRIGHT:
        name = lexemes.words().replace("\\_", "_")
    else:
        name = LETTERS.get(first.text, first.text)
        # A digit never follows its factor, so ``x1`` is a name.
        if (
            first.kind == "letters"
            and lexemes.peek().kind == "number"
            and first.touches(lexemes.peek())
        ):
            name += _digits(lexemes)
    return with_scripts(name, lexemes)


def with_scripts(name: str, lexemes: Lexemes) -> str:
    """Scripts may come in any order. A power is left for the caller, after any subscript."""
    index = upper = primes = ""
    power: list[Token] = []
    while mark := lexemes.accept("_", "^", "'", "\u2032"):
        if mark.text not in "_^":
            primes += "'"
            continue
        if index if mark.text == "_" else upper or power:
            raise mark.error("this is a second script of its kind: use braces")
        if mark.text == "_":
            index = _subscript(mark, lexemes)
            continue
        inside = lexemes.group()
        texts = [lexeme.text for lexeme in inside] or [""]
        if set(texts) == {"\\prime"}:
            primes += "'" * len(texts)
        elif (texts[-1] in ("T", "\\top", "\\intercal") and len(texts) == 1) or "".join(
            texts[1:]
        ) == "{T}":
            raise mark.error("a transpose cannot be read: write a row for each entry")
        elif len(texts) == 1 and texts[0] in _MARKS:
            upper = _MARKS[texts[0]]
        elif (texts[0] in _UPRIGHT and texts.count("}") == 1 and texts[-1] == "}") or (
            len(texts) == 3 and texts[::2] == ["(", ")"]
        ):
            upper = _spelled(inside, mark)
        else:
            power = [mark, mark.made("mark", "{"), *inside, mark.made("mark", "}")]
    for lexeme in reversed(power):
        lexemes.put_back(lexeme)
    if index:
        name += f"_{index}" if index.isalnum() else f"_{{{index}}}"
    return name + (upper and f"^{upper}") + primes


def measure_from(letter: Token, lexemes: Lexemes) -> str:
    r"""``I(X_1 X_2; Y \mid Z)``, after its opening bracket. Letters side by side are a group."""
    parts: list[str] = []
    while (lexeme := lexemes.take_one()).text != ")":
        if starts_name(lexeme) or lexeme.text in _UPRIGHT:
            is_beside = bool(parts) and parts[-1] not in ",;|"
            parts.append("," * is_beside + name_from(lexeme, lexemes))
        elif lexeme.text in (",", ";", "|", "\\mid", "\\vert"):
            parts.append(lexeme.text if lexeme.text in ",;" else "|")
        elif lexeme.text not in (*IGNORED, "\\right", "{", "}") and KINDS.get(lexeme.text) not in (
            "gap",
            "thin",
        ):
            raise lexeme.error(
                f"{letter.text}(...) is an information term, which takes only the names of random "
                rf"variables: for a product, write {letter.text} \cdot (...)"
            )
    return f"{letter.text}({''.join(parts)})"


def _subscript(mark: Token, lexemes: Lexemes) -> str:
    first = lexemes.peek()
    if first.kind == "number":
        return _digits(lexemes)
    if first.text in _UPRIGHT:
        lexemes.take()
    # In ``a_ix_i`` the second letter has a subscript of its own.
    elif first.kind == "letters" and len(first.text) > 1 + (lexemes.peek(1).text == "_"):
        raise first.error(f"it is ambiguous how much of {first} is the subscript: use braces")
    return _spelled(lexemes.group(), mark)


def _digits(lexemes: Lexemes) -> str:
    """The digits at the start of a number. A point after them ends a sentence."""
    number = lexemes.take()
    if not re.fullmatch(r"[0-9]+\.?", number.text):
        raise number.error(f"it is ambiguous how much of {number} is the subscript: use braces")
    return number.text.removesuffix(".")


def _spelled(inside: list[Token], owner: Token) -> str:
    """A script or an accented letter, without its braces, fonts and spaces."""
    unseen = (*_UPRIGHT, *IGNORED, "{", "}", "\n", "\\,", "\\;", "\\ ")
    text = "".join(
        LETTERS.get(lexeme.text, lexeme.text.removeprefix("\\"))
        for lexeme in inside
        if lexeme.text not in unseen
    )
    if not text:
        raise owner.error(f"nothing follows {owner}")
    return text
