"""`read` and `write`: problems in files."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, BinaryIO

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._formats.decoding import text_of
from symineq._formats.document import Document, Sense
from symineq._formats.numerals import long_numbers_explained
from symineq._results.displayed import Displayed
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.files import path_name, write_bytes
from symineq._runtime.limits import limited
from symineq._sympy.statement import statement_of
from symineq._sympy.substitution import exact_expression
from symineq._sympy.symbols import natural_key
from symineq.errors import InputError, ParseError

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style

FilePath = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Problem(Displayed):
    """A system, with the task that its file sets.

    Attributes
    ----------
    system : System
    eliminate : tuple of Symbol
        The symbols that the file asks to remove.
    objective : Expr or None
    sense : "max", "min" or None
    goal : Boolean or None
        What the file asks to prove from the system.
    """

    system: System
    eliminate: tuple[sp.Expr, ...] = ()
    objective: sp.Expr | None = None
    sense: Sense | None = None
    goal: Boolean | None = None

    def __post_init__(self) -> None:
        if self.sense not in ((None,) if self.objective is None else ("max", "min")):
            raise InputError('an objective and a sense, "max" or "min", must be given together')
        if not isinstance(self.goal, Boolean | None):
            raise InputError(f"a goal must be a SymPy Boolean, not {self.goal!r}")
        if not isinstance(self.system, System):
            object.__setattr__(self, "system", System(self.system))
        object.__setattr__(
            self, "eliminate", self.system._statement.named(self.eliminate, "eliminate")
        )
        if self.objective is not None:
            object.__setattr__(self, "objective", exact_expression(self.objective))

    def _sheet(self, style: "Style") -> "Sheet":
        if self.objective is not None:
            yield style.words(f"{self.sense}imize ") + style.math(self.objective)
        yield from self.system._sheet(style)
        if self.eliminate:
            yield style.words("eliminate ") + style.vector(self.eliminate)
        if self.goal is not None:
            yield style.words("prove ") + style.math(self.goal)


def read(path: FilePath, format: str | None = None) -> Problem:
    """Read a problem from a file, which may be compressed with gzip.

    Parameters
    ----------
    path : str or path
    format : str, optional
        One of "ineq", "tex", "ine", "ext", "mps", "lp", "smt2", "ieq", "poi", "csv" and "tsv".
        By default the extension decides, or failing that the content.

    Raises
    ------
    InputError
        If the file cannot be opened; `ParseError` if its content cannot be read, or if it is an
        SMT-LIB script that asks several different questions.
    """
    name = path_name(path)
    with limited():
        return parse_problem(read_text(name), name, format)


def write(constraints: Constraints | Problem, path: FilePath, format: str | None = None) -> None:
    """Write constraints or a `Problem`. The file is replaced whole, or not at all.

    Parameters
    ----------
    constraints
    path : str or path
        With ``.gz`` at its end, the file is compressed.
    format : str, optional
        One of "ineq", "tex", "ine", "ext", "mps", "lp", "smt2", "ieq", "poi", "csv" and "tsv".
        By default the extension decides.

    Raises
    ------
    InputError
        If the format cannot say a constraint, or the file cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> from sympy.abc import x, y
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write({"budget": 2*x + 3*y <= 12}, f"{folder}/plan.ineq")
    ...     read(f"{folder}/plan.ineq").system
    System({'budget': 2*x + 3*y <= 12})
    """
    from symineq._formats.table import choose_format

    name = path_name(path)
    with limited():
        write_text(render_problem(constraints, choose_format(name, format)), name)


def parse_problem(text: str, source: str, format: str | None = None) -> Problem:
    return problem_of(parse_document(text, source, format))


@long_numbers_explained()
def parse_document(text: str, source: str, format: str | None = None) -> Document:
    from symineq._formats.table import FORMATS, choose_format

    try:
        return FORMATS[choose_format(source, format, text)].parse(text)
    except ParseError as error:
        raise from_source(error, source) from None


@long_numbers_explained()
def problem_of(document: Document) -> Problem:
    from symineq._formats.polyhedra import with_facets

    generators, document = document.generators, with_facets(document)
    system = system_of(statement_of(document.entries, document.symbols))
    # As the result of `convex_hull` does, it keeps them to spare `volume` the way back.
    vars(system)["_generators"] = generators
    return Problem(system, document.eliminate, document.objective, document.sense, document.goal)


@long_numbers_explained()
def render_problem(constraints: Constraints | Problem, format: str) -> str:
    from symineq._formats.table import FORMATS

    problem = constraints if isinstance(constraints, Problem) else Problem(System(constraints))
    task = Document([], None, problem.eliminate, problem.objective, problem.sense, problem.goal)
    mentioned = sorted({*problem.eliminate, *task.used_symbols()}, key=natural_key)
    # A symbol that only the task involves may have been declared to have a sign.
    constraints, symbols, *_ = read_statement(problem.system).with_symbols(mentioned)
    render = FORMATS[format].render
    if render is None:
        from symineq._display.latex import latex_file

        return latex_file(problem._sheet, symbols)
    return render(task._replace(entries=list(constraints), symbols=symbols))


def read_text(source: str, stream: BinaryIO | None = None) -> str:
    """The text of the file `source`, or of a stream that goes by that name."""
    try:
        if stream is not None:
            return text_of(stream)
        with open(source, "rb") as file:
            return text_of(file)
    except ParseError as error:
        raise from_source(error, source) from None
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from None


def write_text(text: str, path: str) -> None:
    write_bytes(text.encode(), path)


def from_source(error: ParseError, source: str) -> ParseError:
    return ParseError(error.reason, error.line, error.column, error.text, source)
