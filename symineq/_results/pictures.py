"""Results as the captioned conditions that a picture shows."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._display.plots.canvas import require_matplotlib
from symineq._display.plots.regions import require_drawable, scene_of
from symineq._display.text import CAPTION
from symineq._model.answers import Options
from symineq._results.cases import Case, cases_of
from symineq._solver.project import project
from symineq._sympy.constraints import SympyConstraint, is_declared, read_constraints
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.symbols import Symbols, symbol_list, symbols_in
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError

Regions = Sequence[tuple[str, Boolean]]


def axes_of(
    every: Sequence[sp.Expr], conditions: Iterable[Boolean], symbols: Symbols | None, ax: Any
) -> Sequence[sp.Expr]:
    """By default `every` symbol, less those that the conditions lack and the axes do not need."""
    require_matplotlib()
    if symbols is None:
        parts = [part for condition in conditions for part in sp.And.make_args(condition)]
        present = set().union(*[symbols_in(part) for part in parts if not is_declared(part)])
        absent = [symbol for symbol in every if symbol not in present]
        room = (3 if getattr(ax, "name", None) == "3d" else 2) - (len(every) - len(absent))
        symbols = [symbol for symbol in every if symbol not in absent[max(room, 0) :]]
    axes = symbol_list(symbols, "symbols", every)
    require_drawable(axes)
    return axes


def draw_map(
    regions: Regions,
    statement: Statement,
    assumed: Boolean,
    symbols: Symbols | None,
    limits: object,
    ax: Any,
) -> Any:
    """Regions of the statement's parameters."""
    if not statement.parameters:
        raise InputError(
            "this plot shows the values of the parameters, but there is no parameter. "
            "To draw the solutions, use `System.plot`"
        )
    axes = axes_of(statement.parameters, [where for _, where in regions], symbols, ax)
    present = set().union(*[symbols_in(_undeclared(where, axes)) for _, where in regions])
    if not present <= set(axes) <= set(statement.parameters):
        raise InputError(
            f"the axes of this plot must be chosen from the parameters {statement.parameters}, "
            "and must include each one that the answer depends on"
        )
    return draw(regions, [*statement.assumptions, *read_constraints([assumed])], axes, limits, ax)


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


def _undeclared(condition: Boolean, axes: Sequence[sp.Expr]) -> Boolean:
    """Without the declared signs of the symbols that are no axes."""
    parts = sp.And.make_args(condition)
    return all_of(part for part in parts if symbols_in(part) <= set(axes) or not is_declared(part))


def draw(
    regions: Regions,
    facts: Sequence[SympyConstraint],
    axes: Sequence[sp.Expr],
    limits: object,
    ax: Any,
) -> Any:
    """An answer does not repeat the `facts` that were assumed, but says nothing outside them."""
    from symineq._display.plots.painting import paint

    within = (
        any_of(where for _, where in projected_regions(statement_of(facts), axes))
        if facts
        else sp.true
    )
    conditions = [all_of([_undeclared(condition, axes), within]) for _, condition in regions]
    for symbol in set().union(*map(symbols_in, conditions)).difference(axes):
        raise InputError(f"the answer depends on {symbol}, which is not one of the axes")
    captions = [caption for caption, _ in regions]
    return paint(scene_of(conditions, axes, limits), captions if any(captions) else [], ax)
