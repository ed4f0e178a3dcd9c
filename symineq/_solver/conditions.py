"""Conditions on real parameters as cubes of the sign oracle, which can shorten them."""

from collections.abc import Sequence

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint, disequalities, rows_of
from symineq._model.linear import Form
from symineq._parametric.algebra import Algebra
from symineq._parametric.signs import conditions as s
from symineq._parametric.tidying import tidy_if_one_cube
from symineq._parametric.two_level import TwoLevel, members_of, minimised, separating
from symineq._runtime.limits import count_rows


def is_polynomial(formulas: Sequence[f.Formula]) -> bool:
    """Whether they are made of rows alone, in terms that have a value everywhere."""
    nodes = f.nodes_of(formulas)
    is_plain = all(isinstance(node, f.Atom | f.And | f.Not) for node in nodes)
    return is_plain and not any(map(f.domain_of, f.plain_terms(nodes)))


class Conditions:
    """For formulas that are `is_polynomial`. An integer counts as real, which is no less true."""

    def __init__(
        self,
        formulas: Sequence[f.Formula],
        facts: Sequence[LabelledConstraint],
        forms: Sequence[Form] = (),
    ) -> None:
        rows, denied = rows_of(facts), disequalities(facts)
        terms = [*f.plain_terms(f.nodes_of(formulas)), *[term for form in forms for term in form]]
        self.algebra = Algebra([*terms, *[term for row in (*rows, *denied) for term in row.terms]])
        self.oracle = self.algebra.oracle(self.algebra.cube(rows, denied) or {})

    def cubes(self, formula: f.Formula, truth: bool = True) -> list[s.Cube]:
        """Those of its disjunctive normal form, or of its negation's, that may have a point."""
        if isinstance(formula, f.Not):
            return self.cubes(formula.part, not truth)
        if isinstance(formula, f.Atom):
            signs = s.OF_RELATION[formula.linear.relation] ^ (0 if truth else s.ANY)
            cube = s.cube_of(self.algebra.ring, self.algebra.cleared(formula.linear)[0], signs)
            return [] if cube is None else [cube]
        assert isinstance(formula, f.And)
        parts = [self.cubes(part, truth) for part in formula.parts]
        if not truth:
            return [cube for part in parts for cube in part]
        found: list[s.Cube] = [{}]
        for part in sorted(parts, key=len):
            count_rows(len(found) * len(part))
            meets = [s.meet(first, second) for first in found for second in part]
            found = [
                c for c in meets if c is not None and (len(meets) < 2 or self.oracle.is_possible(c))
            ]
        return found

    def shortest(self, formula: f.Formula) -> list[f.Formula]:
        """The members of a conjunction that has two levels, and as few atoms as can be found."""
        found = minimised(self.oracle, TwoLevel(self.cubes(formula)))
        return members_of(self.algebra, tidy_if_one_cube(self.oracle, found))

    def between(self, inside: Sequence[s.Cube], outside: Sequence[s.Cube]) -> f.Formula:
        return f.conjunction(members_of(self.algebra, separating(self.oracle, inside, outside)))
