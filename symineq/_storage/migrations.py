"""The pickles of release 0.1.0, which name private modules that are gone.

An import hook serves those modules. A class that still has the same fields is served as it is now.
The others load as bare stand-ins, and each result then turns itself into its present form.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import sympy as sp

from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import LabelledConstraint
from symineq._model.encoding import Encoding
from symineq._model.linear import Form
from symineq._model.terms import UNIT
from symineq._results.branches import CaseRecord
from symineq._results.call import Call
from symineq._results.derivations import NumericRecord
from symineq._results.displayed import Displayed
from symineq._runtime.limits import Limits
from symineq._storage.results import restored
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq._sympy.evidence import Argument, DerivedRow, Summand
from symineq._sympy.numbers import to_sympy
from symineq._sympy.statement import Statement
from symineq.errors import InputError

State = dict[str, Any]

_OLD_PACKAGES = ("_symbolic", "_files", "_rows", "_pivoting", "_elimination", "_api")
_UNCHANGED = {
    "symineq": "Bound Branch Case Certificate Exists ForAll Game Generators Minimax Piece Problem "
    "Progress Range SolutionCase",
    "symineq._linalg.rows": "Row",
    "symineq._model.linear": "Linear",
    "symineq._model.formulas": "And Atom Not Proposition",
    "symineq._polyhedra.derivation": "Node",
    "symineq._polyhedra.hull.simplicial": "_Parents",
    "symineq._sympy.expressions": "Piecewise",
}
_TUPLES = "Entry Shadow Triangles Goal ConstantDetails Evidence Summand _Tables Options Outcome"
_OBJECTS = (
    "Question Encoding Record BranchRecord _Unrecorded _LateCases SearchEvidence "
    "_ParametricDetails _disjoint_cases is_only_optimum"
)


class _Tuple(tuple[Any, ...]):
    def __new__(cls, *fields: Any) -> "_Tuple":
        return super().__new__(cls, fields)


class _Object:
    pass


def _becoming(convert: Callable[[State], Any], base: type = Displayed) -> type:
    """A stand-in that, once it has its state, becomes the object that `convert` makes of it."""

    def set_state(self: Any, state: State) -> None:
        present = convert(state)
        vars(self).update(vars(present))
        self.__class__ = type(present)

    return type("Old", (base,), {"__setstate__": set_state})


def _form(old: Form) -> Form:
    return {UNIT if term is sp.S.One else term: value for term, value in old.items()}


def _constraints(entries: Any) -> tuple[SympyConstraint, ...]:
    """SymPy has evaluated what was written, which makes `true` of a declared sign."""
    found = []
    for label, parts, written, formulas in entries:
        is_lost = written in (sp.true, sp.false) and (formulas or any(p.terms for p in parts))
        found.append(SympyConstraint(label, parts, None if is_lost else written, formulas))
        if not all(term.is_Symbol for term in found[-1].terms()):
            # Reading it again adds where its terms have a value.
            with suppress(InputError):
                found[-1] = read_constraint(label, found[-1].as_expr())
    return tuple(found)


def _call(question: Any, assumed: Any, stats: State, goal: Any = (None, 1)) -> Call:
    constraints, symbols, *_ = question.system._statement
    facts = _constraints(question.assumptions)
    statement = Statement(constraints, symbols, question.variables, facts, *goal)
    return Call(statement, Options(generic=assumed is not sp.true), Limits(), stats)


def _present(name: str, **stored: Any) -> Any:
    return restored(getattr(import_module("symineq"), name), stored)


def _system(old: State) -> Any:
    return _present("System", statement=Statement(_constraints(old["_entries"]), old["_symbols"]))


def _projection(old: State) -> Any:
    _, origin, stats, _, cases, assumed = old["_shadow"]
    system, call = _system(old), _call(old["_question"], assumed, stats)
    known: State = {}
    if hasattr(origin, "encoding"):
        columns, entries = origin.encoding.columns, origin.encoding.entries
        encoding = Encoding([LabelledConstraint(*entry[:3]) for entry in entries], columns)
        gone = [columns.index(variable) for variable in origin.eliminated]
        nodes = origin.inputs, origin.outputs, origin.traced
        known["record"] = NumericRecord(encoding, columns, *nodes, gone)
    elif hasattr(origin, "_tables"):
        branches, nodes, edges = origin._tables
        # A row that SymPy has evaluated is lost, so such a derivation is worked out anew.
        if all(node["constraint"].is_Relational for node in nodes):
            rows = [DerivedRow(parents={}, **{k: n[k] for k in n if k != "history"}) for n in nodes]
            for parent, child, weight in edges:
                rows[child].parents[parent] = weight
            facts = call.statement.assumptions
            known["record"] = CaseRecord(rows, branches, system.constraints, facts)
            found = cases.args[0] if hasattr(cases, "args") else cases._found
            known |= {} if found is None else {"cases": found}
    known |= {"statement": system._statement, "has_cases": cases is not None}
    return _present("Projection", call=call, assumed=assumed, **known)


def _solution(old: State) -> Any:
    condition, cases, assumed = old["_triangles"]
    engine = "smt" if getattr(old["_question"], "is_logical", True) else "parametric"
    call = _call(old["_question"], assumed, {"engine": engine})
    return _present("Solution", call=call, condition=condition, cases=cases, assumed=assumed)


def _verdict(old: State) -> Any:
    known = {"feasible": old["feasible"], "point": old["point"]}
    if is_linear := isinstance(old["_evidence"], _Tuple):
        known["core"], known["certificate"], summands = old["_evidence"]
        total = [Summand(name, to_sympy(w), to_sympy(b), sign) for name, w, b, sign in summands]
        known["argument"] = Argument([total])
    stats = {"engine": "lp" if is_linear else "smt"}
    return _present(
        "Verdict", call=Call(old["_system"]._statement, Options(), Limits(), stats), **known
    )


def _proof(old: State) -> Any:
    verdict = old["_verdict"]
    call = Call(old["_hypotheses"]._statement, Options(), Limits(), verdict.stats)
    return _present("Proof", call=call, verdict=verdict, **old)


def _optimum(old: State) -> Any:
    details = old["_details"]
    engine = (
        "lp" if old["certificate"] else "value_function" if isinstance(details, _Object) else "smt"
    )
    known = {name: value for name, value in old.items() if name not in ("point", "pieces")}
    known |= {"point": details[1]} if isinstance(details, _Tuple) else {}
    call = _call(old["_question"], old["assumed"], {"engine": engine}, old["_goal"])
    return _present("Optimum", call=call, **known)


_STAND_INS: State = {
    **dict.fromkeys(_TUPLES.split(), _Tuple),
    **dict.fromkeys(_OBJECTS.split(), _Object),
    "Some": f.Exists,
    "Floor": _becoming(lambda old: f.Floor(_form(old["form"])), object),
    "Maximum": _becoming(lambda old: f.Maximum(tuple(map(_form, old["forms"]))), object),
    "Choice": _becoming(
        lambda old: f.Choice(old["condition"], _form(old["then"]), _form(old["otherwise"])), object
    ),
    "System": _becoming(_system),
    "Projection": _becoming(_projection),
    "Solution": _becoming(_solution),
    "Verdict": _becoming(_verdict),
    "Proof": _becoming(_proof),
    "Optimum": _becoming(_optimum),
}


class _OldModules(MetaPathFinder, Loader):
    """It comes last among the finders, so it is asked only for modules that do not exist."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, *rest = name.split(".")
        is_old = package == "symineq" and bool(rest) and rest[0] in _OLD_PACKAGES
        return ModuleSpec(name, self, is_package=True) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> Any:
            if module.__name__.endswith("classical.dictionary") and name == "Problem":
                return import_module("symineq._lp.classical.dictionary").Problem
            for home, names in _UNCHANGED.items():
                if name in names.split():
                    return getattr(import_module(home), name)
            if name not in _STAND_INS:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return _STAND_INS[name]

        vars(module)["__getattr__"] = find


sys.meta_path.append(_OldModules())
