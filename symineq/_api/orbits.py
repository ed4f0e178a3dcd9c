"""Facets and vertices up to symmetry."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from flint import fmpq

from symineq._api.arguments import encode_whole, require_closed
from symineq._api.checkpoints import journal_of
from symineq._api.files import FilePath
from symineq._api.representations import Hull, given_generators
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Row
from symineq._model.encoding import Encoding
from symineq._results.system import Constraints, read_statement
from symineq._runtime.limits import ProgressOption, limited
from symineq._runtime.parallel import parallel
from symineq._sympy.expressions import relational_of, unit_scaled
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import Symbols
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._polyhedra.orbits import VectorOrbit


class Orbit(NamedTuple):
    """All the images of one facet, vertex or ray under the affine symmetries of a polyhedron.

    Attributes
    ----------
    representative : Relational, or tuple of numbers
        A simple member: a facet's inequality, or the coordinates of a vertex or a ray.
    size : int
        The number of members.
    """

    representative: Any
    size: int


def facet_orbits(
    constraints: Constraints | None = None,
    onto: Symbols | None = None,
    *,
    points: Any = None,
    symbols: Symbols | None = None,
    checkpoint: FilePath | None = None,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
) -> tuple[Orbit, ...]:
    """The facets of a closed polyhedron, one of each class under all its affine symmetries.

    Parameters
    ----------
    constraints, onto
        The polyhedron, or its projection onto these symbols.
    points, symbols
        Instead of those: the polytope with these points, in these coordinates (``x1, x2, ...``).
    checkpoint
        A file that keeps the orbits found so far. The same call resumes from it.

    Examples
    --------
    >>> for orbit in facet_orbits(points=[(0, 0), (4, 0), (1, 1), (3, 1)]):
    ...     print(orbit.size, "like", orbit.representative)
    1 like x2 >= 0
    1 like x2 <= 1
    2 like x2 <= x1
    """
    with limited(timeout, max_rows, progress), parallel(workers, executor):
        if (constraints is None) == (points is None):
            raise InputError("give either constraints or points, but not both")
        if constraints is None:
            if onto is not None:
                raise InputError(
                    "`onto` goes with constraints only. To project `points`, leave out the "
                    "coordinates that you do not want"
                )
            generators, columns = given_generators(points, (), (), symbols)
            return orbits_of_hull(generators, columns, checkpoint)
        if symbols is not None:
            raise InputError(
                "`symbols` names the coordinates of `points`, so leave it out when you give "
                "constraints"
            )
        if isinstance(constraints, Hull) and constraints._matrices and onto is None:
            generators = Generators(*map(list, constraints._generators))  # type: ignore[arg-type]
            return orbits_of_hull(generators, constraints.symbols, checkpoint)
        return _orbits_of_projection(constraints, onto, checkpoint)


def vertex_orbits(
    constraints: Constraints,
    *,
    rays: bool = False,
    checkpoint: FilePath | None = None,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
) -> tuple[Orbit, ...]:
    """The vertices of a closed polyhedron, one of each class under all its affine symmetries.

    Parameters
    ----------
    rays
        Give the classes of its extreme rays instead.
    checkpoint
        A file that keeps the orbits found so far. The same call resumes from it.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> vertex_orbits([x >= 0, y >= 0, x <= 1, y <= 2])
    (Orbit(representative=(0, 0), size=4),)
    >>> vertex_orbits([x >= 0, y >= 0, x + y >= 1], rays=True)
    (Orbit(representative=(1, 0), size=2),)
    """
    with limited(timeout, max_rows, progress), parallel(workers, executor):
        return generator_orbits(constraints, checkpoint)[bool(rays)]


def generator_orbits(
    constraints: Constraints, checkpoint: FilePath | None
) -> tuple[tuple[Orbit, ...], tuple[Orbit, ...]]:
    """Those of the vertices, and those of the rays."""
    from symineq._polyhedra.conversion import cone_of_points
    from symineq._polyhedra.orbits import AffineCone

    statement = read_statement(constraints).in_space()
    require_closed(statement)
    encoding = encode_whole(statement)
    rows, width = encoding.rows, len(encoding.columns)
    journal = journal_of(checkpoint, rows=rows, width=width)
    found = AffineCone(cone_of_points(rows, range(width)), True, journal)
    groups: tuple[list[Orbit], list[Orbit]] = [], []
    for (height, *rest), size in found.ray_orbits():
        coordinates = tuple(to_sympy(fmpq(value, height or 1)) for value in rest)
        groups[not height].append(Orbit(coordinates, size))
    return tuple(groups[0]), tuple(groups[1])


def orbits_of_hull(
    generators: Generators, symbols: Sequence[sp.Expr], checkpoint: FilePath | None
) -> tuple[Orbit, ...]:
    from symineq._polyhedra.conversion import cone_of_rows
    from symineq._polyhedra.orbits import AffineCone

    for value in (value for group in generators for vector in group for value in vector):
        if isinstance(value, sp.Expr):
            raise InputError(f"a coordinate is {value}, but this call takes rational numbers only")
    journal = journal_of(checkpoint, generators=generators, width=len(symbols))
    if not generators.vertices:
        return ()
    cone = AffineCone(cone_of_rows(generators, len(symbols)), False, journal)
    return _facets(cone.ray_orbits(), symbols)


def _orbits_of_projection(
    constraints: Constraints, onto: Symbols | None, checkpoint: FilePath | None
) -> tuple[Orbit, ...]:
    """From the images of the generators, if those are few. Otherwise every facet is found first."""
    from symineq._polyhedra.conversion import cone_of_points
    from symineq._polyhedra.derivation import Derivation
    from symineq._polyhedra.fourier.rounds import Plan
    from symineq._polyhedra.hull.images import few_images
    from symineq._polyhedra.orbits import AffineCone
    from symineq._polyhedra.project import project

    statement = read_statement(constraints).in_space()
    kept = statement.symbols if onto is None else statement.named(onto, "onto")
    statement = statement.with_symbols(kept)
    require_closed(statement)
    order = tuple(dict.fromkeys([*kept, *statement.symbols]))
    rows = encode_whole(statement._replace(symbols=order)).rows
    if len(kept) < len(order):
        if (images := few_images(rows, len(order), len(kept))) is not None:
            return orbits_of_hull(images, kept, checkpoint)
        derivation, plan = Derivation(rows), Plan(frozenset(range(len(kept), len(order))))
        rows = [node.row for node in project(derivation, derivation.inputs, plan)]
    journal = journal_of(checkpoint, rows=rows, width=len(kept))
    cone = AffineCone(cone_of_points(rows, range(len(kept))), True, journal)
    return _facets(cone.normal_orbits(), kept)


def _facets(orbits: "list[VectorOrbit]", symbols: Sequence[sp.Expr]) -> tuple[Orbit, ...]:
    encoding, found = Encoding((), symbols), []
    for (bound, *normal), size in orbits:
        if terms := tuple((column, value) for column, value in enumerate(normal) if value):
            row, _ = unit_scaled(encoding.linear(Row(terms, bound)))
            found.append(Orbit(relational_of(row), size))
    return tuple(found)
