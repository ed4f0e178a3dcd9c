"""`System`: an immutable, labelled conjunction of constraints."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.formulas import nodes_of
from symineq._results.displayed import Displayed
from symineq._sympy.constraints import (
    Label,
    SympyConstraint,
    declared_constraints,
    read_constraint,
    read_constraints,
)
from symineq._sympy.expressions import all_of
from symineq._sympy.matrices import (
    Matrices,
    flat_list,
    matrices_of,
    matrix_entries,
    nested_lists,
)
from symineq._sympy.substitution import given_fractions, replaced, replacements
from symineq._sympy.symbols import (
    Symbols,
    natural_key,
    numbered_symbols,
    require_distinct_names,
    symbol_list,
)
from symineq.errors import InputError


class System(Displayed):
    """An immutable conjunction of labelled constraints.

    Parameters
    ----------
    constraints
        One SymPy Boolean, an iterable of them, a mapping from label to Boolean, or a `System`.
        A label is the mapping's key, else the position from 0. A symbol's declared sign, such as
        ``positive=True``, adds a row labelled ``"p is positive"``.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> system = System({"budget": 2*x + 3*y <= 12, "floor": x >= 1})
    >>> system.labels, system.symbols
    (('budget', 'floor'), (x, y))
    >>> system.to_matrix()
    ([[2, 3], [-1, 0]], [12, -1], [], [])
    """

    _entries: tuple[SympyConstraint, ...]
    _symbols: tuple[sp.Expr, ...]

    def __init__(self, constraints: "Constraints" = ()) -> None:
        if isinstance(constraints, System):
            self._fill(constraints._entries, constraints._symbols)
        else:
            self._fill(read_constraints(constraints))

    def _fill(
        self,
        entries: Iterable[SympyConstraint],
        symbols: Iterable[sp.Expr] | None = None,
        with_signs: bool = True,
    ) -> None:
        """`symbols`, if given, are all of the entries' symbols and perhaps more, in order."""
        entries = tuple(entries)
        if symbols is None:
            symbols = sorted(set().union(*[entry.symbols() for entry in entries]), key=natural_key)
        self._symbols = tuple(symbols)
        require_distinct_names(self._symbols)
        signs = (
            declared_constraints(self._symbols, [entry.label for entry in entries])
            if with_signs
            else []
        )
        self._entries = (*entries, *signs)

    @staticmethod
    def parse(text: str) -> "System":
        """Read constraints in the ``.ineq`` text format. The text is never run as code.

        Examples
        --------
        >>> System.parse("0 <= x < 5").constraints
        (0 <= x, x < 5)
        """
        from symineq._formats.ineq import parse

        if not isinstance(text, str):
            raise InputError(f"System.parse takes text, not {type(text).__name__}")
        document = parse(text)
        return system_of(document.entries, document.symbols)

    @staticmethod
    def from_matrix(
        A: Any, b: Any, A_eq: Any = None, b_eq: Any = None, symbols: Symbols | None = None
    ) -> "System":
        """The system ``A x <= b``, ``A_eq x = b_eq``, with `x` free in sign.

        The symbols default to ``x1, x2, ...``. Labels count the rows of `A`, then of `A_eq`.
        Entries may be SymPy expressions, whose symbols follow those of the columns.

        Examples
        --------
        >>> System.from_matrix([[1, 2]], [0.5]).constraints
        (x1 + 2*x2 <= 1/2,)
        """
        upper = [] if A is None else nested_lists(A, "A")
        equal = [] if A_eq is None else nested_lists(A_eq, "A_eq")
        if symbols is None:
            symbols = numbered_symbols(len([*upper, *equal, []][0]) or getattr(A, "shape", [0])[-1])
        columns = symbol_list(symbols, "symbols")
        upper_bounds = [] if b is None else flat_list(b, "b")
        equal_bounds = [] if b_eq is None else flat_list(b_eq, "b_eq")
        entries = matrix_entries(upper, upper_bounds, "<=", columns, ("A", "b"), 0)
        entries += matrix_entries(equal, equal_bounds, "==", columns, ("A_eq", "b_eq"), len(upper))
        named = set().union(*[entry.symbols() for entry in entries if entry.written is not None])
        return system_of(entries, [*columns, *sorted(named.difference(columns), key=natural_key)])

    @cached_property
    def _constraints(self) -> tuple[Boolean, ...]:
        return tuple(entry.as_expr() for entry in self._entries)

    @property
    def constraints(self) -> tuple[Boolean, ...]:
        """The constraints, in the order of `labels`."""
        return self._constraints

    @property
    def labels(self) -> tuple[Label, ...]:
        """The names by which results refer to the constraints."""
        return tuple(entry.label for entry in self._entries)

    @property
    def symbols(self) -> tuple[sp.Expr, ...]:
        """The symbols: in column order for a matrix or a file of columns, else by name."""
        return self._symbols

    def as_expr(self) -> Boolean:
        """The conjunction as one SymPy Boolean."""
        return all_of(self.constraints)

    def subs(self, *args: Any) -> "System":
        """Substitute, all at once and exactly. Takes ``(old, new)``, a mapping, or pairs.

        Examples
        --------
        >>> from sympy.abc import a, x
        >>> System([x <= a]).subs(a, 0.1).constraints
        (x <= 1/10,)
        """
        rule = replacements(args, self._symbols)
        # A symbol that comes back, as in p + 1 for p, is declared anew under its own labels.
        returning = [s for s in self._symbols if s in rule and sp.Tuple(*rule.values()).has(s)]
        labels = {e.label: f"{e.label}, before subs" for e in declared_constraints(returning, ())}
        results = [replaced(constraint, rule) for constraint in self.constraints]
        entries = [
            entry if new == old else read_constraint(labels.get(entry.label, entry.label), new)
            for entry, old, new in zip(self._entries, self.constraints, results, strict=True)
        ]
        entries += [read_constraint(f"{s} is an integer", sp.false) for s in given_fractions(rule)]
        kept = [s for s in self._symbols if not s.has(*rule)]
        added = set().union(*[entry.symbols() for entry in entries]).difference(kept)
        return system_of(entries, [*kept, *sorted(added, key=natural_key)])

    def to_matrix(self, symbols: Symbols | None = None) -> Matrices:
        """``(A, b, A_eq, b_eq)`` as lists of exact numbers, with columns in the order `symbols`.

        Raises
        ------
        InputError
            If a row is strict, or is not linear in `symbols`.
        """
        columns = self._symbols if symbols is None else symbol_list(symbols, "symbols")
        return matrices_of(self._entries, columns)

    def plot(
        self,
        symbols: Symbols | None = None,
        *,
        limits: Mapping[Any, tuple[Any, Any]] | None = None,
        ax: Any = None,
    ) -> Any:
        """Draw the region, or a map of the cases. Needs the `plot` extra; returns the Axes.

        Parameters
        ----------
        symbols
            The one to three axes, in order. Any other symbols are eliminated.
        limits
            The frame on some axes, as in ``{x: (0, 5)}``. By default it holds every vertex.
        ax
            The matplotlib Axes to draw on. By default there is a new figure.
        """
        from symineq._results.pictures import plot_system

        return plot_system(self, symbols, limits, ax)

    def __getstate__(self) -> dict[str, Any]:
        # With inner nodes pickled first, a deep formula needs no deep recursion. Relationals are
        # rebuilt rather than pickled, since unpickling evaluates them.
        nodes = nodes_of(formula for entry in self._entries for formula in entry.formulas)
        return {"_nodes": nodes} | {k: v for k, v in self.__dict__.items() if k != "_constraints"}

    def __iter__(self) -> Iterator[Boolean]:
        return iter(self.constraints)

    def __len__(self) -> int:
        return len(self._entries)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return NotImplemented
        return self.labels == other.labels and self.constraints == other.constraints

    def __hash__(self) -> int:
        return hash((self.labels, self.constraints))

    def __repr__(self) -> str:
        from symineq._display.abridging import brief_entries

        is_labelled = self.labels != tuple(range(len(self)))
        return f"{type(self).__name__}({brief_entries(self._entries, is_labelled)})"


Constraints: TypeAlias = System | Boolean | Iterable[Boolean] | Mapping[Any, Boolean]


def system_of(
    entries: Iterable[SympyConstraint],
    symbols: Iterable[sp.Expr] | None = None,
    with_signs: bool = True,
) -> System:
    """A system of constraints that are already read."""
    system = System.__new__(System)
    system._fill(entries, symbols, with_signs)
    return system
