"""Formulas as one shared circuit. A literal is a node's number, negated for its negation."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flint import fmpq

from symineq._linalg.graphs import postorder
from symineq._linalg.rows import ONE, Point, Rational, Row, Terms, evaluate, integer_row
from symineq._lp.model import signed_direction

TRUE, FALSE = 1, -1
CONSTANT = -1
Affine = Mapping[int, Rational]
"""Coefficients by column, with the constant under `CONSTANT`."""


class LinearAtom(NamedTuple):
    """``form <= value``, or ``<`` if strict. The form is primitive and starts positive."""

    form: Terms
    value: fmpq
    strict: bool


class BoolVar(NamedTuple):
    """A Boolean symbol. It has a column, so that it can be quantified like any other."""

    column: int


class Gate(NamedTuple):
    """The conjunction of literals."""

    parts: tuple[int, ...]


class Definition(NamedTuple):
    """A column that stands for a term: the floor of a form, their maximum, or a choice of two.

    The literal `at_least` says that the column is no less than the term, and `at_most` no more. A
    row needs only the one that can break it.
    """

    kind: str
    forms: tuple[Affine, ...]
    condition: int
    at_least: int
    at_most: int


class Circuit:
    """`integers` are the columns that must be whole. `integral` adds those that are so anyway.

    `support` and `column_support` are bit sets of the columns that a node or a column depends on.
    """

    def __init__(self) -> None:
        self.nodes: list[LinearAtom | BoolVar | Gate] = [Gate(()), Gate(())]
        self.support = [0, 0]
        self.column_support: list[int] = []
        self.integers: set[int] = set()
        self.integral: set[int] = set()
        self.definitions: dict[int, Definition] = {}
        self.equations: dict[int, Row] = {}
        self._numbers: dict[LinearAtom | BoolVar | Gate, int] = {}
        self._floors: dict[Row, int] = {}

    def new_column(self, is_integer: bool = False, support: int = 0) -> int:
        column = len(self.column_support)
        self.column_support.append(support | 1 << column)
        if is_integer:
            self.integers.add(column)
            self.integral.add(column)
        return column

    def bool_var(self, column: int) -> int:
        return self._number(BoolVar(column), 1 << column)

    def atom(self, row: Row) -> int:
        if not row.terms:
            return FALSE if row.is_contradiction else TRUE
        if row.is_equation:
            literal = self.all_of(
                [self.atom(row.with_relation("<=")), self.atom(row.opposite("<="))]
            )
            if literal != FALSE:
                self.equations.setdefault(literal, row)
            return literal
        form, factor = signed_direction(row.terms)
        value, strict = fmpq(row.bound, factor), row.is_strict == (factor > 0)
        if self.is_integral(form):
            value, strict = fmpq(value.ceil() - 1 if strict else value.floor()), False
        number = self._number(LinearAtom(form, value, strict), self.support_of(form))
        return number if factor > 0 else -number

    def at_most_zero(self, form: Affine, strict: bool = False) -> int:
        terms = {column: value for column, value in form.items() if column != CONSTANT}
        return self.atom(integer_row(terms, -form.get(CONSTANT, 0), "<" if strict else "<=")[0])

    def all_of(self, literals: Iterable[int]) -> int:
        parts = dict.fromkeys(literals)
        parts.pop(TRUE, None)
        if FALSE in parts or any(-part in parts for part in parts):
            return FALSE
        if len(parts) < 2:
            return next(iter(parts), TRUE)
        support = 0
        for part in parts:
            support |= self.support[abs(part)]
        return self._number(Gate(tuple(sorted(parts, key=abs))), support)

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def floor(self, form: Affine) -> Affine:
        """The floor, with whole multiples of integers taken outside."""
        outside = {
            column: int(fmpq(value).floor())
            for column, value in form.items()
            if column == CONSTANT or column in self.integral
        }
        inside = {
            c: value - outside.get(c, 0) for c, value in form.items() if value != outside.get(c, 0)
        }
        if inside.keys() <= {CONSTANT}:
            return outside
        # The key is the row ``inside - floor <= 0``, with the floor in a column of its own.
        key = integer_row(inside | {CONSTANT - 1: -1}, 0)[0]
        if key not in self._floors:
            column = self.new_column(True, self.support_of(inside.items()))
            at_least = self.at_most_zero(_plus(inside, {column: -1, CONSTANT: -1}), strict=True)
            at_most = self.at_most_zero(_difference(column, inside))
            self.definitions[column] = Definition("floor", (inside,), TRUE, at_least, at_most)
            self._floors[key] = column
        return _plus(outside, {self._floors[key]: 1})

    def maximum(self, forms: Iterable[Affine]) -> Affine:
        forms = tuple(forms)
        column, lower, upper = self._defined_column(forms, TRUE)
        self.definitions[column] = Definition(
            "max", forms, TRUE, self.all_of(lower), self.any_of(upper)
        )
        return {column: 1}

    def choice(self, condition: int, then: Affine, otherwise: Affine) -> Affine:
        if condition in (TRUE, FALSE) or then == otherwise:
            return otherwise if condition == FALSE else then
        column, *sides = self._defined_column((then, otherwise), condition)
        at_least, at_most = (
            self.all_of([self.any_of([-condition, first]), self.any_of([condition, second])])
            for first, second in sides
        )
        self.definitions[column] = Definition("if", (then, otherwise), condition, at_least, at_most)
        return {column: 1}

    def sides(self, column: int, forms: Iterable[Affine]) -> tuple[list[int], list[int]]:
        """The literals ``column >= form`` and ``column <= form``, for each form."""
        gaps = [_difference(column, form) for form in forms]
        lower = [self.at_most_zero({c: -value for c, value in gap.items()}) for gap in gaps]
        return lower, [self.at_most_zero(gap) for gap in gaps]

    def row(self, literal: int) -> Row:
        node = self.nodes[abs(literal)]
        assert isinstance(node, LinearAtom)
        value, strict = self.limit(literal)
        sign = 1 if literal > 0 else -1
        terms = tuple([(column, sign * int(value.q) * size) for column, size in node.form])
        return Row(terms, sign * int(value.p), "<" if strict else "<=")

    def limit(self, literal: int) -> tuple[fmpq, bool]:
        """The upper (literal > 0) or lower bound on the form, and whether it is strict."""
        node = self.nodes[abs(literal)]
        assert isinstance(node, LinearAtom)
        if literal > 0:
            return node.value, node.strict
        return (
            (node.value + ONE, False)
            if self.is_integral(node.form)
            else (node.value, not node.strict)
        )

    def is_integral(self, terms: Iterable[tuple[int, Rational]]) -> bool:
        return bool(self.integral) and all(column in self.integral for column, _ in terms)

    def support_of(self, terms: Iterable[tuple[int, Rational]]) -> int:
        support = 0
        for column, _ in terms:
            support |= self.column_support[column] if column != CONSTANT else 0
        return support

    def below(self, number: int) -> list[int]:
        """The nodes that a node is built on, the definitions of its columns included."""
        node = self.nodes[number]
        if isinstance(node, Gate):
            return [abs(part) for part in node.parts]
        terms = node.form if isinstance(node, LinearAtom) else ()
        found = [self.definitions[column] for column, _ in terms if column in self.definitions]
        return [
            abs(side) for definition in found for side in (definition.at_least, definition.at_most)
        ]

    def truth(self, literals: Iterable[int], point: Point) -> tuple[bool, Point]:
        """Whether all the literals hold, and the point with each defined column made exact."""
        point = dict(point)
        values: dict[int, bool] = {}

        def holds(literal: int) -> bool:
            def parts(number: int) -> list[int]:
                node = self.nodes[number]
                return self.below(number) if isinstance(node, Gate) and number not in values else []

            for number in postorder([abs(literal)], parts):
                if number in values:
                    continue
                node = self.nodes[number]
                if isinstance(node, Gate):
                    values[number] = all(values[abs(part)] == (part > 0) for part in node.parts)
                elif isinstance(node, BoolVar):
                    values[number] = bool(point.get(node.column))
                else:
                    total = evaluate(node.form, point)
                    values[number] = total < node.value or (total == node.value and not node.strict)
            return values[abs(literal)] == (literal > 0)

        point[CONSTANT] = ONE
        for column, (kind, forms, condition, _, _) in self.definitions.items():
            found = [evaluate(form.items(), point) for form in forms]
            if kind == "floor":
                point[column] = fmpq(found[0].floor())
            else:
                point[column] = max(found) if kind == "max" else found[not holds(condition)]
        return all(map(holds, literals)), point

    def _defined_column(
        self, forms: tuple[Affine, ...], condition: int
    ) -> tuple[int, list[int], list[int]]:
        support = self.support[abs(condition)]
        for form in forms:
            support |= self.support_of(form.items())
        column = self.new_column(False, support)
        terms = [term for form in forms for term in form.items()]
        if self.integers and all(
            value.denominator == 1 and (c == CONSTANT or c in self.integral) for c, value in terms
        ):
            self.integral.add(column)
        return column, *self.sides(column, forms)

    def _number(self, node: LinearAtom | BoolVar | Gate, support: int) -> int:
        # Tuples of different classes can be equal, but no two kinds of node have the same shape.
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            self.support.append(support)
        return self._numbers[node]


def _plus(first: Affine, second: Affine) -> dict[int, Rational]:
    total = dict(first)
    for column, value in second.items():
        total[column] = total.get(column, 0) + value
    return {column: value for column, value in total.items() if value}


def _difference(column: int, form: Affine) -> dict[int, Rational]:
    return _plus({column: 1}, {other: -value for other, value in form.items()})
