"""A colouring that every symmetry of a cone preserves, for normals with no natural length.

With s the slacks at a ray, let ``M[i, j]`` be the sum of ``s[i] / s[j]`` over all rays with
``s[j] > 0``. It does not depend on how rays are scaled, and ``M[i, j] * M[j, i]`` does not depend
on how normals are. A known group gives M from one ray of each orbit. All is done modulo a prime.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import count

import numpy as np
from flint import fmpz, nmod_mat

from symineq._linalg.dense import Matrix, chunks, product, row_divisors
from symineq._polyhedra.symmetry.action import Symmetry
from symineq._polyhedra.symmetry.colours import Colours
from symineq._runtime.limits import checkpoint


class _VanishingDenominator(Exception):
    pass


def invariant_colours(
    known: Symmetry, rays: Matrix, sizes: Sequence[int], heights: Sequence[int] | None
) -> Colours:
    """`rays` has one of each orbit of the `known` group, and `sizes` the sizes of those orbits."""
    for prime in (p for p in count((1 << 61) - 1, -2) if fmpz(p).is_prime()):
        with suppress(_VanishingDenominator):
            return _colours(known, rays, sizes, heights, prime)
    raise AssertionError


def _colours(
    known: Symmetry, rays: Matrix, sizes: Sequence[int], heights: Sequence[int] | None, prime: int
) -> Colours:
    """If a symmetry takes two normals to u and v times others, their entry is ``v / u`` as large.

    So on an orbit of pairs M is known up to one factor, which a weighted sum over that orbit gives.
    That sum is the same for all the rays of one orbit.
    """

    @cache
    def inverse(value: int) -> int:
        if value and not value % prime:
            raise _VanishingDenominator
        return pow(value, -1, prime) if value else 0

    normals, degree = known.normals, known.group.degree
    total = nmod_mat(degree, degree, prime)
    for part in chunks(len(rays), degree):
        slacks = product(rays[part], -normals.T).tolist()
        weighted = [[size * s for s in row] for size, row in zip(sizes[part], slacks, strict=True)]
        reciprocals = [list(map(inverse, row)) for row in slacks]
        total += nmod_mat(weighted, prime).transpose() * nmod_mat(reciprocals, prime)
    sums, moves, lengths = total.tolist(), [], row_divisors(normals).tolist()
    for generator, matrix in zip(known.group.generators, known.matrices, strict=True):
        images = zip(row_divisors(product(normals, matrix)).tolist(), generator, strict=True)
        factors = [new * inverse(lengths[k]) % prime or prime for new, k in images]
        moves.append((generator.tolist(), factors, list(map(inverse, factors))))
    entries = np.full((degree, degree), -1, dtype=object)
    for start in np.ndindex(degree, degree):
        if entries[start] >= 0:
            continue
        checkpoint()
        # For each pair of the orbit: its entry over that of `start`, and the reciprocal of that.
        ratios, orbit = {start: (1, 1)}, [start]
        for i, j in orbit:
            ratio, back = ratios[i, j]
            for image, up, down in moves:
                if (pair := (image[i], image[j])) not in ratios:
                    ratios[pair] = ratio * up[j] * down[i] % prime, back * up[i] * down[j] % prime
                    orbit.append(pair)
        first = sum(int(sums[i][j]) * ratios[i, j][1] for i, j in orbit) * inverse(len(orbit))
        for pair in orbit:
            entries[pair] = first * ratios[pair][0] % prime
    colours = entries * entries.T
    if heights is not None:
        above, below = (np.array(h, dtype=object) for h in (heights, list(map(inverse, heights))))
        colours += entries * above * below[:, None]
    return (colours % prime).astype(np.int64)
