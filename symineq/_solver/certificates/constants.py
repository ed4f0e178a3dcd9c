"""What a certificate may assume of irrational constants, which are only symbols to the checker."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from flint import fmpq

from symineq._linalg.algebra import null_space
from symineq._linalg.rows import whole_numbers
from symineq._model.linear import Form, Linear, added, comparison, product, scaled
from symineq._model.terms import UNIT, Indeterminate

# Each constant lies between two decimals with this many places.
_PLACES = 12


def facts_about_constants(constants: Sequence[Indeterminate]) -> Iterator[Linear]:
    """Close bounds on each, and equations among the algebraic ones."""
    algebraic = []
    for leaf in constants:
        assert leaf.constant is not None
        arithmetic, radical = leaf.constant
        for sign, end in zip((-1, 1), arithmetic.enclosure({leaf: 1}) or (), strict=False):
            yield Linear(
                {leaf: sign}, fmpq((sign * end * 10**_PLACES).floor() + 1, 10**_PLACES), "<"
            )
        if radical is not None:
            yield comparison(added(product([({leaf: 1}, radical[0])]), {UNIT: -radical[1]}), "==")
        algebraic += [leaf] if arithmetic.in_one_field([{leaf: 1}]) else []
    yield from _relations(algebraic)


def _relations(leaves: Sequence[Indeterminate]) -> Iterator[Linear]:
    """Each product of two, and each one's least power, that is a sum of simpler such terms."""
    constant = leaves[0].constant if leaves else None
    found = constant and constant.arithmetic.in_one_field([{leaf: 1} for leaf in leaves])
    if not found:
        return
    field, numbers = found
    monomials = [(), *[(k,) for k in range(len(leaves))]]
    monomials += combinations_with_replacement(range(len(leaves)), 2)
    groups = [monomials, *[[(k,) * n for n in range(field.degree + 1)] for k in range(len(leaves))]]
    for group in groups:
        values = [field.number(1) for _ in group]
        for index, monomial in enumerate(group):
            for k in monomial:
                values[index] *= numbers[k]
        matrix = [whole_numbers(v.polynomial[j] for v in values)[0] for j in range(field.degree)]
        forms: list[Form] = [product(({leaves[k]: 1}, 1) for k in monomial) for monomial in group]
        relations = null_space(matrix, len(group))
        for weights in relations if group is monomials else relations[:1]:
            yield comparison(added(*map(scaled, forms, weights)), "==")
