"""The sums of constraints that show an objective to be at most its supremum."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import Label
from symineq._model.linear import Form, Linear, comparison, difference, multiplied, product, scaled
from symineq._model.query import Query
from symineq._model.terms import UNIT
from symineq._parametric.algebra import Algebra
from symineq._solver.classify import engine_for
from symineq._solver.conjunctions import project_conjunction
from symineq._solver.optimize.lifting import Lifting
from symineq._solver.ratios import has_ratio, ratio_of, without_ratios


class BoundingSum(NamedTuple):
    """Where `condition` holds, the weights add their rows up to `row`.

    `row` is None if it is ``objective <= value`` itself. Else it implies that times a denominator.
    """

    condition: f.Formula
    weights: dict[Label, Form]
    rows: dict[Label, Linear]
    row: Linear | None = None


def bounding_sums(query: Query, objective: Form, value: Form) -> list[BoundingSum]:
    """For a query that assumes a region in which `value` is the supremum.

    There are none where that rests on Boolean structure or on rounding.
    """
    from symineq._smt.entailment import Entailment

    query, inverted, objective = without_ratios(query, objective)
    if inverted:
        return []
    is_cleared = False
    if any(not isinstance(t, f.Piecewise) and has_ratio(t, query.variables) for t in objective):
        numerator, factors = ratio_of(objective, query.variables)
        signs = [
            sign
            for sign in Entailment([*query.facts, *query.constraints]).signs(product(factors))
            if sign
        ]
        if len(signs) != 1:
            return []
        objective = scaled(difference(numerator, multiplied(value, product(factors))), signs[0])
        value, is_cleared = {}, True
    lifted = Lifting(query, objective).lifted
    *variables, level = lifted.variables
    lifted = replace(lifted, variables=tuple(variables), over_reals=True)
    if engine_for("eliminate", lifted) == "smt":
        return []
    known = Entailment(query.facts)
    found = []
    for condition, rows, labelled in _paths(lifted):
        others = [f.Atom(row) for row, _ in rows if level not in f.unknowns_in([f.Atom(row)])]
        for row, weights in rows if known.is_possible(condition, *others) else ():
            if "objective" not in weights:
                continue
            algebra = Algebra(
                [*row.terms, *value, *[t for w in weights.values() for t in w]], [level]
            )
            size = weights.pop("objective")
            rest = difference(multiplied(size, {level: 1}), row.excess)

            def ratio(form: Form, algebra: Algebra = algebra, size: Form = size) -> Form:
                (a, b), (c, d) = algebra.quotient(form), algebra.quotient(size)
                return algebra.fraction(a * d, b * c)

            if known.implies([condition, *others], f.compared(ratio(rest), value, "<=")):
                shown = comparison(difference(objective, ratio(rest)), "<=") if is_cleared else None
                used = {label: labelled[label] for label in weights}
                found.append(
                    BoundingSum(condition, {k: ratio(w) for k, w in weights.items()}, used, shown)
                )
                break
        else:
            if known.is_possible(condition, *others):
                return []
    return found


def _paths(
    lifted: Query,
) -> Iterator[tuple[f.Formula, list[tuple[Linear, dict[Label, Form]]], dict[Label, Linear]]]:
    """For each branch of the elimination: its condition, its last rows as sums, and the input."""
    from symineq._parametric.derivation import derivation_of

    answer = project_conjunction(lifted, Options())
    work = answer.case_tree
    run = answer.linear_pass if work is None else work.linear
    assert run is not None
    labels = run.encoding.labels
    labelled = dict(zip(labels, run.encoding.parts, strict=True))
    weights: list[dict[Label, Form]]
    if work is None:
        sums = [run.encoding.as_written(run.derivation.multipliers(node)) for node in run.outputs]
        weights = [{labels[k]: {UNIT: weight} for k, weight in each.items()} for each in sums]
        yield f.ALWAYS, list(zip(run.rows(), weights, strict=True)), labelled
        return
    for condition, _, rows, multipliers in derivation_of(work)[1]:
        weights = [{labels[k]: weight for k, weight in each.items()} for each in multipliers]
        yield condition, list(zip(rows, weights, strict=True)), labelled
