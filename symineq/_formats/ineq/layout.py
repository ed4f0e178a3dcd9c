"""Headings and cases, which give whole rows their meaning.

A textbook's ``maximize ... subject to ...`` and the cases of a printed result are rewritten here
as the directives and formulas that say the same.
"""

from collections import Counter
from collections.abc import Iterator

from symineq._formats.ineq.names import SORTS
from symineq._formats.ineq.tags import without_tags
from symineq._formats.ineq.tokens import CONNECTIVES, NAMES, OPERAND_STARTS, RELATIONS, Row

SENSE_WORDS = ("max", "maximize", "maximise", "min", "minimize", "minimise")
_DIRECTIVE_WORDS = ("symbols", "eliminate", "project")
_TRUTHS: dict[tuple[str, ...], str] = {
    ("no", "constraints"): "true",
    ("no", "solution"): "false",
    ("always", "true"): "true",
}


def statements(rows: list[Row]) -> list[Row]:
    rows = [part for row in without_tags(rows) for part in _split_at_subject(row)]
    booleans = {
        t.text
        for row in rows
        if any(t.kind == "bool" for t in row)
        for t in row
        if t.kind == "name"
    }
    return _with_cases_joined(list(_with_objective(rows, booleans)))


def _split_at_subject(row: Row) -> Iterator[Row]:
    """``subject to`` only sets the constraints off from the objective."""
    start = depth = 0
    for position, token in enumerate(row):
        depth += (token.kind == "(") - (token.kind == ")")
        if token.kind in ("forall", "exists"):
            break
        if token.kind == "subject" and not depth:
            yield from [row[start:position]] if position > start else []
            start = position + 1
    yield from [row[start:]] if row[start:] else []


def _with_objective(rows: list[Row], booleans: set[str]) -> Iterator[Row]:
    pending = rows[::-1]
    follows_objective = False
    while pending:
        row = pending.pop()
        word = "" if row[0].kind == "name" and row[0].text in booleans else row[0].text.lower()
        if follows_objective and word == "st" and (len(row) == 1 or _is_heading(row)):
            pending += [row[1:]] if row[1:] else []
            continue
        follows_objective = (
            word in SENSE_WORDS
            and _is_objective(row)
            and not (len(row) == 3 and row[2].text in booleans)
        )
        if follows_objective:
            body = row[2:] if row[1:2] and row[1].kind == ":" else row[1:]
            body = body or (pending.pop() if pending else [])
            yield from _objective([row[0].made("directive", f"@{word[:3]}imize"), *body], rows)
        elif word in _DIRECTIVE_WORDS and not any(t.kind in RELATIONS for t in row):
            raise row[0].error(f"this is not a constraint: start the line with @{word}")
        elif row[0].kind == "directive":
            yield from _objective(row, rows) if word in ("@maximize", "@minimize") else [row]
        else:
            yield row


def _is_objective(row: Row) -> bool:
    """``max(x, y) <= 1`` and ``maximize: x <= 1`` are constraints, but ``max z = x + y`` is not."""
    kinds = [token.kind for token in row]
    kinds = kinds[: kinds.index(";")] if ";" in kinds else kinds
    if kinds[:2] in (["max", ":"], ["min", ":"]):
        del kinds[1]
    if len(kinds) > 2 and kinds[1] in NAMES and kinds[2] == "=":
        del kinds[2]
    return not any(kind in (*RELATIONS, *CONNECTIVES, "true", "false") for kind in kinds)


def _objective(row: Row, rows: list[Row]) -> Iterator[Row]:
    """The name in ``z = x + y`` becomes a symbol only if another row uses it."""
    if len(row) < 4 or row[1].kind not in NAMES or row[2].kind not in ("=", ":"):
        yield row
        return
    yield [row[0], *row[3:]]
    uses = Counter(token.text for each in rows for token in each if token.kind in NAMES)
    if row[2].kind == "=" and uses[row[1].text] > 1:
        kinds = [token.kind for token in row]
        yield row[1 : kinds.index(";") if ";" in kinds else None]


def _is_heading(row: Row) -> bool:
    """Whether the first word stands before a constraint, and is not a symbol that starts one."""
    if len(row) < 2 or row[0].touches(row[1]):
        return False
    is_signed = row[1].kind == "-" and len(row) > 2 and row[1].touches(row[2])
    return is_signed or row[1].kind in (*OPERAND_STARTS, "not")


def _with_cases_joined(rows: list[Row]) -> list[Row]:
    """Cases start with ``case 1``, ``case 2`` and so on, or have ``or`` on a line between them."""
    others: list[Row] = []
    cases: list[list[Row]] = [[]]
    is_numbered = False
    for index, row in enumerate(rows):
        if row[0].text == "case" and len(row) > 1 and row[1].text.isdigit():
            if not is_numbered and len(cases) == 1:
                others += cases.pop()
            is_numbered = True
            if row[1].text != str(len(cases) + 1):
                raise row[1].error(f"expected case {len(cases) + 1}, not {row[1]}")
            cases.append([_condition(row[2:], True) if row[2:] else [row[0].made("true")]])
        elif len(row) == 1 and row[0].kind == "or":
            if not cases[-1] or index == len(rows) - 1:
                raise row[0].error("a line with only or needs constraints above and below it")
            cases.append([])
        elif (row[0].kind == "directive" or row[0].kind in SORTS) and (is_numbered or cases[1:]):
            others.append(row)
        else:
            cases[-1].append(_condition(row, False, is_first=not index))
    if len(cases) == 1:
        return others + cases[0]
    others += [row for row in cases[0] if row[0].kind == "directive" or row[0].kind in SORTS]
    cases[0] = [row for row in cases[0] if row[0].kind != "directive" and row[0].kind not in SORTS]
    if not all(cases):
        raise rows[-1][0].error("a line with only or needs constraints above and below it")
    return [*others, _joined([_joined(case, "and") for case in cases], "or")]


def _condition(row: Row, starts_case: bool, is_first: bool = False) -> Row:
    """A row without the words that a printed result puts around its conditions."""
    words = tuple(token.text for token in row[:4] if token.kind != "beside")
    if words in _TRUTHS or words[1:] == ("is", "free") or (starts_case and words == ("always",)):
        return [row[0].made(_TRUTHS.get(words, "true"))]
    if words[0] == "assuming" and _is_heading(row):
        raise row[0].error(
            "what a result assumes is not one of its constraints: "
            "remove these rows, or just this word to make them constraints"
        )
    if (
        not is_first
        and len(row) > 1
        and (row[0].kind == "and" or (words[0] == "when" and _is_heading(row)))
    ):
        return row[1:]
    return row


def _joined(rows: list[Row], connective: str) -> Row:
    tokens: Row = []
    for row in rows:
        row = row[:-1] if len(row) > 1 and row[-1].kind in (",", ";") else row
        tokens += [row[0].made(connective), row[0].made("("), *row, row[-1].made(")")]
    return tokens[1:]
