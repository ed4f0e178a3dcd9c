"""What each result shows. Showing one never starts a search: what is lazy stays uncomputed."""

from functools import partial, singledispatch

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.matrix_games import Game
from symineq._api.minimax import Minimax
from symineq._api.representations import Generators
from symineq._display.abridging import constraint_or_summary
from symineq._display.style import Line, Sheet, Style
from symineq._results.certificate import Certificate
from symineq._results.optimum import Optimum
from symineq._results.projection import Projection
from symineq._results.proof import Proof
from symineq._results.ranges import Range, SolutionCase, by_strictness
from symineq._results.solution import Solution, reading_order
from symineq._results.system import System
from symineq._results.verdict import Verdict
from symineq._solver.certificates.evidence import Evidence
from symineq._sympy.constraints import Label, SympyConstraint


@singledispatch
def sheet_of(result: object, style: Style) -> Sheet:
    raise NotImplementedError(type(result).__name__)


@sheet_of.register
def _system(system: System, style: Style) -> Sheet:
    is_labelled = system.labels != tuple(range(len(system)))

    def line(entry: SympyConstraint) -> Line:
        return style.relation(constraint_or_summary(entry), f"{entry.label}:" * is_labelled)

    if len(system) == 1 and not is_labelled:
        only = constraint_or_summary(system._entries[0])
        if isinstance(only, sp.Or):
            return style.cases(only.args, partial(_condition, style))
    return style.each(system._entries, line) or [style.words("no constraints")]


@sheet_of.register
def _projection(projection: Projection, style: Style) -> Sheet:
    if projection._is_false:
        yield style.words("no solution")
    elif len(projection) == 1 and (cases := projection._parametric_cases):
        yield from style.cases(
            cases, lambda c: [*_condition(style, c[0]), *style.each(c[1], style.relation)]
        )
    else:
        yield from _system(projection, style)
    yield from _condition(style, projection.assumed, "assuming")


@sheet_of.register
def _solution(solution: Solution, style: Style) -> Sheet:
    def lines(case: SolutionCase) -> Sheet:
        rows = [line for allowed in case.ranges.values() for line in range_lines(allowed, style)]
        shown = [*style.each(rows, lambda line: line), *_condition(style, case.condition, "when")]
        return shown or [style.words("always true")]

    cases = solution.cases
    yield from style.cases(cases, lines) if cases else [style.words("no solution")]
    yield from _condition(style, solution.assumed, "assuming")


@sheet_of.register
def range_lines(allowed: Range, style: Style) -> list[Line]:
    """The variable stands just before the aligned sign, with any lower bound to its left."""
    name, signs = style.math(allowed.variable), style.signs
    if allowed._is_fixed:
        lines = [Line(name, signs["=="], style.math(allowed.lower))]
    else:
        lowers = by_strictness(sp.Max, allowed.lower_bounds)
        uppers = by_strictness(sp.Min, allowed.upper_bounds)
        lines = [Line(name, signs["<" if s else "<="], style.math(value)) for value, s in uppers]
        if lowers and uppers:
            value, is_strict = lowers.pop(0)
            chain = f"{style.math(value)} {signs['<' if is_strict else '<=']} {name}"
            lines[0] = lines[0]._replace(left=chain)
        lines += [Line(name, signs[">" if s else ">="], style.math(value)) for value, s in lowers]
    lines += map(style.relation, allowed.conditions)
    return lines or [Line(name, signs["is"], style.words("free"))]


@sheet_of.register
def _verdict(verdict: Verdict, style: Style) -> Sheet:
    yield style.words("feasible" if verdict else "infeasible")
    yield from style.assignments(verdict.point or {})
    if not verdict and isinstance(verdict._evidence, Evidence):
        yield from _named(verdict._system, verdict.core or (), style)


@sheet_of.register
def _proof(proof: Proof, style: Style) -> Sheet:
    if proof.holds:
        yield style.words("proved, using" if proof.used else "proved")
        yield from _named(proof._hypotheses, proof.used, style)
    else:
        yield style.words("refuted at" if proof.counterexample else "refuted")
        yield from style.assignments(proof.counterexample or {})


@sheet_of.register
def _optimum(optimum: Optimum, style: Style) -> Sheet:
    if optimum.status == "infeasible":
        yield style.words("infeasible")
        yield from _named(optimum._question.system, optimum.core or (), style)
        return
    is_unbounded = optimum.status == "unbounded"
    words = ("maximum", "minimum") if optimum.attained is True else ("supremum", "infimum")
    name = words[optimum._goal.sign < 0]
    objective, equals = style.math(optimum._goal.expression), style.signs["=="]
    pieces = optimum.value.args if isinstance(optimum.value, sp.Piecewise) else ()
    if is_unbounded:
        yield style.words("unbounded")
    if pieces:
        yield style.words(name)
    yield from style.cases(
        pieces or [(optimum.value, sp.true)],
        lambda piece: [
            Line(objective, equals, style.math(piece[0]), style.words(name)),
            *_condition(style, piece[1], "where"),
        ],
    )
    yield from _condition(style, optimum.condition, "when")
    yield from _condition(style, optimum.assumed, "assuming")
    if isinstance(optimum.attained, Boolean):
        yield from _condition(style, optimum.attained, "attained if")
    elif not optimum.attained and not is_unbounded:
        yield style.words("not attained")
    if not optimum._question.parameters:
        point = style.assignments(optimum.point or {})
        yield from style.headed("from" if is_unbounded else "at", point)
        yield from style.headed("along", style.assignments(optimum.ray or {}))


@sheet_of.register
def _generators(found: Generators, style: Style) -> Sheet:
    if not found.vertices:
        return [style.words("empty")]
    groups = {"vertex": found.vertices, "ray": found.rays, "line": found.lines}
    kinds = [kind for kind, vectors in groups.items() for _ in vectors]
    return style.table(kinds, found.symbols, found.vertices + found.rays + found.lines)


@sheet_of.register
def _minimax(fit: Minimax, style: Style) -> Sheet:
    active = tuple(map(str, fit.active))
    return style.facts(
        symbols=fit.symbols, x=fit.x, error=fit.error, unique=fit.unique, active=active
    )


@sheet_of.register
def _game(game: Game, style: Style) -> Sheet:
    return style.facts(
        value=game.value, row_strategy=game.row_strategy, column_strategy=game.column_strategy
    )


@sheet_of.register
def _certificate(certificate: Certificate, style: Style) -> Sheet:
    count = len(certificate._document["constraints"])
    return style.facts(certificate=certificate.kind, constraints=count)


def _condition(style: Style, condition: Boolean, head: str = "") -> Sheet:
    parts = [] if condition is sp.true else sorted(sp.And.make_args(condition), key=reading_order)
    return style.headed(head, style.each(parts, style.relation))


def _named(system: System, labels: tuple[Label, ...], style: Style) -> Sheet:
    wanted = set(labels)
    entries = [entry for entry in system._entries if entry.label in wanted]
    return style.each(entries, lambda e: style.relation(constraint_or_summary(e), f"{e.label}:"))
