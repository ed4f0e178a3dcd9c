"""The theorem, and its proof from the steps of a certificate that the checker has passed.

A clause is a hypothesis which says that its literals are not all false. Unit propagation is then
function application, and leaves Coq nothing to search for.
"""

from collections.abc import Sequence
from typing import Any

from symineq._formats.coq import lemmas
from symineq._formats.coq.prelude import prelude_for
from symineq._formats.coq.propagation import Propagation
from symineq._formats.coq.syntax import DEFINED, Syntax, comment, identifiers
from symineq._linalg.graphs import postorder
from symineq._runtime.limits import checkpoint
from symineq._sympy.claims import nodes_under, written_lengths
from symineq.checker._nodes import Nodes
from symineq.checker._theorems import read_nodes
from symineq.errors import LimitExceeded

MOST_STEPS = 2000
MOST_PARTS = 10_000
_ANY_VALUE = {"real": "0", "integer": "0%Z", "boolean": "True"}


def coq_text(document: dict[str, Any]) -> str:
    nodes, steps = read_nodes(document, checkpoint), document["steps"]
    stated = {abs(k) for step in steps for k in _clause(nodes, step)} | {abs(document["claim"])}
    if any(step.get("by") in ("multipliers", "generators") for step in steps):
        excess = "its proof eliminates many variables at once"
    elif len(steps) > MOST_STEPS:
        excess = f"it has {len(steps)} steps, and {MOST_STEPS} are allowed"
    elif max(written_lengths(nodes, stated)) > MOST_PARTS:
        excess = f"a formula has over {MOST_PARTS} parts"
    else:
        return _Proof(nodes, document["claim"], steps).text()
    raise LimitExceeded(f"the certificate is too large for Coq: {excess}")


class _Proof:
    """Clause k is the hypothesis ``C'k``, and node k is abbreviated as ``N'k``."""

    def __init__(self, nodes: Nodes, claim: int, steps: Sequence[dict[str, Any]]) -> None:
        self._nodes, self._claim, self._names = nodes, claim, identifiers(nodes)
        self._full = Syntax(nodes, self._names.get)
        self._short = Syntax(nodes, self._abbreviation)
        self._clauses: list[list[int]] = [[-claim]]
        for number in range(1, len(nodes.nodes)):
            self._clauses += [[-k, *rest] for k in (number, -number) for rest in nodes.meaning(k)]
        self._steps = dict(enumerate([*steps, {"resolve": []}], len(self._clauses)))
        self._clauses += [_clause(nodes, step) for step in self._steps.values()]
        symbols = [k for k in nodes_under(nodes, claim) if k in self._names]
        self._free = sorted(k for k in symbols if nodes.free[k] & nodes.free[abs(claim)])
        self._known = set(self._free)
        self._lemmas: list[str] = []
        self._lines: list[str] = []

    def text(self) -> str:
        nodes, claim, propagation = self._nodes, self._claim, Propagation(self._clauses)
        chains: dict[int, list[tuple[int, int]]] = {}

        def reasons(index: int) -> list[int]:
            clause = self._clauses[index]
            if "resolve" in self._steps.get(index, ()) and not {*clause} & {-k for k in clause}:
                chains[index] = propagation.chain(index)
            return [reason for _, reason in chains.get(index, ())]

        needed = postorder([len(self._clauses) - 1], reasons)
        first = [index for index, step in self._steps.items() if self._is_introduction(step)]
        for index in [*first, *sorted(set(needed).difference(first))]:
            checkpoint()
            self._add(index, chains.get(index))
        binders = f"forall {self._full.binders(self._free)},\n  " if self._free else ""
        opening = [f"intros {self._listed(self._free, ' ')}"] if self._free else []
        opening.append("apply NNPP; intro D'" if claim > 0 else "intro D'")
        shown = [k for k in nodes_under(nodes, claim) if k in self._names]
        given = {self._names[k]: nodes.nodes[k].data[1] for k in shown}
        body = "\n".join(
            [
                *self._lemmas,
                *[comment(f"{new} stands for {old}") for new, old in given.items() if new != old],
                f"Theorem claim : {binders}{self._full.holds(claim)}.",
                "Proof.",
                *[f"  {line}." for line in [*opening, *self._lines, f"exact C'{needed[-1]}"]],
                "Qed.\n",
            ]
        )
        note = comment("Written by symineq. The theorem is at the end, after its lemmas.")
        return "\n".join([note, prelude_for("".join(self._lemmas)), body])

    def _add(self, index: int, chain: list[tuple[int, int]] | None) -> None:
        nodes, clause, step = self._nodes, self._clauses[index], self._steps.get(index, {})
        if "let" in step:
            (symbol,) = nodes.symbols(step["let"], "")
            proof = self._applied(index, lemmas.let_lemma(nodes, step))
            self._known.add(symbol)
            self._lines.append(f"destruct ({proof}) as [{self._names[symbol]} C'{index}]")
            return
        if "open" in step:
            self._open(index, nodes.symbols(step["at"], ""))
            return
        if index == 0:
            proof = "fun H' => " + _clash("H'", self._claim, "D'")
        elif "resolve" in step:
            proof = self._resolved(clause, chain)
        elif "sum" in step:
            proof = self._applied(index, lemmas.sum_lemma(nodes, clause, step["sum"]))
        elif "axiom" in step:
            proof = self._applied(index, lemmas.axiom_lemma(nodes, tuple(clause), step["of"]))
        else:
            proof = self._applied(index, lemmas.meaning_lemma(nodes, clause))
        self._lines.append(f"assert (C'{index} : {self._short.refuted(clause)}) by exact ({proof})")

    def _applied(self, index: int, lemma: lemmas.Lemma) -> str:
        self._lemmas.append(lemma.text(self._nodes, name := f"step'{index}"))
        arguments = [
            self._abbreviation(k) or f"({self._short.definition(k)})" for k in lemma.variables
        ]
        return " ".join([name, *arguments]) + lemma.more

    def _resolved(self, clause: Sequence[int], chain: list[tuple[int, int]] | None) -> str:
        """``t'k`` proves node k, and ``f'k`` its negation."""

        def name(literal: int) -> str:
            return f"t'{literal}" if literal > 0 else f"f'{-literal}"

        text = f"fun {' '.join(name(-k) for k in clause)} => " if clause else ""
        if chain is None:
            return text + "f'{0} t'{0}".format(next(k for k in clause if k > 0 and -k in clause))
        for literal, reason in chain:
            applied = " ".join([f"C'{reason}", *[name(-k) for k in self._clauses[reason]]])
            if literal:
                applied = f"fun {name(-literal)} => {applied}"
                applied = f"NNPP _ ({applied})" if literal > 0 else applied
            text += f"\n    let {name(literal)} := {applied} in " if literal else applied
        return text

    def _open(self, index: int, symbols: Sequence[int]) -> None:
        literal, instance = -self._clauses[index][0], self._clauses[index][1]
        others = [f"w'{k}" for k in range(len(symbols))]

        def given(values: Sequence[str]) -> str:
            return f"exists {', '.join(values)}; " if values else ""

        if not self._is_introduction(self._steps[index]):
            at = [self._abbreviation(symbol) or "" for symbol in symbols]
            clash = _clash(f"(H' {' '.join(at)})", instance, "K'")
            proof = f"exact ({clash})" if literal > 0 else f"apply H'; {given(at)}exact K'"
            claim = self._short.refuted(self._clauses[index])
            self._lines.append(f"assert (C'{index} : {claim}) by (intros H' K'; {proof})")
            return
        if literal > 0:
            pattern = " & ".join(others)
            found = f"destruct H' as ({pattern} & B')" if others else "pose proof H' as B'"
        else:
            found = f"apply H'; {''.join(f'intro {name}; ' for name in others)}"
            found += "apply NNPP; intro B'" if instance < 0 else "intro B'"
        some = [_ANY_VALUE[self._nodes.sort(symbol)] for symbol in symbols]
        binders = f"exists {self._full.binders(symbols)}, " if symbols else ""
        claim = f"{self._short.holds(literal)} -> ({self._full.holds(-instance)}) -> False"
        clash = _clash("B'", instance, "K'")
        self._lines.append(
            f"assert (C'{index} : {binders}{claim}) by\n"
            f"    (apply NNPP; intro N'; apply N'; {given(some)}intros H' _; {found};\n"
            f"     apply N'; {given(others)}intros _ K'; exact ({clash}))"
        )
        self._known.update(symbols)
        if symbols:
            self._lines.append(
                f"destruct C'{index} as ({self._listed(symbols, ' & ')} & C'{index})"
            )

    def _is_introduction(self, step: dict[str, Any]) -> bool:
        if "open" not in step:
            return "let" in step
        return (self._nodes.nodes[abs(step["open"])].kind == "exists") == (step["open"] > 0)

    def _listed(self, symbols: Sequence[int], joint: str) -> str:
        return joint.join(self._names[symbol] for symbol in symbols)

    def _abbreviation(self, number: int) -> str | None:
        """It is brought into the proof's context when first used. Sums and products get none."""
        nodes = self._nodes
        kind = nodes.nodes[number].kind
        if number in nodes.values and kind not in ("symbol", *DEFINED):
            return None
        name = self._names.get(number, f"N'{number}")
        if number not in self._known:
            if kind == "symbol":
                value = _ANY_VALUE[nodes.sort(number)]
            elif kind in ("exists", "forall"):
                for symbol in self._names:
                    if nodes.free[symbol] & nodes.free[number]:
                        self._abbreviation(symbol)
                value = self._full.definition(number)
            else:
                value = self._short.definition(number)
            self._known.add(number)
            self._lines.append(f"pose ({name} := {value})")
        return name


def _clause(nodes: Nodes, step: dict[str, Any]) -> list[int]:
    if "let" in step:
        return [-step["if"], step["then"]]
    if "open" in step:
        instance = nodes.instance(abs(step["open"]), nodes.symbols(step["at"], ""), "")
        return [-step["open"], instance if step["open"] > 0 else -instance]
    if "sum" in step:
        return [*{-k: None for _, *factors in step["sum"] for k in factors if isinstance(k, int)}]
    return list(step["axiom" if "axiom" in step else "resolve"])


def _clash(proof: str, literal: int, denial: str) -> str:
    """The contradiction between a proof of the literal and one of its opposite."""
    return f"{denial} {proof}" if literal > 0 else f"{proof} {denial}"
