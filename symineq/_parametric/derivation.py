"""The rows of a case tree, each with the sum that it is."""

from collections.abc import Iterator
from typing import NamedTuple

from symineq._model.formulas import Formula
from symineq._model.linear import Form, Linear, comparison
from symineq._model.terms import Indeterminate
from symineq._parametric.algebra import Quotient
from symineq._parametric.case_tree import leaves
from symineq._parametric.elimination import ParametricElimination
from symineq._parametric.polynomials import MPoly
from symineq._parametric.rows import PolynomialRow, input_weights, quotient_sum
from symineq._parametric.signs import conditions as s
from symineq._polyhedra.derivation import Rule, ancestry, is_implicit_equality


class TreeRow(NamedTuple):
    """`parents` has a weight by row number, where the rows of the input come first."""

    row: Linear
    rule: Rule
    step: int
    variable: Indeterminate | None
    parents: dict[int, Form]


class Path(NamedTuple):
    """A leaf: the numbers of all the rows behind it, and its last rows as sums of the input."""

    condition: Formula
    ancestors: list[int]
    rows: list[Linear]
    multipliers: list[dict[int, Form]]


def derivation_of(work: ParametricElimination) -> tuple[list[TreeRow], list[Path]]:
    algebra, linear = work.algebra, work.linear
    one = algebra.ring.number(1)

    def shown(row: PolynomialRow) -> Linear:
        return comparison(algebra.form(row.raw), row.relation)

    def reversal(known: s.Cube, top: MPoly, bottom: MPoly) -> Quotient:
        """Something that is not negative in the branch, and is at least minus the quotient."""
        signs = work.oracle.signs_of(known, top * bottom)
        if not signs & s.NEGATIVE:
            return one - one, one
        return (top**2 + bottom**2, bottom**2) if signs & s.POSITIVE else (-top, bottom)

    def from_input(row: PolynomialRow, known: s.Cube) -> Iterator[tuple[int, Quotient]]:
        for source, (top, bottom) in input_weights(row, algebra.ring).items():
            node, factor = work.sources[source]
            shares = [(1, (top * factor, bottom))]
            if is_implicit_equality(node):
                # Its inequalities take no negative weight, so its reverse has a sum of its own.
                back = reversal(known, top * factor, bottom)
                shares = [(1, quotient_sum(shares[0][1], back)), (-1, back)]
            for sign, (above, below) in shares:
                weights = linear.encoding.as_written(linear.derivation.multipliers(node, sign))
                yield from ((k, (above * weight, below)) for k, weight in weights.items())

    def multipliers(row: PolynomialRow, known: s.Cube) -> dict[int, Form]:
        totals: dict[int, Quotient] = {}
        for index, quotient in from_input(row, known):
            totals[index] = quotient_sum(totals.get(index, (one - one, one)), quotient)
        return {
            k: algebra.fraction(*totals[k]) for k in sorted(totals) if not totals[k][0].is_zero()
        }

    def derived(row: PolynomialRow) -> TreeRow:
        if row.rule == "input":
            return TreeRow(shown(row), "combination", row.step, None, multipliers(row, {}))
        divisor = one if row.divisor is None else row.divisor
        parents = {numbers[parent]: algebra.fraction(w, divisor) for parent, w in row.parents}
        variable = None if row.variable is None else algebra.leaves[row.variable]
        return TreeRow(shown(row), row.rule, row.step, variable, parents)

    rows = ancestry(row for leaf in leaves(work.tree) for row in leaf.rows)
    numbers = {row: number for number, row in enumerate(rows, len(linear.encoding.rows))}
    paths = []
    for leaf in leaves(work.tree):
        last = [row for row in leaf.rows if row.as_cube(algebra.ring) != {}]
        behind = [numbers[row] for row in ancestry(leaf.rows)]
        condition = algebra.conjunction(leaf.decisions)
        sums = [multipliers(row, leaf.decisions) for row in last]
        paths.append(Path(condition, behind, list(map(shown, last)), sums))
    return list(map(derived, rows)), paths
