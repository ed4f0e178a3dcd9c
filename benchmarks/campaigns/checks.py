"""What the answer of each call must satisfy."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from random import Random
from typing import Any

import sympy as sp

import symineq as si

from .case import Case
from .evaluator import Evaluator, NoValue, Point, as_sympy
from .oracle import Oracle, all_of, is_as_declared
from .points import samples
from .smtlib import GaveUp, Node
from .surds import Number, Surd, Unsupported

# A supremum must be approached within TINY, and an unbounded objective must pass HUGE.
TINY, HUGE = Fraction(1, 10**12), 10**12


class Disagreement(Exception):
    """The answer is wrong."""


def require(is_right: object, complaint: str) -> None:
    if not is_right:
        raise Disagreement(complaint)


class Checker:
    """Checks the result of one case with the method named after its call, and adds to `counts`."""

    def __init__(self, case: Case, random: Random, counts: Counter[str]) -> None:
        self._case, self._random, self._counts = case, random, counts

    def eliminate(self, projection: si.Projection) -> None:
        answer = projection.as_expr()
        cases = projection.cases if self._case.reads_details else None
        self._verify(projection.certificate)

        def compare(at: Oracle, system: Node) -> None:
            feasible = at.satisfiable(system)
            require(at.value(answer) == feasible, f"as_expr() should be {feasible}")
            if cases is not None:
                active = [case for case in cases if at.value(case.condition)]
                require(len(active) <= 1, "the cases overlap")
                inside = any(all(map(at.value, case.constraints)) for case in active)
                require(inside == feasible, f"the cases should give {feasible}")

        self._at_points(compare, projection.assumed, [answer, *[c.condition for c in cases or ()]])

    def solve(self, solution: si.Solution) -> None:
        condition, whole = solution.condition, solution.as_expr()
        cases = [
            (case, {variable: allowed.as_expr() for variable, allowed in case.ranges.items()})
            for case in solution.cases
        ]
        has_witness, witness = self._details(lambda: solution.witness)

        def compare(at: Oracle, system: Node) -> None:
            feasible = at.satisfiable(system)
            require(at.value(condition) == feasible, f"the condition should be {feasible}")
            differs = ("xor", system, at.formula(whole))
            require(not at.satisfiable(differs), "the ranges are not exactly the solutions")
            active = [(case, ranges) for case, ranges in cases if at.value(case.condition)]
            parts = (at.conjunction(ranges.values()) for _, ranges in active if len(active) > 1)
            for pair in itertools.combinations(parts, 2):
                require(not at.satisfiable(*pair), "a solution is in two cases")
            for case, ranges in active:
                self._walk(case.ranges, ranges, at.value.point)
            if feasible and has_witness:
                self._solution(witness, at.value, "the witness")

        self._at_points(compare, solution.assumed, [condition, *[c.condition for c, _ in cases]])

    def maximize(self, optimum: si.Optimum, sign: int = 1) -> None:
        objective = self._case.target
        has_details, details = self._details(lambda: (optimum.point, optimum.pieces))
        point, pieces = details or (None, ())
        attained = sp.S(optimum.attained)
        self._verify(optimum.certificate)

        def compare(at: Oracle, system: Node) -> None:
            guards: list[Node] = []
            gain = ("*", sign, at.term(objective, guards))
            system = all_of([system, *guards])

            def reaches(relation: str, level: Number) -> bool:
                return at.satisfiable(system, (relation, gain, level))

            if not at.value(optimum.condition):
                require(not at.satisfiable(system), "the condition should be True")
                return
            # Each way on from here shows that there is a solution, too.
            require(optimum.status != "infeasible", "the status contradicts the condition")
            value, is_attained = at.value(optimum.value), at.value(attained)
            if has_details:
                found = [at.value(piece.value) for piece in pieces if at.value(piece.region)]
                require(found == [value], f"the pieces give {found}, and the value is {value}")
            if value == sign * math.inf:
                require(reaches(">", HUGE), "the objective is not unbounded")
                require(not is_attained, "an infinite value is said to be attained")
                return
            require(optimum.status == "optimal", f"the status is {optimum.status}")
            require(not isinstance(value, float), "the value is the wrong infinity")
            best = sign * value
            require(not reaches(">", best), f"the value {value} can be bettered")
            require(reaches("=", best) == is_attained, f"attained is {is_attained}, at {value}")
            require(is_attained or reaches(">", best - TINY), f"{value} is not approached")
            if is_attained and has_details:
                reached = self._solution(point, at.value, "the point")
                require(reached(objective) == value, "the point does not attain the value")

        answer = [optimum.condition, attained, *[piece.region for piece in pieces]]
        answer += [] if optimum.value is None else [optimum.value]
        self._at_points(compare, optimum.assumed, answer)

    def minimize(self, optimum: si.Optimum) -> None:
        self.maximize(optimum, sign=-1)

    def check(self, verdict: si.Verdict) -> None:
        self._verify(verdict.certificate)
        with self._comparing({}):
            if verdict.feasible:
                self._solution(verdict.point, Evaluator({}), "the point")
            else:
                self._conflict(verdict.core)

    def prove(self, proof: si.Proof) -> None:
        self._verify(proof.certificate)
        with self._comparing({}):
            if proof.holds:
                self._conflict(proof.used, denied=self._case.target)
            else:
                found = self._solution(proof.counterexample, Evaluator({}), "the counterexample")
                at = Oracle(found.point)
                goal = at.formula(self._case.target)
                require(not at.satisfiable(goal), "the goal holds at the counterexample")

    def _details(self, read: Callable[[], Any]) -> tuple[bool, Any]:
        """Whether a lazy attribute was read, and its value. The rest is checked either way."""
        if not self._case.reads_details:
            return False, None
        try:
            return True, read()
        except si.Undecided:
            self._counts["refusals: undecided: the witness or optimal point only"] += 1
            return False, None

    def _at_points(
        self, compare: Callable[[Oracle, Node], None], assumed: sp.Basic, answer: Iterable[sp.Basic]
    ) -> None:
        """Call `compare` at each point, with an oracle and the constraints as they are there."""
        is_plain = self._case.generic and all(type(p) is sp.Ne for p in sp.And.make_args(assumed))
        require(assumed is sp.true or is_plain, f"it should not assume {assumed}")
        self._counts["answers: with something assumed"] += assumed is not sp.true
        for point, loci in samples(self._case, answer, self._random):
            at = Oracle(point)
            with self._comparing(point):
                if not at.value(assumed):
                    continue
                compare(at, at.conjunction(self._case.constraints))
                self._counts["points: on a locus"] += loci > 0
                self._counts["points: on two loci or more"] += loci > 1
                self._counts["points: irrational"] += Surd in map(type, point.values())
                self._counts["points: compared"] += 1

    @contextmanager
    def _comparing(self, point: Point) -> Iterator[None]:
        """Count what the oracle cannot settle, and add the point to a complaint."""
        try:
            yield
        except GaveUp:
            self._counts["unsettled points: z3 gave up"] += 1
        except Unsupported as cause:
            self._counts[f"unsettled points: {cause}"] += 1
        except (Disagreement, NoValue) as error:
            where = {symbol: as_sympy(value) for symbol, value in point.items()}
            complaint = str(error) or "a term of the answer has no value"
            raise Disagreement(f"{complaint}, at {where}" if where else complaint) from None

    def _solution(self, values: Mapping[Any, Any] | None, at: Evaluator, name: str) -> Evaluator:
        """Require `values`, in terms of the parameters, to satisfy the constraints."""
        needed = self._case.variables or self._case.symbols
        require(values is not None and set(needed) <= set(values), f"{name} is incomplete")
        point = {**at.point, **{symbol: at(sp.S(value)) for symbol, value in values.items()}}
        require(is_as_declared(point), f"{name} breaks a declaration")
        oracle = Oracle(point)
        is_solution = oracle.satisfiable(oracle.conjunction(self._case.constraints))
        require(is_solution, f"{name} is not a solution")
        self._counts["evidence: solutions put back"] += 1
        return oracle.value

    def _conflict(self, labels: Sequence[int | str], denied: sp.Basic | None = None) -> None:
        """Require the labelled constraints to conflict, and each of them to be needed for that.

        Labels that are text name declarations, such as a sign, which a core need not make use of.
        """
        at = Oracle({})
        parts = {k: at.formula(self._case.constraints[k]) for k in labels if isinstance(k, int)}
        denial = True if denied is None else ("not", at.formula(denied))
        require(not at.satisfiable(denial, *parts.values()), f"{labels} do not conflict")
        for spare in parts:
            rest = [part for label, part in parts.items() if label != spare]
            is_needed = at.satisfiable(denial, *rest, as_declared=False)
            require(is_needed, f"{labels} conflict without {spare}")
        self._counts["evidence: cores"] += 1

    def _walk(
        self,
        ranges: Mapping[sp.Symbol, si.Range],
        tests: Mapping[sp.Symbol, sp.Basic],
        point: Point,
    ) -> None:
        """Require that a value from each range, an end if possible, leaves the next nonempty."""
        for variable, allowed in ranges.items():
            at = Evaluator(point)
            lower = max((at(bound.value) for bound in allowed.lower_bounds), default=None)
            upper = min((at(bound.value) for bound in allowed.upper_bounds), default=None)
            ends = [end for end in (lower, upper) if end is not None] or [0]
            tries = [*self._random.sample(ends, len(ends)), (ends[0] + ends[-1]) * Fraction(1, 2)]
            points = ({**point, variable: v} for v in [*tries, ends[0] + 1, ends[0] - 1])
            found = next((p for p in points if Evaluator(p)(tests[variable])), None)
            require(found or allowed.conditions, f"the range of {variable} is empty after {point}")
            if found is None or not is_as_declared(found):
                return
            point = found

    def _verify(self, certificate: si.Certificate | None) -> None:
        if certificate is not None:
            require(si.verify(certificate), "the certificate does not verify")
            self._counts["evidence: certificates"] += 1
