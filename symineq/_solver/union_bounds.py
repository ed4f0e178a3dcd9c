"""Nested bounds of a formula with Boolean structure or integers."""

from collections.abc import Iterator, Sequence

from symineq._model import formulas as f
from symineq._model.answers import Cell, NestedBounds, VariableBounds, bounds_on
from symineq._model.linear import Linear, comparison
from symineq._model.pieces import with_leaves
from symineq._model.query import Query, variable_in
from symineq._model.simplify import irredundant
from symineq._model.terms import Indeterminate, unknowns_of
from symineq._smt.covers import Implicant, disjoint_cover, shortened
from symineq._smt.entailment import Entailment
from symineq._smt.integer.division import Division, out_of_floors
from symineq._smt.nested_bounds import nested_cubes
from symineq._solver.unions import Union
from symineq.errors import InputError


def bound_union(query: Query, shown: Sequence[Indeterminate], generic: bool) -> NestedBounds:
    def unfloored(row: Linear) -> f.Formula:
        """Done before a floor is put in normal form, which may spread it over several."""
        named = comparison(with_leaves(row.excess, {}), row.relation)
        last = [variable for variable in shown if variable in f.unknowns_in([f.Atom(row)])][-1:]
        rows = out_of_floors(named, *last) if last else [named]
        return f.Atom(row) if rows == [named] else f.conjunction(map(f.Atom, rows))

    nodes = query.logical_nodes()
    if any(isinstance(node, f.Floor) for node in nodes):
        query = query.translated(f.Translation(atom=unfloored))
    union = Union(query, shown, generic)
    lowering = union.lowering
    for variable in lowering.propositions.intersection(shown):
        raise InputError(
            f"{variable} is a truth value, so it has no range: leave it out of the variables"
        )
    products = [t for t in lowering.nonlinear_terms if not unknowns_of(t).isdisjoint(shown)]
    for term in products:
        variable_in(term, set(shown))
    if (
        products
        and not any(variable.is_integer for variable in shown)
        and not union.has_floor_of(shown)
    ):
        cells = [cell for cube in union.disjoint_cubes(False) for cell in union.cells(cube, shown)]
    else:
        cells = _Levels(union, shown, bool(products)).cells()
    return NestedBounds(union.condition(shown), cells, f.conjunction(union.assumed))


class _Levels:
    """Nested bounds of a union, one variable after another."""

    def __init__(self, union: Union, shown: Sequence[Indeterminate], has_products: bool) -> None:
        self._union, self._lowering, self.circuit = union, union.lowering, union.circuit
        self._variables = {union.lowering.column(variable): variable for variable in shown}
        self._products = Entailment((), union.lowering) if has_products else None

    def cells(self) -> list[Cell]:
        variables = self._variables
        return [
            Cell(f.conjunction(members), {v: self._bounds(c, own[c]) for c, v in variables.items()})
            for condition, own in nested_cubes(self, self._union.literal, list(variables))
            if (members := self._union.members(condition)) is not None
        ]

    def disjoint(self, literal: int) -> list[Implicant]:
        union = self._union
        cubes = disjoint_cover(union.search, union.cubes(literal, keeps_ne=False), union.context)
        return [
            cube
            for cube in cubes
            if not self._products or self._products.admits([union.context, *cube])
        ]

    def isolated(self, cube: Implicant, column: int) -> Iterator[tuple[Implicant, Implicant]]:
        """The variable is taken out of floors, and divided by its symbolic coefficients."""
        lowering, variable = self._lowering, self._variables[column]
        own = [member for member in cube if self.circuit.support[abs(member)] >> column & 1]
        kept, scaled = [], []
        for member in own:
            given = lowering.linear(self.circuit.row(member))
            for row in out_of_floors(given, variable):
                involving = [
                    t for t in row.terms if t is not variable and variable in unknowns_of(t)
                ]
                if involving and all(variable in term.leaves for term in involving):
                    scaled.append(row)
                else:
                    kept += [member] if row is given else lowering.literals([f.Atom(row)])
        if not scaled:
            yield [], kept
            return
        others = map(lowering.linear, self._union.rows([m for m in cube if m not in own]))
        division = Division([*scaled, *others], variable, lowering.facts, lowering.floors)
        for case in division.cases():
            bounds = [f.Atom(division.bound(case, limit)) for limit in case.limits]
            yield lowering.literals([division.condition(case)]), [*kept, *lowering.literals(bounds)]

    def without(self, column: int, literal: int) -> int:
        self._lowering.avoided = 1 << column - 1 if column else 0
        return self._union.without([self._variables[column]], literal)

    def needed(self, members: Implicant, known: Implicant) -> Implicant:
        given, products = [self._union.context, *known], self._products
        members = shortened(self._union.search, list(dict.fromkeys(members)), given)
        if products is None:
            return members
        return irredundant(
            members, lambda member, rest: not products.admits([*given, *rest, -member])
        )

    def _bounds(self, column: int, cube: Implicant) -> VariableBounds:
        """A row that has the variable inside a floor as well is a condition, not a bound."""
        rows, conditions = [], []
        for row in self._union.rows(cube):
            if self.circuit.support_of(t for t in row.terms if t[0] != column) >> column & 1:
                conditions.append(self._lowering.atom(row))
            else:
                rows.append(self._lowering.linear(row))
        return bounds_on(self._variables[column], rows, conditions)
