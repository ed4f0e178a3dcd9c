"""Sums of products of things that are not negative."""

from collections import Counter

from symineq.checker._fields import number_of
from symineq.checker._nodes import Comparison, Nodes
from symineq.errors import CertificateError


def sum_of(nodes: Nodes, summands: object, step: str) -> tuple[Comparison, set[int]]:
    """What the sum says, and the literals that it takes for granted.

    A summand is a weight, then factors: a literal stands for its slack, and a name for its term.
    With an equation among them it is zero. Otherwise its weight must be positive and its names
    must pair up into squares, so that it is not negative; and it is positive if every factor is.
    """
    if not isinstance(summands, list) or not all(isinstance(s, list) and s for s in summands):
        raise CertificateError(f"{step} needs a list of summands, each a weight and its factors")
    used: set[int] = set()
    parts, relation = [], "<="
    for text, *factors in summands:
        weight = number_of(text, step)
        terms = nodes.terms([factor for factor in factors if isinstance(factor, str)], step)
        literals = nodes.literals([k for k in factors if not isinstance(k, str)], step)
        comparisons = [nodes.comparison(literal, step) for literal in literals]
        relations = {comparison.relation for comparison in comparisons}
        if "==" not in relations:
            if weight <= 0 or any(count % 2 for count in Counter(terms).values()):
                raise CertificateError(f"{step} has a summand that may be negative")
            if not terms and "<=" not in relations:
                relation = "<"
        values = [*[slack for slack, _ in comparisons], *[nodes.values[k] for k in terms]]
        parts.append((int(weight) if weight.denominator == 1 else weight, values))
        used.update(literals)
    total = nodes.arithmetic.sum((weight, nodes.arithmetic.product(p)) for weight, p in parts)
    return Comparison(total, relation), used


def is_absurd(comparison: Comparison) -> bool:
    """For an inequality: whether it compares two numbers, and wrongly."""
    slack, relation = comparison
    return not any(slack) and (slack[()] < 0 if slack else relation == "<")
