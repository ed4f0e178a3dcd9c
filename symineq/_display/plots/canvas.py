"""Access to matplotlib, which only the `plot` extra installs."""

import io
from typing import Any

from symineq.errors import InputError, SymineqError

AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Options for any text that may contain a user's name."""


def require_matplotlib() -> Any:
    try:
        import matplotlib
    except ImportError:
        raise SymineqError(
            "pictures need matplotlib, from the `plot` extra: in a clone of symineq, run "
            'pip install ".[plot]"'
        ) from None
    return matplotlib


def axes_for(ax: Any, size: tuple[float, float], is_solid: bool = False) -> Any:
    """The caller's axes if they suit, or new ones in a figure of `size` inches."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=size, layout="constrained")
        return figure.add_subplot(projection="3d" if is_solid else None)
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be matplotlib Axes, not {type(ax).__name__}")
    if (ax.name == "3d") != is_solid:
        raise InputError(
            f'this picture needs axes {"with" if is_solid else "without"} projection="3d"'
        )
    return ax


def image_of(ax: Any, format: str) -> bytes:
    """The content of a file that shows the figure, which is then closed."""
    from matplotlib import pyplot

    content = io.BytesIO()
    try:
        ax.figure.savefig(content, format=format)
    finally:
        pyplot.close(ax.figure)
    return content.getvalue()


def clipped(text: str, length: int) -> str:
    lines = text.split("\n")
    return "\n".join(line if len(line) <= length else line[: length - 1] + "…" for line in lines)
