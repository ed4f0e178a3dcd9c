"""One exact solution of a conjunction over the reals, or the proof that it has none.

Only `_sympy` can evaluate a function or an irrational number, so a point is in SymPy's numbers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from symineq._lp.sampling import simple_point
from symineq._model import formulas as f
from symineq._model.answers import Cell, Options
from symineq._model.constraints import disequalities, rows_of
from symineq._model.query import Query, query_of, variable_in
from symineq._model.terms import Indeterminate, Term, by_rank, unknowns_of
from symineq._parametric.algebra import Algebra
from symineq._parametric.signs.oracle import Answer
from symineq._sympy.points import holds_at, number_of, simplest_between, small_points, tightest
from symineq._sympy.substitution import Rule
from symineq._sympy.table import SymbolTable
from symineq.errors import NonlinearError, Undecided


def find_point(table: SymbolTable, query: Query) -> Rule | None:
    """Values for its symbols and applications. Raises `Undecided` if functions leave it open."""
    if query.has_independent_terms and not query.nonlinear_terms:
        encoding = query.encoding()
        point = simple_point(encoding.rows)
        values = None if point is None else encoding.values(point)
        return (
            None if values is None else {table.source(s): number_of(v) for s, v in values.items()}
        )
    algebra, answer = ask_oracle(query, deciding=True)
    if answer == "unsat":
        return None
    calls = {
        u
        for leaf in (*query.symbols, *query.leaves)
        for u in unknowns_of(leaf)
        if u.role == "application"
    }
    unknowns = [*dict.fromkeys([*query.symbols, *sorted(calls, key=by_rank)])]
    formulas = [constraint.as_formula() for constraint in (*query.constraints, *query.facts)]
    whole = table.boolean(f.conjunction(formulas))
    doubts: list[Undecided] = []

    def is_solution(point: Rule) -> bool:
        try:
            return holds_at(whole, point)
        except Undecided as doubt:
            doubts.append(doubt)
            return False

    if isinstance(answer, dict):
        # Arguments that no row involves are set far apart, so that applications may differ.
        apart = {
            a: 1000 * k for k, a in enumerate(unknowns, 1) if any(a in c.arguments for c in calls)
        }
        found = apart | {algebra.leaves[index]: value for index, value in answer.items()}
        guess = {table.source(u): number_of(found.get(u, 0)) for u in unknowns}
        if set(algebra.leaves) <= set(unknowns) or is_solution(guess):
            return guess
    denied = {
        u for row in disequalities(query.constraints) for t in row.terms for u in unknowns_of(t)
    }
    if variables := _linear_unknowns(
        query.nonlinear_terms, [u for u in unknowns if u not in denied]
    ):
        within = query_of(formulas, variables, over_reals=True)
        point = _by_elimination(table, replace(within, symbols=tuple(unknowns)))
        if point is None or is_solution(point):
            return point
    elif point := next(filter(is_solution, small_points([*map(table.source, unknowns)])), None):
        return point
    elif not unknowns and is_solution({}):
        return {}
    cause = f": {doubts[0]}" if doubts else ""
    asked = table.boolean(f.conjunction(formulas[: len(query.constraints)]))
    raise Undecided(f"cannot tell whether {asked} has a solution{cause}")


def ask_oracle(query: Query, deciding: bool = False) -> tuple[Algebra, Answer]:
    """What the sign oracle says of a conjunction. With functions, only "unsat" is final."""
    constraints = (*query.constraints, *query.facts)
    algebra = Algebra([term for constraint in constraints for term in constraint.terms()])
    cube = algebra.cube(rows_of(constraints), disequalities(constraints))
    return algebra, "unsat" if cube is None else algebra.oracle({}, deciding).solve(cube)


def _linear_unknowns(
    terms: Iterable[Term], unknowns: Sequence[Indeterminate]
) -> list[Indeterminate]:
    """Some unknowns in which all the terms are linear together, such that no other could join."""
    chosen: list[Indeterminate] = []
    for unknown in reversed(unknowns):
        try:
            for term in terms:
                variable_in(term, {*chosen, unknown})
        except NonlinearError:
            continue
        chosen.insert(0, unknown)
    return chosen


def _by_elimination(table: SymbolTable, query: Query) -> Rule | None:
    """Solve the condition of some cell, and then choose each variable between its bounds.

    A cell that is undecided matters only if no other has a solution.
    """
    from symineq._parametric.elimination import ParametricElimination

    doubt = None
    for cell in ParametricElimination(query, Options(), query.variables).nested_bounds().cells:
        try:
            if (point := _in_cell(table, cell, query.parameters)) is not None:
                return point
        except Undecided as error:
            doubt = error
    if doubt is not None:
        raise doubt
    return None


def _in_cell(table: SymbolTable, cell: Cell, parameters: Sequence[Indeterminate]) -> Rule | None:
    condition = query_of([cell.condition], over_reals=True)
    point = find_point(table, replace(condition, symbols=tuple(parameters)))
    if point is None:
        return None
    for variable, (lower, upper, _) in cell.bounds.items():
        ends = [
            tightest(
                [(table.expression(value), strict) for value, strict in side], point, direction
            )
            for side, direction in ((lower, 1), (upper, -1))
        ]
        point[table.source(variable)] = simplest_between(*ends)
    return point
