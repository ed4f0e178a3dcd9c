"""The tableau against a dense dictionary of fractions."""

from fractions import Fraction
from math import gcd
from random import Random

import pytest

from symineq._lp.tableau import Tableau

WIDTH = 5


def as_fractions(tableau):
    return {
        basic: {v: Fraction(value, tableau.denominators[basic]) for v, value in row.items()}
        for basic, row in tableau.rows.items()
    }


def expanded(form, dictionary):
    """The form with each basic variable replaced by its row."""
    total = {}
    for variable, weight in form.items():
        for other, value in dictionary.get(variable, {variable: 1}).items():
            total[other] = total.get(other, 0) + weight * value
    return {variable: value for variable, value in total.items() if value}


def pivoted(dictionary, leaving, entering):
    row = dictionary[leaving]
    solved = {v: -value / row[entering] for v, value in row.items() if v != entering}
    new = {entering: solved | {leaving: 1 / row[entering]}}
    return {v: expanded(form, new) for v, form in dictionary.items() if v != leaving} | new


@pytest.mark.parametrize("size", [2, 10**20])
@pytest.mark.parametrize("seed", range(10))
def test_definitions_pivots_and_removals(seed, size):
    random, tableau, expected = Random(seed), Tableau(), {}
    variables, pivots = list(range(WIDTH)), 0
    for new in range(WIDTH, 60):
        entries = [(basic, variable) for basic, row in expected.items() for variable in row]
        if len(expected) > 6:
            basic = random.choice(list(expected))
            tableau.remove(basic)
            variables.remove(basic)
            del expected[basic]
        elif entries and random.random() < 0.7:
            leaving, entering = random.choice(entries)
            tableau.pivot(leaving, entering)
            expected, pivots = pivoted(expected, leaving, entering), pivots + 1
        else:
            chosen, denominator = random.sample(variables, 3), random.randint(1, 4)
            terms = [(v, random.choice([1, -1]) * random.randint(1, size)) for v in chosen]
            tableau.define(new, terms, denominator)
            expected[new] = expanded({v: Fraction(n, denominator) for v, n in terms}, expected)
            variables.append(new)
        assert as_fractions(tableau) == expected
        assert all(denominator > 0 for denominator in tableau.denominators.values())
        for variable in variables:
            assert set(tableau.users(variable)) == {b for b in expected if variable in expected[b]}
            for basic, row in expected.items():
                assert Fraction(str(tableau.entry(basic, variable))) == row.get(variable, 0)
    assert tableau.pivots == pivots > 0


def test_numbers_do_not_grow_from_pivoting_there_and_back():
    tableau = Tableau()
    tableau.define(2, [(0, 6), (1, -35)])
    tableau.define(3, [(0, 10), (1, 21)])
    for _ in range(5):
        for leaving, entering in [(2, 0), (3, 1), (0, 2), (1, 3)]:
            tableau.pivot(leaving, entering)
            assert all(
                gcd(tableau.denominators[b], *r.values()) == 1 for b, r in tableau.rows.items()
            )
    assert tableau.rows == {2: {0: 6, 1: -35}, 3: {0: 10, 1: 21}}
