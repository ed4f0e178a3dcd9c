"""Values of undefined functions, such as ``f(t)`` and its derivatives, taken as variables.

Each is then a number of its own, except that equal arguments must give equal values. Where two may
meet, as ``f(t)`` and ``f(0)`` do at ``t = 0``, a constraint says so (Ackermann's reduction).
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symineq._runtime.limits import checkpoint
from symineq._sympy.compat import unevaluated
from symineq._sympy.expressions import any_of
from symineq._sympy.forms import is_affine
from symineq._sympy.kinds import Kind, kind_of
from symineq._sympy.substitution import with_exact_numbers
from symineq._sympy.symbols import is_symbol, natural_key, symbols_in
from symineq._sympy.unknowns import call_of, entry_of


def leaves_of(nodes: Iterable[sp.Basic]) -> set[sp.Expr]:
    """The symbols, calls and opaque terms that expressions or Booleans are made of."""
    found: set[sp.Expr] = set()
    seen, pending = set(), list(nodes)
    while pending:
        if (node := pending.pop()) in seen:
            continue
        seen.add(node)
        if isinstance(node, sp.Expr) and kind_of(node) in _LEAVES:
            found.add(node)
        else:
            pending += node.args
    return found


_LEAVES = (Kind.SYMBOL, Kind.APPLICATION, Kind.OPAQUE)


def calls_in(nodes: Iterable[sp.Basic]) -> list[sp.Expr]:
    """Those among the arguments of others are included."""
    found = {leaf: call[1] for leaf in leaves_of(nodes) if (call := call_of(leaf))}
    inner = calls_in(place for places in found.values() for place in places) if found else []
    return sorted({*found, *inner}, key=natural_key)


def unknowns_in(node: sp.Basic) -> set[sp.Expr]:
    """The symbols and calls in it: all that could be a variable."""
    return symbols_in(node).union(calls_in([node]))


def only_arguments(nodes: Sequence[sp.Basic]) -> set[sp.Expr]:
    """The symbols that occur in calls and nowhere else, as time does."""
    leaves = leaves_of(nodes)
    inside = set().union(*[symbols_in(leaf) for leaf in leaves if call_of(leaf)])
    return inside.difference(*[symbols_in(leaf) for leaf in leaves if not call_of(leaf)])


def involves(opaque: sp.Expr, unknown: sp.Expr) -> bool:
    """Whether a term such as an integral of f may depend on a value of f, or a sum on an entry."""
    own = call_of(opaque)
    inside = sp.Tuple(*(own[1] if own else [opaque]))
    if entry := entry_of(unknown):
        return bool(inside.has(entry[0]))
    functions = {call.func for call in inside.atoms(AppliedUndef)}
    call = call_of(unknown)
    return call is not None and call[0][0] in functions  # type: ignore[index]


def agreements(
    named: Sequence[sp.Expr], others: Iterable[sp.Expr]
) -> Iterator[tuple[sp.Expr, sp.Expr, Boolean]]:
    """For each pair that may meet, one of them `named`: that they are apart, or else equal."""
    families: dict[Hashable, list[tuple[sp.Expr, tuple[sp.Expr, ...]]]] = defaultdict(list)
    chosen = set(named)
    for term in [*[other for other in others if other not in chosen], *named]:
        if (member := call_of(term) or entry_of(term)) is None:
            continue
        checkpoint()
        family, places = families[member[0]], tuple(map(with_exact_numbers, member[1]))
        for other, theirs in family if term in chosen else ():
            pairs = [pair for pair in zip(places, theirs, strict=False) if pair[0] != pair[1]]
            if not any(_are_apart(*pair) for pair in pairs):
                apart = [unevaluated(sp.Ne, pair) for pair in pairs]
                yield term, other, any_of([*apart, unevaluated(sp.Eq, [term, other])])
        family.append((term, places))


def _are_apart(first: sp.Expr, second: sp.Expr) -> bool:
    """For places that are written differently: whether it is plain that they never meet."""
    if first.is_Rational and second.is_Rational:
        return True
    if not all(is_affine(place) or is_symbol(place) for place in (first, second)):
        return False
    return bool((gap := first - second).is_positive or gap.is_negative)
