"""z3, if the `nonlinear` extra is installed, for polynomial conditions in several variables.

It is asked satisfiability questions only.
"""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any, Literal, NamedTuple

from flint import fmpq, fmpz

from symineq._parametric.polynomials import Polynomial, terms_of
from symineq._parametric.signs.conditions import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
)
from symineq._parametric.signs.univariate import Root, Value
from symineq._runtime.limits import checkpoint, seconds_left

_RELATIONS = {
    NEGATIVE: "(< {} 0.0)",
    NEGATIVE | VANISHING: "(<= {} 0.0)",
    VANISHING: "(= {} 0.0)",
    POSITIVE | VANISHING: "(>= {} 0.0)",
    POSITIVE: "(> {} 0.0)",
    NONZERO: "(not (= {} 0.0))",
}


class Core(NamedTuple):
    """Atoms of the question that conflict."""

    atoms: Cube


@cache
def is_available() -> bool:
    return find_spec("z3") is not None


class Nlsat:
    """Each question may take `effort` of z3's resource units, which do not depend on the clock.

    Some of its algebra is not counted in those, so there is a limit in `seconds` as well.
    """

    def __init__(self, count: int, effort: int, seconds: float) -> None:
        import z3

        self._z3: Any = z3
        self._context = z3.Context()
        self._seconds = seconds
        self._variables = [z3.Real(f"v{index}", self._context) for index in range(count)]
        self._atoms: dict[tuple[Polynomial, Signs], Any] = {}
        self._clauses: dict[frozenset[tuple[Polynomial, Signs]], Any] = {}
        # Atoms are simplified once each, so the usual preprocessing of each question is spared.
        self._solver = z3.Then("tseitin-cnf", "nlsat", ctx=self._context).solver()
        self._solver.set(rlimit=effort, unsat_core=True, timeout=int(1000 * seconds))

    def solve(
        self, cube: Cube, excluded: Sequence[Cube] = ()
    ) -> dict[int, Value] | Core | Literal["unknown"]:
        """A point of `cube` outside all of `excluded`. A `Core` is that of `cube` alone."""
        z3, solver, context = self._z3, self._solver, self._context.ref()
        if seconds_left() < self._seconds:
            solver.set(timeout=1 + int(1000 * seconds_left()))
        atoms = [self._atom(*item) for item in cube.items()]
        atoms += [self._outside(other) for other in excluded]
        assumptions = (z3.Ast * len(atoms))(*[atom.ast for atom in atoms])
        answer = z3.Z3_solver_check_assumptions(context, solver.solver, len(atoms), assumptions)
        checkpoint()
        if answer == z3.Z3_L_FALSE:
            used = {atom.get_id() for atom in solver.unsat_core()}
            pairs = zip(cube.items(), atoms, strict=False)
            return Core(dict(item for item, atom in pairs if atom.get_id() in used) or cube)
        if answer != z3.Z3_L_TRUE:
            if "interrupted" in solver.reason_unknown():
                raise KeyboardInterrupt
            return "unknown"
        model = solver.model()
        indices = sorted(
            {variable for part in (cube, *excluded) for p in part for variable in p.variables}
        )
        return {index: self._value(model.eval(self._variables[index], True)) for index in indices}

    def _outside(self, cube: Cube) -> Any:
        key = frozenset(cube.items())
        if key not in self._clauses:
            members = [self._atom(polynomial, ANY ^ signs) for polynomial, signs in cube.items()]
            self._clauses[key] = self._z3.Or(members, self._context)
        return self._clauses[key]

    def _atom(self, polynomial: Polynomial, signs: Signs) -> Any:
        if (polynomial, signs) not in self._atoms:
            products = []
            for powers, value in terms_of(polynomial.raw):
                names = [f"v{index}" for index, k in enumerate(powers) for _ in range(k)]
                number = f"(- {-value}.0)" if value < 0 else f"{value}.0"
                products.append(f"(* 1.0 {number} {' '.join(names)})")
            text = f"(assert {_RELATIONS[signs]})".format(f"(+ 0.0 {' '.join(products)})")
            declared = {f"v{index}": self._variables[index] for index in polynomial.variables}
            (parsed,) = self._z3.parse_smt2_string(text, decls=declared, ctx=self._context)
            self._atoms[polynomial, signs] = self._z3.simplify(parsed)
        return self._atoms[polynomial, signs]

    def _value(self, value: Any) -> Value:
        if self._z3.is_algebraic_value(value):
            return Root(tuple(int(fmpz(c.as_string())) for c in value.poly()), value.index() - 1)
        return fmpq(*map(fmpz, value.as_string().split("/")))
