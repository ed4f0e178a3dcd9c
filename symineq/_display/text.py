"""Aligned text, for a terminal and for the captions in pictures."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from symineq._display.abridging import BriefPrinter, WholePrinter
from symineq._display.style import Line, PlusFirst, Sheet, Style, printable

_PLAIN_SIGNS = {"<": "<", "<=": "<=", "==": "=", "!=": "!=", ">=": ">=", ">": ">", "is": "is"}
_PICTURE_SIGNS = _PLAIN_SIGNS | {"<=": "≤", "!=": "≠", ">=": "≥"}
# One long row should not push all the others off the screen.
_WIDEST_ALIGNED = 70


class _Printer(BriefPrinter):
    """Logic in words, as in the ``.ineq`` format."""

    def __init__(self, signs: Mapping[str, str]) -> None:
        super().__init__()
        self._signs = signs

    def _print_Relational(self, relation: sp.Rel) -> str:
        return self.stringify(relation.args, f" {self._signs[relation.rel_op]} ", PRECEDENCE["And"])

    def _print_And(self, formula: sp.And) -> str:
        return self.stringify(formula.args, " and ", PRECEDENCE["And"])

    def _print_Or(self, formula: sp.Or) -> str:
        return self.stringify(formula.args, " or ", PRECEDENCE["And"])

    def _print_Not(self, formula: sp.Not) -> str:
        return f"not {self.parenthesize(formula.args[0], PRECEDENCE['Relational'])}"


class _FormulaPrinter(PlusFirst, _Printer):
    pass


class Text(Style):
    """With no `printer`, logic is written in words."""

    def __init__(self, signs: Mapping[str, str], printer: type[WholePrinter] | None = None) -> None:
        self.signs = signs
        self._printer = printer or partial(_Printer, signs)
        self._formula_printer = printer or partial(_FormulaPrinter, signs)

    def words(self, text: str) -> str:
        return printable(text)

    def math(self, value: Any) -> str:
        return printable(self._printer().doprint(value))

    def formula(self, value: Any) -> str:
        return printable(self._formula_printer().doprint(value))

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def render(self, sheet: Sheet) -> str:
        items = list(sheet)
        lines = [item for item in items if isinstance(item, Line)]
        heads = max((len(line.head) + 3 for line in lines if line.head), default=0)
        lefts = max((n for line in lines if (n := len(line.left)) <= _WIDEST_ALIGNED), default=0)
        signs = max((len(line.sign) for line in lines), default=0)

        def written(line: Line) -> str:
            start = f"{line.left:>{lefts}} {line.sign:<{signs}} " if line.sign else ""
            return f"{line.head:<{heads}}{start}{line.right}".rstrip()

        return "\n".join(written(item) if isinstance(item, Line) else item for item in items)

    def _term(self, size: sp.Rational, variable: sp.Expr) -> str:
        factor = "" if size == 1 else self.math(size) if size.q == 1 else f"({self.math(size)})"
        return factor + self.math(variable)

    def _grid(self, cells: list[list[str]], pivot: tuple[int, int] | None) -> str:
        cells = [
            [label, *[f"[{text}]" if (i, j) == pivot else f"{text} " for j, text in enumerate(row)]]
            for i, (label, *row) in enumerate(cells, start=-1)
        ]
        margin, *widths = _column_widths(cells)
        head, *body = [
            f"{label.ljust(margin)} | {' '.join(map(str.rjust, row, widths))}".rstrip()
            for label, *row in cells
        ]
        return "\n".join([head, f"{'-' * margin}-+{'-' * (sum(widths) + len(widths))}", *body])

    def _equations(self, cells: list[list[str]]) -> str:
        widths = _column_widths(cells)
        return "\n".join(
            " ".join(
                [name.ljust(widths[0]), "=", constant.rjust(widths[1])]
                + [
                    term.ljust(width)
                    for term, width in zip(terms, widths[2:], strict=True)
                    if width
                ]
            ).rstrip()
            for name, constant, *terms in cells
        )


def _column_widths(cells: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*cells, strict=True)]


TEXT = Text(_PLAIN_SIGNS)
CAPTION = Text(_PICTURE_SIGNS)
BRIEF = Text(_PLAIN_SIGNS, BriefPrinter)
WHOLE = Text(_PLAIN_SIGNS, WholePrinter)
