"""Results as the captioned conditions that a picture shows."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.plots.canvas import require_matplotlib
from symineq._display.plots.regions import require_drawable, scene_of
from symineq._display.text import CAPTION
from symineq._model.answers import Options
from symineq._results.cases import Case, cases_of
from symineq._solver.project import project
from symineq._sympy.constraints import read_constraints
from symineq._sympy.expressions import all_of
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.symbols import Symbols, symbol_list, symbols_in
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

Regions = Sequence[tuple[str, Boolean]]


def axes_of(default: Sequence[sp.Expr], symbols: Symbols | None) -> Sequence[sp.Expr]:
    require_matplotlib()
    axes = default if symbols is None else symbol_list(symbols, "symbols")
    require_drawable(axes)
    return axes


def parameter_axes(statement: Statement, symbols: Symbols | None) -> Sequence[sp.Expr]:
    if not statement.parameters:
        raise InputError("there is no parameter to map: `System.plot` draws the solutions")
    axes = axes_of(statement.parameters, symbols)
    if set(axes) != set(statement.parameters):
        raise InputError(f"the axes of a map are its parameters, {statement.parameters}")
    return axes


def projected_regions(statement: Statement, axes: Sequence[sp.Expr]) -> Regions:
    """With every other symbol eliminated: one region, or the cases that this takes."""
    hidden = [symbol for symbol in statement.symbols if symbol not in axes]
    table = SymbolTable(statement.with_symbols(axes).posed(hidden))
    answer = project(table.query(), Options())
    cases = cases_of(table, answer.all_cases()) if hidden and answer.case_tree else ()
    return captioned(cases if len(cases) > 1 else (), all_of(map(table.boolean, answer.members)))


def captioned(cases: Sequence[Case], whole: Boolean) -> Regions:
    members = [[part for part in (when, *rest) if part is not sp.true] for when, rest in cases]
    return [(" and ".join(map(CAPTION.math, p)), all_of(p)) for p in members] or [("", whole)]


def facts_of(statement: Statement, assumed: Boolean) -> Boolean:
    """An answer does not repeat what was assumed, but says nothing outside it."""
    facts = statement_of([*statement.assumptions, *read_constraints([assumed])])
    return projected_regions(facts, facts.symbols)[0][1]


def draw(regions: Regions, facts: Boolean, axes: Sequence[sp.Expr], limits: object, ax: Any) -> Any:
    from symineq._display.plots.painting import paint

    conditions = [all_of([condition, facts]) for _, condition in regions]
    for symbol in set().union(*map(symbols_in, conditions)).difference(axes):
        raise InputError(f"the answer depends on {symbol}, which is not one of the axes")
    captions = [caption for caption, _ in regions]
    return paint(scene_of(conditions, axes, limits), captions if any(captions) else [], ax)
