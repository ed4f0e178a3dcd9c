"""SymPy arithmetic that stays within the limits and never cancels a condition away.

SymPy turns ``a*x/a`` into ``x`` and ``sqrt(a)**2`` into ``a``, which forgets that `a` must not
be zero, or negative. Such an expression is left unevaluated.
"""

from collections.abc import Iterable, Sequence
from math import comb, log2, prod

import sympy as sp
from flint import fmpz
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean

from symineq._formats.limits import MAX_DIGITS, MAX_EXPANDED_TERMS, MAX_POWER, MAX_ROOT_DIGITS
from symineq._sympy.compat import lattice, unevaluated
from symineq._sympy.expressions import Piecewise, expression_of
from symineq._sympy.forms import linear_form
from symineq._sympy.functions import function_of
from symineq._sympy.numbers import MAX_EXPONENT, exact
from symineq.errors import InputError

_BITS_PER_DIGIT = log2(10)
_MAX_COMPUTED_DIGITS = MAX_DIGITS + MAX_EXPONENT
# SymPy's table of exact sines ends at this denominator.
_FINEST_EVALUATED = 120


def total(terms: Sequence[sp.Expr]) -> sp.Expr:
    if len(terms) == 1:
        return terms[0]
    denominator = fmpz(1)
    for factor in {term.as_coeff_Mul(rational=True)[0].q for term in terms}:
        denominator = denominator.lcm(factor)
        _require_digits(denominator.bit_length() / _BITS_PER_DIGIT - 1)
    if all(term.is_Rational or term.as_coeff_Mul()[1].is_Symbol for term in terms):
        # The same result as `Add`, which spends 0.3 ms a term on deducing assumptions.
        return expression_of(linear_form(unevaluated(sp.Add, terms)))
    return _applied(sp.Add, terms)


def negative(value: sp.Expr) -> sp.Expr:
    return -value if value.is_Number else product([sp.S.NegativeOne, value])


def product(factors: Sequence[sp.Expr]) -> sp.Expr:
    if len(factors) == 1:
        return factors[0]
    if len(factors) == 2 and factors[0].is_Rational and factors[1].is_Symbol:
        return expression_of({factors[1]: exact(factors[0])})
    _require_digits(sum(map(_digits, factors)))
    sizes = [_expanded_size(factor) for factor in factors]
    _require_terms(prod(sizes), max(sizes))
    return _applied(sp.Mul, factors)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    _require_finite([base, exponent, *base.atoms(sp.Number), *exponent.atoms(sp.Number)])
    size = max([1, *[abs(number) for number in exponent.atoms(sp.Rational)]])
    if not exponent.is_Rational and exponent.is_number:
        estimate = abs(exponent.evalf(5))
        if not estimate.is_Number or estimate is sp.nan:
            raise InputError("the size of this exponent cannot be estimated")
        size = max(size, estimate)
    if size > MAX_POWER:
        raise InputError(f"this power is beyond the limit of {MAX_POWER:,}")
    if base == 0 and exponent.is_negative:
        raise InputError("this divides by zero")
    digits = _digits(base)
    if not exponent.is_Integer:
        digits += _digits(exponent)
        if digits > MAX_ROOT_DIGITS:
            raise InputError(f"a root is beyond the limit of {MAX_ROOT_DIGITS} digits")
        # For a root, SymPy raises the prime factors of the base to the exponent's numerator.
        if exponent.is_Rational and exponent.q > MAX_POWER:
            raise InputError(f"the degree of this root is beyond the limit of {MAX_POWER:,}")
        if base.is_number and exponent.is_number and exponent.is_irrational and base.is_negative:
            raise InputError("this has no real value")
    _require_digits(digits * float(size))
    result = _real(_applied(sp.Pow, [base, exponent]))
    # SymPy multiplies the exponents of a power of a power.
    if any(part.exp.is_Rational and abs(part.exp) > MAX_POWER for part in result.atoms(sp.Pow)):
        raise InputError(f"this power is beyond the limit of {MAX_POWER:,}")
    _require_terms(_expanded_size(result), _expanded_size(base))
    return result


def logarithm(value: sp.Expr) -> sp.Expr:
    return _real(_applied(sp.log, [value]))


def transcendental(function: type[sp.Function], value: sp.Expr) -> sp.Expr:
    """A function such as `sin`, evaluated only at a rational number or such a multiple of pi."""
    _require_finite([value])
    if _digits(value) > MAX_ROOT_DIGITS:
        raise InputError(f"an argument is beyond the limit of {MAX_ROOT_DIGITS} digits")
    if value.is_number:
        # SymPy finds signs from numerical values, whose cost grows with the size of the argument.
        estimate = abs(value.evalf(5))
        if not estimate.is_Number or estimate is sp.nan or estimate > MAX_POWER:
            raise InputError(f"this argument is beyond the limit of {MAX_POWER:,}")
    factor, rest = value.as_coeff_Mul()
    is_simple = rest in (1, sp.pi) and factor.q <= _FINEST_EVALUATED
    return _real(function(value) if is_simple else unevaluated(function, [value]))


def piecewise_linear(name: str, *operands: sp.Expr) -> sp.Expr:
    """One of `PIECEWISE_LINEAR`, evaluated only on rationals."""
    function, count = PIECEWISE_LINEAR[name]
    if count not in (None, len(operands)):
        raise InputError(f"{name} takes {'one argument' if count == 1 else 'two arguments'}")
    _require_finite(operands)
    if function is sp.Mod and operands[1] == 0:
        raise InputError("this divides by zero")
    _settle_signs(operands)
    if all(operand.is_Rational for operand in operands):
        return function(*operands)
    # SymPy's time to find the sign of nested roundings is exponential in their depth.
    if name in ("floor", "ceil") and isinstance(operands[0], sp.floor | sp.ceiling):
        return operands[0]
    if count is not None:
        return function(*operands, evaluate=False)
    try:
        return lattice(function, operands)
    except ValueError:
        raise InputError(f"the arguments of {name} cannot be compared") from None


# Each function, and how many arguments it takes.
PIECEWISE_LINEAR = {
    "abs": (sp.Abs, 1),
    "floor": (sp.floor, 1),
    "ceil": (sp.ceiling, 1),
    "mod": (sp.Mod, 2),
    "min": (sp.Min, None),
    "max": (sp.Max, None),
}


def first_of(pieces: Sequence[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """The first value whose condition holds. These may overlap, so equal values cannot merge."""
    pairs = [unevaluated(ExprCondPair, piece) for piece in pieces]
    return unevaluated(sp.Piecewise if len(pairs) <= 4 else Piecewise, pairs)


def _applied(operation: type[sp.Expr], operands: Sequence[sp.Expr]) -> sp.Expr:
    _require_finite(operands)
    _settle_signs(operands)
    if any(_has_pieces_in_power(operation, operand) for operand in operands):
        return operation(*operands, evaluate=False)
    result = operation(*operands)
    needed = _conditions(operands)
    if needed and not needed <= _conditions([result]):
        return operation(*operands, evaluate=False)
    return result


def _settle_signs(operands: Iterable[sp.Expr]) -> None:
    """Asked if a long integer is negative, SymPy may test if it is prime, unless it knows these."""
    for operand in operands:
        for number in operand.atoms(sp.Integer):
            _ = number.is_positive, number.is_zero


def _has_pieces_in_power(operation: type[sp.Expr], operand: sp.Expr) -> bool:
    """To evaluate such a power, SymPy rebuilds the `Piecewise`, which fails in many ways."""
    powers = [operand] if operation is sp.Pow else operand.atoms(sp.Pow)
    return any(part.has(sp.Piecewise) for part in powers)


def _conditions(expressions: Iterable[sp.Expr]) -> set[tuple[str, sp.Expr]]:
    """What must hold of the symbols for the expressions to have real values."""
    found = set()
    pending = list(expressions)
    while pending:
        node = pending.pop()
        pending.extend(node.args)
        if isinstance(node, sp.log) and not node.is_number:
            found.add(("positive", node.args[0]))
        elif isinstance(node, sp.Piecewise) and node.args[-1].cond is not sp.true:
            found.add(("defined", node))
        elif isinstance(node, sp.Function) and (named := function_of(node)):
            if named.domain(*node.args):
                found.add(("defined", node))
        elif node.is_Pow and not node.base.is_number:
            if not node.exp.is_nonnegative:
                found.add(("nonzero", node.base))
            if not node.exp.is_Integer:
                found.add(("nonnegative", node.base))
    return found


def _real(value: sp.Expr) -> sp.Expr:
    if value.has(sp.I, sp.zoo, sp.nan) or (value.is_number and value.is_real is False):
        raise InputError("this has no real value")
    return value


def _require_finite(operands: Iterable[sp.Expr]) -> None:
    if any(operand.is_Number and not operand.is_Rational for operand in operands):
        raise InputError("infinity can only stand alone on one side of a comparison")


def _digits(value: sp.Expr) -> float:
    """About how many digits the longest number in `value` has."""
    sizes = [log2(max(abs(number.p), number.q)) for number in value.atoms(sp.Rational)]
    return max(sizes, default=0.0) / _BITS_PER_DIGIT


def _require_digits(digits: float) -> None:
    if digits > _MAX_COMPUTED_DIGITS:
        raise InputError(f"the result is beyond the limit of {_MAX_COMPUTED_DIGITS:,} digits")


def _require_terms(count: int, written: int) -> None:
    if count > max(MAX_EXPANDED_TERMS, written):
        raise InputError(f"this multiplies out beyond the limit of {MAX_EXPANDED_TERMS:,} terms")


def _expanded_size(value: sp.Expr) -> int:
    if value.is_Pow and value.exp.is_Rational and value.exp > 1:
        return comb(_expanded_size(value.base) + int(value.exp) - 1, int(value.exp))
    if value.is_Add:
        return sum(map(_expanded_size, value.args))
    return prod(map(_expanded_size, value.args)) if value.is_Mul else 1
