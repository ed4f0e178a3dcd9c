"""Results as the captioned conditions, or the graph, that a picture shows."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.eliminate import project, simplify
from symineq._display.plots.canvas import require_matplotlib
from symineq._display.plots.regions import require_drawable, scene_of
from symineq._display.text import CAPTION
from symineq._model.query import Query
from symineq._results.optimum import Optimum
from symineq._results.projection import Projection
from symineq._results.sheets import range_lines
from symineq._results.solution import Solution
from symineq._results.system import System
from symineq._results.wording import label_text
from symineq._runtime.limits import limited
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.symbols import Symbols, symbol_list, symbols_in
from symineq.errors import InputError

Regions = Sequence[tuple[str, Boolean]]


def plot_system(system: System, symbols: Symbols | None, limits: object, ax: Any) -> Any:
    axes = _axes(system.symbols, symbols)
    with limited(progress=None):
        if isinstance(system, Projection):
            facts = _facts(system._question, system.assumed)
            if set(system.symbols) <= set(axes):
                return _draw(_shadow_regions(system), facts, axes, limits, ax)
            system = System([*system, facts])
        shadow = project(system, axes)
        is_whole = set(system.symbols) <= set(axes)
        regions = [("", shadow.as_expr())] if is_whole else _shadow_regions(shadow)
        return _draw(regions, sp.true, axes, limits, ax)


def plot_solution(solution: Solution, symbols: Symbols | None, limits: object, ax: Any) -> Any:
    axes = _parameter_axes(solution._question, symbols)
    regions = []
    for condition, ranges in solution.cases:
        lines = [line for allowed in ranges.values() for line in range_lines(allowed, CAPTION)]
        regions.append((", ".join(" ".join(line).strip() for line in lines), condition))
    with limited(progress=None):
        return _draw(regions, _facts(solution._question, solution.assumed), axes, limits, ax)


def plot_optimum(optimum: Optimum, symbols: Symbols | None, limits: object, ax: Any) -> Any:
    axes = _parameter_axes(optimum._question, symbols)
    with limited(progress=None):
        places: dict[str, list[Boolean]] = {}
        for region, value, _ in optimum.pieces:
            caption = "unbounded" if value.is_infinite else f"value {CAPTION.math(value)}"
            places.setdefault(caption, []).append(region)
        regions = [(caption, any_of(where)) for caption, where in places.items()]
        return _draw(regions, _facts(optimum._question, optimum.assumed), axes, limits, ax)


def named_derivation(projection: Projection) -> Any:
    """The graph, with each input's `name` as `explain` writes it."""
    graph = projection.derivation
    for _, attributes in graph.nodes(data=True):
        attributes["name"] = label_text(attributes["label"])
    return graph


def _axes(default: Sequence[sp.Expr], symbols: Symbols | None) -> Sequence[sp.Expr]:
    require_matplotlib()
    axes = default if symbols is None else symbol_list(symbols, "symbols")
    require_drawable(axes)
    return axes


def _parameter_axes(question: Query, symbols: Symbols | None) -> Sequence[sp.Expr]:
    if not question.parameters:
        raise InputError("there is no parameter to map: `System.plot` draws the solutions")
    axes = _axes(question.parameters, symbols)
    if set(axes) != set(question.parameters):
        raise InputError(f"the axes of a map are its parameters, {question.parameters}")
    return axes


def _facts(question: Query, assumed: Boolean) -> Boolean:
    """An answer does not repeat what was assumed, but says nothing outside it."""
    return simplify([*[entry.as_expr() for entry in question.assumptions], assumed]).as_expr()


def _shadow_regions(shadow: Projection) -> Regions:
    cases = [(condition, *rows) for condition, rows in shadow._parametric_cases]
    return [
        (" and ".join(CAPTION.math(part) for part in parts if part is not sp.true), all_of(parts))
        for parts in cases
    ] or [("", shadow.as_expr())]


def _draw(
    regions: Regions, facts: Boolean, axes: Sequence[sp.Expr], limits: object, ax: Any
) -> Any:
    from symineq._display.plots.painting import paint

    conditions = [all_of([condition, facts]) for _, condition in regions]
    for symbol in set().union(*map(symbols_in, conditions)).difference(axes):
        raise InputError(f"the answer depends on {symbol}, which is not one of the axes")
    captions = [caption for caption, _ in regions]
    return paint(scene_of(conditions, axes, limits), captions if any(captions) else [], ax)
