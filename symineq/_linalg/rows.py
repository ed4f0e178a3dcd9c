"""Sparse integer rows, and the arithmetic of adding them up."""

from collections.abc import Iterable, Mapping
from math import gcd, lcm
from typing import Literal, NamedTuple

from flint import fmpq, fmpz

Rational = int | fmpq
Relation = Literal["<=", "<", "=="]
Terms = tuple[tuple[int, int], ...]
Point = dict[int, fmpq]
"""Values by column. A missing column is zero."""

ZERO = fmpq(0)
ONE = fmpq(1)


class Row(NamedTuple):
    """``sum(coefficient * x[column]) relation bound``, columns ascending, no zero coefficient."""

    terms: Terms
    bound: int
    relation: Relation = "<="

    @property
    def is_strict(self) -> bool:
        return self.relation == "<"

    @property
    def is_equation(self) -> bool:
        return self.relation == "=="

    @property
    def is_contradiction(self) -> bool:
        return not self.terms and not holds(self.bound, self.relation)

    def coefficient(self, column: int) -> int:
        for index, value in self.terms:
            if index == column:
                return value
        return 0

    def slack(self, point: Mapping[int, fmpq]) -> fmpq:
        return self.bound - evaluate(self.terms, point)

    def holds_at(self, point: Mapping[int, fmpq]) -> bool:
        return holds(self.slack(point), self.relation)

    def with_relation(self, relation: Relation) -> "Row":
        return Row(self.terms, self.bound, relation)

    def opposite(self, relation: Relation) -> "Row":
        """Both sides times -1, joined by `relation`."""
        return Row(tuple((column, -value) for column, value in self.terms), -self.bound, relation)

    def halves(self) -> list["Row"]:
        """Inequalities whose conjunction is this row."""
        return [self.with_relation("<="), self.opposite("<=")] if self.is_equation else [self]

    def violations(self) -> list["Row"]:
        """Rows whose union is the complement of this one."""
        if self.is_equation:
            return [self.with_relation("<"), self.opposite("<")]
        return [self.opposite("<=" if self.is_strict else "<")]


def holds(slack: Rational, relation: Relation) -> bool:
    """Whether ``0 relation slack``."""
    if relation == "<=":
        return slack >= 0
    return slack > 0 if relation == "<" else slack == 0


def evaluate(terms: Iterable[tuple[int, Rational]], point: Mapping[int, fmpq]) -> fmpq:
    total = ZERO
    for column, value in terms:
        if column in point:
            total += value * point[column]
    return total


def whole_numbers(values: Iterable[Rational]) -> tuple[list[int], fmpq]:
    """The coprime integers proportional to `values`, and the positive factor that gives them."""
    numbers = list(values)
    whole = [value for value in numbers if type(value) is int]
    denominator = 1
    if len(whole) != len(numbers):
        denominator = lcm(*[int(value.denominator) for value in numbers])
        whole = [int(value * denominator) for value in numbers]
    divisor = gcd(*whole) or 1
    if divisor > 1:
        whole = [value // divisor for value in whole]
    return whole, fmpq(denominator, divisor)


def integer_row(
    terms: Mapping[int, Rational], bound: Rational, relation: Relation = "<="
) -> tuple[Row, fmpq]:
    """The constraint as a primitive row, and the positive factor that it was scaled by."""
    columns = sorted([column for column, value in terms.items() if value])
    whole, scale = whole_numbers([*[terms[column] for column in columns], bound])
    return Row(tuple(zip(columns, whole, strict=False)), whole[-1], relation), scale


def combine(weighted: Iterable[tuple[Row, int]]) -> tuple[Row, int]:
    """The primitive row ``sum(weight * row) / divisor``, and the divisor.

    Inequalities need positive weights. The sum is strict if any part is, and an equation if all
    are.
    """
    total: dict[int, int] = {}
    bound = 0
    relation: Relation = "=="
    for row, weight in weighted:
        for column, value in row.terms:
            total[column] = total.get(column, 0) + weight * value
        bound += weight * row.bound
        if relation != "<" and row.relation != "==":
            relation = row.relation
    divisor = gcd(bound, *total.values()) or 1
    terms = sorted([(column, value // divisor) for column, value in total.items() if value])
    return Row(tuple(terms), bound // divisor, relation), divisor


def substitute(row: Row, values: Mapping[int, fmpq]) -> Row:
    """The row with some columns fixed."""
    rest = {column: value for column, value in row.terms if column not in values}
    if len(rest) == len(row.terms):
        return row
    return integer_row(rest, row.slack(values), row.relation)[0]


def direction(terms: Terms) -> tuple[Terms, int]:
    """``(primitive, size)`` with ``terms = size * primitive`` and ``size > 0``."""
    size = gcd(*[value for _, value in terms])
    if size == 1:
        return terms, 1
    return tuple([(column, value // size) for column, value in terms]), size


def columns_of(rows: Iterable[Row]) -> list[int]:
    return sorted({column for row in rows for column, _ in row.terms})


def to_text(value: Rational) -> str:
    """``p/q`` at any length; `str` refuses integers of over 4300 digits."""
    return str(fmpz(value) if isinstance(value, int) else value)
