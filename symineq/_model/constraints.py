"""Labelled constraints."""

from collections.abc import Container, Hashable, Iterable
from typing import Any, NamedTuple, Self

from symineq._model import formulas as f
from symineq._model.convexity import convex_rows
from symineq._model.linear import FALSE, TRUE, Linear, scaled

Label = Hashable

# A sum of k absolute values is 2**k rows. Beyond this many it stays a formula.
_MOST_CONVEX_ROWS = 256


class LabelledConstraint(NamedTuple):
    """The conjunction of the rows `parts`, of `formulas`, and of `domain`.

    `domain` says that the terms of its comparisons have a value. `written` is what the caller
    wrote, if anything. Engines only ever quote it.
    """

    label: Label
    parts: tuple[Linear, ...]
    written: Any = None
    formulas: tuple[f.Formula, ...] = ()
    domain: tuple[f.Formula, ...] = ()

    @classmethod
    def of(
        cls,
        label: Label,
        formula: f.Formula,
        written: Any = None,
        domain: Container[f.Formula] = (),
    ) -> Self:
        """Splits a formula into rows, other conjuncts, and the conjuncts that are in `domain`."""
        parts: list[Linear] = []
        rest, guards = [], []
        for member in [formula] if isinstance(formula, f.Atom) else f.conjuncts(formula):
            linear = member.linear if isinstance(member, f.Atom) else _denied_row(member)
            if member in domain:
                guards.append(member)
            elif linear is not None and (rows := convex_rows(linear, _MOST_CONVEX_ROWS)):
                parts += rows
            else:
                rest.append(member)
        return cls(label, tuple(parts if parts or rest else [TRUE]), written, (*rest,), (*guards,))

    def translated(self, translation: f.Translation) -> "LabelledConstraint":
        """The translated constraint, split again into rows and other formulas."""
        guards = [g for guard in self.domain for g in f.conjuncts(translation.formula(guard))]
        own = map(translation.formula, [*map(f.Atom, self.parts), *self.formulas])
        result = LabelledConstraint.of(self.label, f.And(tuple(own)), self.written)
        return result._replace(domain=tuple(guards))

    def as_formula(self) -> f.Formula:
        return f.conjunction([*map(f.Atom, self.parts), *self.formulas, *self.domain])

    def labelled_rows(self) -> list[tuple[Label, Linear]]:
        """Each row under its own name: ``(label, k)`` for part k of several."""
        label, parts = self.label, self.parts
        rows = [(label if len(parts) == 1 else (label, k), row) for k, row in enumerate(parts)]
        guards = [row for row in map(f.plain_row, self.domain) if row is not None]
        return rows + [((label, "domain", k), row) for k, row in enumerate(guards)]

    def others(self) -> list[f.Formula]:
        """All that is not among `labelled_rows`."""
        return [*self.formulas, *[guard for guard in self.domain if f.plain_row(guard) is None]]

    def terms(self) -> list[Any]:
        terms = [term for part in self.parts for term in part.terms]
        if self.formulas or self.domain:
            terms += f.plain_terms(f.nodes_of([*self.formulas, *self.domain]))
        return terms

    def __str__(self) -> str:
        return f"constraint {self.label!r}" + ("" if self.written is None else f" ({self.written})")


def _denied_row(formula: f.Formula) -> Linear | None:
    if f.is_false(formula):
        return FALSE
    if not (isinstance(formula, f.Not) and isinstance(formula.part, f.Atom)):
        return None
    terms, bound, relation = linear = formula.part.linear
    if not terms:
        return TRUE if linear.is_contradiction else FALSE
    if relation == "==":
        return None
    return Linear(scaled(terms, -1), -bound, "<" if relation == "<=" else "<=")


def rows_of(constraints: Iterable[LabelledConstraint]) -> list[Linear]:
    return [row for constraint in constraints for _, row in constraint.labelled_rows()]


def disequalities(constraints: Iterable[LabelledConstraint]) -> list[Linear]:
    """The equations that the constraints deny."""
    found = [f.disequality(other) for constraint in constraints for other in constraint.others()]
    return [equation for equation in found if equation is not None]
