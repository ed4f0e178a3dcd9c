"""Derivations and proofs in words."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.text import WHOLE
from symineq._linalg.rows import whole_numbers
from symineq._model.constraints import Label
from symineq._sympy.evidence import Argument, DerivedRow, Summand
from symineq._sympy.numbers import exact, to_sympy

Multipliers = Mapping[Label, sp.Expr]

_MOST_SUMS_SHOWN = 40
_REASONS = {
    "r+1": "Chernikov's r+1 rule",
    "subset": "Chernikov's subset rule",
    "duplicate": "a parallel row is as tight",
    "trivial": "always true",
    "unbounded": "its variable is bounded on one side only",
    "implied": "implied by the other rows",
    "assumed": "assumed",
}


def label_text(label: Label) -> str:
    """Position 3 is ``c3``, part 1 of ``box`` is ``box.1``."""
    if isinstance(label, tuple) and label:
        return ".".join([label_text(label[0]), *map(str, label[1:])])
    if isinstance(label, str) and " " in label:
        return f"[{label}]"
    return f"c{label}" if isinstance(label, int) else str(label)


def constraint_text(constraint: Boolean) -> str:
    return WHOLE.relation(constraint).inline()


def steps_text(
    rows: Sequence[tuple[DerivedRow, Sequence[Multipliers]]],
    results: Iterable[tuple[Boolean, Sequence[Multipliers]]],
) -> str:
    """A numeric elimination. Each row comes with its sum, and perhaps that of its reverse."""
    sections: list[str] = []
    for step, group in groupby(rows, key=lambda item: item[0].step):
        members = list(group)
        title = f"Step {len(sections)}: {_action(members[0][0])}" if step else "Given"
        sections.append(_section(title, [(r.constraint, _origin(r, sums)) for r, sums in members]))
    return "\n".join([*sections, _section("Result", [(r, _sums(s)) for r, s in results])])


def branches_text(
    inputs: Iterable[DerivedRow],
    branches: Iterable[tuple[Boolean, Sequence[Boolean], Sequence[Multipliers]]],
    results: Iterable[Boolean],
) -> str:
    sections = [_section("Given", [(row.constraint, label_text(row.label)) for row in inputs])]
    for condition, rows, weights in branches:
        lines = [(row, _sums([sum_])) for row, sum_ in zip(rows, weights, strict=True)]
        sections.append(_section(f"Where {condition}", lines))
    return "\n".join([*sections, _section("Result", [(row, "") for row in results])])


def cubes_text(given: Iterable[Boolean], results: Iterable[Boolean]) -> str:
    parts = (("Given", given), ("Result, cube by cube", results))
    return "\n".join(_section(title, [(row, "") for row in rows]) for title, rows in parts)


def counterexample_text(point: Mapping[sp.Expr, sp.Expr]) -> str:
    values = ", ".join(f"{key} = {WHOLE.math(value)}" for key, value in point.items())
    return f"The goal is false at {values}." if values else "The goal is false."


def proof_text(used: Mapping[Label, Boolean], argument: Argument | None) -> str:
    hypotheses = [f"  {label_text(label)}: {constraint_text(used[label])}" for label in used]
    lines = ["Using", *hypotheses] if used else ["Using no hypothesis"]
    lines.append("suppose that the goal fails. Then")
    if argument is None:
        lines.append("  no case is left, by exact elimination and search; there is no certificate")
    elif not argument.sums:
        lines.append("  the statements contradict each other by logic alone")
    else:
        lines += [f"  {_contradiction(sum_)}" for sum_ in argument.sums[:_MOST_SUMS_SHOWN]]
        if (left_out := len(argument.sums) - _MOST_SUMS_SHOWN) > 0:
            lines.append(f"  ... and {left_out} more, in the certificate")
        if argument.is_by_cases:
            lines.append("and in every case the terms of one of these sums all hold.")
    return "\n".join(lines)


def _contradiction(summands: Sequence[Summand]) -> str:
    """As in ``2 × h1 + h3 gives 0 < 0``."""
    weights, _ = whole_numbers(exact(summand.weight) for summand in summands)
    pairs = list(zip(summands, map(to_sympy, weights), strict=True))
    text = _weighted_sum([(summand.name, weight) for summand, weight in pairs], " × ")
    bound = sum(weight * summand.bound for summand, weight in pairs)
    relations = {summand.relation for summand in summands}
    relation = "<" if "<" in relations else "<=" if "<=" in relations else "="
    return f"{text} gives 0 {relation} {WHOLE.math(bound)}"


def _weighted_sum(terms: Iterable[tuple[str, sp.Expr]], times: str) -> str:
    text = ""
    for name, weight in terms:
        is_negative = bool(weight.is_Rational and weight < 0)
        size = -weight if is_negative else weight
        factor = WHOLE.math(size) if size.is_Atom else f"({WHOLE.math(size)})"
        text += (" - " if is_negative else " + ") if text else "-" * is_negative
        text += name if size == 1 else factor + times + name
    return text or "0"


def _sums(sums: Sequence[Multipliers]) -> str:
    named = [[(label_text(label), weight) for label, weight in sum_.items()] for sum_ in sums]
    return "; reversed, ".join(_weighted_sum(terms, " ") for terms in named)


def _action(row: DerivedRow) -> str:
    if row.eliminated is None:
        return "combine rows"
    return f"{'eliminate' if row.rule == 'fourier' else 'substitute for'} {row.eliminated}"


def _origin(row: DerivedRow, sums: Sequence[Multipliers]) -> str:
    text = label_text(row.label) if row.rule == "input" else _sums(sums)
    if row.rule == "equality":
        text += ", tight since it takes part in 0 <= 0"
    return text + (f"   (dropped: {_REASONS[row.discarded]})" if row.discarded else "")


def _section(title: str, rows: Sequence[tuple[Boolean, str]]) -> str:
    lines = [(constraint_text(row), remark) for row, remark in rows or [(sp.true, "")]]
    width = max(len(left) for left, _ in lines)
    return "\n".join([title, *[f"  {left:<{width}}   {right}".rstrip() for left, right in lines]])
