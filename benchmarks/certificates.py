"""The cost of certifying projections: ``python benchmarks/certificates.py``.

The time to certify includes the check that `certify` makes. The time to verify is that of checking
the JSON text again.
"""

import json
from argparse import ArgumentParser
from itertools import pairwise
from time import perf_counter

from problems import MAIN_SIZES, OTHER_SIZES, generate

import symineq as si


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="run the names that hold a word")
    parser.add_argument("--seed", type=int, default=1, help="for the random families (default: 1)")
    parser.add_argument("--other-sizes", action="store_true", help="the second set of problems")
    arguments = parser.parse_args()
    print("| Problem | Project | Certify | Verify | kB | Argument |\n" + "|---" * 6 + "|")
    for name in OTHER_SIZES if arguments.other_sizes else MAIN_SIZES:
        if not any(word in name for word in arguments.words or [""]):
            continue
        problem = generate(name, arguments.seed)
        system = si.System.from_matrix(problem.A, problem.b, problem.A_eq, problem.b_eq)
        marks = [perf_counter()]
        projection = si.project(system, system.symbols[: problem.kept], progress=False)
        marks.append(perf_counter())
        text = projection.certify(progress=False).to_json()
        marks.append(perf_counter())
        si.verify(text)
        marks.append(perf_counter())
        seconds = [f"{end - start:.2f}" for start, end in pairwise(marks)]
        argument = max(step.get("by", "") for step in json.loads(text)["steps"])
        print("|", " | ".join([name, *seconds, str(len(text) // 1000), argument]), "|", flush=True)


if __name__ == "__main__":
    main()
