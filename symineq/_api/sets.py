"""Images, sums and differences of sets, each as one elimination."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symineq._results.call import Call
from symineq._results.projection import Projection
from symineq._results.set_operations import (
    assignments,
    condition_of,
    intersection,
    require_declared,
)
from symineq._results.system import Constraints, read_operands
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.calls import unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint, read_constraint, read_constraints
from symineq._sympy.notation import renamed, stand_in
from symineq._sympy.quantifiers import ForAll
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import Rule
from symineq._sympy.symbols import Symbols, name_of, natural_key, symbols_in
from symineq._sympy.units import (
    Match,
    has_units,
    in_base_units,
    matches_in,
    require_matching,
    without_names,
)
from symineq.errors import InputError


def image(
    constraints: Constraints,
    mapping: Mapping[Any, Any],
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Projection:
    """The image of a set under an affine map, in terms of the keys of `mapping`.

    Parameters
    ----------
    mapping
        For each coordinate of the image, its expression in the old ones. A key may be an old
        coordinate too, and a matrix of symbols may stand for several keys.
    variables
        The old coordinates. By default they are the symbols of the constraints that are not in
        `assume`, and the keys. Other symbols are parameters.

    Raises
    ------
    InputError
        If a key is declared positive, an integer or the like, and the image is not.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> image([x >= 0, y >= 0, x + y <= 1], {x: x + y, y: 2*y}).constraints
    (x <= 1, y >= 0, y <= 2*x)
    """
    with limited(timeout, max_rows, progress):
        (source,), facts = read_operands([constraints], assume)
        names = [*source.coordinates, *_new_names(mapping, source)]
        rule = assignments(mapping, names, "the mapping")
        old = list(source.split_space(variables, facts)[1])
        present = unknowns_in(sp.Tuple(*rule.values())).union(source.coordinates)
        for key in [key for key in rule if key in present and key not in old]:
            if variables is not None or key in facts.coordinates:
                raise InputError(f"{key} is a parameter, so it cannot be a coordinate of the image")
            old.append(key)
        dimensions = _dimensions_of_image(source, rule, old)
        rule = {key: in_base_units(v) if has_units(v) else v for key, v in rule.items()}
        taken = {name_of(each) for each in (*present, *rule, *facts.symbols)}
        before = {each: stand_in(each, name_of(each), taken) for each in old if each in rule}
        moved, values = _moved(source, before), {k: renamed(v, before) for k, v in rule.items()}
        require_declared(Statement(tuple(moved), ()), values, facts, "the image")
        stated, hidden = [*moved, *_equations("image", values)], [before.get(x, x) for x in old]
        return _projected(stated, hidden, list(rule), facts, dimensions)


def minkowski_sum(
    P: Constraints,
    Q: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Projection:
    """The set of all sums of a point of `P` and a point of `Q`.

    The coordinates are `variables`, by default all the symbols that are not in `assume`.

    Examples
    --------
    >>> from sympy.abc import r, x
    >>> print(minkowski_sum([x >= 0, x < 1], [abs(x) <= r], x, assume=r > 0).arrange(x))
    -r <= x < r + 1
    """
    with limited(timeout, max_rows, progress):
        operands, facts = read_operands([P, Q], assume)
        coordinates, taken, dimensions = _common_space(operands, variables, facts)
        first, second = ({x: stand_in(x, name_of(x), taken) for x in coordinates} for _ in "PQ")
        stated = [
            each._replace(label=(name, each.label))
            for name, operand, rule in zip("PQ", operands, (first, second), strict=True)
            for each in _moved(operand, rule)
        ]
        sums = {x: first[x] + second[x] for x in coordinates}
        require_declared(Statement(tuple(stated), ()), sums, facts, "the sum")
        summands = [*first.values(), *second.values()]
        stated += _equations("sum", sums)
        return _projected(stated, summands, coordinates, facts, dimensions)


def minkowski_difference(
    P: Constraints,
    Q: Constraints,
    variables: Symbols | None = None,
    *,
    assume: Constraints = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> Projection:
    """Pontryagin's difference: the points that stay in `P` whichever point of `Q` is added.

    The arguments are as for `minkowski_sum`.

    Examples
    --------
    >>> from sympy.abc import x
    >>> minkowski_difference([x >= 0, x <= 5], [x >= -1, x <= 2]).constraints
    (x >= 1, x <= 3)
    """
    with limited(timeout, max_rows, progress):
        operands, facts = read_operands([P, Q], assume)
        coordinates, taken, dimensions = _common_space(operands, variables, facts)
        step = {x: stand_in(x, name_of(x), taken) for x in coordinates}
        arrives = renamed(condition_of(operands[0]), {x: x + step[x] for x in coordinates})
        claim = unevaluated(sp.Implies, [renamed(condition_of(operands[1]), step), arrives])
        stated = read_constraints([ForAll(list(step.values()), claim)])
        return _projected(stated, [], coordinates, facts, dimensions)


def _common_space(
    operands: Sequence[Statement], variables: Symbols | None, facts: Statement
) -> tuple[tuple[sp.Expr, ...], set[str], tuple[Match, ...]]:
    """The coordinates, all the names that are in use, and what units need of the symbols."""
    space, coordinates = intersection(*operands).split_space(variables, facts)
    return (
        coordinates,
        {name_of(each) for each in (*space.symbols, *facts.symbols)},
        space.dimensions,
    )


def _dimensions_of_image(
    source: Statement, rule: Rule, old: Sequence[sp.Expr]
) -> tuple[Match, ...]:
    """What units need of the new coordinates. A mapping without units may be in plain numbers."""
    is_checked = any(map(has_units, rule.values()))
    if not is_checked and not source.dimensions:
        return ()
    new = {key: sp.Dummy(name_of(key)) for key in rule}
    pairs = [unevaluated(sp.Eq, [new[key], value]) for key, value in rule.items()]
    needs = [match for pair in pairs for match in matches_in(pair, "the mapping")]
    try:
        require_matching([*source.dimensions, *needs])
    except InputError:
        if is_checked:
            raise
        return ()
    keys: dict[Any, Any] = {dummy: key for key, dummy in new.items()}
    matches = without_names([*source.dimensions, *needs], old)
    return tuple((words, {keys.get(k, k): v for k, v in form.items()}) for words, form in matches)


def _equations(kind: str, rule: Rule) -> list[SympyConstraint]:
    """Each is labelled by its symbol's name, with primes where dummies share one."""
    taken: set[str] = set()
    labels = [(kind, stand_in(sp.Dummy(), name_of(key), taken).name) for key in rule]
    pairs = zip(labels, rule.items(), strict=True)
    return [read_constraint(label, unevaluated(sp.Eq, pair)) for label, pair in pairs]


def _new_names(mapping: object, source: Statement) -> list[sp.Expr]:
    """A key that is text, and no name of an old coordinate, names a new symbol."""
    old = set(map(name_of, source.coordinates))
    keys = mapping if isinstance(mapping, Mapping) else ()
    return [sp.Symbol(key) for key in keys if isinstance(key, str) and key not in old]


def _moved(statement: Statement, rule: Rule) -> list[SympyConstraint]:
    if not rule:
        return list(statement.constraints)
    return [read_constraint(c.label, renamed(c.as_expr(), rule)) for c in statement.constraints]


def _projected(
    stated: Sequence[SympyConstraint],
    hidden: Sequence[sp.Expr],
    coordinates: Sequence[sp.Expr],
    facts: Statement,
    dimensions: tuple[Match, ...],
) -> Projection:
    """The result has the `coordinates` first, and then the parameters."""
    statement = statement_of(stated).with_symbols(coordinates)
    rest = sorted(set(statement.symbols).difference(coordinates), key=natural_key)
    statement = statement._replace(symbols=(*coordinates, *rest), dimensions=dimensions)
    statement = statement.posed(hidden, facts)
    places = symbols_in(sp.Tuple(*hidden)).difference(hidden, statement.coordinates)
    return Projection(Call(statement), tuple(p for p in statement.parameters if p not in places))
