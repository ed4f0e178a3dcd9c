"""A union as closed convex pieces, and their closed convex hull where there are parameters."""

from collections.abc import Sequence

import sympy as sp

from symineq._api.arguments import require_linear, require_real
from symineq._model import formulas as f
from symineq._model.constraints import rows_of
from symineq._results.call import Call
from symineq._results.projection import Projection
from symineq._results.set_operations import condition_of
from symineq._solver.decide import solution_through
from symineq._sympy.calls import unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint, read_constraint, read_constraints
from symineq._sympy.expressions import all_of, any_of, expression_of
from symineq._sympy.forms import multiplied_out
from symineq._sympy.kinds import Kind, kind_of, walk
from symineq._sympy.notation import stand_in
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import Rule, exact_expression, replaced
from symineq._sympy.symbols import name_of
from symineq.errors import InputError

Coefficients = tuple[list[sp.Expr], sp.Expr]
"""Those of the variables in a row, and its bound, as expressions in the parameters."""


def convex_pieces(statement: Statement, variables: Sequence[sp.Expr]) -> list[Statement]:
    """Disjoint parts, none of them empty, that are convex but for hyperplanes left out."""
    require_real(variables)
    pieces = [statement]
    if any(_is_nonconvex(each, variables) for each in statement.constraints):
        cases = Projection(Call(statement), statement.symbols).cases
        members = ([*sp.And.make_args(condition), *rows] for condition, rows in cases)
        pieces = [statement_of(read_constraints(each), statement.symbols) for each in members]
    for each in [each for piece in pieces for each in piece.constraints]:
        if _is_nonconvex(each, variables):
            raise InputError(
                f"the set is not a finite union of polyhedra, because of {each.as_expr()}"
            )
    for piece in [piece for piece in pieces if has_curved_gap(piece, variables)]:
        require_linear(piece.posed(variables))
    return [piece for piece in pieces if solution_through(piece, {}) is not None]


def with_plain_parameters(
    statement: Statement, variables: Sequence[sp.Expr], *kinds: Kind
) -> tuple[Statement, Rule]:
    """With a parameter for each term that only seems to bend the set, as in ``x <= Max(a, 1)``.

    Only terms of these `kinds` are taken. The rule puts them back.
    """
    rule: Rule = {}
    constraints = []
    for each in statement.constraints:
        is_bent = _is_nonconvex(each, variables) and each.as_expr().is_Relational
        terms = [
            node
            for side in (each.as_expr().args if is_bent else ())
            for node in walk(exact_expression(side))
            if kind_of(node) in kinds and (own := unknowns_in(node)) and own.isdisjoint(variables)
        ]
        if terms:
            rule |= {term: sp.Dummy() for term in terms if term not in rule}
            # A comparison holds only where its terms have values.
            valued = [unevaluated(sp.Eq, [term, term]) for term in terms]
            constraints.append(read_constraint(("values", each.label), all_of(valued)))
            each = read_constraint(each.label, replaced(each.as_expr(), rule))
        constraints.append(each)
    if not rule:
        return statement, {}
    plain = statement_of(constraints, [*statement.symbols, *rule.values()])
    return plain, {symbol: term for term, symbol in rule.items()}


def has_curved_gap(piece: Statement, variables: Sequence[sp.Expr]) -> bool:
    """Whether what it leaves out may be more than a plane, as with ``Ne(a*x, 0)`` at ``a = 0``."""
    gaps = [f.disequality(other) for each in piece.constraints for other in each.others()]
    return any(
        term not in variables and not unknowns_in(term).isdisjoint(variables)
        for gap in gaps
        if gap is not None
        for term in gap.terms
    )


def _is_nonconvex(constraint: SympyConstraint, variables: Sequence[sp.Expr]) -> bool:
    return any(not f.disequality(other) for other in constraint.others()) and (
        not unknowns_in(constraint.as_expr()).isdisjoint(variables)
    )


def eliminated(statement: Statement, variables: Sequence[sp.Expr], facts: Statement) -> Projection:
    """The values of the parameters for which it has a solution."""
    posed = statement.posed(variables, facts)
    return Projection(Call(posed), posed.parameters)


def weakened(piece: Statement) -> Statement:
    """The closure of a convex piece that is not empty."""
    rows = rows_of(piece.constraints)
    weak = [row._replace(relation="<=") if row.relation == "<" else row for row in rows]
    return Statement(tuple(SympyConstraint(k, (row,)) for k, row in enumerate(weak)), piece.symbols)


def coefficients_of(statement: Statement, variables: Sequence[sp.Expr]) -> list[Coefficients]:
    """For each row in turn. Raises `NonlinearError` unless they are linear in the variables."""
    require_linear(statement.posed(variables))
    found = []
    for row in rows_of(statement.constraints):
        parts: dict[sp.Expr | None, list[sp.Expr]] = {each: [] for each in (*variables, None)}
        for term, value in multiplied_out(expression_of(row.terms)).items():
            factors = sp.Mul.make_args(term)
            variable = next((factor for factor in factors if factor in parts), None)
            rest = sp.Mul(*[factor for factor in factors if factor != variable])
            parts[variable].append(expression_of({rest: value}))
        bound = expression_of({}, row.bound) - sp.Add(*parts.pop(None))
        found.append(([sp.Add(*each) for each in parts.values()], bound))
    return found


def parametric_hull(
    statement: Statement, variables: Sequence[sp.Expr], facts: Statement
) -> Projection:
    """By Balas's lifting: a point is a sum of one from each piece, scaled by weights of sum 1.

    With the weight 0 a piece still adds its rays, as it should unless it is empty.
    """
    taken = {name_of(each) for each in (*statement.symbols, *facts.symbols)}
    weights, parts, members = [], [], []
    for piece in convex_pieces(statement, variables):
        weights.append(weight := stand_in(sp.Dummy(), "weight", taken))
        parts.append(part := [stand_in(sp.Dummy(), name_of(x), taken) for x in variables])
        closed = weakened(piece)
        rows = [
            sp.Rel(sp.Add(*map(sp.Mul, normal, part)), bound * weight, relation, evaluate=False)
            for (normal, bound), relation in zip(
                coefficients_of(closed, variables),
                [each.parts[0].relation for each in closed.constraints],
                strict=True,
            )
        ]
        exists = condition_of(eliminated(piece, variables, facts)._statement)
        absent = [unevaluated(sp.Eq, [each, sp.S.Zero]) for each in (weight, *part)]
        present = all_of([exists, weight >= 0, *rows])
        members.append(present if exists is sp.true else any_of([present, all_of(absent)]))
    totals = [(sp.S.One, weights), *[(x, [p[k] for p in parts]) for k, x in enumerate(variables)]]
    members += [unevaluated(sp.Eq, [total, sp.Add(*summands)]) for total, summands in totals]
    hidden = [*weights, *[each for part in parts for each in part]]
    order = dict.fromkeys([*variables, *statement.symbols, *hidden])
    return eliminated(statement_of(read_constraints(members), order), hidden, facts)
