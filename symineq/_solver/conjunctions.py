"""Projections and nested bounds of a conjunction: by the projector, or by a case tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from symineq._linalg.rows import whole_numbers
from symineq._model import formulas as f
from symineq._model.answers import Cell, Guarded, NestedBounds, Options, bounds_on
from symineq._model.linear import Linear, scaled
from symineq._model.query import Query
from symineq._model.terms import Indeterminate, Product
from symineq._parametric.case_tree import Exclusions, leaves
from symineq._parametric.elimination import ParametricElimination
from symineq._polyhedra.linear_pass import LinearPass
from symineq._runtime.limits import without_collection


@dataclass
class Projected:
    """A projection: the conjunction of `members`, or of the outputs of a `LinearPass`.

    Attributes
    ----------
    derivation
        The run that it came from; None if it was put together from many.
    cases
        Disjoint cases, worked out on request. None means the one case that `members` make.
    is_emptiness_decided
        Whether the set is empty only if the answer is `false`.
    clauses
        On request, a conjunctive normal form that is shorter than `members`, if there is one.
    """

    stats: dict[str, Any]
    derivation: LinearPass | ParametricElimination | None
    formulas: Sequence[f.Formula] = ()
    cases: Callable[[], Sequence[Guarded]] | None = None
    assumed: f.Formula = f.ALWAYS
    is_emptiness_decided: bool = False
    clauses: Callable[[], Sequence[f.Formula] | None] | None = None

    @property
    def linear_pass(self) -> LinearPass | None:
        return self.derivation if isinstance(self.derivation, LinearPass) else None

    @property
    def case_tree(self) -> ParametricElimination | None:
        return None if isinstance(self.derivation, LinearPass) else self.derivation

    def all_cases(self) -> Sequence[Guarded]:
        if self.cases is not None:
            return self.cases()
        return [] if any(map(f.is_false, self.members)) else [Guarded(f.ALWAYS, self.members)]

    @property
    def members(self) -> Sequence[f.Formula]:
        if isinstance(self.derivation, LinearPass):
            return [f.Atom(row) for row in self.derivation.rows()]
        return self.formulas


def project_conjunction(query: Query, options: Options) -> Projected:
    if query.has_independent_terms:
        with without_collection():
            linear = LinearPass(query, options)
        is_minimal = options.redundancy == "minimal"
        if is_minimal and query.nonlinear_terms:
            _drop_domains(linear)
        is_decided = is_minimal and not query.nonlinear_terms
        return Projected(linear.stats(), linear, is_emptiness_decided=is_decided)
    work = ParametricElimination(query, options, needs_tree=False)
    stats = work.linear.stats() | ({"method": work.splitter.method} if work.linear.left else {})
    if not isinstance(work.outcome, Exclusions):
        stats["branches"] = sum(1 for _ in leaves(work.tree))
    if (outputs := work.linear_outputs()) is not None:
        work.linear.keep(outputs, "implied")
        _drop_domains(work.linear)
        return Projected(stats, work.linear)
    return Projected(stats, work, work.members(), lambda: work.cases, work.assumed)


def bound_conjunction(query: Query, shown: Sequence[Indeterminate], generic: bool) -> NestedBounds:
    """Bounds on the variables in `shown`, once the others are eliminated."""
    if not query.has_independent_terms:
        return ParametricElimination(query, Options(generic=generic), shown).nested_bounds()
    linear = LinearPass(query, Options(), shown)
    if any(node.row.is_contradiction for node in linear.outputs):
        return NestedBounds(f.NEVER, ())
    condition = f.conjunction(map(f.Atom, linear.rows()))
    bounds = {v: bounds_on(v, map(linear.encoding.linear, linear.bounds[v])) for v in shown}
    return NestedBounds(condition, [Cell(condition, bounds)])


def _drop_domains(linear: LinearPass) -> None:
    """A row with ``sqrt(p)`` in it is false where ``p < 0``, so ``p >= 0`` need not be said."""

    def key(row: Linear) -> object:
        unit = scaled(row.excess, whole_numbers(row.excess.values())[1])
        return frozenset(unit.items()), row.relation

    rows = linear.rows()
    terms = [term for row in rows for term in row.terms if not isinstance(term, Product)]
    guards = [f.plain_row(guard) for term in terms for guard in term.domain]
    unsaid = {key(guard) for guard in guards if guard is not None}
    pairs = zip(linear.outputs, rows, strict=True)
    linear.keep([node for node, row in pairs if not unsaid or key(row) not in unsaid], "implied")
