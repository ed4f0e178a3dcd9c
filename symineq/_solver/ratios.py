"""Constraints with a variable in a denominator, as formulas that are linear in the variables.

A row is multiplied by its denominator, on each side of that denominator's zeros. A variable that
is linear only in its reciprocal is inverted: from then on it stands for that reciprocal. Zero,
which has none, stands for itself.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product as cartesian_product
from math import prod
from typing import NamedTuple, cast

from symineq._linalg.graphs import postorder
from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import (
    Form,
    Linear,
    added,
    comparison,
    difference,
    product,
    scaled,
    substituted,
)
from symineq._model.pieces import Leaves, by_pieces, opened
from symineq._model.query import Query, variable_in
from symineq._model.terms import Indeterminate, Term, by_rank, denominators, unknowns_of
from symineq._parametric.algebra import Algebra
from symineq.errors import NonlinearError


class Cleared(NamedTuple):
    """The query without ratios, and the objective in the same variables."""

    query: Query
    inverted: frozenset[Indeterminate] = frozenset()
    objective: Form = {}  # noqa: RUF012


class Ratio(NamedTuple):
    """`numerator` over the product of `factors`, each a form to a power."""

    numerator: Form
    factors: list[tuple[Form, int]]


def has_ratio(term: Term, variables: Collection[Indeterminate]) -> bool:
    return any(not unknowns_of(below).isdisjoint(variables) for below in denominators(term))


def ratio_of(form: Form, variables: Collection[Indeterminate]) -> Ratio:
    """In lowest terms. Factors that involve no variable are part of the numerator."""
    algebra = Algebra(form)
    top, bottom = algebra.quotient(form)
    factors = []
    for factor, power in [] if bottom.is_constant() else algebra.ring.normal(bottom)[1].factors:
        if any(not unknowns_of(algebra.leaves[k]).isdisjoint(variables) for k in factor.variables):
            factors.append((algebra.form(factor.raw), power))
            bottom /= factor.raw**power
    return Ratio(algebra.over(top, bottom), factors)


def without_ratios(
    query: Query, objective: Form | None = None, shown: Sequence[Indeterminate] = ()
) -> Cleared:
    """The query itself if it has none. The objective may stay a ratio of linear forms."""
    objective = objective or {}
    goal = f.terms_in(objective)
    terms = [term for term in (*query.compound_terms, *goal) if denominators(term)]
    nodes = query.logical_nodes() if terms else []
    bound = [node.variables for node in nodes if isinstance(node, f.Exists)]
    variables = {*query.variables, *[variable for group in bound for variable in group]}
    if not any(has_ratio(term, variables) for term in terms):
        return Cleared(query, objective=objective)
    below = {base for term in terms for base in denominators(term)}
    alone = frozenset(v for v in variables if v in below and not v.is_integer)
    # Inverting a variable avoids a case split, but a range is easier to read if it is not inverted.
    choices = [alone.difference(shown), frozenset(), alone]
    found = []
    for inverted in dict.fromkeys(choices):
        with suppress(NonlinearError):
            found.append(_Clearing(query, [query.variables, *bound], inverted).result(objective))
    if not found:
        # Clear the constraints that can be cleared, so that the error names one that cannot.
        clearing = _Clearing(query, [query.variables, *bound], frozenset())
        return Cleared(
            replace(query, constraints=(*map(clearing.cleared_if_possible, query.constraints),)),
            objective=objective,
        )
    return min(found, key=lambda c: (not c.inverted.isdisjoint(shown), len(c.query.compound_terms)))


class _Clearing:
    """Raises `NonlinearError` unless each row comes out linear in each of the `groups`."""

    def __init__(
        self,
        query: Query,
        groups: Sequence[Sequence[Indeterminate]],
        inverted: frozenset[Indeterminate],
    ) -> None:
        from symineq._smt.entailment import Entailment

        self._query, self._groups, self._inverted = query, [set(g) for g in groups], inverted
        self._variables = set().union(*groups)
        self._reciprocals = {v: product([({v: 1}, -1)]) for v in inverted}
        self._leaves: Leaves = {}
        self._done: dict[f.Formula, f.Formula] = {}
        # The rows without ratios may fix the sign of a denominator, which then needs no case split.
        self._signs: Entailment | None = None
        plain = [row for c in query.constraints for row in c.parts if not self._is_ratio(row)]
        members = [self._row(row) if inverted else f.Atom(row) for row in plain]
        known = LabelledConstraint.of("rows", f.conjunction(members))
        self._signs = Entailment([*query.assumptions, known])

    def result(self, objective: Form) -> Cleared:
        constraints = [self._constraint(constraint) for constraint in self._query.constraints]
        # The rows that fix the sign of an inverted variable were rewritten on the assumption of
        # that sign, so they may no longer imply it. It is therefore stated again.
        for variable in sorted(self._inverted.intersection(self._query.variables), key=by_rank):
            possible = self._signs_of({variable: 1})
            said = [f.Not(f.signed({variable: 1}, k)) for k in (-1, 1, 0) if k not in possible]
            whole = f.signed({variable: 1}, *possible) if len(possible) == 1 else f.folded(said)
            constraints.append(LabelledConstraint.of(f"the sign of {variable}", whole))
        query = replace(self._query, constraints=tuple(constraints))
        return Cleared(query, self._inverted, self._objective(objective))

    def _objective(self, objective: Form) -> Form:
        nodes = f.nodes_of([f.Maximum((objective,))])
        for variable in self._inverted:
            is_tested = any(isinstance(node, f.Choice) for node in nodes)
            if is_tested or self._is_at_zero(f.plain_terms(nodes), variable):
                raise NonlinearError(f"cannot be written in the reciprocal of {variable}")
        goal = f.substitution(self._reciprocals).form(objective)
        terms = f.terms_in(goal)
        if len(nodes) > 1 or not any(has_ratio(term, self._variables) for term in terms):
            self._require_linear(terms)
        else:
            numerator, factors = ratio_of(goal, self._variables)
            self._require_linear([*numerator, *product(factors)])
        return goal

    def _is_at_zero(self, terms: Iterable[Term], variable: Indeterminate) -> bool:
        """Whether the variable may be zero, and some term with it has no pole there."""
        is_finite = any(variable in t.leaves and variable not in denominators(t) for t in terms)
        return is_finite and 0 in self._signs_of({variable: 1})

    def cleared_if_possible(self, constraint: LabelledConstraint) -> LabelledConstraint:
        try:
            return self._constraint(constraint)
        except NonlinearError:
            return constraint

    def _constraint(self, constraint: LabelledConstraint) -> LabelledConstraint:
        nodes = f.nodes_of([constraint.as_formula()])
        has_ratios = any(has_ratio(term, self._variables) for term in f.plain_terms(nodes))
        if not has_ratios and self._inverted.isdisjoint(f.unknowns_in(nodes)):
            self._require_linear(constraint.terms())
            return constraint._replace(domain=tuple(map(self._guard, constraint.domain)))
        cleared = LabelledConstraint.of(
            None, self._formula(constraint._replace(domain=()).as_formula())
        )
        guards = [
            self._guard(g) for guard in constraint.domain for g in f.conjuncts(self._formula(guard))
        ]
        # It is no longer the row that was written, and evidence must not say that it is.
        return cleared._replace(
            label=(constraint.label, "cleared"), written=None, domain=(*guards,)
        )

    def _guard(self, guard: f.Formula) -> f.Formula:
        """A denominator that is not zero, and has one other sign, has that sign."""
        equation = f.disequality(guard)
        if self._variables.isdisjoint(f.unknowns_in([guard])):
            return guard
        signs = [] if equation is None else self._nonzero_signs(equation.excess)
        return f.signed(equation.excess, signs[0]) if equation and len(signs) == 1 else guard

    def _is_ratio(self, row: Linear) -> bool:
        terms = f.plain_terms(f.nodes_of([f.Atom(row)]))
        return any(has_ratio(term, self._variables) for term in terms)

    def _row(self, row: Linear) -> f.Formula:
        """Piece by piece, since a piece may have a denominator of its own."""
        terms = f.plain_terms([atom := f.Atom(row)])
        is_inverted = not self._inverted.isdisjoint(f.unknowns_in([atom]))
        if not (is_inverted or self._is_ratio(row)):
            self._require_linear(terms)
            return atom
        for node in row.terms:
            if isinstance(node, f.Floor):
                raise NonlinearError("a floor cannot be multiplied out")
            if isinstance(node, f.Maximum | f.Choice):
                return self._formula(by_pieces(row, node))
            if (pieces := opened(node, self._leaves)) is not None:
                change = scaled(difference(pieces, {node: 1}), row.terms[node])
                return self._row(comparison(added(row.excess, change), row.relation))
        return self._inverted_row(row, sorted(self._inverted & f.unknowns_in([atom]), key=by_rank))

    def _formula(self, formula: f.Formula) -> f.Formula:
        """Clears each row. The condition of a choice is cleared when `_row` opens that choice."""
        done = self._done

        def parts(node: f.Formula) -> list[f.Formula]:
            is_leaf = node in done or isinstance(node, f.Atom)
            return [] if is_leaf else cast(list[f.Formula], f.children(node))

        for node in [node for node in postorder([formula], parts) if node not in done]:
            if isinstance(node, f.Atom):
                done[node] = self._row(node.linear)
            elif isinstance(node, f.Not):
                done[node] = f.negation(done[node.part])
            elif isinstance(node, f.And):
                done[node] = f.folded(done[part] for part in node.parts)
            elif isinstance(node, f.Exists):
                done[node] = f.Exists(node.variables, done[node.body])
            else:
                done[node] = node
        return done[formula]

    def _inverted_row(self, row: Linear, inverted: list[Indeterminate]) -> f.Formula:
        """`inverted` are the variables that have yet to be tried at zero."""
        if len(row.excess) == 1 and self._inverted.issuperset(row.excess):
            return f.Atom(row)  # A number has the sign of its reciprocal.
        for variable in [v for v in inverted if self._is_at_zero(row.terms, v)]:
            with suppress(ZeroDivisionError):
                at_zero = comparison(substituted(row.excess, {variable: {}}), row.relation)
                zero, rest = f.signed({variable: 1}, 0), [v for v in inverted if v is not variable]
                elsewhere = self._inverted_row(row, rest)
                return f.conditional(zero, self._inverted_row(at_zero, rest), elsewhere)
        return self._cleared(row)

    def _cleared(self, row: Linear) -> f.Formula:
        """Where a denominator is zero, the row's comparison is false by its domain."""
        numerator, factors = ratio_of(substituted(row.excess, self._reciprocals), self._variables)
        for form in (numerator, *[form for form, _ in factors]):
            self._require_linear(form)
        odd = [form for form, power in factors if power % 2 and row.relation != "=="]
        return f.disjunction(self._sides(numerator, odd, row))

    def _sides(self, numerator: Form, odd: list[Form], row: Linear) -> Iterator[f.Formula]:
        possible = list(map(self._nonzero_signs, odd))
        for signs in cartesian_product(*possible):
            sides = zip(odd, signs, possible, strict=True)
            conditions = [f.signed(form, sign) for form, sign, either in sides if len(either) > 1]
            cleared = comparison(scaled(numerator, prod(signs)), row.relation)
            yield f.folded([*conditions, f.Atom(cleared) if cleared.terms else f.stated(cleared)])

    def _nonzero_signs(self, form: Form) -> list[int]:
        return [sign for sign in self._signs_of(form) if sign] or [1]

    def _signs_of(self, form: Form) -> list[int]:
        return [-1, 0, 1] if self._signs is None else self._signs.signs(form)

    def _require_linear(self, terms: Iterable[Term | f.Piecewise]) -> None:
        for term, group in cartesian_product(terms, self._groups):
            if isinstance(term, Term):
                variable_in(term, group)
