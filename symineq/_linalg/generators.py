"""The other description of a polyhedron."""

from typing import NamedTuple

from symineq._linalg.rows import Rational

Vector = tuple[Rational, ...]


class Generators(NamedTuple):
    """The set ``conv(vertices) + cone(rays) + span(lines)``. With no vertex it is empty."""

    vertices: list[Vector]
    rays: list[Vector]
    lines: list[Vector]
