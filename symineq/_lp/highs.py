"""HiGHS as a guide: it proposes a basis, and nothing that it computes reaches an answer."""

from collections.abc import Iterable, Mapping
from math import inf
from typing import Any, Literal

import highspy
import numpy as np
from flint import fmpq

from symineq._linalg.rows import ONE, ZERO, Terms
from symineq._lp.exact_basis import BasicSolution
from symineq._lp.highs_thread import run_apart
from symineq._lp.model import Model
from symineq._runtime.limits import checkpoint
from symineq.errors import InternalError

Guess = Literal["optimal", "infeasible", "unbounded", "unknown"]
Nonbasic = dict[int, fmpq]

# HiGHS cannot be interrupted, so it runs in slices and the timeout is checked between them.
_ITERATIONS_A_SLICE = 2000
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_iteration_limit": _ITERATIONS_A_SLICE,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_GUESSES: dict[object, Guess] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "unbounded",
}
_BAD_MODEL = (highspy.HighsModelStatus.kLoadError, highspy.HighsModelStatus.kModelError)
_ERROR = highspy.HighsStatus.kError
_STATE = highspy.HighsBasisStatus
_PRIMAL = 4
_HUGE = 10**19
_HUGE_WHEN_MAGNIFIED = 10**7


class HighsGuide:
    """One model, warm-started from call to call. Each form is scaled to entries near 1."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._variables = [*model.columns, *model.forms]
        self._position = {variable: index for index, variable in enumerate(self._variables)}
        self._sizes = dict.fromkeys(model.columns, 1) | {
            v: _size(f) for v, f in model.forms.items()
        }
        self._changed: set[int] = set()
        self._highs = self._program(self._bounds(model.columns), self._bounds(model.forms))

    def update_bounds(self, variable: int) -> None:
        """Note a change in the model. HiGHS is told later: after Ctrl-C it may be running now."""
        self._changed.add(variable)

    def propose(self, objective: Terms) -> tuple[Guess, Nonbasic]:
        """What HiGHS takes the outcome to be, and the exact values of its nonbasic variables."""
        while self._changed:
            variable = self._changed.pop()
            (lower,), (upper,) = self._bounds([variable])
            if variable < 0:
                _call(self._highs, "changeRowBounds", -1 - variable, lower, upper)
            else:
                _call(self._highs, "changeColBounds", self._position[variable], lower, upper)
        costs, size = np.zeros(len(self._model.columns)), _size(objective)
        for column, value in objective:
            costs[self._position[column]] = -value / size
        guess, basis = self._run(self._highs, costs)
        if guess == "unknown":
            # The dual simplex can wander into bases that are all but singular. The primal one,
            # started afresh, takes another path.
            _call(self._highs, "clearSolver")
            _call(self._highs, "setOptionValue", "simplex_strategy", _PRIMAL)
            guess, basis = self._run(self._highs, costs)
        return guess, self._nonbasic(basis.col_status + basis.row_status if basis.valid else [])

    def values(self, columns: Iterable[int]) -> dict[int, float]:
        """At the basis last proposed."""
        found = self._highs.getSolution().col_value
        return {column: found[self._position[column]] for column in columns}

    def refine(self, nonbasic: Nonbasic, basis: BasicSolution) -> tuple[Guess, Nonbasic]:
        """Propose again, with a rejected basis's errors magnified until floats can see them.

        The program is the same up to a shift and scale of the variables, with the objective
        written in the nonbasic ones. Forms become columns, so that they can have costs.
        """
        sizes, forms = self._sizes, self._model.forms
        primal = max((e / sizes[v] for v, e in basis.primal_excess.items()), default=ONE)
        weights = {variable: weight * sizes[variable] for variable, weight in basis.weights.items()}
        dual = max((abs(weights[v]) for v in basis.dual_excess or weights), default=ONE) or ONE
        zeros = [0.0] * len(forms)
        highs = self._program(self._bounds(self._variables, basis.values, primal), (zeros, zeros))
        start = highspy.HighsBasis()
        start.col_status = [self._state(variable, nonbasic) for variable in self._variables]
        start.row_status = [_STATE.kLower] * len(forms)
        _call(highs, "setBasis", start)
        costs = [_clamped(-weights.get(v, ZERO) / dual, _HUGE_WHEN_MAGNIFIED) for v in sizes]
        guess, found = self._run(highs, np.array(costs))
        states = found.col_status if found.valid else []
        for variable, state in zip(forms, found.row_status if states else [], strict=False):
            if state == _STATE.kBasic:
                states[self._position[variable]] = state
        return guess, self._nonbasic(states)

    def _program(self, columns: tuple[list[float], ...], rows: tuple[list[float], ...]) -> Any:
        highs = _without_rows(*columns)
        has_slacks = len(columns[0]) == len(self._variables)
        starts, values = [], []
        indices: list[int] = []
        for variable, form in self._model.forms.items():
            starts.append(len(indices))
            terms = (*form, (variable, -self._sizes[variable])) if has_slacks else form
            indices += [self._position[column] for column, _ in terms]
            values += [value / self._sizes[variable] for _, value in terms]
        arrays = np.array(starts, np.int32), np.array(indices, np.int32), np.array(values)
        _call(highs, "addRows", len(starts), *rows, len(indices), *arrays)
        return highs

    def _run(self, highs: Any, costs: Any) -> tuple[Guess, Any]:
        _call(highs, "changeColsCost", len(costs), np.arange(len(costs), dtype=np.int32), costs)
        for _ in range(10 + 50 * len(self._variables) // _ITERATIONS_A_SLICE):
            checkpoint()
            if _solve(highs) == _ERROR:
                _rule_out_misuse(highs)
                break
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        return _GUESSES.get(highs.getModelStatus(), "unknown"), highs.getBasis()

    def _nonbasic(self, states: list[Any]) -> Nonbasic:
        nonbasic = {}
        basic, at_upper = int(_STATE.kBasic), int(_STATE.kUpper)
        for variable, state in zip(self._variables, map(int, states), strict=False):
            if state != basic:
                lower, upper = self._model.bounds(variable)
                end = upper if lower is None or (state == at_upper and upper is not None) else lower
                nonbasic[variable] = ZERO if end is None else end
        return nonbasic

    def _state(self, variable: int, nonbasic: Nonbasic) -> Any:
        if variable not in nonbasic:
            return _STATE.kBasic
        lower, upper = self._model.bounds(variable)
        value = nonbasic[variable]
        return (
            _STATE.kLower if value == lower else _STATE.kUpper if value == upper else _STATE.kZero
        )

    def _bounds(
        self, variables: Iterable[int], origin: Mapping[int, fmpq] | None = None, unit: fmpq = ONE
    ) -> tuple[list[float], list[float]]:
        sides: tuple[list[float], list[float]] = [], []
        for variable in variables:
            shift, scale = origin[variable] if origin else ZERO, unit * self._sizes[variable]
            for side, bound, none in zip(
                sides, self._model.bounds(variable), (-inf, inf), strict=True
            ):
                limit = _HUGE_WHEN_MAGNIFIED if origin else _HUGE
                side.append(none if bound is None else _clamped((bound - shift) / scale, limit))
        return sides


def _without_rows(lower: list[float], upper: list[float]) -> Any:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        _call(highs, "setOptionValue", option, value)
    _call(highs, "addVars", len(lower), lower, upper)
    return highs


def _solve(highs: Any) -> Any:
    if (status := run_apart(highs)) is not None:
        return status
    # We have to share the caller's scheduler, and 0 accepts one of any size.
    _call(highs, "setOptionValue", "threads", 0)
    return highs.run()


def _rule_out_misuse(failed: Any) -> None:
    """Raise unless a run failed for numerical reasons, which exact pivots then make up for.

    HiGHS may leave the status unset in either case, but misuse fails on a trivial model too.
    """
    status = failed.getModelStatus()
    if status in _BAD_MODEL or _solve(_without_rows([0.0], [1.0])) == _ERROR:
        raise InternalError(f"HiGHS refused to run, with the status {status.name}")


def _call(highs: Any, method: str, *arguments: Any) -> None:
    """Our numbers are scaled into HiGHS's range, so an error is our fault.

    A warning is not: it says that tiny entries were dropped, which the exact check allows for.
    """
    if getattr(highs, method)(*arguments) == _ERROR:
        about = f" for {arguments[0]}" if method == "setOptionValue" else ""
        raise InternalError(f"HiGHS refused {method}{about}")


def _size(terms: Terms) -> int:
    """A power of two midway between the smallest and largest coefficient, within range of all."""
    bits = [abs(value).bit_length() for _, value in terms] or [1]
    return 1 << max(max(bits) - 20, (min(bits) + max(bits)) // 2 - 1)


def _clamped(value: fmpq, limit: int) -> float:
    if abs(value) > limit:
        return float(limit if value > 0 else -limit)
    return int(value.p) / int(value.q)
