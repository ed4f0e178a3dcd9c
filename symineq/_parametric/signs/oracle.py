"""What is known of the signs of polynomials over the real numbers."""

from collections.abc import Mapping, Sequence
from typing import Literal

from flint import fmpq

from symineq._parametric.polynomials import MPoly, Polynomial, Ring, modulo, solved_variable
from symineq._parametric.signs import nlsat
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    complement,
    cube_of,
    fixed_sign,
    flipped,
    meet,
    power,
    times,
)
from symineq._parametric.signs.relaxation import solve_relaxation
from symineq._parametric.signs.samples import Samples
from symineq._parametric.signs.univariate import Value, solve_univariate
from symineq._runtime.limits import checkpoint

Model = dict[int, Value]
Answer = Model | Literal["unsat", "unknown"]

# A question that only shortens an answer gets little effort; one that decides it gets far more.
_TIDYING_EFFORT = 300_000, 0.06
_DECIDING_EFFORT = 200_000_000, 60.0
_FEW_CUBES = 12


class SignOracle:
    """Decides cubes under `facts`. Whatever it cannot refute it takes as possible, which is safe.

    Linear cubes and those in one variable are decided here; the rest need z3, or else a relaxation
    that refutes some. `guesses` are values near those of the ring's constants.
    """

    def __init__(
        self, ring: Ring, facts: Cube, guesses: Mapping[int, fmpq], deciding: bool = False
    ) -> None:
        self.ring = ring
        self.facts = facts
        self.samples = Samples(ring, guesses)
        self._effort = _DECIDING_EFFORT if deciding else _TIDYING_EFFORT
        self._answers: dict[frozenset[tuple[Polynomial, Signs]], Answer] = {}
        self._cores: dict[Polynomial, list[list[tuple[Polynomial, Signs]]]] = {}
        self._nlsat: nlsat.Nlsat | None = None

    def is_possible(self, *cubes: Cube | None) -> bool:
        """False only if the conjunction of the cubes and the facts has no solution."""
        cube = meet(self.facts, *cubes)
        if cube is None:
            return False
        if self._is_refuted(cube):
            return False
        if self.samples.inside(cube):
            return True
        return all(self._solve_connected(part) != "unsat" for part in _connected(cube))

    def solve(self, cube: Cube) -> Answer:
        whole = meet(self.facts, cube)
        if whole is None:
            return "unsat"
        answers = [self._solve_connected(part) for part in _connected(whole)]
        models = [answer for answer in answers if isinstance(answer, dict)]
        if len(models) < len(answers):
            return "unsat" if "unsat" in answers else "unknown"
        return {variable: value for model in models for variable, value in model.items()}

    def implies(self, cube: Cube | None, conclusion: Cube) -> bool:
        return not any(self.is_possible(cube, {p: ANY ^ signs}) for p, signs in conclusion.items())

    def covers(self, cubes: Sequence[Cube], region: Cube) -> bool:
        """Whether the region is shown to lie in the union of the cubes.

        Each point found in the region brings in one cube that holds it, so few are ever used.
        """
        whole = meet(self.facts, region)
        if whole is None or not self.is_possible(whole):
            return True
        used: list[Cube] = []
        while True:
            loose = self.samples.inside(whole)
            for cube in used:
                loose &= ~self.samples.inside(cube, loose)
            while loose:
                best = max(
                    cubes, key=lambda c: self.samples.inside(c, loose).bit_count(), default=None
                )
                if best is None or not (held := self.samples.inside(best, loose)):
                    return False
                used.append(best)
                loose &= ~held
            count = len(self.samples.points)
            if not self._escapes(whole, used):
                return True
            # With no new rational point to go on, all the cubes have to be tried at once.
            fresh = self.samples.inside(whole) >> count << count
            if not fresh or any(self.samples.inside(cube, fresh) for cube in used):
                return len(used) < len(cubes) <= _FEW_CUBES and not self._escapes(whole, cubes)

    def _escapes(self, region: Cube, cubes: Sequence[Cube]) -> bool:
        polynomials = [polynomial for cube in (region, *cubes) for polynomial in cube]
        is_easy = all(p.is_linear or len(p.variables) == 1 for p in polynomials)
        if nlsat.is_available() and cubes and not is_easy:
            answer = self._solver().solve(region, cubes)
            if isinstance(answer, dict):
                self.samples.add({v: x for v, x in answer.items() if isinstance(x, fmpq)})
            if answer != "unknown" or len(cubes) > 2:
                return not isinstance(answer, nlsat.Core)
        pending = [(region, 0)]
        while pending:
            part, done = pending.pop()
            if self.is_possible(part):
                if done == len(cubes):
                    return True
                outside = [meet(part, piece) for piece in complement(cubes[done])]
                pending += [(piece, done + 1) for piece in outside if piece is not None]
        return False

    def _solver(self) -> nlsat.Nlsat:
        self._nlsat = self._nlsat or nlsat.Nlsat(self.ring.count, *self._effort)
        return self._nlsat

    def narrowed(self, cube: Cube, more: Cube | None) -> Cube | None:
        """The conjunction, less atoms that add nothing; None if it is empty.

        The atom that excludes the most sample points goes in first, so that few are needed.
        """
        pending = {p: signs for p, signs in (more or {}).items() if cube.get(p, ANY) & ~signs}
        result = None if more is None else cube
        while pending and result is not None:
            inside = self.samples.inside(meet(self.facts, result) or {})
            kept = {p: self.samples.inside({p: pending[p]}, inside).bit_count() for p in pending}
            for polynomial in sorted(pending, key=lambda p: (kept[p], p.size)):
                atom = {polynomial: pending.pop(polynomial)}
                if not self.implies(result, atom):
                    result = meet(result, atom)
                    break
        return result if self.is_possible(result) else None

    def signs(self, cube: Cube, polynomial: Polynomial) -> Signs:
        """The signs that the polynomial may take in the cube."""
        if (sign := fixed_sign(self.ring, polynomial.raw)) is not None:
            return sign
        allowed = ANY
        if polynomial.factors != [(polynomial, 1)]:
            allowed = POSITIVE
            for factor, exponent in polynomial.factors:
                allowed = times(allowed, power(self.signs(cube, factor), exponent))
        if allowed in EACH:
            return allowed
        return sum(s for s in EACH if s & allowed and self.is_possible(cube, {polynomial: s}))

    def signs_of(self, cube: Cube, raw: MPoly) -> Signs:
        raw = self.ring.reduced(raw)
        if (sign := fixed_sign(self.ring, raw)) is not None:
            return sign
        orientation, polynomial = self.ring.normal(raw)
        signs = self.signs(cube, polynomial)
        return signs if orientation > 0 else flipped(signs)

    def _is_refuted(self, cube: Cube) -> bool:
        """Whether the cube lies within one that was shown to be empty."""
        return any(
            all(not cube.get(other, ANY) & ~signs for other, signs in core)
            for polynomial in cube
            for core in self._cores.get(polynomial, ())
        )

    def _refute(self, core: Cube) -> Answer:
        newest = max(core, key=lambda polynomial: polynomial.number)
        self._cores.setdefault(newest, []).append(list(core.items()))
        return "unsat"

    def _solve_connected(self, cube: Cube) -> Answer:
        key = frozenset(cube.items())
        if key not in self._answers:
            checkpoint()
            variables = sorted({variable for p in cube for variable in p.variables})
            if inside := self.samples.inside(cube):
                point = self.samples.points[(inside & -inside).bit_length() - 1]
                return {variable: point[variable] for variable in variables}
            self._answers[key] = answer = self._search(cube, variables)
            if isinstance(answer, dict):
                self.samples.add({v: x for v, x in answer.items() if isinstance(x, fmpq)})
        return self._answers[key]

    def _search(self, cube: Cube, variables: list[int]) -> Answer:
        if len(variables) == 1:
            value = solve_univariate(cube, variables[0])
            return self._refute(cube) if value is None else {variables[0]: value}
        is_linear = all(polynomial.is_linear for polynomial in cube)
        if is_linear or not nlsat.is_available():
            values = solve_relaxation(cube)
            if values is None:
                return self._refute(cube)
            if is_linear:
                return {monomial.index(1): value for monomial, value in values.items()}
            return "unknown" if self._survives_algebra(cube) else "unsat"
        answer = self._solver().solve(cube)
        if answer == "unknown":
            answer = self._solve_growing(self._solver(), cube)
        if isinstance(answer, nlsat.Core):
            return self._refute(answer.atoms)
        return (
            self._refute(cube) if answer == "unknown" and solve_relaxation(cube) is None else answer
        )

    def _solve_growing(
        self, solver: nlsat.Nlsat, cube: Cube
    ) -> Model | nlsat.Core | Literal["unknown"]:
        """Start from the last atom, and add the simplest one that each model violates.

        z3's time grows steeply with the number of polynomials, and a few usually conflict.
        """
        chosen = dict([list(cube.items())[-1]])
        while len(chosen) < len(cube):
            answer = solver.solve(chosen)
            if not isinstance(answer, dict):
                return answer
            self.samples.add({v: x for v, x in answer.items() if isinstance(x, fmpq)})
            newest = 1 << len(self.samples.points) - 1
            violated = [p for p in cube if not self.samples.inside({p: cube[p]}, newest)]
            if not violated:
                return {v: self.samples.points[-1][v] for p in cube for v in p.variables}
            choices = [p for p in violated if p not in chosen] or [
                p for p in cube if p not in chosen
            ]
            simplest = min(choices, key=lambda polynomial: polynomial.size)
            chosen[simplest] = cube[simplest]
        return "unknown"

    def _survives_algebra(self, cube: Cube) -> bool:
        """Whether the cube is still possible with an equation substituted, and signs multiplied."""
        for equation, signs in cube.items():
            if signs == VANISHING and solved_variable(equation):
                rest = [cube_of(self.ring, modulo(p.raw, equation), s) for p, s in cube.items()]
                reduced = meet(*rest)
                return reduced is not None and all(
                    self._solve_connected(part) != "unsat" for part in _connected(reduced)
                )
        linear = {polynomial: signs for polynomial, signs in cube.items() if polynomial.is_linear}
        for polynomial, signs in cube.items():
            product = POSITIVE
            for factor, exponent in polynomial.factors:
                allowed = cube.get(factor, ANY)
                if factor.is_linear and not polynomial.is_linear:
                    allowed = sum(s for s in EACH if self._is_linearly_possible(linear, factor, s))
                product = times(product, power(allowed, exponent))
            if not product & signs:
                return False
        return True

    def _is_linearly_possible(self, linear: Cube, polynomial: Polynomial, sign: Signs) -> bool:
        cube = meet(linear, {polynomial: sign})
        return cube is not None and self._solve_connected(cube) != "unsat"


def _connected(cube: Cube) -> list[Cube]:
    """The cube in parts that share no variable."""
    groups: list[tuple[set[int], dict[Polynomial, Signs]]] = []
    for polynomial, signs in cube.items():
        variables, atoms = set(polynomial.variables), {}
        for group in [group for group in groups if not variables.isdisjoint(group[0])]:
            groups.remove(group)
            variables |= group[0]
            atoms.update(group[1])
        groups.append((variables, atoms | {polynomial: signs}))
    return [atoms for _, atoms in groups]
