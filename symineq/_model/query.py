"""A system with its variables named, and which engine it calls for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symineq._linalg.rows import Row
from symineq._lp.feasibility import is_feasible
from symineq._model import formulas as f
from symineq._model.encoding import Encoding, variable_in
from symineq._model.linear import Linear
from symineq._parametric.algebra import atoms_of, is_independent
from symineq._results.system import System, system_of
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.domains import known_sign, sign_row, signed_stand_ins
from symineq._sympy.symbols import is_symbol, natural_key, symbols_in
from symineq.errors import InputError, NonlinearError

CONTRADICTORY = "the facts in `assume` contradict each other"


@dataclass(frozen=True)
class Query:
    """`assumptions` are facts about the parameters, which are the symbols not in `variables`."""

    system: System
    variables: tuple[sp.Expr, ...]
    assumptions: tuple[SympyConstraint, ...] = ()
    over_reals: bool = False
    """Whether integer symbols count as real, as they do within one cube of a Boolean search."""

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        named = set(self.variables)
        return tuple(symbol for symbol in self.system.symbols if symbol not in named)

    @cached_property
    def nonlinear_terms(self) -> dict[sp.Expr, sp.Expr | None]:
        """Each term that is no symbol, with the variable that it is a multiple of, if any."""
        named = set(self.variables)
        found: dict[sp.Expr, sp.Expr | None] = {}
        for entry in (*self.system._entries, *self.assumptions):
            for term in entry.terms():
                if not term.is_Symbol and term not in found and not is_symbol(term):
                    try:
                        found[term] = variable_in(term, named)
                    except NonlinearError as error:
                        raise NonlinearError(f"{entry} {error}") from None
        return {term: found[term] for term in sorted(found, key=natural_key)}

    @cached_property
    def facts(self) -> tuple[SympyConstraint, ...]:
        """The assumptions, and the signs that SymPy then knows opaque terms to have."""
        atoms = {atom: None for term in self.nonlinear_terms for atom in atoms_of(term)}
        opaque = [atom for atom in atoms if not is_symbol(atom) and not atom.is_number]
        if not opaque:
            return self.assumptions
        stand_ins = signed_stand_ins(part for entry in self.assumptions for part in entry.parts)
        unsorted = [s for s in self.system.symbols if s.is_Symbol and s.is_real is None]
        stand_ins = {symbol: sp.Dummy(real=True) for symbol in unsorted} | stand_ins
        signs = {atom: known_sign(atom.xreplace(stand_ins)) for atom in opaque}
        known = [
            SympyConstraint(f"{t} is {sign}", (sign_row(t, sign),))
            for t, sign in signs.items()
            if sign
        ]
        return (*self.assumptions, *known)

    @cached_property
    def is_logical(self) -> bool:
        """Whether it has integers, or Boolean structure beyond ``Ne`` on the parameters."""
        symbols = () if self.over_reals else self.system.symbols
        if any(symbol.assumptions0.get("integer") for symbol in symbols):
            return True
        for entry in (*self.system._entries, *self.assumptions):
            for formula in entry.formulas:
                plane = f.excluded_plane(formula)
                if plane is None or any(self._has_variable(term) for term in plane.terms):
                    return True
        return False

    @cached_property
    def has_free_columns(self) -> bool:
        """Whether the terms are algebraically unrelated, so that each can be a column."""
        return all(is_independent(term) for term in self.nonlinear_terms)

    @property
    def is_linear(self) -> bool:
        """Whether it is a conjunction of rows over free columns."""
        entries = (*self.system._entries, *self.assumptions)
        return self.has_free_columns and not self.is_logical and not disequalities(entries)

    def with_facts(self, symbols: Sequence[sp.Expr] | None = None) -> System:
        entries = [*self.system._entries, *self.assumptions]
        return system_of(entries, self.system.symbols if symbols is None else symbols)

    def encode(self, last: Sequence[sp.Expr] = ()) -> tuple[Encoding, list[Row]]:
        """The rows of the system and then of the facts, and the latter by themselves.

        The columns are the symbols, then the other terms, then `last`.
        """
        entries = (*self.system._entries, *self.facts)
        terms = [term for entry in self.facts for term in entry.terms()]
        columns = dict.fromkeys([*self.system.symbols, *self.nonlinear_terms, *terms])
        later = set(last)
        encoding = Encoding(entries, [*[term for term in columns if term not in later], *last])
        assumed = encoding.rows[sum(len(entry.parts) for entry in self.system._entries) :]
        if not is_feasible(assumed):
            raise InputError(CONTRADICTORY)
        return encoding, assumed

    def _has_variable(self, term: sp.Expr) -> bool:
        return not symbols_in(term).isdisjoint(self.variables)


def disequalities(entries: Iterable[SympyConstraint]) -> list[Linear]:
    """The equations that the entries deny."""
    planes = [f.excluded_plane(formula) for entry in entries for formula in entry.formulas]
    return [plane for plane in planes if plane is not None]


def conjunction_of(
    rows: Sequence[Linear],
    variables: Sequence[sp.Expr],
    facts: Sequence[SympyConstraint] = (),
    planes: Sequence[Linear] = (),
) -> Query:
    """A question over the reals about rows and denied `planes`, their terms taken as they stand."""
    entries = [SympyConstraint(index, (row,)) for index, row in enumerate(rows)]
    entries += [
        SympyConstraint(k, (), None, (f.Not(f.Atom(p)),)) for k, p in enumerate(planes, len(rows))
    ]
    found = system_of([*entries, *facts], with_signs=False).symbols
    system = system_of(entries, dict.fromkeys([*found, *variables]), with_signs=False)
    return Query(system, tuple(variables), tuple(facts), over_reals=True)
