"""Vertices, rays and lines as functions of parameters."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._algebraic.cones import Vector, dot, echelon, extreme_rays
from symineq._api.convex_pieces import coefficients_of, eliminated, weakened
from symineq._api.irrational import Vectors
from symineq._linalg import generators as exact
from symineq._linalg.rows import Rational, Row
from symineq._model.constraints import rows_of
from symineq._model.encoding import Encoding
from symineq._results.call import Call
from symineq._results.projection import Projection
from symineq._results.set_operations import condition_of
from symineq._runtime.limits import interruptible, report
from symineq._solver.decide import solution_through
from symineq._sympy.algebraic import in_one_field
from symineq._sympy.calls import unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.constants import sign_of_constant
from symineq._sympy.constraints import read_constraints
from symineq._sympy.expressions import expression_of, relational_of, unit_scaled
from symineq._sympy.kinds import is_constant
from symineq._sympy.numbers import to_sympy
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import Rule, plug, replaced
from symineq._sympy.to_sympy import boolean_of
from symineq.errors import Undecided

if TYPE_CHECKING:
    from symineq._polyhedra.chambers import Vertex


class GeneratorCase(NamedTuple):
    """The generators, as expressions, for the values of the parameters that meet `condition`.

    Attributes
    ----------
    condition : Boolean
    vertices, rays, lines : tuple of tuple
        Each has an expression in the parameters for each variable.
    """

    condition: Boolean
    vertices: Vectors
    rays: Vectors
    lines: Vectors


def generator_cases(
    statement: Statement, variables: Sequence[sp.Expr], facts: Statement
) -> tuple[GeneratorCase, ...]:
    """Their conditions are disjoint, and together say that the set has a point."""
    if (problem := RightSides.of(statement, variables, facts)) is None:
        return tuple(_by_face_lattice(statement, variables, facts))

    def expression(affine: Sequence[Rational]) -> sp.Expr:
        pairs = zip(problem.terms, affine, strict=False)
        return expression_of({term: value for term, value in pairs if value}, affine[-1])

    rays, lines = (tuple(tuple(map(to_sympy, v)) for v in each) for each in problem.recession[1:])
    return tuple(
        GeneratorCase(
            condition, tuple(tuple(map(expression, v.coordinates)) for v in vertices), rays, lines
        )
        for condition, vertices in problem.cases
    )


def with_terms(
    cases: Sequence[GeneratorCase], terms: Rule, facts: Statement
) -> tuple[GeneratorCase, ...]:
    """With terms put back for the parameters that stood for them. Some cases may then not arise."""
    found = []
    for condition, *groups in cases:
        if (simple := _simplified([replaced(condition, terms)], facts)) is not None:
            vectors = (tuple(tuple(plug(x, terms) for x in v) for v in group) for group in groups)
            found.append(GeneratorCase(simple, *vectors))
    return tuple(found)


class RightSides(NamedTuple):
    """A polyhedron in which no parameter multiplies a variable, solved chamber by chamber.

    Each of the `terms` counts as a parameter of its own. A chamber that they cannot reach
    together, as ``a**2`` cannot be negative, is left out afterwards.
    """

    terms: list[sp.Expr]
    rows: list[Row]
    cases: "list[tuple[Boolean, list[Vertex]]]"
    recession: exact.Generators

    @staticmethod
    def of(
        statement: Statement, variables: Sequence[sp.Expr], facts: Statement
    ) -> "RightSides | None":
        from symineq._polyhedra.chambers import chambers_of

        closed = weakened(statement._replace(constraints=statement.constraints + facts.constraints))
        terms = [term for term in closed.terms if term not in variables]
        if any(not unknowns_in(term).isdisjoint(variables) for term in terms):
            return None
        encoding = Encoding(closed.constraints, [*variables, *terms])
        chambers, recession = chambers_of(encoding.rows, len(variables), len(terms))
        alongside = _on_parameters(statement, variables)
        cases = []
        for rows, vertices in chambers:
            walls = [relational_of(unit_scaled(encoding.linear(row))[0]) for row in rows]
            if (condition := _simplified([*walls, *alongside], facts)) is not None:
                cases.append((condition, vertices))
        return RightSides(terms, encoding.rows, cases, recession)


def _on_parameters(statement: Statement, variables: Sequence[sp.Expr]) -> list[Boolean]:
    """All that the constraints say without a variable, such as that their terms have values."""
    members = [relational_of(row) for row in rows_of(statement.constraints)]
    members += [boolean_of(other) for each in statement.constraints for other in each.others()]
    return [member for member in members if unknowns_in(member).isdisjoint(variables)]


def _simplified(members: Sequence[Boolean], facts: Statement) -> Boolean | None:
    """None if they cannot hold together."""
    found = eliminated(statement_of(read_constraints(members)), (), facts)
    return None if found.is_empty else found.as_expr()


def _by_face_lattice(
    statement: Statement, variables: Sequence[sp.Expr], facts: Statement
) -> Iterator[GeneratorCase]:
    """For symbolic coefficients: a case for each way in which the rows can meet the generators.

    At values that no case covers yet, the generators are found in numbers. The rows tight at each
    give it as a vector of minors. Wherever those vectors are tight and slack on the same rows,
    they are still all the generators, since that pattern fixes the lattice of faces.
    """
    closed, posed = weakened(statement), statement.posed(variables, facts)
    rows = [[-sp.S.One, *[sp.S.Zero] * len(variables)]]
    rows += [[-bound, *normal] for normal, bound in coefficients_of(closed, variables)]
    is_equation = [False, *[each.parts[0].relation == "==" for each in closed.constraints]]
    feasible = condition_of(Projection(Call(posed), posed.parameters)._statement)
    alongside = _on_parameters(statement, variables)
    covered: list[tuple[object, Boolean]] = []
    while True:
        report("finding cases", len(covered), len(covered) + 1, len(rows))
        rest = read_constraints([feasible, *[outside for _, outside in covered], *alongside])
        open_values = statement_of(rest, posed.parameters).posed((), facts).with_facts()
        if (point := solution_through(open_values, {})) is None:
            return
        pattern, members, groups = _case_at(rows, is_equation, point)
        members += [outside for earlier, outside in covered if earlier == pattern]
        members += alongside
        if (condition := _simplified(members, facts)) is None:
            raise Undecided(
                f"cannot tell for which values of the parameters the generators keep the formulas "
                f"that they have at {point}"
            )
        covered.append((pattern, unevaluated(sp.Not, [condition])))
        yield GeneratorCase(condition, *groups)


def _case_at(
    rows: list[list[sp.Expr]], is_equation: list[bool], point: Rule
) -> tuple[object, list[Boolean], tuple[Vectors, Vectors, Vectors]]:
    """The pattern at the point, the conditions for it, and its vertices, rays and lines."""
    width = len(rows[0])
    values = [plug(entry, point) for row in rows for entry in row]
    if not all(map(is_constant, values)) or (found := in_one_field(values)) is None:
        raise Undecided(
            f"cannot find the generators at {point}, where the coefficients are not all algebraic "
            "numbers of low degree"
        )
    numbers = [tuple(found[1][k : k + width]) for k in range(0, len(values), width)]
    sides = [
        [v for v, e in zip(numbers, is_equation, strict=True) if e == s] for s in (False, True)
    ]
    spanning = _independent(numbers, range(len(rows)))
    columns = _independent(list(zip(*numbers, strict=True)), range(width))
    members: list[Boolean] = []

    def require(vector: list[sp.Expr], tight: Sequence[int]) -> None:
        for index, row in enumerate(rows):
            product = sp.expand(sp.Add(*map(sp.Mul, row, vector)))
            members.append(unevaluated(sp.Eq if index in tight else sp.Lt, [product, sp.S.Zero]))

    lines = []
    for free in sorted(set(range(width)).difference(columns)):
        lines.append(line := _minors([rows[k] for k in spanning], [*columns, free], width))
        members.append(unevaluated(sp.Ne, [line[free], sp.S.Zero]))
        require(line, range(len(rows)))
    pattern, vertices, rays = [], [], []
    for ray in extreme_rays(found[0], sides[0], sides[1], width)[0]:
        pattern.append(tight := tuple(k for k, row in enumerate(numbers) if not dot(row, ray)))
        vector = _minors([rows[k] for k in _independent(numbers, tight)], columns, width)
        slack = rows[min(set(range(len(rows))).difference(tight))]
        if sign_of_constant(plug(sp.Add(*map(sp.Mul, slack, vector)), point)) > 0:
            vector = [-entry for entry in vector]
        require(vector, tight)
        if 0 in tight:
            rays.append(tuple(vector[1:]))
        else:
            with interruptible():
                vertices.append(tuple(sp.cancel(entry / vector[0]) for entry in vector[1:]))
    groups = tuple(vertices), tuple(rays), tuple(tuple(line[1:]) for line in lines)
    return (len(lines), frozenset(pattern)), members, groups


def _independent(vectors: Sequence[Vector], among: Sequence[int]) -> list[int]:
    chosen: list[int] = []
    for index in among:
        if len(echelon([vectors[k] for k in (*chosen, index)])) > len(chosen):
            chosen.append(index)
    return chosen


def _minors(rows: list[list[sp.Expr]], columns: Sequence[int], width: int) -> list[sp.Expr]:
    """The vector on `columns`, one more than the rows, on which each row vanishes (Cramer)."""
    vector = [sp.S.Zero] * width
    for place, column in enumerate(columns):
        entries = [row[other] for row in rows for other in columns if other != column]
        with interruptible():
            minor = sp.Matrix(len(rows), len(rows), entries).det("berkowitz")
            vector[column] = sp.expand((-1) ** place * minor)
    return vector
