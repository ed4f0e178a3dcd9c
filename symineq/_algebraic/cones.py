"""Linear algebra and the double description method over a number field."""

from collections.abc import Sequence

from symineq._algebraic.field import Algebraic, NumberField
from symineq._runtime.limits import checkpoint, count_rows, report

Vector = tuple[Algebraic, ...]


def dot(first: Vector, second: Vector) -> Algebraic:
    products = [a * b for a, b in zip(first, second, strict=True) if a and b]
    return sum(products, first[0] * 0)


def eliminated(vector: Vector, other: Vector, factor: Algebraic) -> Vector:
    """``vector - factor * other``."""
    if not factor:
        return vector
    return tuple(a - factor * b if b else a for a, b in zip(vector, other, strict=True))


def echelon(vectors: Sequence[Vector]) -> dict[int, Vector]:
    """A reduced echelon basis of their span, keyed by each vector's last nonzero position."""
    basis: dict[int, Vector] = {}
    for vector in vectors:
        checkpoint()
        vector = reduced(vector, basis)
        if (end := max((k for k, value in enumerate(vector) if value), default=None)) is not None:
            inverse = vector[end] ** -1
            unit = tuple(value * inverse for value in vector)
            basis = {k: eliminated(other, unit, other[end]) for k, other in basis.items()}
            basis[end] = unit
    return dict(sorted(basis.items()))


def reduced(vector: Vector, basis: dict[int, Vector]) -> Vector:
    for end, other in basis.items():
        vector = eliminated(vector, other, vector[end])
    return vector


def normalised(vector: Vector) -> Vector:
    """The positive multiple whose first entry other than 0 is 1 or -1."""
    inverse = abs(next(filter(None, vector))) ** -1
    return tuple(value * inverse for value in vector)


def extreme_rays(
    field: NumberField, inequalities: Sequence[Vector], equations: Sequence[Vector], width: int
) -> tuple[list[Vector], list[Vector]]:
    """``(rays, lines)`` of the cone ``{y: inequalities @ y <= 0, equations @ y = 0}``.

    It starts from the whole space. Each ray carries the set of cuts that it lies on, as bits.
    """
    lines = [tuple(field.number(int(j == k)) for j in range(width)) for k in range(width)]
    rays: list[tuple[Vector, int]] = []
    cuts = [*equations, *inequalities]
    for done, normal in enumerate(cuts):
        report("double description", done, len(cuts), len(rays))
        crossing = next((line for line in lines if dot(normal, line)), None)
        if crossing is None:
            rays = _cut(rays, normal, 1 << done, width - len(lines) - 2)
            continue
        # Adding multiples of a line that crosses the cut moves every other generator onto the cut.
        # Of the line itself, the half that satisfies an inequality remains as a ray.
        lines.remove(crossing)
        inverse = dot(normal, crossing) ** -1
        unit = tuple(value * inverse for value in crossing)
        lines = [eliminated(line, unit, dot(normal, line)) for line in lines]
        rays = [(eliminated(ray, unit, dot(normal, ray)), on | 1 << done) for ray, on in rays]
        if done >= len(equations):
            rays.append((tuple(-value for value in unit), (1 << done) - 1))
    basis = echelon(lines)
    return sorted(normalised(reduced(ray, basis)) for ray, _ in rays), list(basis.values())


def _cut(
    rays: list[tuple[Vector, int]], normal: Vector, bit: int, least: int
) -> list[tuple[Vector, int]]:
    """Two rays are adjacent if they share `least` cuts or more, and no third lies on all those."""
    sides = [(dot(normal, ray), ray, on) for ray, on in rays]
    kept = [(ray, on if excess else on | bit) for excess, ray, on in sides if excess.sign <= 0]
    for excess, outside, first in [side for side in sides if side[0].sign > 0]:
        count_rows(len(kept))
        for slack, inside, second in [side for side in sides if side[0].sign < 0]:
            common = first & second
            if common.bit_count() >= least and sum(common & on == common for _, on in rays) == 2:
                kept.append((normalised(eliminated(outside, inside, excess / slack)), common | bit))
    return kept
