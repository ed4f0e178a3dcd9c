"""A cdd or lrs file as a document over the columns x1, x2, ..."""

import re
from collections.abc import Sequence

import sympy as sp

from symineq._formats.cdd.matrix import Matrix, read_matrix
from symineq._formats.cdd.options import Options, read_options
from symineq._formats.cdd.titles import option_words
from symineq._formats.cdd.words import words_of
from symineq._formats.document import Document
from symineq._formats.lines import lines_of
from symineq._formats.words import Word
from symineq._linalg.generators import Generators
from symineq._linalg.rows import ONE, Rational
from symineq._model.linear import Linear
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import expression_of
from symineq._sympy.symbols import numbered_symbols
from symineq.errors import ParseError

_BEGIN = re.compile(r"(?:^|[\r\n])[^\S\r\n]*begin[\s,;]+[0-9*#%]", re.IGNORECASE)


def recognizes(text: str) -> bool:
    return _BEGIN.search(text) is not None


def parse(text: str) -> Document:
    """Read either representation. Without a line that says which, it is H, as in both programs."""
    return _document(*_sections(text, "h"))


def parse_generators(text: str) -> Document:
    """As `parse`, for a file whose name promises generators, so that H is no safe default."""
    matrix, options = _sections(text, "v")
    if options.representation is None:
        raise ParseError(
            "an .ext file holds vertices, but cddlib and lrs would read this one as inequalities: "
            "put V-representation or H-representation before `begin`"
        )
    return _document(matrix, options)


def _sections(text: str, promised: str) -> tuple[Matrix, Options]:
    lines = lines_of(text)
    before: list[list[Word]] = []
    for line in lines:
        words = words_of(line)
        if _is_begin(words):
            matrix, after = read_matrix(words[0], lines)
            after += [word for line in lines for word in words_of(line)]
            return matrix, read_options(option_words(before, words[0]), after, matrix, promised)
        if words:
            before.append(words)
    raise ParseError("no line says `begin`, so this is not a cdd or lrs file")


def _is_begin(words: list[Word]) -> bool:
    """Only the size of the matrix may share its line, so "Begin here" is a title."""
    return (
        bool(words) and words[0].text.lower() == "begin" and all(w.is_numeric for w in words[1:2])
    )


def _document(matrix: Matrix, options: Options) -> Document:
    symbols = numbered_symbols(matrix.width - 1)
    linearity = options.linearity or frozenset()
    rows: list[Linear] = []
    generators = None
    if options.representation == "v":
        if options.nonnegative:
            raise options.nonnegative.error("`nonnegative` needs an H-representation")
        generators = _generators(matrix, linearity)
    else:
        rows = [_linear(row, symbols, index in linearity) for index, row in enumerate(matrix.rows)]
        rows += [Linear({symbol: -1}, 0) for symbol in symbols if options.nonnegative]
    entries = [SympyConstraint(index, (row,)) for index, row in enumerate(rows)]
    eliminate = tuple(symbols[column] for column in options.eliminate or ())
    if options.objective is None:
        return Document(entries, symbols, eliminate, generators=generators)
    sense, (constant, *costs) = options.objective
    objective = expression_of(dict(zip(symbols, costs, strict=True)), constant)
    return Document(entries, symbols, eliminate, objective, sense, generators=generators)


def _linear(row: list[Rational], symbols: Sequence[sp.Expr], is_equation: bool) -> Linear:
    """The row ``b a`` says ``b + a x >= 0``."""
    terms = {symbol: -value for symbol, value in zip(symbols, row[1:], strict=True) if value}
    return Linear(terms, row[0], "==" if is_equation else "<=")


def _generators(matrix: Matrix, linearity: frozenset[int]) -> Generators:
    vertices: list[tuple[Rational, ...]] = []
    free_vertices: list[tuple[Rational, ...]] = []
    rays: list[tuple[Rational, ...]] = []
    lines: list[tuple[Rational, ...]] = []
    for index, (weight, *row) in enumerate(matrix.rows):
        if weight < 0:
            raise matrix.lines[index].error("a generator starts with 1 (vertex) or 0 (ray)")
        if weight:
            point = tuple(row if weight == 1 else [ONE * value / weight for value in row])
            (free_vertices if index in linearity else vertices).append(point)
        elif any(row):
            (lines if index in linearity else rays).append(tuple(row))
    if free_vertices:
        # Their weights may be negative, so seen from one of them every other point is a direction.
        apex = free_vertices.pop()
        for points, directions in ((vertices, rays), (free_vertices, lines)):
            directions += [
                tuple(a - b for a, b in zip(point, apex, strict=True))
                for point in points
                if point != apex
            ]
        vertices = [apex]
    if matrix.rows and not vertices:
        vertices = [(0,) * (matrix.width - 1)]
    return Generators(vertices, rays, lines)
