"""From conditions on one to three symbols to a `Scene`."""

from collections.abc import Sequence

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import Boolean

from symineq._display.plots.lattice import lattice_shape
from symineq._display.plots.polytopes import shape_of
from symineq._display.plots.scene import Scene
from symineq._display.plots.signs import Cubes, Factors
from symineq._display.plots.window import rational, read_limits, window_around
from symineq._display.text import CAPTION
from symineq._linalg.generators import Vector
from symineq._linalg.rows import Row, integer_row
from symineq._lp.feasibility import is_feasible
from symineq._polyhedra.conversion import generators_of
from symineq._runtime.limits import count_rows
from symineq._sympy.forms import from_relational
from symineq.errors import InputError


def require_drawable(symbols: Sequence[sp.Expr]) -> None:
    if not 1 <= len(symbols) <= 3:
        raise InputError(
            f"a picture has one to three axes, and there are {len(symbols)} symbols "
            f"{CAPTION.vector(symbols)}: name those to draw, or substitute for the others"
        )
    if len({bool(symbol.is_integer) for symbol in symbols}) > 1:
        raise InputError("a picture can show integer symbols or real ones, but not both together")


def scene_of(conditions: Sequence[Boolean], symbols: Sequence[sp.Expr], limits: object) -> Scene:
    """A shape for each condition, which is made of relations by `And` and `Or`."""
    spans = read_limits(limits, symbols)
    axes, regions = list(symbols), [_cubes(condition) for condition in conditions]
    is_lattice = bool(symbols[0].is_integer)
    if len(symbols) == 1:
        axes.append(sp.Dummy())
        spans[1] = fmpq(-1), fmpq(1)
        regions = [[[*cube, sp.Eq(axes[1], 0)] for cube in cubes] for cubes in regions]
    relations = list(dict.fromkeys(r for cubes in regions for cube in cubes for r in cube))
    rows = {relation: _row(relation, axes) for relation in relations}
    unions = [_polyhedra(cubes, rows) for cubes in regions]
    landmarks: list[Vector] = []
    rays: list[Vector] = []
    for polyhedron in [polyhedron for union in unions for polyhedron in union]:
        found = generators_of(polyhedron, len(axes))
        landmarks += found.vertices
        rays += [*found.rays, *found.lines, *[tuple(-v for v in line) for line in found.lines]]
    is_empty = not landmarks
    if is_lattice:
        window = window_around(landmarks, rays, len(axes), spans)
        shapes = [lattice_shape(cubes, symbols, window) for cubes in regions]
        for shape, union in zip(shapes, unions, strict=True):
            shape.is_cut = shape_of(union, window, union).is_cut
    elif is_empty or None not in rows.values():
        window = window_around(landmarks, rays, len(axes), spans)
        whole = [rows for union in unions for rows in union]
        shapes = [shape_of(union, window, whole) for union in unions]
    elif len(axes) == 2:
        # contourpy comes with matplotlib.
        from symineq._display.plots.curves import curved_shapes

        factors = Factors(relations, axes)
        corners = factors.landmarks()
        landmarks += [tuple(rational(float(value)) for value in corner) for corner in corners]
        # With so little known of the curves, the origin is the best guess of where they bend.
        landmarks += [(0, 0)] if len(corners) < 2 else []
        window = window_around(landmarks, rays, 2, spans)
        shapes = curved_shapes(regions, factors, corners, window)
    else:
        curved = next(relation for relation, row in rows.items() if row is None)
        raise InputError(f"{curved} is not linear, and curves cannot be drawn on three axes")
    if all(shape.is_blank for shape in shapes):
        note = "empty: there is no solution" if is_empty else "no solution within the frame"
    else:
        note = "continues beyond the frame" if any(shape.is_cut for shape in shapes) else ""
    floats = [(float(low), float(high)) for low, high in window]
    return Scene(list(map(CAPTION.math, symbols)), floats, shapes, note, is_lattice)


def _cubes(condition: Boolean) -> list[list[sp.Rel]]:
    if isinstance(condition, sp.Or) or condition is sp.false:
        return [cube for part in condition.args for cube in _cubes(part)]
    if isinstance(condition, sp.And) or condition is sp.true:
        cubes: list[list[sp.Rel]] = [[]]
        for choices in map(_cubes, condition.args):
            count_rows(len(cubes) * len(choices))
            cubes = [cube + choice for cube in cubes for choice in choices]
        return cubes
    if not condition.is_Relational:
        raise InputError(f"{condition} is a truth value, so it has no axis: substitute for it")
    return [[condition]]


def _row(relation: sp.Rel, axes: list[sp.Expr]) -> Row | None:
    """None if it is not linear. `Ne` gives the equation that it denies."""
    terms, bound, sign = from_relational(relation)
    coefficients = dict.fromkeys(range(len(axes)), fmpq(0))
    for term, value in terms.items():
        constant, rest = term.as_independent(*axes, as_Add=False)
        if not constant.is_number or (rest != 1 and rest not in axes):
            return None
        if rest == 1:
            bound -= value * rational(constant)
        else:
            coefficients[axes.index(rest)] += value * rational(constant)
    return integer_row(coefficients, bound, sign)[0]


def _polyhedra(cubes: Cubes, rows: dict[sp.Rel, Row | None]) -> list[list[Row]]:
    """The pieces that are not empty. Without the nonlinear relations, they contain the region."""
    found: list[list[Row]] = []
    for cube in cubes:
        linear = [(row, r.rel_op == "!=") for r in cube if (row := rows[r]) is not None]
        pieces = [[row for row, is_denied in linear if not is_denied]]
        for plane in [row for row, is_denied in linear if is_denied]:
            halves = [[*piece, side] for piece in pieces for side in plane.violations()]
            pieces = list(filter(is_feasible, halves))
        found += filter(is_feasible, pieces)
    return found
