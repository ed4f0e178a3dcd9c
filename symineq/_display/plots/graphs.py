"""A derivation drawn in layers, from the inputs on the left to the result."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import accumulate, pairwise
from statistics import fmean
from typing import Any

from symineq._display.derivation import RESULT, caption, colour, layers
from symineq._display.plots.canvas import AS_TYPED, axes_for, clipped
from symineq._display.text import CAPTION
from symineq.errors import InputError

_MOST_ROWS = 120
_LONGEST_LINE = 44
# In inches, for the font size below.
_CHARACTER, _GAP, _ROW, _PASSAGE = 0.072, 1.1, 0.55, 0.14
_FONT = {"fontsize": 8, "ha": "center", "va": "center", **AS_TYPED}


def paint_derivation(graph: Any, ax: Any) -> Any:
    if len(graph) > _MOST_ROWS:
        raise InputError(
            f"the derivation has {len(graph)} rows, and a picture has room for {_MOST_ROWS}: "
            "export it as DOT instead"
        )
    texts = {node: clipped(caption(data), _LONGEST_LINE) for node, data in graph.nodes(data=True)}
    columns = layers(graph)
    depth = {node: index for index, column in enumerate(columns) for node in column}
    # An edge that skips layers gets a place of its own in each, so that it crosses no row.
    routes = {
        (u, v): [u, *[(u, index) for index in range(depth[u] + 1, depth[v])], v]
        for u, v in graph.edges
    }
    heights = _heights(columns, list(routes.values()))
    widths = [
        _CHARACTER * max(len(line) for node in column for line in texts[node].split("\n")) + 0.2
        for column in columns
    ]
    lefts = [0.0, *accumulate(width + _GAP for width in widths)]
    right, reach = max(lefts[-1] - _GAP, 1), max(map(abs, heights.values()), default=0) + _ROW / 2
    ax = axes_for(ax, (right + 0.3, 2 * reach + 0.1))
    ax.set(xlim=(-0.1, right + 0.1), ylim=(reach, -reach))
    ax.set_axis_off()
    for node, data in graph.nodes(data=True):
        left, width, middle = lefts[depth[node]], widths[depth[node]], heights[node]
        fill = "white" if data["output"] is None else RESULT
        look = {"facecolor": fill, "edgecolor": colour(data), "linewidth": 0.8, "zorder": 2}
        ax.fill_between([left, left + width], middle - 0.2, middle + 0.2, **look)
        ax.text(left + width / 2, middle, texts[node], color=colour(data), **_FONT)
    for child in graph:
        ink = colour(graph.nodes[child])
        parents = sorted(graph.predecessors(child), key=lambda u: heights[routes[u, child][-2]])
        for rank, parent in enumerate(parents):
            points = [
                (x, heights[stop])
                for index, stop in enumerate(routes[parent, child][:-1], depth[parent])
                for x in (lefts[index], lefts[index] + widths[index])
            ][1:]
            # Each weight stands beside its own entrance, where edges have stopped crossing.
            entrance = heights[child] + 0.4 * ((rank + 0.5) / len(parents) - 0.5)
            end = lefts[depth[child]]
            points += [(end - 0.4, entrance), (end - 0.04, entrance)]
            order = 1 if graph.nodes[child]["discarded"] else 1.5
            look = {"color": ink, "zorder": order, "linewidth": 0.8, "markersize": 4}
            ax.plot(*zip(*points, strict=True), marker=">", markevery=[-1], **look)
            weight = clipped(CAPTION.math(graph.edges[parent, child]["weight"]), 12)
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            font = _FONT | {"ha": "right", "fontsize": 7}
            ax.text(end - 0.13, entrance, weight, color=ink, bbox=backing, **font)
    return ax


def _heights(columns: list[list[int]], routes: list[list[Any]]) -> dict[Hashable, float]:
    """Each layer is centred, and sorted by the mean height of what leads to its members."""
    sources: dict[Hashable, set[Hashable]] = defaultdict(set)
    for route in routes:
        for source, target in pairwise(route):
            sources[target].add(source)
    heights: dict[Hashable, float] = {}
    for index, column in enumerate(columns):
        stops = [*column, *[s for s in sources if isinstance(s, tuple) and s[1] == index]]
        if index:
            stops.sort(key=lambda stop: fmean(heights[source] for source in sources[stop]))
        sizes = [_PASSAGE if isinstance(stop, tuple) else _ROW for stop in stops]
        for stop, size, bottom in zip(stops, sizes, accumulate(sizes), strict=True):
            heights[stop] = bottom - size / 2 - sum(sizes) / 2
    return heights
