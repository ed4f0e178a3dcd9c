"""Finding one exact solution of any system, or showing that it has none."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice, product
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from symineq._lp.sampling import simple_point
from symineq._model.encoding import Encoding, linear_symbols
from symineq._model.query import Query, disequalities
from symineq._parametric.algebra import Algebra, number_of
from symineq._parametric.signs import nlsat
from symineq._parametric.signs.oracle import Answer
from symineq._results.ranges import SolutionCase
from symineq._results.system import System, system_of
from symineq._sympy.members import simplest_member
from symineq._sympy.substitution import Rule, given_fractions, plug, substituted
from symineq._sympy.symbols import binds_symbols, is_symbol, natural_key
from symineq.errors import InputError, Undecided

_GUESSES = [
    sp.Rational(text)
    for text in [
        "1",
        "2",
        "0",
        "1/2",
        "-1",
        "3",
        "10",
        "1/10",
        "-2",
        "100",
        "-10",
        "1/1000",
        "10000",
    ]
]
_MOST_GUESSES = 200

Part = TypeVar("Part")


def solution_through(system: System, given: Rule) -> Rule | None:
    """A solution in simple numbers that agrees with `given`."""
    rest = find_solution(fixed(system, given))
    if rest is None:
        return None
    point = rest | given
    require_consistent(point)
    return {symbol: point[symbol] for symbol in system.symbols if symbol in point} | point


def require_consistent(point: Rule) -> None:
    """``c[i]`` and ``c[j]`` are solved for separately, but must agree where `i` equals `j`."""
    table: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    for entry, value in point.items():
        if isinstance(entry, sp.Indexed):
            indices = [sp.expand(plug(index, point)) for index in entry.indices]
            other = table.setdefault((entry.base, *indices), entry)
            if point[other] != value:
                raise Undecided(f"cannot tell whether {entry} and {other} may be different entries")


def fixed(system: System, given: Rule) -> System:
    """The system with some symbols set. An integer symbol set to a fraction makes it false."""
    if given_fractions(given):
        return System([sp.false])
    # An entry such as c[i] stays one symbol when its index gets a value.
    rule = {s: s for s in system.symbols if isinstance(s, sp.Indexed) and s.has(*given)} | given
    entries = [substituted(entry, rule) for entry in system._entries]
    return system_of(entries, [symbol for symbol in system.symbols if symbol not in given])


def find_solution(system: System, over_reals: bool = False) -> Rule | None:
    """Raises `Undecided` if nonlinear terms leave the question open."""
    question = Query(system, (), over_reals=over_reals)
    if question.is_logical:
        from symineq._solver.decide import Decision

        return Decision(system).solution()
    if question.is_linear and not question.nonlinear_terms:
        encoding = Encoding(system._entries, system.symbols)
        point = simple_point(encoding.rows)
        return None if point is None else encoding.values(point)
    parts = [part for term in question.nonlinear_terms for part in sp.preorder_traversal(term)]
    if any(binds_symbols(part) and part.has(AppliedUndef, sp.Indexed) for part in parts):
        # Such a term depends on more than the values that a point gives.
        if _is_refuted(system):
            return None
        raise Undecided(f"cannot tell whether {system.as_expr()} has a solution")
    if any(term.has(AppliedUndef) for term in question.nonlinear_terms):
        return _with_free_functions(system, question)
    algebra, answer = ask_reals(question, deciding=True)
    if answer == "unsat":
        return None
    if isinstance(answer, dict):
        values = {algebra.atoms[index]: number_of(value) for index, value in answer.items()}
        guess = {symbol: values.get(symbol, sp.S.Zero) for symbol in system.symbols}
        if all(map(is_symbol, algebra.atoms)) or _holds(system, guess):
            return guess
    if variables := linear_symbols(question.nonlinear_terms, system.symbols):
        return _by_elimination(Query(system, variables, over_reals=True))
    for guess in _guesses(system.symbols):
        if _holds(system, guess):
            return guess
    if not system.symbols:
        return None if _is_refuted(system) else {}
    hint = "" if nlsat.is_available() else "; the `nonlinear` extra settles polynomial conditions"
    raise Undecided(f"cannot tell whether {system.as_expr()} has a solution{hint}")


def ask_reals(question: Query, deciding: bool = False) -> tuple[Algebra, Answer]:
    """What the oracle says of a conjunction. With opaque terms, only "unsat" is final."""
    entries = (*question.system._entries, *question.facts)
    algebra = Algebra([term for entry in entries for term in entry.terms()])
    cube = algebra.cube([part for entry in entries for part in entry.parts], disequalities(entries))
    return algebra, "unsat" if cube is None else algebra.reals({}, deciding).solve(cube)


def _by_elimination(question: Query) -> Rule | None:
    """Eliminate the symbols that occur linearly, and solve the conditions on the rest."""
    from symineq._solver.bounds import conjunctive_triangles

    def solve_case(case: SolutionCase) -> Rule | None:
        point = find_solution(system_of(System(case.condition)._entries, question.parameters), True)
        if point is None:
            return None
        with suppress(InputError):
            for variable, allowed in case.ranges.items():
                point[variable] = simplest_member(allowed, point)
        if not point.keys() >= case.ranges.keys() or not _holds(question.system, point):
            raise Undecided(f"some term of {question.system.as_expr()} is not real at {point}")
        return {symbol: point[symbol] for symbol in question.system.symbols}

    return first_solution(conjunctive_triangles(question, question.variables).cases, solve_case)


def first_solution(parts: Iterable[Part], solve: Callable[[Part], Rule | None]) -> Rule | None:
    """A solution of some part. One that is undecided matters only if no other has any."""
    doubt = None
    for part in parts:
        try:
            if (point := solve(part)) is not None:
                return point
        except Undecided as error:
            doubt = error
    if doubt is not None:
        raise doubt
    return None


def _with_free_functions(system: System, question: Query) -> Rule | None:
    """``f(t)`` may be anything, provided that equal arguments get equal values."""
    calls = sorted(
        set().union(*[t.atoms(AppliedUndef) for t in question.nonlinear_terms]), key=natural_key
    )
    stand_ins = {call: sp.Dummy(str(call), **call.func._kwargs) for call in calls}
    relaxed = system_of([substituted(entry, stand_ins) for entry in system._entries])
    over_reals = not any(call.is_integer for call in calls)
    if (point := find_solution(relaxed, over_reals)) is None:
        return None
    unused = [symbol for symbol in system.symbols if symbol not in point]
    point |= {symbol: sp.Integer(1000 * k) for k, symbol in enumerate(unused, 1)}
    values = {call: point.pop(stand_in, sp.S.Zero) for call, stand_in in stand_ins.items()}
    table: Rule = {}
    for call, value in values.items():
        key = call.func(*[plug(argument, point | values) for argument in call.args])
        if table.setdefault(key, value) != value:
            raise Undecided(f"cannot tell whether {call} may be {value} where it is also {key}")
    return point | values


def _guesses(symbols: tuple[sp.Expr, ...]) -> Iterator[Rule]:
    """Small points, the simplest first."""
    points = (
        dict(zip(symbols, values, strict=True))
        for count, newest in enumerate(_GUESSES if symbols else [], 1)
        for values in product(_GUESSES[:count], repeat=len(symbols))
        if newest in values
    )
    return islice(points, _MOST_GUESSES)


def _holds(system: System, point: Rule) -> bool:
    """Whether the point is shown to be a solution."""
    try:
        return not _is_refuted(system_of([substituted(entry, point) for entry in system._entries]))
    except (Undecided, InputError):
        return False


def _is_refuted(system: System) -> bool:
    """Whether a conjunction is shown to be false. With no symbol in it, that is final."""
    return ask_reals(Query(system, ()))[1] == "unsat"
