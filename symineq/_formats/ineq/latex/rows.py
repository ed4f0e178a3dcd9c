"""Where constraints begin and end, and where factors stand side by side."""

from collections.abc import Iterator

from symineq._formats.ineq.tokens import (
    CONNECTIVES,
    NAMES,
    OPERAND_ENDS,
    OPERAND_STARTS,
    RELATIONS,
    Row,
    Token,
    partners_of,
)

_SPACES = ("gap", "thin")
_BLANKS = (*_SPACES, "delimiter", "break")
_ARITHMETIC = ("+", "-", "*", "/")
_ENDS = (*OPERAND_ENDS, "word", "|", "loose")
_STARTS = (*OPERAND_STARTS, "word", "not", "forall", "exists")
_SEPARATORS = (",", ";", "break", "subject", ":", *CONNECTIVES)


def rows_of(tokens: Row) -> list[Row]:
    pieces = _split(_with_environments_read(_without_braces_of_systems(tokens)))
    rows = [row for line in _continued(pieces) for row in _declarations(_at_gaps(line))]
    rows = [_with_bars_paired(row) for row in rows if any(t.kind not in _SPACES for t in row)]
    # A letter that is somewhere not followed by a bracket is a number, and so not a function.
    numbers = {
        token.text
        for row in rows
        for token, following in zip(row, [*row[1:], row[-1].made("end")], strict=True)
        if token.kind == "name" and not _opens(following)
    }
    return [_with_products(row, numbers) for row in rows]


def _opens(token: Token) -> bool:
    return token.kind == "(" and token.text != "implied"


def _without_braces_of_systems(tokens: Row) -> Row:
    r"""A bracket without a visible partner, as in ``\left\{ ... \right.``, groups no term."""
    unseen = set()
    opened = []
    for position, token in enumerate(tokens):
        if token.kind == "(":
            opened.append(position)
        elif token.kind == ")" and opened:
            start = opened.pop()
            inner = tokens[start + 1 : start + 4]
            if "unseen" in (token.text, tokens[start].text):
                if not any(each.kind == "begin" for each in inner) and not _compares(
                    tokens[start:position]
                ):
                    raise token.error(
                        r"a bracket that \left. or \right. splits cannot be read: join its rows"
                    )
                unseen |= {start, position}
    return [token for position, token in enumerate(tokens) if position not in unseen]


def _with_environments_read(tokens: Row) -> Row:
    """An environment is a list of rows, one formula among others, or a term defined by cases."""
    done: Row = []
    starts = []
    for position, token in enumerate(tokens):
        if token.kind == "begin":
            starts.append(len(done))
        elif token.kind != "close":
            done.append(token)
        else:
            start = starts.pop()
            inside, done[start:] = done[start:], []
            before = _nearest(done, len(done) - 1, -1)
            after = _nearest(tokens, position + 1, 1)
            is_term = before in (*RELATIONS, *_ARITHMETIC) or any(
                t.kind in ("if", "else") for t in inside
            )
            if token.text in ("cases", "dcases", "array") and is_term and not _is_list(inside):
                done += _piecewise(token, inside)
            elif before in (*CONNECTIVES, "not", "(", ":") or after in (*CONNECTIVES, ")"):
                members = [row for line in _continued(_split(inside)) for row in _at_gaps(line)]
                done += [
                    token.made("("),
                    *_listed([_trimmed(row) for row in members]),
                    token.made(")"),
                ]
            else:
                done += [token.made("break", "edge"), *inside, token.made("break", "edge")]
    return done


def _nearest(tokens: Row, position: int, step: int) -> str:
    """The kind of the first token that is not blank, from `position` on."""
    while 0 <= position < len(tokens) and tokens[position].kind in _BLANKS:
        position += step
    return tokens[position].kind if 0 <= position < len(tokens) else "end"


def _is_list(inside: Row) -> bool:
    """Whether its first cell compares, where that of a term by cases is a value."""
    ends = [k for k, token in enumerate(inside) if token.text == "&" or token.kind == "if"]
    return not ends or _compares(inside[: ends[0]])


def _piecewise(owner: Token, inside: Row) -> Row:
    pieces = []
    for row in _split(inside):
        cuts = [
            k for k, token in enumerate(row) if token.text == "&" or token.kind in ("if", "else")
        ]
        if not cuts:
            raise row[0].error("each case needs a value, then & and its condition")
        value = _trimmed(row[: cuts[0]])
        condition = _trimmed([t for t in row[cuts[0] :] if t.kind != "if"])
        if [token.kind for token in condition] == ["else"]:
            condition = [condition[0].made("true")]
        pieces.append([owner.made("("), *value, owner.made(","), *condition, owner.made(")")])
    return [owner.made("function", "Piecewise"), owner.made("("), *_listed(pieces), owner.made(")")]


def _listed(rows: list[Row]) -> Row:
    return [token for row in rows if row for token in (row[0].made(","), *row)][1:]


def _trimmed(row: Row) -> Row:
    solid = [k for k, token in enumerate(row) if token.kind not in (*_BLANKS, ",", ";")]
    return row[solid[0] : solid[-1] + 1] if solid else []


def _split(tokens: Row) -> list[Row]:
    """At each break, and between two formulas in ``$`` that no word or sign joins."""
    rows: list[Row] = [[]]
    depth = 0
    for position, token in enumerate(tokens):
        depth += (token.kind == "(") - (token.kind == ")")
        if token.kind == "break" and depth <= 0:
            rows.append([])
        elif token.kind == "delimiter" and rows[-1]:
            following = _nearest(tokens, position, 1)
            if _nearest(rows[-1], len(rows[-1]) - 1, -1) in _ENDS and following in (
                *_STARTS,
                "-",
                "+",
            ):
                rows.append([])
        elif token.kind == "break":
            rows[-1].append(token.made("gap"))
        elif token.kind != "delimiter" and (rows[-1] or token.kind not in _SPACES):
            rows[-1].append(token)
    return [row for row in rows if row]


def _is_left_side(row: Row) -> bool:
    """Whether a row that compares nothing is a sum, and neither an objective nor one name."""
    is_term = row[0].kind in (*OPERAND_STARTS, "-") and row[0].kind not in ("min", "max")
    return is_term and sum(token.kind not in _SPACES for token in row) > 1


def _compares(row: Row) -> bool:
    return any(token.kind in (*RELATIONS, *CONNECTIVES, "not") for token in row)


def _continued(pieces: list[Row]) -> list[Row]:
    """A long row goes on in the next, which then cannot stand alone, or leaves this one open."""
    rows: list[Row] = []
    compares = False
    for piece in pieces:
        first, last = piece[0].kind, _nearest(rows[-1], len(rows[-1]) - 1, -1) if rows else "end"
        is_open = (
            last in (*_ARITHMETIC, *RELATIONS, "and", "or") and len(rows[-1]) > 1 and first != "+"
        )
        is_half = bool(rows) and not compares and _is_left_side(rows[-1])
        is_rest = first in _ARITHMETIC and (not _compares(piece) or is_half)
        if is_open or (last in _ENDS and (first in RELATIONS or is_rest)):
            rows[-1] += piece
            compares = compares or _compares(piece)
        else:
            rows.append(piece)
            compares = _compares(piece)
    return rows


def _at_gaps(line: Row) -> Iterator[Row]:
    """Space after a whole comparison starts another one, as no product is set so wide."""
    row: Row = []
    compares, depth = False, 0
    for position, token in enumerate(line):
        if token.kind != "gap":
            depth += (token.kind == "(") - (token.kind == ")")
            compares = token.kind in RELATIONS or (compares and token.kind not in _SEPARATORS)
            row.append(token)
            continue
        if not compares or line[position - 1].kind == "gap":
            continue
        before, after = _nearest(row, len(row) - 1, -1), _nearest(line, position, 1)
        if before in _ENDS and after == "-" and _is_comparison(line, position):
            raise token.error(
                "it is ambiguous whether a new constraint starts after this space: "
                "put a comma here, or remove the space"
            )
        is_in_bars = "|" in (before, after) and sum(each.kind == "|" for each in row) % 2
        if before in _ENDS and after in _STARTS and not is_in_bars:
            compares = False
            if depth:
                row.append(token.made(","))
            else:
                yield row
                row = []
    yield row


def _is_comparison(line: Row, start: int) -> bool:
    kinds = (line[position].kind for position in range(start, len(line)))
    return next((kind for kind in kinds if kind in (*RELATIONS, *_SEPARATORS)), "") in RELATIONS


def _declarations(rows: Iterator[Row]) -> Iterator[Row]:
    r"""``x, y \in \mathbb{Z}`` becomes ``int x, y``, in a row of its own."""
    for row in rows:
        rest: Row = []
        for token in row:
            if token.kind != "in":
                rest.append(token)
                continue
            rest = [each for each in rest if each.kind != "thin"]
            names: Row = []
            while (
                rest
                and rest[-1].kind in NAMES
                and (len(rest) == 1 or rest[-2].kind in (",", ";", "subject"))
            ):
                names.insert(0, rest.pop())
                rest = rest[:-1]
            if not names or any(each.kind in ("forall", "exists", *CONNECTIVES) for each in row):
                raise token.error(r"write \in in a row of its own, with only names before it")
            yield [token.made(token.text), *_listed([[name] for name in names])]
            rest += [token.made(";")] if rest else []
        yield rest


def _with_bars_paired(row: Row) -> Row:
    """A bar closes an absolute value if one is open and a term has just ended."""
    tokens: Row = []
    opened: Row = []
    for token in row:
        if token.kind != "|":
            tokens.append(token)
            if token.kind == "(":
                opened.append(token)
            elif token.kind == ")" and opened and (bar := opened.pop()).kind == "|":
                raise bar.error("this | is never closed")
        elif opened and opened[-1].kind == "|" and _nearest(tokens, len(tokens) - 1, -1) in _ENDS:
            opened.pop()
            tokens.append(token.made(")"))
        else:
            opened.append(token)
            tokens += [token.made("abs"), token.made("(")]
    partners_of(tokens)
    return tokens


def _with_products(row: Row, numbers: set[str]) -> Row:
    tokens: Row = []
    is_spaced = is_binding = False
    loose = None
    for token in row:
        if token.kind in ("thin", "loose"):
            is_spaced, loose = token.kind == "thin", token if token.kind == "loose" else loose
            continue
        last = tokens[-1] if tokens else token.made("end")
        starts = token.kind in (*OPERAND_STARTS, "word")
        if loose and (token.kind == "/" or (starts and token.kind != "function")):
            raise token.error(f"it is ambiguous whether {token} is under {loose.text}: add ( )")
        if token.kind == "word" and last.kind in (*OPERAND_ENDS, "word") and not is_spaced:
            raise token.error(
                f"it is ambiguous whether {token} is a factor or a remark: "
                r"write \cdot before it, or remove it"
            )
        if last.kind in (*NAMES, "pi", "word") and starts and not is_binding:
            is_factor = is_spaced or last.kind in ("pi", "measure") or last.text in numbers
            if _opens(token) and not is_factor:
                raise last.error(
                    f"it is ambiguous whether {last} is a function or a factor: "
                    r"write \cdot before the bracket for a product"
                )
            if last.text == "Delta" and token.kind == "name" and not is_spaced:
                raise last.error(
                    r"it is ambiguous whether \Delta is a factor or marks a change: "
                    r"write \cdot after it, or make one name with a subscript"
                )
            if token.kind != "number":
                tokens.append(token.made("beside"))
        is_binding = (
            token.kind in ("forall", "exists", "directive", "int", "bool")
            and token.text[:2] not in ("@m", "@p")
        ) or (is_binding and token.kind in (*NAMES, ","))
        tokens.append(token)
        is_spaced, loose = False, None
    return [_as_plain(token) for token in tokens]


def _as_plain(token: Token) -> Token:
    if token.kind == "(":
        return token._replace(text="(")
    if token.kind == "heading" and token.text.isdigit():
        return token._replace(kind="number")
    return token._replace(kind="name") if token.kind in ("word", "heading") else token
