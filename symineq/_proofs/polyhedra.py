"""Why rows whose variables have numbers for coefficients have a solution all over their projection.

There are three arguments. Fourier's takes one variable at a time, and needs each sum of a lower and
an upper bound. The next takes all at once, and needs the sum for each extreme ray of the cone of
multipliers. The last extends each generator of the projection to a solution.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from symineq._linalg.rows import Row, columns_of, combine
from symineq._polyhedra.derivation import Derivation
from symineq._polyhedra.fourier.rounds import Plan
from symineq._polyhedra.project import project
from symineq._proofs.arguments import Lifts, extreme_sums, let
from symineq._proofs.nodes import Nodes
from symineq._proofs.polynomials import MonomialColumns
from symineq._proofs.premises import Premises, tightest
from symineq._proofs.steps import Lemma, Step, denial, refutation
from symineq._proofs.sums import linear_consequence
from symineq._runtime import tuning
from symineq._runtime.limits import TooManyRows, count_rows, limited, row_limit


def solvable(
    nodes: Nodes, literals: Sequence[int], variables: Sequence[int], rank: tuple[int, ...]
) -> tuple[list[int], Lemma]:
    """The rows of the projection, and the lemma that they give values to the new `variables`."""
    work = _Existence(nodes, literals, variables, rank)
    conditions = [*map(work.literal, work.projection)]
    whole = nodes.all_of(literals)
    return conditions, Lemma((*denial(conditions), whole), lambda: work.proof(conditions, whole))


class _Round(NamedTuple):
    """`rows` give values to `columns`, if the `sums` hold. Those follow from `premises`."""

    columns: Sequence[int]
    rows: Sequence[Row]
    sums: Sequence[Row] = ()
    premises: Sequence[Row] = ()


class _Existence:
    def __init__(
        self, nodes: Nodes, literals: Sequence[int], variables: Sequence[int], rank: tuple[int, ...]
    ) -> None:
        self._nodes, self._rank = nodes, rank
        monomials = {m for literal in literals for m in nodes.comparison(literal).slack if m}
        last = [(variable,) for variable in variables]
        self._columns = MonomialColumns([*sorted(monomials.difference(last)), *last])
        self._given = {k: self._columns.row(nodes.comparison(k)) for k in literals}
        self._literals = {row: literal for literal, row in self._given.items()}
        self._targets = frozenset(self._columns.position[monomial] for monomial in last)
        self.projection = _projected([*self._literals], self._targets)

    def literal(self, row: Row) -> int:
        if row not in self._literals:
            self._literals[row] = self._nodes.atom(*self._columns.comparison(row))
        return self._literals[row]

    def proof(self, conditions: Sequence[int], whole: int) -> Step:
        twins = [(k, [self._literals[row]]) for k, row in self._given.items()]
        lemmas = [each for twin in twins for each in linear_consequence(self._nodes, *twin)]
        return refutation(self._nodes, [*conditions, -whole], [*lemmas, *self._lemmas()])

    def _lemmas(self) -> list[Lemma]:
        """By whichever argument first fits in an allowance that keeps growing."""
        given = list(dict.fromkeys(self._given.values()))
        substitutions, rows, origins = _substituted(given, self._targets)
        allowance = tuning.FIRST_PROOF_ALLOWANCE
        while True:
            rounds = self._one_by_one(rows, min(allowance, row_limit()))
            with suppress(TooManyRows), limited(max_rows=allowance):
                rounds = rounds or self._at_once(rows)
            if rounds is not None:
                lemmas = self._of_rounds([*substitutions, *rounds])
                return lemmas + [k for row, sources in origins for k in self._follows(row, sources)]
            with suppress(TooManyRows):
                with limited(max_rows=allowance):
                    lifts = Lifts(given, self.projection, self._targets)
                return [self._lifted(given, lifts)]
            count_rows(allowance + 1)
            allowance *= 4

    def _one_by_one(self, rows: list[Row], allowance: int) -> list[_Round] | None:
        rounds: list[_Round] = []
        while sides := Counter((c, v > 0) for r in rows for c, v in r.terms if c in self._targets):
            growth = {
                c: sides[c, True] * sides[c, False] - sides[c, True] - sides[c, False]
                for c, _ in sides
            }
            column = min(growth, key=growth.__getitem__)
            own = [row for row in rows if row.coefficient(column)]
            others = [row for row in rows if not row.coefficient(column)]
            bounds = [(side, side.coefficient(column)) for row in own for side in row.halves()]
            lower, upper = ([b for b in bounds if (b[1] > 0) == up] for up in (False, True))
            if (allowance := allowance - len(lower) * len(upper)) < 0:
                return None
            sums = [combine([(low, b), (high, -a)])[0] for low, a in lower for high, b in upper]
            rows = [*others, *dict.fromkeys(row for row in sums if row.terms)]
            if self._targets.isdisjoint(columns_of(rows)):
                last = _Round([column], own, sums, self.projection)
                return [*rounds, last, _Round((), others, others, self.projection)]
            if len(sums) > len(own):
                rows = _projected(rows, frozenset())
                rounds += [_Round([column], own, sums, rows), _Round((), others, others, rows)]
            else:
                rounds.append(_Round([column], own, sums, rows[len(others) :]))
        return [*rounds, _Round((), rows, rows, self.projection)]

    def _at_once(self, rows: list[Row]) -> list[_Round]:
        own = [row for row in rows if not self._targets.isdisjoint(dict(row.terms))]
        others = [row for row in rows if self._targets.isdisjoint(dict(row.terms))]
        columns = sorted(self._targets.intersection(columns_of(own)))
        block = _Round(columns, own, extreme_sums(own, set(columns)), self.projection)
        return [block, _Round((), others, others, self.projection)]

    def _of_rounds(self, rounds: Sequence[_Round]) -> list[Lemma]:
        """The last round's symbols are brought in first. One with no columns only derives rows."""
        lemmas, premises = [], Premises(())
        for number, (columns, rows, sums, known) in enumerate(rounds):
            premises = premises if premises.rows is known else Premises(known)
            if not columns:
                for row in rows:
                    sources = {k for each in premises.multipliers(row.halves()) for k in each}
                    lemmas += self._follows(row, [known[k] for k in sorted(sources)])
                continue
            weights = premises.multipliers([*tightest(sums).values()])
            used = [self.literal(known[k]) for k in sorted({k for each in weights for k in each})]
            listed = [
                [(weight, (self.literal(known[k]),)) for k, weight in each.items()]
                for each in weights
                if len(each) > 1
            ]
            lemmas.append(
                let(
                    self._nodes,
                    [self._columns.monomials[column][0] for column in columns],
                    used,
                    [*map(self.literal, rows)],
                    (*self._rank, -number),
                    by="fourier" if len(columns) == 1 else "multipliers",
                    sums=listed,
                )
            )
        return lemmas

    def _lifted(self, rows: Sequence[Row], lifts: Lifts) -> Lemma:
        monomials = self._columns.monomials
        return let(
            self._nodes,
            [monomials[column][0] for column in lifts.targets],
            [*map(self.literal, self.projection)],
            [*map(self.literal, rows)],
            self._rank,
            by="generators",
            columns=[self._nodes.monomial(monomials[column]) for column in lifts.kept],
            lines=lifts.lines,
            vectors=lifts.vectors(),
        )

    def _follows(self, row: Row, sources: Sequence[Row]) -> list[Lemma]:
        return linear_consequence(self._nodes, self.literal(row), [*map(self.literal, sources)])


def _substituted(
    given: Sequence[Row], targets: frozenset[int]
) -> tuple[list[_Round], list[Row], list[tuple[Row, list[Row]]]]:
    """The rounds that solve equations, the rows left, and what each given row is a sum of."""
    current, rounds = dict(enumerate(given)), []
    sources: dict[int, list[Row]] = {index: [] for index in current}
    pending = [index for index, row in current.items() if row.is_equation]
    while pending:
        count_rows(len(current))
        pending.remove(index := min(pending, key=lambda k: len(current[k].terms)))
        if choices := [term for term in current[index].terms if term[0] in targets]:
            column, pivot = min(choices, key=lambda term: abs(term[1]))
            sources[index].append(equation := current.pop(index))
            rounds.append(_Round([column], [equation]))
            for other, row in current.items():
                if value := row.coefficient(column):
                    weight = -value if pivot > 0 else value
                    current[other] = combine([(row, abs(pivot)), (equation, weight)])[0]
                    sources[other].append(equation)
    for index, row in current.items():
        sources[index] += [row] if row.terms else []
    rows = list(dict.fromkeys(row for row in current.values() if row.terms))
    return rounds, rows, [(given[index], sources[index]) for index in sources]


def _projected(rows: Sequence[Row], targets: frozenset[int]) -> list[Row]:
    derivation = Derivation(rows)
    return [node.row for node in project(derivation, derivation.inputs, Plan(targets))]
