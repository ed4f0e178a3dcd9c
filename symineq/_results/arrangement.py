"""A system rewritten for a reader: chosen symbols on the left, and pairs of rows as one."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import ONE, whole_numbers
from symineq._model import formulas as f
from symineq._model.constraints import Label
from symineq._model.linear import Form, added, difference, scaled
from symineq._model.terms import UNIT
from symineq._parametric.algebra import Algebra
from symineq._parametric.signs import conditions as s
from symineq._runtime.limits import checkpoint
from symineq._smt.entailment import Entailment
from symineq._solver.known_functions import with_known_facts
from symineq._sympy.calls import unknowns_in
from symineq._sympy.collecting import collected, factors_of, product_of, times
from symineq._sympy.compat import lattice, unevaluated
from symineq._sympy.constraints import (
    SympyConstraint,
    declared_constraints,
    is_declared,
    read_constraint,
)
from symineq._sympy.expressions import expression_of
from symineq._sympy.forms import INFINITIES, from_relational
from symineq._sympy.quantifiers import Quantifier
from symineq._sympy.statement import Statement
from symineq._sympy.substitution import admitted
from symineq._sympy.table import SymbolTable

_TURNED = {"<": ">", "<=": ">=", "==": "==", "!=": "!="}


class _Row(NamedTuple):
    """``form relation 0``, which says what the `sources` say together."""

    form: Form
    relation: str
    sources: tuple[Boolean, ...]


def arranged(
    statement: Statement, symbols: Sequence[sp.Expr], absolute: bool
) -> list[SympyConstraint]:
    """Under the statement's assumptions. A folded pair of rows takes the label of the first.

    A row that repeats a declaration is left out, since the symbol carries it.
    """
    members = [(each.label, each.as_expr()) for each in statement.constraints]
    members = [(label, member) for label, member in members if not is_declared(member)]
    found = _Arranger(statement, symbols, absolute).conjunction(members, [])
    return [read_constraint(label, member) for label, member in found]


def reading_order(constraint: SympyConstraint, symbols: Sequence[sp.Expr]) -> tuple[Any, ...]:
    """Rows with few of the symbols first, in the order of those. Rows with none come last."""
    member = constraint.as_expr()
    present = [k for k, symbol in enumerate(symbols) if symbol in unknowns_in(member)]
    size = sp.count_ops(member.lhs) if member.is_Relational else 0
    return not present, len(present), size, present, getattr(member, "rel_op", "")[:1] != ">"


class _Arranger:
    def __init__(self, statement: Statement, symbols: Sequence[sp.Expr], absolute: bool) -> None:
        self._symbols, self._absolute = symbols, absolute
        facts = (*statement.assumptions, *declared_constraints(statement.symbols))
        self._table = SymbolTable(statement._replace(variables=(), assumptions=facts))
        self._known = Entailment(with_known_facts(self._table.query())[0].facts)

    def conjunction(
        self, members: Sequence[tuple[Label, Boolean]], context: list[f.Formula]
    ) -> list[tuple[Label, Boolean]]:
        """A row without the symbols may give a coefficient its sign, since it keeps its meaning."""
        idle = [
            m for _, m in members if m.is_Relational and unknowns_in(m).isdisjoint(self._symbols)
        ]
        context = [*context, *map(self._table.formula, idle)]
        rows = {k: row for k, (_, member) in enumerate(members) if (row := _row_of(member))}
        folded = _folded(rows) if self._absolute else rows
        result = []
        for k, (label, member) in enumerate(members):
            checkpoint()
            if k in folded:
                result.append((label, self._written(folded[k], context)))
            elif k not in rows:
                result.append((label, self._formula(member, context)))
        return result

    def _formula(self, member: Boolean, context: list[f.Formula]) -> Boolean:
        if isinstance(member, sp.And):
            parts = self.conjunction(list(enumerate(member.args)), context)
            return lattice(sp.And, [part for _, part in parts])
        if row := _row_of(member):
            return self._written(row, context)
        if member.is_Relational or not member.args or isinstance(member, Quantifier):
            return member
        inner = [self._formula(part, context) for part in member.args]
        if isinstance(member, sp.Or):
            return lattice(sp.Or, inner)
        return unevaluated(member.func, inner) if len(set(inner)) == len(inner) else member

    def _written(self, row: _Row, context: list[f.Formula]) -> Boolean:
        groups: dict[Any, Form] = defaultdict(dict)
        for term, value in row.form.items():
            own, rest = (
                [u for u in factors_of(term) if unknowns_in(u).isdisjoint(self._symbols) != side]
                for side in (True, False)
            )
            groups[product_of(own)][product_of(rest)] = value
        right = scaled(groups.pop(UNIT, {}), -1)
        if not groups and len(row.sources) == 1:
            return row.sources[0]
        choices = [self._divided(groups, right, row.relation, context)] if len(groups) == 1 else []
        for choice in filter(
            lambda c: c is not None, [*choices, self._undivided(groups, right, row)]
        ):
            # A term that has cancelled must not take its domain with it.
            lost = [guard for source in row.sources for guard in self._table.domain(source)]
            given = [*(context if groups else ()), *self._table.domain(choice)]
            if not lost or self._known.implies(given, f.conjunction(lost)):
                return choice
        return lattice(sp.And, row.sources)

    def _undivided(self, groups: dict[Any, Form], right: Form, row: _Row) -> Boolean:
        def rank(key: Any) -> tuple[bool, int, Any]:
            first = min(k for k, symbol in enumerate(self._symbols) if symbol in unknowns_in(key))
            return not isinstance(key, sp.Abs), first, sp.default_sort_key(key)

        if not groups:
            left = {term: -value for term, value in right.items() if value < 0}
            sides, sign = (collected(left), collected(added(right, left))), 1
        else:
            sign = 1 if max(groups[min(groups, key=rank)].values()) > 0 else -1
            parts = [times(collected(scaled(form, sign)), key) for key, form in groups.items()]
            sides = added(*parts), collected(scaled(right, sign))
        relation = row.relation if sign > 0 else _TURNED[row.relation]
        return sp.Rel(*map(expression_of, sides), relation, evaluate=False)

    def _divided(
        self, groups: dict[Any, Form], right: Form, relation: str, context: list[f.Formula]
    ) -> Boolean | None:
        """None unless the one coefficient has a known sign."""
        ((key, form),) = groups.items()
        table = self._table
        if form.keys() == {UNIT}:
            sign, value = form[UNIT], expression_of(collected(scaled(right, ONE / form[UNIT])))
            return sp.Rel(key, value, relation if sign > 0 else _TURNED[relation], evaluate=False)
        pivot, rest = (table.plain_form(expression_of(each)) for each in (form, right))

        def signs(each: Form) -> list[int]:
            return [k for k in (-1, 0, 1) if self._known.is_possible(*context, f.signed(each, k))]

        possible = signs(pivot)
        if 0 in possible or not possible or (len(possible) > 1 and relation not in ("==", "!=")):
            return None
        algebra = Algebra([*pivot, *rest])
        (a, b), (c, d) = algebra.quotient(rest), algebra.quotient(pivot)
        quotient = algebra.fraction(
            a * d, b * c, lambda p: sum(map(s.sign_of, signs(algebra.form(p.raw))))
        )
        relation = relation if possible[0] > 0 else _TURNED[relation]
        return sp.Rel(key, table.expression(quotient), relation, evaluate=False)


def _row_of(member: Boolean) -> _Row | None:
    if not member.is_Relational or not all(isinstance(side, sp.Expr) for side in member.args):
        return None
    if any(side in INFINITIES for side in member.args):
        return None
    row = from_relational(unevaluated(member.func, [admitted(side) for side in member.args]))
    return (
        _Row(row.excess, "!=" if member.rel_op == "!=" else row.relation, (member,))
        if row.terms
        else None
    )


def _folded(rows: dict[int, _Row]) -> dict[int, _Row]:
    """Rows that differ in the signs of some terms alone become one, with those inside `Abs`.

    The fewest terms go first, which leaves the most to fold afterwards.
    """
    rows = dict(rows)
    while True:
        alike: dict[Any, list[int]] = defaultdict(list)
        whole = {
            k: scaled(row.form, whole_numbers(row.form.values())[1]) for k, row in rows.items()
        }
        for k, form in whole.items():
            if rows[k].relation in ("<", "<="):
                alike[rows[k].relation, frozenset((t, abs(v)) for t, v in form.items())].append(k)
        pairs: dict[frozenset[Any], list[tuple[int, int]]] = defaultdict(list)
        for j, k in (pair for group in alike.values() for pair in combinations(group, 2)):
            checkpoint()
            flipped = frozenset(term for term, value in whole[j].items() if value != whole[k][term])
            if flipped - {UNIT} and len(flipped) < len(whole[j]):
                pairs[flipped].append((j, k))
        if not pairs:
            return rows
        best = min(pairs, key=lambda terms: (len(terms), -len(pairs[terms]), pairs[terms]))
        used: set[int] = set()
        for j, k in pairs[best]:
            if used.isdisjoint((j, k)):
                used.update((j, k))
                inside = {term: value for term, value in whole[j].items() if term in best}
                form = added(difference(whole[j], inside), _size_of(inside))
                rows[j] = _Row(form, rows[j].relation, rows[j].sources + rows.pop(k).sources)


def _size_of(form: Form) -> Form:
    """Its absolute value, which is one term for the form and for any multiple of it."""
    first = min(form.keys() - {UNIT}, key=sp.default_sort_key)
    factor = whole_numbers(form.values())[1]
    inside = collected(scaled(form, factor if form[first] > 0 else -factor))
    return {unevaluated(sp.Abs, [expression_of(inside)]): 1 / factor}
