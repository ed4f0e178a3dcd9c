"""`projection_cone`: the ways to add up constraints so that variables cancel."""

from symineq._api.arguments import posed
from symineq._api.irrational import Vectors
from symineq._linalg.rows import whole_numbers
from symineq._results.system import Constraints
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.numbers import to_sympy
from symineq._sympy.symbols import Symbols
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError


def projection_cone(
    constraints: Constraints,
    variables: Symbols,
    *,
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Vectors:
    """The extreme ways to add up the constraints so that `variables` cancel.

    Each vector has a whole multiplier for each row, in the order of the constraints. The sums
    that they give describe the projection. A dependence among equations comes with both signs.

    Examples
    --------
    >>> from sympy.abc import a, b, x
    >>> projection_cone([x >= 0, 2*x <= a, x <= b], x)
    ((1, 0, 1), (2, 1, 0))
    """
    from symineq._polyhedra.rays import extreme_rays

    with limited(timeout, max_rows, progress):
        statement = posed(constraints, variables)
        parts = [part for constraint in statement.constraints for part in constraint.rows()]
        for term, variable in SymbolTable(statement).query().nonlinear_terms.items():
            if variable is not None:
                raise InputError(
                    f"the coefficients of the variables must be rational, but that in {term} is not"
                )
        signs = [
            [-int(other == index) for other in range(len(parts))]
            for index, part in enumerate(parts)
            if part.relation != "=="
        ]
        cancelling = [
            whole_numbers(part.terms.get(variable, 0) for part in parts)[0]
            for variable in statement.variables
        ]
        rays, lines = extreme_rays(signs, cancelling, len(parts))
        opposites = [[-value for value in line] for line in lines]
        return tuple(tuple(map(to_sympy, vector)) for vector in (*rays, *lines, *opposites))
