"""What each kind of result claims.

The answer is read again from its SymPy form, so that what is proved is what the caller sees.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model import formulas as f
from symineq._model.constraints import Label
from symineq._results.certificate import Certificate
from symineq._results.ranges import SolutionCase
from symineq._solver.certificates.theorems import Claim
from symineq._sympy.constraints import SympyConstraint, declared_constraints, read_constraints
from symineq._sympy.functions import comparing
from symineq._sympy.statement import Statement
from symineq._sympy.table import SymbolTable

Vectors = Sequence[Sequence[sp.Expr]]


class _ClaimBuilder:
    """A claim about a statement, built from SymPy's Booleans."""

    def __init__(self, statement: Statement, assumed: Boolean = sp.true) -> None:
        self.table = table = SymbolTable(statement)
        self.query = table.query()
        declared = map(table.constraint, declared_constraints(statement.parameters))
        self.claim = Claim(self.query, declared)
        self.claim.assume("generic", table.formula(assumed))
        self.nodes = self.claim.nodes

    def literal(self, boolean: Boolean) -> int:
        return self.claim.reader.literal(self.table.formula(boolean))

    def given(self, *more: int) -> int:
        return self.claim.whole(self.query.constraints, *more)

    def quantified(self, kind: str, variables: Iterable[sp.Expr], body: int) -> int:
        leaves = [*map(self.table.leaf, variables)]
        return self.claim.reader.quantified(kind, leaves, body) if leaves else body

    def implies(self, premises: Iterable[int], conclusion: int) -> int:
        return self.nodes.add("implies", [self.nodes.all_of(premises), conclusion])

    def values(self, point: Mapping[sp.Expr, Any]) -> list[int]:
        return [
            self.literal(symbol) * (1 if value else -1)
            if isinstance(value, bool | Boolean) and not isinstance(value, sp.Expr)
            else self.literal(comparing(symbol, "==", value))
            for symbol, value in point.items()
        ]

    def certificate(self, *parts: int) -> Certificate:
        return Certificate(self.claim.theorem(self.nodes.all_of(parts)))


def of_projection(
    statement: Statement,
    assumed: Boolean,
    answer: Sequence[SympyConstraint],
    sources: Mapping[Label, Iterable[Label]],
) -> Certificate:
    builder = _ClaimBuilder(statement, assumed)
    return Certificate(builder.claim.projection([*map(builder.table.constraint, answer)], sources))


def of_hull(system: Statement, vertices: Vectors, rays: Vectors, lines: Vectors) -> Certificate:
    """That the system's solutions are just the weighted sums of the generators."""
    named = {"vertex": vertices, "ray": rays, "line": lines}
    weights = {kind: [sp.Dummy(f"{kind}{k}") for k in range(len(vs))] for kind, vs in named.items()}
    pairs = [pair for kind in named for pair in zip(weights[kind], named[kind], strict=True)]
    rows = {
        f"coordinate {k}": comparing(symbol, "==", sp.Add(*[w * v[k] for w, v in pairs]))
        for k, symbol in enumerate(system.symbols)
    }
    rows["total"] = comparing(sp.Add(*weights["vertex"]), "==", 1)
    rows |= {w.name: comparing(w, ">=", 0) for w in (*weights["vertex"], *weights["ray"])}
    variables = tuple(weight for weight, _ in pairs)
    sums = Statement((*read_constraints(rows),), (*system.symbols, *variables), variables)
    return of_projection(sums, sp.true, system.constraints, {})


def of_verdict(statement: Statement, point: Mapping[sp.Expr, Any] | None) -> Certificate:
    """That the point is a solution, or that there is none."""
    builder = _ClaimBuilder(statement._replace(variables=statement.symbols))
    if point is None:
        return builder.certificate(-builder.given())
    named = {symbol: point[symbol] for symbol in statement.symbols if symbol in point}
    solution = builder.given(*builder.values(named))
    return builder.certificate(builder.quantified("exists", statement.symbols, solution))


def of_implication(statement: Statement) -> Certificate:
    """That all the constraints but the last, which is the denial of a goal, imply that goal."""
    builder = _ClaimBuilder(statement._replace(variables=statement.symbols))
    pairs = zip(statement.constraints, builder.query.constraints, strict=True)
    # As it was written, where that is known: the door has turned a convex `Max` into rows.
    formulas = [
        read.as_formula() if given.written is None else builder.table.formula(given.written)
        for given, read in pairs
    ]
    *hypotheses, goal = map(
        builder.claim.reader.literal, [*formulas[:-1], f.negation(formulas[-1])]
    )
    return builder.certificate(builder.implies(hypotheses, goal))


def of_solution(
    statement: Statement, assumed: Boolean, condition: Boolean, cases: Sequence[SolutionCase]
) -> Certificate:
    """That the cases are the solutions, and that in each any values so far leave the next range
    something. Then a solution exists exactly where some case applies."""
    builder = _ClaimBuilder(statement, assumed)
    nodes, wholes, conditions, nested = builder.nodes, [], [], []
    for case in cases:
        conditions.append(builder.literal(case.condition))
        earlier = conditions[-1:]
        for variable, allowed in case.ranges.items():
            own = builder.literal(allowed.as_expr())
            nested.append(builder.implies(earlier, builder.quantified("exists", [variable], own)))
            earlier = [*earlier, own]
        wholes.append(nodes.all_of(earlier))
    return builder.certificate(
        nodes.add("iff", [builder.given(), nodes.add("or", wholes)]),
        nodes.add("iff", [builder.literal(condition), nodes.add("or", conditions)]),
        *nested,
    )


def of_optimum(
    statement: Statement,
    assumed: Boolean,
    condition: Boolean,
    values: Sequence[sp.Expr],
    attained: Boolean,
    point: Mapping[sp.Expr, Any] | None,
) -> Certificate:
    """That each value bounds its objective, and is attained or else approached.

    A later objective is taken among the solutions that attain the earlier values.
    """
    builder = _ClaimBuilder(statement, assumed)
    nodes, variables, sign = builder.nodes, statement.variables, statement.sign
    domain = [builder.claim.reader.literal(guard) for guard in builder.table.objectives()[1]]
    if not values:
        return builder.certificate(-builder.given(*domain))

    def compared(left: sp.Expr, relation: str, value: sp.Expr) -> int:
        """As for a maximum. The value may be infinite, or be so in some of its pieces."""
        if isinstance(value, sp.Piecewise) and value.has(sp.oo, -sp.oo):
            earlier, ways = list[int](), []
            for piece, where in value.args:
                ways.append(
                    nodes.all_of(
                        [*earlier, builder.literal(where), compared(left, relation, piece)]
                    )
                )
                earlier.append(-builder.literal(where))
            return nodes.add("or", ways)
        if value in (sp.oo, -sp.oo):
            return builder.literal(sp.S((value == sign * sp.oo) == ("<" in relation)))
        sides = (left, value)[::sign]
        return builder.literal(comparing(sides[0], relation, sides[1]))

    level = sp.Dummy("level")
    where = [] if condition is sp.true else [builder.literal(condition)]
    parts, reached = [], list(domain)
    for objective, value in zip(statement.objectives, values, strict=True):
        bounded = where if value == sign * sp.oo else [*where, compared(objective, "<=", value)]
        if bounded:
            bound = builder.implies([builder.given(*reached)], nodes.all_of(bounded))
            parts.append(builder.quantified("forall", variables, bound))
        if attained is not sp.true:
            beyond = builder.given(*reached, compared(objective, ">", level))
            approached = builder.quantified("exists", variables, beyond)
            below = [] if value == sign * sp.oo else [compared(level, "<", value)]
            parts.append(builder.implies([*where, *below], approached))
        reached.append(compared(objective, ">=", value))
    best = builder.given(*reached, *builder.values(point or {}))
    exists = builder.quantified("exists", variables, best)
    if attained is sp.true:
        return builder.certificate(*parts, builder.implies(where, exists))
    if attained is sp.false:
        return builder.certificate(*parts, *([] if sign * sp.oo in values else [-exists]))
    return builder.certificate(
        *parts, nodes.add("iff", [exists, nodes.all_of([*where, builder.literal(attained)])])
    )
