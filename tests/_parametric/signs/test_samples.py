from random import Random

from flint import fmpq

from symineq._parametric.polynomials import Ring
from symineq._parametric.signs.conditions import EACH, VANISHING, sign_of
from symineq._parametric.signs.samples import Samples


def test_signs_by_floats_are_the_exact_ones():
    ring, random = Ring(3), Random(0)
    a, b, c = ring.context.gens()
    raws = [a * b - c, (a - b) ** 7, 10**30 * (a * a - b * c) + 1, a**20 - b, 2**200 * a - b]
    polynomials = [ring.normal(raw)[1] for raw in raws]
    samples = Samples(ring, {})
    samples.spread({}, polynomials)
    for _ in range(100):
        third = fmpq(random.randint(1, 9), 3 * 10 ** random.randint(0, 30))
        samples.add({0: third, 1: third + fmpq(random.randint(-1, 1), 10**13), 2: third})
    for polynomial in polynomials:
        exact = [sign_of(polynomial.sign_at(point)) for point in samples.points]
        for sign in EACH:
            expected = sum(1 << k for k, found in enumerate(exact) if found == sign)
            assert samples.inside({polynomial: sign}) == expected
    assert samples.inside({polynomials[0]: VANISHING}).bit_count() >= 4
