"""What a second core gains on long runs: ``python benchmarks/workers.py``."""

import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

from peers import import_engines, system_of
from problems import entropy, generate
from projection import print_line
from research_problems import catalogue, local_strategies, metric_polytope

import symineq as si


def projection(name: str, **options: Any) -> Any:
    problem = catalogue(1)[name][1]() if name.startswith("grid") else generate(name)
    system = system_of(problem)
    return si.project(system, system.symbols[: problem.kept], **options).to_matrix()


def shannon_rays(**options: Any) -> Any:
    return si.generators(system_of(entropy(5, 5)), **options).rays


RUNS: dict[str, Callable[..., Any]] = {
    "shannon-5": shannon_rays,
    "orbits of metric-7": partial(si.vertex_orbits, system_of(metric_polytope(7))),
    "orbits of bell-2-2-2": partial(si.facet_orbits, points=local_strategies(2, 2, 2)),
    "flow-14-40": partial(projection, "flow-14-40"),
    "grid-60-3": partial(projection, "grid-60-3"),
}


def main() -> int:
    import_engines()
    print_line(["Problem", "One process", "Two workers", "Speed-up"])
    print_line(["---"] * 4)
    for name, run in RUNS.items():
        if not any(word in name for word in sys.argv[1:] or [""]):
            continue
        seconds, answers = [], []
        for workers in (1, 2):
            start = perf_counter()
            answers.append(run(workers=workers, progress=False))
            seconds.append(perf_counter() - start)
        if answers[0] != answers[1]:
            print(f"the answers to {name} differ", file=sys.stderr)
            return 1
        print_line([name, *[f"{each:.1f} s" for each in seconds], f"{seconds[0] / seconds[1]:.2f}"])
    return 0


if __name__ == "__main__":
    sys.exit(main())
