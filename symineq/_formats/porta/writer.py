"""Documents as PORTA files."""

from symineq._formats.document import Document
from symineq._formats.numerals import magnitude
from symineq._formats.polyhedra import Polyhedron, numbers_text
from symineq._linalg.rows import to_text
from symineq._lp.feasibility import find_point
from symineq._model.linear import Linear


def render_inequalities(document: Document) -> str:
    polyhedron = _polyhedron(document)
    rows = [_row_text(row, polyhedron) for row in polyhedron.closed_rows()]
    lines = _valid_point(polyhedron)
    if document.eliminate:
        turns = {symbol: turn for turn, symbol in enumerate(document.eliminate, 1)}
        lines += ["ELIMINATION_ORDER", numbers_text(polyhedron.coefficients(turns)), ""]
    return _text([*lines, "INEQUALITIES_SECTION", *_numbered(rows)], polyhedron)


def render_generators(document: Document) -> str:
    polyhedron = _polyhedron(document)
    vertices, rays, lines = polyhedron.generators()
    if not vertices:
        # With no points, PORTA takes the origin to be one.
        raise polyhedron.refusal("the set is empty")
    body = ["CONV_SECTION", *_numbered([numbers_text(vertex) for vertex in vertices])]
    if directions := [*rays, *lines, *[tuple(-value for value in line) for line in lines]]:
        body += ["", "CONE_SECTION", *_numbered([numbers_text(ray) for ray in directions])]
    return _text(body, polyhedron)


def _polyhedron(document: Document) -> Polyhedron:
    polyhedron = Polyhedron(document, "a PORTA file")
    if not polyhedron.columns:
        raise polyhedron.refusal("the system has no symbols")
    return polyhedron


def _valid_point(polyhedron: Polyhedron) -> list[str]:
    """PORTA's ``traf`` needs a solution, unless the origin is one."""
    point = find_point(polyhedron.integer_rows()).point
    if not point:
        return []
    return ["VALID", numbers_text(point.get(index, 0) for index in polyhedron.columns.values()), ""]


def _row_text(row: Linear, polyhedron: Polyhedron) -> str:
    terms = sorted((polyhedron.columns[symbol], value) for symbol, value in row.terms.items())
    left = "".join(
        f"{'-' if value < 0 else '+'}{'' if value in (1, -1) else to_text(magnitude(value))}"
        f"x{column + 1}"
        for column, value in terms
    )
    return f"{left or '+0x1'} {row.relation} {to_text(row.bound)}"


def _numbered(rows: list[str]) -> list[str]:
    return [f"({number:3}) {row}" for number, row in enumerate(rows, 1)]


def _text(body: list[str], polyhedron: Polyhedron) -> str:
    # After END, PORTA reads nothing, whatever the names are.
    lines = [f"DIM = {len(polyhedron.columns)}", "", *body, "", "END"]
    return "".join(f"{line}\n" for line in [*lines, *[f"# {name}" for name in polyhedron.legend()]])
