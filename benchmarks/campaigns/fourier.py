"""Satisfiability of small linear formulas over the reals, with exact irrational coefficients.

It tries each branch of each disjunction, and decides the rows by Fourier's method in its plainest
form: of parallel rows only the tightest is kept, and nothing else is pruned.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from .smtlib import Node, Unknown
from .surds import Number, inverse

# Coefficients by the name of their unknown. The constant has the empty name, and none is zero.
Form: TypeAlias = dict[str, Number]

_OPPOSITES = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "=": "distinct", "distinct": "="}


class Row(NamedTuple):
    """The form is at most zero, or below zero."""

    form: Form
    strict: bool


class Choice(NamedTuple):
    """All that is in one of the branches holds."""

    branches: list[list["Row | Choice"]]


def satisfiable(formula: Node) -> bool:
    return _search(_demands(formula, True))


def _search(demands: list[Row | Choice]) -> bool:
    rows = [demand for demand in demands if isinstance(demand, Row)]
    choices = [demand for demand in demands if isinstance(demand, Choice)]
    if not _is_feasible(rows):
        return False
    if not choices:
        return True
    first, *others = sorted(choices, key=lambda choice: len(choice.branches))
    return any(_search([*rows, *branch, *others]) for branch in first.branches)


def _demands(formula: Node, truth: bool) -> list[Row | Choice]:
    """What must all hold for the formula to have that truth value."""
    match formula:
        case bool():
            return [] if formula == truth else [Choice([])]
        case Unknown(name):  # A truth symbol is taken as "this real is positive".
            return _demands((">", Unknown(name, "Real"), 0), truth)
        case ("not", part):
            return _demands(part, not truth)
        case ("xor", a, b):
            return _demands(("ite", a, ("not", b), b), truth)
        case ("ite", test, a, b):
            pairs = ((True, a), (False, b))
            return [Choice([_demands(test, k) + _demands(part, truth) for k, part in pairs])]
        case ("and" | "or" as connective, *parts):
            each = [_demands(part, truth) for part in parts]
            return [*itertools.chain(*each)] if (connective == "and") == truth else [Choice(each)]
    relation, left, right = formula
    branches = [
        needs + _compared(form, relation if truth else _OPPOSITES[relation])
        for needs, form in _pieces(("+", left, ("*", -1, right)))
    ]
    return branches[0] if len(branches) == 1 else [Choice(branches)]


def _compared(form: Form, relation: str) -> list[Row | Choice]:
    if relation == "=":
        return _compared(form, "<=") + _compared(form, ">=")
    if relation == "distinct":
        return [Choice([_compared(form, "<"), _compared(form, ">")])]
    return [Row(form if "<" in relation else _scaled(form, -1), "=" not in relation)]


def _pieces(term: Node) -> Iterator[tuple[list[Row | Choice], Form]]:
    """The linear forms that a term takes, each after the demands under which it does."""
    match term:
        case Unknown(name):
            yield [], {name: 1}
        case ("ite", test, a, b):
            for truth, part in ((True, a), (False, b)):
                yield from ((_demands(test, truth) + needs, form) for needs, form in _pieces(part))
        case ("+" | "*" as operator, *parts):
            for chosen in itertools.product(*map(_pieces, parts)):
                needs, forms = zip(*chosen, strict=True)
                yield [*itertools.chain(*needs)], (_sum if operator == "+" else _product)(*forms)
        case _:
            yield [], {"": term} if term != 0 else {}


def _is_feasible(rows: list[Row]) -> bool:
    tightest: dict[frozenset, Row] = {}
    for form, strict in rows:
        if (name := max(form, default="")) == "":
            if form.get("", 0) > 0 or (strict and not form):
                return False
            continue
        form = _scaled(form, abs(inverse(form[name])))
        direction = frozenset(term for term in form.items() if term[0])
        rival = tightest.get(direction)
        if rival is None or (form.get("", 0), strict) > (rival.form.get("", 0), rival.strict):
            tightest[direction] = Row(form, strict)
    if not tightest:
        return True
    # The last unknown has the coefficient 1 or -1 in each row that has it.
    name = max(max(row.form) for row in tightest.values())
    uppers, lowers, rest = (
        [row for row in tightest.values() if row.form.get(name, 0) == side] for side in (1, -1, 0)
    )
    sums = [Row(_sum(a.form, b.form), a.strict or b.strict) for a in uppers for b in lowers]
    return _is_feasible(rest + sums)


def _scaled(form: Form, factor: Number) -> Form:
    if factor == 1:
        return form
    return {name: value * factor for name, value in form.items() if factor != 0}


def _sum(*forms: Form) -> Form:
    total: Form = {}
    for form in forms:
        for name, value in form.items():
            total[name] = total[name] + value if name in total else value
    return {name: value for name, value in total.items() if value != 0}


def _product(*forms: Form) -> Form:
    """All the factors but one are constants."""
    *constants, product = sorted(forms, key=lambda form: max(form, default=""))
    for constant in constants:
        product = _scaled(product, constant.get("", 0))
    return product
