"""The feasibility condition of a conjunction, and its nested ranges case by case."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.query import Query
from symineq._parametric.algebra import Algebra
from symineq._parametric.elimination import LinearPass, Options, ParametricElimination
from symineq._results.ranges import Range, SolutionCase
from symineq._sympy.expressions import all_of, any_of


class NestedBounds(NamedTuple):
    condition: Boolean
    cases: tuple[SolutionCase, ...]
    assumed: Boolean = sp.true


Triangles = NestedBounds  # The name in pickles of release 0.1.0.


def conjunctive_triangles(
    question: Query, shown: Sequence[sp.Expr], generic: bool = False
) -> NestedBounds:
    """Ranges for the variables in `shown`, once the others are eliminated."""
    options = Options(generic=generic)
    linear = LinearPass(question, options, shown)
    if not question.is_linear:
        work = ParametricElimination(question, linear, options, shown)
        cases = tuple(work.solution_cases())
        conditions = [case.condition for case in cases]
        if len(cases) > 1:
            conditions = [work.algebra.conjunction(cube) for cube in work.cubes]
        return NestedBounds(any_of(conditions), cases, work.algebra.conjunction(work.assumed))
    encoding = linear.encoding
    condition = all_of(Algebra.comparison(encoding.linear(node.row)) for node in linear.outputs)
    if condition is sp.false:
        return NestedBounds(condition, ())
    ranges = {
        variable: Range._of_rows(variable, map(encoding.linear, rows))
        for variable, rows in zip(shown, linear.bounds.values(), strict=True)
    }
    return NestedBounds(condition, (SolutionCase(condition, ranges),))
