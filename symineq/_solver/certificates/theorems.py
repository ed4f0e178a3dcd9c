"""The claim of a whole answer, with a proof that the checker has passed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from symineq._model import formulas as f
from symineq._model.constraints import Label, LabelledConstraint
from symineq._model.query import Query, sign_row
from symineq._model.terms import Indeterminate
from symineq._proofs.documents import Document, Writer
from symineq._proofs.nodes import Nodes
from symineq._proofs.prover import Counterexample, Guides, Prover
from symineq._proofs.reading import Reader
from symineq._proofs.signs import Unproved
from symineq._proofs.steps import Lemma, Step, proved, refutation
from symineq._proofs.sums import linear_consequence
from symineq._proofs.version1 import claim_of_version_1
from symineq._runtime.limits import checkpoint, report
from symineq._solver.certificates.constants import facts_about_constants
from symineq._solver.project import simplified
from symineq._sympy.claims import boolean_of_claim
from symineq.checker import _check
from symineq.checker._polynomials import OverBudget
from symineq.checker._theorems import read_nodes
from symineq.errors import CertificateError, InternalError, LimitExceeded, Undecided

Members = list[tuple[Label, int]]
"""Literals, each with the label of the constraint that it is a part of."""


class Claim:
    """Builds one claim about the query, under its assumptions.

    `optional` hypotheses, and the facts about constants and functions, are stated only if used.
    """

    def __init__(self, query: Query, optional: Iterable[LabelledConstraint] = ()) -> None:
        self._query = query
        self.reader = Reader(lambda formula: simplified([formula], query.assumptions))
        self.nodes = self.reader.nodes
        nodes = query.logical_nodes()
        truths = {node.symbol for node in nodes if isinstance(node, f.Proposition)}
        for symbol in (*query.parameters, *query.variables):
            self.reader.symbol(symbol, symbol in truths, symbol.name)
        self._stated, self._optional = self.members(query.assumptions), self.members(optional)

    def members(self, constraints: Iterable[LabelledConstraint]) -> Members:
        found: Members = []
        for each in constraints:
            checkpoint()
            found += [(label, self.reader.row(row)) for label, row in each.labelled_rows()]
            found += [(each.label, self.reader.literal(other)) for other in each.others()]
        return found

    def whole(self, constraints: Iterable[LabelledConstraint], *more: int) -> int:
        """Their conjunction, with more literals."""
        return self.nodes.all_of([*[literal for _, literal in self.members(constraints)], *more])

    def assume(self, label: Label, formula: f.Formula) -> None:
        self._stated += [(label, self.reader.literal(part)) for part in f.conjuncts(formula)]

    def theorem(self, goal: int) -> Document:
        _, claim, last = self._proved(goal, [])
        return _checked(Writer(self.nodes, [claim], last).document("theorem", claim))

    def projection(
        self, answer: Sequence[LabelledConstraint], sources: Mapping[Label, Iterable[Label]]
    ) -> Document:
        """`sources` has, for some rows of the answer, rows that are believed to add up to them."""
        nodes, conclusions = self.nodes, self.members(answer)
        given, variables = self.members(self._query.constraints), self._query.variables
        sides = [nodes.all_of(k for _, k in side) for side in (given, conclusions)]
        solvable = self.reader.quantified("exists", variables, sides[0])
        rows, hints = dict([*given, *self._stated]), []
        for label, literal in conclusions:
            premises = [*{rows.get(source, 0): None for source in sources.get(label, ())}]
            if premises and all(map(nodes.is_comparison, [literal, *premises])):
                hints += linear_consequence(nodes, literal, premises)
        hypotheses, claim, last = self._proved(nodes.add("iff", [solvable, sides[1]]), hints)
        writer = Writer(nodes, [claim], last)

        def entry(literal: int) -> Document:
            is_row = literal > 0 and nodes[literal].kind == "row"
            return writer.entry(literal) if is_row else {"formula": writer.literal(literal)}

        def labelled(members: Members) -> list[Document]:
            return [{"label": k if type(k) is int else str(k)} | entry(v) for k, v in members]

        document = writer.document(
            "projection",
            claim,
            hypotheses=labelled(hypotheses),
            constraints=labelled(given),
            eliminated=writer.names(nodes[solvable].data),
            conclusions=[entry(literal) for _, literal in conclusions],
        )
        return _checked(document)

    def _proved(self, goal: int, hints: Sequence[Lemma]) -> tuple[Members, int, Step]:
        """The hypotheses that are stated, the claim, and the last step of its proof."""
        nodes = self.nodes
        facts = [*self._optional, *self._evident_facts()]
        try:
            step = self._attempt(goal, facts, hints)
        except Counterexample as doubt:
            # What is known of functions multiplies the cases, so it waits until it is needed.
            more = [
                (label, nodes.add("implies", [self.reader.literal(premise), self.reader.row(row)]))
                for label, premise, row, _ in self._query.function_facts()
            ]
            facts = [*self._optional, *self._evident_facts(), *more]
            try:
                if not more:
                    raise doubt
                step = self._attempt(goal, facts, hints)
            except Counterexample as last:
                raise self._failure(last) from None
        stated = {literal for _, literal in self._stated}
        used = {k: label for label, k in facts if -k in step.clause and k not in stated}
        hypotheses = [*self._stated, *[(label, literal) for literal, label in used.items()]]
        claim = nodes.add("implies", [nodes.all_of(literal for _, literal in hypotheses), goal])
        return hypotheses, claim, refutation(nodes, [-claim], [proved(step)])

    def _attempt(self, goal: int, facts: Members, hints: Sequence[Lemma]) -> Step:
        hypotheses = [literal for _, literal in (*self._stated, *facts)]
        return _proof(
            self.nodes, hypotheses, goal, frozenset(self._constants), self.reader.guides, hints
        )

    def _evident_facts(self) -> Iterator[tuple[Label, int]]:
        """The known signs of functions, and the bounds and equations of the constants."""
        for leaf in list(self.reader.leaves.values()):
            if leaf.sign:
                yield f"{leaf} is {leaf.sign}", self.reader.row(sign_row(leaf, leaf.sign))
        for row in facts_about_constants(list(self._constants.values())):
            yield "the constants", self.reader.row(row)

    @property
    def _constants(self) -> dict[int, Indeterminate]:
        return {number: leaf for number, leaf in self.reader.leaves.items() if leaf.constant}

    def _failure(self, doubt: Counterexample) -> Exception:
        leaves = self.reader.leaves
        if unknown := [str(leaf) for leaf in leaves.values() if leaf.role != "symbol"]:
            return Undecided(
                f"the answer depends on properties of {', '.join(unknown)} that a certificate "
                "cannot state"
            )
        parameters = set(self._query.parameters)
        values = [
            f"{leaves[k]} = {v}" for k, v in doubt.values.items() if leaves.get(k) in parameters
        ]
        return InternalError("the answer is wrong" + (f" at {', '.join(values)}" if values else ""))


def as_version_2(document: Document, with_proof: bool) -> Document:
    """The claim of a certificate that has been checked, perhaps proved anew in version 2."""
    if document["version"] == 2:
        return document
    nodes, claim = claim_of_version_1(document)
    if not with_proof:
        return Writer(nodes, [claim]).document("theorem", claim)
    last = _proof(nodes, [], claim, frozenset(), {}, [])
    return _checked(Writer(nodes, [claim], last).document("theorem", claim))


def _proof(
    nodes: Nodes,
    hypotheses: Sequence[int],
    goal: int,
    constants: frozenset[int],
    guides: Guides,
    hints: Sequence[Lemma],
) -> Step:
    free = frozenset().union(*[nodes.free[abs(literal)] for literal in (*hypotheses, goal)])
    try:
        return Prover(nodes, hypotheses, free, constants, guides).refute([-goal], hints)
    except Unproved as gap:
        conflict = nodes.all_of(gap.literals)
        document = Writer(nodes, [conflict]).document("theorem", conflict)
        fact = boolean_of_claim(read_nodes(document, checkpoint), document["claim"])
        raise Undecided(f"no proof was found that {fact} has no real solution") from None


def _checked(document: Document) -> Document:
    report("checking the certificate", 0, 1, len(document["steps"]))
    try:
        _check(document, checkpoint)
    except OverBudget as error:
        raise LimitExceeded(str(error)) from None
    except CertificateError as error:
        raise InternalError(f"a certificate failed its own check: {error}") from error
    return document
