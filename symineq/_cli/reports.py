"""Systems and solutions as text and as JSON. Exact numbers are strings in JSON."""

from collections.abc import Iterable

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq import Projection, Solution, System
from symineq._api.files import Problem, render_problem
from symineq._cli.output import Report
from symineq._cli.values import value_text
from symineq._display.sheets import solution_text
from symineq._formats.ineq import Printer
from symineq._results.ranges import Bound, Range
from symineq._sympy.symbols import name_of

_LINE_WIDTH = 80


def problem_report(problem: Problem) -> Report:
    def data() -> dict[str, object]:
        system, objective = problem.system, problem.objective
        printer = Printer(system.symbols)
        return {
            "symbols": _names(system.symbols),
            "labels": list(system.labels),
            "constraints": _constraints(system),
            "eliminate": _names(problem.eliminate),
            "objective": None if objective is None else printer.expression(objective),
            "sense": problem.sense,
            "goal": None if problem.goal is None else printer.formula(problem.goal),
        }

    return Report(lambda: render_problem(problem, "ineq"), data, problem)


def projection_report(projection: Projection, shown: System, explain: bool) -> Report:
    """`shown` is the projection as it is to be written."""
    printer = Printer(projection.symbols)

    def text() -> str:
        lines = [_by_cases(constraint, printer) for constraint in shown.constraints]
        return "\n".join([*printer.declarations(), *(lines or ["true"])])

    def data() -> dict[str, object]:
        return {
            "symbols": _names(projection.symbols),
            "constraints": _constraints(shown),
            "cases": [
                {
                    "condition": printer.formula(when),
                    "constraints": list(map(printer.formula, rows)),
                }
                for when, rows in projection.cases
            ],
            "empty": projection.is_empty,
            "stats": projection.stats,
        }

    return Report(
        text,
        data,
        Problem(shown),
        projection.explain() if explain else "",
        sheet=shown._sheet,
        symbols=shown.symbols,
    )


def solution_report(solution: Solution, system: System) -> Report:
    printer = Printer(system.symbols)

    def bounds(side: Iterable[Bound]) -> list[dict[str, object]]:
        return [{"value": value_text(value, printer), "strict": strict} for value, strict in side]

    def span(allowed: Range) -> dict[str, object]:
        conditions = list(map(printer.formula, allowed.conditions))
        sides = {"lower": bounds(allowed.lower_bounds), "upper": bounds(allowed.upper_bounds)}
        return {**sides, **({"conditions": conditions} if conditions else {})}

    def data() -> dict[str, object]:
        cases = [
            {
                "condition": printer.formula(case.condition),
                "ranges": {name_of(name): span(r) for name, r in case.ranges.items()},
            }
            for case in solution.cases
        ]
        only = {"ranges": cases[0]["ranges"] if cases else {}} if len(cases) < 2 else {}
        condition, whole = map(printer.formula, (solution.condition, solution.as_expr()))
        return {"condition": condition, **only, "cases": cases, "formula": whole}

    return Report(
        lambda: solution_text(solution.cases, is_whole=True),
        data,
        sheet=solution._sheet,
        symbols=system.symbols,
    )


def _by_cases(constraint: Boolean, printer: Printer) -> str:
    """A long disjunction has a case to a line, within brackets so that it still reads back."""
    text = printer.formula(constraint)
    if len(text) <= _LINE_WIDTH or not isinstance(constraint, sp.Or):
        return text
    return "(\n     " + "\n  or ".join(map(printer.member, constraint.args)) + "\n)"


def _names(symbols: Iterable[sp.Expr]) -> list[str]:
    return [name_of(symbol) for symbol in symbols]


def _constraints(system: System) -> list[str]:
    return list(map(Printer(system.symbols).formula, system.constraints))
