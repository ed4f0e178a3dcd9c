"""Quantifier elimination, one generalised cube at a time (Monniaux, 2008)."""

from collections.abc import Callable, Iterable, Sequence

from symineq._linalg.rows import Row, columns_of
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project
from symineq._runtime.limits import report
from symineq._smt.circuit import TRUE, Circuit, Gate, LinearAtom
from symineq._smt.dpllt import Search
from symineq._smt.integer.omega import Omega

CubeProjection = Callable[[Sequence[Row], frozenset[int], int], int]
"""From rows, their columns to remove, and the quantified columns as bits: their projection."""


def linear_projection(
    circuit: Circuit, rows: Sequence[Row], targets: frozenset[int], avoided: int = 0
) -> int:
    """The real columns go first, since Fourier's step is exact for them."""
    integers = targets & circuit.integers
    derivation = Derivation(rows)
    derivation.traced = None
    rows = [node.row for node in project(derivation, derivation.inputs, Plan(targets - integers))]
    pieces = Omega(circuit, integers, avoided).pieces(rows) if integers else [rows]
    return circuit.any_of(circuit.all_of(map(circuit.atom, piece)) for piece in pieces)


def exists(
    circuit: Circuit,
    columns: Iterable[int],
    literal: int,
    project_cube: CubeProjection,
    context: int = TRUE,
) -> int:
    """Within `context`, the condition for some values of `columns` to make `literal` true."""
    mask = sum(1 << column for column in set(columns))
    if not circuit.support[abs(literal)] & mask:
        return literal
    node = circuit.nodes[abs(literal)]
    if isinstance(node, Gate) and literal > 0:
        free = [part for part in node.parts if not circuit.support[abs(part)] & mask]
        if free:
            rest = circuit.all_of(part for part in node.parts if part not in free)
            return circuit.all_of(
                [*free, _enumerate(circuit, mask, rest, project_cube, [context, *free])]
            )
    return _enumerate(circuit, mask, literal, project_cube, [context])


def _enumerate(
    circuit: Circuit, mask: int, literal: int, project_cube: CubeProjection, context: list[int]
) -> int:
    """Project a satisfying cube, exclude its projection, and go on until none is left.

    A part of the formula that is free of the columns stays whole, as one member of a cube.
    """

    def is_free(member: int) -> bool:
        return not circuit.support[abs(member)] & mask

    def is_bound(column: int) -> bool:
        return bool(circuit.column_support[column] & mask)

    search = Search(circuit)
    projections: list[int] = []
    excluded: list[int] = []
    while (witness := search.solve([*context, literal, *excluded])) is not None:
        report("projecting cubes", len(projections), len(projections) + 1, len(search.lemmas))
        cube = search.implicant([literal], witness.model, is_free, lambda _: False)
        if search.solve([*context, -literal, *cube]) is None:
            cube = [member for member in cube if member in search.core]
        whole = search.implicant(cube, witness.model, is_free, is_bound)
        rows = [
            circuit.row(member)
            for member in whole
            if not is_free(member) and isinstance(circuit.nodes[abs(member)], LinearAtom)
        ]
        targets = frozenset(filter(is_bound, columns_of(rows)))
        projections.append(
            circuit.all_of([*filter(is_free, whole), project_cube(paired(rows), targets, mask)])
        )
        # With products of symbols as columns, the search cannot see a cube inside its projection.
        excluded += [-projections[-1], -circuit.all_of(whole)]
    return circuit.any_of(projections)


def paired(rows: list[Row]) -> list[Row]:
    """Two opposite rows as one equation."""
    present = set(rows)
    result = []
    for row in rows:
        if row.is_strict or row.opposite("<=") not in present:
            result.append(row)
        elif row.terms[0][1] > 0:
            result.append(row.with_relation("=="))
    return result
