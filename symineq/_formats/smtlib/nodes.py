"""Formula and term nodes, built so that equal ones are one object and constants fold away."""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, TypeVar

from symineq._formats.smtlib.sums import Allowance, Sum, combination, constant, constant_in
from symineq._linalg.rows import Relation
from symineq._model import formulas as f
from symineq._model.linear import Form, comparison, scaled

Value: TypeAlias = f.Formula | Sum
Node = TypeVar("Node")


class Nodes:
    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self._known: dict[Hashable, Any] = {("not", f.ALWAYS): f.NEVER}

    def form(self, term: Sum) -> Form:
        form = term.expanded(self.allowance)
        self.allowance.spend(len(form))
        return form

    def key(self, value: Value) -> Hashable:
        """Equal for equal values."""
        return _key(self.form(value)) if isinstance(value, Sum) else value

    def negation(self, part: f.Formula) -> f.Formula:
        return part.part if isinstance(part, f.Not) else self._shared(("not", part), f.Not(part))

    def conjunction(self, parts: Iterable[f.Formula]) -> f.Formula:
        members = tuple({part: None for part in parts if part is not f.ALWAYS})
        if f.NEVER in members:
            return f.NEVER
        if len(members) < 2:
            return members[0] if members else f.ALWAYS
        return self._shared(("and", members), f.And(members))

    def disjunction(self, parts: Iterable[f.Formula]) -> f.Formula:
        return self.negation(self.conjunction(map(self.negation, parts)))

    def conditional(self, test: f.Formula, then: f.Formula, otherwise: f.Formula) -> f.Formula:
        clauses = [(self.negation(test), then), (test, otherwise)]
        return self.conjunction(map(self.disjunction, clauses))

    def equivalence(self, first: f.Formula, second: f.Formula) -> f.Formula:
        return self.conditional(first, second, self.negation(second))

    def atom(self, left: Sum, relation: Relation, right: Sum) -> f.Formula:
        form = self.form(combination([(1, left), (-1, right)]))
        linear = comparison(form, relation)
        if not linear.terms:
            return f.NEVER if linear.is_contradiction else f.ALWAYS
        return self._shared((relation, _key(form)), f.Atom(linear))

    def choice(self, test: f.Formula, then: Sum, otherwise: Sum) -> Sum:
        is_integer = then.is_integer and otherwise.is_integer
        first, second = self.form(then), self.form(otherwise)
        if test is f.ALWAYS or test is f.NEVER or first == second:
            return Sum(is_integer, first if test is f.ALWAYS else second)
        node = self._shared(("ite", test, _key(first), _key(second)), f.Choice(test, first, second))
        return Sum(is_integer, {node: 1})

    def absolute(self, term: Sum) -> Sum:
        form = self.form(term)
        if (value := constant_in(form)) is not None:
            return constant(-value if value < 0 else value, term.is_integer)
        node = self._shared(("abs", _key(form)), f.Maximum((form, scaled(form, -1))))
        return Sum(term.is_integer, {node: 1})

    def floor(self, term: Sum) -> Sum:
        if term.is_integer:
            return term
        form = self.form(term)
        if (value := constant_in(form)) is not None:
            return constant(int(value.numerator // value.denominator), True)
        return Sum(True, {self._shared(("floor", _key(form)), f.Floor(form)): 1})

    def _shared(self, key: Hashable, node: Node) -> Node:
        return self._known.setdefault(key, node)


def _key(form: Form) -> Hashable:
    return frozenset(form.items())
