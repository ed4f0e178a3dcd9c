"""Evidence about rows: a point, or multipliers that add up to a contradiction."""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._linalg.rows import Point, Rational, whole_numbers
from symineq._lp.feasibility import find_point
from symineq._lp.program import Multipliers
from symineq._model.constraints import Label
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._solver.certificates.documents import (
    Document,
    certify,
    constraint_json,
    multipliers_json,
    point_json,
)

UNLABELLED = object()


class WeightedRow(NamedTuple):
    weight: Rational
    row: Linear
    label: Label = UNLABELLED


class Refutation(NamedTuple):
    """The constraints numbered `core` conflict: each of `sums` adds up to a contradiction.

    If it `is_by_cases`, then in each case of the formula all the rows of some sum hold.
    """

    core: Sequence[int]
    certificate: Document
    sums: Sequence[Sequence[WeightedRow]]
    is_by_cases: bool = False


class Conclusion(NamedTuple):
    """A row with the multipliers that give it; for an equation, those of its reverse too."""

    row: Linear
    sums: Sequence[Multipliers]


def feasibility(encoding: Encoding, point: Point) -> Document:
    return certify("feasible", encoding, point=point_json(encoding, point))


def infeasibility(encoding: Encoding, conflict: Multipliers) -> Document:
    weights = encoding.as_written(conflict)
    _, scale = whole_numbers(weights.values())
    whole = {index: weight * scale for index, weight in weights.items()}
    return certify("infeasible", encoding, multipliers=multipliers_json(whole))


def projection(
    encoding: Encoding, eliminated: Sequence[int], conclusions: Sequence[Conclusion]
) -> Document:
    """`eliminated` are columns."""
    entries = [
        constraint_json(encoding, row)
        | {
            key: multipliers_json(w)
            for key, w in zip(("multipliers", "reverse"), sums, strict=False)
        }
        for row, sums in conclusions
    ]
    names = [encoding.names[encoding.columns[column]] for column in eliminated]
    return certify("projection", encoding, eliminated=names, conclusions=entries)


def refuted(encoding: Encoding, conflict: Multipliers) -> Refutation:
    """For rows that conflict: an irreducible core and its certificate."""
    conflict = _irreducible(encoding, conflict)
    summands = [
        WeightedRow(weight, encoding.parts[index], encoding.labels[index])
        for index, weight in encoding.as_written(conflict).items()
    ]
    core = sorted({encoding.owners[index] for index in conflict})
    return Refutation(core, infeasibility(encoding, conflict), [summands])


def _irreducible(encoding: Encoding, conflict: Multipliers) -> Multipliers:
    """The rows of a conflict are irreducible, but a label with several rows may have spare ones."""
    owners = {encoding.owners[index] for index in conflict}
    if all(len(encoding.constraints[owner].parts) == 1 for owner in owners):
        return conflict
    for owner in sorted(owners):
        others = {encoding.owners[index] for index in conflict} - {owner}
        indices = [index for index, other in enumerate(encoding.owners) if other in others]
        point, smaller = find_point([encoding.rows[index] for index in indices])
        if point is None:
            conflict = {indices[position]: weight for position, weight in smaller.items()}
    return conflict
