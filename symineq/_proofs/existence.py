"""Conditions under which rows have a solution, found by eliminating at a point where they do.

Each pivot has the sign that it has at the point, and that sign joins the rows. So this follows one
branch of a case tree, and the search asks for another branch wherever one is missing.
"""

from collections.abc import Sequence
from itertools import count

from symineq._model.linear import difference
from symineq._parametric.polynomials import MPoly, Polynomial
from symineq._proofs.arguments import let
from symineq._proofs.combining import Combiner, Derived
from symineq._proofs.nodes import Nodes
from symineq._proofs.polyhedra import solvable
from symineq._proofs.polynomials import Poly, divided, terms_in
from symineq._proofs.signs import RealAlgebra, Values
from symineq._proofs.steps import Lemma
from symineq._proofs.sums import implied, linear_consequence
from symineq._proofs.witnesses import integer_witness
from symineq._runtime.limits import count_rows
from symineq.errors import Undecided


class Existence:
    """For rows that are true at `values`.

    Where the `conditions` hold, the `lemmas` give the new variables values that satisfy the rows.
    """

    def __init__(
        self, nodes: Nodes, rows: Sequence[int], variables: Sequence[int], values: Values, rank: int
    ) -> None:
        self._nodes, self._variables, self._values = nodes, list(variables), values
        self._ranks = ((rank, -stage) for stage in count())
        self.lemmas: list[Lemma] = []
        self._rows: dict[int, None] = {}
        self._add(rows)
        while self._occurring():
            count_rows(len(self._rows))
            if any(nodes.sort(variable) == "integer" for variable in self._variables):
                comparisons = [*map(nodes.comparison, self._rows)]
                rule = integer_witness(nodes, comparisons, self._variables, values)
                for variable, value in rule.items():
                    self._set(variable, value)
            elif plain := self._with_numeric_coefficients():
                rows, lemma = solvable(nodes, [*self._rows], plain, next(self._ranks))
                self.lemmas.append(lemma)
                self._rows = dict.fromkeys(rows)
            else:
                self._symbolic_step()
        self.conditions = list(self._rows)

    def _add(self, rows: Sequence[int]) -> None:
        for row in rows:
            if any(self._nodes.comparison(row).slack):
                self._rows[row] = None
            else:
                self.lemmas += linear_consequence(self._nodes, row, [])

    def _occurring(self) -> list[int]:
        present = set().union(*[terms_in(self._nodes.comparison(k).slack) for k in self._rows])
        self._variables = [variable for variable in self._variables if variable in present]
        return self._variables

    def _with_numeric_coefficients(self) -> list[int]:
        slacks = [self._nodes.comparison(row).slack for row in self._rows]
        multiplied = {term for slack in slacks for m in slack if len(m) > 1 for term in m}
        return [variable for variable in self._variables if variable not in multiplied]

    def _set(self, variable: int, value: Poly) -> None:
        nodes = self._nodes
        equation = nodes.atom(difference(value, {(variable,): 1}), "==")
        argument = "value" if nodes.sort(variable) == "integer" else "fourier"
        self.lemmas.append(let(nodes, [variable], [], [equation], next(self._ranks), by=argument))
        for row in [row for row in self._rows if variable in terms_in(nodes.comparison(row).slack)]:
            del self._rows[row]
            slack, relation = nodes.comparison(row)
            quotient, rest = divided(slack, nodes.comparison(equation).slack, (variable,))
            self._add([new := nodes.atom(rest, relation)])
            self.lemmas += implied(nodes, row, [(new,), (equation, nodes.term(quotient))])

    def _symbolic_step(self) -> None:
        nodes = self._nodes
        terms = set().union(*[terms_in(nodes.comparison(row).slack) for row in self._rows])
        combiner = Combiner(algebra := RealAlgebra(nodes, terms), self._values)
        variable, sizes, pivot = self._cheapest(combiner)
        for row in sizes:
            del self._rows[row]
        signs = {row: combiner.sign(sizes[row]) for row in ([pivot] if pivot else sizes)}
        bounds = [row for row, sign in signs.items() if sign.value]
        premises = [literal for row in bounds for literal in signs[row].factors]
        self._add([k for sign in signs.values() for k in sorted(sign.conditions)])
        made: list[Derived] = []
        for row in sizes:
            if pivot and row != pivot:
                made.append(combiner.substituted(row, sizes[row], pivot, sizes[pivot]))
            elif not signs[row].value:
                made.append(combiner.without(row, sizes[row], algebra.mpoly({(variable,): 1})))
            for upper in bounds if not pivot and signs[row].value > 0 else ():
                if signs[upper].value < 0:
                    made.append(combiner.added(row, sizes[row], upper, sizes[upper]))
                    premises.append(made[-1].literal)
        if bounds:
            rank = next(self._ranks)
            self.lemmas.append(let(nodes, [variable], premises, bounds, rank, by="fourier"))
        inside = {algebra.index[each] for each in self._variables}
        strict = [algebra.slack(row) for row in self._rows if nodes.comparison(row).relation == "<"]
        known = {algebra.ring.normal(raw)[1] for raw in strict}
        for literal, conditions in made:
            has_variables = not terms_in(nodes.comparison(literal).slack).isdisjoint(
                self._variables
            )

            def is_spare(factor: Polynomial, has_variables: bool = has_variables) -> bool:
                return factor in known or (has_variables and inside.isdisjoint(factor.variables))

            short = combiner.reduced(literal, is_spare)
            self._add([*sorted(conditions | short.conditions), short.literal])
        self.lemmas += combiner.lemmas

    def _cheapest(self, combiner: Combiner) -> tuple[int, dict[int, MPoly], int]:
        """A variable, its coefficient in each row, and the equation to solve for it, or else 0."""
        algebra, choices = combiner.algebra, []
        for variable in self._variables:
            index = algebra.index[variable]
            degrees = {row: algebra.slack(row).degrees()[index] for row in self._rows}
            if max(degrees.values()) > 1:
                continue
            sizes = {
                row: algebra.slack(row).derivative(index) for row in degrees if degrees[row] > 0
            }
            signs = {row: algebra.sign(size, self._values) for row, size in sizes.items()}
            for row, size in sizes.items():
                if signs[row] and self._nodes.comparison(row).relation == "==":
                    cost = 0, int(size.total_degree()) * len(size), len(sizes)
                    choices.append((cost, variable, sizes, row))
            lower, upper = ([*signs.values()].count(sign) for sign in (1, -1))
            unknown = sum(not size.is_constant() for size in sizes.values())
            choices.append(((1, lower * upper - lower - upper, unknown), variable, sizes, 0))
        if not choices:
            raise Undecided("a certificate needs values of variables that are not linear")
        return min(choices, key=lambda choice: choice[0])[1:]
