"""The check that nothing depends on a division by zero.

In SMT-LIB, ``(/ x 0)`` is some number that a model may choose, for each x. No constraint on the
script's own symbols can say that. So a quotient is read only if its value is of no account where
its divisor is zero: the assertions are false there anyway, or a guard steers around it.
"""

from collections.abc import Sequence, Set
from enum import Enum, auto

import sympy as sp

from symineq._formats.smtlib.nonlinear import NonlinearTerms, Vertex
from symineq._formats.smtlib.sums import Allowance
from symineq._formats.smtlib.syntax import Fault
from symineq._linalg.rows import ONE
from symineq._model import formulas as f
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, Linear, comparison, difference, scaled
from symineq._model.terms import UNIT
from symineq._sympy.forms import multiplied_out
from symineq._sympy.signs import EvidentSigns


class AtZero(Enum):
    """What is known of a formula or a term where one divisor is zero."""

    TRUE = auto()
    FALSE = auto()
    SPECIFIED = auto()
    UNSPECIFIED = auto()


_DENIED = {AtZero.TRUE: AtZero.FALSE, AtZero.FALSE: AtZero.TRUE}
# A conjunction is in the first of these states that one of its members is in.
_DOMINANT = (AtZero.FALSE, AtZero.UNSPECIFIED, AtZero.SPECIFIED)


def require_nonzero_divisors(
    terms: NonlinearTerms, formulas: Sequence[f.Formula], objective: Form, allowance: Allowance
) -> None:
    if not terms.operations:
        return
    # As a member of the conjunction, the objective counts wherever the assertions may hold.
    members: tuple[Vertex, ...] = (*formulas, f.Maximum((objective,)))
    vertices = terms.vertices([f.And(members)])
    quotients: dict[frozenset[object], list[sp.Dummy]] = {}
    for vertex in vertices:
        if (operation := terms.operations.get(vertex)) and operation.operator != "*":
            quotients.setdefault(frozenset(operation.right.items()), []).append(vertex)
    signs = EvidentSigns(LabelledConstraint.of(0, f.And(tuple(formulas))).parts)

    def is_harmless(zero: Form, symbols: Set[sp.Dummy]) -> bool:
        value = multiplied_out(terms.expression(zero, "a divisor"))
        if signs.shows(f.Atom(comparison(value, "==")), False):
            return True
        allowance.spend(len(vertices))
        return _state_at_zero(terms, vertices, zero, symbols) is not AtZero.UNSPECIFIED

    for symbols in quotients.values():
        operator, _, divisor, offset = terms.operations[symbols[0]]
        if is_harmless(divisor, {*symbols}):
            continue
        factors = _factors(divisor)
        if not factors or not all(is_harmless(factor, {*symbols}) for factor in factors):
            raise Fault(_reason(operator, divisor), offset)


def _reason(operator: str, divisor: Form) -> str:
    if not divisor:
        return f"division ({operator}) by zero has no fixed value in SMT-LIB"
    return (
        f"the divisor of this ({operator} ...) may be zero, where SMT-LIB leaves the result open: "
        f"with d for the divisor, add (assert (distinct d 0)), or write "
        f"(ite (= d 0) 0 ({operator} ... d))"
    )


def _factors(divisor: Form) -> list[Form]:
    """For a product of symbols or an absolute value: forms of which one is zero if it is."""
    if len(divisor) != 1:
        return []
    (term,) = divisor
    if isinstance(term, f.Maximum):
        return [term.forms[0]]
    if isinstance(term, sp.Mul | sp.Pow):
        return [{factor.as_base_exp()[0]: 1} for factor in sp.Mul.make_args(term)]
    return []


def _state_at_zero(
    terms: NonlinearTerms, vertices: list[Vertex], zero: Form, quotients: Set[sp.Dummy]
) -> AtZero:
    """The state of the last vertex where the form `zero` vanishes, by Kleene's logic."""
    states: dict[Vertex, AtZero] = {}
    for vertex in vertices:
        below = terms.below(vertex)
        if isinstance(vertex, f.Choice) and states[vertex.condition] in _DENIED:
            taken = vertex.then if states[vertex.condition] is AtZero.TRUE else vertex.otherwise
            below = [term for term in taken if term in states]
        found = {states[part] for part in below}
        if isinstance(vertex, f.And):
            state = next((state for state in _DOMINANT if state in found), AtZero.TRUE)
        elif isinstance(vertex, f.Not):
            state = _DENIED.get(states[vertex.part], states[vertex.part])
        elif vertex in quotients or AtZero.UNSPECIFIED in found:
            state = AtZero.UNSPECIFIED
        elif isinstance(vertex, f.Atom):
            state = _comparison_at_zero(vertex.linear, zero)
        else:
            state = AtZero.SPECIFIED
        states[vertex] = state
    return states[vertices[-1]]


def _comparison_at_zero(row: Linear, zero: Form) -> AtZero:
    """It is decided if it compares a multiple of `zero` with a number."""
    if (term := next((term for term in zero if term in row.terms), UNIT)) is UNIT:
        return AtZero.SPECIFIED
    multiple = scaled(zero, ONE * row.terms[term] / zero[term])
    rest = comparison(difference(row.excess, multiple), row.relation)
    if rest.terms:
        return AtZero.SPECIFIED
    return AtZero.FALSE if rest.is_contradiction else AtZero.TRUE
