"""Formulas as text, with the declarations that they need."""

from collections.abc import Iterable
from itertools import count, pairwise

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symineq._formats.ineq.names import look_alikes, plain_form
from symineq._formats.ineq.terms import TermPrinter, name_text
from symineq._runtime.limits import checkpoint
from symineq._sympy.domains import declared_domain
from symineq._sympy.quantifiers import Exists, Quantifier
from symineq._sympy.to_sympy import boolean_of
from symineq.errors import InputError

_JOINTS = {sp.And: " and ", sp.Or: " or ", sp.Xor: " xor ", sp.Implies: " -> "}


class Printer(TermPrinter):
    """Formulas and expressions over `symbols`."""

    def __init__(self, symbols: Iterable[sp.Expr]) -> None:
        super().__init__(symbols)
        self._booleans: set[sp.Expr] = set()
        self._bound: dict[sp.Expr, str] = {}

    def declarations(self) -> list[str]:
        """The lines that what was printed so far needs. Only its use makes a symbol Boolean."""
        groups: dict[str, list[str]] = {"int": [], "bool": [], "real": []}
        for symbol, name in self._names.items():
            groups[self._sort(symbol)].append(name)
        return [f"{sort} {', '.join(groups[sort])}" for sort in ("int", "bool") if groups[sort]]

    def formula(self, formula: Boolean) -> str:
        checkpoint()
        if formula is sp.true or formula is sp.false:
            return "true" if formula else "false"
        if formula in self._names:
            self._booleans.add(formula)
            return self._names[formula]
        if _is_comparison(formula):
            relation = "=" if formula.rel_op == "==" else formula.rel_op
            return f"{self.expression(formula.lhs)} {relation} {self.expression(formula.rhs)}"
        if isinstance(formula, Quantifier):
            return self._quantified(formula)
        if type(formula) not in (*_JOINTS, sp.Not, sp.ITE, sp.Equivalent, sp.Eq, sp.Ne):
            raise InputError(f"the .ineq format cannot say {type(formula).__name__}")
        parts = list(map(self.member, formula.args))
        if isinstance(formula, sp.Not):
            return f"not {parts[0]}"
        if isinstance(formula, sp.ITE):
            return "if {} then {} else {}".format(*parts)
        if isinstance(formula, sp.Equivalent | sp.Eq):
            links = list(map(" <-> ".join, pairwise(parts)))
            return links[0] if len(links) == 1 else " and ".join(f"({link})" for link in links)
        return _JOINTS.get(type(formula), " xor ").join(parts)

    def member(self, formula: Boolean) -> str:
        """In brackets unless it is a literal, so that nobody needs to know what binds tighter."""
        is_bare = not formula.args or _is_comparison(formula) or isinstance(formula, sp.Not)
        return self.formula(formula) if is_bare else f"({self.formula(formula)})"

    def _quantified(self, quantifier: Quantifier) -> str:
        variables = quantifier.variables
        if not variables:
            return self.formula(quantifier.formula)
        outer = self._names, self._bound, self._booleans, self._numbers
        self._names, self._bound = dict(self._names), dict(self._bound)
        self._booleans, self._numbers = set(), set()
        for variable in variables:
            if variable not in self._names:
                self._bound[variable] = self._unused_name(variable.name)
                self._names[variable] = name_text(self._bound[variable])
        is_exists = isinstance(quantifier, Exists)
        facts = [self.member(boolean_of(f)) for v in variables for _, f in declared_domain(v)]
        body = (self.member if facts else self.formula)(quantifier.formula)
        if facts:
            body = " and ".join(facts) + (" and " if is_exists else " -> ") + body
        head = self._binder(variables, outer[0])
        booleans, numbers = (used.difference(variables) for used in (self._booleans, self._numbers))
        self._names, self._bound, self._booleans, self._numbers = outer
        self._booleans |= booleans
        self._numbers |= numbers
        return f"{'exists' if is_exists else 'forall'} {head}: {body}"

    def _binder(self, variables: Iterable[sp.Symbol], outer: Iterable[sp.Expr]) -> str:
        words, last = [], "real"
        for variable in variables:
            sort = self._sort(variable)
            # With no sort, a name that is also free would take the one declared for the file.
            is_stated = sort != last or variable in outer
            words.append(f"{sort} " * is_stated + self._names[variable])
            last = sort
        return ", ".join(words)

    def _unused_name(self, name: str) -> str:
        bound = set(self._alike).union(*map(look_alikes, self._bound.values()))
        candidates = (plain_form(name) + (f"_{index}" if index > 1 else "") for index in count(1))
        return next(new for new in candidates if bound.isdisjoint(look_alikes(new)))

    def _sort(self, symbol: sp.Expr) -> str:
        if symbol not in self._booleans:
            return "int" if symbol.is_integer else "real"
        if symbol in self._numbers:
            raise InputError(f"{symbol} is used both as a number and as a truth value")
        return "bool"


def _is_comparison(formula: Boolean) -> bool:
    return isinstance(formula, Relational) and all(isinstance(s, sp.Expr) for s in formula.args)
