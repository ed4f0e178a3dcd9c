"""The argument `checkpoint`: a file from which an enumeration by orbits resumes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symineq._api.files import FilePath
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Row, to_text
from symineq._runtime.files import path_name
from symineq._runtime.notices import warn

if TYPE_CHECKING:
    from symineq._polyhedra.symmetry.journal import Journal


def journal_of(
    checkpoint: FilePath | None,
    *,
    width: int,
    rows: Sequence[Row] = (),
    generators: Generators | None = None,
) -> "Journal | None":
    """The checkpoint of the polyhedron with these rows or generators, in whatever order."""
    if checkpoint is None:
        return None
    from symineq._polyhedra.symmetry.journal import Journal

    lines = {
        " ".join([*[f"{k}:{to_text(v)}" for k, v in terms], relation, to_text(bound)])
        for terms, bound, relation in rows
    }
    for kind, vectors in zip(("vertex", "ray", "line"), generators or (), strict=False):
        lines |= {" ".join([kind, *map(to_text, vector)]) for vector in vectors}
    return Journal(path_name(checkpoint, "checkpoint"), "\n".join([str(width), *sorted(lines)]))


def warn_of_no_checkpoint(checkpoint: FilePath | None) -> None:
    if checkpoint is not None:
        warn("`checkpoint` has no effect: irrational coordinates are not enumerated by orbits")
