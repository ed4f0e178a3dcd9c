"""Evidence in the caller's own terms: what results keep, and what explanations are made from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import Relation
from symineq._model.constraints import Label


class DerivedRow(NamedTuple):
    """One node of a derivation: the sum of the rows numbered in `parents`, each times its weight.

    Only in a case tree does a row have `conditions`: those of the branches that use it.
    """

    constraint: Boolean
    rule: str
    step: int = 0
    eliminated: sp.Expr | None = None
    parents: Mapping[int, sp.Expr] = {}
    label: Label = None
    discarded: str | None = None
    output: int | None = None
    conditions: tuple[Boolean, ...] | None = None


class Summand(NamedTuple):
    """`weight` times the row called `name`, whose terms stand in `relation` to `bound`."""

    name: str
    weight: sp.Rational
    bound: sp.Rational
    relation: Relation


class Argument(NamedTuple):
    """Sums that are contradictions. If it `is_by_cases`, in each case the rows of one all hold."""

    sums: Sequence[Sequence[Summand]]
    is_by_cases: bool = False
