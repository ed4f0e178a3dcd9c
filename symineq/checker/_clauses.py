"""Clauses, and what follows from them by unit propagation. The literal -k negates k."""

from collections import defaultdict
from collections.abc import Callable, Iterable


class Clauses:
    """Each clause is watched at its first two literals, and is looked at when one turns false."""

    def __init__(
        self, clauses: Iterable[Iterable[int]], spend: Callable[[int], None] = lambda _: None
    ) -> None:
        self._watching: dict[int, list[list[int]]] = defaultdict(list)
        self._true: set[int] = set()
        self._is_refuted = False
        self._spend = spend
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Iterable[int]) -> None:
        left = [literal for literal in dict.fromkeys(clause) if -literal not in self._true]
        if len(left) > 1:
            self._watching[left[0]].append(left)
            self._watching[left[1]].append(left)
        elif not left or self._conflicts(left, []):
            self._is_refuted = True

    def imply(self, clause: Iterable[int]) -> bool:
        """Whether making all its literals false leads to a conflict."""
        supposed: list[int] = []
        follows = self._is_refuted or self._conflicts([-literal for literal in clause], supposed)
        self._true.difference_update(supposed)
        return follows

    def _conflicts(self, pending: list[int], made_true: list[int]) -> bool:
        """Make the literals true, and all that clauses with one literal left then force."""
        true = self._true
        while pending:
            literal = pending.pop()
            if -literal in true:
                return True
            if literal in true:
                continue
            true.add(literal)
            made_true.append(literal)
            for clause in self._watching.pop(-literal, ()):
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], clause[0]
                spare = next((k for k in range(2, len(clause)) if -clause[k] not in true), None)
                self._spend(spare or len(clause))
                if spare is None:
                    pending.append(clause[0])
                else:
                    clause[1], clause[spare] = clause[spare], clause[1]
                self._watching[clause[1]].append(clause)
        return False
