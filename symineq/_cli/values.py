"""Numbers and points within a report."""

from collections.abc import Mapping

import sympy as sp

from symineq._formats.ineq import Printer
from symineq._sympy.symbols import name_of

Point = Mapping[sp.Expr, sp.Expr | bool]


def value_text(value: sp.Expr | bool, printer: Printer) -> str:
    if isinstance(value, bool) or value is sp.true or value is sp.false:
        return "true" if value else "false"
    # The format has no way to say a root that is not a radical.
    return str(value) if value.has(sp.CRootOf) else printer.expression(value)


def approximation(value: sp.Expr) -> str:
    """The size of an irrational number, or of a ratio of long ones, is hard to see."""
    if value.is_Rational:
        is_plain = value.q == 1 or max(abs(value.p), value.q) < 1000
    else:
        is_plain = value.is_Number or not value.is_number
    return "" if is_plain else f" (about {value.evalf(15)!s})"


def assignments(point: Point, printer: Printer) -> list[str]:
    return [f"{printer.name(symbol)} = {value_text(v, printer)}" for symbol, v in point.items()]


def by_name(point: Point, printer: Printer) -> dict[str, str]:
    return {name_of(symbol): value_text(value, printer) for symbol, value in point.items()}


def section(title: str, lines: list[str]) -> list[str]:
    return [f"{title}:", *[f"  {line}" for line in lines]] if lines else []
