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
from typing import Any

import sympy as sp

from symineq._api.eliminate import project
from symineq._model.linear import Form, added, comparison, difference, scaled
from symineq._results.system import Constraints, System, read_statement, system_of
from symineq._runtime.limits import ProgressOption, limited
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.statement import Statement
from symineq._sympy.symbols import natural_key
from symineq.errors import InputError

__all__ = ["H", "I", "shannon"]

# The cone has 2**n - 1 coordinates, and each further variable multiplies the time by about four.
_MOST_VARIABLES = 9
_NAME = re.compile(r"[^\W\d]\w*'*")

Group = frozenset[str]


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
    return _Term("H", text)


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
    return _Term("I", text)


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
        inner = {term for symbol in symbols for term in symbol.atoms(_Term)}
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


class _Term(sp.Symbol):  # type: ignore[misc]
    """A real symbol named as it was typed. Pickles refer to this class, so its name must stay.

    `groups` are the two that share the information, equal for an entropy, and the condition.
    """

    __slots__ = ("groups",)
    groups: tuple[Group, Group, Group]

    def __new__(cls, letter: str, text: str, **_: Any) -> "_Term":
        if not isinstance(text, str):
            example = "X;Y|Z" if letter == "I" else "X|Y"
            raise InputError(f'{letter} takes text, as in {letter}("{example}"), not {text!r}')
        parts, given = _parted(text, f"{letter}({text})")
        if len(parts) != (2 if letter == "I" else 1):
            wanted = (
                "two groups, with a semicolon between them" if letter == "I" else "no semicolon"
            )
            raise InputError(f"{letter}({text}) must have {wanted}")
        term = sp.Symbol.__xnew__(cls, f"{letter}({text.strip()})", real=True)
        first, second = sorted([parts[0], parts[-1]], key=sorted)
        term.groups = first, second, given
        return term

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.name[0], self.name[2:-1]), {}

    def _hashable_content(self) -> tuple[str, ...]:
        return self.name[0], *[",".join(sorted(group)) for group in self.groups]

    def _sympyrepr(self, _: object) -> str:
        return f"{self.name[0]}({self.name[2:-1]!r})"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self.name)

    def _latex(self, _: object) -> str:
        from symineq._display.latex_names import latex_name

        inside = _NAME.sub(lambda name: latex_name(name[0]), re.sub(r"\s", "", self.name[2:-1]))
        return f"{self.name[0]}({inside})".replace("|", r" \mid ")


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
    parts, given = _parted(text, f"the independence {text!r}")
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
    parts = [_group(part, f"the Markov chain {text!r}") for part in re.split(r"<?-+>?|[–→↔]", text)]
    if len(parts) < 3:
        raise InputError(f"the Markov chain {text!r} needs three groups or more, as in 'U - X - Y'")
    for k in range(1, len(parts) - 1):
        yield _measure(frozenset().union(*parts[:k]), frozenset().union(*parts[k + 1 :]), parts[k])


def _dependence(text: str) -> Form:
    match = re.fullmatch(r"([^=]*)=\s*\w*\s*\((.*)\)\s*", text)
    if match is None:
        raise InputError(f"the function {text!r} must be written as in 'X = f(U,V)'")
    value, arguments = (_group(part, f"the function {text!r}") for part in match.groups())
    return _measure(value, value, arguments)


def _parted(text: str, place: str) -> tuple[list[Group], Group]:
    """The groups between semicolons, and the one after a bar."""
    main, *rest = text.split("|")
    if len(rest) > 1:
        raise InputError(f"{place} has more than one bar")
    given = _group(rest[0], place) if rest else frozenset()
    return [_group(part, place) for part in main.split(";")], given


def _group(text: str, place: str) -> Group:
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if not _NAME.fullmatch(name):
            fault = (
                f"{name!r}, which is not the name of a random variable"
                if name
                else "a name missing"
            )
            raise InputError(f"{place} has {fault}")
    return frozenset(names)


def _texts(given: Iterable[str], role: str) -> list[str]:
    texts = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"`{role}` takes strings, and {text!r} is not one")
    return texts
