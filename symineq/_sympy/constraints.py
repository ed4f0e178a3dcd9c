"""Labelled constraints, as read from the Booleans that a caller gives."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model import formulas as f
from symineq._model.linear import FALSE, TRUE, Linear
from symineq._runtime.limits import checkpoint
from symineq._sympy.domains import declared_domain
from symineq._sympy.expressions import all_of, relational_of
from symineq._sympy.from_sympy import Reader, convex_rows
from symineq._sympy.symbols import symbols_in
from symineq._sympy.to_sympy import boolean_of
from symineq.errors import InputError

Label = Hashable

# A sum of k absolute values is 2**k rows. Beyond this many it gets helper variables instead.
_MOST_CONVEX_ROWS = 256


class SympyConstraint(NamedTuple):
    """One labelled constraint: the conjunction of the rows `parts` and of `formulas`.

    `written` is the caller's own Boolean. It is None for a matrix, a file or a result, whose
    Boolean is built on request.
    """

    label: Label
    parts: tuple[Linear, ...]
    written: Boolean | None = None
    formulas: tuple[f.Formula, ...] = ()

    def as_expr(self) -> Boolean:
        if self.written is not None:
            return self.written
        return all_of([*map(relational_of, self.parts), *map(boolean_of, self.formulas)])

    def as_formula(self) -> f.Formula:
        return f.conjunction([*map(f.Atom, self.parts), *self.formulas])

    def rows(self) -> tuple[Linear, ...]:
        """`parts`, for a use that cannot take anything else."""
        if self.formulas:
            raise InputError(f"{self} is not a conjunction of linear inequalities and equations")
        return self.parts

    def terms(self) -> list[sp.Expr]:
        """The SymPy terms in its rows and formulas."""
        terms = [term for part in self.parts for term in part.terms]
        return [*terms, *f.plain_terms(f.nodes_of(self.formulas))] if self.formulas else terms

    def symbols(self) -> set[sp.Expr]:
        if self.written is not None:
            return symbols_in(self.written)
        nodes = f.nodes_of(self.formulas)
        terms = self.terms() + [node.symbol for node in nodes if isinstance(node, f.Proposition)]
        bound = [v for node in nodes if isinstance(node, f.Exists) for v in node.variables]
        return set().union(*map(symbols_in, terms)).difference(bound)

    def __str__(self) -> str:
        if self.written is None and len(f.nodes_of(self.formulas)) > 50:
            return f"constraint {self.label!r}"
        return f"constraint {self.label!r} ({self.as_expr()})"


def constraint_of(
    label: Label, formula: f.Formula, written: Boolean | None = None
) -> SympyConstraint:
    """The formula with its rows apart from the rest."""
    parts: list[Linear] = []
    rest = []
    for member in [formula] if isinstance(formula, f.Atom) else f.conjuncts(formula):
        linear = member.linear if isinstance(member, f.Atom) else _denied_row(member)
        if linear is not None and (rows := convex_rows(linear, _MOST_CONVEX_ROWS)):
            parts += rows
        else:
            rest.append(member)
    return SympyConstraint(label, tuple(parts) if parts or rest else (TRUE,), written, tuple(rest))


def _denied_row(formula: f.Formula) -> Linear | None:
    if isinstance(formula, f.Not) and formula.part is f.ALWAYS:
        return FALSE
    if not (isinstance(formula, f.Not) and isinstance(formula.part, f.Atom)):
        return None
    terms, bound, relation = linear = formula.part.linear
    if not terms:
        return TRUE if linear.is_contradiction else FALSE
    if relation == "==":
        return None
    return Linear({t: -v for t, v in terms.items()}, -bound, "<" if relation == "<=" else "<=")


def read_constraints(constraints: object) -> list[SympyConstraint]:
    reader = Reader()
    return [
        read_constraint(label, constraint, reader) for label, constraint in _labelled(constraints)
    ]


def read_constraint(
    label: Label, constraint: object, reader: Reader | None = None
) -> SympyConstraint:
    checkpoint()
    if isinstance(constraint, bool) or type(constraint).__name__ == "bool":
        raise InputError(
            f"constraint {label!r} is the Python value {constraint}. `==` and `!=` compare "
            "expressions at once: write Eq(a, b) or Ne(a, b), or sympy.true for a constant"
        )
    if isinstance(constraint, str):
        raise InputError(f"constraint {label!r} is text: read it with System.parse({constraint!r})")
    if not isinstance(constraint, Boolean):
        raise InputError(f"constraint {label!r} ({constraint}) is not an inequality or equation")
    try:
        return constraint_of(label, (reader or Reader()).formula(constraint), constraint)
    except InputError as error:
        raise type(error)(f"constraint {label!r} ({constraint}): {error}") from None
    except RecursionError:
        raise InputError(f"constraint {label!r} is nested too deeply for SymPy") from None


def declared_constraints(
    symbols: Iterable[sp.Expr], taken: Iterable[Label]
) -> list[SympyConstraint]:
    """An entry for each declared assumption that has none yet."""
    labels = set(taken)
    facts = [fact for symbol in symbols for fact in declared_domain(symbol)]
    return [constraint_of(label, formula) for label, formula in facts if label not in labels]


def _labelled(constraints: object) -> Iterable[tuple[Label, object]]:
    if isinstance(constraints, Mapping):
        return constraints.items()
    if isinstance(constraints, sp.And):
        return enumerate(constraints.args)
    if isinstance(constraints, set | frozenset):
        return enumerate(sorted(constraints, key=str))
    if isinstance(constraints, Iterable) and not isinstance(constraints, str | sp.Expr):
        return enumerate(constraints)
    return [(0, constraints)]
