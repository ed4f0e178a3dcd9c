"""The optimum as a function of the parameters: the upper bounds on ``level <= objective``."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from symineq._linalg.rows import Relation
from symineq._model import formulas as f
from symineq._model.answers import Endpoint, NestedBounds, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, comparison, difference, scaled
from symineq._model.query import Query, query_of
from symineq._model.terms import unknowns_of
from symineq._solver.bounds import nested_bounds
from symineq._solver.classify import engine_for
from symineq._solver.decide import is_refuted
from symineq._solver.project import simplified
from symineq.errors import InputError


class Ceilings(NamedTuple):
    """Where `condition` holds, the supremum is the least of `bounds`; infinite if there is none."""

    condition: f.Formula
    bounds: Sequence[Endpoint]


class ValueFunction:
    """`lifted` is the query with a last variable that is at most the objective.

    Attributes
    ----------
    regions
        Disjoint, and covering `condition`.
    """

    def __init__(self, query: Query, objective: Form, lifted: Query, generic: bool) -> None:
        self._query, self._objective = query, objective
        level = lifted.variables[-1]
        is_union = engine_for("solve", lifted) == "smt"
        if is_union:
            self.condition, cells, self.assumed = _overlapping_cells(lifted, generic)
        else:
            self.condition, cells, self.assumed = nested_bounds(
                lifted, [level], Options(generic=generic)
            )[0]
        self._facts = (*query.assumptions, LabelledConstraint.of("generic", self.assumed))
        self.regions = [Ceilings(condition, bounds[level].upper) for condition, bounds in cells]
        if is_union:
            self.regions = self._highest(self._split(self.regions))

    @property
    def is_constant(self) -> bool:
        """Whether all that kept it from being a linear program were irrational numbers."""
        query = self._query
        return not query.parameters and all(u.role in ("symbol", "constant") for u in query.leaves)

    @cached_property
    def pieces(self) -> list[Ceilings]:
        """The regions, split until each has one bound at most."""
        return self._split(self.regions)

    def envelope(self) -> int:
        """1 if each piece's bound is the least of them all there, -1 if the greatest, else 0."""
        if not all(bounds for _, bounds in self.regions):
            return 0
        return next((direction for direction in (1, -1) if self._is_envelope(direction)), 0)

    def optimal_points(self, piece: Ceilings) -> tuple[NestedBounds, str]:
        """The solutions that attain the bound of one piece, and the engine that found them."""
        row = f.Atom(comparison(difference(piece.bounds[0].value, self._objective), "<="))
        constraints = (*self._query.constraints, LabelledConstraint.of("objective", row))
        facts = (*self._facts, LabelledConstraint.of("region", piece.condition))
        best = replace(self._query, constraints=constraints, assumptions=facts)
        return nested_bounds(best, best.variables, Options())

    def _split(self, regions: list[Ceilings]) -> list[Ceilings]:
        """Each region by which of its bounds is least. A strict one wins ties."""
        pieces = []
        for where, bounds in regions:
            ordered = sorted(bounds, key=lambda bound: not bound.strict)
            pieces += [Ceilings(where, bounds)] if len(bounds) < 2 else []
            for index, bound in enumerate(ordered if len(bounds) > 1 else ()):
                least = [
                    _compared(bound.value, other.value, "<" if k < index else "<=")
                    for k, other in enumerate(ordered)
                    if k != index
                ]
                pieces.append(Ceilings(simplified([where, *least], self._facts), [bound]))
        return [piece for piece in pieces if piece.condition is not f.NEVER]

    def _highest(self, pieces: list[Ceilings]) -> list[Ceilings]:
        """Overlapping pieces made disjoint, each keeping the points where it reaches highest.

        A tie goes to a bound that is attained, and then to the earlier piece.
        """
        pieces = sorted(pieces, key=lambda piece: all(bound.strict for bound in piece.bounds))
        result = []
        for index, (where, bounds) in enumerate(pieces):
            unbeaten = [
                f.Not(f.conjunction([other, _beats(rival, bounds, k < index)]))
                for k, (other, rival) in enumerate(pieces)
                if k != index
            ]
            result.append(Ceilings(simplified([where, *unbeaten], self._facts), bounds))
        return [piece for piece in result if piece.condition is not f.NEVER]

    def _is_envelope(self, direction: int) -> bool:
        values = [bounds[0].value for _, bounds in self.pieces]
        for where, (bound,) in self.pieces:
            for other in (
                v for k, v in enumerate(values) if v != bound.value and v not in values[:k]
            ):
                beaten = _compared(scaled(other, direction), scaled(bound.value, direction), "<")
                undefined = [f.negation(guard) for term in other for guard in f.domain_of(term)]
                if not all(self._is_impossible([where, fault]) for fault in (*undefined, beaten)):
                    return False
        return True

    def _is_impossible(self, formulas: list[f.Formula]) -> bool:
        query = query_of(formulas, (), self._facts)
        if engine_for("solve", query) == "smt":
            return simplified(formulas, self._facts) is f.NEVER
        return is_refuted(query)


def _compared(lesser: Form, greater: Form, relation: Relation) -> f.Formula:
    """As at the door, a comparison is false where one of its terms has no value."""
    row = comparison(difference(lesser, greater), relation)
    poles = [guard for term in row.terms for guard in f.domain_of(term)]
    return f.conjunction([f.Atom(row), *poles])


def _beats(rival: Sequence[Endpoint], own: Sequence[Endpoint], wins_ties: bool) -> f.Formula:
    if rival and own:
        return _compared(own[0].value, rival[0].value, "<=" if wins_ties else "<")
    return f.ALWAYS if not rival and (own or wins_ties) else f.NEVER


def _overlapping_cells(lifted: Query, generic: bool) -> NestedBounds:
    """The set is closed downwards in the level, so its cubes need not be made disjoint."""
    from symineq._solver.unions import Union

    level = lifted.variables[-1]
    union, cells = Union(lifted, [level], generic), []
    for cube in union.cubes(union.literal, keeps_ne=False):
        terms = [term for row in union.rows(cube) for term in union.lowering.linear(row).terms]
        if any(leaf.meaning and level in unknowns_of(leaf) for t in terms for leaf in t.leaves):
            raise InputError("the optimum over these integers has no closed form in the parameters")
        cells += union.cells(cube, [level])
    return NestedBounds(union.condition([level]), cells, f.conjunction(union.assumed))
