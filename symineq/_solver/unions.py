"""Shadows and ranges of systems with Boolean structure or integers."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import Row
from symineq._model.answers import Shadow
from symineq._model.linear import Linear
from symineq._model.query import CONTRADICTORY, Query, conjunction_of
from symineq._parametric.elimination import Options
from symineq._results.cases import Case
from symineq._results.ranges import Range, SolutionCase
from symineq._results.system import System, system_of
from symineq._results.wording import constraint_text, section
from symineq._runtime.limits import limited
from symineq._smt.circuit import BoolVar, LinearAtom
from symineq._smt.covers import Implicant, disjoint_cover, prime_cover
from symineq._smt.dpllt import Search
from symineq._smt.nested_bounds import nested_cubes
from symineq._smt.qe import paired
from symineq._smt.raising import Raising
from symineq._solver.bounds import NestedBounds, conjunctive_triangles
from symineq._solver.decide import lowering_of
from symineq._solver.project import conjunctive_shadow
from symineq._sympy.constraints import read_constraints
from symineq._sympy.expressions import all_of, any_of
from symineq._sympy.symbols import is_symbol, symbols_in
from symineq.errors import InputError


class Union:
    """The question's formula with the variables not `shown` eliminated, read as cubes."""

    def __init__(self, question: Query, shown: Sequence[sp.Expr] = ()) -> None:
        question.nonlinear_terms  # noqa: B018 (raises if a term is not linear in the variables)
        hidden = [variable for variable in question.variables if variable not in shown]
        self._question = question
        self.lowering = lowering = lowering_of([*question.parameters, *shown, *hidden])
        self.raising = Raising(lowering)
        self.circuit = circuit = lowering.circuit
        self.search = Search(circuit)
        self.context = circuit.all_of(lowering.entries(question.facts))
        lowering.avoided = sum(1 << lowering.column(variable) for variable in shown[-1:])
        whole = circuit.all_of(lowering.entries(question.system._entries))
        self.context = circuit.all_of([self.context, *lowering.enclosures()])
        if self.search.solve([self.context]) is None:
            raise InputError(CONTRADICTORY)
        self.literal = self.without(hidden, whole)

    def without(self, variables: Sequence[sp.Expr], literal: int) -> int:
        literal = self.lowering.eliminated(variables, literal, self.context)
        return self.lowering.without_helpers(literal, self.context)

    def cubes(self, literal: int, keeps_ne: bool = True) -> list[Implicant]:
        parts = self.lowering.defined_parts(literal, self.context)
        if parts != [literal]:
            parts = [self.lowering.without_helpers(part, self.context) for part in parts]
        return [c for part in parts for c in prime_cover(self.search, part, self.context, keeps_ne)]

    def pieces(self, literal: int) -> list[list[Boolean]]:
        """The prime cubes that are not empty, each as a short list of constraints."""
        pieces = [self.members(cube) for cube in self.cubes(literal)]
        return sorted([p for p in pieces if sp.false not in p], key=lambda p: (len(p), str(p)))

    def members(self, cube: Implicant) -> list[Boolean]:
        """Over the reals, the rows of a cube get the form that a conjunction's shadow has."""
        rows = self.rows(cube)
        others = [self.raising.boolean(m) for m in cube if not self._is_bound(m)]
        columns = {column for row in rows for column, _ in row.terms}
        if not columns.isdisjoint(self.circuit.integers):
            ordered = sorted(rows, key=lambda row: (not row.is_equation, len(row.terms), row))
            members = [*map(self.raising.relational, ordered), *others]
            return [member for member in members if member is not sp.true]
        facts = [entry._replace(formulas=()) for entry in self._question.facts]
        planes: list[Linear] = []
        if any(not is_symbol(self.lowering.name(column)) for column in columns):
            # Rows with a denominator get cleared, which may settle a denied equation.
            denied = [m for m in cube if self._is_real_plane(-m)]
            planes = [self.raising.linear(self.circuit.equations[-m]) for m in denied]
            others = [
                self.raising.boolean(m) for m in cube if not self._is_bound(m) and m not in denied
            ]
        question = conjunction_of([self.raising.linear(row) for row in rows], (), facts, planes)
        return [*[e.as_expr() for e in conjunctive_shadow(question, Options()).entries], *others]

    def rows(self, cube: Implicant) -> list[Row]:
        return paired([self.circuit.row(member) for member in cube if self._is_bound(member)])

    def flags(self, cube: Implicant) -> list[Boolean]:
        nodes = self.circuit.nodes
        return [self.raising.boolean(m) for m in cube if isinstance(nodes[abs(m)], BoolVar)]

    def _is_real_plane(self, literal: int) -> bool:
        row = self.circuit.equations.get(literal)
        return row is not None and self.circuit.integers.isdisjoint(dict(row.terms))

    def _is_bound(self, member: int) -> bool:
        return isinstance(self.circuit.nodes[abs(member)], LinearAtom)


class _Unrecorded:
    """The origin of an answer that was put together from many cubes."""

    def __init__(self, given: System, constraints: tuple[Boolean, ...]) -> None:
        self._given = given
        self._constraints = constraints

    def _refuse(self, *_: Any) -> NoReturn:
        raise InputError("an answer with Boolean structure or integers keeps no derivation")

    output_multipliers = branches = graph = _refuse

    def certificate(self) -> None:
        return None

    def explain(self) -> str:
        parts = (("Given", self._given.constraints), ("Result, cube by cube", self._constraints))
        return "\n".join(
            section(title, [(constraint_text(row), "") for row in rows or [sp.true]])
            for title, rows in parts
        )


def logical_shadow(question: Query) -> Shadow:
    union = Union(question)
    pieces = union.pieces(union.literal)
    constraints = tuple(pieces[0]) if len(pieces) == 1 else (any_of(map(all_of, pieces)),)
    stats = {"method": "cubes", "cubes": len(pieces), "lemmas": len(union.search.lemmas)}
    entries = read_constraints(constraints)
    cases = None
    if len(pieces) > 1:
        kept = system_of(entries, question.parameters, with_signs=False)
        cases = partial(_disjoint_cases, Query(kept, (), question.assumptions))
    origin = _Unrecorded(question.system, constraints)
    return Shadow(entries, origin, stats, not union.lowering.nonlinear_terms, cases)


def _disjoint_cases(question: Query) -> tuple[Case, ...]:
    with limited():
        union = Union(question)
        cubes = disjoint_cover(union.search, union.cubes(union.literal), union.context)
        conditions = [all_of(union.members(cube)) for cube in cubes]
        return tuple(Case(condition, ()) for condition in conditions if condition is not sp.false)


def logical_triangles(question: Query, shown: Sequence[sp.Expr]) -> NestedBounds:
    union = Union(question, shown)
    lowering = union.lowering
    for variable in lowering.flags.intersection(shown):
        raise InputError(f"{variable} is a truth value, which has no range: leave it a parameter")
    if any(not symbols_in(term).isdisjoint(shown) for term in lowering.nonlinear_terms):
        cases = _with_symbolic_coefficients(union, shown)
    else:

        def shadow(column: int, literal: int) -> int:
            lowering.avoided = 1 << column - 1 if column else 0
            return union.without([lowering.terms[column]], literal)

        columns = [lowering.column(variable) for variable in shown]
        cases = [
            SolutionCase(
                all_of(union.members(condition)),
                {lowering.terms[c]: _range(union, c, members[c]) for c in columns},
            )
            for condition, members in nested_cubes(
                union.search,
                union.literal,
                columns,
                union.context,
                shadow,
                partial(union.cubes, keeps_ne=False),
            )
        ]
    condition = any_of(map(all_of, union.pieces(union.without(shown, union.literal))))
    return NestedBounds(condition, tuple(case for case in cases if case.condition is not sp.false))


def _range(union: Union, column: int, cube: Implicant) -> Range:
    variable = union.lowering.terms[column]
    bounds: list[Linear] = []
    conditions = []
    for row in union.rows(cube):
        if union.circuit.support_of(term for term in row.terms if term[0] != column) >> column & 1:
            conditions.append(union.raising.relational(row))
        else:
            bounds.append(union.raising.linear(row, with_mod=False))
    return Range._of_rows(variable, bounds)._restricted(tuple(conditions))


def _with_symbolic_coefficients(union: Union, shown: Sequence[sp.Expr]) -> list[SolutionCase]:
    cases = []
    for cube in disjoint_cover(union.search, union.cubes(union.literal, False), union.context):
        rows = [union.raising.linear(row) for row in union.rows(cube)]
        if any(variable.is_integer for variable in shown):
            raise InputError(
                "an integer variable cannot be solved for beside a symbolic coefficient"
            )
        flags = union.flags(cube)
        for condition, ranges in conjunctive_triangles(conjunction_of(rows, shown), shown).cases:
            cases.append(SolutionCase(all_of([condition, *flags]), ranges))
    return cases


def logical_ceilings(question: Query, level: sp.Expr) -> tuple[Boolean, list[SolutionCase]]:
    """For a set that is closed downwards in `level`: its condition, and overlapping cases."""
    union = Union(question, [level])
    column, cases = union.lowering.column(level), []
    for cube in union.cubes(union.literal, keeps_ne=False):
        rows = [union.raising.linear(r, not r.coefficient(column)) for r in union.rows(cube)]
        flags = union.flags(cube)
        if any(
            term != level and term.has(sp.floor) and term.has(level)
            for row in rows
            for term in row.terms
        ):
            raise InputError("the optimum over these integers has no closed form in the parameters")
        for condition, ranges in conjunctive_triangles(
            conjunction_of(rows, [level]), [level]
        ).cases:
            cases.append(SolutionCase(all_of([condition, *flags]), ranges))
    return any_of(map(all_of, union.pieces(union.without([level], union.literal)))), cases
