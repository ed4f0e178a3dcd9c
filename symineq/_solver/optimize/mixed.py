"""The optimum of a problem with rational data and integers or Boolean structure."""

import sympy as sp

from symineq._model.query import CONTRADICTORY, Query
from symineq._results.optimum import ConstantDetails, Goal, Optimum
from symineq._smt.dpllt import Search
from symineq._smt.optimum import maximize_column
from symineq._solver.decide import lowering_of
from symineq._sympy.from_sympy import Reader
from symineq._sympy.numbers import to_sympy
from symineq.errors import InputError


def mixed_optimum(goal: Goal, question: Query) -> Optimum:
    lowering, reader = lowering_of(question.system.symbols), Reader()
    circuit = lowering.circuit
    if question.assumptions and not Search(circuit).solve(lowering.entries(question.assumptions)):
        raise InputError(CONTRADICTORY)
    formulas = [entry.as_formula() for entry in question.system._entries]
    literals = lowering.literals([*formulas, *reader.domain(goal.expression)], witnessed=True)
    objective = lowering.affine(reader.form(goal.sign * goal.expression))
    level = circuit.new_column()
    below = circuit.at_most_zero({level: 1} | {c: -value for c, value in objective.items()})
    best = maximize_column(Search(circuit), circuit.all_of([*literals, below]), level, objective)
    if best is None:
        return Optimum(goal, question, "infeasible", condition=sp.false)
    holds, point = circuit.truth(literals, best.point)
    assert holds
    found = lowering.values(question.variables, point)
    if best.value is None:
        infinity = goal.sign * sp.oo
        details = ConstantDetails(infinity, found)
        return Optimum(goal, question, "unbounded", infinity, False, details)
    value = goal.sign * to_sympy(best.value)
    details = ConstantDetails(value, found if best.attained else None)
    return Optimum(goal, question, "optimal", value, best.attained, details)
