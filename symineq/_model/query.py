"""`Query`: what one call asks of an engine."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from symineq._linalg.rows import Relation
from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint, disequalities, rows_of
from symineq._model.encoding import Encoding
from symineq._model.linear import Linear
from symineq._model.terms import Indeterminate, Term, by_rank, is_symbol, unknowns_of
from symineq.errors import NonlinearError

CONTRADICTORY = "the facts in `assume` contradict each other"

SIGNS: dict[str, tuple[int, Relation]] = {
    "zero": (1, "=="),
    "positive": (-1, "<"),
    "negative": (1, "<"),
    "nonnegative": (-1, "<="),
    "nonpositive": (1, "<="),
}


def sign_row(term: Any, sign: str) -> Linear:
    coefficient, relation = SIGNS[sign]
    return Linear({term: coefficient}, 0, relation)


class FunctionFact(NamedTuple):
    """A fact about functions: wherever `premise` holds, so does `row`.

    A fact that `is_definition` says what a function equals. It is used to decide whether there is
    a solution, but not to shorten an answer.
    """

    label: str
    premise: f.Formula
    row: Linear
    is_definition: bool = False


@dataclass(frozen=True)
class Query:
    """`assumptions` are facts about the parameters, which are the `symbols` not in `variables`.

    Within one cube of a Boolean search, integers and floors count as reals: that is `over_reals`.
    `function_facts` lists, on request, what is known of its functions.
    """

    constraints: tuple[LabelledConstraint, ...]
    symbols: tuple[Indeterminate, ...]
    variables: tuple[Indeterminate, ...] = ()
    assumptions: tuple[LabelledConstraint, ...] = ()
    over_reals: bool = False
    function_facts: Callable[[], Sequence[FunctionFact]] = tuple

    @property
    def parameters(self) -> tuple[Indeterminate, ...]:
        named = set(self.variables)
        return tuple(symbol for symbol in self.symbols if symbol not in named)

    @cached_property
    def compound_terms(self) -> dict[Term, LabelledConstraint]:
        """Each term that is no symbol, with the first constraint or assumption that has it."""
        plain = set(self.symbols)
        found: dict[Term, LabelledConstraint] = {}
        for constraint in (*self.constraints, *self.assumptions):
            for term in constraint.terms():
                if term not in plain and not is_symbol(term):
                    found.setdefault(term, constraint)
        return found

    @cached_property
    def nonlinear_terms(self) -> dict[Term, Indeterminate | None]:
        """Each of `compound_terms`, with the variable that it is a multiple of."""
        named = set(self.variables)
        found: dict[Term, Indeterminate | None] = {}
        for term, constraint in self.compound_terms.items():
            try:
                found[term] = variable_in(term, named)
            except NonlinearError as error:
                raise NonlinearError(f"{constraint} {error}") from None
        return {term: found[term] for term in sorted(found, key=by_rank)}

    @property
    def rows_on_parameters(self) -> LabelledConstraint:
        """The rows and denied equations of the constraints that involve no variable."""
        named = set(self.variables)
        members: list[f.Formula] = [*map(f.Atom, rows_of(self.constraints))]
        members += [f.Not(f.Atom(equation)) for equation in disequalities(self.constraints)]
        free = [member for member in members if named.isdisjoint(f.unknowns_in([member]))]
        return LabelledConstraint.of("parameters", f.conjunction(free))

    def given(self, *facts: f.Formula) -> "Query":
        """With more assumptions."""
        more = [LabelledConstraint.of("region", fact) for fact in facts if fact is not f.ALWAYS]
        return replace(self, assumptions=(*self.assumptions, *more)) if more else self

    def translated(self, translation: f.Translation) -> "Query":
        """With its constraints rewritten."""
        return replace(self, constraints=tuple(c.translated(translation) for c in self.constraints))

    @cached_property
    def leaves(self) -> tuple[Indeterminate, ...]:
        """The indeterminates in `compound_terms`."""
        terms = sorted(self.compound_terms, key=by_rank)
        return tuple(dict.fromkeys(leaf for term in terms for leaf in term.leaves))

    @cached_property
    def facts(self) -> tuple[LabelledConstraint, ...]:
        """The assumptions, and the signs that functions are known to have."""
        known = [
            LabelledConstraint(f"{leaf} is {leaf.sign}", (sign_row(leaf, leaf.sign),))
            for leaf in self.leaves
            if leaf.sign
        ]
        return (*self.assumptions, *known)

    @cached_property
    def has_independent_terms(self) -> bool:
        """Whether its terms can vary independently, so that each can be a column of a matrix."""
        return not disequalities([*self.constraints, *self.assumptions]) and all(
            isinstance(term, Indeterminate) and term.role != "constant"
            for term in self.nonlinear_terms
        )

    def logical_nodes(self) -> list[f.Formula | f.Piecewise]:
        """Every node of those parts of the constraints that are not plain rows."""
        return f.nodes_of(other for each in self.constraints for other in each.others())

    def is_conjunction(self, constraints: Iterable[LabelledConstraint]) -> bool:
        """Whether they contain nothing but rows, and denied equations among the parameters."""
        named = set(self.variables)
        equations = [f.disequality(other) for c in constraints for other in c.others()]
        return all(
            equation is not None and all(named.isdisjoint(unknowns_of(t)) for t in equation.terms)
            for equation in equations
        )

    def encoding(self, last: Sequence[Indeterminate] = ()) -> Encoding:
        """The rows of the constraints, then the facts. The columns in `last` come last."""
        signed = [leaf for leaf in self.leaves if leaf.sign]
        columns, later = dict.fromkeys([*self.symbols, *self.nonlinear_terms, *signed]), set(last)
        order = [*[term for term in columns if term not in later], *last]
        return Encoding((*self.constraints, *self.facts), order)


def query_of(
    formulas: Iterable[f.Formula],
    variables: Sequence[Indeterminate] = (),
    assumptions: Sequence[LabelledConstraint] = (),
    over_reals: bool = False,
) -> Query:
    """A query that an engine puts to another. Its constraints are labelled by position."""
    constraints = tuple(LabelledConstraint.of(*item) for item in enumerate(formulas))
    nodes = f.nodes_of(constraint.as_formula() for constraint in (*constraints, *assumptions))
    found = f.unknowns_in(nodes)
    found.difference_update(*[node.variables for node in nodes if isinstance(node, f.Exists)])
    symbols = dict.fromkeys([*sorted(filter(is_symbol, found), key=by_rank), *variables])
    return Query(constraints, tuple(symbols), tuple(variables), tuple(assumptions), over_reals)


def variable_in(term: Term, variables: Set[Indeterminate]) -> Indeterminate | None:
    """The variable that the term is a multiple of, or None if it involves no variable."""
    factors = [(term, 1)] if isinstance(term, Indeterminate) else term.factors
    involved = [
        (base, exponent)
        for base, exponent in factors
        if not (variables.isdisjoint(base.leaves) and variables.isdisjoint(unknowns_of(base)))
    ]
    if not involved:
        return None
    base, exponent = involved[0]
    if len(involved) == exponent == 1 and isinstance(base, Indeterminate) and base in variables:
        return base
    raise NonlinearError(f"is not linear in the variables, because of the term {term}")
