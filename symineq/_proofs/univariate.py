"""Refuting comparisons in one variable, interval by interval.

A polynomial that is positive on a closed interval is, on small enough parts of it, a positive sum
of products of the distances to the ends (Bernstein).
"""

from collections.abc import Sequence

from flint import fmpq

from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import constant
from symineq._proofs.signs import Unproved
from symineq._proofs.steps import Step, proved, refutation
from symineq._proofs.sums import Product, contradiction
from symineq._runtime import tuning


def refute_by_bisection(nodes: Nodes, literals: Sequence[int], term: int) -> Step:
    """For irreducible polynomials, no two of which have a root in common."""
    degree = max(len(m) for literal in literals for m in nodes.comparison(literal).slack)

    def at_most(end: fmpq) -> int:
        return nodes.atom({(term,): -1} | constant(end), "<=")

    steps: list[Step] = []
    pending: list[tuple[fmpq | None, fmpq | None]] = [(None, fmpq(0)), (fmpq(0), None)]
    for _ in range(tuning.MOST_BISECTIONS):
        if not pending:
            return refutation(nodes, literals, [*map(proved, steps)])
        low, high = pending.pop()
        above: Product = () if low is None else (-at_most(low),)
        below: Product = () if high is None else (at_most(high),)
        products = [above * k + below * (degree - k) for k in range(degree + 1)]
        if step := contradiction(nodes, [*[(k,) for k in literals], *filter(None, products)]):
            steps.append(step)
            continue
        if low is not None and high is not None:
            middle = (low + high) / 2
        else:
            middle = 2 * (low or high or fmpq(0)) + (1 if high is None else -1)
        pending += [(low, middle), (middle, high)]
    raise Unproved(literals)
