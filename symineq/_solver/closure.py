"""The topological closure of a set, within what is assumed.

Where a polyhedron has a point, making its strict rows weak gives its closure. For curved rows
that holds if, at every point of the weakened set, some direction leads into the set itself.
"""

from collections.abc import Sequence
from itertools import product as cartesian_product
from math import prod

from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint, rows_of
from symineq._model.linear import Form, Linear, added, comparison, multiplied
from symineq._model.query import Query, query_of
from symineq._model.terms import Indeterminate, by_rank, helper, is_symbol, unknowns_of
from symineq._parametric.algebra import Algebra
from symineq._parametric.polynomials import MPoly
from symineq._runtime.limits import count_rows
from symineq._smt.entailment import Entailment
from symineq._solver.project import project, simplified
from symineq._solver.unions import Union
from symineq.errors import Undecided


class NoDirection(Undecided):
    """The closure may be less than the weakened rows allow."""


def weakened(row: Linear) -> Linear:
    return row._replace(relation="<=") if row.relation == "<" else row


def is_closed_by_weakening(query: Query) -> bool:
    """Whether it is a conjunction of rows whose closure has the same rows, made weak."""
    if any(each.formulas for each in (*query.constraints, *query.facts)):
        return False
    known = Entailment(query.facts)
    guards = [guard for each in query.constraints for guard in each.domain]
    if any(symbol.is_integer for symbol in query.symbols) or not known.implies(
        [], f.conjunction(guards)
    ):
        return False
    rows = [row for each in query.constraints for row in each.parts]
    return known.is_possible(*map(f.Atom, rows)) and _is_regular(rows, query.facts)


def closure(query: Query) -> f.Formula:
    """Cube by cube. Its functions must be continuous wherever they have a value."""
    factoring = f.Translation(atom=_by_factors)
    convex = [fact for fact in query.facts if not fact.others()]
    others = [fact for fact in query.facts if fact.others()]
    whole = [factoring.formula(each.as_formula()) for each in (*query.constraints, *others)]
    union = Union(query_of(whole, (), convex))
    pieces = []
    for cube in union.cubes(union.literal, keeps_ne=False):
        rows = [union.lowering.linear(row) for row in union.rows(cube)]
        propositions = [
            union.lowering.formula(member) for member in cube if not union.is_row(member)
        ]
        if Entailment(convex).is_possible(*map(f.Atom, rows)):
            pieces.append(f.conjunction([*propositions, _closed(rows, convex)]))
    return simplified([f.disjunction(pieces)], query.facts)


def _closed(rows: list[Linear], facts: Sequence[LabelledConstraint]) -> f.Formula:
    known = Entailment(facts)
    leaves = {leaf for row in rows for term in row.terms for leaf in term.leaves}
    weak = [f.Atom(weakened(row)) for row in rows]
    for leaf in leaves:
        is_stepped = leaf.meaning and not all(u.is_integer for u in unknowns_of(leaf))
        if is_stepped or not known.implies(weak, f.conjunction(leaf.domain)):
            raise NoDirection
    every = [*rows, *rows_of(facts)]
    is_linear = all(
        is_symbol(t) or (isinstance(t, Indeterminate) and t.is_integer)
        for row in every
        for t in row.terms
    )
    if is_linear and any(leaf.is_integer for leaf in leaves):
        # Each point of the integers has a polyhedron of its own, which may be empty.
        atoms = list(map(f.Atom, every))
        reals = sorted([u for u in f.unknowns_in(atoms) if not u.is_integer], key=by_rank)
        return f.conjunction([*weak, *project(query_of(atoms, reals), Options()).members])
    if not _is_regular(rows, facts):
        raise NoDirection
    return f.conjunction(weak)


def _by_factors(row: Linear) -> f.Formula:
    """A row on a product or a quotient, as the signs of its factors."""
    if not f.plain_row(f.Atom(row)) or all(isinstance(term, Indeterminate) for term in row.terms):
        return f.Atom(row)
    algebra = Algebra(row.terms)
    raw, _ = algebra.cleared(row)
    if raw.is_constant():
        return f.stated(comparison(algebra.form(raw), row.relation))
    orientation, polynomial = algebra.ring.normal(raw)
    factors = [(algebra.form(factor.raw), power) for factor, power in polynomial.factors]
    count_rows(2 ** len(factors))
    zeros = [] if row.relation == "<" else [f.signed(form, 0) for form, _ in factors]
    sides = [
        f.conjunction(f.signed(form, sign) for (form, _), sign in zip(factors, signs, strict=True))
        for signs in cartesian_product((1, -1), repeat=len(factors))
        if orientation * prod(k**power for k, (_, power) in zip(signs, factors, strict=True)) < 0
    ]
    return f.disjunction(zeros if row.relation == "==" else [*sides, *zeros])


def _is_regular(rows: Sequence[Linear], facts: Sequence[LabelledConstraint]) -> bool:
    """For rows that may have a solution: whether each point of the weak ones is a limit of such.

    This is the condition of Mangasarian and Fromovitz. The direction leaves integers alone, and
    the symbols of functions and of curved equations. A strict fact holds nearby in any case.
    """
    if all(row.relation != "<" for row in rows):
        return True
    every = [*rows, *[row for row in rows_of(facts) if row.relation != "<"]]
    terms = [term for row in (*rows, *rows_of(facts)) for term in row.terms]
    if all(is_symbol(term) and not term.leaves[0].is_integer for term in terms):
        return True
    algebra = Algebra(terms)
    raws = [algebra.cleared(row)[0] for row in every]
    fixed = {
        u
        for leaf in algebra.leaves
        if not is_symbol(leaf) or leaf.is_integer
        for u in (leaf, *unknowns_of(leaf))
    }

    def gradient(raw: MPoly) -> dict[int, MPoly]:
        moving = [k for k, leaf in enumerate(algebra.leaves) if leaf not in fixed]
        return {k: raw.derivative(k) for k in moving if raw.degrees()[k] > 0}

    def is_affine(raw: MPoly) -> bool:
        return not any(map(gradient, gradient(raw).values()))

    for row, raw in zip(every, raws, strict=True):
        if row.relation == "==" and not is_affine(raw):
            fixed.update([algebra.leaves[k] for k in gradient(raw)])
    direction = {k: helper(f"d{k}") for raw in raws for k in gradient(raw)}
    entering = []
    for row, raw in zip(every, raws, strict=True):
        parts: list[Form] = [
            multiplied(algebra.form(v), {direction[k]: 1}) for k, v in gradient(raw).items()
        ]
        rate = f.stated(comparison(added(*parts), row.relation if is_affine(raw) else "<"))
        entering.append(
            rate if row.relation == "==" else f.disjunction([f.signed(algebra.form(raw), -1), rate])
        )
    weak = [f.Atom(weakened(row)) for row in rows]
    return Entailment(facts).implies(
        weak, f.Exists(tuple(direction.values()), f.conjunction(entering))
    )
