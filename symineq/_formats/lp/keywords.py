"""Whether a word such as ``bin`` at the start of a line is a heading, or a column of that name."""

from collections.abc import Container, Sequence

from symineq._formats.lines import shown
from symineq._formats.lp.tokens import Token

_LISTS = ("general", "binary")


def is_column(
    tokens: Sequence[Token], position: int, section: Token, known: Container[str]
) -> bool:
    """Decide for the keyword at `position`, where a statement of `section` could start."""
    token, following = tokens[position], tokens[position + 1]
    word = token.word
    if not word.text.isalnum() or following.kind == "nothing":
        return False
    if section.kind in _LISTS:
        return word.text in known and (token.kind == "end" or _is_listed(tokens, position, section))
    if section.kind == "bounds" and following.word.text.lower() == "free":
        is_on_line = following.word.line is word.line
        return is_on_line and (word.text in known or following.word.text not in known)
    # Only a bound starts with a sign, and nothing starts with a comparison.
    return following.kind == "comparison" or (following.kind == "sign" and token.kind != "bounds")


def _is_listed(tokens: Sequence[Token], position: int, section: Token) -> bool:
    """The grammar allows both readings in a list of names, so the file's own style decides."""
    word, margin = tokens[position].word, section.word.offset
    if word.offset > margin:
        return True
    beside = [token for token in tokens[position - 1 : position + 2] if token.kind == "name"]
    lines = [token.word.line for token in beside if token.word.line is not word.line]
    if any(_indentation(line.text) > margin for line in lines):
        return False
    if word.text.islower() and not section.word.text.islower():
        return True
    # HiGHS closes a file with these headings even if nothing stands under them.
    if not beside and (section.word.text, word.text) in (("bin", "gen"), ("gen", "semi")):
        return False
    raise word.error(
        f"{shown(word.text)} is both a column and a heading: indent it if the column is meant, "
        "or else indent the names under it"
    )


def _indentation(text: str) -> int:
    return len(text) - len(text.lstrip())
