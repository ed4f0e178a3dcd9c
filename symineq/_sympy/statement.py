"""`Statement`: the problem of one call, in the caller's own terms. A result keeps its statement."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy as sp

from symineq._sympy.constraints import (
    SympyConstraint,
    declared_constraints,
    read_constraint,
    symbols_of,
)
from symineq._sympy.kinds import Kind, kind_of
from symineq._sympy.substitution import Rule, decided, given_fractions, replaced
from symineq._sympy.symbols import (
    entry_of,
    natural_key,
    require_distinct_names,
    require_no_index,
    symbols_in,
)
from symineq.errors import InputError


class Statement(NamedTuple):
    """`symbols` are all that occur, in order. The task is to maximise ``sign * objective``."""

    constraints: tuple[SympyConstraint, ...]
    symbols: tuple[sp.Expr, ...]
    variables: tuple[sp.Expr, ...] = ()
    assumptions: tuple[SympyConstraint, ...] = ()
    objective: sp.Expr | None = None
    sign: int = 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statement) and self._as_written() == other._as_written()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._as_written())

    def _as_written(self) -> tuple[object, ...]:
        stated = tuple((c.label, c.as_expr()) for c in (*self.constraints, *self.assumptions))
        return stated, self.variables, self.objective, self.sign

    @property
    def objectives(self) -> tuple[sp.Expr, ...]:
        """Several, in order of priority, are kept as a `Tuple`."""
        return self.objective.args if isinstance(self.objective, sp.Tuple) else (self.objective,)

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        named = set(self.variables)
        return tuple(symbol for symbol in self.symbols if symbol not in named)

    def with_symbols(self, symbols: Iterable[sp.Expr]) -> "Statement":
        """Over more symbols, whose declared signs become constraints."""
        known = set(self.symbols)
        more = [s for symbol in symbols for s in sorted(symbols_in(symbol), key=natural_key)]
        if known.issuperset(more):
            return self
        whole = statement_of(self.constraints, dict.fromkeys([*self.symbols, *more]))
        return self._replace(constraints=whole.constraints, symbols=whole.symbols)

    def posed(self, variables: Sequence[sp.Expr], assume: "Statement | None" = None) -> "Statement":
        """With its variables named, and with facts about the parameters."""
        assume = assume or Statement((), ())
        for fact in assume.constraints:
            if named := fact.symbols().intersection(variables):
                raise InputError(
                    f"`assume` holds facts about parameters, but {fact.as_expr()} is about the "
                    f"variable {min(named, key=natural_key)}: make it a constraint"
                )
        whole = self.with_symbols(variables)
        # What was declared of a symbol that only the facts involve is among those facts.
        symbols = tuple(dict.fromkeys([*whole.symbols, *assume.symbols]))
        require_distinct_names(symbols)
        require_no_index(symbols, variables)
        facts = tuple(fact._replace(label=("assume", fact.label)) for fact in assume.constraints)
        return whole._replace(symbols=symbols, variables=tuple(variables), assumptions=facts)

    def with_facts(self, symbols: Sequence[sp.Expr] | None = None) -> "Statement":
        """The constraints and the assumptions as one system."""
        order = self.symbols if symbols is None else symbols
        return statement_of([*self.constraints, *self.assumptions], order)

    def fixed(self, given: Rule) -> "Statement":
        """With numbers for some symbols. An integer symbol set to a fraction makes it false."""
        if given_fractions(given):
            return statement_of([read_constraint(0, sp.false)])
        # An entry such as c[i] stays one symbol when its index gets a value, and so does an Idx.
        rule = {s: s for s in self.symbols if entry_of(s) or isinstance(s, sp.Idx)} | given
        stated = [*self.constraints, *declared_constraints(_calls(given))]
        constraints = tuple(constraint.substituted(rule) for constraint in stated)
        return Statement(constraints, tuple(s for s in self.symbols if s not in given))

    def subs(self, rule: Rule) -> "Statement":
        """The system with the rule applied. What was declared of a symbol binds its replacement."""
        # A symbol that comes back, as in p + 1 for p, is declared anew under its own labels.
        returning = [s for s in self.symbols if s in rule and sp.Tuple(*rule.values()).has(s)]
        labels = {c.label: f"{c.label}, before subs" for c in declared_constraints(returning)}
        calls = [u for u in _calls(rule) if any(c.as_expr().has(u) for c in self.constraints)]
        gone = [s for s in self.symbols if s in rule]
        unstated = declared_constraints([*gone, *calls], self.constraints)
        constraints = []
        for position, constraint in enumerate([*self.constraints, *unstated]):
            new = replaced(old := constraint.as_expr(), rule)
            if position < len(self.constraints) or decided(new) is not sp.true:
                label = labels.get(constraint.label, constraint.label)
                constraints.append(constraint if new == old else read_constraint(label, new))
        constraints += [
            read_constraint(f"{s} is an integer", sp.false) for s in given_fractions(rule)
        ]
        kept = [s for s in self.symbols if not s.has(*rule)]
        return statement_of(constraints, dict.fromkeys([*kept, *symbols_of(constraints)]))


def _calls(rule: Rule) -> list[sp.Expr]:
    return [term for term in rule if kind_of(term) is Kind.APPLICATION]


def statement_of(
    constraints: Iterable[SympyConstraint],
    symbols: Iterable[sp.Expr] | None = None,
    with_signs: bool = True,
) -> Statement:
    """`symbols`, if given, are all those of the constraints and perhaps more, in order."""
    constraints = tuple(constraints)
    symbols = tuple(symbols_of(constraints) if symbols is None else symbols)
    require_distinct_names(symbols)
    declared = declared_constraints(symbols, constraints) if with_signs else []
    return Statement((*constraints, *declared), symbols)
