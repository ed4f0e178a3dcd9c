"""The one router: which engine takes a query, which options it honours, and what it can show."""

from enum import Enum
from math import gcd
from typing import Literal, NamedTuple

from symineq._linalg.rows import whole_numbers
from symineq._model import formulas as f
from symineq._model.answers import Options
from symineq._model.constraints import rows_of
from symineq._model.field_encoding import FieldEncoding
from symineq._model.linear import Linear
from symineq._model.query import Query
from symineq._model.terms import Indeterminate
from symineq._runtime.notices import warn
from symineq.errors import InputError

Task = Literal["eliminate", "solve", "check", "maximize"]


class Fragment(Enum):
    """The kinds of input that the router tells apart, each under its name in the reference."""

    LINEAR = "rational rows"
    NONLINEAR = "nonlinear parameters"
    SYMBOLIC = "symbolic coefficients"
    BOOLEAN = "Boolean structure"
    QUANTIFIED = "quantifiers"
    INTEGER = "integers"
    ALGEBRAIC = "algebraic numbers"
    PARAMETRIC = "any parameter"


class Route(NamedTuple):
    """`evidence` is what every answer has. Some have more, as when one sum is all that it took."""

    engine: str
    options: tuple[str, ...] = ()
    evidence: tuple[str, ...] = ()


_BY_CUBES = Route("smt", ("generic",))
ROUTES: dict[Task, dict[Fragment, Route]] = {
    "eliminate": {
        Fragment.LINEAR: Route(
            "polyhedra",
            ("method", "order", "redundancy", "trace", "generic"),
            ("multipliers", "certificate", "branches", "derivation"),
        ),
        Fragment.NONLINEAR: Route(
            "parametric", ("method", "order", "generic"), ("branches", "derivation")
        ),
        Fragment.SYMBOLIC: Route("parametric", ("order", "generic"), ("branches", "derivation")),
        Fragment.BOOLEAN: _BY_CUBES,
        Fragment.QUANTIFIED: _BY_CUBES,
        Fragment.INTEGER: _BY_CUBES,
    },
    "solve": {
        Fragment.LINEAR: Route("polyhedra", ("generic",)),
        Fragment.NONLINEAR: Route("parametric", ("generic",)),
        Fragment.SYMBOLIC: Route("parametric", ("generic",)),
        Fragment.BOOLEAN: Route("smt", ("generic",)),
        Fragment.QUANTIFIED: Route("smt", ("generic",)),
        Fragment.INTEGER: Route("smt", ("generic",)),
    },
    "check": {
        Fragment.LINEAR: Route("lp", ("method",), ("core", "certificate")),
        Fragment.NONLINEAR: Route("smt", (), ("core",)),
        Fragment.BOOLEAN: Route("smt", (), ("core", "certificate")),
        Fragment.QUANTIFIED: Route("smt", (), ("core",)),
        Fragment.INTEGER: Route("smt", (), ("core",)),
    },
    "maximize": {
        Fragment.LINEAR: Route(
            "lp", ("method", "generic"), ("duals", "unique", "core", "certificate")
        ),
        Fragment.BOOLEAN: Route("smt", ("generic",), ("core",)),
        Fragment.QUANTIFIED: Route("smt", ("generic",), ("core",)),
        Fragment.INTEGER: Route("smt", ("generic",), ("core",)),
        Fragment.ALGEBRAIC: Route("number_field", ("generic",), ("duals", "unique", "core")),
        Fragment.PARAMETRIC: Route("value_function", ("generic",), ("core",)),
    },
}


def route(task: Task, query: Query, options: Options) -> tuple[str, Options]:
    """The engine, and the options that it honours. Each other one gives a warning."""
    fragment = fragment_of(task, query)
    engine, honoured, _ = ROUTES[task][fragment]
    defaults = Options._field_defaults
    ignored = [k for k in defaults if k not in honoured and getattr(options, k) != defaults[k]]
    if ignored and task == "check":
        # Whoever names a method of `check` wants to see that method run, so no other will do.
        raise InputError(
            f"method {options.method!r} needs linear constraints with rational coefficients, and "
            f"this problem has {fragment.value}: leave `method` out"
        )
    for name in ignored:
        warn(f"`{name}` has no effect on a problem with {fragment.value}")
    return engine, options._replace(**{name: defaults[name] for name in ignored})


def engine_for(task: Task, query: Query) -> str:
    return ROUTES[task][fragment_of(task, query)].engine


def fragment_of(task: Task, query: Query) -> Fragment:
    """For "maximize", the query's last variable is the level that the objective must reach.

    An elimination is valid for each real value of the parameters, so there an integer parameter
    or a union in `assume` does not change the engine. They only shorten the answer afterwards.
    """
    terms = query.nonlinear_terms
    if task == "maximize" and (terms or _involves_parameters(query)):
        return Fragment.ALGEBRAIC if _is_algebraic_program(query) else Fragment.PARAMETRIC
    if task == "check" and (terms or not query.has_independent_terms):
        return Fragment.NONLINEAR if terms else _logical_fragment(query)
    if task == "eliminate":
        has_integers = any(variable.is_integer for variable in query.variables) or _rounds(query)
        is_logical = not query.is_conjunction(query.constraints)
    else:
        symbols = query.variables if task == "maximize" else query.symbols
        has_integers = any(symbol.is_integer for symbol in symbols)
        facts = () if task == "maximize" else query.assumptions
        is_logical = not query.is_conjunction([*query.constraints, *facts])
    if is_logical or (has_integers and not query.over_reals):
        return _logical_fragment(query)
    if task == "maximize" or query.has_independent_terms:
        return Fragment.LINEAR
    return Fragment.SYMBOLIC if any(terms.values()) else Fragment.NONLINEAR


def has_side_conditions(query: Query) -> bool:
    """Whether more is known of the parameters than the engines for conjunctions can use."""
    has_integers = any(term.is_integer for term in (*query.symbols, *query.leaves))
    return not query.over_reals and (has_integers or not query.is_conjunction(query.assumptions))


def _logical_fragment(query: Query) -> Fragment:
    nodes = query.logical_nodes()
    has_floors = any(isinstance(node, f.Floor) for node in nodes)
    if has_floors or (not query.over_reals and any(s.is_integer for s in query.symbols)):
        return Fragment.INTEGER
    return (
        Fragment.QUANTIFIED
        if any(isinstance(node, f.Exists) for node in nodes)
        else Fragment.BOOLEAN
    )


def _is_algebraic_program(query: Query) -> bool:
    has_others = any(constraint.others() for constraint in query.constraints)
    if has_others or any(variable.is_integer for variable in query.variables):
        return False
    return FieldEncoding.of(query) is not None


def _involves_parameters(query: Query) -> bool:
    if not query.parameters:
        return False
    nodes = f.nodes_of(constraint.as_formula() for constraint in query.constraints)
    propositions = [node.symbol for node in nodes if isinstance(node, f.Proposition)]
    return not {*f.plain_terms(nodes), *propositions}.isdisjoint(query.parameters)


def _rounds(query: Query) -> bool:
    """Whether all that is asked is to simplify, and some row on integers can be rounded."""

    def is_loose(row: Linear) -> bool:
        *coefficients, _ = whole_numbers([*row.terms.values(), row.bound])[0]
        is_whole = all(isinstance(term, Indeterminate) and term.is_integer for term in row.terms)
        return is_whole and (row.relation == "<" or gcd(*coefficients) > 1)

    if query.variables or not any(symbol.is_integer for symbol in query.symbols):
        return False
    return any(is_loose(row) for row in rows_of(query.constraints) if row.terms)
