"""Which clauses a step of unit propagation rests on, and in what order."""

from collections import defaultdict, deque
from collections.abc import Sequence

from symineq._linalg.graphs import postorder
from symineq._runtime.limits import checkpoint


class Propagation:
    def __init__(self, clauses: Sequence[Sequence[int]]) -> None:
        self._clauses = clauses
        self._short = [index for index, clause in enumerate(clauses) if len(set(clause)) < 2]
        self._containing: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in set(clause):
                self._containing[literal].append(index)

    def chain(self, goal: int) -> list[tuple[int, int]]:
        """From the denial of clause `goal`: each literal forced, with the earlier clause that does.

        The last has 0 for its literal, and is the conflict.
        """
        checkpoint()
        reasons = dict.fromkeys([-literal for literal in self._clauses[goal]], -1)
        pending = deque([*[k for true in reasons for k in self._containing[-true]], *self._short])
        while 0 not in reasons:
            if (index := pending.popleft()) < goal:
                left = {literal for literal in self._clauses[index] if -literal not in reasons}
                if len(left) < 2 and (forced := next(iter(left), 0)) not in reasons:
                    reasons[forced] = index
                    pending += self._containing[-forced]

        def below(literal: int) -> list[int]:
            clause = self._clauses[reasons[literal]]
            return [-k for k in clause if k != literal and reasons[-k] >= 0]

        return [(literal, reasons[literal]) for literal in postorder([0], below)]
