"""The option ``--orbits``: facets or generators, one of each class under symmetry."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

import symineq
from symineq._api.files import problem_of
from symineq._api.orbits import generator_orbits, orbits_of_hull
from symineq._cli.inputs import input_document, input_problem, removed_symbols
from symineq._cli.output import Report
from symineq._cli.values import section
from symineq._formats.ineq import Printer
from symineq._linalg.generators import Generators
from symineq._sympy.symbols import name_of
from symineq.errors import InputError

_UNSUITED = "assume left absolute explain certificate order redundancy generic incidence edges"


def are_wanted(arguments: Namespace) -> bool:
    if not arguments.orbits:
        if arguments.checkpoint:
            raise InputError("--checkpoint goes with --orbits")
        return False
    given = [name for name in _UNSUITED.split() if getattr(arguments, name)]
    if given or getattr(arguments, "method", "auto") != "auto":
        raise InputError(f"--{[*given, 'method'][0]} does not go with --orbits")
    return True


def facets_report(arguments: Namespace) -> Report:
    """A file of points is taken as it is, without listing its facets first."""
    document, _ = input_document(arguments)
    problem = problem_of(document._replace(generators=None))
    symbols = problem.system.symbols
    gone = () if arguments.verb == "simplify" else removed_symbols(problem, arguments)
    columns = [k for k, symbol in enumerate(symbols) if symbol not in gone]
    kept = [symbols[k] for k in columns]
    if document.generators is None:
        found = symineq.facet_orbits(problem.system, kept, checkpoint=arguments.checkpoint)
    else:
        images = ([tuple(v[k] for k in columns) for v in group] for group in document.generators)
        found = orbits_of_hull(Generators(*images), kept, arguments.checkpoint)
    return _report({"facets": found}, kept, Printer(kept).formula, str)


def generators_report(arguments: Namespace) -> Report:
    if arguments.vars:
        raise InputError("--vars does not go with --orbits")
    system = input_problem(arguments).system
    vertices, rays = generator_orbits(system, arguments.checkpoint)
    write = Printer(system.symbols).expression
    return _report(
        {"vertices": vertices, "rays": rays},
        system.symbols,
        lambda vector: list(map(write, vector)),
        lambda entries: f"({', '.join(entries)})",
    )


def _report(
    groups: dict[str, tuple[symineq.Orbit, ...]],
    symbols: Sequence[sp.Expr],
    as_data: Callable[[Any], Any],
    as_text: Callable[[Any], str],
) -> Report:
    data = {
        name: [{"representative": as_data(member), "size": size} for member, size in orbits]
        for name, orbits in groups.items()
    }

    def text() -> str:
        lines = [f"symbols: {', '.join(map(Printer(symbols).expression, symbols))}"]
        for name, orbits in groups.items():
            width = max((len(str(size)) for _, size in orbits), default=0)
            rows = [f"{size:>{width}} like {as_text(as_data(member))}" for member, size in orbits]
            count = f"{len(orbits)} orbit{'s' * (len(orbits) != 1)}"
            lines += section(f"{name} ({sum(size for _, size in orbits)} in {count})", rows)
        return "\n".join(lines if len(lines) > 1 else [*lines, f"no {next(iter(groups))}"])

    return Report(text, lambda: {"symbols": list(map(name_of, symbols)), **data})
