"""A document as a matrix of constraints or of generators, for the formats that hold one."""

from collections.abc import Iterable, Mapping
from urllib.parse import quote

import sympy as sp

from symineq._formats.document import Document
from symineq._linalg.generators import Generators
from symineq._linalg.rows import Rational, Row, integer_row, to_text
from symineq._model.linear import Linear
from symineq._model.terms import UNIT
from symineq._runtime.limits import checkpoint
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.forms import linear_form
from symineq._sympy.symbols import name_of
from symineq.errors import InputError, NonlinearError


def with_facets(document: Document) -> Document:
    """With constraints in place of any generators."""
    if document.generators is None:
        return document
    from symineq._polyhedra.conversion import facets_of

    symbols = document.columns()
    rows = [
        Linear({symbols[column]: value for column, value in row.terms}, row.bound, row.relation)
        for row in facets_of(document.generators, len(symbols))
    ]
    entries = [SympyConstraint(index, (row,)) for index, row in enumerate(rows)]
    return document._replace(entries=entries, generators=None)


def numbers_text(values: Iterable[Rational]) -> str:
    return " ".join(map(to_text, values))


class Polyhedron:
    """A document to be written. Refusals name the `holder`, such as "a cdd file"."""

    def __init__(self, document: Document, holder: str) -> None:
        self.document = document
        self.holder = holder
        self.columns = {symbol: index for index, symbol in enumerate(document.columns())}
        for symbol in self.columns:
            if symbol.is_integer:
                raise self.refusal(f"{symbol} is an integer")

    def refusal(self, fact: str) -> InputError:
        return InputError(f"{fact}, which {self.holder} cannot say: use .ineq")

    def rows(self, entry: SympyConstraint) -> tuple[Linear, ...]:
        checkpoint()
        for part in entry.rows():
            self._require_columns(part.terms, entry)
        return entry.rows()

    def closed_rows(self) -> list[Linear]:
        rows = []
        for entry in self.document.entries:
            for part in self.rows(entry):
                if part.relation == "<" and part.terms:
                    raise self.refusal(f"{entry} is strict")
                rows.append(
                    Linear({}, -int(part.is_contradiction)) if part.relation == "<" else part
                )
        return rows

    def integer_rows(self) -> list[Row]:
        return [
            integer_row({self.columns[s]: value for s, value in terms.items()}, bound, relation)[0]
            for terms, bound, relation in self.closed_rows()
        ]

    def generators(self) -> Generators:
        from symineq._polyhedra.conversion import generators_of

        return generators_of(self.integer_rows(), len(self.columns))

    def coefficients(self, terms: Mapping[sp.Expr, Rational]) -> list[Rational]:
        return [terms.get(symbol, 0) for symbol in self.columns]

    def costs(self, objective: sp.Expr) -> tuple[list[Rational], Rational]:
        """The coefficients of the objective, and its constant."""
        form = linear_form(objective)
        constant = form.pop(UNIT, 0)
        self._require_columns(form, "the objective")
        return self.coefficients(form), constant

    def legend(self) -> list[str]:
        """The columns' names. Each is one word, since cddlib finds keywords even in comments."""
        names = {f"x{index + 1}": name_of(symbol) for symbol, index in self.columns.items()}
        if all(column == name for column, name in names.items()):
            return []
        return [f"{column}={_one_word(name)}" for column, name in names.items()]

    def _require_columns(self, terms: Iterable[sp.Expr], owner: object) -> None:
        for term in terms:
            if term not in self.columns:
                raise NonlinearError(
                    f"{owner} holds {term}, but {self.holder} has only rational multiples of "
                    "symbols: use .ineq"
                )


def _one_word(name: str) -> str:
    return "".join(
        c if c.isprintable() and c not in " %" else quote(c, errors="surrogatepass") for c in name
    )
