"""The closure of a system, in the words that it was written in wherever those will do."""

from collections.abc import Sequence

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model import formulas as f
from symineq._model.simplify import irredundant
from symineq._smt.entailment import Entailment
from symineq._solver.closure import NoDirection, closure, is_closed_by_weakening
from symineq._solver.known_functions import with_known_facts
from symineq._sympy.compat import lattice, unevaluated
from symineq._sympy.constraints import (
    SympyConstraint,
    declared_constraints,
    read_constraint,
    read_constraints,
)
from symineq._sympy.kinds import Kind, is_constant, kind_of, walk
from symineq._sympy.statement import Statement
from symineq._sympy.table import SymbolTable
from symineq.errors import Undecided

_WEAK = {"<": sp.Le, ">": sp.Ge}
_JUMPING = (
    sp.acot,
    sp.atan2,
    sp.Mod,
    sp.sign,
    sp.Heaviside,
    sp.KroneckerDelta,
    sp.Piecewise,
    sp.arg,
)


def closed(statement: Statement) -> Sequence[SympyConstraint]:
    """Within the statement's assumptions, and within what its symbols are declared to be."""
    declared = declared_constraints(statement.symbols)
    known = {each.as_expr() for each in declared}
    own = [each for each in statement.constraints if each.as_expr() not in known]
    table = SymbolTable(
        Statement((*own,), statement.symbols, (), (*statement.assumptions, *declared))
    )
    query = with_known_facts(table.query())[0]
    for leaf in {leaf: None for term in query.compound_terms for leaf in term.leaves}:
        if not all(u.is_integer for u in leaf.arguments) or not leaf.arguments:
            _require_continuous(table.source(leaf))
    weak = {each.label: _weakened(each.as_expr()) for each in own}
    if None not in weak.values() and is_closed_by_weakening(query):
        entailment = Entailment(query.facts)
        changed = {each.label for each in own if weak[each.label] != each.as_expr()}
        formulas = {label: table.formula(member) for label, member in weak.items()}

        def is_spare(label: object, rest: list[object]) -> bool:
            return label in changed and entailment.implies(
                [formulas[k] for k in rest], formulas[label]
            )

        spare = weak.keys() - set(irredundant(list(weak), is_spare))
        return [
            read_constraint(each.label, weak[each.label]) if each.label in changed else each
            for each in statement.constraints
            if each.label not in spare
        ]
    try:
        members = map(table.boolean, f.conjuncts(closure(query)))
    except NoDirection:
        raise Undecided(
            "cannot tell which points of this set's boundary are limits of its points"
        ) from None
    return read_constraints([member for member in members if member is not sp.true])


def _weakened(member: Boolean) -> Boolean | None:
    """None unless it is made of comparisons by `And` alone."""
    if isinstance(member, sp.And):
        parts = list(map(_weakened, member.args))
        return None if None in parts else lattice(sp.And, parts)
    if not member.is_Relational or any(side.is_infinite for side in member.args if side.is_Number):
        return None
    return unevaluated(_WEAK[member.rel_op], member.args) if member.rel_op in _WEAK else member


def _require_continuous(term: sp.Expr) -> None:
    for node in () if is_constant(term) else walk(term):
        is_unknown = kind_of(node) in (Kind.APPLICATION, Kind.SPECIAL, Kind.OPAQUE, Kind.ROUNDING)
        is_symbolic_power = node.is_Pow and not (is_constant(node.base) or node.exp.is_Rational)
        if is_unknown or is_symbolic_power or isinstance(node, _JUMPING):
            raise Undecided(f"cannot tell the closure, since {node} is not known to be continuous")
