"""Projections of formulas with Boolean structure or integers, cube by cube."""

from collections.abc import Sequence
from functools import partial

from symineq._linalg.rows import Row
from symineq._model import formulas as f
from symineq._model.answers import Cell, Guarded, Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import CONTRADICTORY, Query, query_of
from symineq._model.terms import Indeterminate, is_symbol
from symineq._smt.circuit import BoolVar, LinearAtom
from symineq._smt.covers import Implicant, TooLong, disjoint_cover, prime_cover
from symineq._smt.dpllt import Search
from symineq._smt.lowering import Lowering
from symineq._smt.qe import paired
from symineq._solver.conditions import Conditions, is_polynomial
from symineq._solver.conjunctions import Projected, bound_conjunction, project_conjunction
from symineq.errors import InputError


class Union:
    """The query's formula, as `literal`, with the variables that are not `shown` eliminated."""

    def __init__(
        self, query: Query, shown: Sequence[Indeterminate] = (), generic: bool = False
    ) -> None:
        hidden = [variable for variable in query.variables if variable not in shown]
        self.lowering = lowering = Lowering([*query.parameters, *shown, *hidden])
        self.circuit = circuit = lowering.circuit
        self.search = Search(circuit)
        self.context = circuit.all_of(lowering.constraints(query.facts))
        self.generic = generic
        self.assumed: list[f.Formula] = []
        self._facts = [
            fact._replace(formulas=tuple(filter(f.disequality, fact.formulas)), domain=())
            for fact in query.assumptions
        ]
        lowering.facts, lowering.shown = query.facts, shown
        lowering.avoided = sum(1 << lowering.column(variable) for variable in shown[-1:])
        whole = circuit.all_of(lowering.constraints(query.constraints))
        self.context = circuit.all_of([self.context, *lowering.enclosures()])
        if self.search.solve([self.context]) is None:
            raise InputError(CONTRADICTORY)
        self.literal = self.without(hidden, whole)

    def without(self, variables: Sequence[Indeterminate], literal: int) -> int:
        facts = self._facts if self.generic else None
        literal = self.lowering.eliminated(variables, literal, self.context, facts)
        while self.lowering.assumed:
            self._assume(self.lowering.assumed.pop(0))
        return self.lowering.without_helpers(literal, self.context)

    def cubes(self, literal: int, keeps_ne: bool = True) -> list[Implicant]:
        parts = self.lowering.defined_parts(literal, self.context)
        if parts != [literal]:
            parts = [self.lowering.without_helpers(part, self.context) for part in parts]
        return [c for part in parts for c in prime_cover(self.search, part, self.context, keeps_ne)]

    def disjoint_cubes(self, keeps_ne: bool = True) -> list[Implicant]:
        return disjoint_cover(self.search, self.cubes(self.literal, keeps_ne), self.context)

    def pieces(self, cubes: Sequence[Implicant]) -> list[list[f.Formula]]:
        """The cubes that are not empty, each as a short list of members."""
        return [piece for piece in map(self.members, cubes) if piece is not None]

    def condition(self, shown: Sequence[Indeterminate]) -> f.Formula:
        """The condition on the parameters under which the variables in `shown` have a solution."""
        pieces = self.pieces(self.cubes(self.without(shown, self.literal)))
        return f.conjunction(self.shortest(pieces))

    def shortest(self, pieces: list[list[f.Formula]]) -> list[f.Formula]:
        """Their union as the members of a conjunction.

        The search treats each product as an independent column, so the sign oracle may shorten it.
        """
        if len(pieces) == 1:
            return pieces[0]
        whole = f.disjunction(map(f.conjunction, pieces))
        has_products = any(
            not isinstance(t, Indeterminate) or t.constant
            for t in f.plain_terms(f.nodes_of([whole]))
        )
        if pieces and has_products and is_polynomial([whole]):
            return Conditions([whole], self._facts).shortest(whole)
        return [whole]

    def clauses(self, atoms: int) -> list[f.Formula] | None:
        """The conjunctive normal form of a linear formula, if it has fewer atoms than that."""
        if any(not isinstance(t, Indeterminate) or t.domain for t in self.lowering.nonlinear_terms):
            return None
        try:
            cubes = prime_cover(self.search, -self.literal, self.context, most=2 * atoms)
        except TooLong:
            return None
        denied = self.pieces(cubes)
        clauses = [f.disjunction(map(f.negation, piece)) for piece in denied]
        return clauses if sum(map(len, denied)) < atoms else None

    def has_floor_of(self, variables: Sequence[Indeterminate]) -> bool:
        circuit, mask = self.circuit, sum(1 << self.lowering.column(v) for v in variables)
        floors = [c for c, definition in circuit.definitions.items() if definition.kind == "floor"]
        used = circuit.support[abs(self.literal)]
        return any(used >> c & 1 and circuit.column_support[c] & mask for c in floors)

    def members(self, cube: Implicant) -> list[f.Formula] | None:
        """None if it is empty. Over the reals, its rows get the form that a projection has."""
        lowering, rows = self.lowering, self.rows(cube)
        others = [member for member in cube if not self.is_row(member)]
        columns = {column for row in rows for column, _ in row.terms}
        if not columns.isdisjoint(self.circuit.integers):
            ordered = sorted(rows, key=lambda row: (not row.is_equation, len(row.terms), row))
            members = [lowering.atom(row) for row in ordered]
        else:
            given: list[f.Formula] = [f.Atom(lowering.linear(row)) for row in rows]
            if not all(is_symbol(lowering.name(column)) for column in columns):
                # Rows with a denominator get cleared, which may settle a denied equation.
                given += [lowering.formula(m) for m in others if self._is_real_equation(-m)]
                others = [m for m in others if not self._is_real_equation(-m)]
            query = query_of(given, (), self._facts, over_reals=True)
            members = list(project_conjunction(query, Options()).members)
        members += map(lowering.formula, others)
        return None if any(map(f.is_false, members)) else [m for m in members if m is not f.ALWAYS]

    def cells(self, cube: Implicant, shown: Sequence[Indeterminate]) -> list[Cell]:
        """The bounds on `shown` in one cube, in which every symbol counts as real."""
        atoms = [f.Atom(self.lowering.linear(row)) for row in self.rows(cube)]
        query = query_of(atoms, shown, self._facts, over_reals=True)
        _, cells, assumed = bound_conjunction(query, shown, self.generic)
        for formula in f.conjuncts(assumed):
            self._assume(formula)
        nodes = self.circuit.nodes
        propositions = [
            self.lowering.formula(m) for m in cube if isinstance(nodes[abs(m)], BoolVar)
        ]
        return [
            Cell(f.conjunction([condition, *propositions]), bounds) for condition, bounds in cells
        ]

    def rows(self, cube: Implicant) -> list[Row]:
        return paired([self.circuit.row(member) for member in cube if self.is_row(member)])

    def _assume(self, formula: f.Formula) -> None:
        self.assumed.append(formula)
        self._facts.append(LabelledConstraint.of("generic", formula))
        self.context = self.circuit.all_of([self.context, *self.lowering.literals([formula])])

    def _is_real_equation(self, literal: int) -> bool:
        row = self.circuit.equations.get(literal)
        return row is not None and self.circuit.integers.isdisjoint(dict(row.terms))

    def is_row(self, member: int) -> bool:
        return isinstance(self.circuit.nodes[abs(member)], LinearAtom)


def project_union(query: Query, generic: bool) -> Projected:
    union = Union(query, (), generic)
    cubes = union.cubes(union.literal)
    pieces = union.pieces(cubes)
    members = union.shortest(pieces)
    is_union = any(len(f.disjuncts(member)) > 1 for member in members)

    def cases() -> list[Guarded]:
        parts = union.pieces(disjoint_cover(union.search, cubes, union.context))
        return [Guarded(f.conjunction(part)) for part in parts]

    return Projected(
        {"method": "cubes", "cubes": len(pieces), "lemmas": len(union.search.lemmas)},
        None,
        members,
        cases if is_union else None,
        f.conjunction(union.assumed),
        is_emptiness_decided=not union.lowering.nonlinear_terms,
        clauses=partial(union.clauses, sum(map(len, pieces))) if is_union else None,
    )
