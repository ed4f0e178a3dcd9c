"""Unions of polyhedra in a window: their faces, edges and corners, found exactly."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from flint import fmpq

from symineq._display.plots.scene import Kind, Mark, Shape
from symineq._display.plots.window import Window
from symineq._linalg.generators import Vector
from symineq._linalg.rows import Rational, Row, evaluate, holds, integer_row
from symineq._lp.feasibility import is_feasible
from symineq._polyhedra.conversion import generators_of
from symineq._runtime.limits import checkpoint

Union = Sequence[Sequence[Row]]


def shape_of(union: Union, window: Window, whole: Union) -> Shape:
    """`whole` is all the regions of the picture: a point that lies in another one is no hole."""
    frame = [
        integer_row({axis: sign}, sign * end)[0]
        for axis, span in enumerate(window)
        for sign, end in zip((-1, 1), span, strict=True)
    ]
    shape = Shape()
    shape.is_cut = any(is_feasible([*rows, side.opposite("<")]) for rows in union for side in frame)
    pieces = [
        (rows, generators_of([*rows, *frame], len(window)).vertices)
        for rows in union
        if is_feasible([*rows, *frame])
    ]
    if len(window) == 2:
        _add_plane(shape, union, [_in_order(vertices) for _, vertices in pieces], frame, whole)
    else:
        for rows, vertices in pieces:
            _add_solid(shape, union, rows, vertices, frame)
    return shape


def _add_plane(
    shape: Shape, union: Union, polygons: list[list[Vector]], frame: list[Row], whole: Union
) -> None:
    """An edge is drawn where the union ends, which leaves out the frame and inner seams."""
    shape.faces += [_mark(polygon) for polygon in polygons if len(polygon) > 2]
    cuts = [row for rows in union for row in rows] if len(union) > 1 else []
    segments = {
        segment
        for polygon in polygons
        for side in _sides(polygon)
        for segment in pairwise(_divided(*side, cuts))
    }
    ends: dict[Vector, set[str]] = {polygon[0]: set() for polygon in polygons if len(polygon) == 1}
    for start, end in sorted(segments):
        checkpoint()
        middle, across = _middle([start, end]), (start[1] - end[1], end[0] - start[0])
        beside = sum(_has(union, middle, (s * across[0], s * across[1])) for s in (1, -1))
        kind = _kind(union, middle)
        is_drawn = beside < 2 if kind == "closed" else beside > 0
        if is_drawn:
            (shape.edges if beside else shape.threads).append(_mark([start, end], kind))
        for corner in (start, end):
            role = (kind if beside else "thread") if is_drawn else "seam"
            ends.setdefault(corner, set()).add(role)
    for corner, roles in sorted(ends.items()):
        kind, is_on_frame = _kind(union, corner), any(not _slack(s, corner) for s in frame)
        if kind == "open":
            needs_marker = bool(roles & {"closed", "thread"}) or roles == {"seam"}
            needs_marker = needs_marker and not _has(whole, corner)
        else:
            needs_marker = not roles or (not is_on_frame and not roles & {"closed", "seam"})
        if needs_marker:
            shape.points.append(_mark([corner], kind))


def _add_solid(
    shape: Shape, union: Union, rows: Sequence[Row], vertices: list[Vector], frame: list[Row]
) -> None:
    touching = {
        row: frozenset(v for v in vertices if not _slack(row, v)) for row in [*frame, *rows]
    }
    own = {touching[row] for row in rows}
    is_flat = frozenset(vertices) in touching.values()
    outlines = [frozenset(vertices)] if is_flat else dict.fromkeys(touching.values())
    sides: dict[tuple[Vector, Vector], int] = {}
    for outline in outlines:
        checkpoint()
        if len(outline) > 2 or is_flat:
            polygon = _in_order(outline)
            if len(polygon) > 2:
                kind = _kind(union, _middle(polygon)) if is_flat or outline in own else "cut"
                shape.faces.append(_mark(polygon, kind))
            sides.update(dict.fromkeys(_sides(polygon), len(polygon)))
    solid_ends: set[Vector] = set()
    for side, corners in sides.items():
        is_cut = corners > 2 and any(
            touching[row].issuperset(side) and touching[row] not in own for row in frame
        )
        kind = "cut" if is_cut else _kind(union, _middle(side))
        (shape.edges if corners > 2 else shape.threads).append(_mark(side, kind))
        solid_ends.update(side if kind == "closed" else ())
    for vertex in vertices:
        kind = _kind(union, vertex)
        if len(vertices) == 1 or (kind == "open" and vertex in solid_ends):
            shape.points.append(_mark([vertex], kind))


def _in_order(corners: Iterable[Vector]) -> list[Vector]:
    """The corners of a convex polygon, going round it: anticlockwise, if it is in the plane."""
    ordered = sorted(corners)
    if len(ordered) < 3:
        return ordered
    first, *between, last = ordered

    def turn(point: Vector) -> Rational:
        u, v = ([p - q for p, q in zip(end, first, strict=True)] for end in (last, point))
        minors = (u[i] * v[j] - u[j] * v[i] for i, j in combinations(range(len(first)), 2))
        return next(filter(None, minors))

    lower, upper = ([p for p in between if sign * turn(p) > 0] for sign in (-1, 1))
    return [first, *lower, last, *reversed(upper)]


def _sides(polygon: list[Vector]) -> list[tuple[Vector, Vector]]:
    pairs = pairwise([*polygon, polygon[0]] if len(polygon) > 2 else polygon)
    return [(min(pair), max(pair)) for pair in pairs]


def _divided(start: Vector, end: Vector, rows: Sequence[Row]) -> list[Vector]:
    """The ends of a segment, with the points between at which the rows cross it."""
    slacks = [(_slack(row, start), _slack(row, end)) for row in rows]
    shares = sorted({near / (near - far) for near, far in slacks if near * far < 0})
    inner = [tuple(p + t * (q - p) for p, q in zip(start, end, strict=True)) for t in shares]
    return [start, *inner, end]


def _has(union: Union, point: Vector, nudge: Vector = ()) -> bool:
    """Whether the union contains the point, moved an infinitesimal step along `nudge`."""
    at, step = (dict(enumerate(map(fmpq, vector))) for vector in (point, nudge))
    return any(
        all(holds(row.slack(at) or -evaluate(row.terms, step), row.relation) for row in rows)
        for rows in union
    )


def _kind(union: Union, point: Vector) -> Kind:
    return "closed" if _has(union, point) else "open"


def _slack(row: Row, point: Vector) -> fmpq:
    return fmpq(row.bound) - sum(value * point[column] for column, value in row.terms)


def _middle(points: Sequence[Vector]) -> Vector:
    return tuple(sum(column, fmpq(0)) / len(points) for column in zip(*points, strict=True))


def _mark(points: Iterable[Vector], kind: Kind = "closed") -> Mark:
    return Mark([tuple(map(float, point)) for point in points], kind)
