"""Asks z3 whether a formula is satisfiable. Text is far faster than z3's Python operators."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TypeAlias

import z3

from .surds import Number, Rational, Surd, prime_factors

# The limit on a question for each method, in z3's resource units, which ignore the clock.
_EFFORT = {"smt": 200_000, "qsat": 200_000, "qfnra-nlsat": 30_000, "nlqsat": 30_000}


@dataclass(frozen=True)
class Unknown:
    name: str
    sort: str  # "Real", "Int" or "Bool".


Node: TypeAlias = "Number | bool | Unknown | tuple"


class GaveUp(Exception):
    """z3 reached its limit."""


class Script:
    """The text of a formula, and what it holds."""

    def __init__(self, formula: Node) -> None:
        self.roots: dict[str, str] = {}  # The definition of each, by name.
        self.has_integers = self.is_quantified = False
        self._body = self._text(formula)

    def satisfiable(self, is_nonlinear: bool) -> bool:
        is_nonlinear = is_nonlinear or bool(self.roots)
        if self.is_quantified:
            solver = _solver("nlqsat" if is_nonlinear else "qsat")
        else:
            solver = _solver("qfnra-nlsat" if is_nonlinear and not self.has_integers else "smt")
        text = f"(assert (and {' '.join(self.roots.values())} {self._body}))"
        question = _parser().from_string(text)[0]
        solver.push()
        try:
            z3.Z3_solver_assert(solver.ctx.ref(), solver.solver, question.ast)
            answer = solver.check()
        finally:
            solver.pop()
        if answer == z3.unknown:
            raise GaveUp
        return answer == z3.sat

    def _text(self, node: Node) -> str:
        if isinstance(node, tuple):
            operator, parts = node[0], [*map(self._text, node[1:])]
            self.has_integers |= operator == "to_int"
            if operator in ("exists", "forall"):
                self.is_quantified = True
                parts[0] = f"(({parts[0]} Real))"
            return f"({operator} {' '.join(parts)})"
        if isinstance(node, Unknown):
            self.has_integers |= node.sort == "Int"
            name = _declared(node.name, node.sort)
            return f"(to_real {name})" if node.sort == "Int" else name
        if isinstance(node, bool):
            return "true" if node else "false"
        if isinstance(node, Surd):
            return f"(+ 0.0 {' '.join(self._radical(*term) for term in node.terms.items())})"
        size = f"{abs(node.numerator)}.0"
        size = size if node.denominator == 1 else f"(/ {size} {node.denominator}.0)"
        return f"(- {size})" if node.numerator < 0 else size

    def _radical(self, radicand: int, weight: Rational) -> str:
        """``weight * radicand ** (1/6)``, in terms of square and cube roots of primes."""
        factors = []
        for prime, sixths in prime_factors(radicand).items():
            halves, thirds = sixths % 2, 2 * sixths % 3
            weight *= Fraction(prime) ** ((sixths - 3 * halves - 2 * thirds) // 6)
            factors += [self._root(prime, degree) for degree in [2] * halves + [3] * thirds]
        return f"(* 1.0 {self._text(weight)} {' '.join(factors)})"

    def _root(self, prime: int, degree: int) -> str:
        name = _declared(f"root{degree}of{prime}", "Real")
        self.roots[name] = f"(> {name} 0.0) (= (* {' '.join([name] * degree)}) {prime}.0)"
        return name


@cache
def _parser() -> z3.ParserContext:
    return z3.ParserContext(z3.Context())


@cache
def _declared(name: str, sort: str) -> str:
    _parser().from_string(f"(declare-const {sort}.{name} {sort})")
    return f"{sort}.{name}"


@cache
def _solver(method: str) -> z3.Solver:
    context = _parser().ctx
    if method == "smt":
        solver = z3.SimpleSolver(context)
    else:
        solver = z3.Then("simplify", method, ctx=context).solver()
    solver.set(rlimit=_EFFORT[method])
    return solver
