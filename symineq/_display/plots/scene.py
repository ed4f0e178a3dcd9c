"""What a picture shows, in floats."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Place = tuple[float, ...]
Kind = Literal["closed", "open", "cut"]
"""In the set, on its boundary but not in it, or where the frame cuts it off."""


class Mark(NamedTuple):
    """A point, a line through several, or a face."""

    places: list[Place]
    kind: Kind = "closed"


@dataclass
class Shape:
    """One region. `threads` are the lines of it that bound no area."""

    faces: list[Mark] = field(default_factory=list)
    edges: list[Mark] = field(default_factory=list)
    threads: list[Mark] = field(default_factory=list)
    points: list[Mark] = field(default_factory=list)
    is_cut: bool = False

    @property
    def is_blank(self) -> bool:
        return not (self.faces or self.edges or self.threads or self.points)


class Scene(NamedTuple):
    """A one-dimensional scene has one name, and lies on the first axis of a plane."""

    names: list[str]
    window: list[tuple[float, float]]
    shapes: list[Shape]
    note: str
    is_lattice: bool = False
