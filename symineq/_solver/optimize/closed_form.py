"""A value function as a short formula: minima and maxima if it has that form, and else pieces."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, difference, scaled
from symineq._model.simplify import irredundant
from symineq._parametric.signs import conditions as s
from symineq._runtime import tuning
from symineq._solver.conditions import Conditions, is_polynomial
from symineq._solver.optimize.value_function import Ceilings, ValueFunction


class Lattice(NamedTuple):
    """The greatest of the least of each group, or the other way round if `outer` is -1.

    The least of an empty group is infinite.
    """

    groups: Sequence[Sequence[Form]]
    outer: int = 1


ClosedForm = list[tuple[Lattice, f.Formula]]
"""Values with their conditions. The first condition that holds picks the value."""


def closed_form(function: ValueFunction) -> ClosedForm:
    """It is right where the function has a value, and says nothing of other points."""
    if len({_key(cell) for cell in function.cells}) == 1:
        return [(_least(function.cells[0]), f.ALWAYS)]
    if function.overlap and (whole := _of_cells(function)) is not None:
        return [(whole, f.ALWAYS)]
    regions = function.regions
    if len({_key(region) for region in regions}) == 1:
        return [(_least(regions[0]), f.ALWAYS)]
    lattice = _of_pieces(function) if all(region.bounds for region in regions) else None
    choices: list[ClosedForm] = [] if lattice is None else [[(lattice, f.ALWAYS)]]
    if lattice is not None and (
        len(lattice.groups) == 1 or all(len(g) == 1 for g in lattice.groups)
    ):
        return choices[0]
    choices.append(_first_match(regions, function))
    is_split = any(len(region.bounds) > 1 for region in regions)
    if is_split and min(map(_atoms, choices)) > 2 * len({_key(piece) for piece in function.pieces}):
        choices.append(_first_match(function.pieces, function))
    return min(choices, key=_atoms)


def _key(region: Ceilings) -> frozenset[object]:
    return frozenset(frozenset(bound.value.items()) for bound in region.bounds)


def _least(region: Ceilings) -> Lattice:
    return Lattice([[bound.value for bound in region.bounds]])


def _atoms(form: ClosedForm) -> int:
    def within(formula: f.Formula) -> int:
        if isinstance(formula, f.And | f.Not):
            return (
                sum(map(within, formula.parts))
                if isinstance(formula, f.And)
                else within(formula.part)
            )
        return 1

    return sum(sum(map(len, value.groups)) + within(condition) for value, condition in form)


def _of_cells(function: ValueFunction) -> Lattice | None:
    """The greatest of all the cells' values, if none is too great outside its own cell."""
    from symineq._smt.entailment import Entailment

    cells = function.cells
    known = Entailment([*function.facts, LabelledConstraint.of("condition", function.condition)])

    def exceeds(cell: Ceilings, other: Ceilings) -> f.Formula:
        return f.disjunction(
            f.conjunction(f.compared(lesser.value, bound.value, "<") for bound in cell.bounds)
            for lesser in other.bounds
        )

    for cell in cells:
        guards = [guard for bound in cell.bounds for guard in f.domain_of_form(bound.value)]
        if not cell.bounds or not known.implies([], f.conjunction(guards)):
            return None
        beaten = [f.disjunction([f.negation(k.condition), exceeds(cell, k)]) for k in cells]
        if not known.implies([], cell.condition) and known.is_possible(*beaten):
            return None
    kept = irredundant(
        list({_key(cell): cell for cell in cells}.values()),
        lambda cell, rest: not known.is_possible(*[exceeds(cell, other) for other in rest]),
        lambda cell: len(cell.bounds),
    )

    def is_spare(value: Form, rest: list[Form]) -> bool:
        return not known.is_possible(*[f.compared(value, other, "<") for other in rest])

    return Lattice([irredundant([bound.value for bound in cell.bounds], is_spare) for cell in kept])


def _of_pieces(function: ValueFunction) -> Lattice | None:
    """A continuous piecewise linear function is a maximum of minima of its pieces, and vice versa.

    For each piece take the least of the values that are no less there. That minimum must nowhere
    exceed the function. It does not if, in every piece, one of its values is at most the function.
    """
    from symineq._smt.entailment import Entailment

    known, pieces = Entailment(function.facts), function.pieces
    found = {_key(piece): piece.bounds[0].value for piece in pieces}.values()
    values = [
        v for v in found if known.implies([function.condition], f.conjunction(f.domain_of_form(v)))
    ]

    @cache
    def is_beyond(value: int, piece: int, side: int) -> bool:
        """Whether, all over the piece, the value is on that side of the function or equal to it."""
        where, ((own, _),), _ = pieces[piece]
        return known.implies(
            [where], f.compared(scaled(own, side), scaled(values[value], side), "<=")
        )

    places, numbers = range(len(pieces)), range(len(values))

    def is_safe(group: list[int], outer: int) -> bool:
        return all(any(is_beyond(j, k, -outer) for j in group) for k in places)

    def is_whole(groups: list[list[int]], outer: int) -> bool:
        return all(any(all(is_beyond(j, k, outer) for j in g) for g in groups) for k in places)

    def shortened(group: list[int], outer: int) -> list[int]:
        return irredundant(group, lambda _, rest: is_safe(rest, outer))

    def lattice(groups: list[list[int]], outer: int) -> Lattice:
        kept = irredundant(groups, lambda _, rest: is_whole(rest, outer), len)
        return Lattice([[values[j] for j in group] for group in kept], outer)

    for outer in (-1, 1) if len(values) == len(found) else ():
        if all(is_safe([j], outer) for j in numbers):
            return lattice([[j] for j in numbers], outer)
    choices = []
    for outer in (1, -1) if len(values) * len(pieces) <= tuning.MOST_LATTICE_QUESTIONS else ():
        groups = [[j for j in numbers if is_beyond(j, k, outer)] for k in places]
        if all(is_safe(group, outer) for group in groups):
            choices.append(lattice([shortened(group, outer) for group in groups], outer))
    return min(choices, key=lambda choice: sum(map(len, choice.groups)), default=None)


def _first_match(regions: Sequence[Ceilings], function: ValueFunction) -> ClosedForm:
    """A condition need only tell its value from the later ones, and only where they differ."""
    groups: dict[frozenset[object], list[Ceilings]] = {}
    for region in regions:
        groups.setdefault(_key(region), []).append(region)
    wheres = {key: f.disjunction(r.condition for r in group) for key, group in groups.items()}
    values = {key: _least(group[0]) for key, group in groups.items()}
    forms = [form for value in values.values() for form in value.groups[0]]
    is_plain = is_polynomial([*wheres.values()]) and not any(
        u.domain for form in forms for t in form for u in t.leaves
    )
    if not is_plain or len(regions) > tuning.MOST_SHORTENED_PIECES:
        *first, last = sorted(groups, key=lambda key: _atoms([(values[key], wheres[key])]))
        return [*[(values[key], wheres[key]) for key in first], (values[last], f.ALWAYS)]
    conditions = Conditions([*wheres.values()], function.facts, forms)
    algebra, oracle = conditions.algebra, conditions.oracle
    cubes = {key: conditions.cubes(where) for key, where in wheres.items()}

    @cache
    def faults(key: frozenset[object], other: frozenset[object]) -> list[s.Cube]:
        """Where the other value is right and this one is not, or has a pole."""
        (ours,), (theirs,) = values[key].groups, values[other].groups
        if len(ours) != 1 or len(theirs) != 1 or any(f.domain_of_form(ours[0])):
            return cubes[other]
        gap = s.cube_of(
            algebra.ring, algebra.quotient(difference(ours[0], theirs[0]))[0], s.NONZERO
        )
        parts = [s.meet(cube, gap) for cube in cubes[other]]
        return [part for part in parts if part is not None and oracle.is_possible(part)]

    def condition(key: frozenset[object], others: Sequence[frozenset[object]]) -> f.Formula:
        return conditions.between(
            cubes[key], [c for k in others if k != key for c in faults(key, k)]
        )

    order = list(groups)
    if len(order) > 1:
        alone = {key: condition(key, order) for key in order}
        order.sort(key=lambda key: _atoms([(Lattice([]), alone[key])]))
    found = [(values[key], condition(key, order[k + 1 :])) for k, key in enumerate(order[:-1])]
    return [*found, (values[order[-1]], f.ALWAYS)]
