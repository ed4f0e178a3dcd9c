"""Elimination with symbolic coefficients, beside z3's and QEPCAD's.

``python benchmarks/parametric.py`` needs QEPCAD B on the path (Debian's qepcad), unless it is run
with ``--no-peers``. Each answer of ours is checked at sample values of the parameters.
"""

import argparse
import multiprocessing
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random

import sympy as sp
import z3

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import oracle
from systems import SYMBOLS, parametric_system

import symineq as si

PARAMETERS = sp.symbols("a b c")
SHAPES = [(2, 4, 1), (2, 5, 2), (3, 6, 2), (3, 7, 3), (4, 8, 2), (4, 8, 3), (5, 10, 2), (5, 10, 3)]
# How many of the kinds of coefficient that `parametric_system` knows each family draws from.
FAMILIES = {"affine": 4, "products": 5}
SYMBOLIC_COEFFICIENTS = 4

Outcome = tuple[float, int | None]
"""Seconds, and the atoms of the answer if there was one."""


def problems(seeds: range) -> Iterator[tuple[str, list, list]]:
    for family, (width, rows, count), seed in product(FAMILIES, SHAPES, seeds):
        variables, share = list(SYMBOLS[:width]), SYMBOLIC_COEFFICIENTS / (width * rows)
        constraints = parametric_system(
            Random(seed), variables, PARAMETERS[:count], rows, share, FAMILIES[family]
        )
        yield f"{family}-{width}x{rows}-{count}-{seed}", constraints, variables


def run_symineq(constraints: list, variables: list, cap: float) -> Outcome:
    start = time.perf_counter()
    try:
        answer = si.eliminate(constraints, variables, timeout=cap).as_expr()
    except si.LimitExceeded:
        return cap, None
    seconds, random = time.perf_counter() - start, Random(0)
    for _ in range(40):
        point = {symbol: sp.Rational(random.randint(-4, 4), 2) for symbol in PARAMETERS}
        assert oracle.truth(answer, point) == oracle.feasible(oracle.at(constraints, point))
    return seconds, sum(node.is_Relational for node in sp.preorder_traversal(answer))


def run_z3(constraints: list, variables: list, cap: float) -> Outcome:
    answers = multiprocessing.Queue()
    child = multiprocessing.Process(target=_ask_z3, args=(constraints, variables, answers))
    child.start()
    child.join(cap)
    child.kill()
    return (cap, None) if answers.empty() else answers.get()


def _ask_z3(constraints: list, variables: list, answers: multiprocessing.Queue) -> None:
    def atoms(formula: z3.ExprRef) -> int:
        """Occurrences of comparisons, as the formula is printed."""
        if z3.is_quantifier(formula):
            raise ValueError("a quantifier is left")
        if any(z3.is_arith(child) for child in formula.children()):
            return 1
        return sum(map(atoms, formula.children()))

    formula = z3.Exists([oracle.to_z3(v) for v in variables], oracle.conjunction(constraints))
    start = time.perf_counter()
    result = z3.With("qe", qe_nonlinear=True)(formula).as_expr()
    seconds = time.perf_counter() - start
    try:
        answers.put((seconds, atoms(z3.simplify(result))))
    except ValueError:
        answers.put((seconds, None))


def run_qepcad(constraints: list, variables: list, cap: float) -> Outcome:
    free = sorted(set().union(*[c.free_symbols for c in constraints]) - set(variables), key=str)
    rows = [f"{sp.expand(c.lhs - c.rhs)} {c.rel_op.replace('==', '=')} 0" for c in constraints]
    body = " /\\ ".join(rows).replace("**", "^").replace("*", " ")
    names = ",".join(map(str, [*free, *variables]))
    prefix = "".join(f"(E {variable})" for variable in variables)
    script = f"[]\n({names})\n{len(free)}\n{prefix}[{body}].\nfinish\n"
    start = time.perf_counter()
    try:
        done = subprocess.run(
            ["qepcad", "+N50000000"], input=script, capture_output=True, text=True, timeout=cap
        )
    except subprocess.TimeoutExpired:
        return cap, None
    found = re.search(r"quantifier-free formula:(.*?)=====", done.stdout, re.DOTALL)
    return time.perf_counter() - start, found and len(re.findall(r"[<>/]?=|[<>]", found[1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 3), metavar=("FIRST", "END"))
    parser.add_argument("--cap", type=float, default=10, help="seconds for each run (default 10)")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    tools = {"symineq": run_symineq, "z3": run_z3, "QEPCAD": run_qepcad}
    tools = {"symineq": run_symineq} if options.no_peers else tools
    print(f"{'seconds and atoms':20}", *[f"{tool:>13}" for tool in tools])
    table = []
    for name, constraints, variables in problems(range(*options.seeds)):
        table.append([run(constraints, variables, options.cap) for run in tools.values()])
        print(f"{name:20}", *[f"{s:7.2f} {atoms!s:>5}" for s, atoms in table[-1]], flush=True)
    for tool, column in zip(tools, zip(*table, strict=True), strict=True):
        times = [seconds for seconds, atoms in column if atoms is not None]
        counts = [f"{sum(t <= most for t in times)} within {most} s" for most in (1, 5)]
        print(
            f"{tool} answered {len(times)} of {len(table)}:",
            *counts,
            f"slowest {max(times):.1f} s",
            sep="  ",
        )
    ratios = [
        float("inf") if ours is None else max(ours, 1) / max(min(theirs), 1)
        for (_, ours), *peers in table
        if (theirs := [atoms for _, atoms in peers if atoms is not None])
    ]
    if ratios:
        print(f"our atoms over the shorter peer's, on the {len(ratios)} that one answered:")
        print(f"median {statistics.median(ratios):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
