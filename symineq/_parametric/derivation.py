"""The rows of a case tree, each with the sum that it is."""

from collections.abc import Iterator
from typing import NamedTuple

from symineq._model.formulas import Formula
from symineq._model.linear import Form, Linear, comparison
from symineq._model.terms import Indeterminate
from symineq._parametric.algebra import Quotient
from symineq._parametric.case_tree import leaves
from symineq._parametric.elimination import ParametricElimination
from symineq._parametric.rows import PolynomialRow, input_weights, quotient_sum
from symineq._polyhedra.derivation import Rule, ancestry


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

    def from_input(row: PolynomialRow) -> Iterator[tuple[int, Quotient]]:
        for source, (top, bottom) in input_weights(row, algebra.ring).items():
            node, factor = work.sources[source]
            weights = linear.encoding.as_written(linear.derivation.multipliers(node))
            yield from ((k, (top * factor * weight, bottom)) for k, weight in weights.items())

    def multipliers(row: PolynomialRow) -> dict[int, Form]:
        totals: dict[int, Quotient] = {}
        for index, quotient in from_input(row):
            totals[index] = quotient_sum(totals.get(index, (one - one, one)), quotient)
        return {index: algebra.fraction(*totals[index]) for index in sorted(totals)}

    def derived(row: PolynomialRow) -> TreeRow:
        if row.rule == "input":
            return TreeRow(shown(row), "combination", row.step, None, multipliers(row))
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
        paths.append(Path(condition, behind, list(map(shown, last)), list(map(multipliers, last))))
    return list(map(derived, rows)), paths
