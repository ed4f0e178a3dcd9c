"""Pickles written by release 0.1.0 name its private modules. This serves those that have moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_RENAMED = {"Entry": "SympyConstraint", "Question": "Query", "Some": "Exists"}
_MOVED = {
    "symineq._symbolic": "symineq._sympy",
    "symineq._symbolic.entries": "symineq._sympy.constraints",
    "symineq._symbolic.linear": "symineq._model.linear",
    "symineq._symbolic.formulas": "symineq._model.formulas",
    "symineq._symbolic.encoding": "symineq._model.encoding",
    "symineq._symbolic.expressions": "symineq._sympy.expressions",
    "symineq._symbolic.quantifiers": "symineq._sympy.quantifiers",
    "symineq._files": "symineq._api.files",
    "symineq._api.question": "symineq._model.query",
    "symineq._api.origin": "symineq._model.answers",
    "symineq._api.approximation": "symineq._api.minimax",
    "symineq._api.games": "symineq._api.matrix_games",
    "symineq._api.generators": "symineq._api.representations",
    "symineq._api.engines": "symineq._solver",
    "symineq._api.engines.casework": "symineq._parametric.elimination",
    "symineq._api.engines.evidence": "symineq._solver.certificates.evidence",
    "symineq._api.engines.shadows": "symineq._solver.project",
    "symineq._api.engines.triangles": "symineq._solver.bounds",
    "symineq._api.engines.unions": "symineq._solver.unions",
    "symineq._api.engines.value_function": "symineq._solver.optimize.value_function",
    "symineq._api.engines.record": "symineq._results.derivations",
    "symineq._api.engines.branch_record": "symineq._results.branches",
    "symineq._api.cases": "symineq._results.cases",
    "symineq._api.certificate": "symineq._results.certificate",
    "symineq._api.optimum": "symineq._results.optimum",
    "symineq._api.projection": "symineq._results.projection",
    "symineq._api.proof": "symineq._results.proof",
    "symineq._api.ranges": "symineq._results.ranges",
    "symineq._api.solution": "symineq._results.solution",
    "symineq._api.system": "symineq._results.system",
    "symineq._api.verdict": "symineq._results.verdict",
    "symineq._rows": "symineq._linalg",
    "symineq._rows.row": "symineq._linalg.rows",
    "symineq._rows.limits": "symineq._runtime.limits",
    "symineq._pivoting": "symineq._lp",
    "symineq._pivoting.program": "symineq._lp.program",
    "symineq._pivoting.classical": "symineq._lp.classical",
    "symineq._pivoting.classical.dictionary": "symineq._lp.classical.dictionary",
    "symineq._elimination": "symineq._polyhedra",
    "symineq._elimination.derivation": "symineq._polyhedra.derivation",
    "symineq._elimination.simplicial": "symineq._polyhedra.hull.simplicial",
    "symineq._elimination.uniqueness": "symineq._polyhedra.uniqueness",
}


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        present = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({name: present[name] for name in present if name[:2] != "__"})
        vars(module).update({old: present.get(new) for old, new in _RENAMED.items()})


sys.meta_path.append(_OldModules())
