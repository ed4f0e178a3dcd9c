"""Projections and nested bounds of formulas with Boolean structure or integers, cube by cube."""

from collections.abc import Sequence
from functools import partial

from symineq._linalg.rows import Row
from symineq._model import formulas as f
from symineq._model.answers import Cell, Guarded, NestedBounds, Options, VariableBounds, bounds_on
from symineq._model.constraints import LabelledConstraint
from symineq._model.query import CONTRADICTORY, Query, query_of
from symineq._model.terms import Indeterminate, is_symbol, unknowns_of
from symineq._smt.circuit import BoolVar, LinearAtom
from symineq._smt.covers import Implicant, disjoint_cover, prime_cover
from symineq._smt.dpllt import Search
from symineq._smt.lowering import Lowering
from symineq._smt.nested_bounds import nested_cubes
from symineq._smt.qe import paired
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
        """Where the variables in `shown` have values too."""
        pieces = self.pieces(self.cubes(self.without(shown, self.literal)))
        return f.disjunction(map(f.conjunction, pieces))

    def members(self, cube: Implicant) -> list[f.Formula] | None:
        """None if it is empty. Over the reals, its rows get the form that a projection has."""
        lowering, rows = self.lowering, self.rows(cube)
        others = [member for member in cube if not self._is_row(member)]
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
        query = query_of(atoms, shown, self._facts if self.generic else (), over_reals=True)
        _, cells, assumed = bound_conjunction(query, shown, self.generic)
        for formula in f.conjuncts(assumed):
            self._assume(formula)
        nodes = self.circuit.nodes
        flags = [self.lowering.formula(m) for m in cube if isinstance(nodes[abs(m)], BoolVar)]
        return [Cell(f.conjunction([condition, *flags]), bounds) for condition, bounds in cells]

    def rows(self, cube: Implicant) -> list[Row]:
        return paired([self.circuit.row(member) for member in cube if self._is_row(member)])

    def _assume(self, formula: f.Formula) -> None:
        self.assumed.append(formula)
        self._facts.append(LabelledConstraint.of("generic", formula))
        self.context = self.circuit.all_of([self.context, *self.lowering.literals([formula])])

    def _is_real_equation(self, literal: int) -> bool:
        row = self.circuit.equations.get(literal)
        return row is not None and self.circuit.integers.isdisjoint(dict(row.terms))

    def _is_row(self, member: int) -> bool:
        return isinstance(self.circuit.nodes[abs(member)], LinearAtom)


def project_union(query: Query, generic: bool) -> Projected:
    union = Union(query, (), generic)
    cubes = union.cubes(union.literal)
    pieces = union.pieces(cubes)
    members = pieces[0] if len(pieces) == 1 else [f.disjunction(map(f.conjunction, pieces))]

    def cases() -> list[Guarded]:
        parts = union.pieces(disjoint_cover(union.search, cubes, union.context))
        return [Guarded(f.conjunction(part)) for part in parts]

    return Projected(
        {"method": "cubes", "cubes": len(pieces), "lemmas": len(union.search.lemmas)},
        None,
        members,
        cases if len(pieces) > 1 else None,
        f.conjunction(union.assumed),
        is_emptiness_decided=not union.lowering.nonlinear_terms,
    )


def bound_union(query: Query, shown: Sequence[Indeterminate], generic: bool) -> NestedBounds:
    union = Union(query, shown, generic)
    lowering = union.lowering
    for variable in lowering.propositions.intersection(shown):
        raise InputError(f"{variable} is a truth value, which has no range: leave it a parameter")
    products = [t for t in lowering.nonlinear_terms if not unknowns_of(t).isdisjoint(shown)]
    if products and any(variable.is_integer for variable in shown):
        raise InputError(
            f"an integer cannot be solved for beside a symbolic coefficient, as in {products[0]}"
        )
    if products:
        cells = [cell for cube in union.disjoint_cubes(False) for cell in union.cells(cube, shown)]
    else:
        cells = _nested_cells(union, shown)
    return NestedBounds(union.condition(shown), cells, f.conjunction(union.assumed))


def _nested_cells(union: Union, shown: Sequence[Indeterminate]) -> list[Cell]:
    lowering = union.lowering
    variables = {lowering.column(variable): variable for variable in shown}

    def project(column: int, literal: int) -> int:
        lowering.avoided = 1 << column - 1 if column else 0
        return union.without([variables[column]], literal)

    def bounds(column: int, cube: Implicant) -> VariableBounds:
        """A row that has the variable inside a floor as well is a condition, not a bound."""
        rows, conditions = [], []
        for row in union.rows(cube):
            if union.circuit.support_of(t for t in row.terms if t[0] != column) >> column & 1:
                conditions.append(lowering.atom(row))
            else:
                rows.append(lowering.linear(row))
        return bounds_on(variables[column], rows, conditions)

    cover = partial(union.cubes, keeps_ne=False)
    found = nested_cubes(
        union.search, union.literal, list(variables), union.context, project, cover
    )
    return [
        Cell(f.conjunction(members), {v: bounds(c, own[c]) for c, v in variables.items()})
        for condition, own in found
        if (members := union.members(condition)) is not None
    ]
