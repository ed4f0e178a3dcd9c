"""A `Scene` on matplotlib axes."""

from collections.abc import Sequence
from typing import Any

from matplotlib.collections import LineCollection
from matplotlib.colors import hsv_to_rgb, to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from symineq._display.abridging import more
from symineq._display.plots.canvas import AS_TYPED, axes_for, clipped
from symineq._display.plots.labels import write_numbers
from symineq._display.plots.scene import Mark, Scene, Shape

_SIZES = {1: (5.2, 1.3), 2: (5.2, 3.8), 3: (5.2, 4.6)}
_FILL = 0.3
_SOLID_FILLS = {"closed": 0.25, "open": 0.1, "cut": 0.03}
# Where cases meet, the one that owns the boundary is drawn over the one that does not.
_STROKES: dict[str, dict[str, Any]] = {
    "cut": {"linestyles": ":", "linewidths": 1.0, "zorder": 2.1},
    "open": {"linestyles": "--", "linewidths": 1.6, "zorder": 2.6},
    "closed": {"linestyles": "-", "linewidths": 1.8, "zorder": 2.7},
}
_THREAD = {"linewidths": 3.5, "zorder": 2.8}
# Matplotlib's cycle has this many colours, and a legend cannot tell more apart. So more regions are
# numbered, in the picture and in a legend beside it.
_MOST_COLOURS = 10
_MOST_CAPTIONS = 40
_LONGEST_CAPTION = 72


def paint(scene: Scene, captions: Sequence[str], ax: Any) -> Any:
    """With `captions`, one for each shape, there is a legend."""
    dimension = len(scene.names)
    visible = [k for k, shape in enumerate(scene.shapes) if captions and not shape.is_blank]
    is_numbered = len(visible) > _MOST_COLOURS
    width, height = _SIZES[dimension]
    if is_numbered:
        widest = min(max(map(len, captions)), _LONGEST_CAPTION)
        width, height = (
            width + 2 + 0.07 * widest,
            max(5.2, 0.19 * min(len(visible), _MOST_CAPTIONS)),
        )
    else:
        height += 0.2 * min(len(captions), _MOST_COLOURS)
    ax = axes_for(ax, (width, height), dimension == 3)
    # A second picture on the same axes goes on with the next colour.
    first = len({item.get_gid() for item in ax.collections + ax.lines + ax.patches} - {None})
    keys: list[tuple[Any, str]] = []
    for index, shape in enumerate(scene.shapes):
        colour: Any = _numbered_colour(len(keys)) if is_numbered else f"C{first + index}"
        _paint_shape(ax, shape, {"gid": f"region-{first + index}"}, colour, scene)
        if index in visible:
            number = f"{len(keys) + 1}: " if is_numbered else ""
            keys.append((_key(shape, colour), number + captions[index]))
    if is_numbered:
        write_numbers(ax, [scene.shapes[index] for index in visible], scene.window)
    _label_axes(ax, scene)
    if keys:
        _add_legend(ax, keys)
    return ax


def _numbered_colour(number: int) -> str:
    """Hues a golden angle apart, so that no two are alike and successive ones are far apart."""
    return to_hex(hsv_to_rgb((number * 0.618 % 1, 0.8, 0.85 - 0.2 * (number % 2))))


def _paint_shape(ax: Any, shape: Shape, tag: dict[str, Any], colour: str, scene: Scene) -> None:
    is_solid = len(scene.window) == 3
    if is_solid:
        for kind, alpha in _SOLID_FILLS.items():
            if faces := _of_kind(shape.faces, kind):
                ax.add_collection3d(Poly3DCollection(faces, facecolors=colour, alpha=alpha, **tag))
    elif shape.faces:
        # As one path, pieces that overlap are no darker than the rest.
        rings = [Path([*face.places, face.places[0]], closed=True) for face in shape.faces]
        outline = Path.make_compound_path(*rings)
        ax.add_patch(PathPatch(outline, facecolor=colour, alpha=_FILL, linewidth=0, **tag))
    for marks, emphasis in ((shape.edges, {}), (shape.threads, _THREAD)):
        for kind, stroke in _STROKES.items():
            if lines := _of_kind(marks, kind):
                options = stroke | emphasis | tag | {"colors": colour}
                if is_solid:
                    ax.add_collection3d(Line3DCollection(lines, **options))
                else:
                    ax.add_collection(LineCollection(lines, **options))
    size = min(6.0, max(1.0, 120 / len(shape.points) ** 0.5)) if shape.points else 0
    for kind, centre, order in (("open", "white", 3), ("closed", colour, 4)):
        if points := [places[0] for places in _of_kind(shape.points, kind)]:
            look = {"color": colour, "markerfacecolor": centre, "markersize": size, "zorder": order}
            ax.plot(*zip(*points, strict=True), "o", clip_on=False, in_layout=False, **look, **tag)


def _of_kind(marks: list[Mark], kind: str) -> list[Any]:
    return [mark.places for mark in marks if mark.kind == kind]


def _label_axes(ax: Any, scene: Scene) -> None:
    for letter, span in zip("xyz", scene.window, strict=False):
        ax.set(**{f"{letter}lim": span})
    for letter, name in zip("xyz", scene.names, strict=False):
        axis = getattr(ax, f"{letter}axis")
        axis.set_label_text(clipped(name, _LONGEST_CAPTION), **AS_TYPED)
        if scene.is_lattice:
            axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    if len(scene.names) == 3:
        ax.set_box_aspect(None, zoom=0.88)
        ax.locator_params(nbins=5)
    else:
        # With no box around it, a region that runs off the picture does not look closed.
        ax.spines[["top", "right"]].set_visible(False)
    if len(scene.names) == 1:
        ax.spines["left"].set_visible(False)
        ax.set_yticks([])
    if all(shape.is_blank for shape in scene.shapes):
        write = ax.text2D if len(scene.names) == 3 else ax.text
        write(0.5, 0.5, scene.note, transform=ax.transAxes, ha="center", va="center")
    elif scene.note:
        ax.set_title(scene.note, loc="right", fontsize="small", color="dimgrey")


def _key(shape: Shape, colour: str) -> Any:
    if shape.faces:
        return Patch(facecolor=colour, alpha=_FILL)
    if shape.threads:
        return Line2D([], [], color=colour, linewidth=_THREAD["linewidths"])
    return Line2D([], [], color=colour, marker="o", linestyle="")


def _add_legend(ax: Any, keys: list[tuple[Any, str]]) -> None:
    # Below the axis label, at a distance in font sizes that no height of figure changes.
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "fontsize": 9}
    place["borderaxespad"] = 0 if ax.name == "3d" else 4
    if len(keys) > _MOST_COLOURS:
        place = {"loc": "center left", "bbox_to_anchor": (1.02, 0.5), "fontsize": 8}
    if len(keys) > _MOST_CAPTIONS:
        keys = [*keys[:_MOST_CAPTIONS], (Patch(visible=False), more(len(keys) - _MOST_CAPTIONS))]
    legend = ax.legend([handle for handle, _ in keys], ["case"] * len(keys), frameon=False, **place)
    for text, (_, caption) in zip(legend.get_texts(), keys, strict=True):
        text.set(text=clipped(caption, _LONGEST_CAPTION), **AS_TYPED)
