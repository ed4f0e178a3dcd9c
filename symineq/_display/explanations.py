"""Derivations and proofs in words."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.text import TEXT, WHOLE
from symineq._linalg.rows import whole_numbers
from symineq._model.constraints import Label
from symineq._sympy.evidence import Argument, DerivedRow, Summand
from symineq._sympy.numbers import exact, to_sympy

Multipliers = Mapping[Label, sp.Expr]
Merger = Callable[[Sequence[Boolean]], Boolean]
"""Gives a short condition for the union of some regions."""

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


class ProvedBound(NamedTuple):
    """Within `region` the objective obeys `claim`, or has no bound if that is None.

    `multipliers`, if there are any, add the `rows` up to the claim, or to its `cleared` form.
    """

    region: Boolean
    claim: Boolean | None
    multipliers: Multipliers | None = None
    rows: Mapping[Label, Boolean] = {}
    cleared: Boolean | None = None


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
    union: Merger,
) -> str:
    """Branches with the same sums are shown once, under the `union` of their conditions."""
    sections = [_section("Given", [(row.constraint, label_text(row.label)) for row in inputs])]
    merged: dict[tuple[tuple[Boolean, str], ...], list[Boolean]] = {}
    for condition, rows, weights in branches:
        lines = tuple((row, _sums([sum_])) for row, sum_ in zip(rows, weights, strict=True))
        same = next((key for key in merged if set(key) == set(lines)), lines)
        merged.setdefault(same, []).append(condition)
    common = [
        line
        for line in next(iter(merged), ())
        if len(merged) > 1 and all(line in k for k in merged)
    ]
    sections += [_section("In every case", common)] if common else []
    rests: dict[tuple[tuple[Boolean, str], ...], list[Boolean]] = {}
    for lines, conditions in merged.items():
        rests[tuple(line for line in lines if line not in common)] = conditions
    sections += [_section(_where(union(conditions)), lines) for lines, conditions in rests.items()]
    return "\n".join([*sections, _section("Result", [(row, "") for row in results])])


def bounds_text(objective: sp.Expr, bounds: Sequence[ProvedBound], union: Merger) -> str:
    """Pieces with the same bound and the same sum are shown once."""
    given: dict[str, Boolean] = {}
    regions: dict[tuple[tuple[Boolean | str, str], ...], list[Boolean]] = {}
    for region, claim, multipliers, rows, cleared in bounds:
        lines: list[tuple[Boolean | str, str]] = [(f"{WHOLE.math(objective)} is unbounded", "")]
        if claim is not None and multipliers is None:
            lines = [
                (claim, "found by a search over cases; no single sum of constraints proves it")
            ]
        elif claim is not None and multipliers is not None:
            names = {label: _unique(label_text(label), rows[label], given) for label in multipliers}
            text = _weighted_sum([(names[label], w) for label, w in multipliers.items()], " ")
            lines = (
                [(claim, text)]
                if cleared is None
                else [(cleared, text), (claim, "dividing by the denominator")]
            )
        regions.setdefault(tuple(lines), []).append(region)
    used = sorted(given, key=lambda name: (len(name), name))
    sections = [_section("Given", [(given[name], name) for name in used])] if given else []
    return "\n".join([*sections, *[_section(_where(union(r)), k) for k, r in regions.items()]])


def _unique(name: str, row: Boolean, names: dict[str, Boolean]) -> str:
    """A label may stand for a different row in each piece, so later ones get a prime."""
    while names.setdefault(name, row) != row:
        name += "'"
    return name


def _where(condition: Boolean) -> str:
    return "Always" if condition is sp.true else f"Where {TEXT.math(condition)}"


def conflict_text(core: Mapping[Label, Boolean], argument: Argument | None) -> str:
    if not core:
        return "There is no solution at which the objective has a value."
    given = [f"  {label_text(label)}: {constraint_text(row)}" for label, row in core.items()]
    return "\n".join(["There is no solution. From", *given, "it follows that", *_argued(argument)])


def cubes_text(given: Iterable[Boolean], results: Iterable[Boolean]) -> str:
    parts = (
        ("Given", given),
        ("Result, found by splitting the input into conjunctions and projecting each", results),
    )
    return "\n".join(_section(title, [(row, "") for row in rows]) for title, rows in parts)


def counterexample_text(point: Mapping[sp.Expr, sp.Expr]) -> str:
    values = ", ".join(f"{key} = {WHOLE.math(value)}" for key, value in point.items())
    return f"The goal is false at {values}." if values else "The goal is false."


def proof_text(used: Mapping[Label, Boolean], argument: Argument | None) -> str:
    hypotheses = [f"  {label_text(label)}: {constraint_text(used[label])}" for label in used]
    lines = ["Using", *hypotheses] if used else ["Using no hypothesis"]
    return "\n".join([*lines, "suppose that the goal fails. Then", *_argued(argument)])


def _argued(argument: Argument | None) -> list[str]:
    lines = []
    if argument is None:
        lines.append("  an exact search rules out every case.")
        lines.append("  That search gives no sum of constraints to show here.")
    elif not argument.sums:
        lines.append("  these statements contradict each other, or what is known of their terms.")
        lines.append("  Logic alone shows this, so no sum of constraints is needed.")
    else:
        lines += [f"  {_contradiction(sum_)}" for sum_ in argument.sums[:_MOST_SUMS_SHOWN]]
        if (left_out := len(argument.sums) - _MOST_SUMS_SHOWN) > 0:
            lines.append(f"  ... and {left_out} more, in the certificate")
        if argument.is_by_cases:
            lines.append("Each of these sums is a contradiction. Every way of satisfying the")
            lines.append("statements makes all the constraints in at least one of the sums true.")
    return lines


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
    return "; the other direction is ".join(_weighted_sum(terms, " ") for terms in named)


def _action(row: DerivedRow) -> str:
    if row.eliminated is None:
        return "combine rows"
    return f"{'eliminate' if row.rule == 'fourier' else 'substitute for'} {row.eliminated}"


def _origin(row: DerivedRow, sums: Sequence[Multipliers]) -> str:
    text = label_text(row.label) if row.rule == "input" else _sums(sums)
    if row.rule == "equality":
        text += ", an equation because it is part of a sum that gives 0 <= 0"
    return text + (f"   (dropped: {_REASONS[row.discarded]})" if row.discarded else "")


def _section(title: str, rows: Sequence[tuple[Boolean | str, str]]) -> str:
    lines = [(constraint_text(row), remark) for row, remark in rows or [(sp.true, "")]]
    width = max(len(left) for left, _ in lines)
    return "\n".join([title, *[f"  {left:<{width}}   {right}".rstrip() for left, right in lines]])
