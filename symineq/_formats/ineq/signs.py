"""The bars and carets that are connectives: ``(a < 0) | (b < 0)``, but ``2|x|`` and ``x^2``."""

from symineq._formats.ineq.calls import FORMULA_HEADS
from symineq._formats.ineq.tokens import (
    CONNECTIVES,
    OPERAND_ENDS,
    OPERAND_STARTS,
    RELATIONS,
    Row,
    partners_of,
)
from symineq._formats.limits import MAX_NESTING

_LOGICAL = (*RELATIONS, *CONNECTIVES, "not", "true", "false")


def with_connectives(row: Row) -> Row:
    """The row with each such bar, or pair of bars, as ``or``, and each such caret as ``xor``."""
    if not any(token.kind in ("|", "^") for token in row):
        return row
    row, partners = list(row), partners_of(row)
    # Inner brackets come first, so that it is known which of them hold a formula.
    spans = [(partners[end] + 1, end) for end, token in enumerate(row) if token.kind == ")"]
    formulas: set[int] = set()
    for start, end in [*spans, (0, len(row))]:
        level = _level(row, partners, start, end)
        _mark(row, level, formulas)
        kinds = {row[position].kind for position in level}
        is_logical = not kinds.isdisjoint(_LOGICAL) or (len(level) == 2 and start in formulas)
        head = row[start - 2] if start > 1 else None
        if head is not None and head.text in FORMULA_HEADS:
            formulas.update([start - 2, end])
        elif is_logical and "if" not in kinds and not (head and head.text == "Piecewise"):
            formulas.update([start - 1, end])
    return [token for token in row if token.kind]


def _level(row: Row, partners: dict[int, int], start: int, end: int) -> list[int]:
    """The positions in a span, without those inside brackets."""
    level = []
    while start < end:
        level.append(start)
        start = partners[start] if row[start].kind == "(" else start + 1
    return level


def _mark(row: Row, level: list[int], formulas: set[int]) -> None:
    open_bars, after_operand = 0, False
    for index, position in enumerate(level):
        token = row[position]
        if token.kind == "^" and (position - 1 in formulas or position + 1 in formulas):
            row[position] = token._replace(kind="xor")
        elif token.kind == "|" and after_operand and open_bars:
            open_bars -= 1
            continue
        elif token.kind == "|":
            is_factor = row[position - 1].kind in ("number", ")") and position - 1 not in formulas
            if (
                not after_operand
                or (is_factor and _encloses(row, level, index, formulas))
                or not _may_connect(row, level, index, formulas)
            ):
                open_bars += 1
            else:
                following = row[min(position + 1, len(row) - 1)]
                is_double = following.kind == "|" and token.touches(following)
                row[position] = token._replace(kind="or", text="||" if is_double else "|")
                if is_double:
                    row[position + 1] = following._replace(kind="")
        after_operand = token.kind in OPERAND_ENDS


def _may_connect(row: Row, level: list[int], index: int, formulas: set[int]) -> bool:
    """In ``a|x|b`` the bars are not connectives, though no product can be read there either."""
    position = level[index]
    last, bar, following = row[position - 1], row[position], row[min(position + 1, len(row) - 1)]
    is_spaced = not last.touches(bar) and not bar.touches(following)
    if is_spaced or following.kind == "|" or formulas & {position - 1, position + 1}:
        return True
    kinds = (row[level[later]].kind for later in range(index + 1, len(level)))
    return next((kind for kind in kinds if kind in (*_LOGICAL, ",", ";", "|")), "") != "|"


def _encloses(row: Row, level: list[int], first: int, formulas: set[int]) -> bool:
    """Whether the bar at `first` has a partner, with a term between them and none just after."""
    depth, after_operand = 0, False
    for index in range(first, len(level)):
        position = level[index]
        kind = row[position].kind
        if kind in (*_LOGICAL, ",", ";") or position in formulas or depth > MAX_NESTING:
            break
        if kind != "|":
            after_operand = kind in OPERAND_ENDS
            continue
        depth += -1 if after_operand else 1
        if not depth:
            following = row[position + 1].kind if position + 1 < len(row) else "end"
            return following == "|" or following not in (*OPERAND_STARTS, "not")
    return False
