"""The lines before ``begin`` that only name or describe the polyhedron.

They need no comment mark, so a title such as "Hull 2" must be told from an option by its form.
"""

from itertools import pairwise

from symineq._formats.cdd.options import LINEARITY, REPRESENTATION, WITH_NUMBERS
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._runtime.notices import warn

_FLAGS = ("hull", "nonnegative")


def option_words(lines: list[list[Word]], begin: Word) -> list[Word]:
    """The words of the lines that are options, out of all the lines before `begin`."""
    is_stated = any(_is_representation(words) and _is_terse(words) for words in lines)
    kept: list[Word] = []
    for index, words in enumerate(lines):
        is_continued = index + 1 < len(lines) and lines[index + 1][0].is_numeric
        if index == 0 and not is_continued and _is_title(words, begin, is_stated):
            continue
        if _is_option(words, is_stated, is_continued):
            kept += words
        elif not is_stated:
            _require_no_representation(words)
    return kept


def _is_representation(words: list[Word]) -> bool:
    """Whether the line starts with ``V-representation``, or with the same in two words."""
    starts = ("".join(word.text.lower() for word in words[:length]) for length in (1, 2))
    return any(map(REPRESENTATION.fullmatch, starts))


def _is_terse(words: list[Word]) -> bool:
    """Whether only options and numbers follow the first word, and so no prose."""
    known = (*_FLAGS, *WITH_NUMBERS, "representation")
    return all(
        word.is_numeric or word.text.lower() in known or _is_representation([word])
        for word in words[1:]
    )


def _is_title(words: list[Word], begin: Word, is_stated: bool) -> bool:
    """Whether the first line is a title although it has the form of an option, or nearly so."""
    first = words[0]
    name = first.text.lower()
    # Both programs know their options only in small letters.
    is_capitalised = not first.text.islower() and begin.text.islower()
    if len(words) == 1:
        if name == "hull" and is_stated:
            return True
        is_title = is_capitalised and name in (*_FLAGS, "linearity")
    elif len(words) == 2 and words[1].is_numeric and not _is_representation(words):
        # No list of rows or columns is a single number, except for the empty list.
        is_title = words[1].text != "0" and (is_capitalised or name not in LINEARITY)
        if not name.startswith(("linear", "equalit")):
            return is_title
    else:
        return False
    if is_title:
        warn(
            f"line {first.line.number}: {shown(first.line.text.strip())} is read as a title: "
            "write an option in full and in small letters, or start a title with *"
        )
    return is_title


def _is_option(words: list[Word], is_stated: bool, is_continued: bool) -> bool:
    name = words[0].text.lower()
    # Both programs find these anywhere, even in the middle of a title.
    if any(word.text == "linearity" and count.is_numeric for word, count in pairwise(words)):
        return True
    if _is_representation(words):
        return _is_terse(words) or not is_stated
    if name in _FLAGS:
        return _is_terse(words) and not (len(words) > 1 and words[1].is_numeric)
    if len(words) == 1:
        return words[0].is_numeric or name == "linearity" or (name in WITH_NUMBERS and is_continued)
    if words[0].is_numeric:
        return _is_terse(words)
    has_list = len(words) > 2 and words[2].is_numeric
    return words[1].is_numeric and (has_list or words[0].text in LINEARITY or _is_terse(words))


def _require_no_representation(words: list[Word]) -> None:
    for word in words:
        if word.text.startswith("V-representation"):
            raise word.error(
                "cddlib and lrs take this word for an option even in a title: put V-representation "
                "or H-representation on a line of its own"
            )
