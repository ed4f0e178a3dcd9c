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
        rewritten = self._rewritten(projection) if self._case.is_rewritten else None

        def compare(at: Oracle, system: Node) -> None:
            feasible = at.satisfiable(system)
            require(at.value(answer) == feasible, f"as_expr() should be {feasible}")
            require(at.value(sp.And(*projection.constraints)) == feasible, "the constraints differ")
            if rewritten is not None:
                rewritten(at, feasible)
            if cases is not None:
                active = [case for case in cases if at.value(case.condition)]
                require(len(active) <= 1, "the cases overlap")
                inside = any(all(map(at.value, case.constraints)) for case in active)
                require(inside == feasible, f"the cases should give {feasible}")

        self._at_points(compare, projection.assumed, [answer, *[c.condition for c in cases or ()]])

    def _rewritten(self, projection: si.Projection) -> Callable[[Oracle, bool], None]:
        """A point is in the closure if the input has a solution within TINY of it."""
        case, random = self._case, self._random
        left = random.sample(case.parameters, random.randint(0, len(case.parameters)))
        arranged = projection.arrange(left, absolute=random.random() < 0.5)
        self._counts["answers: folded"] += any(row.has(sp.Abs) for row in arranged)
        closure = None
        try:
            closure = projection.closure()
        except si.Undecided:
            self._counts["refusals: undecided: the closure only"] += 1

        def compare(at: Oracle, feasible: bool) -> None:
            require(all(map(at.value, arranged)) == feasible, f"{arranged} should be {feasible}")
            if closure is not None and not case.generic:
                free = Oracle({})
                near = [
                    (kind, free.term(symbol, []), value + side * TINY)
                    for symbol, value in at.value.point.items()
                    for kind, side in (("<", 1), (">", -1))
                ]
                is_limit = feasible or free.satisfiable(
                    free.conjunction([*case.constraints, *case.assume]), *near
                )
                require(all(map(at.value, closure)) == is_limit, f"{closure} should be {is_limit}")
                self._counts["points: added by a closure"] += is_limit and not feasible

        return compare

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
        def listed(value: Any) -> list[Any]:
            return list(value) if isinstance(value, tuple | sp.Tuple) else [value]

        objectives = listed(self._case.target)
        has_details, details = self._details(lambda: (optimum.point, optimum.pieces))
        point, pieces = details or (None, ())
        attained = sp.S(optimum.attained)
        self._verify(optimum.certificate)

        def compare(at: Oracle, system: Node) -> None:
            guards: list[Node] = []
            gains = [("*", sign, at.term(objective, guards)) for objective in objectives]
            system = all_of([system, *guards])
            if not at.value(optimum.condition):
                require(not at.satisfiable(system), "the condition should be True")
                return
            require(optimum.status != "infeasible", "the status contradicts the condition")
            values = list(map(at.value, listed(optimum.value)))
            if has_details:
                found = [list(map(at.value, listed(p.value))) for p in pieces if at.value(p.region)]
                require(found == [values], f"the pieces give {found}, and the value is {values}")
            is_attained = True
            for gain, value in zip(gains, values, strict=True):
                if not is_attained:
                    require(
                        value == -sign * math.inf, f"{value} follows a value that is not attained"
                    )
                    continue
                is_attained = self._supremum(at, system, gain, sign * value)
                system = all_of([system, ("=", gain, sign * value)]) if is_attained else system
            is_finite = sign * math.inf not in values
            require(
                optimum.status == "optimal" or not is_finite or len(values) > 1,
                f"the status is {optimum.status}",
            )
            require(
                at.value(attained) == is_attained, f"attained should be {is_attained}, at {values}"
            )
            if is_attained and has_details:
                reached = self._solution(point, at.value, "the point")
                require(
                    list(map(reached, objectives)) == values, "the point does not attain the value"
                )

        answer = [optimum.condition, attained, *[piece.region for piece in pieces]]
        answer += [] if optimum.value is None else listed(optimum.value)
        self._at_points(compare, optimum.assumed, answer)
        if has_details and self._random.random() < 0.2:
            self._counts["evidence: explanations with a sum"] += "Given" in optimum.explain()

    def _supremum(self, at: Oracle, system: Node, gain: Node, best: "Number | float") -> bool:
        """Require `best` to be the supremum, and return whether it is attained."""
        if best == math.inf:
            require(at.satisfiable(system, (">", gain, HUGE)), "the objective is not unbounded")
            return False
        require(not isinstance(best, float), "the value is the wrong infinity")
        require(not at.satisfiable(system, (">", gain, best)), f"the gain {best} can be bettered")
        if at.satisfiable(system, ("=", gain, best)):
            return True
        require(at.satisfiable(system, (">", gain, best - TINY)), f"{best} is not approached")
        return False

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
