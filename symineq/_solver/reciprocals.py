"""From the nested bounds of inverted variables back to those of the variables themselves."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product as cartesian_product

from symineq._model import formulas as f
from symineq._model.answers import Cell, Endpoint, VariableBounds
from symineq._model.linear import Form, product, scaled, substituted
from symineq._model.terms import Indeterminate, Term
from symineq._parametric.algebra import Algebra

Solver = Callable[[list[f.Formula], Sequence[Indeterminate]], Sequence[Cell]]
"""The cells of some formulas, for some variables."""

_ZERO = VariableBounds((Endpoint({}, False),), (Endpoint({}, False),))


def restored(cell: Cell, inverted: frozenset[Indeterminate], solve: Solver) -> Iterator[Cell]:
    """Only a bound of known sign has a reciprocal that is a bound, so the cell may split."""
    if not cell.bounds:
        yield cell
        return
    *earlier, last = cell.bounds
    before = Cell(cell.condition, {variable: cell.bounds[variable] for variable in earlier})
    own = cell.bounds[last]
    for conditions, bounds in _inverses(own, last) if last in inverted else [(f.ALWAYS, own)]:
        if conditions is f.NEVER:
            continue
        parts = (
            [before] if conditions is f.ALWAYS else solve([*_formulas(before), conditions], earlier)
        )
        for done in (done for part in parts for done in restored(part, inverted, solve)):
            rule = {
                v: {} if done.bounds[v] == _ZERO else product([({v: 1}, -1)])
                for v in inverted.intersection(earlier)
            }
            yield Cell(done.condition, done.bounds | {last: _put(bounds, rule)})


def _inverses(
    bounds: VariableBounds, variable: Indeterminate
) -> Iterator[tuple[f.Formula, VariableBounds]]:
    """For each sign of the reciprocal: when it can have it, and the bounds of the variable."""
    for sign in (-1, 1):
        near, far = (bounds.lower, bounds.upper)[::sign]
        reaches = [f.compared({}, scaled(value, sign), "<") for value, _ in far]
        for binding in cartesian_product((True, False), repeat=len(near)):
            tests = [f.compared({}, scaled(value, sign), "<") for value, _ in near]
            sides = [t if binds else f.negation(t) for t, binds in zip(tests, binding, strict=True)]
            if (condition := f.folded([*reaches, *sides])) is f.NEVER:
                continue
            inner = tuple(map(_inverse, far)) or (Endpoint({}, True),)
            outer = tuple(_inverse(end) for end, binds in zip(near, binding, strict=True) if binds)
            lower, upper = (inner, outer)[::sign]
            yield condition, VariableBounds(lower, upper)
    at_zero = _formulas(Cell(f.ALWAYS, {variable: bounds}))
    zero = f.Translation(lambda term: substituted({term: 1}, {variable: {}}), f.stated)
    yield f.folded(map(zero.formula, at_zero)), _ZERO


def _inverse(end: Endpoint) -> Endpoint:
    # The reciprocal of 0 is asked for only under a condition that cannot hold.
    return Endpoint(product([(end.value, -1)]) if end.value else {}, end.strict)


def _formulas(cell: Cell) -> list[f.Formula]:
    found = [cell.condition]
    for variable, (lower, upper, conditions) in cell.bounds.items():
        found += [
            f.compared(value, {variable: 1}, "<" if strict else "<=") for value, strict in lower
        ]
        found += [
            f.compared({variable: 1}, value, "<" if strict else "<=") for value, strict in upper
        ]
        found += conditions
    return found


def _put(bounds: VariableBounds, rule: dict[Indeterminate, Form]) -> VariableBounds:
    def image(term: Term) -> Form:
        return substituted({term: 1}, rule)

    def tidy(end: Endpoint) -> Endpoint:
        value = substituted(end.value, rule)
        algebra = Algebra(value)
        return Endpoint(algebra.fraction(*algebra.quotient(value)), end.strict)

    conditions = tuple(map(f.Translation(image).formula, bounds.conditions))
    return VariableBounds((*map(tidy, bounds.lower),), (*map(tidy, bounds.upper),), conditions)
