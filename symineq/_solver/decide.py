"""The front of `check` and `prove`: a solution, or evidence that there is none."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from symineq._lp.sampling import tidied
from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.query import Query
from symineq._runtime.limits import report
from symineq._solver.certificates.documents import Document
from symineq._solver.certificates.rows import Refutation, feasibility, refuted
from symineq._solver.check_methods import DECIDERS, Method
from symineq._solver.classify import engine_for, route
from symineq._solver.known_functions import with_definitions
from symineq._solver.points import ask_oracle, find_point
from symineq._solver.ratios import without_ratios
from symineq._sympy.points import number_of, require_solution
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import Rule
from symineq._sympy.table import SymbolTable
from symineq.errors import InputError, Undecided


class RowDecision:
    """Rational rows are decided by one linear program, which gives all the evidence at once."""

    engine = "lp"

    def __init__(self, table: SymbolTable, query: Query, method: Method) -> None:
        encoding = query.encoding()
        for row, owner in zip(encoding.rows, encoding.owners, strict=True):
            if method == "gauss" and row.terms and not row.is_equation:
                culprit = table.statement.constraints[owner]
                raise InputError(
                    f"method 'gauss' takes equations only, but {culprit} has an inequality"
                )
        report("solving", 0, 1, len(encoding.rows))
        point, conflict = DECIDERS[method](encoding.rows)
        self.point: Rule | None = None
        self.refutation: Refutation | None = None
        if point is None:
            self.refutation = refuted(encoding, conflict)
            self.core: Sequence[int] | None = self.refutation.core
            self.certificate: Document | None = self.refutation.certificate
        else:
            point = tidied(encoding.rows, point)
            self.core, self.certificate = None, feasibility(encoding, point)
            self.point = {table.source(s): number_of(v) for s, v in encoding.values(point).items()}


class SearchDecision:
    """Anything else takes a Boolean search. Its evidence costs more searching, so it waits."""

    engine = "smt"

    def __init__(self, table: SymbolTable, query: Query) -> None:
        from symineq._solver.search import ConstraintSearch

        query = without_ratios(query).query
        self._table, self._query = table, query
        self._search = ConstraintSearch(table, query)
        try:
            self.point = self._search.solution()
        except Undecided:
            # What is known of functions multiplies the cases, so it waits until it is needed.
            if (informed := with_definitions(query)) is query:
                raise
            self._query, self._search = informed, ConstraintSearch(table, informed)
            self.point = self._search.solution()

    @cached_property
    def core(self) -> Sequence[int] | None:
        return self._search.core() if self.point is None else None

    @cached_property
    def refutation(self) -> Refutation | None:
        """Over the reals and without quantifiers, which is all that the checker knows."""
        if self.core is None:
            return None
        if self._search.is_certifiable:
            return self._search.refutation(self.core)
        constraints = self._query.constraints
        for among in dict.fromkeys([tuple(self.core), tuple(range(len(constraints)))]):
            kept = [k for k in among if _is_real(constraints[k].as_formula())]
            relaxed = replace(
                self._query, constraints=tuple(constraints[k] for k in kept), over_reals=True
            )
            if found := _refutation_of(self._table, relaxed):
                return found._replace(core=[kept[k] for k in found.core])
        return None

    @cached_property
    def certificate(self) -> Document | None:
        if self.point is None:
            return self.refutation and self.refutation.certificate
        return self._search.model()


Decision = RowDecision | SearchDecision


def decide(table: SymbolTable, query: Query, options: Options) -> Decision:
    """A point has been put back into the statement's constraints."""
    engine, options = route("check", query, options)
    decision = (
        RowDecision(table, query, options.method)
        if engine == "lp"
        else SearchDecision(table, query)
    )
    if decision.point is not None:
        require_solution(table.statement.constraints, decision.point)
    return decision


def simple_solution(table: SymbolTable, query: Query) -> Rule | None:
    """As `decide` gives, but in the simplest numbers where there is a choice."""
    has_integers = any(term.is_integer for term in (*query.symbols, *query.leaves))
    has_pieces = any(leaf.meaning for leaf in query.leaves)
    if has_integers or has_pieces or not query.is_conjunction(query.constraints):
        return decide(table, query, Options()).point
    try:
        point = find_point(table, query)
    except Undecided:
        if with_definitions(query) is query:
            raise
        return decide(table, query, Options()).point
    if point is not None:
        require_solution(table.statement.constraints, point)
    return point


def solution_through(statement: Statement, given: Rule) -> Rule | None:
    """A solution in simple numbers that agrees with `given`."""
    statement = statement.with_derivatives()
    table = SymbolTable(statement.fixed(given))
    if (rest := simple_solution(table, table.query())) is None:
        return None
    point = rest | given
    if given:
        require_solution(statement.constraints, point)
    return {symbol: point[symbol] for symbol in statement.symbols if symbol in point} | point


def is_refuted(query: Query) -> bool:
    """Whether the sign oracle shows, with little effort, that its rows have no solution."""
    return ask_oracle(query)[1] == "unsat"


def _refutation_of(table: SymbolTable, query: Query) -> Refutation | None:
    if engine_for("check", query) == "lp":
        return RowDecision(table, query, "auto").refutation
    from symineq._solver.search import ConstraintSearch

    search = ConstraintSearch(table, query)
    return search.refutation(search.core()) if search.is_linearly_refuted() else None


def _is_real(formula: f.Formula) -> bool:
    return not any(isinstance(node, f.Floor | f.Exists) for node in f.nodes_of([formula]))
