"""A PORTA file as a document over the columns x1, x2, ..."""

import re
from collections.abc import Sequence

import sympy as sp

from symineq._formats.document import Document
from symineq._formats.numerals import DECIMAL_COMMA, UNSIGNED
from symineq._formats.porta.sections import Code, Section, read_sections
from symineq._formats.words import Word
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Rational
from symineq._model.linear import Linear
from symineq._runtime.limits import checkpoint
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import ParseError

# PORTA lines its columns up by padding the parts of a fraction, as in `- 1/ 2x1`.
_TERM = re.compile(
    rf"\s*+(?P<sign>[-+]?)\s*+(?P<number>{UNSIGNED}(?:\s*+/\s*+{UNSIGNED})?)?"
    r"(?:(?(number)\s*+(?:[*×·]\s*+)?)[xX](?P<column>[0-9]+))?"
)
_COMPARISON = re.compile(r"\s*+(?:(?P<less><=|=<|≤)|(?P<more>>=|=>|≥)|(?P<equal>==?))")
_ENTRY = re.compile(r"\S[^\s/]*+(?:\s*+/\s*+[^\s/]*+)*+")


def parse(text: str) -> Document:
    """Read either kind of file: its sections say which it is."""
    dimension, sections = read_sections(text)
    symbols = numbered_symbols(dimension)
    # These only steer PORTA's own programs, but a row that strayed under one must not be lost.
    for keyword in ("VALID", "LOWER_BOUNDS", "UPPER_BOUNDS"):
        if keyword in sections:
            for word in _one_vector(sections[keyword], dimension):
                word.number()
    points, rays = sections.get("CONV_SECTION"), sections.get("CONE_SECTION")
    if inequalities := sections.get("INEQUALITIES_SECTION"):
        if other := points or rays:
            raise other.heading.error("a PORTA file holds inequalities or points, not both")
        rows, generators = [_linear(code, symbols) for code in inequalities.body], None
    else:
        rows, generators = [], _generators(points, rays, dimension)
    order = sections.get("ELIMINATION_ORDER")
    entries = [SympyConstraint(index, (row,)) for index, row in enumerate(rows)]
    return Document(
        entries, symbols, _eliminated(order, symbols) if order else (), generators=generators
    )


def _linear(code: Code, symbols: Sequence[sp.Expr]) -> Linear:
    """Both sides may have terms and numbers. The left is empty if all its terms cancelled."""
    checkpoint()
    left, position = _side(code, 0, symbols)
    comparison = _COMPARISON.match(code.text, position)
    if comparison is None:
        raise _unexpected(code, position, "a term such as -2/3x1, or one of <=, >= and ==")
    right, position = _side(code, comparison.end(), symbols)
    if not right or code.text[position:].strip():
        raise _unexpected(code, position, "a number or a term such as -2/3x1 on the right side")
    sign = -1 if comparison["more"] else 1
    form = {term: sign * (left.get(term, 0) - right.get(term, 0)) for term in left | right}
    terms = {term: value for term, value in form.items() if value and term is not None}
    return Linear(terms, -form.get(None, 0), "==" if comparison["equal"] else "<=")


def _side(
    code: Code, position: int, symbols: Sequence[sp.Expr]
) -> tuple[dict[sp.Expr | None, Rational], int]:
    """The sum that starts at `position`, with its constant under None, and where it ends."""
    terms: dict[sp.Expr | None, Rational] = {}
    while (term := _TERM.match(code.text, position)) and (term["sign"] or not terms):
        if not term["number"] and not term["column"]:
            break
        symbol = None
        if term["column"]:
            column = Word(term["column"], code.line, term.start("column"))
            symbol = symbols[column.whole_number("a variable's index", 1, len(symbols)) - 1]
        value = _unpadded(term, "number", code).number() if term["number"] else 1
        terms[symbol] = terms.get(symbol, 0) + (-value if term["sign"] == "-" else value)
        position = term.end()
    return terms, position


def _unpadded(match: re.Match[str], group: int | str, code: Code) -> Word:
    return Word("".join(match[group].split()), code.line, match.start(group))


def _unexpected(code: Code, position: int, wanted: str) -> ParseError:
    rest = code.text[position:].lstrip()
    reason = f"expected {wanted}"
    if re.match("[<>](?!=)", rest):
        reason = "a PORTA file has no strict rows: write <= or >="
    elif _COMPARISON.match(rest):
        reason = "a row has one comparison: give the other side a row of its own"
    elif re.match(r",[0-9]", rest):
        reason = DECIMAL_COMMA
    return code.line.error(reason, len(code.text) - len(rest))


def _generators(points: Section | None, rays: Section | None, dimension: int) -> Generators:
    vertices, directions = (
        [tuple(word.number() for word in _vector(code, dimension)) for code in section.body]
        if section
        else []
        for section in (points, rays)
    )
    if not vertices and not directions:
        if points is None:
            raise ParseError("the file has no INEQUALITIES_SECTION, and no points or rays")
        # This is what PORTA's `vint` writes when it finds no integer point.
        return Generators([], [], [])
    return Generators(vertices or [(0,) * dimension], [ray for ray in directions if any(ray)], [])


def _vector(code: Code, dimension: int) -> list[Word]:
    checkpoint()
    words = [_unpadded(entry, 0, code) for entry in _ENTRY.finditer(code.text)]
    if len(words) != dimension:
        raise code.error(f"DIM is {dimension}, so expected that many numbers, not {len(words)}")
    return words


def _one_vector(section: Section, dimension: int) -> list[Word]:
    if not section.body:
        raise section.heading.error(f"a line of {dimension} numbers must follow this keyword")
    if len(section.body) > 1:
        raise section.body[1].error("expected a keyword, since the last one takes only one line")
    return _vector(section.body[0], dimension)


def _eliminated(section: Section, symbols: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    """Each column has its turn to be eliminated, or 0 to stay."""
    turns: dict[int, sp.Expr] = {}
    for symbol, word in zip(symbols, _one_vector(section, len(symbols)), strict=True):
        turn = word.whole_number("a place in the order", 0, len(symbols))
        if turn and turns.setdefault(turn, symbol) is not symbol:
            raise word.error(f"two variables have place {turn} in the order")
    return tuple(turns[turn] for turn in sorted(turns))
