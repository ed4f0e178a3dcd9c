"""What a result remembers of the call that made it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from time import perf_counter
from typing import TYPE_CHECKING, Any

from symineq._model.answers import Options
from symineq._results.certificate import Certifiable
from symineq._runtime.limits import Limits, current_limits, limited
from symineq._sympy.statement import Statement


@dataclass(frozen=True)
class Call:
    """Enough to run it again, as an unpickled result does for a part that was never worked out."""

    statement: Statement
    options: Options = field(default_factory=Options, compare=False)
    limits: Limits = field(default_factory=current_limits, compare=False)
    stats: dict[str, Any] = field(default_factory=dict, compare=False)
    _start: float = field(default_factory=perf_counter, compare=False)

    def finish(self, **stats: Any) -> None:
        self.stats.update(stats, seconds=perf_counter() - self._start)


class Computed(Certifiable):
    """A result that an engine worked out."""

    _call: Call

    @property
    def _own_limits(self) -> Limits:
        return self._call.limits

    @property
    def stats(self) -> dict[str, Any]:
        """What the run did: its ``"engine"``, its ``"seconds"``, and a projection's counts."""
        return dict(self._call.stats)


if TYPE_CHECKING:
    lazy = property
else:

    def lazy(compute: Callable[[Any], Any]) -> property:
        """A property that is worked out once, when first read, under the limits of its call."""

        @wraps(compute)
        def read(result: Any) -> Any:
            known = vars(result)
            if compute.__name__ not in known:
                with limited(*result._call.limits):
                    known[compute.__name__] = compute(result)
            return known[compute.__name__]

        return property(read)
