"""The model's formulas as the nodes of a certificate."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational
from symineq._model import formulas as f
from symineq._model.linear import Linear, added, form_of, scaled
from symineq._model.terms import UNIT, Indeterminate, Product, Sum
from symineq._proofs.nodes import Nodes
from symineq._proofs.prover import Guides
from symineq.errors import Undecided


class Reader:
    """A term with no definition in a certificate, such as ``log(p)``, is a symbol of that name.

    `without_quantifiers` gives a formula that is believed to agree with a quantified one.
    """

    def __init__(self, without_quantifiers: Callable[[f.Formula], f.Formula]) -> None:
        self.nodes, self.guides = Nodes(), Guides()
        self.leaves: dict[int, Indeterminate] = {}
        self._without_quantifiers = without_quantifiers
        self._symbols: dict[tuple[Indeterminate, bool], int] = {}
        self._literals: dict[f.Formula, int] = {}
        self._terms: dict[Any, dict[int, Rational]] = {}

    def symbol(self, leaf: Indeterminate, is_truth_value: bool = False, name: str = "") -> int:
        """By default it loses the underscore with which the door marks a bound symbol."""
        if (leaf, is_truth_value) not in self._symbols:
            sort = "boolean" if is_truth_value else "integer" if leaf.is_integer else "real"
            name = name or leaf.name.removeprefix("_")
            number = self._symbols[leaf, is_truth_value] = self.nodes.symbol(name, sort)
            self.leaves[number] = leaf
        return self._symbols[leaf, is_truth_value]

    def row(self, linear: Linear) -> int:
        return self.nodes.row(self._form(linear.terms), linear.relation, linear.bound)

    def quantified(self, kind: str, variables: Iterable[Indeterminate], body: int) -> int:
        bound = list(variables)
        for number in sorted(self.nodes.free[abs(body)]):
            if (leaf := self.leaves.get(number)) and (inside := leaf.arguments.intersection(bound)):
                raise Undecided(
                    f"a certificate takes {leaf} for an unknown number, so it cannot speak of "
                    f"the values of {min(inside, key=str)}"
                )
        symbols = [self.symbol(leaf, (leaf, True) in self._symbols) for leaf in bound]
        return self.nodes.add(kind, [body], symbols)

    def literal(self, root: f.Formula) -> int:
        """Each node is written as it is first used: a denied conjunction as a disjunction."""
        self._read(root)
        return self._literals[root]

    def _read(self, root: f.Formula | f.Piecewise) -> None:
        is_positive: dict[Any, bool] = {root: True}

        def below(node: Any) -> list[Any]:
            parts = [] if node in self._literals or node in self._terms else f.children(node)
            for part in parts:
                is_formula = isinstance(node, f.Formula)
                is_positive.setdefault(
                    part, not is_formula or is_positive[node] != isinstance(node, f.Not)
                )
            return parts

        for node in postorder([root], below):
            if isinstance(node, f.Piecewise):
                if node not in self._terms:
                    self._terms[node] = self._piecewise(node)
            elif node not in self._literals:
                self._literals[node] = self._formula(node, 1 if is_positive[node] else -1)

    def _formula(self, node: f.Formula, sign: int) -> int:
        if isinstance(node, f.Not):
            return -self._literals[node.part]
        if isinstance(node, f.Proposition):
            return self.symbol(node.symbol, is_truth_value=True)
        if isinstance(node, f.And):
            parts = [sign * self._literals[part] for part in node.parts]
            return sign * self.nodes.add("and" if sign > 0 else "or", parts)
        if isinstance(node, f.Exists):
            kind, body = "exists" if sign > 0 else "forall", sign * self._literals[node.body]
            number = self.quantified(kind, node.variables, body)
            self.guides[number] = cache(
                lambda: sign * self.literal(self._without_quantifiers(node))
            )
            return sign * number
        terms, bound, relation = node.linear
        if sign > 0 or relation == "==":
            return self.row(node.linear)
        return -self.row(Linear(scaled(terms, -1), -bound, "<" if relation == "<=" else "<="))

    def _piecewise(self, node: f.Piecewise) -> dict[int, Rational]:
        nodes, forms = self.nodes, f.forms_of(node)
        if isinstance(node, f.Choice):
            return {nodes.add("if", [self._literals[node.condition], *map(self._sum, forms)]): 1}
        if isinstance(node, f.Floor):
            return {nodes.add("floor", map(self._sum, forms)): 1}
        # The model has only maxima. One with mostly negative terms is a minimum in disguise.
        sign = -1 if sum(1 if v < 0 else -1 for form in forms for v in form.values()) > 0 else 1
        members = [self._sum(scaled(form, sign)) for form in forms]
        return {nodes.add("max" if sign > 0 else "min", members): sign}

    def _sum(self, form: Mapping[Any, Rational]) -> int:
        terms = self._form({term: value for term, value in form.items() if term is not UNIT})
        return self.nodes.sum(terms, form.get(UNIT, 0))

    def _form(self, form: Mapping[Any, Rational]) -> dict[int, Rational]:
        return added(*[scaled(self._term(term), value) for term, value in form.items()])

    def _term(self, term: Any) -> dict[int, Rational]:
        if term not in self._terms:
            if isinstance(term, f.Piecewise):
                self._read(term)
            elif isinstance(term, Product):
                factors = [k for base, power in term.factors for k in self._power(base, power)]
                self._terms[term] = {self.nodes.monomial(tuple(factors)): 1}
            else:
                is_plain = term.meaning is None
                self._terms[term] = {self.symbol(term) if is_plain else self._sum(term.meaning): 1}
        return self._terms[term]

    def _power(self, base: Indeterminate | Sum, exponent: int) -> list[int]:
        number = self._sum(form_of(base))
        return [number if exponent > 0 else self.nodes.add("inverse", [number])] * abs(exponent)
