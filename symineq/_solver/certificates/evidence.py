"""The core, certificate and written argument behind a verdict."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from symineq._linalg.rows import ZERO, Rational, Relation, whole_numbers
from symineq._lp.feasibility import find_point
from symineq._lp.program import Multipliers
from symineq._model.encoding import Encoding
from symineq._results.certificate import Certificate, certify, multipliers_json
from symineq._results.system import System
from symineq._results.wording import constraint_text, label_text
from symineq._runtime.limits import limited
from symineq._sympy.constraints import Label
from symineq._sympy.numbers import to_text
from symineq.checker import verify

if TYPE_CHECKING:
    from symineq._smt.lra import Lemma
    from symineq._solver.decide import Decision

_MOST_LEMMAS_SHOWN = 40


class Summand(NamedTuple):
    name: str
    weight: Rational
    bound: Rational
    relation: Relation


class Evidence(NamedTuple):
    """All of it at once. `summands` add up to a contradiction."""

    core: tuple[Label, ...] | None
    certificate: Certificate | None
    summands: Sequence[Summand] = ()

    def argument(self) -> list[str]:
        return [f"  {_contradiction(self.summands)}"]


def refuted(encoding: Encoding, conflict: Multipliers) -> Evidence:
    """For rows that conflict: an irreducible core and its checked certificate."""
    conflict = _irreducible(encoding, conflict)
    owners = sorted({encoding.owners[index] for index in conflict})
    certificate = refutation(encoding, conflict)
    verify(certificate)
    summands = [
        Summand(label_text(encoding.labels[index]), weight, *encoding.parts[index][1:])
        for index, weight in encoding.as_written(conflict).items()
    ]
    return Evidence(tuple(encoding.entries[owner].label for owner in owners), certificate, summands)


def refutation(encoding: Encoding, conflict: Multipliers) -> Certificate:
    weights = encoding.as_written(conflict)
    _, scale = whole_numbers(weights.values())
    whole = {index: weight * scale for index, weight in weights.items()}
    return certify("infeasible", encoding, multipliers=multipliers_json(whole))


def _irreducible(encoding: Encoding, conflict: Multipliers) -> Multipliers:
    """The rows of a conflict are irreducible, but a label with several rows may have spare ones."""
    owners = {encoding.owners[index] for index in conflict}
    if all(len(encoding.entries[owner].parts) == 1 for owner in owners):
        return conflict
    for owner in sorted(owners):
        others = {encoding.owners[index] for index in conflict} - {owner}
        indices = [index for index, other in enumerate(encoding.owners) if other in others]
        point, smaller = find_point([encoding.rows[index] for index in indices])
        if point is None:
            conflict = {indices[position]: weight for position, weight in smaller.items()}
    return conflict


class SearchEvidence:
    """What a Boolean search can show. Each part costs more searching, so it waits to be asked."""

    def __init__(self, system: System, decision: "Decision", is_feasible: bool) -> None:
        self._system = system
        self._is_feasible = is_feasible
        self.__dict__["_decision"] = decision

    def __getstate__(self) -> dict[str, Any]:
        return {"_system": self._system, "_is_feasible": self._is_feasible}

    @cached_property
    def _decision(self) -> "Decision":
        from symineq._solver.decide import Decision

        decision = Decision(self._system)
        decision.solution()
        return decision

    @cached_property
    def _core(self) -> list[int]:
        with limited():
            return self._decision.core()

    @cached_property
    def _checked(self) -> "tuple[Certificate | None, list[Lemma]]":
        found: tuple[Certificate | None, list[Lemma]] = None, []
        with limited():
            if self._is_feasible:
                found = self._decision.model(), []
            elif self._decision.is_certifiable:
                found = self._decision.refutation(self._core) or found
        if found[0] is not None:
            verify(found[0])
        return found

    @property
    def core(self) -> tuple[Label, ...] | None:
        return None if self._is_feasible else tuple(self._system.labels[i] for i in self._core)

    @property
    def certificate(self) -> Certificate | None:
        return self._checked[0]

    def argument(self) -> list[str]:
        certificate, lemmas = self._checked
        if certificate is None:
            return ["  no case is left, by exact elimination and search; there is no certificate"]
        lines = [
            f"  {_contradiction(self._summands(lemma))}" for lemma in lemmas[:_MOST_LEMMAS_SHOWN]
        ]
        if len(lemmas) > _MOST_LEMMAS_SHOWN:
            lines.append(f"  ... and {len(lemmas) - _MOST_LEMMAS_SHOWN} more, in the certificate")
        if not lines:
            return ["  the statements contradict each other by logic alone"]
        return [*lines, "and in every case the terms of one of these sums all hold."]

    def _summands(self, lemma: "Lemma") -> list[Summand]:
        circuit, raising = self._decision.lowering.circuit, self._decision.raising
        hypotheses = self._decision.hypotheses(self._core)
        summands = []
        for literal, weight in sorted(lemma.items(), key=lambda item: abs(item[0])):
            row = circuit.row(literal)
            shown = raising.shown(row)
            name = f"({constraint_text(raising.relational(row))})"
            if literal in hypotheses and hypotheses[literal][1].terms.keys() == shown.terms.keys():
                name, shown = label_text(hypotheses[literal][0]), hypotheses[literal][1]
            summands.append(
                Summand(name, abs(weight) / raising.form_scale(literal, shown), *shown[1:])
            )
        return summands


def _contradiction(summands: Sequence[Summand]) -> str:
    """As in ``2 × h1 + h3 gives 0 < 0``."""
    weights, _ = whole_numbers(summand.weight for summand in summands)
    text, bound = "", ZERO
    for weight, summand in zip(weights, summands, strict=True):
        text += (" - " if weight < 0 else " + ") if text else "-" * (weight < 0)
        text += ("" if abs(weight) == 1 else f"{to_text(abs(weight))} × ") + summand.name
        bound += weight * summand.bound
    relations = {summand.relation for summand in summands}
    relation = "<" if "<" in relations else "<=" if "<=" in relations else "="
    return f"{text} gives 0 {relation} {to_text(bound)}"
