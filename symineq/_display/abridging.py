"""How much of a long result is shown, and a `repr` that keeps to that limit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields
from typing import Any, TypeVar

import sympy as sp
from sympy.printing.str import StrPrinter

from symineq._linalg.rows import to_text
from symineq._model.formulas import nodes_of
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.numbers import exact

# The gap between the two means that "1 more" never stands where the row itself would fit.
MOST_SHOWN_WHOLE = 40
SHOWN_OF_MORE = 30
# A file can share subformulas, and written out they may be exponentially longer.
_MOST_NODES = 200

Item = TypeVar("Item")
is_abridging = ContextVar("is_abridging", default=True)


@contextmanager
def unabridged() -> Iterator[None]:
    """A file holds the whole of a result, however long it is."""
    token = is_abridging.set(False)
    try:
        yield
    finally:
        is_abridging.reset(token)


def shortened(items: Sequence[Item]) -> tuple[Sequence[Item], int]:
    """The items to show, and how many are left out."""
    if len(items) <= MOST_SHOWN_WHOLE or not is_abridging.get():
        return items, 0
    return items[:SHOWN_OF_MORE], len(items) - SHOWN_OF_MORE


def more(count: int, noun: str = "") -> str:
    return f"... {count} more {noun}".rstrip()


def listed(
    items: Sequence[Item], show: Callable[[Item], str], words: Callable[[str], str] = str
) -> list[str]:
    shown, left_out = shortened(items)
    return [*map(show, shown), *([words(more(left_out))] if left_out else [])]


def constraint_or_summary(entry: SympyConstraint) -> sp.Basic | str:
    may_shorten = entry.written is None and is_abridging.get()
    if may_shorten and (size := len(nodes_of(entry.formulas))) > _MOST_NODES:
        return f"<a formula of {size} parts>"
    return entry.as_expr()


class WholePrinter(StrPrinter):  # type: ignore[misc]
    """As `str`, which refuses integers of over 4300 digits."""

    def _print_Rational(self, number: sp.Rational) -> str:
        return to_text(exact(number))

    _print_Integer = _print_int = _print_Rational


class BriefPrinter(WholePrinter):
    def stringify(self, args: Sequence[sp.Basic], sep: str, level: int = 0) -> str:
        return sep.join(listed(list(args), lambda part: self.parenthesize(part, level)))

    def _print_LatticeOp(self, expression: sp.Basic) -> str:
        parts = sorted(expression.args, key=sp.default_sort_key)
        return f"{type(expression).__name__}({self.stringify(parts, ', ')})"


def brief(value: Any) -> str:
    """As `repr`, with long containers cut short."""
    if isinstance(value, Mapping):
        return (
            "{" + ", ".join(listed(list(value), lambda k: f"{brief(k)}: {brief(value[k])}")) + "}"
        )
    if type(value) is tuple:
        return f"({', '.join(listed(value, brief))}{',' * (len(value) == 1)})"
    return BriefPrinter().doprint(value) if isinstance(value, sp.Basic) else repr(value)


def brief_fields(record: Any) -> str:
    shown = [f"{f.name}={brief(getattr(record, f.name))}" for f in fields(record) if f.repr]
    return f"{type(record).__name__}({', '.join(shown)})"


def brief_entries(entries: Sequence[SympyConstraint], is_labelled: bool) -> str:
    """A list or a dictionary of constraints. Only those that are shown get built."""
    shown, left_out = shortened(entries)
    parts = [
        f"{brief(entry.label)}: " * is_labelled
        + BriefPrinter().doprint(constraint_or_summary(entry))
        for entry in shown
    ]
    text = ", ".join([*parts, more(left_out, "rows")] if left_out else parts)
    return f"{{{text}}}" if is_labelled else f"[{text}]"
