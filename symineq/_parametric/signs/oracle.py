"""What is known of the signs of polynomials over the real numbers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from math import inf
from operator import or_
from typing import Any, Literal, NamedTuple

from flint import fmpq

from symineq._model.simplify import irredundant
from symineq._parametric.polynomials import MPoly, Polynomial, Ring
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    POSITIVE,
    VANISHING,
    Cube,
    Signs,
    complement,
    equations_of,
    excluded_signs,
    fixed_sign,
    flipped,
    is_contradictory,
    meet,
    power,
    sign_of,
    times,
)
from symineq._parametric.signs.equations import split_on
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
    `rlimits` replaces the bounds of its further tries with z3.
    """

    def __init__(
        self,
        ring: Ring,
        facts: Cube,
        guesses: Mapping[int, fmpq],
        deciding: bool = False,
        rlimits: tuple[int, ...] | None = None,
    ) -> None:
        self.ring = ring
        self.facts = facts
        self.samples = Samples(ring, guesses)
        self.samples.add_on_equations(equations_of(facts))
        self._effort = _Effort.of(deciding)
        if rlimits is not None:
            self._effort = self._effort._replace(further_rlimits=rlimits)
        self._answers: dict[frozenset[tuple[Polynomial, Signs]], Answer] = {}
        self._cores: dict[Polynomial, list[int]] = {}
        self._univariate = UnivariateSolver(self._effort.isolation_bits)
        self._nlsat = Nlsat()
        self._samples_by_cube: dict[int, tuple[int, int]] = {}
        self._questions_left = inf
        self._given_up: set[frozenset[tuple[Polynomial, Signs]]] = set()

    @contextmanager
    def with_budget(self, questions: int) -> Iterator[None]:
        """Limits the questions put to z3. Once they are spent, only the cheap methods are used."""
        self._questions_left = questions
        try:
            yield
        finally:
            self._questions_left = inf

    @property
    def is_exhausted(self) -> bool:
        return self._questions_left <= 0

    def is_possible(self, *cubes: Cube | None) -> bool:
        """False only if the conjunction of the cubes and the facts has no solution."""
        cube = meet(self.facts, *cubes)
        if cube is None:
            return False
        if self.is_refuted(cube):
            return False
        if self.samples.inside(cube):
            return True
        return all(self._solve_connected(part) != "unsat" for part in _connected(cube))

    def solve(self, cube: Cube) -> Answer:
        whole = meet(self.facts, cube)
        return "unsat" if whole is None else self._solve(whole)

    def _solve(self, whole: Cube) -> Answer:
        answers = [self._solve_connected(part) for part in _connected(whole)]
        models = [answer for answer in answers if isinstance(answer, dict)]
        if len(models) < len(answers):
            return "unsat" if "unsat" in answers else "unknown"
        return {variable: value for model in models for variable, value in model.items()}

    def implies(self, cube: Cube | None, conclusion: Cube) -> bool:
        return not any(self.is_possible(cube, {p: ANY ^ signs}) for p, signs in conclusion.items())

    def irredundant(self, cube: Cube) -> Cube:
        """Without each atom that the others imply, the longest going first."""
        kept = irredundant(
            list(cube.items()),
            lambda atom, rest: self.implies(dict(rest), dict([atom])),
            lambda atom: (atom[1] != VANISHING, atom[0].size),
        )
        return dict(kept)

    def densify(self, boundaries: Iterable[Polynomial]) -> None:
        """Add enough sample points to answer most questions about these polynomials."""
        if not self.samples.is_dense:
            self.samples.spread(self.facts, boundaries)

    def covers(self, cubes: Sequence[Cube], region: Cube) -> bool:
        """Whether the region is shown to lie in the union of the cubes.

        One cube after another is taken away from it, and what is left is cut into cubes again.
        """
        samples, whole = self.samples, meet(self.facts, region)
        if whole is None:
            return True
        uncovered = samples.inside(whole)
        keyed = [(cube, excluded_signs(cube)) for cube in cubes]
        for cube, bits in keyed:
            uncovered &= uncovered and ~self._samples_in(cube, bits)
        if uncovered:
            return False
        if self.is_exhausted:
            return self.is_refuted(whole)
        most_unsampled = (
            tuning.DOUBTFUL_PARTS_IF_DENSE if samples.is_dense else tuning.DOUBTFUL_PARTS
        )
        pending, unsampled = [(whole, 0, whole, keyed)], 0
        while pending:
            checkpoint()
            part, own, newest, others = pending.pop()
            own |= excluded_signs(newest)
            # Only a cube that shares a polynomial with the newest atoms can have come to contain
            # this part, or to be disjoint from it.
            touched = excluded_signs(dict.fromkeys(newest, 0))
            near, allowed = [bits for _, bits in others if bits & touched or not bits], ~own
            if any(not bits & allowed for bits in near) or not self.is_possible(part):
                continue
            if apart := {bits for bits in near if is_contradictory(bits | own)}:
                others = [item for item in others if item[1] not in apart]
            inside = samples.inside(part)
            shares = [inside and inside & self._samples_in(cube, bits) for cube, bits in others]
            # If the part has no sample point, take away the cube that adds the fewest atoms to it.
            unsampled += not inside
            if not others or inside & ~reduce(or_, shares) or unsampled > most_unsampled:
                return False
            best = max(
                range(len(others)),
                key=lambda k: (shares[k].bit_count(), -(others[k][1] & ~own).bit_count()),
            )
            rest = {p: signs for p, signs in others[best][0].items() if part.get(p, ANY) & ~signs}
            outside = [(meet(part, piece), piece) for piece in complement(rest)]
            pending += [(piece, own, new, others) for piece, new in outside if piece is not None]
        return True

    def _samples_in(self, cube: Cube, bits: int) -> int:
        """`covers` asks about the same cubes again and again, so only new samples are looked at."""
        seen, inside = self._samples_by_cube.get(bits, (0, 0))
        if seen < (count := len(self.samples.points)):
            inside |= self.samples.inside(cube, (1 << count) - (1 << seen))
            self._samples_by_cube[bits] = count, inside
        return inside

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

    def is_refuted(self, cube: Cube | None) -> bool:
        """Whether the cube lies within one that was shown to be empty."""
        if cube is None:
            return True
        allowed = ~excluded_signs(cube)
        return any(not core & allowed for p in cube for core in self._cores.get(p, ()))

    def suspects(self, cube: Cube) -> list[Polynomial]:
        """For a cube that `is_refuted`: the polynomials of the shortest known conflict in it."""
        allowed = ~excluded_signs(cube)
        cores = [core for p in cube for core in self._cores.get(p, ()) if not core & allowed]
        shortest = min(cores, key=int.bit_count)
        return [p for p in cube if shortest >> 3 * p.number & ANY]

    def _refute(self, core: Cube) -> Answer:
        newest = max(core, key=lambda polynomial: polynomial.number)
        self._cores.setdefault(newest, []).append(excluded_signs(core))
        return "unsat"

    def _solve_connected(self, cube: Cube) -> Answer:
        key = frozenset(cube.items())
        if key not in self._answers:
            checkpoint()
            variables = sorted({variable for p in cube for variable in p.variables})
            if inside := self.samples.inside(cube):
                point = self.samples.points[(inside & -inside).bit_length() - 1]
                return {variable: point[variable] for variable in variables}
            if self.is_exhausted and len(variables) > 1 and not all(p.is_linear for p in cube):
                return "unknown"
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
            answer: Outcome = "unknown"
            if not self.samples.is_dense or len(cube) <= tuning.FEW_ATOMS:
                answer = self._ask_z3(cube, rlimit)
            if answer == "unknown":
                answer = self._solve_growing(cube, rlimit)
            if answer != "unknown":
                return self._refute(answer.atoms) if isinstance(answer, Core) else answer
            if rlimit is None and not self.samples.is_dense and solve_relaxation(cube) is None:
                return self._refute(cube)
        return "unknown"

    def _solve_growing(self, cube: Cube, rlimit: int | None) -> Outcome:
        """Ask about a few atoms that no sample satisfies together, and about more after each model.

        z3's time grows steeply with the number of polynomials, and a few usually conflict.
        """
        samples = self.samples
        admitted = {p: signs for p, signs in cube.items() if self._effort.admits(p)}
        chosen: dict[Polynomial, Signs] = {}
        while len(chosen) < len(admitted):
            more = self._likely_conflict(admitted, chosen)
            # After an irrational model the samples say nothing new.
            chosen = more if len(more) > len(chosen) else admitted
            answer = self._ask_z3(chosen, rlimit)
            if not isinstance(answer, dict) or len(chosen) == len(cube):
                return answer
            self._remember(answer)
            if samples.inside(cube, 1 << len(samples.points) - 1):
                return {v: samples.points[-1][v] for p in cube for v in p.variables}
        return "unknown"

    def _likely_conflict(self, cube: Cube, start: Cube) -> dict[Polynomial, Signs]:
        """`start` and a few short atoms of the cube that together exclude every sample point."""
        inside = self.samples.inside
        atoms = irredundant(
            [atom for atom in cube.items() if atom[0] not in start],
            lambda _, rest: not inside(dict(rest), inside(start)),
            lambda atom: (atom[1] != VANISHING, atom[0].size),
        )
        return {**start, **dict(atoms)}

    def _on_equation(self, cube: Cube) -> Outcome | None:
        """Solve the cube by factoring an equation or by substituting it. None if neither works."""
        for equation in sorted(equations_of(cube), key=lambda p: p.size):
            if (split := split_on(equation, cube)) is None:
                continue
            parts, solved = split
            is_open = False
            for part in parts:
                if solved and any(solved.variable in p.variables for p in part or ()):
                    return None
                answer = "unsat" if part is None or self.is_refuted(part) else self._solve(part)
                if isinstance(answer, dict):
                    values: list[Any] = [
                        answer.get(index, fmpq(1)) for index in range(self.ring.count)
                    ]
                    if solved and not all(isinstance(value, fmpq) for value in values):
                        return None
                    if solved:
                        # The model has only a rational approximation of each irrational constant,
                        # so the point must be checked again.
                        if not solved.denominator(*values):
                            return None
                        values[solved.variable] = solved.at(values)
                        if not all(sign_of(p.sign_at(values)) & s for p, s in cube.items()):
                            return None
                    return {index: values[index] for p in cube for index in p.variables}
                is_open |= answer == "unknown"
            return "unknown" if is_open else Core(cube)
        return None

    def _ask_z3(self, cube: Cube, rlimit: int | None) -> Outcome:
        """With no `rlimit`, a small one that grows with the length of the question."""
        if not all(map(self._effort.admits, cube)):
            return "unknown"
        if rlimit is not None:
            # A question that takes hours in one order of the variables may take a millisecond in
            # another, so short tries come before a long one.
            for shuffle in range(1, 1 + tuning.SHUFFLED_ORDERS):
                tried = self._nlsat.solve(cube, rlimit=tuning.RLIMIT_CEILING, shuffle=shuffle)
                if tried != "unknown":
                    return tried
            return self._nlsat.solve(cube, rlimit=rlimit)
        if (key := frozenset(cube.items())) in self._given_up:
            return "unknown"
        if (answer := self._on_equation(cube)) is not None:
            return answer
        rlimit = min(tuning.RLIMIT_BASE + tuning.RLIMIT_PER_ATOM * len(cube), tuning.RLIMIT_CEILING)
        answer = self._nlsat.solve(cube, rlimit=rlimit)
        self._questions_left -= tuning.COST_OF_GIVING_UP if answer == "unknown" else 1
        if answer == "unknown":
            self._given_up.add(key)
        return answer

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
