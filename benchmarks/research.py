"""Large problems beside PPL, Normaliz and isl: ``python benchmarks/research.py``.

Each tool runs on one thread in a fresh process, as in projection.py. Facets are compared row by
row, and generators by their number. The exit status is 1 if answers differ.
"""

import os
import sys
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from typing import Any

import peers
from answers import Answer, canonical
from isolation import measure
from problems import Matrix, Problem, generate
from projection import cell, print_line
from research_problems import catalogue, cuts, local_strategies, metric_polytope

PEERS = ("ppl", "normaliz", "isl")


def facets(tool: str, points: Matrix) -> Answer:
    if tool == "symineq":
        import symineq as si

        return peers.from_matrices(*si.convex_hull(points, progress=False).to_matrix())
    if tool == "normaliz":
        import PyNormaliz as normaliz

        cone = normaliz.Cone(cone=[[*point, 1] for point in points])
        return peers.from_normaliz(cone.cone)
    import ppl

    given = ppl.Generator_System()
    for point in points:
        given.insert(ppl.point(ppl.Linear_Expression(point, 0)))
    return peers.from_ppl(ppl.C_Polyhedron(given))


def generators(tool: str, problem: Problem) -> int:
    if tool == "symineq":
        import symineq as si

        found = si.generators(peers.system_of(problem), progress=False)
        return len(found.vertices) + len(found.rays)
    if tool == "normaliz":
        import PyNormaliz as normaliz

        cone = normaliz.Cone(**peers.normaliz_input(problem))
        names = ("VerticesOfPolyhedron", "ExtremeRays")
        return sum(len(normaliz.NmzResult(cone.cone, name)) for name in names)
    return len(list(peers.ppl_polyhedron(problem).minimized_generators()))


def orbits(given: Matrix | Problem) -> str:
    import symineq as si

    if isinstance(given, Problem):
        found = si.vertex_orbits(peers.system_of(given), progress=False)
    else:
        found = si.facet_orbits(points=given, progress=False)
    return f"{sum(size for _, size in found)} in {len(found)} orbits"


def prepare(task: str, tool: str, given: Any) -> Callable[[], Any]:
    projection = peers.prepare(tool, given if task == "project" else generate("l1ball-2"))
    calls = {"facets": partial(facets, tool), "generators": partial(generators, tool)}
    return projection if task == "project" else partial(calls.get(task, orbits), given)


def compared(results: list[Any]) -> tuple[bool, str]:
    """Whether the answers of the tools that finished agree, and the words for the table."""
    if not results:
        return True, "none"
    first = results[0]
    size = len(first.inequalities) if isinstance(first, Answer) else first
    if len(results) == 1:
        return True, f"{size}, unchecked"
    first, *others = (canonical(each) if isinstance(each, Answer) else each for each in results)
    agree = all(other == first for other in others)
    return agree, f"{size}, {'agreed' if agree else 'DIFFERS'}"


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="run the names that hold a word")
    parser.add_argument("--cap", type=float, default=30, help="seconds for each run (default: 30)")
    parser.add_argument("--seed", type=int, default=1, help="for the random families (default: 1)")
    parser.add_argument("--peers", nargs="*", choices=PEERS, help="default: all that are installed")
    arguments = parser.parse_args()
    chosen = filter(peers.is_installed, PEERS) if arguments.peers is None else arguments.peers
    tools, cap, all_agree = ["symineq", *chosen], arguments.cap, True
    os.environ["OMP_NUM_THREADS"] = "1"
    problems = catalogue(arguments.seed) | {
        "orbits of bell-2-2-2": ("orbits", partial(local_strategies, 2, 2, 2)),
        "orbits of cut-7": ("orbits", partial(cuts, 7)),
        "orbits of metric-7": ("orbits", partial(metric_polytope, 7)),
    }
    print_line(["Problem", "Answer", *tools])
    print_line(["---"] * (len(tools) + 2))
    for name, (task, make) in problems.items():
        if not any(word in name for word in arguments.words or [""]):
            continue
        able = {"project": PEERS, "orbits": ()}.get(task, PEERS[:2])
        given = make()
        runs = {
            t: measure(prepare, task, t, given, cap=cap) for t in tools if t in ("symineq", *able)
        }
        agree, verdict = compared([run.result for run in runs.values() if run.finished])
        all_agree &= agree
        print_line([name, verdict, *[cell(runs[t], cap) if t in runs else "–" for t in tools]])
        for tool, run in runs.items():
            if run.fault:
                print(f"{tool} failed on {name}: {run.fault}", file=sys.stderr)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
