"""A polyhedron described by its vertices, rays and lines."""

from typing import NamedTuple

from symineq._linalg.rows import Rational

Vector = tuple[Rational, ...]


class Generators(NamedTuple):
    """The set ``conv(vertices) + cone(rays) + span(lines)``. With no vertex it is empty."""

    vertices: list[Vector]
    rays: list[Vector]
    lines: list[Vector]
