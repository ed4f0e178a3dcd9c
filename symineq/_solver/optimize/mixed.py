"""The optimum of a problem with rational data and integers or Boolean structure."""

from symineq._linalg.rows import ZERO
from symineq._model.linear import Form
from symineq._model.query import Query
from symineq._smt.dpllt import Search
from symineq._smt.lowering import Lowering
from symineq._smt.optimum import maximize_column
from symineq._solver.optimize.linear import Best, Values
from symineq.errors import InternalError


def mixed_optimum(query: Query, form: Form) -> Best:
    lowering = Lowering(query.symbols)
    circuit = lowering.circuit
    literals = lowering.constraints(query.constraints, witnessed=True)
    objective = lowering.affine(form)
    level = circuit.new_column()
    below = circuit.at_most_zero({level: 1} | {c: -value for c, value in objective.items()})
    best = maximize_column(Search(circuit), circuit.all_of([*literals, below]), level, objective)
    if best is None:
        return Best("infeasible")
    holds, point = circuit.truth(literals, best.point)
    if not holds:
        raise InternalError("the search ended at a point that is no solution")
    values: Values = {
        variable: point.get(lowering.column(variable), ZERO) for variable in query.variables
    }
    values |= {symbol: bool(values[symbol]) for symbol in lowering.propositions if symbol in values}
    if best.value is None:
        return Best("unbounded", point=values)
    return Best("optimal", best.value, values if best.attained else None)
