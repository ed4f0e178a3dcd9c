"""The one list of SymPy's nodes that symineq understands, with the meaning of each.

Any other node is refused, or is an opaque real number: unknown, and never evaluated.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any, NamedTuple

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symineq._model.terms import MAX_DEGREE
from symineq._parametric.signs.conditions import ANY, POSITIVE, VANISHING, Signs
from symineq._sympy.compat import lattice, unevaluated
from symineq._sympy.symbols import is_symbol
from symineq.errors import InputError


class Kind(Enum):
    NUMBER = auto()
    SYMBOL = auto()
    ARITHMETIC = auto()  # Sums, products and whole powers.
    PIECEWISE = auto()  # Linear between the comparisons that choose a piece.
    ROUNDING = auto()  # Written with `floor`.
    CONSTANT = auto()
    FUNCTION = auto()  # Other powers, and those of `FUNCTIONS`.
    APPLICATION = auto()  # Of an undefined function, which may take any values.
    OPAQUE = auto()


class Function(NamedTuple):
    """A real function of one argument.

    `ball` encloses its value. `signs` gives its signs from those of its argument less `centre`.
    `domain` lists what its argument must satisfy.
    """

    ball: Callable[[arb], arb]
    signs: Callable[[Signs], Signs] = lambda _: ANY
    domain: Callable[[sp.Expr], list[Boolean]] = lambda _: []
    centre: int = 0


def _compared(left: Any, relation: str, right: Any) -> Boolean:
    return sp.Rel(left, right, relation, evaluate=False)


def _nonzero(value: sp.Expr) -> list[Boolean]:
    return [_compared(value, "!=", 0)]


def _within_one(relation: str) -> Callable[[sp.Expr], list[Boolean]]:
    return lambda u: [_compared(-1, relation, u), _compared(u, relation, 1)]


def _off_zeros(function: Any) -> Callable[[sp.Expr], list[Boolean]]:
    return lambda u: _nonzero(unevaluated(function, [u]))


def _off_poles_of_gamma(u: sp.Expr) -> list[Boolean]:
    is_fraction = _compared(unevaluated(sp.floor, [u]), "<", u)
    return [lattice(sp.Or, [_compared(u, ">", 0), sp.false if u.is_integer else is_fraction])]


def _same(signs: Signs) -> Signs:
    return signs


def _positive(_: Signs) -> Signs:
    return POSITIVE


def _nonnegative(_: Signs) -> Signs:
    return POSITIVE | VANISHING


def _positive_if_so(signs: Signs) -> Signs:
    return POSITIVE if signs == POSITIVE else ANY


FUNCTIONS: dict[Any, Function] = {
    sp.exp: Function(arb.exp, _positive),
    sp.log: Function(arb.log, _same, lambda u: [_compared(u, ">", 0)], centre=1),
    sp.sin: Function(arb.sin),
    sp.cos: Function(arb.cos),
    sp.tan: Function(arb.tan, domain=_off_zeros(sp.cos)),
    sp.sec: Function(arb.sec, domain=_off_zeros(sp.cos)),
    sp.cot: Function(arb.cot, domain=_off_zeros(sp.sin)),
    sp.csc: Function(arb.csc, domain=_off_zeros(sp.sin)),
    sp.asin: Function(arb.asin, _same, _within_one("<=")),
    sp.acos: Function(arb.acos, _nonnegative, _within_one("<=")),
    sp.atan: Function(arb.atan, _same),
    sp.sinh: Function(arb.sinh, _same),
    sp.cosh: Function(arb.cosh, _positive),
    sp.tanh: Function(arb.tanh, _same),
    sp.sech: Function(arb.sech, _positive),
    sp.coth: Function(arb.coth, _same, _nonzero),
    sp.csch: Function(arb.csch, _same, _nonzero),
    sp.asinh: Function(arb.asinh, _same),
    sp.acosh: Function(arb.acosh, _nonnegative, lambda u: [_compared(u, ">=", 1)]),
    sp.atanh: Function(arb.atanh, _same, _within_one("<")),
    sp.erf: Function(arb.erf, _same),
    sp.erfc: Function(arb.erfc, _positive),
    sp.gamma: Function(arb.gamma, _positive_if_so, _off_poles_of_gamma),
    sp.factorial: Function(
        lambda u: (u + 1).gamma(), _positive_if_so, lambda u: _off_poles_of_gamma(u + 1), -1
    ),
    sp.zeta: Function(arb.zeta, _positive_if_so, lambda u: _nonzero(u - 1), centre=1),
    sp.LambertW: Function(arb.lambertw, _same, lambda u: [_compared(u, ">=", -1 / sp.E)]),
}

CONSTANTS: dict[sp.Expr, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}

_PIECEWISE = (sp.Abs, sp.Max, sp.Min, sp.Piecewise, sp.sign, sp.Heaviside, sp.KroneckerDelta)
_ROUNDING = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_LIMITING = (sp.Sum, sp.Integral, sp.Product, sp.Limit)

# These are expressions to SymPy, but do not stand for one real number.
_NO_NUMBERS = (sp.Order, sp.AccumBounds, sp.Lambda, sp.IndexedBase, sp.DiracDelta, sp.Quaternion)
_NO_NUMBER_PACKAGES = (
    "sympy.physics.quantum",
    "sympy.series.formal",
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
    if type(node) is sp.Pow or (type(node) in FUNCTIONS and len(node.args) == 1):
        return Kind.FUNCTION
    if node in CONSTANTS or (isinstance(node, sp.CRootOf) and node.is_real):
        return Kind.CONSTANT
    if isinstance(node, _PIECEWISE + _ROUNDING):
        return Kind.PIECEWISE if isinstance(node, _PIECEWISE) else Kind.ROUNDING
    is_applied = isinstance(node, AppliedUndef) and all(isinstance(u, sp.Expr) for u in node.args)
    return Kind.APPLICATION if is_applied else Kind.OPAQUE


def operands(node: sp.Basic) -> list[sp.Expr]:
    """The expressions that an understood node is a function of."""
    if isinstance(node, sp.Piecewise):
        return [value for value, _ in node.args]
    is_leaf = kind_of(node) in (Kind.SYMBOL, Kind.CONSTANT, Kind.OPAQUE)
    return [] if is_leaf else list(node.args)


def walk(expression: sp.Basic) -> Iterator[sp.Basic]:
    """Each node once, down to the symbols, constants and opaque terms."""
    seen, pending = {expression}, [expression]
    while pending:
        yield (node := pending.pop())
        pending += [part for part in operands(node) if part not in seen]
        seen.update(operands(node))


def is_constant(expression: sp.Basic) -> bool:
    """Whether it is a finite number that is made of understood nodes alone."""
    unknown = (Kind.SYMBOL, Kind.APPLICATION, Kind.OPAQUE)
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
        return [(one, _compared(node.args[0], "==", node.args[1])), (zero, sp.true)]
    if not isinstance(node, sp.sign | sp.Heaviside):
        return None
    below, between = (-one, zero) if isinstance(node, sp.sign) else (zero, node.args[1])
    sides = [_compared(node.args[0], relation, 0) for relation in "<>"]
    return [(below, sides[0]), (one, sides[1]), (between, sp.true)]


def conditions_of(node: sp.Basic) -> list[Boolean]:
    """What must hold for the node to have a real value, given that its operands have one."""
    if isinstance(node, sp.Mod):
        return _nonzero(node.args[1])
    if type(node) is not sp.Pow:
        return FUNCTIONS[type(node)].domain(*node.args) if kind_of(node) is Kind.FUNCTION else []
    base, exponent = node.args
    if base.is_Rational and base > 0:
        return []
    if exponent.is_Rational:
        root = [] if exponent.is_Integer else [_compared(base, ">=", 0)]
        return root + (_nonzero(base) if exponent < 0 else [])
    is_whole = exponent.is_integer
    if is_whole is None:
        is_whole = _compared(unevaluated(sp.floor, [exponent]), "==", exponent)
    cases = [
        _compared(base, ">", 0),
        lattice(sp.And, [_compared(base, ">=", 0), _compared(exponent, ">=", 0)]),
        lattice(sp.And, [_compared(base, "<", 0), sp.true & is_whole]),
    ]
    return [lattice(sp.Or, cases)]


def require_real(node: sp.Basic) -> None:
    """Refuse a node that is not one finite real number, or whose degree is out of reach."""
    module = type(node).__module__ or ""
    if module.startswith("sympy.physics.units"):
        raise InputError(f"{node} is a physical unit: divide each quantity by its unit first")
    is_number = (
        isinstance(node, sp.Expr) and not node.is_Matrix and node.is_commutative is not False
    )
    if not is_number or isinstance(node, _NO_NUMBERS) or module.startswith(_NO_NUMBER_PACKAGES):
        raise InputError(f"{node} is not a real-valued expression")
    if node.is_Number and not (node.is_Rational or node.is_Float):
        raise InputError(f"{node} is not a finite number")
    if kind_of(node) is Kind.OPAQUE:
        infinities = () if node.has(*_LIMITING) else (sp.oo, -sp.oo)
        if node.has(sp.I, sp.zoo, sp.nan, *infinities) or isinstance(node, sp.CRootOf):
            raise InputError(f"{node} is not a finite real quantity")
    elif node.is_Pow and node.exp.is_Rational and abs(node.exp.p) > MAX_DEGREE:
        near = node.exp.limit_denominator(1000)
        hint = f": if the exponent is a float for {near}, write Rational({near.p}, {near.q})"
        reason = f"{node} has degree {abs(node.exp.p)}, beyond the limit of {MAX_DEGREE:,}"
        if not (node.base.is_Rational and node.exp.is_Integer):
            raise InputError(reason + ("" if node.exp.is_Integer else hint))
