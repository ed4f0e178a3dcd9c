"""LaTeX, in the subset that MathJax, KaTeX and amsmath share."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from symineq._display.abridging import is_abridging, listed, unabridged
from symineq._display.latex_names import latex_name, latex_words
from symineq._display.style import Line, PlusFirst, Sheet, Style
from symineq._linalg.rows import to_text

_SIGNS = {"<": "<", "<=": r"\leq", "==": "=", "!=": r"\neq", ">=": r"\geq", ">": ">"}
_SIGNS["is"] = r"\text{ is }"
# A thin space keeps the factors apart where names are words.
_SETTINGS = {"mul_symbol": r"\, "}
# Typeset mathematics does not wrap.
_MOST_DIGITS = 80
_END_DIGITS = 12


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return latex_name(symbol.name)

    _print_MatrixSymbol = _print_Symbol

    def _print_AppliedUndef(self, call: sp.Expr, exp: str | None = None) -> str:
        power = "" if exp is None else f"^{{{exp}}}"
        arguments = ", ".join(map(self._print, call.args))
        return rf"{latex_name(call.name)}{power}\left({arguments}\right)"

    def _print_int(self, number: int) -> str:
        digits = to_text(abs(number))
        if len(digits) > _MOST_DIGITS and is_abridging.get():
            ends = rf"{digits[:_END_DIGITS]}\ldots {digits[-_END_DIGITS:]}"
            digits = rf"\underbrace{{{ends}}}_{{{len(digits)}\text{{ digits}}}}"
        return "-" * (number < 0) + digits

    def _print_Rational(self, number: sp.Rational) -> str:
        size = self._print_int(abs(int(number.p)))
        if number.q != 1:
            size = rf"\frac{{{size}}}{{{self._print_int(int(number.q))}}}"
        return "-" * (number.p < 0) + size

    def _print_Mod(self, remainder: sp.Mod, exp: str | None = None) -> str:
        # \bmod is a macro, and MathJax refuses to expand one in a formula of over 5 kB.
        return super()._print_Mod(remainder, exp).replace(r"\bmod", r"\;\mathrm{mod}\;")

    def _print_And(self, formula: sp.And) -> str:
        return self._joined(formula.args, r" \;\wedge\; ")

    def _print_Or(self, formula: sp.Or) -> str:
        return self._joined(formula.args, r" \;\vee\; ")

    def _print_Min(self, extremum: sp.Expr, exp: str | None = None) -> str:
        parts = self._joined(sorted(extremum.args, key=sp.default_sort_key), ", ")
        text = rf"\{type(extremum).__name__.lower()}\left({parts}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    _print_Max = _print_Min

    def _joined(self, parts: Iterable[sp.Basic], joint: str) -> str:
        def show(part: sp.Basic) -> str:
            return self.parenthesize(part, PRECEDENCE["And"])

        return joint.join(listed(list(parts), show, latex_words))


class _FormulaPrinter(PlusFirst, _Printer):
    pass


class Latex(Style):
    signs = _SIGNS

    def words(self, text: str) -> str:
        return latex_words(text)

    def math(self, value: Any) -> str:
        return _Printer(_SETTINGS).doprint(value)

    def formula(self, value: Any) -> str:
        return _FormulaPrinter(_SETTINGS).doprint(value)

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def render(self, sheet: Sheet) -> str:
        blocks: list[str] = []
        for is_aligned, group in groupby(sheet, key=lambda item: isinstance(item, Line)):
            items: list[Any] = list(group)
            blocks += [_aligned(items)] if is_aligned else items
        return blocks[0] if len(blocks) == 1 else _environment("array", "{l}", blocks)

    def _term(self, size: sp.Rational, variable: sp.Expr) -> str:
        return ("" if size == 1 else f"{self.math(size)} ") + self.math(variable)

    def _grid(self, cells: list[list[str]], pivot: tuple[int, int] | None) -> str:
        rows = [
            " & ".join(
                rf"\left[{text}\right]" if (i, j) == pivot else text
                for j, text in enumerate(row, start=-1)
            )
            for i, row in enumerate(cells, start=-1)
        ]
        rows[1:2] = [rf"\hline {row}" for row in rows[1:2]]
        return _environment("array", f"{{l|{'r' * (len(cells[0]) - 1)}}}", rows)

    def _equations(self, cells: list[list[str]]) -> str:
        rows = [
            " & ".join([name, "=", constant, *[term and f"{{}}{term}" for term in terms]])
            for name, constant, *terms in cells
        ]
        terms = len(cells[0]) - 2 if cells else 0
        return _environment("array", f"{{lcr{'l' * terms}}}", rows)


def _aligned(lines: list[Line]) -> str:
    """Relations line up by their signs. Where no line has one, all start at the left."""
    has_heads = any(line.head for line in lines)
    rows = [
        (f"&{line.head} & " if has_heads else "") + f"{line.left} &{line.sign} {line.right}"
        for line in lines
    ]
    return _environment("aligned", "", rows)


def _environment(name: str, columns: str, rows: list[str]) -> str:
    body = r" \\ ".join(rows)
    return rf"\begin{{{name}}}{columns} {body} \end{{{name}}}"


LATEX = Latex()


def latex_file(sheet: Callable[[Style], Sheet], symbols: Iterable[sp.Expr] = ()) -> str:
    """The whole sheet as one display for amsmath, after saying which `symbols` are integers."""
    with unabridged():
        integers = ", ".join(LATEX.math(symbol) for symbol in symbols if symbol.is_integer)
        declared = [rf"{integers} \in \mathbb{{Z}}"] if integers else []
        body = LATEX.render([*declared, *sheet(LATEX)])
    return "\\[\n" + body.replace(r" \\ ", " \\\\\n") + "\n\\]\n"
