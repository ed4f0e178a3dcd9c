"""Formulas as literals of a circuit, with their quantifiers eliminated."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from symineq._linalg.rows import Rational, Row, integer_row
from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.linear import Form, comparison, expanded, substituted
from symineq._model.pieces import opened
from symineq._model.query import query_of, variable_in
from symineq._model.terms import UNIT, Indeterminate, Term, helper, is_constant, is_symbol
from symineq._runtime.limits import checkpoint
from symineq._smt.circuit import CONSTANT, TRUE, Affine
from symineq._smt.dpllt import Search
from symineq._smt.integer.division import Division, Floors
from symineq._smt.qe import exists, linear_projection
from symineq._smt.raising import Columns
from symineq.errors import InputError, NoClosedForm

_POSITIVE, _NEGATIVE = 1, 2


class Lowering(Columns):
    """Builds the circuit.

    Attributes
    ----------
    avoided
        As bits, the columns to keep out of floors.
    facts, shown
        What is assumed, and the variables that stay. They guide a division by a symbol.
    assumed
        What generic eliminations have taken for granted.
    """

    def __init__(self, symbols: Iterable[Indeterminate], over_reals: bool = False) -> None:
        super().__init__(symbols, over_reals)
        self.has_quantifiers = False
        self.avoided = 0
        self.facts: Sequence[LabelledConstraint] = ()
        self.shown: Sequence[Indeterminate] = ()
        self.floors: Floors = {}
        self.assumed: list[f.Formula] = []
        self.propositions: set[Indeterminate] = set()
        self._numbers: set[Term] = set()
        self._guards: dict[Term, int] = {}
        self._leaves: dict[f.Piecewise, Indeterminate] = {}
        self._lowered: dict[Any, Any] = {}

    def constraints(
        self, constraints: Sequence[LabelledConstraint], witnessed: bool = False
    ) -> list[int]:
        formulas = [constraint.as_formula() for constraint in constraints]
        try:
            literals = self.literals(formulas, witnessed)
        except InputError as error:
            pairs = zip(constraints, formulas, strict=True)
            culprit = next(constraint for constraint, root in pairs if root not in self._lowered)
            joint = ":" if isinstance(error, NoClosedForm) else ""
            raise type(error)(f"{culprit}{joint} {error}") from None
        for symbol in self.propositions & self._numbers:
            raise InputError(f"{symbol} is used both as a truth value and as a number")
        return literals

    def literals(self, formulas: Sequence[f.Formula], witnessed: bool = False) -> list[int]:
        """A literal for each formula.

        `witnessed` says that one solution is all that is wanted. The variables of an outermost
        `Exists` then become ordinary columns, and need not be eliminated.
        """
        nodes = f.nodes_of(formulas)
        is_open = _open_quantifiers(formulas, nodes) if witnessed else set()
        for node in nodes:
            checkpoint()
            if node not in self._lowered:
                self._lowered[node] = self._lower(node, node in is_open)
        return [self._lowered[formula] for formula in formulas]

    def affine(self, form: Form) -> Affine:
        self.literals([f.Atom(comparison(form, "<="))])
        return self._affine(form)

    def eliminated(
        self,
        variables: Iterable[Indeterminate],
        literal: int,
        context: int = TRUE,
        generic_under: Sequence[LabelledConstraint] | None = None,
    ) -> int:
        """With facts for `generic_under`, a coefficient that they leave open is taken as not 0."""
        columns = [self.column(variable) for variable in variables]
        parts = self.defined_parts(literal, context) if columns else [literal]
        project = partial(self._projection, generic_under)
        return self.circuit.any_of(
            [exists(self.circuit, columns, p, project, context) for p in parts]
        )

    def defined_parts(self, literal: int, context: int = TRUE) -> list[int]:
        """The condition as disjoint parts, each involving only terms that have a value throughout.

        A formula does not depend on the column of ``1/a`` where ``a = 0``, but a cube of it may
        still involve that column, and would then say nothing there. So it is projected away.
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

        def project(rows: Sequence[Row], targets: frozenset[int], _: int) -> int:
            return linear_projection(circuit, rows, targets)

        return [
            exists(circuit, [c for c in guards if undefined >> c & 1], part, project, context)
            for part, undefined in parts
        ]

    def enclosures(self) -> list[int]:
        """Literals that bound each irrational constant between close rationals."""
        return [
            self.circuit.at_most_zero({column: sign, CONSTANT: -sign * end})
            for column, term in self.terms.items()
            if is_constant(term) and (exact := term.leaves[0].constant)
            if (ends := exact.arithmetic.enclosure({term: 1}))
            for sign, end in zip((-1, 1), ends, strict=True)
        ]

    def without_helpers(self, literal: int, context: int) -> int:
        """The same condition with no column for a maximum or a choice left in it."""
        helpers = [c for c, found in self.circuit.definitions.items() if found.kind != "floor"]
        return exists(self.circuit, helpers, literal, partial(self._projection, None), context)

    def _guard(self, term: Term) -> int:
        if term not in self._guards:
            self._guards[term] = self.circuit.all_of(self.literals(f.domain_of(term)))
        return self._guards[term]

    def _lower(self, node: f.Formula | f.Piecewise, is_open: bool) -> int | Affine:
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
            self.propositions.add(node.symbol)
            return circuit.bool_var(self.column(node.symbol))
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
            if isinstance(term, f.Piecewise):
                parts = self._lowered[term]
            elif term is UNIT:
                parts = {CONSTANT: 1}
            elif term not in self.columns and term not in (summands := expanded(term)):
                parts = self._affine(summands)
            elif term not in self.columns and (pieces := opened(term, self._leaves)) is not None:
                parts = self.affine(pieces)
            else:
                self._numbers.add(term)
                parts = {self.column(term): 1}
            for column, factor in parts.items():
                affine[column] = affine.get(column, 0) + value * factor
        return {column: value for column, value in affine.items() if value}

    def _projection(
        self,
        generic_under: Sequence[LabelledConstraint] | None,
        rows: Sequence[Row],
        targets: frozenset[int],
        mask: int,
    ) -> int:
        """`targets` are the columns that depend on the bound ones, which are the bits of `mask`."""
        products = sorted(c for c in targets if c in self.terms and not is_symbol(self.terms[c]))
        if not products:
            return linear_projection(self.circuit, rows, targets, self.avoided)
        from symineq._parametric.elimination import ParametricElimination

        inside = self.circuit.support_of((column, 1) for column in products) & mask
        columns = targets.difference(products) | {c for c in self.terms if inside >> c & 1}
        variables = [term for column in sorted(columns) for term in self.meaning(column)]
        for column in products:
            variable_in(self.terms[column], set(variables))
        if not columns.isdisjoint(self.circuit.integers):
            return self._beside_integers(generic_under, rows, variables, self.terms[products[0]])
        atoms = [f.Atom(self.linear(row)) for row in rows]
        query = query_of(atoms, variables, generic_under or (), over_reals=True)
        options = Options(generic=generic_under is not None)
        work = ParametricElimination(query, options, needs_tree=False)
        self.assumed += f.conjuncts(work.assumed)
        return self.circuit.all_of(self.literals(work.members()))

    def _beside_integers(
        self,
        generic_under: Sequence[LabelledConstraint] | None,
        rows: Sequence[Row],
        variables: list[Indeterminate],
        culprit: Term,
    ) -> int:
        """Eliminates the real variables, or else one integer, and then the rest anew."""
        # The rows define each floor and maximum among the variables, so a plain symbol will do.
        names = {v: helper(v.name, is_integer=v.is_integer) for v in variables if v.meaning}
        rule: dict[Indeterminate, Form] = {old: {new: 1} for old, new in names.items()}
        plain = [
            comparison(substituted(self.linear(row).excess, rule), row.relation) for row in rows
        ]
        variables = [names.get(variable, variable) for variable in variables]
        if reals := [variable for variable in variables if not variable.is_integer]:
            (literal,) = self.literals([f.conjunction(map(f.Atom, plain))])
            literal = self.eliminated(reals, literal, TRUE, generic_under)
            return self.eliminated(
                [v for v in variables if v.is_integer], literal, TRUE, generic_under
            )
        scaled = {v for row in plain for t in row.terms if not is_symbol(t) for v in t.leaves}
        for variable in sorted(variables, key=scaled.__contains__):
            others = [other for other in variables if other is not variable]
            rest = Division(plain, variable, self.facts, self.floors).eliminated(others, self.shown)
            if rest is not None:
                return self.eliminated(others, self.literals([rest])[0], TRUE, generic_under)
        raise NoClosedForm(
            "no formula is known for several integers beside a symbolic coefficient, "
            f"as in {culprit}: bound them by numbers, and their values are tried in turn"
        )


def _open_quantifiers(
    roots: Sequence[f.Formula], nodes: list[f.Formula | f.Piecewise]
) -> set[f.Formula | f.Piecewise]:
    """Each `Exists` that is only ever affirmed, and lies within no quantifier but such ones."""
    polarities: dict[f.Formula | f.Piecewise, int] = dict.fromkeys(roots, _POSITIVE)
    found: set[f.Formula | f.Piecewise] = set()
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
