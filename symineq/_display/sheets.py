"""The lines that each kind of result shows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Protocol

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.abridging import Item, brief, constraint_or_summary, listed, shortened
from symineq._display.style import Line, Sheet, Style
from symineq._display.text import BRIEF, WHOLE
from symineq._model.constraints import Label
from symineq._sympy.collecting import collected_expression
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint, is_declared
from symineq._sympy.expressions import extremum

_ASCENDING = {"<": "<", ">": "<", "<=": "<=", ">=": "<="}
# In characters. A longer one would push its value off the line.
_LONGEST_OBJECTIVE = 40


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
    return style.headed(head, relation_lines(style, _conjuncts(condition), _collected))


def relation_lines(
    style: Style, items: Sequence[Item], member: Callable[[Item], Any]
) -> list[Line | str]:
    """A lower and an upper bound on one expression share a line."""
    shown, left_out = shortened(items)
    pending, lines = list(map(member, shown)), []
    while pending:
        first = pending.pop(0)
        chains = ((k, chain) for k, other in enumerate(pending) if (chain := _chain(first, other)))
        position, chain = next(chains, (None, None))
        if chain is None or position is None:
            lines.append(style.relation(first))
            continue
        del pending[position]
        lower, upper = chain
        below, above = (style.signs[_ASCENDING[bound.rel_op]] for bound in chain)
        start = f"{style.formula(lower.lts)} {below} {style.math(lower.gts)}"
        lines.append(Line(start, above, style.formula(upper.gts)))
    return [*lines, *style.note(left_out, "rows")]


def _chain(first: Any, second: Any) -> tuple[sp.Rel, sp.Rel] | None:
    if getattr(first, "rel_op", "") in _ASCENDING and getattr(second, "rel_op", "") in _ASCENDING:
        for lower, upper in ((first, second), (second, first)):
            if lower.gts == upper.lts and lower.gts.free_symbols and lower.lts != upper.gts:
                return lower, upper
    return None


def _collected(member: Any) -> Any:
    if isinstance(member, sp.And | sp.Or | sp.Rel):
        each = collected_expression if isinstance(member, sp.Rel) else _collected
        return unevaluated(member.func, [each(part) for part in member.args])
    return member


def labelled_lines(
    style: Style, constraints: Iterable[SympyConstraint], labels: Iterable[Label]
) -> Sheet:
    wanted = set(labels)
    chosen = [constraint for constraint in constraints if constraint.label in wanted]
    return style.each(chosen, lambda c: style.relation(constraint_or_summary(c), f"{c.label}:"))


def system_sheet(style: Style, constraints: Sequence[SympyConstraint], is_collected: bool) -> Sheet:
    """Rows that repeat a symbol's declared sign are left out.

    With `is_collected`, as for an answer, like terms are collected. Input is shown as it was typed.
    """
    labels = [constraint.label for constraint in constraints]
    own = [constraint for constraint in constraints if not _repeats_declaration(constraint)]
    numbers = [c.label for c in own]
    if labels != list(range(len(labels))) and numbers != list(range(len(numbers))):
        return labelled_lines(style, own, numbers)

    def member(constraint: SympyConstraint) -> Any:
        shown = constraint_or_summary(constraint)
        return _collected(shown) if is_collected else shown

    if len(own) == 1 and isinstance(only := constraint_or_summary(own[0]), sp.Or):
        pieces = sorted(only.args, key=lambda piece: len(sp.And.make_args(piece)))
        return style.cases(
            pieces, lambda piece: condition_lines(style, piece) or [style.fact("", "always")]
        )
    return relation_lines(style, own, member) or [style.words("no constraints")]


def _repeats_declaration(constraint: SympyConstraint) -> bool:
    is_short = sum(len(row.terms) for row in constraint.parts) < 2
    return is_short and is_declared(constraint_or_summary(constraint))


def range_lines(style: Style, span: Span) -> list[Line]:
    """The variable stands just before the aligned sign, with any lower bound to its left."""
    name, signs = style.math(span.variable), style.signs
    lowers = [(style.formula(v), s) for v, s in _by_strictness(sp.Max, span.lower_bounds)]
    uppers = [(style.formula(v), s) for v, s in _by_strictness(sp.Min, span.upper_bounds)]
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
    """`name` is a word such as "maximum". A `Piecewise` gets a case for each piece, in turn."""
    left, equals, head = style.math(objective), style.signs["=="], style.words(name)
    if len(BRIEF.math(objective)) > _LONGEST_OBJECTIVE:
        left = equals = ""
    pieces = value.args if isinstance(value, sp.Piecewise) else ()
    yield from [head] if pieces else []
    yield from style.cases(
        pieces or [(value, sp.true)],
        lambda piece: [
            Line(left, equals, style.formula(collected_expression(piece[0])), head),
            *condition_lines(style, piece[1], "else if" if piece in pieces[1:] else "if"),
            *([style.fact("", "otherwise")] if pieces and piece[1] is sp.true else []),
        ],
    )


def _conjuncts(condition: Boolean) -> list[Boolean]:
    def reading_order(part: Boolean) -> tuple[int, list[str], str]:
        return len(part.free_symbols), sorted(map(str, part.free_symbols)), brief(part)

    parts = [] if condition is sp.true else sp.And.make_args(condition)
    return sorted([part for part in parts if not is_declared(part)], key=reading_order)


def _by_strictness(
    function: type[sp.Expr], bounds: Sequence[tuple[sp.Expr, bool]]
) -> list[tuple[sp.Expr, bool]]:
    groups = {s: [value for value, strict in bounds if strict == s] for s in (False, True)}
    return [
        (collected_expression(extremum(function, v)), strict) for strict, v in groups.items() if v
    ]
