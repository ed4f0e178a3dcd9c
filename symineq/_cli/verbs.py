"""The verbs. A new one is a function and a row of `VERBS`."""

from argparse import Namespace
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sympy import Expr
from sympy.logic.boolalg import Boolean

import symineq
from symineq._api.files import problem_of, write_text
from symineq._cli import claims, geometry, optima, orbits, pictures, reports, verdicts
from symineq._cli.inputs import (
    assumptions,
    input_checks,
    input_goal,
    input_objective,
    input_problem,
    input_text,
    named_symbols,
    numeric_symbols,
    removed_symbols,
)
from symineq._cli.output import Report
from symineq._formats.document import Document
from symineq._formats.ineq import Printer
from symineq._formats.table import FORMATS
from symineq._results.certificate import Certifiable
from symineq._runtime.limits import TooManyRows
from symineq._runtime.notices import warn
from symineq._solver.check_methods import DECIDERS
from symineq._sympy.symbols import symbols_in
from symineq.errors import CertificateError, InputError, Undecided


class Verb(NamedTuple):
    run: Callable[[Namespace], Report]
    summary: str
    example: str
    options: tuple[str, ...]
    formats: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    has_json: bool = True


def _project(arguments: Namespace) -> Report:
    if orbits.are_wanted(arguments):
        return orbits.facets_report(arguments)
    return _projected(_projection(input_problem(arguments), arguments), arguments)


def _projection(problem: symineq.Problem, arguments: Namespace) -> symineq.Projection:
    system = problem.system
    names = ("method", "redundancy", "generic")
    options = {name: getattr(arguments, name) for name in names}
    options = {name: value for name, value in options.items() if value is not None}
    options["assume"] = assumptions(arguments, problem)
    if arguments.order:
        options["order"] = named_symbols(arguments.order, "--order", system)
    if arguments.onto and not arguments.vars:
        return symineq.project(system, named_symbols(arguments.onto, "--onto", system), **options)
    return symineq.eliminate(system, removed_symbols(problem, arguments), **options)


def _simplify(arguments: Namespace) -> Report:
    if orbits.are_wanted(arguments):
        return orbits.facets_report(arguments)
    problem = input_problem(arguments)
    facts = assumptions(arguments, problem)
    simplified = symineq.simplify(problem.system, assume=facts)
    return _projected(simplified, arguments)


def _projected(projection: symineq.Projection, arguments: Namespace) -> Report:
    _save_certificate(projection, arguments)
    shown: symineq.System = projection
    if arguments.left:
        left = named_symbols(arguments.left, "--left", projection)
        shown = projection.arrange(left, absolute=arguments.absolute)
    elif arguments.absolute:
        raise InputError("--absolute goes with --left, which names the symbols to arrange by")
    report = reports.projection_report(projection, shown, arguments.explain)
    return _assuming(report, projection.assumed, arguments)


def _assuming(report: Report, assumed: Boolean, arguments: Namespace) -> Report:
    if not arguments.generic:
        return report
    return report._replace(assumed=Printer(symbols_in(assumed)).formula(assumed))


def _solve(arguments: Namespace) -> Report:
    problem = input_problem(arguments)
    system = problem.system
    named = named_symbols(arguments.vars or [], "--vars", system)
    variables = named or problem.eliminate or numeric_symbols(system)
    facts = assumptions(arguments, problem)
    solution = symineq.solve(system, variables, assume=facts, generic=arguments.generic)
    _save_certificate(solution, arguments)
    return _assuming(reports.solution_report(solution, system), solution.assumed, arguments)


def _check(arguments: Namespace) -> Report:
    documents, format = input_checks(arguments)
    if len(documents) > 1 and arguments.certificate:
        raise InputError(
            f"--certificate saves one answer, but the script asks {len(documents)} questions: "
            "keep one check-sat"
        )

    def answer(document: Document) -> Report:
        system = problem_of(document).system
        verdict = symineq.check(system, method=arguments.method)
        _save_certificate(verdict, arguments)
        if format == "smt2":
            return verdicts.satisfiability_report(verdict, system, arguments.core)
        return verdicts.verdict_report(verdict, system)

    return verdicts.in_turn(answer, documents) if len(documents) > 1 else answer(documents[0])


def _prove(arguments: Namespace) -> Report:
    problem = input_problem(arguments)
    system, goal = problem.system, input_goal(arguments, problem)
    proof = symineq.prove(system.as_expr()) if goal is None else symineq.prove(goal, system)
    _save_certificate(proof, arguments)
    return verdicts.proof_report(proof, system, arguments.explain)


def _optimize(arguments: Namespace) -> Report:
    problem = input_problem(arguments)
    system, objective = problem.system, input_objective(arguments, problem)
    optimize = symineq.maximize if arguments.verb == "maximize" else symineq.minimize
    variables = _coordinates(problem, arguments)
    facts, method = assumptions(arguments, problem), arguments.method
    optimum = optimize(
        objective, system, variables, assume=facts, method=method, generic=arguments.generic
    )
    _save_certificate(optimum, arguments)
    report = optima.optimum_report(optimum, system, arguments)
    report = _assuming(report, optimum.assumed, arguments)
    if arguments.explain:
        report = report._replace(explanation=optimum.explain())
    # Not an error: most MPS files cannot or do not state their sense.
    if arguments.objective is None and arguments.verb != f"{problem.sense}imize":
        notice = (
            f"note: the file asks to {problem.sense}imize; this is the {arguments.verb[:3]}imum"
        )
        return report._replace(notice="; ".join(filter(None, [notice, report.notice])))
    return report


def _generators(arguments: Namespace) -> Report:
    if orbits.are_wanted(arguments):
        return orbits.generators_report(arguments)
    problem = input_problem(arguments)
    variables, facts = _coordinates(problem, arguments), assumptions(arguments, problem)
    find = cache(lambda: symineq.generators(problem.system, variables, assume=facts))
    if arguments.certificate:
        _save_certificate(find(), arguments)
    return geometry.generators_report(find, problem.system, arguments)


def _volume(arguments: Namespace) -> Report:
    problem = input_problem(arguments)
    variables, facts = _coordinates(problem, arguments), assumptions(arguments, problem)
    return geometry.volume_report(symineq.volume(problem.system, variables, assume=facts))


def _coordinates(problem: symineq.Problem, arguments: Namespace) -> list[Expr] | None:
    return named_symbols(arguments.vars, "--vars", problem.system) if arguments.vars else None


def _convert(arguments: Namespace) -> Report:
    return reports.problem_report(input_problem(arguments))


def _plot(arguments: Namespace) -> Report:
    format = pictures.picture_format(arguments)
    problem = input_problem(arguments)
    if arguments.onto or arguments.vars or problem.eliminate:
        projection = _projection(problem, arguments)
    else:
        projection = symineq.simplify(problem.system, assume=assumptions(arguments, problem))
    _save_certificate(projection, arguments)
    if arguments.derivation:
        return pictures.derivation_report(projection, format)
    return pictures.region_report(projection, arguments, format)


def _verify(arguments: Namespace) -> Report:
    try:
        certificate = symineq.Certificate.from_json(input_text(arguments))
    except CertificateError as error:
        return claims.rejection_report(str(error))
    if arguments.coq:
        write_text(certificate.to_coq(), arguments.coq)
    return claims.claim_report(certificate)


def _save_certificate(result: Certifiable, arguments: Namespace) -> None:
    """Version 1 is written where it proves the whole answer, as programs that read it expect."""
    if not arguments.certificate:
        return
    is_projection = isinstance(result, symineq.Projection)
    certificate = None if is_projection else getattr(result, "certificate", None)
    try:
        certificate = certificate or result.certify()
    except (Undecided, TooManyRows) as error:
        if (certificate := getattr(result, "certificate", None)) is None:
            raise
        warn(f"--certificate shows that the rows follow, but not that none is missing: {error}")
    write_text(certificate.to_json() + "\n", arguments.certificate)


_COMMON = ("--format", "--timeout", "--max-rows")
_DERIVING = (
    "--assume",
    "--left",
    "--absolute",
    "--explain",
    "--certificate",
    "--orbits",
    "--checkpoint",
    "--workers",
    *_COMMON,
)
_PROJECTING = ("--order", "--redundancy", "--generic", *_DERIVING)
_OPTIMIZING = (
    "--objective",
    "--vars",
    "--assume",
    "--generic",
    "--pieces",
    "--explain",
    "--duals",
    "--unique",
    "--certificate",
    *_COMMON,
)
_PROJECTION_METHODS = ("auto", "fourier", "hull")
_OPTIMUM_METHODS = ("auto", "simplex", "fourier")

VERBS = {
    "eliminate": Verb(
        _project,
        "remove variables, and print what the system says about the other symbols",
        "plan.ineq --vars x,y",
        ("--vars", "--onto", *_PROJECTING),
        methods=_PROJECTION_METHODS,
        formats=tuple(FORMATS),
    ),
    "project": Verb(
        _project,
        "print what the system says about the symbols to keep",
        "prism.ine --onto x1,x2 -o shadow.ine",
        ("--onto", "--vars", *_PROJECTING),
        methods=_PROJECTION_METHODS,
        formats=tuple(FORMATS),
    ),
    "simplify": Verb(
        _simplify,
        "print the minimal equivalent system",
        "plan.ineq --assume 'a >= 20'",
        _DERIVING,
        formats=tuple(FORMATS),
    ),
    "solve": Verb(
        _solve,
        "print the range of each variable, and when there is a solution",
        "plan.ineq --vars x,y",
        ("--vars", "--assume", "--generic", "--certificate", *_COMMON),
    ),
    "check": Verb(
        _check,
        "print a point that satisfies the system, or constraints that conflict",
        "plan.ineq --certificate proof.json",
        ("--core", "--certificate", *_COMMON),
        methods=tuple(DECIDERS),
    ),
    "prove": Verb(
        _prove,
        "prove a goal from the constraints, or print a counterexample",
        "plan.ineq --goal 'x < 7 and a >= 0' --explain",
        ("--goal", "--explain", "--certificate", *_COMMON),
    ),
    "maximize": Verb(
        _optimize,
        "print the greatest value of an objective, and where it is reached",
        "workshop.lp --duals",
        _OPTIMIZING,
        methods=_OPTIMUM_METHODS,
    ),
    "minimize": Verb(
        _optimize,
        "print the least value of an objective, and where it is reached",
        "prism.ine --objective 'x1 - 2 x4'",
        _OPTIMIZING,
        methods=_OPTIMUM_METHODS,
    ),
    "generators": Verb(
        _generators,
        "print the vertices, extreme rays and lines",
        "prism.ine -o prism.ext",
        (
            "--incidence",
            "--edges",
            "--vars",
            "--assume",
            "--orbits",
            "--checkpoint",
            "--certificate",
            "--workers",
            *_COMMON,
        ),
        formats=("ext", "poi"),
    ),
    "volume": Verb(
        _volume,
        "print the exact volume of a polyhedron, or of a union",
        "prism.ine",
        ("--vars", "--assume", *_COMMON),
    ),
    "convert": Verb(
        _convert,
        "write a file in another format",
        "workshop.lp -o workshop.mps",
        _COMMON,
        formats=tuple(FORMATS),
    ),
    "plot": Verb(
        _plot,
        "draw a region or its projection, a map of cases, or a derivation",
        "prism.ine --onto x1,x2 -o shadow.png",
        (
            "--onto",
            "--vars",
            "--assume",
            "--limits",
            "--derivation",
            "--order",
            "--certificate",
            *_COMMON,
        ),
        methods=_PROJECTION_METHODS,
        has_json=False,
    ),
    "verify": Verb(
        _verify,
        "check a saved certificate, and print what it proves",
        "proof.json --coq proof.v",
        ("--coq", "--timeout"),
    ),
}
