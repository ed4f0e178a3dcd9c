"""Formulas as literals of a circuit, with their quantifiers eliminated."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import sympy as sp

from symineq._linalg.rows import Rational, Row, integer_row
from symineq._model import formulas as f
from symineq._model.linear import UNIT, Form, Linear, comparison
from symineq._runtime.limits import checkpoint
from symineq._smt.circuit import CONSTANT, TRUE, Affine
from symineq._smt.columns import Columns
from symineq._smt.dpllt import Search
from symineq._smt.qe import exists, linear_shadow
from symineq._smt.raising import Raising
from symineq._sympy.constants import bounds_of
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.from_sympy import Reader
from symineq._sympy.substitution import substituted
from symineq._sympy.symbols import is_symbol, symbols_in
from symineq.errors import InputError

ProductShadow = Callable[[list[Linear], tuple[sp.Expr, ...]], list[SympyConstraint]]
"""From rows with symbolic coefficients and the variables to remove, their shadow."""

_POSITIVE, _NEGATIVE = 1, 2


class Lowering(Columns):
    """Builds the circuit. `avoided` holds, as bits, the columns to keep out of floors."""

    def __init__(self, symbols: Iterable[sp.Expr], product_shadow: ProductShadow) -> None:
        super().__init__(symbols)
        self.has_quantifiers = False
        self.avoided = 0
        self._numbers: set[sp.Expr] = set()
        self._guards: dict[sp.Expr, int] = {}
        self._product_shadow = product_shadow
        self._lowered: dict[Any, Any] = {}

    def entries(self, entries: Sequence[SympyConstraint], witnessed: bool = False) -> list[int]:
        return self.literals([entry.as_formula() for entry in entries], witnessed)

    def literals(self, formulas: Sequence[f.Formula], witnessed: bool = False) -> list[int]:
        """If only `witnessed` solutions matter, the outermost `Some` leave their variables free."""
        nodes = f.nodes_of(formulas)
        is_open = _open_quantifiers(formulas, nodes) if witnessed else set()
        for node in nodes:
            checkpoint()
            if node not in self._lowered:
                self._lowered[node] = self._lower(node, node in is_open)
        for symbol in self.flags & self._numbers:
            raise InputError(f"{symbol} is used both as a truth value and as a number")
        return [self._lowered[formula] for formula in formulas]

    def eliminated(self, variables: Iterable[sp.Expr], literal: int, context: int = TRUE) -> int:
        columns = [self.column(variable) for variable in variables]
        parts = self.defined_parts(literal, context) if columns else [literal]
        return self.circuit.any_of(
            [exists(self.circuit, columns, part, self._shadow, context) for part in parts]
        )

    def defined_parts(self, literal: int, context: int = TRUE) -> list[int]:
        """The condition as disjoint parts, each holding only terms that have a value throughout.

        A formula does not depend on the column of ``1/a`` where ``a = 0``, but a cube of it may
        still hold that column, and would then say nothing there. So the column is projected away.
        """
        circuit = self.circuit
        guards = {
            column: guard
            for column, term in list(self.terms.items())
            if circuit.support[abs(literal)] >> column & 1 and (guard := self._guard(term)) != TRUE
        }
        if not guards:
            return [literal]
        search, parts = Search(circuit), [(literal, 0)]
        for guard in dict.fromkeys(guards.values()):
            mask = sum(1 << column for column, other in guards.items() if other == guard)
            parts = [
                (circuit.all_of([part, side]), undefined | more)
                for part, undefined in parts
                for side, more in ((guard, 0), (-guard, mask))
                if search.solve([context, part, side])
            ]
        if not any(undefined for _, undefined in parts):
            return [literal]

        def shadow(rows: Sequence[Row], targets: frozenset[int], _: int) -> int:
            return linear_shadow(circuit, rows, targets)

        return [
            exists(circuit, [c for c in guards if undefined >> c & 1], part, shadow, context)
            for part, undefined in parts
        ]

    def enclosures(self) -> list[int]:
        """Literals that hold each irrational constant between close rationals."""
        return [
            self.circuit.at_most_zero({column: sign, CONSTANT: -sign * end})
            for term, column in self.columns.items()
            if term.is_number and (bounds := bounds_of(term))
            for sign, end in zip((-1, 1), bounds, strict=True)
        ]

    def without_helpers(self, literal: int, context: int) -> int:
        """The same condition with no column for a maximum or a choice left in it."""
        helpers = [c for c, found in self.circuit.definitions.items() if found.kind != "floor"]
        return exists(self.circuit, helpers, literal, self._shadow, context)

    def _guard(self, term: sp.Expr) -> int:
        """The condition for a term to have a value."""
        if term not in self._guards:
            conditions = [] if is_symbol(term) else Reader().domain(term)
            self._guards[term] = self.circuit.all_of(self.literals(conditions))
        return self._guards[term]

    def affine(self, form: Form) -> Affine:
        self.literals([f.Atom(comparison(form, "<="))])
        return self._affine(form)

    def _lower(self, node: f.Formula | f.Term, is_open: bool) -> int | Affine:
        circuit, lowered = self.circuit, self._lowered
        if isinstance(node, f.Atom):
            terms, bound, relation = node.linear
            affine = self._affine(terms)
            constant = affine.pop(CONSTANT, 0)
            return circuit.atom(integer_row(affine, bound - constant, relation)[0])
        if isinstance(node, f.Not):
            return -lowered[node.part]
        if isinstance(node, f.And):
            return circuit.all_of(lowered[part] for part in node.parts)
        if isinstance(node, f.Proposition):
            self.flags.add(node.symbol)
            return circuit.flag(self.column(node.symbol))
        if isinstance(node, f.Exists):
            self.has_quantifiers = True
            body = lowered[node.body]
            return body if is_open else self.eliminated(node.variables, body)
        forms = [self._affine(form) for form in f.forms_of(node)]
        if isinstance(node, f.Choice):
            return circuit.choice(lowered[node.condition], *forms)
        return circuit.maximum(forms) if isinstance(node, f.Maximum) else circuit.floor(forms[0])

    def _affine(self, form: Mapping[Any, Rational]) -> dict[int, Rational]:
        affine: dict[int, Rational] = {}
        for term, value in form.items():
            if isinstance(term, f.Term):
                parts = self._lowered[term]
            elif term is UNIT:
                parts = {CONSTANT: 1}
            else:
                self._numbers.add(term)
                parts = {self.column(term): 1}
            for column, factor in parts.items():
                affine[column] = affine.get(column, 0) + value * factor
        return {column: value for column, value in affine.items() if value}

    def _shadow(self, rows: Sequence[Row], targets: frozenset[int], mask: int) -> int:
        """`targets` are the columns that depend on the bound ones, which are the bits of `mask`."""
        products = {c for c in targets if c in self.terms and not is_symbol(self.terms[c])}
        if not products:
            return linear_shadow(self.circuit, rows, targets, self.avoided)
        inside = self.circuit.support_of((column, 1) for column in products) & mask
        columns = (targets - products) | {c for c in self.terms if inside >> c & 1}
        if not columns.isdisjoint(self.circuit.integers):
            term = self.terms[min(products)]
            raise InputError(
                f"integers cannot be eliminated beside a symbolic coefficient, as in {term}"
            )
        linears = [self.named(row) for row in rows]
        shadow = self._product_shadow(linears, tuple(self.terms[c] for c in sorted(columns)))
        return self.circuit.all_of(self.entries([self._spelled_out(entry) for entry in shadow]))

    def _spelled_out(self, entry: SympyConstraint) -> SympyConstraint:
        """A defined column loses its definition within a product, so its term takes its place."""
        inner = [s for term in entry.terms() if not is_symbol(term) for s in symbols_in(term)]
        defined = self.circuit.definitions.keys() & {self.columns.get(s) for s in inner}
        raising = Raising(self)
        return substituted(entry, {self.terms[c]: raising.expression({c: 1}) for c in defined})


def _open_quantifiers(
    roots: Sequence[f.Formula], nodes: list[f.Formula | f.Term]
) -> set[f.Formula | f.Term]:
    """Each `Some` that is only ever affirmed, and lies within no quantifier but such ones."""
    polarities: dict[f.Formula | f.Term, int] = dict.fromkeys(roots, _POSITIVE)
    found: set[f.Formula | f.Term] = set()
    for node in reversed(nodes):
        polarity = polarities[node]
        if isinstance(node, f.Not):
            polarity = {_POSITIVE: _NEGATIVE, _NEGATIVE: _POSITIVE}.get(polarity, polarity)
        elif isinstance(node, f.Exists) and polarity == _POSITIVE:
            found.add(node)
        elif not isinstance(node, f.And):
            polarity = _POSITIVE | _NEGATIVE
        for child in f.children(node):
            polarities[child] = polarities.get(child, 0) | polarity
    return found
