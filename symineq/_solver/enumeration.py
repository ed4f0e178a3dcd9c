"""Bounded integer variables as real ones that take one of a list of values.

This is the fallback where integer elimination has no closed form, as beside symbolic coefficients.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, Linear
from symineq._model.query import Query
from symineq._model.terms import Indeterminate
from symineq._runtime import tuning


class Enumeration(NamedTuple):
    """In `query`, each integer variable among the keys of `twins` is replaced by a real one."""

    query: Query
    twins: dict[Indeterminate, Indeterminate]

    def form(self, form: Form) -> Form:
        return renaming(self.twins).form(form)

    def renamed(self, variables: Iterable[Indeterminate]) -> tuple[Indeterminate, ...]:
        return tuple(self.twins.get(variable, variable) for variable in variables)


def renaming(names: dict[Indeterminate, Indeterminate]) -> f.Translation:
    rule: dict[Indeterminate, Form] = {old: {new: 1} for old, new in names.items()}
    return f.substitution(rule)


def enumerated(query: Query, variables: Iterable[Indeterminate]) -> Enumeration | None:
    """None if none of the variables is an integer with few values, whatever the parameters."""
    from symineq._smt.dpllt import Search
    from symineq._smt.lowering import Lowering
    from symineq._smt.optimum import maximize_column

    # Treating each product as an independent column only widens the ranges, so no value is lost.
    lowering = Lowering(query.symbols, over_reals=True)
    literals = lowering.constraints((*query.constraints, *query.facts), witnessed=True)
    whole, search = (
        lowering.circuit.all_of([*literals, *lowering.enclosures()]),
        Search(lowering.circuit),
    )

    def greatest(variable: Indeterminate, sign: int) -> int | None:
        circuit, column = lowering.circuit, lowering.column(variable)
        level = circuit.new_column()
        below = circuit.at_most_zero({level: 1, column: -sign})
        best = maximize_column(search, circuit.all_of([whole, below]), level, {column: sign})
        return 0 if best is None else None if best.value is None else int(fmpq(best.value).floor())

    twins, lists = {}, []
    for variable in [variable for variable in variables if variable.is_integer]:
        least, most = greatest(variable, -1), greatest(variable, 1)
        if least is not None and most is not None and most + least < tuning.MOST_LISTED_VALUES:
            twins[variable] = twin = replace(variable, is_integer=False)
            values = [f.Atom(Linear({twin: 1}, value, "==")) for value in range(-least, most + 1)]
            lists.append(LabelledConstraint.of(f"{variable} is an integer", f.disjunction(values)))
    if not twins:
        return None
    result = Enumeration(query.translated(renaming(twins)), twins)
    changed = replace(
        result.query,
        constraints=(*result.query.constraints, *lists),
        symbols=result.renamed(query.symbols),
        variables=result.renamed(query.variables),
    )
    return result._replace(query=changed)
