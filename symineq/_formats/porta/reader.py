"""A PORTA file as a document over the columns x1, x2, ..."""

import re
from collections.abc import Sequence

import sympy as sp

from symineq._formats.document import Document
from symineq._formats.numerals import DECIMAL_COMMA, UNSIGNED
from symineq._formats.porta.sections import Code, Section, read_sections
from symineq._formats.words import Word, split_words
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Rational
from symineq._model.linear import Linear
from symineq._runtime.limits import checkpoint
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import ParseError

_TERM = re.compile(
    rf"\s*+(?P<sign>[-+]?)\s*+(?:(?P<number>{UNSIGNED}(?:/{UNSIGNED})?)\s*+(?:[*×·]\s*+)?)?"
    r"[xX](?P<column>[0-9]+)"
)
# A row in which every term cancelled has nothing on its left, or 0.
_COMPARISON = re.compile(r"(?:^\s*+0)?\s*+(?:(?P<less><=|=<|≤)|(?P<more>>=|=>|≥)|(?P<equal>==?))")
_RIGHT_SIDE = re.compile(r"\s*+(?P<sign>[-+]?)\s*+(?P<number>.*)")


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
    checkpoint()
    terms: dict[sp.Expr, Rational] = {}
    position = 0
    while (term := _TERM.match(code.text, position)) and (term["sign"] or not terms):
        column = Word(term["column"], code.line, term.start("column"))
        symbol = symbols[column.whole_number("a variable's index", 1, len(symbols)) - 1]
        terms[symbol] = terms.get(symbol, 0) + _signed(term, code)
        position = term.end()
    comparison = _COMPARISON.match(code.text, position)
    if comparison is None:
        raise _unexpected(code, position)
    right_side = _RIGHT_SIDE.match(code.text, comparison.end())
    if right_side is None or not right_side["number"][:1].strip("+-"):
        raise code.line.error("expected a number on the right side", comparison.end())
    sign = -1 if comparison["more"] else 1
    form = {symbol: sign * value for symbol, value in terms.items() if value}
    return Linear(form, sign * _signed(right_side, code), "==" if comparison["equal"] else "<=")


def _signed(match: re.Match[str], code: Code) -> Rational:
    value = Word(match["number"] or "1", code.line, match.start("number")).number()
    return -value if match["sign"] == "-" else value


def _unexpected(code: Code, position: int) -> ParseError:
    rest = code.text[position:].lstrip()
    reason = "expected a term such as -2/3x1, or one of <=, >= and =="
    if rest[:1] in ("<", ">"):
        reason = "a PORTA file has no strict rows: write <= or >="
    elif re.match(r"[-+]?\s*[0-9]+,[0-9]", rest):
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
        raise ParseError("the file has no INEQUALITIES_SECTION, and no points or rays")
    return Generators(vertices or [(0,) * dimension], [ray for ray in directions if any(ray)], [])


def _vector(code: Code, dimension: int) -> list[Word]:
    checkpoint()
    words = split_words(code.text, code.line)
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
