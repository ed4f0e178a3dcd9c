"""`generators`: the vertices, rays and lines of a polyhedron, and how they are joined."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

import sympy as sp

from symineq._api.arguments import encode_whole, require_closed, require_real
from symineq._api.checkpoints import journal_of, warn_of_no_checkpoint
from symineq._api.convex_pieces import with_plain_parameters
from symineq._api.files import FilePath
from symineq._api.irrational import Polyhedron, Vectors
from symineq._api.parametric_generators import GeneratorCase, generator_cases, with_terms
from symineq._model.constraints import Label
from symineq._results.certificate import Certifiable, Certificate
from symineq._results.displayed import Displayed
from symineq._results.system import Constraints, read_operands, read_statement
from symineq._runtime.limits import (
    Limits,
    ProgressOption,
    current_limits,
    limited,
    without_collection,
)
from symineq._runtime.notices import warn
from symineq._runtime.parallel import parallel
from symineq._sympy.calls import unknowns_in
from symineq._sympy.kinds import Kind
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import Symbols
from symineq.errors import InputError, Undecided

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style
    from symineq._linalg.dense import Mask

_KINDS = ("vertices", "rays", "lines")


@dataclass(frozen=True, repr=False)
class Generators(Displayed, Certifiable):
    """The set ``conv(vertices) + cone(rays) + span(lines)``, in the coordinates `symbols`.

    None can be left out. A set with lines has no true vertex; `vertices` then has one point of
    each minimal face. An empty set has no generators. With parameters, see `cases`.

    Attributes
    ----------
    symbols : tuple of Symbol
    vertices, rays, lines : tuple of tuple
        Each has an exact number for each of the `symbols`.
    """

    symbols: tuple[sp.Expr, ...]
    vertices: Vectors
    rays: Vectors
    lines: Vectors

    def __getattr__(self, name: str) -> Vectors:
        """Rational generators stay in arrays until they are read."""
        if name not in _KINDS or "_matrices" not in vars(self):
            raise AttributeError(f"'Generators' object has no attribute {name!r}")
        from symineq._sympy.arrays import fractions_of

        with limited(), without_collection():
            matrix = getattr(vars(self)["_matrices"], name)
            vars(self)[name] = vectors = tuple(map(tuple, fractions_of(matrix)))
        return vectors

    @cached_property
    def cases(self) -> tuple[GeneratorCase, ...]:
        """The generators for each range of the parameters. There is none where the set is empty.

        The conditions are disjoint. On the boundary of a case, some of its vertices may coincide.
        """
        whole = GeneratorCase(sp.true, self.vertices, self.rays, self.lines)
        return (whole,) if self.vertices else ()

    @cached_property
    def incidence(self) -> tuple[tuple[Label, ...], ...]:
        """For each vertex, then each ray and line, the labels of the rows that are tight there.

        A row is tight at a ray or a line that is parallel to its plane.
        """
        with limited(*self._limits):
            labels, is_tight, _ = self._tightness
            return tuple(tuple(compress(labels, row)) for row in is_tight.tolist())

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The pairs of positions in ``vertices + rays`` that span an edge, the smaller first.

        An edge joins two vertices, or leaves a vertex along a ray.
        """
        from symineq._polyhedra.edges import edges_of

        with limited(*self._limits):
            _, is_tight, (vertices, rays, _) = self._tightness
            return tuple(edges_of(is_tight[: vertices + rays], vertices))

    @property
    def _limits(self) -> Limits | tuple[()]:
        limits: Limits | tuple[()] = vars(self).get("_given_limits", ())
        return limits

    @property
    def _given(self) -> Statement:
        if not isinstance(given := vars(self).get("_statement"), Statement):
            raise InputError(
                "these generators were not computed from constraints, so they have no incidence, "
                "edges or proof: get them from `generators`"
            )
        return given

    @cached_property
    def _tightness(self) -> "tuple[list[Label], Mask, list[int]]":
        """The labels, which of them are tight at each generator, and the number of each kind."""
        from symineq._polyhedra.conversion import generator_matrices, tight_at

        labels = [label for c in self._given.constraints for label, _ in c.labelled_rows()]
        if irrational := Polyhedron.of(self._given):
            return labels, irrational.tight_at_generators(), [*map(len, irrational.cone_rays)]
        rows = encode_whole(self._given).rows
        found = vars(self).get("_matrices") or generator_matrices(rows, len(self.symbols))
        return labels, tight_at(rows, found), [*map(len, found)]

    def _whole_certificate(self) -> Certificate:
        from symineq._results.certifying import of_hull

        return of_hull(self._given, self.vertices, self.rays, self.lines)

    def _sheet(self, style: "Style") -> "Sheet":
        from symineq._display.sheets import condition_lines

        def table(case: GeneratorCase) -> "Sheet":
            groups = {"vertex": case.vertices, "ray": case.rays, "line": case.lines}
            kinds = [kind for kind, vectors in groups.items() for _ in vectors]
            yield from condition_lines(style, case.condition, "when")
            yield from style.table(kinds, self.symbols, case.vertices + case.rays + case.lines)

        return style.cases(self.cases, table) if self.cases else [style.words("empty")]


class ParametricGenerators(Generators):
    """Generators by `cases`. They can be read directly only if there is at most one case."""

    def __getattr__(self, name: str) -> Vectors:
        if name not in _KINDS:
            raise AttributeError(f"'Generators' object has no attribute {name!r}")
        if len(self.cases) > 1:
            raise InputError(
                f"the {name} depend on the parameters: see the {len(self.cases)} `.cases`"
            )
        return getattr(self.cases[0], name) if self.cases else ()

    @property
    def _given(self) -> Statement:
        raise InputError(
            "`incidence` and `edges` need numbers for the parameters: put them in with "
            "`System.subs`, and call `generators` again"
        )

    def _whole_certificate(self) -> Certificate:
        raise Undecided(
            "generators with parameters have no proof: put in numbers for the parameters first"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Generators):
            return NotImplemented
        return (self.symbols, self.cases) == (other.symbols, other.cases)

    def __hash__(self) -> int:
        return hash((self.symbols, self.cases))

    def __repr__(self) -> str:
        return f"Generators(symbols={self.symbols}, cases={self.cases})"


def generators(
    constraints: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: FilePath | None = None,
) -> Generators:
    """All the vertices, extreme rays and lines of a closed polyhedron.

    The coordinates are `variables`, by default all the symbols that are not in `assume`. If others
    are left, the generators are functions of them, in `Generators.cases`.

    Examples
    --------
    >>> from sympy.abc import a, x, y
    >>> generators([x >= 0, y >= x, y >= 1])
    Generators(symbols=(x, y), vertices=((0, 1), (1, 1)), rays=((0, 1), (1, 1)), lines=())
    >>> for case in generators([x >= 0, x <= 1, x <= a], x).cases:
    ...     print(case.condition, case.vertices)
    a >= 1 ((0,), (1,))
    (a >= 0) & (a < 1) ((0,), (a,))
    """
    from symineq._polyhedra.conversion import generator_matrices

    with limited(timeout, max_rows, progress), parallel(workers, executor):
        (statement,), facts = read_operands([constraints], assume)
        # What a result was computed under does not make parameters of its symbols unasked.
        facts = read_statement(assume) if variables is None else facts
        statement, named = statement.split_space(variables, facts)
        if len(statement.coordinates) > len(named):
            return _with_parameters(statement, named, facts, checkpoint)
        irrational = Polyhedron.of(statement := statement._replace(symbols=named))
        require_closed(statement)
        if irrational:
            warn_of_no_checkpoint(checkpoint)
            result = Generators(named, *irrational.generators())
        else:
            rows, width = encode_whole(statement).rows, len(named)
            found = generator_matrices(rows, width, journal_of(checkpoint, rows=rows, width=width))
            result = Generators.__new__(Generators)
            vars(result).update(symbols=named, _matrices=found)
        vars(result).update(_statement=statement, _given_limits=current_limits())
        return result


def _with_parameters(
    statement: Statement,
    variables: tuple[sp.Expr, ...],
    facts: Statement,
    checkpoint: FilePath | None,
) -> Generators:
    require_real(variables)
    statement, terms = with_plain_parameters(statement, variables, Kind.PIECEWISE, Kind.ROUNDING)
    own = [c for c in statement.constraints if not unknowns_in(c.as_expr()).isdisjoint(variables)]
    require_closed(statement._replace(constraints=tuple(c._replace(domain=()) for c in own)))
    if checkpoint is not None:
        warn("`checkpoint` has no effect: generators with parameters are not found by orbits")
    result = ParametricGenerators.__new__(ParametricGenerators)
    cases = generator_cases(statement, variables, facts)
    vars(result).update(
        symbols=variables, cases=with_terms(cases, terms, facts) if terms else cases
    )
    return result
