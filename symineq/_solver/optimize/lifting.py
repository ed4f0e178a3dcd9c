"""An optimum as a question of projection: which levels can the objective reach?"""

from dataclasses import replace
from typing import Any

from flint import fmpq

from symineq._model import formulas as f
from symineq._model.constraints import Label, LabelledConstraint
from symineq._model.convexity import Epigraph, is_convex
from symineq._model.linear import Form, Linear, comparison, difference, product, scaled, substituted
from symineq._model.query import Query, variable_in
from symineq._model.terms import UNIT, Indeterminate, helper
from symineq._solver.enumeration import enumerated
from symineq._solver.optimize.fractional import homogenised
from symineq._solver.optimize.linear import Best
from symineq._solver.ratios import has_ratio, ratio_of, without_ratios
from symineq.errors import NonlinearError


class NonlinearObjective(NonlinearError):
    """Its message completes a sentence that starts with the objective."""


class Lifting:
    """The problem in three forms, each with the same supremum.

    Attributes
    ----------
    query, objective
        With no variable in a denominator.
    plain, top
        With a variable for each maximum, if that leaves nothing but rows.
    lifted
        `plain` with a last variable, the level, that is at most `top`.
    """

    def __init__(self, given: Query, objective: Form) -> None:
        self._given, wanted = given, objective
        query, self._inverted, objective = without_ratios(given, objective)
        self._twins: dict[Indeterminate, Indeterminate] = {}
        self._scale: Indeterminate | None = None
        query.nonlinear_terms  # noqa: B018 (raises if a constraint is not linear)
        terms = f.terms_in(objective)
        try:
            if any(has_ratio(term, query.variables) for term in terms):
                if listed := enumerated(query, [v for v in query.variables if v.is_integer]):
                    query, objective, self._twins = (
                        listed.query,
                        listed.form(objective),
                        listed.twins,
                    )
                query, objective, self._scale = homogenised(query, objective)
            for term in f.terms_in(objective):
                variable_in(term, set(query.variables))
        except NonlinearError as error:
            raise NonlinearObjective(str(error)) from None
        self.query, self.objective = query, objective
        self.is_rewritten = query is not given or objective != wanted
        self.plain, self.top = plain, top = _without_maxima(query, objective)
        level = helper("_level")
        self.lifted = replace(
            reaching(plain, top, {level: 1}),
            symbols=(*plain.symbols, level),
            variables=(*plain.variables, level),
        )

    def original(self, best: Best) -> Best:
        """An optimum of `query`, with what it says of the problem as it was given."""
        if self.query is self._given:
            return best
        # A conflict may rest on the sign of a denominator, which other constraints gave it.
        best = replace(best, refutation=None)
        if self._scale is None and not self._inverted and not self._twins:
            return replace(best, prices=self._as_written(best.prices, best.point))
        point: Any = best.point
        prices: Any = None if point is None or self._inverted else best.prices
        if point is not None:
            size = 1 if self._scale is None else point[self._scale]
            point = {v: point[self._twins.get(v, v)] for v in self._given.variables}
            point = {v: x if isinstance(x, bool) else x / size for v, x in point.items()}
            point |= {v: point[v] ** -1 for v in self._inverted.intersection(point) if point[v]}
            prices = prices and [(k, label, price * size) for k, label, price in prices]
        prices = self._as_written(prices, point)
        return replace(best, point=point, ray=None, prices=prices, certificate=None)

    def _as_written(self, prices: Any, point: Any) -> Any:
        """A row that was multiplied through has its price multiplied too; None if that fails."""
        given, found = self._given.constraints, []
        for k, label, price in prices or ():
            if k >= len(given) or self.query.constraints[k].label == given[k].label:
                found.append((k, label, price))
                continue
            rows = [len(each.parts) for each in (given[k], self.query.constraints[k])]
            if rows != [1, 1] or not all(
                isinstance(x, fmpq) for x in (point or {0: None}).values()
            ):
                return None
            if label == self.query.constraints[k].label:
                (row,), there = given[k].parts, {v: {UNIT: x} for v, x in point.items()}
                size = substituted(product(ratio_of(row.excess, point)[1]), there).get(UNIT, 0)
                found.append(
                    (k, given[k].label, price * (size if row.relation == "==" else abs(size)))
                )
        return prices and found


def reaching(query: Query, objective: Form, value: Form, label: Label = "objective") -> Query:
    """The query with ``value <= objective`` added."""
    row = f.Atom(comparison(difference(value, objective), "<="))
    return replace(query, constraints=(*query.constraints, LabelledConstraint.of(label, row)))


def _without_maxima(query: Query, objective: Form) -> tuple[Query, Form]:
    """The same problem with a new variable for each maximum, if that leaves nothing but rows."""
    epigraph = Epigraph()
    others = [other for constraint in query.constraints for other in constraint.formulas]
    rows = {o: o.linear for o in others if isinstance(o, f.Atom) and o.linear.relation != "=="}
    forms = [scaled(objective, -1), *[row.excess for row in rows.values()]]
    if not rows.keys() >= set(others) or not all(map(is_convex, forms)):
        return query, objective
    above: dict[f.Formula, Linear] = {
        o: comparison(epigraph.above(row.excess), row.relation) for o, row in rows.items()
    }
    constraints = [
        each._replace(parts=(*each.parts, *[above[other] for other in each.formulas]), formulas=())
        for each in query.constraints
    ]
    top = scaled(epigraph.above(forms[0]), -1)
    if not epigraph.variables:
        return query, objective
    more = tuple(epigraph.variables.values())
    constraints.append(LabelledConstraint("epigraph", tuple(epigraph.rows)))
    symbols, variables = (*query.symbols, *more), (*query.variables, *more)
    return replace(query, constraints=tuple(constraints), symbols=symbols, variables=variables), top
