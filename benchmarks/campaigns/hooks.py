"""The private names of symineq that the campaigns count, tune or break, relative to the package."""

import importlib
import pkgutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any
from unittest.mock import patch

import symineq

# The paths that are counted, each by a function on it.
PATHS = {
    "case split": "_parametric.case_tree.CaseSplitter._children",
    "symbolic substitution": "_parametric.case_tree.CaseSplitter._substitute",
    "symbolic Fourier step": "_parametric.case_tree.CaseSplitter._fourier",
    "cofactors": "_parametric.cofactors.circuits_of",
    "cancelled factor": "_parametric.cofactors._cancelling",
    "clause form": "_parametric.case_tree.CaseSplitter.eliminate",
    "spot check": "_parametric.spot_check.SpotCheck._met",
    "nlsat": "_parametric.signs.nlsat.Nlsat.solve",
    "quantifier elimination": "_smt.qe.exists",
    "omega": "_smt.integer.omega.Omega.pieces",
    "mixed-integer search": "_smt.integer.lattice.solve_mixed",
    "shorter formula": "_parametric.two_level._Cover.proved",
    "ratio cleared": "_solver.ratios._Clearing._cleared",
    "reciprocal restored": "_solver.reciprocals._inverses",
    "ratio as objective": "_solver.optimize.fractional.homogenised",
    "division by a symbol": "_smt.integer.division.Division.cases",
    "integers listed": "_solver.enumeration.enumerated",
    "number field": "_algebraic.program.maximize",
    "split up front": "_solver.optimize.value_function.ValueFunction._placed",
    "maximum of minima": "_solver.optimize.closed_form._of_cells",
    "lattice of pieces": "_solver.optimize.closed_form._of_pieces",
    "first match": "_solver.optimize.closed_form._first_match",
    "assumed equation": "_polyhedra.sparsest.as_derived",
    "facts about functions": "_sympy.function_facts.facts_about",
    "numeric projection": "_polyhedra.project.project",
}
# The paths that count only when their function returns a certain kind of result.
ONLY_IF: dict[str, Callable[[Any], bool]] = {
    "cancelled factor": lambda guard: guard != {},
    "clause form": lambda outcome: type(outcome).__name__ == "Exclusions",
    **dict.fromkeys(
        ["shorter formula", "integers listed", "maximum of minima", "lattice of pieces"],
        lambda found: found is not None,
    ),
}

# Thresholds that send small systems down the rarer paths.
TUNINGS: dict[str, dict[str, int]] = {
    "default": {},
    "cofactors": {"_runtime.tuning.FEW_SPLITS": 0},
    "many-samples": {"_runtime.tuning.FEW_SPLITS": 0, "_runtime.tuning.FEW_POLYNOMIALS": 0},
    "case-tree": {"_runtime.tuning.FEW_SPLITS": 99},
}

# Faults to plant, as functions to replace. The first is that of release 0.1.0, which took a sum
# of rows to cancel the variables even where the factor divided out of its weights was zero.
FAULTS: dict[str, dict[str, Callable[..., Any]]] = {
    "cancelled-factor": {"_parametric.cofactors._cancelling": lambda *_, **__: {}},
}


def _too_many(*_: Any) -> None:
    raise _function("_runtime.limits.TooManyRows")


# What makes a certificate show by one of its three arguments that no row was lost.
_ONE_BY_ONE, _AT_ONCE = (f"_proofs.polyhedra._Existence.{k}" for k in ("_one_by_one", "_at_once"))
ARGUMENTS: dict[str, dict[str, Callable[..., Any]]] = {
    "fourier": {},
    "multipliers": {_ONE_BY_ONE: lambda *_: None},
    "generators": {_ONE_BY_ONE: lambda *_: None, _AT_ONCE: _too_many},
}
# The check that symineq makes of its own parametric answers.
SELF_CHECKS = (
    "_parametric.spot_check.SpotCheck.condition",
    "_parametric.spot_check.SpotCheck.cells",
)


@contextmanager
def tuned(name: str) -> Iterator[None]:
    with ExitStack() as stack:
        for target, value in TUNINGS[name].items():
            stack.enter_context(patch.object(*_place(target), value))
        yield


@contextmanager
def instrumented(calls: Counter[str], fault: str | None, self_check: bool) -> Iterator[None]:
    """Plant `fault`, switch symineq's own check off if asked to, and count each path in `calls`."""
    replacements = dict(FAULTS[fault]) if fault else {}
    if not self_check:
        replacements |= {name: lambda *_, **__: None for name in SELF_CHECKS}
    with replaced(replacements):
        counters = {name: _counting(path, calls) for path, name in PATHS.items()}
        with replaced(counters):
            yield


def _counting(path: str, calls: Counter[str]) -> Callable[..., Any]:
    function = _function(PATHS[path])
    is_counted = ONLY_IF.get(path, lambda _: True)

    def counting(*arguments: Any, **options: Any) -> Any:
        result = function(*arguments, **options)
        calls[path] += is_counted(result)
        return result

    return counting


@contextmanager
def replaced(replacements: Mapping[str, Callable[..., Any]]) -> Iterator[None]:
    """Replace functions, both where they are defined and in the modules that import them."""
    with ExitStack() as stack:
        for name, replacement in replacements.items():
            original = _function(name)
            places = [(m, key) for m in _modules() for key, v in vars(m).items() if v is original]
            for place in places or [_place(name)]:
                stack.enter_context(patch.object(*place, replacement))
        yield


def _function(name: str) -> Callable[..., Any]:
    return getattr(*_place(name))


@cache
def _place(name: str) -> tuple[Any, str]:
    """The module or class that has the attribute, and the attribute's name."""
    path, _, attribute = f"symineq.{name}".rpartition(".")
    return pkgutil.resolve_name(path), attribute


@cache
def _modules() -> list[Any]:
    """symineq's modules. One loaded after a replacement would keep it, so the engines load now."""
    for module in pkgutil.walk_packages(symineq.__path__, "symineq."):
        if module.name.split(".")[1] in (
            "_solver",
            "_parametric",
            "_smt",
            "_polyhedra",
            "_results",
            "_proofs",
        ):
            importlib.import_module(module.name)
    return [module for name, module in sys.modules.items() if name.split(".")[0] == "symineq"]
