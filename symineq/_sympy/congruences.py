"""Rows about one remainder, written as the congruences that they are."""

from math import gcd

import sympy as sp
from sympy.logic.boolalg import Boolean

from symineq._linalg.rows import holds
from symineq._model.linear import Linear
from symineq._model.terms import UNIT
from symineq._sympy.expressions import expression_of
from symineq._sympy.forms import linear_form


def congruence_of(linear: Linear) -> Boolean | None:
    """``Mod(2*n + 1, 3) <= 0`` as ``Eq(Mod(n, 3), 1)``, if it singles out one remainder.

    Every `Mod` in the row must be of a whole form by a whole number.
    """
    if len(linear.terms) != 1:
        return None
    ((term, value),) = linear.terms.items()
    if not isinstance(term, sp.Mod):
        return None
    modulus = int(term.args[1])

    def allows(remainder: int) -> bool:
        return holds(linear.bound - value * remainder, linear.relation)

    if linear.relation == "==":
        singled, is_allowed = int(linear.bound * value), True
        if not (0 <= singled < modulus and allows(singled)):
            return None
    elif allows(0) != allows(1):
        singled, is_allowed = 0, allows(0)
    elif allows(modulus - 1) != allows(modulus - 2):
        singled, is_allowed = modulus - 1, allows(modulus - 1)
    else:
        return None
    form = {part: int(factor) for part, factor in linear_form(term.args[0]).items()}
    remainder = singled - form.pop(UNIT, 0)
    leading = next(iter(form.values()))
    unit = pow(leading, -1, modulus) if gcd(leading, modulus) == 1 else 1
    dividend = expression_of({part: factor * unit % modulus for part, factor in form.items()})
    kind = sp.Eq if is_allowed or modulus == 2 else sp.Ne
    remainder = (remainder * unit + (modulus == 2 and not is_allowed)) % modulus
    return kind(sp.Mod(dividend, modulus, evaluate=False), remainder, evaluate=False)
