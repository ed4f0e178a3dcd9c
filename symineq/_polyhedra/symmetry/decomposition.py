"""Adjacency decomposition: all the orbits of a cone's rays, from the neighbours of one ray in each.

The edges at a ray are the rays of a smaller cone, which only the normals tight there bound. Moving
along an edge leads to a neighbour, and the graph of rays and edges is connected.
"""

from collections.abc import Callable, Sequence

import numpy as np

from symineq._linalg.algebra import null_space
from symineq._linalg.dense import (
    Matrix,
    ProductSigns,
    approximate,
    chunks,
    integer_matrix,
    narrowed,
    on_one_thread,
    primitive_rows,
    product,
)
from symineq._polyhedra.symmetry.action import Symmetry, orbits_among
from symineq._polyhedra.symmetry.classes import Classes, RayClass
from symineq._polyhedra.symmetry.journal import Journal
from symineq._runtime import tuning
from symineq._runtime.limits import report, unreported
from symineq._runtime.parallel import spread

Lengths = Sequence[int] | None
RayFinder = Callable[[Matrix, Lengths], Matrix]
"""Gives all the rays of a pointed cone. It may well use this method again."""


def ray_classes(
    symmetry: Symmetry,
    lengths: Lengths,
    interior: list[int],
    rays_of: RayFinder,
    journal: Journal | None = None,
) -> Classes:
    """For a pointed cone with no normal tight at `interior`.

    Classes with few tight normals have few edges, so they go first, and the last may be spared.
    """
    classes = Classes(symmetry)
    if journal:
        journal.restore(classes)
    if not classes.all:
        classes.add(_first_ray(symmetry.normals, interior))
    while True:
        treated = sum(each.is_treated for each in classes.all)
        if journal:
            journal.save(classes)
        report("treating orbits", treated, len(classes.all), classes.total)
        if not (batch := _next_batch(classes)):
            return classes
        parts = [batch[k :: tuning.TASKS_A_BATCH] for k in range(tuning.TASKS_A_BATCH)]
        tasks = [(classes, part, lengths, rays_of) for part in parts if part]
        for found in spread(_new_classes, tasks):
            for new in found:
                classes.adopt(new)
        for each in batch:
            each.is_treated = True


def _next_batch(classes: Classes) -> list[RayClass]:
    """Some untreated classes with about the fewest tight normals, less any that can be spared."""
    waiting = [each for each in classes.all if not each.is_treated]
    waiting.sort(key=lambda each: (int(each.incidence.sum()), -each.size))
    if len(waiting) < len(classes.all):
        waiting = waiting[: len(waiting) - _spared(classes.symmetry, waiting[::-1])]
    batch = waiting[: tuning.CLASSES_A_BATCH]
    return [c for c in batch if c.incidence.sum() <= tuning.BATCH_SPREAD * batch[0].incidence.sum()]


def _spared(symmetry: Symmetry, waiting: list[RayClass]) -> int:
    """How many of these, from the first, can go untreated.

    The graph of a polytope stays connected without fewer vertices than its dimension (Balinski),
    and without any set of vertices of one facet. So no ray is hidden behind such rays alone.
    """
    rays, shared = 0, np.ones(symmetry.group.degree, dtype=bool)
    for count, each in enumerate(waiting):
        rays, shared = rays + each.size, shared & each.incidence
        if rays >= symmetry.normals.shape[1] - 1 and not symmetry.group.has_orbit_in(shared):
            return count
    return len(waiting)


def _new_classes(
    known: Classes, treated: list[RayClass], lengths: Lengths, rays_of: RayFinder
) -> list[RayClass]:
    """One task: the classes of the neighbours, where they are not among the `known` ones."""
    classes, symmetry = known.copy(), known.symmetry
    with on_one_thread(), unreported():
        for each in treated:
            ray = integer_matrix([each.ray], len(each.ray))
            edges = _edges(symmetry.normals, each, lengths, rays_of)
            # The stabiliser permutes the edges, and alike edges lead to alike neighbours.
            firsts = orbits_among(symmetry.incidences(edges) & each.incidence, each.stabiliser)
            classes.add(_rotated(symmetry.normals, ray, edges[np.unique(firsts)]))
    return classes.all[len(known.all) :]


def _edges(normals: Matrix, at: RayClass, lengths: Lengths, rays_of: RayFinder) -> Matrix:
    """An edge is known up to multiples of the ray, so one of its coordinates is set to zero."""
    column = min((abs(value), k) for k, value in enumerate(at.ray) if value)[1]
    if lengths is not None:
        lengths = [lengths[k] for k in np.flatnonzero(at.incidence).tolist()]
    edges = rays_of(np.delete(normals[at.incidence], column, axis=1), lengths)
    return np.insert(edges, column, 0, axis=1)


def _first_ray(normals: Matrix, point: list[int]) -> Matrix:
    """Move within the least face that contains the point to its boundary, until it is a ray."""
    width = len(point)
    ray = integer_matrix([point], width)
    while len(free := null_space(normals[product(normals, ray.T)[:, 0] == 0].tolist(), width)) > 1:
        directions = integer_matrix(free[:2], width)
        moved = _rotated(normals, ray, directions)
        ray = moved[moved.any(axis=1)][:1]
    return primitive_rows(ray)


def _rotated(normals: Matrix, ray: Matrix, edges: Matrix) -> Matrix:
    """For each edge e, the vector ``e + t * ray`` of the cone with the least t.

    That t is the largest ratio of ``normal . e`` to the normal's slack at the ray. Floats propose
    the normal, and while another is violated, it takes its place, which raises t.
    """
    slacks = -product(normals, ray.T)[:, 0]
    normals, slacks = normals[slacks > 0], slacks[slacks > 0]
    floats = approximate(np.column_stack([normals, slacks]))
    found = [edges[:0]]
    for part in chunks(len(edges), len(normals)):
        with np.errstate(all="ignore"):
            ratios = np.nan_to_num(approximate(edges[part]) @ floats[:, :-1].T / floats[:, -1])
        vectors, chosen = edges[part].astype(object), ratios.argmax(axis=1)
        waiting = np.arange(len(vectors))
        while len(waiting):
            values = (edges[part][waiting].astype(object) * normals[chosen]).sum(axis=1)
            vectors[waiting] = edges[part][waiting] * slacks[chosen, None].astype(object)
            vectors[waiting] += values[:, None] * ray
            is_violated = ProductSigns(normals).signs(narrowed(vectors[waiting])) > 0
            chosen = np.where(is_violated, ratios[waiting], -np.inf).argmax(axis=1)
            goes_on = is_violated.any(axis=1)
            waiting, chosen = waiting[goes_on], chosen[goes_on]
        found.append(primitive_rows(vectors))
    return np.concatenate(found)
