"""Names in an LP file that hold brackets or commas, which elsewhere are punctuation."""

import re

from symineq._formats.lines import shown
from symineq._formats.words import Word

_LETTER = r"""[\w!"#$%&()/,.;?@`'{}|~\[\]]"""
# CPLEX lets a name start with more, but then 1/3x, 2,5x and 3(x + y) would read as other things.
NAME = rf"""(?:[^\W\d]|[!"#$%&?@`'{{}}|~])(?:{_LETTER}*(?<![,;]))?"""
_REST = re.compile(rf"(?:{_LETTER}*(?<![,;]))?")
_DEPTHS = {"(": 1, "[": 1, ")": -1, "]": -1}
# Solvers take no longer name.
_LONGEST = 255


def whole_name(start: Word, code: str, has_own_layout: bool) -> Word:
    """The name that begins with `start`, up to the end of any bracket that it opens.

    Gurobi and Pyomo put an index in brackets as it is, so ``ship[St-Louis]`` is one name.
    """
    end = start.offset + len(start.text)
    while (depth := _depth(code[start.offset : end])) > 0:
        closing = _closing(code, end, min(len(code), start.offset + _LONGEST), depth)
        if closing is None:
            break
        name, inside = code[start.offset : closing], code[end:closing]
        has_blank = any(map(str.isspace, inside))
        if has_blank and has_own_layout:
            break
        if has_blank or re.search("[<>=]" if name.endswith("]") else "[<>=+*^]", inside):
            raise start.error(
                f"{shown(name)} is not a name, and an LP file has no brackets around sums: write "
                "an index with no blank in it, or multiply the brackets out"
            )
        rest = _REST.match(code, closing)
        end = rest.end() if rest else closing
    return start._replace(text=code[start.offset : end])


def split_at_commas(name: Word) -> list[Word]:
    """The parts between the commas and semicolons that are outside brackets."""
    if "," not in name.text and ";" not in name.text:
        return [name]
    parts, start, depth = [], 0, 0
    for index, letter in enumerate(name.text):
        depth += _DEPTHS.get(letter, 0)
        if letter in ",;" and depth <= 0:
            parts.append(Word(name.text[start:index], name.line, name.offset + start))
            start = index + 1
    return [*parts, Word(name.text[start:], name.line, name.offset + start)]


def _depth(text: str) -> int:
    return sum(step * text.count(bracket) for bracket, step in _DEPTHS.items())


def _closing(code: str, start: int, stop: int, depth: int) -> int | None:
    if code.count(")", start, stop) + code.count("]", start, stop) < depth:
        return None
    for index in range(start, stop):
        depth += _DEPTHS.get(code[index], 0)
        if not depth:
            return index + 1
    return None
