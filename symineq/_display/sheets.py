"""The lines that each kind of result shows."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Protocol

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.abridging import brief, constraint_or_summary, listed
from symineq._display.style import Line, Sheet, Style
from symineq._display.text import BRIEF, WHOLE
from symineq._model.constraints import Label
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.expressions import extremum


class Span(Protocol):
    """The fields of a `Range`. A bound is a value, and whether it is strict."""

    @property
    def variable(self) -> sp.Expr: ...
    @property
    def lower_bounds(self) -> Sequence[tuple[sp.Expr, bool]]: ...
    @property
    def upper_bounds(self) -> Sequence[tuple[sp.Expr, bool]]: ...
    @property
    def conditions(self) -> Sequence[Boolean]: ...


SolutionCases = Sequence[tuple[Boolean, Mapping[sp.Expr, Span]]]


def condition_lines(style: Style, condition: Boolean, head: str = "") -> Sheet:
    return style.headed(head, style.each(_conjuncts(condition), style.relation))


def labelled_lines(
    style: Style, constraints: Iterable[SympyConstraint], labels: Iterable[Label]
) -> Sheet:
    wanted = set(labels)
    chosen = [constraint for constraint in constraints if constraint.label in wanted]
    return style.each(chosen, lambda c: style.relation(constraint_or_summary(c), f"{c.label}:"))


def system_sheet(style: Style, constraints: Sequence[SympyConstraint]) -> Sheet:
    labels = [constraint.label for constraint in constraints]
    if labels != list(range(len(labels))):
        return labelled_lines(style, constraints, labels)
    if len(labels) == 1 and isinstance(only := constraint_or_summary(constraints[0]), sp.Or):
        return style.cases(only.args, partial(condition_lines, style))
    lines = style.each(constraints, lambda c: style.relation(constraint_or_summary(c)))
    return lines or [style.words("no constraints")]


def cases_sheet(style: Style, cases: Sequence[tuple[Boolean, Sequence[Boolean]]]) -> Sheet:
    return style.cases(
        cases, lambda c: [*condition_lines(style, c[0]), *style.each(c[1], style.relation)]
    )


def range_lines(style: Style, span: Span) -> list[Line]:
    """The variable stands just before the aligned sign, with any lower bound to its left."""
    name, signs = style.math(span.variable), style.signs
    lowers = [(style.math(v), s) for v, s in _by_strictness(sp.Max, span.lower_bounds)]
    uppers = [(style.math(v), s) for v, s in _by_strictness(sp.Min, span.upper_bounds)]
    lines = [Line(name, signs[">" if strict else ">="], value) for value, strict in lowers]
    lines += [Line(name, signs["<" if strict else "<="], value) for value, strict in uppers]
    if len(span.lower_bounds) == 1 and span.lower_bounds == span.upper_bounds:
        lines = [Line(name, signs["=="], lowers[0][0])]
    elif lowers and uppers:
        value, strict = lowers[0]
        chain = f"{value} {signs['<' if strict else '<=']} {name}"
        lines[0] = lines.pop(len(lowers))._replace(left=chain)
    lines += map(style.relation, span.conditions)
    return lines or [Line(name, signs["is"], style.words("free"))]


def range_text(style: Style, span: Span, joint: str = " and ") -> str:
    return joint.join(line.inline() for line in range_lines(style, span))


def solution_sheet(style: Style, cases: SolutionCases) -> Sheet:
    def lines(case: tuple[Boolean, Mapping[sp.Expr, Span]]) -> Sheet:
        rows = [line for span in case[1].values() for line in range_lines(style, span)]
        shown = [*style.each(rows, lambda line: line), *condition_lines(style, case[0], "when")]
        return shown or [style.words("always true")]

    return style.cases(cases, lines) if cases else [style.words("no solution")]


def solution_text(cases: SolutionCases, is_whole: bool) -> str:
    """As `solution_sheet`, but with a line for each variable and nothing aligned."""
    style = WHOLE if is_whole else BRIEF
    each: Any = (lambda items, show: list(map(show, items))) if is_whole else listed

    def block(case: tuple[Boolean, Mapping[sp.Expr, Span]]) -> str:
        lines = each(list(case[1].values()), partial(range_text, style))
        if parts := each(_conjuncts(case[0]), lambda part: style.relation(part).inline()):
            lines.append("when " + " and ".join(parts))
        return "\n".join(lines) or "always true"

    return "\nor\n".join(each(cases, block)) or "no solution"


def value_sheet(style: Style, name: str, objective: sp.Expr, value: sp.Expr) -> Sheet:
    """`name` is a word such as "maximum". A `Piecewise` gets a case for each piece."""
    left, equals, head = style.math(objective), style.signs["=="], style.words(name)
    pieces = value.args if isinstance(value, sp.Piecewise) else ()
    yield from [head] if pieces else []
    yield from style.cases(
        pieces or [(value, sp.true)],
        lambda piece: [
            Line(left, equals, style.math(piece[0]), head),
            *condition_lines(style, piece[1], "where"),
        ],
    )


def _conjuncts(condition: Boolean) -> list[Boolean]:
    def reading_order(part: Boolean) -> tuple[int, list[str], str]:
        return len(part.free_symbols), sorted(map(str, part.free_symbols)), brief(part)

    return [] if condition is sp.true else sorted(sp.And.make_args(condition), key=reading_order)


def _by_strictness(
    function: type[sp.Expr], bounds: Sequence[tuple[sp.Expr, bool]]
) -> list[tuple[sp.Expr, bool]]:
    groups = {s: [value for value, strict in bounds if strict == s] for s in (False, True)}
    return [(extremum(function, values), strict) for strict, values in groups.items() if values]
