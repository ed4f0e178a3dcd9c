"""Arithmetic terms, added up only when their coefficients are needed.

Copying a form at each of n nested additions would take time n^2.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from symineq._formats.limits import MAX_DIGITS
from symineq._linalg.graphs import postorder
from symineq._linalg.rows import Rational
from symineq._model.linear import Form
from symineq._model.terms import UNIT
from symineq._runtime.limits import checkpoint
from symineq.errors import InputError

# Up to this many terms, copying them costs less than putting it off.
_SHORT = 16
_MAX_BITS = 2 * MAX_DIGITS * 10 // 3
_FREE_STEPS = 1_000_000
_STEPS_PER_CHARACTER = 10


class Allowance:
    """The work that a file may cause. A few lines of definitions can stand for 2^100 terms."""

    def __init__(self, characters: int) -> None:
        self._limit = self._left = _FREE_STEPS + _STEPS_PER_CHARACTER * characters

    def spend(self, steps: int) -> None:
        checkpoint()
        self._left -= steps
        if self._left < 0:
            raise InputError(f"the file expands beyond the limit of {self._limit:,} terms")


@dataclass(eq=False, repr=False, slots=True)
class Sum:
    """A term of sort Int or Real: `form` if it is known, else the weighted `parts`."""

    is_integer: bool
    form: Form | None
    parts: Sequence[tuple[Rational, "Sum"]] = ()

    def expanded(self, allowance: Allowance) -> Form:
        if self.form is None:
            # Parents come first, so that a shared part is visited once, with its whole weight.
            weights: dict[Sum, Rational] = {self: 1}
            known = []
            for node in reversed(postorder([self], lambda node: [part for _, part in node.parts])):
                weight = weights.pop(node)
                allowance.spend(len(node.form or node.parts))
                if node.form is not None:
                    known.append((weight, node.form))
                for factor, part in node.parts:
                    weights[part] = checked(weights.get(part, 0) + weight * factor)
            self.form, self.parts = _total(known[::-1]), ()
        return self.form


def constant(value: Rational, is_integer: bool) -> Sum:
    return Sum(is_integer, {UNIT: checked(value)} if value else {})


def constant_in(form: Form | None) -> Rational | None:
    """The form's value, if it is known to be a number."""
    if form is None or len(form) > (UNIT in form):
        return None
    return form.get(UNIT, 0)


def combination(parts: Sequence[tuple[Rational, Sum]], is_integer: bool = True) -> Sum:
    is_integer = is_integer and all(part.is_integer for _, part in parts)
    short = [(k, part.form) for k, part in parts if part.form is not None]
    if len(short) == len(parts) and all(len(form) <= _SHORT for _, form in short):
        return Sum(is_integer, _total(short))
    return Sum(is_integer, None, parts)


def checked(value: Rational) -> Rational:
    """The value, as an `int` if it is whole. Repeated squaring would fill any memory."""
    if (value.bit_length() if isinstance(value, int) else value.height_bits()) > _MAX_BITS:
        raise InputError(f"a number grows beyond the limit of {2 * MAX_DIGITS:,} digits")
    return value if isinstance(value, int) or value.q != 1 else int(value.p)


def _total(forms: Sequence[tuple[Rational, Form]]) -> Form:
    total: Form = {}
    for weight, form in forms:
        for term, value in form.items():
            total[term] = checked(total.get(term, 0) + weight * value)
    return {term: value for term, value in total.items() if value}
