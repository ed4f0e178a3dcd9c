"""The stack of assertions and objectives, and the document that it amounts to at one moment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from symineq._formats.document import Document, Sense
from symineq._formats.smtlib.divisors import require_nonzero_divisors
from symineq._formats.smtlib.nodes import Nodes
from symineq._formats.smtlib.nonlinear import NonlinearTerms
from symineq._formats.smtlib.signature import Signature
from symineq._model import formulas as f
from symineq._model.constraints import Label
from symineq._model.linear import Form
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq.errors import InputError

# Copying this many references takes about as long as one step of the reader.
_COPIES_PER_STEP = 32


class Assertion(NamedTuple):
    formula: f.Formula
    constraint: SympyConstraint


class Objective(NamedTuple):
    form: Form
    expression: sp.Expr | None
    sense: Sense | None


_NO_OBJECTIVE = Objective({}, None, None)


@dataclass
class Level:
    """What `pop` goes back to, for all the `depth` levels of one `push`."""

    depth: int = 0
    assertions: int = 0
    objectives: int = 0
    signature: tuple[int, int] = (0, 0)


class AssertionStack:
    """If it `keeps_declarations`, the names of a level outlast it."""

    def __init__(self, nodes: Nodes, terms: NonlinearTerms, signature: Signature) -> None:
        self.assertions: list[Assertion] = []
        self.keeps_declarations = False
        self._nodes, self._terms, self._signature = nodes, terms, signature
        self._objectives: list[Objective] = []
        self._levels: list[Level] = []

    def assertion(self, label: Label, formula: f.Formula) -> Assertion:
        if self._terms.occur_in(formula):
            return Assertion(formula, read_constraint(label, self._terms.boolean(formula)))
        return Assertion(formula, SympyConstraint.of(label, formula))

    def set_objective(self, form: Form, sense: Sense) -> None:
        if self._objectives:
            raise InputError("a second objective is not supported: keep one of them")
        objective = self._terms.expression(form, "the objective")
        self._objectives.append(Objective(form, objective, sense))

    def document(self, assertions: Sequence[Assertion]) -> Document:
        """These assertions, with the symbols and the objective that are in force."""
        symbols, allowance = tuple(self._signature.symbols.values()), self._nodes.allowance
        allowance.spend((len(assertions) + len(symbols)) // _COPIES_PER_STEP)
        form, objective, sense = self._objectives[0] if self._objectives else _NO_OBJECTIVE
        formulas = [assertion.formula for assertion in assertions]
        require_nonzero_divisors(self._terms, formulas, form, allowance)
        return Document([each.constraint for each in assertions], symbols, (), objective, sense)

    def push(self, depth: int) -> None:
        sizes = len(self.assertions), len(self._objectives), self._signature.size()
        self._levels.append(Level(depth, *sizes))

    def pop(self, depth: int) -> None:
        while depth:
            if not self._levels:
                raise InputError("pop removes more levels than were pushed")
            self._restore(level := self._levels[-1])
            removed = min(depth, level.depth)
            depth -= removed
            level.depth -= removed
            if not level.depth:
                self._levels.pop()

    def reset(self) -> None:
        self._levels.clear()
        self._restore(Level())

    def _restore(self, level: Level) -> None:
        del self.assertions[level.assertions :], self._objectives[level.objectives :]
        if not self.keeps_declarations:
            self._signature.shrink(level.signature)
