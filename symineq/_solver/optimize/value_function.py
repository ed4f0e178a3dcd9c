"""The optimum as a function of the parameters: the upper bounds on ``level <= objective``."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from symineq._model import formulas as f
from symineq._model.answers import Endpoint, NestedBounds, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import CONTRADICTORY, Query
from symineq._model.terms import unknowns_of
from symineq._solver.bounds import nested_bounds
from symineq._solver.classify import engine_for
from symineq._solver.enumeration import enumerated
from symineq._solver.known_functions import with_known_facts
from symineq._solver.optimize.lifting import Lifting, reaching
from symineq._solver.optimize.splits import Part, split_up_front
from symineq._solver.project import simplified
from symineq.errors import InputError, NoClosedForm


class Ceilings(NamedTuple):
    """Where `condition` holds, the supremum is the least of `bounds`; infinite if there is none."""

    condition: f.Formula
    bounds: Sequence[Endpoint]
    part: Part


class ValueFunction:
    """The value function of `query`. Each of the `parts` covers one region of the parameters.

    Attributes
    ----------
    cells
        They cover `condition`. If they `overlap`, the supremum is the greatest that any gives.
    """

    def __init__(self, query: Query, parts: Sequence[Part], generic: bool) -> None:
        self.query, self.overlap = query, False
        self._groups: list[tuple[list[Ceilings], bool]] = []
        conditions, assumed = [], []
        for part in [each for whole in parts for each in split_up_front(whole)]:
            try:
                found, is_union = _cells(Lifting(part.query, part.objective).lifted, generic)
            except InputError as error:
                if part.where is f.ALWAYS or str(error) != CONTRADICTORY:
                    raise
                continue
            conditions.append([part.where, found.condition])
            assumed.append(found.assumed)
            cells = [
                Ceilings(where, next(iter(b.values())).upper, part) for where, b in found.cells
            ]
            self._groups.append((cells, is_union))
        self.assumed = f.folded(assumed)
        self.facts = with_known_facts(query)[0].given(self.assumed).facts
        self.condition = f.disjunction(map(f.folded, conditions))
        if any(where is not f.ALWAYS for where, _ in conditions):
            self.condition = simplified([self.condition], self.facts)
            self._groups = [([*filter(None, map(self._placed, g))], o) for g, o in self._groups]
        self.cells = [cell for cells, _ in self._groups for cell in cells]
        self.overlap = any(overlap and len(cells) > 1 for cells, overlap in self._groups)

    @property
    def is_constant(self) -> bool:
        """Whether all that kept it from being a linear program were irrational numbers."""
        leaves = [leaf for term in self.query.compound_terms for leaf in term.leaves]
        return not self.query.parameters and all(u.role in ("symbol", "constant") for u in leaves)

    @cached_property
    def regions(self) -> list[Ceilings]:
        """Disjoint, and covering `condition`."""
        return [
            region
            for cells, overlap in self._groups
            for region in (
                self._highest(self._split(cells)) if overlap and len(cells) > 1 else cells
            )
        ]

    @cached_property
    def pieces(self) -> list[Ceilings]:
        """The regions, split until each has one bound at most."""
        return self._split(self.regions)

    def shortest(self, regions: Sequence[f.Formula]) -> f.Formula:
        """A short condition for their union, which may be anything where there is no solution."""
        facts = (*self.facts, LabelledConstraint.of("condition", self.condition))
        return simplified([f.disjunction(regions)], facts)

    def attaining(self, piece: Ceilings, label: str = "objective") -> Query:
        """The query for the solutions that attain the bound of one piece."""
        query, objective, _, _ = piece.part
        return reaching(query, objective, piece.bounds[0].value, label).given(
            self.assumed, piece.condition
        )

    def optimal_points(self, piece: Ceilings) -> tuple[NestedBounds, str]:
        """Those solutions, and the engine that found them."""
        best = self.attaining(piece)
        return nested_bounds(best, best.variables, Options())

    def _placed(self, cell: Ceilings) -> Ceilings | None:
        condition = simplified([cell.part.where, cell.condition], self.facts)
        return None if condition is f.NEVER else cell._replace(condition=condition)

    def _split(self, regions: list[Ceilings]) -> list[Ceilings]:
        """Each region by which of its bounds is least. A strict one wins ties."""
        pieces = []
        for where, bounds, part in regions:
            ordered = sorted(bounds, key=lambda bound: not bound.strict)
            pieces += [Ceilings(where, bounds, part)] if len(bounds) < 2 else []
            for index, bound in enumerate(ordered if len(bounds) > 1 else ()):
                least = [
                    f.compared(bound.value, other.value, "<" if k < index else "<=")
                    for k, other in enumerate(ordered)
                    if k != index
                ]
                pieces.append(Ceilings(simplified([where, *least], self.facts), [bound], part))
        return [piece for piece in pieces if piece.condition is not f.NEVER]

    def _highest(self, pieces: list[Ceilings]) -> list[Ceilings]:
        """Overlapping pieces made disjoint, each keeping the points where it reaches highest.

        A tie goes to a bound that is attained, and then to the earlier piece.
        """
        pieces = sorted(pieces, key=lambda piece: all(bound.strict for bound in piece.bounds))
        result = []
        for index, (where, bounds, part) in enumerate(pieces):
            unbeaten = [
                f.Not(f.conjunction([f.with_domains(other), _beats(rival, bounds, k < index)]))
                for k, (other, rival, _) in enumerate(pieces)
                if k != index
            ]
            result.append(Ceilings(simplified([where, *unbeaten], self.facts), bounds, part))
        return [piece for piece in result if piece.condition is not f.NEVER]


def _beats(rival: Sequence[Endpoint], own: Sequence[Endpoint], wins_ties: bool) -> f.Formula:
    if rival and own:
        return f.compared(own[0].value, rival[0].value, "<=" if wins_ties else "<")
    return f.ALWAYS if not rival and (own or wins_ties) else f.NEVER


def _cells(lifted: Query, generic: bool) -> tuple[NestedBounds, bool]:
    """The bounds on the level, and whether they come from a union, whose cells may overlap."""
    lifted, _ = with_known_facts(lifted)
    if engine_for("solve", lifted) != "smt":
        return nested_bounds(lifted, lifted.variables[-1:], Options(generic=generic))[0], False
    try:
        return _overlapping_cells(lifted, generic), True
    except NoClosedForm:
        if (listed := enumerated(lifted, lifted.variables)) is None:
            raise
    return _overlapping_cells(listed.query, generic), True


def _overlapping_cells(lifted: Query, generic: bool) -> NestedBounds:
    """The set is closed downwards in the level, so its cubes need not be made disjoint."""
    from symineq._solver.unions import Union

    level = lifted.variables[-1]
    union, cells = Union(lifted, [level], generic), []
    for cube in union.cubes(union.literal, keeps_ne=False):
        terms = [term for row in union.rows(cube) for term in union.lowering.linear(row).terms]
        if any(leaf.meaning and level in unknowns_of(leaf) for t in terms for leaf in t.leaves):
            raise NoClosedForm(
                "the optimum over these integers has no closed form in the parameters: "
                "bound them by numbers, so that their values can be tried in turn"
            )
        cells += union.cells(cube, [level])
    return NestedBounds(union.condition([level]), cells, f.conjunction(union.assumed))
