"""From a polyhedron's rows to its vertices and rays, and back.

Either way the answer is the extreme rays of a cone in one more dimension, which comes first. A
point x is the ray ``(1, x)``, and the row ``a.x <= b`` is the ray ``(b, a)``.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from symineq._linalg.dense import (
    Mask,
    Matrix,
    ProductSigns,
    chunks,
    integer_matrix,
    matrix_of,
    row_order,
    rows_of,
)
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Row, whole_numbers
from symineq._polyhedra.rays import rays_of
from symineq._polyhedra.sections import Section, pointed_section
from symineq._polyhedra.symmetry.journal import Journal


class GeneratorMatrices(NamedTuple):
    """Sorted. The first entry of a vertex is the denominator of the others; of a ray or line, 0."""

    vertices: Matrix
    rays: Matrix
    lines: Matrix


class FacetMatrices(NamedTuple):
    """Rows ``(a, b)``. The inequalities are in reading order."""

    equations: Matrix
    inequalities: Matrix

    def rows(self) -> list[Row]:
        equations, inequalities = (
            rows_of(matrix, range(matrix.shape[1] - 1), np.zeros(len(matrix), dtype=bool))
            for matrix in self
        )
        return [row.with_relation("==") for row in equations] + inequalities


def cone_of_points(rows: Sequence[Row], columns: Sequence[int]) -> tuple[Section, list[list[int]]]:
    """Its rays are the vertices and rays of the closed polyhedron, in these `columns`."""
    width = len(columns)
    cone = [[-row[-1], *row[:-1]] for row in matrix_of(rows, columns).tolist()]
    inequalities = [normal for normal, row in zip(cone, rows, strict=True) if not row.is_equation]
    equations = [normal for normal, row in zip(cone, rows, strict=True) if row.is_equation]
    return pointed_section([[-1] + [0] * width, *inequalities], equations, width + 1)


def cone_of_rows(generators: Generators, width: int) -> tuple[Section, list[list[int]]]:
    """Its rays are the facets of the generated set, and its lines the equations."""
    inequalities = [whole_numbers([-1, *vertex])[0] for vertex in generators.vertices]
    inequalities += [whole_numbers([0, *ray])[0] for ray in generators.rays]
    equations = [whole_numbers([0, *line])[0] for line in generators.lines]
    return pointed_section(inequalities, equations, width + 1)


def generator_matrices(
    rows: Sequence[Row], width: int, journal: Journal | None = None
) -> GeneratorMatrices:
    section, lines = cone_of_points(rows, range(width))
    found = rays_of(section, journal)
    vertices, rays = found[found[:, 0] != 0], found[found[:, 0] == 0]
    if not len(vertices):
        return GeneratorMatrices(vertices, vertices, vertices)
    # Two fractions with denominators below 2**k differ by more than 4**-k, so these keys differ.
    shift = 2 * int(vertices[:, 0].max()).bit_length()
    is_wide = shift + int(np.abs(vertices).max()).bit_length() > 62
    keys = ((vertices.astype(object) if is_wide else vertices)[:, 1:] << shift) // vertices[:, :1]
    return GeneratorMatrices(
        vertices[row_order(keys)], rays[row_order(rays)], integer_matrix(lines, width + 1)
    )


def tight_at(rows: Sequence[Row], found: GeneratorMatrices) -> Mask:
    """For each vertex, ray and line in turn, which rows are tight there."""
    vectors = np.concatenate(found)
    cone = np.roll(matrix_of(rows, range(vectors.shape[1] - 1)), 1, axis=1)
    cone[:, 0] *= -1
    products, is_tight = ProductSigns(cone), np.zeros((len(vectors), len(rows)), dtype=bool)
    for part in chunks(len(vectors), len(rows)):
        is_tight[part] = products.signs(vectors[part]) == 0
    return is_tight


def generators_of(rows: Sequence[Row], width: int) -> Generators:
    """The vertices, extreme rays and lines of the closed polyhedron in columns ``range(width)``."""
    vertices, rays, lines = (matrix.tolist() for matrix in generator_matrices(rows, width))
    points = [tuple(fmpq(value, vertex[0]) for value in vertex[1:]) for vertex in vertices]
    return Generators(list(points), [tuple(r[1:]) for r in rays], [tuple(v[1:]) for v in lines])


def facet_matrices(
    generators: Generators, width: int, journal: Journal | None = None
) -> FacetMatrices:
    if not generators.vertices:
        false = integer_matrix([[0] * width + [-1]], width + 1)
        return FacetMatrices(false[:0], false)
    section, lines = cone_of_rows(generators, width)
    facets = np.roll(rays_of(section, journal), -1, axis=1)
    is_used = facets[:, :-1] != 0
    facets, is_used = facets[is_used.any(axis=1)], is_used[is_used.any(axis=1)]
    order = row_order(np.column_stack([is_used.sum(axis=1), ~is_used, facets]))
    return FacetMatrices(np.roll(integer_matrix(lines, width + 1), -1, axis=1), facets[order])


def facets_of(generators: Generators, width: int) -> list[Row]:
    """The minimal rows of the generated set: equations, then inequalities by bound and terms."""
    equations, inequalities = facet_matrices(generators, width)
    order = row_order(np.roll(inequalities, 1, axis=1))
    return FacetMatrices(equations, inequalities[order]).rows()
