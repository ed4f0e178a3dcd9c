"""What is known of the signs of polynomials over the real numbers."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Literal, NamedTuple

from flint import fmpq

from symineq._parametric.polynomials import MPoly, Polynomial, Ring
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    POSITIVE,
    Cube,
    Signs,
    complement,
    fixed_sign,
    flipped,
    meet,
    power,
    times,
)
from symineq._parametric.signs.nlsat import Core, Nlsat, Outcome
from symineq._parametric.signs.relaxation import solve_relaxation
from symineq._parametric.signs.samples import Samples
from symineq._parametric.signs.univariate import UnivariateSolver, Value
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint

Model = dict[int, Value]
Answer = Model | Literal["unsat", "unknown"]


class _Effort(NamedTuple):
    """What one question may cost. `degree` and `bits` bound the polynomials given to z3."""

    further_rlimits: tuple[int, ...]
    degree: int
    bits: int
    isolation_bits: int

    @classmethod
    def of(cls, deciding: bool) -> "_Effort":
        if deciding:
            sizes = tuning.DECIDING_DEGREE, tuning.DECIDING_BITS, tuning.DECIDING_ISOLATION_BITS
            return cls(tuning.DECIDING_RLIMITS, *sizes)
        return cls((), tuning.TIDYING_DEGREE, tuning.TIDYING_BITS, tuning.TIDYING_ISOLATION_BITS)

    def admits(self, polynomial: Polynomial) -> bool:
        bits = len(polynomial.raw) * polynomial.height
        return polynomial.degree <= self.degree and bits <= self.bits


class SignOracle:
    """Decides cubes under `facts`. Whatever it cannot refute it takes as possible, which is safe.

    `guesses` are values near those of the ring's constants. An oracle whose answers only shorten a
    result gets little effort for each question; one that is `deciding` the result gets far more.
    """

    def __init__(
        self, ring: Ring, facts: Cube, guesses: Mapping[int, fmpq], deciding: bool = False
    ) -> None:
        self.ring = ring
        self.facts = facts
        self.samples = Samples(ring, guesses)
        self._effort = _Effort.of(deciding)
        self._answers: dict[frozenset[tuple[Polynomial, Signs]], Answer] = {}
        self._cores: dict[Polynomial, list[list[tuple[Polynomial, Signs]]]] = {}
        self._univariate = UnivariateSolver(self._effort.isolation_bits)
        self._nlsat = Nlsat()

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
                return len(used) < len(cubes) <= tuning.FEW_CUBES and not self._escapes(
                    whole, cubes
                )

    def _escapes(self, region: Cube, cubes: Sequence[Cube]) -> bool:
        """False only if no point of the region lies outside all the cubes."""
        polynomials = [polynomial for cube in (region, *cubes) for polynomial in cube]
        is_easy = all(p.is_linear or len(p.variables) == 1 for p in polynomials)
        if cubes and not is_easy:
            answer = self._ask_z3(region, cubes, max(self._effort.further_rlimits, default=None))
            if isinstance(answer, dict):
                self._remember(answer)
            if answer != "unknown":
                return not isinstance(answer, Core)
        # Subtract one cube after another. Each piece is a smaller question than the whole.
        pending = [(region, 0)]
        steps_left = inf if is_easy else tuning.COVERING_STEPS
        while pending and steps_left > 0:
            steps_left -= 1
            part, done = pending.pop()
            if self.is_possible(part):
                if done == len(cubes):
                    return True
                outside = [meet(part, piece) for piece in complement(cubes[done])]
                pending += [(piece, done + 1) for piece in outside if piece is not None]
        return bool(pending)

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
                self._remember(answer)
        return self._answers[key]

    def _search(self, cube: Cube, variables: list[int]) -> Answer:
        if len(variables) == 1:
            value = self._univariate.solve(cube)
            if not isinstance(value, str):
                return {variables[0]: value}
            return self._refute(cube) if value == "unsat" else "unknown"
        if all(polynomial.is_linear for polynomial in cube):
            if (values := solve_relaxation(cube)) is None:
                return self._refute(cube)
            return {monomial.index(1): value for monomial, value in values.items()}
        for rlimit in (None, *self._effort.further_rlimits):
            answer = self._ask_z3(cube, (), rlimit)
            if answer == "unknown":
                answer = self._solve_growing(cube, rlimit)
            if answer != "unknown":
                return self._refute(answer.atoms) if isinstance(answer, Core) else answer
            if rlimit is None and solve_relaxation(cube) is None:
                return self._refute(cube)
        return "unknown"

    def _solve_growing(self, cube: Cube, rlimit: int | None) -> Outcome:
        """Start from the last atom, and add the simplest one that each model violates.

        z3's time grows steeply with the number of polynomials, and a few usually conflict.
        """
        admitted = list(filter(self._effort.admits, cube))
        chosen = {polynomial: cube[polynomial] for polynomial in admitted[-1:]}
        while 0 < len(chosen) < len(cube):
            answer = self._ask_z3(chosen, (), rlimit)
            if not isinstance(answer, dict):
                return answer
            self._remember(answer)
            newest = 1 << len(self.samples.points) - 1
            violated = [p for p in cube if not self.samples.inside({p: cube[p]}, newest)]
            if not violated:
                return {v: self.samples.points[-1][v] for p in cube for v in p.variables}
            if not (others := [p for p in admitted if p not in chosen]):
                break
            simplest = min([p for p in others if p in violated] or others, key=lambda p: p.size)
            chosen[simplest] = cube[simplest]
        return "unknown"

    def _ask_z3(self, cube: Cube, excluded: Sequence[Cube], rlimit: int | None) -> Outcome:
        """With no `rlimit`, a small one that grows with the length of the question."""
        polynomials = [polynomial for part in (cube, *excluded) for polynomial in part]
        if not all(map(self._effort.admits, polynomials)):
            return "unknown"
        if rlimit is None:
            share = tuning.RLIMIT_PER_ATOM * len(polynomials)
            rlimit = min(tuning.RLIMIT_BASE + share, tuning.RLIMIT_CEILING)
        return self._nlsat.solve(cube, excluded, rlimit=rlimit)

    def _remember(self, model: Model) -> None:
        """Keep the model's rational coordinates as a sample point."""
        self.samples.add({v: x for v, x in model.items() if isinstance(x, fmpq)})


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
