"""Values for integer variables, as polynomials in the other terms.

Any value makes a sound proof. These are chosen to satisfy the rows at one point, and if possible
far around it.
"""

from collections.abc import Sequence

from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Row, whole_numbers
from symineq._lp.feasibility import find_point
from symineq._model.linear import added, difference, scaled
from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import Comparison, Poly, constant, substituted, terms_in
from symineq._proofs.signs import Values


def integer_witness(
    nodes: Nodes, rows: Sequence[Comparison], variables: list[int], values: Values
) -> dict[int, Poly]:
    """Values for some of the variables. New terms in them are added to `variables` or `values`."""
    integers = [variable for variable in variables if nodes.sort(variable) == "integer"]
    for slack, relation in rows:
        for variable in integers if relation == "==" and all(map(nodes.is_whole, slack)) else ():
            rest = {
                monomial: value for monomial, value in slack.items() if variable not in monomial
            }
            if abs(pivot := slack.get((variable,), 0)) == 1 and len(rest) == len(slack) - 1:
                return {variable: scaled(rest, -pivot)}
    numbers = {t: constant(value) for t, value in values.items() if isinstance(value, fmpq)}
    if len(numbers) < len(values):
        return {integers[0]: numbers.get(integers[0], {})}
    numbers = {t: {} for slack, _ in rows for t in terms_in(slack)} | numbers
    if len(variables) > 1 and (ray := _ray(rows, variables)) is not None:
        step = nodes.symbol("step", "integer")
        moved = {v: added(numbers.get(v, {}), {(step,): ray[v]}) for v in variables}
        variables.append(step)
        values[step] = ZERO
        return moved
    for variable in integers:
        own = [row for row in rows if variable in terms_in(row.slack)]
        if all(m == (variable,) for slack, _ in own for m in slack if variable in m):
            # A floor with another variable inside it could not be eliminated in turn.
            value = _nearest(nodes, own, variable, numbers, values)
            floors = [term for term in terms_in(value) if term not in variables]
            if all(nodes.free[term].isdisjoint(variables) for term in floors):
                return {variable: value}
    return {integers[0]: numbers.get(integers[0], {})}


def _nearest(
    nodes: Nodes,
    rows: Sequence[Comparison],
    variable: int,
    numbers: dict[int, Poly],
    values: Values,
) -> Poly:
    """The least integer above the lower bounds; or with none, the greatest below the upper ones."""
    for sign in (1, -1):
        best: tuple[fmpq, Poly, int] | None = None
        for slack, relation in rows:
            if (pivot := slack[variable,]) * sign > 0 or relation == "==":
                # The variable times `sign` is at least `bound`.
                bound = scaled(difference({(variable,): pivot}, slack), ONE * sign / pivot)
                inside, turn = (bound, 1) if relation == "<" else (scaled(bound, -1), -1)
                floor = fmpq(substituted(inside, numbers).get((), 0)).floor()
                if best is None or turn * floor + (turn > 0) > best[0]:
                    best = fmpq(turn * floor + (turn > 0)), inside, turn
        if best is not None:
            _, inside, turn = best
            whole = {m: v for m, v in inside.items() if fmpq(v).q == 1 and nodes.is_whole(m)}
            if any(rest := difference(inside, whole)):
                floor_term = nodes.add("floor", [nodes.term(rest)])
                values[floor_term] = fmpq(fmpq(substituted(rest, numbers).get((), 0)).floor())
                inside = whole | {(floor_term,): 1}
            else:
                inside = added(whole, constant(int(fmpq(rest.get((), 0)).floor())))
            return scaled(added(scaled(inside, turn), constant(int(turn > 0))), sign)
    return {}


def _ray(rows: Sequence[Comparison], variables: Sequence[int]) -> dict[int, int] | None:
    """A whole direction that breaks no row, and loosens each one that has other terms too."""
    own, cone = {(variable,) for variable in variables}, []
    for slack, relation in rows:
        others = [monomial for monomial in slack if monomial and monomial not in own]
        if any(not set(variables).isdisjoint(monomial) for monomial in others):
            return None
        terms = tuple(sorted((m[0], -int(value)) for m, value in slack.items() if m in own))
        if terms and others and relation == "==":
            return None
        cone.append(Row(terms, -1 if terms and others else 0, "==" if relation == "==" else "<="))
    if not (point := find_point(cone).point):
        return None
    sizes = whole_numbers(point.get(variable, ZERO) for variable in variables)[0]
    return dict(zip(variables, sizes, strict=True))
