"""The problem, the symbols and the assumptions that the arguments name."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.files import Problem, from_source, parse_document, problem_of, read_text
from symineq._formats.document import Document
from symineq._formats.ineq import Names, parse, parse_expression, parse_names
from symineq._formats.smtlib import parse_checks
from symineq._formats.table import choose_format
from symineq._model.formulas import Exists, Proposition, nodes_of
from symineq._results.system import System, system_of
from symineq._sympy.constraints import SympyConstraint, read_constraint
from symineq._sympy.statement import statement_of
from symineq._sympy.symbols import name_of
from symineq.errors import InputError, ParseError

_STANDARD_INPUT = "<stdin>"
_NAMES_SHOWN = 12
_Parsed = TypeVar("_Parsed")


def input_text(arguments: Namespace) -> str:
    if arguments.file != "-":
        return read_text(arguments.file)
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return read_text(_STANDARD_INPUT, sys.stdin.buffer)


def input_problem(arguments: Namespace) -> Problem:
    return problem_of(input_document(arguments)[0])


def input_document(arguments: Namespace) -> tuple[Document, str]:
    text, source, format = _input(arguments)
    return parse_document(text, source, format), format


def input_checks(arguments: Namespace) -> tuple[list[Document], str]:
    """What `check` is to decide: each `check-sat` of an SMT-LIB script, or any other file whole."""
    text, source, format = _input(arguments)
    if format != "smt2":
        return [parse_document(text, source, format)], format
    try:
        return parse_checks(text), format
    except ParseError as error:
        raise from_source(error, source) from None


def _input(arguments: Namespace) -> tuple[str, str, str]:
    """The text, the name of its source, and its format."""
    source = _STANDARD_INPUT if arguments.file == "-" else arguments.file
    text = input_text(arguments)
    return text, source, choose_format(source, arguments.format, text)


def named_symbols(texts: list[str], option: str, system: System) -> list[sp.Expr]:
    known = {name_of(symbol) for symbol in system.symbols}
    try:
        names = [n for text in texts for n in ([text] if text in known else parse_names(text))]
    except ParseError as error:
        raise from_source(error, option) from None
    return _known_symbols(names, option, system)


def removed_symbols(problem: Problem, arguments: Namespace) -> Sequence[sp.Expr]:
    system = problem.system
    if arguments.onto and arguments.vars:
        raise InputError("give --vars (to remove) or --onto (to keep), not both")
    if arguments.onto:
        kept = named_symbols(arguments.onto, "--onto", system)
        return [symbol for symbol in system.symbols if symbol not in kept]
    if variables := named_symbols(arguments.vars or [], "--vars", system) or problem.eliminate:
        return variables
    # The variables of a quantifier are always eliminated, which is all that `(apply qe)` asks.
    formulas = [formula for entry in system._statement.constraints for formula in entry.formulas]
    if any(isinstance(node, Exists) for node in nodes_of(formulas)):
        return ()
    raise InputError(
        "the file asks to remove no symbol: name those to remove with --vars or those to "
        "keep with --onto, or use `simplify`"
    )


def numeric_symbols(system: System) -> list[sp.Expr]:
    booleans = _booleans(system._statement.constraints)
    return [symbol for symbol in system.symbols if symbol not in booleans]


def assumptions(arguments: Namespace, problem: Problem) -> System:
    if not arguments.assume:
        return System()
    return _statements("\n".join(arguments.assume), "--assume", problem)


def input_goal(arguments: Namespace, problem: Problem) -> Boolean | None:
    if arguments.goal is None:
        return problem.goal
    goal = _statements("\n".join(arguments.goal), "--goal", problem)
    if not goal:
        raise InputError("--goal: there is nothing to prove")
    return goal.as_expr()


def input_objective(arguments: Namespace, problem: Problem) -> sp.Expr:
    if arguments.objective is None:
        if problem.objective is None:
            raise InputError("the file has no objective: give one, as in --objective '3x + y'")
        return problem.objective
    known = {name_of(symbol) for symbol in problem.system.symbols}
    # A name from an MPS or LP file may look like an expression.
    is_name = arguments.objective in known
    text = json.dumps(arguments.objective) if is_name else arguments.objective
    return _in_terms_of(problem, parse_expression, text, "--objective")


def _statements(text: str, option: str, problem: Problem) -> System:
    document = _in_terms_of(problem, parse, text, option)
    if document.eliminate or document.objective is not None or document.goal is not None:
        raise InputError(f"{option} takes constraints, not directives")
    return system_of(statement_of(document.entries, document.symbols))


def _in_terms_of(
    problem: Problem, read: Callable[[str, Names], _Parsed], text: str, option: str
) -> _Parsed:
    """Read the text of an option with the file's own symbols, each of the sort it has there."""
    system = problem.system
    entries = [
        *system._statement.constraints,
        read_constraint("goal", sp.true if problem.goal is None else problem.goal),
    ]
    booleans = _booleans(entries)
    used = set().union(*[entry.symbols() for entry in entries])
    names = Names()
    for symbol in system.symbols:
        sort = "bool" if symbol in booleans else "real" if symbol in used else None
        names.adopt(symbol, "int" if symbol.is_integer else sort)
    try:
        parsed = read(text, names)
    except ParseError as error:
        raise from_source(error, option) from None
    _known_symbols(list(names.symbols), option, system)
    return parsed


def _booleans(entries: Iterable[SympyConstraint]) -> set[sp.Expr]:
    nodes = nodes_of([formula for entry in entries for formula in entry.formulas])
    return {node.symbol for node in nodes if isinstance(node, Proposition)}


def _known_symbols(names: list[str], option: str, system: System) -> list[sp.Expr]:
    """A name that the file lacks is a slip, and going on would answer another question."""
    known = {name_of(symbol): symbol for symbol in system.symbols}
    for name in names:
        if name not in known:
            listed = ", ".join(list(known)[:_NAMES_SHOWN]) or "none"
            more = ", ..." if len(known) > _NAMES_SHOWN else ""
            raise InputError(f"{option}: the file has no symbol {name} (it has {listed}{more})")
    return [known[name] for name in names]
