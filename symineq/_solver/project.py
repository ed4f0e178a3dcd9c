"""The shadow of a conjunction, in the form that `Projection` wraps."""

from functools import partial
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.answers import Shadow
from symineq._model.query import Query
from symineq._parametric.case_tree import Exclusions, leaves
from symineq._parametric.elimination import LinearPass, Options, ParametricElimination
from symineq._parametric.signs.conditions import ANY, without
from symineq._polyhedra.derivation import Node
from symineq._results.branches import BranchRecord
from symineq._results.cases import Case
from symineq._runtime.limits import limited, without_collection
from symineq._sympy.constraints import SympyConstraint, read_constraints
from symineq._sympy.expressions import all_of, any_of

_COUNTS = (
    "substitutions",
    "fourier_steps",
    "derived_rows",
    "peak_rows",
    "prunings",
    "restarts",
    "hull_facets_tried",
)
# An answer with more cases than this is shorter, and far sooner found, as a conjunction of clauses.
_MOST_CASES = 24
_DISCARDS = ("chernikov", "duplicate", "trivial", "implied", "assumed")


def conjunctive_shadow(question: Query, options: Options) -> Shadow:
    with without_collection():
        linear = LinearPass(question, options)
        stats = _stats(linear, options)
        if question.is_linear:
            is_settled = options.redundancy == "minimal" and not question.nonlinear_terms
            return _of_rows(linear, linear.outputs, stats, is_settled)
    work = ParametricElimination(question, linear, options, most_leaves=_MOST_CASES)
    if isinstance(work.outcome, Exclusions):
        constraints = _clauses(work, work.outcome)
        record = BranchRecord(work, constraints, question.assumptions)
        return Shadow(
            read_constraints(constraints), record, stats, False, _LateCases(question, options)
        )
    stats["branches"] = sum(1 for _ in leaves(work.tree))
    if (outputs := _as_linear_rows(work)) is not None:
        return _of_rows(linear, outputs, stats, False)
    algebra, cases = work.algebra, _cases(work)
    constraints = cases[0].constraints if len(cases) == 1 else (union_of_cases(cases),)
    record, assumed = (
        BranchRecord(work, constraints, question.assumptions),
        algebra.conjunction(work.assumed),
    )
    return Shadow(
        read_constraints(constraints), record, stats, False, partial(tuple, cases), assumed
    )


def _cases(work: ParametricElimination) -> tuple[Case, ...]:
    algebra = work.algebra
    return tuple(
        Case(algebra.conjunction(condition), tuple(algebra.relationals(without(cube, condition))))
        for cube, condition in zip(work.cubes, work.conditions(), strict=True)
    )


class _LateCases:
    """The cases of an answer that was given without them, worked out when first asked for."""

    def __init__(self, question: Query, options: Options) -> None:
        self._question = question
        self._options = options
        self._found: tuple[Case, ...] | None = None

    def __call__(self) -> tuple[Case, ...]:
        if self._found is None:
            with limited():
                linear = LinearPass(self._question, self._options)
                self._found = _cases(ParametricElimination(self._question, linear, self._options))
        return self._found


def _clauses(work: ParametricElimination, exclusions: Exclusions) -> tuple[Boolean, ...]:
    """One `Or` for each excluded cube: some multiplier is negative, or the sum holds."""
    denials = [{p: ANY ^ signs for p, signs in cube.items()} for cube in exclusions.cubes]
    clauses = [any_of(work.algebra.relationals(denial)) for denial in sorted(denials, key=len)]
    return (*work.algebra.relationals(exclusions.region), *clauses)


def union_of_cases(cases: tuple[Case, ...]) -> sp.Basic:
    return any_of(all_of([condition, *constraints]) for condition, constraints in cases)


def _of_rows(
    linear: LinearPass, outputs: list[Node], stats: dict[str, Any], settled: bool
) -> Shadow:
    record = linear.record(outputs)
    entries = [
        SympyConstraint(index, (record.shown(node)[0],)) for index, node in enumerate(outputs)
    ]
    return Shadow(entries, record, stats, settled)


def _as_linear_rows(work: ParametricElimination) -> list[Node] | None:
    """The rows of the linear pass that make up the answer, if tidying only dropped some."""
    if work.linear.left or len(work.cubes) != 1:
        return None
    missing = dict(work.cubes[0])
    kept = []
    for row, (node, factor) in work.sources.items():
        atom = row.as_cube(work.algebra.ring)
        if atom and factor.is_constant() and atom.items() <= missing.items():
            kept.append(node)
            del missing[next(iter(atom))]
    if missing:
        return None
    for node in set(work.linear.outputs).difference(kept):
        work.linear.derivation.discard(node, "implied")
    return kept


def _stats(linear: LinearPass, options: Options) -> dict[str, Any]:
    counts, inputs = linear.derivation.counts, len(linear.encoding.rows)
    counts["peak_rows"] = max(counts["peak_rows"], inputs, len(linear.outputs))
    return {
        "method": "hull" if counts["hulls"] or options.method == "hull" else "fourier",
        "redundancy": options.redundancy,
        "input_rows": inputs,
        **{name: counts[name] for name in _COUNTS},
        "discarded": {name: counts[name] for name in _DISCARDS},
    }
