"""Seeded polytopes, and their facets and symmetries by brute force."""

from itertools import combinations, permutations, product

from flint import fmpz_mat


def symmetric_points(random, width, most=12):
    """A full-dimensional union of orbits of a random group of signed permutations."""
    while True:
        moves = [
            (random.sample(range(width), width), random.choices([1, 1, -1], k=width))
            for _ in range(random.randint(1, 2))
        ]
        points = [tuple(random.choices(range(-2, 3), k=width)) for _ in range(random.randint(1, 3))]
        for point, (order, signs) in ((p, move) for p in points for move in moves):
            image = tuple(sign * point[k] for k, sign in zip(order, signs, strict=True))
            if image not in points:
                points.append(image)
        points = sorted(set(points))
        if len(points) <= most and fmpz_mat([[1, *p] for p in points]).rank() == width + 1:
            return points


def skewed(random, points, extra=0):
    """The image under a random affine map with no kernel, in `extra` more coordinates."""
    width = len(points[0])
    while True:
        rows = [random.choices(range(-3, 4), k=width) for _ in range(width + extra)]
        if fmpz_mat(rows).rank() == width:
            break
    shifts = random.choices(range(-5, 6), k=len(rows))
    return [
        tuple(_dot(row, point) + shift for row, shift in zip(rows, shifts, strict=True))
        for point in points
    ]


def cut_points(nodes):
    sides = [(0, *rest) for rest in product((0, 1), repeat=nodes - 1)]
    return [tuple(s[i] ^ s[j] for i, j in combinations(range(nodes), 2)) for s in sides]


def facets(points):
    """For a full-dimensional polytope, the set of the positions of the points on each facet."""
    lifted, found = [[1, *point] for point in points], set()
    matrix = fmpz_mat(lifted)
    for rows in combinations(lifted, len(points[0])):
        kernel, nullity = fmpz_mat(list(rows)).nullspace()
        if nullity == 1:
            values = (matrix * kernel).transpose().tolist()[0]
            if min(values) >= 0 or max(values) <= 0:
                found.add(frozenset(k for k, value in enumerate(values) if not value))
    return found


def vertices(points):
    sets = facets(points)
    everything = frozenset(range(len(points)))
    faces = [everything.intersection(*[s for s in sets if k in s]) for k in range(len(points))]
    return [point for point, face in zip(points, faces, strict=True) if len(face) == 1]


def symmetries(points):
    """The permutations of a polytope's vertices that affine maps bring about."""
    lifted = [(1, *point) for point in points]
    basis = next(b for b in combinations(lifted, len(lifted[0])) if fmpz_mat(list(b)).det())
    coordinates, scale = (fmpz_mat(lifted) * fmpz_mat(list(basis)).inv()).numer_denom()
    place = {tuple(scale * value for value in point): k for k, point in enumerate(lifted)}
    for images in permutations(lifted, len(basis)):
        moved = [place.get(tuple(row)) for row in (coordinates * fmpz_mat(list(images))).tolist()]
        if set(moved) == set(range(len(points))):
            yield moved


def orbits(sets, group):
    return {frozenset(frozenset(p[k] for k in members) for p in group) for members in sets}


def _dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))
