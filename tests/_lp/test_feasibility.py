from random import Random

from flint import fmpq

from symineq._linalg.rows import Row
from symineq._lp.feasibility import rounded_interior


def test_a_rounded_interior_point_is_short_and_keeps_half_of_each_slack():
    random = Random(0)
    for _ in range(50):
        point = {column: fmpq(random.getrandbits(900), 3**560) for column in range(3)}
        rows = []
        for _ in range(6):
            terms = tuple((column, random.randint(1, 10**30) - 10**29) for column in point)
            rows.append(Row(terms, int((-Row(terms, 0).slack(point)).floor()) + 2))
        rounded = rounded_interior(rows, point)
        assert all(value.q < 2**110 for value in rounded.values())
        assert all(2 * row.slack(rounded) >= row.slack(point) > 0 for row in rows)
