"""Regions of the plane with curved boundaries, traced on a grid of floats."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import sympy as sp
from contourpy import contour_generator

from symineq._display.plots.scene import Mark, Shape
from symineq._display.plots.signs import Cubes, Factors
from symineq._display.plots.window import Window
from symineq._runtime.limits import checkpoint

# About one sample for each pixel.
_SAMPLES = 600
# Keeps the samples off the lines with simple equations.
_OFFSETS = (0.318, 0.577)


def curved_shapes(
    regions: Sequence[Cubes],
    factors: Factors,
    landmarks: Sequence[Sequence[sp.Expr]],
    window: Window,
) -> list[Shape]:
    steps = np.array([float(high - low) / _SAMPLES for low, high in window])
    xs, ys = np.meshgrid(
        *[
            float(low) + step * (np.arange(-1, _SAMPLES + 1) + offset)
            for (low, _), step, offset in zip(window, steps, _OFFSETS, strict=True)
        ]
    )
    signs = factors.signs(xs, ys)
    curves = [
        (factor, line)
        for factor in factors.all
        for line in contour_generator(xs, ys, factors.values(factor, xs, ys)).lines(0.0)
    ]
    corners = [
        (np.array(point, dtype=float), factors.signs_at(point))
        for point in landmarks
        if all(float(low) <= v <= float(high) for v, (low, high) in zip(point, window, strict=True))
    ]
    shapes = []
    for cubes in regions:
        checkpoint()
        inside = np.broadcast_to(factors.hold(cubes, signs), xs.shape)
        shape = Shape(faces=list(_faces(xs, ys, inside)))
        for factor, line in curves:
            _add_curve(shape, cubes, factors, factor, line)
        for place, there in corners:
            is_member = bool(factors.hold(cubes, there))
            if not is_member and any(factors.hold(other, there) for other in regions):
                continue
            near = (abs(xs - place[0]) < 2 * steps[0]) & (abs(ys - place[1]) < 2 * steps[1])
            _add_corner(shape, place, is_member, inside[near].all(), steps)
        drawn = np.array([p for mark in shape.faces + shape.threads for p in mark.places], ndmin=2)
        shape.is_cut = bool(drawn.size) and any(
            column.min() < float(low) or column.max() > float(high)
            for column, (low, high) in zip(drawn.T, window, strict=True)
        )
        shapes.append(shape)
    return shapes


def _faces(xs: Any, ys: Any, inside: Any) -> Iterator[Mark]:
    """Outlines run anticlockwise and holes clockwise, so they can be filled as one path."""
    found: Any = contour_generator(xs, ys, inside.astype(float), fill_type="OuterOffset")
    for points, offsets in zip(*found.filled(0.5, 2.0), strict=True):
        for ring in np.split(points, offsets[1:-1]):
            yield Mark(list(map(tuple, ring.tolist())))


def _add_curve(shape: Shape, cubes: Cubes, factors: Factors, factor: sp.Expr, line: Any) -> None:
    """The stretches of a factor's curve at which the region ends, or which it consists of."""
    signs = factors.signs(*line.T)
    below, on, above = (
        np.broadcast_to(factors.hold(cubes, signs | {factor: sign}), len(line))
        for sign in (-1, 0, 1)
    )
    states = zip(on.tolist(), (below.astype(int) + above).tolist(), line.tolist(), strict=True)
    for (is_member, beside), stretch in groupby(states, key=lambda state: state[:2]):
        places = [tuple(place) for *_, place in stretch]
        if len(places) > 2 and (beside < 2 if is_member else beside > 0):
            marks = shape.edges if beside else shape.threads
            marks.append(Mark(places, "closed" if is_member else "open"))


def _add_corner(shape: Shape, place: Any, is_member: bool, is_surrounded: bool, steps: Any) -> None:
    """A dot or a ring, where the lines would not tell whether the point belongs."""

    def kinds_near(marks: list[Mark]) -> set[str]:
        return {m.kind for m in marks if (abs(m.places - place) < 3 * steps).all(axis=1).any()}

    edges, threads = kinds_near(shape.edges), kinds_near(shape.threads)
    if is_member and "closed" not in edges and not is_surrounded:
        shape.points.append(Mark([tuple(place.tolist())]))
    elif not is_member and ("closed" in edges or threads or (is_surrounded and not edges)):
        shape.points.append(Mark([tuple(place.tolist())], "open"))
