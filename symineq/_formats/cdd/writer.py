"""Documents as cdd and lrs files."""

from collections.abc import Sequence

from symineq._formats.document import Document
from symineq._formats.polyhedra import Polyhedron, numbers_text
from symineq._linalg.rows import Rational
from symineq._model.linear import TRUE

_HOLDER = "a cdd file"


def render_inequalities(document: Document) -> str:
    polyhedron = Polyhedron(document, _HOLDER)
    # lrs needs a row, so the whole space is written as 0 <= 0.
    parts = polyhedron.closed_rows() or [TRUE]
    rows = [[p.bound, *[-value for value in polyhedron.coefficients(p.terms)]] for p in parts]
    linearity = [index for index, part in enumerate(parts) if part.relation == "=="]
    return _text("H", rows, linearity, polyhedron)


def render_generators(document: Document) -> str:
    polyhedron = Polyhedron(document, _HOLDER)
    vertices, rays, lines = polyhedron.generators()
    rows = [[1, *vertex] for vertex in vertices] + [[0, *ray] for ray in [*rays, *lines]]
    return _text("V", rows, range(len(rows) - len(lines), len(rows)), polyhedron)


def _text(
    representation: str,
    rows: Sequence[Sequence[Rational]],
    linearity: Sequence[int],
    polyhedron: Polyhedron,
) -> str:
    document, columns = polyhedron.document, polyhedron.columns
    lines = [*[f"* {name}" for name in polyhedron.legend()], f"{representation}-representation"]
    if linearity:
        lines.append(_index_list("linearity", linearity))
    lines += ["begin", f"{len(rows)} {len(columns) + 1} rational", *map(numbers_text, rows), "end"]
    if document.eliminate:
        lines.append(_index_list("eliminate", [columns[symbol] for symbol in document.eliminate]))
    if document.objective is not None:
        costs, constant = polyhedron.costs(document.objective)
        lines.append(f"{document.sense}imize {numbers_text([constant, *costs])}")
    return "".join(f"{line}\n" for line in lines)


def _index_list(option: str, indices: Sequence[int]) -> str:
    return f"{option} {numbers_text([len(indices), *[index + 1 for index in indices]])}"
