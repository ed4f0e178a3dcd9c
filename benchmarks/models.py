"""Large sparse models onto a few columns: ``python benchmarks/models.py FILE...``.

Each MPS or LP file is projected onto its first three columns. With the package cobra installed,
so is its model iJO1366 of E. coli, onto growth and the exchange of acetate.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from isolation import measure
from peers import import_engines
from projection import cell, print_line

import symineq as si

CAP = 60


def from_file(path: str) -> Callable[[], int]:
    system = si.read(path).system
    return _projection(system, system.symbols[:3])


def metabolism() -> Callable[[], int]:
    import cobra
    import sympy as sp

    model = cobra.io.load_model("iJO1366")
    flux = {reaction.id: sp.Symbol(reaction.id) for reaction in model.reactions}
    rows = [
        sp.Eq(sp.Add(*[r.metabolites[compound] * flux[r.id] for r in compound.reactions]), 0)
        for compound in model.metabolites
    ]
    rows += [flux[r.id] >= r.lower_bound for r in model.reactions]
    rows += [flux[r.id] <= r.upper_bound for r in model.reactions]
    growth = next(r.id for r in model.reactions if r.objective_coefficient)
    return _projection(si.System(rows), (flux[growth], flux["EX_ac_e"]))


def _projection(system: si.System, kept: tuple[object, ...]) -> Callable[[], int]:
    import_engines()
    return lambda: len(si.project(system, kept, progress=False))


def main() -> None:
    models = {Path(path).name: partial(from_file, path) for path in sys.argv[1:]}
    if find_spec("cobra"):
        models["iJO1366"] = partial(metabolism)
    print_line(["Model", "Rows out", "Time and memory"])
    print_line(["---"] * 3)
    for name, prepare in models.items():
        run = measure(prepare, cap=CAP)
        print_line([name, str(run.result or run.fault or "–"), cell(run, CAP)])


if __name__ == "__main__":
    main()
