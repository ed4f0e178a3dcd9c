"""`Statement`: the problem of one call, in the caller's own terms. A result keeps its statement."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from symineq._sympy.calls import agreements, calls_in, only_arguments
from symineq._sympy.constraints import (
    SympyConstraint,
    declared_constraints,
    read_constraint,
    symbols_of,
)
from symineq._sympy.kinds import Kind, kind_of
from symineq._sympy.substitution import Rule, decided, given_fractions, replaced
from symineq._sympy.symbols import (
    Symbols,
    natural_key,
    require_distinct_names,
    require_no_index,
    symbol_list,
    symbols_in,
)
from symineq._sympy.units import Match, require_matching
from symineq._sympy.unknowns import call_of
from symineq.errors import InputError, NonlinearError


class Statement(NamedTuple):
    """`symbols` are all that occur, in order. The task is to maximise ``sign * objective``.

    A value of a function, such as ``f(t)``, is among the symbols only once a call has named it.
    `dimensions` is what the units that were given need of the symbols.
    """

    constraints: tuple[SympyConstraint, ...]
    symbols: tuple[sp.Expr, ...]
    variables: tuple[sp.Expr, ...] = ()
    assumptions: tuple[SympyConstraint, ...] = ()
    objective: sp.Expr | None = None
    sign: int = 1
    dimensions: tuple[Match, ...] = ()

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

    def without_declarations(self) -> list[SympyConstraint]:
        """The constraints, less those that were added for what the symbols are declared to be."""
        declared = {each.label: each.as_expr() for each in declared_constraints(self.symbols)}
        return [
            each
            for each in self.constraints
            if each.label not in declared or declared[each.label] != each.as_expr()
        ]

    def with_symbols(self, symbols: Sequence[sp.Expr]) -> "Statement":
        """Over more symbols, whose declared signs become constraints."""
        known = set(self.symbols)
        more = [s for symbol in symbols for s in sorted(symbols_in(symbol), key=natural_key)]
        more += [symbol for symbol in symbols if not symbol.is_Symbol and call_of(symbol)]
        if known.issuperset(more):
            return self
        whole = statement_of(self.constraints, dict.fromkeys([*self.symbols, *more]))
        return self._replace(constraints=whole.constraints, symbols=whole.symbols)

    @property
    def terms(self) -> list[sp.Expr]:
        """Those of the constraints, the assumptions and the objective, without repeats."""
        stated = (*self.constraints, *self.assumptions)
        terms = dict.fromkeys(term for each in stated for term in each.terms())
        return [*terms, *([] if self.objective is None else self.objectives)]

    @property
    def calls(self) -> list[sp.Expr]:
        """The values of undefined functions that occur."""
        return calls_in(term for term in self.terms if not isinstance(term, sp.Symbol))

    @property
    def coordinates(self) -> tuple[sp.Expr, ...]:
        """The symbols and calls, less a symbol such as time that only says where calls are made."""
        if not (calls := self.calls):
            return self.symbols
        places = only_arguments(self.terms)
        return tuple(s for s in dict.fromkeys([*self.symbols, *calls]) if s not in places)

    def in_space(self) -> "Statement":
        """For a call that takes all the `coordinates` as those of a point."""
        if (coordinates := self.coordinates) is self.symbols:
            return self
        return self.with_symbols(coordinates)._replace(symbols=coordinates)

    def split_space(
        self, variables: Symbols | None, facts: "Statement"
    ) -> "tuple[Statement, tuple[sp.Expr, ...]]":
        """With the coordinates of a set, which by default are all that the facts are not about."""
        if variables is None:
            assumed = set(facts.coordinates)
            named = tuple(each for each in self.coordinates if each not in assumed)
        else:
            named = self.named(variables, "variables")
        self.posed(named, facts)  # It refuses a variable that the facts are about.
        return self.with_symbols(named), named

    def named(self, argument: Symbols, role: str) -> tuple[sp.Expr, ...]:
        """The symbols that an argument lists, some of them perhaps by name."""
        return symbol_list(argument, role, self._nameable())

    def _nameable(self) -> Iterator[sp.Expr]:
        yield from self.symbols
        yield from self.calls

    def posed(self, variables: Sequence[sp.Expr], assume: "Statement | None" = None) -> "Statement":
        """With its variables named, and with facts about the parameters."""
        assume = assume or Statement((), ())
        for fact in assume.constraints:
            if named := fact.symbols().union(calls_in(fact.terms())).intersection(variables):
                raise InputError(
                    f"`assume` is for facts about parameters, but {fact.as_expr()} is about the "
                    f"variable {min(named, key=natural_key)}: make it a constraint"
                )
        whole = self.with_symbols(variables)
        # What was declared of a symbol that only the facts involve is among those facts.
        symbols = tuple(dict.fromkeys([*whole.symbols, *assume.symbols]))
        require_distinct_names(symbols)
        require_no_index(symbols, variables)
        facts = tuple(fact._replace(label=("assume", fact.label)) for fact in assume.constraints)
        require_matching(dimensions := (*self.dimensions, *assume.dimensions))
        whole = whole._replace(symbols=symbols, variables=tuple(variables), assumptions=facts)
        return whole._replace(dimensions=dimensions)._with_agreements(variables)

    def with_derivatives(self) -> "Statement":
        """With derivatives of undefined functions as symbols, so that a point has their values."""
        found = [c for c in self.calls if not c.is_Function and c not in self.symbols]
        if not found or not symbols_in(sp.Tuple(*self.calls)).issubset(self.symbols):
            return self
        return self.with_symbols(found)._with_agreements(found)

    def _with_agreements(self, variables: Sequence[sp.Expr]) -> "Statement":
        """Calls that are variables must agree with the others wherever their arguments meet."""
        if not (named := [v for v in variables if not v.is_Symbol and call_of(v)]):
            return self
        taken, added = {each.label: each for each in self.constraints}, []
        for first, second, agreement in agreements(named, [*self.calls, *self.symbols]):
            if not symbols_in(second).issubset(self.symbols):
                raise NonlinearError(f"{first} cannot be a variable, since {second} is quantified")
            new = read_constraint(f"{first} agrees with {second}", agreement)
            # Two calls print the same if their arguments are dummies of one name.
            while new.label in taken and taken[new.label].as_expr() != new.as_expr():
                new = new._replace(label=f"{new.label}, again")
            if new.label not in taken:
                added.append(new)
                taken[new.label] = new
        return self._replace(constraints=(*self.constraints, *added))

    def with_facts(self, symbols: Sequence[sp.Expr] | None = None) -> "Statement":
        """The constraints and the assumptions as one system."""
        order = self.symbols if symbols is None else symbols
        return statement_of([*self.constraints, *self.assumptions], order)

    def fixed(self, given: Rule) -> "Statement":
        """With numbers for some symbols. An integer symbol set to a fraction makes it false."""
        if given_fractions(given):
            return statement_of([read_constraint(0, sp.false)])
        # An entry such as c[i] stays one symbol when its index gets a value, and so does a call.
        rule = {s: s for s in self.symbols if not isinstance(s, sp.Symbol)} | given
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
