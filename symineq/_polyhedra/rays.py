"""The extreme rays of a cone: by double description, or orbit by orbit where symmetry pays.

Double description always starts. Symmetry is sought only once it has done more work than the search
will take, so small cones never pay for one.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import inf

import numpy as np

from symineq._linalg.algebra import Dense
from symineq._linalg.dense import (
    Matrix,
    integer_matrix,
    magnitude,
    narrowed,
    on_one_thread,
    row_order,
)
from symineq._polyhedra.double_description import Insertion
from symineq._polyhedra.sections import Section, pointed_section
from symineq._polyhedra.symmetry.action import Symmetry, suggested_symmetry, trivial_symmetry
from symineq._polyhedra.symmetry.classes import Classes
from symineq._polyhedra.symmetry.decomposition import ray_classes
from symineq._polyhedra.symmetry.journal import Journal
from symineq._polyhedra.symmetry.maps import LinearMaps
from symineq._runtime import tuning
from symineq._runtime.limits import TooManyRows
from symineq.errors import InternalError


def extreme_rays(
    inequalities: Dense, equations: Dense, width: int
) -> tuple[list[list[int]], list[list[int]]]:
    """``(rays, lines)`` of the cone ``{y: inequalities @ y <= 0, equations @ y = 0}``, sorted."""
    section, lines = pointed_section(inequalities, equations, width)
    return sorted(rays_of(section).tolist()), lines


def rays_of(section: Section, journal: Journal | None = None) -> Matrix:
    """In the caller's coordinates, and in no fixed order. A journal forces the use of orbits."""
    if journal:
        section = section.minimal()
    if not len(section.basis):
        return section.basis
    with on_one_thread():
        if journal:
            symmetry = symmetry_of(section) or trivial_symmetry(section.normals)
            return _listed(section, symmetry, journal)
        run = Insertion(section.normals, section.heights)
        search = tuning.WORK_BEFORE_SYMMETRY + len(section.normals) ** 2 / 100
        # Nor does a search pay if the end is in sight.
        if run.advance(search) or run.finish_within(3 * search):
            return section.vectors(run.cone.rays)
        summands = section.summands()
        # Skewed coordinates make numbers large, which the new ones undo.
        if len(summands) > 1 or magnitude(summands[0].normals) << 8 < magnitude(section.normals):
            return narrowed(np.concatenate([rays_of(each) for each in summands]))
        return _rays_of_large(section, run)


def _rays_of_large(section: Section, run: Insertion) -> Matrix:
    symmetry = symmetry_of(section)
    if (
        symmetry
        and section.interior()
        and is_outgrown(run, symmetry, tuning.WORK_BEFORE_REORDERING)
    ):
        return _listed(section, symmetry)
    run.advance(tuning.WORK_BEFORE_REORDERING)
    run = _best_order(section, run)
    symmetric = section
    # Redundant rows, such as points inside a polytope, may hide its symmetry.
    pruning = tuning.WORK_OF_PRUNING * section.normals.size
    while run.work_ahead < pruning:
        if run.advance(run.cone.work):
            return section.vectors(run.cone.rays)
    if len((minimal := section.minimal()).normals) < len(section.normals):
        if not len(minimal.basis):
            return minimal.basis
        symmetric, symmetry = minimal, symmetry_of(minimal)
    if symmetry and is_outgrown(run, symmetry):
        return _listed(symmetric, symmetry)
    run.advance()
    return section.vectors(run.cone.rays)


def _best_order(section: Section, run: Insertion) -> Insertion:
    """If most of the work is ahead, see which order of the cuts gets furthest for the same work."""
    if run.work_ahead < tuning.REORDERING_RATIO * run.cone.work or run.cone.is_mostly_simple:
        return run
    runs = [run]
    for keys in (section.given[:, ::-1], -np.abs(section.given)):
        with suppress(TooManyRows):
            other = Insertion(section.normals[row_order(keys)])
            other.advance(run.cone.work)
            runs.append(other)
    return min(runs, key=lambda each: (each.cuts_left, len(each.cone.rays)))


def work_by_orbits(run: Insertion, symmetry: Symmetry) -> float:
    """A guess. Under a small group, an orbit on most facets may cost as much as the whole cone."""
    order = symmetry.group.order
    caution = min(max(1, tuning.LARGE_GROUP / order), tuning.MOST_CAUTION)
    return tuning.WORK_OF_A_CLASS * caution * (tuning.FEWEST_CLASSES + len(run.cone.rays) / order)


def is_outgrown(run: Insertion, symmetry: Symmetry, most_work: float = inf) -> bool:
    """Go on with the cuts until orbits look cheaper than those that are left: True then."""
    with suppress(TooManyRows):
        while run.work_ahead < work_by_orbits(run, symmetry):
            if run.cone.work > most_work or run.advance(run.cone.work):
                return False
    return True


def classes_of(section: Section, symmetry: Symmetry, journal: Journal | None = None) -> Classes:
    """For a section with an interior."""
    if (interior := section.interior()) is None:
        raise InternalError("a cone that is to be decomposed has no interior")
    return ray_classes(symmetry, section.heights, interior, _edges, journal)


def symmetry_of(section: Section) -> Symmetry | None:
    return suggested_symmetry(LinearMaps(section.normals), section.heights)


def _listed(section: Section, symmetry: Symmetry, journal: Journal | None = None) -> Matrix:
    classes = classes_of(section, symmetry, journal)
    return section.vectors(symmetry.members(classes.representatives(), classes.total))


def _edges(normals: Matrix, heights: Sequence[int] | None) -> Matrix:
    given = np.column_stack(
        [integer_matrix([[-h] for h in heights or [0] * len(normals)], 1), normals]
    )
    return rays_of(Section(normals, np.eye(normals.shape[1], dtype=np.int64), given))
