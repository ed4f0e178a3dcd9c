"""A set as a short formula of two levels: a union of cubes, or all that lies outside one.

This is Boolean minimisation in which the sample points are the truth table. A short cube that
has no sample outside the set is a guess, which the sign oracle proves or answers with a new
sample. Only what it has proved is used, so the set never changes.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from operator import and_
from typing import NamedTuple

from symineq._model import formulas as f
from symineq._model.simplify import irredundant
from symineq._parametric.algebra import Algebra
from symineq._parametric.polynomials import Polynomial
from symineq._parametric.signs.conditions import (
    ANY,
    EACH,
    Cube,
    Signs,
    meet,
)
from symineq._parametric.signs.oracle import SignOracle
from symineq._runtime import tuning
from symineq._runtime.limits import checkpoint, report

Atom = tuple[Polynomial, Signs]


class TwoLevel(NamedTuple):
    """The union of `cubes`; or, if it `is_complement`, all that lies outside them."""

    cubes: list[Cube]
    is_complement: bool = False


def minimised(
    oracle: SignOracle, given: TwoLevel, polynomials: Sequence[Polynomial] = ()
) -> TwoLevel:
    """The same set, in whichever form is shorter.

    Its atoms are about the polynomials of the cubes, their factors, and `polynomials`.
    """
    pool = _candidate_polynomials(oracle, given.cubes, polynomials)
    with oracle.with_budget(tuning.QUESTIONS_FOR_A_FORMULA):
        best = given._replace(cubes=_needed(oracle, given.cubes))
        return _improved(oracle, pool, best, best._replace(is_complement=not best.is_complement))


def separating(oracle: SignOracle, inside: Sequence[Cube], outside: Sequence[Cube]) -> TwoLevel:
    """A short formula that holds on the cubes `inside`, and on none of those `outside`."""
    pool = _candidate_polynomials(oracle, [*inside, *outside], ())
    with oracle.with_budget(tuning.QUESTIONS_FOR_A_FORMULA):
        return _improved(oracle, pool, TwoLevel(_needed(oracle, inside)), TwoLevel(list(outside)))


def _candidate_polynomials(
    oracle: SignOracle, cubes: Sequence[Cube], more: Sequence[Polynomial]
) -> list[Polynomial]:
    found = {*[polynomial for cube in cubes for polynomial in cube], *more}
    found.update([factor for p in sorted(found, key=lambda p: p.size) for factor, _ in p.factors])
    pool = sorted(found, key=lambda polynomial: polynomial.size)
    if len(pool) > tuning.FEW_POLYNOMIALS and oracle.is_possible():
        oracle.densify(pool)
    return pool


def _improved(
    oracle: SignOracle, pool: list[Polynomial], inside: TwoLevel, outside: TwoLevel
) -> TwoLevel:
    if oracle.is_exhausted or not any(inside.cubes):
        return inside
    best = inside
    covers = {
        False: _Cover(oracle, pool, inside, outside),
        True: _Cover(oracle, pool, outside, inside),
    }
    for is_complement in sorted(covers, key=lambda side: _length(covers[side].guess())):
        # Of two forms with as many atoms, the union is the one to show.
        margin = (best.is_complement - is_complement) / 2
        shorter = covers[is_complement].proved(_length(best.cubes) + margin)
        best = best if shorter is None else TwoLevel(shorter, is_complement)
    return best


def _length(cubes: Sequence[Cube]) -> float:
    """The number of atoms, with a little more for a long one."""
    return sum(_cost(polynomial) for cube in cubes for polynomial in cube)


def _cost(polynomial: Polynomial) -> float:
    return 1 + polynomial.degree * len(polynomial.raw) / 200


def _needed(oracle: SignOracle, cubes: Sequence[Cube]) -> list[Cube]:
    """Some of the cubes, with the same union and without the atoms that others imply."""
    inside = oracle.samples.inside
    allowed = inside(oracle.facts)
    ranked = sorted(cubes, key=lambda cube: (-inside(cube, allowed).bit_count(), len(cube)))
    # The samples suggest which cubes are needed. Of the rest, the smallest are quickest to dismiss.
    kept = _set_cover(ranked, _points(oracle, TwoLevel(ranked)), inside)
    seen = list(kept)
    for done, cube in enumerate(reversed(ranked)):
        report("shortening", done, len(ranked), len(kept))
        if cube not in kept:
            kept += [] if oracle.covers(seen, cube) else [cube]
            seen.append(cube)
    kept = irredundant(kept, lambda cube, rest: oracle.covers(rest, cube))
    return list(map(oracle.irredundant, kept))


def _points(oracle: SignOracle, formula: TwoLevel) -> int:
    left = allowed = oracle.samples.inside(oracle.facts)
    for cube in formula.cubes:
        left &= ~oracle.samples.inside(cube, left)
    return left if formula.is_complement else allowed ^ left


class _Cover:
    """Looks for a short union of cubes that contains `wanted` and avoids `unwanted`."""

    def __init__(
        self, oracle: SignOracle, pool: list[Polynomial], wanted: TwoLevel, unwanted: TwoLevel
    ) -> None:
        self._oracle, self._samples, self._candidate_polynomials = oracle, oracle.samples, pool
        self._wanted, self._unwanted = wanted, unwanted
        self._primes: dict[frozenset[Atom], Cube] = {}
        self._verdicts: dict[frozenset[Atom], bool] = {}
        self._seeds = 0

    def guess(self) -> list[Cube]:
        """Cubes that are right at every sample, and of which none has failed its proof."""
        oracle, inside = self._oracle, self._samples.inside
        wanted, unwanted = _points(oracle, self._wanted), _points(oracle, self._unwanted)
        # Regions that are disjoint on the integers may still share sample points. The formula may
        # have either value at those.
        wanted &= ~unwanted
        self._primes = {k: cube for k, cube in self._primes.items() if not inside(cube, unwanted)}
        table = {
            (polynomial, signs): inside({polynomial: signs}, wanted | unwanted)
            for polynomial in self._candidate_polynomials
            for signs in range(1, ANY)
        }
        # A prime implicant is grown from each point that none covers yet. The first guess grows
        # some more, so that the set cover has a choice.
        left = wanted & ~_points(oracle, TwoLevel(list(self._primes.values())))
        spare = 0 if self._seeds else wanted
        while left or (spare and self._seeds < tuning.SEEDS_FOR_PRIMES):
            checkpoint()
            seed = _pick_point(left or spare, self._seeds)
            self._seeds += 1
            spare &= ~seed
            cube = _prime(seed, left or wanted, unwanted, table)
            self._primes[frozenset(cube.items())] = cube
            left &= ~inside(cube, left)
        usable = [cube for key, cube in self._primes.items() if self._verdicts.get(key, True)]
        usable += [] if self._wanted.is_complement else self._wanted.cubes
        return _set_cover(usable, wanted, inside)

    def proved(self, to_beat: float) -> list[Cube] | None:
        """A guess that is shorter than `to_beat`, and has been proved."""
        oracle, (given, is_complement) = self._oracle, self._wanted
        for _ in range(tuning.MOST_GUESSES):
            count, cubes = len(self._samples.points), self.guess()
            if _length(cubes) >= to_beat or oracle.is_exhausted:
                return None
            # Every cube is tried, since each that fails adds a sample for the next guess.
            tried = len(self._verdicts)
            if not all(list(map(self._is_safe, cubes))):
                if tried == len(self._verdicts):
                    return None
                continue
            if is_complement and oracle.covers([*cubes, *given], {}):
                return cubes
            missed = [] if is_complement else [c for c in given if not oracle.covers(cubes, c)]
            if count == len(self._samples.points) or not (missed or is_complement):
                is_shorter = not is_complement and _length(cubes + missed) < to_beat
                return cubes + missed if is_shorter else None
        return None

    def _is_safe(self, cube: Cube) -> bool:
        oracle, (given, is_complement) = self._oracle, self._unwanted
        if (key := frozenset(cube.items())) not in self._verdicts:
            self._verdicts[key] = (
                oracle.covers(given, cube)
                if is_complement
                else not any(oracle.is_possible(cube, other) for other in given)
            )
        return self._verdicts[key]


def _prime(seed: int, wanted: int, unwanted: int, table: dict[Atom, int]) -> Cube:
    """Atoms true at the seed that exclude all the points `unwanted`, and few of those `wanted`."""

    def within(atoms: Iterable[Atom], points: int) -> int:
        return reduce(and_, map(table.__getitem__, atoms), points)

    def merit(atom: Atom) -> float:
        kept, left = (table[atom] & alive).bit_count(), (table[atom] & wrong).bit_count()
        return kept * (wrong.bit_count() - left) * (1 if left else 1.5) / _cost(atom[0])

    usable = [atom for atom, points in table.items() if points & seed]
    chosen: list[Atom] = []
    alive, wrong = wanted, unwanted
    while wrong:
        usable = [atom for atom in usable if wrong & ~table[atom]]
        chosen.append(best := max(usable, key=merit))
        alive, wrong = alive & table[best], wrong & table[best]
    needed = irredundant(chosen, lambda _, rest: not within(rest, unwanted))
    cube = dict(meet(*[dict([atom]) for atom in needed]) or {})
    # Let an atom allow another sign if that covers more wanted points and no unwanted one.
    for polynomial, sign in product(list(cube), EACH):
        gained = (cube | {polynomial: sign}).items()
        if (
            cube[polynomial] | sign != ANY
            and within(gained, wanted)
            and not within(gained, unwanted)
        ):
            cube[polynomial] |= sign
    return cube


def _pick_point(points: int, number: int) -> int:
    """One of the points. Successive values of `number` pick from places that are far apart."""
    start = int(number * 0.618 % 1 * points.bit_length())
    rest = points >> start
    return (rest & -rest) << start


def _set_cover(cubes: list[Cube], wanted: int, inside: Callable[[Cube, int], int]) -> list[Cube]:
    """Cubes that have all the points between them: greedily, and then by exchanges."""
    members = [(inside(cube, wanted), _length([cube]) + 0.01, cube) for cube in cubes]

    def completed(chosen: list[int], banned: int | None) -> list[int]:
        left = wanted
        for k in chosen:
            left &= ~members[k][0]
        while left:
            useful = [k for k, member in enumerate(members) if member[0] & left and k != banned]
            if not useful:
                return chosen if banned is None else completed(chosen, None)
            best = max(useful, key=lambda k: (members[k][0] & left).bit_count() / members[k][1])
            chosen, left = [*chosen, best], left & ~members[best][0]
        return irredundant(chosen, is_spare, lambda k: members[k][1])

    def is_spare(k: int, others: list[int]) -> bool:
        own = members[k][0]
        for other in others:
            own &= ~members[other][0]
        return not own

    best = completed([], None)
    for k in list(best):
        trial = completed([other for other in best if other != k], k)
        best = min(best, trial, key=lambda chosen: sum(members[j][1] for j in chosen))
    return [members[k][2] for k in best]


def members_of(algebra: Algebra, formula: TwoLevel) -> list[f.Formula]:
    """The formula as a conjunction, which for a union of several cubes has one member."""
    cubes, is_complement = formula
    if not is_complement:
        parts = [algebra.conjunction(cube) for cube in sorted(cubes, key=len)]
        return algebra.atoms(cubes[0]) if len(cubes) == 1 else [f.disjunction(parts)]
    denials = [{p: ANY ^ signs for p, signs in cube.items()} for cube in cubes]
    units = meet(*[denial for denial in denials if len(denial) == 1])
    if units is None or {} in denials:
        return [f.NEVER]
    clauses = sorted([denial for denial in denials if len(denial) > 1], key=len)
    return [*algebra.atoms(units), *[f.disjunction(algebra.atoms(clause)) for clause in clauses]]
