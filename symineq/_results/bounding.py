"""The explanation of an optimum: for each piece, the sum of constraints that proves its bound."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symineq._algebraic.field import Algebraic
from symineq._display.explanations import ProvedBound, bounds_text
from symineq._model import formulas as f
from symineq._model.linear import Form, scaled
from symineq._model.terms import UNIT
from symineq._results.pieces import level
from symineq._solver.optimize.bounding import BoundingSum, bounding_sums
from symineq._solver.optimize.front import Stage, level_of
from symineq._solver.optimize.lifting import Lifting
from symineq._solver.optimize.linear import Best
from symineq._solver.project import simplified
from symineq._sympy.expressions import all_of, any_of, comparison_of
from symineq._sympy.table import SymbolTable


def explanation(table: SymbolTable, stages: Sequence[Stage]) -> str:
    def union(regions: Sequence[sp.Basic]) -> sp.Basic:
        return table.boolean(simplified([table.formula(any_of(regions))], facts))

    facts, texts = table.query().facts, []
    for objective, stage in zip(table.statement.objectives, stages, strict=False):
        bounds = [
            bound
            for where, value, sums in _sums(table, stage)
            for bound in _written(table, objective, table.boolean(where), value, sums)
        ]
        texts.append(bounds_text(objective, bounds, union))
    return "\n\n".join(texts)


def _sums(
    table: SymbolTable, stage: Stage
) -> Iterator[tuple[f.Formula, Form | None, list[BoundingSum]]]:
    """For each piece: its region, its value unless that is infinite, and its sums."""
    answer = stage.answer
    if not isinstance(answer, Best):
        for where, bounds, (query, objective, _, _) in answer.pieces:
            value = bounds[0].value if bounds else None
            region = query.given(answer.assumed, where)
            yield where, value, [] if value is None else bounding_sums(region, objective, value)
        return
    query, objective, _, _ = stage.parts[0]
    if answer.value is None:
        yield f.ALWAYS, None, []
    elif answer.prices is None or (lifting := Lifting(query, objective)).is_rewritten:
        is_rounded = stage.engine == "smt" and any(v.is_integer for v in query.variables)
        yield (
            f.ALWAYS,
            level_of(stage),
            [] if is_rounded else bounding_sums(query, objective, level_of(stage)),
        )
    else:
        weights = {
            label: table.form_of(price)
            if isinstance(price, Algebraic)
            else scaled({UNIT: 1}, price)
            for _, label, price in answer.prices
            if price
        }
        rows = dict(row for each in lifting.plain.constraints for row in each.labelled_rows())
        yield f.ALWAYS, level_of(stage), [BoundingSum(f.ALWAYS, weights, rows)]


def _written(
    table: SymbolTable,
    objective: sp.Expr,
    region: sp.Basic,
    value: Form | None,
    sums: list[BoundingSum],
) -> Iterator[ProvedBound]:
    if value is None:
        yield ProvedBound(region, None)
        return
    claim = sp.Rel(
        objective, level(table, value), "<=" if table.statement.sign > 0 else ">=", evaluate=False
    )
    if not sums:
        yield ProvedBound(region, claim)
    stated = {each.label: each.written for each in table.statement.constraints}
    for condition, weights, rows, cleared in sums:
        given = {
            label: written
            if isinstance(written := stated.get(label), sp.Rel)
            else comparison_of(table.linear(rows[label]))
            for label in weights
        }
        where = all_of([region, table.boolean(condition)]) if len(sums) > 1 else region
        multipliers = {label: table.expression(weight) for label, weight in weights.items()}
        yield ProvedBound(
            where, claim, multipliers, given, cleared and comparison_of(table.linear(cleared))
        )
