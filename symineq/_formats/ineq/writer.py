"""Documents as text that reads back the same."""

import re
from collections.abc import Callable
from itertools import accumulate

from sympy.logic.boolalg import Boolean

from symineq._formats.document import Document
from symineq._formats.ineq.printer import Printer
from symineq._formats.ineq.reader import MAX_LABEL_DIGITS, parse
from symineq._formats.ineq.terms import name_text
from symineq._formats.limits import MAX_NESTING
from symineq._model.constraints import Label
from symineq.errors import InputError, ParseError


def render(document: Document) -> str:
    used = document.used_symbols()
    symbols = used if document.symbols is None else document.symbols
    printer = Printer(symbols)
    lines = []
    if symbols != used:
        lines.append("@symbols " + ", ".join(map(printer.name, symbols)))
    for position, entry in enumerate(document.entries):
        prefix = "" if _is_position(entry.label, position) else f"{label_text(entry.label)}: "
        lines.append(prefix + _said(entry.as_expr, printer, f"constraint {entry.label!r}"))
    if document.eliminate:
        lines.append("@eliminate " + ", ".join(map(printer.name, document.eliminate)))
    if document.objective is not None:
        lines.append(f"@{document.sense}imize {printer.expression(document.objective)}")
    if document.goal is not None:
        lines.append("@prove " + _said(lambda: document.goal, printer, "the goal"))
    lines = [*printer.declarations(), *lines] or ["# no constraints"]
    text = "".join(f"{line}\n" for line in lines)
    _require_readable(text)
    return text


def _require_readable(text: str) -> None:
    """Only the reader knows how it counts levels, so it is asked about any text that is deep."""
    depths = accumulate(1 if mark == "(" else -1 for mark in re.findall("[()]", text))
    if max(depths, default=0) > MAX_NESTING // 4:
        try:
            parse(text)
        except ParseError as error:
            raise InputError(f"the .ineq text would not read back: {error.reason}") from None


def label_text(label: Label) -> str:
    if isinstance(label, str):
        return name_text(label)
    if type(label) is int and 0 <= label < 10**MAX_LABEL_DIGITS:
        return str(label)
    raise InputError(
        f"a label in an .ineq file must be text or a whole number, 0 or more, not {label!r}"
    )


def _said(build: Callable[[], Boolean], printer: Printer, owner: str) -> str:
    try:
        return printer.formula(build())
    except InputError as error:
        raise InputError(f"{owner}: {error}") from None
    except RecursionError:
        raise InputError(f"{owner} is nested too deeply for the .ineq format") from None


def _is_position(label: Label, position: int) -> bool:
    return type(label) is int and label == position
