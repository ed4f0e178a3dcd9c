"""Entropies and mutual informations as SymPy terms, and what Shannon's inequalities say of them.

Examples
--------
>>> from sympy import Symbol
>>> from symineq import simplify
>>> R = Symbol("R")
>>> rows = [R < I("U;Y"), R < I("X;Y")]
>>> simplify(rows, assume=shannon(rows, markov=["U - X - Y"])).constraints
(R < I(U;Y),)
"""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations

import sympy as sp

from symineq._api.eliminate import project
from symineq._model.linear import Form, added, comparison, difference, scaled
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.measures import Group, Measure, group_of, parted
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import natural_key
from symineq.errors import InputError

__all__ = ["H", "I", "shannon"]

# The cone has 2**n - 1 coordinates, and each further variable multiplies the time by about four.
_MOST_VARIABLES = 9


def H(text: str) -> sp.Symbol:
    """The entropy of some random variables, perhaps given others: ``H("X,Y|Z")``.

    Parameters
    ----------
    text : str
        Names with commas between them, and perhaps a bar followed by the names that are given.

    Returns
    -------
    Symbol
        A real symbol that prints as it was typed.
    """
    return Measure("H", text)


def I(text: str) -> sp.Symbol:  # noqa: E743
    """The mutual information of two groups, perhaps given a third: ``I("X1,X2;Y|U")``.

    Terms are equal if they differ only in the order of the names, or of the two groups.

    Parameters
    ----------
    text : str
        Two groups of names with a semicolon between them, and perhaps a bar and a third group.

    Returns
    -------
    Symbol
        A real symbol that prints as it was typed.
    """
    return Measure("I", text)


def shannon(
    constraints: Constraints,
    *,
    independent: Iterable[str] = (),
    markov: Iterable[str] = (),
    functions: Iterable[str] = (),
    timeout: float | None = None,
    max_rows: int | None = None,
    progress: ProgressOption = None,
) -> System:
    """All that Shannon's inequalities say about the `H` and `I` terms in `constraints`.

    The result is meant for ``assume=``. Entropies are those of discrete variables, so none is
    negative. There may be nine random variables, those of the facts included.

    Parameters
    ----------
    constraints
        The constraints whose terms the result is about.
    independent : list of str
        Such as ``"U1,X1; U2,X2"``: the groups are mutually independent. ``"A; B | C"`` says that
        A and B are independent given C.
    markov : list of str
        Such as ``"U - X - Y,Z"``: the groups form a Markov chain.
    functions : list of str
        Such as ``"X = f(U,V)"``: the left side is a function of the arguments.
    timeout, max_rows, progress
        As for :func:`symineq.eliminate`.

    Returns
    -------
    System
        Linear constraints on those terms.

    Examples
    --------
    >>> shannon([I("X;Y") <= H("X")])
    System([I(X;Y) >= 0, I(X;Y) <= H(X)])
    """
    with limited(timeout, max_rows, progress):
        symbols = read_statement(constraints).symbols
        inner = {term for symbol in symbols for term in symbol.atoms(Measure)}
        terms = sorted(inner, key=natural_key)
        if not terms:
            raise InputError("the constraints have no term made by `symineq.information.I` or `H`")
        zeros = [
            *[_independence(text) for text in _texts(independent, "independent")],
            *[zero for text in _texts(markov, "markov") for zero in _chain(text)],
            *[_dependence(text) for text in _texts(functions, "functions")],
        ]
        groups = [
            *[group for term in terms for group in term.groups],
            *[g for z in zeros for g in z],
        ]
        names = sorted(set().union(*groups))
        if len(names) > _MOST_VARIABLES:
            raise InputError(
                f"Shannon's inequalities are worked out for at most {_MOST_VARIABLES} random "
                f"variables, and there are {len(names)}: {', '.join(names)}"
            )
        rows = [comparison(scaled(form, -1), "<=") for form in _elemental(frozenset(names))]
        rows += [comparison(zero, "==") for zero in zeros]
        rows += [comparison(difference(_measure(*term.groups), {term: 1}), "==") for term in terms]
        keys = {key for row in rows for key in row.terms if isinstance(key, frozenset)}
        columns = {
            group: sp.Dummy("h") for group in sorted(keys, key=lambda g: (len(g), sorted(g)))
        }
        cone = [
            SympyConstraint(
                k, (row._replace(terms={columns.get(t, t): v for t, v in row.terms.items()}),)
            )
            for k, row in enumerate(rows)
        ]
        # The projection has few facets, while the steps of Fourier's method have very many.
        whole = system_of(Statement(tuple(cone), (*terms, *columns.values())))
        found = project(whole, terms, method="hull")
        return system_of(found._statement)


def _measure(first: Group, second: Group, given: Group) -> Form:
    """``I(first; second | given)``, in the entropies of groups."""
    parts = [(first | given, 1), (second | given, 1), (first | second | given, -1), (given, -1)]
    return added(*[{group: sign} for group, sign in parts if group])


def _elemental(names: Group) -> Iterator[Form]:
    """What must not be negative, from which all Shannon's inequalities follow (Yeung, 1997)."""
    for name in sorted(names):
        yield _measure(frozenset([name]), frozenset([name]), names - {name})
    for first, second in combinations(sorted(names), 2):
        others = sorted(names - {first, second})
        for size in range(len(others) + 1):
            for given in combinations(others, size):
                yield _measure(frozenset([first]), frozenset([second]), frozenset(given))


def _independence(text: str) -> Form:
    parts, given = parted(text, f"the independence {text!r}")
    if len(parts) < 2:
        raise InputError(f"the independence {text!r} needs two groups or more, as in 'U,X; V'")
    whole: Group = frozenset().union(*parts)
    return difference(
        added(*[_measure(part, part, given) for part in parts]), _measure(whole, whole, given)
    )


def _chain(text: str) -> Iterator[Form]:
    # Where two causes share an effect, knowing the effect makes them dependent, not independent.
    if re.search(r"(?:(?<![<-])-+>|→).*<-+(?![->])", text, re.DOTALL):
        raise InputError(
            f"{text!r} is not a Markov chain, since two of its arrows point towards each other. "
            "If the two ends are independent, say so with `independent`"
        )
    parts = [
        group_of(part, f"the Markov chain {text!r}") for part in re.split(r"<?-+>?|[–→↔]", text)
    ]
    if len(parts) < 3:
        raise InputError(f"the Markov chain {text!r} needs three groups or more, as in 'U - X - Y'")
    for k in range(1, len(parts) - 1):
        yield _measure(frozenset().union(*parts[:k]), frozenset().union(*parts[k + 1 :]), parts[k])


def _dependence(text: str) -> Form:
    match = re.fullmatch(r"([^=]*)=\s*\w*\s*\((.*)\)\s*", text)
    if match is None:
        raise InputError(f"the function {text!r} must be written as in 'X = f(U,V)'")
    value, arguments = (group_of(part, f"the function {text!r}") for part in match.groups())
    return _measure(value, value, arguments)


def _texts(given: Iterable[str], role: str) -> list[str]:
    texts = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"`{role}` takes strings, and {text!r} is not one")
    return texts
