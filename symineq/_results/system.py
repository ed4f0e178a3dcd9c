"""`System`: an immutable, labelled conjunction of constraints."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._model.constraints import Label
from symineq._results import set_operations as sets
from symineq._results.displayed import Displayed
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import SympyConstraint, read_with_units, symbols_of
from symineq._sympy.expressions import all_of
from symineq._sympy.matrices import Matrices, matrices_of, matrix_statement
from symineq._sympy.notation import renamed, spelled_expression, spelled_out, stand_in
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import replacements
from symineq._sympy.symbols import Symbols, name_of, require_distinct_names
from symineq._sympy.units import Match, without_names
from symineq._sympy.unknowns import from_the_start
from symineq.errors import InputError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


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

    _statement: Statement
    _simplified: ClassVar[Callable[[Statement], Any]]
    """Makes a `Projection`. That class is built on this one, and sets this when it is defined."""

    def __init__(self, constraints: "Constraints" = ()) -> None:
        with limited():
            self._statement = read_statement(constraints)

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
        with limited():
            document = parse(text)
            return system_of(statement_of(document.entries, document.symbols))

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
        with limited():
            return system_of(matrix_statement(A, b, A_eq, b_eq, symbols))

    @cached_property
    def _constraints(self) -> tuple[Boolean, ...]:
        with limited():
            return tuple(entry.as_expr() for entry in self._statement.constraints)

    @property
    def constraints(self) -> tuple[Boolean, ...]:
        """The constraints, in the order of `labels`."""
        return self._constraints

    @property
    def labels(self) -> tuple[Label, ...]:
        """The names by which results refer to the constraints."""
        return tuple(entry.label for entry in self._statement.constraints)

    @property
    def symbols(self) -> tuple[sp.Expr, ...]:
        """The symbols: in column order for a matrix or a file of columns, else by name."""
        return self._statement.symbols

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
        with limited():
            facts = statement_of(self._facts, with_signs=False)
            rule = replacements(args, [*facts.symbols, *self.symbols])
            rule = {from_the_start(old): new for old, new in rule.items()}
            for old in rule:
                if isinstance(old, sp.Sum | sp.Product) and spelled_expression(old) != old:
                    raise InputError(
                        f"{old} was written out term by term, so it cannot be replaced as a whole: "
                        "substitute before making the system"
                    )
            assumed = facts.subs(rule).constraints
            dimensions = without_names(self._dimensions, rule)
            changed = self._statement.subs(rule)
            return system_of(changed._replace(assumptions=assumed, dimensions=dimensions))

    def arrange(self, symbols: Symbols, *, absolute: bool = False) -> "System":
        """The same set, under what was assumed, with `symbols` collected on the left of each row.

        A row with just one of them, whose coefficient has a known sign, is divided through.

        Parameters
        ----------
        absolute
            Fold ``u + v <= w`` and ``u - v <= w`` into ``u + Abs(v) <= w``, repeatedly.

        Examples
        --------
        >>> from sympy.abc import d, r, u, x, y
        >>> print(System([d - r < 1, r - u < -1]).arrange(r))
        d - 1 < r < u - 1
        >>> System([x + y <= r, x - y <= r]).arrange([x, y], absolute=True)
        System([x + Abs(y) <= r])
        """
        from symineq._results.arrangement import arranged

        with limited(*self._limits):
            chosen = self._statement.named(symbols, "symbols")
            require_distinct_names([*self.symbols, *chosen])
            return self._rewritten(
                self._sorted(arranged(self._with_facts, chosen, bool(absolute)), chosen)
            )

    def closure(self) -> "System":
        """The topological closure, within what was assumed and declared of the symbols.

        A row that becomes redundant once it is weak is left out.

        Raises
        ------
        Undecided
            If a curved boundary or a function leaves it open which points are limits.

        Examples
        --------
        >>> from sympy.abc import x, y
        >>> System([x > 0, x < y]).closure(), System([x > y, x < y]).closure()
        (System([x >= 0, x <= y]), System([False]))
        """
        from symineq._results.closure import closed

        with limited(*self._limits):
            return self._rewritten(closed(self._with_facts))

    def intersect(
        self,
        other: "Constraints",
        *,
        assume: "Constraints" = (),
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> Any:
        """The points in both sets, as a minimal `Projection`. See `simplify` for the options.

        Examples
        --------
        >>> from sympy.abc import x
        >>> System([x >= 0, x <= 2]).intersect([x > 1]).constraints
        (x > 1, x <= 2)
        """
        with limited(timeout, max_rows, progress):
            return self._combined(sets.intersection, other, assume)

    def union(
        self,
        other: "Constraints",
        *,
        assume: "Constraints" = (),
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> Any:
        """The points in either set, as a `Projection`. Pieces that form a convex set are merged.

        Examples
        --------
        >>> from sympy.abc import x
        >>> System([x >= 0, x <= 2]).union([x > 1]).constraints
        (x >= 0,)
        """
        with limited(timeout, max_rows, progress):
            return self._combined(sets.union, other, assume)

    def difference(
        self,
        other: "Constraints",
        *,
        assume: "Constraints" = (),
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> Any:
        """The points that are not in `other`, as a `Projection`.

        Examples
        --------
        >>> from sympy.abc import x
        >>> System([x >= 0, x <= 2]).difference([x > 1]).constraints
        (x >= 0, x <= 1)
        """
        with limited(timeout, max_rows, progress):
            return self._combined(sets.difference, other, assume)

    def _combined(
        self, operation: Callable[..., Statement], other: "Constraints", assume: "Constraints"
    ) -> Any:
        operands, facts = read_operands([self, other], assume)
        return System._simplified(operation(*operands).posed((), facts))

    def is_subset(
        self,
        other: "Constraints",
        variables: Symbols | None = None,
        *,
        assume: "Constraints" = (),
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> bool:
        """Whether each of its points is in `other`.

        The coordinates are `variables`, by default this system's symbols that are not in `assume`.

        Raises
        ------
        Undecided
            If the answer depends on the other symbols, which are parameters.

        Examples
        --------
        >>> from sympy.abc import x, y
        >>> System([abs(x) + abs(y) <= 1]).is_subset([x <= 1])
        True
        """
        with limited(timeout, max_rows, progress):
            (ours, theirs), facts = read_operands([self, other], assume)
            space = ours if variables is None else sets.intersection(ours, theirs)
            return sets.is_subset(ours, theirs, space.split_space(variables, facts)[1], facts)

    def contains(
        self,
        point: Any,
        *,
        assume: "Constraints" = (),
        timeout: float | None = None,
        max_rows: int | None = None,
        progress: ProgressOption = None,
    ) -> bool:
        """Whether a point is in the set. ``point in system`` asks the same.

        The point is a mapping from symbols or their names to values, or a value for each symbol.

        Raises
        ------
        Undecided
            If the answer depends on a symbol that has no value.

        Examples
        --------
        >>> from sympy.abc import x, y
        >>> {x: 0.1, y: 0.2} in System([x + y <= 0.3]), System([x < y]).contains([1, 1])
        (True, False)
        """
        with limited(timeout, max_rows, progress):
            (statement,), facts = read_operands([self], assume)
            return sets.contains(statement, point, facts)

    def __contains__(self, item: object) -> bool:
        """A constraint is looked for among the constraints. Anything else is a point."""
        if not isinstance(item, Boolean | bool | str | None):
            return self.contains(item)
        if item in self.constraints:
            return True
        with limited(), suppress(InputError):
            return isinstance(item, Boolean) and spelled_out(item) in self.constraints
        return False

    @property
    def _dimensions(self) -> tuple[Match, ...]:
        """What units need of its symbols. A result has that from the call that it came from."""
        if (call := vars(self).get("_call")) is None:
            return self._statement.dimensions
        return without_names(call.statement.dimensions, call.statement.variables)

    @property
    def _facts(self) -> tuple[SympyConstraint, ...]:
        """What was assumed by the call that it came from. It says nothing outside that."""
        return self._statement.assumptions

    @property
    def _limits(self) -> tuple[Any, ...]:
        return ()

    @property
    def _with_facts(self) -> Statement:
        symbols = dict.fromkeys([*self.symbols, *symbols_of(self._facts)])
        return Statement(self._statement.constraints, tuple(symbols), (), self._facts)

    def _sorted(
        self, constraints: list[SympyConstraint], _: Sequence[sp.Expr]
    ) -> list[SympyConstraint]:
        return constraints

    def _rewritten(self, constraints: Sequence[SympyConstraint]) -> "System":
        """Labels that were positions are positions again."""
        own = [label for label in self.labels if isinstance(label, int)]
        if own == list(range(len(own))):
            numbers = count()
            constraints = [
                c._replace(label=next(numbers)) if isinstance(c.label, int) else c
                for c in constraints
            ]
        statement = Statement(tuple(constraints), self.symbols, (), self._facts)
        return system_of(statement._replace(dimensions=self._dimensions))

    def to_matrix(self, symbols: Symbols | None = None) -> Matrices:
        """``(A, b, A_eq, b_eq)`` as lists of exact numbers, with columns in the order `symbols`.

        Raises
        ------
        InputError
            If a row is strict, or is not linear in `symbols`.
        """
        with limited():
            statement = self._statement
            columns = (
                statement.coordinates if symbols is None else statement.named(symbols, "symbols")
            )
            return matrices_of(self._statement.constraints, columns)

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
            The one to three axes, in order. Any other symbols are eliminated. By default they are
            the system's symbols, less those beyond two that no longer occur.
        limits
            The frame on some axes, as in ``{x: (0, 5)}``. By default it holds every vertex.
        ax
            The matplotlib Axes to draw on. By default there is a new figure.
        """
        with limited(progress=None):
            if not (calls := self._statement.calls):
                return self._plot(symbols, limits, ax)
            # An axis needs a symbol, so each value of a function gets one of the same name.
            axes = None if symbols is None else self._statement.named(symbols, "symbols")
            rule = {call: stand_in(call, name_of(call), set()) for call in calls}
            members = [
                renamed(c.as_expr(), rule) for c in (*self._statement.constraints, *self._facts)
            ]
            if isinstance(limits, Mapping):
                limits = {rule.get(key, key): span for key, span in limits.items()}
            return System(members)._plot(axes and [rule.get(a, a) for a in axes], limits, ax)

    def _plot(self, symbols: Symbols | None, limits: object, ax: Any) -> Any:
        from symineq._results import pictures

        axes = pictures.axes_of(self.symbols, self.constraints, symbols, ax)
        whole = statement_of([*self._statement.constraints, *self._facts], self._with_facts.symbols)
        return pictures.draw(pictures.projected_regions(whole, axes), (), axes, limits, ax)

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import system_sheet

        return system_sheet(style, self._statement.constraints, is_collected=False)

    def __iter__(self) -> Iterator[Boolean]:
        return iter(self.constraints)

    def __len__(self) -> int:
        return len(self._statement.constraints)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return NotImplemented
        return self.labels == other.labels and self.constraints == other.constraints

    def __hash__(self) -> int:
        return hash((self.labels, self.constraints))

    def __repr__(self) -> str:
        from symineq._display.abridging import brief_entries

        is_labelled = self.labels != tuple(range(len(self)))
        return f"{type(self).__name__}({brief_entries(self._statement.constraints, is_labelled)})"


Constraints: TypeAlias = System | Boolean | Iterable[Boolean] | Mapping[Any, Boolean]


def read_statement(constraints: Constraints) -> Statement:
    if isinstance(constraints, System):
        stated, dimensions = constraints._statement.constraints, constraints._dimensions
        return statement_of(stated, constraints.symbols)._replace(dimensions=dimensions)
    read, dimensions = read_with_units(constraints)
    return statement_of(read)._replace(dimensions=dimensions)


def read_operands(
    operands: Sequence[Constraints], assume: Constraints
) -> tuple[list[Statement], Statement]:
    """Sets, and the facts to take them under. A result means something only under its own."""
    given = read_statement(assume)
    inherited = [each._facts for each in operands if isinstance(each, System)]
    facts = sets.facts_of(*inherited, given.constraints)._replace(dimensions=given.dimensions)
    return list(map(read_statement, operands)), facts


def system_of(statement: Statement) -> System:
    system = System.__new__(System)
    system._statement = statement
    return system
