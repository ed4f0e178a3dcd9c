"""A pointed cone in coordinates of its own, as the methods that list rays need it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq_mat

from symineq._linalg.algebra import Dense, null_space, primitive
from symineq._linalg.dense import (
    Matrix,
    independent_rows,
    integer_matrix,
    primitive_rows,
    product,
    rows_of,
    whole_matrix,
)
from symineq._linalg.rows import ZERO, Row, whole_numbers
from symineq._lp.feasibility import find_interior
from symineq._polyhedra.equalities import tight_rows
from symineq._polyhedra.redundancy.clarkson import classify
from symineq._polyhedra.redundancy.exact import Redundancy


class Section(NamedTuple):
    """The cone of the vectors ``y @ basis`` with ``normals @ y <= 0``, which contains no line.

    Normal k stands for ``given[k]``, a row in the caller's coordinates.
    """

    normals: Matrix
    basis: Matrix
    given: Matrix

    @property
    def heights(self) -> Sequence[int] | None:
        """If the given rows are points ``h * (-1, x)``, their factors h."""
        first = self.given[:, 0]
        return (-first).tolist() if (first < 0).all() else None

    def vectors(self, rays: Matrix) -> Matrix:
        """In the caller's coordinates."""
        if np.array_equal(self.basis, np.eye(self.basis.shape[1], dtype=int)):
            return rays
        return primitive_rows(product(rays, self.basis))

    def interior(self) -> list[int] | None:
        """A vector at which no normal is tight, if there is one."""
        point = find_interior(self.rows()).point
        if point is None or not self.normals.any(axis=1).all():
            return None
        return whole_numbers(point.get(k, ZERO) for k in range(len(self.basis)))[0]

    def minimal(self) -> "Section":
        """The same cone, with an interior and with one normal for each facet."""
        normals, basis, given = section = self
        if (interior := self.interior()) is None:
            tight = sorted(tight_rows(self.rows()) or ())
            span = integer_matrix(null_space(normals[tight].tolist(), len(basis)), len(basis))
            normals, given = np.delete(normals, tight, axis=0), np.delete(given, tight, axis=0)
            section = Section(product(normals, span.T), product(span, basis), given)
            if not len(span) or (interior := section.interior()) is None:
                return section
        unknown = np.zeros(len(normals), dtype=bool)
        is_facet = classify(section._matrix(), unknown, interior, unknown) == Redundancy.FACET
        return Section(section.normals[is_facet], section.basis, given[is_facet])

    def summands(self) -> list["Section"]:
        """Cones whose direct sum this is, in coordinates in which some normals are the axes."""
        inverse = whole_matrix(
            fmpq_mat(self.normals[independent_rows(self.normals)].tolist()).inv()
        )
        normals, basis = product(self.normals, inverse), product(inverse.T, self.basis)
        is_used = normals != 0
        is_linked = is_used.T.astype(float) @ is_used.astype(float) > 0
        while not np.array_equal(is_linked, wider := is_linked @ is_linked):
            is_linked = wider
        summands = []
        for columns in is_linked[np.unique(is_linked.argmax(axis=1))]:
            rows = is_used[:, columns].any(axis=1)
            own = normals[rows][:, columns]
            own = primitive_rows(own.reshape(1, -1)).reshape(own.shape)
            summands.append(Section(own, basis[columns], self.given[rows]))
        return summands

    def _matrix(self) -> Matrix:
        return np.insert(self.normals, len(self.basis), 0, axis=1)

    def rows(self) -> list[Row]:
        return rows_of(
            self._matrix(), range(len(self.basis)), np.zeros(len(self.given), dtype=bool)
        )


def pointed_section(
    inequalities: Dense, equations: Dense, width: int
) -> tuple[Section, list[list[int]]]:
    """The cone ``{y: inequalities @ y <= 0, equations @ y = 0}`` as a section plus lines.

    Both are canonical: they depend on the cone, not on the order or scale of its rows.
    """
    lines = null_space([*inequalities, *equations], width)
    # Setting the last coordinate of each line to zero leaves a pointed cone.
    ends = [max(index for index, value in enumerate(line) if value) for line in lines]
    pins = [[int(index == end) for index in range(width)] for end in ends]
    basis = integer_matrix(null_space([*equations, *pins], width), width)
    given = integer_matrix(sorted({tuple(primitive(row)) for row in inequalities}), width)
    normals = given if len(basis) == width else product(given, basis.T)
    is_used = (normals != 0).any(axis=1)
    return Section(normals[is_used], basis, given[is_used]), lines
