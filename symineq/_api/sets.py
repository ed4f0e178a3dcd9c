"""Images, sums and differences of sets, each as one elimination; and comparisons of matrices."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._api.arguments import one_of
from symineq._results.call import Call
from symineq._results.projection import Projection
from symineq._results.set_operations import assignments, condition_of, intersection
from symineq._results.system import Constraints, read_operands
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.calls import unknowns_in
from symineq._sympy.compat import unevaluated
from symineq._sympy.constraints import SympyConstraint, read_constraints
from symineq._sympy.notation import paired_entries, renamed, stand_in
from symineq._sympy.quantifiers import ForAll
from symineq._sympy.statement import Statement, statement_of
from symineq._sympy.substitution import Rule
from symineq._sympy.symbols import Symbols, name_of, natural_key, symbols_in
from symineq._sympy.units import has_units, in_base_units, matches_in, require_matching
from symineq.errors import InputError

_RELATIONS = {"<=": sp.Le, "<": sp.Lt, ">=": sp.Ge, ">": sp.Gt, "==": sp.Eq}


def entrywise(left: Any, relation: str, right: Any, *more: Any) -> tuple[Boolean, ...]:
    """A comparison of matrices, such as ``A*x <= b``, as one constraint for each entry.

    A side is a SymPy or NumPy matrix or array, a nested list, or one number for every entry. More
    relations and sides make a chain. The result can stand as one item in a list of constraints.

    Examples
    --------
    >>> from sympy import Matrix
    >>> from sympy.abc import x, y
    >>> entrywise(Matrix([[1, 2], [0, -1]]) * Matrix([x, y]), "<=", [4, 0])
    (x + 2*y <= 4, -y <= 0)
    >>> entrywise(0, "<=", [x, y], "<", 1)
    (0 <= x, 0 <= y, x < 1, y < 1)
    """
    if len(more) % 2:
        raise InputError(f"the chain ends in {more[-1]!r}: each relation needs a side after it")
    with limited():
        head = _RELATIONS[one_of(relation, list(_RELATIONS), "the relation")]
        rows = tuple(unevaluated(head, pair) for pair in paired_entries(left, right))
    return rows + (entrywise(right, *more) if more else ())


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
        if any(map(has_units, rule.values())):
            needs = [m for each in rule.values() for m in matches_in(each, "the mapping")]
            require_matching([*source.dimensions, *needs])
            rule = {key: in_base_units(value) for key, value in rule.items()}
        taken = {name_of(each) for each in (*present, *rule, *facts.symbols)}
        before = {each: stand_in(each, name_of(each), taken) for each in old if each in rule}
        equations = {
            ("image", name_of(key)): unevaluated(sp.Eq, [key, renamed(value, before)])
            for key, value in rule.items()
        }
        stated = [*_moved(source, before), *read_constraints(equations)]
        return _projected(stated, [before.get(each, each) for each in old], list(rule), facts)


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
        coordinates, taken = _common_space(operands, variables, facts)
        first, second = ({x: stand_in(x, name_of(x), taken) for x in coordinates} for _ in "PQ")
        stated = [
            each._replace(label=(name, each.label))
            for name, operand, rule in zip("PQ", operands, (first, second), strict=True)
            for each in _moved(operand, rule)
        ]
        sums = {("sum", name_of(x)): unevaluated(sp.Eq, [x, first[x] + second[x]]) for x in first}
        summands = [*first.values(), *second.values()]
        return _projected([*stated, *read_constraints(sums)], summands, coordinates, facts)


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
        coordinates, taken = _common_space(operands, variables, facts)
        step = {x: stand_in(x, name_of(x), taken) for x in coordinates}
        arrives = renamed(condition_of(operands[0]), {x: x + step[x] for x in coordinates})
        claim = unevaluated(sp.Implies, [renamed(condition_of(operands[1]), step), arrives])
        stated = read_constraints([ForAll(list(step.values()), claim)])
        return _projected(stated, [], coordinates, facts)


def _common_space(
    operands: Sequence[Statement], variables: Symbols | None, facts: Statement
) -> tuple[tuple[sp.Expr, ...], set[str]]:
    """The coordinates, and all the names that are in use."""
    space, coordinates = intersection(*operands).split_space(variables, facts)
    return coordinates, {name_of(each) for each in (*space.symbols, *facts.symbols)}


def _new_names(mapping: object, source: Statement) -> list[sp.Expr]:
    """A key that is text, and no name of an old coordinate, names a new symbol."""
    old = set(map(name_of, source.coordinates))
    keys = mapping if isinstance(mapping, Mapping) else ()
    return [sp.Symbol(key) for key in keys if isinstance(key, str) and key not in old]


def _moved(statement: Statement, rule: Rule) -> list[SympyConstraint]:
    if not rule:
        return list(statement.constraints)
    return read_constraints({c.label: renamed(c.as_expr(), rule) for c in statement.constraints})


def _projected(
    stated: Sequence[SympyConstraint],
    hidden: Sequence[sp.Expr],
    coordinates: Sequence[sp.Expr],
    facts: Statement,
) -> Projection:
    """The result has the `coordinates` first, and then the parameters."""
    statement = statement_of(stated).with_symbols(coordinates)
    rest = sorted(set(statement.symbols).difference(coordinates), key=natural_key)
    statement = statement._replace(symbols=(*coordinates, *rest)).posed(hidden, facts)
    places = symbols_in(sp.Tuple(*hidden)).difference(hidden, statement.coordinates)
    return Projection(Call(statement), tuple(p for p in statement.parameters if p not in places))
