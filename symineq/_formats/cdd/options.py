"""The options around the matrix. Those that only steer a run of cddlib or lrs are passed over."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise

from symineq._formats.cdd.matrix import Matrix
from symineq._formats.document import Sense
from symineq._formats.lines import shown
from symineq._formats.words import Word
from symineq._linalg.rows import Rational

REPRESENTATION = re.compile(r"([hv])[-_]?representation:?")
LINEARITY = ("linearity", "equality", "partial_enum", "partial_enumeration")
_SENSES: dict[str, Sense] = {
    "maximize": "max",
    "maximise": "max",
    "minimize": "min",
    "minimise": "min",
}
WITH_NUMBERS = (*LINEARITY, "project", "eliminate", *_SENSES)


@dataclass
class Options:
    """Rows are counted from 0, and so are columns, leaving out that of the constant."""

    representation: str | None = None
    nonnegative: Word | None = None
    linearity: frozenset[int] | None = None
    eliminate: tuple[int, ...] | None = None
    objective: tuple[Sense, list[Rational]] | None = None

    def settle(self, field: str, value: object, word: Word) -> None:
        if getattr(self, field) not in (None, value):
            raise word.error(f"{shown(word.text)} disagrees with an earlier option")
        setattr(self, field, value)


def read_options(before: list[Word], after: list[Word], matrix: Matrix, promised: str) -> Options:
    """The options before ``begin`` and after ``end``, in a file whose name promises "h" or "v"."""
    options = Options()
    lengths = Counter(word.line.number for word in [*before, *after])
    for word, name, numbers, is_first in _options(before):
        if match := REPRESENTATION.fullmatch(name):
            options.settle("representation", match.group(1), word)
        elif name == "hull" and is_first:
            options.settle("representation", "v", word)
        elif name == "nonnegative" and (is_first or lengths[word.line.number] == 2):
            options.nonnegative = word
        else:
            _read_other(options, word, numbers, is_first, matrix)
    later = list(_options(after))
    for word, name, _, is_first in later:
        if name == "begin" and is_first:
            raise word.error("a second matrix starts here, and a file can hold only one")
    for word, name, numbers, is_first in later:
        is_flag = is_first and (word.text.islower() or lengths[word.line.number] == 1)
        match = REPRESENTATION.fullmatch(name) if is_first or name != word.text.lower() else None
        if (match and match.group(1) != (options.representation or promised)) or (
            name == "nonnegative" and is_flag and not options.nonnegative
        ):
            raise word.error(
                f"cddlib and lrs pass over {shown(word.text)} after `end`: move it before `begin` "
                "if it is meant, or else delete it"
            )
        if match:
            options.representation = match.group(1)
        elif name == "hull" and is_flag:
            options.settle("representation", "v", word)
        else:
            _read_other(options, word, numbers, is_first, matrix)
    return options


def _options(words: list[Word]) -> Iterator[tuple[Word, str, list[Word], bool]]:
    """Each word with its name, the numbers that follow it, and whether it starts its line."""
    starts = [index for index, word in enumerate(words) if not word.is_numeric]
    for start, stop in pairwise([*starts, len(words)]):
        word = words[start]
        name = word.text.lower()
        is_first = start == 0 or words[start - 1].line is not word.line
        if name == "representation" and not is_first:
            name = words[start - 1].text.lower() + name
        yield word, name, words[start + 1 : stop], is_first


def _read_other(
    options: Options, word: Word, numbers: list[Word], is_first: bool, matrix: Matrix
) -> None:
    name = word.text.lower()
    if name in WITH_NUMBERS and (numbers or is_first):
        _read_numbers(options, word, numbers, matrix)
    elif is_first and numbers and (near := get_close_matches(name, WITH_NUMBERS, 1, 0.85)):
        raise word.error(f"unknown option {shown(word.text)}: is it `{near[0]}`?")


def _read_numbers(options: Options, word: Word, numbers: list[Word], matrix: Matrix) -> None:
    name = word.text.lower()
    if name in _SENSES:
        if len(numbers) != matrix.width:
            raise word.error(
                f"`{name}` takes {matrix.width} numbers, the constant first, not {len(numbers)}"
            )
        options.settle("objective", (_SENSES[name], [n.number() for n in numbers]), word)
    elif name in LINEARITY:
        rows = _indices(word, numbers, "a row", len(matrix.rows))
        options.settle("linearity", frozenset(rows), word)
    else:
        columns = _indices(word, numbers, "a column", matrix.width - 1)
        if name == "project":
            columns = sorted(set(range(matrix.width - 1)).difference(columns))
        options.settle("eliminate", tuple(columns), word)


def _indices(word: Word, numbers: list[Word], role: str, most: int) -> list[int]:
    """A count, then that many numbers from 1, as indices from 0."""
    if not numbers or numbers[0].number() != len(numbers) - 1:
        raise word.error(f"`{word.text}` takes a count, and then exactly that many numbers")
    return list(dict.fromkeys(number.whole_number(role, 1, most) - 1 for number in numbers[1:]))
