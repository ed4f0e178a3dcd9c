"""Labelled constraints as the caller gave them, with SymPy's terms still in their rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model import formulas as f
from symineq._model.constraints import Label, LabelledConstraint
from symineq._model.linear import Linear
from symineq._runtime.limits import callers_code, checkpoint
from symineq._sympy.domains import declared_domain
from symineq._sympy.expressions import all_of, relational_of
from symineq._sympy.from_sympy import Reader
from symineq._sympy.notation import entry_by_entry, spelled_out
from symineq._sympy.numbers import exact
from symineq._sympy.substitution import Rule, evaluated
from symineq._sympy.symbols import is_symbol, natural_key, symbols_in
from symineq._sympy.to_sympy import boolean_of
from symineq._sympy.units import Match, has_units, in_base_units, matches_in, require_matching
from symineq._sympy.unknowns import is_array
from symineq.errors import InputError


class SympyConstraint(LabelledConstraint):
    """`written` is None for a matrix, a file or a result, whose Boolean is built on request."""

    __slots__ = ()

    def as_expr(self) -> Boolean:
        if self.written is not None:
            return self.written
        return all_of([*map(relational_of, self.parts), *map(boolean_of, self.formulas)])

    def rows(self) -> tuple[Linear, ...]:
        """`parts`, for a use that cannot take anything else."""
        is_plain = self.domain and all(is_symbol(t) for part in self.parts for t in part.terms)
        if self.formulas or is_plain:
            raise InputError(f"{self} is not a conjunction of linear inequalities and equations")
        return self.parts

    def symbols(self) -> set[sp.Expr]:
        if self.written is not None:
            return symbols_in(self.written)
        nodes = f.nodes_of(self.formulas)
        terms = self.terms() + [node.symbol for node in nodes if isinstance(node, f.Proposition)]
        bound = [v for node in nodes if isinstance(node, f.Exists) for v in node.variables]
        return set().union(*map(symbols_in, terms)).difference(bound)

    def substituted(self, rule: Rule) -> "SympyConstraint":
        """With numbers put in. Rows that only get rational values stay as rows."""
        is_plain = all(t.is_Symbol and (t not in rule or rule[t].is_Rational) for t in self.terms())
        if not is_plain or self.formulas or self.domain:
            return read_constraint(self.label, evaluated(self.as_expr(), rule))
        parts = [
            Linear(
                {term: value for term, value in terms.items() if term not in rule},
                bound - sum(value * exact(rule[t]) for t, value in terms.items() if t in rule),
                relation,
            )
            for terms, bound, relation in self.parts
        ]
        return SympyConstraint(self.label, tuple(parts))

    def __str__(self) -> str:
        if self.written is None and len(f.nodes_of(self.formulas)) > 50:
            return f"constraint {self.label!r}"
        return f"constraint {self.label!r} ({self.as_expr()})"


def read_constraints(constraints: object) -> list[SympyConstraint]:
    return read_with_units(constraints)[0]


def read_with_units(constraints: object) -> tuple[list[SympyConstraint], tuple[Match, ...]]:
    """If any of them has units, also what they all need of the dimensions of their symbols."""
    reader, matches = Reader(), []
    items = [row for item in _labelled(constraints) for row in _rows(*item)]
    if any(has_units(given) for _, given in items):
        for index, (label, given) in enumerate(items):
            if isinstance(given, Boolean):
                with _blaming(label, given):
                    plain = spelled_out(given)
                    matches += matches_in(plain, f"constraint {label!r} ({given})")
                    items[index] = label, in_base_units(plain)
        require_matching(matches)
    return [read_constraint(*item, reader) for item in items], tuple(matches)


def read_constraint(label: Label, given: object, reader: Reader | None = None) -> SympyConstraint:
    checkpoint()
    if isinstance(given, bool) or type(given).__name__ == "bool":
        raise InputError(
            f"constraint {label!r} is the Python value {given}. `==` and `!=` compare "
            "expressions at once: write Eq(a, b) or Ne(a, b), or sympy.true for a constant"
        )
    if isinstance(given, str):
        raise InputError(f"constraint {label!r} is text: read it with System.parse({given!r})")
    if not isinstance(given, Boolean):
        raise InputError(f"constraint {label!r} ({given}) is not an inequality or equation")
    reader = reader or Reader()
    with _blaming(label, given):
        plain = spelled_out(given)
        return SympyConstraint.of(label, reader.formula(plain), plain, reader.guards)


@contextmanager
def _blaming(label: Label, given: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"constraint {label!r} ({given}): {error}") from None
    except RecursionError:
        raise InputError(f"constraint {label!r} is nested too deeply for SymPy") from None


def symbols_of(constraints: Iterable[SympyConstraint]) -> list[sp.Expr]:
    return sorted(set().union(*[each.symbols() for each in constraints]), key=natural_key)


def declared_constraints(
    symbols: Iterable[sp.Expr], present: Sequence[SympyConstraint] = ()
) -> list[SympyConstraint]:
    """A constraint for each declared assumption, unless it is `present` under its own label."""
    facts = [SympyConstraint.of(*fact) for symbol in symbols for fact in declared_domain(symbol)]
    taken = {constraint.label: constraint for constraint in present} if facts else {}
    missing = []
    for fact in facts:
        while fact.label in taken and taken[fact.label].as_expr() != fact.as_expr():
            fact = fact._replace(label=f"{fact.label}, again")
        missing += [] if fact.label in taken else [fact]
    return missing


def is_declared(boolean: Boolean) -> bool:
    """Whether it only repeats what a symbol was declared to be."""
    symbols = symbols_in(boolean) if isinstance(boolean, sp.Rel) else ()
    return len(symbols) == 1 and any(boolean == c.as_expr() for c in declared_constraints(symbols))


def _rows(label: Label, given: object) -> list[tuple[Label, object]]:
    """A group of constraints, or an equation of matrices, has the labels ``(label, k)``."""
    if isinstance(given, sp.Rel) and given.rel_op != "!=" and any(map(is_array, given.args)):
        with _blaming(label, given):
            given = entry_by_entry(given)
    elif not isinstance(given, list | tuple) and not hasattr(given, "_statement"):
        return [(label, given)]
    members: Iterable[object] = given  # type: ignore[assignment]
    return [row for k, member in enumerate(members) for row in _rows((label, k), member)]


def _labelled(constraints: object) -> Iterable[tuple[Label, object]]:
    if isinstance(constraints, Mapping):
        return constraints.items()
    if isinstance(constraints, sp.And):
        return enumerate(constraints.args)
    if isinstance(constraints, set | frozenset):
        return enumerate(sorted(constraints, key=str))
    if isinstance(constraints, Iterable) and not isinstance(constraints, str | sp.Expr):
        with callers_code():
            return list(enumerate(constraints))
    return [(0, constraints)]
