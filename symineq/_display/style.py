"""A result is described once, as lines. A style writes them as text or as LaTeX."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp

from symineq._display.abridging import (
    SHOWN_OF_MORE,
    Item,
    is_abridging,
    listed,
    more,
    shortened,
)
from symineq._sympy.forms import is_affine

Rows = Sequence[Sequence[sp.Rational]]


class Line(NamedTuple):
    """Signs stand one below the other, and so do heads. With no sign, all is in `right`."""

    left: str
    sign: str
    right: str
    head: str = ""

    def inline(self) -> str:
        return " ".join(self[:3]).strip()


Sheet = Iterable[Line | str]
"""A string is a line, or a block of them, that is aligned with nothing."""


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot start a line or steer a screen."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class PlusFirst:
    """For a SymPy printer: ``u - K`` for ``-K + u``."""

    def _as_ordered_terms(self, expression: sp.Expr, order: Any = None) -> list[sp.Expr]:
        terms = expression.as_ordered_terms()
        negative = [term for term in terms if term.as_coeff_Mul()[0] < 0]
        return sorted(terms, key=negative.__contains__) if terms[0] in negative else terms


class Style(ABC):
    """Every string that a method returns, or finds in a `Line`, is in the style's own notation."""

    signs: Mapping[str, str]

    @abstractmethod
    def words(self, text: str) -> str:
        """Any text, to be shown as it is."""

    @abstractmethod
    def math(self, value: Any) -> str:
        """A SymPy object or an integer."""

    @abstractmethod
    def formula(self, value: Any) -> str:
        """As `math`, but no sum starts with a minus if it has a term without one."""

    @abstractmethod
    def bracketed(self, text: str) -> str: ...

    @abstractmethod
    def render(self, sheet: Sheet) -> str: ...

    @abstractmethod
    def _term(self, size: sp.Rational, variable: sp.Expr) -> str:
        """A positive multiple of a variable."""

    @abstractmethod
    def _grid(self, cells: list[list[str]], pivot: tuple[int, int] | None) -> str:
        """The first row and column are labels, and `pivot` counts without them."""

    @abstractmethod
    def _equations(self, cells: list[list[str]]) -> str:
        """Each row is a name, a constant and signed terms."""

    def vector(self, values: Sequence[Any]) -> str:
        return self.bracketed(", ".join(listed(values, self.value, self.words)))

    def value(self, value: Any) -> str:
        if isinstance(value, tuple):
            return self.vector(value)
        if isinstance(value, bool):
            return self.words("yes" if value else "no")
        return self.words(value) if isinstance(value, str) else self.math(value)

    def fact(self, head: str, value: Any) -> Line:
        return Line("", "", self.value(value), self.words(head))

    def facts(self, **values: Any) -> list[Line]:
        """A line for each value that is not None."""
        return [self.fact(k.replace("_", " "), v) for k, v in values.items() if v is not None]

    def relation(self, constraint: Any, head: str = "") -> Line:
        if not getattr(constraint, "is_Relational", False):
            return self.fact(head, constraint)
        # On the left of a plain row, the symbols keep their order.
        left = (self.math if is_affine(constraint.lhs) else self.formula)(constraint.lhs)
        right = self.formula(constraint.rhs)
        return Line(left, self.signs[constraint.rel_op], right, self.words(head))

    def each(self, items: Sequence[Item], line: Callable[[Item], Line]) -> list[Line | str]:
        shown, left_out = shortened(items)
        return [*map(line, shown), *self.note(left_out, "rows")]

    def assignments(self, point: Mapping[sp.Expr, Any]) -> list[Line | str]:
        return self.each(
            list(point), lambda key: Line(self.math(key), self.signs["=="], self.math(point[key]))
        )

    def headed(self, head: str, lines: Sheet) -> list[Line | str]:
        return [
            line._replace(head=self.words(head)) if not k and isinstance(line, Line) else line
            for k, line in enumerate(lines)
        ]

    def cases(self, cases: Sequence[Item], describe: Callable[[Item], Sheet]) -> Sheet:
        """The cases, numbered if there are several. Those past the limit of lines are left out."""
        length = 0
        for done, case in enumerate(cases):
            if length >= SHOWN_OF_MORE and done < len(cases) - 1 and is_abridging.get():
                yield from self.note(len(cases) - done, "cases")
                return
            lines = list(describe(case))
            length += len(lines)
            yield from self.headed(f"case {done + 1}", lines) if len(cases) > 1 else lines

    def table(
        self,
        rows: Sequence[sp.Expr | str],
        columns: Sequence[sp.Expr],
        entries: Rows,
        pivot: tuple[int, int] | None = None,
    ) -> Iterator[str]:
        (rows, lower), (columns, further) = shortened(rows), shortened(columns)
        cells = [["", *map(self.math, columns)]] + [
            [self.value(label), *map(self.math, row[: len(columns)])]
            for label, row in zip(rows, entries, strict=False)
        ]
        yield self._grid(cells, pivot)
        yield from self.note(lower, "rows") + self.note(further, "columns")

    def dictionary(
        self, names: Sequence[sp.Expr], variables: Sequence[sp.Expr], entries: Rows
    ) -> Iterator[str]:
        """``name = constant + terms`` for each row, with a variable's terms one below the other."""
        (names, lower), (variables, further) = shortened(names), shortened(variables)
        yield self._equations(
            [
                [self.math(name), self.math(row[0]), *map(self._signed, row[1:], variables)]
                for name, row in zip(names, entries, strict=False)
            ]
        )
        yield from self.note(lower, "rows") + self.note(further, "columns")

    def _signed(self, coefficient: sp.Rational, variable: sp.Expr) -> str:
        if not coefficient:
            return ""
        return f"{'+' if coefficient > 0 else '-'} {self._term(abs(coefficient), variable)}"

    def note(self, left_out: int, noun: str) -> list[str]:
        return [self.words(more(left_out, noun))] if left_out else []
