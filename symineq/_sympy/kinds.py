"""The one list of SymPy's nodes that symineq understands, with the meaning of each.

Any other node is refused, or is an opaque real number: unknown, and never evaluated. Only a special
function, such as `binomial`, takes the exact value that SymPy has for it at small rationals.
"""

from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symineq._model.terms import MAX_DEGREE
from symineq._sympy.functions import CONSTANTS, comparing, either, function_of, nonzero, whole
from symineq._sympy.symbols import binds_symbols, bound_in, is_symbol, symbols_in
from symineq.errors import InputError

# SymPy works out a factorial or a power of rationals in full, however long it is.
_LARGEST_ARGUMENT = 1000
_QUICK = (sp.binomial, sp.rf, sp.ff, sp.fibonacci, sp.lucas, sp.catalan, sp.totient, sp.primepi)
MOST_BITS = 10_000_000
# What SymPy raises for an argument at which it cannot evaluate a function.
NOT_EVALUATED = (ArithmeticError, ValueError, TypeError, NotImplementedError)


class Kind(Enum):
    NUMBER = auto()
    SYMBOL = auto()
    ARITHMETIC = auto()  # Sums, products and whole powers.
    PIECEWISE = auto()  # Linear between the comparisons that choose a piece.
    ROUNDING = auto()  # Written with `floor`.
    CONSTANT = auto()
    FUNCTION = auto()  # Other powers, and those in `functions`.
    APPLICATION = auto()  # Of an undefined function, which may take any values.
    SPECIAL = auto()  # Any other function of numbers: opaque, but its arguments are understood.
    OPAQUE = auto()


_PIECEWISE = (sp.Abs, sp.Max, sp.Min, sp.Piecewise, sp.sign, sp.Heaviside, sp.KroneckerDelta)
# SymPy brings these in for a symbol that it does not know to be real, as in ``Abs(exp(p))``.
_COMPLEX_PARTS = (sp.re, sp.im, sp.arg, sp.conjugate, sp.adjoint, sp.transpose)
_ROUNDING = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_LIMITING = (sp.Sum, sp.Integral, sp.Product, sp.Limit)

# These are expressions to SymPy, but do not stand for one real number.
_NO_NUMBERS = (sp.Order, sp.AccumBounds, sp.Lambda, sp.IndexedBase, sp.DiracDelta, sp.Quaternion)
_COMPLEX = (sp.hankel1, sp.hankel2, sp.hn1, sp.hn2, sp.Ynm, sp.exp_polar, sp.polar_lift)
_NO_NUMBER_PACKAGES = (
    "sympy.physics.quantum",
    "sympy.series.formal",
    "sympy.series.fourier",
    "sympy.tensor.tensor",
    "sympy.vector.vector",
    "sympy.vector.dyadic",
)


def kind_of(node: sp.Basic) -> Kind:
    if node.is_Number:
        return Kind.NUMBER
    if is_symbol(node):
        return Kind.SYMBOL
    if type(node) in (sp.Add, sp.Mul) or (type(node) is sp.Pow and node.exp.is_Integer):
        return Kind.ARITHMETIC
    if type(node) is sp.Pow or ((named := function_of(node)) and named.ball):
        return Kind.FUNCTION
    if node in CONSTANTS or (isinstance(node, sp.CRootOf) and node.is_real):
        return Kind.CONSTANT
    if isinstance(node, _PIECEWISE + _ROUNDING):
        return Kind.PIECEWISE if isinstance(node, _PIECEWISE) else Kind.ROUNDING
    if not isinstance(node, sp.Function) or not all(map(_is_scalar, node.args)):
        return Kind.OPAQUE
    if isinstance(node, AppliedUndef):
        return Kind.APPLICATION
    if type(node) in _COMPLEX_PARTS and not opaque_terms(node.args[0]):
        return Kind.PIECEWISE
    return Kind.OPAQUE if binds_symbols(node) else Kind.SPECIAL


def _is_scalar(node: sp.Basic) -> bool:
    return isinstance(node, sp.Expr) and not node.is_Matrix


def operands(node: sp.Basic) -> list[sp.Expr]:
    """The expressions that an understood node is a function of."""
    if isinstance(node, sp.Piecewise):
        return [value for value, _ in node.args]
    is_leaf = kind_of(node) in (Kind.SYMBOL, Kind.CONSTANT, Kind.OPAQUE)
    return [] if is_leaf else list(node.args)


def inner_terms(node: sp.Basic, bound: frozenset[sp.Basic] = frozenset()) -> list[sp.Expr]:
    """The understood terms in an opaque one that do not vary with a symbol that it binds."""
    bound |= bound_in(node)
    found = []
    for part in node.args:
        is_understood = _is_scalar(part) and Kind.OPAQUE not in map(kind_of, walk(part))
        if is_understood and not part.has(*bound):
            found += [part] if symbols_in(part) else []
        elif isinstance(part, sp.Expr | sp.Tuple) and not isinstance(part, sp.Piecewise):
            found += inner_terms(part, bound)
    return found


def opaque_terms(expression: sp.Basic) -> list[sp.Expr]:
    return [node for node in walk(expression) if kind_of(node) in (Kind.SPECIAL, Kind.OPAQUE)]


def walk(expression: sp.Basic) -> Iterator[sp.Basic]:
    """Each node once, down to the symbols, constants and opaque terms."""
    seen, pending = {expression}, [expression]
    while pending:
        yield (node := pending.pop())
        pending += [part for part in operands(node) if part not in seen]
        seen.update(operands(node))


@lru_cache(maxsize=4096, typed=True)
def is_constant(expression: sp.Basic) -> bool:
    """Whether it is a finite number that is made of understood nodes alone."""
    unknown = (Kind.SYMBOL, Kind.APPLICATION, Kind.SPECIAL, Kind.OPAQUE)
    return not any(
        kind_of(node) in unknown
        or isinstance(node, sp.Piecewise)
        or (node.is_Number and not node.is_Rational)
        for node in walk(expression)
    )


def pieces_of(node: sp.Expr) -> list[tuple[sp.Expr, Boolean]] | None:
    """Values, each for where its condition is the first to hold; None for a maximum."""
    one, zero = sp.S.One, sp.S.Zero
    if isinstance(node, sp.Piecewise):
        return [(value, condition) for value, condition in node.args]
    if isinstance(node, sp.KroneckerDelta):
        return [(one, comparing(node.args[0], "==", node.args[1])), (zero, sp.true)]
    if isinstance(node, sp.arg):
        return [(sp.pi, comparing(node.args[0], "<", 0)), (zero, sp.true)]
    if isinstance(node, _COMPLEX_PARTS):
        return [(zero if isinstance(node, sp.im) else node.args[0], sp.true)]
    if not isinstance(node, sp.sign | sp.Heaviside):
        return None
    below, between = (-one, zero) if isinstance(node, sp.sign) else (zero, node.args[1])
    sides = [comparing(node.args[0], relation, 0) for relation in "<>"]
    return [(below, sides[0]), (one, sides[1]), (between, sp.true)]


def conditions_of(node: sp.Basic) -> list[Boolean]:
    """What must hold for the node to have a real value, given that its operands have one."""
    if isinstance(node, sp.Mod | sp.arg):
        return nonzero(node.args[-1])
    if type(node) is not sp.Pow:
        return named.domain(*node.args) if (named := function_of(node)) else []
    base, exponent = node.args
    if base.is_Rational and base > 0:
        return []
    if exponent.is_Rational:
        root = [] if exponent.is_Integer else [comparing(base, ">=", 0)]
        return root + (nonzero(base) if exponent < 0 else [])
    return either(
        [comparing(base, ">", 0)],
        [comparing(base, ">=", 0), comparing(exponent, ">=", 0)],
        [comparing(base, "<", 0), whole(exponent)],
    )


def bits_in(node: sp.Basic) -> int:
    """Roughly how long the numbers get when its products and powers are worked out."""
    if node.is_Rational:
        return (max(abs(int(node.p)), int(node.q)) - 1).bit_length()
    if node.is_Pow and node.exp.is_Rational:
        return bits_in(node.base) * abs(int(node.exp.p))
    return sum(map(bits_in, node.args)) if node.is_Mul else 0


def is_tabulated(node: sp.Basic, arguments: list[sp.Expr]) -> bool:
    """Whether SymPy's rules for a function are exact and quick there. Elsewhere they use floats."""
    largest = _LARGEST_ARGUMENT**2 if isinstance(node, _QUICK) else _LARGEST_ARGUMENT
    parts = [argument.as_coeff_Mul() for argument in arguments]
    return (type(node).__module__ or "").startswith(("sympy.functions", "sympy.codegen")) and all(
        rest in (1, sp.pi, sp.E) and number.is_Rational and abs(number) <= largest
        for number, rest in parts
    )


def require_real(node: sp.Basic) -> None:
    """Refuse a node that is not one finite real number, or whose degree is out of reach."""
    module = type(node).__module__ or ""
    if module.startswith("sympy.physics.units"):
        raise InputError(f"{node} is a physical unit, which cannot stand here: divide it out first")
    is_other = isinstance(node, _NO_NUMBERS) or module.startswith(_NO_NUMBER_PACKAGES)
    # To SymPy, arithmetic on a term such as a `Limit` does not commute.
    is_arithmetic = node.is_Add or node.is_Mul or node.is_Pow
    if is_other or not _is_scalar(node) or (not is_arithmetic and node.is_commutative is False):
        raise InputError(f"{node} is not a real-valued expression")
    if node.is_Number and not (node.is_Rational or node.is_Float):
        raise InputError(f"{node} is not a finite number")
    kind = kind_of(node)
    if isinstance(node, _COMPLEX) or (kind is Kind.SPECIAL and _seems_complex(node)):
        raise InputError(f"{node} is not a finite real quantity")
    if kind is Kind.OPAQUE:
        infinities = () if node.has(*_LIMITING) else (sp.oo, -sp.oo)
        if node.has(sp.I, sp.zoo, sp.nan, *infinities) or isinstance(node, sp.CRootOf):
            raise InputError(f"{node} is not a finite real quantity")
    elif node.is_Pow and node.exp.is_Rational and abs(node.exp.p) > MAX_DEGREE:
        near = node.exp.limit_denominator(1000)
        hint = f": if the exponent is a float for {near}, write Rational({near.p}, {near.q})"
        reason = f"{node} has degree {abs(node.exp.p)}, beyond the limit of {MAX_DEGREE:,}"
        if not (node.base.is_Rational and node.exp.is_Integer):
            raise InputError(reason + ("" if node.exp.is_Integer else hint))
    if node.is_Pow and bits_in(node) > MOST_BITS:
        raise InputError(f"a power with the exponent {node.exp} has over {MOST_BITS:,} bits")


def _seems_complex(node: sp.Expr) -> bool:
    """Floats are good enough for a refusal."""
    if not is_tabulated(node, list(node.args)):
        return type(node).is_extended_real is False
    with suppress(*NOT_EVALUATED):
        return bool(node.evalf(5, chop=True).has(sp.I, sp.zoo, sp.nan, sp.oo, -sp.oo))
    return False
