"""What a pickle holds of the results and steps of the classical methods."""

from typing import Any

from symineq._lp.classical.dictionary import Problem
from symineq._storage.table import register, register_fields
from symineq.methods._closed_forms import ChebyshevResult, InequalitiesResult
from symineq.methods._descent import DescentResult, DescentStep, _moves
from symineq.methods._gauss import GaussResult, replacements
from symineq.methods._nonnegative import DictionaryStep, _dictionaries, _tableaux
from symineq.methods._result import Replay, Result, Steps
from symineq.methods._tableaux import TableauStep

_RECORDERS: dict[str, Any] = {
    "gauss": replacements,
    "b_rule": _dictionaries,
    "lexicographic_simplex": _tableaux,
    "goldstein_cheney": _moves,
}


def _run_of(replay: Replay) -> list[Any]:
    name = next(name for name, record in _RECORDERS.items() if record is replay._record)
    return [name, replay._timeout, replay._max_rows, *replay._arguments]


def _replay_of(name: str, timeout: float | None, max_rows: int | None, *arguments: Any) -> Replay:
    replay = Replay(_RECORDERS[name], *arguments)
    replay._timeout, replay._max_rows = timeout, max_rows
    return replay


for _result in (Result, GaussResult, DescentResult, ChebyshevResult, InequalitiesResult):
    register_fields(_result)
for _step in (TableauStep, DictionaryStep, DescentStep):
    register_fields(_step)
register_fields(Problem, "matrix problem")
register("run", Replay, _run_of, _replay_of)
register("Steps", Steps, iter, lambda *steps: Steps(steps), is_public=True)
