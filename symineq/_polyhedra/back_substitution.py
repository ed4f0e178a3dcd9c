"""Back-substitution: each variable bounded by the columns before it."""

from collections.abc import Sequence
from typing import NamedTuple

from symineq._lp.feasibility import implies
from symineq._polyhedra.derivation import Derivation, Node
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project
from symineq._runtime.limits import report


class TriangularForm(NamedTuple):
    """Rows on the parameters, and for each variable the rows in which it is the last column."""

    condition: list[Node]
    bounds: dict[int, list[Node]]


def triangulate(
    derivation: Derivation, nodes: list[Node], variables: Sequence[int]
) -> TriangularForm:
    """From minimal `nodes`, project out `variables`, the last columns, from the last one down.

    A facet that involves a variable is needed given all the earlier rows, since a step along that
    variable crosses it alone. A strict row may be no facet, so those are tested.
    """
    bounds = {}
    for done, variable in enumerate(reversed(variables)):
        report("back-substitution", done, len(variables), len(nodes))
        involves = [bool(node.row.terms) and node.row.terms[-1][0] == variable for node in nodes]
        own = [node for node, involved in zip(nodes, involves, strict=True) if involved]
        rows = [node.row for node in own]
        is_two_sided = len({row.terms[-1][1] > 0 for row in rows}) == 2
        if is_two_sided or any(row.is_strict for row in rows):
            nodes = project(derivation, nodes, Plan(frozenset([variable])))
        else:
            # No sums arise, and the facets that are left stay facets.
            nodes = [node for node, involved in zip(nodes, involves, strict=True) if not involved]
        for row in [row for row in rows if row.is_strict]:
            others = [other for other in rows if other is not row]
            if implies([*[node.row for node in nodes], *others], row):
                rows = others
        needed = set(rows)
        bounds[variable] = [node for node in own if node.row in needed]
    return TriangularForm(nodes, {variable: bounds[variable] for variable in variables})
