"""Terms: indeterminates, and rational functions of them.

Every term has `leaves`, the indeterminates that arithmetic combines in it, and a `rank`, by which
terms sort as a reader expects.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from flint import fmpq

from symineq._algebraic.field import Algebraic, NumberField
from symineq._linalg.rows import Rational

Role = Literal["symbol", "application", "constant", "function"]
"""A point may give any value to a symbol or to an application ``f(t)`` of an unknown function.
The value of a constant is fixed, and that of a function follows from its arguments."""

# FLINT's time on one polynomial, during which no timeout can be noticed, grows with its degree.
MAX_DEGREE = 10_000
_helpers = count()


class ExactArithmetic(Protocol):
    """Answers for linear forms in constants alone, or raises `Undecided`."""

    def sign(self, form: Mapping[Any, Rational]) -> int: ...
    def enclosure(self, form: Mapping[Any, Rational]) -> tuple[fmpq, fmpq] | None: ...
    def floor(self, form: Mapping[Any, Rational]) -> int: ...
    def form_of(self, number: Algebraic) -> dict[Any, Rational]: ...
    def in_one_field(
        self, forms: Sequence[Mapping[Any, Rational]]
    ) -> tuple[NumberField, list[Algebraic]] | None: ...


class Constant(NamedTuple):
    """An irrational number. `radical` is ``(q, r)`` if its q-th power is r."""

    arithmetic: ExactArithmetic
    radical: tuple[int, Rational] | None


@dataclass(eq=False, repr=False)
class Indeterminate:
    """A term that arithmetic does not take apart: ``x``, ``sqrt(2)``, ``log(1 + p)``.

    Attributes
    ----------
    arguments
        The symbols and applications that its value depends on.
    sign
        What is known of it wherever it has a value, such as "positive".
    domain
        Formulas that hold exactly where it has a value.
    meaning
        For a floor, maximum or choice inside a product: the same as a form in nodes of the DAG.
    """

    name: str
    rank: tuple[Any, ...]
    role: Role = "symbol"
    is_integer: bool = False
    arguments: frozenset["Indeterminate"] = frozenset()
    sign: str | None = None
    domain: tuple[Any, ...] = ()
    meaning: Mapping[Any, Rational] | None = None
    constant: Constant | None = None

    @property
    def leaves(self) -> tuple["Indeterminate", ...]:
        return (self,)

    def __repr__(self) -> str:
        return self.name


def helper(name: str, role: Role = "symbol", **facts: Any) -> Indeterminate:
    """An indeterminate that an engine brings in. It sorts after all of the user's."""
    return Indeterminate(name, (2, next(_helpers)), role, **facts)


@dataclass(frozen=True, repr=False)
class Sum:
    """The base of a power such as ``(a - 1)**-2``."""

    terms: tuple[tuple["Term", Rational], ...]

    @cached_property
    def leaves(self) -> tuple[Indeterminate, ...]:
        return tuple(dict.fromkeys(leaf for term, _ in self.terms for leaf in term.leaves))

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        return 4, [(term.rank, value) for term, value in self.terms]

    def __repr__(self) -> str:
        return "(" + " + ".join(f"{value}*{term}" for term, value in self.terms) + ")"


@dataclass(frozen=True, repr=False)
class Product:
    """Powers with whole exponents, in order of rank. `name` is how the user wrote it."""

    factors: tuple[tuple[Indeterminate | Sum, int], ...]
    name: str = field(default="", compare=False)

    @cached_property
    def leaves(self) -> tuple[Indeterminate, ...]:
        return tuple(dict.fromkeys(leaf for base, _ in self.factors for leaf in base.leaves))

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        return 3, [(base.rank, exponent) for base, exponent in self.factors]

    def __repr__(self) -> str:
        powers = (f"{base}" if k == 1 else f"{base}**{k}" for base, k in self.factors)
        return self.name or "*".join(powers) or "1"


Term: TypeAlias = Indeterminate | Product

UNIT = Product(())
"""The empty product, under which a linear form keeps its constant."""


def by_rank(term: Term | Sum) -> tuple[Any, ...]:
    return term.rank


def is_symbol(term: Term) -> bool:
    return isinstance(term, Indeterminate) and term.role == "symbol"


def is_whole(term: Term | Sum) -> bool:
    """Whether it is an integer by construction, as sums and products of integers are."""
    if isinstance(term, Indeterminate):
        return term.is_integer
    if isinstance(term, Sum):
        return all(value.denominator == 1 and is_whole(part) for part, value in term.terms)
    return all(exponent > 0 and is_whole(base) for base, exponent in term.factors)


def denominators(term: Term | Sum) -> list[Indeterminate | Sum]:
    """What arithmetic divides by in it, at any depth."""
    if isinstance(term, Indeterminate):
        return []
    if isinstance(term, Sum):
        return [below for part, _ in term.terms for below in denominators(part)]
    inner = [below for base, _ in term.factors for below in denominators(base)]
    return [*inner, *[base for base, exponent in term.factors if exponent < 0]]


def is_constant(term: Term | Sum) -> bool:
    return all(leaf.role == "constant" for leaf in term.leaves)


def unknowns_of(term: Term | Sum) -> set[Indeterminate]:
    """The symbols and applications whose values settle that of the term."""
    own = {leaf for leaf in term.leaves if leaf.role in ("symbol", "application")}
    return own.union(*[leaf.arguments for leaf in term.leaves])


def arithmetic_of(form: Mapping[Any, Rational]) -> ExactArithmetic | None:
    """That of the constants in the form, if it has any."""
    constants = (leaf.constant for term in form for leaf in term.leaves if leaf.constant)
    return next((constant.arithmetic for constant in constants), None)
