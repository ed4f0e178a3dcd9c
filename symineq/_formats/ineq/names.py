"""The symbols of a file, and the spellings that could be taken for one another."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from symineq._formats.ineq.tokens import Token
from symineq._sympy.measures import Measure
from symineq._sympy.symbols import name_of
from symineq.errors import InputError

# Nobody writes a coefficient of 1, so 1e-3 is a number whatever the symbols are.
_EXPONENT = re.compile(r"(?!1[eE])[0-9.]+([eE][0-9]*)")
_LOWERED_DIGITS = re.compile("(?<!_)[\u2080-\u2089]+")

SORTS = {"int": "int", "integer": "int", "real": "real", "bool": "bool"}


class Names:
    """`symbols` are the free ones met so far. A name is real unless it is given another sort."""

    def __init__(self) -> None:
        self.symbols: dict[str, sp.Symbol] = {}
        self._sorts: dict[str, str] = {}
        self._adopted: dict[str, sp.Symbol] = {}
        self._undecided: set[str] = set()
        self._bound: dict[str, tuple[sp.Symbol, str]] = {}
        self._ever_bound: set[str] = set()
        self._unquoted: dict[str, str] = {}
        self._exponents: dict[str, Token] = {}
        self._measures: dict[sp.Symbol, str] = {}

    def adopt(self, symbol: sp.Symbol, sort: str | None) -> None:
        """Take over a symbol of another text. With no `sort`, its first use here decides."""
        name = name_of(symbol)
        self._adopted[name] = symbol
        if isinstance(symbol, Measure):
            self._measures[symbol] = name
        if sort is None:
            self._undecided.add(name)
        else:
            self._sorts[name] = sort

    def declare(self, token: Token, sort: str) -> None:
        if token.kind == "measure":
            raise token.error(f"{token} is always real")
        if token.name in self._adopted or self._sorts.setdefault(token.name, sort) != sort:
            raise token.error(f"{token} is already {self._sorts.get(token.name, 'in the file')}")
        self.symbol(token)

    @contextmanager
    def binding(self, variables: list[tuple[Token, str | None]]) -> Iterator[list[sp.Symbol]]:
        """The scope of a quantifier. A variable with no sort has the one that the file declares."""
        inner = {}
        for token, stated in variables:
            name = self._spelled(token)
            if token.kind == "measure":
                raise token.error(f"a quantifier cannot bind {token}: use a name")
            if name in inner:
                raise token.error(f"{token} is bound twice")
            sort = stated or self._sorts.get(name, "real")
            inner[name] = _symbol(name, sort), sort
        outer, self._bound = self._bound, self._bound | inner
        self._ever_bound.update(inner)
        yield [symbol for symbol, _ in inner.values()]
        self._bound = outer

    def is_boolean(self, token: Token, stands_alone: bool = False) -> bool:
        name = token.name
        if name in self._bound:
            return self._bound[name][1] == "bool"
        if name in self._undecided:
            self._sorts.setdefault(name, "bool" if stands_alone else "real")
        return self._sorts.get(name) == "bool"

    def has(self, token: Token) -> bool:
        """Whether it names a free symbol that has been met."""
        count = len(self.symbols)
        if token.kind == "measure":
            self._measure(token)
            return len(self.symbols) == count
        return token.name in self.symbols

    def take_as_boolean(self, token: Token) -> None:
        """A name that can only be a truth value here is one, unless it has been a number."""
        if (
            token.kind != "measure"
            and token.name not in self._bound
            and token.name not in self.symbols
        ):
            self._sorts.setdefault(token.name, "bool")

    def symbol(self, token: Token) -> sp.Symbol:
        if token.kind == "measure":
            return self._measure(token)
        name = self._spelled(token)
        if name in self._bound:
            return self._bound[name][0]
        if name not in self.symbols:
            is_new = name not in self._adopted
            sort = self._sorts.get(name, "real")
            self.symbols[name] = _symbol(name, sort) if is_new else self._adopted[name]
        return self.symbols[name]

    def number_symbol(self, token: Token) -> sp.Symbol:
        if self.is_boolean(token):
            raise token.error(
                f"{token} is true or false, not a number: write (if {token.text} then 1 else 0)"
            )
        return self.symbol(token)

    def _measure(self, token: Token) -> sp.Symbol:
        """``I(X;Y)`` and ``I(Y;X)`` are one symbol, which keeps its first spelling."""
        try:
            measure = Measure(token.name[0], token.name[2:-1])
        except InputError as error:
            raise token.error(str(error)) from None
        name = self._measures.setdefault(measure, measure.name)
        return self.symbols.setdefault(name, self._adopted.get(name, measure))

    def _spelled(self, token: Token) -> str:
        name = token.name
        if token.kind != "quoted" and self._unquoted.get(name) != name:
            for form in look_alikes(name):
                if (other := self._unquoted.setdefault(form, name)) != name:
                    raise token.error(
                        f"{name} and {other} look like one name: spell them alike, "
                        "or put them in quotes to keep them apart"
                    )
        return name

    def note_number(self, token: Token) -> None:
        if match := _EXPONENT.match(token.text):
            self._exponents.setdefault(match.group(1), token)

    def require_clear_exponents(self) -> None:
        """Refuse ``2e1`` in a file with a symbol e1, and ``2e-1`` in one with a symbol e."""
        for name, token in self._exponents.items():
            if name in self.symbols or name in self._ever_bound:
                product = token.text.replace(name, f"*{name}")
                raise token.error(
                    f"{token} is ambiguous, since {name} is a symbol here: "
                    f"write {product}, or the number without an exponent"
                )


def _symbol(name: str, sort: str) -> sp.Symbol:
    return sp.Symbol(name, integer=True) if sort == "int" else sp.Symbol(name)


def plain_form(name: str) -> str:
    """The name with lowered digits, styled letters and the like made ordinary."""
    return unicodedata.normalize("NFKC", name)


def look_alikes(name: str) -> set[str]:
    """Two names that share one of these forms differ only in how a subscript or a letter is set."""
    forms = map(plain_form, {name, _LOWERED_DIGITS.sub(r"_\g<0>", name)})
    return {
        re.sub(r"_\{([^{}]*)\}", r"_\1", form).replace(", ", ",").replace("][", ",")
        for form in forms
    }
