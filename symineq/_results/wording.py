"""Constraints, labels and sums as explanations write them."""

from collections.abc import Callable, Mapping

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._results.displayed import whole
from symineq._sympy.constraints import Label


def constraint_text(constraint: Boolean, show: Callable[[sp.Basic], str] = whole) -> str:
    if isinstance(constraint, sp.Eq):
        return f"{show(constraint.lhs)} = {show(constraint.rhs)}"
    if isinstance(constraint, sp.Ne):
        return f"{show(constraint.lhs)} != {show(constraint.rhs)}"
    return show(constraint)


def label_text(label: Label) -> str:
    """Position 3 is ``c3``, part 1 of ``box`` is ``box.1``."""
    if isinstance(label, tuple) and label:
        return ".".join([label_text(label[0]), *map(str, label[1:])])
    if isinstance(label, str) and " " in label:
        return f"[{label}]"
    return f"c{label}" if isinstance(label, int) else str(label)


def sum_text(multipliers: Mapping[Label, sp.Rational]) -> str:
    text = ""
    for label, weight in multipliers.items():
        is_negative = weight.is_Rational and weight < 0
        size = -weight if is_negative else weight
        text += (" - " if is_negative else " + ") if text else "-" * bool(is_negative)
        text += "" if size == 1 else f"{whole(size)} " if size.is_Atom else f"({whole(size)}) "
        text += label_text(label)
    return text or "0"


def section(title: str, lines: list[tuple[str, str]]) -> str:
    width = max((len(left) for left, _ in lines), default=0)
    return "\n".join([title, *[f"  {left:<{width}}   {right}".rstrip() for left, right in lines]])
