"""Sorts: ``int i, j`` as a statement, and after a quantifier."""

from symineq._formats.ineq.names import SORTS, Names
from symineq._formats.ineq.tokens import NAMES, Cursor, Row, Token


def declare_all(rows: list[Row], names: Names) -> None:
    """A pass of its own, since a declaration also applies to the lines before it."""
    for row in rows:
        starts = [
            k for k, t in enumerate(row) if t.kind in SORTS and (not k or row[k - 1].kind == ";")
        ]
        if starts:
            cursor = Cursor(row)
            for cursor.position in starts:
                for name, sort in declaration(cursor):
                    names.declare(name, str(sort))


def declaration(cursor: Cursor) -> list[tuple[Token, str | None]]:
    if cursor.position and cursor.peek(-1).kind != ";":
        raise cursor.peek().error("a declaration starts a line, or follows ;")
    if cursor.peek(1).kind not in NAMES:
        raise cursor.unexpected("a constraint")
    declared = sorted_names(cursor)
    if cursor.peek().kind not in ("end", ";"):
        raise cursor.peek().error("a declaration holds only names: end it with ; or a new line")
    return declared


def sorted_names(cursor: Cursor) -> list[tuple[Token, str | None]]:
    """``x, int i, j``: each name with the last sort before it."""
    found = []
    sort = None
    while True:
        if word := cursor.accept(*SORTS):
            sort = SORTS[word.kind]
        name = cursor.accept(*NAMES)
        if name is None:
            raise cursor.unexpected("a name")
        found.append((name, sort))
        if not cursor.accept(",") and cursor.peek().kind not in NAMES:
            return found
