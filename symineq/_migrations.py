"""Pickles written by release 0.1.0 name its private modules. This serves those that have moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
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


sys.meta_path.append(_OldModules())
