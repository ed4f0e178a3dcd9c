"""The numbers that stand before or after rows: ``(1) x <= 4``, ``1. x <= 4``, ``x <= 4  (1)``.

Each could also be a factor. They are passed over if the text shows that they count the rows, kept
as factors if nothing suggests so, and refused in between.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from symineq._formats.ineq import functions
from symineq._formats.ineq.tokens import OPERAND_ENDS, OPERAND_STARTS, Row, Token

_MARK = r"[A-Za-z]{0,3}[0-9]{1,6}(?:\.[0-9]{1,3}){0,2}[a-z]?|[A-Za-z]|[ivx]{2,5}"
TAG = rf"\(({_MARK})\)|\[({_MARK})\]"
_LEADING = re.compile(rf"(?:{TAG})[.:]?|([0-9]{{1,6}})\.(?![0-9]|[eE][-+]?[0-9])")
_TRAILING = re.compile(TAG)
_FACTOR = re.compile(r"(?<![\w)\]])\([0-9.]+\)\s*[\w(]|(?<![\w.])[0-9]+\.\s*[^\W\d]")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()  # noqa: SIM905
_LONGEST_TAG = 7
# So many marks in sequence are no accident.
_CONVINCING_RUN = 3


class _Candidate(NamedTuple):
    row: int
    token: Token
    mark: str
    rest: Row
    is_evident: bool
    """Whether it makes no sense as a factor."""
    is_doubtful: bool
    """Whether, with no other like it, it could as well be a tag as a factor."""


def without_tags(rows: list[Row]) -> list[Row]:
    rows = list(rows)
    for find in (_leading, _trailing):
        found = [each for index, row in enumerate(rows) if row and (each := find(index, row))]
        for candidate in _tags_among(found):
            rows[candidate.row] = candidate.rest
    return [row for row in rows if row]


def _leading(index: int, row: Row) -> _Candidate | None:
    first = row[0]
    match = _LEADING.match(first.line.text, first.offset)
    if match is None:
        return None
    mark = match[match.lastindex or 0]
    length = sum(t.line is first.line and t.offset < match.end() for t in row[: _LONGEST_TAG + 1])
    rest = row[length:]
    if not rest:
        # A name in brackets may be a formula.
        return _Candidate(index, first, mark, rest, True, False) if mark[0].isdigit() else None
    kind = rest[0].kind
    if kind not in (*OPERAND_STARTS, "+", "-", "not", "forall", "exists", "if", "subject"):
        return None
    space = first.line.text[match.end() : rest[0].offset] if rest[0].line is first.line else " "
    is_evident = (
        kind in ("number", "not", "forall", "exists", "if", "subject")
        or rest[0].text.lower().startswith(("maximi", "minimi"))
        or "&" in space
        or "quad" in space
        or (match[3] is None and match[0][-1] != ")")
    )
    is_sign = kind == "-" and len(rest) > 1 and (match[0] == "(1)" or rest[0].touches(rest[1]))
    is_doubtful = "\t" in space or (is_sign and bool(space))
    return _Candidate(index, first, mark, rest, is_evident, is_doubtful)


def _trailing(index: int, row: Row) -> _Candidate | None:
    end = len(row) - (row[-1].kind in (",", ";"))
    starts = [k for k in range(max(end - _LONGEST_TAG, 1), end) if row[k].kind == "("]
    if not starts or row[end - 1].kind != ")":
        return None
    bracket, rest = row[starts[-1]], row[: starts[-1]]
    match = _TRAILING.match(bracket.line.text, bracket.offset)
    if match is None or match.end() != row[end - 1].offset + 1:
        return None
    if rest[-1].kind == "beside":
        rest.pop()
    mark, last = match[match.lastindex or 0], rest[-1]
    has_leader = False
    while rest and (rest[-1].kind in ("...", ".") or _is_dashes(rest)):
        has_leader = True
        rest = rest[:-2] if _is_dashes(rest) else rest[:-1]
    if has_leader and rest and rest[-1].kind == "-":
        rest.pop()
    if has_leader or (last.kind in (",", ";") and mark[0].isdigit()):
        return _Candidate(index, bracket, mark, rest, True, False)
    before = bracket.line.text[: bracket.offset]
    is_closed = last.kind in OPERAND_ENDS or (last.kind == "|" and before.count("|") % 2 == 0)
    if not is_closed or not before[-1:].isspace() or functions.is_known(last.text):
        return None
    if last.line is not bracket.line:
        return None
    is_far = before.endswith(("  ", "\t"))
    is_number = mark[0].isdigit()
    is_evident = is_number and (is_far or (mark == "1" and last.kind != "name"))
    return _Candidate(index, bracket, mark, rest, is_evident, mark.isdigit() or is_far)


def _is_dashes(row: Row) -> bool:
    return len(row) > 1 and row[-2].kind == row[-1].kind == "-"


def _tags_among(found: list[_Candidate]) -> list[_Candidate]:
    if all(candidate.is_evident for candidate in found):
        return found
    marks = [candidate.mark for candidate in found]
    names = {token.text for each in found for token in each.rest if token.kind == "name"}
    # Rows whose other coefficients are written the same way, or whose mark is also a symbol.
    like_factors = [
        each.mark in names or (bool(each.rest) and _has_factor(each.rest)) for each in found
    ]
    is_sequence = len(found) > 1 and all(_follows(*pair) for pair in pairwise(marks))
    is_evident = any(candidate.is_evident for candidate in found)
    are_whole = all(mark.isdigit() for mark in marks)
    is_rising = len(found) > 1 and are_whole and all(int(m) < int(n) for m, n in pairwise(marks))
    starts_at_one = len(found) > 1 and "1" in marks
    if not any(like_factors) and (
        (is_sequence and (is_evident or len(found) >= _CONVINCING_RUN))
        or (is_rising and (is_evident or starts_at_one))
    ):
        return found
    if all(like_factors) and not is_evident:
        return []
    unclear = [each for each in found if not each.is_evident]
    if not (is_sequence or is_rising or starts_at_one or (is_evident and are_whole)):
        unclear = [each for each in unclear if each.is_doubtful]
    if unclear:
        mark = unclear[-1].mark
        raise unclear[-1].token.error(
            f"it is ambiguous whether {mark} numbers the row or is part of it: start the row "
            f'with "{mark}": for a label, or write {mark} with * and no brackets for a factor'
        )
    return [each for each in found if each.is_evident]


def _has_factor(row: Row) -> bool:
    first, last = row[0], row[-1]
    end = last.offset + 1 if last.line is first.line else len(first.line.text)
    return _FACTOR.search(first.line.text, first.offset, end) is not None


def _follows(first: str, second: str) -> bool:
    """As 2 follows 1, 1b follows 1a, 2a follows 1, 3.2 follows 3.1, and ii follows i."""
    if (first, second) in pairwise(_ROMAN):
        return True
    if first[:-1] == second[:-1] and ord(second[-1]) == ord(first[-1]) + 1:
        return True
    numbered = re.fullmatch(r"(.*?)([0-9]+)[a-z]?", first)
    return bool(numbered and second.removesuffix("a") == f"{numbered[1]}{int(numbered[2]) + 1}")
