"""The numbers of the regions of a map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.path import Path

from symineq._display.plots.scene import Place, Shape

# The side of the square that a number needs, as a share of the frame.
_ROOM = 0.03
_GRID = 31
_MOST_CORNERS = 400


def write_numbers(ax: Any, shapes: Sequence[Shape], window: Sequence[tuple[float, float]]) -> None:
    """A number that would touch an earlier one stands aside, with a line to its region."""
    scale = np.array([high - low for low, high in window])
    look = {"ha": "center", "va": "center", "fontsize": 8, "zorder": 5}
    places = [np.array(_place_in(shape, window)) for shape in shapes]
    taken: list[Any] = []
    for number, place in enumerate(places, 1):
        if len(window) == 3 or all(
            np.abs((place - other) / scale).max() > _ROOM for other in taken
        ):
            ax.text(*place, str(number), **look)
            taken.append(place)
            continue
        turns = np.arange(2, 200)
        spiral = (
            _ROOM
            * np.sqrt(turns)[:, None]
            * np.stack([np.cos(2.4 * turns), np.sin(2.4 * turns)], axis=1)
        )
        spots = place + spiral * scale
        gaps = (
            np.abs((spots[:, None] - np.array([*places, *taken])) / scale).max(axis=2).min(axis=1)
        )
        taken.append(spot := spots[np.argmax(gaps > _ROOM)])
        line = {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(str(number), place, spot, arrowprops=line, **look)


def _place_in(shape: Shape, window: Sequence[tuple[float, float]]) -> Place:
    """In a flat area, the point of a grid that is furthest from its edges. Else a middle point."""
    rings = [np.array(face.places) for face in shape.faces]
    if not rings or len(window) == 3:
        places = np.array([*shape.faces, *shape.threads, *shape.edges, *shape.points][0].places)
        if rings:
            places = np.concatenate(rings)
        return tuple(places.mean(axis=0) if rings or len(places) < 3 else places[len(places) // 2])
    scale = np.array([high - low for low, high in window])
    corners = np.concatenate(rings)
    spans = [
        np.linspace(low, high, _GRID)
        for low, high in zip(corners.min(0), corners.max(0), strict=True)
    ]
    grid = np.stack(np.meshgrid(*spans), axis=-1).reshape(-1, 2)
    is_inside = sum(Path(ring).contains_points(grid).astype(int) for ring in rings) % 2 == 1
    if not np.any(is_inside):
        return tuple(rings[0].mean(axis=0))
    step = 1 + len(corners) // _MOST_CORNERS
    starts = corners[::step] / scale
    edges = np.concatenate([np.roll(ring, -1, axis=0) - ring for ring in rings])[::step] / scale
    offsets = grid[is_inside][:, None] / scale - starts
    along = np.clip((offsets * edges).sum(-1) / np.maximum((edges**2).sum(-1), 1e-30), 0, 1)
    distances = np.linalg.norm(offsets - along[..., None] * edges, axis=-1).min(axis=1)
    return tuple(grid[is_inside][distances.argmax()])
