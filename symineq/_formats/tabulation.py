"""A document as a program that MPS and LP files can hold: decimal numbers and plain names."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from math import lcm

import sympy as sp

from symineq._formats.document import Document
from symineq._formats.infinity import EXACT_REMARK, NO_BOUND
from symineq._formats.numerals import decimal_factor, magnitude
from symineq._formats.program import (
    BOUND_LABELS,
    NO_OBJECTIVE,
    RANGE_LABEL,
    REVERSED,
    Column,
    Comparison,
    Constraint,
    Program,
)
from symineq._linalg.rows import Rational, to_text
from symineq._model.constraints import Label
from symineq._model.linear import Linear
from symineq._model.terms import UNIT
from symineq._runtime.limits import checkpoint
from symineq._sympy.constraints import SympyConstraint
from symineq._sympy.forms import linear_form
from symineq._sympy.symbols import name_of
from symineq.errors import InputError, NonlinearError

# Solvers take 255 characters; the rest is room for a suffix.
_NAME_LENGTH = 240
# A pattern for the names that `tabulate` gives to an objective.
OBJECTIVE_NAMES = rf"(?:obj|{NO_OBJECTIVE})(?:_[0-9]+)?"


def tabulate(
    document: Document, spell: Callable[[str], str], has_ranges: bool
) -> tuple[Program, list[str]]:
    """The program, and remarks on its huge numbers and on the symbols that `spell` renamed."""
    symbols = document.columns()
    names = dict(zip(symbols, _distinct(map(name_of, symbols), spell), strict=True))
    program = Program()
    program.columns = {names[s]: Column(None, None, bool(s.is_integer)) for s in symbols}
    rows: list[tuple[Label, Constraint]] = []
    for entry in document.entries:
        checkpoint()
        for part in entry.rows():
            row = _constraint(part, names, entry)
            if _set_bound(entry.label, part, row, program):
                continue
            if not (has_ranges and rows and _set_range(entry.label, row, *rows[-1])):
                rows.append((entry.label, row))
    wanted = [f"R{label}" if type(label) is int else str(label) for label, _ in rows]
    wanted.append(NO_OBJECTIVE if document.objective is None else "obj")
    *row_names, program.objective_name = _distinct(wanted, spell)
    program.rows = {name: row for name, (_, row) in zip(row_names, rows, strict=True)}
    if document.objective is not None:
        program.costs, program.constant = _objective(document.objective, names)
        program.sense = document.sense or "min"
    renamed = {name: name_of(symbol) for symbol, name in names.items() if name != name_of(symbol)}
    remarks = [f"{new} stands for {json.dumps(old)}" for new, old in renamed.items()]
    if any(map(_is_huge, program.rows.values())):
        remarks.append(EXACT_REMARK)
    return program, remarks


def _is_huge(row: Constraint) -> bool:
    side = row.right_side or 0
    width = 0 if row.limit is None else row.limit - side
    return magnitude(side) >= NO_BOUND or magnitude(width) >= NO_BOUND


def _distinct(wanted: Iterable[str], spell: Callable[[str], str]) -> Iterator[str]:
    """A different legal name for each. A name that is legal already keeps its spelling."""
    spellings = [(name, spell(name)[:_NAME_LENGTH]) for name in wanted]
    reserved = {name for name, spelled in spellings if name == spelled}
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    for name, spelled in spellings:
        choice = spelled
        while choice in taken or (choice != name and choice in reserved):
            repeats[spelled] += 1
            choice = f"{spelled}_{repeats[spelled] + 1}"
        taken.add(choice)
        yield choice


def _constraint(part: Linear, names: Mapping[sp.Expr, str], entry: SympyConstraint) -> Constraint:
    if part.relation == "<":
        if part.terms:
            raise InputError(f"{entry} is strict, which MPS and LP files cannot say: use .ineq")
        part = Linear({}, -int(part.is_contradiction))
    terms = _named(part.terms, names, entry)
    scale = lcm(*map(decimal_factor, [part.bound, *terms.values()]))
    comparison: Comparison = "=" if part.relation == "==" else "<="
    if comparison == "<=" and next(iter(terms.values()), 0) < 0:
        comparison, scale = ">=", -scale
    scaled = {name: scale * value for name, value in terms.items()}
    return Constraint(comparison, scaled, scale * part.bound)


def _named(
    terms: Mapping[sp.Expr, Rational], names: Mapping[sp.Expr, str], owner: object
) -> dict[str, Rational]:
    for term in terms:
        if term not in names:
            raise NonlinearError(
                f"{owner} holds {term}, but MPS and LP files have only rational multiples of "
                "symbols: use .ineq"
            )
    return {names[term]: value for term, value in terms.items()}


def _set_bound(label: Label, part: Linear, row: Constraint, program: Program) -> bool:
    """A row that was read from a bound goes back to being one. Any other keeps its label."""
    if list(row.terms.values()) != [1] or row.right_side is None:
        return False
    (symbol,), (name,) = part.terms, row.terms
    if label != BOUND_LABELS[row.comparison].format(name_of(symbol)):
        return False
    column = program.columns[name]
    sets_lower, sets_upper = row.comparison != "<=", row.comparison != ">="
    is_taken = (sets_lower and column.lower is not None) or (
        sets_upper and column.upper is not None
    )
    if is_taken or magnitude(row.right_side) >= NO_BOUND:
        return False
    column.lower = row.right_side if sets_lower else column.lower
    column.upper = row.right_side if sets_upper else column.upper
    return True


def _set_range(label: Label, row: Constraint, last_label: Label, last: Constraint) -> bool:
    """Likewise, the far side of a ranged row joins that row again."""
    if label != RANGE_LABEL.format(last_label) or last.limit is not None:
        return False
    if row.terms != last.terms or row.comparison != REVERSED[last.comparison]:
        return False
    low, high = (row, last) if row.comparison == ">=" else (last, row)
    if row.comparison == "=" or low.right_side is None or high.right_side is None:
        return False
    if low.right_side < high.right_side:
        last.limit = row.right_side
    return last.limit is not None


def _objective(
    objective: sp.Expr, names: Mapping[sp.Expr, str]
) -> tuple[dict[str, Rational], Rational]:
    form = linear_form(objective)
    # Unlike a row, the objective cannot be scaled without changing the answer.
    factor = lcm(*map(decimal_factor, form.values()))
    if factor != 1:
        raise InputError(
            "the objective has a number that is not a finite decimal, which MPS and LP files "
            f"cannot say: multiply it by {to_text(factor)}, or use .ineq"
        )
    constant = form.pop(UNIT, 0)
    return _named(form, names, "the objective"), constant
