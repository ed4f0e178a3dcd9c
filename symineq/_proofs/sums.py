"""Weights that add products of comparisons up to a contradiction."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpq

from symineq._linalg.algebra import null_space
from symineq._linalg.rows import Rational, Relation, Row, holds, whole_numbers
from symineq._lp.feasibility import find_point
from symineq._model.linear import scaled
from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import Comparison, MonomialColumns, Poly, product
from symineq._proofs.steps import Lemma, Step, axiom, denial
from symineq.errors import InternalError

Product = tuple[int, ...]
"""Literals, which stand for their slacks, and terms. Terms need an equation, or come in pairs."""


def contradiction(nodes: Nodes, products: Sequence[Product]) -> Step | None:
    """The step that adds some of them up to something false, if there is one."""
    comparisons = [_multiplied(nodes, factors) for factors in products]
    columns = MonomialColumns()
    rows = [columns.row(comparison) for comparison in comparisons]
    weights = _only_sum(rows, len(columns.monomials)) or find_point(rows).conflict
    if not weights:
        return None
    sizes = [
        weight * whole_numbers(comparisons[k].slack.values())[1] for k, weight in weights.items()
    ]
    summands = list(zip(whole_numbers(sizes)[0], [products[k] for k in weights], strict=True))
    literals = [k for _, factors in summands for k in factors if k not in nodes.values]
    return Step(denial(dict.fromkeys(literals)), {"sum": summands})


def conflict(nodes: Nodes, products: Sequence[Product]) -> Lemma:
    """For products that are known to add up to something false."""
    literals = [k for factors in products for k in factors if k not in nodes.values]
    return Lemma(denial(dict.fromkeys(literals)), partial(_required, nodes, products))


def farkas(nodes: Nodes, literals: Sequence[int]) -> Lemma:
    return conflict(nodes, [(literal,) for literal in literals])


def consequence(
    nodes: Nodes, literal: int, products: Callable[[int], list[Product]]
) -> list[Lemma]:
    """Lemmas that give a comparison: each inequality that denies it conflicts in `products`."""
    if nodes.comparison(literal).relation != "==":
        return [conflict(nodes, products(-literal))]
    sides = trichotomy(nodes, literal)
    return [sides, *[conflict(nodes, products(side)) for side in sides.clause[1:]]]


def implied(nodes: Nodes, literal: int, products: Sequence[Product]) -> list[Lemma]:
    """Lemmas that give a comparison as a sum of the products."""
    return consequence(nodes, literal, lambda denied: [*products, (denied,)])


def linear_consequence(nodes: Nodes, literal: int, premises: Sequence[int]) -> list[Lemma]:
    return [] if literal in premises else implied(nodes, literal, [(k,) for k in premises])


def trichotomy(nodes: Nodes, equation: int) -> Lemma:
    slack, _ = nodes.comparison(equation)
    return axiom(equation, [equation, *[nodes.atom(scaled(slack, s), "<") for s in (1, -1)]])


def _required(nodes: Nodes, products: Sequence[Product]) -> Step:
    if (step := contradiction(nodes, products)) is None:
        raise InternalError("the rows of a lemma do not add up to a contradiction")
    return step


def _multiplied(nodes: Nodes, factors: Product) -> Comparison:
    values: list[Poly] = []
    relations: set[Relation] = set()
    for factor in factors:
        value, relation = (
            Comparison(nodes.values[factor], "<=")
            if factor in nodes.values
            else nodes.comparison(factor)
        )
        values.append(value)
        relations.add(relation)
    return Comparison(
        product(values), "==" if "==" in relations else "<=" if "<=" in relations else "<"
    )


def _only_sum(rows: Sequence[Row], width: int) -> dict[int, fmpq] | None:
    """Most lemmas have just one way to cancel their terms, which needs no linear program."""
    if not width or not 1 < len(rows) <= min(width + 1, 100):
        return None
    matrix = [[0] * len(rows) for _ in range(width)]
    for index, row in enumerate(rows):
        for column, value in row.terms:
            matrix[column][index] = value
    if len(basis := null_space(matrix, len(rows))) != 1:
        return None
    for sign in (1, -1):
        used = [(k, sign * weight) for k, weight in enumerate(basis[0]) if weight]
        bound: Rational = sum(weight * rows[k].bound for k, weight in used)
        is_allowed = all(weight > 0 or rows[k].is_equation for k, weight in used)
        if is_allowed and not holds(
            bound, "<" if any(rows[k].is_strict for k, _ in used) else "<="
        ):
            return {k: fmpq(weight) for k, weight in used}
    return None
