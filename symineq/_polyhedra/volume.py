"""The volume of a polytope, as a sum of pyramids over its facets, each measured in the same way.

A face is measured in as many of the coordinates as it has dimensions. Let a facet of it lie on
``a.x = b``, and drop a coordinate j with ``a[j] != 0``. Then the pyramid from a point p has the
height ``(b - a.p) / |a[j]|``, so no square root is needed (Lasserre). All pyramids have one vertex
of the face as their tip, which spares the facets through it. A face that is met again is looked up.

The numbers may be rational or algebraic. Bounds and vertices may be polynomials in parameters.
"""

from collections.abc import Sequence
from math import factorial
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from symineq._runtime.limits import checkpoint, count_rows, report


class Wall(NamedTuple):
    """The row ``normal . x <= bound``. Bit k of `vertices` is set if vertex k lies on it."""

    normal: Sequence[Any]
    bound: Any
    vertices: int


def volume_of(vertices: Sequence[Sequence[Any]], walls: Sequence[Wall], one: Any) -> Any:
    """For a polytope with an interior, whose facets are among the `walls`."""
    whole = (1 << len(vertices)) - 1
    return _Pyramids(vertices, one).measure(whole, tuple(range(len(vertices[0]))), walls, None)


class _Pyramids:
    def __init__(self, vertices: Sequence[Sequence[Any]], one: Any) -> None:
        self._vertices, self._one = vertices, one
        self._known: dict[tuple[int, tuple[int, ...]], Any] = {}

    def measure(
        self, face: int, columns: tuple[int, ...], walls: Sequence[Wall], plane: Wall | None
    ) -> Any:
        """A facet, on `plane`, of the face that `walls` bound; or with no plane, the polytope."""
        if not columns:
            return self._one
        if face.bit_count() == len(columns) + 1 and isinstance(self._one, fmpq):
            return self._simplex(face, columns)
        if (face, columns) not in self._known:
            facets = _facets(face, len(columns), walls)
            if plane is not None:
                facets = [_restricted(wall, plane) for wall in facets]
            self._known[face, columns] = self._pyramids(face, columns, facets, plane is None)
            count_rows(len(self._known))
        return self._known[face, columns]

    def _pyramids(
        self, face: int, columns: tuple[int, ...], facets: Sequence[Wall], is_whole: bool
    ) -> Any:
        tip = (face & -face).bit_length() - 1
        point, total = [self._vertices[tip][column] for column in columns], self._one * 0
        for done, facet in enumerate(facets):
            if is_whole:
                report("measuring facets", done, len(facets), len(self._known))
            if facet.vertices >> tip & 1:
                continue
            pivot, height = _pivot(facet), facet.bound
            for value, place in zip(facet.normal, point, strict=True):
                height = height - place * value
            rest = (*columns[:pivot], *columns[pivot + 1 :])
            base = self.measure(facet.vertices, rest, facets, facet)
            total = total + height * base / abs(facet.normal[pivot])
        return total / len(columns)

    def _simplex(self, face: int, columns: tuple[int, ...]) -> fmpq:
        checkpoint()
        corners = []
        while face:
            vertex = self._vertices[(face & -face).bit_length() - 1]
            corners.append([1, *[vertex[column] for column in columns]])
            face &= face - 1
        return abs(fmpq_mat(corners).det()) / factorial(len(columns))


def _facets(face: int, dimension: int, walls: Sequence[Wall]) -> list[Wall]:
    """The walls that meet the face in a largest proper part of it, one for each part."""
    checkpoint()
    parts = {face & wall.vertices: wall for wall in walls}
    large = [part for part in parts if part != face and part.bit_count() >= dimension]
    kept: list[int] = []
    larger: list[int] = []
    for part in sorted(large, key=int.bit_count, reverse=True):
        if kept and kept[-1].bit_count() > part.bit_count():
            larger = kept.copy() if len(larger) < len(kept) else larger
        if not any(part & other == part for other in larger):
            kept.append(part)
    return [parts[part]._replace(vertices=part) for part in kept]


def _pivot(wall: Wall) -> int:
    """Always dropping the last leaves a face the same coordinates, however it was reached."""
    return max(column for column, value in enumerate(wall.normal) if value)


def _restricted(wall: Wall, plane: Wall) -> Wall:
    """The row within the plane, without the coordinate that the plane fixes."""
    pivot = _pivot(plane)
    if not wall.normal[pivot]:
        return wall._replace(normal=[*wall.normal[:pivot], *wall.normal[pivot + 1 :]])
    factor = wall.normal[pivot] / plane.normal[pivot]
    normal = [
        ours - theirs * factor for ours, theirs in zip(wall.normal, plane.normal, strict=True)
    ]
    del normal[pivot]
    return Wall(normal, wall.bound - plane.bound * factor, wall.vertices)
